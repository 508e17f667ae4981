"""Singh, Sahay and Kumar (2018): price and delivery time when larger orders earn longer credit.

The cycle has a given length and opens with a shortage. Decay starts after a delay and then quickens.
Interest is counted as the paper counts it, which overstates the profit: see its sheet of corrections.
"""

from concurrent.futures import Executor

import pandas as pd

from invlib._core import batch
from invlib._core.arrays import Real
from invlib._core.model import Model, Terms
from invlib._replication.paper import Paper
from invlib.papers.singh import model, solver
from invlib.papers.singh.model import Params, Solution
from invlib.papers.singh.tiers import TierSolution, best_tier

__all__ = ["Params", "Solution", "TierSolution", "best_tier", "breakdown", "objective", "solve", "solve_many"]

MODEL = Model(
    params=Params,
    solution=Solution,
    goal="Z",
    maximise=True,
    decisions=("s", "v"),
    holdable=(),
    limits=model.limits,
    closed_form=model.closed_form,
    quadrature=model.quadrature,
    cycle=model.cycle,
    optimum=solver.optimum,
)
PAPER = Paper(
    key="singh",
    rank=3,
    authors="Singh, Sahay & Kumar (2018)",
    title="Retailer's optimal pricing and ordering policies for non-instantaneous deteriorating items "
    "with order quantity dependent trade credits and partial backlogging",
    published="Journal not confirmed",
    topic="credit that grows with the order",
    model=MODEL,
    withdrawn=("the policies are good ones",),
)


def objective(params: Params, *, s: Real, v: Real, method: str = "closed_form") -> Real:
    """Profit per unit time (20), (25) or (28) at price `s`, with the delivery at time `v`.

    Args:
        params: the inputs.
        s: the selling price (money/unit), from p to a/b.
        v: the time of delivery, from 0 to the smaller of T - td and M.
        method: `closed_form`, or `quadrature` to integrate the differential equations.

    Returns:
        The profit (money/time). Decisions may be arrays; an infeasible policy among them gives NaN.

    >>> round(objective(Params(), s=500, v=4), 2)
    73651.39
    """
    return MODEL.objective(params, method, s=s, v=v)


def breakdown(params: Params, *, s: Real, v: Real, method: str = "closed_form") -> Terms:
    """The terms that add up to `objective`: revenue, interest earned, and each cost with a minus sign.

    Args:
        params, s, v, method: as for `objective`.

    Returns:
        Each term of (20), (25) or (28) by name, in money/time.

    >>> breakdown(Params(), s=500, v=4)["ordering"]
    -50.0
    """
    return MODEL.breakdown(params, method, s=s, v=v)


def solve(params: Params | None = None) -> Solution:
    """The most profitable policy for the credit period `params.M`, over all cases. See also `best_tier`.

    Args:
        params: the inputs. By default, Example 1.

    Returns:
        The policy, its order quantity, profit and case, and a `status` that says whether there is an optimum.

    >>> solve(Params())
    Solution(s=498.217, v=4.12468, Q=2113.48, Z=73672, case='1', status='optimal')
    """
    return MODEL.solve(params)


def solve_many(scenarios: batch.Scenarios, *, executor: Executor | None = None) -> pd.DataFrame:
    """`solve` for each row of a table of parameters.

    Args:
        scenarios: a DataFrame or a mapping of columns. A missing parameter takes its default.
        executor: a `concurrent.futures` executor, to share out a large table.

    Returns:
        The given columns, then the results, `status` and `message`.

    >>> solve_many({"M": [12, 8, 4]}).case.tolist()
    ['1', '2.1', '2.2']
    """
    return batch.solve_many(MODEL, scenarios, executor)
