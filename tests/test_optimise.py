import math
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest
from scipy.interpolate import CubicSpline, interp1d
from scipy.optimize import brentq, minimize_scalar

from invlib import Cycle, InputError, maximise, minimise
from invlib.cycle import AccuracyError
from invlib.papers import yang

pytestmark = pytest.mark.filterwarnings("error:the best point found")


def drawing(seed):
    """Seeded numbers between two limits, even in their logarithm."""
    rng = np.random.default_rng(seed)
    return lambda low, high: math.exp(rng.uniform(math.log(low), math.log(high)))


def least(f, low, high):
    """The minimum of a function with one dip, ends included."""
    return min(f(low), f(high), minimize_scalar(f, bounds=(low, high), options={"xatol": 1e-10}).fun)


def assert_reaches(best, value):
    assert best.converged
    assert best.value == pytest.approx(value, rel=1e-9)


def backorder_cost(t1, T):
    return (8 + 0.225 * 1300 * t1**2 / 2 + 5 * 1300 * (T - t1) ** 2 / 2) / T


def test_the_textbook_order_quantity_with_backorders():
    best = minimise(backorder_cost, t1=(0, 3), T=(0.001, 3))
    assert 1300 * best["T"] == pytest.approx(310.81255516, rel=1e-7)
    assert best["t1"] / best["T"] == pytest.approx(5 / 5.225, rel=1e-7)
    assert best.converged and best.on_bound == ()


def test_three_decisions_with_an_infeasible_region_agree_with_a_dedicated_solver():
    params, exact = yang.Params(), yang.solve()
    best = maximise(lambda **x: yang.objective(params, **x), p=(20, 50), t1=(0, 10), T=(0.01, 10))
    assert best.x == pytest.approx({"p": exact.p, "t1": exact.t1, "T": exact.T}, rel=2e-7)
    assert best.value == pytest.approx(exact.TP, rel=1e-12)


def test_the_highest_of_many_peaks():
    best = maximise(lambda x: np.cos(9 * (x - 7.3)) - 0.01 * (x - 7.3) ** 2, x=(-2, 10))
    assert best["x"] == pytest.approx(7.3, rel=1e-7)


def test_a_curved_valley():
    best = minimise(lambda x, y: 100 * (y - x**2) ** 2 + (1 - x) ** 2, x=(-2, 2), y=(-1, 3))
    assert best.x == pytest.approx({"x": 1, "y": 1}, abs=5e-7)


@pytest.mark.parametrize("Q", [3e-4, 0.7, 4e4])
def test_bounds_that_span_many_orders_of_magnitude(Q):
    assert minimise(lambda q: Q**2 / q + q, q=(1e-6, 1e6))["q"] == pytest.approx(Q, rel=1e-7)


def test_an_optimum_on_a_bound_says_so():
    best = maximise(lambda x, y: x - (y - x / 3) ** 2, x=(0, 2), y=(0, 2))
    assert best.on_bound == ("x",)
    assert best.x == pytest.approx({"x": 2, "y": 2 / 3}, rel=1e-7)


@pytest.mark.parametrize("x", [1e-6, 5e-5, 999.99])
def test_an_optimum_just_inside_a_bound_is_not_put_on_it(x):
    best = minimise(lambda u: (u / x - 1) ** 2 + 1e-3, u=(0, 1000))
    assert (best["u"], best.on_bound) == (pytest.approx(x, rel=1e-7, abs=0), ())


def test_an_optimum_on_a_slanting_kink():
    best = minimise(lambda x, y: max(3 * (y - x), x - y) + (x - 1.234567) ** 2, x=(0, 3), y=(0, 3))
    assert best.x == pytest.approx({"x": 1.234567, "y": 1.234567}, rel=5e-7)
    assert best.converged


def test_an_optimum_on_the_edge_of_what_a_cycle_allows():
    def cost(t1, T):  # a cycle refuses t1 > T, and a lost sale costs too much to allow any
        cycle = Cycle(demand=1300, stockout=t1, length=T, backlog=0)
        return (8 + 0.225 * cycle.holding() + 5 * cycle.lost_sales()) / T

    with pytest.warns(UserWarning, match="borders.*stockout <= length"):
        best = minimise(cost, t1=(0, 1), T=(0.01, 1))
    assert best["T"] == pytest.approx(math.sqrt(2 * 8 / 0.225 / 1300), rel=5e-7)


