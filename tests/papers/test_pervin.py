import numpy as np
import pytest
from hypothesis import given

from invlib import InputError
from invlib._core.search import derivative
from invlib.audit.printed import values
from invlib.papers import pervin
from invlib.papers.pervin import as_printed, derivation, figures, model, readings, replication, solver
from invlib.papers.pervin.figures import TWO_VALLEYS
from invlib.papers.pervin.formulas import FORMULAS, OTHER_SLOPES, STOCKOUT
from invlib.papers.pervin.readings import STOCKED
from tests import support
from tests.proofs import integrated, is_zero
from tests.support import share

BASE = pervin.Params()
OPTIMA = readings.Optima()
RATES = ["s", "c", "a", "b", "M", "N", "Ic", "Ie", "c2", "beta", "theta"]


def stockout(x, t1):
    """t2, written apart from the model's kernels."""
    g = x.beta + x.theta
    return t1 + np.log1p((1 - x.k / x.alpha) * np.expm1(-g * t1)) / g if g else t1 * x.k / x.alpha


def policy(x, supplied, short):
    t1 = 1e-8 * (10 ** (10 * supplied) - 1)
    return {"t1": t1, "T": stockout(x, t1) * (1 + 1e-13) + 1e-6 * (10 ** (9 * short) - 1) + 1e-12}


@pytest.mark.parametrize("credit", ["none", "while supplied", "while falling", "while short", "beyond T"])
@given(params=support.any_params(STOCKED), supplied=share, short=share, where=share)
def test_closed_forms_equal_quadrature(credit, params, supplied, short, where):
    t1 = 2 * supplied**3
    t2 = stockout(params, t1)
    T = t2 + 1e-3 + 3 * short
    low, high = {
        "none": (-1, 0),
        "while supplied": (0, t1),
        "while falling": (t1, t2),
        "while short": (t2, T),
        "beyond T": (T, 2 * T),
    }[credit]
    support.assert_methods_agree(pervin, params.replace(N=1, M=1 + low + where * (high - low)), t1=t1, T=T)


@pytest.mark.parametrize("base", [BASE, STOCKED, TWO_VALLEYS])
@pytest.mark.parametrize(("method", "size"), [("quadrature", 1), ("closed_form", 5)])
def test_no_search_beats_solve(base, method, size):
    for x in support.scenarios(base, size, seed=size):
        best, rival = support.assert_global(pervin, x, policy, 2, method)
        assert rival == pytest.approx(best.TC, rel=1e-3)


@pytest.mark.parametrize("base", [BASE, STOCKED, TWO_VALLEYS])
def test_no_grid_beats_solve_with_rates_set_to_zero(base):
    table, random = support.sample(base, 90, 30), np.random.default_rng(0)
    table[RATES] = table[RATES].mask(random.random((len(table), len(RATES))) < 0.25, 0.0)
    supplied, short = np.meshgrid(np.linspace(0, 1, 61), np.linspace(0, 1, 31))
    for row, best in zip(table.to_dict("records"), pervin.solve_many(table).itertuples(), strict=True):
        x = pervin.Params(**row)
        cost = pervin.objective(x, **policy(x, supplied, short))
        if best.status == "optimal":
            assert best.TC <= np.nanmin(cost) + 1e-9 * abs(best.TC), x
        else:
            endless = pervin.objective(x, t1=1e12, T=stockout(x, 1e12) * (1 + 1e-13))
            assert (best.status, endless < np.nanmin(cost)) == ("no_optimum", True), x


@pytest.mark.parametrize(
    ("params", "case", "T", "cost"), [(BASE, 3, 14.1333, 75.4529), (STOCKED, 2, 0.465738, 6776.884)]
)
def test_known_optima(params, case, T, cost):
    best = pervin.solve(params)
    assert (best.case, best.T, best.TC) == (case, pytest.approx(T, rel=1e-5), pytest.approx(cost, rel=1e-6))


def test_no_example_holds_stock():
    assert [pervin.solve(x).t1 for x in readings.EXAMPLES.values()] == [0, 0, 0]


@pytest.mark.parametrize("name", RATES)
def test_a_rate_of_zero(name):
    support.assert_continuous(pervin, name, 0, **vars(STOCKED))


