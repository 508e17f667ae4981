"""The sheets of an xlsx workbook, with each number as it is stored and as its number format shows it."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import ROUND_HALF_UP, Decimal, localcontext
from functools import cache
from math import isfinite
from zipfile import ZipFile

import openpyxl
from openpyxl.cell.read_only import EMPTY_CELL, ReadOnlyCell
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import range_boundaries
from openpyxl.worksheet._read_only import ReadOnlyWorksheet

from invlib._core.errors import InputError
from invlib._core.text import to_number
from invtools.tables.grid import Grid, Row, within
from invtools.tables.read.text import clean

_CALCULATE_ON_LOAD = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](?:1|true)""")
_MERGED = re.compile(rb"""mergeCell\s+ref\s*=\s*["']([A-Z]+\d+:[A-Z]+\d+)["']""")
_DECORATION = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_PATTERN = re.compile(r"([0#?,]*)(?:\.([0#?]*))?(E[+-])?", re.IGNORECASE)
_PIECE = re.compile(rf"{_DECORATION.pattern}|.")
_CONDITION = re.compile(r"\[(<=?|>=?)([0-9]+)\]")


def read_workbook(data: bytes, wanted: str | None) -> list[Grid]:
    """Each visible sheet, and a hidden one if it is `wanted`."""
    with _damage_reported():
        with ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        within(unpacked, "bytes when unpacked")
        within(unpacked // max(len(data), 200_000), "times its size when unpacked")  # any ratio up to 20 MB
        reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        reader.read()
        settings = reader.archive.read(reader.parser.workbook_part_name)
        if b"purl.oclc.org/ooxml" in settings:
            raise InputError(
                "it is saved as Strict Open XML; save it again as Excel Workbook (.xlsx), or as CSV"
            )
        if not (pages := reader.wb.worksheets):
            raise InputError("the workbook has only charts")
        pages = [page for page in pages if page.sheet_state == "visible" or page.title == wanted] or pages
        heights, merged = zip(*map(_height_and_merged_cells, pages), strict=True)
    within(min(filter(None, heights), default=0) - 1, "rows")
    # A program that cannot calculate saves 0 for each formula, and asks the next one to do it.
    # The XML is searched because openpyxl reports that request even where the file does not make it.
    uncalculated = bool(_CALCULATE_ON_LOAD.search(settings))
    return [
        Grid(_merged_cells_filled(_rows(page, data, uncalculated), ranges), page.title)
        for page, ranges in zip(pages, merged, strict=True)
    ]


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        raise InputError(
            f"this is not an xlsx workbook, or it is damaged ({error}); save the table again as xlsx or CSV"
        ) from error


def _height_and_merged_cells(page: ReadOnlyWorksheet) -> tuple[int, list[tuple[int, int, int, int]]]:
    """Both are taken from the XML. That is 100 times faster than parsing, and openpyxl streams no merged cells."""
    height, ranges, previous = 0, set(), b""
    with page._get_source() as xml:
        while chunk := xml.read(1 << 20):
            height += chunk.count(b"</row>")
            ranges.update(_MERGED.findall(previous[-80:] + chunk))
            previous = chunk
    return height, [range_boundaries(cells.decode()) for cells in ranges]


def _rows(page: ReadOnlyWorksheet, data: bytes, uncalculated: bool) -> Iterator[Row]:
    """The saved values. A formula that has none is given as it is written."""

    def numbered(page: ReadOnlyWorksheet) -> Iterator[tuple[int, tuple[ReadOnlyCell, ...]]]:
        page.reset_dimensions()  # some programs state them wrongly
        return enumerate(page.iter_rows(), 1)

    def may_lack_value(cell: ReadOnlyCell) -> bool:
        is_saved = cell.value is not None and not (uncalculated and cell.value == 0)
        return not is_saved and cell is not EMPTY_CELL and cell.data_type == "n"

    formulas, seen = None, 0
    with _damage_reported():
        for line, row in numbered(page):
            within(line - 1, "rows")
            within(seen := seen + len(row), "cells")
            cells = list(map(_stored_and_printed, row))
            if doubtful := [at for at, cell in enumerate(row) if may_lack_value(cell)]:
                if formulas is None:
                    formulas = numbered(openpyxl.load_workbook(io.BytesIO(data), read_only=True)[page.title])
                written = next(cells for number, cells in formulas if number == line)
                for at in (at for at in doubtful if written[at].data_type == "f"):
                    formula = written[at].value  # text, an array formula, or a data table
                    cells[at] = formula if isinstance(formula, str) else getattr(formula, "text", "="), ""
            while cells and not cells[-1][0]:
                cells.pop()
            if cells:
                yield Row(line, [stored for stored, _ in cells], [printed for _, printed in cells])


def _merged_cells_filled(rows: Iterator[Row], ranges: list[tuple[int, int, int, int]]) -> Iterator[Row]:
    """The rows of numbers, with a merged cell repeated in each row and each column in use that it covers.

    Merged headings and titles stay in their first cell, as they do in a CSV file.
    """
    waiting = sorted(ranges, key=lambda bounds: -bounds[1])
    covering: dict[int, tuple[int, str, str]] = {}  # by column: the last line, and the cell's two texts
    used: set[int] = set()
    for row in rows:
        while waiting and waiting[-1][1] <= row.line:
            left, top, right, bottom = waiting.pop()
            if top == row.line and left <= len(row.cells) and row.numbers:
                columns = {left - 1} | (used & set(range(left, right)) if left - 1 in row.numbers else set())
                covering |= dict.fromkeys(columns, (bottom, row.cells[left - 1], row.printed[left - 1]))
        if covering := {at: cell for at, cell in covering.items() if cell[0] >= row.line}:
            padding = [""] * (max(covering) + 1 - len(row.cells))
            cells, printed = [*row.cells, *padding], [*row.printed, *padding]
            for at, cell in covering.items():
                _, cells[at], printed[at] = cell
            row = Row(row.line, cells, printed)
        if waiting:
            used.update(row.filled)
        yield row


def _stored_and_printed(cell: ReadOnlyCell) -> tuple[str, str]:
    value = cell.value
    if value is None:
        return "", ""
    if isinstance(value, bool):
        return str(value).upper(), ""
    if isinstance(value, int | float):
        try:
            number_format = cell.number_format
        except IndexError:  # a style that the workbook does not define
            number_format = "General"
        return as_stored(value, number_format), as_printed(value, number_format)
    if isinstance(value, str):
        return clean(value.replace("_x000D_", "\r")).strip(), ""
    return str(value).removesuffix(" 00:00:00"), ""


def as_printed(value: float, number_format: str) -> str:
    """The number that a spreadsheet shows for `value`, without grouping or currency.

    >>> as_printed(36, "#,##0.00"), as_printed(0.0825, "0.0%"), as_printed(1 / 3, "General")
    ('36.00', '8.3%', '0.3333333333')
    """
    section = _section(value, number_format)
    width, spec = _style(section)
    if not (isfinite(value) and spec):
        digits = str(value) if isinstance(value, int) else f"{value:.10g}"
    else:
        with localcontext(rounding=ROUND_HALF_UP):
            digits = format(Decimal(f"{value:.15g}"), spec).zfill(width)
    return digits + _scale(section)


def as_stored(value: float, number_format: str) -> str:
    """`value` as shown if that loses no digit, and else in full. A code keeps its hyphens and letters.

    >>> as_stored(0.0825, "0%"), as_stored(8.25, '0"%"'), as_stored(123456, "000-000")
    ('0.0825', '8.25%', '123-456')
    """
    section = _section(value, number_format)
    if _mask(section) and value >= 0 and value % 1 == 0:
        return _masked(str(int(value)), section)
    printed, full = as_printed(value, number_format), repr(value) + _scale(section)
    return printed if printed == full or to_number(printed) == to_number(full) else full


def _section(value: float, number_format: str) -> str:
    """The part of a format that applies to `value`."""
    first, *others = _sections(number_format)
    if others and (condition := _CONDITION.search(first)):
        limit, sign = int(condition[2]), condition[1]
        holds = "=" in sign if value == limit else (value < limit) == ("<" in sign)
        return first if holds else others[0]
    return others[0] if others and value < 0 else first


@cache
def _sections(number_format: str) -> list[str]:
    return "".join("\n" if piece == ";" else piece for piece in _PIECE.findall(number_format)).split("\n")


@cache
def _scale(section: str) -> str:
    """A sign for hundredths or thousandths that is mere text: the cell holds 8 where it shows 8%."""
    text = "".join(piece for piece in _DECORATION.findall(section) if piece[0] in '"\\')
    return "%" if "%" in text else "‰" if "‰" in section else ""


@cache
def _style(section: str) -> tuple[int, str]:
    """The least width, and Python's format. That is empty for `General`, fractions and scaled thousands."""
    bare = _DECORATION.sub("", section)
    parts = next((match for match in _PATTERN.finditer(bare) if match[0].strip(".,")), None)
    if parts is None or "/" in bare or re.search(r",(?![0#?])", bare):
        return 0, ""
    whole, decimals, exponent = parts.groups("")
    kind = "e" if exponent else "%" if "%" in bare else "f"
    return whole.count("0"), f"z.{len(decimals)}{kind}"


@cache
def _mask(section: str) -> list[str]:
    """The pieces of a format for codes, such as `000-000` or `"SKU"0000`; none for any other format."""
    bare = _DECORATION.sub("", section)
    if _scale(section) or re.search(r"[.,%?@]|E[+-]|General", bare, re.IGNORECASE):
        return []
    pieces = [piece for piece in _PIECE.findall(section) if piece[0] not in "[_*"]
    shape = "".join(
        "0" if piece in "0#" else "a" if any(map(str.isalpha, piece)) else "-" for piece in pieces
    )
    return pieces if re.search("0-+0|a", shape) and "0" in shape else []


def _masked(digits: str, section: str) -> str:
    """Digits set into a mask from the right. Its first place takes all that are left over."""
    pieces, left = _mask(section), list(digits)
    first = min(at for at, piece in enumerate(pieces) if piece in "0#")
    shown = []
    for at, piece in reversed(list(enumerate(pieces))):
        if piece not in "0#":
            shown.append(piece.strip('"').removeprefix("\\"))
        elif not left:
            shown.append(piece.strip("#"))
        else:
            shown.append("".join(left) if at == first else left.pop())
    return "".join(reversed(shown)).strip()
