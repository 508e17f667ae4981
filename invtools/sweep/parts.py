"""A run of rows, solved and turned into CSV. It holds all that it needs, so any process can do that."""

import csv
import io
from collections import Counter
from math import isnan
from typing import NamedTuple

import numpy as np
import pandas as pd

from invlib._core.batch import solve_batch
from invlib._core.model import Model
from invtools.sweep.columns import added_columns
from invtools.tables import Sheet, inert
from invtools.tables.sheet import place

SHOWN_FAULTS = 5
"""The messages of so many invalid rows are shown. All are in the output."""


class Part(NamedTuple):
    """Some rows of a table.

    Attributes:
        names: the parameter in each column that holds one, by heading.
        cells: the text of every column, by heading.
        values: the numbers of each parameter, with NaN for a cell that cannot be read.
        unread: by place in the part, the reason for that.
        lines: each row's number in the file.
    """

    model: Model
    names: dict[str, str]
    cells: dict[str, list[str]]
    values: dict[str, np.ndarray]
    unread: dict[int, str]
    lines: list[int]


class Solved(NamedTuple):
    """A part as CSV, how many of its rows have each status, and the messages of the first invalid ones."""

    text: str
    statuses: dict[str, int]
    faults: list[str]


def cut_part(model: Model, table: Sheet, names: dict[str, str], rows: slice) -> Part:
    values, unread = {}, dict[int, str]()
    for heading, name in names.items():
        values[name], faults = table.values(heading, rows)
        unread = {row - rows.start: fault for row, fault in faults.items()} | unread
    cells = {heading: table.text(heading, rows) for heading in table.headings}
    return Part(model, names, cells, values, unread, table.lines[rows])


def solve_part(part: Part) -> Solved:
    solved, culprits = solve_batch(part.model, part.values, None, {})
    headings = {name: heading for heading, name in part.names.items()}
    messages, invalid = solved.message.tolist(), np.flatnonzero(solved.status == "invalid").tolist()
    for row in invalid:
        cell = place(part.lines[row], headings.get(culprits[row]))
        messages[row] = part.unread.get(row) or f"{cell}: {messages[row]}"
    solved = solved.assign(message=messages)

    columns = [_echo(part, heading, solved) for heading in part.cells]
    columns += [_as_text(solved[name]) for name in added_columns(part.model)]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(zip(*columns, strict=True))
    faults = [messages[row] for row in invalid[:SHOWN_FAULTS]]
    return Solved(text.getvalue(), dict(Counter(solved.status.tolist()).most_common()), faults)


def _echo(part: Part, heading: str, solved: pd.DataFrame) -> list[str]:
    """An input column: a parameter as the number that was used, anything else as it was written."""
    cells = part.cells[heading]
    if heading not in part.names:
        return list(map(inert, cells))
    numbers = _as_text(solved[part.names[heading]])
    return [number or inert(cell) for number, cell in zip(numbers, cells, strict=True)]


def _as_text(column: pd.Series) -> list[str]:
    """Numbers with the fewest digits that read back exactly, and empty text for what is missing."""
    if column.dtype.kind != "f":
        return list(map(str, column.to_numpy(object, na_value="").tolist()))
    return ["" if isnan(value) else repr(value).removesuffix(".0") for value in column.tolist()]
