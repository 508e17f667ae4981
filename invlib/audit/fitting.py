"""Finding the one parameter whose stated value is not the one that a table was computed with.

SciPy's scalar minimisers see only the sum of the errors, and need some twenty evaluations, each of which solves
a table. The slopes of the cells' own errors show after one evaluation that a parameter cannot help.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from math import floor, log, log10
from typing import NamedTuple

import numpy as np
import pandas as pd

from invlib._core.arrays import Array
from invlib.audit.printed import is_number, last_place, verdicts

Compute = Callable[[dict[str, float]], pd.DataFrame]
"""A table from every base value. It may raise a `ValueError`, or give NaN, where one is out of range."""

Errors = Callable[[float], Array]
"""Computed less printed for each cell, in units of its last digit, given the parameter's value."""

FEWEST_MENDED = 3  # different numbers, since a free parameter can be bent to any single one
_MAY_MISS = 0.1  # the share of cells that a fitted table may still miss, as misprints
_NUDGE = 0.002  # the relative step for a first slope, far above a solver's noise
_SETTLED = 0.05  # a step that moves no cell by this share of its last digit changes no verdict
_ENOUGH = 0.25  # a step helps if it removes this share of an error


@dataclass(frozen=True)
class Fit:
    """`table` is recomputed with `parameter` at `value`. Each of `rivals`, at its own value, fits as well."""

    parameter: str
    value: float
    table: pd.DataFrame
    rivals: dict[str, float] = field(default_factory=dict)


class Estimate(NamedTuple):
    """A parameter's best `values`, roundest first, with the share of cells and the median gap left over."""

    parameter: str
    values: list[float]
    missed: float
    gap: float


class Trial(NamedTuple):
    """A table computed with another value. `mended` is the text of each mismatch that now matches."""

    parameter: str
    value: float
    table: pd.DataFrame
    numbers: int
    mismatches: int
    inexact: int
    mended: list[str]

    @property
    def accounts_for_table(self) -> bool:
        """Whether 90% of the cells match, and four mismatches are mended for each that is left."""
        return (
            self.inexact <= max(_MAY_MISS * self.numbers, 1)
            and len(self.mended) >= 4 * self.mismatches
            and len(set(self.mended)) >= FEWEST_MENDED
        )


def fit_parameter(printed: pd.DataFrame, compute: Compute, stated: Mapping[str, float]) -> Fit | None:
    """The one of the `stated` base values, and its roundest other value, with which a table comes out as printed."""
    search = Search(printed, compute, stated)
    estimates = filter(None, map(search.estimate, stated))
    trials = [trial for estimate in estimates if (trial := search.confirm(estimate))]
    return best_fit(trials) if trials else None


def best_fit(trials: Iterable[Trial]) -> Fit:
    """The trial with the fewest mismatches and then the roundest value, and its rivals."""
    best, *others = sorted(trials, key=lambda trial: (trial.mismatches, digits(trial.value), trial.inexact))
    rivals = {trial.parameter: trial.value for trial in others if trial.mismatches == best.mismatches}
    rivals.pop(best.parameter, None)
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
        as_stated = compute(dict(stated)).reindex_like(printed)
        self._tables = {(name, float(value)): as_stated for name, value in stated.items()}
        self._wrong = verdicts(printed, as_stated).to_numpy() == "mismatch"

    def estimate(self, name: str, columns: Sequence[str] = (), start: float | None = None) -> Estimate | None:
        """A parameter's best value for the table, or for some `columns` alone; None if there is none."""
        stated = float(self._stated[name])
        best = _descend(self._errors(name, columns), stated if start is None else start)
        if best is None or (columns and _misses(best.errors) > len(best.errors) / 3):
            return None
        values = _roundings(best, max(abs(best.value), abs(stated)))
        errors = self._errors(name)(values[0]) if columns else best.at(values[0])
        gaps = np.nan_to_num(np.abs(errors) / np.maximum(np.abs(self._numbers) / self._units, 1), nan=np.inf)
        return Estimate(name, values, _misses(errors) / len(errors), float(np.median(gaps)))

    def outlook(self, name: str, columns: Sequence[str]) -> float:
        """The share of the error in `columns` that a parameter's first slopes say it would leave."""
        errors, stated = self._errors(name, columns), float(self._stated[name])
        other = _second_value(errors, stated)
        if other is None or not errors(stated).any():
            return 1.0
        line = _secant(errors, stated, other)
        left = np.abs(line.at(line.best())).sum() / np.abs(line.errors).sum()
        is_near = not stated or 0.2 < line.best() / stated < 5  # a slope says little further away
        return float(left) if is_near and np.isfinite(left) else 1.0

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
        numbers, mismatches = int(np.sum(judged != "")), int(np.sum(judged == "mismatch"))
        mended = list(self._texts[self._wrong & (judged == "match")])
        return Trial(
            name, value, table, numbers, mismatches, numbers - int(np.sum(judged == "match")), mended
        )

    def _table(self, name: str, value: float) -> pd.DataFrame:
        if (name, value) not in self._tables:
            try:
                table = self._compute({**self._stated, name: value})
            except (ValueError, ArithmeticError):
                table = pd.DataFrame()
            self._tables[name, value] = table.reindex_like(self._printed)
        return self._tables[name, value]

    def _errors(self, name: str, columns: Sequence[str] = ()) -> Errors:
        chosen = np.broadcast_to(self._printed.columns.isin(columns), self._texts.shape)[self._numeric]

        def errors(value: float) -> Array:
            computed = pd.to_numeric(
                self._table(name, value).to_numpy(object)[self._numeric], errors="coerce"
            )
            return ((computed - self._numbers) / self._units)[chosen if columns else ...]

        return errors


