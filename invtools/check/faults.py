"""Faults of single cells and rows: lost signs, slips, and policies that are not optimal."""

from collections import defaultdict

import numpy as np
import pandas as pd

from invlib.audit.printed import values
from invlib.audit.record import true_cells
from invlib.audit.slips import find_slips
from invtools.check.comparison import LAST_DIGITS, NEGLIGIBLE, Comparison
from invtools.check.leads import is_in_other_unit
from invtools.check.outcome import Fact, cells_under


def lost_signs(table: Comparison) -> tuple[Comparison, list[Fact]]:
    """The table with the minus signs put back in any column that has lost them all, and the finding if one has."""
    printed, computed = table.printed_values, table.computed_values
    negative = (computed < 0) & (printed > 0)
    same_size = negative & ((printed + computed).abs() <= np.maximum(table.units, NEGLIGIBLE * printed))
    lost = (same_size.sum() > 1) & (same_size.sum() >= negative.sum() / 2) & ~(printed < 0).any()
    if not lost.any():
        return table, []
    signed = table.printed.mask(negative & lost, table.printed.map(lambda text: "-" + text.lstrip("+")))
    finding = Fact("sign.columns", true_cells(same_size & lost), [Fact("lost_signs")])
    return Comparison(table.layout, table.model, signed, table.base), [finding]


def not_optimal(table: Comparison, left: pd.DataFrame) -> Fact:
    """Rows whose printed policy earns the printed objective, which is worse than the optimum."""
    policies, goal, rows = table.policies, table.policies.goal, []
    for row, printed in policies.printed.items() if goal in table.plain else ():
        is_worse = table.wrong.at[row, goal] and (table.gaps.at[row, goal] > 0) != table.model.maximise
        if is_worse and left.loc[row, list(printed)].any() and policies.gives(row, goal):
            cells = [(row, name) for name in table.plain if name in printed or policies.gives(row, name)]
            policy = [table.number(row, name) for name in printed]
            rows.append(Fact("better", cells, policy=policy, goal=table.number(row, goal)))
    rows.sort(key=lambda fact: -abs(fact.values["goal"].gap))
    loss = abs(rows[0].values["goal"].gap) if rows else 0.0
    return Fact("policy", cells_under(rows), rows, extent=(len(rows), len(left)), goal=goal, size=loss)


def slips(table: Comparison, left: pd.DataFrame) -> list[Fact]:
    """Misprints that one slip each accounts for, among the cells `left`. The other mismatches count as sound."""
    reference = _meant_values(table, left)
    ratios = table.printed_values / values(reference)
    units_off = ((table.printed_values - values(reference)).abs() / table.units).fillna(np.inf)
    found = {cell: slip for slip in find_slips(table.printed, reference) for cell in slip.cells}
    unslipped, excused = left & ~table.mask(found), table.wrong & ~left

    def is_chance(row: str, column: str) -> bool:
        """Digits that fit a slip mean nothing where the column is off throughout, or others are off as much."""
        sizes = table.gaps[column].abs() / abs(ratios.at[row, column] - 1)
        throughout = left[column].sum() > max(2, sizes.count() / 2)
        as_large = sizes.between(0.1, 10) & unslipped[column]
        return throughout or as_large.sum() > 1 or ((sizes > 1 / 3) & excused[column]).sum() > 1

    by_cause: dict[str, list[Fact]] = defaultdict(list)
    untold = left.copy()
    for (row, column), slip in sorted(found.items(), key=lambda item: -units_off.at[item[0]]):
        of_digits = slip.cause in ("digit", "transposed", "decimal")
        is_slight = units_off.at[row, column] <= LAST_DIGITS and slip.cause != "columns"
        # In a row that is wrong throughout, a cell or two may repeat another row's by chance.
        is_stray_copy = slip.cause == "copied" and unslipped.loc[row].sum() > 1
        if not untold.at[row, column] or is_slight or is_stray_copy or (of_digits and is_chance(row, column)):
            continue
        untold.at[row, column] = False
        # A result that was computed from the misprint is off in the same proportion.
        slack = (table.units.loc[row] / table.printed_values.loc[row]).abs()
        in_proportion = (ratios.loc[row] / ratios.at[row, column] - 1).abs() <= slack
        carried = list(left.columns[untold.loc[row] & in_proportion & of_digits])
        untold.loc[row, carried] = False
        details = [Fact("carried", columns=carried)] if carried else []
        number = table.number(row, column, reference.at[row, column])
        cells = [(row, name) for name in [column, *carried]]
        by_cause[slip.cause].append(Fact("slip", cells, details, cell=number, how=slip.how))
    return [Fact(cause, cells_under(each), each, reference=reference) for cause, each in by_cause.items()]


def _meant_values(table: Comparison, left: pd.DataFrame) -> pd.DataFrame:
    """What each cell should hold. In a row whose policy is a little off the optimum, that is the policy's result."""
    excused, policies = table.wrong & ~left, table.policies
    meant = table.computed.astype(object).mask(excused, table.printed_values)
    for row, column in true_cells(left):
        has_own_policy = row in policies.printed and excused.loc[row, policies.wrong_decisions(row)].any()
        if has_own_policy and column not in policies.decisions and policies.key(row, column):
            meant.at[row, column] = policies.score(row, column)
    return meant


def against_own_row(table: Comparison, left: pd.DataFrame) -> Fact:
    """Rows that are right but for one decision, with which the policy cannot score the printed objective."""
    policies, goal, found = table.policies, table.policies.goal, []
    beyond_rounding = (table.printed_values - table.computed_values).abs() > LAST_DIGITS * table.units
    for row, column in true_cells(left & beyond_rounding) if goal in table.plain else ():
        is_alone = table.wrong.loc[row].sum() == 1 and table.wrong[column].sum() <= max(1, len(left) / 2)
        is_decision = column in policies.printed.get(row, ()) and table.agrees.at[row, goal]
        if is_alone and is_decision and not (policies.gives(row, goal) or is_in_other_unit(table, column)):
            score = table.number(row, goal, policies.score(row, goal))
            found.append(Fact("own_row", [(row, column)], cell=table.number(row, column), goal=score))
    return Fact("row", cells_under(found), found)
