"""Tables in files, as people save and copy them. A table goes one way, through three stages.

| Stage | Where | Takes | Gives |
|---|---|---|---|
| Read | `read/` | bytes in any format | a `Grid` of text, with spanning cells filled in |
| Shape | `shape/` | a grid | a `Sheet`: one row of headings, and one scenario in each row |
| Parse | `cells` | one cell | a number with its printed digits, or a message |

`headings` finds the rows of headings, and `names` says what a heading means. `writing` writes the output.
"""

from invtools.tables.shape.plain import read_table
from invtools.tables.sheet import Sheet
from invtools.tables.writing import inert, whole_file

__all__ = ["Sheet", "inert", "read_table", "whole_file"]
