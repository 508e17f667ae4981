"""The search for a misstated parameter. A model may be slow, so a few rows choose which values to try on all."""

from collections.abc import Iterable, Iterator
from math import ceil

import numpy as np
import pandas as pd

from invlib.audit.descent import probes
from invlib.audit.fitting import FEWEST_MENDED, Estimate, Search, Trial, digits
from invlib.audit.printed import values
from invlib.audit.record import count
from invtools.check.comparison import Comparison, as_printed, change_columns, with_base

# The sample has this many rows and cells at least, so that neither an odd row nor a misprint can hide a fit.
_SAMPLE_ROWS = 3
_SAMPLE_CELLS = 6

LARGE_PART = 0.25
"""A value is tried on the whole table if it should mend this share of the sample's mismatches."""

_MOST_FAILURES = 3
"""So many values may fail on the whole table before the search ends."""

NEARER = 4
"""Failing that, the best value is tried if it should make the typical gap this many times smaller."""

# A fit to some of the columns is followed up if its slopes would leave under this share of their error,
# and only so many are, since each costs solves.
_GOOD_OUTLOOK = 0.1
_MOST_PARTIAL = 2

_NEAR_MISS = 30
"""A cell that misses by fewer units of its last digit may only want a more exact value."""


def trials(comparison: Comparison) -> list[Trial]:
    """The whole table under each value that the sample recommends, the best first."""
    if len(set(comparison.printed.to_numpy()[comparison.wrong.to_numpy()])) < 2:
        return []  # a free parameter can be bent to any single number
    rows = _sample(comparison)
    estimates = _screen(comparison, rows)
    cells, wrong = count(comparison.printed_values.loc[rows].notna()), count(comparison.wrong.loc[rows])
    allowed = wrong - max(LARGE_PART * wrong, min(FEWEST_MENDED, wrong, max(len(rows), 2)))
    promising = [estimate for estimate in estimates if round(estimate.missed * cells) <= allowed]
    promising.sort(key=lambda estimate: (estimate.missed, digits(estimate.values[0])))
    whole = _search(comparison, comparison.printed.index)

    found: list[Trial] = []
    for estimate in promising:
        is_solved = any(trial.accounts_for_table for trial in found)
        mostly_mended = any(len(trial.mended) > trial.mismatches for trial in found)
        if mostly_mended and estimate.missed > promising[0].missed:
            break  # a worse estimate is no rival
        if len(found) == _MOST_FAILURES and not is_solved:
            break
        found.append(_refined(comparison, whole, estimate))
    if estimates and not promising:
        nearest = min(estimates, key=lambda estimate: estimate.gap)
        gaps = comparison.gaps.loc[rows].abs().to_numpy()
        if np.isfinite(gaps).any() and NEARER * nearest.gap < np.nanmedian(gaps):
            found.append(whole.trial(nearest.parameter, nearest.values[0]))
    changed = [
        trial for trial in found if trial.value != comparison.base[trial.parameter] and len(trial.table)
    ]
    return sorted(changed, key=lambda trial: (trial.mismatches, digits(trial.value)))


def _sample(comparison: Comparison) -> pd.Index:
    """A few wrong rows, each with other parameters changed, whose gaps are typical of the table's."""
    scenarios = comparison.scenarios[comparison.wrong.any(axis=1)].drop_duplicates()
    wrong = comparison.wrong.loc[scenarios.index]
    gaps = comparison.gaps.loc[scenarios.index].abs().where(wrong).clip(upper=1).mean(axis=1).fillna(1.0)
    moved = scenarios != pd.Series(comparison.base).reindex(scenarios.columns)
    rows = pd.DataFrame(
        {
            "mismatches": wrong.sum(axis=1),
            "oddness": (gaps.rank() - gaps.rank().mean()).abs(),
            "block": [str(changed) for changed in moved.to_numpy().tolist()],
        }
    ).sort_values(["mismatches", "oddness"], ascending=[False, True])
    turns = rows.groupby("block").cumcount()  # one row from each block, before a second from any
    filled = (comparison.printed != "").sum(axis=1).max()
    return turns.sort_values(kind="stable").index[: max(_SAMPLE_ROWS, ceil(_SAMPLE_CELLS / filled))]


