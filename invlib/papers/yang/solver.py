"""The global optimum of Yang's model.

At a given price the profit per cycle is concave in the stocked time t1 and the short time T - t1, so
one point meets the first-order conditions. There a last moment of stock and a last moment of shortage
give up the same margin, which fixes t1 from T - t1, and one rising equation is left. Profit is not concave
in the price, but wherever it is positive the price condition has had a single root on every input
tried, which the tests check against a dense search.
"""

import numpy as np

from invlib._core.arrays import Real
from invlib._core.model import UNPROFITABLE, Failure, Solved
from invlib._core.params import Rule
from invlib._core.rows import Rows
from invlib._core.search import root
from invlib._core.special import exprel2, logrel, logrel2
from invlib.papers.yang.model import closed_form, demand, flows, price_limit

_LONGEST = 600.0
"""The logarithm of the longest shortage tried, a little inside the range of floats."""


def hold_limits(x: Rows) -> list[Rule]:
    return [] if x.p is None else [price_limit(x, x.p)]


def optimum(x: Rows) -> Solved:
    p, choke = x.p, x.a / x.b
    if p is None:
        # Half of the widest margin would be best if stock and shortage cost nothing.
        p = x.c + (choke - x.c) * root(_overpriced, x, 0.5, np.where(choke > x.c, 1.0, 0.5), 0.5)
    t1, short, _ = _best_timing(x, p)
    stocked, backlogged, _, _ = flows(x, t1, short)
    TP = sum(closed_form(x, p, t1, t1 + short).values())

    no_margin = (choke <= x.c) if x.p is None else (p <= x.c) | (p >= choke)
    endless = "profit keeps rising as the cycle lengthens, because {} costs nothing"
    results = {"p": p, "t1": t1, "T": t1 + short, "Q": demand(x, p) * (stocked + backlogged), "TP": TP}
    failures = [
        Failure(no_margin, "unprofitable", UNPROFITABLE),
        Failure(x.c1 + x.theta * x.c == 0, "no_optimum", endless.format("holding stock")),
        Failure(x.c2 + x.delta == 0, "no_optimum", endless.format("a backlog")),
        Failure(np.log(short) > _LONGEST - 1, "no_optimum", endless.format("a shortage")),
        Failure(TP <= 0, "unprofitable", UNPROFITABLE),
    ]
    return Solved(results, failures)


def _overpriced(x: Rows, share: Real) -> tuple[Real, None]:
    """Condition (4.12): how far a margin exceeds the best one for its own timing, as a share of the widest."""
    widest = x.a / x.b - x.c
    t1, short, stock_cost = _best_timing(x, x.c + share * widest)
    _, backlogged, _, backlog_area = flows(x, 0.0, short)
    unit_cost = (stock_cost + (x.c2 + x.delta * x.c3) * backlog_area) / (t1 + backlogged)
    return share - (1 + unit_cost / widest) / 2, None


def _best_timing(x: Rows, p: Real) -> tuple[Real, Real, Real]:
    """t1, T - t1, and what holding and decay cost per cycle and unit of demand.

    Where no timing pays, this is the one that loses least per cycle, where a longer one cannot hide it.
    """
    margin, penalty = p - x.c, x.c2 + x.delta * x.c3
    y = Rows(theta=x.theta, td=x.td, delta=x.delta, c1=x.c1, setup=x.A / demand(x, p))
    y.waiting = penalty + x.delta * margin  # the cost of a unit of area under the backlog
    y.keeping = x.c1 + x.theta * (x.c + x.c1 * x.td)  # how fast the cost of stock rises after td

    longest = np.minimum(np.log(margin / penalty), _LONGEST)  # beyond it a moment of shortage loses money
    eoq = np.log(2 * y.setup / y.waiting / (1 + y.waiting / y.keeping)) / 2
    short = np.exp(root(_excess, y, -_LONGEST, longest, eoq))
    t1, _, stock_cost = _balanced(y, short)
    return t1, short, stock_cost


def _balanced(y: Rows, short: Real) -> tuple[Real, Real, Real]:
    """The t1 whose marginal cost equals that of a shortage this long (4.3), that cost, and the stock's total."""
    marginal = y.waiting * short / (1 + y.delta * short)
    fresh = np.minimum(marginal / y.c1, y.td)
    at_td = np.maximum(marginal - y.c1 * y.td, 0) / y.keeping
    decaying = at_td * logrel(y.theta * at_td)
    cost = y.c1 * fresh * (fresh / 2 + decaying) + y.keeping * decaying**2 * exprel2(y.theta * decaying)
    return fresh + decaying, marginal, cost


def _excess(y: Rows, log_short: Real) -> tuple[Real, Real]:
    """Condition (4.4) as a logarithm, nearly straight in that of T - t1, and its slope."""
    short = np.exp(log_short)
    t1, marginal, stock_cost = _balanced(y, short)
    z = y.delta * short
    # Two forms of one quantity; each loses its digits where the other is used.
    queue = np.where(z < 1, short**2 * (1 / (1 + z) - logrel2(z)), (np.log1p(z) - z / (1 + z)) / y.delta**2)
    saved = marginal * t1 - stock_cost + y.waiting * queue
    return np.log(saved / y.setup), marginal * (t1 + short) / (1 + z) / saved
