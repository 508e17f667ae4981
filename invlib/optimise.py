"""A global optimiser for a few bounded decisions: sample the whole box, then climb every peak seen.

It is deterministic. Like any method that only evaluates the function, it can miss a peak narrower than
the gaps in its sample, so give bounds no wider than they need to be.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from invlib._base.arrays import Real
from invlib._base.errors import InputError

__all__ = ["Optimum", "maximise", "minimise"]

_PEAKS = 6
_MOST_DECISIONS = 8
_BATCH = 64
"""Points in one call: an objective made of nested integrals needs thousands of nodes for each."""


@dataclass(frozen=True)
class Optimum:
    """The best point found. `best["T"]` is short for `best.x["T"]`.

    Attributes:
        x: the decisions, by name.
        value: the objective there.
        converged: whether the last climb came to rest before its limit of steps.
        on_bound: the decisions that sit on one of their bounds, beyond which a better point may lie.
    """

    x: dict[str, float]
    value: float
    converged: bool
    on_bound: tuple[str, ...]

    def __getitem__(self, name: str) -> float:
        return self.x[name]


def maximise(f: Callable[..., Real], /, **bounds: tuple[float, float]) -> Optimum:
    """The highest point of `f`, which takes the decisions by name, each within its `(low, high)`.

    A point is infeasible where `f` gives NaN or an infinity, or raises a `ValueError` or an
    `ArithmeticError`. An `f` that takes arrays is called with them, which is many times faster.

    >>> best = maximise(lambda p: (p - 20) * (200 - 4 * p), p=(0, 50))
    >>> round(best["p"], 6), round(best.value, 6), best.converged, best.on_bound
    (35.0, 900.0, True, ())
    """
    return _optimise(f, bounds, -1)


def minimise(f: Callable[..., Real], /, **bounds: tuple[float, float]) -> Optimum:
    """The lowest point of `f`; otherwise as `maximise`.

    >>> round(minimise(lambda Q: 8 * 1300 / Q + 0.225 * Q / 2, Q=(1, 5000))["Q"], 4)
    304.0468
    """
    return _optimise(f, bounds, 1)


def _optimise(f: Callable[..., Real], bounds: dict[str, tuple[float, float]], sign: int) -> Optimum:
    low, high = _checked(bounds)
    loss = _Loss(f, list(bounds), sign)
    with np.errstate(all="ignore"):
        climbs = [
            _newton(loss, start, low, high) or _simplex(loss, start, low, high)
            for start in _starts(loss, low, high)
        ]
    x, value, converged = min(climbs, key=lambda climb: climb[1])
    edge = np.minimum(x - low, high - x) <= 1e-9 * _scale(x, low, high)
    on_bound = tuple(name for name, there in zip(bounds, edge, strict=True) if there)
    return Optimum(dict(zip(bounds, x.tolist(), strict=True)), sign * float(value), converged, on_bound)


def _checked(bounds: dict[str, tuple[float, float]]) -> np.ndarray:
    if not 1 <= len(bounds) <= _MOST_DECISIONS:
        raise InputError(f"give bounds for 1 to {_MOST_DECISIONS} decisions, such as T=(0.01, 5)")
    for name, pair in bounds.items():
        try:
            low, high = map(float, pair)
        except (TypeError, ValueError):
            low = high = np.nan
        if not -np.inf < low < high < np.inf:
            raise InputError(
                f"the bounds of {name} must be two finite numbers, the lower first; got {pair!r}"
            )
    return np.array(list(bounds.values()), dtype=float).T


class _Loss:
    """`f` as something to minimise over rows of points, infinite where it is infeasible."""

    def __init__(self, f: Callable[..., Real], names: list[str], sign: int) -> None:
        self.f, self.names, self.sign = f, names, sign
        self.takes_arrays: bool | None = None
        self.error = ""

    def __call__(self, points: np.ndarray) -> np.ndarray:
        if self.takes_arrays is not False:
            try:
                values = self.sign * np.asarray(self.f(**dict(zip(self.names, points.T.copy(), strict=True))))
                values = np.where(np.isfinite(values), values, np.inf).reshape(len(points))
            except Exception:  # a fault that is not about arrays comes back one point at a time
                pass
            else:
                if self.takes_arrays is None:  # an array can also be taken and misread, as by np.max
                    tried = [int(values.argmin()), len(points) // 2]
                    self.takes_arrays = np.allclose(
                        [self.at(points[k]) for k in tried], values[tried], 1e-7, 0
                    )
                if self.takes_arrays:
                    return values
        return np.array([self.at(point) for point in points])

    def at(self, point: np.ndarray) -> float:
        try:
            value = self.f(**dict(zip(self.names, point, strict=True)))
        except (ValueError, ArithmeticError) as error:
            self.error = self.error or f": {error}"
            return np.inf
        return self.sign * float(value) if np.isfinite(value) else np.inf


def _starts(loss: _Loss, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """The best sampled points that beat all their neighbours."""
    from scipy.spatial import KDTree

    size = len(low)
    # Roberts' low-discrepancy sequence, stretched so that a few points fall on each face of the box.
    ratio = np.roots([1, *[0] * (size - 1), -1, -1]).real.max()
    spread = np.outer(np.arange(min(64 << size, 4096)), ratio ** -np.arange(1.0, size + 1))
    shares = np.clip(1.04 * ((spread + 0.5) % 1) - 0.02, 0, 1)
    wide = (low >= 0) & (high > 100 * low)  # a time or a quantity: small values deserve a closer look
    points = np.clip(low + (high - low) * np.where(wide, shares**2, shares), low, high)
    values = np.concatenate([loss(batch) for batch in np.split(points, len(points) // _BATCH)])
    if not np.isfinite(values).any():
        raise InputError(
            f"the objective has no value at any of {len(points)} points in the bounds{loss.error}"
        )
    rank = values.argsort(kind="stable").argsort()
    _, neighbours = KDTree(shares).query(shares, 6 * size + 1)
    peaks = np.flatnonzero((rank <= rank[neighbours].min(axis=1)) & np.isfinite(values))
    return points[peaks[rank[peaks].argsort()][:_PEAKS]]


def _scale(x: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """The length against which a step in each decision is small or large."""
    width = high - low
    return np.clip(np.abs(x), np.minimum(1e-3 * width, np.where(low > 0, low, np.inf)), width)


_Climb = tuple[np.ndarray, float, bool]


def _newton(loss: _Loss, x: np.ndarray, low: np.ndarray, high: np.ndarray) -> _Climb | None:
    """Newton's method on finite differences; None where it meets a kink or an infeasible point.

    Slopes locate a smooth optimum more finely than comparing values can. A point counts only if two
    spacings of the differences agree on it, which they do not beside a kink.
    """
    stencil = np.array([s for s in product((-1, 0, 1), repeat=len(x)) if np.count_nonzero(s) <= 2])
    upper = np.triu_indices(len(x))
    fit = np.linalg.pinv(np.c_[np.ones(len(stencil)), stencil, stencil[:, upper[0]] * stencil[:, upper[1]]])
    spacing = 1e-4
    for _ in range(40):
        h = spacing * _scale(x, low, high)
        centre = np.clip(x, low + h, high - h)
        values = loss(np.vstack([x, np.clip(centre + h * stencil, low, high)]))
        if not np.isfinite(values).all():
            return None
        terms, curvature = fit @ (values[1:] - values[0]), np.zeros((len(x), len(x)))
        curvature[upper] = terms[len(x) + 1 :]
        curvature += curvature.T
        slope = terms[1 : len(x) + 1] + curvature @ ((x - centre) / h)

        free = ~((x == low) & (slope > 0) | (x == high) & (slope < 0))
        sizes, axes = np.linalg.eigh(curvature[np.ix_(free, free)])
        step = np.zeros(len(x))
        step[free] = -axes @ (slope[free] @ axes / (np.abs(sizes) + 1e-300))
        length = spacing * np.abs(step).max()
        if length < 1e-7 and np.all(sizes > 0):
            if spacing < 1e-4:
                return x, values[0], True
            x, spacing = np.clip(x + h * step, low, high), 2e-5
        elif spacing < 1e-4:
            return None
        elif length < 1e-5 and np.all(sizes > 0):  # too short a step for values to judge
            x = np.clip(x + h * step, low, high)
        else:
            reach = min(1, 100 / length) * np.array([2, 1, 0.5, 0.1, 0.01, 1e-3, 1e-4])
            trials = np.clip(x + np.outer(reach, h * step), low, high)
            tried = loss(trials)
            if not tried.min() < values[0]:
                return None
            x = trials[tried.argmin()]
    return None


def _simplex(loss: _Loss, x: np.ndarray, low: np.ndarray, high: np.ndarray) -> _Climb:
    """Nelder and Mead's method, restarted until that gains nothing, as it can stall along an edge."""
    from scipy.optimize import minimize

    value, scale = loss.at(x), _scale(x, low, high)
    for attempt in range(12):
        inwards = np.where(x - low < high - x, 1, -1) * 0.05 / 4 ** (attempt % 4)
        start = x / scale + np.vstack([np.zeros(len(x)), np.diag(inwards)])
        found = minimize(
            lambda u: loss.at(np.clip(u * scale, low, high)),
            start[0],
            method="Nelder-Mead",
            bounds=list(zip(low / scale, high / scale, strict=True)),
            options={"initial_simplex": start, "xatol": 1e-10, "fatol": np.inf, "maxfev": 600 * len(x)},
        )
        gain, x, value = value - found.fun, np.clip(found.x * scale, low, high), found.fun
        if attempt and found.success and gain <= 1e-14 * abs(value):
            return x, value, True
    return x, value, False
