"""Stock under a nonlinear stock effect g(I), for which the equation has no integrating factor.

Let s be the time from the empty end of a phase, and E the exposure to decay. The unknown is

    y = log(I exp(E) + offset),    with    dy/ds = (flow ± g(I)) exp(E - y).

Going back from a stockout, the flow is the demand and the sign is plus. Going forward under a supply, the
flow is the supply less the demand, and the sign is minus. The offset is zero unless the flow starts late.

The logarithm is needed because a stock of 1e-100 can still matter: with no flow and g(I) = sqrt(I), all the
stock grows from it. SciPy's `solve_ivp` stays at zero there. We solve one panel after another, by
Newton's method on the values of y at the nodes.
"""

from typing import NamedTuple

import numpy as np

from invlib._core.arrays import Array
from invlib._core.functions import AccuracyError, Function, refuse
from invlib._core.mesh import NODES, RUNNING, Mesh, apply
from invlib._core.quadrature import TOLERANCE, Attempt

NEGATIVE_STOCK = (
    "the stock would be negative: demand cannot be negative for so long, or the supply falls behind demand"
)

_LOG_LEAST = -660
"""The logarithm of the least stock that g is given. It leaves floats room to multiply."""

_LEAST = np.exp(_LOG_LEAST)


class _Effect:
    """g(I), continued below the least stock as the power law that it follows there, if it follows one.

    Attributes:
        at_least: g of the least stock.
        power_gap: 1 - p, if g(I) is a multiple of I^p with p below 1; otherwise zero.
    """

    def __init__(self, function: Function, wanted: Array) -> None:
        self.function = function
        stocks = np.multiply.outer(_LEAST * np.exp([0, 50, 100]), np.ones((1, *wanted.shape)))
        values = function(stocks, wanted[None])
        per_unit = (values / stocks)[:, 0]
        gap, next_gap = np.log(per_unit[:-1] / per_unit[1:]) / 50
        # With a gap below 1e-6, a power leaves no stock that a float could hold.
        is_power = (gap > 1e-6) & (np.abs(gap - next_gap) < 1e-12)
        self.at_least, self.power_gap = values[0, 0], np.where(is_power, gap, 0.0)

    def log_stock(self, time: Array) -> Array:
        """log I, where dI/ds = g(I) has raised I from zero for `time`, if g is such a power."""
        return _LOG_LEAST + np.log(self.power_gap * self.at_least / _LEAST * time) / self.power_gap


class _Panel(NamedTuple):
    """The equation on one panel. Its arrays have the shape (nodes, 1, *policies), in order of s."""

    effect: _Effect
    sign: int
    flow: Array
    exposure: Array
    stretch: Array
    offset: Array
    live: Array

    def slope(self, y: Array) -> Array:
        """dy/ds, in the panel's own coordinate."""
        log_level = y - self.exposure
        level = np.exp(np.clip(log_level, _LOG_LEAST, -_LOG_LEAST))
        drawn = self.effect.function(_stock(level, self.offset, self.exposure), self.live)
        below_least = np.maximum(_LOG_LEAST - log_level, 0)
        power_law = np.exp(np.minimum(self.effect.power_gap * below_least, -_LOG_LEAST))
        return self.stretch * (self.flow + self.sign * drawn * power_law) / level

    def solve(self, opening: Array, y: Array, tolerance: Array) -> tuple[Array, Array, Array]:
        """Solve y = opening + the integral of the slope, from a guess. Gives y, its slope, and what failed."""
        for _ in range(20):  # it takes about five steps; a panel that needs more is better halved
            slope = self.slope(y)
            residual = opening + apply(RUNNING, slope) - y
            failed = np.abs(residual).max(axis=(0, 1)) > tolerance
            if not failed.any():
                break
            derivative = ((self.slope(y + 1e-7) - slope) / 1e-7)[:, 0, failed].reshape(NODES, -1)
            jacobian = np.eye(NODES) - RUNNING * np.nan_to_num(derivative.T[:, None], posinf=0, neginf=0)
            step = np.linalg.solve(jacobian, residual[:, 0, failed].reshape(NODES, -1).T[..., None])
            y[:, 0, failed] += np.clip(step[..., 0].T, -3, 3)  # further away, the tangent means little
        return y, slope, failed


def graded_to_empty_end(mesh: Mesh, backwards: bool) -> Mesh:
    """`mesh` as `nonlinear_stock` needs it, with a first panel so short that a rough start does no harm."""
    start, end = mesh.edges[0], mesh.edges[-1]
    empty, inwards = (end, -1) if backwards else (start, 1)
    distances = np.multiply.outer(np.exp([-1.5, -5.0, -13.0, -28.0]), end - start)
    distances = np.maximum(distances, 1e-13 * np.abs(empty))  # a panel must span some hundred floats
    return mesh.cut(empty + inwards * distances, graded=True, new_breakpoint=empty)


