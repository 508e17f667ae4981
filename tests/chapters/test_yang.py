"""Each factual sentence, number and equation of Yang's chapter, held to its computation."""

import numpy as np
import pandas as pd
from pytest import approx

from invlib.audit.words import percent
from invlib.papers import yang
from invlib.papers.yang import as_printed, figures
from invlib.papers.yang.replication import EXAMPLE_5_2
from tests.proofs import is_zero

BASE = yang.Params()


def at_a_policy(chapter, text, t1=1.5):
    return chapter.formulas.value(text, BASE, p=36, t1=t1, T=2)


def hold(chapter, query):
    verdicts = chapter.audit.statements.query(query).verdict
    return len(verdicts) > 0 and (verdicts == "holds").all()


def test_the_verdict(chapter):
    model = hold(chapter, "kind == 'equation' and source.str.match('Eqs?. [34]')")
    example = chapter.ran.report.reproduces("Example 5.1", "Table 1")
    chapter.says(
        "model, its example and its advice are right", model and example and hold(chapter, "kind == 'claim'")
    )
    chapter.says("It reproduces, with the fresh period and without it", example)
    major = [key for key, finding in chapter.audit.filed.items() if finding.weight == "major"]
    chapter.says("The one correction that a reader needs is the demand", major == ["yang-table3-demand"])


def test_the_equations(chapter):
    slopes = {"I1": "-D", "I2": "-D - theta*I2", "I3": "-D/(1 + delta*(T - t))"}
    chapter.says(
        r"""$$ \frac{dI}{dt} = \begin{cases}
        -D & 0 < t < t_d \quad \text{(3.1)} \\
        -D - \theta I & t_d < t < t_1 \quad \text{(3.3)} \\
        -D / (1 + \delta (T - t)) & t_1 < t < T \quad \text{(3.7)}
        \end{cases} $$""",
        all(is_zero(chapter.formulas.expression(f"diff({I}, t) - ({slope})")) for I, slope in slopes.items()),
    )
    printed = ["I1", "I2", "I3", "HC", "SC", "length1", "Delta", "T_slope", "F1", "p_slope1"]
    shortened = {
        "Q1": "I0 + S",
        "SR": "p*(D*t1 + S)",
        "PC": "c*Q1",
        "OC": "c3*(D*(T - t1) - S)",
        "TP1": "(SR - A - PC - HC - SC - OC)/T",
    }
    for name, text in (dict.fromkeys(printed) | shortened).items():
        chapter.shows(name, text)
    proved = set(chapter.audit.statements.query("basis == 'proved'").source)
    sources = {chapter.formulas.formulas[name].source for name in [*printed, *shortened]}
    chapter.says("We have proved each solved formula below", sources <= proved)


def test_what_the_equations_mean(chapter):
    for words, difference in {
        "is the same with $t_1$ in place of $t_d$": "TP1.subs(td, t1) - TP2",
        "what a shortage costs for each customer lost": "SC + OC - M*(D*(T - t1) - S)",
        "to buy and hold each unit that decays": "PC + HC - N*(I0 - D*t1) - c*(D*t1 + S) - c1*D*td*(t1 - td/2)",
    }.items():
        chapter.says(words, abs(at_a_policy(chapter, difference)) < 1e-6)
    chapter.says(
        "$F$ falls as $t_1$ grows", all(at_a_policy(chapter, "F_slope", t1) < 0 for t1 in (0.1, 1, 5, 15))
    )
    best = chapter.ran.best
    one_more_moment = chapter.formulas.value("diff(cycle_profit, T)", BASE, **yang.MODEL.policy(best))
    chapter.says("one moment longer would earn just the cycle's average", one_more_moment == approx(best.TP))
    for words, slope in {
        "one more moment of stock costs as much as one more moment of shortage": "t1_slope",
        "The price is best when the two effects cancel": "p_slope1",
    }.items():
        chapter.says(words, abs(chapter.formulas.value(slope, BASE, **yang.MODEL.policy(best))) < 1e-6)


def test_figure_1(chapter):
    fast, slow = figures.IN_EACH_CASE
    chapter.says(rf"($A = {fast.A:g}$, $c = {fast.c:g}$, $\theta = {fast.theta:g}$, $t_d = {fast.td:g}$)")
    chapter.says(f"the base values with $t_d = {slow.td:g}$", slow.replace(td=BASE.td) == BASE)


def test_the_model_in_code(chapter):
    best = chapter.ran.best
    chapter.says(
        "`solve` finds the same policy", chapter.ran.found.x == approx([best.p, best.t1, best.T], abs=1e-4)
    )
    chapter.says("is safe when", yang.solve(BASE.replace(theta=0, delta=0)).status == "optimal")
    chapter.says("says so when no policy pays", yang.solve(BASE.replace(A=4000)).status == "unprofitable")


