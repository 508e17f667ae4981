"""Checks that a one-at-a-time sensitivity table should pass, whatever its model.

A flag is *impossible* only where no optimum could print those numbers, rounded or truncated: one case
with two answers, a percentage that its own values do not give, or an objective that gains from a higher
cost. Everything else is *suspicious*, since an optimum may turn, jump or come to rest on a bound.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from math import nan
from statistics import median

import pandas as pd

from invlib.audit.curves import Point, above, bounds, bumps, roughness
from invlib.audit.flags import Flag, cells_of, gain_from_cost, irregularities, turn
from invlib.audit.printed import interval, is_number, last_place
from invlib.audit.study import Study

__all__ = ["Flag", "check_percentages", "screen"]

_NOISE_MARGIN = 10
"""A cell that leaves its curve by less than this many times the usual bump in its column is one more bump."""

_MOST_NOISE = 0.01
"""A solver's tolerance, or rounding along the way, seldom moves a result by more than this share."""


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
    study = Study(printed, steps, stated or {})
    flags = list(_values_follow_changes(steps))
    if "change" not in steps and not study.base_levels.keys() >= study.blocks.keys():
        flags += _infer_base(study)

    base_rows = study.base_rows()
    centre = {column: _base_text(study, column, base_rows) for column in study.columns} | dict(base or {})
    centre |= {column: _zero_like(study.column(column)) for column in percentages}
    flags += _base_rows_agree(study, base_rows, centre)
    pairs = {percent: column for percent, column in percentages.items() if column}
    if pairs:
        flags += check_percentages(printed.drop(base_rows), pairs, centre)

    if objective is not None and objective not in pairs:
        curves = {name: study.curve(name, objective, centre[objective]) for name in study.blocks}
        for name, points in curves.items():
            gain = name in costs and gain_from_cost(
                objective, name, points, maximise, objective in percentages
            )
            if flag := gain or turn(objective, name, points):
                flags.append(flag)
        if not centre[objective]:
            flags += _implied_base(objective, curves, study.base_levels)

    plain = [column for column in study.columns if column != objective and column not in percentages]
    regimes = [column for column in plain if _is_discrete(study.column(column))]
    smooth = [column for column in study.columns if column not in pairs and column not in regimes]
    for name, levels in study.blocks.items():
        # A policy jumps where a count or a case changes; only the objective stays continuous there.
        jumps = any(len({study.results[row][column] for row in levels}) > 1 for column in regimes)
        columns = [column for column in smooth if column == objective or not jumps]
        found = irregularities(study, name, {column: centre[column] for column in columns}, objective)
        flags += [flag for flag in found if not _is_noise(flag, study, name, centre)]
    return sorted(flags, key=lambda flag: not flag.impossible)


def _is_noise(flag: Flag, study: Study, name: str, centre: Mapping[str, str]) -> bool:
    """Whether a slight step or stray cell in the block of `name` is like the bumps elsewhere.

    Those are sought in the column's other blocks, or, in a table of one block, in the other columns.
    """
    if flag.size > _MOST_NOISE:
        return False
    column = flag.cells[0][1]
    places = [(block, column) for block in study.blocks if block != name]
    places = places or [(name, other) for other in study.columns if other != column]
    curves = (study.distinct_curve(block, other, centre[other]) for block, other in places)
    sizes = [bump for points in curves for bump in bumps(points)]
    return bool(sizes) and flag.size < _NOISE_MARGIN * median(sizes)


