"""Each factual sentence, number and equation of Singh's chapter, held to its computation."""

import numpy as np
from pytest import approx

from invlib.audit.record import count
from invlib.audit.verdict import verdict_of
from invlib.audit.words import listed, percent
from invlib.papers import singh
from invlib.papers.singh import figures, model, statements
from invlib.papers.singh.as_printed import Forms, algorithm
from invlib.papers.singh.readings import CORRECTED_EXACT, EXACT, EXAMPLES
from tests.proofs import integrated, is_zero

BASE = singh.Params()


def vanishes(chapter, text):
    return is_zero(integrated(chapter.formulas.expression(text)))


def verdicts(chapter, query):
    return list(chapter.audit.statements.query(query).verdict)


def printed_losses(chapter):
    """What the examples' printed policies lose with interest counted the paper's way, in percent."""
    ran = chapter.ran
    earned = [singh.objective(x, s=ran.printed.s[n], v=ran.printed.v[n]) for n, x in enumerate(ran.inputs)]
    return 100 * (1 - earned / ran.examples.Z)


def test_the_verdict(chapter):
    chapter.says("The base values are those of its Example 1", chapter.ran.inputs[0] == BASE)
    interest, numbers = chapter.finding("interest-clock"), chapter.audit.numbers
    chapter.says("takes up to a third off its profits", interest.largest == approx(100 / 3, abs=1))
    chapter.says(
        f"typically {percent(verdict_of(chapter.audit).typical_gap)} off, because of a customary approximation "
        "and two wrong signs",
        (numbers.finding == "singh-holding-signs").mean() > 0.95,
    )
    stock = verdicts(chapter, r"source.str.fullmatch('Eqs?. ([4-9]|5, 10)') and basis == 'proved'")
    chapter.says("formulas for the stock are right", stock == ["holds"] * 6)
    others = chapter.finding("first-order").largest + chapter.finding("holding-signs").largest
    chapter.says("matters far more than the approximation and the wrong signs", interest.largest > 5 * others)


def test_the_stock(chapter):
    exact = "Integral(D*exp(beta*(w**2 - t**2)/2), (w, t, T))"
    path, at = model.cycle(BASE, 500, 4), {"s": 500, "t": 6}
    chapter.says(
        r"$$ I_3(t) = D \int_t^T e^{\beta (w^2 - t^2)/2} \, dw $$",
        chapter.formulas.value(exact, BASE, **at) == approx(path.stock(6)),
    )
    slope = (path.stock(6.001) - path.stock(5.999)) / 0.002
    chapter.says(
        r"""$$ \frac{dI}{dt} = \begin{cases}
        -\eta D & 0 < t < v & \text{(1)} \\
        -D & v < t < v + t_d & \text{(2)} \\
        -D - \beta t I & v + t_d < t < T & \text{(3)}
        \end{cases} $$""",
        vanishes(chapter, "diff(I1, t) + eta*D")
        and vanishes(chapter, "diff(I2, t) + D")
        and slope == approx(-model.demand(BASE, 500) - BASE.beta * 6 * path.stock(6)),
    )
    chapter.shows("I3")
    chapter.shows("IP", "D*(T - v + beta/6*(T**3 - 3*T*(v + td)**2 + 2*(v + td)**3))")
    chapter.shows("Q", "IP + IB")
    chapter.says(r"$IB = \eta D v$", vanishes(chapter, "IB - eta*D*v"))


def test_the_costs(chapter):
    for name in ["SR", "SC", "LSC", "Z1", "SR2"]:
        chapter.shows(name)
    chapter.shows("DC", "d/T*(IP - D*(T - v))")
    chapter.says("$OC = O/T$", vanishes(chapter, "OC - O/T"))
    chapter.says("$PC = pQ/T$", vanishes(chapter, "PC - p*Q/T"))
    held = "Integral((h1 + h2*t)*I2, (t, v, v + td)) + Integral((h1 + h2*t)*I3, (t, v + td, T))"
    chapter.says(
        r"$$ HC = \frac{1}{T} \int_v^T (h_1 + h_2 t) \, I(t) \, dt \qquad \text{(15)} $$",
        vanishes(chapter, f"HC - ({held})/T"),
    )


