"""Our repair of Section 4: parameters, and the cost as closed forms and as integrals.

The printed model cannot be solved from its text, so we change what we must. Stock solves Eqs. 1 to 3 and
is continuous, which fixes t2 from t1. Every unit produced is bought, and lost sales add to the cost. Interest
is charged on stock held after M - N, and earned on sales before it. The other terms are the paper's.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from invlib._core.arrays import Real
from invlib._core.model import SLACK, Terms
from invlib._core.params import Outcome, Parameters, Rule, parameter, result
from invlib._core.rows import Rows
from invlib._core.special import exprel, exprel2, exprel3, logrel
from invlib.cycle import Cycle, integrate


@dataclass(frozen=True, init=False)
class Params(Parameters):
    """Pervin's parameters. The defaults are Example 1."""

    A: float = parameter(300, "A", "ordering cost", "money", positive=True)
    s: float = parameter(20, "s", "selling price and cost of a lost sale", "money/unit")
    c: float = parameter(60, "c", "purchase cost", "money/unit")
    a: float = parameter(0.7, "a", "holding cost at time zero", "money/unit/time")
    b: float = parameter(0.8, "b", "growth of the holding cost", "money/unit/time²")
    M: float = parameter(0.3, "M", "credit from the supplier", "time")
    N: float = parameter(0.5, "N", "credit to customers", "time")
    Ic: float = parameter(0.11, "I_c", "interest rate charged", "1/time")
    Ie: float = parameter(0.12, "I_e", "interest rate earned", "1/time")
    k: float = parameter(1000, "k", "supply rate", "units/time", positive=True)
    c2: float = parameter(40, "c_2", "shortage cost", "money/unit/time")
    alpha: float = parameter(1.5, r"\alpha", "demand with no stock on show", "units/time", positive=True)
    beta: float = parameter(0.8, r"\beta", "demand drawn by a unit of stock", "1/time")
    theta: float = parameter(0.06, r"\theta", "decay rate", "1/time")
    delta: float = parameter(0.05, r"\delta", "share of short demand that waits", high=1)

    @staticmethod
    def rules(x: Any) -> list[Rule]:
        return [Rule("k", x.k > x.alpha, "above alpha, so that stock can build up")]


@dataclass(frozen=True, repr=False)
class Solution(Outcome):
    """The best policy and its cost, under our repair. Case 3 is N >= M, Case 2 is T < M - N, Case 1 the rest."""

    case: int = result(r"\mathrm{case}", "credit case", low=1, high=3, whole=True)
    T: float = result("T", "cycle length", "time")
    t1: float = result("t_1", "time at which supply stops", "time")
    t2: float = result("t_2", "time at which stock runs out", "time")
    TC: float = result("TC", "total cost", "money/time")


Inputs = Params | Rows


def credit(x: Inputs) -> Real:
    """How long the supplier's credit outlasts that of the customers."""
    return np.maximum(x.M - x.N, 0)


def peak(x: Inputs, t1: Real) -> Real:
    """The stock when supply stops, from Eq. 1."""
    return (x.k - x.alpha) * t1 * exprel(-(x.beta + x.theta) * t1)


def run_down(x: Inputs, t1: Real) -> Real:
    """t2 - t1: how long the peak stock lasts under Eq. 2."""
    cover = peak(x, t1) / x.alpha
    return cover * logrel((x.beta + x.theta) * cover)


def limits(x: Inputs, t1: Real, T: Real) -> list[Rule]:
    return [
        Rule("t1", t1 >= 0, "0 or more"),
        Rule("T", T > 0, "above 0"),
        Rule(
            "T", t1 + run_down(x, t1) <= T * SLACK, "at least t2, when the stock supplied up to t1 runs out"
        ),
    ]


class Areas(NamedTuple):
    """Integrals of the stock: plain, times t, after the credit ends, and times the credit that is left."""

    plain: Real
    aged: Real
    financed: Real
    early: Real


