"""Each feature of the shared cycle against an answer worked out another way."""

from math import e, exp, log

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

from invlib import Cycle, Decay, InputError
from invlib.cycle import integrate


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel)


def test_constant_decay():
    cycle = Cycle(demand=100, length=2, decay=0.3)
    assert cycle.ordered == close(100 * (exp(0.6) - 1) / 0.3)
    assert cycle.holding() == close(100 * (exp(0.6) - 1.6) / 0.09)
    assert cycle.decayed == close(0.3 * cycle.holding())
    assert cycle.stock(0.5) == close(100 * (exp(0.45) - 1) / 0.3)


def test_delayed_decay():
    at_delay = 100 * (exp(0.3 * 1.5) - 1) / 0.3
    cycle = Cycle(demand=100, length=2, decay=Decay(0.3, delay=0.5))
    assert cycle.ordered == close(at_delay + 50)
    assert cycle.holding() == close(0.5 * at_delay + 12.5 + 100 * (exp(0.45) - 1.45) / 0.09)
    assert Cycle(demand=100, length=0.4, decay=Decay(0.3, delay=0.5)).ordered == close(40)


def test_decay_that_varies_with_time():
    # At the rate 1/(1 + m - t) of goods that expire at m, a share (1 + m - t)/(1 + m) survives.
    cycle = Cycle(demand=100, length=2, decay=lambda t: 1 / (4 - t))
    assert cycle.ordered == close(400 * log(2))
    assert cycle.holding() == close(quad(lambda t: 100 * (4 - t) * log((4 - t) / 2), 0, 2)[0])


@pytest.mark.parametrize("shape", [0.5, 1.5, 3])
def test_weibull_decay(shape):
    needed = quad(lambda t: 100 * exp(0.2 * t**shape), 0, 1.5, epsabs=0, epsrel=1e-12)[0]
    assert Cycle(demand=100, length=1.5, decay=Decay(0.2, shape)).ordered == close(needed)
    assert Cycle(demand=100, length=2, decay=Decay(0.2, shape, delay=0.5)).ordered == close(needed + 50)


def test_weibull_decay_on_a_clock_that_starts_before_the_delay():
    needed = 50 + quad(lambda t: 100 * exp(0.2 * (t**2 - 0.25)), 0.5, 2)[0]
    assert Cycle(demand=100, length=2, decay=Decay(0.2, 2, delay=0.5, origin=0)).ordered == close(needed)


def test_demand_that_depends_on_price_broadcasts():
    prices, lengths = np.array([20.0, 30.0, 40.0]), np.array([[1.0], [2.0]])
    cycle = Cycle(demand=200 - 4 * prices, length=lengths)
    assert cycle.holding() == close((200 - 4 * prices) * lengths**2 / 2)


def test_demand_that_depends_on_time():
    cycle = Cycle(demand=lambda t: 10 + 6 * t, length=2)
    assert (cycle.ordered, cycle.holding()) == (close(32), close(36))
    ramp = Cycle(demand=lambda t: 10 * np.minimum(t, 0.7), length=2, breaks=[0.7])
    assert ramp.ordered == close(10 * 0.7**2 / 2 + 7 * 1.3)


def test_demand_that_rises_in_line_with_stock():
    cycle = Cycle(demand=100, length=2, stock_effect=0.2, decay=0.1)
    area = 100 * (exp(0.6) - 1.6) / 0.09
    assert (cycle.sold, cycle.decayed) == (close(200 + 0.2 * area), close(0.1 * area))


def test_demand_that_is_a_power_of_the_stock():
    # dI/dt = -3 sqrt(I) gives I = (1.5 (T - t))^2.
    cycle = Cycle(demand=0, length=2, stock_effect=lambda stock: 3 * np.sqrt(stock))
    assert (cycle.ordered, cycle.holding(), cycle.sold) == (close(9, 1e-7), close(6, 1e-7), close(9, 1e-7))


