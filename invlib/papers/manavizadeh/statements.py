"""Tests of Manavizadeh's theorems, algorithm and claims."""

import numpy as np
import pandas as pd

from invlib._base.arrays import Real
from invlib._numerics.derivatives import derivative
from invlib._numerics.rows import Rows
from invlib._replication.steps import published, success
from invlib.audit import Audit, Finding
from invlib.audit.equations import agree
from invlib.audit.printed import values, verdict
from invlib.audit.trends import Trends
from invlib.papers import manavizadeh
from invlib.papers.manavizadeh import MODEL, PAPER, readings
from invlib.papers.manavizadeh.as_printed import Equations, algorithm, stationary

EXAMPLES = {1: manavizadeh.Params(), 2: manavizadeh.Params(), 3: manavizadeh.Params(M=8 / 12)}
"""The stated inputs of each case: four months of credit for Case 2, and eight for Case 3."""
_SAMPLE = 12


def check(audit: Audit, stated: pd.DataFrame, used: pd.DataFrame, faults: dict[str, Finding]) -> None:
    _theorems(audit)
    _algorithm(audit, faults["per-cycle"])
    _inputs(audit, stated, used)
    _costs(audit, faults["profits"])
    _rates(audit)
    _credit(audit, faults["table7"])


def ridge(params: manavizadeh.Params, T: Real) -> Real:
    """The profit of Case 1 against the cycle length, at its optimal price and the best t1 for each length."""
    p, shares = manavizadeh.solve(params, case=1).p, np.linspace(0, 1, 201)[:, None]
    return manavizadeh.objective(params, case=1, p=p, t1=shares * T, T=T).max(axis=0)


def _is_peak(x: manavizadeh.Params, case: int, p: float, t1: float, T: float) -> bool:
    """Whether the Hessian of profit in t1 and T is negative definite."""

    def profit(t1: Real, T: Real) -> Real:
        return Equations(x, case, p, t1, T).per_cycle() / T

    in_t1, in_T = derivative(lambda v: profit(v, T), t1, 2), derivative(lambda v: profit(t1, v), T, 2)
    mixed = derivative(lambda u: derivative(lambda v: profit(v, u), t1), T)
    return bool(in_t1 < 0 and in_t1 * in_T > mixed**2)


def _theorems(audit: Audit) -> None:
    x = EXAMPLES[1]
    best = manavizadeh.solve(x, case=1)
    solutions = stationary(x, 1, best.p)
    far = Equations(x, 1, best.p, *solutions[-1])
    fault = Finding(
        "not-concave",
        "claim",
        "Profit is not concave, and the first-order conditions of Theorems 1 to 3 have a second solution, a saddle.",
        effect="None if the solution with the shorter cycle is taken. A root finder started near the other returns "
        f"a policy that earns {far.per_cycle() / far.T:.0f} in Case 1, where the optimum earns {best.TP:.0f}.",
    )
    for case, params in EXAMPLES.items():
        p = manavizadeh.solve(params, case=case).p
        found = stationary(params, case, p, "mended")
        peaks = [_is_peak(params, case, p, *timing) for timing in found]
        listed = " and ".join(f"({t1:.3f}, {T:.3f})" for t1, T in found)
        statement = f"At a given price, one timing meets the first-order conditions of Case {case}."
        evidence = f"In the example at p = {p:.2f}, with the conditions mended, (t1, T) = {listed} do."
        audit.state(f"Theorem {case}(a)", "theorem", statement, len(found) == 1, evidence, fault)
        evidence = f"The Hessian is negative definite at {sum(peaks)} of those {len(peaks)}."
        statement = f"A timing that meets those of Case {case} is a maximum."
        audit.state(f"Theorem {case}(b)", "theorem", statement, all(peaks), evidence, fault)

    T = np.arange(1.0, 13)
    t1 = np.arange(1, 10)[:, None] / 10 * T
    eq = Equations(x, 1, best.p, t1, T, "mended")
    for source, statement, curvature in (
        ("Eq. A1", "With lam < 0 and |lam| above theta and delta, profit is concave in t1.", eq.eq_A1()),
        ("Eq. A6", "At a price above cost, the profit of a cycle is concave in T.", eq.eq_A6()),
    ):
        at = np.unravel_index(curvature.argmax(), t1.shape)
        evidence = (
            f"In the example at t1 = {t1[at]:.1f}, T = {T[at[1]]:g}, the curvature is {curvature[at]:+.3g}."
        )
        audit.state(source, "theorem", statement, bool(curvature[at] < 0), evidence, fault)

    start, long, longer = Equations(x, 1, best.p, best.t1, np.array([0.0, 500, 5000])).Q()
    evidence = f"At the example's optimal p and t1, Q is {long:.1f} at T = 500 and {longer:.1f} at T = 5000."
    audit.state("Eq. A7", "theorem", "Q(T) falls without bound.", bool(longer < long < 0), evidence, fault)
    approximation = x.Co + x.Cb * (x.a - x.b * best.p) * best.t1**2
    evidence = f"At the example's optimal p and t1 it is {start:.1f}; the approximation given is {approximation:.1f}."
    audit.state("Eq. A8", "theorem", "Q(0) is positive.", bool(start > 0), evidence)

    short, middle, long = ridge(x, np.array([2.0, 5.0, 8.0]))
    audit.state(
        "Section 4",
        "claim",
        "The example's profit is strictly concave, as Figures 4 to 6 suggest.",
        bool(middle > (short + long) / 2),
        f"In Case 1, with the best t1, profit at T = 2, 5 and 8 is {short:.1f}, {middle:.1f} and {long:.1f}: the "
        "middle value lies below the chord.",
        fault,
    )


