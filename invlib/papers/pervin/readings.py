"""The paper's printed optima in one table, and the ways of reading it that we tried on their costs."""

from itertools import product

import numpy as np
import pandas as pd

from invlib._base.arrays import Real
from invlib._modelling.scenarios import by_percent
from invlib._numerics.rows import Rows
from invlib._replication.steps import published
from invlib.audit.fitting import Fit, fit_parameter
from invlib.audit.printed import last_place, values, verdict
from invlib.papers import pervin
from invlib.papers.pervin import PAPER
from invlib.papers.pervin.as_printed import Equations, best_length, least_cost
from invlib.papers.pervin.model import run_down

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
STOCKED = pervin.Params(s=70, M=0.9, N=0.1, alpha=100, delta=0.8)
"""Our own scenario, in which it pays to hold stock. In the paper's examples it never does."""


class Optima:
    """Every printed optimum, one to a row.

    Attributes:
        text: the results as printed.
        table: the `source`, any `parameter` varied with its `change` and `value`, all inputs, and the results.
        x: the same numbers as arrays, with the `case` whose equation the paper uses for the row.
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

    def matches(self, costs: Real) -> int:
        """How many printed costs these values give, to within one unit of the last digit."""
        return sum(verdict(text, cost) != "mismatch" for text, cost in zip(self.text.TC, costs, strict=True))


def at_printed_times(x: Rows) -> Equations:
    return Equations(x, x.t1, x.t2, x.T)


def implied_times(x: Rows) -> tuple[Real, Real]:
    """Under Eqs. 1 and 2, the t1 that goes with the printed t2, and the t2 that goes with the printed t1."""
    g = x.beta + x.theta
    return np.log1p(x.alpha / x.k * np.expm1(g * x.t2)) / g, x.t1 + run_down(x, x.t1)


def from_own_row(optima: Optima) -> pd.DataFrame:
    """Each result as the paper's equations give it from the other times printed in its row."""
    x = optima.x
    results = best_length(x, x.t1, x.t2, x.case), *implied_times(x), at_printed_times(x).total(x.case)
    return pd.DataFrame(dict(zip(RESULTS, results, strict=True)), optima.text.index)


def costs(optima: Optima) -> dict[str, Real]:
    """The cost of every row under each reading."""
    x, eq = optima.x, at_printed_times(optima.x)
    total, items = eq.total(x.case), eq.items(x.case)
    inputs = optima.table[list(pervin.MODEL.parameters)]
    return {
        "The equation that the paper names, at the printed times": total,
        "Eq. 9, which is for N ≥ M, at the printed times": eq.total(3),
        "Cost per cycle, not divided by T": eq.per_cycle(x.case),
        "Lost sales added, not subtracted": total - 2 * items["lost_sales"] / x.T,
        "Purchases left out": total - items["purchase"] / x.T,
        "t1 and t2 exchanged": Equations(x, x.t2, x.t1, x.T).total(x.case),
        "t2 counted from t1": Equations(x, x.t1, x.t1 + x.t2, x.T).total(x.case),
        "The nine items, each added, subtracted or left out: the best mix": _best_signs(optima),
        "The printed t1 and t2, with the best T": least_cost(x, x.t1, x.t2, x.case),
        "No stock, with the best T": least_cost(x, 0.0, 0.0, x.case),
        "The optimum of our repair": pervin.solve_many(inputs).TC.to_numpy(),
    }


def tried(optima: Optima) -> pd.DataFrame:
    """For each reading, its cost for Example 1, and how near it comes to all the printed costs."""
    rows = {
        name: (cost[0], optima.matches(cost), round(100 * np.median(np.abs(cost / optima.x.TC - 1))))
        for name, cost in costs(optima).items()
    }
    columns = ["cost in Example 1", "printed costs given", "median error (%)"]
    return pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("reading")


def _best_signs(optima: Optima) -> Real:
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
