"""The paper's own cost in numbers, slips included. `solve` uses none of this.

A `case` of 1, 2 or 3 is the paper's a, b or c, whose total costs are Eqs. 7, 8 and 9.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd

from invlib._core.arrays import Array, Real
from invlib._replication.steps import Attempt
from invlib.papers.pervin.formulas import FORMULAS
from invlib.papers.pervin.model import Inputs

__all__ = ["Equations"]


class Equations:
    """The formulas of Section 4 as the paper prints them, at one policy. Any argument may hold arrays.

    Args:
        x: the inputs.
        t1, t2, T: when the supply stops, when stock runs out, and the cycle length. They need not be feasible.

    >>> from invlib.papers.pervin import Params
    >>> round(float(Equations(Params(), t1=0.1974, t2=0.1952, T=3.1102).total(case=1)), 2)
    6059.15
    """

    def __init__(self, x: Inputs, t1: Real, t2: Real, T: Real) -> None:
        self._x, self._times = x, {"t1": t1, "t2": t2, "T": T}

    def value(self, name: str) -> Array:
        """One formula, by its name in `formulas.py`."""
        return np.asarray(FORMULAS.as_printed(name, self._x, **self._times))[()]

    def items(self, case: Real) -> dict[str, Real]:
        """Items 1 to 9 for one cycle in a `case` of 1, 2 or 3, each with the sign that Eq. 6 gives it."""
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
        """The cost per unit time in a `case` of 1, 2 or 3: Eq. 7, 8 or 9."""
        return _by_case(case, self.value("Pi1"), self.value("Pi2"), self.value("Pi3"))


def _by_case(case: Real, first: Real, second: Real, third: Real) -> Array:
    return np.where(case == 1, first, np.where(case == 2, second, third))[()]


def best_length(x: Inputs, cost: Callable[[float], Real]) -> Array:
    """The best T for fixed t1 and t2. As printed or corrected, the `cost` is then R/T + constant + q T/2."""
    q = (x.c2 + x.delta) * x.alpha * x.delta
    R = 2 * (cost(1.0) - cost(2.0)) + q
    return np.sqrt(2 * R / q)


def least_cost(x: Inputs, t1: Real, t2: Real, case: Real) -> tuple[Array, Array]:
    """The T at which Eq. 7, 8 or 9 is least for fixed t1 and t2, and the cost there."""
    T = best_length(x, lambda T: Equations(x, t1, t2, T).total(case))
    return T, Equations(x, t1, t2, T).total(case)


def algorithm(x: Inputs) -> Attempt:
    """Why the text's procedure cannot be run on any input. The script of release 7787a5d calls this."""
    return Attempt(pd.DataFrame(), None, "it needs t1(T) and t2(T), which the text does not give")
