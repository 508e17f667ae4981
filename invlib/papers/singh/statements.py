"""Tests of Singh's formulas, examples and solution procedure."""

import numpy as np
import pandas as pd

from invlib._core.arrays import Array
from invlib._core.rows import Rows
from invlib._replication.steps import percent_change
from invlib.audit import Audit, Correction, Finding
from invlib.audit.equations import agree
from invlib.audit.words import listed, percent, share
from invlib.papers import singh
from invlib.papers.singh.as_printed import algorithm, is_concave
from invlib.papers.singh.credit import offer
from invlib.papers.singh.formulas import FORMULAS
from invlib.papers.singh.readings import EXACT, EXAMPLES

ON_THE_KINK = singh.Params(M=5.4)
"""The optimum lies between Cases 2.1 and 2.2, where neither profit function is stationary."""
TWO_PEAKS = singh.Params(h1=2, beta=0.03, eta=0)
"""The stationary point is the lower of two peaks."""
_DAMAGED = {
    "H1": Correction(
        "Eq. 15, factor of $h_1$",
        "Breaks off",
        r"The bracket of $\beta/12$ ends with $-(v + t_d)^3 (v - 3t_d)$",
    ),
    "H2_decay": Correction(
        "Eq. 15, factor of $h_2$",
        "Ends at $15T(v + t_d)^2$",
        "That times $(v^2 - 2vt_d - t_d^2)$, less $4(v + t_d)^3 (2v^2 - 6vt_d - 3t_d^2)$",
    ),
    "IE21": Correction("Eq. 23, second line", r"$\eta (M - v) v / 2$", r"$\eta (M - v) v$"),
    "IC22": Correction(
        "Eq. 27", "$(T - M)(a - bs)$ multiplies the term in $p$", "It multiplies that in $s$ too"
    ),
}
"""The formulas that our copy may have damaged. Words place these faults better than an excerpt would."""


def equations(audit: Audit, solved: pd.DataFrame, signs: Finding) -> None:
    """Each formula against its definition, near the optima of the three examples."""
    # With the paper's td of 1, a wrong power of td would pass.
    points = Rows.from_table(solved).plus(t=1.5 * solved.v.to_numpy(), td=0.7, M=8.0)
    case_1, judged_apart = ["IE1", "Z1"], ["accrued", *_DAMAGED]
    others = [name for name in FORMULAS.formulas if name not in case_1 + judged_apart]
    FORMULAS.check(audit, points, [signs], others)
    FORMULAS.check(audit, points.plus(M=12.0), names=case_1)
    damage = _damage(audit, solved)
    for name in _DAMAGED:
        formula = FORMULAS.formulas[name]
        intact = agree(FORMULAS.as_printed(name, points), FORMULAS.value(name, points))
        evidence = "As our copy has it, it differs from its definition. The corrected form is an identity."
        audit.state(formula.source, "equation", formula.statement, intact, evidence, damage)
    legible = audit.statements.query("kind == 'equation' and verdict != 'untestable'")
    proved = int((legible.basis == "proved").sum())
    audit.commend(
        proved > len(legible) / 2,
        rf"We prove {share(proved, len(legible))} formulas that are legible in our copy, to first order in $\beta$.",
    )


def _damage(audit: Audit, solved: pd.DataFrame) -> Finding:
    second, third = (Rows(**solved.loc[source]) for source in ("Example 2", "Example 3"))
    half = FORMULAS.value("IE21", second) - FORMULAS.as_printed("IE21", second)
    brace = FORMULAS.as_printed("IC22", third) - FORMULAS.value("IC22", third)
    evidence = "We complete Eq. 15 from its integral, and take Eqs. 23 and 27 as the text defines them."
    if all(audit.tables[source].accounts.Z.iloc[0] == "explained" for source in ("Example 2", "Example 3")):
        evidence += " The profits printed for Examples 2 and 3 follow Eqs. 23 and 27 in that form."
    return Finding(
        "damaged-equations",
        "equation",
        "In our copy Eq. 15 breaks off in both brackets, Eq. 23 has a stray half, and Eq. 27 closes a brace early.",
        evidence=evidence,
        effect=f"Taken literally, Eq. 23 would lower the profit of Example 2 by {half:.0f}, and Eq. 27 that of "
        f"Example 3 by {brace:.0f}.",
        confidence="possibly_extraction",
        corrections=tuple(_DAMAGED.values()),
        formulas=tuple(FORMULAS.display(name) for name in _DAMAGED),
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
    _concavity(audit, solved)


def segment(points: int) -> tuple[Array, Array]:
    """Prices and delivery times, evenly spaced on a line along which the profit of Example 1 bends upwards."""
    return np.linspace(740, 750, points), np.linspace(1, 0, points)


def _concavity(audit: Audit, solved: pd.DataFrame) -> None:
    x = singh.Params()
    peaks = sum(
        is_concave(EXACT, best.case, x.replace(M=best.M), best.s, best.v) for best in solved.itertuples()
    )
    audit.state(
        "Figures 2-4",
        "claim",
        "The profit is concave in $s$ and $v$ over the region drawn.",
        None,
        f"We have not seen the figures. It is concave at the optimum of {share(peaks, len(solved))} examples.",
    )
    s, v = segment(3)
    first, middle, last = np.asarray(singh.objective(x, s=s, v=v))
    if middle < (first + last) / 2:
        policies = listed(f"({price:g}, {time:g})" for price, time in zip(s, v, strict=True))
        remark = Finding(
            "not-concave",
            "claim",
            "The profit is not concave at prices so high that almost nobody buys.",
            evidence=f"In Example 1, at $(s, v)$ = {policies}, it is "
            f"{first:.0f}, {middle:.0f} and {last:.0f}, and the chord passes through {(first + last) / 2:.0f}. Demand "
            f"there is at most {x.a - x.b * s[0]:g}. The paper claims concavity only in its figures' captions.",
            effect="None on its results.",
            size=0,
            remark=True,
        )
        audit.file(remark)


def procedure(audit: Audit) -> None:
    """The five steps beyond the examples. They are given the exact profit, so that no other fault is counted again."""
    run, kink, best = algorithm(ON_THE_KINK, EXACT), singh.solve(ON_THE_KINK), singh.solve(TWO_PEAKS)
    peak = algorithm(TWO_PEAKS, EXACT).trace.query("feasible and maximum").Z.max()
    audit.state(
        "Eq. 29, Steps 1-5",
        "algorithm",
        "For a given $M$, both slopes are zero at the optimum, so the steps find it.",
        run.policy is not None,
        f"Given the exact profit and the inputs of Example 1 with $M$ = {ON_THE_KINK.M:g}, {run.ending}.",
        Finding(
            "stationary-only",
            "algorithm",
            "The five steps look only for zero slopes, and so can miss an optimum on a boundary or between two cases.",
            effect=f"None on the paper's inputs. With $M$ = {ON_THE_KINK.M:g} they give no policy, where one earns "
            rf"{kink.Z:.0f}. With $h_1$ = {TWO_PEAKS.h1:g}, $\beta$ = {TWO_PEAKS.beta:g} and $\eta$ = "
            f"{TWO_PEAKS.eta:g} they stop at a peak {percent(-percent_change(peak, best.Z))} below the best.",
            corrections=(
                Correction(
                    "Eq. 29, Steps 2 to 4",
                    "Solve for zero slopes",
                    "Also try the limits of $s$ and $v$, and the border of Cases 2.1 and 2.2",
                ),
            ),
        ),
    )