def check_percentages(
    printed: pd.DataFrame, percentages: Mapping[str, str], base: Mapping[str, str] | pd.Series
) -> list[Flag]:
    """The percentages that their own values do not give, however each of the three was rounded or cut.

    Args:
        printed: the table, as text.
        percentages: each column of percentage changes, with the column of its values.
        base: the base case's values, as text.

    Returns:
        An impossible flag for each such percentage.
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
    lows, highs = sorted(low for low, _ in spans.values()), sorted(high for _, high in spans.values())
    if not spans or lows[-1] <= highs[0]:
        return None
    clashes = {
        key: bisect_left(highs, low) + len(lows) - bisect_right(lows, high)
        for key, (low, high) in spans.items()
    }
    odd = max(clashes, key=clashes.__getitem__)
    low, high = spans[odd]
    return odd, next(key for key, other in spans.items() if other[1] < low or other[0] > high)


def _infer_base(study: Study) -> list[Flag]:
    """Give `study` the base values that nobody stated, from the row of results that most blocks repeat.

    A block of the same length that lacks the row is only suspicious, as it may leave the base case out.
    """
    texts = {row: tuple(results.values()) for row, results in study.results.items()}
    distinct = [dict.fromkeys(texts[row] for row in rows) for rows in study.blocks.values()]
    moving = [lines for lines in distinct if len(lines) > 1]
    counts = Counter(line for lines in moving for line in lines)
    usual, count = counts.most_common(1)[0] if counts else ((), 0)
    if count < 2 or count <= len(moving) / 2:
        return []
    found = {
        name: level
        for name, rows in study.blocks.items()
        for row, level in rows.items()
        if texts[row] == usual
    }
    sizes = {len(study.blocks[name]) for name in found}
    study.base_levels = found | study.base_levels
    base = dict(zip(study.columns, usual, strict=True))

    flags = []
    for name, rows in study.blocks.items():
        if name not in study.base_levels and len(rows) in sizes:
            row = min(rows, key=lambda row: _distance(texts[row], usual))
            differing = {column: text for column, text in study.results[row].items() if text != base[column]}
            listed = ", ".join(f"{column} = {text} for {base[column]}" for column, text in differing.items())
            evidence = (
                f"{count} blocks repeat one base row, but not that of {name}: its row {row} has {listed}."
            )
            flags.append(Flag("base", False, tuple((row, column) for column in differing), evidence))
    return flags


def _distance(texts: Sequence[str], others: Sequence[str]) -> float:
    """The median relative difference between two rows."""
    pairs = [
        (float(a), float(b)) for a, b in zip(texts, others, strict=True) if is_number(a) and is_number(b)
    ]
    return median([abs(a / b - 1) for a, b in pairs if b] or [float("inf")])


def _base_text(study: Study, column: str, base_rows: Sequence[str]) -> str:
    """What most base rows print; among equals, the one that the other rows lead to."""
    counts = Counter(text for row in base_rows if (text := study.results[row][column]))
    most = max(counts.values(), default=0)
    tied = [text for text, count in counts.items() if count == most]
    if len(tied) > 1 and all(map(is_number, tied)):
        return min(tied[:2], key=lambda text: _roughness_with(study, column, text))
    return tied[0] if tied else ""


def _roughness_with(study: Study, column: str, centre: str) -> float:
    curves = (study.distinct_curve(name, column, centre) for name in study.blocks)
    return sum(roughness(points) for points in curves if len(points) > 2)


def _zero_like(texts: Iterable[str]) -> str:
    return "0." + "0" * max((len(text.partition(".")[2]) for text in texts), default=0)


def _is_discrete(texts: Iterable[str]) -> bool:
    """Whether a column holds labels or small counts."""
    return all(not is_number(text) or (last_place(text) == 1 and abs(float(text)) < 100) for text in texts)


def _base_rows_agree(study: Study, base_rows: Sequence[str], centre: Mapping[str, str]) -> Iterator[Flag]:
    for column in study.columns:
        usual = centre[column]
        for row in base_rows:
            text = study.results[row][column]
            if is_number(text) and is_number(usual) and (above(text, usual) or above(usual, text)):
                evidence = f"Row {row} is the base case, yet its {column} is {text} and not {usual}."
                yield Flag("base", True, ((row, column),), evidence)


def _implied_base(
    column: str, curves: Mapping[str, list[Point]], base_levels: Mapping[str, float]
) -> Iterator[Flag]:
    """Where no base row is printed, the rows on either side of it should enclose one value in every block."""
    around = {
        name: sorted((a, b), key=lambda point: point.value)
        for name, points in curves.items()
        for a, b in pairwise(points)
        if a.level < base_levels.get(name, nan) < b.level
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
