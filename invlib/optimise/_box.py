"""The bounds of the continuous decisions, and the points at which to look within them."""

from functools import cache
from typing import NamedTuple

import numpy as np

from invlib._core.arrays import Array


class Sample(NamedTuple):
    """Points spread over the unit cube, and for each the rows of itself and its nearest neighbours."""

    shares: Array
    neighbours: Array


@cache
def spread_evenly(size: int, dimensions: int) -> Sample:
    """Roberts' low-discrepancy sequence, stretched so that a few points fall on each face of the cube."""
    ratio = np.roots([1, *[0] * (dimensions - 1), -1, -1]).real.max()
    spread = np.outer(np.arange(size), ratio ** -np.arange(1.0, dimensions + 1))
    shares = np.clip(1.04 * ((spread + 0.5) % 1) - 0.02, 0, 1)
    count = min(6 * dimensions + 1, size)
    if size <= 512:  # quicker than importing SciPy
        distances = np.square(shares[:, None] - shares).sum(axis=2)
        return Sample(shares, distances.argpartition(count - 1, axis=1)[:, :count])
    from scipy.spatial import KDTree

    return Sample(shares, KDTree(shares).query(shares, count)[1])


class Box:
    """Bounds that may span many orders of magnitude.

    A decision's *level* is asinh(x / floor): its logarithm, except near zero. Equal steps in the level
    are equal percentages, so no unit or size of decision is favoured.
    """

    def __init__(self, low: Array, high: Array) -> None:
        self.low, self.high, self.size = low, high, len(low)
        largest = np.maximum(np.abs(low), np.abs(high))
        # Bounds that include zero hint at no smallest size: take 1% of the largest, or else one unit.
        smallest = np.maximum(np.minimum(np.abs(low), np.abs(high)), 1e-300 * largest)  # x / floor is finite
        self._floor = np.where((low > 0) | (high < 0), smallest, np.minimum(largest / 100, 1))
        self.lowest_level, self.highest_level = self.level(low), self.level(high)
        self.unit = np.minimum(self.highest_level - self.lowest_level, 1)
        self._levels = np.linspace(self.lowest_level, self.highest_level, 257)
        by_size = (self.point(self._levels) - low) / (high - low)
        self._shares = (by_size + np.linspace(0, 1, 257)[:, None]) / 2

    def level(self, x: Array) -> Array:
        return np.arcsinh(x / self._floor)

    def point(self, level: Array) -> Array:
        """The decisions at `level`; beyond a bound, exactly that bound."""
        x = np.where(level <= self.lowest_level, self.low, self.clip(self._floor * np.sinh(level)))
        return np.where(level >= self.highest_level, self.high, x)

    def clip(self, x: Array) -> Array:
        return np.minimum(np.maximum(x, self.low), self.high)

    def scale(self, x: Array) -> Array:
        """The length against which a step in each decision is small or large."""
        return np.minimum(np.hypot(x, self._floor) * self.unit, self.high - self.low)

    def at_shares(self, shares: Array) -> Array:
        """The points for rows of the unit cube: half are spread by size, and half by order of magnitude."""
        levels = [np.interp(shares[:, k], self._shares[:, k], self._levels[:, k]) for k in range(self.size)]
        return self.point(np.array(levels).T)

    def lines(self, x: Array, count: int, nearest: float) -> list[Array]:
        """For each decision, points in order that differ from `x` in it alone, with `x` among them.

        `count` points span the bounds, and as many on each side lie from `nearest` to 4 levels away.
        """
        across = self.at_shares(np.linspace(0, 1, count)[:, None].repeat(self.size, axis=1))
        offsets = np.multiply.outer(nearest * (4 / nearest) ** np.linspace(0, 1, count), self.unit)
        # What seems an optimum on a bound of zero may be one that is many orders smaller than the floor.
        on_bound = (x == self.low) | (x == self.high)
        offsets = np.concatenate([offsets, np.where(on_bound, [[1e-9], [1e-7], [1e-5]], nearest) * self.unit])
        around = self.point(self.level(x) + np.concatenate([-offsets, offsets]))
        values = np.concatenate([across, around, x[None]]).T
        axes = np.eye(self.size, dtype=bool)
        return [np.where(axis, np.unique(row)[:, None], x) for axis, row in zip(axes, values, strict=True)]
