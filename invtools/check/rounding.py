"""Mismatches that are no fault, because rounding can give them.

Rounded intermediate results, a solver's tolerance and a coarse grid leave the same trace: the printed policy loses
next to nothing, and the row agrees with itself. They also show in many cells, where a misprint shows in one.
"""

from itertools import product

import numpy as np
import pandas as pd
from scipy.optimize import lsq_linear

from invlib._core.errors import InputError
from invlib._replication.steps import percent_change
from invlib.audit.fitting import digits
from invlib.audit.printed import cut, interval, is_number, last_place, significant, values, verdicts
from invlib.audit.record import count, true_cells
from invtools.check.comparison import LAST_DIGITS, NEGLIGIBLE, STANDS_OUT, Comparison, is_steady
from invtools.check.outcome import Fact
from invtools.check.studies import printed_inputs

_WIDEST = 0.1  # no solver leaves a decision further than this share from the optimum, however flat that is
_PASSED_ON = 3  # a result may pass on the error of another this many times over, as in a difference
_MOST_PASSED_ON = 0.02  # a larger gap is never put down to rounding by its size alone
_MOST = 0.75  # the share of a column that makes a rule, since the rest may be misprints
_LONG = 4  # an input with this many digits may well be rounded
_PARTS = (3, 6, 7, 12, 52, 360, 365)  # thirds, and parts of a week or a year, as 0.083 stands for 1/12


def harmless_causes(table: Comparison) -> list[Fact]:
    """Each harmless cause of the table's mismatches, the surest first. A cell may be under several."""
    found = [
        _whole_numbers(table),
        _rounded_inputs(table),
        _changes_of_rounded_values(table),
        _near_optimum(table),
        _passed_on_rounding(table),
    ]
    return [fact for fact in found if fact and fact.cells]


def is_rounded_value(stated: float, used: float) -> bool:
    """Whether one value is the other rounded, as 161 is 160.9, and so finely that no reader is misled."""
    short, full = sorted((stated, used), key=digits)
    is_rounded = short != full and float(f"{full:.{max(digits(short), 1)}g}") == short
    is_meant = short == stated and (short % 1 == 0 or (digits(short) < 3 and not _is_part(repr(short))))
    return is_rounded and not is_meant and abs(full - short) <= 0.005 * abs(short)


def _following_from_policy(table: Comparison, row: str, exact: list[str]) -> list[str]:
    """A row's wrong decisions, and the wrong results that go with them; none if the row is at odds with itself."""
    policies, gaps = table.policies, table.gaps.loc[row].abs()
    decisions = policies.wrong_decisions(row)
    widest = gaps[list(policies.printed[row])].max()
    following = []
    for column in table.plain:
        if column in policies.decisions or not np.isfinite(gaps[column]):
            continue
        is_scored = policies.key(row, column) is not None
        follows = policies.gives(row, column, exact) if is_scored else gaps[column] <= _PASSED_ON * widest
        if table.wrong.at[row, column]:
            following += [column] if follows else []
            if column == policies.goal and not follows and decisions:
                return []  # the objective is not this policy's
        elif is_scored and not follows and gaps[decisions].max() > NEGLIGIBLE:
            return []  # a result of the optimum stands beside another policy
    return decisions + following


def _near_optimum(table: Comparison) -> Fact | None:
    """Rows whose policy loses next to nothing, and whose other numbers are those of that policy."""
    policies, gaps, cells = table.policies, table.gaps.abs(), table.mask()
    if not policies.printed or any(_is_biased(table, name, least=0.5) for name in policies.decisions):
        return None
    for row, loss in policies.losses.items():
        is_near = all(gaps.at[row, name] <= _WIDEST for name in policies.wrong_decisions(row))
        if is_near and -NEGLIGIBLE / 10 <= loss <= NEGLIGIBLE and table.wrong.loc[row].any():
            cells.loc[row, _following_from_policy(table, row, [])] = True
    if not count(cells):
        return None
    alone = cells.sum(axis=1) == 1  # a solver's error shows in what follows from it; a misprint does not
    usual = np.median(gaps.to_numpy()[cells.to_numpy()])
    stands_out = gaps > max(NEGLIGIBLE, STANDS_OUT * usual)
    cells.loc[alone] &= _is_widespread(table, cells) & ~stands_out.loc[alone]
    if (
        cells.any(axis=1).sum() == 1
        and len(cells) > 4
        and policies.goal in cells
        and cells[policies.goal].any()
    ):
        return None  # one row of many that loses enough to show in print is not optimal

    decisions = cells[policies.decisions]
    beyond_rounding = decisions & gaps[policies.decisions].gt(
        _rounding_errors(table).abs().max(axis=1), axis=0
    )
    cause = "tolerance" if count(beyond_rounding) > count(decisions) / 2 else "rounding"
    return Fact(cause, true_cells(cells), [Fact("near_optimum")])


