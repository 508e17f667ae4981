"""The paper's own cost in numbers, slips included. `solve` uses none of this.

A `case` of 1, 2 or 3 is the paper's a, b or c, whose total costs are Eqs. 7, 8 and 9.
"""

import numpy as np
import pandas as pd

from invlib._core.arrays import Array, Real
from invlib._replication.steps import Attempt
from invlib.papers.pervin.formulas import FORMULAS
from invlib.papers.pervin.model import Inputs


class Equations:
    """The printed formulas of Section 4 for the parameters `x`, at the times `t1`, `t2` and `T`."""

    def __init__(self, x: Inputs, t1: Real, t2: Real, T: Real) -> None:
        self._x, self._times = x, {"t1": t1, "t2": t2, "T": T}

    def value(self, name: str) -> Array:
        """One formula, by its name in `formulas.py`."""
        return np.asarray(FORMULAS.as_printed(name, self._x, **self._times))[()]

    def items(self, case: Real) -> dict[str, Real]:
        """Items 1 to 9 for one cycle, each with the sign that Eq. 6 gives it."""
        return {
            "ordering": self._x.A,
            "holding": self.value("HC"),
            "shortage": self.value("SC"),
            "deterioration": self.value("DC"),
            "lost_sales": -self.value("LSC"),
            "purchase": self.value("PC"),
            "backorders": self.value("BC"),
            "interest_earned": -_by_case(case, self.value("IE1"), self.value("IE2"), 0.0),
            "interest_charged": _by_case(case, self.value("IC1"), 0.0, self.value("IC3")),
        }

    def total(self, case: Real) -> Array:
        """The cost per unit time: Eq. 7, 8 or 9."""
        return _by_case(case, self.value("Pi1"), self.value("Pi2"), self.value("Pi3"))


def _by_case(case: Real, first: Real, second: Real, third: Real) -> Array:
    return np.where(case == 1, first, np.where(case == 2, second, third))[()]


def best_length(x: Inputs, t1: Real, t2: Real, case: Real) -> Array:
    """The T at which Eq. 7, 8 or 9 is least for fixed t1 and t2. Ours: each is R/T + constant + q T/2."""
    q = (x.c2 + x.delta) * x.alpha * x.delta
    at_1, at_2 = (Equations(x, t1, t2, T).total(case) for T in (1.0, 2.0))
    R = 2 * (at_1 - at_2) + q
    return np.sqrt(2 * R / q)


def least_cost(x: Inputs, t1: Real, t2: Real, case: Real) -> Array:
    """Eq. 7, 8 or 9 at `best_length`."""
    return Equations(x, t1, t2, best_length(x, t1, t2, case)).total(case)


def algorithm(x: Inputs) -> Attempt:
    """Why the text's procedure cannot be run on any input. The script of release 7787a5d calls this."""
    return Attempt(pd.DataFrame(), None, "it needs t1(T) and t2(T), which the text does not give")
