"""The paper's own profit functions and its five steps, slips included. `solve` uses none of this."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from invlib._core.arrays import Real
from invlib._core.search import derivative
from invlib._replication.steps import Attempt
from invlib.papers.singh.formulas import FORMULAS
from invlib.papers.singh.model import Inputs, Params, latest

_PROFITS = {"1": "Z1", "2.1": "Z21", "2.2": "Z22"}


@dataclass(frozen=True)
class Forms:
    """The paper's closed forms, with the signs `A`, `B` and `C` on three terms of Eq. 15.

    The integral has +1 for all three. The paper prints -1 for `A`, and our copy has lost the other two.
    """

    A: int = 1
    B: int = 1
    C: int = 1

    def profit(self, case: str, x: Inputs, s: Real, v: Real) -> Real:
        """(20), (25) or (28), whether or not the policy lies in that case."""
        return FORMULAS.value(f"{_PROFITS[case]} + HC - signed_HC", x, s=s, v=v, **vars(self))

    def ordered(self, x: Inputs, s: Real, v: Real) -> Real:
        """(9)."""
        return FORMULAS.value("Q", x, s=s, v=v)

    def balance(self, x: Inputs, s: Real, v: Real) -> Real:
        """What is left at M once the bill is paid. Its sign tells Case 2.1 from 2.2."""
        return FORMULAS.value("SR2 + IE2", x, s=s, v=v) - x.p * self.ordered(x, s, v)

    def stationary_price(self, case: str, x: Inputs, v: Real) -> Real:
        """Where the slope in s is zero. Profit is a parabola in s, so three prices fix its top."""
        half = x.a / x.b / 2
        shares = np.arange(3.0).reshape(3, *[1] * np.ndim(v))
        low, middle, high = np.asarray(self.profit(case, x, shares * half, v))
        return half * (1 + (high - low) / (2 * (2 * middle - low - high)))

    def ridge(self, case: str, x: Inputs, v: Real) -> Real:
        """The profit of each delivery time at its stationary price."""
        return self.profit(case, x, self.stationary_price(case, x, v), v)


AS_PRINTED = Forms(A=-1)


class Point(NamedTuple):
    """A solution of (29), and whether it passes Step 3 (`feasible`) and Step 4 (`maximum`)."""

    case: str
    s: float
    v: float
    feasible: bool
    maximum: bool
    Q: float
    Z: float


def algorithm(x: Params, forms: Forms = AS_PRINTED) -> Attempt:
    """Steps 1 to 5: in each case that M allows, find the stationary points and keep the feasible maxima.

    The paper gives no starting point and does not list its feasibility conditions. We look for every
    stationary point, ask for the limits of `solve` and of the case, and return the best that passes.

    Args:
        x: the inputs.
        forms: the profit functions to work on. `readings` has others.

    Returns:
        A trace with a row for each stationary point, the policy if there is one, and how the steps ended.
    """
    cases = ["1"] if x.T <= x.M else ["2.1", "2.2"]
    with np.errstate(all="ignore"):
        points = [_tested(forms, case, x, v) for case in cases for v in _stationary_times(forms, case, x)]
    trace = pd.DataFrame(points, columns=Point._fields)
    if passed := [point for point in points if point.feasible and point.maximum]:
        best = max(passed, key=lambda point: point.Z)
        return Attempt(trace, {"s": best.s, "v": best.v}, "a stationary point passes Steps 3 and 4")
    if not points:
        return Attempt(trace, None, "Step 2 finds no stationary point")
    if trace.feasible.any():
        return Attempt(trace, None, "no feasible stationary point passes Step 4")
    return Attempt(trace, None, "no stationary point passes Step 3")


def is_concave(forms: Forms, case: str, x: Inputs, s: Real, v: Real) -> bool:
    """Whether the conditions of Step 4 hold at all these policies."""

    def slope_in_v(price: Real) -> Real:
        return derivative(lambda time: forms.profit(case, x, price, time), v)

    in_s = derivative(lambda price: forms.profit(case, x, price, v), s, 2)
    in_v = derivative(lambda time: forms.profit(case, x, s, time), v, 2)
    mixed = derivative(slope_in_v, s)
    return bool(np.all((in_s < 0) & (in_v < 0) & (in_s * in_v > mixed**2)))


def _stationary_times(forms: Forms, case: str, x: Params) -> list[float]:
    """Step 2: the delivery times between 0 and T - td at which both conditions of (29) hold."""

    def condition(v: Real) -> Real:
        s = forms.stationary_price(case, x, v)
        # Profit is also stationary where demand is zero; dividing by demand leaves those saddles out.
        return derivative(lambda time: forms.profit(case, x, s, time), v) / (x.a - x.b * s)

    times = np.linspace(1e-6, 1, 129) * (x.T - x.td)  # `derivative` cannot be taken at zero
    slopes = np.asarray(condition(times))
    crossings = np.flatnonzero(slopes[:-1] * slopes[1:] < 0)
    return [brentq(condition, times[k], times[k + 1], xtol=1e-9 * x.T) for k in crossings]


def _tested(forms: Forms, case: str, x: Params, v: float) -> Point:
    """Steps 3 to 5 at a stationary delivery time."""
    s = float(forms.stationary_price(case, x, v))
    in_case = case == "1" or (forms.balance(x, s, v) >= 0) == (case == "2.1")
    feasible = bool(in_case and x.p <= s < x.a / x.b and v <= latest(x))
    Q, Z = float(forms.ordered(x, s, v)), float(forms.profit(case, x, s, v))
    return Point(case, s, v, feasible, is_concave(forms, case, x, s, v), Q, Z)
