from functools import partial

import numpy as np
import pytest
from hypothesis import given

from invlib import InputError
from invlib._numerics.rows import Rows
from invlib.papers import manavizadeh
from invlib.papers.manavizadeh import Params, as_printed, figures, readings, replication, solve
from tests import support
from tests.support import share

BASE = Params()
CASES = (1, 2, 3)


@pytest.fixture(scope="module")
def audit():
    return manavizadeh.PAPER.audit()


def policy(case, x, price, stocked, short):
    t1 = x.M * stocked if case == 3 else 10 ** (5 * stocked - 3) - 1e-3 + x.M * (case == 2)
    T = np.maximum(t1, x.M * (case == 3)) + 10 ** (6 * short - 4) - 0.999999e-4
    return {"case": case, "p": price * x.a / x.b, "t1": t1, "T": T}


def assert_global(params, case, method="closed_form"):
    return support.assert_global(manavizadeh, params, partial(policy, case), 3, method, case=case)


@pytest.mark.parametrize("case", CASES)
@given(params=support.any_params(BASE), price=share, stocked=share, short=share, turn=share)
def test_closed_forms_equal_quadrature(case, params, price, stocked, short, turn):
    x = params.replace(lam=params.lam * (1 - 2 * turn))
    t1 = x.M * stocked if case == 3 else 3 * stocked + x.M * (case == 2)
    T = max(t1, x.M * (case == 3)) + 1e-3 + 4 * short
    support.assert_methods_agree(manavizadeh, x, case=case, p=price * x.a / x.b, t1=t1, T=T)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(("method", "size"), [("quadrature", 3), ("closed_form", 16)])
def test_no_search_beats_solve(case, method, size):
    found = [assert_global(x, case, method) for x in support.scenarios(BASE, size, seed=size + case)]
    optimal = [(best.TP, rival) for best, rival in found if best.status == "optimal"]
    assert optimal
    assert np.median([rival / TP for TP, rival in optimal]) == pytest.approx(1, rel=1e-4)


@pytest.mark.parametrize("growth", [1, -0.1])
def test_no_policy_of_a_grid_beats_solve_with_rates_at_zero(growth):
    random, table = np.random.default_rng(0), support.sample(BASE.replace(a=600, M=1), 40, 10)
    table["lam"] *= growth
    for name in ("Cp", "Ch", "Cb", "Cl", "alpha", "theta", "ip", "ie", "L", "lam", "delta", "M"):
        table[name] *= random.random(len(table)) > 0.2
    shares = np.linspace(0, 1, 16)
    solved = manavizadeh.solve_many(table)
    assert (solved.status == "optimal").sum() >= 10
    for values, best in zip(table.to_dict("records"), solved.itertuples(), strict=True):
        if best.status != "no_optimum":
            x, grid = Params(**values), np.ix_(0.5 + shares / 2, shares, shares)
            rival = max(np.nanmax(manavizadeh.objective(x, **policy(case, x, *grid))) for case in CASES)
            assert rival <= np.nan_to_num(best.TP) * (1 + 1e-9), x


def test_the_free_optimum_is_the_best_held_one():
    inputs = support.sample(BASE, 400, 5)
    free = manavizadeh.solve_many(inputs)
    held = np.array([manavizadeh.solve_many(inputs, case=case).TP.fillna(0) for case in CASES])
    np.testing.assert_allclose(free.TP.fillna(0), held.max(axis=0), rtol=1e-10)
    assert set(free.case.dropna()) == set(CASES)
    for part in (0.6, 0.75, 0.9):
        priced = manavizadeh.solve_many(inputs, p=part * inputs.a / inputs.b)
        assert not (priced.TP > free.TP.fillna(0) * (1 + 1e-9)).any()
    at_best = manavizadeh.solve_many(inputs, p=free.p.fillna(0))
    np.testing.assert_allclose(at_best.TP, free.TP, rtol=1e-9)


