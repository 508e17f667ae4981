"""The paper's thirteen steps, run on its own equations. `solve` uses none of this."""

import numpy as np
import pandas as pd
from scipy.optimize import root

from invlib._core.arrays import Array, Real
from invlib._core.rows import Rows
from invlib._replication.steps import Attempt
from invlib.papers.manavizadeh import model
from invlib.papers.manavizadeh.formulas import FORMULAS

__all__ = ["one_case"]

_ROUNDS = 50
"""Far more than a price that settles at all needs: the example's takes under ten."""


def stationary(x: model.Inputs, case: int, p: float, corrected: bool = False) -> list[tuple[float, float]]:
    """Each t1 and T that meet both first-order conditions at the price `p`, the shortest cycle first.

    The conditions are those printed, slips included, unless `corrected` is set.
    """
    formula = FORMULAS.value if corrected else FORMULAS.as_printed

    def conditions(t1: Real, short: Real) -> tuple[Real, Real]:
        policy = {"p": p, "t1": t1, "T": t1 + short}
        above_average = formula(f"cycle_slope{case}", x, **policy) - FORMULAS.value(f"TP{case}", x, **policy)
        return formula(f"t1_slope{case}", x, **policy), above_average

    with np.errstate(all="ignore"):
        # For each length of shortage on a grid, find the t1 of the first condition, and try the second there.
        times: Array = np.geomspace(1e-4, 30, 64) / np.abs(x.lam)
        slopes = np.asarray(conditions(times[:, None], times)[0])
        past, column = np.argmax(slopes < 0, axis=0), np.arange(len(times))
        before, after = slopes[past - 1, column], slopes[past, column]
        t1 = times[past - 1] + (times[past] - times[past - 1]) * before / (before - after)
        signs = np.where(past > 0, np.sign(conditions(t1, times)[1]), 0)
        starts = [np.log([t1[k], times[k]]) for k in np.flatnonzero(signs[:-1] * signs[1:] < 0)]
        searches = [root(lambda logs: conditions(*np.exp(logs)), start) for start in starts]
    solutions = [np.exp(search.x) for search in searches if search.success]
    return [(stocked, stocked + short) for stocked, short in solutions]


def one_case(params: model.Inputs, case: int, corrected: bool = False) -> Attempt:
    """The four steps for one case: from a price equal to cost, find the timing and the price in turn.

    The paper leaves two things open. Of several timings we take the shortest, and a price has settled when
    it moves by less than a millionth of itself.

    Args:
        params: the inputs.
        case: the way of paying: 1, 2 or 3.
        corrected: whether to correct the slips in the paper's equations first.

    Returns:
        The trace, with a row for each round; the policy, if it reaches one; and how it ended.
    """
    x, formula = Rows.from_params(params), FORMULAS.value if corrected else FORMULAS.as_printed
    p = float(x.Cp + model.terms_of_payment(x, case).advance)
    rounds, settled, ending = [], None, f"Case {case} does not settle in {_ROUNDS} rounds"
    for number in range(1, _ROUNDS + 1):
        timings = stationary(x, case, p, corrected) if 0 <= p < x.a / x.b else []
        if not timings:
            ending = f"Case {case} finds no timing at p = {p:.2f}"
            break
        t1, T = timings[0]
        policy = {"case": case, "p": p, "t1": t1, "T": T}
        rounds.append([case, number, p, t1, T, FORMULAS.value(f"TP{case}", x, **policy)])
        p = float(formula(f"price{case}", x, **policy))
        if abs(p - policy["p"]) <= 1e-6 * policy["p"]:
            settled, ending = policy, f"Case {case} settles"
            break
    return Attempt(pd.DataFrame(rounds, columns=["case", "round", "p", "t1", "T", "TP"]), settled, ending)


def algorithm(params: model.Inputs) -> Attempt:
    """Section 3-1: `one_case` for each of the three, and then the most profitable of those that settle."""
    runs = [one_case(params, case) for case in (1, 2, 3)]
    trace = pd.concat([run.trace for run in runs if len(run.trace)] or [runs[0].trace], ignore_index=True)
    notes = [run.ending for run in runs if run.policy is None]
    settled = {run.trace.TP.iloc[-1]: run.policy for run in runs if run.policy is not None}
    if not settled:
        return Attempt(trace, None, "; ".join([*notes, "Step 13 has nothing to compare"]))
    best = settled[max(settled)]
    return Attempt(trace, best, "; ".join([*notes, f"Step 13 chooses Case {best['case']}"]))
