"""Two ways to a local optimum: Newton's method where the loss is smooth, and evolution where it is not."""

from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from invlib._core.arrays import Array
from invlib.optimise._box import Box
from invlib.optimise._loss import ROUNDING, Loss

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

_SPACING = 1e-4
"""Of the finite differences, as a share of each decision's scale: about the fourth root of rounding."""

_STEP_LENGTHS = np.array([8, 4, 2, 1, 0.5, 0.2, 0.05, 0.01, 1e-3, 1e-4])
"""The multiples of a long or uncertain Newton step that the line search tries."""


class Candidate(NamedTuple):
    """A point with its loss, whether a local search converged there, and whether the loss is smooth there."""

    x: Array
    loss: float
    converged: bool = False
    smooth: bool = False


class _Step(NamedTuple):
    """A Newton step in units of the spacing, the gain that it predicts, and whether it is to a minimum."""

    move: Array
    gain: float
    trusted: bool


def already_reached(candidate: Candidate, known: Sequence[Candidate], within: Array) -> Candidate | None:
    """A `known` optimum `within` a distance of `candidate`, and no worse."""
    near = (other for other in known if (np.abs(other.x - candidate.x) < within).all())
    return next((other for other in near if other.loss <= candidate.loss), None)


def newton(loss: Loss, box: Box, x: Array, known: Sequence[Candidate]) -> Candidate:
    """Newton's method on finite differences, which stops unconverged at a kink or an infeasible point.

    Slopes locate a smooth optimum more finely than comparing values can. SciPy's methods ask for one
    point at a time; here each step is one call of the objective. A search that reaches one of the `known`
    optima ends there.
    """
    best = Candidate(x, np.inf)
    for _ in range(40):  # it takes about five, and more only from far away
        spacing = _SPACING * box.scale(x)
        x = np.where(x - box.low < spacing, box.low, np.where(box.high - x < spacing, box.high, x))
        free = (box.low < x) & (x < box.high)
        points = box.clip(x + spacing * _stencil(box.size))
        losses = loss(points)
        if not losses[0] <= best.loss + ROUNDING * abs(best.loss):
            return best
        best = Candidate(x, losses[0])
        reached = already_reached(best, known, 10 * spacing)
        if reached and reached.smooth:
            return reached
        step = _newton_step(losses, free) if np.isfinite(losses).all() else None
        if step is None:
            return best

        length = _SPACING * np.abs(step.move).max()
        if step.trusted and length < 1e-5:  # the error after it is about the square of that
            leaves_bound = ~free & (
                _on_axes(losses, box.size)[2:].min(axis=0) < best.loss - ROUNDING * abs(best.loss)
            )
            if not leaves_bound.any():
                return Candidate(box.clip(x + spacing * step.move), best.loss - step.gain, True, True)
            x = x + 2 * spacing * leaves_bound * np.where(x == box.low, 1, -1)
        elif step.trusted and length < 0.1:  # so short that a parabola holds
            x = box.clip(x + spacing * step.move)
        else:
            trials = box.clip(x + np.outer(_STEP_LENGTHS, spacing * step.move * min(1, 10 / length)))
            tried = loss(trials)
            if not tried.min() < best.loss:
                return best
            x = trials[tried.argmin()]
    return best


@cache
def _stencil(size: int) -> Array:
    """The centre; a step and a quarter step each way on each axis; and both ways on each pair's diagonal."""
    axes = np.eye(size)
    diagonals = np.array([one + other for one, other in combinations(axes, 2)]).reshape(-1, size)
    return np.vstack([np.zeros(size), axes, -axes, axes / 4, -axes / 4, diagonals, -diagonals])


def _on_axes(losses: Array, size: int) -> Array:
    return losses[1 : 1 + 4 * size].reshape(4, size)


