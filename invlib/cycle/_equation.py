"""The cycle's differential equation, solved on a mesh for each phase: building, depleting and short."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from invlib._core.arrays import Array, Real
from invlib._core.functions import Function, refuse
from invlib._core.mesh import Mesh
from invlib._core.quadrature import Attempt
from invlib.cycle._nonlinear import nonlinear_stock

ROUNDING = 1e-9
"""How far a value may pass a limit, as a - b * (a / b) passes zero."""

_STEEPEST = 10
"""The most by which stock may fade across one panel, as a power of e. Each costs 0.4 digits."""


@dataclass(frozen=True)
class Decay:
    """Weibull decay that starts after `delay`: the rate is scale * shape * (t - delay)^(shape - 1).

    `Decay(0.08)` is a constant rate and `Decay(0.08, delay=0.25)` a delayed one.

    Args:
        scale: the rate, if `shape` is 1. It is negative for stock that grows (amelioration).
        shape: above 1 for a rate that rises with age, below 1 for one that falls.
        delay: the time before which nothing decays.
        origin: where the clock in the formula starts, if not at `delay`, which then only switches the
            rate on.
    """

    scale: Real
    shape: Real = 1
    delay: Real = 0
    origin: Real | None = None

    def exposure(self, t: Real) -> Real:
        """The integral of the rate up to `t`: a share exp(-exposure) of idle stock survives."""
        first_age = (
            np.float64(0) if self.origin is None else np.subtract(self.delay, self.origin, dtype=float)
        )
        age = np.maximum(t - self.delay, 0.0) + first_age
        return self.scale * (age**self.shape - first_age**self.shape)


class Path(NamedTuple):
    """One phase of a cycle, at the nodes of a mesh.

    Attributes:
        level: the units on hand, or in a shortage those on backorder.
        peak: the level at the end of the phase that is not empty.
        demand: the rate of demand, with what the stock draws.
        served: the rate of sales from stock, or in a shortage that of new backorders.
        decayed: the units lost to decay in the whole phase.
    """

    mesh: Mesh
    level: Array
    peak: Array
    demand: Array
    served: Array
    decayed: Real = 0.0


class _Exposure(NamedTuple):
    """The integral of a `rate` of loss from the start of a mesh, at its nodes and at its edges."""

    nodes: Array
    edges: Array
    rate: Array


@dataclass(frozen=True)
class Equation:
    """dI/dt = supply(t) - demand(t) - stock_effect(I) - decay(t) I, and the share that waits when I is 0."""

    demand: Function
    decay: Function | Decay
    stock_effect: Function
    supply: Function
    backlog: Function

    def shapes(self, at: float) -> list[tuple[int, ...]]:
        """The shapes of the policies that the rates describe, from their values at one point."""
        shapes = [rate.shape(at) for rate in (self.demand, self.stock_effect, self.supply, self.backlog)]
        if isinstance(self.decay, Decay):
            return [*shapes, np.shape(self.decay.exposure(at))]
        return [*shapes, self.decay.shape(at)]

    def depleting(self, mesh: Mesh) -> Attempt[Path]:
        """The stock that just lasts to the end of the mesh, with no supply."""
        demand, decay = mesh.sample(self.demand), self._exposure(mesh)
        (stock, peak), integrands, too_wide = self._stock(mesh, demand, decay, backwards=True)
        sales = self._sales(mesh, demand, stock)
        decayed = _decayed(mesh, sales, peak, decay.nodes)
        path = Path(mesh, stock, peak, sales, sales, decayed)
        return Attempt(path, [*integrands, decay.rate, sales, stock], too_wide)

    def building(self, mesh: Mesh) -> Attempt[Path]:
        """The stock that the supply builds up from none at the start of the mesh."""
        demand, supply, decay = mesh.sample(self.demand), mesh.sample(self.supply), self._exposure(mesh)
        refuse((mesh.filled(supply) < -ROUNDING).any(axis=(0, 1)), "supply cannot be negative")
        (stock, peak), integrands, too_wide = self._stock(mesh, supply - demand, decay, backwards=False)
        sales = self._sales(mesh, demand, stock)
        decayed = -_decayed(mesh, supply - sales, peak, decay.nodes - decay.edges[-1])
        path = Path(mesh, stock, peak, sales, sales, decayed)
        return Attempt(path, [*integrands, decay.rate, supply, sales, stock], too_wide)

    def short(self, delivery: Array, mesh: Mesh) -> Attempt[Path]:
        """The backlog that gathers from the start of the mesh, for a delivery at the time `delivery`."""
        demand, wait = mesh.sample(self.demand), delivery - mesh.t
        share = self.backlog(wait, mesh.live)
        if self.demand.varies:
            refuse((demand < -ROUNDING).any(axis=(0, 1)), "demand cannot be negative during a shortage")
        if self.backlog.varies:
            # A formula such as (1 - exp(-wait)) / wait loses its digits as the wait nears zero.
            outside = np.abs(share - 0.5) > 0.5 + ROUNDING * (wait[0, 0] / wait) ** 2
            if outside.any():
                found = f"it is {share[outside][0]:.6g} at {wait[outside][0]:.6g}"
                refuse(outside.any(axis=(0, 1)), f"backlog is a share, from 0 to 1; {found}")
        joining = demand * share
        waiting = mesh.so_far(joining)
        return Attempt(Path(mesh, waiting, waiting[-1, -1], demand, joining), [demand, joining])

    def _stock(
        self, mesh: Mesh, flow: Array, decay: _Exposure, backwards: bool
    ) -> Attempt[tuple[Array, Array]]:
        """The stock at each node and at the full end, from the `flow` that adds to it from the empty end."""
        if self.stock_effect.varies:
            return nonlinear_stock(mesh, flow, self.stock_effect, decay.nodes, decay.edges, backwards)
        nodes, edges, effect = decay.nodes, decay.edges, self.stock_effect.constant
        if effect.any():  # it takes stock away just as decay does
            nodes = nodes + effect * (mesh.t - mesh.edges[0])
            edges = edges + effect * (mesh.edges - mesh.edges[0])
        if backwards and not (nodes < -_STEEPEST).any():  # the usual case: one integrating factor serves
            factor = np.exp(nodes)
            needed = flow * factor
            to_come = mesh.still_to_come(needed)
            return Attempt((to_come / factor, to_come[0, 0]), [needed])
        return _panel_by_panel(mesh, flow, nodes, edges, backwards)

    def _sales(self, mesh: Mesh, demand: Array, stock: Array) -> Array:
        if self.stock_effect.varies:
            return demand + self.stock_effect(stock, mesh.live)
        if self.stock_effect.constant.any():
            return demand + self.stock_effect.constant * stock
        return demand

    def _exposure(self, mesh: Mesh) -> _Exposure:
        if isinstance(self.decay, Decay):
            edges = np.asarray(self.decay.exposure(mesh.edges))
            return _Exposure(self.decay.exposure(mesh.t) - edges[0], edges - edges[0], np.zeros(()))
        rate = mesh.sample(self.decay)
        nodes = mesh.so_far(rate)
        return _Exposure(nodes, np.concatenate([nodes[0, :1], nodes[-1]]), rate)


def _decayed(mesh: Mesh, flow: Array, peak: Array, exposure: Array) -> Array:
    """`peak` less the integral of `flow`, given that `peak` is the integral of flow * exp(exposure)."""
    # Subtracting would lose the digits of a small loss, and the exponential those of a large one.
    small = np.abs(exposure).max(axis=(0, 1)) < 1
    small_loss = mesh.total(flow * np.expm1(exposure))
    return small_loss if small.all() else np.where(small, small_loss, peak - mesh.total(flow))


def _panel_by_panel(
    mesh: Mesh, flow: Array, exposure: Array, edge_exposure: Array, backwards: bool
) -> Attempt[tuple[Array, Array]]:
    """The stock, with an integrating factor for each panel, as one for a long phase would overflow."""
    order = slice(None, None, -1 if backwards else 1)
    edges = edge_exposure[order]
    fading = exposure[order, order] - edges[:-1]
    factor = np.exp(np.minimum(fading, _STEEPEST))[order, order]
    added = mesh.within_panels(flow * factor, backwards)[order, order]
    opening = np.zeros(mesh.edges.shape, added.dtype)
    for panel, surviving in enumerate(np.exp(edges[:-1] - edges[1:])):
        opening[panel + 1] = (opening[panel] + added[-1, panel]) * surviving
    stock = (opening[:-1] + added)[order, order] / factor
    steepest = fading.max(axis=0)[order]
    return Attempt((stock, opening[-1]), [factor], (steepest > _STEEPEST) & np.isfinite(steepest))
