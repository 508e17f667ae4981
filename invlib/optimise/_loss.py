"""The user's objective as a loss to minimise, and the line between an infeasible point and a fault."""

import dis
import re
from collections.abc import Callable

import numpy as np

from invlib._core.arrays import Array, Real
from invlib._core.refusals import NotNumeric, Refusal

_BATCH = 256
"""Points in one call: more would save little, and an objective of nested integrals needs the memory."""

_NO_VALUE = re.compile(
    "|".join(
        [
            r"math domain error|expected a .*(input|number)|not defined for negative|non-negative integer",
            r"must have different signs|lower bound exceeds|not positive definite",  # no root, range or factor
            r"interpolation range|requested xi is out of bounds",  # beyond a table
            r"cannot convert float NaN|is NaN; solver|infs or NaNs",  # a NaN passed on
            r"arg is an empty sequence|iterable argument is empty|zero-size array",  # the best of no candidates
        ]
    )
)
"""How Python, NumPy and SciPy say that a formula has no value at a point. They have no class for it."""

_LIBRARIES = {"numpy", "scipy", "pandas", "sympy"}


class Loss:
    """`f` over rows of points: lower is better, and infinite is infeasible.

    Attributes:
        takes_arrays: whether `f` may be called with arrays; None until that has been tried.
        held: the whole-number decisions, which are passed to `f` beside each point.
        reasons: of each class of error that made a point infeasible, the latest.
    """

    def __init__(self, f: Callable[..., Real], names: list[str], sign: int) -> None:
        self._f, self._names, self._sign = f, names, sign
        self.takes_arrays: bool | None = None
        self.held: dict[str, int] = {}
        self.reasons: dict[type, Exception] = {}

    def __call__(self, points: Array) -> Array:
        if len(points) > _BATCH:
            return np.concatenate([self(points[k : k + _BATCH]) for k in range(0, len(points), _BATCH)])
        losses = None if self.takes_arrays is False else self._at_once(points)
        if losses is not None and self.takes_arrays is None and np.isfinite(losses).any():
            # An array can also be taken and misread, as by np.max.
            middling = np.argsort(losses)[np.isfinite(losses).sum() // 2]
            self.takes_arrays = agree(self.at(points[middling]), losses[middling])
        if losses is not None and self.takes_arrays:
            return losses
        return np.array([self.at(point) for point in points])

    def at(self, point: Array) -> float:
        """The loss at one point, from a call with single numbers."""
        decisions = dict(zip(self._names, point, strict=True))
        try:
            value = self._f(**decisions, **self.held)
        except (ValueError, ArithmeticError) as error:
            if not _means_infeasible(error):
                raise
            self.reasons[type(error)] = error
            return np.inf
        if not isinstance(value, float):
            value = _one_number(value)
        return self._sign * float(value) if -np.inf < value < np.inf else np.inf

    def _at_once(self, points: Array) -> Array | None:
        """The losses from a call with arrays, repeated without any points that it refuses; or None."""
        losses, left = np.full(len(points), np.inf), np.arange(len(points))
        while len(left) > 1:
            try:
                values = self._f(**dict(zip(self._names, points[left].T.copy(), strict=True)), **self.held)
                real = np.asarray(values).astype(float, casting="same_kind")
                losses[left] = self._sign * real.reshape(len(left))
                return np.where(np.isfinite(losses), losses, np.inf)
            except Refusal as refusal:
                if refusal.where is None or refusal.where.shape != left.shape:
                    return None
                self.reasons[type(refusal)] = refusal
                left = left[~refusal.where]
            except Exception:  # a fault that is not about arrays comes back one point at a time
                if self.takes_arrays is None:
                    self.takes_arrays = False
                return None
        losses[left] = [self.at(point) for point in points[left]]
        return losses


def agree(one: float, other: float) -> bool:
    """Whether two losses are the same, to the accuracy of a `Cycle`."""
    return bool(abs(one - other) <= 1e-7 * abs(other) + 1e-300)


def _one_number(value: object) -> float:
    number = np.asarray(value)
    if number.size == 1 and number.dtype.kind == "c":  # Python's own power of a negative number
        return np.nan
    try:
        return float(number.item())
    except (TypeError, ValueError):
        raise TypeError(f"the objective must return one number; it returned {value!r:.80}") from None


def _means_infeasible(error: Exception) -> bool:
    """Whether an error says that there is no value here, rather than that the code is at fault."""
    if isinstance(error, NotNumeric):
        return False
    if isinstance(error, Refusal | ArithmeticError) or _NO_VALUE.search(str(error)):
        return True
    # What is left is a ValueError: the model's own `raise`, or a complaint by Python or a library.
    last = error.__traceback__
    while last and last.tb_next:
        last = last.tb_next
    if last is None or last.tb_frame.f_globals.get("__name__", "").partition(".")[0] in _LIBRARIES:
        return False
    return dis.opname[last.tb_frame.f_code.co_code[last.tb_lasti]] == "RAISE_VARARGS"
