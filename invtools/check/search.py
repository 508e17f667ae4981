"""The search for a misstated parameter. A model may be slow, so a few rows choose which values to try on all."""

from collections.abc import Iterator
from math import ceil, isclose

import numpy as np
import pandas as pd

from invlib.audit.fitting import FEWEST_MENDED, Estimate, Search, Trial, digits
from invlib.audit.printed import AGREES, values, verdicts
from invlib.audit.record import count
from invtools.check.comparison import LAST_DIGITS, NEGLIGIBLE, Comparison
from invtools.check.outcome import Fact
from invtools.check.rounding import is_rounded_value

LARGE_PART = 0.25
"""A value is worth trying, and worth a lead, if it mends this share of the mismatches."""

NEARER = 4
"""Failing that, it is if it makes the typical gap this many times smaller."""


def other_values(table: Comparison, excused: pd.DataFrame) -> list[Trial]:
    """The whole table under each value that a sample of rows recommends, the best first."""
    found = []
    if len(set(table.printed.to_numpy()[table.wrong.to_numpy()])) > 1:  # any single number could be fitted
        with table.model.budget.searching(Fact("stage.best")):
            for trial in _trials(table):  # those reached in time are kept
                found += [trial] if _beats_rounding(table, trial, excused) else []
    return sorted(found, key=lambda trial: (trial.mismatches, digits(trial.value)))


def _beats_rounding(table: Comparison, trial: Trial, excused: pd.DataFrame) -> bool:
    """Whether a value does what rounding cannot, since some parameter can be bent to any small gap.

    If the gaps are negligible or `excused` already, it must be round, 1% away, and move more than a last digit.
    """
    stated, moves = table.base[trial.parameter], (values(trial.table) - table.computed_values).abs()
    mended = table.wrong & verdicts(table.printed, trial.table).isin(AGREES)
    is_needed = count(mended & ~excused) > 1 or count(excused) <= count(table.wrong) / 2
    if (is_needed or not trial.mismatches) and is_rounded_value(stated, trial.value):
        return True
    noticeable = np.maximum(NEGLIGIBLE * table.computed_values.abs(), LAST_DIGITS * table.units)
    if is_needed and count(moves > noticeable):
        return _differs(stated, trial.value)
    is_round = digits(trial.value) <= max(digits(stated), 2)
    return is_round and not isclose(trial.value, stated, rel_tol=0.01) and count(moves > 10 * table.units) > 0


def _differs(stated: float, value: float) -> bool:
    """Whether a value is worth naming: it is noticeably another, or is the stated one rounded."""
    return not isclose(value, stated, rel_tol=NEGLIGIBLE) or is_rounded_value(stated, value)


def _trials(table: Comparison) -> Iterator[Trial]:
    """Each parameter is tried on the sample, the likeliest first, and at once on all rows if it does well there."""
    rows, budget = _sample(table), table.model.budget
    first, sample, whole = (_search(table, some) for some in (rows[:1], rows, table.printed.index))
    outlooks = dict.fromkeys(table.model.parameters, 1.0)
    if table.printed_values.loc[rows[0]].count() > 1:  # every parameter could fit a single number
        for name in outlooks:
            budget.begin(Fact("stage.parameter", parameter=name))
            outlooks[name] = first.outlook(name, list(table.printed))
    estimates: list[Estimate] = []
    tried: list[Trial] = []
    least_missed = 0.5
    for name in sorted(outlooks, key=outlooks.__getitem__):
        if any(
            trial.accounts_for_table and outlooks[name] > outlooks[trial.parameter] + 0.25 for trial in tried
        ):
            break  # no other will fit as well
        budget.begin(Fact("stage.parameter", parameter=name))
        if (estimate := sample.estimate(name)) and _differs(table.base[name], estimate.values[0]):
            estimates.append(estimate)
            if estimate.missed <= least_missed and _mends_large_part(table, rows, estimate):
                least_missed = estimate.missed
                tried.append(_refined(table, whole, estimate))
                yield tried[-1]
    if tried:
        return

    budget.begin(Fact("stage.best"))
    estimates += filter(None, _partial_estimates(table, sample))
    promising = [estimate for estimate in estimates if _mends_large_part(table, rows, estimate)]
    promising.sort(key=lambda estimate: (estimate.missed, digits(estimate.values[0])))
    yield from (_refined(table, whole, estimate) for estimate in promising[:3])
    nearest = min(estimates, key=lambda estimate: estimate.gap, default=None)
    if nearest and not promising and NEARER * nearest.gap < table.gaps.loc[rows].abs().median().median():
        yield whole.trial(nearest.parameter, nearest.values[0])


