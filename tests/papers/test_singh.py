import numpy as np
import pytest
from hypothesis import given

from invlib import InputError
from invlib._replication.steps import published
from invlib.audit.printed import values
from invlib.audit.verdict import verdict_of
from invlib.papers import singh, yang
from invlib.papers.singh import as_printed, credit, figures, model, readings, replication, statements
from invlib.papers.singh.formulas import FORMULAS
from tests import support
from tests.support import share

BASE = singh.Params()
RATES = ["h1", "h2", "beta", "eta", "p", "k", "l", "d", "O", "td", "Ie", "Ic", "M"]


def policy(x, price, time):
    return {"s": x.p + price * (x.a / x.b - x.p), "v": time * model.latest(x)}


def with_margin(params):
    return params.replace(p=min(params.p, 0.8 * params.a / params.b))


def balance(x, best):
    """What is left at M, as a share of the bill."""
    return readings.EXACT.balance(x, best.s, best.v) / (x.p * best.Q)


@pytest.mark.parametrize("case", ["1", "2.1", "2.2"])
@given(params=support.any_params(BASE, 10), period=share, price=share, time=share)
def test_closed_forms_equal_quadrature(case, params, period, price, time):
    x = with_margin(params).replace(M=params.T * (1 + period if case == "1" else 0.01 + 0.98 * period))
    chosen = policy(x, 0.99 * price, time)
    if case != "1":  # a purchase cost that puts the policy in this subcase
        f = model.flows(x, chosen["v"])
        even = chosen["s"] * f.banked / (f.sold + f.decayed)
        x = x.replace(p=min(even, chosen["s"]) / 2) if case == "2.1" else x.replace(p=chosen["s"], Ie=0)
        assert (singh.breakdown(x, **chosen)["interest_charged"] < 0) == (case == "2.2")
    support.assert_methods_agree(singh, x, **chosen)


@pytest.mark.parametrize("exponent", [0, 1e-12, 1e-4, 0.999, 1.001, 26.9, 27.1, 100, 500])
@pytest.mark.parametrize("v", [0, 3, 8.9, 9.99])
def test_closed_forms_from_no_decay_to_the_steepest(exponent, v):
    support.assert_methods_agree(singh, singh.Params(beta=exponent / 50, td=0), s=500, v=v)


@pytest.mark.parametrize(("method", "size"), [("quadrature", 3), ("closed_form", 25)])
def test_no_search_beats_solve(method, size):
    inputs = map(with_margin, support.scenarios(singh.Params(M=7), size, seed=size))
    found = [support.assert_global(singh, x, policy, 2, method) for x in inputs]
    optimal = [(best, rival) for best, rival in found if best.status == "optimal"]
    assert optimal
    assert all(rival == pytest.approx(best.Z, rel=1e-3) for best, rival in optimal)


def test_no_grid_beats_solve_with_rates_at_zero():
    random = np.random.default_rng(0)
    for params in support.scenarios(singh.Params(M=7), 150):
        x = with_margin(params).replace(**dict.fromkeys(random.choice(RATES, 3), 0))
        best = singh.solve(x)
        grid = singh.objective(x, **policy(x, np.linspace(0, 1, 41)[:, None], np.linspace(0, 1, 41)))
        assert grid.max() <= (best.Z * (1 + 1e-9) if best.status == "optimal" else 1e-9), x


@pytest.mark.parametrize("name", RATES)
def test_a_rate_of_zero(name):
    support.assert_continuous(singh, name, 0, **{"M": 4} if name == "Ic" else {})


def test_the_border_between_cases_1_and_2():
    support.assert_continuous(singh, "M", 10)
    assert [singh.solve(singh.Params(M=M)).case for M in (10, 10 - 1e-9)] == ["1", "2.1"]


@pytest.mark.parametrize("changes", [{"M": 5.4}, {"T": 20, "Ic": 0.45}, {"k": 4, "Ie": 0, "M": 6}])
def test_optimum_on_the_kink(changes):
    x = singh.Params(**changes)
    best, _ = support.assert_global(singh, x, policy, 2, "closed_form")
    assert (best.case, balance(x, best)) == ("2.1", pytest.approx(0, abs=1e-9))


def test_a_peak_on_each_side_of_the_kink_when_borrowing_is_cheap():
    inputs = [singh.Params(Ic=0.01, M=M) for M in np.linspace(4.8, 5.6, 9)]
    found = [support.assert_global(singh, x, policy, 2, "closed_form")[0] for x in inputs]
    assert {best.case for best in found} == {"2.1", "2.2"}
    assert any(as_printed.algorithm(x, readings.EXACT).trace.feasible.sum() == 2 for x in inputs)


