"""The numbers and functions that a user passes in, as arrays, and the errors that refuse them."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np

from invlib._core.arrays import Array, Real
from invlib._core.errors import InputError

Rate: TypeAlias = Real | Callable[[Any], Real]
"""A number, an array, or a function that takes arrays or just one number."""


class Infeasible(InputError):
    """Bad input in the policies that `where` marks. An optimiser can go on with the others."""

    def __init__(self, message: str, where: Array | np.bool | None = None) -> None:
        super().__init__(message)
        self.where = where


class AccuracyError(Infeasible):
    """An integral could not be computed to 1e-7. The message says near what time; `near` has it by entry."""

    __module__ = "invlib.cycle"
    near: Array

    @classmethod
    def at(cls, near: Array, where: Array | np.bool) -> "AccuracyError":
        """The error for the policies `where`, whose trouble lies at the times `near`."""
        time = round(float(np.broadcast_to(near, np.shape(where))[where].flat[0]), 30)  # 1e-76 means 0
        error = cls(
            f"an integral cannot be computed to 1e-7 near t = {time:.10g}: it may be infinite, or a function "
            "too irregular. If a function jumps or is singular there, give that time in `breaks`",
            where,
        )
        error.near = near
        return error


class InfiniteIntegral(AccuracyError):
    """An integral that has no value, so that an optimiser misses nothing by skipping it."""


def refuse(where: Array | np.bool, message: str) -> None:
    """Raise `Infeasible` if `where` marks any policy."""
    if where.any():
        raise Infeasible(message, where)


def as_array(value: Any) -> Array:
    """`value` as floats, or as complex numbers if it has any. A masked entry becomes NaN."""
    if value is None:  # NumPy would make NaN of it
        raise TypeError("None is not a number")
    array = np.asarray(value)
    array = array.astype(complex if array.dtype.kind == "c" else float, copy=False)
    return np.where(value.mask, np.nan, array) if isinstance(value, np.ma.MaskedArray) else array


def as_numbers(name: str, value: object, real: bool = False) -> Array:
    """`as_array` for an argument, with an error that names it."""
    with suppress(TypeError, ValueError):
        array = as_array(value)
        if not isinstance(value, str) and not (real and array.dtype == complex):
            return array
    raise InputError(f"{name} must be a {'real ' * real}number or an array of numbers; got {value!r}")


class Function:
    """A named `Rate`, to call on arrays of shape (nodes, panels, *policies).

    Attributes:
        varies: whether it is a function rather than a number.
        constant: the number, or zero for a function.
        takes_arrays: whether no call with an array has failed so far.
        noise_filters: functions that take the points and the values, and remove rounding noise.
    """

    def __init__(self, name: str, rate: Rate) -> None:
        self.name = name
        self._function = rate if callable(rate) else None
        self.varies = callable(rate)
        self.constant = np.zeros(()) if callable(rate) else as_numbers(name, rate)
        self.takes_arrays = True
        self.noise_filters: list[Callable[[Array, Array], Array]] = []

    def shape(self, at: float) -> tuple[int, ...]:
        """The shape of the policies that it describes, from its value at one point."""
        if self._function is None:
            return self.constant.shape
        shape = _result_shape(self._function, np.float64(at))
        if shape == (1,) and _result_shape(self._function, np.full(2, at)) == (2,):
            # One policy; or a function that always returns a list, as SciPy's `gaussian_kde` does.
            return shape if _result_shape(self._function, np.full((2, 1), at)) == (2, 1) else ()
        return shape

    def __call__(self, x: Array, wanted: Array | None = None) -> Array:
        """The values at `x`; zero on the panels that are not `wanted`."""
        if self._function is None:
            return self.constant
        values = self._at_once(self._function, x) if self.takes_arrays else None
        if values is None:
            self.takes_arrays = False
            values = self._one_by_one(self._function, x, wanted)
        for noise_filter in self.noise_filters:
            values = noise_filter(x, values)
        return values if wanted is None else np.where(wanted, values, 0.0)

    def _at_once(self, function: Callable[[Any], Real], x: Array) -> Array | None:
        """The values from one call, or None if the function refuses or misreads an array."""
        points = x.reshape(len(x) * x.shape[1], *x.shape[2:])  # for one policy, a plain list of numbers
        with suppress(Exception):  # a fault that is not about arrays comes back one number at a time
            values = as_array(function(points.copy()))  # a copy, which the function is free to change
            if values.shape == points.shape:
                return values.reshape(x.shape)
            # Either a constant, or a reduction such as np.max that was meant for one number.
            samples = points[:: max(len(x) // 4, 1)].copy()
            if all(np.array_equal(function(sample), values, equal_nan=True) for sample in samples):
                return np.broadcast_to(values, x.shape)
        return None

    def _one_by_one(self, function: Callable[[Any], Real], x: Array, wanted: Array | None) -> Array:
        wanted = np.broadcast_to(True if wanted is None else wanted, x.shape)
        results = [function(number) for number in x[wanted]]
        if any(result is None for result in results):
            raise TypeError(f"{self.name} returned None, where it must return a number")
        if any(isinstance(result, np.ndarray) for result in results):
            # The function may hold arrays over the policies. Each point takes its own policy's entry.
            policies = map(tuple, np.argwhere(wanted)[:, 2:].tolist())
            results = [_entry(result, x.shape[2:], at) for result, at in zip(results, policies, strict=True)]
        found = as_array(results)
        values = np.zeros(x.shape, found.dtype)
        values[wanted] = found
        return values


def _result_shape(function: Callable[[Any], Real], x: Real) -> tuple[int, ...]:
    try:
        return np.shape(function(x))
    except Exception:  # a real fault comes back when a value is needed
        return ()


def _entry(result: Real, shape: tuple[int, ...], at: tuple[int, ...]) -> Real:
    array = as_array(result)
    return (array if array.shape == shape else np.broadcast_to(array, shape))[at]