def areas(x: Inputs, t1: Real, fall: Real) -> Areas:
    """The areas under a stock that rises until `t1` and then falls for the time `fall`."""
    g, m = x.beta + x.theta, credit(x)

    def integrals(flow: Real, rate: Real, span: Real) -> tuple[Real, Real]:
        """The first and second integral of the stock, over a `span` measured from its empty end."""
        return flow * span**2 * exprel2(rate * span), flow * span**3 * exprel3(rate * span)

    free = np.minimum(m, t1)
    up, up_twice = integrals(x.k - x.alpha, -g, t1)
    head, head_twice = integrals(x.k - x.alpha, -g, free)
    down, down_twice = integrals(x.alpha, g, fall)
    tail, tail_twice = integrals(x.alpha, g, np.maximum(fall - (m - free), 0))
    return Areas(
        plain=up + down,
        aged=t1 * (up + down) - up_twice + down_twice,
        financed=up - head + tail,
        early=(m - free) * (head + down) + head_twice - (down_twice - tail_twice),
    )


def closed_form(x: Inputs, t1: Real, T: Real) -> Terms:
    """The terms of Eq. 6 as we repair them, per unit time. Items are numbered as in Section 4."""
    fall, m = run_down(x, t1), credit(x)
    area, t2 = areas(x, t1, fall), t1 + fall
    short = np.maximum(T - t2, 0)
    backlog_area = x.alpha * x.delta * short**2 / 2
    stocked, until = np.minimum(t2, m), np.minimum(T, m)
    banked = stocked * (m - stocked / 2) + x.delta * (until - stocked) * (m - (until + stocked) / 2)
    per_cycle = {
        "ordering": x.A,  # item 1
        "holding": x.a * area.plain + x.b * area.aged,  # item 2, Eq. 5
        "shortage": x.c2 * backlog_area,  # item 3
        "deterioration": x.c * x.theta * area.plain,  # item 4
        "lost_sales": x.s * x.alpha * (1 - x.delta) * short,  # item 5
        "purchase": x.c * (x.k * t1 + x.alpha * x.delta * short),  # item 6
        "backorders": x.delta * backlog_area,  # item 7
        "interest_earned": 0.0 - x.s * x.Ie * (x.alpha * banked + x.beta * area.early),  # item 8
        "interest_charged": x.c * x.Ic * (np.maximum(x.N - x.M, 0) * x.k * t1 + area.financed),  # item 9
    }
    return {name: cost / T for name, cost in per_cycle.items()}


def cycle(x: Inputs, t1: Real, T: Real) -> Cycle:
    """The differential equations 1 to 3."""
    return Cycle(
        demand=x.alpha,
        stock_effect=x.beta,
        decay=x.theta,
        supply=x.k,
        supply_ends=t1,
        length=T,
        backlog=x.delta,
    )


def quadrature(x: Inputs, t1: Real, T: Real) -> Terms:
    """The same terms as `closed_form`, from the integrals that define them."""
    path, m = cycle(x, t1, T), x.M - x.N
    backlog_area = path.shortage()
    banked = path.sales(lambda t: m - t, end=m)
    banked += integrate(lambda t: x.alpha * x.delta * (m - t), path.stockout, np.clip(m, path.stockout, T))
    per_cycle = {
        "ordering": x.A,
        "holding": path.holding(lambda t: x.a + x.b * t),
        "shortage": x.c2 * backlog_area,
        "deterioration": x.c * x.theta * path.holding(),
        "lost_sales": x.s * path.lost_sales(),
        "purchase": x.c * path.ordered,
        "backorders": x.delta * backlog_area,
        "interest_earned": 0.0 - x.s * x.Ie * banked,
        "interest_charged": x.c * x.Ic * (np.maximum(-m, 0) * path.received + path.holding(start=m)),
    }
    return {name: cost / T for name, cost in per_cycle.items()}