@pytest.mark.parametrize(
    ("name", "at", "others"),
    [
        ("theta", 0, {"beta": 0}),
        ("delta", 0, {"s": 100}),
        ("delta", 1, {}),
        ("M", STOCKED.N, {}),
        ("b", 0, {"beta": 0, "theta": 0}),
    ],
)
def test_other_singular_points(name, at, others):
    support.assert_continuous(pervin, name, at, **vars(STOCKED) | others)


def test_optimum_without_a_shortage():
    best, _ = support.assert_global(pervin, STOCKED.replace(s=200, delta=0.3), policy, 2, "closed_form")
    assert best.T == best.t2 > 0


def test_optimum_on_the_border_between_cases_1_and_2():
    credit = 0.5
    for _ in range(25):
        credit = pervin.solve(STOCKED.replace(M=STOCKED.N + credit)).T
    best, _ = support.assert_global(pervin, STOCKED.replace(M=STOCKED.N + credit), policy, 2, "closed_form")
    assert best.T == pytest.approx(credit)
    assert pervin.solve_many(
        vars(STOCKED) | {"M": STOCKED.N + credit * np.array([0, 0.99, 1.01])}
    ).case.tolist() == [3, 1, 2]


@pytest.mark.parametrize("margin", [1e-3, 1e-9])
def test_supply_barely_above_demand(margin):
    params = STOCKED.replace(k=STOCKED.alpha * (1 + margin))
    best = pervin.solve(params)
    for t1 in best.t1 * np.geomspace(1e-3, 1e3, 13):
        assert solver.profile(params, t1) >= best.TC * (1 - 1e-12)
    assert best.t1 > 10 * pervin.solve(STOCKED).T


@pytest.mark.parametrize(("A", "t1"), [(320, 0.134), (330, 0.268)])
def test_the_deeper_of_two_valleys(A, t1):
    best, _ = support.assert_global(pervin, TWO_VALLEYS.replace(A=A), policy, 2, "closed_form")
    assert best.t1 == pytest.approx(t1, abs=1e-3)


@pytest.mark.parametrize(
    ("params", "reason"),
    [
        (BASE.replace(delta=0), "shortage"),
        (STOCKED.replace(A=3000, b=0, k=101), "supply"),
        (STOCKED.replace(a=0, b=0, beta=0, theta=0, Ic=0, Ie=0), "supply"),
        (BASE.replace(a=0, b=0, c=0, delta=0, beta=0, theta=0), "supply"),
    ],
)
def test_limits_that_are_never_attained(params, reason):
    best = pervin.solve(params)
    assert (best.status, best.case, reason in best.message, np.isnan(best.TC)) == (
        "no_optimum",
        None,
        True,
        True,
    )


def test_inputs_and_policies_that_cannot_work():
    with pytest.raises(InputError, match="k must be above alpha"):
        pervin.Params(k=1.5)
    with pytest.raises(InputError, match="T must be at least t2"):
        pervin.objective(BASE, t1=0.1974, T=3.1102)


@pytest.mark.parametrize(("k", "lot"), [(1e12, 310.81255516), (2600, None)])
def test_textbook_lot_sizes(k, lot):
    free = dict.fromkeys(["b", "beta", "theta", "Ic", "Ie"], 0)
    if lot:  # with backorders at c2 + delta = 5, and a supply so fast that it is instant
        x = pervin.Params(A=8, a=0.225, c2=4, delta=1, alpha=1300, k=k, **free)
    else:  # with a finite supply and no shortage
        x = pervin.Params(A=8, a=0.225, s=100, delta=0, alpha=1300, k=k, **free)
        lot = np.sqrt(2 * x.A * x.alpha / (x.a * (1 - x.alpha / x.k)))
    assert x.alpha * pervin.solve(x).T == pytest.approx(lot, abs=1e-6)


@pytest.mark.parametrize(("money", "time"), [(1000, 1), (1000, 365), (1, 1 / 365)])
def test_other_units_once_c2_absorbs_delta(money, time):
    for x in [BASE, STOCKED, TWO_VALLEYS, *support.scenarios(STOCKED, 10)]:
        support.assert_unit_free(pervin, x, money, time, c2=(x.c2 + x.delta) * money / time - x.delta)


