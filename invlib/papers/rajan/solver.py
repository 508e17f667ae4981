"""The global optimum of Rajan's model.

Once N and t1 are fixed, the best price has a closed form. Profit has a kink at t1 = M and may peak on
both sides of it, so each case is searched on its own. Within a case, the slope in t1 is scanned on a grid
that grows with the rates times the cycle length, and every peak is solved for. N runs up a geometric
ladder to a bound past which no cycle covers its ordering cost, and every peak on the ladder is narrowed
down to a whole number, so the work grows with the logarithm of N. That the grids separate the peaks is
not proved: the tests check it against trying every N.
"""

from typing import NamedTuple

import numpy as np

from invlib._core.arrays import Array, Real
from invlib._core.model import UNPROFITABLE, Failure, Solved
from invlib._core.rows import Rows
from invlib._core.search import best_price, root
from invlib._core.special import logrel
from invlib.papers.rajan.model import MOST_ORDERS, annuity, costs, demand, flows, grown

_LADDER = np.unique(np.ceil(2 ** (np.arange(200) / 2)))
"""The values of N tried first. They go far past the limit on N, so that an optimum there is seen."""
_FAR = 1e15
"""Where the ladder falls short of the bound on N, its rungs above this are lifted until it reaches."""
_MOST_STEPS = 48
"""The most steps in one scan of t1."""
_ROUNDING = 1e-13
"""Profits that differ by less than this share are level: the difference is floating-point noise."""


class _Best(NamedTuple):
    """For each row, a number of orders with its best t1 and the profit there."""

    N: Array
    t1: Array
    TP: Array

    def take(self, index: Array) -> "_Best":
        return _Best(self.N[index], self.t1[index], self.TP[index])


def optimum(x: Rows) -> Solved:
    size = len(x.K)
    row = np.arange(2 * size) // 2
    free = x.c + x.h == 0  # decay then costs nothing, but the stock that it calls for could overflow
    cases = x.plus(theta=np.where(free, 0, x.theta)).take(row)
    cases.credit_outlasts = np.arange(2 * size) % 2 == 1  # Case (i), then Case (ii)
    by_case = _best_orders(cases) if x.N is None else _best_timing(cases)
    best = _winners(row, by_case.TP, size)
    N, t1, TP = by_case.take(best)

    x = x.plus(T=x.H / N)
    s, _ = _priced(cases.take(best).plus(T=x.T), t1)
    f = flows(x, t1, x.T)
    # Where growth overflows in the longest cycles, an astronomical profit in shorter ones is not the peak.
    overflows = (_growth(x) * (x.H if x.N is None else x.T) > 700) & (TP > 1e100 * x.a**2 / x.b * x.H)
    too_many = f"the best N (number of orders) is past the limit of {MOST_ORDERS:,}; shorten H or raise K"
    endless = "the order grows beyond the range of floating-point numbers, because decay costs nothing"
    Q = demand(x, s) * (f.stocked + f.backlogged)
    failures = [
        Failure((x.a / x.b <= x.c) | (TP <= 0), "unprofitable", UNPROFITABLE),
        Failure(N > MOST_ORDERS, "invalid", too_many),
        Failure(free & ~np.isfinite(Q), "no_optimum", endless),
    ]
    return Solved(
        {"N": N, "s": s, "t1": t1, "T": x.T, "Q": Q, "TP": np.where(overflows, np.inf, TP)}, failures
    )


def _growth(x: Rows) -> Real:
    """The fastest that the present value of a moment's demand can grow within a cycle."""
    return np.maximum(-x.lam, 0) + np.maximum(-x.R, 0)


def most_orders(x: Rows) -> Array:
    """An N beyond which a cycle's revenue and interest cannot cover K.

    They are at most `takings` T exp(g T), with g the growth, and T exp(g T) <= (exp(2 g T) - 1)/(2 g).
    """
    takings = x.a / x.b * x.a / 4 * (1 + x.Ie * x.M)
    payback = x.K / takings
    return np.fmin(x.H / (payback * logrel(2 * _growth(x) * payback)), 1e308)  # the largest floats


def _best_orders(x: Rows) -> _Best:
    """The best N for each row of `x`, with its t1 and profit."""
    bound = most_orders(x)
    rungs = np.minimum(np.searchsorted(_LADDER, bound) + 1, len(_LADDER))
    row, rung = _spread(rungs)
    lift = np.where(_LADDER[rung] > _FAR, np.maximum(bound / _LADDER[-1], 1)[row], 1)
    N, t1, TP = _best_timing(x.take(row).plus(N=_LADDER[rung] * lift))
    while True:
        # Each gap beside a peak is cut in four, until no whole number is left in it.
        # Past the limit on N, where only the height matters, 2% of N is narrow enough.
        joined = row[1:] == row[:-1]
        peak = np.r_[True, ~joined | (TP[1:] > TP[:-1])] & np.r_[~joined | (TP[:-1] >= TP[1:]), True]
        # Very long cycles all earn the same, and noise on that plateau would make a peak of every third N.
        sloped = joined & ~np.isclose(TP[1:], TP[:-1], rtol=_ROUNDING, atol=0)
        peak &= np.r_[False, sloped] | np.r_[sloped, False]
        width, narrow = np.diff(N), np.where(N > MOST_ORDERS, N / 50, 1)[:-1]
        gaps = np.flatnonzero(joined & (peak[1:] | peak[:-1]) & (width > narrow))
        if not gaps.size:
            return _Best(N, t1, TP).take(_winners(row, TP, len(rungs)))
        parts = np.minimum(width[gaps], 4).astype(int)
        gap, cut = _spread(parts - 1)
        at = gaps[gap]
        more = N[at] + np.floor(width[at] * (cut + 1) / parts[gap])
        found = (row[at], *_best_timing(x.take(row[at]).plus(N=more)))
        row, N, t1, TP = (
            np.insert(old, at + 1, new) for old, new in zip((row, N, t1, TP), found, strict=True)
        )


