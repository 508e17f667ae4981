"""Checks that a one-at-a-time sensitivity table should pass, whatever its model.

A flag is *impossible* only where no optimum could print those numbers, rounded or truncated: one case
with two answers, a percentage that its own values do not give, or an objective that gains from a higher
cost. Everything else is *suspicious*, since an optimum may turn, jump or come to rest on a bound.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations, pairwise
from operator import itemgetter
from typing import NamedTuple

import numpy as np
import pandas as pd

from invlib._base.text import to_number
from invlib.audit.printed import interval, is_number, last_place, values


@dataclass(frozen=True)
class Flag:
    """`check` is `base`, `percentage`, `cost`, `direction`, `implied_base`, `repeat` or `outlier`."""

    check: str
    impossible: bool
    cells: tuple[tuple[str, str], ...]
    evidence: str


class _Point(NamedTuple):
    """A cell in a parameter's block. `row` is None for a base value that the block itself does not print."""

    level: float
    row: str | None
    text: str
    is_base: bool = False

    def __str__(self) -> str:
        return f"{self.text} ({'base case' if self.row is None else f'row {self.row}'})"


def screen(
    printed: pd.DataFrame,
    steps: pd.DataFrame,
    objective: str | None,
    maximise: bool,
    *,
    costs: Iterable[str] = (),
    percentages: Mapping[str, str | None] | None = None,
    base: Mapping[str, str] | None = None,
    stated: Mapping[str, float] | None = None,
) -> list[Flag]:
    """Every check that needs no model, the impossible first.

    Args:
        printed: the results, as text.
        steps: for each row, the `parameter` varied and its `value` or its `change` in percent. An empty
            parameter marks a base row.
        objective: the column that is optimised; `maximise` says which way.
        costs: parameters whose rise cannot improve the objective of any policy, nor allow a new policy.
        percentages: each column of percentage changes, with the column of its values or None.
        base: the results of the base case as text, where they are printed outside the table.
        stated: the parameters' base values, which tell the base rows of a table that gives only `value`.
    """
    percentages, costs = dict(percentages or {}), set(costs)
    levels, base_levels = _levels(steps, stated or {})
    flags = list(_values_follow_changes(steps))
    if "change" not in steps and not base_levels.keys() >= set(steps["parameter"]) - {""}:
        found, doubts = _repeated_base(printed, steps["parameter"], levels, base_levels)
        base_levels, flags = found | base_levels, flags + doubts
    at_base = (steps["parameter"] == "") | (levels == steps["parameter"].map(base_levels))
    base_rows = printed[at_base.to_numpy(bool)]
    centre = {c: _usual(base_rows[c]) for c in printed} | dict(base or {})
    centre |= {c: _zero_like(printed[c]) for c in percentages}

    flags += _base_rows_agree(base_rows, centre)
    pairs = {percent: column for percent, column in percentages.items() if column}
    flags += check_percentages(printed[~at_base.to_numpy(bool)], pairs, centre)

    blocks = {
        name: rows.sort_values() for name, rows in levels.dropna().groupby(steps["parameter"], sort=False)
    }
    blocks.pop("", None)
    regimes = [c for c in printed if c != objective and c not in percentages and _is_discrete(printed[c])]
    for column in printed.columns.drop([*pairs, *regimes]):
        series = {}
        for name, rows in blocks.items():
            points = [_Point(v, row, printed.at[row, column], at_base[row]) for row, v in rows.items()]
            if name in base_levels and not any(point.is_base for point in points):
                points.append(_Point(base_levels[name], None, centre[column], True))
            series[name] = sorted((p for p in points if is_number(p.text)), key=lambda p: p.level)
        if column == objective:
            for name, points in series.items():
                flags += _direction(column, name, points, maximise, name in costs, column in percentages)
            if not centre[column]:
                flags += _implied_base(column, series, base_levels)
        for name, points in series.items():
            # A policy jumps where a count or a case changes; only the objective stays continuous there.
            if column == objective or all(printed.loc[blocks[name].index, c].nunique() < 2 for c in regimes):
                flags += _stray_cell(printed[column], name, points)
    return sorted(flags, key=lambda flag: not flag.impossible)


def check_percentages(
    printed: pd.DataFrame, percentages: Mapping[str, str], base: Mapping[str, str] | pd.Series
) -> list[Flag]:
    """The percentages that their own values do not give, however each of the three was rounded or cut.

    `percentages` maps each column of percentage changes to the column of its values, and `base` holds
    the base case's values as text.
    """
    flags = []
    for percent, column in percentages.items():
        if not is_number(origin := base[column]) or np.prod(interval(origin)) <= 0:
            continue
        for row, text, value in zip(printed.index, printed[percent], printed[column], strict=True):
            if not (is_number(text) and is_number(value)):
                continue
            ends = [100 * (v / b - 1) for v in interval(value) for b in interval(origin)]
            ways = (1, -1) if float(origin) < 0 else (1,)  # a change is also taken over the base's size
            low, high = interval(text)
            if not any(
                min(way * e for e in ends) <= high and max(way * e for e in ends) >= low for way in ways
            ):
                change = 100 * (float(value) / float(origin) - 1)
                evidence = (
                    f"In row {row}, {column} goes from {origin} to {value}: {change:+z.2f}%, not {text}%."
                )
                flags.append(Flag("percentage", True, ((row, percent), (row, column)), evidence))
    return flags


