"""A batch of scenarios, as the closed forms and solvers see it."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from invlib._core.arrays import Real


class Rows(SimpleNamespace):
    """Named values, each an array with one entry per scenario, or one scalar for all.

    Scenarios run along the last axis, so a grid of trial points of shape (points, scenarios)
    broadcasts against them. Nothing is validated here.
    """

    @classmethod
    def from_table(cls, table: Any) -> "Rows":
        """The numeric columns of a DataFrame, as floats."""
        return cls(**{name: table[name].to_numpy(float) for name in table.select_dtypes("number")})

    @classmethod
    def from_params(cls, params: Any) -> "Rows":
        """One scenario in NumPy's floats, with which a division by zero raises nothing."""
        return cls(**{name: np.float64(value) for name, value in vars(params).items()})

    def take(self, index: Any) -> "Rows":
        """The scenarios at `index` (positions, a mask or a slice)."""
        return Rows(**{k: v[index] if type(v) is np.ndarray and v.ndim else v for k, v in vars(self).items()})

    def plus(self, **values: Real) -> "Rows":
        """A copy with values added or replaced."""
        return Rows(**vars(self) | values)
