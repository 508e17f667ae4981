"""The value of one parameter at which many errors are least, in as few evaluations as will do.

SciPy's scalar minimisers see only the sum of the errors and need some twenty evaluations. The errors' own
slopes show after one that a parameter cannot help, and each evaluation solves a table.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from invlib._core.arrays import Array

Errors = Callable[[float], Array]
"""Computed less printed for each cell, in units of its last digit, given the parameter's value."""

_NUDGE = 0.002
"""The relative step for a first slope: far above a solver's noise, and small enough to stay in one regime."""

_SETTLED = 0.05
"""A step that moves no cell by this share of its last digit changes no verdict."""

# A step is worth taking if it cuts the error by a quarter in two fifths of the wrong cells that it moves.
_CUT_TO = 0.75
_HELPED = 0.4

_REACH = 5
"""One step changes a value by this factor at most, since a slope says little further away."""

_MOST_STEPS = 25
_MOST_RETREATS = 4


@dataclass(frozen=True)
class Tangent:
    """The errors at `value`, and their slopes there."""

    value: float
    errors: Array
    slopes: Array

    def at(self, value: float) -> Array:
        """The errors to expect at a value near by."""
        return self.errors + self.slopes * (value - self.value)


def probes(value: float) -> list[float]:
    """Second values for a first slope, in the order to try them. The later ones suit a whole number."""
    if value == 0:
        return [0.01, 1.0]
    return [value * (1 + _NUDGE), value * (1 - _NUDGE), value + 1, value - 1, value / 2, value * 2]


def descend(errors: Errors, start: float) -> Tangent | None:
    """The value of least absolute error, by secants; None if the parameter moves no cell.

    Least absolute error ignores a few misprinted cells. The search stops as soon as the slopes cannot
    account for the cells still wrong, which for most parameters is after one evaluation.
    """
    previous = _second_value(errors, start)
    if previous is None:
        return None
    whole = start % 1 == 0 and previous % 1 == 0 and previous not in probes(start)[:2]
    value = start
    if not np.isfinite(errors(start)).any():  # the stated value is out of range
        value, previous = previous, probes(previous)[0]

    for _ in range(_MOST_STEPS):
        tangent = _secant(errors, value, previous)
        target = _best_on(tangent)
        if target is None:
            return None
        shifts = np.abs(tangent.slopes * (target - value))
        wrong = np.abs(tangent.errors) > 1
        if shifts.max() < _SETTLED or not wrong.any():
            return Tangent(target, tangent.at(target), tangent.slopes)
        moved = wrong & (shifts >= _SETTLED)
        helped = moved & (np.abs(tangent.at(target)) < _CUT_TO * np.abs(tangent.errors))
        if not helped.any() or helped.sum() < _HELPED * moved.sum():
            break
        better = _advance(errors, value, target, whole)
        if better is None:
            break
        previous, value = value, better
    return tangent


def outlook(errors: Errors, start: float) -> float:
    """The share of the total error that the first slopes say would be left at best."""
    other = _second_value(errors, start)
    if other is None or not np.isfinite(errors(start)).all() or not errors(start).any():
        return 1.0
    tangent = _secant(errors, start, other)
    target = _best_on(tangent)
    if target is None or (start != 0 and not 1 / _REACH < target / start < _REACH):
        return 1.0
    return float(np.abs(tangent.at(target)).sum() / np.abs(tangent.errors).sum())


def _second_value(errors: Errors, start: float) -> float | None:
    return next((value for value in probes(start) if np.isfinite(errors(value)).any()), None)


def _secant(errors: Errors, value: float, other: float) -> Tangent:
    return Tangent(value, errors(value), np.nan_to_num((errors(other) - errors(value)) / (other - value)))


def _best_on(tangent: Tangent) -> float | None:
    """Where the absolute errors are least along the tangent: the weighted median of the cells' own zeros."""
    moving = (tangent.slopes != 0) & np.isfinite(tangent.errors)
    if not moving.any():
        return None
    slopes = tangent.slopes[moving]
    steps = -tangent.errors[moving] / slopes
    return tangent.value + float(np.quantile(steps, 0.5, weights=np.abs(slopes), method="inverted_cdf"))


def _advance(errors: Errors, value: float, target: float, whole: bool) -> float | None:
    """A better value on the way to `target`, retreating from values out of range and from overshooting."""
    if value != 0:
        low, high = sorted((value / _REACH, value * _REACH))
        target = min(max(target, low), high)
    for _ in range(_MOST_RETREATS):
        if whole:
            target = float(round(target))
        if target == value:
            return None
        if _badness(errors(target)) < _badness(errors(value)):
            return target
        target = (value + target) / 2
    return None


def _badness(errors: Array) -> tuple[int, float]:
    """How many cells have no value, then the total error of the others."""
    return int(np.isnan(errors).sum()), float(np.nansum(np.abs(errors)))
