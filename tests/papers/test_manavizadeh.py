from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from scipy.optimize import brentq

from invlib import InputError
from invlib._core.rows import Rows
from invlib._replication.steps import published
from invlib.audit import Audit
from invlib.audit.printed import values
from invlib.papers import manavizadeh
from invlib.papers.manavizadeh import Params, as_printed, causes, figures, inputs, readings, solve, theorems
from invlib.papers.manavizadeh.formulas import FORMULAS
from tests import support
from tests.support import share

BASE = Params()
CASES = (1, 2, 3)


@pytest.fixture(scope="module")
def audit():
    return support.audit_of("manavizadeh")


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
    scenarios = [BASE, *support.scenarios(BASE, size, seed=size + case)]
    found = [assert_global(x, case, method) for x in scenarios]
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
    for row, best in zip(table.to_dict("records"), solved.itertuples(), strict=True):
        if best.status != "no_optimum":
            x, grid = Params(**row), np.ix_(0.5 + shares / 2, shares, shares)
            rival = max(np.nanmax(manavizadeh.objective(x, **policy(case, x, *grid))) for case in CASES)
            assert rival <= np.nan_to_num(best.TP) * (1 + 1e-9), x


def test_the_free_optimum_is_the_best_held_one():
    drawn = support.sample(BASE, 400, 5)
    free = manavizadeh.solve_many(drawn)
    held = np.array([manavizadeh.solve_many(drawn, case=case).TP.fillna(0) for case in CASES])
    np.testing.assert_allclose(free.TP.fillna(0), held.max(axis=0), rtol=1e-10)
    assert set(free.case.dropna()) == set(CASES)
    for part in (0.6, 0.75, 0.9):
        priced = manavizadeh.solve_many(drawn, p=part * drawn.a / drawn.b)
        assert not (priced.TP > free.TP.fillna(0) * (1 + 1e-9)).any()
    at_best = manavizadeh.solve_many(drawn, p=free.p.fillna(0))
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


@pytest.mark.parametrize(("settings", "timing"), HARD.values(), ids=HARD)
def test_a_peak_that_is_easy_to_miss(settings, timing):
    x, (case, t1, T) = Params(**dict(zip(vars(BASE), settings, strict=True))), timing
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


@pytest.mark.parametrize(("case", "t1"), [(1, 0.5), (2, 0.5), (3, 0.2)])
def test_the_symbolic_objective_is_the_numeric_one(case, t1):
    for x in support.scenarios(BASE, 5, 1.4):
        policy = {"p": 0.7 * x.a / x.b, "t1": t1, "T": 1.1}
        numeric = manavizadeh.objective(x, case=case, **policy)
        assert FORMULAS.value(f"TP{case}", x, **policy) == pytest.approx(numeric, rel=1e-8)


@pytest.mark.parametrize(
    ("coefficient", "plain", "repeated"),
    [(4014.98, 4010, 4011), (8750, 8750, 8755), (1.145, 1.15, 1.15), (-1 / 0.7, -1.43, -1.43), (0, 0, 0)],
)
def test_roundings(coefficient, plain, repeated):
    rounded = readings.three_digits(np.array(coefficient)), readings.repeated_digit(np.array(coefficient))
    assert rounded == pytest.approx((plain, repeated))


@pytest.mark.parametrize("source", ["Table 1", "Table 2", "Table 5"])
def test_exact_coefficients_make_the_papers_slopes_of_a_cycle_zero(source):
    stated = inputs.scenarios(source)
    x, case = Rows.from_table(stated.assign(**readings.policies(stated, readings.exact))), stated.case.iloc[0]
    for slope in (f"t1_slope{case}", f"cycle_slope{case}"):
        np.testing.assert_allclose(FORMULAS.value(slope, x), 0, atol=1e-4)


def test_the_search_for_the_price_misses_no_cent():
    stated = pd.concat([inputs.scenarios("Table 2"), inputs.scenarios("Table 6")], ignore_index=True)
    x, found = Rows.from_table(stated), readings.policies(stated)
    prices = found.p.to_numpy() + np.arange(-60, 61)[:, None] / 100
    t1, T = readings.timing(x, prices)
    np.testing.assert_allclose(
        readings.cycle_profit(x, p=prices, t1=t1, T=T).max(axis=0), found.TP, atol=1e-6
    )


