"""One result along one parameter of a sensitivity table: which way it goes, and where it leaves a smooth curve."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import accumulate, pairwise
from math import inf, log, prod
from typing import NamedTuple

import numpy as np

from invlib.audit.printed import last_place, like

Cell = tuple[str, str]
"""A row's label and a column's name."""

_NEIGHBOURS = 4  # on either side of a cell; a wider curve is no longer close to a low polynomial

# An odd cell is off the curve through its neighbours by this many times that curve's error estimate. Sound tables
# of the five models seldom reach the first figure. The second will do for a cell that is already in doubt.
_FAR = 8
_CLEAR = 3


class Point(NamedTuple):
    """A cell in a parameter's block. `row` is None for a base value that the block itself does not print."""

    level: float
    row: str | None
    text: str
    is_base: bool = False

    @property
    def value(self) -> float:
        return float(self.text)

    def __str__(self) -> str:
        return f"{self.text} ({'base case' if self.row is None else f'row {self.row}'})"


class Flag(NamedTuple):
    """Cells that do not go together.

    Attributes:
        check: `base`, `percentage`, `cost`, `direction`, `implied_base`, `repeat`, `step` or `outlier`.
        impossible: whether no optimum could print them. Otherwise they are suspicious.
        cells: all that are in the conflict.
        evidence: the conflict, in a sentence or two.
        odd: those of `cells` that are to blame, where the rest of the table tells.
        size: for a step or an outlier, how far it departs from the curve, as a share of the result.
    """

    check: str
    impossible: bool
    cells: tuple[Cell, ...]
    evidence: str
    odd: tuple[Cell, ...] = ()
    size: float = inf


def cells_of(column: str, points: Iterable[Point | None]) -> tuple[Cell, ...]:
    """The printed cells among `points`, each once."""
    return tuple(dict.fromkeys((point.row, column) for point in points if point and point.row is not None))


def bounds(text: str) -> tuple[float, float]:
    """A range around a printed number. Those of two numbers overlap if they differ by two last digits or less."""
    margin = 1.001 * last_place(text)
    return float(text) - margin, float(text) + margin


def gain_from_cost(
    column: str, name: str, points: Sequence[Point], maximise: bool, relative: bool
) -> Flag | None:
    """The best policy at a higher cost is still open at the lower one, and scores at least as well there."""
    gains = _moves(points, upwards=maximise)
    if not gains:
        return None
    cheaper, dearer = max(gains, key=lambda pair: abs(pair[0].value - pair[1].value))
    evidence = (
        f"{column} {'rises' if maximise else 'falls'} from {cheaper} to {dearer} as the cost {name} rises. "
        "The second policy would do at least as well at the lower cost, so both cannot be optima"
    )
    evidence += f" (taking the base {column} to be positive)." if relative else "."
    odd = cells_of(column, [_culprit(points, gains, maximise)])
    return Flag("cost", True, cells_of(column, _members(gains)), evidence, odd)


def turn(column: str, name: str, points: Sequence[Point]) -> Flag | None:
    """An objective that goes both ways as a parameter rises, other than over a smooth peak or trough."""
    rises, falls = _moves(points, upwards=True), _moves(points, upwards=False)
    if not (rises and falls):
        return None
    against = min(rises, falls, key=len)
    odd = _culprit(points, against, upwards=against is rises)
    ways = [b.value > a.value for a, b in pairwise(points) if _moves([a, b], b.value > a.value)]
    zigzags = sum(a != b for a, b in pairwise(ways)) > max(2, len(ways) / 2)
    if len(points) > 3 and not zigzags and not (odd and _departure(points, points.index(odd)) > _CLEAR):
        return None
    quoted = points if len(points) <= 12 else _members([rises[0], falls[0]])
    evidence = f"{column} goes both ways as {name} rises: {', '.join(map(str, quoted))}."
    return Flag("direction", False, cells_of(column, _members(against)), evidence, cells_of(column, [odd]))