def _passed_on_rounding(table: Comparison) -> Fact:
    """Columns whose gaps are no larger than their last digits, or the rounding of the cells beside them, can give."""
    errors, gaps = _rounding_errors(table), table.gaps.abs()
    reach = _PASSED_ON * errors.abs().max(axis=1)
    is_passed_on = gaps.le(reach.clip(lower=reach.median()), axis=0)
    is_passed_on[[name for name in gaps if name in table.changes or name in table.model.decisions]] = False
    is_slight = (table.printed_values - table.computed_values).abs() <= LAST_DIGITS * table.units
    cells = (
        table.wrong
        & (is_passed_on | is_slight)
        & ((gaps <= _MOST_PASSED_ON) | gaps.columns.isin(table.changes))
    )
    cells &= _is_widespread(table, cells) & (cells.sum() >= _MOST * table.wrong.sum())
    for column in cells.columns[cells.any()]:
        # Truncation, too, errs one way. But then the gaps rise and fall with the errors beside them.
        found, beside = table.gaps[column][cells[column]], errors[cells[column]].drop(columns=column)
        residuals = found - beside @ np.linalg.lstsq(beside, found)[0]
        follows_errors = np.linalg.norm(residuals) <= 0.75 * np.linalg.norm(found - found.mean())
        if _is_biased(table, column, least=np.inf if follows_errors else 0):
            cells[column] = False
    return Fact("rounding.size", true_cells(cells), source=errors.abs().mean().idxmax())


def _rounding_errors(table: Comparison) -> pd.DataFrame:
    """The share by which printing has moved each value that agrees, and 0 elsewhere."""
    is_rounded = table.agrees & (table.printed_values != 0) & np.isfinite(table.gaps)
    is_rounded[table.changes] = False
    return table.gaps.where(is_rounded, 0.0)


def _is_widespread(table: Comparison, cells: pd.DataFrame) -> pd.Series:
    """For each column, whether two of its numbers and a quarter of them are among `cells`, or its only one."""
    numbers = table.printed_values.count()
    return cells.sum() >= np.minimum(numbers, np.maximum(2, numbers / 4))


def _is_biased(table: Comparison, column: str, least: float) -> bool:
    """Whether a column is off as after an approximation, and not as after rounding.

    It is if its gaps are steady, or if in six rows or more nearly all exceed `least` times their median.
    """
    gaps = table.gaps[column].mask(table.agrees[column], 0.0).dropna()
    if len(gaps) < 2 or abs(gaps.median()) <= NEGLIGIBLE:
        return False
    return is_steady(gaps).mean() >= _MOST or (len(gaps) > 5 and (gaps / gaps.median() > least).mean() > 0.9)


def _whole_numbers(table: Comparison) -> Fact:
    """Columns that are rounded to whole numbers or to a coarse power of ten, and what follows from that."""
    printed, policies, rounded, parts = table.printed_values, table.policies, table.mask(), []
    for column in printed.columns.difference(table.model.counts, sort=False):
        numbers, computed = printed[column].dropna(), table.computed_values[column]
        grain = _grain(numbers, table.units[column].min())
        beside = (printed[column] - computed).abs() < grain * (1 - 1e-6)
        beside &= table.gaps[column].abs() <= (1 if grain == 1 else 0.05)  # units are whole, however few
        if beside.any() and beside.sum() >= _MOST * len(numbers) and (computed.dropna() % grain).any():
            rounded[column] = beside
            if table.wrong[column].any() or column in policies.decisions:
                way = "up " if (printed[column] >= computed)[beside].all() else ""
                parts.append(
                    Fact("grid.whole" if grain == 1 else "grid", column=column, grain=grain, way=way)
                )

    cells = rounded & table.wrong
    for row in policies.printed:
        held = {name: printed.at[row, name] for name in policies.decisions if rounded.at[row, name]}
        if held and policies.loss(row) <= 1.01 * policies.loss(row, held) + 1e-6:
            cells.loc[row, _following_from_policy(table, row, list(held))] = True
    return Fact("whole_numbers", true_cells(cells), parts=parts)


