"""Tests of Singh's formulas, examples, solution procedure and advice."""

import numpy as np
import pandas as pd

from invlib._core.arrays import Array
from invlib._core.rows import Rows
from invlib.audit import Audit, Correction, Finding
from invlib.audit.formulas import agree
from invlib.audit.printed import values
from invlib.audit.trends import Trends
from invlib.audit.words import listed, share
from invlib.papers import singh
from invlib.papers.singh.as_printed import algorithm
from invlib.papers.singh.credit import offer
from invlib.papers.singh.formulas import FORMULAS
from invlib.papers.singh.readings import CORRECTED, EXACT, EXAMPLES

ON_THE_KINK = singh.Params(M=5.4)
"""The optimum lies between Cases 2.1 and 2.2, where neither profit function is stationary."""

_DAMAGED = (
    Correction(
        r"Eq. 15, factor of $h_1$, end of the bracket after $\beta/12$",
        "no further term",
        "$-(v + t_d)^3 (v - 3t_d)$",
        FORMULAS.edits("H1"),
    ),
    Correction(
        r"Eq. 15, factor of $h_2$, bracket after $\beta/120$, from $15T$ to its end",
        "$+15T(v + t_d)^2$",
        "$+15T(v + t_d)^2 (v^2 - 2vt_d - t_d^2) - 4(v + t_d)^3 (2v^2 - 6vt_d - 3t_d^2)$",
        FORMULAS.edits("H2_decay"),
    ),
    Correction(
        "Eq. 23, solved form, after the second $I_e$",
        r"$\eta (M - v) v / 2$",
        r"$\eta (M - v) v$",
        FORMULAS.edits("waited"),
    ),
    Correction(
        "Eq. 27",
        "$(T - M)(a - bs)$ multiplies only the term in $p$",
        "it multiplies the term in $s$ too",
        FORMULAS.edits("s_factor"),
    ),
)

_FRESHNESS = "$Z$ falls as goods stay fresh for longer."
_INSIGHTS = [
    (1, "A higher $a$ raises $s$, $Q$ and $Z$.", {"s": "+a", "Q": "+a", "Z": "+a"}),
    (2, "A higher $b$ lowers $s$, $Q$ and $Z$.", {"s": "-b", "Q": "-b", "Z": "-b"}),
    (3, r"A higher $\eta$ lowers $s$, and raises $Q$ and $Z$.", {"s": "-eta", "Q": "+eta", "Z": "+eta"}),
    (4, "Faster decay raises $s$ and $Q$, and lowers $Z$.", {"s": "+beta", "Q": "+beta", "Z": "-beta"}),
    (5, "$Q$ falls with $p$, $k$, $l$, $d$ and $t_d$, and rises with $I_e$.", {"Q": "-p -k -l -d -td +Ie"}),
    (
        5,
        "$s$ rises with $p$, $k$, $l$ and $d$, and falls with $I_e$ and $t_d$.",
        {"s": "+p +k +l +d -Ie -td"},
    ),
    (5, "$Z$ falls with $p$, $k$, $l$ and $d$, and rises with $I_e$.", {"Z": "-p -k -l -d +Ie"}),
    (5, _FRESHNESS, {"Z": "-td"}),
    (
        6,
        "Dearer holding raises $s$, and lowers $Q$ and $Z$.",
        {"s": "+h1 +h2", "Q": "-h1 -h2", "Z": "-h1 -h2"},
    ),
]
"""The advice of Section 7: each insight's number, what it says, and the same for `Trends.claim`."""


