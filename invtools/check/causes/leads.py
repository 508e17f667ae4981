"""What came nearest, where no cause accounts for a table. A lead is never counted as an explanation."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from invlib._core.errors import InputError
from invlib.audit.printed import AGREES, like, verdicts
from invlib.audit.record import count, true_cells
from invlib.audit.words import counted, listed, share
from invtools.check.causes.policies import Policies
from invtools.check.comparison import CLOSE, STANDS_OUT, Comparison
from invtools.check.inquiry import Lead
from invtools.check.phrases import at_most, how_far, in_percent, named_rows, verb

_MOST_PAIRED_ROWS = 1000
"""Every wrong row is held against every other only in a table of up to this many."""

_INPUT_UNITS = {12: "months", 52: "weeks", 100: "percent", 360: "days", 365: "days"}
"""What a table may print where a model takes years or shares."""

_NEAR_BASE = 4
"""Once in the model's unit, the values that a table tries lie within this factor of the base, on the whole."""


def input_in_other_unit(comparison: Comparison) -> Lead | None:
    """A parameter whose printed values, such as days for years, mend most of its rows once converted."""
    found = []
    for (name, base), (size, unit) in product(comparison.base.items(), _INPUT_UNITS.items()):
        moved = comparison.scenarios[comparison.scenarios[name] != base]
        if not base or not 1 / _NEAR_BASE < moved[name].median() / size / base < _NEAR_BASE:
            continue
        try:
            computed = comparison.compute(moved.assign(**{name: moved[name] / size}))
        except InputError:  # the model cannot be solved there
            continue
        agreeing = count(verdicts(comparison.printed.loc[moved.index], computed).isin(AGREES))
        gained = agreeing - count(comparison.agrees.loc[moved.index])
        if gained > count(comparison.wrong) / 2:
            matches = count(comparison.agrees) + gained
            summary = (
                f"The table seems to give {name} in {unit}: with its values over {size}, "
                f"{share(matches, comparison.size)} numbers agree. Make the model file take that unit."
            )
            found.append(Lead("unit", summary, matches, name))
    return max(found, key=lambda lead: lead.matches, default=None)


def parameter_lead(stated: Comparison, other: Comparison, name: str) -> Lead:
    """What another value of one parameter does for the table."""
    value, matches = other.base[name], count(other.agrees)
    summary = f"With {name} = {value:.10g} for the stated {stated.base[name]:.10g}, "
    if matches > count(stated.agrees) + 1:
        summary += f"{share(matches, stated.size)} numbers agree, against {count(stated.agrees) or 'none'}."
    else:
        summary += f"the typical gap falls from {in_percent(typical_gap(stated))} to {in_percent(typical_gap(other))}."
    return Lead("parameter", summary, matches, name, value)


def typical_gap(comparison: Comparison) -> float:
    """The median size of the gaps, over all numbers."""
    gaps = comparison.gaps.abs().to_numpy()
    return float(np.nanmedian(gaps)) if not np.isnan(gaps).all() else np.nan


def better_than_optimum(comparison: Comparison, policies: Policies) -> Iterator[Lead]:
    """Printed policies that beat what `solve` finds. Then the model file is in doubt before the paper is."""
    gains = -policies.losses()
    gains = gains[gains > CLOSE / 10]  # far above what rounding a decision across its bound could gain
    if len(gains):
        summary = (
            f"In {named_rows(list(gains.index))}, the printed policy scores better than the model's optimum, by "
            f"{at_most(gains.max())}. Either it breaks a constraint, or solve misses the optimum: check its bounds."
        )
        yield Lead("model", summary, count(comparison.agrees))


def misplaced_rows(comparison: Comparison, open_cells: pd.DataFrame) -> Iterator[Lead]:
    """Wrong rows that print what the model gives for another row, as when labels slip or a block is reversed."""
    printed, computed = comparison.printed_values, comparison.computed_values
    if len(printed) > _MOST_PAIRED_ROWS:
        return
    sources = {}
    for row in printed.index[open_cells.any(axis=1)]:
        filled = printed.loc[row].notna()
        alike = ((computed - printed.loc[row]).abs() <= comparison.units.loc[row]).loc[:, filled].all(axis=1)
        digits = np.log10((printed.loc[row] / comparison.units.loc[row]).abs()[filled].clip(lower=1)).sum()
        if alike.any() and not alike[row] and digits >= 4:  # fewer digits could agree by chance
            sources[row] = alike.idxmax()
    if sources:
        row, source = next(iter(sources.items()))
        summary = f"Row {row} prints what the model gives for row {source}."
        if len(sources) > 1:
            summary += (
                f" In all, {len(sources)} rows print another's results: their labels may be out of place."
            )
        yield Lead("rows", summary, count(comparison.agrees) + count(comparison.wrong.loc[list(sources)]))


