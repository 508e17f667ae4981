"""The search over whole-number decisions."""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import product
from math import prod

import numpy as np

from invlib.optimise._box import Box, spread_evenly

Choice = tuple[int, ...]
"""A value for each whole-number decision."""

_STARTS = 4
"""Walks from one sample, where there are too many choices to try them all."""


def best_choice(loss: Callable[[Choice], float], ranges: Sequence[range], budget: int) -> Choice:
    """The choice of least loss: of all, if there are at most `budget`; else of a sample and walks from it."""
    if prod(map(len, ranges)) <= budget:
        return min(product(*ranges), key=loss)

    def choice(positions: Sequence[int]) -> Choice:
        return tuple(values[k] for values, k in zip(ranges, positions, strict=True))

    @cache
    def loss_at(positions: tuple[int, ...]) -> float:
        inside = all(0 <= k < len(values) for values, k in zip(ranges, positions, strict=True))
        return loss(choice(positions)) if inside else np.inf

    sample = spread_evenly(budget // 2, len(ranges))
    box = Box(np.full(len(ranges), 0.51), np.array([len(values) + 0.49 for values in ranges]))
    positions = [tuple(row) for row in (np.rint(box.at_shares(sample.shares)).astype(int) - 1).tolist()]
    losses = np.array([loss_at(row) for row in positions])
    dips = {positions[k] for k in np.flatnonzero(losses <= losses[sample.neighbours].min(axis=1))}
    starts = sorted(sorted(dips), key=loss_at)[:_STARTS]
    return choice(min((_walk(loss_at, start) for start in starts), key=loss_at))


def _walk(loss_at: Callable[[tuple[int, ...]], float], here: tuple[int, ...]) -> tuple[int, ...]:
    """Downhill in ever shorter strides, until no change of one decision, or of two, gains."""
    directions = [way for way in product((-1, 0, 1), repeat=len(here)) if 1 <= np.count_nonzero(way) <= 2]
    while True:
        start = here
        strides = [1 << power for power in range(max(max(here) // 4, 2).bit_length())]
        for stride in reversed(strides):
            near = [tuple(k + stride * step for k, step in zip(here, way, strict=True)) for way in directions]
            here = min([here, *near], key=loss_at)
        if here == start:
            return here
