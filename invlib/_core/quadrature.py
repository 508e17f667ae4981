"""Adaptive quadrature: refining a mesh until the error estimate of every integral on it is small.

SciPy's `quad` takes one policy and one integral at a time, and a cycle needs running integrals for
hundreds of policies at once. Its `tanhsinh` and `cubature` miss a short pulse, and fail at an inner pole.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.polynomial import legendre

from invlib._core.arrays import Array
from invlib._core.functions import AccuracyError, Function, InfiniteIntegral
from invlib._core.mesh import NODES, RESOLUTION, TO_SERIES, WEIGHTS, Mesh, apply

TOLERANCE = 1e-11
"""The error sought on each panel, as a share of the whole integral. Optimisers need it for differences."""

_ACCEPTABLE = 3e-8
"""The estimated error that is still accepted where the tolerance is out of reach: 1e-7, with a margin."""

_ROUNDS = 60
"""Even by halves, a panel would by then be narrower than floats can tell."""

_MOST_NODES = 4_000_000
"""32 MB for each array of values."""

_GRADED_CUTS = np.exp([-3.0, -14.0, -50.0])
"""Where to cut a panel that is rough at a breakpoint, as shares of its width."""

_LAST_TERMS = TO_SERIES[-4:]
_HIGH_PASS = np.linalg.inv(TO_SERIES) * np.linspace(0, 1, NODES) ** 8 @ TO_SERIES
"""Like an eighth derivative: largest at the node beside a jump, kink or pole."""

Result = TypeVar("Result")


class Attempt(NamedTuple, Generic[Result]):
    """What was computed on a mesh, with what is needed to estimate its error.

    Attributes:
        result: anything.
        integrands: the values that were integrated, each of which must be smooth on every panel.
        too_wide: panels that must be halved, smooth or not.
    """

    result: Result
    integrands: Sequence[Array]
    too_wide: Array | None = None


class _ErrorEstimate:
    """The `error` in integrating `values` on each panel, and `size`, the integral of their absolute value."""

    def __init__(self, mesh: Mesh, values: Array) -> None:
        scaled = values * mesh.stretch
        self.values = values
        self.error = np.abs(apply(_LAST_TERMS, scaled)).sum(axis=0)
        self.size = apply(WEIGHTS, np.abs(scaled)).sum(axis=0) + 1e-290  # below this, floats lose digits
        self.too_large = bool((self.error > TOLERANCE * self.size).any())


def refine(
    compute: Callable[[Mesh], Attempt[Result]],
    mesh: Mesh,
    acceptable: float = _ACCEPTABLE,
    most_nodes: int = _MOST_NODES,
) -> Result:
    """The result of `compute`, on a mesh refined until its integrals are right; else an `AccuracyError`."""
    most_panels = max(most_nodes // max(mesh.t[:, 0].size, 1), 64)
    first_heights: list[Array] = []
    for rounds_left in reversed(range(_ROUNDS)):
        result, integrands, too_wide = compute(mesh)
        estimates = [_ErrorEstimate(mesh, values) for values in integrands if values.ndim == mesh.t.ndim]
        if too_wide is not None and not too_wide.any():
            too_wide = None
        if too_wide is None and not any(estimate.too_large for estimate in estimates):
            return result
        first_heights = first_heights or [_height(mesh, estimate.values) for estimate in estimates]
        finer = _subdivided(mesh, estimates, too_wide)
        if finer is None or len(finer.width) > most_panels or not rounds_left:
            break
        mesh = finer
    if too_wide is not None:
        raise AccuracyError.at(np.where(too_wide, mesh.low, np.inf).min(axis=0), too_wide.any(axis=0))
    for estimate, first_height in zip(estimates, first_heights, strict=False):
        _check_error(mesh, estimate, first_height, acceptable)
    return result


def _height(mesh: Mesh, values: Array) -> Array:
    """The greatest size of `values`. A lone node may be on a pole, so it counts only at a breakpoint."""
    sizes = np.abs(values)
    at_ends = np.maximum(sizes[0] * mesh.is_breakpoint(mesh.low), sizes[-1] * mesh.is_breakpoint(mesh.high))
    return np.maximum(np.minimum(sizes[1:], sizes[:-1]).max(axis=0), at_ends).max(axis=0)


def _roundoff(mesh: Mesh, values: Array) -> Array:
    """The error on each panel that comes from rounding the times, and that no cut can lessen."""
    return 10 * RESOLUTION * np.abs(values * mesh.t).max(axis=0)


def _subdivided(mesh: Mesh, estimates: list[_ErrorEstimate], too_wide: Array | None) -> Mesh | None:
    """`mesh`, with each rough panel cut around its roughest node; None if no cut can help."""
    worst, node = np.zeros(mesh.width.shape), np.zeros(mesh.width.shape, dtype=int)
    for estimate in estimates:
        excess = estimate.error / np.maximum(TOLERANCE * estimate.size, _roundoff(mesh, estimate.values))
        worse = excess > np.maximum(worst, 1)
        if worse.any():
            scaled = (estimate.values * mesh.stretch)[:, worse]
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
    for edge, inwards, at_edge in ((mesh.low, 1, node <= 1), (mesh.high, -1, node >= NODES - 2)):
        nearest = mesh.nearest_approach(edge)
        singular = rough & at_edge & mesh.is_breakpoint(edge) & (mesh.width > 2 * nearest)
        if singular.any():
            distances = np.maximum(np.multiply.outer(_GRADED_CUTS, mesh.width), nearest)
            cuts, graded = np.where(singular, edge + inwards * distances, cuts), True
    return mesh.cut(cuts.reshape(-1, *mesh.shape), graded)


def _check_error(mesh: Mesh, estimate: _ErrorEstimate, first_height: Array, acceptable: float) -> None:
    """Raise unless the error that refining has left is acceptable."""
    # Rounded times excuse a bounded function, whose integral they hardly move, but not a pole.
    sizes = np.abs(estimate.values)
    bounded = sizes.max(axis=(0, 1)) < 10 * first_height
    error = np.where(bounded & (estimate.error <= _roundoff(mesh, sizes)), 0.0, estimate.error)
    failed = error.sum(axis=0) > acceptable * estimate.size
    if failed.any():
        worst = np.where(bounded, error, sizes).reshape(-1, *mesh.shape).argmax(axis=0)
        near = np.take_along_axis(mesh.t.reshape(-1, *mesh.shape), worst[None], axis=0)[0]
        raise AccuracyError.at(near, failed)


# -- Adapting a mesh to a user's functions, before anything is computed from them


def adapted(mesh: Mesh, functions: Sequence[Function]) -> Mesh:
    """`mesh`, refined around the jumps, kinks, poles and short pulses of the `functions`."""
    for function in functions:
        if not function.varies:
            continue
        estimate = _ErrorEstimate(mesh, mesh.sample(function))
        few = mesh.edges[0].size <= 4  # many policies have nodes at many times, so one should notice a pulse
        if estimate.too_large or few:
            finer = _with_pulses(mesh, function, estimate, 128 if few and function.takes_arrays else 32)
            if finer or estimate.too_large:
                mesh = _refined_for(function, finer or mesh)
    return mesh


def _with_pulses(mesh: Mesh, function: Function, estimate: _ErrorEstimate, pieces: int) -> Mesh | None:
    """`mesh` cut into `pieces`, if that shows something between its nodes, such as a short promotion."""
    start, end = mesh.edges[0], mesh.edges[-1]
    if start.size * pieces * NODES > _MOST_NODES:
        return None
    finer = mesh.cut(start + np.multiply.outer(np.arange(1, pieces) / pieces, end - start))
    gap = np.abs(finer.total(finer.sample(function)) - mesh.total(estimate.values))
    # A gap that the first mesh's own error estimate explains is found with fewer panels.
    return finer if (gap > 30 * estimate.error.sum(axis=0) + TOLERANCE * estimate.size).any() else None


def _refined_for(function: Function, mesh: Mesh) -> Mesh:
    """`mesh`, refined for `function` alone, and with a breakpoint at each pole that nobody declared."""

    def attempt(mesh: Mesh) -> Attempt[Mesh]:
        return Attempt(mesh, [mesh.sample(function)])

    few_nodes = 30_000  # short tries come first, as refining would chase noise or a pole for long
    with suppress(AccuracyError):
        finer = refine(attempt, mesh, 100 * TOLERANCE, few_nodes)
        if np.isfinite(finer.sample(function)).all():
            return finer
    smooth_out_noise(function, mesh)

    for most_nodes in (few_nodes, _MOST_NODES):
        for _ in range(4):  # each pole takes a try of its own, and a model seldom has more than one
            try:
                return refine(attempt, mesh, 100 * TOLERANCE, most_nodes)
            except InfiniteIntegral:
                return mesh  # what is made of the function may be integrable all the same
            except AccuracyError as error:
                pole = _pole(function, error, mesh)
            if pole is None:
                break
            gap = np.where(pole > mesh.edges[0], mesh.nearest_approach(pole), 0.0)
            mesh = mesh.cut(np.array([pole - gap, pole, pole + gap]), graded=True, new_breakpoint=pole)
    return mesh


def _pole(function: Function, error: AccuracyError, mesh: Mesh) -> Array | None:
    """For each policy of the `error`, the very float at which `function` is singular; None if none has one.

    The other policies get the start of the mesh.
    """
    start, end = mesh.edges[0], mesh.edges[-1]
    near, failed = error.near, np.asarray(error.where)

    def sizes_at(times: Array) -> Array:
        values = function(np.clip(times, mesh.t[0, 0], mesh.t[-1].max(axis=0))[:, None], failed[None])
        return np.nan_to_num(np.abs(values[:, 0]), nan=np.inf, posinf=np.inf)

    for closer in 1e-3 / 8.0 ** np.arange(16):  # zoom in on the largest value
        times = near + np.multiply.outer(np.linspace(-closer, closer, 17), end - start)
        near = np.take_along_axis(times, sizes_at(times).argmax(axis=0)[None], axis=0)[0]
    times = near + np.multiply.outer(np.arange(-512, 513), np.spacing(np.abs(near)))  # from float to float
    inside = failed & (start < times[0]) & (times[-1] < end)
    sizes = sizes_at(times)
    top = np.clip(sizes.argmax(axis=0), 1, len(times) - 2)
    before, highest, after = np.take_along_axis(sizes, np.array([top - 1, top, top + 1]), axis=0)
    inside &= highest > 1.01 * np.maximum(sizes[0], sizes[-1])
    # A function that is switched on after its pole is highest one float further on.
    at = np.where(np.isinf(highest), top, np.where(before < after, top - 1, top + 1))
    return np.where(inside, np.take_along_axis(times, at[None], axis=0)[0], start) if inside.any() else None


def smooth_out_noise(function: Function, mesh: Mesh) -> None:
    """Between breakpoints, replace `function` by a polynomial if the two differ only by rounding noise.

    exp(t) exp(-t) - 1 is noise everywhere, and (exp(t) - 1 - t)/t² is noise near zero. Unlike a jump, a
    pole or a wave, noise changes over a distance as small as 1e-10 of the interval.
    """
    x, weights, to_series, to_values = _gauss_legendre()
    for start, end in pairwise(Mesh.over(mesh.edges[0], mesh.edges[-1], list(mesh.breakpoints)).edges):
        times = start + np.multiply.outer((x + 1) / 2, end - start)
        values = function(times, np.asarray(end > start))
        series = np.tensordot(to_series, values[:, 0], 1)
        kept, dropped = np.split(series, 2)
        residual = values - np.tensordot(to_values, kept, 1)
        change = np.abs(residual[:, 1] - residual[:, 0])
        size, noise = np.tensordot(weights, np.abs(values[:, 0]), 1), np.tensordot(weights, change, 1)
        error = np.abs(dropped).mean(axis=0) / 14  # a term of degree n weighs 1/sqrt(2n + 1)
        # A function that is nothing but noise has no size to judge by. SciPy's `quad` also allows 1e-8.
        accurate = error < np.maximum(1e-7 * size, 1e-8)
        noisy = accurate & (error < 1000 * noise) & (change.max(axis=0) > 1e-13 * size)
        if noisy.any():
            band = 100 * np.abs(residual).max(axis=(0, 1))
            function.noise_filters.append(partial(_filtered, np.where(noisy, start, np.nan), end, kept, band))


def _filtered(start: Array, end: Array, series: Array, band: Array, t: Array, values: Array) -> Array:
    """The Legendre `series` in place of the `values` within a `band` of it. A short pulse is left alone."""
    x = 2 * (t - start) / (end - start) - 1
    smooth = legendre.legval(x, series, tensor=False)
    beyond_the_nodes = np.abs(x) > 0.99995
    return np.where((np.abs(x) <= 1) & (beyond_the_nodes | (np.abs(values - smooth) < band)), smooth, values)


@cache
def _gauss_legendre() -> tuple[Array, Array, Array, Array]:
    """256 nodes, each with a close neighbour; their weights; and maps to 128 terms, and back from 64."""
    nodes, weights = legendre.leggauss(256)
    pairs = np.column_stack([nodes, nodes + 1e-10 * (2 + np.sin(np.arange(256)))])  # no pattern in the gaps
    to_series = (legendre.legvander(nodes, 127) * weights[:, None] * (np.arange(128) + 0.5)).T
    return pairs, weights / 2, to_series, legendre.legvander(pairs, 63)
