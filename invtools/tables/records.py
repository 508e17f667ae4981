"""What the reader of every format gives: rows of text, in which no heading has been looked for yet."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from invtools.tables.limits import PRINTED_CELLS, within

Known = Callable[[str], object]
"""Whether a text is a heading that the caller expects."""

CAPTION = re.compile(r"tab(?:le|elle|leau|la|\.)\s*(?P<number>[A-Z]?\.?\d+(?:\.\d+)?[a-z]?|[IVX]+)\b", re.I)
CONTINUED = re.compile(r"\b(continued|cont['’.]?d|cont\.)", re.IGNORECASE)


class Record(NamedTuple):
    """A row that is not empty. In a workbook, `printed` has each true number as its format shows it."""

    line: int
    cells: list[str]
    printed: Sequence[str] = ()


class Source(NamedTuple):
    """The rows of one table, what stood between its cells in a CSV file, and what was decided on the way."""

    records: Iterator[Record]
    separator: str
    notes: list[str]


class Span(NamedTuple):
    """A cell, and how many columns and rows it covers."""

    text: str
    columns: int = 1
    rows: int = 1


def spread(rows: Iterable[list[Span]]) -> Iterator[Record]:
    """Rows numbered from 1, with the text of a spanning cell in every place that it covers.

    A cell alone in its row is a title or a note, and is given once.

    >>> [row.cells for row in spread([[Span("h", rows=2), Span("Cost", 2)], [Span("low"), Span("high")]])]
    [['h', 'Cost', 'Cost'], ['h', 'low', 'high']]
    """
    hanging: dict[int, Span] = {}  # by column, the cells that reach down from the rows above
    size = 0
    for line, row in enumerate(rows, 1):
        alone = len(row) == 1 and not hanging
        placed, at = hanging, 0
        for cell in row:
            while at in placed:
                at += 1
            covered = 1 if alone and cell.rows == 1 else cell.columns
            within(at + covered, "columns")
            placed |= dict.fromkeys(range(at, at + covered), cell)
        cells = [placed[at].text if at in placed else "" for at in range(max(placed, default=-1) + 1)]
        within(size := size + len(cells), PRINTED_CELLS)
        hanging = {at: cell._replace(rows=cell.rows - 1) for at, cell in placed.items() if cell.rows > 1}
        if any(cells):
            yield Record(line, cells)
