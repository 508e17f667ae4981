"""Section 4 of the paper with Eqs. 1-3 solved exactly: the profit as closed forms and as integrals."""

from dataclasses import dataclass
from itertools import accumulate
from math import factorial, prod
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from invlib._core.arrays import Array, Real
from invlib._core.model import SLACK, Terms
from invlib._core.params import Outcome, Parameters, Rule, parameter, result
from invlib._core.rows import Rows
from invlib.cycle import Cycle, Decay


@dataclass(frozen=True, init=False)
class Params(Parameters):
    """Singh's parameters. The defaults are Example 1."""

    a: float = parameter(600, "a", "demand at price zero", "units/time", positive=True)
    b: float = parameter(0.8, "b", "demand lost per unit of price", "units²/money/time", positive=True)
    h1: float = parameter(10, "h_1", "holding cost at time zero", "money/unit/time")
    h2: float = parameter(0.5, "h_2", "growth of the holding cost", "money/unit/time²")
    beta: float = parameter(0.01, r"\beta", "growth of the decay rate", "1/time²")
    eta: float = parameter(0.9, r"\eta", "share of customers who wait", high=1)
    p: float = parameter(300, "p", "purchase cost", "money/unit")
    k: float = parameter(20, "k", "backorder cost", "money/unit/time")
    l: float = parameter(25, "l", "cost of a lost sale", "money/unit")
    d: float = parameter(15, "d", "cost of a decayed unit", "money/unit")
    O: float = parameter(500, "O", "ordering cost", "money")
    T: float = parameter(10, "T", "cycle length", "time", positive=True)
    td: float = parameter(1, "t_d", "time before decay starts", "time")
    Ie: float = parameter(0.06, "I_e", "rate of interest earned", "1/time")
    Ic: float = parameter(0.09, "I_c", "rate of interest charged", "1/time")
    M: float = parameter(12, "M", "time at which payment is due", "time")

    @staticmethod
    def rules(x: "Inputs") -> list[Rule]:
        return [Rule("td", x.td <= x.T, "from 0 to T, so that the fresh period fits in the cycle")]


@dataclass(frozen=True, repr=False)
class Solution(Outcome):
    """The best policy and its profit. `case` is "1", "2.1" or "2.2"; the kink belongs to "2.1"."""

    s: float = result("s", "selling price", "money/unit")
    v: float = result("v", "time of delivery", "time")
    Q: float = result("Q", "order quantity", "units")
    Z: float = result("Z", "profit", "money/time")
    case: str | None = result(r"\mathrm{case}", "case of the credit terms")


Inputs = Params | Rows

VAST = 1e300
"""Amounts of stock saturate here, so that a cost of zero times the amount is still zero."""


def latest(x: Inputs) -> Real:
    """The latest delivery: the fresh period ends within the cycle, and no bill comes before the goods."""
    return np.minimum(x.T - x.td, x.M)


def limits(x: Inputs, s: Real, v: Real) -> list[Rule]:
    in_time = (v >= 0) & (v + x.td <= x.T * SLACK) & (v <= x.M * SLACK)
    return [
        Rule("s", (s * SLACK >= x.p) & (s <= x.a / x.b * SLACK), "from p to a/b, where demand is zero"),
        Rule("v", in_time, "from 0 to the smaller of T - td and M"),
    ]


def demand(x: Inputs, s: Real) -> Real:
    return np.maximum(x.a - x.b * s, 0)


# -- Eq. 3 for one unit of demand: I' = -beta t I - 1 with I(T) = 0


def decaying(beta: Real, start: Real, T: Real) -> tuple[Real, Real]:
    """The integrals of I and of t I from `start` to `T`. The second, times `beta`, is what decays."""
    mild = np.less(beta * (T - start) * (T + start), 2)
    if np.all(mild):
        return _by_series(beta, start, T)
    area, moment = np.empty(np.shape(mild)), np.empty(np.shape(mild))
    for where, form in ((mild, _by_series), (~mild, _by_error_functions)):
        if np.any(where):
            area[where], moment[where] = form(
                *(np.broadcast_to(a, area.shape)[where] for a in (beta, start, T))
            )
    return area, moment


def _by_series(beta: Real, start: Real, T: Real) -> tuple[Real, Real]:
    """Taylor's series about T, for mild decay, where the error functions would cancel."""
    span = T - start
    rise, bend = beta * T * span, beta * span**2
    before = T * span / 2  # the terms of (I/span - 1)/beta, from the second power of the span on
    term = (rise * before - span**2) / 3
    total, integrated = before + term, before / 3 + term / 4
    for n in range(4, 31):
        before, term = term, (rise * term - bend * before) * (1 / n)
        total += term
        integrated += term * (1 / (n + 1))
    return span**2 * (0.5 + beta * integrated), span * total


def _by_error_functions(beta: Real, start: Real, T: Real) -> tuple[Real, Real]:
    """The same from Dawson's function and the scaled erfc, which leave one exponential to overflow."""
    from scipy.special import dawsn, erfcx

    scale = np.sqrt(beta / 2)
    x, y = ends = np.array([start, T]) * scale
    growth, last = np.exp(beta * (T - start) * (T + start) / 2), dawsn(y)
    stock = (growth * last - dawsn(x)) / scale
    below, above = _dawson_integral(ends)
    area = (last * np.sqrt(np.pi) / 2 * (growth * erfcx(x) - erfcx(y)) - (above - below)) / scale**2
    return area, (stock - (T - start)) / beta