def test_functions_that_refuse_or_misread_arrays():
    assert maximise(lambda x: math.log(x) - x / 2, x=(-1, 5))["x"] == pytest.approx(2, rel=1e-7)
    assert minimise(lambda x: (x - np.max([x, 0 * x + 1]) / 4 - 3) ** 2, x=(0, 9))["x"] == pytest.approx(4)


def test_a_function_that_takes_arrays_is_called_few_times_and_the_answer_repeats():
    calls = []

    def cost(t1, T):
        calls.append(1)
        return backorder_cost(t1, T)

    first = minimise(cost, t1=(0, 1), T=(0.01, 1))
    assert len(calls) < 50
    assert minimise(cost, t1=(0, 1), T=(0.01, 1)) == first


def test_a_function_that_never_settles_has_not_converged():
    calls = iter(range(10**9))
    with pytest.warns(UserWarning, match="may not be the optimum"):
        assert not minimise(lambda x: math.cos(x) - 1e-3 * next(calls), x=(0, 6)).converged


@pytest.mark.parametrize("bounds", [(2, 1), (0, math.inf), 3, (0, 1, 2), ("a", 1), range(3, 3)])
def test_bad_bounds_are_named(bounds):
    with pytest.raises(InputError, match="bounds of T"):
        minimise(lambda T: T, T=bounds)


def test_an_objective_with_no_value_anywhere_gives_its_reason():
    with pytest.raises(InputError, match=r"no value at any.*stockout <= length"):
        minimise(lambda T: Cycle(demand=1, stockout=9, length=T).holding(), T=(1, 2))


def test_a_fault_in_the_objective_is_not_hidden():
    with pytest.raises(TypeError, match="unexpected keyword"):
        minimise(lambda t: t, T=(0, 1))


def too_short(T):
    if T < 2:
        raise ValueError("too short")
    return 0


@pytest.mark.parametrize(
    ("defined_from_two", "error"),
    [
        (too_short, "ValueError: too short"),
        (interp1d([2, 5], [1, 1]), "interpolation range"),
        (lambda T: CubicSpline([0, 2, T + 1e-15], [1, 2, 1])(1), "strictly increasing"),
        (lambda T: np.linalg.inv([[float(T >= 2)]]).item(), "LinAlgError: Singular"),
        (lambda T: (np.ones(2) + np.ones(2 + (T < 2))).sum(), "broadcast"),
        (lambda T: 1 / int(T >= 2), "ZeroDivisionError"),
    ],
)
def test_an_error_marks_a_point_infeasible_and_is_quoted_if_it_borders_the_best(defined_from_two, error):
    assert_reaches(minimise(lambda T: T + 9 / T + 0 * defined_from_two(T), T=(0.1, 5)), 6)
    with pytest.warns(UserWarning, match=f"borders.*{error}"):
        assert_reaches(minimise(lambda T: T + 0 * defined_from_two(T), T=(0.1, 5)), 2)


@pytest.mark.parametrize(
    ("f", "value"),
    [
        (lambda x: x + 4 / np.ma.sqrt(x - 1), 1 + 3 * 2 ** (2 / 3)),
        (lambda x: np.ma.masked if x < 3 else x, 3),
        (lambda x: x + np.emath.sqrt(x - 2), 2),
        (lambda x: x + float(x - 2) ** 0.5, 2),
        (lambda x: (x - 3) ** 2 + np.complex128(1), 1),  # as SciPy's lambertw gives
        (lambda x: Decimal(x + 4 / x), 4),
        (lambda x: [x + 4 / x], 4),
    ],
)
def test_values_that_are_not_floats(f, value):
    assert minimise(f, x=(0, 10)).value == pytest.approx(value, rel=1e-7)