def test_without_that_the_units_matter():
    with pytest.raises(AssertionError):
        support.assert_unit_free(pervin, STOCKED, money=1000)


def test_the_printed_equations_at_the_printed_times():
    ratios = OPTIMA.cost / OPTIMA.x.TC
    assert OPTIMA.cost[0] == pytest.approx(6059.15, abs=0.005)
    assert (ratios.min().round(), ratios.max().round()) == (7, 50)


@pytest.mark.parametrize(
    ("total", "credit"), [("Pi3", -0.6), ("Pi1", 0.02), ("Pi1", 0.2), ("Pi1", 0.5), ("Pi2", 1.4)]
)
def test_the_corrected_formulas_give_our_repair(total, credit):
    """The credit ends in each part of the cycle in turn."""
    x, t1, T = STOCKED.replace(N=1, M=1 + credit), 0.04, 0.6
    corrected = FORMULAS.value(total, x, t1=t1, t2=FORMULAS.value(STOCKOUT, x, t1=t1), T=T)
    assert corrected == pytest.approx(pervin.objective(x, t1=t1, T=T), rel=1e-9)


@pytest.mark.parametrize(("total", "credit"), [("Pi1", 0.2), ("Pi2", 1.4), ("Pi3", -0.6)])
def test_the_rule_that_replaces_each_f_gives_the_slope_of_our_repair(total, credit):
    """The test of the whole sheet has only the term for shortage. Here is each whole f, with a t1 that moves."""
    line = support.audit_of("pervin").filed["pervin-slopes"].corrections[0].correct
    assert line == r"$f_i = T \, dC_i/dT - C_i$ and $df_i/dT = T \, d^2 C_i/dT^2$, where $C_i = T \, \Pi_i$"
    x, T = STOCKED.replace(N=1, M=1 + credit), 0.6

    def t1(T):
        return 0.05 * np.sqrt(T)

    def C(T):
        return T * FORMULAS.value(total, x, t1=t1(T), t2=FORMULAS.value(STOCKOUT, x, t1=t1(T)), T=T)

    def f(T):  # as Eqs. 10, 14 and 18 define it
        return T**2 * derivative(lambda T: pervin.objective(x, t1=t1(T), T=T), T)

    by_the_rule = [T * derivative(C, T) - C(T), T * derivative(C, T, 2)]
    assert by_the_rule == pytest.approx([f(T), derivative(f, T)], rel=1e-5)


@pytest.mark.parametrize("name", ["HC", "DC", "IC3"])
def test_the_short_forms_are_identities_once_the_stock_is_continuous(name):
    difference = integrated(FORMULAS.expression(f"{name} - ({FORMULAS.formulas[name].definition})"))
    supply = FORMULAS.expression("alpha*(exp(g*t2) - 1)/(E1 - 1)")
    assert (is_zero(difference), is_zero(difference.subs(FORMULAS.expression("k"), supply))) == (False, True)


def test_the_examples_on_the_sheet():
    table = support.audit_of("pervin").examples.table.iloc[:, 1:].astype(float).to_numpy()
    for x, (t1, t2, T, cost, *repaired) in zip(readings.EXAMPLES.values(), table, strict=True):
        best, by_quadrature = pervin.solve(x), pervin.objective(x, t1=t1, T=T, method="quadrature")
        expected = [stockout(x, t1), by_quadrature, solver.profile(x, t1), best.t1, best.T, best.TC]
        assert [t2, cost, cost, *repaired] == pytest.approx(expected, abs=5e-5)


def test_what_follows_from_the_printed_stock():
    """Eq. 4 and Item 4 do, and Eq. 5 does only in a."""
    printed = {name: formula.printed for name, formula in FORMULAS.formulas.items()}

    def follows(name, x):
        integral = FORMULAS.formulas[name].definition.replace("I1", f"({printed['I1']})")
        values = [FORMULAS.value(text, x, t1=0.2, t2=0.5) for text in (printed[name], integral)]
        return values[0] == pytest.approx(values[1])

    assert [follows("DC", BASE), follows("HC", BASE.replace(b=0)), follows("HC", BASE)] == [True, True, False]
    assert FORMULAS.as_printed("I0", BASE, t1=0.2) == pytest.approx(
        FORMULAS.as_printed("I1", BASE, t1=0.2, t=0)
    )


