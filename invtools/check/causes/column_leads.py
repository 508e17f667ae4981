"""Leads in whole columns: one that is per cycle, or off by a steady factor or amount."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
import pandas as pd

from invlib._core.text import to_number
from invlib.audit.printed import values
from invlib.audit.record import count
from invtools.check.causes.policies import Policies
from invtools.check.comparison import Comparison, is_steady
from invtools.check.inquiry import Lead
from invtools.check.phrases import how_far, verb

_MOST = 0.8
"""A relation must hold in this share of a column's rows; the rest may be misprints."""

_CYCLE_SLACK = 0.002
"""A printed cycle length passes its own rounding on, so a product with one may miss by this share."""

_TIME_UNITS = (7, 12, 24, 30, 52, 360, 365)
_OTHER_UNITS = (10, 100, 1000, 1_000_000)


class _Column(NamedTuple):
    """The rows of one column that hold a number both in print and from the model."""

    name: str
    printed: pd.Series
    computed: pd.Series
    units: pd.Series


class _Relation(NamedTuple):
    """A column would be `expected`, to within the share `slack`, if it were what `words` say."""

    cause: str
    words: str
    expected: pd.Series
    slack: float = 0.0

    def rows_given(self, column: _Column) -> int:
        allowed = column.units + self.slack * column.printed.abs()
        telling = column.printed != 0  # any large divisor gives a printed zero
        return int((telling & ((self.expected - column.printed).abs() <= allowed)).sum())


class _Statement(NamedTuple):
    """What is true of a column, in `extent`. Columns with the same statement share a lead."""

    cause: str
    extent: str
    words: str


def column_leads(comparison: Comparison, policies: Policies, open_cells: pd.DataFrame) -> Iterator[Lead]:
    """For each column that is wrong nearly throughout, the relation to the model's that fits it best."""
    columns: dict[_Statement, list[str]] = defaultdict(list)
    gains: Counter[_Statement] = Counter()
    for name in open_cells:
        column = _column(comparison, name)
        rows = column.printed.index
        if rows.empty or open_cells.loc[rows, name].mean() < _MOST:
            continue
        relations = [*_other_units(column), *_per_cycle(comparison, policies, column)]
        varies = column.printed.nunique() > 1  # some constant relates any one number to another
        if varies:
            relations += [*_missing_terms(comparison.scenarios.loc[rows], column), *_constants(column)]
        best = max(relations, key=lambda relation: relation.rows_given(column))
        if (given := best.rows_given(column)) >= _MOST * len(rows):
            statement = _Statement(best.cause, _extent(given, len(rows)), best.words)
            columns[statement].append(name)
            gains[statement] += given - int(comparison.agrees[name].sum())
        elif varies and (roughly := _roughly(column)):
            columns[roughly].append(name)

    sound = comparison.sound_columns()
    rest = f", while {verb(sound, 'agrees', 'agree')}" if sound else ""
    for statement, names in columns.items():
        summary = f"In {statement.extent}, {verb(names, 'is', 'are')} {statement.words}{rest}."
        yield Lead(statement.cause, summary, count(comparison.agrees) + gains[statement])
        rest = ""


def in_other_units(comparison: Comparison, names: Iterable[str]) -> list[str]:
    """Those of the columns that are the model's in another unit, such as days for years."""
    found = []
    for name in names:
        column = _column(comparison, name)
        most = max(_MOST * len(column.printed), 1)
        if comparison.wrong[name].sum() >= most and any(
            r.rows_given(column) >= most for r in _other_units(column)
        ):
            found.append(name)
    return found


def _column(comparison: Comparison, name: str) -> _Column:
    rows = np.isfinite(comparison.gaps[name])
    frames = (comparison.printed_values, comparison.computed_values, comparison.units)
    return _Column(name, *(frame.loc[rows, name] for frame in frames))


def _extent(some: int, rows: int) -> str:
    if rows == 1:
        return "its one row"
    return "every row" if some == rows else f"{some} of {rows} rows"