@pytest.mark.parametrize(
    ("changes", "name", "limit"),
    [
        ({"eta": 0}, "v", 0),
        ({"M": 0}, "v", 0),
        ({"td": 10}, "v", 0),
        ({"h1": 100, "k": 0, "T": 20}, "v", 12),
        ({"td": 8, "k": 0, "eta": 1}, "v", 2),
        ({"p": 600, "td": 5}, "s", 600),
        ({"h1": 2, "beta": 0.03, "eta": 0}, "v", 0),  # each of these has a second, lower peak
        ({"eta": 0, "p": 600, "td": 0.1}, "v", 0),
    ],
)
def test_optimum_on_a_boundary(changes, name, limit):
    best, _ = support.assert_global(singh, singh.Params(**changes), policy, 2, "closed_form")
    assert getattr(best, name) == pytest.approx(limit)


def test_a_narrow_window_of_profit_behind_decay_that_overflows():
    x = singh.Params(beta=50, td=0, eta=0, l=0, O=0)
    best = singh.solve(x)
    window = singh.objective(x, s=np.linspace(300, 750, 301)[:, None], v=np.linspace(9.99, 10, 301))
    assert window.max() <= best.Z == pytest.approx(window.max(), rel=1e-3)
    assert singh.objective(x, s=750, v=0) == 0


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({"O": 1e6}, "unprofitable"),
        ({"p": 750}, "unprofitable"),
        ({"p": 800, "O": 0}, "unprofitable"),
        ({"beta": 1e4, "M": 1}, "unprofitable"),
        ({"beta": 1e4, "M": 1, "p": 0, "d": 0, "h1": 0, "h2": 0}, "no_optimum"),
    ],
)
def test_no_optimum_to_report(changes, status):
    x = singh.Params(**changes)
    for best in (singh.solve(x), singh.best_tier(x, {0: x.M})):
        assert (best.status, bool(best.message), np.isnan(best.Z), best.case) == (status, True, True, None)


@pytest.mark.parametrize(("changes", "words"), [({"eta": 1.08}, "from 0 to 1"), ({"td": 11}, "from 0 to T")])
def test_parameters_out_of_range(changes, words):
    with pytest.raises(InputError, match=words):
        singh.Params(**changes)


def test_textbook_split_between_backorders_and_stock():
    x = singh.Params(beta=0, h2=0, eta=1, Ie=0)
    best, timing = singh.solve(x), x.h1 * x.k / (x.h1 + x.k) * x.T / 2
    assert (best.v, best.s) == pytest.approx((x.T * x.h1 / (x.h1 + x.k), (x.a / x.b + x.p + timing) / 2))


@pytest.mark.parametrize("units", [{"money": 1000}, {"time": 365}])
def test_other_units(units):
    for params in [BASE, statements.ON_THE_KINK, *support.scenarios(BASE, 10)]:
        support.assert_unit_free(singh, params, **units)


# -- Credit tiers


def tier_grid(x, tiers):
    """The best profit on a grid of delivery times and orders, each order priced through quadrature."""
    v = np.union1d(np.linspace(0, x.T - x.td, 161), np.minimum(list(tiers.values()), x.T - x.td))
    best, per_demand = -np.inf, model.cycle(x, (x.a - 1) / x.b, v).ordered
    for (least, M), most in zip(tiers.items(), [*list(tiers)[1:], np.inf], strict=True):
        y = x.replace(M=M)
        top = np.minimum(most * (1 - 1e-9), per_demand * (y.a - y.b * y.p))
        Q = np.linspace(least, top, 121)
        Z = singh.objective(y, s=(y.a - Q / per_demand) / y.b, v=v)
        best = max(best, np.nanmax(np.where(top >= least, Z, -np.inf), initial=-np.inf))
    return best


def test_no_grid_beats_best_tier():
    random, on_a_limit = np.random.default_rng(1), 0
    for x in map(with_margin, support.scenarios(BASE, 40, 3)):
        least = np.r_[0, np.sort(random.uniform(0, 1.2 * (x.a - x.b * x.p) * x.T, 3))]
        tiers = dict(zip(least, np.sort(random.uniform(0, 2 * x.T, 4)), strict=True))
        best, rival = singh.best_tier(x, tiers), tier_grid(x, tiers)
        if best.status == "unprofitable":
            assert rival <= 0
        elif best.status == "optimal":
            assert rival <= best.Z * (1 + 1e-9)
            assert best.M == tiers[least[least <= best.Q].max()]
            assert model.cycle(x, best.s, best.v).ordered == pytest.approx(best.Q)
            assert singh.objective(x.replace(M=best.M), s=best.s, v=best.v) == pytest.approx(best.Z)
            on_a_limit += best.Q in least
    assert on_a_limit >= 5


