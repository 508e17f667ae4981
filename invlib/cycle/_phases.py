"""The phases of a cycle: where each begins and ends, and the integrals over it."""

from collections.abc import Callable
from functools import partial

import numpy as np

from invlib._core.arrays import Array, Real
from invlib._core.functions import AccuracyError, Function, refuse
from invlib._core.mesh import Mesh
from invlib._core.quadrature import TOLERANCE, Attempt, adapted, refine, smooth_out_noise
from invlib._core.rows import Rows
from invlib._core.search import root
from invlib.cycle._equation import ROUNDING, Decay, Equation, Path
from invlib.cycle._nonlinear import NEGATIVE_STOCK, graded_to_empty_end

_CUSP = np.exp([-np.inf, -3.0, -14.0])
"""Edges after the onset of Weibull decay, as shares of the phase: they save a round of refining."""

_MAGNIFY = 1e4
"""`root` stops at a step of 1e-10, which after a steep secant can be too soon; so it sees shares enlarged."""

_LARGE = 1e200
"""Stands for a stock that overflowed, so that a search can still tell which way to go."""


class Phase:
    """A stretch of the cycle with one differential equation, solved to full accuracy."""

    def __init__(self, solver: Callable[[Mesh], Attempt[Path]], mesh: Mesh, empties: bool = False) -> None:
        self._solver, self._empties = solver, empties
        self.path = refine(solver, mesh)
        self.start, self.end = mesh.edges[0], mesh.edges[-1]

    def level(self, t: Real) -> Array:
        """The stock or backlog at `t`, or at the nearer end of the phase."""
        t = np.asarray(np.clip(t, self.start, self.end))
        # Each time gets a mesh of its own, so a long curve is taken in halves to spare memory.
        if t.ndim > self.start.ndim and len(t) > 1 and t.size * len(self.path.mesh.width) > 20_000:
            return np.concatenate([self.level(half) for half in np.array_split(t, 2)])
        part = self.path.mesh.between(t, self.end) if self._empties else self.path.mesh.between(self.start, t)
        return refine(self._solver, part).peak

    def refuse_negative_stock(self) -> None:
        """Demand may be negative for a time, as with returns, but the stock may not."""
        path = self.path
        if self._empties and not (path.demand < -ROUNDING).any():
            return
        negative = path.level < -ROUNDING * path.mesh.total(np.abs(path.demand))
        if self._empties:  # just before the stockout, the stock is too small to show its sign
            at_stockout = self.end - path.mesh.t < ROUNDING * (self.end - self.start)
            negative |= at_stockout & (path.demand < -ROUNDING)
        refuse(negative.any(axis=(0, 1)), NEGATIVE_STOCK)

    def integral(
        self, of: Callable[[Path], Array], weight: Function, discount: Array, window: Array | None = None
    ) -> Array:
        """The integral of a discounted weight times something `of` the path, between a `window`'s two rows."""
        mesh = self.path.mesh
        if not weight.varies and not discount.any() and window is None:
            return weight.constant * mesh.total(of(self.path))

        def weighted(mesh: Mesh) -> Attempt[Array]:
            solved = Attempt(self.path, []) if mesh is self.path.mesh else self._solver(mesh)
            inside = mesh if window is None else mesh.only(window[0], window[1])
            worth = inside.sample(weight) * np.exp(-discount * mesh.t)
            if window is not None:
                worth = np.where(inside.width > 0, worth, 0.0)
            path = solved.result
            # Not the integrand itself: demand less backorders may be all rounding.
            integrands = [*solved.integrands, worth * path.level, worth * path.demand]
            return Attempt(mesh.total(worth * of(path)), integrands, solved.too_wide)

        shape = np.broadcast_shapes(mesh.shape, weight.shape(typical_time(self.start, self.end)))
        if shape != mesh.shape:
            mesh = mesh.between(np.broadcast_to(self.start, shape), self.end)
        if window is None:
            return refine(weighted, adapted(mesh, [weight]))
        if weight.varies:  # it need have no value outside the window
            start, end = (np.clip(time, self.start, self.end) for time in window)
            counted = adapted(mesh.between(start, np.maximum(start, end)), [weight])
            mesh = mesh.cut(counted.edges)
        return refine(weighted, mesh.cut(window))


def typical_time(start: Real, end: Real) -> float:
    """A time between the first policy's `start` and `end` at which nothing special is likely to happen."""
    times = np.ravel(0.618034 * start + 0.381966 * end)
    return times[0] if times.size else 1.0


def stock_mesh(equation: Equation, start: Array, end: Array, breaks: list[Array]) -> Mesh:
    """A first mesh for a time with stock."""
    decay, functions = equation.decay, [equation.demand, equation.supply]
    if not isinstance(decay, Decay):
        return adapted(Mesh.over(start, end, breaks), [*functions, decay])
    mesh = Mesh.over(start, end, [*breaks, decay.delay] if np.count_nonzero(decay.delay) else breaks)
    if np.count_nonzero(decay.shape % 1):
        onset = np.maximum(start, decay.delay)
        mesh = mesh.cut(onset + np.multiply.outer(_CUSP, end - onset), graded=True)
    return adapted(mesh, functions)


