"""A file of scenarios, solved row by row and written as CSV."""

import csv
from collections.abc import Callable
from dataclasses import dataclass, field
from time import monotonic
from typing import IO

import numpy as np
import pandas as pd

from invlib._base.errors import InputError
from invlib._base.names import refuse_near_miss, resolve
from invlib._modelling.batch import solve_many
from invlib._modelling.model import Model
from invlib._tools.tables import Sheet, inert

_BLOCK = 8192
"""Rows solved and written at a time, which bounds the memory and paces the progress."""

_PAUSE = 2.0
"""Seconds before the first report of progress, and between two."""


def paced(report: Callable[[int], None]) -> Callable[[int], None]:
    """`report`, passed on only after a pause, so that a short run shows no progress."""
    last = monotonic()

    def now_and_then(rows: int) -> None:
        nonlocal last
        if monotonic() - last >= _PAUSE:
            report(rows)
            last = monotonic()

    return now_and_then


@dataclass
class Tally:
    """How many rows have each status, and the messages of the first few that are invalid."""

    statuses: dict[str, int] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)


class Sweep:
    """A table matched to a model. `names` has the parameter of each column that holds one."""

    def __init__(self, model: Model, table: Sheet) -> None:
        self.model, self.table = model, table
        self.added = [*model.results, "status", "message"]
        self.names: dict[str, str] = {}
        for heading in table.headings:
            if heading in self.added:
                raise InputError(f"column {heading!r} has the name of a result; rename or remove it")
            if not (name := resolve(heading, model.parameters)):
                refuse_near_miss(heading, model.parameters)
            elif name in self.headings:
                raise InputError(
                    f"columns {self.headings[name]!r} and {heading!r} both mean {name}; rename or remove one"
                )
            else:
                self.names[heading] = name
        if not self.names:
            raise InputError(
                f"no column is a parameter: found {_listed(table.headings)}. Separate the columns by commas, "
                f"semicolons or tabs, and name at least one of {', '.join(model.parameters)}"
            )

    @property
    def headings(self) -> dict[str, str]:
        """The column of each parameter that has one."""
        return {name: heading for heading, name in self.names.items()}

    def notes(self) -> list[str]:
        """How the table is read: what took a default, what passes through, and where letter case decided."""
        notes, declared = list(self.table.notes), self.model.parameters
        missing = {
            name: value for name, value in vars(self.model.params()).items() if name not in self.headings
        }
        if missing:
            notes.append("defaults: " + ", ".join(f"{name}={value:.6g}" for name, value in missing.items()))
        if passed := [heading for heading in self.table.headings if heading not in self.names]:
            notes.append(f"passed through: {_listed(passed)}")
        if any(heading != name and heading.lower() == name.lower() for heading, name in self.names.items()):
            notes += [
                f"column {heading!r} is read as {name} ({declared[name].meaning}), "
                f"not {twin} ({declared[twin].meaning})"
                for heading, name in self.names.items()
                if (twin := name.swapcase()) in declared
            ]
        return notes

    def write(self, file: IO[str], progress: Callable[[int], None]) -> Tally:
        """Solve every row, and write the input columns, the results, `status` and `message`."""
        writer, tally = csv.writer(file, lineterminator="\n"), Tally()
        writer.writerow([*(self.names.get(h) or inert(h) for h in self.table.headings), *self.added])
        for start in range(0, len(self.table), _BLOCK):
            rows = slice(start, start + _BLOCK)
            solved = self._solve(rows)
            inputs = (self._echo(heading, rows, solved) for heading in self.table.headings)
            writer.writerows(zip(*inputs, *(_as_text(solved[name]) for name in self.added), strict=True))
            for status, count in solved.status.value_counts().items():
                tally.statuses[status] = tally.statuses.get(status, 0) + count
            tally.faults += solved.message[solved.status == "invalid"].head(5 - len(tally.faults)).tolist()
            progress(start + len(solved))
        return tally

    def _solve(self, rows: slice) -> pd.DataFrame:
        """Some rows, solved. One with a cell that cannot be read has NaN there, and so is invalid."""
        values, unread = {}, dict[int, str]()
        for heading, name in self.names.items():
            values[name], faults = self.table.values(heading, rows)
            unread = faults | unread
        solved = solve_many(self.model, values)
        messages, headings = solved.message.tolist(), self.headings
        for at in np.flatnonzero(solved.status == "invalid").tolist():
            row, culprit = rows.start + at, messages[at].partition(" ")[0]  # a complaint starts with a name
            place = self.table.place(row, headings.get(culprit))
            messages[at] = unread.get(row) or f"{place}: {messages[at]}"
        return solved.assign(message=messages)

    def _echo(self, heading: str, rows: slice, solved: pd.DataFrame) -> list[str]:
        """An input column: a parameter as the number that was used, anything else as it was written."""
        cells = self.table.text(heading, rows)
        if heading not in self.names:
            return list(map(inert, cells))
        numbers = _as_text(solved[self.names[heading]])
        return [number or inert(cell) for number, cell in zip(numbers, cells, strict=True)]


def _as_text(column: pd.Series) -> list[str]:
    """Numbers with the fewest digits that read back exactly, and empty text for what is missing."""
    if column.dtype.kind != "f":
        return list(map(str, column.astype(object).where(column.notna(), "").tolist()))
    return [repr(value).removesuffix(".0") if value == value else "" for value in column.tolist()]


def _listed(headings: list[str]) -> str:
    return ", ".join(repr(heading[:60]) for heading in headings[:12]) + (
        ", ..." if len(headings) > 12 else ""
    )
