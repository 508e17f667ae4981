"""From the rows of a plain table, which may be millions, to a `Sheet`."""

import re
from collections.abc import Callable, Sequence
from itertools import chain, islice, zip_longest
from pathlib import Path

import numpy as np

from invlib._core.errors import InputError
from invtools.tables.header import HEAD, find_header, heading_rows, joined
from invtools.tables.limits import within
from invtools.tables.reading import file_named, read_rows
from invtools.tables.records import Known, Record, Source
from invtools.tables.sheet import Sheet, decimal_mark

TOTALS = re.compile(r"(grand )?totals?:?|sum:?", re.IGNORECASE)
_TEXT = np.dtypes.StringDType()  # a quarter of the memory of Python's strings
_BLOCK = 8192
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
    """The table in a file, with its headings at the top and one item in each row.

    Args:
        path, known, sheet, encoding: as for `read_rows`.
        decimal: `point` or `comma`, if the user stated the decimal mark.
        progress: called now and then with the number of rows read.

    Returns:
        The cells as text. Bad input raises an `InputError` that names the file.
    """
    mark = decimal_mark(decimal)
    with file_named(path):
        table = _assemble(read_rows(path, known=known, sheet=sheet, encoding=encoding), known, progress)
    table.decimal = mark
    return table


def overflow(record: Record, named: int, separator: str) -> str:
    """The message for a row of a CSV file with something past its `named` columns; else empty text."""
    if not any(extra := record.cells[named:]):
        return ""
    return (
        f"row {record.line} has more cells than there are headings, ending in {separator.join(extra)!r}; "
        f"add a heading, or put quotation marks around a cell that holds {separator!r}"
    )


def _assemble(source: Source, known: Known, progress: Callable[[int], None]) -> Sheet:
    head = list(islice(source.records, HEAD))
    header, start = _header(head, known, source.notes)
    body = chain(head[start:], source.records)
    named = max(at for at, cell in enumerate(header.cells, 1) if cell)

    table = Sheet({}, [], {}, source.notes, {}, separator=source.separator if len(header.cells) > 1 else "")
    texts, printed, width = [], [], named
    while block := list(islice(body, _BLOCK)):
        for row, record in enumerate(block, len(table)):
            if source.separator and len(record.cells) > len(header.cells):
                if fault := overflow(record, named, source.separator):
                    table.faults[row] = fault
                del record.cells[len(header.cells) :]
        table.lines += [record.line for record in block]
        width = max(width, *(len(record.cells) for record in block))
        within(width, "columns")
        within(width * len(table), "cells")
        texts.append(_transposed([record.cells for record in block]))
        printed.append(_transposed([record.printed for record in block]))
        last = next(filter(None, block[-1].cells), "")
        progress(len(table))
    if not table.lines:
        raise InputError(f"there are no rows under the headings in row {header.line}")
    if len(table) > 1 and TOTALS.fullmatch(last):
        table.faults[len(table) - 1] = f"row {table.lines[-1]} holds totals; remove it, or rename {last!r}"

    from_workbook = any(printed)
    for at in range(width):
        heading = header.cells[at] if at < named else ""
        column = _whole_column(texts, at, len(table))
        if not heading and not (column != "").any():
            continue
        if (heading := heading or f"column {at + 1}") in table.columns:
            raise InputError(f"column {heading!r} appears twice in row {header.line}; rename or remove one")
        table.columns[heading] = column
        if from_workbook:
            table.printed[heading] = _whole_column(printed, at, len(table))
    return table


def _header(head: list[Record], known: Known, notes: list[str]) -> tuple[Record, int]:
    """The headings as one row, and the place in `head` of the first row under them."""
    if not head:
        raise InputError("the file is empty")
    within(max(sum(map(bool, row.cells)) for row in head), "columns")
    if not (found := find_header(head, known)):
        raise InputError("no row of headings was found; put the name of each column above its numbers")
    places = heading_rows(head, found.at, known)
    rows = [head[at] for at in places]
    if places.start:
        notes.append(f"the headings are in row {rows[0].line}; what is above them is left out")
    if len(rows) > 1:
        notes.append(f"joined the headings in rows {rows[0].line} to {rows[-1].line}")
    stacks = zip_longest(*(row.cells for row in rows), fillvalue="")
    return Record(rows[0].line, [joined(stack, known) for stack in stacks]), places.stop


def _transposed(rows: Sequence[Sequence[str]]) -> dict[int, np.ndarray]:
    return {at: np.array(cells, _TEXT) for at, cells in enumerate(zip_longest(*rows, fillvalue=""))}


def _whole_column(blocks: list[dict[int, np.ndarray]], at: int, size: int) -> np.ndarray:
    """One whole column. It is taken out of the blocks, so that the table is never in memory twice."""
    column = np.zeros(size, _TEXT)
    for start, block in zip(range(0, size, _BLOCK), blocks, strict=True):
        column[start : start + _BLOCK] = block.pop(at, "")
    return column
