"""The paper's own equations and its thirteen steps, slips included. `solve` uses none of this.

The formulas divide by `lam`, `theta` and their sums with other rates, as the paper does.
"""

from collections.abc import Callable
from typing import Literal

import numpy as np
import pandas as pd
from numpy import exp

from invlib._base.arrays import Real
from invlib._numerics.rows import Rows
from invlib._replication.steps import Attempt
from invlib.papers.manavizadeh.model import Inputs

Text = Literal["copy", "printed", "mended"]
"""As our copy reads; without the slips that may be damage to that copy; or without any."""


class Equations:
    """The printed formulas at one policy. Three equation numbers are those of Cases 1, 2 and 3."""

    def __init__(self, x: Inputs, case: Real, p: Real, t1: Real, T: Real, text: Text = "printed") -> None:
        self.x, self.case, self.p, self.t1, self.T = x, case, p, t1, T
        self.damaged, self.mended = text == "copy", text == "mended"
        self.D, self.net, self.both = x.a - x.b * p, x.lam + x.theta, x.lam + x.delta
        self.advance = x.ip * x.Cp * x.L * (x.N + 1) / (2 * x.N)  # (8), for one unit
        self.cost = x.Cp + np.where(case == 1, 1, x.alpha) * self.advance
        self.earns = (case > 1) * (1 - x.alpha) * x.ie

        # The four exponentials that every formula is made of.
        self.at_t1, self.at_T, self.bought = exp(x.lam * t1), exp(x.lam * T), exp(self.net * t1)
        self.stays = exp(-x.delta * T + self.both * t1)
        self.sold = (self.at_t1 - 1) / x.lam
        self.stocked = (self.bought - 1) / self.net  # (3)
        self.backlogged = (self.at_T - self.stays) / self.both

    # -- Section 2

    def eq_2(self, t: Real) -> Real:
        return self.D * exp(-self.x.theta * t) / self.net * (self.bought - exp(self.net * t))

    def eq_5(self, t: Real) -> Real:
        return (
            -self.D
            * exp(-self.x.delta * self.T)
            / self.both
            * (exp(self.both * t) - exp(self.both * self.t1))
        )

    def eq_6(self) -> Real:
        """Our copy has no bracket around the difference."""
        if self.damaged:
            return self.D * self.at_T / self.both - exp(self.both * self.t1)
        return self.D * self.backlogged

    def holding(self, raised: Real = False) -> Real:
        """Per unit of demand, like the next five. In our copy of (9) and (19), theta is `raised` into an exponent."""
        x = self.x
        rest = np.where(raised, self.net * exp(x.lam * self.t1 + x.theta), self.net * self.at_t1 - x.theta)
        return x.Ch * (x.lam * self.bought - rest) / (x.lam * x.theta * self.net)

    def backorders(self) -> Real:
        return self.x.Cb * (self.at_T - (1 + self.both * (self.T - self.t1)) * self.stays) / self.both**2

    def lost_sales(self) -> Real:
        x = self.x
        lost = -x.lam * self.at_t1 + x.delta * (self.at_T - self.at_t1) + x.lam * self.stays
        return x.Cl * lost / (x.lam * self.both)

    def interest_paid(self) -> Real:
        """(8), (10), (13)."""
        x = self.x
        after = (
            -self.net * self.at_t1 + x.lam * self.bought * exp(-x.M * x.theta) + x.theta * exp(x.lam * x.M)
        )
        on_stock = (self.case == 2) * x.ip * x.Cp * after / (x.lam * x.theta * self.net)
        return (self.cost - x.Cp) * (self.stocked + self.backlogged) + on_stock

    def earning(self, case: Real) -> Real:
        """The last bracket of (11) for Case 2, and of (14) for Case 3."""
        x, end = self.x, np.where(case == 3, self.t1, self.x.M)
        return (1 + exp(x.lam * end) * (x.lam * end - 1)) / x.lam**2 + (x.M - end) * self.sold

    def costs(self) -> Real:
        """The numerator of (27) and (33)."""
        running = self.holding(self.damaged & (self.case == 1)) + self.backorders() + self.lost_sales()
        return running + self.x.Cp * (self.stocked + self.backlogged) + self.interest_paid()

    def per_cycle(self) -> Real:
        """The bracket of (9), (12), (15). Our copy of (15) has ip where ie p belongs."""
        x = self.x
        rate = np.where(self.damaged & (self.case == 3), (1 - x.alpha) * x.ip, self.earns * self.p)
        return (
            self.D * (self.p * (self.sold + self.backlogged) + rate * self.earning(self.case) - self.costs())
            - x.Co
        )

    # -- Section 3

    def t1_slope(self) -> Real:
        """(16), (22), (28). In (22) a factor e^(M theta) is misplaced; (28) has a - b p twice in its last term."""
        x, p = self.x, self.p
        common = (
            self.at_t1 * (p + x.Ch / x.theta + x.Cl)
            - self.bought * (x.Ch / x.theta + self.cost)
            - self.stays * (p + x.Cl - x.Cb * (self.T - self.t1) - self.cost)
        )
        financing = x.ip * x.Cp / x.theta * (self.at_t1 * exp(x.M * x.theta) - self.bought)
        financing = financing * (exp(-x.M * x.theta) if self.mended else 1)
        earned = self.earns * p * (self.at_t1 * (x.M * x.lam - 1) + (1 if self.mended else self.D)) / x.lam
        return self.D / self.T * (common + (self.case == 2) * financing + (self.case == 3) * earned)

    def per_cycle_slope(self) -> Real:
        """(18), (24), (30), and (A3). The last term of (24) lacks alpha."""
        x, gap = self.x, self.at_T - self.stays
        cost = np.where((self.case == 2) & (not self.mended), x.Cp + self.advance, self.cost)
        queue = x.lam * gap + x.delta * self.both * (self.T - self.t1) * self.stays
        earned = (self.p - cost) * (x.lam * self.at_T + x.delta * self.stays)
        return self.D / self.both * (earned - x.Cl * x.delta * gap - x.Cb * queue / self.both)

    def Q(self) -> Real:
        """(A4): the numerator of (17), (23), (29) and (A2)."""
        return self.T * self.per_cycle_slope() - self.per_cycle()

    def weight(self, case: Real) -> Real:
        """Revenue and interest, per unit of price and of demand."""
        return self.sold + self.backlogged + self.earns * self.earning(case)

    def price_slope(self) -> Real:
        """(19), (25), (31). (25) is not divided by T."""
        slope = (self.x.a - 2 * self.x.b * self.p) * self.weight(self.case) + self.x.b * self.costs()
        return slope / np.where((self.case == 2) & (not self.mended), 1, self.T)

    def price_curvature(self) -> Real:
        """(20), (26), (32). Like (33), (32) has the interest of Case 2."""
        return -2 * self.x.b * self.weight(self.case if self.mended else 2) / self.T

    def price(self) -> Real:
        """(21), (27), (33)."""
        x, stock = self.x, self.x.Ch / self.x.theta
        eq_21 = (
            self.bought / self.net * (stock + self.cost)
            - self.at_t1 / x.lam * (stock + x.Cl)
            - self.stays / self.both * (self.cost + x.Cb / self.both + x.Cb * (self.T - self.t1) - x.Cl)
            + self.at_T / self.both * (x.Cb / self.both + x.Cl * x.delta / x.lam + self.cost)
            + x.Ch / (x.lam * self.net)
            - self.cost / self.net
        )
        costs = np.where(self.case == 1, eq_21, self.costs())
        return x.a / (2 * x.b) + costs / (2 * self.weight(self.case if self.mended else 2))

    # -- Appendix A

    def eq_A1(self) -> Real:
        """Two of its terms keep a factor e^(lam t1) that already stands outside the bracket."""
        x, short = self.x, self.T - self.t1
        patient, decayed, again = (
            exp(-x.delta * short),
            exp(x.theta * self.t1),
            1 if self.mended else self.at_t1,
        )
        bracket = (
            -x.Cb * (1 - short * self.both) * patient * again
            + x.lam * self.cost * (patient - decayed)
            - self.cost * (x.theta * decayed - x.delta * patient)
            - x.Ch * decayed
            + x.lam * x.Ch / x.theta * (1 - decayed)
            + (self.p + x.Cl) * (x.lam - self.both * patient) * again
        )
        return self.D / self.T * self.at_t1 * bracket

    def eq_A6(self) -> Real:
        x = self.x
        queue = x.delta * x.Cl + x.Cb * x.lam / self.both + x.Cb * (1 - x.delta * (self.T - self.t1))
        bracket = (
            -(self.p - self.cost) * (x.delta**2 * self.stays - x.lam**2 * self.at_T)
            - x.lam**2 * (x.Cl * x.delta / x.lam + x.Cb / self.both) * self.at_T
            - x.delta * queue * self.stays
        )
        return self.D / self.both * bracket


