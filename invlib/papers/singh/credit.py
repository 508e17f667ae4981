"""The terms of credit: how the paper counts interest, and what the supplier's other tiers would bring."""

import numpy as np
import pandas as pd

from invlib._replication.steps import percent_change, published
from invlib.audit import Audit, Correction, Finding
from invlib.audit.words import listed, percent
from invlib.papers import singh
from invlib.papers.singh.formulas import FORMULAS
from invlib.papers.singh.readings import ACCRUED, EXAMPLES, optima


def offer(number: int) -> dict[float, float]:
    """The credit tiers of Table 1, 2 or 3, for `best_tier`."""
    table = published(singh.PAPER, f"Table {number}")
    return {float(least): float(M) for least, M in table.M.items()}


def interest_clock(audit: Audit, examples: pd.DataFrame) -> None:
    """Whether the account that Section 4.1 describes can pay what Eq. 18 counts, in Example 1.

    The text does not say how soon takings are deposited. The kindest reading puts them all at the delivery.
    """
    x, best = singh.Params(), examples.loc["Example 1"]
    counted_for, longest = (x.T + best.v) / 2 + x.M - x.T, x.M - best.v
    accrued = optima(ACCRUED, "1", examples.loc[["Example 1"]]).iloc[0]
    lower = -percent_change(accrued.Z, best.Z)
    lost = -percent_change(ACCRUED.profit("1", x, best.s, best.v), accrued.Z)
    too_long = (
        f"At the optimum of Example 1, Eq. 18 lets sales from stock earn for {counted_for:.2f} units of time on "
        f"average. Only {longest:.2f} pass between the delivery and the payment."
    )
    finding = Finding(
        "interest-clock",
        "inconsistent",
        "Eq. 18 counts interest for longer than the takings are in the account, which overstates the profit.",
        evidence=f"Section 4.1 derives Eq. 18 from an account into which takings are paid. {too_long} Weighting a "
        "sale by $t$ is customary, and right when sales start at $t = 0$. Here they start at $v$, which calls for "
        "$t - v$. The integrals of Case 2 have the same weight; we size Case 1 alone.",
        effect=f"With interest from each sale until $M$, Example 1 has $s$ = {accrued.s:.2f}, $v$ = {accrued.v:.2f} "
        f"and a profit of {accrued.Z:.0f}, which is {percent(lower)} less. Keeping the policy that is best under "
        f"Eq. 18 would then lose {percent(lost)}. Everywhere else we count interest as the paper does.",
        size=lower,
        corrections=(
            Correction("Eq. 18 (sized on Example 1)", "$(T^2 - v^2)/2$", "$(T - v)^2/2$"),
            Correction(
                "Integrals of Eqs. 18, 21, 23, 26", "Weight $t$", "$t$ less the integral's lower limit"
            ),
        ),
        formulas=(FORMULAS.display("accrued"),),
    )
    claim = FORMULAS.formulas["accrued"].statement
    audit.state("Section 4.1", "claim", claim, counted_for <= longest, too_long, finding)


def remarks(audit: Audit, examples: pd.DataFrame) -> None:
    """What follows if M may change. The paper solves for a given M, so neither remark counts against it."""
    chosen = [singh.best_tier(singh.Params(), offer(number)) for number in range(1, len(EXAMPLES) + 1)]
    free = pd.DataFrame(map(vars, chosen), examples.index)
    gains = percent_change(free.Z, examples.Z)[free.M != examples.M]
    if len(gains):
        columns = {
            "": examples.index,
            "Given $M$": examples.M.map("{:g}".format),
            "Its profit": examples.Z.map("{:.0f}".format),
            "Best $M$": free.M.map("{:g}".format),
            "$s$": free.s.map("{:.2f}".format),
            "$Q$": free.Q.map("{:.1f}".format),
            "Profit": free.Z.map("{:.0f}".format),
        }
        improvement = Finding(
            "better-tier",
            "suboptimal",
            f"Choosing the credit tier as well earns more in {listed(gains.index)}.",
            evidence="The paper solves for a given $M$ and does not claim to choose it. This is our extension, "
            "with interest counted as the paper does.",
            effect=f"The profit rises by {listed(f'{percent(gain)} in {source}' for source, gain in gains.items())}.",
            size=gains.max(),
            remark=True,
            table=pd.DataFrame(columns),
        )
        audit.file(improvement)

    profits = singh.solve_many({"M": np.arange(2, 25)}).set_index("M").Z
    if not profits.is_monotonic_increasing:
        M = profits.diff().idxmin()
        remark = Finding(
            "longer-credit",
            "claim",
            "Under the paper's rules for interest, a longer credit period can lower the profit.",
            evidence=f"With the inputs of Example 1, $M$ = {M - 1} earns {profits[M - 1]:.0f} and $M$ = {M} earns "
            f"{profits[M]:.0f}. The paper makes no claim about this.",
            effect="None on its results. With other tiers, the best order can lie just under a tier's limit.",
            remark=True,
        )
        audit.file(remark)