class _Line(NamedTuple):
    """The errors at `value`, and their slopes there."""

    value: float
    errors: Array
    slopes: Array

    def at(self, value: float) -> Array:
        return self.errors + self.slopes * (value - self.value)

    def best(self) -> float:
        """Where the absolute errors are least: the weighted median of the cells' zeros, which ignores a misprint."""
        moving = (self.slopes != 0) & np.isfinite(self.errors)
        if not moving.any():
            return self.value
        steps, weights = -self.errors[moving] / self.slopes[moving], np.abs(self.slopes[moving])
        return self.value + float(np.quantile(steps, 0.5, weights=weights, method="inverted_cdf"))


def _descend(errors: Errors, start: float) -> _Line | None:
    """The value of least absolute error, by the secant method; None if the parameter moves no cell."""
    second = _second_value(errors, start)
    if second is None:
        return None
    path, whole = [second, start], start != 0 and abs(second - start) == 1
    if not np.isfinite(errors(start)).any():  # the stated value is out of range
        path = [second * (1 + _NUDGE), second]

    for _ in range(25):
        value, line = path[-1], _secant(errors, path[-1], path[-2])
        target, step = line.best(), _within_reach(line.best(), value, start)
        shifts, wrong = np.abs(line.slopes * (target - value)), np.abs(line.errors) > 1
        if not line.slopes.any():
            return None
        if shifts.max() < _SETTLED or not wrong.any():
            return _Line(step, line.at(step), line.slopes)
        moved = wrong & (shifts >= _SETTLED)
        helped = moved & (np.abs(line.at(target)) < (1 - _ENOUGH) * np.abs(line.errors))
        if not helped.any() or helped.sum() < 0.4 * moved.sum():
            break
        if _is_running_away(errors, start, [*path[-3:], step]):
            break
        better = _first_better(errors, value, step, whole)
        if better is None:
            break
        path.append(better)
    return line


def _second_value(errors: Errors, start: float) -> float | None:
    """A value for the first slope. Those one away suit a parameter that must be whole."""
    tries = (
        [start * (1 + _NUDGE), start * (1 - _NUDGE), start + 1, start - 1, start / 2] if start else [0.01, 1]
    )
    return next((value for value in tries if np.isfinite(errors(value)).any()), None)


def _secant(errors: Errors, value: float, other: float) -> _Line:
    return _Line(value, errors(value), np.nan_to_num((errors(other) - errors(value)) / (other - value)))


def _within_reach(target: float, value: float, start: float) -> float:
    """One step keeps the sign, and at most doubles. It stops at 10 and 100 times the start, or ends at zero."""
    if value == 0:
        return 0.0 if start else target
    step = value * min(max(target / value, 0.2), 2)
    if start and step / start < 0.005:
        return 0.0
    return start * min(step / start, 10 if value / start < 9.99 else 100) if start else step


def _first_better(errors: Errors, value: float, step: float, whole: bool) -> float | None:
    """`step`, or a value part of the way there, with fewer cells out of range or else less error."""
    for _ in range(4):
        step = float(round(step)) if whole else step
        after, before = ((np.isnan(e).sum(), np.nansum(np.abs(e))) for e in (errors(step), errors(value)))
        if after < before:
            return step
        step = (value + step) / 2
    return None


def _is_running_away(errors: Errors, start: float, path: list[float]) -> bool:
    """Whether the last step of `path` would chase an effect that is levelling off, to a shape of 1,000 or the like.

    If a step gains less than the one before, another long one is taken only if it helped, and up to tenfold.
    """
    if len(path) < 4 or min(value * start for value in path) <= 0 or 0.8 < path[3] / path[2] < 1.2:
        return False
    a, b, c = (np.nansum(np.abs(errors(value))) for value in path[:3])
    gains_less = (b - c) / abs(log(path[2] / path[1])) < abs((a - b) / log(path[1] / path[0]))
    return bool(gains_less and (c > (1 - _ENOUGH) * b or path[3] / start > 10.01))


def _misses(errors: Array) -> int:
    """How many cells are off by more than their last digit, or have no value."""
    return len(errors) - int(np.sum(np.abs(errors) <= 1))


def _roundings(best: _Line, size: float) -> list[float]:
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
