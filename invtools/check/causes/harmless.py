"""Mismatches that are no fault: whole numbers, rounded inputs, rounded intermediates, a solver's tolerance."""

from itertools import combinations, product

import numpy as np
import pandas as pd

from invlib._core.text import to_number
from invlib._replication.steps import percent_change
from invlib.audit.printed import cut, verdicts
from invlib.audit.record import count
from invlib.audit.words import counted, listed
from invtools.check.causes.excuse import Harmless, widest_gap
from invtools.check.causes.policies import Policies
from invtools.check.causes.rounded_inputs import unrounded_rows
from invtools.check.causes.whole_numbers import whole_numbers
from invtools.check.comparison import CLOSE, STANDS_OUT, Comparison, change_columns, is_steady
from invtools.check.phrases import named_rows

_TOLERANCES = ((0.001, 1e-3), (0.01, 1e-4), (0.05, 1e-5))
"""How far from the optimum a solver that stops early may leave a decision, with what the policy may then lose.
It loses most at a kink, and strays furthest where the objective is flat. Beyond these, it is not optimal."""

_FEW_ROWS = 4
"""In a table of more rows, rounding or a tolerance would show in more than one of them."""

_WIDESPREAD = 0.25
"""A gap that is alone in its row is taken for a misprint, unless this share of its column is off too."""

_MOST_DECIMALS = 6

_PASSED_ON = 5
"""A result may pass the rounding of another on this many times over, as its power or in a difference."""


def harmless_causes(comparison: Comparison, policies: Policies) -> list[Harmless]:
    """Each harmless cause of the comparison's mismatches, the surest first. A cell may be under several."""
    found = []
    tests = (whole_numbers, _changes_of_rounded_values, _rounded_inputs, _near_optimum, _passed_on_rounding)
    for test in tests:
        if count(comparison.wrong) and (cause := test(comparison, policies)):
            found.append(cause)
            if cause.cells.equals(comparison.wrong):
                break
    return sorted(found, key=lambda cause: (cause.cause != "whole_numbers", -count(cause.cells)))


def excused_by(causes: list[Harmless], comparison: Comparison) -> pd.DataFrame:
    """The cells under any of `causes`."""
    cells = comparison.no_cells()
    for cause in causes:
        cells |= cause.cells
    return cells


def _rounded_inputs(comparison: Comparison, _: Policies) -> Harmless | None:
    found = unrounded_rows(comparison)
    if not found:
        return None
    rows = [unrounded.row for unrounded in found]
    cells = comparison.no_cells()
    cells.loc[rows] = comparison.wrong.loc[rows]
    inputs = listed(f"{name} = {value:.7g}" for name, value in found[-1].inputs.items())
    summary = f"The inputs of {named_rows(rows)} are themselves printed rounded."
    evidence = f"Inputs that print the same give every number there, such as {inputs}."
    return Harmless("rounded_inputs", cells, summary, evidence)


def _near_optimum(comparison: Comparison, policies: Policies) -> Harmless | None:
    """Rows whose policy is all but optimal, and whose other numbers are those of that policy."""
    off = [name for name in policies.decisions if policies.rows and comparison.wrong[name].any()]
    if any(_is_biased(comparison.gaps[name].dropna()) for name in off):
        return None
    cells, gaps = comparison.no_cells(), comparison.gaps.abs()
    for row in policies.rows:
        if comparison.wrong.loc[row].any():
            cells.loc[row, _of_near_optimum(comparison, policies, row)] = True
    if not count(cells):
        return None
    if len(policies.rows) > 1:
        usual = np.median(gaps.to_numpy()[cells.to_numpy()])
        alone = cells.sum(axis=1) == 1  # a solver's error shows in what follows from it; a misprint does not
        is_widespread = cells.sum() >= max(2, _WIDESPREAD * len(policies.rows))
        cells.loc[alone] &= (gaps.loc[alone] <= max(CLOSE, STANDS_OUT * usual)) & is_widespread
    rows = cells.index[cells.any(axis=1)]
    if rows.empty or (len(rows) == 1 and len(policies.rows) > _FEW_ROWS):
        return None

    # Rounding a result to its printed digits moves it by this share at most.
    coarsest = (comparison.units / comparison.printed_values.abs()).replace(np.inf, np.nan).max(axis=1) / 2
    within_rounding = count(cells & gaps.le(coarsest, axis=0)) >= 0.75 * count(cells)
    within_rounding |= not count(cells[policies.decisions])
    cause = "rounding" if within_rounding else "tolerance"
    origin = "rounded intermediate results" if within_rounding else "a solver's tolerance"
    columns = listed(name for name in cells if cells[name].any())
    evidence = (
        f"In {counted(len(rows), 'row')}, the printed policy is as good as optimal, and the other numbers are that "
        f"policy's. {widest_gap(comparison, cells)}"
    )
    return Harmless(cause, cells, f"The gaps in {columns} are those of {origin}.", evidence)


def _is_biased(gaps: pd.Series) -> bool:
    """Whether a decision is noticeably off, and the same way, in every row: an approximation does that."""
    return len(gaps) > 1 and (gaps.min() > CLOSE or gaps.max() < -CLOSE) and is_steady(gaps).mean() > 0.5


