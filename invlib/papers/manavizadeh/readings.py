"""A computation that gives the printed tables from their inputs alone. It is inferred, and `solve` does not use it.

It maximises the profit of one cycle. The times solve that profit's two first-order conditions, multiplied out
as polynomials in the price, with each coefficient rounded. The price is the best one in whole cents.

About 18,000 placements of the rounding were searched to find this one, and no constant was fitted to the times.
We have not identified a program that rounds in this way.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy import exp

from invlib._core.arrays import Array, Real
from invlib._core.rows import Rows
from invlib.audit.printed import values, verdicts
from invlib.audit.record import count
from invlib.papers.manavizadeh import model
from invlib.papers.manavizadeh.formulas import FORMULAS

PER_CYCLE, ROUNDED = "per cycle", "per cycle, rounded"
"""What a table in the chapter calls this computation, with exact coefficients and with rounded ones."""
Rounding = Callable[[Array], Array]

_LONGEST = 4.0
"""Years of stock or of shortage within which each condition changes sign just once, on the paper's inputs."""


def exact(coefficient: Array) -> Array:
    return coefficient


def three_digits(coefficient: Array) -> Array:
    """Three significant digits, with halves rounded up."""
    size = np.abs(coefficient)
    unit = 10 ** (np.floor(np.log10(np.where(size > 0, size, 1))) - 2)
    return np.sign(coefficient) * unit * np.floor(size / unit + 0.5 + 1e-9)  # a half in binary may fall short


