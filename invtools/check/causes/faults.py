"""Faults of single cells and rows: lost signs, slips, and policies that are not optimal."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from invlib._core.text import to_number
from invlib.audit import Finding
from invlib.audit.contradictions import find_contradictions, rule_out_contradictions
from invlib.audit.flags import Cell
from invlib.audit.printed import like
from invlib.audit.record import count
from invlib.audit.slips import find_slips, slip_finding
from invlib.audit.words import counted, listed
from invtools.check.causes.column_leads import in_other_units
from invtools.check.causes.policies import Policies
from invtools.check.comparison import CLOSE, Comparison
from invtools.check.inquiry import Details, Inquiry
from invtools.check.phrases import at_most

LOST_SIGNS = "signs"
"""The name of the finding that whole columns have lost their minus signs."""

_OF_DIGITS = ("digit", "transposed", "decimal")


def restore_signs(inquiry: Inquiry, comparison: Comparison) -> pd.DataFrame:
    """The testable cells, with the minus signs put back in any column that has lost them all."""
    printed, computed = comparison.printed_values, comparison.computed_values
    negative = (computed < 0) & (printed > 0)
    same_size = negative & ((printed + computed).abs() <= np.maximum(comparison.units, CLOSE * printed))
    lost = (same_size.sum() > 1) & (same_size.sum() >= negative.sum() / 2) & ~(printed < 0).any()
    columns = list(lost.index[lost])
    if not columns:
        return comparison.printed
    cells = same_size & lost
    summary = (
        f"The minus signs are missing from {'column' if len(columns) == 1 else 'columns'} {listed(columns)}."
    )
    evidence = (
        f"{counted(count(cells), 'number')} have the right size, and should be negative. "
        "Copying from a PDF often drops the sign, so look at the page."
    )
    finding = Finding(LOST_SIGNS, "misprint", summary, evidence=evidence, confidence="possibly_extraction")
    inquiry.explain(finding, Details("sign", [evidence]), cells)
    return comparison.printed.mask(
        negative & lost, comparison.printed.map(lambda text: "-" + text.lstrip("+"))
    )


def suboptimal(inquiry: Inquiry, comparison: Comparison, policies: Policies) -> None:
    """Rows whose printed policy earns the printed objective, which is worse than the optimum."""
    goal, open_cells = policies.goal, inquiry.table.unexplained
    if goal not in policies.columns:
        return
    cells, lines, losses = comparison.no_cells(), {}, {}
    for row in policies.rows:
        if not (open_cells.loc[row, policies.decisions].any() and comparison.wrong.at[row, goal]):
            continue
        gap, text = comparison.gaps.at[row, goal], comparison.printed.at[row, goal]
        if (gap > 0) == comparison.model.maximise or not policies.gives(row, goal):
            continue
        for column in policies.columns:
            cells.at[row, column] = column in policies.decisions or policies.gives(row, column)
        best, printed = comparison.computed.loc[row], policies.printed(row)
        policy = ", ".join(f"{name} = {value}" for name, value in printed.items())
        better = ", ".join(f"{name} = {like(value, best[name])}" for name, value in printed.items())
        lines[row] = (
            f"In row {row}, {policy} gives the printed {text}, but {better} gives {like(text, best[goal])}."
        )
        losses[row] = abs(gap)
    if not lines:
        return
    evidence = [lines[row] for row in sorted(lines, key=lambda row: -losses[row])]
    finding = Finding(
        "policy",
        "suboptimal",
        f"In {len(lines)} of {len(cells)} rows, the printed policy scores the printed {goal} but is not optimal.",
        effect=f"{goal} can be improved by {at_most(max(losses.values()))}.",
        evidence=" ".join(evidence),
        size=100 * min(max(losses.values()), 1e6),
    )
    inquiry.explain(finding, Details("policy", [*evidence, finding.effect]), cells)


def slips(inquiry: Inquiry, comparison: Comparison, excused: pd.DataFrame) -> None:
    """Misprints that one slip each accounts for. Cells that are `excused` count as sound."""
    for cause, cells in slipped_cells(comparison, excused, inquiry.table.unexplained).items():
        finding = slip_finding(inquiry.audit, inquiry.source, cause, cells, comparison.computed)
        lines = []
        for (row, column), how in cells.items():
            text = comparison.printed.at[row, column]
            computed = like(text, comparison.computed.at[row, column], 1)
            lines.append(f"In row {row}, {column}: {text} {how} (computed: {computed}).")
        inquiry.explain(finding, Details(cause, lines), inquiry.table.mask(cells))


def slipped_cells(
    comparison: Comparison, excused: pd.DataFrame, open_cells: pd.DataFrame
) -> dict[str, dict[Cell, str]]:
    """For each kind of slip, its open cells and how each slipped, the largest gap first."""
    reference = comparison.computed.astype(object).mask(excused, comparison.printed_values)
    found = {cell: slip for slip in find_slips(comparison.printed, reference) for cell in slip.cells}
    gaps = comparison.gaps.abs().fillna(np.inf)
    unslipped = open_cells.copy()
    for cell in found:
        unslipped.at[cell] = False

    def is_chance(row: str, column: str) -> bool:
        """Digits that fit a slip mean nothing where the column is off throughout, or others are off as much."""
        throughout = open_cells[column].sum() > max(2, comparison.gaps[column].count() / 2)
        ratios = gaps[column][unslipped[column]] / gaps.at[row, column]
        as_noisy = 3 * gaps[column][excused[column]] > gaps.at[row, column]
        return bool(throughout or ratios.between(0.1, 10).sum() > 1 or as_noisy.sum() > 1)

    by_cause: dict[str, dict[Cell, str]] = defaultdict(dict)
    for cell in sorted(found, key=lambda cell: -gaps.at[cell]):
        if open_cells.at[cell] and not (found[cell].cause in _OF_DIGITS and is_chance(*cell)):
            by_cause[found[cell].cause][cell] = found[cell].how
    return by_cause


def against_own_row(inquiry: Inquiry, comparison: Comparison, policies: Policies) -> None:
    """Rows that are right but for one decision, with which the policy cannot score the printed objective."""
    goal = policies.goal
    if goal not in policies.columns or not policies.rows:
        return

    def objective(row: str, policy: dict[str, float]) -> float:
        return to_number(policies.score(row, policy).get(goal))

    table = replace(inquiry.table, printed=comparison.printed)
    found = find_contradictions(
        table, comparison.computed, policies.decisions, goal, objective, comparison.model.counts
    )
    # A decision that is off in most rows is no misprint of each, and nor is one in another unit.
    wrong = comparison.wrong.sum()
    mostly_wrong = wrong.index[wrong > max(1, len(comparison.wrong) / 2)]
    spared = [*mostly_wrong, *in_other_units(comparison, policies.decisions)]
    found = [cell for cell in found if cell.column not in spared]
    found.sort(key=lambda cell: -abs(comparison.gaps.at[cell.row, cell.column]))

    lines = []
    for cell in found:
        text, objective_text = comparison.printed.loc[cell.row, [cell.column, goal]]
        lines.append(
            f"In row {cell.row}, {cell.column} = {text} gives {goal} = {like(objective_text, cell.implied)}, "
            f"not the printed {objective_text} (computed: {cell.column} = {like(text, cell.correct, 1)})."
        )
    inquiry.details[inquiry.id_of("row")] = Details("row", lines)
    rule_out_contradictions(
        inquiry.audit, inquiry.source, found, "row", "the model", "None on the objective."
    )
