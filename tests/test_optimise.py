import math
import subprocess
import sys

import numpy as np
import pytest

from invlib import Cycle, InputError, maximise, minimise
from invlib.papers import yang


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


def test_an_optimum_on_a_slanting_kink():
    best = minimise(lambda x, y: max(3 * (y - x), x - y) + (x - 1.234567) ** 2, x=(0, 3), y=(0, 3))
    assert best.x == pytest.approx({"x": 1.234567, "y": 1.234567}, rel=5e-7)
    assert best.converged


def test_an_optimum_on_the_edge_of_what_a_cycle_allows():
    def cost(t1, T):  # a cycle refuses t1 > T, and a lost sale costs too much to allow any
        cycle = Cycle(demand=1300, stockout=t1, length=T, backlog=0)
        return (8 + 0.225 * cycle.holding() + 5 * cycle.lost_sales()) / T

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
    assert len(calls) < 100
    assert minimise(cost, t1=(0, 1), T=(0.01, 1)) == first


def test_a_function_that_never_settles_has_not_converged():
    calls = iter(range(10**9))
    assert not minimise(lambda x: math.cos(x) - 1e-3 * next(calls), x=(0, 6)).converged


@pytest.mark.parametrize("bounds", [(2, 1), (0, math.inf), 3, (0, 1, 2), ("a", 1)])
def test_bad_bounds_are_named(bounds):
    with pytest.raises(InputError, match="bounds of T"):
        minimise(lambda T: T, T=bounds)


def test_an_objective_with_no_value_anywhere_gives_its_reason():
    with pytest.raises(InputError, match=r"no value at any.*stockout <= length"):
        minimise(lambda T: Cycle(demand=1, stockout=9, length=T).holding(), T=(1, 2))


def test_a_fault_in_the_objective_is_not_hidden():
    with pytest.raises(TypeError, match="unexpected keyword"):
        minimise(lambda t: t, T=(0, 1))


def test_importing_the_library_loads_neither_scipy_nor_pandas():
    code = "import sys, invlib; print({'scipy', 'pandas', 'matplotlib'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
