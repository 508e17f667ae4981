"""One-dimensional searches over a batch of scenarios at once.

`scipy.optimize.elementwise` does the same jobs, but the solvers nest these calls, and its cost per
iteration would put a single `solve` over its 50 ms. Each scenario is iterated until it alone has
converged, so its answer does not depend on what else is in the batch.
"""

from collections.abc import Callable

import numpy as np

from invlib._core.arrays import Array, Real
from invlib._core.rows import Rows

_GOLDEN = 0.3819660112501051
"""The shorter part of a golden section."""

_EDGE = 1e-7
"""How far inside an end, in steps of the grid, a slope still shows above rounding."""


def root(
    f: Callable[[Rows, Array], tuple[Real, Real | None]], x: Rows, low: Real, high: Real, start: Real
) -> Array:
    """Where a rising function crosses zero, by Newton's method kept inside [low, high].

    Args:
        f: `f(x, t)` gives the value and the slope, or None for the slope to use secants (the first is
            taken as 1). `t` should be of order one: a logarithm or a share.
        x: the scenarios; `f` is given those that have not yet converged.
        low: the least `t`.
        high: the greatest `t`.
        start: the first guess.

    Returns:
        The zero for each scenario. Where the function keeps one sign, the end nearer to its zero.
    """
    shape = np.broadcast_shapes(*(np.shape(v) for v in (low, high, start, *vars(x).values())))

    def flat(v: Real) -> Array:
        if isinstance(v, np.ndarray) and v.ndim == 1 and v.shape == shape:
            return v
        return np.broadcast_to(v, shape).ravel()

    x = Rows(**{k: flat(v) if np.ndim(v) else v for k, v in vars(x).items()})
    low, high = flat(low), flat(high)
    t = np.clip(flat(start), low, high)
    answer, live = t.copy(), np.arange(t.size)
    before, value_before, step = t + 1, np.zeros(t.shape), np.full(t.shape, np.inf)
    for count in range(200):  # far more than the 50 halvings that exhaust a float
        value, slope = f(x, t)
        # Newton doubles the correct digits, so its step of 1e-7 leaves an error near 1e-14.
        enough = 1e-7
        if slope is None:
            slope, enough = (value - value_before) / (t - before) if count else 1.0, 1e-10
        below = value < 0
        low, high = np.where(below, t, low), np.where(below, high, t)
        before, value_before, shift = t, np.asarray(value), value / slope
        t = np.minimum(np.maximum(t - shift, low), high)
        going = np.abs(shift) > enough
        astray = np.less_equal(slope, 0) | np.isnan(shift) | (going & (t == before))
        if count > 3:  # by now the steps should be shrinking fast
            astray |= going & (np.abs(t - before) > step / 2)
        if astray.any():
            t = np.where(astray, (low + high) / 2, t)
            going = np.where(astray, high - low > 1e-14 * (1 + np.abs(t)), going)
        answer[live], step = t, np.abs(t - before)
        if not going.any():
            break
        if not going.all():
            keep = np.flatnonzero(going)
            x = x.take(keep)
            state = (t, low, high, before, value_before, step, live)
            t, low, high, before, value_before, step, live = (v[keep] for v in state)
    return answer.reshape(shape)


def highest(
    f: Callable[[Rows, Array], Real], x: Rows, grid: Array, tolerance: float = 1e-7
) -> tuple[Array, Array]:
    """The highest point of `f(x, t)` for each scenario.

    Every peak that the grid shows is climbed, and the ends themselves compete. So the grid need only
    separate the peaks. Search each side of a kink separately.

    Args:
        f: the function; NaN counts as worst.
        x: the scenarios.
        grid: values of `t`, of shape (points, scenarios) and rising; its ends bound the search.
        tolerance: how closely to locate a peak, as a share of the grid's spacing there.

    Returns:
        The best `t`, and the value there.
    """
    # A point just inside each end tells a peak near the end from one on it.
    first, last = grid[0] + _EDGE * (grid[1] - grid[0]), grid[-1] - _EDGE * (grid[-1] - grid[-2])
    grid = np.concatenate([grid[:1], first[None], grid[1:-1], last[None], grid[-1:]])
    values: Array = np.fmax(f(x, grid), -np.inf)
    every, top = np.arange(grid.shape[1]), values.argmax(axis=0)
    best, best_value = grid[top, every], values[top, every]

    peak, row = np.nonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:]))
    if row.size:
        three = (peak + np.arange(3)[:, None], row)
        t, value = _brent(f, x.take(row), grid[three], values[three], tolerance)
        np.maximum.at(best_value, row, value)
        won = value == best_value[row]
        best[row[won]] = t[won]
    return best, best_value


