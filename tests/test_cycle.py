"""Each feature of the shared cycle against an answer worked out another way."""

import cmath
from math import cos, e, exp, expm1, factorial, log, log1p, pi, sqrt, tan

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.special import expi, hyp1f1

from invlib import Cycle, Decay, InputError
from invlib.cycle import AccuracyError, integrate
from tests.support import skip_under_wine


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel)


@pytest.fixture(params=range(8))
def draw(request):
    """Seeded numbers between two limits, even in their logarithm."""
    rng = np.random.default_rng(request.param)
    return lambda low, high: exp(rng.uniform(log(low), log(high)))


def weibull_loss(scale, shape, length):
    """The units that decay in meeting a demand of 100."""
    return 100 * length * (hyp1f1(1 / shape, 1 / shape + 1, scale * length**shape) - 1)


def test_constant_decay():
    cycle = Cycle(demand=100, length=2, decay=0.3)
    assert cycle.ordered == close(100 * (exp(0.6) - 1) / 0.3)
    assert cycle.holding() == close(100 * (exp(0.6) - 1.6) / 0.09)
    assert cycle.decayed == close(0.3 * cycle.holding())
    assert cycle.stock(0.5) == close(100 * (exp(0.45) - 1) / 0.3)


@pytest.mark.parametrize("form", [float, lambda rate: lambda stock: rate * stock])
@pytest.mark.parametrize(("decay", "effect"), [(-0.1, 0), (-50, 0), (0.1, -0.3), (-9, 0.3), (30, -29)])
def test_negative_decay_and_stock_effects(decay, effect, form):
    cycle, loss = Cycle(demand=100, length=1, decay=decay, stock_effect=form(effect)), decay + effect
    area = 100 * (expm1(loss) - loss) / loss**2
    assert cycle.ordered == close(100 * expm1(loss) / loss)
    assert (cycle.holding(), cycle.decayed) == (close(area), close(decay * area))


def test_stock_that_grows_for_longer_than_floats_can_follow():
    assert Cycle(demand=100, length=1e4, decay=-0.1).holding() == close(1e7 - 1e4)


@pytest.mark.parametrize(
    ("given", "slope"),
    [
        ({"decay": lambda t: 0.1 - 0.4 * t}, lambda t, I: 100 + (0.1 - 0.4 * t) * I),
        ({"decay": lambda t: 30 * np.cos(2 * t)}, lambda t, I: 100 + 30 * cos(2 * t) * I),
        ({"decay": Decay(-3, 3)}, lambda t, I: 100 - 9 * t**2 * I),
        ({"decay": Decay(0.1, 2, origin=0.5)}, lambda t, I: 100 + 0.2 * (t - 0.5) * I),
        ({"decay": Decay(-0.5, -1, origin=-1)}, lambda t, I: 100 + 0.5 * I / (1 + t) ** 2),
        ({"decay": Decay(0.1, 0)}, lambda t, I: 100),
        ({"stock_effect": lambda I: I / 2 - I**2 / 100}, lambda t, I: 100 + I / 2 - I**2 / 100),
        ({"demand": lambda t: 200 * t - 20}, lambda t, I: 200 * t - 20),
        ({"demand": lambda t: 200 * t - 20, "stock_effect": np.log1p}, lambda t, I: 200 * t - 20 + log1p(I)),
    ],
)
def test_rates_of_either_sign_against_the_stepped_equation(given, slope):
    def backwards(t, state):
        return [-slope(t, state[0]), -state[0]]

    stepped = solve_ivp(backwards, (2, 0), [0, 0], "DOP853", rtol=1e-12, atol=1e-12).y[:, -1]
    cycle = Cycle(**{"demand": 100, "length": 2} | given)
    assert [cycle.ordered, cycle.holding()] == close(stepped)


