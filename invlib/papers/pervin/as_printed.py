"""The paper's own equations and its solution procedure, slips included. `solve` uses none of this.

The formulas take t1, t2 and T as given, and divide by `beta + theta`, as the paper does. A `case` of 1, 2 or 3
is the paper's a, b or c, whose total costs are Eqs. 7, 8 and 9.
"""

import numpy as np
import pandas as pd
from numpy import exp, log

from invlib._base.arrays import Real
from invlib._replication.steps import Attempt
from invlib.papers.pervin.model import Inputs


class Equations:
    """The printed formulas of Section 4 at the times `t1`, `t2` and `T`. Costs are per cycle."""

    def __init__(self, x: Inputs, t1: Real, t2: Real, T: Real) -> None:
        self.x, self.t1, self.t2, self.T = x, t1, t2, T
        self.g, self.net = x.beta + x.theta, x.k - x.alpha
        self.E1, self.E2 = exp(self.g * t1), exp(self.g * (t2 - t1))
        self.I0 = self.net / self.g * (self.E1 - 1)  # Eq. 4

    def I1(self, t: Real) -> Real:
        return self.net / self.g * (exp(self.g * (self.t1 - t)) - 1)

    def I2(self, t: Real) -> Real:
        return self.x.alpha / self.g * (exp(self.g * (self.t2 - t)) - 1)

    def I3(self, t: Real) -> Real:
        return -self.x.alpha * self.x.delta * (self.T - self.t2) + 0 * t

    def holding(self) -> Real:
        """Eq. 5."""
        x, g, t1, t2 = self.x, self.g, self.t1, self.t2
        level = self.net * (self.E1 - g * t1) + x.alpha * (self.E2 - g * (t2 - t1)) - x.k
        growing = self.net * self.E1 + x.alpha * self.E2 - x.k
        return x.a / g**2 * level + x.b / g**3 * growing - x.b * x.alpha * t2 / g**2

    def deterioration(self) -> Real:
        x, g, t1, t2 = self.x, self.g, self.t1, self.t2
        stock = self.net * self.E1 + x.alpha * self.E2 - self.net * g * t1 - x.alpha * g * (t2 - t1) - x.k
        return x.c * x.theta / g**2 * stock

    def financed(self) -> Real:
        """The bracket that the interest formulas share."""
        return self.net * (self.x.theta * self.t1 / self.g + self.x.beta / self.g**2 * (self.E1 - 1))

    def earned(self, case: Real) -> Real:
        """Item 8."""
        x, m = self.x, self.x.M - self.x.N
        time = np.select([case == 1, case == 2], [m**2, m - self.T / 2], 0.0)
        return x.s * x.Ie * (x.alpha + x.beta * self.financed()) * time

    def charged(self, case: Real) -> Real:
        """Item 9."""
        x, stock = self.x, self.financed()
        debts = [stock * (self.T + x.N - x.M), (x.N - x.M) * x.k * self.t1 + stock * self.T]
        return x.c * x.Ic * np.select([case == 1, case == 3], debts, 0.0)

    def items(self, case: Real) -> dict[str, Real]:
        """Items 1 to 9, each with the sign that Eq. 6 gives it."""
        x, short = self.x, self.T - self.t2
        return {
            "ordering": x.A,
            "holding": self.holding(),
            "shortage": x.c2 * x.alpha * x.delta / 2 * short**2,
            "deterioration": self.deterioration(),
            "lost_sales": -x.s * x.alpha * (1 - x.delta) * short,
            "purchase": x.c * (self.I0 + x.alpha * x.delta * short),
            "backorders": x.alpha * x.delta**2 / 2 * short**2,
            "interest_earned": -self.earned(case),
            "interest_charged": self.charged(case),
        }

    def per_cycle(self, case: Real) -> Real:
        """T times Eq. 7, 8 or 9."""
        x, g, t1, t2, T, E1 = self.x, self.g, self.t1, self.t2, self.T, self.E1
        shared = (
            x.A
            + self.holding()
            + self.deterioration()
            + x.alpha * x.delta / 2 * (T - t2) ** 2 * (x.c2 + x.delta)
            + x.c * (self.net / g * (E1 - 1) + x.alpha * x.delta * (T - t2))
            - x.s * x.alpha * (1 - x.delta) * (T - t2)
        )
        decayed, drawn = self.net * x.theta * t1 / g, self.net * x.beta / g**2 * (E1 - 1)
        earned = x.s * x.Ie * (x.alpha + x.beta * decayed + x.beta * drawn) * (x.M - x.N - T / 2)
        eq_7 = shared + x.c * x.Ic * (decayed + drawn) * (T + x.N - x.M) - earned
        eq_8 = shared + x.b * (x.alpha - x.a) * t2 / g**2 - earned  # it has b a t2 for Eq. 5's b alpha t2
        eq_9 = shared + x.c * x.Ic * ((x.N - x.M) * x.k * t1 + decayed * T + drawn * T)
        return np.select([case == 1, case == 2], [eq_7, eq_8], eq_9)[()]

    def total(self, case: Real) -> Real:
        """Eq. 7, 8 or 9."""
        return self.per_cycle(case) / self.T


