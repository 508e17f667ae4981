"""The rows of an xlsx workbook."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from typing import NamedTuple
from zipfile import ZipFile

import openpyxl
from openpyxl.cell.read_only import EMPTY_CELL, ReadOnlyCell
from openpyxl.reader.excel import ExcelReader
from openpyxl.worksheet._read_only import ReadOnlyWorksheet

from invlib._core.errors import InputError, unknown
from invtools.tables.decoding import clean
from invtools.tables.formats import as_printed, as_stored
from invtools.tables.header import HEAD
from invtools.tables.limits import LIMITS, PRINTED_CELLS, within
from invtools.tables.pages import likeliest
from invtools.tables.records import Known, Record

_CALCULATE_ON_LOAD = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](?:1|true)""")
_SHEET_PART = re.compile(r"(?:.*/)?worksheets/[^/]+\.xml")
_TAGS = {"rows": [b"</row>"], "cells": [b"</c>"], PRINTED_CELLS: [b"</v>", b"</is>"]}
_HEADINGS = {"rows": 1, "cells": LIMITS["columns"], PRINTED_CELLS: LIMITS["columns"]}
"""How many of those tags may be headings, which do not count."""


class _Texts(NamedTuple):
    """A cell as text that loses nothing and, if it is a number, as printed."""

    whole: str
    printed: str = ""


def read_workbook(
    data: bytes, sheet: str | None, known: Known, notes: list[str], printed: bool
) -> Iterator[Record]:
    """The rows of the sheet named, or else of the only visible sheet that holds a table."""
    with _damage_reported():
        _check_size(data, [PRINTED_CELLS] if printed else ["rows", "cells"])
        book = _Book(data)
        titles = [page.title for page in book.values.worksheets]
        if not titles:
            raise InputError("the workbook has only charts")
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


def _check_size(data: bytes, limits: list[str]) -> None:
    """Refuse a workbook that unpacks to too much, or whose every sheet is past one of these limits.

    Counting tags takes a hundredth of the time that parsing them does.
    """

    def tags(part: str, what: str) -> int:
        count = 0
        with archive.open(part) as xml:
            while count <= LIMITS[what] + _HEADINGS[what] and (chunk := xml.read(1 << 20)):
                count += sum(map(chunk.count, _TAGS[what]))
        return count

    with ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        within(unpacked, "bytes when unpacked")
        within(unpacked // max(len(data), 200_000), "times its size when unpacked")  # any ratio up to 20 MB
        parts = list(filter(_SHEET_PART.fullmatch, archive.namelist()))
        for what in limits:
            counts = [count for part in parts if (count := tags(part, what))]
            within(min(counts, default=0) - _HEADINGS[what], what)


class _Book:
    """A workbook's saved values, with its formulas at hand for cells that have none."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        reader.read()
        self.values = reader.wb
        # A program that cannot calculate saves 0 for each formula, and asks the next one to do it.
        # The XML is searched because openpyxl reports that request even where the file does not make it.
        self.uncalculated = bool(
            _CALCULATE_ON_LOAD.search(reader.archive.read(reader.parser.workbook_part_name))
        )

    @cached_property
    def formulas(self) -> openpyxl.Workbook:
        return openpyxl.load_workbook(io.BytesIO(self.data), read_only=True, keep_links=False)

    def only_table(self, known: Known) -> str:
        """The title of the one visible sheet that can be meant."""
        visible = [page.title for page in self.values.worksheets if page.sheet_state == "visible"]
        heads = {title: list(islice(self.records(title), HEAD)) for title in visible}
        best = likeliest({title: head for title, head in heads.items() if head}, known)
        if len(best) > 1:
            raise InputError(
                f"the table could be on sheet {' or '.join(map(repr, best))}; choose with --sheet"
            )
        return best[0] if best else self.values.worksheets[0].title

    def records(self, title: str) -> Iterator[Record]:
        formulas: Iterator[tuple[int, tuple[ReadOnlyCell, ...]]] | None = None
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
                        formula = written[at].value  # text, an array formula, or a data table
                        cells[at] = _Texts(
                            formula if isinstance(formula, str) else getattr(formula, "text", "=")
                        )
            while cells and not cells[-1].whole:
                cells.pop()
            if cells:
                yield Record(line, [cell.whole for cell in cells], [cell.printed for cell in cells])

    def may_lack_value(self, cell: ReadOnlyCell) -> bool:
        saved = cell.value is not None and not (self.uncalculated and cell.value == 0)
        return not saved and cell is not EMPTY_CELL and cell.data_type == "n"


def _rows(page: ReadOnlyWorksheet) -> Iterator[tuple[int, tuple[ReadOnlyCell, ...]]]:
    page.reset_dimensions()  # some programs state them wrongly
    return enumerate(page.iter_rows(), 1)


def _texts(cell: ReadOnlyCell) -> _Texts:
    value = cell.value
    if value is None:
        return _Texts("")
    if isinstance(value, bool):
        return _Texts(str(value).upper())
    if isinstance(value, int | float):
        try:
            number_format = cell.number_format
        except IndexError:  # a style that the workbook does not define
            number_format = "General"
        return _Texts(as_stored(value, number_format), as_printed(value, number_format))
    if isinstance(value, str):
        return _Texts(clean(value.replace("_x000D_", "\r")).strip())
    return _Texts(str(value).removesuffix(" 00:00:00"))
