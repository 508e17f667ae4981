"""Checks that a one-at-a-time sensitivity table should pass, whatever its model.

A flag is *impossible* only where no optimum could print those numbers, rounded or truncated: one case
with two answers, a percentage that its own values do not give, or an objective that gains from a higher
cost. Everything else is *suspicious*, since an optimum may turn, jump or come to rest on a bound.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from math import inf, isnan, nan
from statistics import median, multimode

import numpy as np
import pandas as pd

from invlib._core.text import to_number
from invlib.audit import curves
from invlib.audit.curves import Cell, Flag, Point, are_apart, bounds, cells_of
from invlib.audit.printed import interval, is_number, last_place, significant

__all__ = ["Flag", "check_percentages", "screen"]

# A cell that leaves its curve by under 1%, and by under ten times the usual bump in its column, is one more bump.
_MOST_NOISE = 0.01
_NOISE_MARGIN = 10


def screen(
    printed: pd.DataFrame,
    steps: pd.DataFrame,
    objective: str | None,
    maximise: bool,
    *,
    costs: Iterable[str] = (),
    percentages: Mapping[str, str | None] | None = None,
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
        stated: the parameters' base values, which tell the base rows of a table that gives only `value`.
    """
    percentages, costs = dict(percentages or {}), set(costs)
    study = _Study(printed, steps, stated or {})
    flags = [*_values_follow_changes(steps), *_infer_base(study)]
    base_rows = list(filter(study.is_base, study.results))
    for column in printed:
        usual = _zero_like(printed[column]) if column in percentages else _base_text(study, column, base_rows)
        study.base[column] = usual
    flags += _base_rows_agree(study, base_rows)
    pairs = {percent: column for percent, column in percentages.items() if column}
    flags += check_percentages(printed.drop(base_rows), pairs, study.base) if pairs else []

    if objective is not None and objective not in pairs:
        for name in study.blocks:
            points, relative = study.curve(name, objective), objective in percentages
            gain = name in costs and curves.gain_from_cost(objective, name, points, maximise, relative)
            if flag := gain or curves.turn(objective, name, points):
                flags.append(flag)
        if not study.base[objective]:
            flags += _implied_base(study, objective)

    plain = [column for column in printed if column != objective and column not in percentages]
    regimes = [column for column in plain if _is_discrete(printed[column])]
    smooth = [column for column in printed if column not in pairs and column not in regimes]
    for name, levels in study.blocks.items():
        # A policy jumps where a count or a case changes; only the objective stays continuous there.
        jumps = any(len({study.results[row][column] for row in levels}) > 1 for column in regimes)
        columns = [column for column in smooth if column == objective or not jumps]
        if len(set(levels.values())) >= 0.75 * len(
            levels
        ):  # else it holds cases that the table does not name
            found = _irregularities(study, name, columns, objective)
            flags += [flag for flag in found if not _is_noise(flag, study, name)]
    return sorted(flags, key=lambda flag: not flag.impossible)


