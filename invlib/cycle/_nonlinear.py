"""Stock under a nonlinear stock effect, which has no integrating factor.

Near an empty shelf such stock is a power of the time from it, and may be 1e-100 and still matter. So the
unknown is its logarithm, found panel by panel by Newton's method on the integral equation.
"""

from typing import NamedTuple

import numpy as np

from invlib._core.arrays import Array
from invlib._core.functions import Function
from invlib._core.mesh import NODES, RUNNING, Mesh, apply
from invlib._core.quadrature import AIM, Attempt
from invlib._core.refusals import inaccurate

_RUNGS = np.exp([-1.5, -5.0, -13.0, -28.0])
"""Edges, as shares of the phase from its empty end. The last is near enough for a rough start to serve."""

_LOG_RANGE = 660
"""Logarithms of stock are kept within this, which leaves floats room to multiply."""

_NUDGE = 1e-7
"""The step in the logarithm for a derivative: about the root of the rounding error."""


class _Tail(NamedTuple):
    """The stock effect below the least stock, continued as the power of the stock that it is there.

    Attributes:
        per_unit: the effect of the least stock, divided by that stock.
        shortfall: one less the power; zero unless the effect is a pure power below one.
    """

    per_unit: Array
    shortfall: Array

    @classmethod
    def of(cls, effect: Function, wanted: Array) -> "_Tail":
        """The tail of `effect`, for the policies `wanted`."""
        spacing = 50
        stocks = np.multiply.outer(np.exp(spacing * np.arange(3) - _LOG_RANGE), np.ones((1, *wanted.shape)))
        per_unit = (effect(stocks, wanted[None]) / stocks)[:, 0]
        lower, upper = np.log(per_unit[:-1] / per_unit[1:]) / spacing
        # Nearer to one than this, a power leaves no stock that a float could hold.
        pure = (lower > 1e-6) & (np.abs(lower - upper) < 1e-12)
        return cls(per_unit[0], np.where(pure, lower, 0.0))

    def log_stock(self, time: Array) -> Array:
        """The logarithm of the stock that this effect alone uses up in `time`, if it is a pure power."""
        return np.log(self.shortfall * self.per_unit * time) / self.shortfall - _LOG_RANGE


class _Panel(NamedTuple):
    """The equation on one panel, with its nodes in the order of marching, on an axis of one panel."""

    effect: Function
    tail: _Tail
    sign: int
    flow: Array
    exposure: Array
    stretch: Array
    live: Array
    padding: Array

    def slope(self, logs: Array) -> Array:
        """How fast `logs`, the logarithms of the padded stock with its decay undone, grow along the panel."""
        log_stock = logs - self.exposure
        padded = np.exp(np.clip(log_stock, -_LOG_RANGE, _LOG_RANGE))
        drawn = self.effect(_unpadded(padded, self.padding, self.exposure), self.live)
        below_least = np.maximum(-_LOG_RANGE - log_stock, 0)
        drawn = drawn * np.exp(np.minimum(self.tail.shortfall * below_least, _LOG_RANGE))
        return self.stretch * (self.flow + self.sign * drawn) / padded


def graded_from(mesh: Mesh, backwards: bool) -> Mesh:
    """`mesh` as `march` needs it: with ever smaller panels towards the empty end."""
    start, end = mesh.edges[0], mesh.edges[-1]
    empty, inwards = (end, -1) if backwards else (start, 1)
    # The smallest panel still spans some hundred floats.
    distances = np.maximum(np.multiply.outer(_RUNGS, end - start), 1e-13 * np.abs(empty))
    return mesh.cut(empty + inwards * distances, graded=True, anchor=empty)


