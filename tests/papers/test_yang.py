import numpy as np
import pytest
from hypothesis import given

from invlib._core.rows import Rows
from invlib.papers import yang
from invlib.papers.yang import as_printed, figures, theorems
from invlib.papers.yang.formulas import FORMULAS
from tests import support
from tests.support import share

BASE = yang.Params()


def policy(x, price, stocked, short):
    t1 = 10 ** (5 * stocked - 3)
    return {"p": price * x.a / x.b, "t1": t1, "T": t1 + 10 ** (7 * short - 4)}


@pytest.mark.parametrize("case", [1, 2])
@given(params=support.any_params(BASE), price=share, stocked=share, short=share)
def test_closed_forms_equal_quadrature(case, params, price, stocked, short):
    t1 = params.td + 8 * stocked if case == 1 else params.td * stocked
    support.assert_methods_agree(yang, params, p=price * params.a / params.b, t1=t1, T=t1 + 1e-3 + 8 * short)


@pytest.mark.parametrize(("method", "size"), [("quadrature", 8), ("closed_form", 40)])
def test_no_search_beats_solve(method, size):
    found = [
        support.assert_global(yang, x, policy, 3, method) for x in support.scenarios(BASE, size, seed=size)
    ]
    assert {best.status for best, _ in found} == {"optimal", "unprofitable"}
    assert all(rival == pytest.approx(best.TP, rel=1e-3) for best, rival in found if best.status == "optimal")


def test_no_held_price_beats_the_free_one():
    table = yang.solve_many(support.sample(BASE, 1500, 30))
    inputs = table[list(vars(BASE))]
    for share_of_margin in np.linspace(0.5, 0.98, 25):
        held = yang.solve_many(inputs, p=table.c + share_of_margin * (table.a / table.b - table.c))
        assert not (held.TP > table.TP.fillna(0) * (1 + 1e-9)).any()


@pytest.mark.parametrize("name", ["theta", "delta", "td", "c", "c1", "c2", "c3"])
def test_a_rate_of_zero(name):
    support.assert_continuous(yang, name, 0)


@pytest.mark.parametrize(
    ("changes", "profit"), [({"delta": 1e-9}, 679.3506), ({"c2": 1, "c3": 0, "delta": 2}, 640.0481)]
)
def test_inputs_that_defeat_the_printed_forms(changes, profit):
    assert yang.solve(yang.Params(**changes)).TP == pytest.approx(profit, abs=5e-5)


def test_optimum_on_the_border_between_the_cases():
    td = yang.solve(yang.Params(theta=0)).t1
    best, _ = support.assert_global(yang, yang.Params(td=td), policy, 3)
    assert best.t1 == pytest.approx(td)


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({"A": 4000}, "unprofitable"),
        ({"c": 50}, "unprofitable"),
        ({"c1": 0, "theta": 0}, "no_optimum"),
        ({"c2": 0, "delta": 0}, "no_optimum"),
    ],
)
def test_no_optimum_to_report(changes, status):
    best = yang.solve(yang.Params(**changes))
    assert (best.status, bool(best.message), np.isnan(best.TP)) == (status, True, True)


def test_textbook_eoq_with_backorders():
    params = yang.Params(A=8, c1=0.225, c2=5, theta=0, delta=0, a=1400, b=2)
    assert yang.solve(params, p=50).Q == pytest.approx(310.81255516, abs=1e-8)


@pytest.mark.parametrize("units", [{"money": 1000}, {"time": 365}])
def test_other_units(units):
    for params in [BASE, *support.scenarios(BASE, 10)]:
        support.assert_unit_free(yang, params, **units)


def test_printed_algorithm():
    assert as_printed.algorithm(BASE).policy["p"] == pytest.approx(yang.solve(BASE).p, abs=1e-4)
    assert as_printed.algorithm(yang.Params(c2=1, c3=0, delta=2)).policy is None


@pytest.mark.parametrize(("name", "params"), [("TP1", BASE), ("TP2", yang.Params(td=4))])
def test_the_printed_profit_is_the_models(name, params):
    at = {"p": 33.0, "t1": 1.2, "T": 2.5}
    assert FORMULAS.value(name, params, **at) == pytest.approx(
        yang.objective(params, **at, method="quadrature")
    )


def test_the_breakdown_needs_no_free_lost_sales_and_a_start_that_pays_cures_it():
    params = yang.Params(c2=1, c3=0.1, delta=2)
    assert as_printed.algorithm(params).policy is None
    for start in (25, 35, 45):
        assert yang.solve(params, p=start).TP > 0
        assert as_printed.algorithm(params, start).policy["p"] == pytest.approx(
            yang.solve(params).p, abs=1e-4
        )


def test_case_2_holds_the_best_timing_where_delta_is_undefined():
    table = yang.solve_many(support.sample(yang.Params(c2=0.5, c3=0.1, delta=1, td=10), 400, 5))
    undefined = table.query("status == 'optimal' and p - c + c3 + c2 / delta <= c1 * td")
    assert len(undefined) > 20
    assert (undefined.t1 < undefined.td).all()
    for condition in ("t1_condition2", "T_condition2"):  # so Step 2(ii) finds it
        assert np.allclose(FORMULAS.value(condition, Rows.from_table(undefined)), 0, atol=1e-6)


def test_the_slips_in_the_second_derivatives_leave_their_signs():
    best = theorems.optima(td=0.3)
    for name, sign in {"t1_bend": -1, "determinant": 1}.items():
        assert (np.sign(FORMULAS.as_printed(name, best)) == sign).all()
        assert (np.sign(FORMULAS.value(name, best)) == sign).all()


@pytest.mark.parametrize(("profit", "td"), [("TP1", 0.3), ("TP2", 4.5)])
def test_profit_is_concave_near_its_maximum(profit, td):
    best = theorems.optima(td)
    in_t1, mixed, in_T = (FORMULAS.value(f"diff({profit}, {by})", best) for by in ("t1, 2", "t1, T", "T, 2"))
    assert (in_t1 < 0).all()
    assert (in_t1 * in_T > mixed**2).all()


def test_figure_1_shows_each_case_once():
    decays = ["if nothing decayed" in ax.get_legend_handles_labels()[1] for ax in figures.fig1().axes]
    assert decays == [True, False]


def test_figure_1_shows_decay_taking_a_visible_share_of_the_stock():
    ax = figures.fig1().axes[0]
    (unspoilt,) = (line for line in ax.lines if line.get_label() == "if nothing decayed")
    assert unspoilt.get_ydata()[-1] > 0.1 * ax.lines[0].get_ydata().max()


def test_concavity_figure_shows_a_profitable_curve_under_its_chord():
    whole, detail = figures.concavity().axes
    assert whole.lines[0].get_ydata().min() > 0
    assert detail.lines[0].get_ydata().min() < -3
