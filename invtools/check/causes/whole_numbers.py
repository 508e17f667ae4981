"""Columns that are rounded to whole numbers, or to another grid, and what follows from that."""

import numpy as np
import pandas as pd

from invlib.audit.printed import last_place
from invlib.audit.record import count
from invlib.audit.words import listed
from invtools.check.causes.excuse import Harmless, widest_gap
from invtools.check.causes.policies import Policies
from invtools.check.comparison import Comparison

_FINE_GRID = 0.05
"""Rounding to a grid other than whole numbers is harmless if it moves a value by less than this share."""

_MOST = 0.75
"""This share of a column must lie beside the optimum. In a column that is wrong, some would by chance."""


def whole_numbers(comparison: Comparison, policies: Policies) -> Harmless | None:
    """The mismatches that lie on a column's grid beside the optimum, and those that follow from them."""
    printed, rounded, grains = comparison.printed_values, comparison.no_cells(), {}
    for column in printed.columns.difference(comparison.model.counts, sort=False):
        grain = _grain(comparison.printed[column][printed[column].notna()])
        if grain is not None:
            beside = _beside_optimum(comparison, column, grain)
            if beside.sum() >= _MOST * printed[column].count():
                rounded[column], grains[column] = beside, grain

    cells = rounded.copy()
    for row in policies.rows:
        held = {name: printed.at[row, name] for name in policies.decisions if rounded.at[row, name]}
        if held and comparison.wrong.loc[row].any() and _is_only_rounded(policies, row, held):
            for column in policies.columns:
                if comparison.wrong.at[row, column]:
                    cells.at[row, column] |= (
                        column in policies.decisions
                        or policies.gives(row, column, held)
                        or _is_in_proportion(comparison, row, column, held)
                    )
    cells &= comparison.wrong
    if not count(cells):
        return None

    origins = [name for name in grains if cells[name].any() or name in policies.decisions]
    phrases = []
    for column in origins:
        grid = "a whole number" if grains[column] == 1 else f"a multiple of {grains[column]:g}"
        is_up = (printed[column] >= comparison.computed_values[column])[rounded[column]].all()
        phrases.append(
            f"{column} is rounded up to {grid} throughout" if is_up else f"{column} is rounded to {grid}"
        )
    evidence = widest_gap(comparison, cells)
    if others := [name for name in cells if cells[name].any() and name not in origins]:
        evidence += f" The gaps in {listed(others)} follow from that."
    return Harmless("whole_numbers", cells, f"{listed(phrases)}.", evidence)


def _grain(texts: pd.Series) -> float | None:
    """The power of ten that divides a whole column, if that is 1 or is coarser than its last digit."""
    numbers = texts.astype(float)
    if not numbers.any():
        return None

    def divides(grain: float) -> bool:
        return bool(np.allclose(numbers / grain, (numbers / grain).round(), rtol=0, atol=1e-7))

    unit = grain = min(map(last_place, texts))
    if numbers.nunique() > 2:  # by chance, three numbers end in zero once in a thousand times
        while divides(10 * grain):
            grain = float(f"{10 * grain:.0e}")
    if grain < 1 and len(numbers) > 1 and divides(1):
        return 1.0
    return grain if grain == 1 or grain > unit else None


def _beside_optimum(comparison: Comparison, column: str, grain: float) -> pd.Series:
    """Where a column holds one of the two multiples of `grain` around an optimum that is none itself."""
    computed, gaps = comparison.computed_values[column], comparison.gaps[column].abs()
    beside = (comparison.printed_values[column] - computed).abs() < grain * (1 - 1e-6)
    if (computed.dropna() % grain == 0).all():
        return beside & False
    # Whole units are called for however few, though not where they more than double the optimum.
    return beside & (gaps <= (1 if grain == 1 else _FINE_GRID))


def _is_in_proportion(comparison: Comparison, row: str, column: str, held: dict[str, float]) -> bool:
    """Whether a cell is off as a rounded decision is, like a lot of several shipments, or inversely so."""
    computed = comparison.computed_values.loc[row]
    ratios = [(value / computed[name]) ** power for name, value in held.items() if value for power in (1, -1)]
    printed, unit = comparison.printed_values.at[row, column], comparison.units.at[row, column]
    return any(abs(computed[column] * ratio - printed) <= unit for ratio in ratios)


def _is_only_rounded(policies: Policies, row: str, held: dict[str, float]) -> bool:
    """Whether the printed policy does about as well as the optimum with `held` in place of its decisions."""
    return policies.loss(row) <= 1.01 * policies.loss(row, held) + 1e-6
