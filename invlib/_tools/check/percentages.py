"""Whether results under plain headings are values or percentage changes."""

import pandas as pd

from invlib._replication.steps import percent_change
from invlib._tools.check import cells
from invlib._tools.check.layouts import Layout
from invlib._tools.tables.numbers import reads_as_number
from invlib.audit import printed as texts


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
    if solved is None:  # changes go both ways in most columns, which optimal times and quantities never do
        both = (numbers > 0).any() & (numbers < 0).any()
        if len(printed.columns) and all(printed[column].str.endswith("%").any() for column in printed):
            return True
        return bool(
            both.mean() > 0.5 and (numbers < 0).sum(axis=None) >= max(2, (numbers > 0).sum(axis=None) / 3)
        )
    found = texts.values(solved.reindex(columns=printed.columns))

    def distance(reading: pd.DataFrame) -> float:
        gaps = ((numbers - reading).abs() / (numbers.abs() + reading.abs() + 0.01)).stack().dropna()
        return gaps.mean() if len(gaps) else 1.0

    return distance(percent_change(found[:-1], found.iloc[-1])) < min(0.6, distance(found[:-1]))
