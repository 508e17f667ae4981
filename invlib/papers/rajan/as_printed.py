"""The paper's two-phase algorithm, with the doubtful symbols of (13) and (15) put right. `solve` uses none of it."""

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from invlib._core.rows import Rows
from invlib._replication.steps import Attempt
from invlib.papers.rajan.formulas import FORMULAS
from invlib.papers.rajan.model import MOST_ORDERS, Params, closed_form
from invlib.papers.rajan.solver import most_orders

__all__ = ["algorithm", "repaired"]

_ROUNDS = 200
_SETTLED = 1e-4
"""The tolerance with N held: a hundredth of the last digit to which the paper prints a price."""


def algorithm(params: Params, tolerance: float = 0.01) -> Attempt:
    """The printed steps, read as kindly as their words allow.

    Step 5 keeps the new price, as its own j = j + 1 and the proof of Theorem 5 require. Step 4 adds one to N in
    each round, and the t1 that is returned is found afresh for the last N.

    Args:
        params: the inputs.
        tolerance: Step 5's limit on the change in price. The paper gives none; this is its last printed digit.

    Returns:
        The trace, with a row for each round; the policy, if it reaches one; and how it ended.
    """
    x, s = Rows.from_params(params), params.a / (2 * params.b)
    trace: list[dict[str, float]] = []
    for N in range(1, _ROUNDS + 1):
        t1 = _step_3(x, N, s)
        if np.isnan(t1):
            return Attempt(pd.DataFrame(trace), None, f"no root of Eq. 13 within the cycle at N = {N}")
        if trace and trace[-1]["change in s"] <= tolerance:
            return Attempt(pd.DataFrame(trace), _phase_2(x, N, s, t1), f"a settled price at N = {N}")
        next_s = _step_4(x, N + 1, t1)
        trace.append({"N": N, "s": s, "t1": t1, "change in s": abs(next_s - s)})
        s = next_s
    return Attempt(pd.DataFrame(trace), None, f"no settled price in {_ROUNDS} rounds")


def repaired(params: Params) -> Attempt:
    """The procedure that Tables 2 to 4 display: both phases at each N in turn, until a positive profit falls.

    Args:
        params: the inputs.

    Returns:
        The trace, with a row for each N; the most profitable policy, if there is one; and how it ended.
    """
    x = Rows.from_params(params)
    trace, policies = [], []
    for N in range(1, min(int(most_orders(x)), MOST_ORDERS) + 2):
        if x.H / N < x.M:  # Phase 2 would set t1 beyond the end of the cycle
            break
        if rounds := alternate(x, N):
            policies.append(_phase_2(x, **rounds[-1]))
            trace.append(policies[-1] | {"TP": float(sum(closed_form(x, **policies[-1]).values()))})
            if len(trace) > 1 and trace[-2]["TP"] > max(trace[-1]["TP"], 0):
                break
    if not trace:
        return Attempt(pd.DataFrame(), None, "no policy at any N")
    return Attempt(pd.DataFrame(trace), policies[np.argmax([row["TP"] for row in trace])], "the best N tried")


def alternate(x: Rows, N: int) -> list[dict[str, float]]:
    """Phase 1 with N held: the policy after each round, or nothing if it breaks down."""
    s, rounds = x.a / (2 * x.b), []
    for _ in range(_ROUNDS):
        t1 = _step_3(x, N, s)
        s, before = _step_4(x, N, t1), s
        if not 0 < s < x.a / x.b:
            break
        rounds.append({"N": N, "s": s, "t1": t1})
        if abs(s - before) <= _SETTLED:
            return rounds
    return []


@np.errstate(all="ignore")
def _step_3(x: Rows, N: int, s: float) -> float:
    T = x.H / N

    def slope(t1: float) -> float:
        return float(FORMULAS.value("t1_slope", x, T=T, s=s, t1=t1))

    if not -np.inf < slope(0) * slope(T) < 0:
        return np.nan
    return brentq(slope, 0, T, xtol=1e-9 * T, disp=False)


@np.errstate(all="ignore")
def _step_4(x: Rows, N: int, t1: float) -> float:
    at_zero = x.plus(T=x.H / N, s=0.0, t1=t1)
    slope, curvature = FORMULAS.value("s_slope", at_zero), FORMULAS.value("s_bend", at_zero)
    return float(-slope / curvature)  # (15) is linear in s


def _phase_2(x: Rows, N: float, s: float, t1: float) -> dict[str, float]:
    return {"N": N, "s": s, "t1": max(t1, x.M)}