def _levels(steps: pd.DataFrame, stated: Mapping[str, float]) -> tuple[pd.Series, dict[str, float]]:
    """A number for each row that rises with its parameter, and that number in each parameter's base case."""
    if "change" not in steps:
        return steps["value"].map(to_number).astype(float), dict(stated)
    change = steps["change"].map(lambda cell: to_number(str(cell).rstrip("% ")))
    negative = steps["parameter"].map(lambda name: stated.get(name, 1) < 0)
    return change.astype(float) * np.where(negative, -1, 1), dict.fromkeys(steps["parameter"], 0.0)


def _values_follow_changes(steps: pd.DataFrame) -> Iterator[Flag]:
    """Where a parameter's values stand beside their percentage changes, all must lead back to one base."""
    if "change" not in steps or "value" not in steps:
        return
    for name, block in steps.groupby("parameter", sort=False):
        bases = {}
        for row, value, change in zip(block.index, block["value"], block["change"], strict=True):
            value, change = str(value), str(change).rstrip("% ")
            if is_number(value) and is_number(change) and float(change) > -99:
                ends = [v / (1 + c / 100) for v in interval(value) for c in interval(change)]
                bases[row] = min(ends), max(ends), float(value) / (1 + float(change) / 100)
        clashes = [(a, b) for a in bases for b in bases if bases[a][0] > bases[b][1]]
        if clashes:
            odd = Counter(row for pair in clashes for row in pair).most_common(1)[0][0]
            other = next(row for pair in clashes if odd in pair for row in pair if row != odd)
            evidence = (
                f"The value and change in row {odd} put the base {name} at {bases[odd][2]:.4g}, "
                f"and those in row {other} at {bases[other][2]:.4g}."
            )
            yield Flag("percentage", True, ((odd, "value"),), evidence)


def _repeated_base(
    printed: pd.DataFrame, parameters: pd.Series, levels: pd.Series, known: Mapping[str, float]
) -> tuple[dict[str, float], list[Flag]]:
    """Base values that nobody stated, from the row of results that most blocks repeat.

    A block of the same length that lacks the row is only suspicious, as it may leave the base case out.
    """
    rows = dict.fromkeys(zip(parameters, map(tuple, printed.to_numpy()), strict=True))
    moving = {name for name, count in Counter(name for name, _ in rows).items() if count > 1}
    usual, count = max(
        Counter(row for name, row in rows if name in moving).items(), key=itemgetter(1), default=((), 0)
    )
    if count < 2 or count <= len(moving) / 2:
        return {}, []
    same, sizes = printed == pd.Series(usual, printed.columns), parameters.value_counts()
    found = {parameters[row]: levels[row] for row in printed.index[same.all(axis=1)]}
    flags = []
    for name in parameters.unique():
        if name and name not in found and name not in known and sizes[name] in set(sizes[list(found)]):
            block = printed[parameters == name]
            distance = (values(block) / [to_number(text) for text in usual] - 1).abs().median(axis=1)
            row = distance.fillna(np.inf).idxmin()
            columns = printed.columns[~same.loc[row]]
            differences = ", ".join(
                f"{c} = {printed.at[row, c]} for {usual[printed.columns.get_loc(c)]}" for c in columns
            )
            evidence = f"{count} blocks repeat one base row, but not that of {name}: its row {row} has {differences}."
            flags.append(Flag("base", False, tuple((row, column) for column in columns), evidence))
    return found, flags


def _usual(texts: Iterable[str]) -> str:
    return next((text for text, _ in Counter(texts).most_common() if text), "")


def _zero_like(column: pd.Series) -> str:
    return "0." + "0" * max((len(text.partition(".")[2]) for text in column), default=0)


def _is_discrete(column: pd.Series) -> bool:
    """Whether a column holds labels or small counts."""
    return all(not is_number(text) or (last_place(text) == 1 and abs(float(text)) < 100) for text in column)


def _above(a: str, b: str) -> bool:
    """Whether every value that prints as `a` exceeds every value that prints as `b`."""
    return interval(a)[0] > interval(b)[1] - 1e-6 * min(last_place(a), last_place(b))


def _cells(column: str, points: Iterable[_Point]) -> tuple[tuple[str, str], ...]:
    return tuple(dict.fromkeys((point.row, column) for point in points if point.row is not None))