def test_a_finite_supply_of_stock_that_grows():
    empty = log(1 + 2.5 * expm1(-0.3 * 0.8)) / -0.3
    assert Cycle(demand=100, supply=250, supply_ends=0.8, length=9, decay=-0.3).stockout == close(empty)
    cycle = Cycle(demand=100, supply=250, length=empty, decay=-0.3)
    assert (cycle.supply_ends, cycle.decayed) == (close(0.8), close(200 - 100 * empty))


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


def test_swapping_the_limits_changes_the_sign():
    with pytest.warns(UserWarning, match="0.1 gave zero") as caught:
        assert integrate(np.exp, 2, 0.5) == close(exp(0.5) - e**2)
        assert integrate(np.abs, 1, np.array([-1, 1, 2]), breaks=[0]) == pytest.approx([-1, 0, 1.5])
    assert caught[0].filename == __file__
    assert Cycle(demand=100, length=1).holding(start=0.8, end=0.2) == 0  # a window is not a pair of limits


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"stockout": 3}, "stockout <= length"),
        ({"supply_ends": 1}, "needs a supply"),
        ({"supply": 50}, "does not fit"),
        ({"supply": 500, "supply_ends": 1}, "does not fit"),
        ({"supply": lambda t: 0 if t < 0.2 else 400}, "falls behind demand"),
        ({"backlog": 80}, "backlog is a share, from 0 to 1; got 80"),
        ({"backlog": lambda wait: 1 - 2 * wait, "stockout": 1}, "backlog is a share"),
        ({"demand": np.array([1, -1])}, "demand cannot be negative"),
        ({"demand": lambda t: 1 - t}, "demand cannot be negative"),
        ({"demand": "100"}, "demand must be a number"),
        ({"demand": lambda t: 1.9999 - t, "stock_effect": np.sqrt}, "stock would be negative"),
        ({"demand": lambda t: 1 - 9 * (0.9 < t < 1.5)}, "stock would be negative"),
        ({"demand": lambda t: 1.5 - t, "stockout": 1}, "negative during a shortage"),
        ({"stock_effect": lambda stock: 0.3 * (stock - 500)}, "stock would be negative"),
        ({"decay": Decay(0.1, -1)}, "shape of decay cannot be negative"),
        ({"decay": Decay(0.1, 1.5, origin=1)}, "origin of decay"),
        ({"supply": -5}, "supply cannot be negative"),
        ({"supply": lambda t: 900 - 1000 * (0.1 < t < 0.15)}, "supply cannot be negative"),
        ({"length": 2j}, "length must be a real number"),
        ({"breaks": 0.5}, "breaks must be a list"),
    ],
)
def test_an_impossible_cycle_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        Cycle(**{"demand": 100, "length": 2} | given)


@pytest.mark.parametrize("n", [0.3, 4, 10, 100])
def test_power_pattern_demand(n):
    cycle = Cycle(demand=lambda t: 100 * t ** (1 / n - 1) / n, length=1)
    assert (cycle.ordered, cycle.holding()) == (close(100), close(100 / (n + 1)))
    assert cycle.stock(0.3) == close(100 * (1 - 0.3 ** (1 / n)))


def test_weibull_decay_of_any_shape_however_it_is_written(draw):
    scale, shape, length, delay = draw(0.01, 1), draw(0.05, 4), draw(0.1, 2), draw(0.01, 3)
    lost = close(weibull_loss(scale, shape, length), 1e-8)

    def rate(age):
        return scale * shape * age ** (shape - 1) if age > 0 else 0

    assert Cycle(demand=100, length=length, decay=rate).decayed == lost
    for decay in (Decay(scale, shape, delay), lambda t: rate(t - delay)):
        assert Cycle(demand=100, length=delay + length, decay=decay).decayed == lost


def test_any_power_of_the_stock_with_decay(draw):
    # I^(1 - power) follows a linear equation.
    pull, power, decay, length = draw(1, 30), 1 - draw(0.08, 0.95), draw(0.01, 1), draw(0.1, 5)
    cycle = Cycle(demand=0, length=length, decay=decay, stock_effect=lambda stock: pull * stock**power)
    assert cycle.ordered == close((pull / decay * expm1(decay * (1 - power) * length)) ** (1 / (1 - power)))
    assert cycle.decayed == close(decay * cycle.holding())


