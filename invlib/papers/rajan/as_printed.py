"""The paper's own equations and two-phase algorithm, slips included. `solve` uses none of this.

Methods are named for equation numbers. They divide by rates and their differences, as the paper does.
"""

from typing import Any

import numpy as np
import pandas as pd
from numpy import exp
from scipy.optimize import brentq

from invlib._base.arrays import Real
from invlib._numerics.rows import Rows
from invlib._replication.steps import Attempt
from invlib.papers.rajan.model import MOST_ORDERS, Inputs
from invlib.papers.rajan.solver import most_orders

ROUNDS = 100
"""Where a run that has not stopped is given up."""


class Equations:
    """The printed formulas for `N` orders at the price `s`.

    `restored` puts right the single symbols that damage to our copy could have changed, and `mended`
    the terms that are missing or wrong besides.
    """

    def __init__(self, x: Inputs, N: Real, s: Real, restored: bool = False, mended: bool = False) -> None:
        self.x, self.s, self.T, self.D = x, s, x.H / N, x.a - x.b * s
        self.restored, self.mended = restored, mended
        self.lR, self.lt, self.ld = x.lam + x.R, x.lam - x.theta, x.lam - x.delta
        self.Rt, self.dlR = x.R + x.theta, x.delta - x.lam - x.R

    def reads(self, printed: Any, restored: Any) -> Any:
        return restored if self.restored else printed

    # -- Stock and backlog

    def eq_3(self, t: Real, t1: Real) -> Real:
        return self.D / self.lt * exp(-self.x.lam * t) * (1 - exp(self.lt * (t - t1)))

    def eq_4(self, t: Real, t1: Real) -> Real:
        return self.D / self.ld * exp(-self.x.delta * self.T) * (exp(-self.ld * t) - exp(-self.ld * t1))

    # -- The brackets that recur from (5) to (18), per unit of demand

    def stocked(self, t1: Real) -> Real:
        return (1 - exp(-self.lt * t1)) / self.lt

    def backlogged(self, t1: Real) -> Real:
        return exp(-self.x.delta * self.T) / self.ld * (exp(-self.ld * t1) - exp(-self.ld * self.T))

    def ordered(self, t1: Real) -> Real:
        return self.stocked(t1) + self.backlogged(t1)

    def sold(self, t1: Real) -> Real:
        return (1 - exp(-self.lR * t1)) / self.lR + exp(-self.x.R * self.T) * self.backlogged(t1)

    def held(self, t1: Real, start: Real = 0) -> Real:
        """The holding cost's bracket, and from M on that of the interest payable."""
        end = exp(-self.lR * t1)
        fading = (exp(-self.lR * start) - end) / self.lR
        return (fading + (end - exp(-self.lt * t1 - self.Rt * start)) / self.Rt) / self.lt

    def waited(self, t1: Real, tail: Real = None) -> Real:
        """The shortage cost's bracket. Some equations give its last numerator, `tail`, differently."""
        x, T = self.x, self.T
        tail = exp(self.dlR * t1) - exp(self.dlR * T) if tail is None else tail
        head = exp(-self.ld * t1) * (exp(-x.R * t1) - exp(-x.R * T)) / x.R
        return exp(-x.delta * T) / self.ld * (head + tail / self.dlR)

    def lost(self, t1: Real, rate: Real = None) -> Real:
        """The opportunity cost's bracket. (15) has another `rate` in its last exponent."""
        T, rate = self.T, self.lR if rate is None else rate
        waiting = (exp(self.dlR * t1 - self.x.delta * T) - exp(-rate * T)) / self.dlR
        return (exp(-self.lR * t1) - exp(-self.lR * T)) / self.lR + waiting

    def deposited(self, end: Real, exponent: Real = None) -> Real:
        """Interest on sales up to `end`. (11) has another time in its last `exponent`."""
        last = exp(-self.lR * (end if exponent is None else exponent))
        return (1 - exp(-self.lR * end)) / self.lR**2 - end * last / self.lR

    def banked(self, t1: Real) -> Real:
        """Interest from t1 to M in Case (ii)."""
        return (self.x.M - t1) / self.x.lam * exp(-self.x.R * t1) * (1 - exp(-self.x.lam * t1))

    def _tail_of_10(self, t1: Real) -> Real:
        return self.reads(exp(self.dlR * t1) - exp(-(self.x.lam - self.x.R) * self.T), None)

    # -- Profit

    def annuity(self) -> Real:
        return (1 - exp(-self.x.R * self.x.H)) / (1 - exp(-self.x.R * self.T))

    def profit(self, t1: Real, number: int) -> Real:
        """Equation `number`: (9) and (11) are Case (i), (10) and (12) Case (ii)."""
        x, s = self.x, self.s
        if number in (9, 11):
            deposited = self.deposited(x.M, self.reads(x.H, x.M) if number == 11 else x.M)
            interest = s * x.Ie * deposited - x.c * x.Ic * self.held(t1, x.M)
        else:
            interest = s * x.Ie * (self.deposited(t1) + self.banked(t1))
        waited = self.waited(t1, self._tail_of_10(t1) if number == 10 else None)
        spent = x.c * self.ordered(t1) + x.h * self.held(t1) + x.c2 * waited + x.c0 * self.lost(t1)
        return (self.D * (s * self.sold(t1) - spent + interest) - x.K) * self.annuity()

    # -- Derivatives. The paper leaves out the last factor of the profit, so they are per cycle.

    def _held_slope(self, t1: Real, start: Real = 0) -> Real:
        end = exp(-self.lR * t1)
        return (end + (self.lt * exp(-self.lt * t1 - self.Rt * start) - self.lR * end) / self.Rt) / self.lt

    def _cost_slopes(self, t1: Real, rate: Real) -> Real:
        """The terms in h, c2 and c0 that (13) and (17) share, but for the `rate` in one exponent."""
        x, joining, staying = self.x, exp(self.dlR * t1), exp(-self.x.delta * self.T)
        waited = joining + (self.dlR * joining + self.ld * exp(-rate * t1 - x.R * self.T)) / x.R
        lost = joining * staying - exp(-self.lR * t1)
        return x.h * self._held_slope(t1) + x.c2 * staying / self.ld * waited + x.c0 * lost

    def eq_13(self, t1: Real) -> Real:
        x, joining = self.x, exp(-self.ld * t1 - self.x.delta * self.T)
        return self.D * (
            self.s * (exp(-self.lR * t1) - exp(-x.R * self.T) * joining)
            - x.c * (exp(-self.lt * t1) - joining)
            - self._cost_slopes(t1, self.reads(self.lt, self.ld))
            - x.c * x.Ic * self._held_slope(t1, x.M)
        )

    def eq_14(self, t1: Real) -> Real:
        """Mended, it is the second derivative at a root of (13)."""
        x, T, staying = self.x, self.T, exp(-self.x.delta * self.T)
        first, third = (x.h, x.c * x.Ic) if self.mended else (x.h + x.c * x.Ic,) * 2
        queue = x.c2 / x.R * exp(-x.R * T) * (staying if self.mended else 1)
        return -self.D * (
            (self.Rt * x.c + first) * exp(-self.lt * t1)
            + (x.R + x.delta) * (staying * (self.s * exp(-x.R * T) - x.c) + queue) * exp(-self.ld * t1)
            + third * exp(-self.lt * t1 - self.Rt * x.M)
            + x.delta * staying * (x.c0 - x.c2 / x.R) * exp(self.dlR * t1)
        )

    def eq_15(self, t1: Real) -> Real:
        x, T = self.x, self.T
        tail = self.reads(exp(self.dlR * t1 - x.delta * T) - exp(-self.lR * T), None)
        spent = (
            x.c * self.ordered(t1)
            + x.h * self.held(t1)
            + x.c2 * self.waited(t1, tail)
            + x.c0 * self.lost(t1, self.reads(x.lam - x.H, self.lR))
            + x.c * self.reads(x.Ie, x.Ic) * self.held(t1, x.M)
        )
        return (x.a - 2 * x.b * self.s) * (self.sold(t1) + x.Ie * self.deposited(x.M)) + x.b * spent

    def eq_16(self, t1: Real, end: Real = None) -> Real:
        """With `end` in place of M, all that is printed of (19)."""
        x, T, end = self.x, self.T, self.x.M if end is None else end
        from_stock = (exp(self.lR * t1) - 1) / (self.lR * exp(self.lR * t1))
        waiting = (exp(self.ld * T) - exp(self.ld * t1)) / exp(self.ld * t1 + self.reads(T, self.ld * T))
        deposited = (exp(self.lR * end) - 1 - end * self.lR) / (self.lR**2 * exp(self.lR * end))
        return -2 * x.b * (from_stock + exp(-(x.delta + x.R) * T) / self.ld * waiting + x.Ie * deposited)

    def eq_17(self, t1: Real) -> Real:
        x, T, sign, unused = self.x, self.T, self.reads(1, -1), self.x.M - t1
        outer, inner = (x.lam, x.lam) if self.mended else (x.R, 1 / x.lam)
        banked = inner * unused * exp(-x.lam * t1) - (1 - exp(-x.lam * t1)) * (1 + x.R * unused)
        return self.D * (
            self.s * (exp(-self.lR * t1) - exp(sign * (x.delta + x.R) * T) * exp(sign * self.ld * t1))
            - x.c * (exp(sign * self.lt * t1) - exp(-self.ld * t1 - x.delta * T))
            - self._cost_slopes(t1, self.ld)
            + self.s * x.Ie * (t1 * exp(-self.lR * t1) + exp(-x.R * t1) / outer * banked)
        )

    def eq_18(self, t1: Real) -> Real:
        x, waited = self.x, self.waited(t1, self._tail_of_10(t1))
        earned = self.sold(t1) + x.Ie * (self.deposited(t1) + self.mended * self.banked(t1))
        spent = x.c * self.ordered(t1) + x.h * self.held(t1) + x.c2 * waited + x.c0 * self.lost(t1)
        return (x.a - 2 * x.b * self.s) * earned + x.b * spent

    def eq_19(self, t1: Real) -> Real:
        return self.eq_16(t1, end=t1) - self.mended * 2 * self.x.b * self.x.Ie * self.banked(t1)


