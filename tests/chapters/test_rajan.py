"""Each factual sentence, number and equation of Rajan's chapter, held to its computation."""

import numpy as np
import pandas as pd
from pytest import approx

from invlib.audit.printed import AGREES, last_place
from invlib.audit.words import percent
from invlib.papers import rajan
from invlib.papers.rajan import as_printed, figures, replication
from invlib.papers.rajan.statements import PRICE, TWO_PEAKS, earned, turning_points
from tests.proofs import is_zero

BASE = rajan.Params()
TERMS = ["SR", "PC", "HC", "SC", "OC", "IP1", "IE1", "IE2"]


def verdicts(chapter, query):
    return chapter.audit.statements.query(query).verdict


def test_the_verdict(chapter):
    numbers = chapter.audit.numbers
    model = verdicts(chapter, "source.str.match(r'Eq. ([3-9]|12)$|Term|Last')")
    reproduces = chapter.ran.report.reproduces(*chapter.audit.tables)
    chapter.says("model is right and its tables reproduce", set(model) == {"holds"} and reproduces)
    chapter.says("every profit within one unit", numbers.query("quantity == 'TP'").verdict.isin(AGREES).all())
    chapter.says("algorithm does not lead to those tables", chapter.finding("algorithm-loop").blocks_method)
    chapter.says(
        "policies are all but optimal", pd.concat(chapter.audit.losses).max() < replication.NEGLIGIBLE
    )


def test_the_stock(chapter):
    residuals = ["diff(I1, t) + demand + theta*I1", "diff(I2, t) + demand*exp(-delta*(T - t))"]
    chapter.says(
        r"""$$ \begin{aligned}
        \frac{dI_1}{dt} &= -D(t) - \theta I_1 && 0 < t < t_1 \qquad \text{(1)} \\
        \frac{dI_2}{dt} &= -D(t)\, e^{-\delta (T - t)} && t_1 < t < T \qquad \text{(2)}
        \end{aligned} $$""",
        all(is_zero(chapter.formulas.expression(residual)) for residual in residuals),
    )
    chapter.shows("I1")
    chapter.shows("I2")
    chapter.shows("order", "Im + Ib")


def test_the_profit(chapter):
    formulas = chapter.formulas
    for term in map(formulas.formulas.get, TERMS):
        chapter.says(formulas.typeset(term.left, term.definition))
        chapter.says(formulas.typeset(term.left, term.printed))
    shown = ["I1", "I2", "order", *TERMS, "cycles", "gain", "gain2", "price"]
    chapter.says("We have proved each solved formula", all(formulas.formulas[name].proved for name in shown))

    T = BASE.H / 10
    chapter.says(
        r"$$ A = 1 + e^{-RT} + \dots + e^{-R(N-1)T} = \frac{1 - e^{-RH}}{1 - e^{-RT}} $$",
        formulas.value("cycles", BASE, T=T) == approx(np.exp(-BASE.R * T * np.arange(10)).sum()),
    )
    cases = {
        "SR + IE1 - K - PC - HC - SC - OC - IP1": BASE,
        "SR + IE2 - K - PC - HC - SC - OC": BASE.replace(M=0.5),
    }
    chapter.says(
        r"""$$ TP = \begin{cases}
        A \, (SR + IE_1 - K - PC - HC - SC - OC - IP_1) & M \le t_1 \qquad \text{(9)} \\
        A \, (SR + IE_2 - K - PC - HC - SC - OC) & t_1 < M \qquad \text{(10)}
        \end{cases} $$""",
        all(
            formulas.value(f"cycles*({cycle})", x, T=T, s=2.0, t1=0.4)
            == approx(rajan.objective(x, N=10, s=2, t1=0.4))
            for cycle, x in cases.items()
        ),
    )