def _newton_step(losses: Array, free: Array) -> _Step | None:
    """The step in the `free` decisions from the losses on the stencil; None beside a kink, or on a flat."""
    size, noise = len(free), ROUNDING * abs(losses[0])
    move, rises = np.zeros(size), losses - losses[0]
    if not free.any():
        return _Step(move, 0.0, True)
    up, down, near_up, near_down = _on_axes(rises, size)
    slope, near_slope = (up - down) / 2, 2 * (near_up - near_down)
    curvature, near_curvature = up + down, 16 * (near_up + near_down)
    # The two spacings agree on a smooth loss, and not beside a kink.
    disagreement = np.abs(curvature - near_curvature) / 100 + np.abs(slope - near_slope)
    if (disagreement > 1e-3 * np.abs(curvature) + 1e-6 * np.abs(slope) + 30 * noise)[free].any():
        return None
    slope = ((16 * near_slope - slope) / 15)[free]

    hessian = np.diag(curvature)
    diagonals = rises[1 + 4 * size :].reshape(2, -1).sum(axis=0)
    for (one, other), both in zip(combinations(range(size), 2), diagonals, strict=True):
        hessian[one, other] = hessian[other, one] = (both - curvature[one] - curvature[other]) / 2
    eigenvalues, axes = np.linalg.eigh(hessian[free][:, free])
    slopes = slope @ axes
    if ((np.abs(eigenvalues) <= noise) & (np.abs(slopes) <= noise)).any():
        return None
    move[free] = -axes @ (slopes / np.maximum(np.abs(eigenvalues), noise + 1e-300))
    if not move.any() and eigenvalues[0] < 0:  # exactly on a saddle
        return None
    return _Step(move, -slope @ move[free] / 2, eigenvalues[0] > noise)


def evolve(
    loss: Loss, box: Box, start: Candidate, radius: float, known: Sequence[Candidate], to_beat: float
) -> Candidate:
    """SciPy's differential evolution, from a population within `radius` levels of `start`.

    A population takes the shape of a kink, a step or the edge of what is feasible, and so moves along it
    where a simplex stalls. It is given up once it nears one of the `known` optima, or clearly cannot
    get below `to_beat`.
    """
    from scipy.optimize import differential_evolution

    rng = np.random.default_rng(0)
    population = box.level(start.x) + radius * box.unit * rng.uniform(-1, 1, (6 + 8 * box.size, box.size))
    population[0] = box.level(start.x)
    history: list[float] = []
    converged = False

    def finished(intermediate_result: "OptimizeResult") -> bool:
        nonlocal converged
        losses = intermediate_result.population_energies
        history.append(losses.min())
        points = box.point(intermediate_result.population)
        leader = Candidate(points[losses.argmin()], losses.min())
        scale = box.scale(leader.x)
        if already_reached(leader, known, radius / 5 * scale):
            return True
        together = (np.ptp(points, axis=0) < 1e-12 * scale).all()
        converged = bool(together or np.ptp(losses) <= ROUNDING / 10 * abs(history[-1]))
        patience = 10 * box.size
        if len(history) <= patience:
            return converged
        progress = history[-1 - patience] - history[-1]
        spread = np.median(losses) - history[-1]
        converged |= max(progress, spread) <= ROUNDING * abs(history[-1])
        return converged or history[-1] - 10 * (progress + spread) > to_beat

    # SciPy redraws a point that leaves its bounds. These are wider, so that ours can be reached exactly.
    bounds = np.array([box.lowest_level - box.unit, box.highest_level + box.unit]).T
    found = differential_evolution(
        lambda levels: loss(box.point(levels.T)),
        bounds,
        strategy="best1bin",
        init=population,
        recombination=1,  # whole steps, as an edge seldom runs along an axis
        maxiter=300 * box.size,
        tol=0,
        callback=finished,
        polish=False,
        vectorized=True,
        updating="deferred",
        rng=rng,
    )
    if found.fun >= start.loss:
        return Candidate(start.x, start.loss, converged)
    return Candidate(box.point(found.x), found.fun, converged)