def depleting(equation: Equation, mesh: Mesh) -> Phase:
    """The phase in which stock runs down to none at the end of `mesh`."""
    if equation.stock_effect.varies:
        mesh = graded_to_empty_end(mesh, backwards=True)
    return Phase(equation.depleting, mesh, empties=True)


def building(equation: Equation, mesh: Mesh) -> Phase:
    """The phase in which the supply builds stock from none at the start of `mesh`."""
    if equation.stock_effect.varies:
        mesh = graded_to_empty_end(mesh, backwards=False)
    return Phase(equation.building, mesh)


def short(equation: Equation, start: Array, end: Array, delivery: Array, breaks: list[Array]) -> Phase:
    """The phase in which backorders gather for a delivery at the time `delivery`."""
    mesh = adapted(Mesh.over(start, end, breaks), [equation.demand])
    try:
        return Phase(partial(equation.short, delivery), mesh)
    except AccuracyError:  # perhaps from rounding noise in the backlog function
        smooth_out_noise(equation.backlog, Mesh.over(delivery - end, delivery - start))
        if not equation.backlog.noise_filters:
            raise
        return Phase(partial(equation.short, delivery), mesh)


def supplied_until(equation: Equation, mesh: Mesh, supply_ends: Array) -> tuple[Phase, Phase]:
    """The building and depleting phases, where stock runs out when it will within `mesh`."""
    rise = building(equation, mesh.between(mesh.edges[0], supply_ends))
    rise.refuse_negative_stock()
    peak = rise.path.peak

    def fall(stockout: Array) -> Phase:
        return depleting(equation, mesh.between(supply_ends, stockout))

    def excess(stockout: Array) -> Array:
        return (_overflow_as_large(fall(stockout).path.peak) - peak) / (peak + 1e-300)

    latest = np.where(peak == 0, supply_ends, mesh.edges[-1])
    return rise, fall(_crossing(excess, supply_ends, latest, 0.5))


def supplied_to_last(equation: Equation, mesh: Mesh) -> tuple[Phase, Phase]:
    """The building and depleting phases, where the supply ends so that stock lasts to the end of `mesh`."""
    start, end = mesh.edges[0], mesh.edges[-1]

    def with_rates(mesh: Mesh) -> Attempt[tuple[Mesh, Array, Array]]:
        supply, demand = mesh.sample(equation.supply), mesh.sample(equation.demand)
        return Attempt((mesh, mesh.total(supply), mesh.total(demand)), [supply, demand])

    mesh, capacity, demanded = refine(with_rates, mesh)

    def phases(supply_ends: Array) -> tuple[Phase, Phase]:
        rise = building(equation, mesh.between(start, supply_ends))
        return rise, depleting(equation, mesh.between(supply_ends, end))

    def excess(supply_ends: Array) -> Array:
        rise, fall = phases(supply_ends)
        return (rise.path.peak - _overflow_as_large(fall.path.peak)) / (capacity + 1e-300)

    share_without_loss = np.where(demanded > 0, demanded / capacity, 0.5)
    return phases(_crossing(excess, start, end, share_without_loss))


def _overflow_as_large(stock: Array) -> Array:
    return np.fmin(stock, _LARGE)


def _crossing(excess: Callable[[Array], Array], start: Array, end: Array, guess: Real) -> Array:
    """The time at which an `excess` of order one rises through zero, from a `guess` at its share of the span."""
    shares, left_over = np.zeros(start.shape), np.zeros(start.shape)

    def scaled_excess(rows: Rows, magnified: Array) -> tuple[Array, None]:
        shares.flat[rows.policy] = magnified / _MAGNIFY  # the user's functions hold every policy: compute all
        gap = np.clip(excess(start + shares * (end - start)), -_LARGE, _LARGE)
        solved = (end == start) | (np.abs(gap) < TOLERANCE * shares)
        left_over[...] = np.where(solved, 0.0, np.arcsinh(gap))  # exponential growth would mislead a secant
        return _MAGNIFY * np.nan_to_num(left_over.ravel()[rows.policy]), None

    first = _MAGNIFY * np.broadcast_to(np.nan_to_num(guess), start.shape).ravel()
    share = root(scaled_excess, Rows(policy=np.arange(start.size)), 0.0, _MAGNIFY, first) / _MAGNIFY
    share = share.reshape(start.shape)
    misfit = (share > 1 - 1e-9) & (left_over < -1e-8)  # still short at the end, by more than rounding
    refuse(misfit, "the stock built up by the supply does not fit the cycle: check supply and length")
    early = (share > 0) & (share < 1e-3) & (end > start)  # too few digits: search again in a shorter span
    if early.any():
        nearer = np.where(early, start + 2e-3 * (end - start), end)
        return _crossing(excess, start, nearer, np.where(early, share / 2e-3, share))
    return np.where(np.isnan(left_over), np.nan, np.minimum(start + share * (end - start), end))
