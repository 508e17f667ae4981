"""A file of scenarios, solved row by row and written as CSV.

`columns` matches the headings to a model, `parts` solves a run of rows, and `workers` says where.
"""

import csv
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from math import ceil
from time import monotonic
from typing import IO

from invlib._core.model import Model
from invtools.sweep.columns import added_columns
from invtools.sweep.parts import SHOWN_FAULTS, Part, cut_part
from invtools.sweep.workers import Workers
from invtools.tables import Sheet, inert

_PART = 8192
"""The most rows that are solved and written at a time, which bounds the memory and paces the progress."""
_PAUSE = 2.0
"""Seconds before the first report of progress, and between two."""


@dataclass
class Tally:
    """How many rows have each status, and the messages of the first few that are invalid."""

    statuses: Counter[str] = field(default_factory=Counter)
    faults: list[str] = field(default_factory=list)


def write_solved(
    model: Model,
    table: Sheet,
    names: dict[str, str],
    workers: Workers,
    file: IO[str],
    progress: Callable[[int], None],
) -> Tally:
    """Solve every row, and write the input columns, the results, `status` and `message`.

    Args:
        model, table: what is solved.
        names: the parameter in each column that holds one, by heading.
        workers: where it is solved. The output is the same wherever that is.
        file: gets the CSV.
        progress: called now and then with the number of rows solved.
    """
    headings = [names.get(heading) or inert(heading) for heading in table.headings]
    csv.writer(file, lineterminator="\n").writerow([*headings, *added_columns(model)])
    tally = Tally()
    for solved in workers.solve(_parts(model, table, names, workers.size())):
        file.write(solved.text)
        tally.statuses.update(solved.statuses)
        tally.faults = (tally.faults + solved.faults)[:SHOWN_FAULTS]
        progress(tally.statuses.total())
    return tally


def _parts(model: Model, table: Sheet, names: dict[str, str], workers: int) -> Iterator[Part]:
    """Runs of rows, short enough that each worker gets one."""
    size = min(_PART, model.chunk * ceil(len(table) / workers / model.chunk))
    for start in range(0, len(table), size):
        yield cut_part(model, table, names, slice(start, start + size))


def paced(report: Callable[[int], None]) -> Callable[[int], None]:
    """`report`, called only after a pause, so that a short run shows no progress."""
    last = monotonic()

    def now_and_then(rows: int) -> None:
        nonlocal last
        if monotonic() - last >= _PAUSE:
            report(rows)
            last = monotonic()

    return now_and_then
