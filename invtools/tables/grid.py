"""What the reader of every format gives: rows of text, in which no heading has been looked for yet."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from invlib._core.errors import InputError
from invtools.tables.cells import is_blank, reads_as_number

Known = Callable[[str], object]
"""Whether a text is a heading that the caller expects."""

CAPTION = re.compile(r"tab(?:le|elle|leau|la|\.)\s*(?P<number>[A-Z]?\.?\d+(?:\.\d+)?[a-z]?|[IVX]+)\b", re.I)
CONTINUED = re.compile(r"\b(continued|cont['’.]?d|cont\.)", re.IGNORECASE)
_FOOTNOTE = re.compile(
    r"(?i:notes?|sources?|remarks?)\s*[:.]|[*∗⁎†‡§ᵃᵇᶜ]+ ?[^\W\d]|\^\S ?\w|[a-d] [A-Z][a-z]+ \w+ "
)

PRINTED_CELLS = "cells in a table from a paper"
LIMITS = {
    "bytes": 500_000_000,
    "bytes when unpacked": 1_500_000_000,
    "times its size when unpacked": 100,
    "rows": 2_000_000,
    "columns": 1_000,
    "cells": 50_000_000,
    # A table from a paper: one that is checked, or is in HTML, LaTeX, Markdown or copied text.
    PRINTED_CELLS: 50_000,
    "bytes of printed text": 20_000_000,
}


@dataclass(eq=False)
class Row:
    """A row that is not empty.

    Attributes:
        line: its number, as the user counts rows in the file.
        printed: in a workbook, each true number as its format shows it.
        original: the cells with their footnote marks and arrows, once `cells` has lost them.
    """

    line: int
    cells: list[str]
    printed: Sequence[str] = ()
    original: Sequence[str] = ()

    @cached_property
    def filled(self) -> dict[int, str]:
        """The cells that are not empty, by their places."""
        return {at: cell for at, cell in enumerate(self.cells) if cell}

    @cached_property
    def numbers(self) -> list[int]:
        """The places of the numbers."""
        return [at for at, cell in self.filled.items() if reads_as_number(cell)]

    @cached_property
    def entries(self) -> dict[int, str]:
        """The filled cells, without those such as `-` and `n/a`."""
        return {at: cell for at, cell in self.filled.items() if not is_blank(cell)}

    @property
    def text(self) -> str:
        return ", ".join(dict.fromkeys(self.filled.values()))

    @property
    def is_lone(self) -> bool:
        """Whether it has one cell, or one text that starts at the left and spans the others."""
        return len(self.filled) == 1 or (0 in self.filled and len(set(self.filled.values())) == 1)


@dataclass
class Grid:
    """One table of a file. The rows of a large file are read as they are asked for.

    Attributes:
        title: its caption, or the name of its sheet.
        notes: what was decided in reading it, to be told to the user.
        separator: what stands between the cells, if the file is CSV or TSV.
    """

    rows: Iterable[Row]
    title: str = ""
    notes: list[str] = field(default_factory=list)
    separator: str = ""


def within(count: int, what: str) -> None:
    """Raise if `count` is past the limit on `what`."""
    if count > LIMITS[what]:
        raise InputError(f"the file is over the limit of {LIMITS[what]:,} {what}; split it into smaller ones")


def is_caption_or_footnote(line: str) -> bool:
    return bool(CAPTION.match(line) or CONTINUED.search(line) or _FOOTNOTE.match(line))


def note_once(notes: list[str], decision: str, example: str) -> None:
    """Tell of a decision once, with the first cell that needed it."""
    if not any(note.startswith(f"{decision}:") for note in notes):
        notes.append(f"{decision}: {example}")
