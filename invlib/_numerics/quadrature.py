"""Refining a mesh until every integral on it can be trusted.

SciPy's `quad` takes one policy and one integral at a time; a cycle needs running integrals, for
hundreds of policies at once.
"""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from invlib._base.arrays import Array
from invlib._numerics.functions import Function
from invlib._numerics.mesh import NODES, RESOLUTION, TO_SERIES, WEIGHTS, Mesh, apply
from invlib._numerics.refusals import inaccurate

AIM = 1e-11
"""The error sought on each panel, as a share of the whole integral: optimisers take differences."""

_PROMISE = 3e-8
"""The estimated error that is still accepted where the aim is out of reach: 1e-7, with a margin."""

_ROUNDS = 60
"""Even by halves, a panel would by then be narrower than floats can tell."""

_MOST_NODES = 4_000_000
"""32 MB for each array of values."""

_LADDER = np.exp([-3.0, -14.0, -50.0])
"""Where to cut a panel that is rough at an anchor, as shares of its width."""

_PIECES = 32
"""Panels for a closer look, whose nodes then lie at most 0.15% of the interval apart."""

_FEW = 4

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


class _Doubt(NamedTuple):
    """An integrand's estimated error on each panel, and the integral of its size."""

    values: Array
    error: Array
    size: Array


def settle(compute: Callable[[Mesh], Attempt[Result]], mesh: Mesh) -> Result:
    """The result of `compute`, on a mesh refined until its integrals are right; else an `AccuracyError`."""
    most_panels = max(_MOST_NODES // max(mesh.t[:, 0].size, 1), 64)
    first_heights: list[Array] = []
    for rounds_left in reversed(range(_ROUNDS)):
        attempt = compute(mesh)
        doubts = [_doubt(mesh, values) for values in attempt.integrands if values.ndim == mesh.t.ndim]
        too_wide = attempt.too_wide is not None and attempt.too_wide.any()
        if not too_wide and not any((doubt.error > AIM * doubt.size).any() for doubt in doubts):
            break
        first_heights = first_heights or [_height(mesh, doubt.values) for doubt in doubts]
        finer = _refined(mesh, doubts, attempt.too_wide)
        if finer is None or len(finer.width) > most_panels or not rounds_left:
            _require_promise(mesh, doubts, first_heights, attempt.too_wide)
            break
        mesh = finer
    return attempt.result


def scouted(mesh: Mesh, functions: Sequence[Function]) -> Mesh:
    """`mesh`, or a finer one if that shows a feature between its nodes, such as a short promotion.

    For a few policies, a thousand more points each cost next to nothing. Many policies have their nodes
    at many times, so they get the closer look only if one of them shows something rough.
    """
    policies, finer = mesh.edges[0].size, None
    if policies * _PIECES * NODES > _MOST_NODES:
        return mesh
    for function in functions:
        if not function.varies:
            continue
        coarse = mesh.sample(function)
        doubt = _doubt(mesh, coarse)
        if policies > _FEW and not (doubt.error > AIM * doubt.size).any():
            continue
        start, end = mesh.edges[0], mesh.edges[-1]
        finer = finer or mesh.cut(start + np.multiply.outer(np.arange(1, _PIECES) / _PIECES, end - start))
        gap = np.abs(finer.total(finer.sample(function)) - mesh.total(coarse))
        # A gap that the first mesh's own error explains is found by refining, with fewer panels.
        if (gap > 30 * doubt.error.sum(axis=0) + AIM * doubt.size).any():
            return finer
    return mesh


def _doubt(mesh: Mesh, values: Array) -> _Doubt:
    scaled = values * mesh.stretch
    error = np.abs(apply(_TAIL, scaled)).sum(axis=0)
    size = apply(WEIGHTS, np.abs(scaled)).sum(axis=0) + 1e-290  # below this, floats lose digits
    return _Doubt(values, error, size)


def _height(mesh: Mesh, values: Array) -> Array:
    """The greatest size of `values`, but for a lone node away from the anchors, which may be on a pole."""
    sizes = np.abs(values)
    at_anchors = np.maximum(sizes[0] * mesh.is_anchor(mesh.low), sizes[-1] * mesh.is_anchor(mesh.high))
    return np.maximum(np.minimum(sizes[1:], sizes[:-1]).max(axis=0), at_anchors).max(axis=0)


def _noise(mesh: Mesh, doubt: _Doubt) -> Array:
    """The error on each panel that comes of rounding the times, and that no cut can lessen."""
    return 10 * RESOLUTION * np.abs(doubt.values * mesh.t).max(axis=0)


def _refined(mesh: Mesh, doubts: list[_Doubt], too_wide: Array | None) -> Mesh | None:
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
    mesh: Mesh, doubts: list[_Doubt], first_heights: list[Array], too_wide: Array | None
) -> None:
    """Raise unless what error is left is within the promise."""
    if too_wide is not None and too_wide.any():
        raise inaccurate(too_wide.any(axis=0), np.where(too_wide, mesh.low, np.inf).min(axis=0))
    for doubt, first_height in zip(doubts, first_heights, strict=True):
        # Rounded times excuse a bounded function, whose integral they hardly move, but not a pole.
        bounded = np.abs(doubt.values).max(axis=(0, 1)) < 10 * first_height
        error = np.where(bounded & (doubt.error <= _noise(mesh, doubt)), 0.0, doubt.error)
        failed = error.sum(axis=0) > _PROMISE * doubt.size
        if failed.any():
            raise inaccurate(failed, np.take_along_axis(mesh.low, error.argmax(axis=0)[None], axis=0)[0])
