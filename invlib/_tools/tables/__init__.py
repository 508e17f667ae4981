"""Tables in files, as people save them: `read_table` gives a `Sheet`, and `whole_file` writes safely."""

from invlib._tools.tables.reading import read_table
from invlib._tools.tables.sheet import Sheet
from invlib._tools.tables.writing import inert, whole_file

__all__ = ["Sheet", "inert", "read_table", "whole_file"]