@pytest.mark.parametrize(
    ("backlog", "waiting", "area"),
    [
        (0.8, 80, 40),
        (lambda wait: 1 / (1 + wait), 100 * log(2), 100 * (1 - log(2))),
        (lambda wait: np.exp(-wait), 100 * (1 - 1 / e), 100 * (1 - 2 / e)),
    ],
)
@pytest.mark.parametrize("timing", [{"stockout": 2}, {"arrival": 1}])
def test_any_backlog_function_after_or_before_the_stock(backlog, waiting, area, timing):
    cycle = Cycle(demand=100, length=3, backlog=backlog, **timing)
    assert (cycle.backlogged, cycle.shortage()) == (close(waiting), close(area))
    assert (cycle.lost_sales(), cycle.ordered) == (close(100 - waiting), close(200 + waiting))


def test_the_level_is_stock_less_backorders():
    cycle = Cycle(demand=100, stockout=2, length=3, backlog=0.8)
    assert cycle.level(np.array([0, 1, 2, 3])) == pytest.approx([200, 100, 0, -80])


def test_finite_supply_gives_the_production_quantity_triangle():
    cycle = Cycle(demand=100, supply=250, length=2)
    assert (cycle.supply_ends, cycle.stock(0.8), cycle.holding()) == (close(0.8), close(120), close(120))


def test_finite_supply_with_decay_from_either_end():
    empty = log(1 + 2.5 * (exp(0.3 * 0.8) - 1)) / 0.3
    assert Cycle(demand=100, supply=250, supply_ends=0.8, length=3, decay=0.3).stockout == close(empty)
    cycle = Cycle(demand=100, supply=250, length=empty, decay=0.3)
    assert (cycle.supply_ends, cycle.holding()) == (close(0.8), close((200 - 100 * empty) / 0.3))


def test_discounting_applies_to_the_cost_integrals_alone():
    cycle = Cycle(demand=100, stockout=2, length=3, backlog=0.8, discount=0.5)
    assert cycle.holding() == close(400 / e)
    assert cycle.sales() == close(200 * (1 - 1 / e))
    assert cycle.shortage() == close(80 / e * (1 - 1.5 * exp(-0.5)) / 0.25)
    assert cycle.lost_sales() == close(40 * (exp(-1) - exp(-1.5)))
    assert cycle.ordered == close(280)


def test_weights_and_windows():
    cycle = Cycle(demand=100, length=2)
    assert cycle.holding(lambda t: t) == close(400 / 3)
    assert cycle.holding(start=1.5) == close(12.5)
    assert cycle.sales(lambda t: 0.5 - t, end=0.5) == close(12.5)


def test_everything_at_once_against_the_stepped_equation():
    def demand(t):
        return 80 + 10 * t

    def effect(stock):
        return 2 * np.log1p(stock)

    cycle = Cycle(demand=demand, length=2, supply=300, decay=Decay(0.1, 2), stock_effect=effect, discount=0.1)

    def slope(t, state, supply):
        return [supply - demand(t) - effect(abs(state[0])) - 0.2 * t * state[0], state[0] * exp(-0.1 * t)]

    state = [0, 0]
    for span, supply in (((0, cycle.supply_ends), 300), ((cycle.supply_ends, 2), 0)):
        state = solve_ivp(slope, span, state, "DOP853", args=(supply,), rtol=1e-11, atol=1e-11).y[:, -1]
    assert state[0] == pytest.approx(0, abs=1e-5)
    assert cycle.holding() == close(state[1], 1e-7)


def test_an_integral_over_nothing_is_zero():
    assert integrate(np.exp, 1, np.array([0, 1, 2])) == pytest.approx([0, 0, e**2 - e])


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"stockout": 3}, "stockout <= length"),
        ({"supply_ends": 1}, "needs a supply"),
        ({"supply": 50}, "does not fit"),
        ({"supply": 500, "supply_ends": 1}, "does not fit"),
    ],
)
def test_an_impossible_cycle_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        Cycle(demand=100, length=2, **given)
