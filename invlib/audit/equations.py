"""When two computations of one quantity are equal."""

import numpy as np

from invlib._core.arrays import Array, Real

_TOLERANCE = 1e-6
"""One tolerance for every formula: far above the error of quadrature, far below any slip found."""


def gaps(printed: Real, reference: Real) -> Array:
    """Relative differences. A reference near zero is measured against a hundredth of the typical one."""
    scale = np.maximum(np.abs(reference), 0.01 * np.median(np.abs(reference))) + 1e-300
    return np.nan_to_num(np.abs(printed - reference) / scale, nan=np.inf)


def agree(printed: Real, reference: Real) -> bool:
    """Whether two sets of values are equal to one part in a million."""
    return bool(np.all(gaps(printed, reference) <= _TOLERANCE))