def newton(conditions: Callable[..., list[Real]], *start: Real) -> Real:
    """Positive values near `start` at which every condition is zero, or NaN. Both may hold arrays."""
    v = np.log(np.broadcast_arrays(*start))
    nudges = 1e-6 * np.eye(len(v), len(v) + 1, 1).reshape(len(v), -1, *[1] * (v.ndim - 1))
    with np.errstate(all="ignore"):
        for _ in range(25):
            values = np.moveaxis(np.array(conditions(*np.exp(v[:, None] + nudges))), (0, 1), (-2, -1))
            slopes = (values[..., 1:] - values[..., :1]) / 1e-6
            slopes[~(np.abs(np.linalg.det(slopes)) > 0)] = np.nan
            step = np.moveaxis(np.linalg.solve(slopes, values[..., :1])[..., 0], -1, 0)
            v = v - np.clip(step, -0.5, 0.5)
            if not np.any(np.abs(step) > 1e-7):
                break
    return np.where(np.all(np.abs(step) <= 1e-7, axis=0), np.exp(v), np.nan)


def stationary(x: Inputs, case: int, p: Real, text: Text = "printed") -> list[tuple[float, float]]:
    """Each t1 and T that meet both first-order conditions at the price `p`, the shortest cycle first."""

    def conditions(t1: Real, short: Real) -> list[Real]:
        eq = Equations(x, case, p, t1, t1 + short, text)
        return [eq.t1_slope(), eq.Q()]

    with np.errstate(all="ignore"):
        times = np.geomspace(1e-4, 30, 64) / np.abs(x.lam)
        slope = Equations(x, case, p, times[:, None], times[:, None] + times, text).t1_slope()
        at, column = np.argmax(slope < 0, axis=0), np.arange(len(times))
        before, after = slope[at - 1, column], slope[at, column]
        t1 = np.where(at > 0, times[at - 1] + (times[at] - times[at - 1]) * before / (before - after), np.nan)
        Q = conditions(t1, times)[1]
        crossings = np.flatnonzero(Q[:-1] * Q[1:] < 0)
        found = newton(conditions, t1[crossings], times[crossings])
    return [(t1, t1 + short) for t1, short in found.T if np.isfinite(t1)]