def equations(audit: Audit, solved: pd.DataFrame, faults: list[Finding]) -> None:
    """Each formula against its definition, near the optima of the three examples."""
    evidence = "We complete Eq. 15 from its integral, and take Eqs. 23 and 27 as the text defines them."
    if all(audit.tables[source].accounts.Z.iloc[0] == "explained" for source in ("Example 2", "Example 3")):
        evidence += " The printed profits of Examples 2 and 3 fit that, but for the signs in Eq. 15."
    damage = Finding(
        "damaged-equations",
        "equation",
        "In our copy Eq. 15 breaks off in both brackets, Eq. 23 has a stray half, and Eq. 27 closes a brace early.",
        evidence=evidence,
        effect="None, if the typeset paper is complete.",
        for_authors=f"Are these faults only in our copy? {evidence} We read its $l/T$ in Eq. 15, and its $I/T$ and "
        "$I/2$ from Eq. 18 on, as $1/T$ and $1/2$.",
        confidence="possibly_extraction",
        corrections=_DAMAGED,
    ).tabulated("Our copy", "Complete")
    # With the paper's td of 1, a wrong power of td would pass.
    points = Rows.from_table(solved).plus(t=1.5 * solved.v.to_numpy(), td=0.7, M=8.0)
    FORMULAS.check(audit, points.plus(M=12.0), faults, ["IE1"])  # in Case 1
    FORMULAS.check(audit, points, [*faults, damage], [name for name in FORMULAS.formulas if name != "IE1"])
    proved = int((audit.statements.basis == "proved").sum())
    audit.commend(
        proved,
        rf"We prove {proved} formulas for the stock, the revenue and the costs other than holding, to first order in "
        r"$\beta$.",
    )


def examples(audit: Audit, solved: pd.DataFrame) -> None:
    sound = []
    for number, (source, case) in enumerate(EXAMPLES.items(), 1):
        best = solved.loc[source]
        earned = max(M for least, M in offer(number).items() if least <= best.Q)
        in_place = best.case == case and earned == best.M
        audit.state(
            source,
            "claim",
            f"It lies in Case {case}, and its order earns the credit period that it assumes.",
            in_place,
            f"The optimum is in Case {best.case}, and by Table {number} an order of {best.Q:.1f} earns "
            f"$M$ = {earned:g}.",
            basis="table",
        )
        found = algorithm(singh.Params(M=best.M), EXACT).policy or {"s": np.nan, "v": np.nan}
        reached = agree(np.array([found["s"], found["v"]]), np.array([best.s, best.v]))
        audit.state(
            "Steps 1-5",
            "algorithm",
            f"They find the optimum of {source}.",
            reached,
            f"Given the exact profit, they end at $s$ = {found['s']:.2f} and $v$ = {found['v']:.4f}. The optimum "
            f"has {best.s:.2f} and {best.v:.4f}.",
        )
        sound.append(in_place and reached)
    audit.commend(
        all(sound),
        "Each example lies in the case and the credit tier stated, and the paper's five steps solve it.",
    )
    evidence = f"We have not seen them. It is concave at the optimum of {share(sum(sound), 3)} examples."
    audit.state("Figures 2-4", "claim", "The profit is concave over the region drawn.", None, evidence)


def segment(points: int) -> tuple[Array, Array]:
    """Prices and delivery times, evenly spaced on a line along which the profit of Example 1 bends upwards."""
    return np.linspace(740, 750, points), np.linspace(1, 0, points)


def concavity(audit: Audit) -> None:
    s, v = segment(3)
    first, middle, last = np.asarray(singh.objective(singh.Params(), s=s, v=v))
    if middle < (first + last) / 2:
        policies = listed(f"({price:g}, {time:g})" for price, time in zip(s, v, strict=True))
        audit.remark(
            "not-concave",
            "claim",
            "The profit is not concave at prices so high that almost nobody buys.",
            evidence=f"In Example 1, at $(s, v)$ = {policies}, it is {first:.0f}, {middle:.0f} and {last:.0f}: the "
            "middle value is below the mean of the others. The paper claims concavity only in its figures' captions.",
            effect="None on its results.",
        )


def procedure(audit: Audit, corrected: pd.DataFrame) -> None:
    """The five steps beyond the examples. They get the corrected formulas, so that no other fault is counted again."""
    run, on_a_limit = algorithm(ON_THE_KINK, CORRECTED), corrected.loc["eta -20%"]
    evidence = (
        f"Take Example 1, with the formulas corrected. With $M$ = {ON_THE_KINK.M:g}, the solution for $Z_{{2.1}}$ lies "
        r"in Subcase 2.2, and that for $Z_{2.2}$ lies in Subcase 2.1, so Step 3 rejects both. And in row $\eta$ -20% "
        f"of Table 4 ($M$ = 12), the best policy has $v$ = {on_a_limit.v:g} and earns {on_a_limit.Z:.0f}."
    )
    line = Correction(
        "Section 5, Steps 2 to 5",
        "solve Eq. 29",
        "also search the limits ($v = 0$, $v = T - t_d$, $v = M$, $s = p$, and those on $Q$ in Assumption 6) and "
        "the border $SR_2 + IE_2 = pQ$, and keep the highest profit",
    )
    fault = Finding(
        "stationary-only",
        "algorithm",
        "The five steps look only for zero slopes, and so can miss an optimum on a boundary or between two cases.",
        effect="None on the printed results.",
        for_authors=f"The best policy need not solve Eq. 29. {evidence}",
        size=0,
        corrections=(line,),
    )
    claim = "For a given $M$, both slopes are zero at the optimum, so the steps find it."
    holds = run.policy is not None and on_a_limit.v > 0
    audit.state("Eq. 29, Steps 1-5", "algorithm", claim, holds, evidence, fault)


