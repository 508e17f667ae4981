"""With a model: a verdict for every cell, then the cause of each mismatch."""

from collections.abc import Iterable
from itertools import product
from math import isclose
from typing import Any

import numpy as np
import pandas as pd

from invlib._base.errors import InputError
from invlib._base.text import to_number
from invlib._replication.steps import percent_change
from invlib._tools.check.layouts import Layout
from invlib._tools.check.models import Reference, Values
from invlib._tools.check.report import Inquiry
from invlib.audit import Finding
from invlib.audit.fitting import Fit, fit_parameter
from invlib.audit.printed import AGREES, interval, is_number, like, values, verdict, verdicts
from invlib.audit.slips import explain_slips, find_slips

_BASE_ROW = "of base values"
_TRIAL_ROWS = 8


def solve_rows(
    layout: Layout, model: Reference, base: dict[str, float], rows: Any = slice(None)
) -> pd.DataFrame:
    """The model's answer for each of the table's `rows`, and last for the base case."""
    scenarios = layout.scenarios(base, model.base).loc[rows]
    return model.solve(pd.concat([scenarios, pd.DataFrame([base], [_BASE_ROW])]))


def diagnose(inquiry: Inquiry, layout: Layout, model: Reference, solved: pd.DataFrame) -> None:
    """Judge the table against `solved`, and file what accounts for its mismatches."""
    table = inquiry.compare(layout.printed, _as_printed(layout, solved))
    untestable = [
        column for column in layout.printed if layout.relative.get(column, column) not in model.results
    ]
    failed = solved[:-1].query("status != 'optimal'")
    testable = layout.printed.copy()
    testable[untestable] = testable.loc[failed.index[failed.status == "invalid"]] = ""
    table.verdicts = table.verdicts.mask(testable != layout.printed, "untestable")
    if (testable == "").all(axis=None):
        raise InputError(
            f"no row can be tested; in row {failed.index[0]}, {failed.message.iloc[0]}"
            if len(untestable) < testable.shape[1] and len(failed)
            else f"no column is a result of {model.name}: the table has {', '.join(layout.printed)}, "
            f"and the model gives {', '.join(model.results)}"
        )
    if untestable:
        layout.notes.append(f"untestable, as {model.name} does not give it: {', '.join(untestable)}")
    for message, rows in failed.groupby("message", sort=False):
        state = "untestable" if rows.status.iloc[0] == "invalid" else "the model has no optimum"
        layout.notes.append(f"row {'; '.join(rows.index)}: {state}: {message}")
    if not table.unexplained.any(axis=None):
        return

    base, reference = model.base, table.recomputed
    slipped = {cell for slip in find_slips(testable, reference) for cell in slip.cells}
    if len(slipped) < table.unexplained.sum(axis=None):
        base, reference = _refit(inquiry, layout, model, testable) or (base, reference)
    scenarios = layout.scenarios(base, model.base)
    _suboptimal(inquiry, layout, model, scenarios, reference)
    explain_slips(inquiry.audit, inquiry.source, reference)
    _against_own_row(inquiry, layout, model, scenarios, reference)


def _as_printed(layout: Layout, solved: pd.DataFrame) -> pd.DataFrame:
    """`solved` in the table's own columns, as percentage changes where those are."""
    found = solved.reindex(columns=[layout.relative.get(column, column) for column in layout.printed])
    found = found.set_axis(layout.printed.columns, axis=1)
    if changes := [column for column in found if column in layout.relative]:
        numbers = values(found[changes])
        found[changes] = percent_change(numbers, numbers.iloc[-1]).mask(numbers == numbers.iloc[-1], 0.0)
    return found[:-1]


def _refit(
    inquiry: Inquiry, layout: Layout, model: Reference, testable: pd.DataFrame
) -> tuple[dict[str, float], pd.DataFrame] | None:
    """The base values that the table follows, and the table under them, if one parameter was misstated."""

    def fitted_on(rows: pd.Index, names: Iterable[str]) -> Fit | None:
        def compute(base: dict[str, float]) -> pd.DataFrame:
            return _as_printed(layout, solve_rows(layout, model, base, rows))

        return fit_parameter(testable.loc[rows], compute, model.base, names, model.goal)

    wrong = testable.index[inquiry.table.unexplained.any(axis=1)]
    fit = None
    if len(wrong) >= 3 * _TRIAL_ROWS:  # a model may be slow, so a few rows choose which parameters to try
        if not (
            trial := fitted_on(
                wrong[np.linspace(0, len(wrong) - 1, _TRIAL_ROWS).astype(int)], model.parameters
            )
        ):
            return None
        fit = fitted_on(testable.index, [trial.parameter, *trial.rivals])
    if not (fit := fit or fitted_on(testable.index, model.parameters)):
        return None
    table, stated = inquiry.table, model.base[fit.parameter]
    fitted = f"{fit.parameter} = {fit.value:.10g}"
    evidence = (
        f"With {fitted}, {table.given_by(fit.table).sum(axis=None)} of the {(testable != '').sum(axis=None)} "
        f"testable numbers come out at printed precision; with {stated:.10g}, "
        f"{(table.verdicts == 'match').sum(axis=None)} do."
    )
    if fit.rivals:
        rivals = " or ".join(f"{name} = {value:.10g}" for name, value in fit.rivals.items())
        evidence += f" The table cannot tell this from {rivals}, which fits as well."
    summary = f"The table follows from {fitted}, not from the stated {stated:.10g}."
    finding = Finding(
        "parameter", "wrong_parameter", summary, "", evidence, "inferred" if fit.rivals else "shown"
    )
    inquiry.describe(finding, parameter=fit.parameter, value=fit.value, rivals=fit.rivals)
    inquiry.audit.rule_out(finding, inquiry.source, verdicts(testable, fit.table).isin(AGREES))
    return model.base | {fit.parameter: fit.value}, fit.table


