"""Eqs. 1 to 12 of the paper: parameters, and the profit as closed forms and as integrals."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from invlib._core.arrays import Real
from invlib._core.model import SLACK, Terms
from invlib._core.params import Outcome, Parameters, Rule, parameter, result
from invlib._core.rows import Rows
from invlib._core.special import exp_triangle, exprel
from invlib.cycle import Cycle, integrate

MOST_ORDERS = 100_000
"""The limit on N: an order every hour for eleven years."""


@dataclass(frozen=True, init=False)
class Params(Parameters):
    """Rajan's parameters. The defaults are Example 2."""

    K: float = parameter(50, "K", "ordering cost", "money", positive=True)
    R: float = parameter(0.12, "R", "discount rate net of inflation", "1/time", low=-inf)
    H: float = parameter(7, "H", "planning horizon", "time", positive=True)
    h: float = parameter(0.4, "h", "holding cost", "money/unit/time")
    theta: float = parameter(0.2, r"\theta", "decay rate", "1/time")
    c: float = parameter(0.3, "c", "purchase cost", "money/unit")
    M: float = parameter(30 / 360, "M", "credit period", "time")
    delta: float = parameter(0.08, r"\delta", "impatience of waiting customers", "1/time")
    c2: float = parameter(0.5, "c_2", "backorder cost", "money/unit/time")
    c0: float = parameter(0.6, "c_0", "cost of a lost sale", "money/unit")
    Ic: float = parameter(0.18, "I_c", "interest charged", "1/time")
    Ie: float = parameter(0.16, "I_e", "interest earned", "1/time")
    lam: float = parameter(0.75, r"\lambda", "rate at which demand fades", "1/time", low=-inf)
    a: float = parameter(500, "a", "demand at price zero", "units/time", positive=True)
    b: float = parameter(150, "b", "demand lost per unit of price", "units²/money/time", positive=True)


@dataclass(frozen=True, repr=False)
class Solution(Outcome):
    """The best policy and its profit."""

    N: int = result("N", "number of orders", low=1, high=MOST_ORDERS, whole=True)
    s: float = result("s", "selling price", "money/unit")
    t1: float = result("t_1", "time at which stock runs out", "time")
    T: float = result("T", "cycle length", "time")
    Q: float = result("Q", "order quantity", "units")
    TP: float = result("TP", "present value of profit", "money")


Inputs = Params | Rows


def limits(x: Inputs, N: Real, s: Real, t1: Real) -> list[Rule]:
    whole = (N >= 1) & (N <= MOST_ORDERS) & (N == np.round(N))
    return [
        Rule("N", whole, f"a whole number from 1 to {MOST_ORDERS:,}"),
        Rule("s", (s * SLACK >= x.c) & (s <= x.a / x.b * SLACK), "from c to a/b"),
        Rule("t1", (t1 >= 0) & (t1 <= x.H / N * SLACK), "from 0 to the cycle length H/N"),
    ]


def demand(x: Inputs, s: Real) -> Real:
    """The rate of demand as a cycle starts."""
    return np.maximum(x.a - x.b * s, 0)


def annuity(x: Inputs, N: Real) -> Real:
    """The present value of one unit of money at the start of every cycle: the last factor of (9)."""
    return N * exprel(-x.R * x.H) / exprel(-x.R * x.H / N)


def grown(rate: Real, time: Real) -> Real:
    """The integral of exp(rate t) from 0 to `time`."""
    return time * exprel(rate * time)


def _triangle(u: Real, v: Real, w: Real) -> Real:
    """The integral of an exponential over half the unit square, from its exponents at the three corners.

    Taking out the largest keeps it finite however long the cycle.
    """
    high, low = np.maximum(u, v), np.minimum(u, v)
    top = np.maximum(high, w)
    return np.exp(top) * exp_triangle(low - top, np.minimum(high, w) - top)


class Flows(NamedTuple):
    """What happens in one cycle, per unit of `demand`. All but the first two are discounted to its start."""

    stocked: Real
    backlogged: Real
    sold: Real
    stock_area: Real
    backlog_area: Real
    lost: Real
    financed_area: Real
    deposit_area: Real