def test_the_best_policy(chapter):
    for name in ("gain", "gain2", "price"):
        chapter.shows(name)
    best, long = chapter.ran.best, chapter.ran.generous
    at = {"T": best.T, "s": best.s, "t1": best.t1}
    chapter.says("until this gain is zero", abs(chapter.formulas.value("gain", BASE, **at)) < 1e-6)
    prices = chapter.formulas.value("price", BASE, **at | {"s": np.array([1.0, 2.0])})
    chapter.says("The $s$ on the right cancels", prices == approx(best.s))
    in_case_ii = "a/(2*b) + s*(PC + HC + SC + OC)/(2*(SR + IE2))"
    price = chapter.formulas.value(in_case_ii, BASE, M=0.5, T=long.T, s=long.s, t1=long.t1)
    chapter.says("put $IE_2$ for $IE_1$ and drop $IP_1$", price == approx(long.s))


def test_the_model_in_code(chapter):
    best, top = chapter.ran.best, chapter.ran.tried.nlargest(1, "TP").iloc[0]
    chapter.says(
        "`solve` finds the same policy", list(top) == approx([best.N, best.s, best.t1, best.TP], abs=1e-3)
    )
    x, policy = BASE.replace(M=0.5), {"N": 10, "s": 2, "t1": 0.4}
    chapter.says(
        "The `min` covers both cases", chapter.ran.profit(x, **policy) == approx(rajan.objective(x, **policy))
    )
    chapter.says("is safe where rates cancel", rajan.solve(BASE.replace(lam=BASE.theta)).status == "optimal")


def test_the_examples(chapter):
    numbers, held = chapter.audit.numbers, chapter.ran.held
    examples = numbers[numbers.source.str.startswith("Example")]
    chapter.says("each number is within one unit of its last digit", examples.verdict.isin(AGREES).all())
    matching = numbers.query("verdict == 'match'").itertuples()
    cut = sum(cell.recomputed - float(cell.printed) > last_place(cell.printed) / 2 for cell in matching)
    chapter.says("often cuts a number off", cut > len(numbers) / 10)
    (cell,) = numbers.query("source == 'Table 4' and verdict == 'mismatch'").itertuples()
    row = chapter.ran.report.printed("Table 4").loc[cell.row]
    T = chapter.ran.third.H / row.N
    Q = chapter.formulas.value("order", chapter.ran.third, T=T, s=row.s, t1=row.t1)
    chapter.says(f"At a price of {cell.printed} the order would be {Q:.2f} units, not the printed {row.Q}")
    fitting = chapter.formulas.value("order", chapter.ran.third, T=T, s=cell.recomputed, t1=row.t1)
    chapter.says(f"which fits the best price, {cell.recomputed:.3f}", fitting == approx(row.Q, abs=0.01))
    chapter.says(f"it costs only {percent(chapter.finding('table4-copied').size)} of the profit")
    chapter.says("is the peak in each example", examples.query("quantity == 'N'").verdict.eq("match").all())
    chapter.says(f"too few costs at most {1 - held.TP.min() / held.TP.max():.1%} of the profit")


def test_table_5(chapter):
    partial, complete = (chapter.ran.both[start::2].reset_index() for start in (0, 1))
    gain = complete.TP / partial.TP - 1
    chapter.says(f"add {gain.min():.1%} to {gain.max():.1%} to the profit")
    chapter.says("lets its stock run out sooner", (complete.t1 < partial.t1).all())