def test_the_clue_finds_the_coefficient_that_made_a_table():
    stated = inputs.scenarios("Table 1").filter(like="L ", axis=0)
    for rounding in (readings.three_digits, readings.repeated_digit):
        ca = readings.cost_coefficient(stated, readings.policies(stated, rounding))
        np.testing.assert_allclose(ca.needed, rounding(ca.exact), atol=0.02)


def test_the_reading_gives_nearly_every_number(audit):
    given = pd.concat(table.given_by(table.readings[readings.ROUNDED]) for table in audit.tables.values())
    assert given[inputs.RESULTS].sum().to_dict() == {"p": 144, "T": 144, "t1": 145, "TP": 141}


def test_no_printed_result_enters_the_reading(audit, monkeypatch):
    def inputs_only(paper, source):
        return published(paper, source).filter(["parameter", "change", "theta", "delta", "M"])

    monkeypatch.setattr(inputs, "published", inputs_only)
    stated = pd.concat({source: inputs.scenarios(source) for source in inputs.SOURCES})
    blind = readings.policies(readings.with_best_case(inputs.implied(stated)))
    for source, table in audit.tables.items():
        pd.testing.assert_frame_equal(blind.loc[source], table.readings[readings.ROUNDED][blind.columns])


def test_the_line_per_cycle_has_no_rounding_in_it(audit):
    rows = inputs.scenarios("Table 4").assign(L=0.0416, **audit.tables["Table 4"].readings["per cycle"])
    np.testing.assert_allclose(FORMULAS.value("cycle_slope1", Rows.from_table(rows)), 0, atol=1e-4)


def test_the_objective_is_the_largest_cause(audit):
    found = audit.findings.set_index("id").rename(index=lambda key: key.removeprefix("manavizadeh-"))
    assert found.query("weight == 'major'")["size"].astype(float).idxmax() == "per-cycle"
    assert set(found.confidence[["profits", "rounded-coefficients", "case-3"]]) == {"inferred"}
    per_cycle, rounding = (
        audit.filed[f"manavizadeh-{name}"] for name in ("per-cycle", "rounded-coefficients")
    )
    assert per_cycle.size > 50 * rounding.size


def test_the_sheets_check_of_the_ordering_cost():
    profit = FORMULAS.value("CTP1", Params(Co=200, L=0.0416), p=38.05, t1=0.5432, T=1.4712)
    assert round(profit, 4) == 281.2641


def test_the_sheets_examples_follow_from_its_lines(audit):
    """Case 1 with the holding cost that the sheet gives it, and the steps with its rule for the edges."""
    charged = BASE.replace(Ch=BASE.Ch + BASE.ip * BASE.Cp)
    for row, (x, case) in enumerate([(BASE, 1), (charged, 1), (BASE, 2), (Params(M=8 / 12), 3)]):
        assert audit.examples.table.iloc[row, 1:].tolist() == [
            f"{value:.{digits}f}" for value, digits in zip(by_the_sheet(x, case), (2, 4, 4, 4), strict=True)
        ]
    cheap = Params(M=8 / 12, Cp=5)  # a row of Table 3
    best = solve(cheap, case=3)
    assert (by_the_sheet(cheap, 3), best.T) == (pytest.approx((best.p, best.t1, best.T, best.TP)), cheap.M)


def by_the_sheet(x, case):
    p, value = 0.7 * x.a / x.b, partial(FORMULAS.value, inputs=x)
    for _ in range(8):
        t1, T = as_printed.stationary(x, case, p, corrected=True)[0]
        if case > 1 and (t1 < x.M) == (case == 2):
            t1, T = x.M, brentq(lambda T, p: value(f"T_slope{case}", p=p, t1=x.M, T=T), x.M, 2, (p,))
        if case == 3 and T < x.M:
            t1, T = brentq(lambda t1, p: value("t1_slope3", p=p, t1=t1, T=x.M), 0, x.M, (p,)), x.M
        p = value(f"price{case}", p=p, t1=t1, T=T)
    return p, t1, T, value(f"TP{case}", p=p, t1=t1, T=T)