@pytest.mark.parametrize(
    ("demand", "effect", "ordered"),
    [
        (0, lambda stock: 10 * stock**0.9, 1024),
        (0, lambda stock: 5 * sqrt(max(stock, 16)), 49),
        (10, lambda stock: 5 if stock > 12 else 0, 24),
    ],
)
def test_stock_effects_that_are_steep_or_kink_or_jump(demand, effect, ordered):
    assert Cycle(demand=demand, length=2, stock_effect=effect).ordered == close(ordered)


def test_seasons_over_a_long_horizon(draw):
    period, length = draw(1, 400), draw(100, 1000)
    cycle = Cycle(demand=lambda t: 100 + 50 * np.sin(2 * pi * t / period), length=length)
    assert cycle.ordered == close(100 * length + 25 * period / pi * (1 - cos(2 * pi * length / period)))


@pytest.mark.parametrize("onset", [1e-4, 0.3, 0.5, 0.999])
def test_a_step_in_decay_that_nobody_declared(onset):
    cycle = Cycle(demand=100, length=1, decay=lambda t: 0.5 if t > onset else 0)
    assert cycle.decayed == close(200 * expm1(0.5 * (1 - onset)) - 100 * (1 - onset))


def test_jumps_kinks_and_cusps_anywhere():
    near_zero = np.random.default_rng(0).uniform(size=100) ** 4
    at = np.concatenate([near_zero, 1 - near_zero])
    assert integrate(lambda t: 1 + (t > at), 0, 1) == close(2 - at)
    for power in (1, 0.3):
        exact = (at ** (power + 1) + (1 - at) ** (power + 1)) / (power + 1)
        assert integrate(lambda t, power=power: np.abs(t - at) ** power, 0, 1) == close(exact)


@pytest.mark.parametrize(("days", "length"), [(0.2, 365), (1, 365), (7, np.linspace(300, 365, 20))])
def test_a_short_promotion_is_not_missed(days, length):
    cycle = Cycle(demand=lambda t: np.where((t > 200) & (t < 200 + days), 300, 100), length=length)
    assert cycle.ordered == close(100 * length + 200 * days)


def test_a_short_pulse_in_a_weight_is_not_missed_within_a_window():
    cycle = Cycle(demand=100, length=365)
    assert cycle.sales(lambda t: np.where((t > 200) & (t < 201), 2, 1), 10, 300) == close(100 * 291)


@pytest.mark.parametrize(
    ("f", "start", "end", "exact"),
    [
        (np.log, 0, 1, -1),
        (lambda t: 1 / sqrt(t * (1 - t)), 0, 1, pi),
        (lambda t: 5 + (3 - t) ** -0.8, 2, 3, 10),
        (lambda t: 1 / t, 1e-9, 1e9, log(1e18)),
        (lambda t: exp(-t), 0, 1e9, 1),
        (lambda t: np.abs(t - 1 / 3) ** -0.9, 0, 1, 10 * (1 + 2**0.1) / 3**0.1),
        (np.floor, 0, 20, 190),
        (lambda t: np.max([t, 1 + 0 * t]), 0, 2, 2.5),
        (lambda t: integrate(np.exp, t, 1), 0, 1, 1),
        (lambda t: 3, 0, 2, 6),
        (lambda t: np.exp(1j * t), 0, pi, 2j),
        (lambda t: cmath.exp(1j * t), 0, pi, 2j),
        (lambda t: (1 + 2j) / np.sqrt(t), 0, 1, 2 + 4j),
        (np.exp, 0, 1 + 1j, cmath.exp(1 + 1j) - 1),
        (np.ma.log, 1, 2, 2 * log(2) - 1),
        (lambda t: [exp(time) for time in t], 0, 1, e - 1),
        (lambda t: np.exp(np.outer(t, [1, 2])) @ [1, 0], 0, 1, e - 1),
        (lambda t: np.maximum(t, 0.5, out=t), 0, 1, 0.625),
    ],
)
def test_awkward_integrals(f, start, end, exact):
    if isinstance(exact, complex):
        skip_under_wine("Wine lacks the complex exponential")
    found = integrate(f, start, end)
    assert np.ndim(found) == 0 and found == close(exact)