def flows(x: Inputs, t1: Real, T: Real) -> Flows:
    """Both cases at once: Case (ii) leaves no stock to finance, and Case (i) no credit after t1."""
    short, on_credit = T - t1, np.minimum(t1, x.M)
    financed = t1 - on_credit
    spoiling, fading = x.theta - x.lam, -(x.lam + x.R)
    # The logarithms of the rate at which customers join the backlog, as it starts and as it ends.
    first, last = -x.lam * t1 - x.delta * short, -x.lam * T
    backlogged = short * np.exp(np.maximum(first, last)) * exprel(-np.abs(first - last))  # (6)
    return Flows(
        stocked=grown(spoiling, t1),  # (5)
        backlogged=backlogged,
        sold=grown(fading, t1) + np.exp(-x.R * T) * backlogged,
        stock_area=t1**2 * exp_triangle(spoiling * t1, fading * t1),
        backlog_area=short**2 * _triangle(first - x.R * t1, first - x.R * T, fading * T),
        lost=x.delta * short**2 * _triangle(first - x.R * t1, fading * t1, fading * T),
        financed_area=np.exp(fading * on_credit)
        * financed**2
        * exp_triangle(spoiling * financed, fading * financed),
        deposit_area=on_credit**2 * exp_triangle(fading * on_credit, fading * on_credit)
        + (x.M - on_credit) * np.exp(-x.R * on_credit) * grown(-x.lam, on_credit),
    )


def costs(x: Inputs, f: Flows) -> Terms:
    """The costs of one cycle that grow with demand, per unit of it. The paper numbers only their sum."""
    return {
        "purchase": x.c * (f.stocked + f.backlogged),  # (7)
        "holding": x.h * f.stock_area,
        "backorders": x.c2 * f.backlog_area,
        "lost_sales": x.c0 * f.lost,
        "interest_payable": x.c * x.Ic * f.financed_area,
    }


def closed_form(x: Inputs, N: Real, s: Real, t1: Real) -> Terms:
    """The terms of (9) and (12), as present values over the horizon."""
    f, cycles = flows(x, t1, x.H / N), annuity(x, N)
    volume = demand(x, s) * cycles
    return {
        "revenue": s * volume * f.sold,
        "interest_earned": s * x.Ie * volume * f.deposit_area,
        "ordering": -x.K * cycles,
    } | {name: -volume * cost for name, cost in costs(x, f).items()}


def cycle(x: Inputs, N: Real, s: Real, t1: Real) -> Cycle:
    """The differential equations (1) and (2)."""
    return Cycle(
        demand=lambda t: demand(x, s) * np.exp(-x.lam * t),
        stockout=t1,
        length=x.H / N,
        decay=x.theta,
        backlog=lambda wait: np.exp(-x.delta * wait),
        discount=x.R,
    )


def quadrature(x: Inputs, N: Real, s: Real, t1: Real) -> Terms:
    """The same terms as `closed_form`, from the integrals that define them."""
    path = cycle(x, N, s, t1)
    T = path.length

    def discounted(end: Real) -> Real:
        return integrate(lambda t: np.exp(-x.R * t), 0, end + 0 * T)

    cycles = discounted(x.H) / discounted(T)
    banked = np.maximum(x.M - t1, 0) * np.exp(-x.R * t1) * path.sold
    return {
        "revenue": cycles * s * (path.sales() + np.exp(-x.R * T) * path.backlogged),
        "interest_earned": cycles * s * x.Ie * (path.sales(lambda t: t, end=x.M) + banked),
        "ordering": -cycles * x.K,
        "purchase": -cycles * x.c * path.ordered,
        "holding": -cycles * x.h * path.holding(),
        "backorders": -cycles * x.c2 * path.shortage(),
        "lost_sales": -cycles * x.c0 * path.lost_sales(),
        "interest_payable": -cycles * x.c * x.Ic * path.holding(start=x.M),
    }
