"""Yang, Ouyang and Wu (2009): price and cycle for goods that stay fresh for a while.

Demand falls with price, stock decays after a delay, and the longer customers must wait, the fewer do.
"""

from concurrent.futures import Executor

import pandas as pd

from invlib._base.arrays import Real
from invlib._modelling import batch
from invlib._modelling.model import Model, Terms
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
)


def objective(params: Params, *, p: Real, t1: Real, T: Real, method: str = "closed_form") -> Real:
    """Profit per unit time (3.19) at price `p`, with stock until `t1` in a cycle of length `T`.

    >>> round(objective(Params(), p=36, t1=1.5, T=2), 3)
    660.683
    """
    return MODEL.objective(params, method, p=p, t1=t1, T=T)


def breakdown(params: Params, *, p: Real, t1: Real, T: Real, method: str = "closed_form") -> Terms:
    """The terms that add up to `objective`: revenue, and each cost with a minus sign.

    >>> breakdown(Params(), p=36, t1=1.5, T=2)["ordering"]
    -125.0
    """
    return MODEL.breakdown(params, method, p=p, t1=t1, T=T)


def solve(params: Params | None = None, *, p: float | None = None) -> Solution:
    """The most profitable policy, over both cases; with `p`, the best one at that price.

    >>> solve(Params())
    Solution(p=35.9722, t1=1.56831, T=2.05155, Q=119.632, TP=660.918, status='optimal')
    """
    return MODEL.solve(params, p=p)


def solve_many(
    scenarios: batch.Scenarios, *, executor: Executor | None = None, p: Real = None
) -> pd.DataFrame:
    """`solve` for each row of a table of parameters.

    >>> solve_many({"A": [200, 4000, -1]}).status.tolist()
    ['optimal', 'unprofitable', 'invalid']
    """
    return batch.solve_many(MODEL, scenarios, executor, p=p)
