"""Stock under a nonlinear stock effect, which has no integrating factor.

Near an empty shelf such stock is a power of the time from it, and may be 1e-100 and still matter. So the
unknown is its logarithm, found panel by panel by Newton's method on the integral equation.
"""

from typing import NamedTuple

import numpy as np

from invlib._base.arrays import Array
from invlib._numerics.functions import Function
from invlib._numerics.mesh import NODES, RUNNING, Mesh, apply
from invlib._numerics.quadrature import AIM, Attempt
from invlib._numerics.refusals import inaccurate

_RUNGS = np.exp([-1.5, -5.0, -13.0, -28.0])
"""Edges, as shares of the phase from its empty end. The last is near enough for a rough start to serve."""

_LOG_RANGE = 660
"""Logarithms of stock are kept within this, which leaves floats room to multiply."""

_NUDGE = 1e-7
"""The step in the logarithm for a derivative: about the root of the rounding error."""


class _Panel(NamedTuple):
    """The equation on one panel, with its nodes in the order of marching, on an axis of one panel."""

    effect: Function
    sign: int
    flow: Array
    exposure: Array
    stretch: Array
    live: Array

    def slope(self, log_stock: Array) -> Array:
        """How fast `log_stock`, that of the stock with its decay undone, grows along the panel."""
        stock = np.exp(np.clip(log_stock - self.exposure, -_LOG_RANGE, _LOG_RANGE))
        return self.stretch * (self.flow + self.sign * self.effect(stock, self.live)) / stock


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

    for k, width in enumerate(widths):
        here = np.s_[:, k : k + 1]
        # Past a panel that is not solved, nothing is worth solving until that one has been halved.
        first, live = (width > 0) & ~started, (width > 0) & started & ~unsolved.any(axis=0)
        panel = _Panel(
            effect, 1 if backwards else -1, flows[here], exposures[here], stretches[here] * live, live[None]
        )
        if first.any():
            stock, time_needed = _first_stock(panel, width, first)
            opening = np.where(first, np.log(stock) + exposures[-1, k], opening)
            started, head_start = started | first, np.where(first, time_needed, head_start)
        # An error in the logarithm fades in proportion to the time elapsed.
        tolerance = AIM * reached[-1] / np.where(live, reached[k + 1], 0.0)
        guess = opening + np.where(live, power * np.log(elapsed[here] / reached[k]), 0.0)
        logs[here], slopes[here], unsolved[k] = _solved(panel, opening, guess, tolerance)
        opening = logs[-1, k]
        power = np.where(live, np.clip(slopes[-1, k] / stretches[-1, k] * reached[k + 1], 0, 100), power)

    hopeless = unsolved & (widths < 1e-12 * reached[-1])  # as where the stock needed is infinite
    if hopeless.any():
        raise inaccurate(hopeless.any(axis=0), np.where(hopeless, edges[1:], -np.inf).max(axis=0))
    peak = np.where(started, np.exp(opening - edge_exposure[order][-1]), 0.0)
    # A power so near 1 that the first stock underflows: the floor would stand for real time.
    underflowed = (head_start > 1e-9 * reached[-1] + 1e-11 * np.abs(edges[0])) & (peak > 1e-200)
    if backwards and underflowed.any():
        raise inaccurate(underflowed, edges[0])
    stock = np.exp(logs - exposures)[order, order]
    weighted = np.where(widths > 0, slopes / stretches * elapsed, 0.0)[order, order]
    # The 1 keeps a level stock, whose slope is only rounding, from counting as rough.
    return Attempt((stock, peak), [1 + weighted], unsolved[order])


def _first_stock(panel: _Panel, width: Array, first: Array) -> tuple[Array, Array]:
    """Roughly the stock after a first, tiny panel, and the time that its rate of change would need for it."""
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
    return stock[0, 0], (stock / rate)[0, 0]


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