def algorithm(x: Inputs, restart: bool = True, tolerance: float = 1e-4) -> Attempt:
    """The two phases, with the doubtful symbols of (13) and (15) restored.

    Step 5 returns to Step 2, which resets the price; without `restart` it returns to Step 3. The paper
    gives no `tolerance`.
    """
    x = Rows.from_params(x)
    s = x.a / (2 * x.b)
    trace: list[dict[str, float]] = []
    for N in range(1, ROUNDS + 1):
        if np.isnan(t1 := _step_3(x, N, s)):
            return _ended(trace, f"Eq. 13 gives no root within the cycle at N = {N}")
        following = _step_4(x, N + 1, t1)
        trace.append({"N": N, "s": s, "t1": t1, "next s": following})
        if abs(following - s) <= tolerance:
            return _ended(trace, "converged", {"N": N + 1, "s": following, "t1": max(t1, x.M)})  # Phase 2
        s = s if restart else following
    return _ended(trace, f"no convergence in {ROUNDS} rounds")


def repaired(x: Inputs) -> Attempt:
    """The reading that gives the tables: both phases at each N in turn, until a positive profit falls."""
    x = Rows.from_params(x)
    trace: list[dict[str, float]] = []
    for N in range(1, int(min(most_orders(x), MOST_ORDERS)) + 2):
        if x.H / N < x.M:  # Phase 2 would set t1 beyond the end of the cycle
            break
        if rounds := alternate(x, N):
            s, t1 = rounds[-1][0], max(rounds[-1][1], x.M)  # Phase 2
            trace.append({"N": N, "s": s, "t1": t1, "TP": Equations(x, N, s).profit(t1, 9)})
            if len(trace) > 1 and trace[-2]["TP"] > max(trace[-1]["TP"], 0):
                break
    if not trace:
        return _ended(trace, "the two phases give no policy at any N")
    best = max(trace, key=lambda row: row["TP"])
    return _ended(trace, "converged", {name: best[name] for name in ("N", "s", "t1")})


