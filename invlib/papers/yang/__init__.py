"""Yang, Ouyang and Wu (2009): price and cycle for goods that stay fresh for a while.

Demand falls with price, stock decays after a delay, and the longer customers must wait, the fewer do.
"""

from concurrent.futures import Executor

import pandas as pd

from invlib._core import batch
from invlib._core.arrays import Real
from invlib._core.model import Model, Terms
from invlib._replication.paper import Paper
from invlib.papers.yang import model, solver
from invlib.papers.yang.model import Params, Solution

__all__ = ["Params", "Solution", "breakdown", "objective", "solve", "solve_many"]

MODEL = Model(
    params=Params,
    solution=Solution,
    goal="TP",
    maximise=True,
    decisions=("p", "t1", "T"),
    holdable=("p",),
    limits=model.limits,
    closed_form=model.closed_form,
    quadrature=model.quadrature,
    cycle=model.cycle,
    optimum=solver.optimum,
    hold_limits=solver.hold_limits,
)
PAPER = Paper(
    key="yang",
    rank=1,
    authors="Yang, Ouyang & Wu (2009)",
    title="Retailer's optimal pricing and ordering policies for non-instantaneous deteriorating items "
    "with price-dependent demand and partial backlogging",
    published="Mathematical Problems in Engineering, article 198305, doi:10.1155/2009/198305",
    topic="delayed decay and impatient customers",
    model=MODEL,
    link="https://doi.org/10.1155/2009/198305",
)


def objective(params: Params, *, p: Real, t1: Real, T: Real, method: str = "closed_form") -> Real:
    """Profit per unit time (3.19) at price `p`, with stock until `t1` in a cycle of length `T`.

    Args:
        params: the inputs.
        p: the selling price (money/unit), from 0 to a/b.
        t1: when stock runs out (time), from 0 to `T`.
        T: the cycle length (time), above 0.
        method: `closed_form`, or `quadrature` to integrate the differential equations.

    Returns:
        The profit (money/time). Decisions may be arrays; an infeasible policy among them gives NaN.

    >>> round(objective(Params(), p=36, t1=1.5, T=2), 3)
    660.683
    """
    return MODEL.objective(params, method, p=p, t1=t1, T=T)


def breakdown(params: Params, *, p: Real, t1: Real, T: Real, method: str = "closed_form") -> Terms:
    """The terms that add up to `objective`: revenue, and each cost with a minus sign.

    Args:
        params, p, t1, T, method: as for `objective`.

    Returns:
        Each term of (3.16) by name, in money/time.

    >>> breakdown(Params(), p=36, t1=1.5, T=2)["ordering"]
    -125.0
    """
    return MODEL.breakdown(params, method, p=p, t1=t1, T=T)


def solve(params: Params | None = None, *, p: float | None = None) -> Solution:
    """The most profitable policy, over both cases.

    Args:
        params: the inputs. By default, Example 5.1.
        p: a price to hold fixed (money/unit).

    Returns:
        The policy, its order quantity and profit, and a `status` that says whether there is an optimum.

    >>> solve(Params())
    Solution(p=35.9722, t1=1.56831, T=2.05155, Q=119.632, TP=660.918, status='optimal')
    """
    return MODEL.solve(params, p=p)


def solve_many(
    scenarios: batch.Scenarios, *, executor: Executor | None = None, p: Real | None = None
) -> pd.DataFrame:
    """`solve` for each row of a table of parameters.

    Args:
        scenarios: a DataFrame or a mapping of columns. A missing parameter takes its default.
        executor: a `concurrent.futures` executor, to share out a large table.
        p: a price to hold fixed: one value, or one for each row.

    Returns:
        The given columns, then the results, `status` and `message`.

    >>> solve_many({"A": [200, 4000, -1]}).status.tolist()
    ['optimal', 'unprofitable', 'invalid']
    """
    return batch.solve_many(MODEL, scenarios, executor, p=p)