def _base_rows_agree(base_rows: pd.DataFrame, centre: Mapping[str, str]) -> Iterator[Flag]:
    for column in base_rows:
        usual = centre[column]
        for row, text in base_rows[column].items():
            if is_number(text) and is_number(usual) and (_above(text, usual) or _above(usual, text)):
                evidence = f"Row {row} is the base case, yet its {column} is {text} and not {usual}."
                yield Flag("base", True, ((row, column),), evidence)


def _direction(
    column: str, name: str, points: list[_Point], maximise: bool, is_cost: bool, relative: bool
) -> Iterator[Flag]:
    """The best policy at a higher cost is still open at the lower one, and scores at least as well there."""
    pairs = [(a, b) for a, b in combinations(points, 2) if a.level < b.level]
    rises = [(a, b) for a, b in pairs if _above(b.text, a.text)]
    falls = [(a, b) for a, b in pairs if _above(a.text, b.text)]
    if is_cost and (gains := rises if maximise else falls):
        a, b = max(gains, key=lambda pair: abs(float(pair[0].text) - float(pair[1].text)))
        evidence = (
            f"{column} {'rises' if maximise else 'falls'} from {a} to {b} as the cost {name} rises. "
            f"The second policy would do at least as well at the lower cost, so both cannot be optima"
        )
        evidence += f" (taking the base {column} to be positive)." if relative else "."
        yield Flag("cost", True, _cells(column, (point for pair in gains for point in pair)), evidence)
    elif rises and falls:
        evidence = f"{column} goes both ways as {name} rises: {', '.join(map(str, points))}."
        against = min(rises, falls, key=len)
        yield Flag(
            "direction", False, _cells(column, (point for pair in against for point in pair)), evidence
        )


def _implied_base(
    column: str, series: Mapping[str, list[_Point]], base_levels: Mapping[str, float]
) -> Iterator[Flag]:
    """Where no base row is printed, the rows on either side of it should enclose one value in every block."""
    spans = {
        name: sorted((a, b), key=lambda point: float(point.text))
        for name, points in series.items()
        for a, b in pairwise(points)
        if a.level < base_levels.get(name, np.nan) < b.level
    }
    if spans:
        low = min(spans, key=lambda name: float(spans[name][1].text))
        high = max(spans, key=lambda name: float(spans[name][0].text))
        if _above(spans[high][0].text, spans[low][1].text):
            evidence = (
                f"The base {column} should lie between {spans[low][0]} and {spans[low][1]}, and also "
                f"between {spans[high][0]} and {spans[high][1]}. No value does."
            )
            yield Flag("implied_base", False, _cells(column, spans[low] + spans[high]), evidence)


def _stray_cell(column: pd.Series, name: str, points: list[_Point]) -> Iterator[Flag]:
    """The one cell of a block, if any, that leaves the smooth curve through the others."""
    if len(points) < 4 or len({point.level for point in points}) < len(points):
        return
    strays = []
    for k, point in enumerate(points):
        if point.is_base:
            continue
        others = sorted(points[:k] + points[k + 1 :], key=lambda other: abs(other.level - point.level))[:4]
        expected, doubt = _interpolate(others, point)
        off, step = abs(float(point.text) - expected), abs(expected - float(others[0].text))
        twins = column.index[(column == point.text) & (column.index != point.row)]
        moving = len({other.text for other in others}) == len(others)
        inner = 0 < k < len(points) - 1
        if len(twins) and moving and off > 3 * doubt:
            strays.append(
                (off / doubt, "repeat", point, expected, f"repeats row {_closest(column, twins, point)}")
            )
        elif off > 8 * doubt and off > (0.5 if inner else 2) * step and (inner or moving):
            strays.append((off / doubt, "outlier", point, expected, "stands apart"))
    if strays:
        _, check, point, expected, how = max(strays, key=lambda stray: stray[0])
        decimals = len(point.text.partition(".")[2])
        evidence = f"{column.name} = {point} {how}; the other rows for {name} lead to about {expected:z.{decimals}f}."
        yield Flag(check, False, _cells(column.name, [point]), evidence)


def _closest(column: pd.Series, rows: Iterable[str], point: _Point) -> str:
    return min(rows, key=lambda row: abs(column.index.get_loc(row) - column.index.get_loc(point.row)))


def _interpolate(others: list[_Point], point: _Point) -> tuple[float, float]:
    """The polynomial through `others` at `point`, and its doubt: its last term, and what rounding can add."""

    def weights(nodes: list[_Point]) -> np.ndarray:
        return np.array(
            [np.prod([(point.level - b.level) / (a.level - b.level) for b in nodes if b != a]) for a in nodes]
        )

    y, units = np.array([(float(other.text), last_place(other.text)) for other in others]).T
    full, shorter = weights(others), weights(others[:-1])
    rounding = (np.abs(full) @ units + last_place(point.text)) / 2
    return full @ y, abs(full @ y - shorter @ y[:-1]) + rounding
