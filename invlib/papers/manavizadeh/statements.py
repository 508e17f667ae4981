"""Tests of Manavizadeh's formulas, algorithm and claims."""

import numpy as np
import pandas as pd

from invlib._core.rows import Rows
from invlib._core.scenarios import sample
from invlib._replication.steps import published
from invlib.audit import Audit, Correction, Finding
from invlib.audit.equations import agree
from invlib.audit.printed import values
from invlib.audit.trends import Trends
from invlib.audit.words import listed, percent
from invlib.papers import manavizadeh
from invlib.papers.manavizadeh import PAPER
from invlib.papers.manavizadeh.as_printed import one_case, stationary
from invlib.papers.manavizadeh.formulas import FORMULAS
from invlib.papers.manavizadeh.inputs import COST_TABLES, EXAMPLES, RATE_TABLES

SOLVES_CASE_1 = "They reach the optimum of Case 1 in the example."

_SLIPS = [
    Finding(
        "damaged-formulas",
        "equation",
        r"In our copy Eq. 6 lacks a bracket, Eqs. 9 and 19 have $\theta$ in an exponent, "
        "and Eq. 15 has $i_p$ for $i_e p$.",
        evidence="Other equations of the paper have each of these terms right.",
        effect="None on any printed number.",
        confidence="possibly_extraction",
        size=0,
    ),
    Finding(
        "interest-integral",
        "equation",
        "The integrals for interest earned in Eqs. 11 and 14 lack the factor $t$ that their closed forms have.",
        evidence="With that factor, each integral is its closed form identically.",
        effect="None. The rest of the paper uses the closed forms, and so do we.",
        size=0,
    ),
    Finding(
        "slope-factors",
        "equation",
        r"Eqs. 17, 23, 25 and 29 lack a factor $1/T$, and two terms of Eq. A1 have $e^{\lambda t_1}$ twice.",
        evidence="Differentiating the profit gives the corrected forms identically.",
        effect="None. The four slopes have the same zeros either way, and no step uses Eq. A1.",
        size=0,
    ),
    Finding(  # filed only if the printed profits do not already have this cause
        "case-3",
        "equation",
        "Eqs. 32 and 33, for the price of Case 3, have the interest of Case 2.",
        evidence="Differentiating Eq. 15 gives the corrected forms identically.",
        effect="The algorithm takes its price in Case 3 from Eq. 33.",
    ),
]


def check(audit: Audit, stated: pd.DataFrame) -> None:
    _equations(audit)
    _algorithm(audit)
    _costs(audit)
    _rates(audit)
    _credit(audit)
    _fading(audit, stated)


def _equations(audit: Audit) -> None:
    x, price = EXAMPLES[2], manavizadeh.solve(EXAMPLES[2], case=2).p
    printed, right = (
        FORMULAS.value("TP2", x, p=price, t1=t1, T=T)
        for t1, T in (stationary(x, 2, price)[0], stationary(x, 2, price, corrected=True)[0])
    )
    loss = 100 * float(1 - printed / right)
    evidence = "Differentiating Eqs. 12 and 15 gives the corrected forms identically."
    if f"{PAPER.key}-rounded-coefficients" in audit.filed:
        evidence += (
            " The printed times follow the corrected Eqs. 22 and 24, so those slips are in the text only."
        )
    stalls = one_case(EXAMPLES[3], 3).policy is None
    timing = Finding(
        "timing-conditions",
        "equation",
        r"Eq. 22 misplaces $e^{M \theta}$, Eq. 24 lacks $\alpha$, and Eq. 28 has $a - bp$ twice.",
        evidence=evidence,
        effect=f"A reader who codes them as printed loses {percent(loss)} in Case 2 of the example. In Case 3, "
        f"Steps 9 to 12 then {'find no' if stalls else 'give a'} policy.",
        size=loss,
        corrections=(Correction("Step 10", "Finds no timing", "Use Eq. 28 as corrected"),) if stalls else (),
    )
    points = Rows.from_table(sample(manavizadeh.Params(), 8, 1.15))
    off_the_optimum = points.plus(p=0.6 * points.a / points.b, t1=0.5, T=1.2, t=0.3)  # so no slope is zero
    FORMULAS.check(audit, off_the_optimum, [*_SLIPS, timing])


def _algorithm(audit: Audit) -> None:
    """Each case's four steps. A slip in an equation is counted once, so Cases 2 and 3 have theirs corrected."""
    ends = {case: one_case(x, case, corrected=case > 1).trace.iloc[-1] for case, x in EXAMPLES.items()}
    optima = {case: manavizadeh.solve(x, case=case) for case, x in EXAMPLES.items()}
    excess = 100 * (ends[2].TP / optima[2].TP - 1)
    fault = Finding(
        "algorithm",
        "algorithm",
        "The algorithm has no step for an optimum on the edge $t_1 = M$ of its case.",
        effect=f"That profit is overstated by {percent(excess)}. The paper notes this itself: its tables mark "
        "some timings as out of range, though they give none in their place.",
        size=excess,
        corrections=(
            Correction("Steps 6 and 10", "Solve both conditions", "If $t_1$ is out of range, set $t_1 = M$"),
        ),
    )
    for case, end in ends.items():
        best = optima[case]
        audit.state(
            f"Steps {4 * case - 3} to {4 * case}",
            "algorithm",
            SOLVES_CASE_1
            if case == 1
            else f"With their equations corrected, they reach the optimum of Case {case}.",
            agree(end.TP, best.TP),
            f"In Case {case} of the example, the steps end at $t_1$ = {end.t1:.4f} with a profit of {end.TP:.2f}. "
            f"The best policy that the case allows has $t_1$ = {best.t1:.4f} and earns {best.TP:.2f}.",
            fault,
        )


