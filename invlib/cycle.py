"""One replenishment cycle, computed from its differential equation by quadrature.

While there is stock, dI/dt = supply - demand(t) - stock_effect(I) - decay(t) I. While there is none,
a share of demand waits for the next delivery and the rest is lost. Nothing here knows a closed form.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np

from invlib._base.arrays import Real
from invlib._base.errors import InputError

__all__ = ["Cycle", "Decay", "integrate"]

Rate: TypeAlias = float | np.ndarray | Callable[[Real], Real]

# Gauss-Legendre, with the nodes drawn towards both ends to follow steep decay and Weibull's cusp.
_u, _w = np.polynomial.legendre.leggauss(40)
_NODES, _WEIGHTS = (2 + 3 * _u - _u**3) / 4, 0.75 * (1 - _u**2) * _w


def _at(rate: Rate, t: Real) -> Real:
    return rate(t) if callable(rate) else rate


def integrate(f: Rate, start: Real, end: Real, breaks: Sequence[Real] = ()) -> Real:
    """The integral of `f` from `start` to `end`, or zero where `end <= start`.

    `f` is called with arrays, and must be smooth between the `breaks`. The limits broadcast, and any
    array inside `f` must broadcast to their shape.

    >>> print(round(integrate(np.exp, 0, 1), 12))
    1.718281828459
    """
    start, end = np.broadcast_arrays(start, np.maximum(start, end))
    edges = [start, *np.sort([np.clip(b, start, end) for b in breaks], axis=0), end]
    total = np.zeros(start.shape)
    for k in range(len(edges) - 1):
        width = edges[k + 1] - edges[k]
        if np.any(width):
            t = edges[k] + np.multiply.outer(_NODES, width)
            total = total + width * np.einsum("i,i...->...", _WEIGHTS, np.broadcast_to(_at(f, t), t.shape))
    return total[()]


@dataclass(frozen=True)
class Decay:
    """Weibull decay that starts after `delay`: the rate is scale * shape * (t - delay)^(shape - 1).

    `Decay(0.08)` is a constant rate and `Decay(0.08, delay=0.25)` a delayed one. With `origin` the
    clock in that formula starts there, and `delay` only switches the rate on.
    """

    scale: Real
    shape: Real = 1
    delay: Real = 0
    origin: Real = None

    def exposure(self, t: Real) -> Real:
        """The integral of the rate up to `t`: a share exp(-exposure) of idle stock survives."""
        origin = self.delay if self.origin is None else self.origin
        return self.scale * (
            (np.maximum(t, self.delay) - origin) ** self.shape - (self.delay - origin) ** self.shape
        )


class Cycle:
    """Stock and backlog over one cycle, and the integrals that costs are made of.

    Any number may be an array, to compute many policies at once; functions are called with arrays.

    Args:
        demand: units per unit time, or a function of time. Work a price into it yourself.
        length: the length of the cycle.
        stockout: when stock runs out. By default at the end, or as `supply_ends` implies.
        arrival: when the order arrives. Before that, as after `stockout`, demand meets a shortage.
        decay: the share of stock lost per unit time: a number, a `Decay`, or a function of time.
        backlog: the share of short demand that waits: a number, or a function of the waiting time.
        stock_effect: further demand drawn by stock: a number per unit held, or a function of the stock.
        supply: the rate of delivery. By default the whole order comes at once.
        supply_ends: when a finite supply stops. Give this or `stockout`; the other follows.
        discount: the continuous rate at which the four cost integrals are discounted to time zero.
        breaks: times at which a function given above jumps or kinks.

    >>> cycle = Cycle(demand=100, stockout=1.5, length=2, backlog=0.8)
    >>> print(round(cycle.ordered, 6), round(cycle.holding(), 6), round(cycle.lost_sales(), 6))
    190.0 112.5 10.0
    """

    def __init__(
        self,
        *,
        demand: Rate,
        length: Real,
        stockout: Real = None,
        arrival: Real = 0.0,
        decay: Rate | Decay = 0.0,
        backlog: Rate = 1.0,
        stock_effect: Rate = 0.0,
        supply: Real = None,
        supply_ends: Real = None,
        discount: Real = 0.0,
        breaks: Sequence[Real] = (),
    ) -> None:
        if supply_ends is not None and (supply is None or stockout is not None):
            raise InputError("supply_ends needs a supply, and then stockout follows from it: leave that out")
        if not (callable(decay) or isinstance(decay, Decay)):
            decay = Decay(decay)
        self._demand, self._decay, self._backlog, self._effect = demand, decay, backlog, stock_effect
        self._supply, self._discount = supply, discount
        self._breaks = [*breaks, decay.delay] if isinstance(decay, Decay) else [*breaks]

        given = (length, stockout, arrival, supply, supply_ends, discount, *self._breaks)
        rates = (demand, backlog, stock_effect, decay.exposure if isinstance(decay, Decay) else decay)
        zero = np.zeros(np.broadcast_shapes(*map(np.shape, (*given, *(_at(r, length) for r in rates)))))
        self.length, self.arrival = length + zero, arrival + zero
        self.stockout = self.length if stockout is None else stockout + zero
        slack = 1e-9 * self.length
        if np.any(
            (self.arrival < 0)
            | (self.arrival > self.stockout + slack)
            | (self.stockout > self.length + slack)
        ):
            raise InputError("a cycle needs 0 <= arrival <= stockout <= length")

        self.supply_ends = self.arrival
        if supply_ends is not None:
            self.supply_ends = supply_ends + zero
            peak = self._rising(self.supply_ends)
            needed = partial(self._falling, self.supply_ends)
            self.stockout = _crossing(lambda end: needed(end) - peak, self.supply_ends, self.length)
        elif supply is not None:
            self.supply_ends = _crossing(
                lambda t: self._rising(t) - self._falling(t, self.stockout), self.arrival, self.stockout
            )

    # -- Paths

    def stock(self, t: Real) -> Real:
        """Units on hand at time `t`."""
        held = self._falling(np.clip(t, self.supply_ends, self.stockout), self.stockout)
        if self._supply is not None:
            held = np.where(
                t < self.supply_ends, self._rising(np.clip(t, self.arrival, self.supply_ends)), held
            )
        return np.where(t < self.arrival, 0.0, held)[()]

    def waiting(self, t: Real) -> Real:
        """Units on backorder at time `t`. They are delivered at `arrival`, or else at the cycle's end."""
        before = integrate(self._joining, 0.0, np.where(t < self.arrival, t, 0.0), self._breaks)
        return before + integrate(self._joining, self.stockout, np.minimum(t, self.length), self._breaks)

    def level(self, t: Real) -> Real:
        """Stock less backorders: the curve that papers draw."""
        return self.stock(t) - self.waiting(t)

    # -- Amounts, in units and not discounted

    @property
    def received(self) -> Real:
        """Units that enter stock."""
        if self._supply is None:
            return self.stock(self.arrival)
        return self._supply * (self.supply_ends - self.arrival)

    @property
    def backlogged(self) -> Real:
        """Units that wait for a delivery."""
        return self._while_short(self._joining)

    @property
    def ordered(self) -> Real:
        """The order quantity: units received into stock and units backlogged."""
        return self.received + self.backlogged

    @property
    def sold(self) -> Real:
        """Units sold from stock."""
        return self._while_stocked(self._selling)

    @property
    def decayed(self) -> Real:
        """Units that enter stock and are never sold."""
        return self.received - self.sold

    # -- Cost integrals, discounted, each with a `weight` that is a number or a function of time

    def holding(self, weight: Rate = 1.0, start: Real = 0.0, end: Real = np.inf) -> Real:
        """The integral of `weight` times the stock, over [start, end]."""
        return self._while_stocked(self._valued(self.stock, weight), start, end)

    def sales(self, weight: Rate = 1.0, start: Real = 0.0, end: Real = np.inf) -> Real:
        """The integral of `weight` times the rate of sales from stock, over [start, end]."""
        return self._while_stocked(self._valued(self._selling, weight), start, end)

    def shortage(self, weight: Rate = 1.0) -> Real:
        """The integral of `weight` times the units on backorder."""
        return self._while_short(self._valued(self.waiting, weight))

    def lost_sales(self, weight: Rate = 1.0) -> Real:
        """The integral of `weight` times the rate at which demand is lost."""
        return self._while_short(self._valued(lambda t: _at(self._demand, t) - self._joining(t), weight))

    def _valued(self, f: Callable[[Real], Real], weight: Rate) -> Callable[[Real], Real]:
        return lambda t: f(t) * _at(weight, t) * np.exp(-self._discount * t)

    def _while_stocked(self, f: Rate, start: Real = 0.0, end: Real = np.inf) -> Real:
        breaks = [*self._breaks, self.supply_ends]
        return integrate(f, np.maximum(start, self.arrival), np.minimum(end, self.stockout), breaks)

    def _while_short(self, f: Rate) -> Real:
        return integrate(f, 0.0, self.arrival, self._breaks) + integrate(
            f, self.stockout, self.length, self._breaks
        )

    # -- The differential equation

    def _joining(self, t: Real) -> Real:
        wait = np.where(t < self.arrival, self.arrival, self.length + self.arrival) - t
        return _at(self._demand, t) * _at(self._backlog, wait)

    def _selling(self, t: Real) -> Real:
        if callable(self._effect):
            return _at(self._demand, t) + self._effect(self.stock(t))
        return _at(self._demand, t) + (self._effect * self.stock(t) if np.any(self._effect) else 0.0)

    def _exposure(self, t: Real) -> Real:
        if isinstance(self._decay, Decay):
            return self._decay.exposure(t)
        return integrate(self._decay, self.arrival, t, self._breaks)

    def _rising(self, t: Real) -> Real:
        """Stock at `t` while the supply runs."""
        return self._carried(lambda u: self._supply - _at(self._demand, u), self.arrival, t, forwards=True)

    def _falling(self, t: Real, empty: Real) -> Real:
        """The stock needed at `t` to last until `empty`."""
        return self._carried(self._demand, empty, t, forwards=False)

    def _carried(self, flow: Rate, empty: Real, t: Real, forwards: bool) -> Real:
        """The stock at `t` that a net flow builds, forwards or backwards from a time with no stock."""
        effect = self._effect
        if callable(effect):
            return self._stepped(flow, effect, empty, t, 1 if forwards else -1)
        here = self._exposure(t)

        def surviving(u: Real) -> Real:
            return _at(flow, u) * np.exp(self._exposure(u) - here + effect * (u - t))

        return integrate(surviving, *((empty, t) if forwards else (t, empty)), self._breaks)

    def _stepped(self, flow: Rate, effect: Callable[[Real], Real], empty: Real, t: Real, sign: int) -> Real:
        """`_carried` for a nonlinear stock effect, which has no integrating factor: step the equation."""
        from scipy.integrate import solve_ivp

        span, here = np.asarray(t - empty), self._exposure(t)

        def slope(share: float, state: Real) -> Real:
            u = empty + share * span
            growth = np.exp(self._exposure(u) - here)
            stock = np.abs(state.reshape(span.shape)) / growth
            return (span * growth * (sign * _at(flow, u) - effect(stock))).ravel()

        # Not quite zero, or demand that vanishes with the stock would leave it there.
        start = np.full(span.size, 1e-100)
        solved = solve_ivp(slope, (0, 1), start, "DOP853", [1], rtol=1e-10, atol=1e-14, first_step=1e-9)
        return solved.y[:, -1].reshape(span.shape)


def _crossing(rising: Callable[[Real], Real], low: Real, high: Real) -> Real:
    """Where a rising function of time crosses zero, by bisection."""
    with np.errstate(over="ignore", invalid="ignore"):
        if np.any(rising(low + (high - low) * (1 + 1e-9) + 1e-12 * high) < 0):
            raise InputError(
                "the stock built up by the supply does not fit the cycle: check supply and length"
            )
        for _ in range(60):
            middle = (low + high) / 2
            early = rising(middle) < 0
            low, high = np.where(early, middle, low), np.where(early, high, middle)
    return low[()]
