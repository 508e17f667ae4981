"""Section 2 of the paper: parameters, and the profit as closed forms and as integrals.

In Case 1 the whole order is paid in advance. In Cases 2 and 3 a share is, and the rest falls due at M:
while there is stock in Case 2, and during the shortage in Case 3.
"""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from invlib._core.arrays import Real
from invlib._core.model import SLACK, Terms
from invlib._core.params import Outcome, Parameters, Rule, parameter, result
from invlib._core.rows import Rows
from invlib._core.special import exp_triangle, exprel
from invlib.cycle import Cycle


@dataclass(frozen=True, init=False)
class Params(Parameters):
    """The parameters of Section 4, with four months of credit. The paper gives no `ie`; its tables imply 0.12."""

    Co: float = parameter(250, "C_o", "ordering cost", "money", positive=True)
    Cp: float = parameter(20, "C_p", "purchase cost", "money/unit")
    Ch: float = parameter(20, "C_h", "holding cost", "money/unit/time")
    Cb: float = parameter(10, "C_b", "backorder cost", "money/unit/time")
    Cl: float = parameter(25, "C_l", "cost of a lost sale", "money/unit")
    alpha: float = parameter(0.2, r"\alpha", "share paid in advance under credit", high=1)
    N: int = parameter(5, "N", "number of advance payments", low=1, whole=True)
    theta: float = parameter(0.1, r"\theta", "decay rate", "1/time")
    ip: float = parameter(0.15, "i_p", "interest rate paid", "1/time")
    ie: float = parameter(0.12, "i_e", "interest rate earned", "1/time")
    L: float = parameter(15 / 365, "L", "time from first payment to delivery", "time")
    a: float = parameter(200, "a", "opening demand at price zero", "units/time", positive=True)
    b: float = parameter(4, "b", "demand lost per unit of price", "units²/money/time", positive=True)
    lam: float = parameter(-0.8, r"\lambda", "growth rate of demand within a cycle", "1/time", low=-inf)
    delta: float = parameter(0.1, r"\delta", "impatience of waiting customers", "1/time")
    M: float = parameter(4 / 12, "M", "credit period", "time")


@dataclass(frozen=True, repr=False)
class Solution(Outcome):
    """The best policy and its profit."""

    case: int = result(r"\mathrm{case}", "way of paying", low=1, high=3, whole=True)
    p: float = result("p", "selling price", "money/unit")
    t1: float = result("t_1", "time at which stock runs out", "time")
    T: float = result("T", "cycle length", "time")
    Q: float = result("Q", "order quantity", "units")
    TP: float = result("TP", "profit", "money/time")


Inputs = Params | Rows


def price_limit(x: Inputs, p: Real) -> Rule:
    return Rule("p", (p >= 0) & (p <= x.a / x.b * SLACK), "from 0 to a/b, so that demand is not negative")


def limits(x: Inputs, case: Real, p: Real, t1: Real, T: Real) -> list[Rule]:
    return [
        Rule("case", (case == 1) | (case == 2) | (case == 3), "1, 2 or 3"),
        price_limit(x, p),
        Rule("T", T > 0, "above 0"),
        Rule("t1", (t1 >= 0) & (t1 <= T * SLACK), "from 0 to T"),
        Rule("t1", (case != 2) | (t1 * SLACK >= x.M), "M or more in Case 2"),
        Rule("t1", (case != 3) | (t1 <= x.M * SLACK), "at most M in Case 3"),
        Rule("T", (case != 3) | (T * SLACK >= x.M), "M or more in Case 3"),
    ]


def demand(x: Inputs, p: Real) -> Real:
    """The rate of demand at the start of a cycle."""
    return np.maximum(x.a - x.b * p, 0)


class Payment(NamedTuple):
    """The interest on prepaying a unit, its rate on a unit in stock after M, and the rate that revenue earns."""

    advance: Real
    financing: Real
    earns: Real


class Stock(NamedTuple):
    """Per unit of opening demand: units, the area under the stock, its part after M, and the area that earns."""

    sold: Real
    stocked: Real
    area: Real
    financed: Real
    earning: Real


class Shortage(NamedTuple):
    """Per unit of demand at t1: units backlogged, the area under the backlog, and units lost."""

    backlogged: Real
    area: Real
    lost: Real