def _brent(
    f: Callable[[Rows, Array], Real], x: Rows, t: Array, y: Array, tolerance: float
) -> tuple[Array, Array]:
    """Brent's method for a maximum, from three points of which the middle one is highest."""
    low, high, width = t[0], t[2], t[2] - t[0]
    left = y[0] > y[2]
    second, third = np.where(left, t[0], t[2]), np.where(left, t[2], t[0])
    y_second, y_third = np.maximum(y[0], y[2]), np.minimum(y[0], y[2])
    best, y_best, step, earlier = t[1], y[1], width, width
    least = tolerance * width + 4e-16 * np.abs(best)
    answer, answer_value, live = best.copy(), y_best.copy(), np.arange(best.size)
    for _ in range(100):  # golden sections alone would close any bracket in 75
        r, q = (best - second) * (y_best - y_third), (best - third) * (y_best - y_second)
        vertex = ((best - second) * r - (best - third) * q) / (2 * (q - r))
        wider_side = np.where(2 * best > low + high, low, high) - best
        trusted = (2 * np.abs(vertex) < np.abs(earlier)) & (best + vertex > low) & (best + vertex < high)
        earlier, step = np.where(trusted, step, wider_side), np.where(trusted, vertex, _GOLDEN * wider_side)
        trial = best + np.where(np.abs(step) < least, np.copysign(least, wider_side), step)
        value = np.fmax(f(x, trial), -np.inf)

        better, runner_up = value > y_best, value > y_second
        loser, y_loser = np.where(better, best, trial), np.minimum(value, y_best)
        best, y_best = np.where(better, trial, best), np.maximum(value, y_best)
        low, high = np.where(loser < best, loser, low), np.where(loser < best, high, loser)
        third = np.where(runner_up, second, np.where(value > y_third, trial, third))
        y_third = np.where(runner_up, y_second, np.maximum(value, y_third))
        second, y_second = np.where(runner_up, loser, second), np.maximum(y_loser, y_second)

        answer[live], answer_value[live] = best, y_best
        # Done when the bracket has closed, or when two parabolas in a row point at the best point.
        settled = trusted & (np.abs(vertex) < least) & (np.abs(earlier) < 1e3 * least)
        going = (high - low > 3 * least) & ~settled
        if not going.any():
            break
        if not going.all():
            keep = np.flatnonzero(going)
            x = x.take(keep)
            state = (low, high, best, second, third, y_best, y_second, y_third, step, earlier, least, live)
            low, high, best, second, third, y_best, y_second, y_third, step, earlier, least, live = (
                v[keep] for v in state
            )
    return answer, answer_value


def derivative(f: Callable[[Real], Real], at: Real, order: int = 1) -> Real:
    """The first or second derivative of `f`, by five points within 0.6% of `at`, which must not be zero."""
    step = 0.003 * np.abs(at)
    weights = {1: (1, -8, 0, 8, -1), 2: (-1, 16, -30, 16, -1)}[order]
    return sum(w * f(at + k * step) for k, w in enumerate(weights, -2) if w) / (12 * step**order)


def best_price(choke: Real, sold: Real, cost: Real, lowest: Real = 0.0) -> Real:
    """The price p in [lowest, choke] that maximises (choke - p)(p sold - cost), for `sold` > 0.

    With demand a - b p, every profit here has this form once the timing is fixed: `choke` is a/b, and
    `sold` and `cost` are the revenue per unit of price and the cost, both per unit of demand.
    """
    return np.minimum(np.maximum((choke + cost / sold) / 2, lowest), choke)
