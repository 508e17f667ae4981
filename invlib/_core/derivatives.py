"""Numerical derivatives, for testing a claim about a slope or a curvature."""

from collections.abc import Callable

import numpy as np

from invlib._core.arrays import Real


def derivative(f: Callable[[Real], Real], at: Real, order: int = 1) -> Real:
    """The first or second derivative of `f`, by five points within 0.6% of `at`, which must not be zero."""
    step = 0.003 * np.abs(at)
    weights = {1: (1, -8, 0, 8, -1), 2: (-1, 16, -30, 16, -1)}[order]
    return sum(w * f(at + k * step) for k, w in enumerate(weights, -2) if w) / (12 * step**order)
