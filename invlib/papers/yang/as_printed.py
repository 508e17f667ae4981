"""The paper's own equations and Algorithm 4.6, slips included. `solve` uses none of this.

Methods are named for equation numbers. They divide by `theta` and `delta`, as the paper does.
"""

import numpy as np
import pandas as pd
from numpy import exp, log
from scipy.optimize import brentq

from invlib._base.arrays import Real
from invlib._replication.steps import Attempt
from invlib.papers.yang.model import Inputs


class Equations:
    """The printed formulas at the price `p`, with linear demand."""

    def __init__(self, x: Inputs, p: Real) -> None:
        self.x, self.p, self.D = x, p, x.a - x.b * p
        self.M = (x.c2 + x.delta * x.c3) / x.delta  # (4.2)
        self.N = (x.theta * (x.c + x.c1 * x.td) + x.c1) / x.theta
        self.gain = p - x.c + self.M

    def grown(self, t1: Real) -> Real:
        return exp(self.x.theta * (t1 - self.x.td)) - 1

    def curve(self, t1: Real) -> Real:
        return self.grown(t1) - self.x.theta * (t1 - self.x.td)

    def waited(self, t: Real, T: Real) -> Real:
        return log(1 + self.x.delta * (T - t)) / self.x.delta

    def stock_cost(self, t1: Real, case: int) -> Real:
        x = self.x
        if case == 2:
            return x.c1 * t1**2 / 2
        return self.N / x.theta * self.curve(t1) + x.c1 * x.td * t1 - x.c1 * x.td**2 / 2

    def marginal(self, t1: Real, case: int) -> Real:
        return self.N * self.grown(t1) + self.x.c1 * self.x.td if case == 1 else self.x.c1 * t1

    # -- Section 3

    def eq_3_4(self, t: Real, t1: Real) -> Real:
        return self.D / self.x.theta * (exp(self.x.theta * (t1 - t)) - 1)

    def eq_3_6(self, t: Real, t1: Real) -> Real:
        """Also (3.2), and at t = 0 (3.5)."""
        return self.D / self.x.theta * self.grown(t1) + self.D * (self.x.td - t)

    def eq_3_8(self, t: Real, t1: Real, T: Real) -> Real:
        """At t = T, minus (3.9)."""
        return -self.D * (self.waited(t1, T) - self.waited(t, T))

    def order(self, t1: Real, T: Real, case: int) -> Real:
        """(3.10) and (3.17)."""
        return (self.eq_3_6(0, t1) if case == 1 else self.D * t1) + self.D * self.waited(t1, T)

    def costs(self, t1: Real, T: Real) -> dict[str, Real]:
        """(3.11) to (3.15), per cycle."""
        x, D, lost = self.x, self.D, T - t1 - self.waited(t1, T)
        return {
            "holding": x.c1
            * D
            * (x.td / x.theta * self.grown(t1) + x.td**2 / 2 + self.curve(t1) / x.theta**2),
            "backorders": x.c2 * D / x.delta * lost,
            "lost_sales": x.c3 * D * lost,
            "purchase": x.c * self.order(t1, T, 1),
            "revenue": self.p * D * (t1 + self.waited(t1, T)),
        }

    def braces(self, t1: Real, T: Real, case: int) -> Real:
        """The braces of (4.10) and (4.17)."""
        return self.gain * (t1 + self.waited(t1, T)) - self.stock_cost(t1, case) - self.M * T

    def viability(self, t1: Real, T: Real, case: int) -> Real:
        """The left side of (3.20) and (3.21)."""
        return self.braces(t1, T, case) - self.x.A / self.D

    def profit(self, t1: Real, T: Real, case: int) -> Real:
        """(3.16) and (3.18)."""
        if case == 1:
            return self.D / T * self.viability(t1, T, 1)
        x, waited = self.x, self.waited(t1, T)
        earned = (self.p - x.c) * (t1 + waited) - x.c1 * t1**2 / 2 - self.M * (T - t1 - waited)
        return self.D / T * (earned - x.A / self.D)

    # -- Section 4

    def t1_condition(self, t1: Real, T: Real, case: int) -> Real:
        """The braces in the first line of (4.1), and (4.13)."""
        wait = self.x.delta * (T - t1)
        return self.gain * wait / (1 + wait) - self.marginal(t1, case)

    def T_condition(self, t1: Real, T: Real, case: int) -> Real:
        """The braces in the second line of (4.1), which are (4.4), and (4.14)."""
        inner = T / (1 + self.x.delta * (T - t1)) - t1 - self.waited(t1, T)
        return self.gain * inner + self.stock_cost(t1, case) + self.x.A / self.D

    def length(self, t1: Real, case: int) -> Real:
        """(4.3) and (4.15)."""
        marginal = self.marginal(t1, case)
        return t1 + marginal / (self.x.delta * (self.gain - marginal))

    def F(self, t1: Real, case: int = 1) -> Real:
        """(4.6), (4.7) and (4.16)."""
        x, marginal = self.x, self.marginal(t1, case)
        logarithm = self.gain / x.delta * log(self.gain / (self.gain - marginal))
        return marginal * (1 / x.delta - t1) - logarithm + self.stock_cost(t1, case) + x.A / self.D

    def eq_4_8(self, t1: Real) -> Real:
        return -self.x.theta * self.N * (self.grown(t1) + 1) * self.length(t1, 1)

    def Delta(self) -> Real:
        """(4.9)."""
        x, fresh = self.x, self.x.c1 * self.x.td
        logarithm = self.gain / x.delta * log(self.gain / (self.gain - fresh))
        return fresh / x.delta - logarithm - fresh * x.td / 2 + x.A / self.D

    def t1_bound(self) -> Real:
        """The bound below (4.5)."""
        return self.x.td + log((self.gain + self.N - self.x.c1 * self.x.td) / self.N) / self.x.theta

    def price_slope(self, t1: Real, T: Real, case: int) -> Real:
        """(4.10), (4.12), (4.17) and (4.19)."""
        return (-self.x.b * self.braces(t1, T, case) + self.D * (t1 + self.waited(t1, T))) / T

    def price_curvature(self, t1: Real, T: Real) -> Real:
        """(4.11) and (4.18), where D'' is zero."""
        return -2 * self.x.b / T * (t1 + self.waited(t1, T))

    def eq_B_1(self, t1: Real, T: Real, mended: bool = False) -> dict[str, Real]:
        """Second derivatives at the stationary point. Mending restores a factor theta and a square."""
        x, scale = self.x, self.D / T
        wait = 1 + x.delta * (T - t1)
        cross = x.delta * self.gain / wait**2
        decay = self.N * (self.grown(t1) + 1) * (x.theta if mended else 1)
        return {
            "t1 twice": scale * (-cross - decay),
            "T twice": -scale * cross,
            "t1 and T": scale * cross,
            "determinant": scale**2 * x.delta * self.gain * decay / wait ** (2 if mended else 4),
        }

    def eq_B_2(self, t1: Real) -> Real:
        return self.D * self.F(t1) / self.length(t1, 1) ** 2

    def step_2_iii(self, mended: bool = False) -> Real:
        """The cycle length that Step 2(iii) hands on. Mending restores the delta of Theorem 4.5(c)."""
        fresh = self.x.c1 * self.x.td
        return self.x.td + fresh / (self.gain - fresh) / (self.x.delta if mended else 1)