class _Study:
    """A table sorted into the blocks of its parameters. Plain dicts keep every look-up cheap.

    Attributes:
        results: the text of each cell, by row and then by column.
        blocks: for each parameter, its rows as printed, each with a level: a number that rises with it.
        base_levels, base: each parameter's level in the base case, and each column's text there, if known.
        twins: for each column, and each row whose text recurs in it, another row with that text.
    """

    def __init__(self, printed: pd.DataFrame, steps: pd.DataFrame, stated: Mapping[str, float]) -> None:
        self.results: dict[str, dict[str, str]] = printed.to_dict("index")
        self._varied: dict[str, str] = steps["parameter"].to_dict()
        by_change = "change" in steps
        self.base_levels = dict.fromkeys(self._varied.values(), 0.0) if by_change else dict(stated)
        self.base = dict.fromkeys(printed, "")
        self.blocks: dict[str, dict[str, float]] = {}
        for row, setting in steps["change" if by_change else "value"].items():
            name, level = self._varied[row], to_number(str(setting).rstrip("% "))
            if name and not isnan(level):
                self.blocks.setdefault(name, {})[row] = (
                    -level if by_change and stated.get(name, 1) < 0 else level
                )
        self.twins: dict[str, dict[str | None, str]] = {column: {} for column in printed}
        last_seen: dict[tuple[str, str], str] = {}
        for row, texts in self.results.items():
            for column, text in texts.items():
                if (column, text) in last_seen:
                    self.twins[column] |= {row: last_seen[column, text], last_seen[column, text]: row}
                last_seen[column, text] = row

    def is_base(self, row: str) -> bool:
        name = self._varied[row]
        return not name or self.blocks.get(name, {}).get(row, nan) == self.base_levels.get(name)

    def curve(self, name: str, column: str) -> list[Point]:
        """A column's numbers in a block, one for each level, with the base case in its place."""
        points: dict[float, Point] = {}
        for row, level in self.blocks[name].items():
            points.setdefault(level, Point(level, row, self.results[row][column], self.is_base(row)))
        if name in self.base_levels and is_number(self.base[column]):
            level = self.base_levels[name]
            points[level] = Point(
                level, points[level].row if level in points else None, self.base[column], True
            )
        return [points[level] for level in sorted(points) if is_number(points[level].text)]

    def cells(self, row: str) -> tuple[Cell, ...]:
        return tuple((row, column) for column, text in self.results[row].items() if text)


def _irregularities(study: _Study, name: str, columns: Iterable[str], objective: str | None) -> list[Flag]:
    """The repeated rows, steps and outliers of one block."""
    steps: dict[tuple[str, ...], dict[str, Flag]] = defaultdict(dict)
    outliers = []
    for column in columns:
        points = study.curve(name, column)
        if flag := curves.step(column, name, points):
            steps[tuple(row for row, _ in flag.cells)][column] = flag
        elif flag := curves.outlier(column, name, points, study.twins[column]):
            outliers.append(flag)

    # Several decisions that step together under a smooth objective are a policy that jumps, as optima may.
    breaks = [found for found in steps.values() if len(found) == 1 or objective in found]
    odd_rows = {row for flag in outliers for row, _ in flag.cells}
    repeats = [
        flag._replace(odd=tuple(cell for cell in flag.cells if cell[0] in odd_rows))
        for flag in _repeated_rows(study, name)
    ]
    told = {cell for flag in repeats for cell in flag.odd}
    outliers = [flag for flag in outliers if told.isdisjoint(flag.cells)]
    return [*repeats, *(flag for found in breaks for flag in found.values()), *outliers]


def _repeated_rows(study: _Study, name: str) -> Iterator[Flag]:
    """The rows of a block that repeat the setting or the results of another."""
    results = study.results
    first_rows: dict[float, str] = {}
    for row, level in study.blocks[name].items():
        first = first_rows.setdefault(level, row)
        if first != row and not study.is_base(row):  # a table may well print its base case again
            how = "repeats" if results[row] == results[first] else "has other results for the same setting as"
            yield Flag("repeat", False, study.cells(row), f"Row {row} {how} row {first}.")

    # Neighbours may share their results where the optimum rests on a bound; rows further apart hardly can.
    ordered = [first_rows[level] for level in sorted(first_rows)]
    last_seen: dict[tuple[str, ...], int] = {}
    for place, row in enumerate(ordered):
        texts = tuple(results[row].values())
        earlier, last_seen[texts] = last_seen.get(texts, place), place
        if place - earlier > 1:
            other, between = ordered[earlier], results[ordered[earlier + 1]].values()
            moving = [text for text, changed in zip(texts, between, strict=True) if text != changed]
            if sum(is_number(text) and significant(text) > 2 for text in moving) > 1:  # too many for chance
                evidence = f"Row {row} repeats every result of row {other}, though the rows between differ."
                yield Flag("repeat", False, study.cells(other) + study.cells(row), evidence)