def march(
    mesh: Mesh, flow: Array, effect: Function, exposure: Array, edge_exposure: Array, backwards: bool
) -> Attempt[tuple[Array, Array]]:
    """The stock at each node and at the full end, marching from the empty end.

    Args:
        mesh: from `graded_from`.
        flow: what adds to the stock in the direction of the march: demand backwards, net supply forwards.
        effect: the demand that the stock draws.
        exposure: the integral of the rate of decay, at the nodes.
        edge_exposure: the same at the edges.
        backwards: whether the empty end is the later one.
    """
    order = slice(None, None, -1 if backwards else 1)
    edges, widths = mesh.edges[order], mesh.width[order]
    flows, exposures, stretches, times = (
        mesh.filled(values)[order, order] for values in (flow, exposure, mesh.stretch, mesh.t)
    )
    elapsed, reached = np.abs(times - edges[0]), np.abs(edges - edges[0])
    logs, slopes = np.zeros(times.shape), np.zeros(times.shape)
    unsolved = np.zeros(widths.shape, dtype=bool)
    opening, power = np.full(mesh.shape, -float(_LOG_RANGE)), np.ones(mesh.shape)
    started, head_start = np.zeros(mesh.shape, dtype=bool), np.zeros(mesh.shape)
    sign, tail = 1 if backwards else -1, _Tail.of(effect, (widths > 0).any(axis=0))
    steepest = 100 + np.where(tail.shortfall > 0, 1 / tail.shortfall, 0)  # a higher power is a wild guess
    paddings = _paddings(mesh.by_panel(mesh.filled(flow) * np.exp(exposure))[order], widths)
    newly_padded, before_padding = np.diff(paddings, axis=0, prepend=0) > 0, opening

    for k, width in enumerate(widths):
        here = np.s_[:, k : k + 1]
        # Past a panel that is not solved, nothing is worth solving until that one has been halved.
        first, live = (width > 0) & ~started, (width > 0) & started & ~unsolved.any(axis=0)
        panel = _Panel(
            effect, tail, sign, flows[here], exposures[here], stretches[here] * live, live[None], paddings[k]
        )
        if first.any():
            begun = _beginning(panel, width, first)
            opening = np.where(first, begun.log_stock + exposures[-1, k], opening)
            power = np.where(first, begun.power, power)
            started, head_start = started | first, np.where(first, begun.head_start, head_start)
        if newly_padded[k].any():
            opening = np.where(newly_padded[k], np.logaddexp(opening, np.log(paddings[k])), opening)
            power = np.where(newly_padded[k], 0.0, power)
        # An error in the logarithm fades in proportion to the time elapsed.
        tolerance = AIM * reached[-1] / np.where(live, reached[k + 1], 0.0)
        guess = opening + np.where(live, power * np.log(elapsed[here] / reached[k]), 0.0)
        logs[here], slopes[here], unsolved[k] = _solved(panel, opening, guess, tolerance)
        opening = logs[-1, k]
        before_padding = np.where(paddings[k] == 0, opening, before_padding)
        power = np.where(live, np.clip(slopes[-1, k] / stretches[-1, k] * reached[k + 1], 0, steepest), power)

    hopeless = unsolved & (widths < 1e-12 * reached[-1])  # as where the stock needed is infinite
    if hopeless.any():
        raise inaccurate(hopeless.any(axis=0), np.where(hopeless, edges[1:], -np.inf).max(axis=0))
    last_exposure = edge_exposure[order][-1]
    peak = np.where(started, _unpadded(np.exp(opening - last_exposure), paddings[-1], last_exposure), 0.0)
    # A first stock that underflows, and no pure power to go by: the least stock would stand for real time.
    underflowed = head_start > 1e-9 * reached[-1] + 1e-11 * np.abs(edges[0])
    underflowed &= before_padding > np.log(1e-200)
    if backwards and underflowed.any():
        raise inaccurate(underflowed, edges[0])
    stock = _unpadded(np.exp(logs - exposures), paddings, exposures)[order, order]
    weighted = np.where(widths > 0, slopes / stretches * elapsed, 0.0)[order, order]
    # The 1 keeps a level stock, whose slope is only rounding, from counting as rough.
    return Attempt((stock, peak), [1 + weighted], unsolved[order])


def _paddings(inflows: Array, widths: Array) -> Array:
    """What to add to the stock on each panel before taking its logarithm, given what flows in on each.

    Where the flow sets in only later, the stock leaps from next to nothing, and its logarithm could not
    follow. From there on it is padded with the whole flow.
    """
    flowing = np.cumsum(np.abs(inflows), axis=0) > 0
    sets_in_later = (~flowing & (widths > 0)).any(axis=0)
    return np.where(flowing & sets_in_later, np.abs(inflows).sum(axis=0), 0.0)


def _unpadded(padded: Array, padding: Array, exposure: Array) -> Array:
    return np.maximum(padded - padding * np.exp(-exposure), 0.0) if padding.any() else padded


class _Beginning(NamedTuple):
    """The stock after a first, tiny panel.

    Attributes:
        log_stock: its logarithm, roughly.
        power: the power of the time by which it grows, as a guess for the next panel.
        head_start: the time that its rate of change would need for it.
    """

    log_stock: Array
    power: Array
    head_start: Array


def _beginning(panel: _Panel, width: Array, first: Array) -> _Beginning:
    flow = panel.flow[NODES // 2 : NODES // 2 + 1]
    least = np.exp(-_LOG_RANGE)
    stock, rate = np.maximum(width * np.abs(flow), least), flow
    if panel.sign > 0:
        # From above, so as to find the stock that grows from nothing, rather than none for ever.
        stock = stock + width
        for _ in range(200):
            rate = flow + panel.effect(stock, first[None])
            before, stock = stock, np.maximum(width * rate, least)
            if not (first & (stock < 0.9 * before)).any():
                break
    by_tail = panel.tail.log_stock(width)
    in_tail = (flow[0, 0] == 0) & (panel.sign > 0) & (panel.tail.shortfall > 0) & (by_tail < -_LOG_RANGE / 2)
    return _Beginning(
        log_stock=np.where(in_tail, by_tail, np.log(stock[0, 0])),
        power=np.where(in_tail, 1 / panel.tail.shortfall, 1.0),
        head_start=np.where(in_tail, width, (stock / rate)[0, 0]),
    )


def _solved(panel: _Panel, opening: Array, logs: Array, tolerance: Array) -> tuple[Array, Array, Array]:
    """The logarithms on a panel, their slopes, and the policies for which Newton's method failed."""
    for _ in range(20):  # it takes about five; a panel that needs more is better halved
        slopes = panel.slope(logs)
        residual = opening + apply(RUNNING, slopes) - logs
        unsolved = np.abs(residual).max(axis=(0, 1)) > tolerance
        if not unsolved.any():
            break
        response = ((panel.slope(logs + _NUDGE) - slopes) / _NUDGE)[:, 0, unsolved].reshape(NODES, -1)
        jacobians = np.eye(NODES) - RUNNING * np.nan_to_num(response.T[:, None], posinf=0, neginf=0)
        steps = np.linalg.solve(jacobians, residual[:, 0, unsolved].reshape(NODES, -1).T[..., None])
        logs[:, 0, unsolved] += np.clip(steps[..., 0].T, -3, 3)  # further, the tangent means little
    return logs, slopes, unsolved