# Co, Cp, Ch, Cb, Cl, alpha, N, theta, ip, ie, L, a, b, lam, delta, M; then a policy on the highest peak.
HARD = {
    "a narrow profit on the edge T = M": (
        (32.1, 120, 4.59, 87.8, 4.82, 0.0219, 1, 0.131, 0.164, 0.386, 0.0371, 1960, 20, -0.212, 0.0791, 3.22),
        (3, 2.473, 3.22),
    ),
    "two peaks on that edge": (
        (5.28, 499, 16, 9.31, 2.17, 0.151, 2, 0.00389, 1.57, 0.792, 0.64, 20000, 46.8, 0.104, 2.76, 2.15),
        (3, 1.624, 2.15),
    ),
    "a forced shortage that pays to prolong": (
        (176, 4.18, 23.9, 163, 0, 0.00213, 17, 0.131, 0.665, 0.934, 0, 35.5, 1.14, -0.158, 0.158, 13.9),
        (3, 4.563, 47.53),
    ),
    "profit only in a very long cycle": (
        (34.6, 6.79, 123, 657, 1.39, 0.18, 4, 0.312, 0.207, 1.37, 0.117, 2700, 113, -1.54, 0.0288, 1.07),
        (3, 0.2236, 472.7),
    ),
    "growing demand, with a peak far beyond t1 = M": (
        (213, 0.248, 5.79, 804, 0, 0.0457, 2, 0.00583, 0.741, 0.833, 0.0648, 53900, 66, 0.194, 0.217, 54.5),
        (2, 104.1, 105.2),
    ),
    "demand that grows by a hundred powers of ten": (
        (
            63.9,
            3.83,
            0,
            4460,
            0,
            0.0216,
            68,
            0.00408,
            0.0497,
            0.0269,
            0.435,
            2290,
            0.376,
            0.235,
            0.0764,
            0.09,
        ),
        (1, 1842, 1843),
    ),
}


@pytest.mark.parametrize(("values", "timing"), HARD.values(), ids=HARD)
def test_a_peak_that_is_easy_to_miss(values, timing):
    x, (case, t1, T) = Params(**dict(zip(vars(BASE), values, strict=True))), timing
    rival = manavizadeh.objective(x, case=case, p=np.linspace(0.5, 1, 20001) * x.a / x.b, t1=t1, T=T).max()
    assert solve(x, case=case).TP >= rival > 0


@pytest.mark.parametrize(
    ("name", "at", "others"),
    [
        *(
            (name, 0, {})
            for name in ("Cp", "Ch", "Cb", "Cl", "alpha", "theta", "ip", "ie", "L", "lam", "delta", "M")
        ),
        ("lam", -0.25, {"theta": 0.25}),
        ("lam", -0.25, {"delta": 0.25}),
        ("lam", 0.1, {}),
        ("lam", 0, {"theta": 0, "delta": 0}),
    ],
)
def test_a_removable_singularity(name, at, others):
    support.assert_continuous(manavizadeh, name, at, **others)


@pytest.mark.parametrize(("M", "case", "edge"), [(4 / 12, 2, "t1"), (0.2, 3, "t1"), (1.2, 3, "T")])
def test_an_optimum_on_an_edge(M, case, edge):
    best, rival = assert_global(Params(M=M), case)
    assert (getattr(best, edge), rival) == (M, pytest.approx(best.TP, rel=1e-5))


def test_an_optimum_on_the_kink_between_cases_is_reported_as_case_2():
    x = Params(lam=0.3, ie=0.5, M=0.44)
    best = solve(x)
    assert (best.case, best.t1, solve(x, case=3).TP) == (2, x.M, pytest.approx(best.TP))


def test_without_a_case_a_policy_takes_the_best_that_it_fits():
    x, t1, T = Params(M=0.5), np.array([0.6, 0.3, 0.2, 0.9]), np.array([1.0, 1.0, 0.4, 0.5])
    each = [manavizadeh.objective(x, case=k, p=37, t1=t1[i], T=T[i]) for i, k in enumerate((2, 3, 1))]
    np.testing.assert_allclose(manavizadeh.objective(x, p=37, t1=t1, T=T), [*each, np.nan])
    with pytest.raises(InputError, match="T must be M or more in Case 3"):
        manavizadeh.objective(x, case=3, p=37, t1=0.2, T=0.4)


@pytest.mark.parametrize("case", [0, 4, 1.5, "second"])
def test_an_unknown_case(case):
    with pytest.raises(InputError, match="a whole number from 1 to 3"):
        solve(BASE, case=case)


@pytest.mark.parametrize(
    ("changes", "status", "word"),
    [
        ({"Co": 4000}, "unprofitable", "zero"),
        ({"Cp": 60}, "unprofitable", "zero"),
        ({"Cp": 60, "lam": 2}, "unprofitable", "zero"),
        ({"lam": 0.35}, "no_optimum", "without bound"),
        ({"lam": 1e-9, "Cl": 0, "delta": 1}, "no_optimum", "without bound"),
        ({"lam": 1e-9, "Ch": 0, "theta": 0}, "no_optimum", "without bound"),
        ({"lam": 0, "Ch": 0, "theta": 0}, "no_optimum", "costs nothing"),
        ({"lam": 0, "Cb": 0, "delta": 0}, "no_optimum", "costs nothing"),
        ({"lam": 0.1, "Ch": 1e-3, "theta": 0}, "no_optimum", "floating-point"),
    ],
)
def test_no_optimum_to_report(changes, status, word):
    best = solve(Params(**changes))
    assert (best.status, word in best.message, best.case, np.isnan(best.TP)) == (status, True, None, True)


