"""A table that is already tidy, as `sweep` takes it. It may have millions of rows."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice, zip_longest
from pathlib import Path

import numpy as np

from invlib._core.errors import InputError
from invtools.tables.grid import Grid, Known, Row, within
from invtools.tables.headings import HEAD, UNIT, heading_rows, main_row
from invtools.tables.read import read_grid, reading
from invtools.tables.sheet import Sheet, decimal_mark

NO_HEADINGS = "no row of headings was found; put the name of each column above its numbers"
TOTALS = re.compile(r"(grand )?totals?:?|sum:?", re.IGNORECASE)
_TEXT = np.dtypes.StringDType()  # a quarter of the memory of Python's strings
_BATCH = 8192
"""Rows that are held as Python's strings at one time."""


def read_table(
    path: Path | str,
    *,
    known: Known = lambda heading: False,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    progress: Callable[[int], None] = lambda rows: None,
) -> Sheet:
    """The table in a file, with its headings at the top. Bad input raises an `InputError` that names the file.

    Args:
        path, known, sheet, encoding: as for `read_grid`.
        decimal: `point` or `comma`, if the user stated the decimal mark.
        progress: called now and then with the number of rows read.
    """
    mark = decimal_mark(decimal)
    with reading(path):
        return _tidy(read_grid(path, known, sheet, encoding), known, mark, progress)


def too_many_cells(row: Row, named: int, separator: str) -> str:
    """The message for a row of a CSV file that holds something past its `named` columns."""
    return (
        f"row {row.line} has more cells than there are headings, ending in {separator.join(row.cells[named:])!r}; "
        f"add a heading, or put quotation marks around a cell that holds {separator!r}"
    )


def _tidy(grid: Grid, known: Known, decimal: str | None, progress: Callable[[int], None]) -> Sheet:
    rows = iter(grid.rows)
    head = list(islice(rows, HEAD))
    top, start = _headings(head, known, grid.notes)
    body, named = _one_table(chain(head[start:], rows), top, known), max(top.filled) + 1

    table = Sheet(grid.notes, grid.separator if len(top.cells) > 1 else "", decimal)
    texts, printed, width = [], [], named
    while batch := list(islice(body, _BATCH)):
        for at, row in enumerate(batch, len(table)):
            if grid.separator and len(row.cells) > len(top.cells):
                if any(row.cells[named:]):
                    table.faults[at] = too_many_cells(row, named, grid.separator)
                del row.cells[len(top.cells) :]
        table.lines += [row.line for row in batch]
        width = max(width, *(len(row.cells) for row in batch))
        within(width, "columns")
        within(width * len(table), "cells")
        texts.append(_transposed([row.cells for row in batch]))
        printed.append(_transposed([row.printed for row in batch]))
        last = next(filter(None, batch[-1].cells), "")
        progress(len(table))
    if not table.lines:
        raise InputError(f"there are no rows under the headings in row {top.line}")
    if len(table) > 1 and TOTALS.fullmatch(last):
        table.faults[len(table) - 1] = f"row {table.lines[-1]} holds totals; remove it, or rename {last!r}"

    from_workbook = any(printed)
    for at in range(width):
        column, heading = _whole_column(texts, at, len(table)), top.filled.get(at, f"column {at + 1}")
        if heading in table.columns:
            raise InputError(f"column {heading!r} appears twice in row {top.line}; rename or remove one")
        if at in top.filled or (column != "").any():
            table.columns[heading] = column
            if from_workbook:
                table.printed[heading] = _whole_column(printed, at, len(table))
    return table


def _headings(head: list[Row], known: Known, notes: list[str]) -> tuple[Row, int]:
    """The headings as one row, and the place in `head` of the first row under them."""
    if not head:
        raise InputError("the file is empty")
    within(max(len(row.filled) for row in head), "columns")
    if not (main := main_row(head, known)):
        raise InputError(NO_HEADINGS)
    places = heading_rows(head, main.at, known)
    rows = [head[at] for at in places]
    if places.start:
        notes.append(f"the headings are in row {rows[0].line}; what is above them is left out")
    if len(rows) > 1:
        notes.append(f"joined the headings in rows {rows[0].line} to {rows[-1].line}")
    stacks = zip_longest(*(row.cells for row in rows), fillvalue="")
    return Row(rows[0].line, [_joined(stack, known, notes) for stack in stacks]), places.stop


def _joined(stack: Sequence[str], known: Known, notes: list[str]) -> str:
    """One heading from the cells above a column. A known name stands alone, unless it is in percent.

    >>> [_joined(stack, {"A"}.__contains__, []) for stack in (["Costs", "A"], ["A", "(%)"], ["Net", "weight"])]
    ['A', 'A (%)', 'Net weight']
    """
    words = list(dict.fromkeys(" ".join(cell.split()) for cell in stack if cell))
    words = [word for word in words if word.strip("-–—")] or words  # in a row of units, a dash means none
    if any("%" in word for word in words):
        return " ".join(words)
    if len(words) > 1 and UNIT.fullmatch(words[-1]) and known(words[-2]):
        notes.append(f"WARNING: the unit {words.pop()!r} under {words[-1]!r} is not converted to the model's")
    return words[-1] if words and known(words[-1]) and not any(map(known, words[:-1])) else " ".join(words)


def _one_table(rows: Iterator[Row], top: Row, known: Known) -> Iterator[Row]:
    """The rows under `top`. Raise at other headings above more numbers, which would be solved under `top`."""
    places = [at for at, heading in top.filled.items() if known(heading)]
    first, words = min(places, default=0), None  # the row before this one, if it may be headings
    for at, row in enumerate(rows):
        if words:
            names = [place for place in row.numbers if known(words.filled.get(place, ""))]
            if names and any(words.filled.get(place) != top.filled.get(place) for place in names + places):
                raise InputError(
                    f"row {words.line} holds the headings of a second table ({words.text}); "
                    "give each table a file or sheet of its own, or put all columns under one row of headings"
                )
        has_numbers = (
            len(row.cells) > first and row.cells[first][:1].isdigit()
        ) or row.numbers  # quick first
        words = row if at and not has_numbers and len(row.filled) >= min(2, len(top.filled)) else None
        yield row


def _transposed(rows: Sequence[Sequence[str]]) -> dict[int, np.ndarray]:
    return {at: np.array(cells, _TEXT) for at, cells in enumerate(zip_longest(*rows, fillvalue=""))}


def _whole_column(batches: list[dict[int, np.ndarray]], at: int, size: int) -> np.ndarray:
    """One whole column. It is taken out of the batches, so that the table is never in memory twice."""
    column = np.zeros(size, _TEXT)
    for start, batch in zip(range(0, size, _BATCH), batches, strict=True):
        column[start : start + _BATCH] = batch.pop(at, "")
    return column