def alternate(x: Inputs, N: int, tolerance: float = 1e-4) -> list[tuple[float, float]]:
    """Phase 1 with N held: the price and t1 after each round, or nothing if it breaks down."""
    s, rounds = x.a / (2 * x.b), []
    for _ in range(ROUNDS):
        t1 = _step_3(x, N, s)
        s, before = _step_4(x, N, t1), s
        if not 0 < s < x.a / x.b:
            break
        rounds.append((s, t1))
        if abs(s - before) <= tolerance:
            return rounds
    return []


@np.errstate(all="ignore")
def _step_3(x: Inputs, N: int, s: Real) -> Real:
    eq = Equations(x, N, s, restored=True)
    if not -np.inf < eq.eq_13(0) * eq.eq_13(eq.T) < 0:
        return np.nan
    return brentq(eq.eq_13, 0, eq.T, xtol=1e-9 * eq.T, disp=False)


@np.errstate(all="ignore")
def _step_4(x: Inputs, N: int, t1: Real) -> Real:
    eq = Equations(x, N, 0, restored=True)
    return -eq.eq_15(t1) / eq.eq_16(t1)  # (15) is linear in s


def _ended(trace: list[dict[str, float]], ending: str, policy: dict[str, float] | None = None) -> Attempt:
    return Attempt(pd.DataFrame(trace), policy, ending)
