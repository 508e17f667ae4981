"""Algorithm 4.6, run on the paper's own formulas. `solve` uses none of this."""

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from invlib._core.rows import Rows
from invlib._replication.steps import Attempt
from invlib.papers.yang.formulas import FORMULAS
from invlib.papers.yang.model import Params

__all__ = ["algorithm"]

_ROUNDS = 200
_STOP = 1e-5
"""Step 3's limit on the change in price."""


def algorithm(x: Params, start: float | None = None) -> Attempt:
    """Algorithm 4.6: from p = c, alternate the best timing for the price and the best price for the timing.

    Args:
        x: the inputs.
        start: another price to start from.

    Returns:
        The trace, with a row for each round; the policy, if it reaches one; and how it ended.
    """
    state = Rows.from_params(x).plus(p=np.float64(x.c if start is None else start))
    trace: list[dict[str, float]] = []

    def ended(ending: str, policy: dict[str, float] | None = None) -> Attempt:
        return Attempt(pd.DataFrame(trace, pd.RangeIndex(1, len(trace) + 1, name="j")), policy, ending)

    def value(name: str, **changes: float) -> float:
        return float(FORMULAS.value(name, state, **changes))

    with np.errstate(all="ignore"):
        for _ in range(_ROUNDS):
            if not value("D") > 0:
                return ended(f"the next price, {state.p:.4g}, leaves no demand")
            Delta = value("Delta")
            if not np.isfinite(Delta):
                return ended("Eq. 4.9 takes the logarithm of a negative number")
            if Delta >= 0:  # F has a pole at the bound, so stay just short of it
                case, low, high = 1, x.td, x.td + (value("t1_bound") - x.td) * (1 - 1e-12)
            else:
                case, low, high = 2, 0, x.td
            if not value(f"F{case}", t1=high) < 0:
                return ended("the root of Eq. 4.6 is too near its pole to compute")
            t1 = brentq(lambda t1, F: value(F, t1=t1), low, high, args=(f"F{case}",))
            T = value(f"length{case}", t1=t1)
            trace.append({"p": state.p, "Delta": Delta, "t1": t1, "T": T})
            # Eq. 4.12 is linear in p, so one Newton step solves it.
            step = -value(f"p_slope{case}", t1=t1, T=T) / value(f"p_bend{case}", t1=t1, T=T)
            if abs(step) <= _STOP:
                return ended("converged", {"p": state.p, "t1": t1, "T": T})
            state.p += step
    return ended(f"no convergence in {_ROUNDS} rounds")