def nonlinear_stock(
    mesh: Mesh, flow: Array, g: Function, exposure: Array, edge_exposure: Array, backwards: bool
) -> Attempt[tuple[Array, Array]]:
    """The stock at each node and at the full end. If `backwards`, the empty end is the later one."""
    sign = 1 if backwards else -1
    order = slice(None, None, -sign)
    edges, width = mesh.edges[order], mesh.width[order]
    offset = _offsets(mesh.by_panel(mesh.filled(flow) * np.exp(exposure))[order], width)
    flow, exposure, stretch, t = (
        mesh.filled(v)[order, order] for v in (flow, exposure, mesh.stretch, mesh.t)
    )
    s, edge_s = np.abs(t - edges[0]), np.abs(edges - edges[0])
    span, count = edge_s[-1], np.cumsum(width > 0, axis=0)
    first, started = (width > 0) & (count == 1), count[-1] > 0

    def on_first(values: Array) -> Array:
        return np.where(first, values, 0.0).sum(axis=0)

    effect = _Effect(g, started)
    drains = (flow + sign * effect.at_least < -1e-9).any(axis=0)  # even an empty shelf would lose stock
    refuse((drains & first).any(axis=0), NEGATIVE_STOCK)
    log_stock, power, time_taken = _first_stock(
        effect, on_first(flow[NODES // 2]), on_first(width), backwards
    )
    opening = log_stock + on_first(exposure[-1])
    highest_power = 100 + np.where(effect.power_gap > 0, 1 / effect.power_gap, 0)

    y, slope, failed = np.zeros(t.shape), np.zeros(t.shape), np.zeros(width.shape, dtype=bool)
    for k, offset_starts in enumerate(np.diff(offset, axis=0, prepend=0) > 0):
        here = np.s_[:, k : k + 1]
        live = (width[k] > 0) & ~first[k] & ~failed.any(axis=0)  # a panel that failed must be halved first
        panel = _Panel(effect, sign, flow[here], exposure[here], stretch[here] * live, offset[k], live[None])
        opening = np.where(offset_starts, np.logaddexp(opening, np.log(offset[k])), opening)
        power = np.where(offset_starts, 0.0, power)
        guess = opening + np.where(live, power * np.log(s[here] / edge_s[k]), 0.0)  # I grows as s^power
        tolerance = TOLERANCE * span / np.where(live, edge_s[k + 1], 0.0)  # an error in y fades as 1/s
        y[here], slope[here], failed[k] = panel.solve(opening, guess, tolerance)
        opening = y[-1, k]
        power = np.where(
            live, np.clip(slope[-1, k] / stretch[-1, k] * edge_s[k + 1], 0, highest_power), power
        )

    stuck = failed & (width < 1e-12 * span)  # the stock reaches zero here, or infinity
    refuse((stuck & drains).any(axis=0), NEGATIVE_STOCK)
    if stuck.any():
        raise AccuracyError.at(np.where(stuck, edges[1:], -np.inf).max(axis=0), stuck.any(axis=0))
    # If the first stock underflowed, and g is no single power, we have started the clock too early.
    mistimed = time_taken > 1e-9 * span + 1e-11 * np.abs(edges[0])
    mistimed &= ((offset == 0) & (y[-1] > np.log(1e-200))).any(axis=0)  # unless the stock stays negligible
    if backwards and mistimed.any():
        raise AccuracyError.at(edges[0], mistimed)

    last_exposure = edge_exposure[order][-1]
    peak = np.where(started, _stock(np.exp(opening - last_exposure), offset[-1], last_exposure), 0.0)
    stock = _stock(np.exp(y - exposure), offset, exposure)[order, order]
    local_power = np.where(width > 0, slope / stretch * s, 0.0)[order, order]
    # The 1 keeps a level stock, whose slope is only rounding, from counting as rough.
    return Attempt((stock, peak), [1 + local_power], failed[order])


def _offsets(inflow: Array, width: Array) -> Array:
    """The offset on each panel, given what flows in on each.

    Where the flow starts late, the stock leaps from next to nothing, and its logarithm could not follow.
    From there on, the offset is the whole flow.
    """
    flowing = np.cumsum(np.abs(inflow), axis=0) > 0
    starts_late = (~flowing & (width > 0)).any(axis=0)
    return np.where(flowing & starts_late, np.abs(inflow).sum(axis=0), 0.0)


def _stock(level: Array, offset: Array, exposure: Array) -> Array:
    """I, from the level exp(y - E)."""
    return np.maximum(level - offset * np.exp(-exposure), 0.0) if offset.any() else level


def _first_stock(effect: _Effect, flow: Array, width: Array, backwards: bool) -> tuple[Array, Array, Array]:
    """Roughly: log I after the first panel, the power of s by which I grows, and the time I / (dI/ds)."""
    stock, rate = np.maximum(width * np.abs(flow), _LEAST), flow
    if backwards:
        # Iterate I = width (flow + g(I)) from above, to find the stock that grows rather than I = 0.
        stock = stock + width
        for _ in range(200):
            rate = flow + effect.function(stock[None, None], (width > 0)[None])[0, 0]
            before, stock = stock, np.maximum(width * rate, _LEAST)
            if not (stock < 0.9 * before).any():
                break
    by_power_law = effect.log_stock(width)
    tiny = backwards & (flow == 0) & (effect.power_gap > 0) & (by_power_law < _LOG_LEAST / 2)
    return (
        np.where(tiny, by_power_law, np.log(stock)),
        np.where(tiny, 1 / effect.power_gap, 1.0),
        np.where(tiny, width, stock / rate),
    )
