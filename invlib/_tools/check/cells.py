"""The cells of a table as papers print them: footnote marks, dashes, ditto marks and stray lines."""

import re
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pandas as pd

from invlib._base.errors import InputError
from invlib._base.text import to_number
from invlib._tools.tables import Sheet
from invlib._tools.tables.numbers import reads_as_number

_MARKED = re.compile(r"(?:\*\*)?(.{1,40}?)\s*(?:[*∗†‡§¶ᵃᵇᶜᵈᵉ]+|\^\{?[a-z*]+\}?|\([A-Za-z][^()]*\)|\[[a-z]\])")
_SPLIT = re.compile(r"[-+−]?[0-9]+\.[0-9]* [0-9]+")  # a line break inside the decimals
_NAMED = re.compile(r"([^=]{1,20}?)\s*=\s*(.+?)")
_NOTHING = re.compile(r"[-−–—…\.]+|n/?a\.?|none|(in|not )feasible|no solution", re.IGNORECASE)
_DITTO = re.compile(r"[\"”″〃]|''|,,|do\.|ditto", re.IGNORECASE)


def from_frame(frame: pd.DataFrame) -> Sheet:
    """A DataFrame as if read from a file. A float has lost its trailing zeros, so text is better."""

    def text(cell: object) -> str:
        return "" if pd.isna(cell) else f"{cell:.10g}" if isinstance(cell, float) else str(cell).strip()

    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    headings = pd.Index(map(str, frame.columns))
    if headings.has_duplicates:
        raise InputError(f"column {headings[headings.duplicated()][0]!r} appears twice; rename or remove one")
    columns = {str(name): np.array(list(map(text, cells)), object) for name, cells in frame.items()}
    return Sheet(columns, list(range(1, len(frame) + 1)), {}, [], {}, decimal=".")


def tidied(sheet: Sheet) -> Sheet:
    """`sheet` with its numbers bare of marks and its ditto marks blank.

    A column of cells such as `θ=0.1` takes their name as its heading, unless another column has it.
    """

    def bare(cell: str) -> str:
        cell = cell[1:-1] if len(cell) > 2 and cell[0] == cell[-1] == "$" else cell
        cell = cell.replace(" ", "") if _SPLIT.fullmatch(cell) else cell
        parts = _MARKED.fullmatch(cell)
        return "" if _DITTO.fullmatch(cell) else parts[1] if parts and reads_as_number(parts[1]) else cell

    columns: dict[str, np.ndarray] = {}
    printed = {}
    for heading in sheet.headings:
        cells, name = list(map(bare, sheet.text(heading))), heading
        named = [_NAMED.fullmatch(cell) for cell in cells if cell]
        if all(parts and reads_as_number(parts[2]) for parts in named):
            names = {parts[1] for parts in named if parts}
            if len(names) == 1 and names.isdisjoint({*sheet.headings, *columns} - {heading}):
                name, cells = names.pop(), [cell.rpartition("=")[2].strip() for cell in cells]
        columns[name] = np.array(cells, object)
        if sheet.printed:
            printed[name] = sheet.printed[heading]
    return replace(sheet, columns=columns, printed=printed)


def rows_with_numbers(sheet: Sheet) -> list[int]:
    """The rows that belong to the table, without the captions, notes and repeated headings among them."""
    return [
        row
        for row in range(len(sheet))
        if any(reads_as_number(cells[row]) for cells in sheet.columns.values())
    ]


def is_blank(cell: str) -> bool:
    """Whether a cell is empty, or says that there is nothing to print."""
    return not cell or bool(_NOTHING.fullmatch(cell))


def holds_numbers(sheet: Sheet, heading: str, rows: list[int]) -> bool:
    filled = [cell for cell in sheet.columns[heading][rows] if not is_blank(cell)]
    return 2 * sum(map(reads_as_number, filled)) >= len(filled) > 0


def numbers(sheet: Sheet, heading: str, rows: list[int], stored: bool = False) -> list[str]:
    """A column's numbers as canonical text, with empty text where there is none."""
    cells = sheet.columns[heading]
    texts = ["" if is_blank(cells[row]) else sheet.number(row, heading, stored=stored) for row in rows]
    for row, text in zip(rows, texts, strict=True):
        if len(text) > 60 or re.search(r"[eE][+-]?[0-9]{3}", text):
            raise InputError(f"{sheet.place(row, heading)}: the number is too long, too large or too small")
    return texts


def decimal(number: str, percentage: bool) -> str:
    """Canonical text as a plain decimal. In a column that is a `percentage`, the sign % adds nothing."""
    if number.endswith("%"):
        return number[:-1] if percentage else f"{Decimal(number[:-1]).scaleb(-2):f}"
    return f"{to_number(number):#.6g}" if "/" in number else number
