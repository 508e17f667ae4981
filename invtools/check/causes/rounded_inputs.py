"""Rows that were computed from inputs with more digits than the table prints."""

from math import isclose, isfinite
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import linprog

from invlib._core.arrays import Array
from invlib._core.errors import InputError
from invlib._core.text import to_number
from invlib.audit.curves import bounds
from invlib.audit.fitting import digits
from invlib.audit.printed import interval, is_number, last_place, significant, values, verdicts
from invtools.check.comparison import Comparison

_LONG = 4
"""An input with this many digits may well be rounded. A shorter one must prove it, by mending more cells."""

COMPUTED = 9
"""A base value with this many digits was computed, not typed."""

_PARTS = (3, 6, 7, 12, 52, 360, 365)
"""Thirds, and the parts of a week or a year: what short decimals such as 0.083 often stand for."""

_COARSEST = 0.15
"""An input whose last digit is more than this share of it, such as 0.1 or 0.05, is taken to be meant."""

_SENSITIVITY = 30
"""No result is taken to move more than this many times as much as an input, in proportion."""

_MOST_STEPS = 6
"""Each step reuses the first slopes, and gains a digit or two."""

_MOST_FAILURES = 2
"""Each row costs a solve for each input, so the search ends when failures outnumber successes by this many."""


class _Loose(NamedTuple):
    """The range of values that print alike."""

    low: float
    high: float


class Unrounded(NamedTuple):
    """With `inputs`, which print as the row's do, the whole row agrees."""

    row: str
    inputs: dict[str, float]


def unrounded_rows(comparison: Comparison) -> list[Unrounded]:
    """The wrong rows that agree once their inputs may be anything that prints the same."""
    found: list[Unrounded] = []
    failures = 0
    widest = comparison.gaps.abs().where(comparison.wrong).max(axis=1)
    for row, gap in widest.dropna().sort_values(kind="stable").items():
        loose = _loose_inputs(comparison, row)
        if gap > _SENSITIVITY * sum(abs((high - low) / high) for low, high in loose.values()):
            continue
        if inputs := _solve_for(comparison, row, loose):
            found.append(Unrounded(row, inputs))
        else:
            failures += 1
        if failures >= len(found) + _MOST_FAILURES:
            break
    return found


def _loose_inputs(comparison: Comparison, row: str) -> dict[str, _Loose]:
    """A row's inputs that may have been rounded."""
    layout, scenario = comparison.layout, comparison.scenarios.loc[row]
    texts = {name: text for name, text in layout.inputs.loc[row].items() if name not in layout.relative}
    step = layout.steps.loc[row]
    if (name := step.get("parameter")) and step.get("value"):
        borne_out = step.get("change") and isclose(to_number(step["value"]), scenario[name])
        if not borne_out:
            texts[name] = step["value"]
    texts = {name: text for name, text in texts.items() if _may_be_rounded(text, scenario[name])}
    if comparison.wrong.loc[row].sum() <= len(texts):
        texts = {name: text for name, text in texts.items() if significant(text) >= _LONG or _is_part(text)}

    loose = {}
    for name, value in comparison.model.base.items():
        if scenario[name] == value and value % 1 and _LONG <= digits(value) < COMPUTED:
            half = last_place(repr(value)) / 2
            loose[name] = _Loose(value - half, value + half)
    if not texts and comparison.wrong.loc[row].sum() <= len(loose):
        return {}  # a base value is the same in every row, so bending it to one cell shows nothing
    return loose | {name: _Loose(*bounds(text)) for name, text in texts.items()}


def _may_be_rounded(text: str, used: float) -> bool:
    if not is_number(text) or last_place(text) >= 1:
        return False
    low, high = interval(text)
    return last_place(text) < _COARSEST * abs(float(text)) and low <= used <= high


def _is_part(text: str) -> bool:
    """Whether a simple fraction rounds to `text`, of a kind too sparse to do so by chance."""
    value, unit = float(text), last_place(text)
    sparse = [parts for parts in _PARTS if parts * unit < 0.4]
    return any(1e-9 * unit < abs(round(value * parts) / parts - value) <= unit / 2 for parts in sparse)


def _solve_for(comparison: Comparison, row: str, loose: dict[str, _Loose]) -> dict[str, float] | None:
    """Inputs within their ranges that give the row: each step is found on the slopes, and put to the model."""
    scenario, printed = comparison.scenarios.loc[row].to_dict(), comparison.printed.loc[[row]]
    columns = printed.columns[comparison.gaps.loc[row].map(isfinite)]
    target, units = comparison.printed_values.loc[row, columns], comparison.units.loc[row, columns]
    steps = {name: (high - low) / 2 for name, (low, high) in loose.items()}

    def errors(computed: pd.DataFrame) -> Array:
        return ((values(computed[columns]) - target) / units).to_numpy()

    computed = comparison.computed.loc[[row]]
    nudged = pd.DataFrame([scenario | {name: scenario[name] + step} for name, step in steps.items()])
    try:
        slopes = (errors(comparison.compute(nudged)) - errors(computed)).T
        for _ in range(_MOST_STEPS):
            limits = [[(end - scenario[name]) / steps[name] for end in loose[name]] for name in loose]
            moves = _least_largest_error(errors(computed)[0], slopes, limits)
            if moves is None:
                break
            scenario |= {
                name: scenario[name] + move * steps[name] for name, move in zip(loose, moves, strict=True)
            }
            computed = comparison.compute(pd.DataFrame([scenario], [row]))
            if "mismatch" not in verdicts(printed, computed).to_numpy():
                return {name: scenario[name] for name in loose}
    except InputError:  # the model cannot be solved there
        pass
    return None


def _least_largest_error(errors: Array, slopes: Array, limits: list[list[float]]) -> Array | None:
    """The moves within `limits` that leave the largest error least; None if it stays far beyond a last digit."""
    if not (np.isfinite(slopes).all() and np.isfinite(errors).all()):
        return None
    ones = np.ones((len(errors), 1))
    best = linprog(
        [0] * len(limits) + [1],
        A_ub=np.block([[slopes, -ones], [-slopes, -ones]]),
        b_ub=np.concatenate([-errors, errors]),
        bounds=[*limits, [0, None]],
    )
    curvature = 0.05 * np.abs(errors).max()  # what a straight line may miss over the width of a last digit
    if not best.success or best.fun > 1 + curvature:
        return None
    return best.x[:-1]
