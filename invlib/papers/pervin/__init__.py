"""Pervin, Roy and Weber: a finite supply of goods that sell faster when more are on show.

The printed model cannot be solved from its text. Everything here answers for our repair of it, which
`invlib.papers.pervin.model` states; the paper's own formulas are in `formulas`.
"""

from concurrent.futures import Executor

import pandas as pd

from invlib._core import batch
from invlib._core.arrays import Real
from invlib._core.model import Model, Terms
from invlib._replication.paper import Paper
from invlib.papers.pervin import model, solver
from invlib.papers.pervin.model import Params, Solution

__all__ = ["Params", "Solution", "breakdown", "objective", "solve", "solve_many"]

MODEL = Model(
    params=Params,
    solution=Solution,
    goal="TC",
    maximise=False,
    decisions=("t1", "T"),
    holdable=(),
    limits=model.limits,
    closed_form=model.closed_form,
    quadrature=model.quadrature,
    cycle=model.cycle,
    optimum=solver.optimum,
)
PAPER = Paper(
    key="pervin",
    rank=5,
    authors="Pervin, Roy & Weber",
    title="A two-echelon inventory model with stock-dependent demand and variable holding cost "
    "for deteriorating items",
    published="Final revision January 2017; journal not confirmed",
    topic="demand drawn by stock, and credit at two levels",
    model=MODEL,
    caveat="The model is our repair, since the printed one cannot be solved from the text.",
)


def objective(params: Params, *, t1: Real, T: Real, method: str = "closed_form") -> Real:
    """Cost per unit time under our repair of Eq. 6, with supply until `t1` in a cycle of length `T`.

    Args:
        params: the inputs.
        t1: when the supply stops (time), 0 or more.
        T: the cycle length (time), no shorter than the stock lasts.
        method: `closed_form`, or `quadrature` to integrate the differential equations.

    Returns:
        The cost (money/time). Decisions may be arrays; an infeasible policy among them gives NaN.

    >>> round(objective(Params(), t1=0, T=4), 4)
    114.0075
    """
    return MODEL.objective(params, method, t1=t1, T=T)


def breakdown(params: Params, *, t1: Real, T: Real, method: str = "closed_form") -> Terms:
    """The terms that add up to `objective`, our repair: each cost, and interest earned with a minus sign.

    Args:
        params, t1, T, method: as for `objective`.

    Returns:
        Each term by name, in money/time.

    >>> breakdown(Params(), t1=0, T=4)["ordering"]
    75.0
    """
    return MODEL.breakdown(params, method, t1=t1, T=T)


def solve(params: Params | None = None) -> Solution:
    """The cheapest policy under our repair, over all three cases.

    Args:
        params: the inputs. By default, Example 1.

    Returns:
        The policy, its credit case and cost, and a `status` that says whether there is an optimum.

    >>> solve(Params())
    Solution(case=3, T=14.1333, t1=0, t2=0, TC=75.4529, status='optimal')
    """
    return MODEL.solve(params)


def solve_many(scenarios: batch.Scenarios, *, executor: Executor | None = None) -> pd.DataFrame:
    """`solve`, under our repair, for each row of a table of parameters.

    Args:
        scenarios: a DataFrame or a mapping of columns. A missing parameter takes its default.
        executor: a `concurrent.futures` executor, to share out a large table.

    Returns:
        The given columns, then the results, `status` and `message`.

    >>> solve_many({"delta": [0.5, 0, 2]}).status.tolist()
    ['optimal', 'no_optimum', 'invalid']
    """
    return batch.solve_many(MODEL, scenarios, executor)
