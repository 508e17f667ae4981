"""Intervals cut into panels, and Clenshaw-Curtis quadrature on them.

Each policy has its own panels. Values on a mesh have the shape (nodes, panels, *policies), so one
product with a small matrix gives every integral, or every running integral.
"""

from collections.abc import Sequence
from copy import copy

import numpy as np
from numpy.polynomial import chebyshev

from invlib._core.arrays import Array, Real
from invlib._core.functions import Function, InfiniteIntegral

NODES = 33
"""Enough for one panel to serve most cycles; with fewer, NumPy's cost per call would still dominate."""

_POINTS = -np.cos(np.linspace(0, np.pi, NODES))
TO_SERIES = np.linalg.inv(chebyshev.chebvander(_POINTS, NODES - 1))
"""From values at the nodes to the coefficients of their Chebyshev series."""

RUNNING = chebyshev.chebvander(_POINTS, NODES) @ chebyshev.chebint(TO_SERIES, lbnd=-1, scl=0.5)
"""From values at the nodes of [0, 1] to their integral up to each node."""

_REMAINING = RUNNING[::-1, ::-1].copy()
WEIGHTS = RUNNING[-1]

_SHARES = np.clip((_POINTS + 1) / 2, 1e-12, 1 - 1e-12)
"""The end nodes lie just inside: they see any jump within the panel, and none on its edge."""

RESOLUTION = 4e-16
"""Two steps between floats, relative to their size."""


def apply(matrix: Array, values: Array) -> Array:
    """`matrix` times `values`, along the axis of nodes."""
    return (matrix @ values.reshape(NODES, -1)).reshape(matrix.shape[:-1] + values.shape[1:])


def _spread(rows: Array, shape: tuple[int, ...]) -> Array:
    """`rows`, of shape (rows, *policies), for policies of a shape at least as large."""
    if rows.shape[1:] == shape:
        return rows
    new_axes = (1,) * (len(shape) + 1 - rows.ndim)
    return np.broadcast_to(rows.reshape(len(rows), *new_axes, *rows.shape[1:]), (len(rows), *shape))


