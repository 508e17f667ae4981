"""Tests of the inputs of Table 4, and of the advice that the paper draws from it."""

import numpy as np
import pandas as pd

from invlib._replication.steps import percent_change
from invlib.audit import Audit, Correction, Finding
from invlib.audit.printed import values
from invlib.audit.trends import Trend, Trends
from invlib.audit.words import percent, share
from invlib.papers import singh


def check(audit: Audit, solved: pd.DataFrame) -> None:
    """`solved` holds the scenarios of Table 4 with their optima."""
    printed = solved[["parameter", "value"]].join(values(audit.tables["Table 4"].printed))
    trends = Trends(audit, printed, solved)
    _backlog_share(audit, solved)
    _insights(audit, trends, solved)


def _backlog_share(audit: Audit, solved: pd.DataFrame) -> None:
    row = solved.eta.idxmax()
    eta, full = solved.eta[row], singh.solve(singh.Params(eta=1))
    audit.state(
        "Table 4",
        "claim",
        r"Its rows keep to Assumption 5, that the share $\eta$ of customers who wait is below 1.",
        eta < 1,
        rf"Row {row} of Table 4 has $\eta$ = {eta:.3g}.",
        Finding(
            "eta-above-one",
            "inconsistent",
            "One row of Table 4 has more customers waiting than arrive.",
            effect=f"None on the other rows. The model gives that row a profit of {solved.Z[row]:.0f}, where "
            f"{full.Z:.0f} is earned if everybody waits.",
            corrections=(
                Correction(f"Table 4, row {row}", rf"$\eta$ = {eta:.3g}", r"Omit: $\eta$ must be below 1"),
            ),
        ),
        basis="table",
    )


def _insights(audit: Audit, trends: Trends, solved: pd.DataFrame) -> None:
    fresh = solved[solved.parameter == "td"]
    shortest, longest = fresh.iloc[0], fresh.iloc[-1]
    fault = Finding(
        "insight-directions",
        "claim",
        r"Two phrases of the advice point the wrong way: profit rises with $t_d$, and backlogging with $\eta$.",
        effect=f"No result changes. Lengthening $t_d$ from {shortest.td:g} to {longest.td:g} raises the profit by "
        f"{percent(percent_change(longest.Z, shortest.Z))}.",
        corrections=(
            Correction("Insight 3", r"A higher $\eta$ is a lower rate of backlogging", "A higher rate"),
            Correction("Insight 5", "Profit falls as $t_d$ rises", "It rises"),
        ),
    )
    effects: list[Trend] = []

    def claim(source: str, statement: str, fault: Finding | None = None, **results: str) -> None:
        trends.claim(source, statement, fault, **results)
        effects.extend(trends.judged(**results))

    claim("Insight 1", "A larger market raises the price, the order and the profit.", s="+a", Q="+a", Z="+a")
    spans = solved.groupby("parameter").Z.agg(np.ptp)
    others = spans.drop("a")
    audit.state(
        "Insight 1",
        "claim",
        "The size of the market has a large effect on the profit.",
        spans.a > others.max(),
        f"Recomputed, the profit spans {spans.a:.0f} over the rows for $a$, and at most {others.max():.0f} over "
        "those for any other parameter.",
        basis="table",
    )
    claim("Insight 2", "Demand that is more sensitive to price lowers all three.", s="-b", Q="-b", Z="-b")
    claim(
        "Insight 3",
        r"A higher $\eta$ lowers the price, and raises order and profit.",
        s="-eta",
        Q="+eta",
        Z="+eta",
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
    claim(
        "Insight 4",
        "Faster decay raises price and order, and lowers profit.",
        s="+beta",
        Q="+beta",
        Z="-beta",
    )
    claim(
        "Insight 5",
        "Orders shrink with $p$, $k$, $l$, $d$ and $t_d$, and grow with $I_e$.",
        Q="-p -k -l -d -td +Ie",
    )
    claim(
        "Insight 5",
        "The price rises with $p$, $k$, $l$ and $d$, and falls with $I_e$ and $t_d$.",
        s="+p +k +l +d -Ie -td",
    )
    claim("Insight 5", "Profit falls with $p$, $k$, $l$ and $d$, and rises with $I_e$.", Z="-p -k -l -d +Ie")
    claim("Insight 5", "Profit falls as goods stay fresh for longer.", fault, Z="-td")
    claim(
        "Insight 6",
        "Dearer holding raises the price, and lowers order and profit.",
        s="+h1 +h2",
        Q="-h1 -h2",
        Z="-h1 -h2",
    )
    right = sum(not effect.contrary for effect in effects)
    audit.commend(
        right > len(effects) / 2,
        f"In its advice to managers, {share(right, len(effects))} effects go the way that it says.",
    )
