"""Each factual sentence, number and equation of Manavizadeh's chapter, held to its computation."""

import numpy as np
import pandas as pd
from pytest import approx

from invlib.audit.printed import values, verdicts
from invlib.papers import manavizadeh
from invlib.papers.manavizadeh import as_printed, figures, inputs, readings, solve
from tests.proofs import integrated, is_zero

BASE = manavizadeh.Params()
STAYS = "exp(-delta*T + (lam + delta)*t1)"


def hold(chapter, query):
    found = chapter.audit.statements.query(query).verdict
    return len(found) > 0 and (found == "holds").all()


def cancels(chapter, text):
    return is_zero(integrated(chapter.formulas.expression(text)))


def every_row(chapter, reading=None):
    """The results of all tables: as printed, or under one of the other computations."""
    tables = chapter.audit.tables
    frames = {name: table.readings[reading] if reading else table.printed for name, table in tables.items()}
    return pd.concat(frames)[inputs.RESULTS]


def given(chapter, results):
    return (verdicts(every_row(chapter), results) == "match").sum()


def test_the_verdict(chapter):
    advice = hold(chapter, "basis == 'table'")
    chapter.says("revenue and costs are derived correctly", hold(chapter, "source == '§2-3'"))
    chapter.says("its advice points the right way", advice)
    chapter.says("the paper's advice survives the change of objective", advice)
    chapter.says("would lose about a quarter", 22 < pd.concat(chapter.audit.losses).median() < 28)
    chapter.says(
        "we [infer one from its profits]", f"= {BASE.ie}" in chapter.finding("interest-rate").summary
    )


def test_the_equations(chapter):
    chapter.says(
        r"""$$ \frac{dI}{dt} = \begin{cases}
        -D(t) - \theta I & 0 < t < t_1 \quad \text{(1)} \\
        -D(t)\, e^{-\delta (T - t)} & t_1 < t < T \quad \text{(4)}
        \end{cases} $$""",
        cancels(chapter, "diff(I1, t) + Dt + theta*I1") and cancels(chapter, "diff(I2, t) + Dt*waits"),
    )
    chapter.says("its section, §2-3, where it gives none", chapter.formulas.formulas["SR"].source == "§2-3")
    interest = {1: "IP1", 2: "IP2 - IE2", 3: "IP3 - IE3"}
    chapter.says(
        r"""$$ \begin{aligned}
        CTP_k &= SR - C_o - PC - HC - BC - OC - IP_k + IE_k \\
        TP_k &= CTP_k / T \qquad \text{(9, 12, 15)}
        \end{aligned} $$""",
        all(
            cancels(chapter, f"SR - Co - PC - HC - BC - OC - ({net}) - T*TP{k}")
            for k, net in interest.items()
        ),
    )
    shortened = {
        "Q": "I0 + S",
        "SR": "p*(Integral(Dt, (t, 0, t1)) + S)",
        "PC": "Cp*Q",
        "OC": "Cl*(Integral(Dt, (t, t1, T)) - S)",
        "IP2": "alpha*IP1 + ip*Cp*Integral(I1, (t, M, t1))",
        "T_slope": "(cycle_slope1 - TP1)/T",
        "price1": "a/(2*b) + (PC + HC + BC + OC + IP1)/(2*U)",
        "t1_slope1": "(a - b*p)/T*(exp(lam*t1)*(p + Ch/theta + Cl) - exp((lam + theta)*t1)*(Ch/theta + c)"
        f" - {STAYS}*(p + Cl - Cb*(T - t1) - c))",
        "cycle_slope1": "(p - c)*((a - b*p)*exp(lam*T) - delta*S) - Cl*delta*S - Cb*S + delta*BC",
    }
    for name, text in (dict.fromkeys(["I1", "I2", "HC", "BC", "IP1"]) | shortened).items():
        chapter.shows(name, text)
    for case, number, text in [
        (2, "11", "(1 - alpha)*ie*p*Integral(t*Dt, (t, 0, M))"),
        (3, "14", "(1 - alpha)*ie*p*(Integral(t*Dt, (t, 0, t1)) + (M - t1)*Integral(Dt, (t, 0, t1)))"),
    ]:
        shown = chapter.formulas.typeset(f"IE_{case}", text, number)
        chapter.says(shown, cancels(chapter, f"IE{case} - {text}"))
    chapter.says(r"$IP_3 = \alpha IP_1$", cancels(chapter, "IP3 - alpha*IP1"))
    chapter.says("$c = C_p + IP_1/Q$", cancels(chapter, "Q*(c - Cp) - IP1"))
    best = solve(BASE, case=1)
    one_more_moment = chapter.formulas.value("cycle_slope1", BASE, p=best.p, t1=best.t1, T=best.T)
    chapter.says("the cycle should end when $CTP_1' = TP_1$", one_more_moment == approx(best.TP))


