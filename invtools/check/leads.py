"""What came nearest, where no cause accounts for a table. A lead is never counted as an explanation.

Each lead has `matches` among its values: how many of the table's numbers agree if it is taken up.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, product

import numpy as np
import pandas as pd

from invlib._core.arrays import Array
from invlib._core.errors import InputError
from invlib.audit.printed import AGREES, values, verdicts
from invlib.audit.record import count, true_cells
from invtools.check.comparison import NEGLIGIBLE, STANDS_OUT, Comparison, is_steady
from invtools.check.outcome import Fact
from invtools.check.search import LARGE_PART, NEARER

_MOST = 0.8  # a relation must hold in this share of a column's rows; the rest may be misprints
_INPUT_UNITS = {12: "months", 52: "weeks", 100: "percent", 360: "days", 365: "days"}
_UNIT_FACTORS = (7, 12, 24, 30, 52, 360, 365, 10, 100, 1000, 1_000_000)

_Relation = tuple[Fact, pd.Series]
"""What a column may be, and the values that it would then have."""


def leads(table: Comparison, left: pd.DataFrame, nearest: Comparison | None) -> list[Fact]:
    """The leads for the cells `left`. `nearest` is the table under the best other value of a parameter."""
    with table.model.budget.searching(Fact("stage.units")):
        if converted := max(_input_units(table), key=lambda lead: lead.values["matches"], default=None):
            return [converted]
    found, agreeing = _specific_leads(table, left), count(table.agrees)
    if nearest:
        name = next(name for name in table.base if table.base[name] != nearest.base[name])
        setting = {"parameter": name, "value": nearest.base[name]}
        gained = count(nearest.agrees) - agreeing
        lead = Fact("parameter.mends", **setting, agreeing=(agreeing + gained, table.size), before=agreeing)
        if gained <= 1:
            lead = Fact("parameter.nearer", **setting, before=table.typical_gap, after=nearest.typical_gap)
        lead.values |= {"stated": table.base[name], "matches": agreeing + gained}
        gained_otherwise, large_part = _gained(table, found), LARGE_PART * count(left)
        is_nearer = NEARER * nearest.typical_gap < table.typical_gap
        if gained >= max(large_part, gained_otherwise + 1, 2):  # the other leads then speak of what it leaves
            found = _specific_leads(nearest, left & nearest.wrong) if count(left & nearest.wrong) else []
            for further in found:
                further.details.append(Fact("with_value", **setting))
            found.insert(0, lead)
        elif is_nearer and gained >= 0 and gained_otherwise < large_part:
            found.insert(0, lead)

    gains = -table.policies.losses[table.policies.losses < -NEGLIGIBLE / 10]  # more than rounding could gain
    if len(gains):
        found.insert(0, Fact("model", rows=list(gains.index), gain=gains.max(), matches=agreeing))
    return found


def _specific_leads(table: Comparison, left: pd.DataFrame) -> list[Fact]:
    found = [*column_leads(table, left), *_misplaced_rows(table, left)]
    if _gained(table, found) < count(left):
        found += _confined_gaps(table, left)
    return found or [_general_picture(table, left)]


def _gained(table: Comparison, found: list[Fact]) -> int:
    return sum(lead.values["matches"] - count(table.agrees) for lead in found)


def _input_units(table: Comparison) -> Iterator[Fact]:
    """Parameters whose printed values, such as days for years, mend most mismatches once converted."""
    for (name, base), (size, unit) in product(table.base.items(), _INPUT_UNITS.items()):
        moved = table.scenarios[table.scenarios[name] != base]
        if base and 1 / 4 < moved[name].median() / size / base < 4:
            with suppress(InputError):  # the model cannot be solved there
                computed = table.compute(moved.assign(**{name: moved[name] / size}))
                agrees = verdicts(table.printed.loc[moved.index], computed).isin(AGREES)
                gained = count(agrees) - count(table.agrees.loc[moved.index])
                if gained > count(table.wrong) / 2:
                    matches = count(table.agrees) + gained
                    share = (matches, table.size)
                    yield Fact("unit", parameter=name, unit=unit, size=size, agreeing=share, matches=matches)


def column_leads(table: Comparison, left: pd.DataFrame) -> list[Fact]:
    """For each column that is wrong nearly throughout, the relation to the model's that fits it best."""
    found: dict[str, Fact] = {}
    for column in left:
        rows = table.printed.index[np.isfinite(table.gaps[column])]
        if rows.empty or left.loc[rows, column].mean() < _MOST:
            continue
        printed, computed = table.printed_values.loc[rows, column], table.computed_values.loc[rows, column]
        relations = [*_other_units(computed), *_per_cycle(table, rows, column)]
        if varies := printed.nunique() > 1:  # some constant relates any one number to another
            relations += _terms_and_constants(table.scenarios.loc[rows], printed, computed)
        counts = _rows_given(table, column, relations)
        relation, given = relations[counts.argmax()][0], int(counts.max())
        gained = given - int(table.agrees[column].sum())
        if given < _MOST * len(rows):
            (relation, given), gained = _roughly(printed, computed), 0
            if not varies or given < _MOST * len(rows):
                continue
        lead = Fact(f"{relation.cause}.columns", rows=(given, len(rows)), relation=relation, columns=[])
        lead.values["matches"] = count(table.agrees)
        lead = found.setdefault(f"{relation.name} {relation.values} {given}", lead)  # columns share a lead
        lead.values["columns"].append(column)
        lead.values["matches"] += gained
    if found and table.sound_columns:
        next(iter(found.values())).details.append(Fact("sound_columns", columns=table.sound_columns))
    return list(found.values())