@pytest.mark.parametrize(("table", "M", "Q"), [(1, 18, 2800), (2, 8, 1999.640), (3, 6, 2000)])
def test_the_papers_tiers(table, M, Q):
    best = singh.best_tier(BASE, credit.offer(table))
    assert (best.M, best.Q) == pytest.approx((M, Q))
    assert best.Z == pytest.approx(tier_grid(BASE, credit.offer(table)), rel=1e-4)


def test_a_tier_out_of_reach_and_tiers_as_text_in_any_order():
    best = singh.best_tier(BASE, {"1e6": 99, "0": "24/2"})
    assert (best.M, best.Z) == (12, pytest.approx(singh.solve(BASE).Z))


def test_a_best_order_just_under_a_limit_is_not_attained():
    best = singh.best_tier(BASE, {0: 9, 2000: 10})
    assert (best.status, "nears 2000 from below" in best.message) == ("no_optimum", True)


@pytest.mark.parametrize(
    ("tiers", "words"),
    [
        ({}, "must map"),
        ([6, 12], "must map"),
        ({100: 6}, "order of 0"),
        ({0: 6, -1: 3}, r"q \("),
        ({0: float("nan")}, r"M \("),
        ({0: 6, 5: 6}, "must rise"),
        ({0: 6, "0": 7}, "two tiers"),
    ],
)
def test_bad_tiers(tiers, words):
    with pytest.raises(InputError, match=words):
        singh.best_tier(BASE, tiers)


def test_tiers_need_this_papers_parameters():
    with pytest.raises(InputError, match=r"singh\.Params"):
        singh.best_tier(yang.Params(), {0: 6})


# -- The paper as printed


each_case = pytest.mark.parametrize(("case", "M"), [("1", 12), ("2.1", 8), ("2.2", 4)])


def really_earned(x, s, v):
    """The profit by quadrature alone, with each sale earning interest only while its money is in the account."""
    path, terms = model.cycle(x, s, v), model.quadrature(x, s, v)
    early = x.Ie * s * ((x.M - v) * path.backlogged + path.sales(lambda t: x.M - t, end=x.M))
    left = s * (path.backlogged + path.sales(end=x.M)) + early - x.p * path.ordered
    late = x.Ie * s * path.sales(lambda t: x.T - t, start=x.M)
    late += max(x.T - x.M, 0) * left * np.where(left >= 0, x.Ie, x.Ic)
    return sum(term for name, term in terms.items() if "interest" not in name) + (early + late) / x.T


@each_case
def test_each_version_of_the_profit(case, M):
    def profit(forms, beta=0.01):
        return forms.profit(case, x.replace(beta=beta), 520, 3)

    x = singh.Params(M=M, td=0.7)
    assert profit(readings.EXACT) == pytest.approx(singh.objective(x, s=520, v=3, method="quadrature"))
    assert profit(readings.CORRECTED_EXACT) == pytest.approx(really_earned(x, 520, 3))
    assert profit(readings.CORRECTED) == pytest.approx(
        FORMULAS.value(f"Z{case.replace('.', '')}", x, s=520, v=3)
    )
    small, double = (
        profit(readings.FIRST_ORDER, beta) - profit(readings.EXACT, beta) for beta in (1e-4, 2e-4)
    )
    assert double / small == pytest.approx(4, rel=0.01)  # they agree to first order


def test_the_signs_of_the_integral_leave_the_holding_cost_as_it_is():
    at = {"s": 520, "v": 3, "td": 0.7}
    assert FORMULAS.value("signed_HC", BASE, **at, A=1, B=1, C=1) == pytest.approx(
        FORMULAS.value("HC", BASE, **at)
    )


def test_printed_algorithm():
    for M in (12, 8, 4):
        x = singh.Params(M=M)
        assert as_printed.algorithm(x, readings.EXACT).policy == pytest.approx(
            singh.MODEL.policy(singh.solve(x))
        )
    assert as_printed.algorithm(BASE, readings.TWO_SIGNS).policy["v"] == pytest.approx(4.1656, abs=1e-4)
    assert as_printed.algorithm(singh.Params(eta=0)).policy is None


@pytest.fixture(scope="module")
def audit():
    return support.audit_of("singh")


def test_every_mismatch_is_accounted_for(audit):
    numbers = audit.numbers
    assert len(numbers) == 292
    assert (numbers[numbers.verdict == "mismatch"].finding != "").all()


def test_the_approximation_and_our_improvement_count_against_nobody(audit):
    assert "singh-first-order" not in set(audit.statements.finding)
    assert audit.filed["singh-first-order"].largest == pytest.approx(3.57, abs=0.01)
    assert {audit.filed[f"singh-{name}"].weight for name in ("first-order", "better-tier")} == {"remark"}


