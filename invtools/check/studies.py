"""What the judge needs from a table's layout: its one-at-a-time studies, its printed inputs, its percentages."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from invlib._core.text import to_number
from invlib._replication.steps import percent_change
from invlib.audit import printed as texts
from invlib.audit.record import count
from invtools.check.layouts import Layout
from invtools.tables import cells
from invtools.tables.cells import reads_as_number

_UNRELATED = 0.6
"""Numbers further apart than this, a factor of four, bear out no reading."""


class Study(NamedTuple):
    """Rows that differ in one parameter at a time: their steps, and the base values that are known."""

    steps: pd.DataFrame
    base: dict[str, float]


def varied(layout: Layout) -> list[str]:
    """The parameters that the table names."""
    names = [*layout.steps.get("parameter", ()), *(layout.relative.get(c, c) for c in layout.inputs)]
    return [name for name in dict.fromkeys(names) if name]


def studies(layout: Layout, stated: dict[str, float]) -> Iterator[Study]:
    """The table as one study, or as one for each of its variants or each line of its grid."""
    inputs, variants = layout.inputs, _variants(layout)
    if not layout.steps.empty:
        for rows in _groups(inputs.join(variants)):
            yield Study(layout.steps.loc[rows], stated)
        return
    if inputs.empty:
        return

    names = {column: layout.relative.get(column, column) for column in inputs}
    levels = inputs.map(to_number).rename(columns=names)
    base = {name: levels[name].mode().min() for name in levels if levels[name].notna().all()} | stated
    base |= {name: 0.0 for column, name in names.items() if column != name}
    levels = levels.fillna(base)
    moved = levels.notna() & (levels != pd.Series(base).reindex(levels.columns))
    if moved.any().sum() > 1 and moved.sum(axis=1).max() == 1 and levels.notna().to_numpy().all():
        parameter = moved.idxmax(axis=1).where(moved.any(axis=1), "")
        steps = pd.DataFrame({"parameter": parameter, "value": levels[moved].sum(axis=1)})
        for rows in _groups(variants):
            yield Study(steps.loc[rows], base)
        return
    for name in levels:  # each line of a grid is a study of its own
        steps = pd.DataFrame({"parameter": name, "value": levels[name]})
        for line in _groups(levels.drop(columns=name).join(variants)):
            if len(line) > 1:
                line_steps = steps.loc[line]
                ((usual, times),) = Counter(line_steps.value).most_common(1)
                printed_again = {name: usual} if times > 1 else {}  # as a base case often is
                yield Study(line_steps, printed_again)


def _variants(layout: Layout) -> pd.DataFrame:
    """The columns of words that tell apart rows with the same parameters, such as "partial" and "complete"."""
    settings = pd.concat([layout.steps, layout.inputs], axis=1, ignore_index=True)
    if settings.columns.empty or settings.duplicated(keep=False).mean() <= 0.5:
        return layout.labels[[]]
    return layout.labels[[column for column in layout.labels if layout.labels[column].duplicated().any()]]


def _groups(keys: pd.DataFrame) -> list[pd.Index]:
    if keys.columns.empty:
        return [keys.index]
    places = keys.groupby(list(keys), sort=False, dropna=False).indices
    return [keys.index[rows] for rows in places.values()]


def printed_inputs(layout: Layout, row: str) -> dict[str, str]:
    """The text of each parameter that a row prints as a value, with no percentage change to bear it out."""
    inputs = {name: text for name, text in layout.inputs.loc[row].items() if name not in layout.relative}
    step = layout.steps.loc[row]
    if step.get("parameter") and step.get("value") and not step.get("change"):
        inputs[step["parameter"]] = step["value"]
    return inputs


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
