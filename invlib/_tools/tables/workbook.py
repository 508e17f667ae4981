"""The rows of an xlsx workbook."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from typing import Any
from zipfile import ZipFile

import openpyxl
from openpyxl.cell.read_only import EMPTY_CELL

from invlib._base.errors import InputError, unknown
from invlib._base.text import to_number
from invlib._tools.tables.decoding import clean
from invlib._tools.tables.formats import as_printed
from invlib._tools.tables.header import HEAD, Known, Record, find_header
from invlib._tools.tables.limits import within
from invlib._tools.tables.numbers import reads_as_number


def read_workbook(data: bytes, sheet: str | None, known: Known, notes: list[str]) -> Iterator[Record]:
    """The rows of the sheet named, or else of the only visible sheet that holds a table."""
    with _damage_reported():
        book = _Book(data)
        titles = [page.title for page in book.values.worksheets]
        if sheet is None:
            sheet = book.only_table(known)
            if len(titles) > 1:
                notes.append(f"read sheet {sheet!r}; choose another with --sheet")
        elif sheet not in titles:
            raise unknown("sheet", sheet, titles)
        yield from book.records(sheet)


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about features that it would not save
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        raise InputError(
            f"this is not an xlsx workbook, or it is damaged ({error}); save the table again as xlsx or CSV"
        ) from error


class _Book:
    """A workbook's saved values, with its formulas at hand for cells that have none."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        with ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            within(unpacked, "bytes when unpacked")
            within(unpacked // max(len(data), 200_000), "times its size when unpacked")
            # A program that cannot calculate saves 0 for each formula, and asks the next one to do it.
            self.uncalculated = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
        self.values = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)

    @cached_property
    def formulas(self) -> Any:
        return openpyxl.load_workbook(io.BytesIO(self.data), read_only=True)

    def only_table(self, known: Known) -> str:
        """The sheet with known headings; failing that, with numbers; failing that, with anything."""
        merit = {}
        for page in self.values.worksheets:
            head = list(islice(self.records(page.title), HEAD)) if page.sheet_state == "visible" else []
            if head:
                header = find_header(head, known)
                numbers = any(reads_as_number(cell) for row in head for cell in row.cells)
                merit[page.title] = (bool(header and header.known), bool(header and numbers))
        best = [title for title in merit if merit[title] == max(merit.values())]
        if len(best) > 1:
            raise InputError(
                f"the table could be on sheet {' or '.join(map(repr, best))}; choose with --sheet"
            )
        return best[0] if best else self.values.worksheets[0].title

    def records(self, title: str) -> Iterator[Record]:
        formulas: Iterator[tuple[int, Any]] | None = None
        seen = 0
        for line, row in _rows(self.values[title]):
            within(line - 1, "rows")
            within(seen := seen + len(row), "cells")
            cells = [_texts(cell) for cell in row]
            if doubtful := [at for at, cell in enumerate(row) if self.may_lack_value(cell)]:
                formulas = formulas or _rows(self.formulas[title])
                written = next(cells for number, cells in formulas if number == line)
                for at in doubtful:
                    if written[at].data_type == "f":
                        cells[at] = str(getattr(written[at].value, "text", written[at].value)), ""
            while cells and not cells[-1][0]:
                cells.pop()
            if cells:
                yield Record(line, [text for text, _ in cells], [printed for _, printed in cells])

    def may_lack_value(self, cell: Any) -> bool:
        saved = cell.value is not None and not (self.uncalculated and cell.value == 0)
        return not saved and cell is not EMPTY_CELL and cell.data_type == "n"


def _rows(page: Any) -> Iterator[tuple[int, Any]]:
    page.reset_dimensions()  # some programs state them wrongly
    return enumerate(page.iter_rows(), 1)


def _texts(cell: Any) -> tuple[str, str]:
    """A cell as text that loses nothing and, if it is a number, as printed."""
    value = cell.value
    if value is None:
        return "", ""
    if isinstance(value, bool):
        return str(value).upper(), ""
    if isinstance(value, int | float):
        printed = as_printed(value, cell.number_format)
        return printed if to_number(printed) == value else repr(value), printed
    if isinstance(value, str):
        return clean(value.replace("_x000D_", "\r")).strip(), ""
    return str(value).removesuffix(" 00:00:00"), ""