def confined_gaps(comparison: Comparison, open_cells: pd.DataFrame) -> Iterator[Lead]:
    """Gaps that keep to some blocks of rows, and cells that stand out of a sound column."""
    gaps, usual = comparison.gaps, typical_gap(comparison)
    noisy = count(open_cells) > comparison.size / 2 and usual < CLOSE
    off = open_cells & gaps.notna() & (gaps.abs() > (STANDS_OUT * usual if noisy else 0))
    matches = count(comparison.agrees)

    for blocks in _groupings(comparison):
        rows_off = off.any(axis=1).groupby(blocks, sort=False).agg(["sum", "size"])
        bad = rows_off.index[(rows_off["sum"] > 1) & (rows_off["sum"] >= 0.75 * rows_off["size"])]
        inside = blocks.reindex(off.index).isin(bad)
        if 0 < len(bad) <= len(rows_off) / 2 and count(off[~inside]) <= count(off[inside]) / 4:
            parts = []
            for block in bad:
                rows = blocks.index[blocks == block]
                parts.append(f"{block} ({how_far(gaps.loc[rows].to_numpy()[off.loc[rows].to_numpy()])})")
            columns = listed(off.columns[off[inside].any()])
            extent = "lie mostly in" if count(off[~inside]) else "are confined to"
            summary = (
                f"The {'large ' if noisy else ''}gaps {extent} the rows for {listed(parts)}, in {columns}."
            )
            yield Lead("block", summary, matches)
            off.loc[inside] = False
            break

    off &= gaps.abs() >= CLOSE
    few = [name for name in off if 0 < off[name].sum() <= gaps[name].count() / 4]
    if few and count(off) <= comparison.size / 5:
        parts = []
        for column in sorted(few, key=lambda name: -gaps[name][off[name]].abs().max()):
            rows = list(off.index[off[column]])
            parts.append(f"{column} is {how_far(gaps.loc[rows, column])} in {named_rows(rows)}")
        rest = f"the usual gap is {in_percent(usual)}" if noisy else "the numbers around agree"
        yield Lead("cells", f"{'; '.join(parts)}, where {rest}.", matches)


def _groupings(comparison: Comparison) -> Iterator[pd.Series]:
    """Ways to sort the rows into blocks: by the one parameter that each changes, or by one's value in a grid."""
    scenarios = comparison.scenarios
    moved = scenarios.notna() & (scenarios != pd.Series(comparison.base).reindex(scenarios.columns))
    moved = moved.loc[:, scenarios.nunique(dropna=False) > 1]
    if moved.empty:
        return
    if moved.sum(axis=1).max() == 1:
        yield moved[moved.any(axis=1)].idxmax(axis=1)
        return
    for name in moved:
        yield scenarios[name].map(lambda value, name=name: f"{name} = {value:.10g}")


def general_picture(comparison: Comparison, policies: Policies, open_cells: pd.DataFrame) -> Lead:
    """What can be said of any table: where its gaps are, and whether its objective is that of its policies."""
    gaps = comparison.gaps.abs()
    matches = count(comparison.agrees)
    if all(gaps.at[cell] < CLOSE for cell in true_cells(open_cells)):
        summary = (
            "The gaps are as small as rounded intermediate results or a solver's tolerance would leave them."
        )
        if not comparison.model.decisions:
            summary += " With an `objective` in the model file, that could be tested."
        return Lead("small", summary, matches)

    sound, sentences = comparison.sound_columns(), []
    if sound:
        columns = list(open_cells.columns[open_cells.any()])
        widest = gaps.where(open_cells).max().max()
        how = "wrong" if np.isnan(widest) else f"off by {at_most(widest)}"
        sentences.append(
            f"{verb(sound, 'agrees', 'agree')} in every row, while {verb(columns, 'is', 'are')} {how}."
        )
    rows = [row for row in policies.rows if open_cells.loc[row].any()]
    goal = policies.goal
    if goal in policies.columns and open_cells[goal].any():
        rows = [row for row in rows if comparison.printed.at[row, goal] and not policies.gives(row, goal)]
        if rows:
            text = comparison.printed.at[rows[0], goal]
            score = like(text, policies.score(rows[0]).get(goal))
            sentences.append(
                f"In {counted(len(rows), 'row')}, the printed policy does not score the printed {goal} (in row "
                f"{rows[0]}, {score} and not {text}), so the formula for {goal} or an input may differ."
            )
    if not sentences:
        sentences.append("No one parameter, steady factor or block of rows accounts for the gaps.")
    if count(open_cells) > comparison.size / 2:
        sentences.append("Check the model against the paper first: its equations, units and base values.")
    return Lead("pattern", " ".join(sentences), matches)