class Mesh:
    """The panels between `edges`, which rise along their first axis.

    Attributes:
        breakpoints: the times at which a function may be singular: the ends of the phase, and any breaks.
        graded: whether the nodes are spaced by their logarithmic distance from a breakpoint nearby. Any
            power of that distance is then smooth.
        t: the time at each node.
        stretch: the time per unit of a panel's own coordinate, which runs from 0 to 1.
        live: which panels have any width, or None if all do. Empty ones pad a policy that needs fewer.
    """

    def __init__(self, edges: Array, breakpoints: Array, graded: bool = False) -> None:
        self.edges, self.breakpoints, self.graded = edges, breakpoints, graded
        self.shape = edges.shape[1:]
        self.low, self.high = edges[:-1], edges[1:]
        self.width = self.high - self.low
        rounding = RESOLUTION * np.abs(edges)
        after, before = rounding[:-1], rounding[1:]
        self.live = None
        empty = self.width <= 2 * (after + before)
        if empty.any():
            self.live = ~empty
            self.width, after, before = np.where(empty, 0.0, [self.width, after, before])
        self.t = self.low + np.multiply.outer(_SHARES, self.width)
        self.stretch = self.width
        if graded:
            self._space_by_logarithms()
        self.t[0] += after  # in a narrow panel, the end nodes would otherwise round to its edges
        self.t[-1] -= before

    @classmethod
    def over(cls, start: Array, end: Array, breaks: Sequence[Real] = ()) -> "Mesh":
        """One panel between each two breaks. `start` and `end` have the policies' shape."""
        edges = np.array([start, *(np.minimum(np.maximum(time, start), end) for time in breaks), end])
        if len(breaks):
            edges = _sorted_edges(edges)
        return cls(edges, edges)

    def cut(self, times: Array, graded: bool = False, new_breakpoint: Real | None = None) -> "Mesh":
        """This mesh with further edges at the rows of `times`, and perhaps a further breakpoint."""
        shape = np.broadcast_shapes(self.shape, times.shape[1:])
        edges, breakpoints = _spread(self.edges, shape), _spread(self.breakpoints, shape)
        inside = np.minimum(np.maximum(_spread(times, shape), edges[0]), edges[-1])
        if new_breakpoint is not None:
            breakpoints = np.concatenate([breakpoints, np.broadcast_to(new_breakpoint, (1, *shape))])
        return Mesh(_sorted_edges(np.concatenate([edges, inside])), breakpoints, graded or self.graded)

    def between(self, start: Real, end: Real) -> "Mesh":
        """The part of this mesh from `start` to `end`."""
        shape = np.broadcast_shapes(self.shape, np.shape(start), np.shape(end))
        edges = np.minimum(np.maximum(_spread(self.edges, shape), start), end)
        return Mesh(_sorted_edges(edges), _spread(self.breakpoints, shape), self.graded)

    def only(self, start: Real, end: Real) -> "Mesh":
        """This mesh with the panels outside two of its edges emptied, so that nothing is sampled there."""
        part = copy(self)
        part.live = (self.low >= start) & (self.high <= end) & (self.width != 0)
        part.width = np.where(part.live, self.width, 0.0)
        return part

    def sample(self, function: Function) -> Array:
        """A function of time at the nodes, or the constant that it is."""
        values = function(self.t, self.live)
        if not function.varies:
            return values
        missing = ~np.isfinite(values)
        if missing.any():  # a lone node on a pole, or on 0/0, counts for nothing and is refined around
            values = np.where(missing & (missing.sum(axis=0) == 1), 0.0, values)
        return self._averaged_at_poles(values) if self.graded else values

    def by_panel(self, values: Array) -> Array:
        """The integral over each panel."""
        scaled = values * self.stretch
        return apply(WEIGHTS, scaled) if scaled.ndim == self.t.ndim else scaled

    def total(self, values: Array) -> Array:
        """The integral over the whole mesh."""
        return self.by_panel(values).sum(axis=0)

    def within_panels(self, values: Array, backwards: bool = False) -> Array:
        """The integral from the start of each panel to each of its nodes, or from each node to its end."""
        return apply(_REMAINING if backwards else RUNNING, self.filled(values * self.stretch))

    def so_far(self, values: Array) -> Array:
        """The integral from the start to each node."""
        running = self.within_panels(values)
        if len(self.width) > 1:
            running[:, 1:] += running[-1, :-1].cumsum(axis=0)
        return running

    def still_to_come(self, values: Array) -> Array:
        """The integral from each node to the end."""
        running = self.within_panels(values, backwards=True)
        if len(self.width) > 1:
            running[:, :-1] += running[0, :0:-1].cumsum(axis=0)[::-1]
        return running

    def filled(self, values: Array) -> Array:
        """`values` with an entry for every node."""
        return values if values.shape == self.t.shape else np.broadcast_to(values, self.t.shape)

    def nearest_approach(self, point: Array) -> Array:
        """How close to a breakpoint the panels are graded.

        Any closer, and a time's distance from the breakpoint would keep under six digits. Zero has no such
        limit, so there it is a distance at which even its tenth root is negligible.
        """
        return np.maximum(1e-10 * np.abs(point), 1e-64 * (self.edges[-1] - self.edges[0]))

    def is_breakpoint(self, times: Array) -> Array:
        """Which of `times`, one for each panel, are breakpoints."""
        return (times == self.breakpoints[:, None]).any(axis=0)

    def _space_by_logarithms(self) -> None:
        breakpoints = self.breakpoints[:, None]
        before = np.where(breakpoints < self.low, breakpoints, -np.inf).max(axis=0)
        after = np.where(breakpoints > self.high, breakpoints, np.inf).min(axis=0)
        point = np.where(self.low - before < after - self.high, before, after)
        growth = np.log((self.high - point) / (self.low - point))
        # A panel further from the breakpoint than its own width gains nothing.
        near = (np.abs(growth) > np.log(2)) & (self.width > 0)
        spaced = point + (self.low - point) * np.exp(np.multiply.outer(_SHARES, growth))
        self.t = np.where(near, spaced, self.t)
        self.stretch = np.where(near, (spaced - point) * growth, self.width)

    def _averaged_at_poles(self, values: Array) -> Array:
        """`values`, with the mean of a fitted power law on each last tiny panel beside a singular breakpoint."""
        for point, inwards in ((self.low, 1), (self.high, -1)):
            tiny = self.is_breakpoint(point) & (self.width < 2 * self.nearest_approach(point))
            if not tiny.any():
                continue
            three = np.array([6, 14, 30]) if inwards > 0 else np.array([26, 18, 2])
            distance, heights = np.abs(self.t[three] - point), values[three]
            powers = np.log(heights[1:] / heights[:-1]) / np.log(distance[1:] / distance[:-1])
            pole = tiny & (powers[0] < -1e-3) & (np.abs(powers[0] - powers[1]) < 0.01)
            infinite = pole & (powers[0] < -0.999)
            if infinite.any():
                near = np.where(infinite, point, -np.inf).max(axis=0)
                raise InfiniteIntegral.at(near, infinite.any(axis=0))
            mean, other = heights[1] * (self.width / distance[1]) ** powers / (1 + powers)
            values = np.where(pole, mean, values)
            # The two fits' disagreement is left as a spike, so that it counts in the error estimate.
            values[0] += np.where(pole, 16 * (other - mean), 0.0)
        return values


def _sorted_edges(edges: Array) -> Array:
    """`edges` in order, without the panels that are empty for every policy."""
    edges = np.sort(edges, axis=0)
    if len(edges) > 2:
        repeated = edges[1:] == edges[:-1]
        if repeated.any():
            edges[1:] = np.sort(np.where(repeated, edges[-1], edges[1:]), axis=0)
            needed = (edges < edges[-1]).sum(axis=0).max(initial=1)
            edges = edges[: needed + 1]
    return edges