@pytest.mark.parametrize(
    "zero", [lambda t: np.exp(t) * np.exp(-t) - 1, lambda t: (t + 0.1) - t - 0.1, lambda t: sqrt(t) ** 2 - t]
)
def test_a_function_that_is_only_rounding_noise(zero):
    assert integrate(zero, 0, np.array([1, 3]), breaks=[2]) == pytest.approx([0, 0], abs=1e-14)
    cycle = Cycle(demand=100, length=3, decay=zero)
    assert (cycle.ordered, cycle.holding(zero)) == (close(300), pytest.approx(0, abs=1e-12))


@pytest.mark.parametrize(
    ("f", "exact"),
    [
        (lambda t: (np.exp(t) - 1 - t) / t**2, sum(1 / n / factorial(n + 1) for n in range(1, 20))),
        (lambda t: (t - np.log(1 + t)) / t**2, 2 * log(2) - 1),
        (lambda t: 1 / t - 1 / (np.exp(t) - 1), -log(1 - 1 / e)),
        (lambda t: (1 - np.exp(-1e-5 * t)) / (1e-5 * t), 1 - 2.5e-6),
    ],
)
def test_a_formula_that_loses_its_digits_near_zero(f, exact):
    assert integrate(f, 0, 1) == close(exact, 1e-8)
    assert Cycle(demand=f, length=1).ordered == close(exact, 1e-8)


def test_a_backlog_function_that_loses_its_digits_near_zero():
    cycle = Cycle(demand=1, stockout=0, length=1, backlog=lambda wait: (1 - np.exp(-wait)) / wait)
    assert cycle.backlogged == close(np.euler_gamma - expi(-1))


def test_a_tiny_function_is_not_taken_for_noise():
    assert 1e12 * integrate(lambda t: 1e-12 * np.floor(t), 0, 200) == close(19900)
    assert 1e12 * integrate(lambda t: 1e-12 * np.sin(9000 * t), 0, 1) == close((1 - cos(9000)) / 9000, 1e-7)


@pytest.mark.parametrize("precision", [np.float64, np.float32])
def test_short_pulses_are_not_taken_for_noise(precision):
    at = np.linspace(0.1, 0.9, 40)

    def pulses(t):
        return np.exp(t).astype(precision) + (np.abs(t - at) < 1e-3) + (np.abs(t - at / 2) < 1e-3)

    assert integrate(pulses, 0, 1, breaks=[at, at / 2]) == close(np.full(40, e - 1 + 4e-3), 1e-7)


def test_a_masked_value_is_nan():
    assert np.isnan(integrate(lambda t: np.ma.sqrt(t - 1), 0, 2))
    ordered = Cycle(demand=np.ma.masked_less([100, -5], 0), length=2).ordered
    assert ordered == pytest.approx([200, np.nan], nan_ok=True)


def test_complex_weights_and_rates():
    skip_under_wine("Wine lacks the complex exponential")
    transform = close(100 * (cmath.exp(2j) - 1) / 2j)
    assert Cycle(demand=100, length=1).sales(lambda t: np.exp(2j * t)) == transform
    assert Cycle(demand=100, length=1, discount=-2j).sales() == transform
    assert Cycle(demand=100, length=1, decay=2j).ordered == transform


@pytest.mark.parametrize(
    ("f", "near"),
    [
        (lambda t: 1 / t, "0:"),
        (lambda t: 1e-20 / t, "0:"),
        (lambda t: 1 / (1 - t), "1:"),
        (lambda t: 1 / (t - 0.5), "0.5:"),
        (lambda t: (t - 0.3) ** -2, "0.3:"),
    ],
)
def test_an_integral_out_of_reach_says_where(f, near):
    with pytest.raises(AccuracyError, match=f"near t = {near}"):
        integrate(f, 0, 1)


