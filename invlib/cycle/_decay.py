"""Decay whose integral is known in closed form."""

from dataclasses import dataclass

import numpy as np

from invlib._core.arrays import Real


@dataclass(frozen=True)
class Decay:
    """Weibull decay that starts after `delay`: the rate is scale * shape * (t - delay)^(shape - 1).

    `Decay(0.08)` is a constant rate and `Decay(0.08, delay=0.25)` a delayed one.

    Args:
        scale: the rate, if `shape` is 1. Not negative.
        shape: above 1 for a rate that rises with age, below 1 for one that falls. Positive.
        delay: the time before which nothing decays.
        origin: where the clock in the formula starts, if before `delay`, which then only switches the
            rate on.
    """

    scale: Real
    shape: Real = 1
    delay: Real = 0
    origin: Real | None = None

    def exposure(self, t: Real) -> Real:
        """The integral of the rate up to `t`: a share exp(-exposure) of idle stock survives."""
        if self.origin is None:
            return self.scale * np.maximum(t - self.delay, 0.0) ** self.shape
        age = np.maximum(t, self.delay) - self.origin
        return self.scale * (age**self.shape - (self.delay - self.origin) ** self.shape)