def algorithm(params: Inputs) -> Attempt:
    """Section 3-1: in each case alternate timing and price, starting from cost; then take the best case.

    The paper leaves three things open. Of several timings we take the shortest, a case whose equations
    have no solution drops out, and a price has settled when it moves by less than a millionth of itself.
    """
    x = Rows.from_params(params)
    trace, notes, found = [], [], {}
    with np.errstate(all="ignore"):
        for case in (1, 2, 3):
            p = Equations(x, case, 0, 0, 0).cost[()]
            for count in range(1, 51):
                if not (timings := stationary(x, case, p) if 0 <= p < x.a / x.b else []):
                    notes.append(f"Case {case} finds no timing at p = {p:.2f}")
                    break
                eq = Equations(x, case, p, *timings[0])
                policy = {"case": case, "p": p, "t1": eq.t1, "T": eq.T}
                trace.append(policy | {"round": count, "TP": eq.per_cycle() / eq.T})
                if abs(eq.price() - p) <= 1e-6 * p:
                    found[trace[-1]["TP"]] = policy
                    break
                p = eq.price()
            else:
                notes.append(f"Case {case} does not settle in 50 rounds")
    best = found[max(found)] if found else None
    notes.append(f"Step 13 chooses Case {best['case']}" if best else "Step 13 has nothing to compare")
    return Attempt(
        pd.DataFrame(trace, columns=["case", "round", "p", "t1", "T", "TP"]), best, "; ".join(notes)
    )