def terms_of_payment(x: Inputs, case: Real) -> Payment:
    credit = case > 1
    advance = np.where(credit, x.alpha, 1) * x.ip * x.Cp * x.L * (x.N + 1) / (2 * x.N)  # (8), (10), (13)
    return Payment(advance, (case == 2) * x.ip * x.Cp, credit * (1 - x.alpha) * x.ie)


def stock_flows(x: Inputs, t1: Real) -> Stock:
    net, before, after = x.lam + x.theta, np.minimum(t1, x.M), np.maximum(t1 - x.M, 0)
    sold = t1 * exprel(x.lam * t1)
    stocked = t1 * exprel(net * t1)  # (3)
    area = t1**2 * exp_triangle(x.lam * t1, net * t1)
    financed = np.exp(x.lam * before) * after**2 * exp_triangle(x.lam * after, net * after)  # (10)
    earning = before**2 * exp_triangle(x.lam * before, x.lam * before) + (x.M - before) * sold  # (11), (14)
    return Stock(sold, stocked, area, financed, earning)


def shortage_flows(x: Inputs, short: Real) -> Shortage:
    """`short` is T - t1. The larger of two exponents is taken out, so that no factor overflows alone."""
    growth, patience = x.lam * short, -x.delta * short
    larger, gap = np.maximum(growth, patience), -np.abs(growth - patience)
    scale = short * np.exp(larger)
    backlogged = scale * exprel(gap)  # (6)
    area = scale * short * exp_triangle(patience - larger, gap)
    return Shortage(backlogged, area, -patience * short * exp_triangle(growth, patience))


def order(x: Inputs, p: Real, t1: Real, T: Real) -> Real:
    """The order quantity (7)."""
    backlogged = np.exp(x.lam * t1) * shortage_flows(x, T - t1).backlogged
    return demand(x, p) * (stock_flows(x, t1).stocked + backlogged)


def closed_form(x: Inputs, case: Real, p: Real, t1: Real, T: Real) -> Terms:
    """The terms of (9), (12) and (15), per unit time. The five without a number are listed below (7)."""
    advance, financing, earns = terms_of_payment(x, case)
    sold, stocked, stock_area, financed, earning = stock_flows(x, t1)
    backlogged, backlog_area, lost = (np.exp(x.lam * t1) * flow for flow in shortage_flows(x, T - t1))
    rate = demand(x, p) / T
    return {
        "revenue": p * rate * (sold + backlogged),
        "interest_earned": earns * p * rate * earning,  # (11), (14)
        "ordering": -x.Co / T,
        "purchase": -x.Cp * rate * (stocked + backlogged),
        "holding": -x.Ch * rate * stock_area,
        "backorders": -x.Cb * rate * backlog_area,
        "lost_sales": -x.Cl * rate * lost,
        "interest_on_advance": -advance * rate * (stocked + backlogged),  # (8), (10), (13)
        "interest_on_stock": -financing * rate * financed,  # (10)
    }


def cycle(x: Inputs, case: Real, p: Real, t1: Real, T: Real) -> Cycle:
    """The differential equations (1) and (4), which are the same in every case."""
    return Cycle(
        demand=lambda t: demand(x, p) * np.exp(x.lam * t),
        stockout=t1,
        length=T,
        decay=x.theta,
        backlog=lambda wait: np.exp(-x.delta * wait),
    )


def quadrature(x: Inputs, case: Real, p: Real, t1: Real, T: Real) -> Terms:
    """The same terms as `closed_form`, from the integrals that define them."""
    path = cycle(x, case, p, t1, T)
    prepaid, sold, ordered = np.where(case == 1, 1, x.alpha), path.sold, path.ordered
    mean_lead = (x.L + x.L / x.N) / 2  # midway between the first payment and the last
    earning = path.sales(lambda t: t, end=x.M) + np.where(case == 3, (x.M - t1) * sold, 0)
    return {
        "revenue": p * (sold + path.backlogged) / T,
        "interest_earned": (1 - prepaid) * x.ie * p * earning / T,
        "ordering": -x.Co / T,
        "purchase": -x.Cp * ordered / T,
        "holding": -x.Ch * path.holding() / T,
        "backorders": -x.Cb * path.shortage() / T,
        "lost_sales": -x.Cl * path.lost_sales() / T,
        "interest_on_advance": -prepaid * x.ip * x.Cp * ordered * mean_lead / T,
        "interest_on_stock": -x.ip * x.Cp * np.where(case == 2, path.holding(start=x.M), 0) / T,
    }