_NEAR = [h / factorial(n) for n, h in enumerate(accumulate((1 / (4 * k + 2) for k in range(80)), initial=0))]
_FAR = [0, *(prod(range(1, 2 * n, 2)) / (n * 2 ** (n + 2)) for n in range(1, 20))]


def _dawson_integral(x: Array) -> Array:
    """The integral of Dawson's function over [0, x]: a series of positive terms, then the asymptotic one."""
    near, far = np.minimum(x**2, 27), np.maximum(x**2, 27)
    asymptotic = (np.log(4 * far) + np.euler_gamma) / 4 - polyval(1 / far, _FAR)
    return np.where(near < 27, np.exp(-near) * polyval(near, _NEAR), asymptotic)


# -- The profit


class Flows(NamedTuple):
    """What a delivery time implies, per cycle and unit of demand."""

    sold: Real
    decayed: Real
    stock_area: Real
    stock_moment: Real
    """The integral of t times the stock."""
    deposits: Real
    """Sales times the time for which the paper lets them earn interest."""
    banked: Real
    """Sales up to M with their interest, per unit of price. Case 2 pays the bill from these."""


def flows(x: Inputs, v: Real) -> Flows:
    """Case 1 (T <= M) is Case 2 with no time left after M."""
    spoils, due = v + x.td, np.minimum(x.M, x.T)
    area, moment = decaying(x.beta, spoils, x.T)
    decayed = x.beta * moment
    left = x.T - spoils + decayed  # the stock when decay starts
    queue = x.eta * v * (x.M - v)
    return Flows(
        sold=x.T - v + x.eta * v,
        decayed=np.fmin(decayed, VAST),
        stock_area=np.fmin(area + x.td * (left + x.td / 2), VAST),
        stock_moment=np.fmin(moment + x.td * (left * (v + x.td / 2) + x.td * (v / 2 + x.td / 6)), VAST),
        deposits=queue + (x.T - v) * ((x.T + v) / 2 + x.M - due),  # (18), (26)
        banked=x.eta * v + (due - v) + x.Ie * (queue + (due - v) * (due + v) / 2),  # (21), (22)
    )


def closed_form(x: Inputs, s: Real, v: Real) -> Terms:
    """The terms of (20), (25) and (28), per unit time."""
    f, rate, late = flows(x, v), demand(x, s) / x.T, np.maximum(x.T - x.M, 0)
    balance = np.maximum(s * f.banked - x.p * (f.sold + f.decayed), -VAST)
    return {
        "revenue": s * rate * f.sold,  # (11)
        "ordering": -x.O / x.T,  # (12)
        "purchase": -x.p * rate * (f.sold + f.decayed),  # (13)
        "decay": -x.d * rate * f.decayed,  # (14)
        "holding": -x.h1 * rate * f.stock_area - x.h2 * rate * f.stock_moment,  # (15)
        "backorders": -x.k * rate * x.eta * v**2 / 2,  # (16)
        "lost_sales": -x.l * rate * (1 - x.eta) * v,  # (17)
        "interest_earned": x.Ie * rate * (s * f.deposits + late * np.maximum(balance, 0)),  # (18), (23), (26)
        "interest_charged": x.Ic * rate * late * np.minimum(balance, 0),  # (19), (24), (27)
    }


def cycle(x: Inputs, s: Real, v: Real) -> Cycle:
    """The differential equations (1) to (3)."""
    # One row of Table 4 has eta above 1. That is extra demand during the shortage, all of which waits.
    return Cycle(
        demand=lambda t: demand(x, s) * np.where(t < v, np.maximum(x.eta, 1), 1),
        arrival=v,
        length=x.T,
        decay=Decay(x.beta / 2, shape=2, delay=v + x.td, origin=0),
        backlog=np.minimum(x.eta, 1),
    )


def quadrature(x: Inputs, s: Real, v: Real) -> Terms:
    """The same terms as `closed_form`, from the integrals that define them."""
    path = cycle(x, s, v)
    early = x.Ie * s * ((x.M - v) * path.backlogged + path.sales(lambda t: t, end=x.M))  # (21)
    balance = s * (path.backlogged + path.sales(end=x.M)) + early - x.p * path.ordered  # (22), less the bill
    later = s * path.sales(lambda t: t, start=x.M) + (x.T - x.M) * np.maximum(balance, 0)
    per_cycle = {
        "revenue": s * (path.backlogged + path.sold),
        "ordering": -x.O,
        "purchase": -x.p * path.ordered,
        "decay": -x.d * path.decayed,
        "holding": -path.holding(lambda t: x.h1 + x.h2 * t),
        "backorders": -x.k * path.shortage(),
        "lost_sales": -x.l * (demand(x, s) * v - path.backlogged),
        "interest_earned": early + x.Ie * np.where(x.T <= x.M, s * (x.M - x.T) * path.sold, later),
        "interest_charged": np.where(x.T <= x.M, 0, x.Ic * (x.T - x.M) * np.minimum(balance, 0)),
    }
    return {name: term / x.T for name, term in per_cycle.items()}
