"""The types of the mathematics."""

from typing import TypeAlias

import numpy as np

Array: TypeAlias = np.ndarray
"""Values that can be indexed and have a shape."""

Real: TypeAlias = float | Array
"""One number or an array of them: what a formula that broadcasts takes and returns."""

Truth: TypeAlias = bool | np.bool_ | Array
"""The outcome of comparing such numbers."""