def _trends(audit: Audit, source: str, parameter: pd.Series | str, value: pd.Series) -> Trends:
    table, steps = audit.tables[source], {"parameter": parameter, "value": value.astype(float)}
    return Trends(audit, values(table.printed).assign(**steps), table.recomputed.assign(**steps))


def _costs(audit: Audit) -> None:
    for source in COST_TABLES:
        printed = published(PAPER, source)
        trends = _trends(audit, source, printed.parameter, printed.change)
        statement = "Profit falls with each cost and with $L$, and rises with the number of payments."
        trends.claim(source, statement, TP="-Ch -Cp -Cb -Cl -L +N")

    changes = pd.concat([audit.tables[source].recomputed for source in COST_TABLES]).filter(like="%").abs()
    reach = changes.groupby(lambda row: row.split()[0]).max()
    profit, policy = reach["TP %"], reach.drop(columns="TP %").max(axis=1)
    audit.state(
        "Tables 1 to 3",
        "claim",
        "Profit responds most to the purchase cost, and the policy hardly responds to the number of payments.",
        profit.idxmax() == "Cp" and policy.N < 1,
        f"Recomputed, $C_p$ moves the profit by up to {percent(profit.Cp)}, and the others by up to "
        f"{percent(profit.drop('Cp').max())}. $N$ moves the policy by up to {percent(policy.N)}.",
        basis="table",
    )


def _rates(audit: Audit) -> None:
    """Tables 4 to 6 hold one series in each rate for each value of the other."""
    for source, case in RATE_TABLES.items():
        printed, solved = published(PAPER, source), audit.tables[source].recomputed
        series = "delta(theta=" + printed.theta + ")"
        falls, rises = (" ".join(sign + series.unique()) for sign in "-+")
        statement = "Impatience lowers the profit and shortens the cycle, and stock lasts longer."
        _trends(audit, source, series, printed.delta).claim(source, statement, TP=falls, T=falls, t1=rises)

        series = "theta(delta=" + printed.delta + ")"
        off_edge = ~np.isclose(solved.t1, EXAMPLES[case].M)
        inside = series[off_edge]
        falls = " ".join("-" + inside[inside.duplicated()].unique())  # a trend needs two rows
        statement = (
            "Faster decay lowers the profit and shortens the cycle, where the optimum is inside its case."
        )
        _trends(audit, source, series.where(off_edge), printed.theta).claim(
            source, statement, TP=falls, T=falls
        )

    slow, fast = (audit.tables["Table 5"].recomputed.loc[f"theta={theta} delta=0.1"] for theta in (0.1, 0.65))
    if fast["T"] > slow["T"] and np.isclose(fast.t1, EXAMPLES[2].M):
        remark = Finding(
            "case-2-edge",
            "claim",
            "Where the optimum of Case 2 lies on the edge $t_1 = M$, faster decay can lengthen the cycle.",
            evidence=rf"In Table 5, $T$ is {slow['T']:.3f} at $\theta$ = 0.1 and {fast['T']:.3f} at 0.65, recomputed.",
            effect="None. The paper speaks of timings inside the range of their case, where the cycle does shorten.",
            remark=True,
        )
        audit.file(remark)


def _credit(audit: Audit) -> None:
    trends = _trends(audit, "Table 7", "M", published(PAPER, "Table 7").M)
    trends.claim("Section 5", "Over the periods in Table 7, longer credit raises the profit.", TP="+M")
    example = audit.tables["Example"].recomputed.TP
    evidence = f"Recomputed, the three earn {listed(example.iloc[:3].round(1))}."
    statement = "Case 3 is the best way to pay in the example."
    audit.state("Section 4", "claim", statement, example["Case 3"] == example.max(), evidence)

    solved = manavizadeh.solve_many({"M": np.arange(1, 41) / 20})
    peak, end = solved.loc[solved.TP.idxmax()], solved.iloc[-1]
    if end.TP < peak.TP:
        remark = Finding(
            "long-credit",
            "claim",
            "Very long credit lowers the profit in this model, since no case with credit has a cycle shorter than $M$.",
            evidence=f"Profit peaks at {peak.TP:.1f} for $M$ = {peak.M:g}, and is {end.TP:.1f} for $M$ = {end.M:g}.",
            effect="None. The paper reports on shorter periods only.",
            remark=True,
        )
        audit.file(remark)


def _fading(audit: Audit, stated: pd.DataFrame) -> None:
    """The paper's method assumes that demand fades."""
    slack = (-stated.lam - np.maximum(stated.theta, stated.delta)).min()
    statement = r"The examples meet the assumption that demand fades at a rate above $\theta$ and $\delta$."
    audit.state(
        "Section 3", "claim", statement, slack > 0, rf"$-\lambda$ exceeds both by {slack:.2f} or more."
    )

    growing = manavizadeh.Params(lam=0.35)
    if manavizadeh.solve(growing).status == "no_optimum":
        remark = Finding(
            "unbounded",
            "claim",
            "Where demand grows, which Assumption 1 allows, profit can be unbounded.",
            evidence=rf"With $\lambda$ = {growing.lam} in the example, profit keeps rising as the shortage lengthens.",
            effect=r"None. The paper's method and all its examples assume $\lambda < 0$.",
            remark=True,
        )
        audit.file(remark)
