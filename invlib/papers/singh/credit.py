"""The terms of credit: how the paper counts interest, and what the supplier's other tiers would bring."""

import pandas as pd

from invlib._replication.steps import percent_change, policy_losses, published
from invlib.audit import Answer, Audit, Correction, Finding
from invlib.audit.printed import values
from invlib.audit.words import listed, percent
from invlib.papers import singh
from invlib.papers.singh.formulas import FORMULAS
from invlib.papers.singh.readings import CORRECTED_EXACT, EXAMPLES, losses, optima

_UNTIL_M, _UNTIL_T = FORMULAS.edits("IE21")
_LINES = (
    Correction("Eqs. 18, 23 and 26, under the integral sign", r"$D(s)\,t$", "$D(s)(T - t)$"),
    Correction("Eq. 21, under the integral sign", r"$D(s)\,t$", "$D(s)(M - t)$"),
    Correction("Eq. 18, solved form", "$(T^2 - v^2)$", "$(T - v)^2$", FORMULAS.edits("IE1")),
    Correction(
        "Eqs. 21, 23 and 27, solved forms",
        "$(M^2 - v^2)$",
        "$(M - v)^2$",
        (_UNTIL_M, *FORMULAS.edits("IE2", "IC22")),
    ),
    Correction(
        "Eqs. 23 and 26, solved forms",
        "$(T^2 - v^2)$",
        "$((M - v)^2 + (T - M)^2)$",
        (_UNTIL_T, *FORMULAS.edits("IE22")),
    ),
    Correction("Examples, Figures 2 to 4, Table 4", "every result", "compute again (see our last table)"),
)


def offer(number: int) -> dict[float, float]:
    """The credit tiers of Table 1, 2 or 3, for `best_tier`."""
    table = published(singh.PAPER, f"Table {number}")
    return {float(least): float(M) for least, M in table.M.items()}


def interest(audit: Audit, solved: pd.DataFrame, corrected: pd.DataFrame) -> Finding:
    """Size the error in the interest, and record what each printed policy loses once that is corrected."""
    printed = values(pd.concat(table.printed for table in audit.tables.values()))
    best, examples = optima(CORRECTED_EXACT, solved), solved.source.isin(EXAMPLES)
    by_its_rule = policy_losses(singh.PAPER, solved, printed)  # blank where a policy is not feasible
    lost = losses(CORRECTED_EXACT, solved, printed, best).where(by_its_rule.notna())
    audit.losses = {source: lost[solved.source == source] for source in audit.tables}

    lower = -percent_change(best.Z, solved.Z)
    falls = f"the profits of the three examples fall by {listed(map(percent, lower[examples]))}"
    on_the_sheet = listed(map(percent, -percent_change(corrected.Z, printed.Z)[examples]))
    typical, most = percent(lost.median()), percent(lost.max())
    audit.would_lose = Answer(
        f"typically {typical}, at most {most}",
        f"It counts interest that is never earned. With that corrected, {falls}, and its {lost.count()} printed "
        f"policies typically earn {typical} less than the best policy, and at most {most} less.",
    )

    # The text does not say how soon takings are deposited. The kindest reading puts them all at the delivery.
    x, v = singh.Params(), printed.v.iloc[0]
    too_long = (
        f"In Example 1, with $v$ = {v:g}, Eq. 18 lets sales from stock earn for $(T + v)/2 + M - T$ = "
        f"{(x.T + v) / 2 + x.M - x.T:.2f} on average. But from delivery to payment is only $M - v$ = {x.M - v:.2f}."
    )
    return Finding(
        "interest-clock",
        "inconsistent",
        "Eqs. 18, 21, 23 and 26 count interest for longer than the takings are in the account, which overstates "
        "every profit.",
        evidence=f"Section 4.1 pays takings into an account. {too_long} Weighting a sale by $t$ is customary, and "
        "gives the right total for a period that starts at $t = 0$. Here the periods start at $v$ and at $M$. "
        "Eq. 27 takes the error over from Eq. 21.",
        effect=f"With the interest corrected, {falls}. Their printed policies then lose "
        f"{listed(map(percent, lost[examples].dropna()))}, where by the paper's own rule they lose at most "
        f"{percent(by_its_rule[examples].fillna(0).max())}. Elsewhere we count interest as the paper does.",
        for_authors="Eqs. 18, 21, 23 and 26 count interest for longer than the revenue is in the account. "
        f"{too_long} The factor $t$ gives the right total only in an integral that starts at 0. This is the main "
        f"reason why the profits in our last table are {on_the_sheet} below those printed. The best policies change "
        "too. (We leave out the subscript $i$ throughout.)",
        corrections=_LINES,
        table=pd.DataFrame([line[:3] for line in _LINES[:-1]], columns=["Place", "Printed", "Correct"]),
    ).sized(lower, lost)


def remarks(audit: Audit, examples: pd.DataFrame) -> None:
    """What follows if M may change. The paper solves for a given M, so neither remark counts against it."""
    chosen = [singh.best_tier(singh.Params(), offer(number)) for number in (1, 2, 3)]
    free = pd.DataFrame(map(vars, chosen), examples.index)
    gains = percent_change(free.Z, examples.Z)[free.M != examples.M]
    if len(gains):
        rises = (f"{percent(gain)} in {source} ($M$ = {free.M[source]:g})" for source, gain in gains.items())
        improvement = Finding(
            "better-tier",
            "suboptimal",
            f"Choosing the credit tier as well earns more in {listed(gains.index)}.",
            evidence="The paper solves for a given $M$ and does not claim to choose it. This is our extension, "
            "with interest counted as the paper does.",
            effect=f"The profit rises by {listed(rises)}.",
            remark=True,
        )
        audit.file(improvement.sized(gains))

    solved = singh.solve_many(pd.DataFrame([vars(singh.Params(M=M)) for M in (9, 10)]))
    (shorter, longer), corrected = solved.Z, optima(CORRECTED_EXACT, solved).Z
    if longer < shorter:
        audit.remark(
            "longer-credit",
            "claim",
            "As the paper counts interest, a longer credit period can lower the profit.",
            evidence=f"With the inputs of Example 1, $M$ = 9 earns {shorter:.0f} and $M$ = 10 earns {longer:.0f}. "
            f"That comes from the error in the interest: corrected, they earn {listed(corrected.map(round))}.",
            effect="None on its results. With other tiers, the best order can lie just under a tier's limit.",
        )