def test_the_totals_are_the_sums_of_the_printed_items_but_for_one_slip_each():
    x, eq = OPTIMA.x, readings.at_printed_times(OPTIMA.x)
    letter = x.b * (x.alpha - x.a) * x.t2 / (x.beta + x.theta) ** 2
    for case, slip in {1: eq.value("IE1") - eq.value("IE2"), 2: letter, 3: letter}.items():
        assert eq.total(case) * x.T == pytest.approx(sum(eq.items(case).values()) + slip)


def test_which_terms_of_the_slopes_follow_from_the_printed_costs():
    audit = support.audit_of("pervin")
    terms = audit.statements.query("evidence.str.contains('from the printed cost')")
    assert len(terms) == len(OTHER_SLOPES)
    assert terms.source[terms.finding != "pervin-slopes"].tolist() == [
        "Eqs. 10, 14, 18, purchases",
        "Eqs. 10, 14, 18, lost sales",
    ]
    right = "c*T*((k - alpha)*E1*(g*dt1**2 + ddt1) - alpha*delta*ddt2)"
    assert derivation.follows(right, FORMULAS.formulas["PC"].printed, "df/dT", audit.points["PC"])


@pytest.mark.parametrize(
    ("name", "with_a_constant_stock"),
    [
        ("IE1", "2*s*Ie*Integral((alpha + beta*STOCK)*(M - t), (t, N, M))"),
        ("IE2", "s*Ie*Integral((alpha + beta*STOCK)*(M - t), (t, N, T + N))/T"),
        ("IC1", "c*Ic*Integral(STOCK, (t, M, T + N))"),
        ("IC3", "c*Ic*((N - M)*k*t1 + Integral(STOCK, (t, N, T + N)))"),
    ],
)
def test_the_printed_interest_takes_the_stock_as_constant(name, with_a_constant_stock):
    """Apart from that, Case 8.a lacks a half and Case 8.b a T."""
    text = with_a_constant_stock.replace("STOCK", "((k - alpha)*(theta*t1/g + beta/g**2*(E1 - 1)))")
    times = {"t1": 0.04, "T": 1.3}
    assert FORMULAS.as_printed(name, STOCKED, **times) == pytest.approx(
        FORMULAS.value(text, STOCKED, **times)
    )


def test_only_the_corrected_f_at_zero_lets_theorem_5_4_apply_to_example_1():
    assert FORMULAS.value("f1_zero", BASE) < 0 < FORMULAS.as_printed("f1_zero", BASE)


def test_assumption_3_does_not_affect_the_scenario_on_which_advice_is_judged():
    assert pervin.solve(STOCKED.replace(Ic=0.2)).TC == pytest.approx(pervin.solve(STOCKED).TC)


def test_the_best_length_for_fixed_times():
    x = OPTIMA.x
    any_length = as_printed.Equations(x, x.t1, x.t2, np.geomspace(0.1, 1e3, 2000)[:, None]).total(x.case)
    assert any_length.min(axis=0) == pytest.approx(as_printed.least_cost(x, x.t1, x.t2, x.case)[1], rel=1e-5)


def rows_ruled_out(optima):
    return replication.summary(replication.arguments(optima, replication.screened(optima))).rows.tolist()


def test_what_each_argument_rules_out():
    assert rows_ruled_out(OPTIMA) == [57, 57, 20, 24, 30]


def test_the_numbers_are_ruled_out_by_one_finding_and_none_is_explained():
    audit = support.audit_of("pervin")
    differing = audit.numbers.query("verdict == 'mismatch'")
    assert (set(differing.account), set(differing.finding)) == ({"ruled_out"}, {"pervin-purchases"})
    assert (len(differing), differing.row.nunique()) == (228, 57)
    assert all(losses.empty for losses in audit.losses.values())


def test_no_figure_that_we_have_not_seen_is_judged():
    statements = support.audit_of("pervin").statements
    assert statements.verdict[statements.source.str.startswith("Figure")].tolist() == ["untestable"] * 2
    assert statements.verdict[statements.finding == "pervin-procedure"].tolist() == ["untestable"]


