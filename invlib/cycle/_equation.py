"""The cycle's differential equation, solved on a mesh for each phase: building, depleting and short."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from invlib._core.arrays import Array, Real
from invlib._core.functions import Function
from invlib._core.mesh import Mesh
from invlib._core.quadrature import Attempt
from invlib.cycle._decay import Decay
from invlib.cycle._nonlinear import march

_STEEPEST = 10
"""The most e-foldings of loss across a panel of rising stock: each costs its first nodes 0.4 digits."""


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


Solver = Callable[[Mesh], Attempt[Path]]


class _Exposure(NamedTuple):
    """The integral of a rate of loss from the start of a mesh, at its nodes and at its edges."""

    nodes: Array
    edges: Array
    rate: Array

    def plus(self, rate: Array, mesh: Mesh) -> "_Exposure":
        """With a further constant rate of loss."""
        if not rate.any():
            return self
        start = mesh.edges[0]
        return _Exposure(
            self.nodes + rate * (mesh.t - start), self.edges + rate * (mesh.edges - start), self.rate
        )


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
        if self.stock_effect.varies:
            marched = march(mesh, demand, self.stock_effect, decay.nodes, decay.edges, backwards=True)
            (stock, peak), integrands, too_wide = marched
        else:
            growth = np.exp(decay.plus(self.stock_effect.constant, mesh).nodes)
            needed = demand * growth
            to_come = mesh.still_to_come(needed)
            stock, peak, integrands, too_wide = to_come / growth, to_come[0, 0], [needed], None
        sales = self._sales(mesh, demand, stock)
        # For each unit sold, expm1(exposure) more were bought and have decayed.
        decayed = mesh.total(sales * np.expm1(decay.nodes))
        path = Path(mesh, stock, peak, sales, sales, decayed)
        return Attempt(path, [*integrands, decay.rate, sales, stock], too_wide)

    def building(self, mesh: Mesh) -> Attempt[Path]:
        """The stock that the supply builds up from none at the start of the mesh."""
        demand, supply, decay = mesh.sample(self.demand), mesh.sample(self.supply), self._exposure(mesh)
        if self.stock_effect.varies:
            built = march(mesh, supply - demand, self.stock_effect, decay.nodes, decay.edges, backwards=False)
        else:
            built = _accumulated(mesh, supply - demand, decay.plus(self.stock_effect.constant, mesh))
        stock, peak = built.result
        sales = self._sales(mesh, demand, stock)
        # Of each unit added to stock, this share decays before the supply ends.
        decayed = mesh.total((supply - sales) * -np.expm1(decay.nodes - decay.edges[-1]))
        path = Path(mesh, stock, peak, sales, sales, decayed)
        return Attempt(path, [*built.integrands, decay.rate, supply, sales, stock], built.too_wide)

    def short(self, delivery: Array, mesh: Mesh) -> Attempt[Path]:
        """The backlog that gathers from the start of the mesh, for a delivery at the time `delivery`."""
        demand = mesh.sample(self.demand)
        joining = demand * self.backlog(delivery - mesh.t, mesh.live)
        waiting = mesh.so_far(joining)
        return Attempt(Path(mesh, waiting, waiting[-1, -1], demand, joining), [demand, joining])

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


def _accumulated(mesh: Mesh, inflow: Array, loss: _Exposure) -> Attempt[tuple[Array, Array]]:
    """The stock at each node and at the end, from an inflow and a loss in proportion to the stock.

    Each panel has its own integrating factor, as one for a long run would overflow.
    """
    across = np.diff(loss.edges, axis=0)
    growth = np.exp(np.minimum(loss.nodes - loss.edges[:-1], _STEEPEST))
    added = mesh.within_panels(inflow * growth)
    opening = np.zeros(mesh.edges.shape)
    for panel, surviving in enumerate(np.exp(-across)):
        opening[panel + 1] = (opening[panel] + added[-1, panel]) * surviving
    stock = (opening[:-1] + added) / growth
    return Attempt((stock, opening[-1]), [growth], (across > _STEEPEST) & np.isfinite(across))