def _best_timing(x: Rows) -> _Best:
    """The best t1 and its profit at `x.N`: up to M where `x.credit_outlasts`, and from M on elsewhere."""
    x = x.plus(T=x.H / x.N)
    kink = np.minimum(x.M, x.T)
    low, span = np.where(x.credit_outlasts, 0, kink), np.where(x.credit_outlasts, kink, x.T - kink)
    rates = np.abs(x.lam) + np.abs(x.R) + x.theta + x.delta + x.Ie
    steps = np.minimum(np.ceil(2 * rates * span) + 1, _MOST_STEPS).astype(int)
    row, step = _spread(steps + 1)
    t = low[row] + span[row] * np.sin(np.pi / 2 * step / steps[row]) ** 2  # closer together at the ends
    slope = _slope(x.take(row), t)

    rising, last = slope > 0, step == steps[row]
    ends = np.flatnonzero(np.where(rising, last, step == 0))
    at = np.flatnonzero(rising[:-1] & ~rising[1:] & ~last[:-1])
    y = x.take(row[at]).plus(start=t[at], width=t[at + 1] - t[at], fall=slope[at] - slope[at + 1])
    share = root(_past_peak, y, 0.0, 1.0, slope[at] / y.fall) if at.size else y.start
    # Under a huge cost a peak lies closer to a grid point than `root` resolves, so that point competes too.
    ends = np.r_[ends, at[share < 1e-9], at[share > 1 - 1e-9] + 1]

    row, t1 = row[np.r_[at, ends]], np.r_[y.start + share * y.width, t[ends]]
    y = x.take(row)
    s, margin = _priced(y, t1)
    TP = (np.fmax(demand(y, s) * margin, 0) - y.K) * annuity(y, y.N)  # at worst, price all demand away
    best = _winners(row, TP, len(steps))
    return _Best(x.N, t1[best], TP[best])


def _priced(x: Rows, t1: Real) -> tuple[Real, Real]:
    """The best price for this timing, by (15) and (18), and a cycle's margin per unit of demand."""
    f, choke = flows(x, t1, x.T), x.a / x.b
    earned, spent = f.sold + x.Ie * f.deposit_area, sum(costs(x, f).values())
    s = np.fmin(best_price(choke, earned, spent, x.c), choke)
    return s, s * earned - spent


def _slope(x: Rows, t1: Array) -> Array:
    """Conditions (13) and (17) at the best price: the gain from serving the customer at t1 from stock.

    The inverse sinh tames its exponential tails, and a value that overflows counts as a loss.
    """
    s, _ = _priced(x, t1)
    wait, ageing = x.T - t1, x.theta + x.R
    leaving, unused_credit = -np.expm1(-x.delta * wait), x.M - t1
    interest = np.where(
        x.credit_outlasts,
        s * x.Ie * (x.M - (1 + x.R * unused_credit) * grown(x.lam, t1)),
        -x.c * x.Ic * grown(ageing, -unused_credit),
    )
    gain = (
        -s * np.expm1(-(x.delta + x.R) * wait)
        - x.c * np.exp(x.R * t1) * (np.expm1(x.theta * t1) + leaving)
        - x.h * grown(ageing, t1)
        + x.c2 * np.exp(-x.delta * wait) * grown(-x.R, wait)
        + x.c0 * leaving
        + interest
    )
    return np.fmin(np.fmax(np.arcsinh(gain * x.b / x.a), -750), 750)


def _past_peak(y: Rows, share: Array) -> tuple[Real, None]:
    return -_slope(y, y.start + share * y.width) / y.fall, None


def _spread(counts: Array) -> tuple[Array, Array]:
    """For groups of these sizes laid end to end, each member's group and its place within it."""
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - (np.cumsum(counts) - counts)[group]


def _winners(group: Array, value: Array, groups: int) -> Array:
    """The position of the highest value in each group. NaN counts as worst."""
    value, top, first = np.fmax(value, -np.inf), np.full(groups, -np.inf), np.full(groups, len(group))
    np.maximum.at(top, group, value)
    won = np.flatnonzero(value == top[group])
    np.minimum.at(first, group[won], won)
    return first