def _is_noise(flag: Flag, study: _Study, name: str) -> bool:
    """Whether a slight step or outlier is like the bumps in its column's other blocks, or else in other columns."""
    if flag.size > _MOST_NOISE:
        return False
    column = flag.cells[0][1]
    places = [(block, column) for block in study.blocks if block != name]
    places = places or [(name, other) for other in study.base if other != column]
    sizes = [bump for place in places for bump in curves.bumps(study.curve(*place)) if bump < inf]
    return bool(sizes) and flag.size < _NOISE_MARGIN * median(sizes)


def check_percentages(
    printed: pd.DataFrame, percentages: Mapping[str, str], base: Mapping[str, str] | pd.Series
) -> list[Flag]:
    """The percentage changes from `base` that their own values do not give, however all three were rounded or cut.

    `percentages` has each column of changes, with the column of its values.
    """
    flags = []
    for percent, column in percentages.items():
        origin = base[column]
        if not is_number(origin) or float(origin) == 0:
            continue
        for row, text, value in zip(printed.index, printed[percent], printed[column], strict=True):
            if is_number(text) and is_number(value) and not _could_be_change(text, origin, value):
                change = 100 * (float(value) / float(origin) - 1)
                evidence = (
                    f"In row {row}, {column} goes from {origin} to {value}: {change:+z.2f}%, not {text}%."
                )
                flags.append(Flag("percentage", True, ((row, percent), (row, column)), evidence))
    return flags


def _could_be_change(percent: str, origin: str, value: str) -> bool:
    changes = [100 * (end / start - 1) for end in interval(value) for start in interval(origin)]
    low, high = interval(percent)
    if min(changes) <= high and max(changes) >= low:
        return True
    # From a negative base, a change is also taken over the base's size, which turns its sign.
    return float(origin) < 0 and -max(changes) <= high and -min(changes) >= low


def _values_follow_changes(steps: pd.DataFrame) -> Iterator[Flag]:
    """Where a parameter's values stand beside their percentage changes, all must lead back to one base."""
    if "change" not in steps or "value" not in steps:
        return
    for name, block in steps.groupby("parameter", sort=False):
        spans, bases = {}, {}
        for row, value, change in zip(block.index, block["value"], block["change"], strict=True):
            value, change = str(value), str(change).rstrip("% ")
            if is_number(value) and is_number(change) and float(change) > -99:  # -100% leads to no base
                ends = [v / (1 + c / 100) for v in interval(value) for c in interval(change)]
                spans[row], bases[row] = (min(ends), max(ends)), float(value) / (1 + float(change) / 100)
        if clash := _odd_span(spans):
            odd, other = clash
            evidence = (
                f"The value and change in row {odd} put the base {name} at {bases[odd]:.4g}, "
                f"and those in row {other} at {bases[other]:.4g}."
            )
            yield Flag("percentage", True, ((odd, "value"),), evidence)


def _odd_span(spans: Mapping[str, tuple[float, float]]) -> tuple[str, str] | None:
    """The span that lies apart from most others, and one of those; None if all overlap."""
    lows, highs = np.reshape(list(spans.values()), (-1, 2)).T
    if not spans or lows.max() <= highs.min():
        return None
    apart = (lows[:, None] > highs) | (highs[:, None] < lows)
    odd = apart.sum(axis=1).argmax()
    return list(spans)[odd], list(spans)[apart[odd].argmax()]


