"""The paper's printed optima in one table, and our search for where their costs come from."""

from itertools import product

import numpy as np
import pandas as pd

from invlib._core.arrays import Array
from invlib._core.rows import Rows
from invlib._core.scenarios import by_percent
from invlib._replication.steps import published
from invlib.audit.fitting import Fit, fit_parameter
from invlib.audit.printed import AGREES, last_place, values, verdict
from invlib.papers import pervin
from invlib.papers.pervin import PAPER
from invlib.papers.pervin.as_printed import Equations, least_cost
from invlib.papers.pervin.model import run_down

__all__ = ["EXAMPLES"]

RESULTS = ["T", "t1", "t2", "TC"]
TABLES = ["Table 2", "Table 3"]
EXAMPLES = {
    "Example 1": pervin.Params(),
    "Example 2": pervin.Params(
        A=250, s=30, c=70, a=0.8, b=0.9, M=0.5, N=0.6, Ic=0.21, Ie=0.24, k=1200, c2=50,
        alpha=2, beta=1.5, theta=0.08, delta=0.06,
    ),
    "Example 3": pervin.Params(
        A=280, s=40, c=80, a=1.1, b=0.8, M=0.8, N=0.9, Ic=0.18, Ie=0.22, k=1100, c2=60,
        alpha=3, beta=2, theta=0.09, delta=0.07,
    ),
}  # fmt: skip
"""The inputs of the paper's three examples, by name."""
STOCKED = pervin.Params(s=70, M=0.9, N=0.1, alpha=100, delta=0.8)
"""Our own scenario, in which it pays to hold stock. Under our repair it does not in the paper's examples."""


class Optima:
    """Every printed optimum, one to a row.

    Attributes:
        text: the results as printed.
        table: the `source`, any `parameter` varied with its `change` and `value`, all inputs, and the results.
        x: the same numbers as arrays, with the `case` whose equation the paper uses for the row.
        cost: what that equation gives at the printed times.
        stockout: when the stock supplied up to the printed t1 runs out, under Eqs. 1 and 2.
    """

    def __init__(self) -> None:
        sources = {source: published(PAPER, source) for source in [*EXAMPLES, *TABLES]}
        printed = pd.concat(part.assign(source=source) for source, part in sources.items())
        steps = printed.dropna(subset="parameter")
        varied = by_percent(pervin.Params(), steps.parameter, steps.change).set_axis(steps.index)
        inputs = pd.concat([pd.DataFrame(map(vars, EXAMPLES.values()), list(EXAMPLES)), varied])
        self.text = printed[RESULTS]
        self.table = printed[["source", "change"]].join([inputs, values(self.text)])
        numbers = Rows.from_table(self.table[[*pervin.MODEL.parameters, *RESULTS]])
        self.x = numbers.plus(case=np.array([1, 2, 3, *[1] * len(steps)]))
        self.cost = at_printed_times(self.x).total(self.x.case)
        self.stockout = self.x.t1 + run_down(self.x, self.x.t1)


def at_printed_times(x: Rows) -> Equations:
    return Equations(x, x.t1, x.t2, x.T)


def _costs(optima: Optima) -> dict[str, Array]:
    """The cost of every row under each idea."""
    x, eq = optima.x, at_printed_times(optima.x)
    total, items = optima.cost, eq.items(x.case)
    inputs = optima.table[list(pervin.MODEL.parameters)]
    return {
        "The equation that the paper names, at the printed times": total,
        "Eq. 9, which is for N ≥ M, at the printed times": eq.total(3),
        "Cost per cycle, not divided by T": total * x.T,
        "Lost sales added, not subtracted": total - 2 * items["lost_sales"] / x.T,
        "Purchases left out": total - items["purchase"] / x.T,
        "t1 and t2 exchanged": Equations(x, x.t2, x.t1, x.T).total(x.case),
        "t2 counted from t1": Equations(x, x.t1, x.t1 + x.t2, x.T).total(x.case),
        "The nine items, each added, subtracted or left out: the best mix": _best_signs(optima),
        "The printed t1 and t2, with the best T": least_cost(x, x.t1, x.t2, x.case)[1],
        "No stock, with the best T": least_cost(x, 0.0, 0.0, x.case)[1],
        "The optimum of our repair": pervin.solve_many(inputs).TC.to_numpy(),
    }


def tried(optima: Optima) -> pd.DataFrame:
    """For each idea, its cost for Example 1, and how near it comes to all the printed costs."""
    rows = {}
    for idea, costs in _costs(optima).items():
        given = sum(verdict(text, cost) in AGREES for text, cost in zip(optima.text.TC, costs, strict=True))
        rows[idea] = costs[0], given, round(100 * np.median(np.abs(costs / optima.x.TC - 1)))
    columns = ["cost in Example 1", "printed costs given", "median error (%)"]
    return pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("idea")


def _best_signs(optima: Optima) -> Array:
    """Of all sums of the nine items, the one that gives most printed costs, and then the least error."""
    x = optima.x
    items = np.array(list(at_printed_times(x).items(x.case).values())) / x.T
    sums = np.einsum("ij,jk->ik", np.array(list(product((1.0, -1.0, 0.0), repeat=len(items)))), items)
    errors = np.abs(sums - x.TC)
    hits = np.sum(errors <= optima.text.TC.map(last_place).to_numpy(), axis=1)
    return sums[np.lexsort((errors.sum(axis=1), -hits))[0]]


def other_parameter(optima: Optima) -> Fit | None:
    """The one base value, if any, with which Eq. 7 at the printed times gives the costs in Tables 2 and 3."""
    rows = optima.table.parameter.notna().to_numpy()
    x, stated, printed = optima.x.take(rows), vars(pervin.Params()), optima.text.loc[rows, ["TC"]]

    def table(base: dict[str, float]) -> pd.DataFrame:
        moved = x.plus(**{name: getattr(x, name) * base[name] / stated[name] for name in stated})
        with np.errstate(all="ignore"):
            return pd.DataFrame({"TC": at_printed_times(moved).total(1)}, printed.index)

    return fit_parameter(printed, table, stated)
