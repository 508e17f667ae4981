"""From a file of any supported kind to a `Sheet`."""

import re
import sys
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice, zip_longest
from pathlib import Path

import numpy as np

from invlib._base.errors import InputError, unknown
from invlib._tools.tables.decoding import decode
from invlib._tools.tables.delimited import read_delimited
from invlib._tools.tables.header import HEAD, Known, Record, find_header
from invlib._tools.tables.limits import LIMITS, within
from invlib._tools.tables.sheet import Sheet

_DECIMAL_MARKS = {"point": ".", "comma": ","}
_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "an old xls workbook, or one with a password",
    b"%PDF": "a PDF document",
    b"\x1f\x8b": "a compressed file",
}
_TOTALS = re.compile(r"(grand )?totals?:?|sum:?", re.IGNORECASE)
_TEXT = np.dtypes.StringDType()  # a quarter of the memory of Python's strings
_BLOCK = 8192


def read_table(
    path: Path | str,
    *,
    known: Known = lambda heading: False,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    progress: Callable[[int], None] = lambda rows: None,
) -> Sheet:
    """The table in a CSV, TSV or xlsx file, told apart by content. Bad input raises `InputError`.

    Args:
        known: whether a text is an expected heading. It helps to find the headings, separator and sheet.
        sheet, encoding, decimal: settle what the file leaves open; `decimal` is `point` or `comma`.
            Messages call them `--sheet`, `--encoding` and `--decimal`.
        progress: called now and then with the number of rows read.
    """
    if decimal is not None and decimal not in _DECIMAL_MARKS:
        raise unknown("decimal mark", decimal, _DECIMAL_MARKS)
    notes: list[str] = []
    try:
        records, separator = _open(Path(path), known, sheet, encoding, notes)
        table = _assemble(records, separator, known, notes, progress)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    table.decimal = _DECIMAL_MARKS.get(decimal or "")
    return table


def _open(
    path: Path, known: Known, sheet: str | None, encoding: str | None, notes: list[str]
) -> tuple[Iterator[Record], str]:
    if path == Path("-"):
        data = sys.stdin.buffer.read(LIMITS["bytes"] + 1)
    else:
        within(path.stat().st_size, "bytes")
        with path.open("rb") as file:
            data = file.read(LIMITS["bytes"] + 1)
    within(len(data), "bytes")  # a pipe states no size
    if data.startswith(b"PK\x03\x04"):
        from invlib._tools.tables.workbook import read_workbook

        return read_workbook(data, sheet, known, notes), ""
    for start, kind in _OTHER_KINDS.items():
        if data.startswith(start):
            raise InputError(f"this is {kind}; save the table as CSV, TSV or plain xlsx")
    if sheet is not None:
        raise InputError("this is a text file, which has no sheets; leave out --sheet")
    text = decode(data, encoding, notes)
    del data
    return read_delimited(text, known)


def _assemble(
    records: Iterator[Record], separator: str, known: Known, notes: list[str], progress: Callable[[int], None]
) -> Sheet:
    head = list(islice(records, HEAD))
    if not head:
        raise InputError("the file is empty")
    within(max(sum(map(bool, row.cells)) for row in head), "columns")
    if not (found := find_header(head, known)):
        raise InputError("no row of headings was found; put the name of each column above its numbers")
    header, body = head[found.at], chain(head[found.at + 1 :], records)
    if found.at:
        notes.append(f"the headings are in row {header.line}; what is above them is left out")
    named = max(at for at, cell in enumerate(header.cells, 1) if cell)

    table = Sheet({}, [], {}, notes, {}, separator=separator if len(header.cells) > 1 else "")
    texts, printed, width = [], [], named
    while block := list(islice(body, _BLOCK)):
        for row, (line, cells, _) in enumerate(block, len(table)):
            if separator and len(cells) > len(header.cells):
                if any(extra := cells[named:]):
                    table.faults[row] = (
                        f"row {line} has more cells than there are headings, ending in {separator.join(extra)!r}; "
                        f"add a heading, or put quotation marks around a cell that holds {separator!r}"
                    )
                del cells[len(header.cells) :]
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
    if len(table) > 1 and _TOTALS.fullmatch(last):
        table.faults[len(table) - 1] = f"row {table.lines[-1]} holds totals; remove it, or rename {last!r}"

    for at in range(width):
        heading = " ".join(header.cells[at].split()) if at < named else ""
        column = _joined(texts, at, len(table))
        if not heading and not (column != "").any():
            continue
        if (heading := heading or f"column {at + 1}") in table.columns:
            raise InputError(f"column {heading!r} appears twice in row {header.line}; rename or remove one")
        table.columns[heading] = column
        if not separator:
            table.printed[heading] = _joined(printed, at, len(table))
    return table


def _transposed(rows: Sequence[Sequence[str]]) -> dict[int, np.ndarray]:
    return {at: np.array(cells, _TEXT) for at, cells in enumerate(zip_longest(*rows, fillvalue=""))}


def _joined(blocks: list[dict[int, np.ndarray]], at: int, size: int) -> np.ndarray:
    """One whole column. It is taken out of the blocks, so that the table is never in memory twice."""
    column = np.zeros(size, _TEXT)
    for start, block in zip(range(0, size, _BLOCK), blocks, strict=True):
        column[start : start + _BLOCK] = block.pop(at, "")
    return column
