"""The global optimum of Singh's model.

For a given delivery time v, profit is demand times a margin that is linear in the price on either side
of the kink between Cases 2.1 and 2.2. So the best price has a closed form, and v is searched alone.
Where Ic >= Ie the margin is the lower of its two lines: the kink is a ridge, and the optimum may sit on
it. Where Ic < Ie it is the higher: the kink is a valley, and each line is searched on its own.
"""

import numpy as np

from invlib._core.arrays import Array, Real
from invlib._core.model import UNPROFITABLE, Failure, Solved
from invlib._core.rows import Rows
from invlib._core.search import best_price, highest
from invlib.papers.singh.model import VAST, closed_form, demand, flows, latest

TOO_LARGE = "decay costs nothing, and the best order is beyond the range of floating-point numbers"
_POINTS = 9
"""The delivery times tried first, which need only separate the peaks of the profit."""


def optimum(x: Rows) -> Solved:
    return optimum_within(x.plus(least=0.0, most=np.inf), latest(x), _POINTS)


def optimum_within(x: Rows, last: Real, points: int) -> Solved:
    """The best policy that delivers by `last` and orders from `x.least` to `x.most` units."""
    late = np.maximum(x.T - x.M, 0)
    # Closer together at the ends, where decay and a dwindling stock bend the profit most.
    grid = np.sin(np.linspace(0, np.pi / 2, points))[:, None] ** 2 * last
    s, v, score = _search(x.plus(credit=late * x.Ie, debit=late * np.maximum(x.Ic, x.Ie)), grid)
    if (rows := np.flatnonzero(late * x.Ic < late * x.Ie)).size:
        indebted = x.plus(credit=late * x.Ic, debit=late * x.Ic)
        other_s, other_v, other = _search(indebted.take(rows), grid[:, rows])
        won = other > score[rows]
        s[rows[won]], v[rows[won]] = other_s[won], other_v[won]

    f, Z = flows(x, v), sum(closed_form(x, s, v).values())
    ordered = f.sold + f.decayed
    solvent = s * f.banked >= x.p * ordered * (1 - 1e-9)  # the kink is in 2.1, however it is rounded
    case = np.where(late == 0, "1", np.where(solvent, "2.1", "2.2"))
    failures = [
        Failure((x.a <= x.b * x.p) | (Z <= 0) | (s >= x.a / x.b), "unprofitable", UNPROFITABLE),
        Failure(f.decayed >= VAST, "no_optimum", TOO_LARGE),
    ]
    return Solved({"s": s, "v": v, "Q": demand(x, s) * ordered, "Z": Z, "case": case}, failures)


def _search(x: Rows, grid: Array) -> tuple[Array, Array, Array]:
    """The best price, delivery time and score. The balance at M grows by `x.credit`, or a debt by `x.debit`."""
    v, _ = highest(_score, x, grid)
    s, score, hemmed = _priced(x, v)
    # The peak in v is sharp, and needs more digits, where the price meets two limits or decay is abrupt.
    if (rows := np.flatnonzero((hemmed | (x.beta * x.T**2 > 1e3)) & (score > 0))).size:
        last = grid[-1, rows]
        closer = np.clip(v[rows] + np.linspace(-1e-5, 1e-5, 4)[:, None] * last, 0, last)
        v[rows], _ = highest(_score, x.take(rows), closer)
        s[rows], score[rows], _ = _priced(x.take(rows), v[rows])
    return s, v, score


def _score(x: Rows, v: Array) -> Array:
    return _priced(x, v)[1]


def _priced(x: Rows, v: Array) -> tuple[Array, Array, Array]:
    """The best price for a delivery time, its score, and whether it is at or next to a limit.

    The score is the profit per cycle before the ordering cost. Where no sale pays it is negative and
    not zero, so that the search can climb towards a narrow range of v in which one does.
    """
    f, choke = flows(x, v), x.a / x.b
    ordered = f.sold + f.decayed
    bill, income = x.p * ordered, f.sold + x.Ie * f.deposits
    shortage = v * (x.k * x.eta * v / 2 + x.l * (1 - x.eta))
    cost = bill + x.d * f.decayed + x.h1 * f.stock_area + x.h2 * f.stock_moment + shortage

    solvent, indebted = (
        best_price(choke, income + r * f.banked, cost + r * bill) for r in (x.credit, x.debit)
    )
    free = np.where(
        solvent * f.banked >= bill, solvent, np.where(indebted * f.banked <= bill, indebted, bill / f.banked)
    )
    lowest, dearest = np.fmax(x.p, choke - x.most / x.b / ordered), choke - x.least / x.b / ordered
    s = np.maximum(np.minimum(free, dearest), lowest)

    balance = s * f.banked - bill
    margin = s * income - cost + np.minimum(x.credit * balance, x.debit * balance)
    score = np.where(s < choke, x.b * (choke - s) * margin, x.a * np.minimum(margin, 0))
    return s, score, np.minimum(s - lowest, dearest - s) < 1e-3 * (choke - x.p)