def backlog_share(audit: Audit, solved: pd.DataFrame) -> None:
    eta = solved.eta.max()
    fault = Finding(
        "eta-above-one",
        "inconsistent",
        r"One row of Table 4 has more customers waiting than arrive: Assumption 5 asks for $\eta < 1$.",
        effect="None on the other rows.",
        size=0,
        corrections=(Correction(r"Table 4, row $\eta$ +20%", rf"$\eta$ = {eta:.3g}", "leave the row out"),),
    )
    claim = r"Its rows keep to Assumption 5, that the share $\eta$ of customers who wait is below 1."
    evidence = rf"Row {solved.eta.idxmax()} has $\eta$ = {eta:.3g}."
    audit.state("Table 4", "claim", claim, eta < 1, evidence, fault, "table")


def insights(audit: Audit, solved: pd.DataFrame, corrected: pd.DataFrame) -> None:
    """The advice is judged by the paper's own interest. The sheet also says what changes once that is corrected."""
    levels = solved[["parameter", "value"]]
    printed = levels.join(values(audit.tables["Table 4"].printed))
    stated, final = Trends(audit, printed, solved), Trends(audit, printed, levels.join(corrected))
    effects = [(number, trend) for number, _, results in _INSIGHTS for trend in final.judged(**results)]
    wrong = [(number, trend) for number, trend in effects if trend.contrary]
    audit.commend(
        len(wrong) < len(effects) / 2,
        f"Of the {len(effects)} effects in its advice to managers, {len(effects) - len(wrong)} go the way that it "
        "says, even with the formulas corrected.",
    )
    lines = [Correction("Insight 3", r"a higher $\eta$ is a lower rate of backlogging", "a higher rate")]
    for number, trend in wrong:
        result, parameter = audit.symbol(trend.result), audit.symbol(trend.parameter)
        seen = "no steady trend" if trend.seen == "goes both ways" else f"it {trend.seen}"
        lines.append(Correction(f"Insight {number}", f"{result} {trend.claimed} as {parameter} rises", seen))
    fault = Finding(
        "insight-directions",
        "claim",
        r"Two phrases of the advice point the wrong way: in fact profit rises with $t_d$, and backlogging with $\eta$.",
        effect="No result changes. Once the interest is corrected, some of the advice on $Q$ changes too.",
        for_authors=r"Two phrases in Section 7 point the wrong way: the backlog rises with $\eta$ (Eq. 7), and $Z$ "
        "rises with $t_d$ (Table 4). The advice on $Q$ fits the printed table, but not the corrected one.",
        size=0,
        corrections=tuple(lines),
    )
    low, high = (singh.MODEL.cycle(singh.Params(eta=eta), s=500, v=4).backlogged for eta in (0.8, 0.9))
    audit.state(
        "Insight 3",
        "claim",
        r"A higher $\eta$ is the same as a lower rate of backlogging.",
        high < low,
        rf"At $s$ = 500 and $v$ = 4, $\eta$ = 0.8 backlogs {low:.0f} units and $\eta$ = 0.9 backlogs {high:.0f}.",
        fault,
    )
    for number, statement, results in _INSIGHTS:
        stated.claim(f"Insight {number}", statement, fault if statement == _FRESHNESS else None, **results)
    spans = solved.groupby("parameter").Z.agg(np.ptp)
    audit.state(
        "Insight 1",
        "claim",
        "The size of the market has a large effect on the profit.",
        spans.idxmax() == "a",
        f"Recomputed, the profit spans {spans.a:.0f} over the rows for $a$, and at most {spans.drop('a').max():.0f} "
        "over those for any other parameter.",
        basis="table",
    )