def repeated_digit(coefficient: Array) -> Array:
    """`three_digits`, but in the thousands the third digit is written again as the fourth.

    >>> repeated_digit(np.array([80.296, 4014.98, 8750]))
    array([  80.3, 4011. , 8755. ])
    """
    rounded = three_digits(coefficient)
    in_thousands = (rounded >= 1000) & (rounded < 10_000)
    return np.where(in_thousands, rounded + rounded // 10 % 10, rounded)


def timing(x: Rows, p: Array, rounding: Rounding = repeated_digit) -> tuple[Array, Array]:
    """The t1 and T at which the profit of one cycle has no slope, at the price `p`.

    The first condition is Eq. 18 set to zero, and the second is Eq. 16, or Eq. 22 corrected in Case 2. Both are
    divided by e^(lam t1), which leaves only the length of the shortage in the first.
    """
    r, both = rounding, x.lam + x.delta
    cost = x.Cp + model.terms_of_payment(x, x.case).advance

    def times_demand(factor: Array) -> Array:
        return r(factor * x.a) - r(factor * x.b) * p

    revenue, purchase = p * times_demand(np.ones_like(p)), times_demand(cost)
    holding, waiting, losing = times_demand(x.Ch), times_demand(x.Cb), times_demand(x.Cl)
    financing = np.where(x.case == 2, times_demand(x.ip * x.Cp), 0)
    lam_share, delta_share = r(x.lam / both), r(x.delta / both)
    lam_wait, delta_wait = r(x.lam / both**2), r(x.delta / both**2)

    def longer_shortage(short: Array) -> Array:
        faded, stays = exp(x.lam * short), exp(-x.delta * short)
        return (
            (revenue - purchase) * (lam_share * faded + delta_share * stays)
            - waiting * (lam_wait * (faded - stays) + delta_wait * both * short * stays)
            - losing * delta_share * (faded - stays)
        )

    short = _zero(longer_shortage, revenue.shape)
    stays, life, left_at_M = exp(-x.delta * short), r(1 / x.theta), exp(-r(x.M * x.theta))
    shortage_spared = (revenue + losing) * (1 - stays) + waiting * r(1 / both) * both * short * stays

    def longer_stock(t1: Array) -> Array:
        bought = exp(x.theta * t1)
        return (
            shortage_spared
            - purchase * (bought - stays)
            - holding * life * (bought - 1)
            - financing * life * (bought * left_at_M - 1)
        )

    t1 = _zero(longer_stock, revenue.shape)
    return t1, t1 + short


def _zero(gain: Callable[[Array], Array], shape: tuple[int, ...]) -> Array:
    """The times at which `gain` falls through zero, by bisection to a billionth of a year."""
    time, step = np.full(shape, _LONGEST / 2), _LONGEST / 4
    while step > 1e-9:
        time, step = time + step * np.sign(gain(time)), step / 2
    return time


def cycle_profit(x: Rows, **changes: Real) -> Array:
    """The profit of one cycle under the policy in `x`. Case 3 is scored with Eq. 12, which is that of Case 2."""
    x = x.plus(**changes)
    return np.where(x.case == 1, FORMULAS.value("CTP1", x), FORMULAS.value("CTP2", x))


def policies(inputs: pd.DataFrame, rounding: Rounding = repeated_digit) -> pd.DataFrame:
    """For each row of inputs, the price in cents whose `timing` earns most per cycle, with that timing and profit."""
    x, rows = Rows.from_table(inputs), np.arange(len(inputs))
    p = np.round((x.a / x.b + x.Cp) / 2) + 2  # a little above the best price for goods that cost only Cp
    for step in (1, 0.1, 0.01):
        prices = p + step * np.arange(-5, 6)[:, None]
        t1, T = timing(x, prices, rounding)
        profits = cycle_profit(x, p=prices, t1=t1, T=T)
        best = profits.argmax(axis=0), rows
        p = prices[best]
    found = {"case": x.case, "p": p.round(2), "T": T[best], "t1": t1[best], "TP": profits[best]}
    return pd.DataFrame(found, inputs.index)


def with_best_case(inputs: pd.DataFrame) -> pd.DataFrame:
    """`inputs`, with each open case set to the one that earns most, of those whose t1 is within their range."""
    undecided = inputs[inputs.case.isna()]
    rivals = policies(pd.concat({case: undecided.assign(case=case) for case in (1, 2, 3)}))
    stock_outlasts_credit = rivals.t1 >= np.tile(undecided.M, 3)
    allowed = (rivals.case == 1) | (stock_outlasts_credit == (rivals.case == 2))
    best = rivals.TP.where(allowed).unstack(0).idxmax(axis=1)
    return inputs.assign(case=inputs.case.fillna(best))


def cost_coefficient(scenarios: pd.DataFrame, printed: pd.DataFrame) -> pd.DataFrame:
    """The unit cost times a: exact, rounded, and as each printed shortage needs it. A released chapter shows it."""
    x, policy = Rows.from_table(scenarios), Rows.from_table(printed)
    ca = x.a * (x.Cp + model.terms_of_payment(x, x.case).advance)

    def shortage(extra: float) -> Array:
        t1, T = timing(x, policy.p, lambda k: three_digits(k) + extra * np.isclose(k, ca))
        return T - t1

    needed = three_digits(ca) + (policy.T - policy.t1 - shortage(0)) / (shortage(1) - shortage(0))
    return pd.DataFrame({"exact": ca, "to three digits": three_digits(ca), "needed": needed}, scenarios.index)


def attempts(scenarios: pd.DataFrame, printed: pd.DataFrame) -> pd.DataFrame:
    """Other ideas for the times of a table, and how many each gives. `scenarios` includes the printed price."""
    x, printed = Rows.from_table(scenarios), printed[["t1", "T"]]
    target, best = values(printed).to_numpy().T, np.array(timing(x, x.p, exact))

    def moved(name: str) -> Array:
        """The timing with one input 1% higher."""
        nudged = x.plus(**{name: 1.01 * getattr(x, name)})
        return np.array(timing(nudged, nudged.p, exact))

    def fitted(other: Array) -> Array:
        """The best timing, moved towards `other` as far as least squares asks."""
        shift = other - best
        return best + shift * np.sum(shift * (target - best)) / np.sum(shift**2)

    def given(times: Array) -> int:
        return count(verdicts(printed, pd.DataFrame(times.T, printed.index, printed.columns)) == "match")

    ideas = {
        "a search that stopped early, with the timing of a nearby price": [fitted(moved("p"))],
        "times on a coarse grid": [
            np.ceil(best / step) * step for step in (0.0005, 0.001, 0.002, 0.005, 0.01)
        ],
        "both times stretched by one factor": [fitted(2 * best)],
        "no interest on the advance": [np.array(timing(x.plus(ip=0.0), x.p, exact))],
        "another value of one parameter": [
            fitted(moved(name)) for name in ("Cp", "Ch", "Cb", "Cl", "lam", "theta", "delta")
        ],
    }
    most = {idea: max(map(given, variants)) for idea, variants in ideas.items()}
    return pd.Series(most, name=f"times given, of {printed.size}").rename_axis("idea").to_frame()
