"""The global optimum of Manavizadeh's model, in each case and over the three.

Once the timing is fixed, a cycle earns (a - b p)(p R - C) - Co, and the best price follows in closed form.
What is left can have several peaks in t1 and T: on the edges t1 = M and T = M, and far out where demand
grows. R and C are each a function of t1 plus e^(lam t1) times a function of T - t1, so a grid over both is
cheap. Newton's method climbs every peak that the grid shows. Endless cycles are settled by their limits.
"""

import numpy as np

from invlib._core.arrays import Array, Real
from invlib._core.model import UNPROFITABLE, Failure, Solved
from invlib._core.params import Rule
from invlib._core.rows import Rows
from invlib._core.search import best_price
from invlib._core.special import exprel, logrel
from invlib.papers.manavizadeh import model

_LARGEST = 600.0
"""The logarithm of the most that demand or stock may grow within a cycle, a little inside the range of floats."""
_TIE = 1e-11
"""Profits that differ by less than this share are equal but for rounding."""
_FLAT = 1e-13
"""A step that promises less than this share of a cycle's turnover is lost in rounding."""
_REACH = 0.5
"""The longest step, in cycle lengths. Beyond it a parabola says little about an exponential."""


def hold_limits(x: Rows) -> list[Rule]:
    return [] if x.p is None else [model.price_limit(x, x.p)]


def optimum(x: Rows) -> Solved:
    rows = np.arange(len(x.a))
    if x.case is None:
        x = x.take(np.tile(rows, 3)).plus(case=np.repeat([1.0, 2.0, 3.0], len(rows)))
    y = _with_terms(x)
    t1, T, profit = _best_timing(y)
    limit = _endless_profit(y).reshape(-1, len(rows)).max(axis=0)
    growth = y.lam * np.fmax(T, (y.case > 1) * y.M)
    free_decay = (y.cost + y.Ch == 0) * (y.lam + y.theta) * np.fmax(t1, y.earliest)
    overflows = (np.maximum(growth, free_decay) > _LARGEST).reshape(-1, len(rows)).any(axis=0)

    # Cases tie where they meet, and where credit is worth nothing. The first is then reported.
    profit = profit.reshape(-1, len(rows))
    best = rows + len(rows) * np.argmax(profit >= profit.max(axis=0) * (1 - _TIE), axis=0)
    y, t1, T = y.take(best), t1[best], T[best]
    p = y.p if y.p is not None else best_price(y.choke, *_totals(y, t1, _stock(y, t1), _shortage(y, T - t1)))
    TP = sum(model.closed_form(y, y.case, p, t1, T).values())
    results = {"case": y.case, "p": p, "t1": t1, "T": T, "Q": model.order(y, p, t1, T), "TP": TP}
    failures = [
        Failure(
            limit == np.inf,
            "no_optimum",
            "demand grows, and profit rises without bound as the cycle lengthens",
        ),
        Failure(
            (limit > 0) & ~(TP > limit * (1 + _TIE)),
            "no_optimum",
            "profit keeps rising as the cycle lengthens, because stock or a backlog costs nothing",
        ),
        Failure(overflows, "no_optimum", "demand or stock grows beyond the range of floating-point numbers"),
        Failure(profit.max(axis=0) <= 0, "unprofitable", UNPROFITABLE),
    ]
    return Solved(results, failures)


def _with_terms(x: Rows) -> Rows:
    """The scenarios with what their case implies: costs per unit, and the range of t1."""
    advance, financing, earns = model.terms_of_payment(x, x.case)
    y = x.plus(choke=x.a / x.b, cost=x.Cp + advance, financing=financing, earns=earns)
    y.margin = (y.choke if x.p is None else x.p) - y.cost  # the widest that a sale can have
    y.keeping = x.Ch + x.theta * y.cost + financing  # how fast that margin shrinks with time in stock
    y.waiting = x.Cb + x.delta * (x.Cl + np.abs(y.margin) / 2)  # and about how fast with time on backorder
    y.earliest, y.latest = np.where(x.case == 2, x.M, 0.0), np.where(x.case == 3, x.M, np.inf)
    y.shortest = np.where(x.case == 3, x.M, 0.0)
    return y