def _infer_base(study: _Study) -> Iterator[Flag]:
    """Give `study` the base values that nobody stated, from the row of results that most blocks repeat.

    A block of the same length that lacks the row is only suspicious, as it may leave the base case out.
    """
    texts = {row: tuple(results.values()) for row, results in study.results.items()}
    distinct = [dict.fromkeys(texts[row] for row in rows) for rows in study.blocks.values()]
    moving = [lines for lines in distinct if len(lines) > 1]
    counts = Counter(line for lines in moving for line in lines)
    usual, count = counts.most_common(1)[0] if counts else ((), 0)
    if count < 2 or count <= len(moving) / 2:
        return
    found = {name: rows[row] for name, rows in study.blocks.items() for row in rows if texts[row] == usual}
    sizes = {len(study.blocks[name]) for name in found}
    study.base_levels = found | study.base_levels
    base = dict(zip(study.base, usual, strict=True))
    for name, rows in study.blocks.items():
        if name not in study.base_levels and len(rows) in sizes:
            row = min(rows, key=lambda row: _distance(texts[row], usual))
            differing = {c: text for c, text in study.results[row].items() if _conflict(text, base[c])}
            listed = ", ".join(f"{column} = {text} for {base[column]}" for column, text in differing.items())
            evidence = f"{count} blocks repeat one base row, but not that of {name}: row {row} has {listed}."
            if differing:
                yield Flag("base", False, tuple((row, column) for column in differing), evidence)


def _distance(texts: Sequence[str], others: Sequence[str]) -> float:
    """The median relative difference between two rows."""
    pairs = [(to_number(a), to_number(b)) for a, b in zip(texts, others, strict=True)]
    return median([abs(a / b - 1) for a, b in pairs if b and not isnan(a + b)] or [inf])


def _conflict(text: str, other: str) -> bool:
    return is_number(text) and is_number(other) and are_apart(text, other)


def _base_text(study: _Study, column: str, base_rows: Sequence[str]) -> str:
    """What most base rows print; of two as common, the one that the other rows lead to."""

    def roughness(text: str) -> float:
        study.base[column] = text
        blocks = (study.curve(name, column) for name in study.blocks)
        return sum(curves.roughness(points) for points in blocks if len(points) > 2)

    tied = multimode(text for row in base_rows if (text := study.results[row][column])) or [""]
    return min(tied[:2], key=roughness) if len(tied) > 1 else tied[0]


def _zero_like(texts: Iterable[str]) -> str:
    return "0." + "0" * max((len(text.partition(".")[2]) for text in texts), default=0)


def _is_discrete(texts: Iterable[str]) -> bool:
    """Whether a column holds labels or small counts."""
    return all(not is_number(text) or (last_place(text) == 1 and abs(float(text)) < 100) for text in texts)


def _base_rows_agree(study: _Study, base_rows: Sequence[str]) -> Iterator[Flag]:
    for column, usual in study.base.items():
        for row in base_rows:
            if _conflict(text := study.results[row][column], usual):
                evidence = f"Row {row} is the base case, yet its {column} is {text} and not {usual}."
                yield Flag("base", True, ((row, column),), evidence)


def _implied_base(study: _Study, column: str) -> Iterator[Flag]:
    """Where no base row is printed, the rows on either side of it should enclose one value in every block."""
    around = {
        name: sorted((a, b), key=lambda point: point.value)
        for name in study.blocks
        for a, b in pairwise(study.curve(name, column))
        if a.level < study.base_levels.get(name, nan) < b.level
    }
    spans = {name: (bounds(low.text)[0], bounds(high.text)[1]) for name, (low, high) in around.items()}
    if clash := _odd_span(spans):
        lower = min(around.values(), key=lambda pair: pair[1].value)
        upper = max(around.values(), key=lambda pair: pair[0].value)
        evidence = (
            f"The base {column} should lie between {lower[0]} and {lower[1]}, and also "
            f"between {upper[0]} and {upper[1]}. No value does."
        )
        odd = clash[0]
        others_agree = len(spans) > 2 and not _odd_span({name: spans[name] for name in spans if name != odd})
        blamed = cells_of(column, around[odd]) if others_agree else ()
        yield Flag("implied_base", False, cells_of(column, lower + upper), evidence, blamed)