def test_the_misprints_of_table_4_are_minor_and_their_lines_give_both_values(audit):
    misprints = audit.findings.query("kind == 'misprint'")
    assert (misprints.numbers.sum(), set(misprints.weight)) == (6, {"minor"})
    (line,) = audit.filed["singh-table4-price"].corrections
    corrected = as_printed.algorithm(singh.Params(T=12), readings.CORRECTED).policy["s"]
    assert line.correct.startswith(f"{corrected:.2f} (506.02 ")


def test_the_sheets_examples_are_what_the_five_steps_give_and_stay_in_their_case_and_tier(audit):
    for number, (case, M) in enumerate([("1", 12), ("2.1", 8), ("2.2", 4)]):
        (best,) = (
            as_printed.algorithm(singh.Params(M=M), readings.CORRECTED).trace.query("feasible").itertuples()
        )
        on_the_sheet = audit.examples.table.iloc[number, 1:5].astype(float).tolist()
        assert on_the_sheet == pytest.approx([best.s, best.v, best.Q, best.Z], rel=3e-5)
        earned = max(period for least, period in credit.offer(number + 1).items() if least <= best.Q)
        assert (best.case, earned) == (case, M)


def test_the_sheets_inputs_on_which_the_five_steps_fail():
    trace = as_printed.algorithm(statements.ON_THE_KINK, readings.CORRECTED).trace
    assert (list(trace.case), trace.feasible.any()) == (["2.1", "2.2"], False)
    assert as_printed.algorithm(singh.Params(eta=0.72), readings.CORRECTED).policy is None


def test_the_verdicts_losses_are_those_with_the_interest_corrected(audit):
    x, printed = singh.Params(eta=0.72), values(audit.tables["Table 4"].printed).loc["eta -20%"]
    best = really_earned(x, np.linspace(500, 550, 51), np.linspace(0, 4, 5)[:, None]).max()
    worst = 100 * (1 - really_earned(x, printed.s, printed.v) / best)
    verdict = verdict_of(audit)
    assert verdict.largest_loss == pytest.approx(worst, abs=0.01)
    assert verdict.loss == f"typically {verdict.typical_loss:.1f}%, at most {worst:.1f}%"


def test_eq_18_pays_more_than_if_all_takings_came_with_the_delivery():
    best = singh.solve(BASE)
    terms = singh.breakdown(BASE, s=best.s, v=best.v, method="quadrature")
    assert terms["interest_earned"] > terms["revenue"] * BASE.Ie * (BASE.M - best.v)


def test_a_table_without_the_wrong_signs_is_not_said_to_have_them(audit, monkeypatch):
    def first_order(paper, source):
        printed, reading = published(paper, source), audit.tables[source].readings["first order"]
        return printed.assign(**reading.map("{:.2f}".format))

    monkeypatch.setattr(replication, "published", first_order)
    control = replication.replicate()
    assert control.findings.numbers.sum() == 0
    assert "singh-table4-digit" not in control.filed
    assert control.filed["singh-holding-signs"].confidence == "shown"  # only the sign that is in print


def test_figure_1_spans_the_order_quantity():
    assert np.ptp(figures.fig1().axes[0].lines[0].get_ydata()) == pytest.approx(singh.solve(BASE).Q)


@pytest.mark.parametrize("number", [1, 2, 3])
def test_surfaces_mark_the_optimum_and_the_printed_policy(number):
    printed = values(published(singh.PAPER, f"Example {number}")).iloc[0]
    best, contours = singh.solve(singh.Params(M=printed.M)), getattr(figures, f"fig{number + 1}")().axes[0]
    assert [line.get_xydata().tolist() for line in contours.lines] == [
        [[best.s, best.v]],
        [[printed.s, printed.v]],
    ]
    assert contours.collections[0].zmax == pytest.approx(best.Z)


def test_table_4_figure_has_the_printed_values_on_the_reading_alone(audit):
    for ax in figures.table4(audit).axes:
        *curves, printed = (line.get_ydata() for line in ax.lines)
        assert [np.allclose(curve, printed, rtol=3e-5) for curve in curves] == [False, False, True]


def test_tiers_figure_peaks_at_the_marked_optimum():
    for ax in figures.credit_tiers().axes:
        *curves, star, _ = ax.lines
        top = max(np.nanmax(np.asarray(line.get_ydata(), float), initial=0) for line in curves)
        assert top == pytest.approx(star.get_ydata()[0], rel=1e-3)


def test_concavity_figure_shows_a_chord_above_the_curve_and_two_peaks():
    left, right = figures.concavity().axes
    assert (left.lines[0].get_ydata()[1:-1] < 0).all()
    rises = np.diff(right.lines[0].get_ydata()) > 0
    assert (rises[0], rises.any(), rises[-1]) == (False, True, False)