@pytest.mark.parametrize(
    "changes",
    [
        {"lam": 0.34},
        {"Cb": 0, "delta": 0, "Ch": 0, "theta": 0},
        {"lam": 0, "Cb": 0, "Cl": 0},
        {
            "lam": 0,
            "Cb": 0,
            "delta": 0,
            "Ch": 0.5,
            "theta": 0,
            "ie": 0.5,
            "M": 2,
        },  # interest beats the endless cycle
    ],
)
def test_an_optimum_next_to_inputs_that_have_none(changes):
    best = solve(x := Params(**changes))
    assert best.status == "optimal"
    assert all(assert_global(x, case)[1] <= best.TP * (1 + 1e-7) for case in CASES)


def test_textbook_eoq_with_backorders():
    x = Params(Co=8, Ch=0.225, Cb=5, theta=0, delta=0, lam=0, ip=0, a=1400, b=2)
    assert solve(x, case=1, p=50).Q == pytest.approx(310.81255516, abs=1e-8)


@pytest.mark.parametrize("units", [{"money": 1000}, {"time": 365}])
def test_other_units(units):
    for params in [BASE, Params(lam=0.2), *support.scenarios(BASE, 10)]:
        support.assert_unit_free(manavizadeh, params, **units)


def test_printed_algorithm():
    short_credit = Params(M=0.05)
    assert as_printed.algorithm(short_credit).policy["p"] == pytest.approx(solve(short_credit).p, abs=1e-4)
    with pytest.raises(InputError, match="M or more in Case 2"):
        manavizadeh.objective(BASE, **as_printed.algorithm(BASE).policy)
    assert as_printed.algorithm(Params(lam=0)).policy is None


def test_the_reading_of_table_4_is_the_most_profit_per_cycle():
    inputs = replication.scenarios("Table 4").head(1)
    best = {name: value[0] for name, value in readings.best_policy(Rows.from_table(inputs)).items()}
    p, t1, T = np.ix_(*(value + np.linspace(-3e-4, 3e-4, 3) for value in best.values()))
    per_cycle = T * manavizadeh.objective(BASE, case=1, p=p, t1=t1, T=T)
    assert per_cycle.argmax() == per_cycle.size // 2


def test_no_time_is_explained_by_being_close(audit):
    times = audit.numbers.query("quantity in ('t1', 'T') and finding != ''")
    assert set(times.finding) == {"manavizadeh-exchanged-digits"}


def test_every_failing_statement_has_a_finding(audit):
    assert audit.statements.query("verdict == 'fails' and finding == ''").empty


@pytest.mark.parametrize("case", CASES)
def test_the_areas_of_figures_1_to_3_are_the_interest(case):
    x, areas = figures.DIAGRAMS[case], []
    for patch in figures.interest(case).axes[1].collections:
        t, money = patch.get_paths()[0].vertices.T
        areas.append(abs(np.trapezoid(money, t)))
    best = solve(x, case=case)
    terms = manavizadeh.breakdown(x, **manavizadeh.MODEL.policy(best))
    rates = {"interest_on_advance": x.ip, "interest_on_stock": x.ip, "interest_earned": x.ie}
    expected = [abs(terms[name]) * best.T / rate for name, rate in rates.items() if terms[name]]
    assert areas == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("case", CASES)
def test_figures_4_to_6_peak_at_the_optimum(case, audit):
    ax, best = figures.profit(audit, case).axes[0], solve(figures.EXAMPLES[case], case=case)
    optimum, printed = (line.get_xydata()[0] for line in ax.lines)
    assert ax.collections[0].zmax == pytest.approx(best.TP, rel=1e-3)
    assert tuple(optimum) == (best.t1, best.T)
    assert printed[1] > 1.4


def test_the_printed_cycle_tops_the_profit_per_cycle(audit):
    per_year, per_cycle = (
        [line.get_xdata()[0] for line in ax.lines[1:]] for ax in figures.per_cycle(audit).axes
    )
    assert per_year[0] == pytest.approx(solve(BASE, case=1).T, abs=0.02)
    assert per_cycle[0] == pytest.approx(per_cycle[1], abs=0.02)


def test_uniqueness_figure_marks_the_top_and_the_bottom_of_its_curve():
    curve, peak, saddle = (line.get_ydata() for line in figures.uniqueness().axes[0].lines[:3])
    assert (peak[0], saddle[0]) == pytest.approx((curve.max(), curve[20:].min()), rel=1e-3)


def test_credit_figure_ends_with_case_1_on_top():
    first, second, third = (line.get_ydata() for line in figures.credit().axes[0].lines)
    assert np.nanmax(third) > first[-1] > np.nanmax([second[-1], third[-1]])
