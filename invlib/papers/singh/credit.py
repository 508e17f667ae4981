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


def interest_clock(examples: pd.DataFrame) -> Finding:
    """The finding to file if Eq. 18 is not what the account gathers, sized on Example 1."""
    x, best = singh.Params(), examples.loc["Example 1"]
    accrued = optima(ACCRUED, "1", examples.loc[["Example 1"]]).iloc[0]
    lower = -percent_change(accrued.Z, best.Z)
    lost = -percent_change(ACCRUED.profit("1", x, best.s, best.v), accrued.Z)
    credited, gathered = (FORMULAS.value(name, x, s=best.s, v=best.v) for name in ("IE1", "accrued"))
    return Finding(
        "interest-clock",
        "inconsistent",
        "Eq. 18 pays interest on sales from stock for longer than their takings are in the account, by $v$ on average.",
        evidence=r"Weighting a sale by $t$ is customary, and right when sales start at $t = 0$. Here they start at "
        f"$v$, which calls for $t - v$. At the optimum of Example 1, Eq. 18 gives {credited:.0f} per unit time where "
        f"the account gathers {gathered:.0f}. The integrals of Case 2 have the same weight.",
        effect=f"With interest from each sale until $M$, Example 1 has $s$ = {accrued.s:.2f}, $v$ = {accrued.v:.2f} "
        f"and a profit of {accrued.Z:.0f}, which is {percent(lower)} less. Keeping the policy that is best under "
        f"Eq. 18 would then lose {percent(lost)}. Everywhere else we keep the paper's definition.",
        size=lower,
        corrections=(
            Correction(
                "Integrals of Eqs. 18, 21, 23, 26", "Weight $t$", "$t$ less the integral's lower limit"
            ),
        ),
    )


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
            evidence="The paper solves for a given $M$ and does not claim to choose it. This is our extension.",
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
