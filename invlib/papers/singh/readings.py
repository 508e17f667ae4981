"""Other ways to compute the paper's results: what its tables follow, and what lies between them and the model."""

import numpy as np
import pandas as pd

from invlib._core.arrays import Array, Real
from invlib._core.rows import Rows
from invlib._core.search import derivative, highest
from invlib._replication.steps import percent_change
from invlib.audit.printed import cut
from invlib.papers.singh.as_printed import Forms
from invlib.papers.singh.model import latest

EXAMPLES = {"Example 1": "1", "Example 2": "2.1", "Example 3": "2.2"}
"""The case that the paper works out in each example."""

EXACT = Exact = Forms(exact=True)
"""The stated model, one case at a time. A released chapter uses the second name."""
FIRST_ORDER = Forms()
"""The stated model to first order in beta."""
TWO_SIGNS = Forms(A=-1, B=-1)
"""What Examples 1 and 2 and Table 4 follow."""
THREE_SIGNS = Forms(A=-1, B=-1, C=-1)
"""What Example 3 follows."""
CORRECTED = Forms(interest_corrected=True)
"""The paper's formulas with the whole sheet of corrections applied."""
CORRECTED_EXACT = Forms(exact=True, interest_corrected=True)
"""What a policy really earns."""


def _rows(scenarios: pd.DataFrame) -> Rows:
    return Rows.from_table(scenarios).plus(case=scenarios.case.to_numpy(str))


def optima(forms: Forms, scenarios: pd.DataFrame) -> pd.DataFrame:
    """For each scenario, the highest profit under `forms` in the case that its column `case` names."""
    x = _rows(scenarios)
    near, _ = highest(
        lambda x, v: forms.ridge(x.case, x, v), x, np.linspace(0, latest(x), 17), tolerance=1e-5
    )

    def ridge(v: Real) -> Real:
        return forms.ridge(x.case, x, v)

    # A Newton step fixes v to ten digits, so that truncating it gives the same result on every machine.
    with np.errstate(all="ignore"):
        v = np.where(near > 0, near - derivative(ridge, near) / derivative(ridge, near, 2), 0)
    s = forms.stationary_price(x.case, x, v)
    return pd.DataFrame({"s": s, "v": v, "Q": forms.ordered(x, s, v), "Z": ridge(v)}, scenarios.index)


def losses(forms: Forms, scenarios: pd.DataFrame, policies: pd.DataFrame, best: pd.DataFrame) -> pd.Series:
    """The percentage of each `best` profit that another policy gives up, under `forms`."""
    x = _rows(scenarios)
    return -percent_change(forms.profit(x.case, x, policies.s.to_numpy(), policies.v.to_numpy()), best.Z)


def six_digits(values: Real | pd.Series) -> Array:
    """Values rounded to six significant digits."""
    return np.array([float(f"{value:.6g}") for value in np.atleast_1d(values)])


def as_written(found: pd.DataFrame, scenarios: pd.DataFrame) -> pd.DataFrame:
    """Optima as the paper writes them down: to six digits, then s and v cut short, and Q from those two."""
    s, v = cut(six_digits(found.s), 2), cut(six_digits(found.v), 4)
    return found.assign(s=s, Q=FIRST_ORDER.ordered(Rows.from_table(scenarios), s, v), Z=six_digits(found.Z))