def _algorithm(audit: Audit, per_cycle: Finding) -> None:
    x = EXAMPLES[1]
    run, best, first = algorithm(x), manavizadeh.solve(x), manavizadeh.solve(x, case=1)
    last = run.trace.groupby("case").last()
    evidence = f"They end at p = {last.p[1]:.4f} and earn {last.TP[1]:.4f}; the optimum earns {first.TP:.4f}."
    statement = "They reach the optimum of Case 1 in the example."
    audit.state("Steps 1 to 4", "algorithm", statement, agree(last.TP[1], first.TP), evidence)

    printed = audit.tables["Example"].printed
    audit.state(
        "Steps 1 to 13",
        "algorithm",
        "They give the policies printed for the example.",
        all(
            case in last.p and verdict(printed.p[f"Case {case}"], last.p[case]) == "match"
            for case in EXAMPLES
        ),
        "; ".join(
            f"Case {case} ends at p = {end.p:.2f}, T = {end['T']:.4f}, where the paper has "
            f"{printed.p[f'Case {case}']} and {printed['T'][f'Case {case}']}"
            for case, end in last.iterrows()
        )
        + ".",
        per_cycle,
    )

    second = manavizadeh.solve(x, case=2)
    fault = Finding(
        "algorithm",
        "algorithm",
        "The thirteen steps never check that a timing belongs to its case, and with Eq. 28 they miss Case 3.",
        effect=f"On the example they return a policy that its case does not allow. The best in Case 2 has t1 = "
        f"{second.t1:.4f} and earns {second.TP:.2f}; the optimum is in Case {best.case} and earns {best.TP:.2f}.",
    )
    near, wide = (success(MODEL, algorithm, _SAMPLE, spread) for spread in (1.25, 10))
    audit.state(
        "Steps 1 to 13",
        "algorithm",
        "They reach the optimum over the three cases.",
        all(reached == tried for reached, tried in (near, wide)),
        f"On the example: {run.ending}, with t1 = {last.t1[2]:.4f} although M = {x.M:.4f}. They reach the optimum on "
        f"{near[0]} of {near[1]} seeded profitable inputs within 25% of the example, and on {wide[0]} of {wide[1]} "
        "within a factor 10.",
        fault,
    )


