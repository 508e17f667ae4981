"""One result along one block of a sensitivity table: which way it goes, and where it leaves a smooth curve."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import prod
from typing import NamedTuple

import numpy as np

from invlib.audit.printed import interval, last_place

_NEIGHBOURS = 4
"""How many points on either side bear on a cell. A wider curve is no longer close to a low polynomial."""

# An odd cell is off the curve through its neighbours by this many times the doubt in that curve. Sound tables
# of the five models seldom reach the second figure; an inner cell that also repeats another needs less.
_REPEAT_MARGIN = 3
_OUTLIER_MARGIN = 8

_STEP_MARGIN = 3
"""A step changes the slope by this many times as much as the slope changes anywhere near it."""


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


@dataclass(frozen=True)
class Stray:
    """A point off the curve through the others, which lead to `expected`."""

    point: Point
    expected: float


@dataclass(frozen=True)
class Step:
    """A break between two smooth stretches, over which the slope around it would give the change `expected`."""

    before: Point
    after: Point
    expected: float


def bounds(text: str) -> tuple[float, float]:
    """`interval`, a hair narrower, so that two numbers whose intervals only touch count as apart."""
    low, high = interval(text)
    hair = 1e-6 * last_place(text)
    return low + hair, high - hair


def above(text: str, other: str) -> bool:
    """Whether every value that prints as `text` exceeds every value that prints as `other`."""
    return bounds(text)[0] > bounds(other)[1]


def moves(points: Sequence[Point], upwards: bool) -> list[tuple[Point, Point]]:
    """Pairs of points, in the order of their levels, between which the result surely rises, or else falls.

    Each point is paired only with the extreme before it and the extreme after it. That finds every point
    that is in such a pair, and the widest pair, in linear time.
    """

    def floor(point: Point) -> float:
        low, high = bounds(point.text)
        return low if upwards else -high

    def ceiling(point: Point) -> float:
        low, high = bounds(point.text)
        return high if upwards else -low

    def lower(a: Point, b: Point) -> Point:
        return min(a, b, key=ceiling)

    def higher(a: Point, b: Point) -> Point:
        return max(a, b, key=floor)

    levels = [point.level for point in points]
    lowest_so_far = list(accumulate(points, lower))
    highest_to_come = list(accumulate(reversed(points), higher))[::-1]
    pairs = []
    for point in points:
        first, past = bisect_left(levels, point.level), bisect_right(levels, point.level)
        if first > 0:
            pairs.append((lowest_so_far[first - 1], point))
        if past < len(points):
            pairs.append((point, highest_to_come[past]))
    return [(a, b) for a, b in dict.fromkeys(pairs) if floor(b) > ceiling(a)]


def culprit(points: Sequence[Point], upwards: bool) -> Point | None:
    """The one point without which the result never moves that way, if the others single it out."""
    pairs = moves(points, upwards)
    in_all = [point for point in pairs[0] if all(point in pair for pair in pairs)] if pairs else []
    suspects = [point for point in in_all if not moves([p for p in points if p != point], upwards)]
    if len(suspects) == 2:
        if any(point.is_base for point in suspects):  # the other blocks bear the base case out
            return next(point for point in suspects if not point.is_base)
        return _oddest(points, suspects) if len(points) > 3 else None
    return suspects[0] if suspects else None


def find_step(points: Sequence[Point]) -> Step | None:
    """The sharpest step in a block of five points or more. A kink, as at a bound, is no step."""
    if len(points) < 5:
        return None
    slopes = [(b.value - a.value) / (b.level - a.level) for a, b in pairwise(points)]
    noise = [(last_place(a.text) + last_place(b.text)) / (b.level - a.level) for a, b in pairwise(points)]
    sharpness = {}
    for k in range(1, len(slopes) - 1):
        left, right = slopes[k - 1], slopes[k + 1]
        excess = max(min(left, right) - slopes[k], slopes[k] - max(left, right))
        beside = [*pairwise(slopes[max(k - 2, 0) : k]), *pairwise(slopes[k + 1 : k + 3]), (left, right)]
        drift = max(abs(a - b) for a, b in beside) + noise[k]
        if excess > _STEP_MARGIN * drift and excess > min(abs(left), abs(right)) / 2:
            sharpness[k] = excess / drift
    if not sharpness:
        return None
    k = max(sharpness, key=sharpness.__getitem__)
    before, after = points[k], points[k + 1]
    return Step(before, after, (slopes[k - 1] + slopes[k + 1]) / 2 * (after.level - before.level))


def find_stray(points: Sequence[Point], repeated: Iterable[Point]) -> Stray | None:
    """The one point, if any, that leaves the curve through the others, in a block of four points or more.

    Those in `repeated` have the text of another row. An odd cell also throws the curve off at its neighbours,
    so the blame goes to the point without which the rest are smoothest.
    """
    if len(points) < 4:
        return None
    repeated, strays = set(repeated), {}
    for k, point in enumerate(points):
        others = _nearest(points, k)
        expected, doubt = _interpolate(others, point)
        off, stride = abs(point.value - expected), abs(expected - others[0].value)
        moving = len({other.text for other in others}) == len(others)
        is_inner = 0 < k < len(points) - 1
        # A kink moves a point by a small part of its stride. At its end, a curve may bend sharply or rest.
        far = off > stride / 8 if is_inner else moving and off > 2 * stride
        copied = point in repeated and moving and not point.is_base
        if (copied or far) and off > (_REPEAT_MARGIN if copied and is_inner else _OUTLIER_MARGIN) * doubt:
            strays[k] = off / doubt
    if not strays:
        return None
    worst = max(strays, key=strays.__getitem__)
    odd = _oddest(points, [points[k] for k in strays if abs(k - worst) <= _NEIGHBOURS])
    return Stray(odd, _interpolate(_nearest(points, points.index(odd)), odd)[0])


def bumps(points: Sequence[Point]) -> list[float]:
    """How far each inner point lies from the curve through the others, as a share of its value."""
    inner = range(1, len(points) - 1) if len(points) > 3 else ()
    return [
        abs(_interpolate(_nearest(points, k), points[k])[0] / points[k].value - 1)
        for k in inner
        if points[k].value
    ]


def roughness(points: Sequence[Point]) -> float:
    """How far the points lie from the best low polynomial, as the root of the sum of squares."""
    levels, values = np.array([(point.level, point.value) for point in points]).T
    spread = (levels - levels.mean()) / (np.ptp(levels) or 1)
    powers = np.vander(spread, min(len(points) - 1, 4))
    return float(np.linalg.norm(values - powers @ np.linalg.lstsq(powers, values)[0]))


def _oddest(points: Sequence[Point], suspects: Sequence[Point]) -> Point:
    places = [points.index(suspect) for suspect in suspects]
    around = points[max(min(places) - _NEIGHBOURS, 0) : max(places) + _NEIGHBOURS + 1]
    return min(suspects, key=lambda suspect: roughness([point for point in around if point != suspect]))


def _nearest(points: Sequence[Point], k: int) -> list[Point]:
    around = [*points[max(k - _NEIGHBOURS, 0) : k], *points[k + 1 : k + 1 + _NEIGHBOURS]]
    return sorted(around, key=lambda other: abs(other.level - points[k].level))[:_NEIGHBOURS]


def _interpolate(others: Sequence[Point], point: Point) -> tuple[float, float]:
    """The polynomial through `others` at `point`, and its doubt: its last term, and what rounding can add."""

    def weights(nodes: Sequence[Point]) -> dict[Point, float]:
        return {
            a: prod((point.level - b.level) / (a.level - b.level) for b in nodes if b is not a) for a in nodes
        }

    full, shorter = weights(others), weights(others[:-1])
    expected = sum(weight * node.value for node, weight in full.items())
    last_term = expected - sum(weight * node.value for node, weight in shorter.items())
    units = last_place(point.text) + sum(abs(weight) * last_place(node.text) for node, weight in full.items())
    return expected, abs(last_term) + units / 2