def _screen(comparison: Comparison, rows: pd.Index) -> list[Estimate]:
    """What each parameter promises on `rows`."""
    model, base = comparison.model, comparison.base
    first_steps = (
        _scenarios(comparison, rows, base | {name: probes(base[name])[0]}) for name in model.parameters
    )
    model.prepare(scenario for frame in first_steps for scenario in frame.to_dict("records"))

    sample = _search(comparison, rows)
    estimates = [estimate for name in model.parameters if (estimate := sample.estimate(name))]
    is_unsolved = all(estimate.missed > 0 for estimate in estimates)
    if is_unsolved and model.goal and model.goal in comparison.printed and _may_jump(comparison):
        estimates += filter(None, [sample.guided_estimate(name, model.goal) for name in model.parameters])
    if all(estimate.missed > 0.5 for estimate in estimates):
        estimates += _partial_estimates(
            sample, model.parameters, list(comparison.wrong.columns[comparison.wrong.any()])
        )
    best: dict[str, Estimate] = {}
    for estimate in sorted(estimates, key=lambda estimate: (estimate.missed, estimate.gap)):
        best.setdefault(estimate.parameter, estimate)
    return [best[name] for name in model.parameters if name in best]


def _partial_estimates(sample: Search, names: Iterable[str], columns: list[str]) -> Iterator[Estimate]:
    """Values that give all the columns but one, or else one: a paper may have a second fault besides."""
    if len(columns) < 2:
        return
    all_but_one = [[other for other in columns if other != column] for column in columns]
    for parts in (all_but_one, [[column] for column in columns]):
        ideas = sorted((sample.outlook(name, part), name, part) for name in names for part in parts)
        for outlook, name, part in ideas[:_MOST_PARTIAL]:
            if outlook < _GOOD_OUTLOOK and (estimate := sample.partial_estimate(name, part)):
                yield estimate


def _may_jump(comparison: Comparison) -> bool:
    """Whether the optimum shows signs of jumping, so that only the objective's slopes can be trusted.

    The signs are a result that is a count or a label, or that rests on one value in rows that differ.
    """
    distinct = ~comparison.scenarios.duplicated()
    solved = comparison.solved[:-1].loc[distinct, list(comparison.model.results)]
    has_labels = any(isinstance(result, str) for result in solved.iloc[0])
    rests = any(column.nunique() <= len(column) / 2 for _, column in solved.items())
    return bool(comparison.model.counts) or has_labels or rests


def _refined(comparison: Comparison, whole: Search, estimate: Estimate) -> Trial:
    """The trial of an estimate, or of a better value near it: all the rows pin it closer than a few."""
    first = whole.trial(estimate.parameter, estimate.values[0])
    if first.table.empty or (first.accounts_for_table and first.inexact <= 1):
        return first
    errors = ((values(first.table) - comparison.printed_values) / comparison.units).abs()
    if (
        len(set(first.mended)) >= FEWEST_MENDED
        and count((errors > 1) & (errors < _NEAR_MISS)) < first.mismatches / 10
    ):
        return first  # some cells are mended, and the rest are too far off for a closer value to help
    closer = whole.estimate(estimate.parameter, start=first.value)
    if closer is None:
        return first
    second = whole.confirm(closer) or whole.trial(closer.parameter, closer.values[0])
    return min(first, second, key=lambda trial: (not trial.accounts_for_table, trial.mismatches))


def _search(comparison: Comparison, rows: pd.Index) -> Search:
    def compute(base: dict[str, float]) -> pd.DataFrame:
        return as_printed(comparison.layout, comparison.model.solve(_scenarios(comparison, rows, base)))

    return Search(comparison.printed.loc[rows], compute, comparison.base)


def _scenarios(comparison: Comparison, rows: pd.Index, base: dict[str, float]) -> pd.DataFrame:
    """What must be solved to give `rows` under other base values."""
    scenarios = comparison.layout.scenarios(base, comparison.model.base).loc[rows]
    return with_base(scenarios, base) if change_columns(comparison.layout) else scenarios