def _suboptimal(
    inquiry: Inquiry, layout: Layout, model: Reference, scenarios: pd.DataFrame, best: pd.DataFrame
) -> None:
    """Rows whose printed policy earns the printed objective, which is worse than the optimum."""
    table, goal = inquiry.table, model.goal or ""
    plain, free = _scorable(layout, model, scenarios)
    cells, lines, losses = table.unexplained & False, [], []
    for row in table.printed.index[table.unexplained[free].any(axis=1)]:
        printed, scenario = table.printed.loc[row, plain], scenarios.loc[row].to_dict()
        optimum = to_number(best.at[row, goal])
        if not all(map(is_number, printed[[goal, *free]])) or verdict(printed[goal], optimum) == "match":
            continue
        if (float(printed[goal]) > optimum) == model.maximise:
            continue
        scores = [_score(model, scenario, policy) for policy in _policies(printed[free], model)]
        if not _within(printed[goal], (score.get(goal) for score in scores)):
            continue
        at_best = _score(model, scenario, best.loc[row, free].to_dict())
        for column in filter(lambda column: is_number(printed[column]), plain):
            keys = [column, *(key for key, v in at_best.items() if _same(v, best.at[row, column]))]
            follows = any(_within(printed[column], (score.get(key) for score in scores)) for key in keys)
            cells.at[row, column] = column in free or follows
        policy = ", ".join(f"{name} = {printed[name]}" for name in free)
        better = ", ".join(f"{name} = {like(printed[name], best.at[row, name])}" for name in free)
        lines.append(
            f"row {row}, {policy} gives the printed {printed[goal]}, but {better} gives {like(printed[goal], optimum)}"
        )
        losses.append(abs(float(printed[goal]) - optimum))
    if lines:
        finding = Finding(
            "policy",
            "suboptimal",
            f"In {len(lines)} of {len(cells)} rows, the printed policy scores the printed {goal} but is not optimal.",
            f"{goal} can be improved by up to {np.nanmax([0, *losses]):.4g}.",
            f"In {'; '.join(lines)}.",
        )
        inquiry.audit.rule_out(finding, inquiry.source, cells)


def _against_own_row(
    inquiry: Inquiry, layout: Layout, model: Reference, scenarios: pd.DataFrame, best: pd.DataFrame
) -> None:
    """Rows that are right but for one decision, with which the policy cannot score the printed objective."""
    table, goal = inquiry.table, model.goal or ""
    _, free = _scorable(layout, model, scenarios)
    alone = (verdicts(table.printed, best) == "mismatch").sum(axis=1) == 1
    cells, lines = table.unexplained & False, []
    for row, name in product(table.printed.index[alone], free):
        printed, scenario = table.printed.loc[row], scenarios.loc[row].to_dict()
        if not (table.unexplained.at[row, name] and all(map(is_number, printed[[goal, *free]]))):
            continue
        scores = [_score(model, scenario, policy).get(goal) for policy in _policies(printed[free], model)]
        if not _within(printed[goal], scores):
            cells.at[row, name] = True
            lines.append(
                f"row {row}, {name} = {printed[name]} gives {goal} = {like(printed[goal], scores[0])}, not the "
                f"printed {printed[goal]} (computed: {name} = {like(printed[name], best.at[row, name], 1)})"
            )
    summary = "A printed decision contradicts the rest of its own row."
    finding = Finding("row", "misprint", summary, "None on the objective.", f"In {'; '.join(lines)}.")
    inquiry.audit.rule_out(finding, inquiry.source, cells)


def _scorable(layout: Layout, model: Reference, scenarios: pd.DataFrame) -> tuple[list[str], list[str]]:
    """The columns that hold values, and the decisions among them: none unless a row's policy can be scored."""
    plain = [column for column in layout.printed if layout.relative.get(column) is None]
    free = [name for name in model.decisions if name not in scenarios]
    return plain, free if {model.goal, *free} <= set(plain) else []


def _score(model: Reference, scenario: Values, policy: Values) -> Values:
    """`model.score`, with the decisions that the scenario holds fixed added to the policy."""
    held = {name: scenario[name] for name in model.decisions if name in scenario}
    return model.score(scenario, held | policy)


def _policies(printed: pd.Series, model: Reference) -> Iterable[Values]:
    """The printed policy, and those at the edges of what prints like it."""
    sides = [
        (float(text), *(() if getattr(model.results[name], "whole", False) else interval(text)))
        for name, text in printed.items()
    ]
    for corner in product(*sides):
        yield dict(zip(printed.index, corner, strict=True))


def _within(text: str, scores: Iterable[Any]) -> bool:
    found = [score for score in map(to_number, scores) if np.isfinite(score)]
    low, high = interval(text)
    return bool(found) and min(found) <= high and max(found) >= low


def _same(a: Any, b: Any) -> bool:
    return isclose(to_number(a), to_number(b), rel_tol=1e-7)
