"""The user's objective as a loss: lower is better, and an infeasible point has an infinite loss.

A point is infeasible where the objective raises a `ValueError` or an `ArithmeticError`, or gives NaN, an
infinity, a masked value or a number that is not real. Any other error is a fault in the objective.
"""

from collections.abc import Callable

import numpy as np

from invlib._core.arrays import Array, Real
from invlib._core.functions import Infeasible, as_array

ROUNDING = 1e-14
"""The share of a loss below which a change in it may be only rounding."""

_BATCH = 256
"""Points in one call: more would save little, and an objective of nested integrals needs the memory."""


class Loss:
    """`sign * f`, for points that have one entry for each of `names`.

    Attributes:
        takes_arrays: whether `f` may be called with arrays; None until that has been tried.
        held: the whole-number decisions, which are passed to `f` beside each point.
        errors: the latest error of each class that made a point infeasible.
    """

    def __init__(self, f: Callable[..., Real], names: list[str], sign: int) -> None:
        self._f, self._names, self._sign = f, names, sign
        self.takes_arrays: bool | None = None
        self.held: dict[str, int] = {}
        self.errors: dict[type, Exception] = {}

    def at(self, point: Array) -> float:
        """The loss at one point, from a call with single numbers."""
        try:
            value = self._call(point)
        except (ValueError, ArithmeticError) as error:
            self.errors[type(error)] = error
            return np.inf
        if isinstance(value, float):  # the usual case, which needs no array
            return self._sign * float(value) if -np.inf < value < np.inf else np.inf
        try:
            return self._as_losses(value).item()
        except (TypeError, ValueError):
            raise TypeError(f"the objective must return one number; it returned {value!r:.80}") from None

    def __call__(self, points: Array) -> Array:
        """The loss at each row of `points`, from calls with arrays if `f` takes them."""
        if len(points) > _BATCH:
            return np.concatenate([self(points[k : k + _BATCH]) for k in range(0, len(points), _BATCH)])
        losses = None if self.takes_arrays is False else self._at_once(points)
        if losses is not None and self.takes_arrays is None and np.isfinite(losses).any():
            # An array can also be taken and misread, as by np.max. So check one typical point.
            median = np.argsort(losses)[np.isfinite(losses).sum() // 2]
            self.takes_arrays = agree(self.at(points[median]), losses[median])
        if losses is not None and self.takes_arrays:
            return losses
        return np.array([self.at(point) for point in points])

    def _at_once(self, points: Array) -> Array | None:
        """The losses from one call with arrays, or None if that call fails."""
        if len(points) < 2:
            return np.array([self.at(point) for point in points])
        try:
            return self._as_losses(self._call(points.T.copy())).reshape(len(points))
        except Infeasible as error:
            refused = error.where
            if refused is None or refused.shape != (len(points),):
                return None
            self.errors[type(error)] = error
        except Exception:  # a fault that is not about arrays comes back one point at a time
            if self.takes_arrays is None:
                self.takes_arrays = False
            return None
        # A `Cycle` has said which points it refuses. Call again with the others.
        losses, others = np.full(len(points), np.inf), self._at_once(points[~refused])
        if others is None:
            return None
        losses[~refused] = others
        return losses

    def _call(self, decisions: Array) -> Real:
        return self._f(**dict(zip(self._names, decisions, strict=True)), **self.held)

    def _as_losses(self, returned: object) -> Array:
        values = as_array(returned)
        feasible = np.isfinite(values) & (np.abs(values.imag) <= ROUNDING * np.abs(values.real))
        return np.where(feasible, self._sign * values.real, np.inf)


def agree(one: float, other: float) -> bool:
    """Whether two losses are the same, to the accuracy of a `Cycle`."""
    return bool(abs(one - other) <= 1e-7 * abs(other) + 1e-300)