def test_interest_as_the_paper_counts_it(chapter):
    formulas = chapter.formulas
    for name, number in {"IE1": "18", "IE2": "21"}.items():
        chapter.says(formulas.typeset(formulas.formulas[name].left, formulas.formulas[name].printed, number))

    def in_case_2(x, s=520, v=3):
        early = formulas.as_printed("IE2", x, s=s, v=v)
        W = formulas.value("SR2", x, s=s, v=v) + early - x.p * model.cycle(x, s, v).ordered
        late = x.Ie * s * (x.a - x.b * s) * (x.T**2 - x.M**2) / 2
        terms = singh.breakdown(x, s=s, v=v)
        total = terms["interest_earned"] + terms["interest_charged"]
        return (early + late + (x.Ie if W >= 0 else x.Ic) * (x.T - x.M) * W) / x.T == approx(total)

    chapter.says(
        r"$$ \frac{1}{T} \left( IE_2 + I_e s D \, \frac{T^2 - M^2}{2} + r \, (T - M) \, W \right) $$",
        all(map(in_case_2, chapter.ran.inputs[1:])),
    )


def test_the_best_policy(chapter):
    best = singh.solve(BASE)

    def margin(s, v=best.v):
        return (chapter.ran.profit(BASE, s, v) * BASE.T + BASE.O) / (BASE.a - BASE.b * s)

    chapter.says(
        "must come by $T - t_d$ and by $M$", [model.latest(x) for x in chapter.ran.inputs] == [9, 8, 4]
    )
    R, K = margin(1) - margin(0), -margin(0)
    chapter.says(
        r"$$ Z = \frac{(a - bs) \, \big(s R(v) - K(v)\big) - O}{T} $$", margin(500) == approx(500 * R - K)
    )
    chapter.says(
        r"$$ s = \frac{1}{2} \left( \frac{a}{b} + \frac{K(v)}{R(v)} \right), \qquad s R'(v) = K'(v) $$",
        best.s == approx((BASE.a / BASE.b + K / R) / 2)
        and margin(best.s, best.v + 1e-3) == approx(margin(best.s, best.v - 1e-3), abs=1e-5),
    )


def test_the_model_in_code(chapter):
    by_scipy, examples = chapter.ran.by_scipy, chapter.ran.examples
    chapter.says(
        "finds the same policies",
        by_scipy.to_numpy() == approx(examples[by_scipy.columns].to_numpy(), rel=1e-4),
    )
    chapter.says("lands in the case that it is meant to show", list(examples.case) == list(EXAMPLES.values()))
    chapter.says("Example 2, around its optimum in Case 2.1", examples.case[1] == "2.1")


