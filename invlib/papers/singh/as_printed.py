"""The paper's own equations and its five steps, slips included. `solve` uses none of this.

Methods are named for equation numbers, and give amounts per unit time unless the paper does not.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from invlib._base.arrays import Real
from invlib._numerics.rows import Rows
from invlib._numerics.search import root
from invlib._replication.steps import Attempt
from invlib.papers.singh.model import Inputs, latest


class Equations:
    """The printed formulas at the policy (`s`, `v`).

    Our copy of Eq. 15 breaks off in both brackets, and they are completed from the integral above it.
    `signs` multiply three terms of the second: the integral gives (1, 1, 1), and the first is printed as -1.
    Where our copy has an l or an I for the digit 1, we read a 1.
    """

    def __init__(self, x: Inputs, s: Real, v: Real, signs: tuple[Real, ...] = (-1, 1, 1)) -> None:
        self.x, self.s, self.v, self.signs = x, s, v, signs
        self.D, self.u, self.sold = x.a - x.b * s, v + x.td, x.T - (1 - x.eta) * v
        self.queue = x.eta * (x.M - v) * v
        self.decayed, self.held = self.stock()

    def stock(self) -> tuple[Real, Real]:
        """Per cycle and unit of demand, what decays and what holding costs."""
        x = self.x
        return self.surplus(self.u), x.h1 * self.h1_factor() + x.h2 * self.h2_factor()

    def surplus(self, t: Real) -> Real:
        return self.x.beta / 6 * (self.x.T**3 - 3 * self.x.T * t**2 + 2 * t**3)

    def h1_factor(self, completed: bool = True) -> Real:
        T, td, v = self.x.T, self.x.td, self.v
        legible = T**4 - 2 * T**3 * v + 2 * T * (v**3 - 3 * v * td**2 - 2 * td**3)
        return (T - v) ** 2 / 2 + self.x.beta / 12 * (legible - completed * self.u**3 * (v - 3 * td))

    def h2_factor(self, completed: bool = True) -> Real:
        T, td, v, u, (A, B, C) = self.x.T, self.x.td, self.v, self.u, self.signs
        rest = 15 * T * u**2
        if completed:
            rest = B * rest * (v**2 - 2 * v * td - td**2) - C * 4 * u**3 * (2 * v**2 - 6 * v * td - 3 * td**2)
        return (T**3 - 3 * T * v**2 + A * 2 * v**3) / 6 + self.x.beta / 120 * (
            3 * T**5 - 10 * T**3 * v**2 + rest
        )

    def eq_4(self, t: Real) -> Real:
        """At t = v, minus (7)."""
        return -self.x.eta * self.D * t

    def eq_6(self, t: Real) -> Real:
        return self.D * (self.x.T - t + self.surplus(t))

    def eq_9(self) -> Real:
        return self.D * (self.sold + self.decayed)

    def eq_10(self, t: Real) -> Real:
        """Also (5), and at t = v (8)."""
        return self.D * (self.x.T - t + self.decayed)

    def costs(self) -> dict[str, Real]:
        """(11) to (17), with the signs that they have in the profit."""
        x, rate = self.x, self.D / self.x.T
        return {
            "revenue": self.s * rate * self.sold,
            "ordering": -x.O / x.T,
            "purchase": -x.p * self.eq_9() / x.T,
            "decay": -x.d * rate * self.decayed,
            "holding": -rate * self.held,
            "backorders": -x.k * x.eta * rate * self.v**2 / 2,
            "lost_sales": -x.l * rate * (1 - x.eta) * self.v,
        }

    def eq_18(self) -> Real:
        x = self.x
        return self.eq_26() + x.Ie / x.T * self.s * self.D * (x.M - x.T) * (x.T - self.v)

    def eq_21(self) -> Real:
        return self.s * self.x.Ie * self.D * (self.queue + (self.x.M**2 - self.v**2) / 2)

    def eq_22(self) -> Real:
        return self.s * self.D * (self.x.eta * self.v + self.x.M - self.v)

    def balance(self) -> Real:
        """What is left at M once the bill is paid. Its sign tells subcase 2.1 from 2.2."""
        return self.eq_22() + self.eq_21() - self.x.p * self.eq_9()

    def eq_23(self, halved: bool = False) -> Real:
        """Its first line. In our copy the second has the interest on backorders `halved` within the balance."""
        x = self.x
        missing = halved * self.s * self.D * x.Ie * self.queue / 2
        return self.eq_26() + x.Ie / x.T * (x.T - x.M) * (self.balance() - missing)

    def eq_26(self) -> Real:
        x = self.x
        return self.s * self.D * x.Ie / x.T * (self.queue + (x.T**2 - self.v**2) / 2)

    def eq_27(self, early_brace: bool = False) -> Real:
        """As the text defines it. In our copy a brace closes early, and the receipts lose their factor."""
        x = self.x
        factor = 1 / self.D if early_brace else x.T - x.M
        return x.Ic / x.T * ((x.T - x.M) * x.p * self.eq_9() - factor * (self.eq_22() + self.eq_21()))

    def profit(self, case: str) -> Real:
        """(20), (25) and (28)."""
        interest = {"1": self.eq_18, "2.1": self.eq_23, "2.2": lambda: self.eq_26() - self.eq_27()}
        return sum(self.costs().values()) + interest[case]()


Forms = Callable[[Inputs, Real, Real], Equations]
"""`Equations`, or a variant of them."""


def stationary_price(forms: Forms, case: str, x: Inputs, v: Real) -> Real:
    """Where the second condition of (29) holds. Profit is a parabola in s, so three prices fix its top."""
    half = x.a / x.b / 2
    shares = np.arange(3.0).reshape(3, *[1] * np.ndim(v))
    low, middle, high = forms(x, shares * half, v).profit(case)
    return half * (1 + (high - low) / (2 * (2 * middle - low - high)))


def _derivatives(forms: Forms, case: str, x: Inputs, v: Real) -> dict[str, Real]:
    """The stationary price for each of several delivery times, and central differences there."""
    s, steps = stationary_price(forms, case, x, v), np.array([-1, 0, 1])[:, None]
    ds, dv = 1e-2 * x.a / x.b, 1e-4 * x.T
    Z = forms(x, s + ds * steps[:, None], v + dv * steps).profit(case)
    in_v = (Z[:, 2] - Z[:, 0]) / (2 * dv)
    return {
        "s": s,
        "v": in_v[1],
        "vv": (Z[1, 2] - 2 * Z[1, 1] + Z[1, 0]) / dv**2,
        "ss": (Z[2, 1] - 2 * Z[1, 1] + Z[0, 1]) / ds**2,
        "sv": (in_v[2] - in_v[0]) / (2 * ds),
    }


def _stationary_times(forms: Forms, case: str, x: Inputs) -> Real:
    """Step 2: the delivery times from 0 to T - td at which both conditions of (29) hold."""
    slope, span = partial(_derivatives, forms, case, x), x.T - x.td

    # Profit is also stationary where demand is zero; dividing by demand leaves those saddles out.
    def condition(share: Real) -> Real:
        at = slope(share * span)
        return at["v"] / (x.a - x.b * at["s"])

    shares = np.linspace(0, 1, 129)
    values = condition(shares)
    (at,) = np.nonzero(values[:-1] * values[1:] < 0)
    if not at.size:
        return np.empty(0)
    low, high = shares[at], shares[at + 1]
    rise = Rows(rise=(values[at + 1] - values[at]) / (high - low))
    return span * root(lambda y, share: (condition(share) / y.rise, 1.0), rise, low, high, (low + high) / 2)


def algorithm(x: Inputs, forms: Forms = Equations) -> Attempt:
    """Steps 1 to 5: in each case that M allows, find the stationary points and keep the feasible maxima.

    The paper gives no starting point and does not list its feasibility conditions. We look for every
    stationary point, ask for the limits of `solve` and of the case, and return the best that passes.
    """
    points = []
    with np.errstate(all="ignore"):
        for case in ["1"] if x.T <= x.M else ["2.1", "2.2"]:
            for v in _stationary_times(forms, case, x):
                at = {name: value[0] for name, value in _derivatives(forms, case, x, np.array([v])).items()}
                eq = forms(x, at["s"], v)
                in_case = case == "1" or (eq.balance() >= 0) == (case == "2.1")
                feasible = in_case and x.p <= eq.s < x.a / x.b and v <= latest(x)
                peak = at["vv"] < 0 and at["ss"] < 0 and at["vv"] * at["ss"] > at["sv"] ** 2
                points.append((case, eq.s, v, feasible, peak, eq.eq_9(), eq.profit(case)))
    trace = pd.DataFrame(points, columns=["case", "s", "v", "feasible", "maximum", "Q", "Z"])
    if passed := [(Z, s, v) for _, s, v, feasible, peak, _, Z in points if feasible and peak]:
        _, s, v = max(passed)
        return Attempt(trace, {"s": float(s), "v": float(v)}, "a stationary point passes Steps 3 and 4")
    if not points:
        return Attempt(trace, None, "Step 2 finds no stationary point")
    if trace.feasible.any():
        return Attempt(trace, None, "no feasible stationary point passes Step 4")
    return Attempt(trace, None, "no stationary point passes Step 3")
