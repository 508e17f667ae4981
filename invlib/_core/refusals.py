"""Errors that say which entries of an array they concern, so that a search can go on with the rest."""

from typing import TypeAlias

import numpy as np

from invlib._core.arrays import Array
from invlib._core.errors import InputError

Mask: TypeAlias = Array | np.bool


class Refusal(InputError):
    """Bad input in the entries that `where` marks."""

    def __init__(self, message: str, where: Mask | None = None) -> None:
        super().__init__(message)
        self.where = where


class NotNumeric(InputError, TypeError):
    """Something other than numbers: a fault in the model, whatever the policy."""


class ShareError(Refusal):
    """A share outside 0 to 1: more likely a slip in the model than a limit of its policies."""


class AccuracyError(Refusal):
    """An integral could not be computed to 1e-7. The message says near what time; `near` has it by entry."""

    __module__ = "invlib.cycle"
    near: Array


class InfiniteIntegral(AccuracyError):
    """An integral that has no value, so that a search misses nothing by passing it over."""


def inaccurate(where: Mask, near: Array, kind: type[AccuracyError] = AccuracyError) -> AccuracyError:
    """The error for the entries `where`, whose trouble lies at the times `near`."""
    time = round(float(np.broadcast_to(near, np.shape(where))[where].flat[0]), 30)  # 1e-76 is the anchor 0
    error = kind(
        f"an integral cannot be computed to 1e-7 near t = {time:.10g}: it may be infinite, or a function "
        "too irregular. If a function jumps or is singular there, give that time in `breaks`",
        where,
    )
    error.near = near
    return error