def test_the_error_in_the_interest(chapter):
    ran, best = chapter.ran, singh.solve(BASE)
    interest = singh.breakdown(BASE, s=best.s, v=best.v)["interest_earned"]
    chapter.says(f"interest is {interest / best.Z:.0%} of the profit")
    counted_for = ran.paper_rule(best.v, BASE.T) / (BASE.T - best.v) + BASE.M - BASE.T
    chapter.says(
        f"at $v = {best.v:.2f}$ and the bill is due at $M = {BASE.M:g}$, so no money can be in the account for longer "
        f"than {BASE.M - best.v:.2f}. Yet Eq. 18 lets sales from stock earn for {counted_for:.2f} on average"
    )
    chapter.says("the two have the same integral", vanishes(chapter, "Integral(T - t - t, (t, 0, T))"))
    chapter.says(
        r"$$ \int_v^T (T - t) \, dt = \frac{(T - v)^2}{2} \qquad \text{but} \qquad "
        r"\int_v^T t \, dt = \frac{T^2 - v^2}{2} $$",
        vanishes(chapter, "Integral(T - t, (t, v, T)) - (T - v)**2/2")
        and vanishes(chapter, "Integral(t, (t, v, T)) - (T**2 - v**2)/2"),
    )
    failing = set(chapter.audit.statements.query("finding == 'singh-interest-clock'").source)
    chapter.says("The same error is in Eqs. 21, 23 and 26", {"Eq. 21", "Eq. 23", "Eq. 26"} <= failing)
    ours = [algorithm(x, CORRECTED_EXACT).trace.query("feasible").Z.item() for x in ran.inputs]
    chapter.says("One new rule corrects them all", list(ran.corrected.Z) == approx(ours))

    falls = listed(map(percent, ran.corrected["fall in Z (%)"]))
    chapter.says(f"fall by {falls}, and each price rises", (ran.corrected.s > ran.by_scipy.s).all())
    lost = [chapter.audit.losses[source].item() for source in EXAMPLES]
    chapter.says(
        f"far less than the printed $Z$, but only {percent(min(lost))} to {percent(max(lost))} less than the best",
        list(ran.printed["below the best (%)"]) == approx(lost, abs=0.05)
        and (ran.printed["really earns"] < 0.8 * ran.printed.Z).all(),
    )


def test_the_approximation(chapter):
    tables = [chapter.audit.tables[source] for source in EXAMPLES]
    gaps = chapter.audit.numbers.query("source != 'Table 4'").gap.astype(float).abs()
    chapter.says(
        "near ours, but none agrees", chapter.ran.report.differing(*EXAMPLES) == 12 and gaps.max() < 0.06
    )
    excess = [100 * (table.readings["first order"].Z / table.recomputed.Z - 1).item() for table in tables]
    chapter.says(f"by {percent(min(excess))} to {percent(max(excess))}. The paper assumes", min(excess) > 0)
    exact, rough = (
        (other - tables[0].printed.astype(float)).abs().iloc[0]
        for other in (tables[0].recomputed, tables[0].readings["first order"])
    )
    chapter.says("profit nearer to the printed one", rough.Z < exact.Z and rough.v > exact.v)
    chapter.says("hardly harm the policies", printed_losses(chapter).max() < 0.1)


def test_the_signs(chapter):
    factor = (
        "(T**3 - 3*T*v**2 + 2*A*v**3)/6 + beta/120*(3*T**5 - 10*T**3*v**2"
        " + 15*B*T*u**2*(v**2 - 2*v*td - td**2) - 4*C*u**3*(2*v**2 - 6*v*td - 3*td**2))"
    ).replace("u", "(v + td)")
    chapter.says(
        r"""$$ \begin{aligned}
        & \tfrac{1}{6} (T^3 - 3Tv^2 + 2Av^3) + \tfrac{\beta}{120} \big[ 3T^5 - 10T^3v^2 \\
        & \qquad + 15BTu^2(v^2 - 2vt_d - t_d^2) - 4Cu^3(2v^2 - 6vt_d - 3t_d^2) \big]
        \end{aligned} $$""",
        vanishes(chapter, f"diff(signed_HC, h2)*T/D - ({factor})"),
    )
    chapter.says("the signs $A = B = C = 1$", vanishes(chapter, "signed_HC.subs({A: 1, B: 1, C: 1}) - HC"))
    tried, printed = chapter.ran.tried, chapter.ran.printed.iloc[0]
    fits = tried[
        np.isclose(tried.v, printed.v, atol=1e-4) & np.isclose(tried.Z, printed.Z, atol=0.05, rtol=0)
    ]
    chapter.says(
        f"Only $A = B = -1$ with $C = 1$ gives the printed $v = {printed.v}$ and $Z = {printed.Z}$",
        fits[["A", "B", "C"]].to_numpy().tolist() == [[-1, -1, 1]],
    )
    traced = chapter.audit.numbers.groupby("source").finding.agg(set)
    chapter.says("The same two give Example 2", traced["Example 2"] == {"singh-holding-signs"})
    chapter.says("needs $C = -1$ as well", traced["Example 3"] == {"singh-example3-sign"})
    v = chapter.audit.tables["Example 3"].readings["three signs changed"].v.item()
    chapter.says("cuts $v$ off after four decimals", 5e-5 < v - chapter.ran.printed.v[2] < 1e-4)


