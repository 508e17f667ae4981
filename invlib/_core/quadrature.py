"""Refining a mesh until every integral on it can be trusted.

SciPy's `quad` takes one policy and one integral at a time; a cycle needs running integrals, for
hundreds of policies at once.
"""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from invlib._core.arrays import Array
from invlib._core.mesh import NODES, RESOLUTION, TO_SERIES, WEIGHTS, Mesh, apply
from invlib._core.refusals import inaccurate

AIM = 1e-11
"""The error sought on each panel, as a share of the whole integral: optimisers take differences."""

_PROMISE = 3e-8
"""The estimated error that is still accepted where the aim is out of reach: 1e-7, with a margin."""

_ROUNDS = 60
"""Even by halves, a panel would by then be narrower than floats can tell."""

MOST_NODES = 4_000_000
"""32 MB for each array of values."""

_LADDER = np.exp([-3.0, -14.0, -50.0])
"""Where to cut a panel that is rough at an anchor, as shares of its width."""

_TAIL = TO_SERIES[-4:]
_HIGH_PASS = np.linalg.inv(TO_SERIES) * np.linspace(0, 1, NODES) ** 8 @ TO_SERIES
"""Like an eighth derivative: largest at the node beside a jump, kink or pole."""

Result = TypeVar("Result")


class Attempt(NamedTuple, Generic[Result]):
    """What was computed on a mesh, and the grounds for trusting it.

    Attributes:
        result: anything.
        integrands: the values that were integrated, each of which must be smooth on every panel.
        too_wide: panels that must be halved, smooth or not.
    """

    result: Result
    integrands: Sequence[Array]
    too_wide: Array | None = None


class Doubt(NamedTuple):
    """An integrand's estimated error on each panel, and the integral of its size."""

    values: Array
    error: Array
    size: Array

    @property
    def rough(self) -> bool:
        """Whether any panel misses the aim."""
        return bool((self.error > AIM * self.size).any())


def settle(compute: Callable[[Mesh], Attempt[Result]], mesh: Mesh, promise: float = _PROMISE) -> Result:
    """The result of `compute`, on a mesh refined until its integrals are right; else an `AccuracyError`."""
    most_panels = max(MOST_NODES // max(mesh.t[:, 0].size, 1), 64)
    first_heights: list[Array] = []
    for rounds_left in reversed(range(_ROUNDS)):
        attempt = compute(mesh)
        doubts = [doubt_about(mesh, values) for values in attempt.integrands if values.ndim == mesh.t.ndim]
        too_wide = attempt.too_wide is not None and attempt.too_wide.any()
        if not too_wide and not any(doubt.rough for doubt in doubts):
            break
        first_heights = first_heights or [_height(mesh, doubt.values) for doubt in doubts]
        finer = _refined(mesh, doubts, attempt.too_wide)
        if finer is None or len(finer.width) > most_panels or not rounds_left:
            _require_promise(mesh, doubts, first_heights, attempt.too_wide, promise)
            break
        mesh = finer
    return attempt.result


def doubt_about(mesh: Mesh, values: Array) -> Doubt:
    """The error in integrating `values`, judged by the last terms of each panel's series."""
    scaled = values * mesh.stretch
    error = np.abs(apply(_TAIL, scaled)).sum(axis=0)
    size = apply(WEIGHTS, np.abs(scaled)).sum(axis=0) + 1e-290  # below this, floats lose digits
    return Doubt(values, error, size)


def _height(mesh: Mesh, values: Array) -> Array:
    """The greatest size of `values`, but for a lone node away from the anchors, which may be on a pole."""
    sizes = np.abs(values)
    at_anchors = np.maximum(sizes[0] * mesh.is_anchor(mesh.low), sizes[-1] * mesh.is_anchor(mesh.high))
    return np.maximum(np.minimum(sizes[1:], sizes[:-1]).max(axis=0), at_anchors).max(axis=0)


def _noise(mesh: Mesh, doubt: Doubt) -> Array:
    """The error on each panel that comes of rounding the times, and that no cut can lessen."""
    return 10 * RESOLUTION * np.abs(doubt.values * mesh.t).max(axis=0)


def _refined(mesh: Mesh, doubts: list[Doubt], too_wide: Array | None) -> Mesh | None:
    """`mesh`, with each rough panel cut around its roughest node; None if no cut can help."""
    worst, node = np.zeros(mesh.width.shape), np.zeros(mesh.width.shape, dtype=int)
    for doubt in doubts:
        excess = doubt.error / np.maximum(AIM * doubt.size, _noise(mesh, doubt))
        worse = excess > np.maximum(worst, 1)
        if worse.any():
            scaled = (doubt.values * mesh.stretch)[:, worse]
            node[worse] = np.abs(_HIGH_PASS @ scaled).argmax(axis=0)
            worst[worse] = excess[worse]
    rough = worst > 1
    halve = rough & (np.abs(node - NODES // 2) > NODES // 6)  # or one piece would be nearly the whole
    if too_wide is not None:
        halve |= too_wide
    if not (rough | halve).any():
        return None

    beside = np.take_along_axis(mesh.t, np.clip([node - 1, node + 1], 1, NODES - 2), axis=0)
    cuts = np.where([rough, rough, halve], [*beside, mesh.t[NODES // 2]], mesh.high)
    graded = False
    for anchor, inwards, at_end in ((mesh.low, 1, node <= 1), (mesh.high, -1, node >= NODES - 2)):
        nearest = mesh.nearest_approach(anchor)
        singular = rough & at_end & mesh.is_anchor(anchor) & (mesh.width > 2 * nearest)
        if singular.any():
            ladder = anchor + inwards * np.maximum(np.multiply.outer(_LADDER, mesh.width), nearest)
            cuts, graded = np.where(singular, ladder, cuts), True
    return mesh.cut(cuts.reshape(-1, *mesh.shape), graded)


def _require_promise(
    mesh: Mesh, doubts: list[Doubt], first_heights: list[Array], too_wide: Array | None, promise: float
) -> None:
    """Raise unless what error is left is within the promise."""
    if too_wide is not None and too_wide.any():
        raise inaccurate(too_wide.any(axis=0), np.where(too_wide, mesh.low, np.inf).min(axis=0))
    for doubt, first_height in zip(doubts, first_heights, strict=True):
        # Rounded times excuse a bounded function, whose integral they hardly move, but not a pole.
        bounded = np.abs(doubt.values).max(axis=(0, 1)) < 10 * first_height
        error = np.where(bounded & (doubt.error <= _noise(mesh, doubt)), 0.0, doubt.error)
        failed = error.sum(axis=0) > promise * doubt.size
        if failed.any():
            worst = np.where(bounded, error, np.abs(doubt.values)).reshape(-1, *mesh.shape).argmax(axis=0)
            raise inaccurate(
                failed, np.take_along_axis(mesh.t.reshape(-1, *mesh.shape), worst[None], axis=0)[0]
            )
