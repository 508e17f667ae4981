"""A printed table beside what the model gives for it, under one set of base values."""

from functools import cached_property

import pandas as pd

from invlib._replication.steps import percent_change
from invlib.audit.printed import AGREES, last_place, values, verdicts
from invlib.audit.record import count
from invtools.check.layouts import Layout
from invtools.check.models.reference import Reference

CLOSE = 0.001
"""A gap below this share is of no account to a reader: an optimum's inputs are never known so well."""

STANDS_OUT = 20
"""A gap this many times the usual one is not of a kind with the rest."""

_STEADY = 0.15
"""Gaps are steady if they stay within this share of their median."""

_BASE_ROW = "of base values"


def is_steady(gaps: pd.Series) -> pd.Series:
    """Which gaps are about the usual one."""
    return (gaps - gaps.median()).abs() <= _STEADY * abs(gaps.median())


def solve_rows(layout: Layout, model: Reference, base: dict[str, float]) -> pd.DataFrame:
    """The model's answer for each of the table's rows, and last for the base case."""
    return model.solve(with_base(layout.scenarios(base, model.base), base))


def with_base(scenarios: pd.DataFrame, base: dict[str, float]) -> pd.DataFrame:
    return pd.concat([scenarios, pd.DataFrame([base], [_BASE_ROW])])


def change_columns(layout: Layout) -> list[str]:
    """The results that are percentage changes from the base case."""
    return [column for column in layout.printed if column in layout.relative]


def as_printed(layout: Layout, solved: pd.DataFrame) -> pd.DataFrame:
    """The rows of `solved` in the table's own columns. Percentage changes need the base case among them."""
    found = solved.reindex(columns=[layout.relative.get(column, column) for column in layout.printed])
    found = found.set_axis(layout.printed.columns, axis=1)
    if changes := change_columns(layout):
        numbers = values(found[changes])
        base = numbers.loc[_BASE_ROW]
        found[changes] = percent_change(numbers, base).mask(numbers == base, 0.0)
    return found.drop(_BASE_ROW, errors="ignore")


class Comparison:
    """Except for `scenarios` and `solved`, all frames have the table's rows and columns.

    Attributes:
        printed: the text of the cells that can be tested; the others are empty.
        scenarios: each row's parameters.
        solved: all the model's results for each row, and last for the base case.
        computed: those results as the table prints them.
        agrees, wrong: where print agrees with them, and where it is a mismatch.
    """

    def __init__(
        self, layout: Layout, model: Reference, printed: pd.DataFrame, base: dict[str, float]
    ) -> None:
        self.layout, self.model, self.printed, self.base = layout, model, printed, base
        self.scenarios = layout.scenarios(base, model.base)
        self.solved = model.solve(with_base(self.scenarios, base))
        self.computed = as_printed(layout, self.solved)
        judged = verdicts(printed, self.computed)
        self.agrees, self.wrong = judged.isin(AGREES), judged == "mismatch"

    @property
    def size(self) -> int:
        """How many cells can be tested."""
        return count(self.printed != "")

    @cached_property
    def printed_values(self) -> pd.DataFrame:
        return values(self.printed)

    @cached_property
    def computed_values(self) -> pd.DataFrame:
        return values(self.computed)

    @cached_property
    def gaps(self) -> pd.DataFrame:
        """(printed - computed) / abs(computed): infinite beside a computed zero, NaN where either is no number."""
        return (self.printed_values - self.computed_values) / self.computed_values.abs()

    @cached_property
    def units(self) -> pd.DataFrame:
        """One unit of each printed number's last digit."""
        return self.printed.where(self.printed_values.notna(), "0").map(last_place).astype(float)

    def sound_columns(self) -> list[str]:
        """The columns that agree in every row."""
        return list(self.printed.columns[self.agrees.any() & ~self.wrong.any()])

    def no_cells(self) -> pd.DataFrame:
        """A frame that is false everywhere, to mark cells in."""
        return pd.DataFrame(False, self.printed.index, self.printed.columns)

    def compute(self, scenarios: pd.DataFrame) -> pd.DataFrame:
        """Other scenarios' results, as the table would print them."""
        return as_printed(self.layout, self.model.solve(with_base(scenarios, self.base)))