def test_table_6(chapter):
    wrong = chapter.audit.numbers.query("source == 'Table 6' and verdict == 'mismatch'")
    chapter.says("Every profit agrees", "TP" not in set(wrong.quantity))
    chapter.says(
        f"{len(wrong)} cells differ, and {(wrong.account == 'doubtful').sum()} of them may be damage"
    )
    (cell,) = wrong.query("account == 'unexplained'").itertuples()
    chapter.says(f"[a time of {cell.printed}](#rajan-table6-unexplained) where we get {cell.recomputed:.4f}")
    gain = rajan.solve_many({"a": [1.2 * BASE.a, BASE.a], "theta": [BASE.theta, 3 * BASE.theta]}).TP
    gain = gain / chapter.ran.best.TP - 1
    chapter.says(
        f"a fifth adds {gain[0]:.0%} to the profit, while three times the decay rate costs only {-gain[1]:.0%}"
    )

    inferences = chapter.audit.statements.query("source.str.startswith('Inference ')")
    holds = (inferences.verdict == "holds").groupby(inferences.source).all()
    chapter.says("eleven numbered inferences. Most hold, but", len(holds) == 11 and 0.5 < holds.mean() < 1)
    printed = chapter.ran.report.printed("Table 6").TP.filter(regex="^c=.*complete")
    chapter.says("rightly shows it falling", printed.is_monotonic_decreasing and not holds["Inference 9"])


def test_the_algorithm(chapter):
    ran = chapter.ran
    runs = [ran.run, as_printed.algorithm(BASE, 0.001)]
    lost = [percent(100 * (1 - earned(BASE, run) / ran.best.TP)) for run in runs]
    chapter.says(f"this run stops at $N = {runs[0].policy['N']}$, and loses {lost[0]} of the profit")
    chapter.says(f"tolerance of 0.001 it runs on to $N = {runs[1].policy['N']}$, and loses {lost[1]}")
    steps = verdicts(chapter, "finding == 'rajan-algorithm-loop'")
    chapter.says("No one tolerance suits all three examples", steps.tolist() == ["fails"])
    chapter.says("we get Table 3", ran.by_profit.TP.tolist() == approx(ran.held.TP.tolist(), abs=1e-3))
    in_case_i = all((table.t1 > table.M).all() for table in (ran.both, ran.solved))
    chapter.says(
        "No example or table has that much credit, but half a year", in_case_i and ran.generous.t1 < 0.5
    )
    x = figures.PEAK_IN_EACH_CASE
    chapter.says(f"With $K = {x.K:g}$ and $M = {x.M:g}$")


def test_the_theorems(chapter):
    held = verdicts(chapter, "source in ['Theorem 2', 'Theorem 4', 'Theorem 5']")
    chapter.says("They held on every input that we tried", held.tolist() == 3 * ["holds"])
    chapter.says("Every row of Table 6 has just one", "all 92 rows" in chapter.finding("two-peaks").effect)
    x = TWO_PEAKS["i"]
    chapter.says(
        rf"""$s = {PRICE}$, $K = {x.K:g}$, $\theta = {x.theta:g}$, $\lambda = {x.lam:g}$, $\delta = {x.delta:g}$
        and $c_2 = {x.c2:g}$. On the right, $M = {TWO_PEAKS["ii"].M:g}$"""
    )
    at_the_dip = {"s": PRICE, "T": x.H, "t1": turning_points(x, "i")[1]}
    printed = chapter.formulas.formulas["t1_bend"].printed
    with_the_factor = printed.replace("c2/R*exp(-R*T)", "c2/R*exp(-R*T)*exp(-delta*T)")
    wrong, right = (chapter.formulas.value(text, x, **at_the_dip) for text in (printed, with_the_factor))
    chapter.says("The proof misses this because", wrong < 0 < right)


def test_the_exercises(chapter):
    fading = chapter.ran.report.printed("Table 6").loc[["lam=0.75 partial", "lam=0.95 partial"]]
    chapter.says(
        f"although the profit falls by {-fading.TP.pct_change().iloc[1]:.0%}", fading.t1.nunique() == 1
    )
    chapter.says(r"$\lambda$ is not in it", "lam" not in chapter.formulas.formulas["gain"].printed)
    chapter.says(f"90 days of credit in place of {360 * BASE.M:g}")
    chapter.says(f"two months' interest at $I_c$ is only {BASE.Ic / 6:.0%}")
    chapter.says("the price is six times the cost", round(chapter.ran.best.s / BASE.c) == 6)


def test_nothing_is_left_unchecked(chapter):
    assert chapter.unchecked(globals()) == []