def _endless_profit(y: Rows) -> Array:
    """The most that profit per unit time tends to as the cycle lengthens, or zero if that is more.

    Where demand fades, it is zero. Where demand grows, an endless shortage earns e^(lam T)/(lam + delta)
    times the margin less `queueing`, and endless stock pays only if it is free. Where demand is level,
    a free backlog or free stock leaves the whole margin.
    """
    free_backlog, free_stock = y.Cb + y.delta == 0, (y.keeping == 0) & (y.case != 3)
    queueing = y.Cb / (y.lam + y.delta) + y.Cl * y.delta / y.lam
    whole = np.maximum(y.margin, 0) * (y.b * y.margin / 4 if y.p is None else model.demand(y, y.p))
    unbounded = (y.lam > 0) & (whole > 0) & (free_stock | (y.margin > queueing))
    return np.where(unbounded, np.inf, np.where((y.lam == 0) & (free_backlog | free_stock), whole, 0.0))


# -- The profit of a timing


def _stock(y: Rows, t1: Real) -> tuple[Real, Real]:
    """What the time in stock adds to R and to C."""
    sold, stocked, area, financed, earning = model.stock_flows(y, t1)
    return sold + y.earns * earning, y.cost * stocked + y.Ch * area + y.financing * financed


def _shortage(y: Rows, short: Real) -> tuple[Real, Real]:
    """What the shortage adds to R and to C, per unit of demand at its start."""
    backlogged, area, lost = model.shortage_flows(y, short)
    return backlogged, y.cost * backlogged + y.Cb * area + y.Cl * lost


def _totals(y: Rows, t1: Real, stock: tuple[Real, Real], shortage: tuple[Real, Real]) -> tuple[Real, Real]:
    level = np.exp(y.lam * t1)
    return stock[0] + level * shortage[0], stock[1] + level * shortage[1]


def _gross(y: Rows, R: Real, C: Real) -> Real:
    """What a cycle earns before the ordering cost. Where no price covers C, a multiple of the shortfall."""
    if y.p is not None:
        return model.demand(y, y.p) * (y.p * R - C)
    surplus = y.choke * R - C
    return surplus * np.where(surplus > 0, y.b / 4 * (surplus / R), y.a)


def _merit(y: Rows, gross: Real, T: Real) -> Array:
    """Profit per unit time, but a loss per cycle, so that a longer cycle cannot hide it. NaN counts as worst."""
    net = gross - y.Co
    return np.fmax(np.where(net > 0, net / T, net), -np.inf)


# -- Finding the peaks


def _best_timing(y: Rows) -> tuple[Array, Array, Array]:
    """t1, T and the merit of the highest peak."""
    row, t1, short = _peaks(y, fine=False)
    # Peaks crowd together where demand grows, or where Case 3 forces a costly shortage.
    crowded = np.flatnonzero((y.lam > 0) | (y.shortest * y.waiting > 0.6 * y.margin) & (y.case == 3))
    if crowded.size:
        at, fine_t1, fine_short = _peaks(y.take(crowded), fine=True)
        row, t1, short = np.r_[row, crowded[at]], np.r_[t1, fine_t1], np.r_[short, fine_short]
    t1, T, merit = _climb(y.take(row), t1, short)
    best_t1, best_T, best_merit = (np.full(len(y.a), blank) for blank in (np.nan, np.nan, -np.inf))
    np.maximum.at(best_merit, row, merit)
    won = merit == best_merit[row]
    best_t1[row[won]], best_T[row[won]] = t1[won], T[won]
    return best_t1, best_T, best_merit


def _axes(y: Rows, fine: bool) -> tuple[Array, Array]:
    """Values of t1 and of T - t1, from below the economic cycle to beyond where a sale stops paying."""
    margin = np.where(y.margin > 0, y.margin, y.choke)
    paid_off = 4 * y.Co / (y.b * margin) / margin  # how long the best margin takes to pay for an order
    fading, longest = np.maximum(-y.lam, 0), np.where(y.lam > 0, 1.05 * _LARGEST / y.lam, np.inf)

    def axis(pace: Real, at_least: Real, at_most: Real, points: int) -> Array:
        span = np.where(pace > 0, 1 / pace, paid_off + y.M)
        high = np.minimum(np.maximum(3 * span, at_least), np.minimum(at_most, longest))
        low = np.minimum(np.minimum(np.sqrt(paid_off * span), span), high) / 6
        steps = np.linspace(1, 0, points)[:, None] * np.log(low / high)
        return np.concatenate([np.zeros((1, len(low))), np.where(high > 0, high * np.exp(steps), 0)])

    lasts = margin / y.keeping
    stock_pace = np.where(y.keeping > 0, 1 / (lasts * logrel(y.theta * lasts)), 0) + fading / 2
    short_pace = y.waiting / margin + fading / 2
    # A shortage that Case 3 forces can pay to prolong, until those who are costly to keep waiting have left.
    far = y.shortest + np.where((y.case == 3) & (fading * y.delta > 0), 30 / fading + 30 / y.delta, 0)
    t1 = axis(stock_pace, y.shortest, y.latest, 18 if fine else 9)
    short = axis(short_pace, far if fine else 1.5 * y.shortest, np.inf, 36 if fine else 9)
    if fine:  # as close at the far end as at zero, and evenly in between
        even = t1[-1] * np.linspace(0, 1, 20)[1:-1, None]
        t1 = np.sort(np.concatenate([t1, t1[-1] - t1[1:-1], even]), axis=0)
    return y.earliest + t1, np.concatenate([short, np.maximum(far, 2 * short[-1:])])


