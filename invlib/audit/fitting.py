"""Finding the one parameter whose stated value is not the one that a table was computed with."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from math import floor, log10

import numpy as np
import pandas as pd

from invlib._core.arrays import Array
from invlib.audit.descent import Errors, Tangent, descend, outlook
from invlib.audit.printed import is_number, last_place, verdicts

Compute = Callable[[dict[str, float]], pd.DataFrame]
"""A table from every base value. It may raise a `ValueError`, or give NaN, where one is out of range."""

_MAY_MISS = 0.1
"""The share of cells that a fitted table may still miss, as misprints."""

_MENDED_FOR_EACH_LEFT = 4
"""A value that mends fewer mismatches for each that it leaves is not what ails the table."""

FEWEST_MENDED = 3
"""How many different numbers a fit must mend, since a free parameter can be bent to any single one."""


@dataclass(frozen=True)
class Fit:
    """`table` is recomputed with `parameter` at `value`. Each of `rivals`, at its own value, fits as well."""

    parameter: str
    value: float
    table: pd.DataFrame
    rivals: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Estimate:
    """What the slopes promise for one parameter, before any table is computed with its value.

    Attributes:
        values: the roundings of its best value that lose nothing by being round, roundest first.
        missed: the share of cells that the best of them should still miss.
        gap: the median relative gap that it should leave.
    """

    parameter: str
    values: list[float]
    missed: float
    gap: float


@dataclass(frozen=True)
class Trial:
    """The table computed with one parameter at another value, and how it compares with print.

    Attributes:
        numbers: how many cells are printed.
        mismatches, inexact: how many of them it leaves as mismatches, and as anything but matches.
        mended: the text of each mismatch of the stated values that it turns into a match.
    """

    parameter: str
    value: float
    table: pd.DataFrame
    numbers: int
    mismatches: int
    inexact: int
    mended: list[str]

    @property
    def accounts_for_table(self) -> bool:
        """Whether the table was evidently computed with this value."""
        return (
            self.inexact <= max(_MAY_MISS * self.numbers, 1)
            and len(self.mended) >= _MENDED_FOR_EACH_LEFT * self.mismatches
            and len(set(self.mended)) >= FEWEST_MENDED
        )


def fit_parameter(
    printed: pd.DataFrame,
    compute: Compute,
    stated: Mapping[str, float],
    names: Iterable[str] | None = None,
    guide: str | None = None,
) -> Fit | None:
    """The parameter, and the roundest value of it, with which a table comes out as printed.

    A fit must give nine cells in ten at printed precision. It must also mend four mismatches for each that
    it leaves, and three different numbers at least.

    Args:
        printed: the table, as text.
        compute: the table from every base value. It may raise a `ValueError` or give NaN out of range.
        stated: the base values that the table is said to follow from.
        names: the parameters to try; by default, all.
        guide: a column that stays continuous where the optimum jumps and slopes mislead: the objective.
            If no fit is found, the search is run again with that column in the lead.

    Returns:
        The best fit, or None if there is none.
    """
    search = Search(printed, compute, stated)
    if len(set(search.mismatched)) < FEWEST_MENDED:
        return None
    names = list(stated if names is None else names)
    estimates = [search.estimate(name) for name in names]
    trials = [trial for estimate in estimates if estimate and (trial := search.confirm(estimate))]
    if not trials and guide is not None and guide in printed:
        estimates = [search.guided_estimate(name, guide) for name in names]
        trials = [trial for estimate in estimates if estimate and (trial := search.confirm(estimate))]
    return best_fit(trials) if trials else None


def best_fit(trials: Iterable[Trial]) -> Fit:
    """The trial with the fewest mismatches and then the roundest value, and its rivals."""
    best, *others = sorted(trials, key=lambda trial: (trial.mismatches, digits(trial.value), trial.inexact))
    rivals = {trial.parameter: trial.value for trial in others if trial.mismatches == best.mismatches}
    return Fit(best.parameter, best.value, best.table, rivals)


def digits(value: float) -> int:
    """How many significant digits it takes to write `value`."""
    return len(Decimal(repr(value)).normalize().as_tuple().digits) if value else 0


class Search:
    """One printed table against `compute`, with one parameter changed at a time. No table is computed twice."""

    def __init__(self, printed: pd.DataFrame, compute: Compute, stated: Mapping[str, float]) -> None:
        self._printed, self._compute, self._stated = printed, compute, stated
        self._texts = printed.to_numpy(object)
        self._numeric = np.vectorize(is_number, otypes=[bool])(self._texts)
        self._numbers = self._texts[self._numeric].astype(float)
        self._units = np.array([last_place(text) for text in self._texts[self._numeric]])
        as_stated = compute(dict(stated))
        self._tables = {(name, float(value)): as_stated for name, value in stated.items()}
        self._known_errors: dict[tuple[str, float], Array] = {}
        self._wrong = verdicts(printed, as_stated).to_numpy() == "mismatch"

    @property
    def mismatched(self) -> list[str]:
        """The text of each cell that the stated values do not give."""
        return list(self._texts[self._wrong])

    def estimate(self, name: str, start: float | None = None) -> Estimate | None:
        """The best value of a parameter, sought from `start` or its stated value; None if it moves no cell."""
        stated = float(self._stated[name])
        tangent = descend(lambda value: self._errors(name, value), stated if start is None else start)
        if tangent is None:
            return None
        values = _roundings(tangent, max(abs(tangent.value), abs(stated)))
        missed = min(_misses(tangent.at(value)) for value in values) / len(self._numbers)
        return Estimate(name, values, missed, self._typical_gap(tangent.at(values[0])))

    def guided_estimate(self, name: str, guide: str) -> Estimate | None:
        """`estimate`, started from the value that gives the column `guide`; None if no value does."""
        tangent = descend(self._errors_in([guide], name), float(self._stated[name]))
        if tangent is None or np.mean(np.abs(tangent.errors) <= 2) < 0.5:  # half within two last digits
            return None
        return self.estimate(name, tangent.value)

    def outlook(self, name: str, columns: list[str]) -> float:
        """The share of the error in `columns` that a parameter's first slopes say it would leave."""
        return outlook(self._errors_in(columns, name), float(self._stated[name]))

    def partial_estimate(self, name: str, columns: list[str]) -> Estimate | None:
        """The value that gives `columns`, whatever it does to the others; None if no value does."""
        stated = float(self._stated[name])
        tangent = descend(self._errors_in(columns, name), stated)
        if tangent is None or _misses(tangent.errors) > len(tangent.errors) / 3:
            return None
        values = _roundings(tangent, max(abs(tangent.value), abs(stated)))
        errors = self._errors(name, values[0])
        return Estimate(name, values, _misses(errors) / len(errors), self._typical_gap(errors))

    def confirm(self, estimate: Estimate) -> Trial | None:
        """The trial of the roundest estimated value that accounts for the table, if any does."""
        if estimate.missed > max(2 * _MAY_MISS, 1 / len(self._numbers)):  # slopes may err, but not so far
            return None
        trials = (self.trial(estimate.parameter, value) for value in estimate.values)
        return next((trial for trial in trials if trial.accounts_for_table), None)

    def trial(self, name: str, value: float) -> Trial:
        """Compute the table with one parameter at `value`, and judge it."""
        table = self._table(name, value)
        judged = verdicts(self._printed, table).to_numpy()
        numbers = int(np.sum(judged != ""))
        return Trial(
            name,
            value,
            table,
            numbers,
            mismatches=int(np.sum(judged == "mismatch")),
            inexact=numbers - int(np.sum(judged == "match")),
            mended=list(self._texts[self._wrong & (judged == "match")]),
        )

    def _table(self, name: str, value: float) -> pd.DataFrame:
        if (name, value) not in self._tables:
            try:
                self._tables[name, value] = self._compute({**self._stated, name: value})
            except (ValueError, ArithmeticError):
                self._tables[name, value] = pd.DataFrame()
        return self._tables[name, value]

    def _typical_gap(self, errors: Array) -> float:
        sizes = np.maximum(np.abs(self._numbers) / self._units, 1)
        return float(np.median(np.nan_to_num(np.abs(errors) / sizes, nan=np.inf)))

    def _errors_in(self, columns: list[str], name: str) -> Errors:
        chosen = np.broadcast_to(self._printed.columns.isin(columns), self._texts.shape)[self._numeric]
        return lambda value: self._errors(name, value)[chosen]

    def _errors(self, name: str, value: float) -> Array:
        if (name, value) not in self._known_errors:
            table = self._table(name, value).reindex(index=self._printed.index, columns=self._printed.columns)
            computed = pd.to_numeric(table.to_numpy(object)[self._numeric], errors="coerce")
            self._known_errors[name, value] = (computed - self._numbers) / self._units
        return self._known_errors[name, value]


def _misses(errors: Array) -> int:
    """How many cells are off by more than their last digit, or have no value."""
    return len(errors) - int(np.sum(np.abs(errors) <= 1))


def _roundings(best: Tangent, size: float) -> list[float]:
    """Up to three roundings of the best value that do as well as any, roundest first. `size` sets the scale."""
    coarsest = -floor(log10(size or 1)) - 1
    values = list(dict.fromkeys(round(best.value, places) + 0.0 for places in range(coarsest, coarsest + 12)))
    cells = len(best.errors)
    fewest = min(_misses(best.at(value)) for value in values)
    values = [value for value in values if _misses(best.at(value)) <= fewest + cells // 100]
    if fewest > cells / 2:  # most cells miss with any value, so the size of the errors must decide
        totals = {value: np.nansum(np.abs(best.at(value))) for value in values}
        values = [value for value in values if totals[value] <= 1.25 * min(totals.values())]
    return values[:3]
