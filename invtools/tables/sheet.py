"""A table that has been read: its cells as text, and the numbers in them."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from math import inf, isnan

import numpy as np

from invlib._core.errors import InputError, unknown
from invlib._core.text import to_number
from invtools.tables.numbers import both_readings, canonical, marks_shown

_DECIMAL_MARKS = {"point": ".", "comma": ","}
_NEAR = 10
"""A number is like the others in its column within this factor. Its two readings are 1,000 times apart."""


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
    """Columns of stripped text under distinct headings. A `row` is an index from 0; empty rows are gone.

    Attributes:
        columns: the cells under each heading. A column without one is called `column 3`.
        lines: each row's number as the user sees it in the file.
        faults: by row, why it cannot be trusted as a whole; asking for a number in it gives this message.
        notes: what the reader decided, to be told to the user.
        printed: for a workbook, each true number as its format shows it, and empty text for other cells.
        decimal: the decimal mark, if the user stated it.
        separator: what stands between the cells of a text file.
        unused: the columns that are not read as numbers. A code such as `1.1` shows no decimal mark.
        origins: for a table that was rearranged, the line of each cell.
    """

    columns: dict[str, np.ndarray]
    lines: list[int]
    faults: dict[int, str]
    notes: list[str]
    printed: dict[str, np.ndarray]
    decimal: str | None = None
    separator: str = ""
    unused: set[str] = field(default_factory=set)
    origins: dict[str, list[int]] = field(default_factory=dict)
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
        """A row or a cell, as a message names it."""
        return place(self.origins.get(heading or "", self.lines)[row], heading)

    def number(self, row: int, heading: str, *, stored: bool = False) -> str:
        """A cell as canonical text with its printed precision: `-1234.50`, `1.2e-3`, `8.0%` or `1/12`.

        With `stored`, a workbook's number has all its digits. A cell that is blank, ambiguous or no
        number raises an `InputError` that names it and the cause.
        """
        if row in self.faults:
            raise InputError(self.faults[row])
        cell = self.columns[heading][row]
        if self.printed and (printed := self.printed[heading][row]):
            return cell if stored and not isnan(to_number(cell)) else printed
        try:
            return canonical(cell, partial(self._decimal_mark, heading))
        except InputError as error:
            raise InputError(f"{self.place(row, heading)}: {error}") from None

    def values(self, heading: str, rows: slice = slice(None)) -> tuple[np.ndarray, dict[int, str]]:
        """The full values in a column, NaN where there is none, and for those rows the reason."""
        indices = range(len(self))[rows]
        cells = self.text(heading, rows)
        marks = set("".join(cells)) - set("0123456789+-eE")
        typed = not self.printed or (self.printed[heading][rows] == "").any()
        plain = not marks or marks == {self._shown_mark(heading, min(marks)) if typed else "."}
        if plain and self.faults.keys().isdisjoint(indices):
            with suppress(ValueError):  # the usual column, many times faster
                return np.array([float(cell.replace(",", ".")) for cell in cells]), {}
        values, faults = np.full(len(indices), np.nan), {}
        for at, row in enumerate(indices):
            try:
                values[at] = to_number(self.number(row, heading, stored=True))
            except InputError as error:
                faults[row] = str(error)
        return values, faults

    def _decimal_mark(self, heading: str, digits: str) -> str | None:
        """The mark for digits such as `1.234`, or None if the table leaves it open."""
        return self._shown_mark(heading, digits) or self._mark_by_size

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
            cells, is_true = self.columns[heading], self.printed[heading] != ""
            sizes = [size for size in map(abs, map(to_number, cells[is_true].tolist())) if size > 0]
            low, high = min(sizes, default=inf) / _NEAR, max(sizes, default=0) * _NEAR
            for cell in set(cells[~is_true].tolist()):
                fitting = [mark for mark, value in both_readings(cell).items() if low <= abs(value) <= high]
                marks.update(fitting if len(fitting) == 1 else ())
        return min(marks) if len(marks) == 1 else None

    def _marks_in(self, heading: str) -> set[str]:
        if heading not in self._marks:
            cells = self.columns[heading]
            typed = cells[self.printed[heading] == ""] if self.printed else cells
            self._marks[heading] = marks_shown(typed.tolist())
        return self._marks[heading]
