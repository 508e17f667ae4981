"""Whether results under plain headings are values or percentage changes."""

import numpy as np
import pandas as pd

from invlib._replication.steps import percent_change
from invlib.audit import printed as texts
from invlib.audit.record import count
from invtools.check.layouts import Layout
from invtools.tables import cells
from invtools.tables.cells import reads_as_number

_UNRELATED = 0.6
"""Numbers further apart than this, a factor of four, bear out no reading."""


def settle_percentages(layout: Layout, percent: bool | None, solved: pd.DataFrame | None) -> None:
    """Decide which results are percentage changes without a heading that says so, and make all plain.

    `solved` holds the model's results for each row, and last for the base.
    """
    printed = layout.printed
    beside = set(layout.relative.values())
    plain = [
        c
        for c in printed
        if c not in layout.relative and c not in beside and any(map(reads_as_number, printed[c]))
    ]
    if percent is None and (percent := _look_like_changes(printed[plain], solved)):
        layout.notes.append("read the results as percentage changes; give --no-percent if they are values")
    if percent:
        layout.relative |= {column: column for column in plain}
    for column in printed:
        shown = column in layout.relative
        printed[column] = [
            cells.decimal(text, shown) if reads_as_number(text) else text for text in printed[column]
        ]


def _look_like_changes(printed: pd.DataFrame, solved: pd.DataFrame | None) -> bool:
    numbers = texts.values(printed.map(lambda text: text.rstrip("%")))
    if solved is not None:
        found = texts.values(solved.reindex(columns=printed.columns))
        as_changes = _distance(numbers, percent_change(found[:-1], found.iloc[-1]))
        return as_changes < min(_UNRELATED, _distance(numbers, found[:-1]))
    if len(printed.columns) and all(printed[column].str.endswith("%").any() for column in printed):
        return True
    # Changes go both ways in most columns, and often, which optimal times and quantities never do.
    both_ways = (numbers > 0).any() & (numbers < 0).any()
    return bool(both_ways.mean() > 0.5 and count(numbers < 0) >= max(2, count(numbers > 0) / 3))


def _distance(numbers: pd.DataFrame, reading: pd.DataFrame) -> float:
    """How unlike two tables are, from 0 to 1. The hundredth keeps two near zeros from counting as unlike."""
    gaps = ((numbers - reading).abs() / (numbers.abs() + reading.abs() + 0.01)).to_numpy()
    return float(np.nanmean(gaps)) if not np.isnan(gaps).all() else 1.0
