"""One replenishment cycle, computed from its differential equation by quadrature.

While there is stock, dI/dt = supply(t) - demand(t) - stock_effect(I) - decay(t) I. While there is none,
a share of demand waits for the next delivery and the rest is lost. Nothing here knows a closed form.
Every result is right to 1e-7, or an `AccuracyError` says that it cannot be.
"""

import warnings
from collections.abc import Callable, Sequence

import numpy as np

from invlib._core.arrays import Array, Real
from invlib._core.errors import InputError
from invlib._core.functions import AccuracyError, Function, Rate, as_numbers, refuse
from invlib._core.mesh import Mesh
from invlib._core.quadrature import Attempt, adapted, refine
from invlib.cycle import _phases
from invlib.cycle._equation import ROUNDING, Decay, Equation, Path
from invlib.cycle._phases import Phase, typical_time

__all__ = ["AccuracyError", "Cycle", "Decay", "integrate"]

_quietly = np.errstate(all="ignore")
"""Empty panels and the far side of a user's `np.where` give NaNs that are never used."""

_REVERSED = (
    "integrate: `end` is before `start`, so the integral changes sign. invlib 0.1 gave zero there; "
    "for that, write integrate(f, start, np.maximum(start, end))"
)


@_quietly
def integrate(f: Rate, start: Real, end: Real, breaks: Sequence[Real] = ()) -> Real:
    """The integral of `f` from `start` to `end`. Swapping the limits changes its sign, with a warning.

    Args:
        f: a number or a function, real or complex. It may jump, kink or be singular anywhere.
        start: the first limit. Limits, breaks and any arrays inside `f` broadcast.
        end: the second limit. Both are finite.
        breaks: where `f` jumps, kinks or is singular. Giving them saves the search for them.

    Returns:
        The integral, to 1e-7 of that of `abs(f)`.

    Raises:
        AccuracyError: if that accuracy is out of reach, as when the integral is infinite.

    >>> print(round(integrate(np.exp, 0, 1), 12))
    1.718281828459
    """
    start, end = as_numbers("start", start), as_numbers("end", end)
    span = end - start
    refuse(np.isinf(span), "the limits of an integral must be finite")
    if np.iscomplexobj(span):  # along the straight line between them
        return span * integrate((lambda s: f(start + s * span)) if callable(f) else f, 0, np.ones(span.shape))
    if np.any(span < 0):
        warnings.warn(_REVERSED, stacklevel=3)  # past `_quietly`, to the caller
    function, times = Function("the integrand", f), _break_times(breaks)
    shapes = [span.shape, function.shape(typical_time(start, end)), *map(np.shape, times)]
    zero = np.zeros(np.broadcast_shapes(*shapes))

    def attempt(mesh: Mesh) -> Attempt[Array]:
        values = mesh.sample(function)
        return Attempt(mesh.total(values), [values])

    mesh = Mesh.over(np.minimum(start, end) + zero, np.maximum(start, end) + zero, times)
    return np.where(span < 0, -1, 1) * refine(attempt, adapted(mesh, [function]))