def best_length(x: Inputs, t1: Real, t2: Real, case: Real) -> Real:
    """The T at which Eq. 7, 8 or 9 is least for given t1 and t2. Ours: each is R/T + constant + q T/2."""
    return np.sqrt(2 * Equations(x, t1, t2, 0.0).per_cycle(case) / ((x.c2 + x.delta) * x.alpha * x.delta))


def least_cost(x: Inputs, t1: Real, t2: Real, case: Real) -> Real:
    """Eq. 7, 8 or 9 at `best_length`."""
    return Equations(x, t1, t2, best_length(x, t1, t2, case)).total(case)


def f_at_zero(x: Inputs, case: int) -> Real:
    """Eqs. 13, 17 and 20. The paper's phi and psi are the first two with the sign changed."""
    g = np.add(x.beta, x.theta)
    interest = x.s * x.Ie * x.alpha * {1: 1, 2: 0.5, 3: 0}[case]
    return -(x.A - 2 * x.k * x.a / g**2 - x.b * x.k / g**3 - interest)


def T_M(x: Inputs, T: Real) -> Real:
    """The border between the cases, below Eq. 21."""
    g, net = x.beta + x.theta, x.k - x.alpha
    first = g / net * (x.b * net / g - x.c * x.delta * T / g * exp(g * T))
    return log(first - (x.a * net / g + x.b * x.theta * x.delta / g**2) * (1 - exp(g * T))) / g


def algorithm(x: Inputs) -> Attempt:
    """The procedure of Sections 5 and 6, as far as it goes. Only its first step can be taken, on any input."""
    with np.errstate(all="ignore"):
        phi, psi = (-f_at_zero(x, case) for case in (1, 2))
    missing = "t1(T), t2(T) and their slopes"
    steps = [
        ("Check that phi and psi are positive", "nothing", f"phi = {phi:.6g}, psi = {psi:.6g}"),
        ("Find the border T_M", "T, which its formula contains", "stops"),
        ("Evaluate Delta1 and Delta2 at T_M", missing, "not reached"),
        ("Choose a case by Theorem 5.5", "Delta1 and Delta2", "not reached"),
        ("Solve f(T) = 0 by Newton's method", missing, "not reached"),
        ("Report t1, t2 and the cost", "t1(T) and t2(T)", "not reached"),
    ]
    trace = pd.DataFrame(steps, pd.RangeIndex(1, len(steps) + 1, name="step"), ["task", "lacks", "outcome"])
    ending = (
        "T_M is defined by the unknown T, and the later steps need t1(T) and t2(T), which are never given"
    )
    return Attempt(trace, None, ending)