@pytest.mark.parametrize("value", [None, (1, 2), "cheap"])
def test_a_value_that_is_no_number_is_a_fault(value):
    with pytest.raises(TypeError, match="must return one number"):
        minimise(lambda x: value, x=(0, 1))


@pytest.mark.parametrize(
    ("size", "bounds"), [(1, (5e-324, 10)), (1, (1e-200, 1e200)), (1e-200, (1e-201, 1e-199))]
)
def test_bounds_near_the_limits_of_floats(size, bounds):
    assert_reaches(minimise(lambda T: 4 * size / T + T / size, T=bounds), 4)


def test_stock_that_decays_and_then_grows():
    def cost(T):
        cycle = Cycle(demand=100, length=T, decay=lambda t: 0.1 - 0.4 * t)
        return (300 + 10 * cycle.ordered + 6 * cycle.holding()) / T

    best = minimise(cost, T=(0.01, 2))
    assert (best.value, best.on_bound) == (pytest.approx(1507.7758573), ("T",))


@pytest.mark.parametrize("longest", [2, 2.2])
def test_an_infinite_integral_on_or_inside_the_bounds_is_only_infeasible(longest):
    def cost(T):
        return (100 + 5 * Cycle(demand=100, length=T, decay=lambda t: 1 / (2 - t)).decayed) / T

    assert minimise(cost, T=(0.01, longest)).converged


def shortage_cost(share, T, backlog):
    cycle = Cycle(demand=100, stockout=share * T, length=T, backlog=backlog)
    return (50 + cycle.holding() + 3 * cycle.shortage()) / T


def test_a_backlog_function_of_one_number():
    best = minimise(
        lambda share, T: shortage_cost(share, T, lambda wait: 1 if wait < 9 else 0.5),
        share=(0, 1),
        T=(0.1, 5),
    )
    assert_reaches(best, math.sqrt(7500))


def test_a_share_above_one_does_not_pass_for_a_ban_on_shortages():
    with pytest.warns(UserWarning, match="backlog is a share"):
        minimise(lambda share: shortage_cost(share, 1, lambda wait: 80), share=(0, 1))


def test_points_that_cannot_be_computed_are_owned_up_to():
    def cost(T):
        if T > 4.5:
            raise AccuracyError("an integral cannot be computed")
        return T + 1 / T

    with pytest.warns(UserWarning, match="cannot be computed"):
        assert not minimise(cost, T=(0.01, 5)).converged


@pytest.mark.parametrize("most", [6, 20, 10**4])
def test_a_whole_number_of_shipments(most):
    def cost(n, Q):
        assert type(n) is int
        return 1000 / Q * (25 + 400 / n) + Q / 2 * (5 + 4 * (0.6875 * n - 0.375))

    best = minimise(cost, n=range(1, most + 1), Q=(1, 2000))
    assert (best["n"], round(best.value, 4), best.on_bound) == (5, 1903.2866, ())


def test_whole_numbers_alone_in_steps_and_on_a_bound():
    assert minimise(lambda Q: 1e4 / Q + Q, Q=range(12, 241, 12)).x == {"Q": 96}
    with pytest.warns(UserWarning, match="borders.*division by zero"):
        best = maximise(lambda n, m: n / (m - 1) - m, n=range(1, 5), m=range(1, 9))
    assert (best.x, best.on_bound) == ({"n": 4, "m": 2}, ("n",))


@pytest.mark.parametrize("seed", range(3))
def test_two_whole_numbers_with_too_many_choices_to_try(seed):
    draw = drawing(seed)
    setup, supply, held, stored = draw(100, 4000), draw(500, 9000), draw(0.5, 2), draw(0.05, 0.5)

    def parts(n, m):
        return 20 + setup / n + supply / (n * m), 5 + held * n + stored * n * m

    best = minimise(
        lambda n, m, T: parts(n, m)[0] / T + parts(n, m)[1] * T, n=range(1, 41), m=range(1, 41), T=(0.01, 50)
    )
    assert_reaches(best, 2 * np.sqrt(np.prod(parts(*np.mgrid[1:41, 1:41]), axis=0)).min())


