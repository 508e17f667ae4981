"""Section 3 of the paper: parameters, and the profit as closed forms and as integrals."""

from dataclasses import dataclass

import numpy as np

from invlib._core.arrays import Real
from invlib._core.model import SLACK, Terms
from invlib._core.params import Outcome, Parameters, Rule, parameter, result
from invlib._core.rows import Rows
from invlib._core.special import exprel, exprel2, logrel, logrel2
from invlib.cycle import Cycle, Decay


@dataclass(frozen=True, init=False)
class Params(Parameters):
    """Yang's parameters. The defaults are Example 5.1."""

    A: float = parameter(250, "A", "ordering cost", "money", positive=True)
    c: float = parameter(20, "c", "purchase cost", "money/unit")
    c1: float = parameter(1, "c_1", "holding cost", "money/unit/time")
    c2: float = parameter(5, "c_2", "backorder cost", "money/unit/time")
    c3: float = parameter(25, "c_3", "cost of a lost sale", "money/unit")
    theta: float = parameter(0.08, r"\theta", "decay rate", "1/time")
    td: float = parameter(1 / 12, "t_d", "time before decay starts", "time")
    delta: float = parameter(0.1, r"\delta", "impatience of waiting customers", "1/time")
    a: float = parameter(200, "a", "demand at price zero", "units/time", positive=True)
    b: float = parameter(4, "b", "demand lost per unit of price", "units²/money/time", positive=True)


@dataclass(frozen=True, repr=False)
class Solution(Outcome):
    """The best policy and its profit."""

    p: float = result("p", "selling price", "money/unit")
    t1: float = result("t_1", "time at which stock runs out", "time")
    T: float = result("T", "cycle length", "time")
    Q: float = result("Q", "order quantity", "units")
    TP: float = result("TP", "profit", "money/time")


Inputs = Params | Rows


def price_limit(x: Inputs, p: Real) -> Rule:
    return Rule("p", (p >= 0) & (p <= x.a / x.b * SLACK), "from 0 to a/b, so that demand is not negative")


def limits(x: Inputs, p: Real, t1: Real, T: Real) -> list[Rule]:
    return [
        price_limit(x, p),
        Rule("T", T > 0, "above 0"),
        Rule("t1", (t1 >= 0) & (t1 <= T * SLACK), "from 0 to T"),
    ]


def demand(x: Inputs, p: Real) -> Real:
    return np.maximum(x.a - x.b * p, 0)


def flows(x: Inputs, t1: Real, short: Real) -> tuple[Real, Real, Real, Real]:
    """Per unit of demand: units stocked and backlogged, and the areas under stock and under backlog.

    `short` is T - t1. Case 2 (t1 <= td) is Case 1 with no time left for decay.
    """
    fresh = np.minimum(t1, x.td)
    decaying = t1 - fresh
    at_td = decaying * exprel(x.theta * decaying)  # (3.4)
    stocked = fresh + at_td  # (3.5)
    backlogged = short * logrel(x.delta * short)  # (3.9)
    stock_area = fresh * at_td + fresh**2 / 2 + decaying**2 * exprel2(x.theta * decaying)  # (3.11)
    backlog_area = short * (short * logrel2(x.delta * short))  # (3.12)
    return stocked, backlogged, stock_area, backlog_area


def closed_form(x: Inputs, p: Real, t1: Real, T: Real) -> Terms:
    """The terms of (3.16) and (3.18), per unit time."""
    stocked, backlogged, stock_area, backlog_area = flows(x, t1, T - t1)
    rate = demand(x, p) / T
    return {
        "revenue": p * rate * (t1 + backlogged),  # (3.15)
        "ordering": -x.A / T,
        "purchase": -x.c * rate * (stocked + backlogged),  # (3.14)
        "holding": -x.c1 * rate * stock_area,  # (3.11)
        "backorders": -x.c2 * rate * backlog_area,  # (3.12)
        "lost_sales": -x.c3 * rate * x.delta * backlog_area,  # (3.13)
    }


def cycle(x: Inputs, p: Real, t1: Real, T: Real) -> Cycle:
    """The differential equations (3.1), (3.3) and (3.7)."""
    return Cycle(
        demand=demand(x, p),
        stockout=t1,
        length=T,
        decay=Decay(x.theta, delay=x.td),
        backlog=lambda wait: 1 / (1 + x.delta * wait),
    )


def quadrature(x: Inputs, p: Real, t1: Real, T: Real) -> Terms:
    """The same terms as `closed_form`, from the integrals that define them."""
    path = cycle(x, p, t1, T)
    return {
        "revenue": p * (path.sold + path.backlogged) / T,
        "ordering": -x.A / T,
        "purchase": -x.c * path.ordered / T,
        "holding": -x.c1 * path.holding() / T,
        "backorders": -x.c2 * path.shortage() / T,
        "lost_sales": -x.c3 * path.lost_sales() / T,
    }
