"""Fitting a mesh to a user's functions of time, before anything is computed from them."""

from collections.abc import Sequence

import numpy as np

from invlib._core.arrays import Array
from invlib._core.functions import Function
from invlib._core.mesh import NODES, Mesh
from invlib._core.quadrature import AIM, MOST_NODES, Attempt, Doubt, doubt_about, settle
from invlib._core.refusals import AccuracyError, Mask

_PIECES = 128
"""Panels for a closer look, whose nodes then lie at most 0.04% of the interval apart."""

_COSTLY_PIECES = 32
"""The same, 0.15% apart, for many policies or a function that takes one number at a time."""

_FEW = 4
"""Policies for which that look costs next to nothing."""

_MOST_POLES = 3
"""Each takes a refinement of its own to find, and a model seldom has more than one."""

_FLOATS = np.arange(-512, 513)
"""Steps from float to float, wider than the last panel that refining leaves around a pole."""


def scouted(mesh: Mesh, functions: Sequence[Function]) -> Mesh:
    """`mesh`, refined around the jumps, kinks, poles and short pulses of the `functions`."""
    for function in functions:
        if not function.varies:
            continue
        doubt = doubt_about(mesh, mesh.sample(function))
        # Many policies have their nodes at many times, so one of them should notice a pulse.
        if doubt.rough or mesh.edges[0].size <= _FEW:
            closer = _closer_look(mesh, function, doubt)
            if closer or doubt.rough:
                mesh = _fitted(closer or mesh, function)
    return mesh


def _closer_look(mesh: Mesh, function: Function, doubt: Doubt) -> Mesh | None:
    """A finer mesh, if that shows something between the nodes of `mesh`, such as a short promotion."""
    start, end = mesh.edges[0], mesh.edges[-1]
    pieces = _PIECES if function.takes_arrays and start.size <= _FEW else _COSTLY_PIECES
    if start.size * pieces * NODES > MOST_NODES:
        return None
    finer = mesh.cut(start + np.multiply.outer(np.arange(1, pieces) / pieces, end - start))
    gap = np.abs(finer.total(finer.sample(function)) - mesh.total(doubt.values))
    # A gap that the first mesh's own rough estimate of error explains is found with fewer panels.
    return finer if (gap > 30 * doubt.error.sum(axis=0) + AIM * doubt.size).any() else None


def _fitted(mesh: Mesh, function: Function) -> Mesh:
    """`mesh`, refined for `function` alone, and with an anchor at each pole that nobody declared."""

    def attempt(mesh: Mesh) -> Attempt[Mesh]:
        return Attempt(mesh, [mesh.sample(function)])

    anchored = mesh
    for _ in range(1 + _MOST_POLES):
        try:
            return settle(attempt, anchored, promise=100 * AIM)
        except AccuracyError as error:
            pole = _pole(function, error.near, error.where, mesh)
            if pole is None:
                break
            anchored = anchored.cut(pole[None], graded=True, anchor=pole)
    return mesh  # what is made of the function may be integrable all the same


def _pole(function: Function, near: Array, troubled: Mask | None, mesh: Mesh) -> Array | None:
    """For each `troubled` policy, the very float at which `function` is singular; None if there is none."""
    start, end = mesh.edges[0], mesh.edges[-1]
    times = near + np.multiply.outer(_FLOATS, np.spacing(np.abs(near)))
    inside = (start < times[0]) & (times[-1] < end) & np.asarray(troubled)
    if not inside.any():
        return None
    sizes = np.nan_to_num(np.abs(function(times[:, None], inside[None])[:, 0]), nan=np.inf, posinf=np.inf)
    top = np.clip(sizes.argmax(axis=0), 1, len(_FLOATS) - 2)
    before, highest, after = np.take_along_axis(sizes, np.array([top - 1, top, top + 1]), axis=0)
    inside &= highest > 1.01 * np.maximum(sizes[0], sizes[-1])
    # A function that is switched on after its pole is highest one float further on.
    at = np.where(np.isinf(highest), top, np.where(before < after, top - 1, top + 1))
    return np.where(inside, np.take_along_axis(times, at[None], axis=0)[0], start) if inside.any() else None
