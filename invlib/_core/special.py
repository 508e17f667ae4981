"""Elementary functions without their removable singularities.

The papers' closed forms divide by rates and by differences of rates. Written with these functions they
keep about 13 digits at and near zero. All of them broadcast.
"""

from collections.abc import Callable
from math import factorial

import numpy as np

from invlib._core.arrays import Array, Real


def _patched(value: Array, near: Array, series: Callable[..., Real], *arguments: Array) -> Real:
    """`value`, with `series(*arguments)` in its place where `near`."""
    if not near.any():
        return value
    if near.all():
        return series(*arguments)
    value[near] = series(*(a[near] for a in arguments))
    return value


def _polynomial(z: Real, coefficients: list[float]) -> Real:
    total: Real = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * z + coefficient
    return total


def exprel(z: Real) -> Real:
    """(e^z - 1)/z, so that the integral of e^(r t) over [0, x] is `x * exprel(r * x)`.

    The same as `scipy.special.exprel`, without the import.
    """
    z = z + np.copysign(1e-300, z)
    return np.expm1(z) / z


def _exp_tail(z: Real, order: int, reach: float, terms: int) -> Real:
    z = np.asarray(z, dtype=float)
    near = np.abs(z) < reach
    safe = np.where(near, 1.0, z)
    value = np.expm1(safe) / safe
    for k in range(1, order):
        value = (value - 1 / factorial(k)) / safe
    return _patched(
        value, near, lambda z: _polynomial(z, [1 / factorial(k + order) for k in range(terms)]), z
    )


def exprel2(z: Real) -> Real:
    """(e^z - 1 - z)/z², which is 1/2 at zero."""
    return _exp_tail(z, 2, 0.01, 6)


def exprel3(z: Real) -> Real:
    """(e^z - 1 - z - z²/2)/z³, which is 1/6 at zero."""
    return _exp_tail(z, 3, 0.1, 8)


def exp_triangle(y: Real, z: Real) -> Real:
    """(exprel(y) - exprel(z))/(y - z): the second divided difference of exp at 0, y and z.

    The integral of e^(q u + r v) over 0 <= v <= u <= x is `x**2 * exp_triangle(q * x, (q + r) * x)`,
    and that of t e^(r t) over [0, x] is `x**2 * exp_triangle(r * x, r * x)`.
    """
    larger, smaller = np.maximum(y, z), np.minimum(y, z)
    high, low = np.maximum(larger, 0.0), np.minimum(smaller, 0.0)
    middle = np.maximum(smaller, np.minimum(larger, 0.0))
    spread, drop = high - low, middle - high
    value = np.exp(high) * (exprel(drop) - np.exp(drop) * exprel(low - middle)) / (spread + 1e-300)

    def series(larger: Real, smaller: Real) -> Real:
        total: Real = 0.5
        term: Real = 1.0
        power: Real = 1.0
        for k in range(3, 8):
            power = power * smaller
            term = term * larger + power
            total = total + term / factorial(k)
        return total

    return _patched(value, spread < 0.01, series, larger, smaller)


def logrel(z: Real) -> Real:
    """ln(1 + z)/z, which is 1 at zero."""
    z = z + np.copysign(1e-300, z)
    return np.log1p(z) / z


def logrel2(z: Real) -> Real:
    """(z - ln(1 + z))/z², which is 1/2 at zero."""
    z = np.asarray(z, dtype=float)
    near = np.abs(z) < 0.005
    safe = np.where(near, 1.0, z)
    value = (1 - np.log1p(safe) / safe) / safe
    return _patched(value, near, lambda z: _polynomial(-z, [1 / (k + 2) for k in range(7)]), z)
