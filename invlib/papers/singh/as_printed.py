"""The paper's own profit functions and its five steps, slips included. `solve` uses none of this."""

from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from invlib._core.arrays import Real
from invlib._core.search import derivative
from invlib._replication.steps import Attempt
from invlib.papers.singh.formulas import FORMULAS
from invlib.papers.singh.model import Inputs, Params, closed_form, flows, latest

__all__ = ["Forms", "algorithm"]


@dataclass(frozen=True)
class Forms:
    """A version of the paper's profit functions, for `algorithm`. By default Eq. 15 is right, and interest as printed.

    Args:
        A, B, C: the signs of the terms 2 v³, 15 T (...) and 4 (v + td)³ (...) in Eq. 15. Each is 1 for the sign
            that the integral gives, or -1 for the opposite. The paper prints `A` = -1; our copy has lost the others.
        exact: whether to use the exact stock, and not only the first power of beta. The signs then play no part.
        interest_corrected: whether takings earn interest only while they are in the account.
    """

    A: int = 1
    B: int = 1
    C: int = 1
    _: KW_ONLY
    exact: bool = False
    interest_corrected: bool = False

    def profit(self, case: str, x: Inputs, s: Real, v: Real) -> Real:
        """(20), (25) or (28), whether or not the policy lies in that case."""
        if self.exact:
            goods = sum(term for name, term in closed_form(x, s, v).items() if "interest" not in name)
        else:
            goods = FORMULAS.value("SR - OC - PC - DC - signed_HC - SC - LSC", x, s=s, v=v, **vars(self))
        due = np.minimum(x.M, x.T)  # Case 1 is Case 2 with no time left after M
        deposits = x.eta * v * (x.M - v) + self._area(v, due) + self._area(due, x.T) + (x.M - due) * (x.T - v)
        on_balance = np.where(case == "2.2", x.Ic, x.Ie) * (x.T - due) * self.balance(x, s, v)
        return goods + (x.Ie * s * (x.a - x.b * s) * deposits + on_balance) / x.T

    def ordered(self, x: Inputs, s: Real, v: Real) -> Real:
        """(9)."""
        if not self.exact:
            return FORMULAS.value("Q", x, s=s, v=v)
        per_demand = flows(x, v)
        return (x.a - x.b * s) * (per_demand.sold + per_demand.decayed)

    def balance(self, x: Inputs, s: Real, v: Real) -> Real:
        """What is left at M once the bill is paid, from (21) and (22). Its sign tells Case 2.1 from 2.2."""
        banked = x.eta * v + x.M - v + x.Ie * (x.eta * v * (x.M - v) + self._area(v, x.M))
        return s * (x.a - x.b * s) * banked - x.p * self.ordered(x, s, v)

    def _area(self, start: Real, end: Real) -> Real:
        """The integral of the time for which a sale earns interest: `end` - t, or t as the paper has it."""
        return (end - start) ** 2 / 2 if self.interest_corrected else (end**2 - start**2) / 2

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
        forms: the profit functions to work on. By default, those of our copy of the paper.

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


def _is_maximum(forms: Forms, case: str, x: Params, s: float, v: float) -> bool:
    """Whether the conditions of Step 4 hold."""

    def slope_in_v(price: Real) -> Real:
        return derivative(lambda time: forms.profit(case, x, price, time), v)

    in_s = derivative(lambda price: forms.profit(case, x, price, v), s, 2)
    in_v = derivative(lambda time: forms.profit(case, x, s, time), v, 2)
    mixed = derivative(slope_in_v, s)
    return bool(in_s < 0 and in_v < 0 and in_s * in_v > mixed**2)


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
    return Point(case, s, v, feasible, _is_maximum(forms, case, x, s, v), Q, Z)