def _moves(points: Sequence[Point], upwards: bool) -> list[tuple[Point, Point]]:
    """Pairs of points, in the order of their levels, between which the result surely rises, or else falls.

    Each point is paired only with the extremes before and after it, which takes linear time.
    """
    key = (lambda point: point.value) if upwards else (lambda point: -point.value)
    before: Iterable[Point] = accumulate(points, partial(min, key=key))
    after: list[Point] = list(accumulate(reversed(points), partial(max, key=key)))
    pairs = dict.fromkeys([*zip(before, points, strict=True), *zip(points, reversed(after), strict=True)])
    return [(a, b) for a, b in pairs if a.level < b.level and are_apart(a.text, b.text)]


def are_apart(text: str, other: str) -> bool:
    """Whether two printed numbers differ by more than rounding gives."""
    (_, lower_end), (upper_start, _) = sorted([bounds(text), bounds(other)])
    return upper_start > lower_end


def _members(pairs: Iterable[tuple[Point, Point]]) -> list[Point]:
    return sorted(dict.fromkeys(point for pair in pairs for point in pair), key=lambda point: point.level)


def _culprit(points: Sequence[Point], pairs: Sequence[tuple[Point, Point]], upwards: bool) -> Point | None:
    """The one point without which the result never moves as in `pairs`, if the others single it out."""
    suspects = [point for point in pairs[0] if not _moves([p for p in points if p != point], upwards)]
    suspects = [
        point for point in suspects if not point.is_base
    ] or suspects  # other blocks bear the base out
    if len(suspects) == 2:
        return _oddest(points, suspects) if len(points) > 3 else None
    return suspects[0] if suspects else None


def step(column: str, name: str, points: Sequence[Point]) -> Flag | None:
    """The sharpest step in a block of five points or more. A kink, as at a bound, is no step."""
    slopes = [(b.value - a.value) / (b.level - a.level) for a, b in pairwise(points)]
    noise = [(last_place(a.text) + last_place(b.text)) / (b.level - a.level) for a, b in pairwise(points)]
    sharpness = {}
    for k in range(1, len(slopes) - 1):
        left, right = slopes[k - 1], slopes[k + 1]
        excess = max(min(left, right) - slopes[k], slopes[k] - max(left, right))
        beside = [*pairwise(slopes[max(k - 2, 0) : k]), *pairwise(slopes[k + 1 : k + 3]), (left, right)]
        drift = max(abs(a - b) for a, b in beside) + noise[k]
        if excess > _CLEAR * drift and excess > min(abs(left), abs(right)) / 2:
            sharpness[k] = excess / drift
    if len(points) < 5 or not sharpness:
        return None
    k = max(sharpness, key=sharpness.__getitem__)
    before, after = points[k], points[k + 1]
    expected = (slopes[k - 1] + slopes[k + 1]) / 2 * (after.level - before.level)
    evidence = (
        f"{column} steps from {before} to {after}, by {like(after.text, after.value - before.value)}; "
        f"the other rows for {name} lead to a change of about {like(after.text, expected)}."
    )
    size = _share_off(after.value, before.value + expected)
    return Flag("step", False, cells_of(column, [before, after]), evidence, size=size)


