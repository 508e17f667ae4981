"""A user's number or function of one variable, made to work on arrays."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from invlib._core.arrays import Array, Real
from invlib._core.refusals import NotNumeric, Refusal, ShareError

Rate: TypeAlias = Real | Callable[[Any], Real]
"""A number, an array, or a function that takes arrays or just one number."""

_ROUNDING = 1e-9
"""How far a value may pass a limit, as a - b * (a / b) passes zero."""


class Function:
    """A `Rate` with a name, and the limits within which its values must lie.

    It is called on arrays whose last axes run over policies, as do any arrays inside the function.

    Attributes:
        varies: whether it is a function rather than a number.
        constant: the number, or zero for a function.
        takes_arrays: whether no call with an array has failed so far.
    """

    def __init__(self, name: str, rate: Rate, low: float = -np.inf, high: float = np.inf) -> None:
        self.name, self._low, self._high = name, low, high
        self._function = rate if callable(rate) else None
        self.takes_arrays = True
        self.varies = callable(rate)
        self.constant = np.zeros(()) if callable(rate) else as_numbers(name, rate)
        if not self.varies:
            self._enforce_limits(self.constant, None)

    def shape(self, at: float) -> tuple[int, ...]:
        """The shape of the policies that it describes, from its value at one point."""
        if self._function is None:
            return self.constant.shape
        try:
            return np.shape(self._function(np.float64(at)))
        except Exception:  # a real fault comes back when a value is needed
            return ()

    def __call__(self, x: Array, wanted: Array | None = None) -> Array:
        """The values at `x`, of shape (nodes, panels, *policies); zero on the panels not `wanted`."""
        if self._function is None:
            return self.constant
        values = self._at_once(self._function, x) if self.takes_arrays else None
        if values is None:
            self.takes_arrays = False
            values = self._one_by_one(self._function, x, wanted)
        if wanted is not None:
            values = np.where(wanted, values, 0.0)
        self._enforce_limits(values, x)
        return values

    def _at_once(self, function: Callable[[Any], Real], x: Array) -> Array | None:
        """The values from one call, or None if the function refuses or misreads an array."""
        x.flags.writeable = False  # so that `t -= delay` fails here, and cannot move the nodes
        try:
            values = np.asarray(function(x)).astype(float, casting="same_kind", copy=False)
            if values.shape == x.shape:
                return values
            # Either a constant, or a reduction such as np.max that was meant for one number.
            samples = x.reshape(-1, *x.shape[2:])[:: len(x) // 4]
            if all(np.array_equal(function(sample), values, equal_nan=True) for sample in samples):
                return np.broadcast_to(values, x.shape)
        except Exception:  # a fault that is not about arrays comes back one number at a time
            pass
        return None

    def _one_by_one(self, function: Callable[[Any], Real], x: Array, wanted: Array | None) -> Array:
        wanted = np.broadcast_to(True if wanted is None else wanted, x.shape)
        results = [function(number) for number in x[wanted]]
        values = np.zeros(x.shape)
        if any(result is None for result in results):
            raise TypeError(f"{self.name} returned None, where it must return a number")
        if any(isinstance(result, np.ndarray) and result.ndim for result in results):
            # The function holds arrays over the policies, and each point takes its own entry.
            policies = map(tuple, np.argwhere(wanted)[:, 2:].tolist())
            shape = x.shape[2:]
            results = [_entry(result, shape, at) for result, at in zip(results, policies, strict=True)]
        values[wanted] = results
        return values

    def _enforce_limits(self, values: Array, x: Array | None) -> None:
        if self._low == -np.inf:
            return
        outside = values < self._low - _ROUNDING
        if self._high < np.inf:
            outside |= values > self._high + _ROUNDING
        if not outside.any():
            return
        value = values[outside].flat[0]
        found = f"got {value:.6g}" if x is None else f"it is {value:.6g} at {x[outside][0]:.6g}"
        policies = outside if x is None else outside.any(axis=(0, 1))
        if self._high == np.inf:
            raise Refusal(f"{self.name} cannot be negative; {found}", policies)
        raise ShareError(f"{self.name} is a share, from 0 to 1; {found}", policies)


def _entry(result: Real, shape: tuple[int, ...], at: tuple[int, ...]) -> Real:
    if not isinstance(result, np.ndarray):
        return result
    return (result if result.shape == shape else np.broadcast_to(result, shape))[at]


def as_numbers(name: str, value: object) -> Array:
    """`value` as an array of floats, or an error that names it."""
    try:
        if value is not None and not isinstance(value, str):
            return np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        pass
    raise NotNumeric(f"{name} must be a number or an array of numbers; got {value!r}")
