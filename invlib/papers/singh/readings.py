"""Other ways to compute the paper's results: what its tables follow, and what lies between them and the model."""

from functools import partial

import numpy as np
import pandas as pd

from invlib._core.arrays import Array, Real
from invlib._core.rows import Rows
from invlib._core.search import derivative, highest
from invlib.audit.printed import cut
from invlib.papers.singh.as_printed import Forms
from invlib.papers.singh.formulas import FORMULAS
from invlib.papers.singh.model import Inputs, closed_form, flows, latest

EXAMPLES = {"Example 1": "1", "Example 2": "2.1", "Example 3": "2.2"}
"""The case that the paper works out in each example."""


class _Exact(Forms):
    """The stated model with its exact stock, one case at a time."""

    def profit(self, case: str, x: Inputs, s: Real, v: Real) -> Real:
        # With Ic = Ie the model has no kink, and is Case 2.1 whatever the balance.
        solvent = sum(closed_form(Rows(**vars(x) | {"Ic": x.Ie}), s, v).values())
        if case == "2.2":
            return solvent + (x.Ic - x.Ie) * (x.T - x.M) * self.balance(x, s, v) / x.T
        return solvent

    def ordered(self, x: Inputs, s: Real, v: Real) -> Real:
        per_demand = flows(x, v)
        return (x.a - x.b * s) * (per_demand.sold + per_demand.decayed)


class _Accrued(_Exact):
    """Case 1 with each sale earning interest from the moment it is made until M."""

    def profit(self, case: str, x: Inputs, s: Real, v: Real) -> Real:
        return super().profit(case, x, s, v) + FORMULAS.value("accrued - IE1", x, s=s, v=v)


EXACT, ACCRUED = _Exact(), _Accrued()
Exact = EXACT
"""The name under which the released chapter asks for `EXACT`."""
FIRST_ORDER = Forms()
"""The paper's closed forms without a slip: the model to first order in beta."""
TWO_SIGNS = Forms(A=-1, B=-1)
"""What Examples 1 and 2 and Table 4 follow."""
THREE_SIGNS = Forms(A=-1, B=-1, C=-1)
"""What Example 3 follows."""


def optima(forms: Forms, case: str, scenarios: pd.DataFrame) -> pd.DataFrame:
    """For each scenario, the peak of one case's profit under `forms`. It must lie inside the limits."""
    x = Rows.from_table(scenarios)
    near, _ = highest(partial(forms.ridge, case), x, np.linspace(0, latest(x), 17), tolerance=1e-5)
    # A Newton step fixes v to ten digits, so that truncating it gives the same result on every machine.
    ridge = partial(forms.ridge, case, x)
    v = near - derivative(ridge, near) / derivative(ridge, near, 2)
    s = forms.stationary_price(case, x, v)
    return pd.DataFrame({"s": s, "v": v, "Q": forms.ordered(x, s, v), "Z": ridge(v)}, scenarios.index)


def six_digits(values: Real | pd.Series) -> Array:
    """Values rounded to six significant digits."""
    return np.array([float(f"{value:.6g}") for value in np.atleast_1d(values)])


def as_written(found: pd.DataFrame, scenarios: pd.DataFrame) -> pd.DataFrame:
    """Optima as the paper writes them down: to six digits, then s and v cut short, and Q from those two."""
    s, v = cut(six_digits(found.s), 2), cut(six_digits(found.v), 4)
    return found.assign(Q=FIRST_ORDER.ordered(Rows.from_table(scenarios), s, v), Z=six_digits(found.Z))
