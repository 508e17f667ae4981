"""The parts of a printed table: cells, columns under their headings, and blocks of columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple

from invtools.check import cells

BLOCK = "block"
"""The heading of the labels that come from the titles of blocks."""
SCENARIO = "scenario"
"""The heading of the labels that ran across the top of a table that was turned."""


class Cell(NamedTuple):
    """A cell and its line in the file. `printed` is a workbook's number as its format shows it."""

    text: str
    line: int
    printed: str = ""


@dataclass(eq=False)
class Column:
    """The cells of a column.

    Attributes:
        above: its heading in each row of headings, from the top.
        settings: the parameters' values that its headings state, and that are taken out of `above`.
        is_input: whether the layout shows that it is given, and no result.
    """

    above: list[str]
    cells: list[Cell]
    settings: dict[str, str] = field(default_factory=dict)
    is_input: bool = False

    @property
    def heading(self) -> str:
        """The lowest heading that it has."""
        return next(filter(None, reversed(self.above)), "")

    @property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells]

    @property
    def holds_numbers(self) -> bool:
        return cells.holds_numbers(self.texts)

    def rewritten(self, heading: str, texts: Sequence[str], is_input: bool = False) -> "Column":
        """A column on the same lines, with other text."""
        rewritten = [Cell(text, cell.line) for text, cell in zip(texts, self.cells, strict=True)]
        return Column([heading], rewritten, is_input=is_input)

    def moved_to_block_starts(self, beside: "Column") -> "Column":
        """The column, with names that are printed in the middle of their blocks moved to the first rows."""
        moved = list(self.cells)
        for row, start in cells.block_starts(self.texts, beside.texts).items():
            moved[row], moved[start] = moved[start], moved[row]
        return replace(self, cells=moved)


@dataclass
class Block:
    """Columns under one set of headings, which starts in row `line`; and the title that each row is under."""

    columns: list[Column]
    titles: list[str]
    line: int

    def __len__(self) -> int:
        return len(self.titles)

    @property
    def headings(self) -> list[str]:
        return [column.heading for column in self.columns]

    @property
    def lines(self) -> list[int]:
        return [cell.line for cell in self.columns[-1].cells]

    def take(self, rows: Sequence[int]) -> "Block":
        columns = [replace(column, cells=[column.cells[row] for row in rows]) for column in self.columns]
        return Block(columns, [self.titles[row] for row in rows], self.line)

    def sections(self) -> Iterator["Block"]:
        """The rows under each title."""
        for _, rows in groupby(range(len(self)), key=self.titles.__getitem__):
            yield self.take(list(rows))

    def constant(self, heading: str, text: str) -> Column:
        """A column of inputs with the same text in every row."""
        return Column([heading], [Cell(text, line) for line in self.lines], is_input=heading != BLOCK)