def outlier(column: str, name: str, points: Sequence[Point], twins: Mapping[str | None, str]) -> Flag | None:
    """The one cell that leaves the curve through the others, in a block of four points or more.

    `twins` gives, for a row, another with the same text. An odd cell also throws the curve off at its neighbours,
    so the blame goes to the point without which the rest are smoothest.
    """
    strays = {}
    for k, point in enumerate(points if len(points) > 3 else ()):
        others = _nearest(points, k)
        expected, _ = _interpolate(others, point)
        off, stride = abs(point.value - expected), abs(expected - others[0].value)
        moving = len({other.text for other in others}) == len(others)
        is_inner = 0 < k < len(points) - 1
        # A kink moves a point by a small part of its stride. At its end, a curve may bend sharply or rest.
        far = off > stride / 8 if is_inner else moving and off > 2 * stride
        copied = point.row in twins and moving and not point.is_base
        if (copied or far) and _departure(points, k) > (_CLEAR if copied and is_inner else _FAR):
            strays[k] = _departure(points, k)
    if not strays:
        return None
    worst = max(strays, key=strays.__getitem__)
    odd = _oddest(points, [points[k] for k in strays if abs(k - worst) <= _NEIGHBOURS])
    if odd.row is None:
        return None
    expected, _ = _interpolate(_nearest(points, points.index(odd)), odd)
    is_copy = odd.row in twins and not odd.is_base
    check, how = ("repeat", f"repeats row {twins[odd.row]}") if is_copy else ("outlier", "stands apart")
    evidence = f"{column} = {odd} {how}; the other rows for {name} lead to about {like(odd.text, expected)}."
    return Flag(check, False, cells_of(column, [odd]), evidence, size=_share_off(odd.value, expected))


def bumps(points: Sequence[Point]) -> list[float]:
    """How far each inner point lies from the curve through the others, as a share of that."""
    inner = range(1, len(points) - 1) if len(points) > 3 else ()
    return [_share_off(points[k].value, _interpolate(_nearest(points, k), points[k])[0]) for k in inner]


def roughness(points: Sequence[Point]) -> float:
    """How far the points lie from the best low polynomial, as the root of the sum of squares."""
    levels, values = np.array([(point.level, point.value) for point in points]).T
    spread = (levels - levels.mean()) / (np.ptp(levels) or 1)
    powers = np.vander(spread, min(len(points) - 1, 4))
    return float(np.linalg.norm(values - powers @ np.linalg.lstsq(powers, values)[0]))


def _share_off(value: float, expected: float) -> float:
    return abs(value / expected - 1) if expected else inf


def _oddest(points: Sequence[Point], suspects: Sequence[Point]) -> Point:
    places = [points.index(suspect) for suspect in suspects]
    around = points[max(min(places) - _NEIGHBOURS, 0) : max(places) + _NEIGHBOURS + 1]
    return min(suspects, key=lambda suspect: roughness([point for point in around if point != suspect]))


def _nearest(points: Sequence[Point], k: int) -> list[Point]:
    around = [*points[max(k - _NEIGHBOURS, 0) : k], *points[k + 1 : k + 1 + _NEIGHBOURS]]
    return sorted(around, key=lambda other: abs(other.level - points[k].level))[:_NEIGHBOURS]


def _departure(points: Sequence[Point], k: int) -> float:
    """How many error estimates a point lies off the curve. Levels such as 0.1, 1, 10 are taken as logarithms."""
    point, *others = near = [points[k], *_nearest(points, k)]
    levels = sorted(point.level for point in near)
    if levels[0] > 0 and levels[-1] - levels[-2] > 2 * (levels[1] - levels[0]):
        point, *others = (point._replace(level=log(point.level)) for point in near)
    expected, error = _interpolate(others, point)
    return abs(point.value - expected) / error


def _interpolate(others: Sequence[Point], point: Point) -> tuple[float, float]:
    """The polynomial through `others` at `point`, and its error estimate: its last term, and what rounding adds."""

    def weights(nodes: Sequence[Point]) -> dict[Point, float]:
        return {
            a: prod((point.level - b.level) / (a.level - b.level) for b in nodes if b is not a) for a in nodes
        }

    full, shorter = weights(others), weights(others[:-1])
    expected = sum(weight * node.value for node, weight in full.items())
    last_term = expected - sum(weight * node.value for node, weight in shorter.items())
    units = last_place(point.text) + sum(abs(weight) * last_place(node.text) for node, weight in full.items())
    return expected, abs(last_term) + units / 2