def test_the_arguments_spare_true_optima():
    """With the no-stock optimum of the paper's equations in every row, nothing is ruled out."""
    optima = readings.Optima()
    x = optima.x
    x.t1 = x.t2 = np.zeros_like(x.T)
    x.T, x.TC = as_printed.least_cost(x, 0.0, 0.0, x.case)
    optima.text = optima.text.assign(**{name: [f"{v:.4f}" for v in getattr(x, name)] for name in optima.text})
    optima.table = optima.table.assign(**values(optima.text))
    assert rows_ruled_out(optima) == [0] * 5


def test_the_arguments_spare_true_optima_that_hold_stock():
    optima = readings.Optima()
    inputs = optima.table[list(pervin.MODEL.parameters)]
    inputs = inputs * [getattr(STOCKED, name) / getattr(BASE, name) for name in inputs]
    solved = pervin.solve_many(inputs.assign(delta=inputs.delta / 2))
    assert (solved.t1 > 0).mean() > 0.9
    optima.text = solved[readings.RESULTS].map("{:.4f}".format)
    optima.table = optima.table.assign(**solved[inputs.columns], **values(optima.text))
    optima.x = optima.x.plus(**{name: optima.table[name].to_numpy() for name in [*inputs, *optima.text]})
    assert rows_ruled_out(optima) == [0] * 5


def test_the_search_over_signs_finds_a_planted_reading():
    optima = readings.Optima()
    items = readings.at_printed_times(optima.x).items(optima.x.case)
    optima.x.TC = (items["ordering"] + items["holding"] - items["lost_sales"]) / optima.x.T
    optima.text = optima.text.assign(TC=[f"{cost:.4f}" for cost in optima.x.TC])
    assert readings.tried(optima)["printed costs given"].max() == len(optima.text)


def test_figure_1_shows_both_peaks():
    ours, theirs = figures.fig1().axes
    best = pervin.solve(STOCKED)
    assert ours.lines[0].get_ydata().max() == pytest.approx(model.peak(STOCKED, best.t1))
    solution, printed = (line.get_ydata() for line in theirs.lines[:2])
    assert (solution[0], solution.max(), printed[0]) == pytest.approx((0, 181.3, 214.8), abs=0.05)


def test_figure_2_shows_two_rules_that_cross_at_the_printed_cycle_and_disagree():
    (ax,) = figures.fig2().axes
    fixed, proportional, lowest, _ = ax.lines
    assert np.interp(3, *fixed.get_data()) == pytest.approx(np.interp(3, *proportional.get_data()), rel=1e-4)
    assert lowest.get_xdata() == pytest.approx([as_printed.least_cost(BASE, 0.2, 0.2, 1)[0], 0.68], rel=0.01)
    assert "not the paper's" in ax.get_title("left")


@pytest.mark.parametrize(("draw", "point"), [(figures.fig3, (14.25, 0)), (figures.fig4, (0.4657, 0.024))])
def test_surfaces_mark_their_lowest_point(draw, point):
    contours, solid = draw().axes
    assert contours.lines[0].get_xydata()[0] == pytest.approx(point, rel=2e-3)
    assert solid.lines[0].get_data_3d()[2][0] <= contours.collections[0].zmin


@pytest.mark.parametrize(
    ("draw", "names"),
    [(figures.fig5, ["A"]), (figures.fig6, ["alpha"]), (figures.fig7, ["a", "b"]), (figures.fig8, ["theta"])],
)
def test_sensitivity_figures(draw, names):
    *printed, computed = draw().axes
    tabulated = OPTIMA.table.TC[OPTIMA.table.parameter.isin(names)].tolist()
    shown = [cost for ax in printed for line in ax.lines for cost in line.get_ydata()]
    assert shown == ([*tabulated, 225.4167] if tabulated else [])
    higher = pervin.solve(STOCKED.replace(**{name: 1.5 * getattr(STOCKED, name) for name in names}))
    assert computed.lines[2].get_ydata()[-1] == pytest.approx(
        100 * (higher.TC / pervin.solve(STOCKED).TC - 1)
    )


def test_convexity_figure_shows_a_chord_below_the_curve_and_two_valleys():
    line, valleys = figures.convexity().axes
    curve, chord = line.lines
    assert np.interp(0.5, *chord.get_data()) < np.interp(0.5, *curve.get_data())
    assert np.sum(np.diff(np.sign(np.diff(valleys.lines[0].get_ydata()))) > 0) == 2
