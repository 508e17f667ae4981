"""Tables in files, as people save and copy them.

`read_rows` gives the rows of any format, `read_table` a `Sheet` with one column under each heading, and
`whole_file` writes safely.
"""

from invtools.tables.assembling import read_table
from invtools.tables.reading import file_named, read_rows
from invtools.tables.sheet import Sheet
from invtools.tables.writing import inert, whole_file

__all__ = ["Sheet", "file_named", "inert", "read_rows", "read_table", "whole_file"]