def _peaks(y: Rows, fine: bool) -> tuple[Array, Array, Array]:
    """The scenario, t1 and T - t1 of each point of a grid that no neighbour beats."""
    t1, short = _axes(y, fine)
    least = np.maximum(y.shortest - t1, 0)  # in Case 3, points with T < M move up to the edge T = M
    stock = _stock(y, t1)
    on_edge = _merit(y, _gross(y, *_totals(y, t1, stock, _shortage(y, least))), t1 + least)
    R, C = _totals(y, t1, stock, _shortage(y, short[:, None]))
    merit = np.where(short[:, None] > least, _merit(y, _gross(y, R, C), t1 + short[:, None]), on_edge)

    peak = merit == _nearby(_nearby(merit).swapaxes(0, 1)).swapaxes(0, 1)
    peak[0] |= (y.case == 3) & (on_edge == _nearby(on_edge))  # the edge's own peaks
    peak[1:] &= merit[1:] != merit[:-1]  # points that moved to the edge count once
    peak[:, 1:] &= t1[1:] != t1[:-1]
    peak &= merit > -np.inf
    j, i, row = np.nonzero(peak)
    return row, t1[i, row], np.maximum(short[j, row], least[i, row])


def _nearby(values: Array) -> Array:
    """The highest of each value and its two neighbours along the first axis."""
    pairs = np.maximum(values[1:], values[:-1])
    return np.concatenate([pairs[:1], np.maximum(pairs[1:], pairs[:-1]), pairs[-1:]])


# -- Climbing them


def _expansion(y: Rows, t1: Real, short: Real) -> Array:
    """The merit, the gross earnings, and the slopes and curvatures of those in t1 and T - t1."""
    shortage = _shortage(y, short)
    R, C = _totals(y, t1, _stock(y, t1), shortage)
    p = best_price(y.choke, R, C) if y.p is None else y.p
    level, bought, stays = np.exp(y.lam * t1), np.exp((y.lam + y.theta) * t1), np.exp(-y.delta * short)
    backlogged, late = level * shortage[0], level * (p * shortage[0] - shortage[1])

    # R and the margin p R - C, differentiated in t1 (1), in T - t1 (2), and twice.
    earns, after = y.earns * (y.case == 3), t1 - y.earliest
    last_sale = level * (1 + earns * y.M)
    R_stock = last_sale - earns * t1 * exprel(y.lam * t1)
    fresher = y.financing * np.exp(-y.theta * y.earliest)
    C_stock = bought * (
        y.cost + y.Ch * t1 * exprel(-y.theta * t1) + fresher * after * exprel(-y.theta * after)
    )
    waited = p - y.cost + y.Cl - y.Cb * short
    R1, R2 = R_stock + y.lam * backlogged, level * stays + y.lam * backlogged
    m1, m2 = p * R_stock - C_stock + y.lam * late, level * (waited * stays - y.Cl) + y.lam * late
    m11 = y.lam * (p * last_sale - C_stock + y.lam * late) - p * earns * level
    m11 -= bought * (y.theta * y.cost + y.Ch + fresher)
    m12 = y.lam * m2
    m22 = m12 - level * stays * (y.Cb + y.delta * waited)

    # A free price follows the timing, which flattens the peak.
    D, gross, follows = model.demand(y, p), _gross(y, R, C), 0.0
    if y.p is None:
        D, follows = np.where(gross > 0, D, y.a), (gross > 0) / (2 * y.b * R)
    e1, e2 = D * R1 - y.b * m1, D * R2 - y.b * m2
    curvatures = D * m11 + follows * e1 * e1, D * m12 + follows * e1 * e2, D * m22 + follows * e2 * e2
    return np.array([_merit(y, gross, t1 + short), gross, D * m1, D * m2, *curvatures])