def test_the_end_of_a_step_is_found_exactly():
    best = minimise(lambda Q: (20 + 300 * math.ceil(Q / 400)) * 5000 / Q + 0.2 * Q, Q=(1, 1e5))
    assert (best["Q"], best.value) == (800, 4035)


@pytest.mark.parametrize("seed", range(15))
def test_truckloads(seed):
    draw = drawing(seed)
    order, truck, load, demand, h = draw(5, 100), draw(20, 600), draw(10, 900), draw(500, 5e4), draw(0.1, 5)

    def cost(Q, trucks):
        return (order + truck * trucks) * demand / Q + h * Q

    trucks = np.arange(1, 1e5 / load)
    Q = np.clip(np.sqrt((order + truck * trucks) * demand / h), (trucks - 1) * load, trucks * load)
    assert_reaches(minimise(lambda Q: cost(Q, np.ceil(Q / load)), Q=(1, 1e5)), cost(Q, trucks).min())


@pytest.mark.parametrize("seed", range(15))
def test_price_breaks(seed):
    draw = drawing(seed)
    order, demand, interest = draw(10, 300), draw(500, 2e4), draw(0.1, 0.4)
    prices = 10 * np.cumprod([1, *(1 - draw(5e-4, 0.03) for _ in range(3))])
    breaks = np.array([1, *sorted(draw(100, 8000) for _ in range(3)), 1e6])

    def cost(Q):
        price = prices[np.searchsorted(breaks[1:-1], Q, side="right")]
        return order * demand / Q + price * demand + interest * price * Q / 2

    candidates = np.clip(np.sqrt(2 * order * demand / (interest * prices)), breaks[:-1], breaks[1:])
    assert_reaches(minimise(cost, Q=(1, 1e6)), cost(candidates).min())


@pytest.mark.parametrize("seed", range(3))
def test_truckloads_whose_steps_curve_with_the_price(seed):
    draw = drawing(seed)
    order, truck, load, h = draw(20, 200), draw(50, 400), draw(40, 300), draw(0.5, 3)

    def loss(p, T):
        demand = 2000 - 40 * p
        return (order + truck * np.ceil(demand * T / load)) / T + (h * T / 2 + 20 - p) * demand

    def with_trucks(k):  # the best price for a given lot is known
        return least(lambda Q: h * Q / 2 - 10 * max(30 - (order + truck * k) / Q, 0) ** 2, 1, k * load)

    assert_reaches(minimise(loss, p=(20, 50), T=(0.01, 10)), min(map(with_trucks, range(1, 40))))


@pytest.mark.parametrize("seed", range(10))
def test_a_small_profitable_region_on_a_wide_flat(seed):
    draw = drawing(seed)
    order, h = draw(100, 600), draw(0.5, 2)

    def profit(p, T):
        return (p - 20 - h * T) * np.maximum(200 - 4 * p, 0) - order / T

    exact = least(lambda p: 2 * math.sqrt(order * h * (200 - 4 * p)) - (p - 20) * (200 - 4 * p), 30, 45)
    assert_reaches(maximise(profit, p=(20, draw(100, 5000)), T=(0.01, 1000)), -exact)


@pytest.mark.parametrize("items", [2, 3, 4])
def test_items_that_share_a_full_warehouse(items):
    draw = drawing(items)
    ordering, holding, space = np.array(
        [[draw(1e3, 1e5), draw(0.5, 5), draw(0.5, 5)] for _ in range(items)]
    ).T

    def lots(rent):
        return np.sqrt(ordering / (holding + rent * space))

    def cost(**named):
        Q = np.array(list(named.values())).T
        return np.where(Q @ space <= room, (ordering / Q + holding * Q).sum(axis=-1), np.nan)

    room = 0.6 * space @ lots(0)
    Q = lots(brentq(lambda rent: space @ lots(rent) - room, 0, 1e3))
    best = minimise(cost, **{f"Q{k}": (1, 5000) for k in range(items)})
    assert_reaches(best, (ordering / Q + holding * Q).sum())


def test_importing_the_library_loads_neither_scipy_nor_pandas():
    code = "import sys, invlib; print({'scipy', 'pandas', 'matplotlib'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