def _grain(numbers: pd.Series, unit: float) -> float:
    """The power of ten that divides a whole column, if that is 1 or is coarser than its last digit; else 0."""
    grains = [10.0**power for power in range(6, -7, -1) if 10.0**power > 2 * unit or power == 0]
    if numbers.nunique() < 3:  # so few numbers may end in zero by chance
        grains = [1.0]
    dividing = (grain for grain in grains if ((numbers.to_numpy() / grain + 1e-7) % 1 < 2e-7).all())
    return next(dividing, 0.0) if numbers.any() else 0.0


def _changes_of_rounded_values(table: Comparison) -> Fact:
    """Percentage changes that were taken between rounded values."""
    cells, sources = table.mask(), []
    for column in table.changes:
        name, wrong = table.layout.relative[column], table.wrong[column]
        if wrong.sum() < 2:  # some number of decimals could give a single one by chance
            continue
        for decimals, shorten in product(range(7), (np.round, cut)):
            rounded = shorten(values(table.solved[[name]])[name], decimals)
            changes = percent_change(rounded[:-1], rounded.iloc[-1]).to_frame(column)
            left = verdicts(table.printed[[column]], changes)[column] == "mismatch"
            if left.sum() <= wrong.sum() / 5:
                cells[column] = wrong & ~left
                sources.append(Fact("rounded_source", column=column, result=name, decimals=decimals))
                break
    return Fact("rounding.changes", true_cells(cells), sources)


def _rounded_inputs(table: Comparison) -> Fact:
    """The wrong rows that agree once their inputs may be anything that prints the same."""
    rows: list[str] = []
    failures, widest = 0, table.gaps.abs().where(table.wrong).max(axis=1).dropna().sort_values(kind="stable")
    with table.model.budget.searching(Fact("stage.inputs")):
        for row, gap in widest.items():
            room = _room_in_inputs(table, row)
            # No result is taken to move more than 30 times as much as an input, in proportion.
            if gap > 30 * sum(abs(1 - low / high) for low, high in room.values()):
                continue
            if _fits_within(table, row, room):
                rows.append(row)
            elif (failures := failures + 1) >= len(rows) + 2:  # each row costs a solve for each input
                break
    return Fact("rounded_inputs", true_cells(table.wrong.loc[rows]), [Fact("inputs_alike")])


def _room_in_inputs(table: Comparison, row: str) -> dict[str, tuple[float, float]]:
    """The range of each input that may have been rounded. One such as 0.1 or 250 is taken as meant."""
    scenario, wrong = table.scenarios.loc[row], table.wrong.loc[row].sum()
    texts = {
        name: text
        for name, text in printed_inputs(table.layout, row).items()
        if is_number(text) and last_place(text) < min(1, 0.15 * abs(float(text)))
        if float(text) == scenario[name]
    }
    if wrong <= len(texts):  # they could be bent to so few cells, so they must look rounded
        texts = {name: text for name, text in texts.items() if significant(text) >= _LONG or _is_part(text)}
    stated = {
        name: (value - last_place(repr(value)) / 2, value + last_place(repr(value)) / 2)
        for name, value in table.model.base.items()
        if scenario[name] == value and value % 1 and _LONG <= digits(value) < 9
    }
    return (stated if texts or wrong > len(stated) else {}) | {name: interval(texts[name]) for name in texts}


def _is_part(text: str) -> bool:
    """Whether a simple fraction rounds to `text`, of a kind too sparse to do so by chance."""
    value, unit = float(text), last_place(text)
    sparse = [parts for parts in _PARTS if parts * unit < 0.4]
    return any(1e-9 * unit < abs(round(value * parts) / parts - value) <= unit / 2 for parts in sparse)


def _fits_within(table: Comparison, row: str, room: dict[str, tuple[float, float]]) -> bool:
    """Whether the slopes lead to inputs within their ranges that give the whole row."""
    scenario, columns = table.scenarios.loc[row], np.isfinite(table.gaps.loc[row])
    computed = table.computed_values.loc[row, columns]
    at_top = pd.DataFrame([scenario.to_dict() | {name: high} for name, (_, high) in room.items()])
    try:
        moves = values(table.compute(at_top)).loc[:, columns] - computed
    except InputError:  # the model cannot be solved there
        return False
    errors = table.printed_values.loc[row, columns] - computed
    allowed = table.units.loc[row, columns] + 0.05 * errors.abs()  # a straight line misses a little
    lowest = [(low - scenario[name]) / (high - scenario[name]) for name, (low, high) in room.items()]
    best = lsq_linear((moves / allowed).fillna(0).to_numpy().T, errors / allowed, bounds=(lowest, 1))
    return bool(np.abs(best.fun).max() <= 1)
