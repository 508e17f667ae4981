"""A tidy table: one row of headings, and one scenario in each row. It settles the decimal mark of its cells."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from math import inf, isnan

import numpy as np

from invlib._core.errors import InputError, unknown
from invlib._core.text import to_number
from invtools.tables import cells
from invtools.tables.cells import AMBIGUOUS
from invtools.tables.grid import note_once

_DECIMAL_MARKS = {"point": ".", "comma": ","}
_SHOWS = {
    mark: re.compile(
        rf"^[-+−$€£]?(?!{AMBIGUOUS})(?:[0-9]+(?:[{other}'’ ][0-9]{{3}})*)?[{mark}][0-9]+(?:[eE][-+]?[0-9]+)? ?[%€]?$",
        re.MULTILINE,
    )
    for mark, other in (".,", ",.")
}
_NEAR = 10
"""A number is like the others in its column within this factor. Its two readings are 1,000 times apart."""
_LONGEST = 60
"""No printed number has more characters, and the exact arithmetic on one that did would be slow."""


def decimal_mark(stated: str | None) -> str | None:
    """The character that `--decimal` names."""
    if stated is not None and stated not in _DECIMAL_MARKS:
        raise unknown("decimal mark", stated, _DECIMAL_MARKS)
    return _DECIMAL_MARKS.get(stated or "")


def place(line: int, heading: str | None) -> str:
    """A row of the file, or a cell in it, as a message names it."""
    return f"row {line}, column {heading!r}" if heading else f"row {line}"


@dataclass
class Sheet:
    """Columns of text under distinct headings. A `row` is an index from 0.

    Attributes:
        notes: what was decided in reading the table, to be told to the user.
        separator: what stands between the cells of a text file.
        decimal: the decimal mark, if the user stated it.
        presumes_point: whether `1.234` is read with a decimal point, and a note, where nothing shows the mark.
        columns: the cells under each heading. A column without one is called `column 3`.
        printed: for a workbook, each true number as its format shows it, and empty text for other cells.
        lines: each row's number in the file. Where a table was rearranged, `origins` has that of each cell.
        faults: by row, why it cannot be trusted. Asking for a number in that row raises this message.
        inputs: the columns that the printed layout shows to be inputs.
        unused: the columns that are not read as numbers. A code such as `1.1` there shows no decimal mark.
    """

    notes: list[str]
    separator: str
    decimal: str | None
    presumes_point: bool = False
    columns: dict[str, np.ndarray] = field(default_factory=dict)
    printed: dict[str, np.ndarray] = field(default_factory=dict)
    lines: list[int] = field(default_factory=list)
    origins: dict[str, list[int]] = field(default_factory=dict)
    faults: dict[int, str] = field(default_factory=dict)
    inputs: set[str] = field(default_factory=set)
    unused: set[str] = field(default_factory=set)
    _marks: dict[str, set[str]] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def headings(self) -> list[str]:
        return list(self.columns)

    def text(self, heading: str, rows: slice = slice(None)) -> list[str]:
        """The cells of a column."""
        return self.columns[heading][rows].tolist()

    def place(self, row: int, heading: str | None = None) -> str:
        return place(self.origins.get(heading or "", self.lines)[row], heading)

    def number(self, row: int, heading: str, *, stored: bool = False) -> str:
        """A cell as canonical text with its printed precision: `-1234.50`, `1.2e-3`, `8.0%` or `1/12`.

        With `stored`, a workbook's number has all its digits. Any other cell raises an `InputError`.
        """
        if row in self.faults:
            raise InputError(self.faults[row])
        cell = self.columns[heading][row]
        if self.printed and (printed := self.printed[heading][row]):
            return cell if stored and not isnan(to_number(cell)) else printed
        try:
            return cells.canonical(cell, partial(self._decimal_mark, heading))
        except InputError as error:
            raise InputError(f"{self.place(row, heading)}: {error}") from None

    def values(self, heading: str, rows: slice = slice(None)) -> tuple[np.ndarray, dict[int, str]]:
        """The full values in a column, with NaN where there is none; and for those rows the reason."""
        indices, texts = range(len(self))[rows], self.text(heading, rows)
        marks = set("".join(texts)) - set("0123456789+-eE")
        typed = not self.printed or (self.printed[heading][rows] == "").any()
        plain = not marks or marks == {self._shown_mark(heading, min(marks)) if typed else "."}
        if plain and self.faults.keys().isdisjoint(indices):
            with suppress(ValueError):  # the usual column, many times faster
                return np.array([float(text.replace(",", ".")) for text in texts]), {}
        values, faults = np.full(len(indices), np.nan), {}
        for at, row in enumerate(indices):
            try:
                values[at] = to_number(self.number(row, heading, stored=True))
            except InputError as error:
                faults[row] = str(error)
        return values, faults

    def numbers(self, heading: str, stored: bool = False, is_input: bool = False) -> list[str]:
        """A column of a printed table as canonical text, with empty text for a blank, a dash, `n/a` or `base`.

        In a column that `is_input`, `n/a` is an error, since it leaves the row's scenario unknown.
        """
        numbers = []
        for row, cell in enumerate(self.text(heading)):
            if is_input and cells.NOTHING.fullmatch(cell) and cell[0].isalpha():
                raise InputError(
                    f"{self.place(row, heading)}: {cell!r} does not say which value the row is for; "
                    "write the number, or `base` for the base case, or remove the row"
                )
            numbers.append("" if cells.gives_no_value(cell) else self.number(row, heading, stored=stored))
            if len(numbers[-1]) > _LONGEST or re.search(r"[eE][+-]?[0-9]{3}", numbers[-1]):
                raise InputError(
                    f"{self.place(row, heading)}: the number is too long, too large or too small"
                )
        return numbers

    def _decimal_mark(self, heading: str, digits: str) -> str | None:
        """The mark for digits such as `1.234`, or None if the table leaves it open."""
        if mark := self._shown_mark(heading, digits) or self._mark_by_size:
            return mark
        shows_a_mark = any(map(self._marks_in, self.columns.keys() - self.unused))
        if shows_a_mark or "," in digits or not self.presumes_point:
            return None
        note_once(self.notes, "took the point for the decimal mark", "if it is not, give --decimal comma")
        return "."

    def _shown_mark(self, heading: str, digits: str) -> str | None:
        """The mark as stated, or as the column shows, or as the file does.

        Commas between cells speak for a decimal point, but not for reading `1,234` as thousands.
        """
        if self.decimal:
            return self.decimal
        marks = self._marks_in(heading)
        if not marks:
            marks = set().union(*map(self._marks_in, self.columns.keys() - self.unused))
            if self.separator == "," and "." in digits:
                marks.add(".")
        return min(marks) if len(marks) == 1 else None

    @cached_property
    def _mark_by_size(self) -> str | None:
        """The one mark with which a workbook's text, such as `1,200`, is of the size of its true numbers."""
        marks: set[str] = set()
        for heading in self.printed.keys() - self.unused:
            column, is_true = self.columns[heading], self.printed[heading] != ""
            sizes = [size for size in map(abs, map(to_number, column[is_true].tolist())) if size > 0]
            low, high = min(sizes, default=inf) / _NEAR, max(sizes, default=0) * _NEAR
            for cell in filter(re.compile(f"-?{AMBIGUOUS}").fullmatch, set(column[~is_true].tolist())):
                readings = {".": cell.replace(",", ""), ",": cell.replace(".", "").replace(",", ".")}
                fitting = [mark for mark, text in readings.items() if low <= abs(float(text)) <= high]
                marks.update(fitting if len(fitting) == 1 else ())
        return min(marks) if len(marks) == 1 else None

    def _marks_in(self, heading: str) -> set[str]:
        """The decimal marks of the cells that can be read in only one way, as `0,5` can and `1,234` cannot."""
        if heading not in self._marks:
            column = self.columns[heading]
            text = "\n".join((column[self.printed[heading] == ""] if self.printed else column).tolist())
            self._marks[heading] = {mark for mark in ".," if mark in text and _SHOWS[mark].search(text)}
        return self._marks[heading]