def test_figures_1_to_3(chapter):
    chapter.says(f"with $L = {figures.DIAGRAMS[1].L}$")
    for case in (2, 3):
        chapter.says(f"Case {case}, with $M = {figures.DIAGRAMS[case].M}$")
    above, under = (
        chapter.formulas.value(f"Integral({w}*Dt, (t, 0, M))", BASE, p=36) for w in ("t", "(M - t)")
    )
    chapter.says(f"in the paper's example is {under / above - 1:.0%} more")


def test_the_model_in_code(chapter):
    ran = chapter.ran
    for ours, solved in ((ran.in_advance, solve(BASE, case=1)), (ran.on_credit, ran.best)):
        same = ours.tolist() == approx([solved.p, solved.t1, solved.T, solved.TP], abs=1e-4)
        chapter.says("`solve` finds the same policy", same)
    chapter.says("Credit pays", ran.on_credit.profit > ran.in_advance.profit)
    chapter.says("just before the bill falls due", ran.best.case == 3 and 0 < BASE.M - ran.best.t1 < 0.05)
    chapter.says("is safe when a rate is zero", solve(BASE.replace(theta=0, lam=0)).status == "optimal")


def test_the_example(chapter):
    table = chapter.audit.tables["Example"]
    ratios = values(table.printed) / table.recomputed
    chapter.says("Its cycles are far longer than the optimal ones", (ratios["T"] > 1.5).all())
    chapter.says("its profits are higher", (ratios.TP > 1).all())
    chapter.says("lies well down the slope", (chapter.audit.losses["Example"] > 20).all())
    chapter.says("In Case 2 the optimum is on the edge", chapter.ran.example.t1[1] == BASE.M)


def test_per_cycle_is_not_per_year(chapter):
    ran = chapter.ran
    gap = ran.printed.TP - ran.one_cycle
    chapter.says(f"plus almost exactly {gap:.0f}", gap == approx(round(gap), abs=0.05))
    chapter.says(f"an order cost {BASE.Co - gap:.0f} and not {BASE.Co:g}")
    chapter.says("Out comes the printed price", round(ran.per_cycle.p, 2) == ran.printed.p)
    near = ran.per_cycle.tolist() == approx(ran.printed.tolist(), rel=0.005)
    chapter.says("very nearly the printed times and profit", near)
    per_cycle = every_row(chapter, "per cycle")
    chapter.says(f"gives {given(chapter, per_cycle).p} of its {len(per_cycle)} printed prices")
    slope = chapter.formulas.value("cycle_slope1", BASE, **ran.per_cycle)
    chapter.says("until it adds nothing at all", abs(slope) < 1e-3)
    chapter.says(f"earns {ran.one_cycle / ran.printed['T']:.0f} a year, where {ran.in_advance.profit:.0f} is")
    chapter.says("a shop should order less often", (ran.cycles["best T per year"].diff()[1:] > 0).all())
    chapter.says("takes no notice of what it costs", np.ptp(ran.cycles["best T per cycle"]) < 1e-5)


def test_the_tables(chapter):
    chapter.says(f"with $C_o = {inputs.ORDERING_COST:g}$ and the other inputs")
    chapter.says("follow the formula of Case 2", chapter.finding("case-3").confidence == "inferred")
    ratios = every_row(chapter, "per cycle, rounded") / every_row(chapter, "per cycle")
    chapter.says(f"typically moves a time by {np.median((ratios[['t1', 'T']] - 1).abs()):.1%}")
    agreeing = chapter.audit.numbers.query("verdict != 'mismatch'").quantity
    chapter.says("No printed result agrees with the model", not agreeing.isin(inputs.RESULTS).any())
    exact, rounded = (
        given(chapter, every_row(chapter, name)) / len(ratios)
        for name in (readings.PER_CYCLE, readings.ROUNDED)
    )
    chapter.says("gives nearly all the prices", exact.p > 0.9)
    chapter.says("the times and profits need the rounding too", exact.drop("p").max() < 0.5 < rounded.min())
    unprofitable = manavizadeh.solve_many(chapter.ran.costs, case=1).status == "unprofitable"
    missing = chapter.audit.tables["Table 1"].recomputed.TP.isna()
    chapter.says(
        "where no policy makes a profit", missing.any() and missing.tolist() == unprofitable.tolist()
    )