def _of_near_optimum(comparison: Comparison, policies: Policies, row: str) -> list[str]:
    """The wrong columns of a row that a policy all but optimal accounts for."""
    gaps = comparison.gaps.loc[row].abs()
    wrong = [name for name in policies.columns if comparison.wrong.at[row, name]]
    if not np.isfinite(gaps[wrong]).all():
        return []
    decisions = [name for name in wrong if name in policies.decisions]
    widest = gaps[decisions].max() if decisions else 0.0
    if decisions and not any(widest <= gap and abs(policies.loss(row)) <= loss for gap, loss in _TOLERANCES):
        return []
    if widest > CLOSE and _belies_policy(comparison, policies, row):
        return []
    scored = [name for name in wrong if name not in decisions and policies.follows_from_policy(row, name)]
    given = [name for name in scored if policies.gives(row, name)]
    if policies.goal in scored and policies.goal not in given:
        return []  # the objective is not this policy's, so more is amiss than a tolerance
    # Results that the objective function does not give are taken to move with the decisions.
    others = [name for name in wrong if name not in decisions + scored and gaps[name] <= _PASSED_ON * widest]
    return decisions + given + others


def _belies_policy(comparison: Comparison, policies: Policies, row: str) -> bool:
    """Whether a row prints a result of the optimum that its own policy would not give."""
    results = [name for name in policies.columns if name not in policies.decisions]
    return any(
        comparison.agrees.at[row, name] and policies.follows_from_policy(row, name)
        for name in results
        if not policies.gives(row, name)
    )


def _changes_of_rounded_values(comparison: Comparison, _: Policies) -> Harmless | None:
    """Percentage changes that were taken between rounded values."""
    cells, places = comparison.no_cells(), {}
    for column in change_columns(comparison.layout):
        optimum = comparison.solved[comparison.layout.relative[column]].map(to_number).astype(float)
        wrong = comparison.wrong[column]
        if wrong.sum() < 2:  # some number of decimals could give a single one by chance
            continue
        for decimals, shorten in product(range(_MOST_DECIMALS + 1), (np.round, cut)):
            rounded = shorten(optimum, decimals)
            changes = percent_change(rounded[:-1], rounded.iloc[-1]).to_frame(column)
            judged = verdicts(comparison.printed[[column]], changes)[column]
            if (judged == "mismatch").sum() <= wrong.sum() / 5:  # the rest may be misprints
                cells[column], places[column] = wrong & (judged != "mismatch"), decimals
                break
    if not places:
        return None
    sources = (f"{comparison.layout.relative[name]} to {counted(n, 'decimal')}" for name, n in places.items())
    evidence = f"They come out as printed from {listed(sources)}."
    return Harmless("rounding", cells, "The percentage changes were taken between rounded values.", evidence)


def _passed_on_rounding(comparison: Comparison, _: Policies) -> Harmless | None:
    """Columns whose gaps go, from row to row, with the rounding errors of one or two columns that agree."""
    gaps = comparison.gaps.replace([np.inf, -np.inf], np.nan)
    sound = [name for name in gaps if comparison.agrees[name].any() and comparison.wrong[name].mean() <= 0.1]
    cells, sources = comparison.no_cells(), {}
    for column in comparison.wrong.columns[comparison.wrong.sum() > 1]:
        others = [name for name in sound if name != column]
        for names in [*combinations(others, 1), *combinations(others, 2)]:
            rows = _moves_with(gaps[column], gaps[list(names)].where(comparison.agrees))
            if comparison.wrong.loc[rows, column].sum() > comparison.wrong[column].sum() / 2:
                cells.loc[rows, column], sources[column] = True, names
                break
    cells &= comparison.wrong
    if not sources:
        return None
    phrases = [f"{column} was computed from the rounded {listed(names)}" for column, names in sources.items()]
    evidence = f"The gaps rise and fall with those rounding errors. {widest_gap(comparison, cells)}"
    return Harmless("rounding", cells, f"{'; '.join(phrases)}.", evidence)


def _moves_with(gaps: pd.Series, errors: pd.DataFrame) -> pd.Index:
    """The rows in which `gaps` is a steady multiple of `errors`; none unless that holds on the whole."""
    usable = gaps.abs() <= _PASSED_ON * errors.abs().sum(axis=1, skipna=False).max()
    usable &= errors.notna().all(axis=1)
    gaps, errors = gaps[usable], errors[usable]
    if gaps.nunique() < 2 * errors.shape[1] + 1:  # so few rows could be fitted by chance
        return gaps.index[:0]
    weights = np.linalg.lstsq(errors.to_numpy(), gaps.to_numpy())[0]
    residuals = (gaps - errors @ weights).abs()
    # The gaps must vary with the errors, not merely be as large: a steady gap is something else.
    varies_with = np.linalg.norm(residuals) <= np.linalg.norm(gaps - gaps.mean()) / 3
    return gaps.index if varies_with and np.abs(weights).max() <= _PASSED_ON else gaps.index[:0]
