"""Where a table starts: the row of headings, under any title lines."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from invlib._tools.tables.numbers import reads_as_number

Known = Callable[[str], object]
"""Whether a text is a heading that the caller expects."""

HEAD = 100
"""The headings are looked for in this many rows, empty ones not counted."""


class Record(NamedTuple):
    """A row that is not empty. In a workbook, `printed` has each true number as its format shows it."""

    line: int
    cells: list[str]
    printed: Sequence[str] = ()


class Header(NamedTuple):
    """A row that could be the headings: how many of its cells are known, how many are words, and its place."""

    known: int
    words: int
    at: int


def find_header(head: list[Record], known: Known) -> Header | None:
    """Of the rows above the numbers, the first with the most known headings, then with the most words."""
    rows = [[cell for cell in record.cells if cell] for record in head]
    width, best = max(map(len, rows), default=0), None
    for at, cells in enumerate(rows):
        words = [cell for cell in cells if not reads_as_number(cell)]
        numbers = len(cells) - len(words)
        row = Header(sum(bool(known(word)) for word in words), len(words), at)
        if best and numbers and len(cells) > width / 2:
            settled = best.known or best.words == width
            if settled or (len(cells) == width and row.known < 2):  # not headings such as `A, theta, 2024`
                break
        if (row.words > numbers or row.known > 1) and (best is None or row[:2] > best[:2]):
            best = row
    return best