def is_in_other_unit(table: Comparison, column: str) -> bool:
    """Whether a column is the model's in another unit, such as days for years."""
    most = max(_MOST * table.gaps[column].count(), 1)
    if table.wrong[column].sum() < most:
        return False
    return _rows_given(table, column, list(_other_units(table.computed_values[column]))).max() >= most


def _rows_given(table: Comparison, column: str, relations: list[_Relation]) -> Array:
    """For each relation, in how many rows it gives the column as printed."""
    printed, units = table.printed_values[column].to_numpy(), table.units[column].to_numpy()
    expected = (
        pd.concat([each for _, each in relations], axis=1).reindex(table.printed.index).to_numpy(float).T
    )
    # A printed cycle length passes its own rounding on, and any large divisor gives a printed zero.
    slack = np.array([[0.002 if fact.cause == "per_cycle" else 0] for fact, _ in relations])
    return ((np.abs(printed - expected) <= units + slack * np.abs(printed)) & (printed != 0)).sum(axis=1)


def _other_units(computed: pd.Series) -> Iterator[_Relation]:
    for size in _UNIT_FACTORS:
        yield Fact("factor.unit", how="times", size=size), computed * size
        yield Fact("factor.unit", how="over", size=size), computed / size


def _per_cycle(table: Comparison, rows: pd.Index, column: str) -> Iterator[_Relation]:
    """The objective times, or over, any result or ratio such as Q/D: at the optimum, and at the printed policy."""
    if table.model.goal not in (None, column) or column not in table.plain:
        return
    readings = [values(table.solved.loc[rows, list(table.model.results)])]
    if set(rows) <= set(table.policies.printed):
        scores = [table.policies.score(row, column) for row in rows]
        readings.append(table.printed_values.loc[rows, table.plain].assign(**{column: scores}))
    for results in readings:
        lengths = dict(results.drop(columns=column).items())
        for result, parameter in product(list(lengths), table.scenarios):
            if lengths[result].nunique() > 2:  # in fewer rows, one of so many ratios would fit by chance
                lengths[f"({result}/{parameter})"] = lengths[result] / table.scenarios[parameter]
        for name, length in lengths.items():
            if (length - 1).abs().median() > 0.01:  # a length of 1 would pass any small gap off as this
                yield Fact("per_cycle.times", length=name), results[column] * length
                yield Fact("per_cycle.over", length=name), results[column] / length


def _terms_and_constants(
    scenarios: pd.DataFrame, printed: pd.Series, computed: pd.Series
) -> Iterator[_Relation]:
    """The column with a product of parameters added or left out, then with ever less round factors and amounts."""
    ratio, difference = (printed / computed).median(), (printed - computed).median()
    for names in [*combinations(scenarios, 1), *combinations(scenarios, 2)]:
        term = scenarios[list(names)].prod(axis=1)
        if term.nunique() > 1 or len(names) == 2:  # a lone constant is told as a number
            fact = Fact("amount.plus" if difference > 0 else "amount.less", term=" × ".join(names))
            yield fact, computed + np.sign(difference) * term
    for digits in range(1, 8):
        factor, amount = float(f"{ratio:.{digits}g}"), float(f"{difference:.{digits}g}")
        yield Fact("factor.times", factor=factor), computed * factor
        yield Fact("amount.exact", amount=amount), computed + amount


def _roughly(printed: pd.Series, computed: pd.Series) -> tuple[Fact, int]:
    """The factor or amount by which a column is off most steadily, and in how many rows it is."""
    differences = printed - computed
    gaps = differences / computed.abs()
    spreads = [(each / each.median() - 1).abs().mean() for each in (differences, gaps)]
    # In a column that varies little, either is steady; an amount must then be clearly the steadier.
    if is_steady(gaps).mean() >= _MOST and not (len(gaps) > 2 and 2 * spreads[0] < spreads[1]):
        steady = gaps[is_steady(gaps)]
        ends = [float(f"{gap:.2g}") for gap in (steady.min(), steady.max())]
        return Fact("factor.about", gaps=ends), len(steady)
    amount = float(f"{differences.median():.3g}")
    return Fact("amount.about", amount=amount), int(is_steady(differences).sum())