class Cycle:
    """Stock and backlog over one cycle, and the integrals that costs are made of.

    Any number may be an array, to compute many policies at once. A function may be written for arrays,
    which is faster, or for one number.

    Args:
        demand: units per unit time, or a function of time. Work a price into it yourself.
        length: the length of the cycle.
        stockout: when stock runs out. By default at the end, or as `supply_ends` implies.
        arrival: when the order arrives. Before that, as after `stockout`, demand meets a shortage.
        decay: the share of stock lost per unit time: a number, a `Decay`, or a function of time.
            It is negative for stock that grows.
        backlog: the share of short demand that waits: a number, or a function of the waiting time.
        stock_effect: further demand drawn by stock: a number per unit held, or a function of the stock.
            It is negative for stock that puts buyers off.
        supply: the rate of delivery, or a function of time. By default the whole order comes at once.
        supply_ends: when a finite supply stops. Give this or `stockout`; the other follows.
        discount: the continuous rate at which the four cost integrals are discounted to time zero.
        breaks: times at which a function given above jumps, kinks or is singular.

    Raises:
        InputError: for times out of order, a share outside 0 to 1, or a stock that would be negative.
        AccuracyError: if an integral cannot be computed to 1e-7.

    >>> cycle = Cycle(demand=100, stockout=1.5, length=2, backlog=0.8)
    >>> print(round(cycle.ordered, 6), round(cycle.holding(), 6), round(cycle.lost_sales(), 6))
    190.0 112.5 10.0
    """

    @_quietly
    def __init__(
        self,
        *,
        demand: Rate,
        length: Real,
        stockout: Real | None = None,
        arrival: Real = 0.0,
        decay: Rate | Decay = 0.0,
        backlog: Rate = 1.0,
        stock_effect: Rate = 0.0,
        supply: Rate | None = None,
        supply_ends: Real | None = None,
        discount: Real = 0.0,
        breaks: Sequence[Real] = (),
    ) -> None:
        if supply_ends is not None and (supply is None or stockout is not None):
            raise InputError("supply_ends needs a supply, and then stockout follows from it: leave that out")
        equation = Equation(
            demand=_checked_rate("demand", demand),
            decay=_checked_decay(decay),
            stock_effect=Function("stock_effect", stock_effect),
            supply=_checked_rate("supply", 0.0 if supply is None else supply),
            backlog=_checked_rate("backlog", backlog, is_share=True),
        )
        self._equation, self._discount = equation, as_numbers("discount", discount)
        times = _break_times(breaks)
        length, arrival = _real("length", length), _real("arrival", arrival)
        stockout = length if stockout is None else _real("stockout", stockout)
        turn = arrival if supply_ends is None else _real("supply_ends", supply_ends)
        shapes = [given.shape for given in (length, arrival, stockout, turn, self._discount, *times)]
        zero = np.zeros(np.broadcast_shapes(*{*shapes, *equation.shapes(typical_time(arrival, stockout))}))
        start, turn, empty, end = _in_order(arrival + zero, turn + zero, stockout + zero, length + zero)

        mesh = _phases.stock_mesh(equation, start, empty, times)
        self._stocked: Sequence[Phase]
        if supply is None:
            self._stocked = [_phases.depleting(equation, mesh)]
        elif supply_ends is None:
            self._stocked = _phases.supplied_to_last(equation, mesh)
        else:
            self._stocked = _phases.supplied_until(equation, mesh, turn)
        for phase in self._stocked:
            phase.refuse_negative_stock()
        turn, empty = self._stocked[-1].start, self._stocked[-1].end

        self._short_before = self._short_after = None
        if (start != 0).any():
            self._short_before = _phases.short(equation, zero, start, start, times)
        if (empty != end).any():
            self._short_after = _phases.short(equation, empty, end, end + start, times)
        self._short = [phase for phase in (self._short_before, self._short_after) if phase]
        self._zero = zero
        self.length: Real = end[()]
        self.arrival: Real = start[()]
        self.supply_ends: Real = turn[()]
        self.stockout: Real = empty[()]

    # -- Paths

    @_quietly
    def stock(self, t: Real) -> Real:
        """Units on hand at time `t`."""
        held = self._stocked[-1].level(t)
        if len(self._stocked) > 1:
            held = np.where(np.less(t, self.supply_ends), self._stocked[0].level(t), held)
        return np.where(np.less(t, self.arrival), 0.0, held)[()]

    @_quietly
    def waiting(self, t: Real) -> Real:
        """Units on backorder at time `t`. They are delivered at `arrival`, or else at the cycle's end."""
        units = self._zero + np.zeros(np.shape(t))
        if self._short_before:
            units = units + np.where(np.less(t, self.arrival), self._short_before.level(t), 0.0)
        if self._short_after:
            units = units + self._short_after.level(t)
        return units

    def level(self, t: Real) -> Real:
        """Stock less backorders: the curve that papers draw."""
        return self.stock(t) - self.waiting(t)

    # -- Amounts, in units and not discounted

    @property
    @_quietly
    def received(self) -> Real:
        """Units that enter stock."""
        first = self._stocked[0].path
        if len(self._stocked) == 1:
            return self._zero + first.peak
        return first.mesh.total(first.mesh.sample(self._equation.supply))

    @property
    def backlogged(self) -> Real:
        """Units that wait for a delivery."""
        return self._sum([phase.path.peak for phase in self._short])

    @property
    def ordered(self) -> Real:
        """The order quantity, which is the units received into stock and units backlogged."""
        return self.received + self.backlogged

    @property
    @_quietly
    def sold(self) -> Real:
        """Units sold from stock."""
        return self._sum([phase.path.mesh.total(phase.path.served) for phase in self._stocked])

    @property
    def decayed(self) -> Real:
        """Units that enter stock and are never sold."""
        return self._sum([phase.path.decayed for phase in self._stocked])

    # -- Cost integrals, discounted, each with a `weight` that is a number or a function of time

    def holding(self, weight: Rate = 1.0, start: Real = 0.0, end: Real = np.inf) -> Real:
        """The integral of `weight` times the stock.

        Args:
            weight: the cost of holding a unit for a unit of time: a number, or a function of time.
            start: the time from which to count, such as the end of a credit period.
            end: the time up to which to count.

        Returns:
            The cost for one cycle, discounted to time zero.
        """
        return self._integral(self._stocked, lambda path: path.level, weight, _window(start, end))

    def sales(self, weight: Rate = 1.0, start: Real = 0.0, end: Real = np.inf) -> Real:
        """The integral of `weight` times the rate of sales from stock; otherwise as `holding`."""
        return self._integral(self._stocked, lambda path: path.served, weight, _window(start, end))

    def shortage(self, weight: Rate = 1.0) -> Real:
        """The integral of `weight` times the units on backorder."""
        return self._integral(self._short, lambda path: path.level, weight)

    def lost_sales(self, weight: Rate = 1.0) -> Real:
        """The integral of `weight` times the rate at which demand is lost."""
        return self._integral(self._short, lambda path: path.demand - path.served, weight)

    @_quietly
    def _integral(
        self, phases: Sequence[Phase], of: Callable[[Path], Array], weight: Rate, window: Array | None = None
    ) -> Real:
        function = Function("weight", weight)
        return self._sum([phase.integral(of, function, self._discount, window) for phase in phases])

    def _sum(self, parts: Sequence[Real]) -> Real:
        return sum(parts, self._zero + 0.0)


