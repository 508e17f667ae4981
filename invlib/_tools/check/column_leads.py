"""Leads in whole columns: one that is per cycle, or off by a steady factor or amount."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from invlib._base.text import to_number
from invlib._tools.check.comparison import Comparison, is_steady
from invlib._tools.check.leads import Lead
from invlib._tools.check.phrases import how_far, verb
from invlib._tools.check.policies import Policies
from invlib.audit.printed import values
from invlib.audit.record import count

_MOST = 0.8
"""A relation must hold in this share of a column's rows; the rest may be misprints."""

_UNITS = {
    **dict.fromkeys((7, 12, 24, 30, 52, 360, 365), "in another unit of time"),
    **dict.fromkeys((10, 100, 1000, 10**6), "in another unit"),
}


class _Relation(NamedTuple):
    """The column would be `expected`, if `words` were so."""

    cause: str
    words: str
    expected: pd.Series


def column_leads(comparison: Comparison, policies: Policies, open_cells: pd.DataFrame) -> Iterator[Lead]:
    """For each column that is wrong nearly throughout, the relation to the model's that fits it best."""
    agreeing = count(comparison.agrees)
    steady: dict[str, list[str]] = defaultdict(list)
    everywhere = True
    for column in open_cells:
        gaps = comparison.gaps[column]
        rows = gaps.index[np.isfinite(gaps)]
        if rows.empty or open_cells.loc[rows, column].mean() < _MOST:
            continue
        printed, computed = (
            comparison.printed_values.loc[rows, column],
            comparison.computed_values.loc[rows, column],
        )
        units = comparison.units.loc[rows, column]
        relations = list(_per_cycle(comparison, policies, column, rows))
        if printed.nunique() > 1:
            relations += _missing_terms(comparison.scenarios.loc[rows], column, printed, computed)
            relations += _constants(column, printed, computed)

        # A printed cycle length passes its own rounding on, so a product with one is allowed a little more.
        exact = [((r.expected - printed).abs() <= units + _slack(r) * printed.abs()).sum() for r in relations]
        if exact and max(exact) >= _MOST * len(rows):
            best = relations[int(np.argmax(exact))]
            others = agreeing - int(comparison.agrees[column].sum())
            yield Lead(
                best.cause, f"In {_extent(max(exact), len(rows))}, {best.words}.", others + int(max(exact))
            )
        elif printed.nunique() > 1:
            near = is_steady(gaps[rows])
            differences = printed - computed
            # In a column that varies little, either is steady; an amount must then be clearly the steadier.
            is_amount = len(rows) > 2 and 2 * _spread(differences) < _spread(gaps[rows])
            if near.mean() >= _MOST and not is_amount:
                steady[how_far(gaps[rows][near])].append(column)
                everywhere &= bool(near.all())
            elif (near := is_steady(differences)).mean() >= _MOST:
                amount = differences.median()
                words = (
                    f"{column} is about {abs(amount):.3g} {'above' if amount > 0 else 'below'} the model's"
                )
                yield Lead("amount", f"In {_extent(near.sum(), len(rows))}, {words}.", agreeing)

    if steady:
        parts = [f"{verb(columns, 'is', 'are')} {words}" for words, columns in steady.items()]
        sound = [
            name for name in open_cells if comparison.agrees[name].any() and not comparison.wrong[name].any()
        ]
        rest = f", while {verb(sound, 'agrees', 'agree')}" if sound else ""
        yield Lead(
            "factor",
            f"In {'every' if everywhere else 'nearly every'} row, {'; '.join(parts)}{rest}.",
            agreeing,
        )


def _extent(some: int, rows: int) -> str:
    return "every row" if some == rows else f"{some} of {rows} rows"


def _slack(relation: _Relation) -> float:
    return 0.002 if relation.cause == "per_cycle" else 0.0


def _spread(series: pd.Series) -> float:
    return (
        float((series - series.median()).abs().mean() / abs(series.median())) if series.median() else np.inf
    )


def _per_cycle(
    comparison: Comparison, policies: Policies, column: str, rows: pd.Index
) -> Iterator[_Relation]:
    """The objective times, or over, another result: at the optimum, and at the printed policy."""
    if comparison.model.goal not in (None, column) or column not in policies.columns:
        return
    optimum = values(comparison.solved.loc[rows, list(comparison.model.results)])
    readings = [(optimum[column], optimum)]
    if set(rows) <= set(policies.rows):
        scores = pd.Series([to_number(policies.score(row).get(column)) for row in rows], rows)
        readings.append((scores, comparison.printed_values.loc[rows, policies.columns]))
    for objective, results in readings:
        for name, length in results.drop(columns=column).items():
            if (length - 1).abs().median() > 0.01:  # a length of 1 would pass any small gap off as this
                words = f"{column} is the model's times {name}, as if it were per cycle and not per unit time"
                yield _Relation("per_cycle", words, objective * length)
                words = f"{column} is the model's over {name}, as if it were per unit time and not per cycle"
                yield _Relation("per_cycle", words, objective / length)


def _missing_terms(
    scenarios: pd.DataFrame, column: str, printed: pd.Series, computed: pd.Series
) -> Iterator[_Relation]:
    """The column with a parameter or a product of two added or left out, such as the cost of purchases."""
    adds = (printed - computed).median() > 0
    for names in [*combinations(scenarios, 1), *combinations(scenarios, 2)]:
        term = scenarios[list(names)].prod(axis=1)
        words = f"{column} is the model's {'plus' if adds else 'less'} {' × '.join(names)}"
        if term.nunique() > 1 or len(names) == 2:  # a lone constant is told as a number
            yield _Relation("amount", words, computed + term if adds else computed - term)


def _constants(column: str, printed: pd.Series, computed: pd.Series) -> Iterator[_Relation]:
    """The column times a number, and plus a number: each in ever less round forms."""
    ratio, difference = (printed / computed).median(), (printed - computed).median()
    for digits in range(1, 8):
        factor, amount = float(f"{ratio:.{digits}g}"), float(f"{difference:.{digits}g}")
        divisor = float(f"{1 / ratio:.{digits}g}") if ratio else 0.0
        yield _Relation(
            "factor", f"{column} is the model's times {factor:.7g}{_hint(factor)}", computed * factor
        )
        if divisor > 1:
            yield _Relation(
                "factor", f"{column} is the model's over {divisor:.7g}{_hint(divisor)}", computed / divisor
            )
        words = f"{column} is {abs(amount):.7g} {'above' if amount > 0 else 'below'} the model's"
        yield _Relation("amount", words, computed + amount)


def _hint(factor: float) -> str:
    return next((f", as if {words}" for size, words in _UNITS.items() if factor in (size, 1 / size)), "")