def _misplaced_rows(table: Comparison, left: pd.DataFrame) -> Iterator[Fact]:
    """Wrong rows that print what the model gives for another row, as when labels slip or a block is reversed."""
    printed, computed = table.printed_values.to_numpy(), table.computed_values.to_numpy()
    units = table.units.to_numpy()
    labels, sources = table.printed.index, {}
    for row in np.flatnonzero(left.any(axis=1)):
        filled = ~np.isnan(printed[row])
        alike = (np.abs(computed - printed[row]) <= units[row])[:, filled].all(axis=1)
        digits = np.log10(np.abs(printed[row] / units[row])[filled].clip(min=1)).sum()
        if alike.any() and not alike[row] and digits >= 4:  # fewer digits could agree by chance
            sources[labels[row]] = labels[alike.argmax()]
    if sources:
        first, source = next(iter(sources.items()))
        more = [Fact("more_rows", rows=len(sources))] if len(sources) > 1 else []
        matches = count(table.agrees) + count(table.wrong.loc[list(sources)])
        yield Fact("rows", details=more, row=first, source=source, matches=matches)


def _confined_gaps(table: Comparison, left: pd.DataFrame) -> Iterator[Fact]:
    """Gaps that keep to some blocks of rows, and cells that stand out of a sound column."""
    gaps, matches = table.gaps, count(table.agrees)
    is_noisy = count(left) > table.size / 2 and table.typical_gap < NEGLIGIBLE
    off = left & (gaps.abs() > (STANDS_OUT * table.typical_gap if is_noisy else 0))
    for blocks in _groupings(table):
        rows_off = off.any(axis=1).groupby(blocks, sort=False).agg(["sum", "size"])
        bad = rows_off.index[(rows_off["sum"] > 1) & (rows_off["sum"] >= 0.75 * rows_off["size"])]
        inside, outside = blocks.isin(bad), ~blocks.isin(bad) & blocks.notna()  # a base row is in no block
        if 0 < len(bad) <= len(rows_off) / 2 and count(off[outside]) <= count(off[inside]) / 4:
            parts = [
                Fact("one_block", block=block, gaps=gaps[blocks == block].to_numpy()[off[blocks == block]])
                for block in bad
            ]
            name = "block.mostly" if count(left[~inside]) else "block"
            yield Fact(name, parts=parts, columns=list(off.columns[off[inside].any()]), matches=matches)
            off.loc[inside] = False
            break

    off &= gaps.abs() >= NEGLIGIBLE
    few = [column for column in off if 0 < off[column].sum() <= gaps[column].count() / 4]
    if few and count(off) <= table.size / 5:
        few.sort(key=lambda column: -gaps[column][off[column]].abs().max())
        parts = [
            Fact("some_cells", column=c, gaps=gaps[c][off[c]], rows=list(off.index[off[c]])) for c in few
        ]
        yield Fact("cells", parts=parts, matches=matches)


def _groupings(table: Comparison) -> list[pd.Series]:
    """Ways to sort the rows into blocks: by the one parameter that each changes, or by one's value in a grid."""
    scenarios = table.scenarios.loc[:, table.scenarios.nunique(dropna=False) > 1]
    moved = scenarios.notna() & (scenarios != pd.Series(table.base).reindex(scenarios.columns))
    if not moved.empty and moved.sum(axis=1).max() == 1:
        return [moved.idxmax(axis=1).where(moved.any(axis=1))]
    return [f"{name} = " + scenarios[name].map("{:.10g}".format) for name in scenarios]


def _general_picture(table: Comparison, left: pd.DataFrame) -> Fact:
    """What can be said of any table: which columns agree, and whether its objective is that of its policies."""
    policies, goal, matches = table.policies, table.policies.goal, count(table.agrees)
    hint = [] if table.model.decisions else [Fact("no_objective")]
    if all(abs(table.gaps.at[cell]) < NEGLIGIBLE for cell in true_cells(left)):
        return Fact("small", details=hint, matches=matches)

    details = [Fact("sound_columns", columns=table.sound_columns)] if table.sound_columns else []
    rows = [row for row in policies.printed if goal in left and left.at[row, goal]]
    if rows := [row for row in rows if not policies.gives(row, goal)]:
        score = table.number(rows[0], goal, policies.score(rows[0], goal))
        details.append(Fact("other_objective", rows=rows, goal=score))
    if count(left) > table.size / 2:
        details.append(Fact("check_model"))
    return Fact("pattern", details=details + hint, columns=list(left.columns[left.any()]), matches=matches)
