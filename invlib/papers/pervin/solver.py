"""The global optimum of our repair of Pervin's model.

For a given t1 the best T is a square root, so only t1 is searched. The net cost of holding a unit never
falls with time. From the time at which it is positive, the cost per cycle is convex in t2 and T, and one
rising equation gives the best t1. It is negative before that only where the interest on the sales that stock
draws outweighs their purchase cost. That stretch can hold valleys of its own, and is searched on a grid.
"""

import numpy as np

from invlib._core.arrays import Array, Real
from invlib._core.model import Failure, Solved
from invlib._core.rows import Rows
from invlib._core.search import highest, root
from invlib._core.special import exprel, exprel2
from invlib.papers.pervin.model import Areas, Inputs, areas, closed_form, credit, peak, run_down

_REACH = 150.0
"""How far the logarithm of t1 may go from its first guess."""
_SETTLED = 40.0
"""After this many times 1/(beta + theta), rising stock has reached its ceiling to the last digit."""


def optimum(x: Rows) -> Solved:
    y = _with_rates(x)
    turn = np.fmax((y.drawn * y.m - y.keeping) / (y.b + y.drawn), 0)  # when holding starts to cost

    # With b = 0 stock can settle at a ceiling, and then supplying for ever has a finite cost.
    upkeep = y.keeping + y.c * y.Ic
    ceiling = np.where(upkeep > 0, upkeep * (y.k - y.alpha) / y.g, 0)
    endless_supply = np.where(y.b == 0, y.price * y.alpha + ceiling, np.inf)
    endless_shortage = np.where(y.waiting == 0, y.short_rate, np.inf)
    last = np.where(endless_supply < np.inf, y.m + np.where(y.g > 0, _SETTLED / y.g, 0), np.inf)

    t1 = _convex_best(y, turn, last)
    if (rows := np.flatnonzero(turn > 0)).size:
        t1[rows] = _with_early_valleys(y.take(rows), turn[rows], t1[rows])
    T, t2 = _best_length(y, t1), t1 + run_down(y, t1)
    TC = sum(closed_form(y, t1, T).values())

    case = np.where(y.m == 0, 3, np.where(T < y.m, 2, 1))
    limit = np.minimum(endless_supply, endless_shortage)
    unattained = (limit < np.inf) & ~(TC <= limit)
    failures = [
        Failure(
            unattained & (limit == endless_shortage),
            "no_optimum",
            "the cost keeps falling as the shortage lengthens, because nobody waits and losing every sale is cheapest",
        ),
        Failure(
            unattained,
            "no_optimum",
            "the cost keeps falling as t1 grows, so it is cheapest never to stop the supply",
        ),
    ]
    return Solved({"case": case, "T": T, "t1": t1, "t2": t2, "TC": TC}, failures)


def profile(x: Inputs, t1: Real) -> Real:
    """The lowest cost with this `t1`, for `delta` above zero."""
    with np.errstate(invalid="ignore"):
        return _cost(_with_rates(Rows(**vars(x))), t1)


def _with_rates(x: Rows) -> Rows:
    g, price = x.beta + x.theta, x.c * (1 + x.Ic * np.maximum(x.N - x.M, 0))
    y = x.plus(g=g, m=credit(x), price=price)
    y.keeping = x.a + x.c * x.theta + price * g  # of a unit of stock, with the purchases that it causes
    y.drawn = x.s * x.Ie * x.beta  # interest on the sales that a unit draws, per unit of credit left
    y.earning = x.s * x.Ie * x.alpha  # the same for the demand that is always there
    y.short_rate = x.alpha * (x.c * x.delta + x.s * (1 - x.delta))  # of the first moment of a shortage
    y.waiting = (x.c2 + x.delta) * x.alpha * x.delta  # how fast that rate rises
    # The t1 of a textbook lot size, which sets the scale of both searches.
    bend = x.alpha * (y.keeping + x.c * x.Ic) + y.earning + np.cbrt(x.A * (x.alpha * x.b) ** 2)
    y.guess = np.sqrt(2 * x.A / bend) * x.alpha / x.k
    return y


def _priced(y: Rows, area: Areas) -> Real:
    return y.keeping * area.plain + y.b * area.aged + y.c * y.Ic * area.financed - y.drawn * area.early


def _best_length(y: Rows, t1: Real) -> Real:
    """The best T for this t1. Where nobody waits it is t2, or else endless, which `optimum` checks."""
    fall = run_down(y, t1)
    t2, banking = t1 + fall, y.earning * y.delta
    stocked = np.minimum(t2, y.m)
    fixed = y.A + _priced(y, areas(y, t1, fall)) - (y.earning - banking) * stocked * (y.m - stocked / 2)
    fixed += t2 * (y.price * y.alpha - y.short_rate + y.waiting * t2 / 2)
    square = np.maximum(2 * fixed / (y.waiting + banking), (2 * fixed - banking * y.m**2) / y.waiting)
    return np.where(y.waiting > 0, np.fmax(np.sqrt(square), t2), t2)


def _cost(y: Rows, t1: Real) -> Real:
    return sum(closed_form(y, t1, _best_length(y, t1)).values())


def _ordering_cost(y: Rows, t1: Real) -> Real:
    """The A for which this t1 meets the first-order conditions. It rises with t1 where the cost is convex."""
    fall, top, left = run_down(y, t1), peak(y, t1), np.maximum(y.m - t1, 0)
    t2, late = t1 + fall, np.maximum(fall - left, 0)
    down, tail = (y.alpha * span**2 * exprel2(y.g * span) for span in (fall, late))
    slopes = Areas(top, t1 * top + down, y.alpha * late * exprel(y.g * late), left * top - (down - tail))
    marginal, total = _priced(y, slopes), _priced(y, areas(y, t1, fall))

    # The shortage runs until its last moment costs as much as the last moment of stock.
    banking, stocked = y.earning * y.delta, np.minimum(t2, y.m)
    dearer = marginal + y.price * y.alpha - (y.earning - banking) * (y.m - stocked) - y.short_rate
    short = np.where(y.waiting > 0, np.maximum(dearer, 0) / y.waiting, 0)
    interest = (y.earning - banking) * stocked**2 + banking * np.minimum(t2 + short, y.m) ** 2
    return t2 * marginal - total + (y.waiting * short**2 + interest) / 2


def _convex_best(y: Rows, first: Array, last: Array) -> Array:
    """The best t1 from `first` to `last`."""
    t1, least = first.copy(), _ordering_cost(y, first)
    if (rows := np.flatnonzero((least < y.A) & (last > first))).size:
        y, first, last = y.plus(least=least).take(rows), first[rows], last[rows]
        start = np.log(np.minimum(first + y.guess, last))
        low, high = np.maximum(np.log(first), start - _REACH), np.minimum(np.log(last), start + _REACH)
        t1[rows] = np.exp(root(_excess, y, low, high, start))
    return t1


def _excess(y: Rows, log_t1: Real) -> tuple[Real, None]:
    share = (_ordering_cost(y, np.exp(log_t1)) - y.least) / (y.A - y.least)
    return np.log(np.maximum(share, 1e-300)) / 2, None


def _with_early_valleys(y: Rows, turn: Real, later: Real) -> Real:
    """The better of the t1 in `later` and the best one before `turn`."""
    shortest = np.minimum(y.guess, np.minimum(turn, 1 / y.g) * y.alpha / y.k) / 30
    grid = np.vstack([np.zeros_like(turn), np.geomspace(shortest, turn, 64)])
    early, saving = highest(lambda y, t1: -_cost(y, t1), y, grid)
    return np.where(-saving < _cost(y, later), early, later)
