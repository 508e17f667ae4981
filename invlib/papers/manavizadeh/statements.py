"""Tests of Manavizadeh's formulas and claims."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from invlib._core.rows import Rows
from invlib._core.scenarios import sample
from invlib._replication.steps import published
from invlib.audit import Audit, Correction, Finding
from invlib.audit.printed import values
from invlib.audit.trends import Trends
from invlib.audit.words import listed, percent
from invlib.papers import manavizadeh
from invlib.papers.manavizadeh import PAPER
from invlib.papers.manavizadeh.as_printed import one_case
from invlib.papers.manavizadeh.formulas import CORRECTIONS, FORMULAS, UNNUMBERED
from invlib.papers.manavizadeh.inputs import COST_TABLES, EXAMPLES, RATE_TABLES


def _slips(name: str, summary: str, effect: str = "None on any result.", **fields: Any) -> Finding:
    """The finding for some faulty formulas, with its lines on the sheet as its table."""
    evidence = "With the changes below, each formula equals its definition."
    finding = Finding(name, "equation", summary, effect, evidence, size=0, corrections=CORRECTIONS[name])
    return replace(finding, **fields).tabulated()


CASE_3 = _slips("case-3", "Eqs. 32 and 33 give Case 3 the interest of Case 2.", "It changes Case 3 only.")


def check(audit: Audit) -> None:
    _equations(audit)
    _costs(audit)
    _rates(audit)
    _credit(audit)
    _growing_demand(audit)
    recorded = audit.statements
    audit.commend(
        (recorded.basis[recorded.source == UNNUMBERED] == "proved").all(),
        "We prove its formulas for revenue and for the costs of purchase, holding, backorders and lost sales.",
    )
    audit.commend(
        (recorded.verdict[recorded.basis == "table"] == "holds").all(),
        r"Profit responds to the costs, $\theta$, $\delta$ and longer credit in the directions that it reports.",
    )


def _equations(audit: Audit) -> None:
    stalls = one_case(EXAMPLES[3], 3).policy is None
    timing = (
        "Eqs. 22, 24 and 28 are not the derivatives of Eqs. 12 and 15. "
        f"As printed, Step 10 finds {'no' if stalls else 'a'} solution for Case 3 of the example."
    )
    damage = "Five formulas are wrong in our copy. Are they right in the typeset paper?"
    faults = [
        _slips("damaged-formulas", damage, confidence="possibly_extraction"),
        _slips("interest-integral", "Eqs. 11 and 14 lack a factor $t$ that their closed forms need."),
        _slips("slope-factors", "Eqs. 17, 23, 25, 29 and A1 each have a wrong factor."),
        _slips("timing-conditions", timing, "Steps 6 and 10 use them.", size=None, blocks_method=stalls),
        CASE_3,
    ]
    points = Rows.from_table(sample(manavizadeh.Params(), 8, 1.15))
    off_the_optimum = points.plus(p=0.6 * points.a / points.b, t1=0.5, T=1.2, t=0.3)  # so no slope is zero
    FORMULAS.check(audit, off_the_optimum, faults)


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
    """Tables 4 to 6 are grids: theta rises from block to block, and delta within each block."""
    grids = np.array([audit.tables[source].recomputed[["TP", "T", "t1"]] for source in RATE_TABLES], float)
    TP, T, t1 = grids.reshape(3, 4, 4, 3).transpose(3, 0, 1, 2)  # each by case, theta and delta
    on_edge = np.isclose(t1, np.array([x.M for x in EXAMPLES.values()])[:, None, None])
    shortens, impatience_costs = np.diff(T, axis=1) < 0, (np.diff(TP) < 0).all()
    claims = {
        r"A larger $\delta$ lowers the profit and shortens the cycle, and stock lasts longer.": (
            impatience_costs and (np.diff(T) < 0).all() and (np.diff(t1) >= 0).all()
        ),
        "Faster decay lowers the profit, and shortens the cycle where $t_1$ is inside the range of its case.": (
            (np.diff(TP, axis=1) < 0).all() and shortens[~on_edge[:, 1:]].all()
        ),
    }
    for statement, holds in claims.items():
        evidence = "We compared each row of the recomputed tables with its neighbours."
        audit.state("Tables 4 to 6", "claim", statement, holds, evidence, basis="table")

    if impatience_costs:
        line = Correction("Abstract, and below Table 6", "backordering rate", r"the parameter $\delta$")
        wording = Finding(
            "backordering-rate",
            "claim",
            r"Profit falls as $\delta$ rises, as the paper finds. But Assumption 2's backordering rate is $\beta$, "
            "which then falls.",
            evidence=r"The abstract has profit fall as that rate rises. Section 3 uses the same name for $\delta$.",
            effect=r"None. We read it as meaning $\delta$, for which it is true.",
            size=0,
            corrections=(line,),
        )
        audit.file(wording)
    if not shortens.all():
        summary = "Where Case 2's optimum has $t_1 = M$, faster decay can lengthen the cycle."
        evidence = rf"Table 5, recomputed, has $T$ = {T[1, 0, 0]:.3f} at $\theta$ = 0.1 and {T[1, -1, 0]:.3f} at 0.65."
        kindly = "The paper has it shorten in each case. We read that as inside the range, since it treats no edge."
        audit.remark("case-2-edge", "claim", summary, f"None. {kindly}", evidence)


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
        summary = "Very long credit lowers the profit, since no case with credit allows $T < M$."
        evidence = f"Profit peaks at {peak.TP:.1f} for $M$ = {peak.M:g}, and is {end.TP:.1f} at {end.M:g}."
        effect = "None. The paper reports on shorter periods only."
        audit.remark("long-credit", "claim", summary, effect, evidence)


def _growing_demand(audit: Audit) -> None:
    growing = manavizadeh.Params(lam=0.35)
    if manavizadeh.solve(growing).status == "no_optimum":
        summary = "Where demand grows, which Assumption 1 allows, profit can be unbounded."
        evidence = rf"With $\lambda$ = {growing.lam}, the example's profit keeps rising with $T$."
        effect = r"None. The paper's method assumes $\lambda < 0$."
        audit.remark("unbounded", "claim", summary, effect, evidence)