def test_the_ways_to_pay(chapter):
    printed, ran = values(chapter.audit.tables["Table 7"].printed), chapter.ran
    chapter.says("in advance in three of them", (printed.case == 1).sum() == 3)
    policy = printed.loc["M=0.5", ["p", "t1", "T"]]
    in_advance, on_credit = (manavizadeh.objective(BASE.replace(M=0.5), case=k, **policy) for k in (1, 2))
    chapter.says("At $M = 0.5$ the [printed policy itself earns more in Case 2]", on_credit > in_advance)
    decided = "at $M$ = 0.0416 and $M$ = 0.116." in chapter.finding("interest-on-stock").effect
    chapter.says("The first two rows have a deeper cause", decided)
    chapter.says(
        "Case 2 pays interest on its stock and Case 1 does not",
        cancels(chapter, "CTP1 - CTP2.subs(alpha, 1).subs(M, 0) - ip*Cp*HC/Ch"),
    )
    on_credit = np.fmax(*(manavizadeh.solve_many(ran.periods, case=case).TP for case in (2, 3)))
    chapter.says("credit wins in every row", (on_credit > ran.same_contract.TP[1]).all())
    chapter.says(
        "still chooses Case 1 in the first row", ran.choices.query("case == 1").index.tolist() == [0]
    )
    chapter.says("longer credit is better", ran.choices.TP.is_monotonic_increasing)
    chapter.says("very long credit forces a long cycle", solve(BASE.replace(M=1.5), case=3).T == 1.5)


def test_the_algorithm_and_the_theorems(chapter):
    ran = chapter.ran
    chapter.says("it reaches our optimum", ran.run.policy["T"] == approx(ran.in_advance["T"], abs=1e-4))
    chapter.says("leaves Case 3 with no solution", as_printed.one_case(inputs.EXAMPLES[3], 3).policy is None)
    chapter.says("no step handles an optimum on the edge", not hold(chapter, "source == 'Steps 5 to 8'"))
    p = ran.in_advance.p
    _, (t1, T) = as_printed.stationary(BASE, 1, p)
    in_t1, in_T = (chapter.formulas.value(bend, BASE, p=p, t1=t1, T=T) for bend in ("t1_bend", "cycle_bend"))
    chapter.says("the best in $t_1$, and the worst in $T$", in_t1 < 0 < in_T)
    long, longer = (chapter.formulas.value("CTP1", BASE, p=p, t1=t1, T=T) for T in (200, 400))
    chapter.says("a very long cycle loses a bounded sum", long == approx(longer) and long < 0)


def test_the_last_digits(chapter):
    exact, repeated = every_row(chapter, "per cycle"), every_row(chapter, "per cycle, rounded")
    gaps = (values(every_row(chapter)) - exact)[["t1", "T"]].abs()
    chapter.says("in about the third decimal", 0.001 < np.median(gaps) < 0.01)
    leads = [("Table 1", f"L {change}%") for change in ("-75", "-25", "0", "+25", "+75")]
    chapter.says("should shorten smoothly", exact["T"][leads].is_monotonic_decreasing)
    rises = np.diff(values(every_row(chapter))["T"][leads]) > 0
    chapter.says("goes down, up, and down again", rises.tolist() == [False, True, False, False])
    stated = pd.concat({source: inputs.scenarios(source) for source in inputs.SOURCES})
    plain = readings.policies(readings.with_best_case(inputs.implied(stated)), readings.three_digits)
    times = [given(chapter, results)[["t1", "T"]].sum() for results in (plain, exact, repeated)]
    chapter.says(f"{times[0]} of the {2 * len(stated)} printed times come out, against {times[1]} with exact")
    chapter.says(f"as its fourth, {times[2]} do")
    x = pd.DataFrame(vars(BASE) | {"case": 1, "L": np.linspace(0.005, 0.078, 60)})
    moves = readings.policies(x, readings.exact).diff()[1:]
    chapter.says("only because its price is in whole cents", ((moves["T"] > 0) == (moves.p > 0)).all())
    chapter.says("searching about 18,000 placements", "About 18,000 placements" in readings.__doc__)


def test_nothing_is_left_unchecked(chapter):
    assert chapter.unchecked(globals()) == []