def _climb(y: Rows, t1: Array, short: Array) -> tuple[Array, Array, Array]:
    """t1, T and the merit of the peak above each start, by Newton's method within a trusted box.

    Case 3 moves in t1 and T, and the others in t1 and T - t1, so that every limit is a side of the box.
    """
    y = y.plus(tied=(y.case == 3) * 1.0)
    v = np.maximum(short + y.tied * t1, y.shortest)
    here, reach = _expansion(y, t1, short), np.full(len(t1), _REACH)
    found, live = np.empty((3, len(t1))), np.arange(len(t1))
    for _ in range(200):
        T = v + (1 - y.tied) * t1
        (merit, gross), slopes, curvatures = here[:2], here[2:4], here[4:]
        size = np.abs(gross) + y.Co
        g1, g2 = (slopes - np.maximum(merit, 0)) / size * T
        # These are the curvatures of a logarithm, which stays near a parabola however fast demand grows.
        h11, h12, h22 = curvatures / size * T * T - (merit > 0) * np.array([g1 * g1, g1 * g2, g2 * g2])
        g1, h11, h12 = g1 - y.tied * g2, h11 - y.tied * (2 * h12 - h22), h12 - y.tied * h22
        room1 = np.maximum((y.earliest - t1) / T, -reach), np.minimum((y.latest - t1) / T, reach)
        room2 = np.maximum((y.shortest - v) / T, -reach), reach
        d1, d2, gain = _step(g1, g2, -h11, -h12, -h22, room1, room2)

        new_t1 = _onto(_onto(t1 + d1 * T, y.earliest, 1e-15 * T, 1), y.latest, 1e-15 * T, -1)
        new_v = _onto(v + d2 * T, y.shortest, 1e-15 * T, 1)
        there = _expansion(y, new_t1, new_v - y.tied * new_t1)
        better = (there[0] >= merit) | ((gain < _FLAT) & (there[0] >= merit - 1e-12 * np.abs(merit)))
        t1, v, here = np.where(better, new_t1, t1), np.where(better, new_v, v), np.where(better, there, here)
        reach = np.where(better, np.minimum(2 * reach, _REACH), np.maximum(np.abs(d1), np.abs(d2)) / 4)
        found[:, live] = t1, v + (1 - y.tied) * t1, here[0]

        # A loss need not be minimised once it is clear that it will remain one.
        going = np.flatnonzero(gain > np.maximum(_FLAT, -1e-5 * here[0] / size))
        if not going.size:
            break
        if going.size < live.size:
            y = y.take(going)
            t1, v, here, reach, live = (np.take(s, going, axis=-1) for s in (t1, v, here, reach, live))
    return found[0], found[1], found[2]


def _onto(value: Real, limit: Real, rounding: Real, side: int) -> Array:
    """`value`, or `limit` where it is not clearly on this side of it."""
    return np.where(side * (value - limit) > rounding, value, limit)


def _step(
    g1: Real, g2: Real, a11: Real, a12: Real, a22: Real, room1: tuple[Real, Real], room2: tuple[Real, Real]
) -> tuple[Real, Real, Real]:
    """The d within a box that maximises g d - d A d/2, and that maximum. A is first made positive definite."""
    pinned1 = ((room1[0] == 0) & (g1 <= 0)) | ((room1[1] == 0) & (g1 >= 0))
    pinned2 = (room2[0] == 0) & (g2 <= 0)
    a11, a22 = np.where(pinned1, np.abs(a11), a11), np.where(pinned2, np.abs(a22), a22)
    a12 = np.where(pinned1 | pinned2, 0, a12)
    lowest = (a11 + a22) / 2 - np.hypot((a11 - a22) / 2, a12)
    # Just past the lowest eigenvalue. The two tiny terms keep a flat profit from dividing by zero.
    shift = np.maximum(-1.001 * lowest, 0) + 1e-14 * (np.abs(g1) + np.abs(g2)) + 1e-100
    a11, a22 = a11 + shift, a22 + shift
    d1 = np.clip((g1 * a22 - g2 * a12) / np.maximum(a11 * a22 - a12**2, 1e-300), *room1)
    d2 = np.clip((g2 - a12 * d1) / a22, *room2)
    d1 = np.clip((g1 - a12 * d2) / a11, *room1)
    return d1, d2, d1 * (g1 - a11 * d1 / 2 - a12 * d2) + d2 * (g2 - a22 * d2 / 2)