def _real(name: str, value: Real) -> Array:
    return as_numbers(name, value, real=True)


def _break_times(breaks: Sequence[Real]) -> list[Array]:
    if not np.iterable(breaks):
        raise InputError(f"breaks must be a list of times, such as [0.5]; got {breaks!r}")
    return [_real("each of breaks", time) for time in breaks]


def _checked_rate(name: str, rate: Rate, is_share: bool = False) -> Function:
    """A number is checked here. A function is checked in each phase that uses it."""
    function = Function(name, rate)
    outside = (function.constant < -ROUNDING) | (is_share & (function.constant > 1 + ROUNDING))
    if outside.any():
        rule = "is a share, from 0 to 1" if is_share else "cannot be negative"
        refuse(outside, f"{name} {rule}; got {function.constant[outside].flat[0]:.6g}")
    return function


def _checked_decay(decay: Rate | Decay) -> Function | Decay:
    if not isinstance(decay, Decay):
        rate = Function("decay", decay)
        return rate if rate.varies else Decay(rate.constant)
    if type(decay) is not Decay:  # a subclass may have other fields, and its own `exposure`
        return decay
    scale, shape = as_numbers("the scale of decay", decay.scale), _real("the shape of decay", decay.shape)
    delay = _real("the delay of decay", decay.delay)
    origin = None if decay.origin is None else _real("the origin of decay", decay.origin)
    first_age = 0 if origin is None else delay - origin
    refuse((first_age == 0) & (shape < 0), "the shape of decay cannot be negative: all would decay at once")
    refuse(
        (first_age < 0) & (shape % 1 > 0), "the origin of decay is after its delay: that needs a whole shape"
    )
    return Decay(scale, shape, delay, origin)


def _in_order(arrival: Array, supply_ends: Array, stockout: Array, length: Array) -> Array:
    """The four times as rows, with any disorder that is only rounding removed."""
    times = np.array([np.zeros(length.shape), arrival, supply_ends, stockout, length])
    in_order = np.maximum.accumulate(times)
    disordered = (in_order - times > ROUNDING * np.abs(length)).any(axis=0)
    if disordered.any():
        middle = "stockout" if np.array_equal(arrival, supply_ends) else "supply_ends"
        refuse(disordered, f"a cycle needs 0 <= arrival <= {middle} <= length")
    return in_order[1:]


def _window(start: Real, end: Real) -> Array | None:
    """`start` and `end` as two rows, or None if they leave nothing out."""
    start, end = _real("start", start), _real("end", end)
    if start.ndim == end.ndim == 0 and start <= 0 and end == np.inf:
        return None
    return np.array(np.broadcast_arrays(start, end))
