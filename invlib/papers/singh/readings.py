"""Other ways to compute the paper's results: what its tables follow, and what lies between them and the model."""

from functools import partial

import numpy as np
import pandas as pd

from invlib._base.arrays import Real
from invlib._numerics.derivatives import derivative
from invlib._numerics.rows import Rows
from invlib._numerics.search import highest
from invlib.audit.printed import cut
from invlib.papers.singh.as_printed import Equations, Forms, stationary_price
from invlib.papers.singh.model import flows, latest

EXAMPLES = {"Example 1": "1", "Example 2": "2.1", "Example 3": "2.2"}
"""The case that the paper works out in each example."""

FIRST_ORDER = partial(Equations, signs=(1, 1, 1))
"""The paper's closed forms without a slip: the model to first order in beta."""
TWO_SIGNS = partial(Equations, signs=(-1, -1, 1))
"""What Examples 1 and 2 and Table 4 follow."""
THREE_SIGNS = partial(Equations, signs=(-1, -1, -1))
"""What Example 3 follows."""


class Exact(Equations):
    """The paper's profit functions with the exact stock in them: the model, one case at a time."""

    def stock(self) -> tuple[Real, Real]:
        f = flows(self.x, self.v)
        return f.decayed, self.x.h1 * f.stock_area + self.x.h2 * f.stock_moment


class Accrued(Exact):
    """Case 1 with each sale earning interest from the moment it is made until M."""

    def eq_18(self) -> Real:
        x, v = self.x, self.v
        return x.Ie / x.T * self.s * self.D * (self.queue + (x.T - v) * (x.M - (x.T + v) / 2))


def optima(forms: Forms, case: str, scenarios: pd.DataFrame) -> pd.DataFrame:
    """For each scenario, the peak of one case's profit under `forms`. It must lie inside the limits."""
    x = Rows.from_table(scenarios)

    def profit(x: Rows, v: Real) -> Real:
        return forms(x, stationary_price(forms, case, x, v), v).profit(case)

    v, _ = highest(profit, x, np.linspace(0, latest(x), 17), tolerance=1e-5)
    # A Newton step fixes v to ten digits, so that truncating it gives the same result on every machine.
    v = v - derivative(partial(profit, x), v) / derivative(partial(profit, x), v, 2)
    eq = forms(x, stationary_price(forms, case, x, v), v)
    return pd.DataFrame({"s": eq.s, "v": v, "Q": eq.eq_9(), "Z": eq.profit(case)}, scenarios.index)


def as_written(found: pd.DataFrame, scenarios: pd.DataFrame) -> pd.DataFrame:
    """Optima as the paper writes them down: Q from the truncated s and v, and Z to six significant digits."""
    Q = Equations(Rows.from_table(scenarios), cut(found.s.to_numpy(), 2), cut(found.v.to_numpy(), 4)).eq_9()
    return found.assign(Q=Q, Z=[float(f"{Z:.6g}") for Z in found.Z])
