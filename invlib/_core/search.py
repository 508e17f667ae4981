"""Roots, maxima and derivatives in one variable, for a batch of scenarios at once.

Each scenario is iterated until it alone has converged, so its answer does not depend on what else is in
the batch.
"""

from collections.abc import Callable

import numpy as np

from invlib._core.arrays import Array, Real
from invlib._core.rows import Rows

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
    # SciPy's `elementwise.find_root` gives the same roots, but uses no slopes and no first guess. With it,
    # Yang's `solve_many` takes 28 µs a row in place of 5, and misses its target in benchmarks/solvers.py.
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
        t, value = _peak(f, x.take(row), grid[peak + np.arange(3)[:, None], row], tolerance)
        np.fmax.at(best_value, row, value)
        won = value == best_value[row]
        best[row[won]] = t[won]
    return best, best_value


def _peak(f: Callable[[Rows, Array], Real], x: Rows, bracket: Array, tolerance: float) -> tuple[Array, Array]:
    """The maximum for each scenario, from three rows of points of which the middle one is highest."""
    from scipy.optimize.elementwise import find_minimum

    low, middle, high = bracket
    width = high - low

    def loss(
        offset: Array, row: Array
    ) -> Array:  # in widths from the middle, so that one tolerance serves all
        t = np.clip(middle[row] + offset * width[row], low[row], high[row])
        return np.fmin(-f(x.take(row), t), 1e300)  # SciPy stops at a NaN or an infinity

    tolerances = {"xatol": tolerance, "xrtol": 0}
    found = find_minimum(
        loss, tuple((bracket - middle) / width), args=(np.arange(low.size),), tolerances=tolerances
    )
    return middle + found.x * width, -found.f_x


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