def _roughly(column: _Column) -> _Statement | None:
    """A gap that is steady without being exact."""
    differences = column.printed - column.computed
    gaps = differences / column.computed.abs()
    # In a column that varies little, either is steady; an amount must then be clearly the steadier.
    is_amount = len(gaps) > 2 and 2 * _spread(differences) < _spread(gaps)
    steady = is_steady(gaps)
    if steady.mean() >= _MOST and not is_amount:
        return _Statement("factor", _extent(steady.sum(), len(gaps)), how_far(gaps[steady]))
    steady = is_steady(differences)
    if steady.mean() >= _MOST:
        words = f"about {_offset(float(f'{differences.median():.3g}'))}"
        return _Statement("amount", _extent(steady.sum(), len(gaps)), words)
    return None


def _spread(series: pd.Series) -> float:
    """The mean distance from the median, as a share of it."""
    median = series.median()
    return float((series - median).abs().mean() / abs(median)) if median else np.inf


def _offset(amount: float) -> str:
    return f"{abs(amount):.7g} {'above' if amount > 0 else 'below'} the model's"


def _other_units(column: _Column) -> Iterator[_Relation]:
    for size in (*_TIME_UNITS, *_OTHER_UNITS):
        hint = "as if in another unit of time" if size in _TIME_UNITS else "as if in another unit"
        yield _Relation("factor", f"the model's times {size}, {hint}", column.computed * size)
        yield _Relation("factor", f"the model's over {size}, {hint}", column.computed / size)


def _per_cycle(comparison: Comparison, policies: Policies, column: _Column) -> Iterator[_Relation]:
    """The objective times, or over, the length of a cycle: at the optimum, and at the printed policy."""
    if comparison.model.goal not in (None, column.name) or column.name not in policies.columns:
        return
    rows = column.printed.index
    readings = [(column.computed, values(comparison.solved.loc[rows, list(comparison.model.results)]))]
    if set(rows) <= set(policies.rows):
        scores = pd.Series([to_number(policies.score(row).get(column.name)) for row in rows], rows)
        readings.append((scores, comparison.printed_values.loc[rows, policies.columns]))
    for objective, results in readings:
        for name, length in _lengths(results.drop(columns=column.name), comparison.scenarios.loc[rows]):
            if (length - 1).abs().median() > 0.01:  # a length of 1 would pass any small gap off as this
                words = f"the model's times {name}, as if it were per cycle and not per unit time"
                yield _Relation("per_cycle", words, objective * length, _CYCLE_SLACK)
                words = f"the model's over {name}, as if it were per unit time and not per cycle"
                yield _Relation("per_cycle", words, objective / length, _CYCLE_SLACK)


def _lengths(results: pd.DataFrame, scenarios: pd.DataFrame) -> Iterator[tuple[str, pd.Series]]:
    """What may be the length of a cycle: any result, or one over a parameter, as an order over the demand."""
    yield from results.items()
    if len(results) > 2:  # in fewer rows, one of so many ratios would fit by chance
        for result, parameter in product(results.columns[results.nunique() > 2], scenarios):
            yield f"({result}/{parameter})", results[result] / scenarios[parameter]


def _missing_terms(scenarios: pd.DataFrame, column: _Column) -> Iterator[_Relation]:
    """The column with a parameter or a product of two added or left out, such as the cost of purchases."""
    sign, joining = (1, "plus") if (column.printed - column.computed).median() > 0 else (-1, "less")
    for names in [*combinations(scenarios, 1), *combinations(scenarios, 2)]:
        term = scenarios[list(names)].prod(axis=1)
        if term.nunique() > 1 or len(names) == 2:  # a lone constant is told as a number
            yield _Relation(
                "amount", f"the model's {joining} {' × '.join(names)}", column.computed + sign * term
            )


def _constants(column: _Column) -> Iterator[_Relation]:
    """The column times a number, and plus a number: each in ever less round forms."""
    ratio, difference = (
        (column.printed / column.computed).median(),
        (column.printed - column.computed).median(),
    )
    for digits in range(1, 8):
        factor, amount = float(f"{ratio:.{digits}g}"), float(f"{difference:.{digits}g}")
        yield _Relation("factor", f"the model's times {factor:.7g}", column.computed * factor)
        yield _Relation("amount", _offset(amount), column.computed + amount)