def _inputs(audit: Audit, stated: pd.DataFrame, used: pd.DataFrame) -> None:
    x = Rows.from_table(used.loc["Table 5"])
    without = readings.profit(x, ie=0)
    implied = (x.TP - without) / (readings.profit(x, ie=1) - without)
    none, base = (manavizadeh.solve(manavizadeh.Params(ie=ie)) for ie in (0, np.median(implied)))
    finding = Finding(
        "interest-rate",
        "wrong_parameter",
        f"The paper gives no value for the interest rate earned. Its profits imply {np.median(implied):.2f}.",
        evidence=f"Profit is linear in ie. Read per cycle at its printed policy, each row of Table 5 implies an ie "
        f"within {np.ceil(1e4 * np.abs(implied - 0.12).max()) / 1e4:g} of 0.12.",
        effect=f"We use that value. The base optimum earns {base.TP:.1f} with it, and {none.TP:.1f} with none.",
        confidence="inferred",
    )
    audit.file(finding)

    slack = (-stated.lam - np.maximum(stated.theta, stated.delta)).min()
    evidence = f"In every row of every table, -lam exceeds both by {slack:.2f} or more."
    statement = "The examples meet the assumption that demand fades at a rate above theta and delta."
    audit.state("Section 3", "claim", statement, bool(slack > 0), evidence)

    growing = manavizadeh.Params(lam=0.35)
    profits = manavizadeh.objective(growing, case=1, p=49.8, t1=0, T=np.array([25, 50, 100]))
    audit.state(
        "Assumption 1",
        "claim",
        "The model serves for growing demand as well as for fading demand.",
        manavizadeh.solve(growing).status == "optimal",
        "With lam = 0.35, p = 49.8 and no stock, profit at T = 25, 50 and 100 is "
        f"{profits[0]:.3g}, {profits[1]:.3g} and {profits[2]:.3g}.",
        Finding(
            "unbounded",
            "claim",
            "Where demand grows, which the assumptions allow, profit can be unbounded.",
            effect="There is then no optimal policy. It happens when a/b exceeds the cost of a unit by more than "
            "Cb/(lam + delta) + Cl delta/lam. No published number has lam > 0.",
        ),
    )

    outside = ((used.case == 2) & (used.t1 < stated.M)) | ((used.case == 3) & (used.t1 > stated.M))
    for source in ("Table 2", "Table 3", "Table 5", "Table 6"):
        rows, printed = outside[source], published(PAPER, source)
        marked = printed.get("marked", pd.Series("", printed.index)) != ""
        lost = source == "Table 3"
        evidence = f"Rows outside it: {', '.join(rows.index[rows]) or 'none'}."
        evidence += " Our copy has the footnote but no marks." * lost
        statement = "A footnote marks each policy that lies outside the range of its case."
        audit.state(source, "claim", statement, None if lost else rows.tolist() == marked.tolist(), evidence)


def _trends(audit: Audit, series: list[tuple[str, pd.Series, pd.Series]]) -> Trends:
    """Several tables as one study. Each entry gives a table, and each row's series and place in it."""
    printed, recomputed = [], []
    for source, names, levels in series:
        table, steps = audit.tables[source], {"parameter": names, "value": levels.astype(float)}
        printed.append(values(table.printed).assign(**steps))
        recomputed.append(table.recomputed.assign(**steps))
    return Trends(audit, pd.concat(printed), pd.concat(recomputed))


def _every(trends: Trends, sign: str, *names: str) -> str:
    """The claim `sign` for each series of the parameters named."""
    return " ".join(
        sign + series for series in trends.printed.parameter.unique() if series.split("(")[0] in names
    )


def _costs(audit: Audit, profits: Finding) -> None:
    tables = {case: published(PAPER, f"Table {case}") for case in EXAMPLES}
    trends = _trends(
        audit, [(f"Table {k}", t.parameter + f"(case={k})", t.change) for k, t in tables.items()]
    )
    source, lost_sign = "Tables 1 to 3", audit.filed.get(f"{PAPER.key}-table1-sign")
    trends.claim(
        source, "A higher cost lowers the profit.", lost_sign, TP=_every(trends, "-", "Ch", "Cp", "Cb", "Cl")
    )
    trends.claim(source, "More advance payments raise the profit.", profits, TP=_every(trends, "+", "N"))
    trends.claim(source, "Paying further ahead lowers the profit.", TP=_every(trends, "-", "L"))

    def largest(columns: list[str]) -> list[pd.Series]:
        frames = (trends.printed, trends.recomputed)
        return [t[columns].abs().max(axis=1).groupby(t.parameter.str.split("(").str[0]).max() for t in frames]

    printed, ours = largest(["TP %"])
    audit.state(
        source,
        "claim",
        "Profit responds more to the purchase cost than to any other.",
        printed.idxmax() == ours.idxmax() == "Cp",
        f"Largest change for Cp and for the rest: {printed.Cp:.0f}% and {printed.drop('Cp').max():.0f}% printed, "
        f"{ours.Cp:.0f}% and {ours.drop('Cp').max():.0f}% recomputed.",
    )
    printed, ours = largest(["p %", "t1 %", "T %"])
    audit.state(
        source,
        "claim",
        "The policy hardly responds to the number of advance payments.",
        bool(max(printed.N, ours.N) < 2),
        f"It moves by at most {printed.N:.2f}% printed and {ours.N:.2f}% recomputed. We take 'hardly' as under 2%.",
    )


