"""Testing a printed formula against the integral or derivative that defines it."""

import numpy as np

from invlib._base.arrays import Array, Real
from invlib.audit.finding import Finding
from invlib.audit.record import Audit

_TOLERANCE = 1e-6
"""One tolerance for every formula: far above the error of `derivative`, far below any slip found."""


def gaps(printed: Real, reference: Real) -> Array:
    """Relative differences. A reference near zero is measured against a hundredth of the typical one."""
    scale = np.maximum(np.abs(reference), 0.01 * np.median(np.abs(reference))) + 1e-300
    return np.nan_to_num(np.abs(printed - reference) / scale, nan=np.inf)


def agree(printed: Real, reference: Real) -> bool:
    """Whether two sets of values are equal to one part in a million."""
    return bool(np.all(gaps(printed, reference) <= _TOLERANCE))


def check_equation(
    audit: Audit,
    source: str,
    statement: str,
    printed: Real,
    reference: Real,
    on: str,
    fault: Finding | None = None,
    mended: Real | None = None,
) -> None:
    """Record whether a formula's values as `printed` equal `reference`, at the points that `on` describes.

    `mended` holds its values with the slip that `fault` names put right; the evidence says whether that is all.
    """
    printed, reference = (np.ravel(v) for v in np.broadcast_arrays(printed, reference))
    if agree(printed, reference):
        audit.state(source, "equation", statement, True, f"Equal to one part in a million at {on}.")
        return
    off = gaps(printed, reference)
    worst = np.argmax(off >= off.max() * (1 - 1e-6))
    evidence = (
        f"Differs at {np.sum(off > _TOLERANCE)} of {on}; at worst it gives {printed[worst]:.4g} "
        f"where the definition gives {reference[worst]:.4g}."
    )
    if mended is not None:
        evidence += (
            " Mended, it agrees." if agree(np.ravel(mended), reference) else " Mended, it still differs."
        )
    audit.state(source, "equation", statement, False, evidence, fault)