def test_table_4(chapter):
    table, ran, numbers = chapter.audit.tables["Table 4"], chapter.ran, chapter.audit.findings
    chapter.says(f"by up to {max(ran.steps)}%")
    chapter.says(
        "`solve_many` refuses it", list(ran.solved.eta[ran.solved.status != "optimal"] > 1) == [True]
    )
    chapter.says(
        f"give {count(table.given_by(table.readings['two signs changed']))} of its {table.size} numbers. One more "
        "just has an extra digit, and the other six",
        count(table.findings == "singh-table4-unrounded") == 1
        and numbers.numbers[numbers.kind == "misprint"].sum() == 6,
    )
    printed = ran.report.printed("Table 4")
    columns = [printed.Q.filter(regex="^T "), printed.Z.filter(regex="^Ie ")]
    chapter.says(
        "see the largest without a model", not any(column.is_monotonic_increasing for column in columns)
    )
    spans = table.recomputed.Z.groupby(lambda row: row.split()[0]).agg(np.ptp)
    chapter.says("through $a$ and $b$, moves the profit most", set(spans.nlargest(2).index) == {"a", "b"})


def test_the_advice(chapter):
    failing = chapter.audit.statements.query("source.str.startswith('Insight') and verdict == 'fails'")
    chapter.says("holds, but for [two phrases]", list(failing.source) == ["Insight 3", "Insight 5"])
    fresh = chapter.ran.report.printed("Table 4").Z.filter(regex="^td ")
    chapter.says("its own table shows a rise", fresh.is_monotonic_increasing)
    lines = chapter.finding("insight-directions").corrections
    changed = [line.printed.split()[3] for line in lines if line.printed.startswith("$Q$")]
    chapter.says(f"changes how the order $Q$ responds to {listed(changed)}.")


def test_the_tiers(chapter):
    chosen, best = chapter.ran.chosen, singh.solve(BASE)
    chapter.says(
        "cut the price until the order just reaches the third tier",
        (chosen.Q, chosen.M) == list(chapter.ran.offer.items())[2] and chosen.s < best.s,
    )
    chapter.says(f"earns {chosen.Z / best.Z - 1:.0%} more")
    chapter.says("Here is the offer of Table 1", chapter.ran.offer == figures.offer(1))


def test_the_algorithm(chapter):
    ran = chapter.ran
    chapter.says(
        "the optimum of all three examples", verdicts(chapter, "source == 'Steps 1-5'") == ["holds"] * 3
    )
    sides = [EXACT.balance(ran.between, point.s, point.v) > 0 for point in ran.run.trace.itertuples()]
    chapter.says(
        "of each case lies in the other case",
        list(ran.run.trace.case) == ["2.1", "2.2"] and sides == [False, True],
    )
    chapter.says(
        "exactly enough to pay the bill", abs(EXACT.balance(ran.between, ran.kink.s, ran.kink.v)) < 1
    )
    s, v = statements.segment(3)
    chapter.says(
        "dips below a chord where almost nobody buys", np.diff(singh.objective(BASE, s=s, v=v), 2) > 0
    )
    x, best = figures.TWO_PEAKS, singh.solve(figures.TWO_PEAKS)
    reached = singh.objective(x, **algorithm(x, Forms(exact=True)).policy)
    chapter.says(
        f"end {1 - reached / best.Z:.1%} below the profit of an immediate delivery", best.v == 0 == x.eta
    )


def test_nothing_is_left_unchecked(chapter):
    assert chapter.unchecked(globals()) == []