def test_table_2(chapter):
    fresh, table = chapter.ran.fresh, chapter.audit.tables["Table 2"]
    chapter.says(f"adds {fresh.TP[3] / fresh.TP[0] - 1:.1%} to the profit")
    chapter.says("The price falls in nearly even steps", fresh.p.diff().dropna().between(-0.06, -0.04).all())
    chapter.says(
        f"The rest of that row fits a price of {fresh.p[3]:.4f}, so {table.printed.p.iloc[-1]} is",
        table.verdicts.iloc[-1].tolist() == ["mismatch"] + 4 * ["match"],
    )
    chapter.says(f"would lose {percent(chapter.finding('table2-price').size)} of its profit")


def test_table_3(chapter):
    table, printed = chapter.audit.tables["Table 3"], chapter.ran.report.printed("Table 3")
    chapter.says(f"demand here is ${EXAMPLE_5_2.a:g} - {EXAMPLE_5_2.b:g}p$")
    chapter.says("is twice that of the first example", EXAMPLE_5_2.a == 2 * BASE.a)
    chapter.says("is the only input that the paper changed", EXAMPLE_5_2.replace(a=BASE.a) == BASE)
    chapter.says("None of it agrees", chapter.ran.report.differing("Table 3") == table.size)
    chapter.says(
        "falls steadily as each cost rises", (np.diff(printed.TP.to_numpy().reshape(6, 4)) < 0).all()
    )
    gaps = dict(zip(chapter.ran.markets, chapter.ran.gaps, strict=True))
    chapter.says(f"At $a = {BASE.a:g}$, the gap is less than one unit", gaps[BASE.a] < 0.01)
    fitted = table.readings[f"a = {BASE.a:g}"]
    chapter.says(f"all {table.size} of its numbers are right for that", table.given_by(fitted).all(axis=None))

    strongest = {frame.TP.abs().idxmax() for frame in (printed, table.recomputed)}
    chapter.says("In both markets, the purchase cost moves the profit most", strongest == {"c -50%"})
    flipped = (printed * table.recomputed < 0).melt(ignore_index=False).query("value")
    chapter.says(
        f"the direction of {len(flipped)} of the {table.size} changes, all in how $t_1$ and $T$ respond to that cost",
        set(flipped.variable) <= {"t1", "T"} and flipped.index.str.startswith("c ").all(),
    )
    trends = chapter.audit.statements.query("kind == 'claim'").evidence
    reach = printed.p.abs().groupby(lambda row: row.split()[0]).max()
    in_print = not trends.str.contains("In the printed table").any() and reach.c > 10 * reach.drop("c").max()
    chapter.says("the advice that it does give holds in both", hold(chapter, "kind == 'claim'") and in_print)


def test_the_algorithm(chapter):
    x, run, cured = chapter.ran.cheap_shortage, chapter.ran.run, chapter.ran.cured
    optimum = yang.solve(x)
    chapter.says("a very long shortage", run.trace["T"].max() > 100 * optimum.T)
    slope = chapter.formulas.value("p_slope1", x, p=x.a / x.b, t1=run.trace.t1[1], T=run.trace["T"][1])
    chapter.says("one at which nobody buys", run.policy is None and slope > 0)
    halfway = (x.c + x.a / x.b) / 2
    chapter.says("earns a profit, halfway", cured.trace.p[1] == halfway and yang.solve(x, p=halfway).TP > 0)
    chapter.says("it finds the optimum", cured.policy["p"] == approx(optimum.p, abs=1e-3))
    examples = [BASE, BASE.replace(td=0), EXAMPLE_5_2]
    reached = [as_printed.algorithm(x).policy["p"] for x in examples]
    chapter.says("not for the paper's examples", reached == approx([yang.solve(x).p for x in examples]))


def test_the_theorems(chapter):
    parts = [hold(chapter, f"source.str.endswith('Theorem 4.5({part})')") for part in "abc"]
    chapter.says("Theorem 4.5 held on every input", all(parts))
    profits = pd.Series(yang.objective(BASE, p=chapter.ran.best.p, t1=1, T=np.linspace(1, 6, 101)))
    chapter.says("Profit has one peak", (profits.diff().dropna() > 0).is_monotonic_decreasing)
    chapter.says("it dips below a chord", (profits.diff().diff() > 0).any())


def test_the_exercises(chapter):
    chapter.says(f"the cycle grows from {chapter.ran.best.T:.2f} to")


def test_nothing_is_left_unchecked(chapter):
    assert chapter.unchecked(globals()) == []
