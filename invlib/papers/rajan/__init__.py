"""Sundara Rajan and Uthayakumar (2017): price and number of orders, with trade credit and inflation.

Demand fades within each cycle, stock decays, and the profit of a finite horizon is discounted to today.
"""

from concurrent.futures import Executor

import pandas as pd

from invlib._core import batch
from invlib._core.arrays import Real
from invlib._core.model import Model, Terms
from invlib._replication.paper import Paper
from invlib.papers.rajan import model, solver
from invlib.papers.rajan.model import Params, Solution

__all__ = ["Params", "Solution", "breakdown", "objective", "solve", "solve_many"]

MODEL = Model(
    params=Params,
    solution=Solution,
    goal="TP",
    maximise=True,
    decisions=("N", "s", "t1"),
    holdable=("N",),
    limits=model.limits,
    closed_form=model.closed_form,
    quadrature=model.quadrature,
    cycle=model.cycle,
    optimum=solver.optimum,
    chunk=256,
)
PAPER = Paper(
    key="rajan",
    rank=2,
    authors="Sundara Rajan & Uthayakumar (2017)",
    title="Optimal pricing and replenishment policies for instantaneous deteriorating items with "
    "backlogging and trade credit under inflation",
    published="Journal of Industrial Engineering International 13, 427-443",
    topic="trade credit and inflation over a finite horizon",
    model=MODEL,
)


def objective(params: Params, *, N: Real, s: Real, t1: Real, method: str = "closed_form") -> Real:
    """The present value of profit (8) from `N` orders at price `s`, with stock until `t1` in each cycle.

    Args:
        params: the inputs.
        N: the number of orders, a whole number from 1 to 100,000.
        s: the selling price (money/unit), from c to a/b.
        t1: when stock runs out (time), from 0 to the cycle length H/N.
        method: `closed_form`, or `quadrature` to integrate the differential equations.

    Returns:
        The profit (money). Decisions may be arrays; an infeasible policy among them gives NaN.

    >>> round(objective(Params(), N=10, s=2, t1=0.4), 2)
    814.2
    """
    return MODEL.objective(params, method, N=N, s=s, t1=t1)


def breakdown(params: Params, *, N: Real, s: Real, t1: Real, method: str = "closed_form") -> Terms:
    """The terms that add up to `objective`: revenue, interest earned, and each cost with a minus sign.

    Args:
        params, N, s, t1, method: as for `objective`.

    Returns:
        Each term of (9) or (12) by name, as a present value over the horizon (money).

    >>> breakdown(Params(R=0), N=10, s=2, t1=0.4)["ordering"]
    -500.0
    """
    return MODEL.breakdown(params, method, N=N, s=s, t1=t1)


def solve(params: Params | None = None, *, N: int | None = None) -> Solution:
    """The most profitable policy, over both cases.

    Args:
        params: the inputs. By default, Example 2.
        N: a number of orders to hold fixed. Over 100,000, held or best, it raises an `InputError`.

    Returns:
        The policy, its order quantity and profit, and a `status` that says whether there is an optimum.

    >>> solve(Params())
    Solution(N=11, s=1.8661, t1=0.393672, T=0.636364, Q=113.891, TP=824.998, status='optimal')
    """
    return MODEL.solve(params, N=N)


def solve_many(
    scenarios: batch.Scenarios, *, executor: Executor | None = None, N: Real | None = None
) -> pd.DataFrame:
    """`solve` for each row of a table of parameters.

    Args:
        scenarios: a DataFrame or a mapping of columns. A missing parameter takes its default.
        executor: a `concurrent.futures` executor, to share out a large table.
        N: a number of orders to hold fixed: one value, or one for each row.

    Returns:
        The given columns, then the results, `status` and `message`.

    >>> solve_many({"K": [50, 1000, 1e-9]}).status.tolist()
    ['optimal', 'unprofitable', 'invalid']
    """
    return batch.solve_many(MODEL, scenarios, executor, N=N)
