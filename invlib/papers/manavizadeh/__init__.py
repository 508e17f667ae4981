"""Manavizadeh, Shaabani and Rabbani: price and cycle when an order is paid before and after delivery.

Demand fades or grows within each cycle, stock decays, and the longer customers must wait, the fewer do.
"""

from concurrent.futures import Executor

import numpy as np
import pandas as pd

from invlib._core import batch
from invlib._core.arrays import Real
from invlib._core.model import Model, Terms
from invlib._replication.paper import Paper
from invlib.papers.manavizadeh import model, solver
from invlib.papers.manavizadeh.model import Params, Solution

__all__ = ["Params", "Solution", "breakdown", "objective", "solve", "solve_many"]

MODEL = Model(
    params=Params,
    solution=Solution,
    goal="TP",
    maximise=True,
    decisions=("case", "p", "t1", "T"),
    holdable=("case", "p"),
    limits=model.limits,
    closed_form=model.closed_form,
    quadrature=model.quadrature,
    cycle=model.cycle,
    optimum=solver.optimum,
    hold_limits=solver.hold_limits,
    chunk=512,
)
PAPER = Paper(
    key="manavizadeh",
    rank=4,
    authors="Manavizadeh, Shaabani & Rabbani",
    title="Jointly control of inventory and its pricing for a deteriorating item under multiple advance "
    "payments and delay in payments with partial backordering",
    published="jise.ir/article_150850.html; 2021 or later, year not confirmed",
    topic="advance and delayed payment",
    model=MODEL,
    link="https://jise.ir/article_150850.html",
)


def objective(
    params: Params, *, p: Real, t1: Real, T: Real, case: Real | None = None, method: str = "closed_form"
) -> Real:
    """Profit per unit time (9, 12, 15) at price `p`, with stock until `t1` in a cycle of length `T`.

    Args:
        params: the inputs.
        p: the selling price (money/unit), from 0 to a/b.
        t1: when stock runs out (time), from 0 to `T`.
        T: the cycle length (time), above 0.
        case: the way of paying: 1, 2 (needs M <= t1) or 3 (needs t1 <= M <= T). By default, the best allowed.
        method: `closed_form`, or `quadrature` to integrate the differential equations.

    Returns:
        The profit (money/time). Decisions may be arrays; an infeasible policy among them gives NaN.

    >>> [round(objective(Params(), p=37, t1=0.4, T=1, case=case), 2) for case in (1, 2, None)]
    [200.85, 211.3, 211.3]
    """
    return sum(breakdown(params, p=p, t1=t1, T=T, case=case, method=method).values())


def breakdown(
    params: Params, *, p: Real, t1: Real, T: Real, case: Real | None = None, method: str = "closed_form"
) -> Terms:
    """The terms that add up to `objective`: revenue, interest earned, and each cost with a minus sign.

    Args:
        params, p, t1, T, case, method: as for `objective`.

    Returns:
        Each term by name, in money/time.

    >>> breakdown(Params(), p=37, t1=0.4, T=1)["ordering"]
    -250.0
    """
    if case is None:
        # A case given as an array scores NaN where the timing does not allow it.
        cases: list[Real] = [1, np.array([2]), np.array([3])]
        first, *others = (MODEL.objective(params, "closed_form", case=k, p=p, t1=t1, T=T) for k in cases)
        profits = np.array([first, *(np.reshape(profit, np.shape(first)) for profit in others)])
        case = 1 + np.argmax(np.fmax(profits, -np.inf), axis=0)
    return MODEL.breakdown(params, method, case=case, p=p, t1=t1, T=T)


def solve(params: Params | None = None, *, case: int | None = None, p: float | None = None) -> Solution:
    """The most profitable policy, over the three cases.

    Args:
        params: the inputs. By default, those of Section 4 with four months of credit.
        case: a way of paying to keep to: 1, 2 or 3.
        p: a price to hold fixed (money/unit).

    Returns:
        The policy, its order quantity and profit, and a `status` that says whether there is an optimum.

    >>> solve(Params())
    Solution(case=3, p=36.6113, t1=0.310966, T=0.828982, Q=32.194, TP=218.714, status='optimal')
    >>> round(solve(Params(), case=1).TP, 4)
    205.9652
    """
    return MODEL.solve(params, case=case, p=p)


def solve_many(
    scenarios: batch.Scenarios,
    *,
    executor: Executor | None = None,
    case: Real | None = None,
    p: Real | None = None,
) -> pd.DataFrame:
    """`solve` for each row of a table of parameters.

    Args:
        scenarios: a DataFrame or a mapping of columns. A missing parameter takes its default.
        executor: a `concurrent.futures` executor, to share out a large table.
        case, p: a decision to hold fixed: one value, or one for each row.

    Returns:
        The given columns, then the results, `status` and `message`.

    >>> solve_many({"lam": [-0.8, -8, 0.35, "fast"]}).status.tolist()
    ['optimal', 'unprofitable', 'no_optimum', 'invalid']
    """
    return batch.solve_many(MODEL, scenarios, executor, case=case, p=p)