def algorithm(x: Inputs) -> Attempt:
    """Algorithm 4.6: from p = c, alternate the best timing for the price and the best price for the timing."""
    p: Real = np.float64(x.c)
    trace: list[dict[str, float]] = []

    def ended(ending: str, policy: dict[str, float] | None = None) -> Attempt:
        return Attempt(pd.DataFrame(trace, pd.RangeIndex(1, len(trace) + 1, name="j")), policy, ending)

    with np.errstate(all="ignore"):
        for _ in range(200):
            eq = Equations(x, p)
            if not eq.D > 0:
                return ended(f"the next price, {p:.4g}, leaves no demand")
            if not np.isfinite(Delta := eq.Delta()):
                return ended("Delta(p) takes the logarithm of a negative number")
            case, low, high = (
                (1, x.td, x.td + (eq.t1_bound() - x.td) * (1 - 1e-12)) if Delta >= 0 else (2, 0, x.td)
            )
            if not eq.F(high, case) < 0:
                return ended("the root of (4.6) is too near its pole to compute")
            t1 = brentq(eq.F, low, high, args=(case,))
            T = eq.length(t1, case) if Delta else eq.step_2_iii()
            trace.append({"p": p, "Delta": Delta, "t1": t1, "T": T})
            step = -eq.price_slope(t1, T, case) / eq.price_curvature(t1, T)  # (4.12) is linear in p
            if abs(step) <= 1e-5:
                return ended("converged", {"p": p, "t1": t1, "T": T})
            p += step
    return ended("no convergence in 200 rounds")
