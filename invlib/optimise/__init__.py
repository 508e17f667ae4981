"""A global optimiser for a few bounded decisions: sample the whole box, then search from each local optimum.

It is deterministic. Like any method that only evaluates the function, it can miss a peak narrower than
the gaps in its sample. It looks far more closely once it meets a step, a kink or an edge.
"""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from invlib._core.arrays import Array, Real
from invlib._core.errors import InputError
from invlib._core.functions import AccuracyError
from invlib.optimise._box import Box
from invlib.optimise._global import search
from invlib.optimise._local import Candidate
from invlib.optimise._loss import ROUNDING, Loss, agree

__all__ = ["Optimum", "maximise", "minimise"]

Bounds: TypeAlias = tuple[float, float] | range

_MOST_DECISIONS = 8


@dataclass(frozen=True)
class Optimum:
    """The best point found. `best["T"]` is short for `best.x["T"]`.

    Attributes:
        x: the decisions, by name. A whole-number decision is an `int`.
        value: the objective there.
        converged: whether the search converged, and could compute every point that it tried.
            If not, a warning has said so.
        on_bound: the decisions that sit on one of their bounds, beyond which a better point may lie.
    """

    x: dict[str, float]
    value: float
    converged: bool
    on_bound: tuple[str, ...]

    def __getitem__(self, name: str) -> float:
        return self.x[name]


def maximise(f: Callable[..., Real], /, **bounds: Bounds) -> Optimum:
    """The highest point of `f` within the bounds.

    Args:
        f: the objective, which takes the decisions by name. One that takes arrays is called with them,
            which is many times faster. A point is infeasible where `f` gives NaN, an infinity or a masked
            value, or raises a `ValueError` or an `ArithmeticError`. If the best point borders one that
            raised, a warning quotes the error. Any other error is raised.
        **bounds: for each of up to eight decisions, `(low, high)`, or a `range` of whole numbers.

    Returns:
        The decisions, the objective there, and whether to trust them.

    Raises:
        InputError: for bad bounds, or if no point is feasible.

    >>> best = maximise(lambda p: (p - 20) * (200 - 4 * p), p=(0, 50))
    >>> round(best["p"], 6), round(best.value, 6), best.converged, best.on_bound
    (35.0, 900.0, True, ())
    """
    return _optimise(f, bounds, -1)


def minimise(f: Callable[..., Real], /, **bounds: Bounds) -> Optimum:
    """The lowest point of `f`; otherwise as `maximise`.

    >>> round(minimise(lambda Q: 8 * 1300 / Q + 0.225 * Q / 2, Q=(1, 5000))["Q"], 4)
    304.0468
    >>> minimise(lambda n: 400 / n + 3 * n, n=range(1, 51))["n"]
    12
    """
    return _optimise(f, bounds, 1)


def _optimise(f: Callable[..., Real], bounds: Mapping[str, Bounds], sign: int) -> Optimum:
    whole, continuous = _checked(bounds)
    loss = Loss(f, list(continuous), sign)
    with np.errstate(all="ignore"):
        box = Box(*np.array(list(continuous.values())).reshape(-1, 2).T)
        best = search(loss, box, whole)
        confirmed = _confirmed(loss, box, best)
        if confirmed is None and loss.takes_arrays:  # arrays were misread after all
            loss.takes_arrays = False
            best = search(loss, box, whole)
            confirmed = _confirmed(loss, box, best)
        if best.loss == np.inf:
            reasons = "; ".join(map(str, loss.errors.values())) or "it is NaN or infinite"
            raise InputError(f"the objective has no value at any point tried in the bounds: {reasons}")
        best = confirmed or best._replace(converged=False)
        inaccurate = loss.errors.get(AccuracyError)
        errors = _errors_beside(loss, box, best.x, whole)

    problem = inaccurate or (None if best.converged else "the search did not converge")
    if problem:
        warnings.warn(f"the best point found may not be the optimum: {problem}", stacklevel=3)
    for error in errors:
        warnings.warn(
            f"the best point found borders points where the objective raised {type(error).__name__}: "
            f"{str(error).rstrip('.')}. "
            "They were taken as infeasible. If that error is a fault, the optimum may lie among them",
            stacklevel=3,
        )
    x = dict(zip(continuous, best.x.tolist(), strict=True)) | loss.held
    near_bound = np.minimum(best.x - box.low, box.high - best.x) <= 1e-9 * box.scale(best.x)
    on_bound = {name for name, there in zip(continuous, near_bound, strict=True) if there}
    on_bound |= {name for name, values in whole.items() if x[name] in (values[0], values[-1])}
    return Optimum(
        x={name: x[name] for name in bounds},
        value=sign * float(best.loss),
        converged=not problem,
        on_bound=tuple(name for name in bounds if name in on_bound),
    )


def _checked(bounds: Mapping[str, Bounds]) -> tuple[dict[str, range], dict[str, tuple[float, float]]]:
    """The whole-number decisions and the continuous ones."""
    if not 1 <= len(bounds) <= _MOST_DECISIONS:
        raise InputError(f"give bounds for 1 to {_MOST_DECISIONS} decisions, such as T=(0.01, 5)")
    whole, continuous = {}, {}
    for name, given in bounds.items():
        if isinstance(given, range):
            if not given:
                raise InputError(f"the bounds of {name} hold no whole number; got {given!r}")
            whole[name] = given
            continue
        try:
            low, high = map(float, given)
        except (TypeError, ValueError):
            low = high = np.nan
        if not -np.inf < low < high < np.inf:
            raise InputError(
                f"the bounds of {name} must be two finite numbers, the lower first, or a range; got {given!r}"
            )
        continuous[name] = (low, high)
    return whole, continuous


def _confirmed(loss: Loss, box: Box, best: Candidate) -> Candidate | None:
    """`best`, as a call with single numbers finds it; None if such a call disagrees."""
    if best.loss == np.inf:
        return best
    if not best.smooth:
        best = _rounded(loss, box, best)
    # Rounding can put a point on the other side of a step than it was among an array.
    for x in (best.x, *_around(box, best.x, 1e-11)):
        alone = loss.at(x)
        if agree(alone, best.loss) or (best.smooth and not loss.takes_arrays and alone < np.inf):
            return best._replace(x=x, loss=alone)
    return None


def _rounded(loss: Loss, box: Box, best: Candidate) -> Candidate:
    """`best`, with each decision at a round number just beside it if that is as good: steps lie at those."""
    for k, value in enumerate(best.x):
        x = best.x.copy()
        x[k] = np.clip(float(f"{value:.9g}"), box.low[k], box.high[k])
        tidy_loss = loss.at(x)
        if tidy_loss <= best.loss + ROUNDING * abs(best.loss):
            best = best._replace(x=x, loss=tidy_loss)
    return best


def _around(box: Box, x: Array, distance: float) -> Array:
    steps = np.diag(distance * box.scale(x))
    return box.clip(x + np.vstack([steps, -steps]))


def _errors_beside(loss: Loss, box: Box, x: Array, whole: dict[str, range]) -> list[Exception]:
    """The errors that the objective raises just beside `x`, or at a neighbouring whole number."""
    if not loss.errors:
        return []
    loss.errors.clear()
    for point in _around(box, x, 1e-6):
        loss.at(point)
    held = loss.held
    for name, values in whole.items():
        for value in (held[name] - values.step, held[name] + values.step):
            if value in values:
                loss.held = held | {name: value}
                loss.at(x)
    loss.held = held
    return list(loss.errors.values())