def test_interest_on_stock_alone_decides_two_rows_of_table_7():
    rows = pd.DataFrame([vars(Params(M=M)) for M in (0.0416, 0.116)])
    free, credit, charged = (
        readings.policies(rows.assign(**changes), readings.exact).TP
        for changes in ({"case": 1}, {"case": 2}, {"case": 1, "Ch": BASE.Ch + BASE.ip * BASE.Cp})
    )
    assert ((free > credit) & (credit > charged)).all()


def test_the_profit_outside_the_range_is_where_the_steps_end():
    edge = manavizadeh.solve_many(pd.DataFrame([vars(BASE)]), case=2)
    end = as_printed.one_case(BASE, 2, corrected=True).trace.TP.iloc[-1]
    assert theorems.ignoring_the_range(edge, 2) == pytest.approx([end])


def test_a_misprint_is_corrected_to_the_value_of_its_row(audit):
    findings = (
        audit.filed[f"manavizadeh-{name}"]
        for name in ("exchanged-digits", "stray-digit", "wrong-percentages")
    )
    lines = [line for finding in findings for line in finding.corrections]
    corrections = {line.printed: line.correct.split()[0] for line in lines}
    assert corrections == {"1.5961": "1.5691", "0.4496": "0.4469", "1.0601": "1.6014", "1.6622": "1.5676"}


def test_a_time_that_no_slip_gives_stays_unexplained(audit):
    cells = audit.numbers.query("source == 'Table 3' and row == 'Ch -75%' and quantity in ['t1', 't1 %']")
    assert dict(zip(cells.printed, cells.account, strict=True)) == {
        "1.6622": "unexplained",
        "143": "ruled_out",
    }


def test_noise_in_table_5_implies_no_interest_rate(audit):
    stated = pd.concat({source: inputs.scenarios(source) for source in inputs.SOURCES})
    noisy = values(audit.tables["Table 5"].printed)
    noisy["TP"] *= np.random.default_rng(0).uniform(0.99, 1.01, len(noisy))
    control = Audit("manavizadeh")
    causes.interest_rate(control, inputs.implied(stated).loc["Table 5"].join(noisy))
    assert (control.filed, "manavizadeh-interest-rate" in audit.filed) == ({}, True)


@pytest.mark.parametrize("case", CASES)
def test_the_areas_of_figures_1_to_3_are_the_interest(case):
    x, areas = figures.DIAGRAMS[case], []
    for ax in figures.interest(case).axes[1 if case == 1 else 0 :]:
        for patch in ax.collections:
            t, money = patch.get_paths()[0].vertices.T
            areas.append(abs(np.trapezoid(money, t)))
    if case > 1:  # interest is earned before t1, and from then until M
        areas[-2:] = [sum(areas[-2:])]
    best = solve(x, case=case)
    terms = manavizadeh.breakdown(x, **manavizadeh.MODEL.policy(best))
    rates = {"interest_on_advance": x.ip, "interest_on_stock": x.ip, "interest_earned": x.ie}
    expected = [abs(terms[name]) * best.T / rate for name, rate in rates.items() if terms[name]]
    assert areas == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("case", [2, 3])
def test_takings_start_at_zero_and_never_fall(case):
    takings = figures.interest(case).axes[1].lines[0].get_ydata()
    assert takings[0] == 0
    assert np.all(np.diff(takings) >= 0)


def test_the_sawtooth_passes_through_the_printed_cycles(audit):
    rounded, exact, printed = (line.get_xydata().T for line in figures.sawtooth(audit).axes[0].lines)
    np.testing.assert_allclose(np.interp(printed[0], *rounded), printed[1], atol=6e-4)
    assert np.abs(np.interp(printed[0], *exact) - printed[1]).min() > 1e-3


@pytest.mark.parametrize("case", CASES)
def test_figures_4_to_6_peak_at_the_optimum(case, audit):
    ax, best = figures.profit(audit, case).axes[0], solve(inputs.EXAMPLES[case], case=case)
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