def _mends_large_part(table: Comparison, rows: pd.Index, estimate: Estimate) -> bool:
    wrong = count(table.wrong.loc[rows])
    mended = wrong - round(estimate.missed * count(table.printed_values.loc[rows].notna()))
    return mended >= max(LARGE_PART * wrong, min(FEWEST_MENDED, wrong, max(len(rows), 2)))


def _sample(table: Comparison) -> pd.Index:
    """Typical wrong rows from different blocks: three rows and six cells at least, lest a misprint hide a fit."""
    scenarios = table.scenarios[table.wrong.any(axis=1)].drop_duplicates()
    wrong = table.wrong.loc[scenarios.index]
    gaps = table.gaps.loc[scenarios.index].abs().where(wrong).clip(upper=1).mean(axis=1).fillna(1.0)
    moved = scenarios != pd.Series(table.base).reindex(scenarios.columns)
    oddness = (gaps.rank() - gaps.rank().mean()).abs()
    rows = pd.DataFrame({"mismatches": wrong.sum(axis=1), "oddness": oddness})
    rows["block"] = [str(changed) for changed in moved.to_numpy().tolist()]
    rows = rows.sort_values(["mismatches", "oddness"], ascending=[False, True])
    turns = rows.groupby("block").cumcount()  # one row from each block, before a second from any
    return turns.sort_values(kind="stable").index[: max(3, ceil(6 / (table.printed != "").sum(axis=1).max()))]


def _partial_estimates(table: Comparison, sample: Search) -> Iterator[Estimate | None]:
    """Values that give only some of the columns, since a paper may have a second fault, or its optimum may jump."""
    model, columns = table.model, list(table.wrong.columns[table.wrong.any()])
    if len(columns) < 2:
        return
    all_but_one = [[other for other in columns if other != column] for column in columns]
    for parts in (all_but_one, [[column] for column in columns]):
        ideas = sorted(
            (sample.outlook(name, part), name, part) for name in model.parameters for part in parts
        )
        yield from (sample.estimate(name, part) for outlook, name, part in ideas[:2] if outlook < 0.1)

    # A count, a label or a result that rests on one value shows jumps, where only the objective is continuous.
    solved = table.solved[:-1].loc[~table.scenarios.duplicated(), list(model.results)]
    if model.goal and model.goal in columns and (model.counts or (solved.nunique() <= len(solved) / 2).any()):
        yield from (sample.estimate(name, [model.goal]) for name in model.parameters)


def _refined(table: Comparison, whole: Search, estimate: Estimate) -> Trial:
    """The trial of an estimate, or of a better value near it: all the rows pin it closer than a few."""
    first = whole.trial(estimate.parameter, estimate.values[0])
    errors = ((values(first.table) - table.printed_values) / table.units).abs()
    few_near_misses = count((errors > 1) & (errors < 30)) < first.mismatches / 10
    if (first.accounts_for_table and first.inexact <= 1) or (len(first.mended) > 2 and few_near_misses):
        return first
    closer = whole.estimate(estimate.parameter, start=first.value)
    if closer is None:
        return first
    second = whole.confirm(closer) or whole.trial(closer.parameter, closer.values[0])
    return min(first, second, key=lambda trial: (not trial.accounts_for_table, trial.mismatches))


def _search(table: Comparison, rows: pd.Index) -> Search:
    def compute(base: dict[str, float]) -> pd.DataFrame:
        return table.compute(table.layout.scenarios(base, table.model.base).loc[rows], base)

    return Search(table.printed.loc[rows], compute, table.base)