def _rates(audit: Audit) -> None:
    series = []
    for case in EXAMPLES:
        table = published(PAPER, source := f"Table {case + 3}")
        for name, other in (("theta", "delta"), ("delta", "theta")):
            series.append((source, f"{name}(case={case},{other}=" + table[other] + ")", table[name]))
    trends, source = _trends(audit, series), "Tables 4 to 6"
    decay, impatience = _every(trends, "-", "theta"), _every(trends, "-", "delta")
    edge = audit.tables["Table 5"].recomputed
    slow, fast = (edge.loc[f"theta={theta} delta=0.1"] for theta in (0.1, 0.65))
    fault = Finding(
        "case-2-edge",
        "claim",
        "Faster decay can lengthen the cycle of Case 2, whose optimum lies on the edge t1 = M.",
        effect=f"Stock cannot run out sooner in {np.isclose(edge.t1, EXAMPLES[2].M).sum()} of the {len(edge)} rows of "
        f"Table 5, so the price rises instead: from {slow.p:.2f} to {fast.p:.2f} as theta goes from 0.1 to 0.65 with "
        f"delta = 0.1, while profit falls from {slow.TP:.1f} to {fast.TP:.1f}.",
    )
    trends.claim(source, "Faster decay lowers the profit.", TP=decay)
    trends.claim(source, "Faster decay shortens the cycle.", fault, T=decay)
    trends.claim(
        source, "More impatience lowers the profit and shortens the cycle.", TP=impatience, T=impatience
    )
    trends.claim(source, "More impatience makes stock last longer.", t1=_every(trends, "+", "delta"))


def _credit(audit: Audit, mislabelled: Finding) -> None:
    table = published(PAPER, "Table 7")
    trends = _trends(audit, [("Table 7", pd.Series("M", table.index), table.M)])
    ours = trends.recomputed.TP
    audit.state(
        "Table 7",
        "claim",
        "Profit dips at M = 0.5, where Case 1 is best again.",
        bool(ours["M=0.5"] < ours["M=0.448"]),
        f"Recomputed, it goes from {ours['M=0.448']:.1f} at M = 0.448 to {ours['M=0.5']:.1f}.",
        mislabelled,
    )

    solved = manavizadeh.solve_many({"M": np.arange(1, 41) / 20})
    peak, end = solved.loc[solved.TP.idxmax()], solved.iloc[-1]
    audit.state(
        "Section 5",
        "claim",
        "The longer the credit period, the higher the profit.",
        bool(np.all(np.diff(solved.TP) >= 0)),
        f"The optimal profit rises to {peak.TP:.1f} at M = {peak.M:g}, and falls to {end.TP:.1f} at M = {end.M:g}.",
        Finding(
            "long-credit",
            "claim",
            "In this model a longer credit period can lower the profit, since no case allows a cycle shorter than M.",
            effect=f"Credit beyond M = {peak.M:g} lengthens the cycle to match, and at M = {end.M:g} the best policy "
            f"is in Case {end.case}, {1 - end.TP / peak.TP:.0%} below the peak. No published M is that long.",
        ),
    )

    best = audit.tables["Example"].recomputed.TP
    audit.state(
        "Section 4",
        "claim",
        "Case 3 is the best way to pay in the example.",
        best[:3].idxmax() == "Case 3" and all(manavizadeh.solve(x).case == 3 for x in EXAMPLES.values()),
        "The paper compares Cases 2 and 3 at different M. We solved all three at M = 4/12 and again at M = 8/12.",
    )