def test_powers_so_near_one_that_the_last_stock_is_too_small_for_floats():
    power = np.array([0.5, 0.97, 0.99, 0.999])
    cycle = Cycle(demand=0, length=2, stock_effect=lambda stock: 0.55 / (1 - power) * stock**power)
    assert cycle.ordered == close(1.1 ** (1 / (1 - power)))
    with pytest.raises(AccuracyError):  # no one power says what happens down there
        Cycle(demand=0, length=2, stock_effect=lambda stock: 60 * (stock**0.98 + stock**0.99))


@pytest.mark.parametrize("breaks", [[], [1.3]])
def test_a_nonlinear_stock_effect_after_demand_has_stopped(breaks):
    given = {"demand": lambda t: np.where(t < 1.3, 100, 0), "length": 2, "breaks": breaks}
    assert Cycle(**given, stock_effect=lambda stock: stock**2 / 100).ordered == close(100 * tan(1.3))
    assert Cycle(**given, stock_effect=lambda stock: 0.4 * stock).ordered == close(250 * expm1(0.52))


def test_a_subclass_of_decay_keeps_its_exposure():
    class Doubled(Decay):
        def __init__(self, rate):
            super().__init__(scale=rate)

        def exposure(self, t):
            return 2 * super().exposure(t)

    assert Cycle(demand=100, length=1, decay=Doubled(0.1)).ordered == close(500 * expm1(0.2))


def test_functions_of_one_number_serve_many_policies():
    scale, length = np.array([1.0, 2.0]), np.array([[1.0], [2.0]])
    cycle = Cycle(demand=lambda t: scale * exp(t), length=length)
    assert cycle.ordered == close(scale * np.expm1(length))
    patient = Cycle(demand=100, stockout=1, length=13, backlog=lambda wait: 1 if wait < 9 else 0.5)
    assert patient.lost_sales() == close(150)
    assert Cycle(demand=100, length=2).sales(lambda t: sqrt(1 - t), end=1) == close(200 / 3)


@pytest.mark.parametrize(
    ("demand", "fault"), [(lambda t: 1 if t < 1 else None, TypeError), (lambda t: {}["rate"], KeyError)]
)
def test_a_fault_in_a_function_is_raised(demand, fault):
    with pytest.raises(fault):
        Cycle(demand=demand, length=2)


def test_supply_as_a_function_of_time():
    cycle = Cycle(demand=100, supply=lambda t: 150 if t < 0.4 else 400, length=2)
    assert (cycle.supply_ends, cycle.received, cycle.stock(0.75)) == (close(0.75), close(200), close(125))
    in_step = Cycle(demand=lambda t: 25 * t**-0.75, supply=lambda t: 50 * t**-0.75, length=1)
    assert in_step.supply_ends == close(1 / 16)


def test_production_with_decay_at_any_scale(draw):
    ratio, decay, run = 1 + draw(0.01, 1e3), draw(1e-3, 5), draw(1e-3, 100)
    lasts = log1p((ratio - 1) * -expm1(-decay * run)) / decay
    given = {"demand": 100, "supply": 100 * ratio, "decay": decay}
    assert Cycle(**given, supply_ends=run, length=1e5).stockout == close(run + lasts)
    cycle = Cycle(**given, length=run + lasts)
    assert (cycle.supply_ends, cycle.decayed) == (close(run), close(decay * cycle.holding()))


def test_a_tiny_loss_keeps_its_digits():
    assert Cycle(demand=100, length=1, decay=1e-12).decayed == pytest.approx(50e-12, rel=1e-9, abs=0)


def test_a_long_curve_of_a_rough_cycle():
    t = np.linspace(0, 30, 400)
    cycle = Cycle(demand=lambda t: 1 + np.floor(t), length=30)
    assert cycle.stock(t) == close(465 - (np.floor(t) + 1) * (t - np.floor(t) / 2))
