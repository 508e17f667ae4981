"""Tests of Manavizadeh's algorithm and theorems, and of the appendix that argues for them."""

import numpy as np
import pandas as pd
from scipy.optimize import fsolve

from invlib._core.arrays import Array
from invlib._core.rows import Rows
from invlib._replication.steps import percent_change
from invlib.audit import Audit, Correction, Finding
from invlib.audit.formulas import agree
from invlib.audit.words import listed
from invlib.papers import manavizadeh
from invlib.papers.manavizadeh.as_printed import one_case, stationary
from invlib.papers.manavizadeh.formulas import FORMULAS
from invlib.papers.manavizadeh.inputs import EXAMPLES

PRICE = 36.5
COUNTEREXAMPLES = {1: {}, 2: {"M": 0.2}, 3: {"M": 0.7, "Ch": 80}}
"""Changes to the example with which, at that price, both solutions lie within the range of their case."""


def check(audit: Audit, optimal: pd.DataFrame) -> None:
    _algorithm(audit, optimal)
    _theorems(audit)
    t1 = np.linspace(0.1, 2, 20)
    bends = [FORMULAS.value(f"p_bend{case}", x, t1=t1, T=2.5 * t1) for case, x in EXAMPLES.items()]
    statement = "For given $t_1$ and $T$, profit is concave in the price, so that the best price is unique."
    evidence = f"We took the sign of the second derivative in each case, at {len(t1)} timings of the example."
    audit.state("Eqs. 20, 26, 32", "theorem", statement, np.array(bends).max() < 0, evidence)


def ignoring_the_range(optima: pd.DataFrame, case: int) -> Array:
    """The profit of each row where its three corrected conditions hold, whether or not the case allows that."""
    x = Rows.from_table(optima)

    def conditions(timings: Array) -> Array:
        x.t1, x.T = timings.reshape(2, -1)
        x.p = FORMULAS.value(f"price{case}", x)
        above_average = FORMULAS.value(f"cycle_slope{case}", x) - FORMULAS.value(f"TP{case}", x)
        return np.r_[FORMULAS.value(f"t1_slope{case}", x), above_average]

    conditions(fsolve(conditions, np.r_[x.t1, x.T]))
    return np.asarray(FORMULAS.value(f"TP{case}", x))


def _algorithm(audit: Audit, optimal: pd.DataFrame) -> None:
    """Each case's four steps. A slip in an equation is counted once, so Cases 2 and 3 have theirs corrected."""
    ends = {case: one_case(x, case, corrected=case > 1).trace.iloc[-1] for case, x in EXAMPLES.items()}
    on_edge = optimal.query("case > 1 and (t1 == M or T == M)")
    excess = [
        percent_change(ignoring_the_range(rows, int(k)), rows.TP) for k, rows in on_edge.groupby("case")
    ]
    summary = "The algorithm has no step for an optimum on the edge of its case, where $t_1 = M$ or $T = M$."
    marked = "Tables 2 and 6 rightly mark three timings as out of range, but give none in their place."
    edges = (
        r"if $t_1$ is on the wrong side of $M$, set $t_1 = M$ and solve Eq. 23 or 29 for $T$; "
        "if $T < M$ in Case 3, set $T = M$ and solve Eq. 28 for $t_1$"
    )
    fault = Finding(
        "algorithm",
        "algorithm",
        summary,
        effect=f"In {len(on_edge)} recomputed rows it would give a policy that the case does not allow, and overstate "
        f"the profit. {marked}",
        for_authors=f"{summary} {marked} Per year, the example's Case 2 ends at $t_1$ = {ends[2].t1:.4f}, below $M$.",
        corrections=(Correction("Steps 6 and 10", "solve both equations", edges),),
    ).sized(np.concatenate(excess))
    for case, end in ends.items():
        best = optimal.loc["Example", f"Case {case}"]
        audit.state(
            f"Steps {4 * case - 3} to {4 * case}",
            "algorithm",
            f"{'As printed' if case == 1 else 'Corrected'}, their equations lead to the optimum of Case {case}.",
            agree(end.TP, best.TP),
            f"In Case {case} of the example, the steps end at $t_1$ = {end.t1:.4f} with a profit of {end.TP:.2f}. "
            f"The best policy that the case allows has $t_1$ = {best.t1:.4f} and earns {best.TP:.2f}.",
            fault,
        )
    solved = agree(ends[1].TP, optimal.TP["Example", "Case 1"])
    audit.commend(solved, "Its algorithm, as printed, finds the optimum of Case 1.")


def _theorems(audit: Audit) -> None:
    solutions, examples = {}, {}
    for case, changes in COUNTEREXAMPLES.items():
        x = manavizadeh.Params(**changes)
        t1, T = np.array(stationary(x, case, PRICE, corrected=True)).T
        allowed = np.isfinite(manavizadeh.objective(x, case=case, p=PRICE, t1=t1, T=T))
        solutions[case] = [f"({a:.3f}, {b:.3f})" for a, b in zip(t1[allowed], T[allowed], strict=True)]
        inputs = listed(f"{audit.symbol(name)} = {value:g}" for name, value in changes.items())
        examples[case] = f"{listed(solutions[case])} in Case {case}{inputs and f' with {inputs}'}"

    def value(text: str, t1: float, T: float) -> float:
        return float(FORMULAS.value(text, EXAMPLES[1], p=PRICE, t1=t1, T=T))

    in_t1, in_T = value("t1_bend", 2.8, 3), value("cycle_bend", 0.3, 6)
    start, limit = (value("T*cycle_slope1 - CTP1", 0.3, T) for T in (0, 500))
    convex = rf"At (2.8, 3), $\partial^2 TP_1/\partial t_1^2$ is {in_t1:+.1f}."
    rising = f"At (0.3, 6), Eq. A6 is {in_T:+.1f}, and as $T$ grows from there $Q(T)$ tends to {limit:+.0f}."
    given = f"Take Section 4's inputs, $p$ = {PRICE}, and Case 1 without interest on stock. Points are $(t_1, T)$."
    evidence = f"{given} Both slopes are zero at {'; at '.join(examples.values())}. {convex} {rising}"
    summary = "The conditions for $t_1$ and $T$ can have two solutions, and profit is not always concave."
    fault = Finding(
        "not-concave",
        "claim",
        summary,
        "None, if the solution with the shorter cycle is taken.",
        evidence,
        size=0,
        for_authors=f"{summary} {evidence}",
        corrections=(
            Correction("Theorems 1 to 3", "one solution", "of several, take the one with the shortest cycle"),
            Correction("Section 4, Appendix A", "strictly concave", "concave near the maximum"),
            Correction("Eq. A7 and the text above it", r"$Q(T)$ falls to $-\infty$", "leave out"),
        ),
    )
    for case, found in solutions.items():
        statement = f"At a given price, just one timing meets the first-order conditions of Case {case}."
        evidence = f"At $p$ = {PRICE}, they hold at {examples[case]}."
        audit.state(f"Theorem {case}", "theorem", statement, len(found) == 1, evidence, fault)
    concave = "Profit is strictly concave, and so is concave in $t_1$."
    audit.state("Section 4, Appendix A", "theorem", concave, in_t1 < 0, f"{given} {convex}", fault)
    falling = "The numerator $Q(T)$ of the slope in $T$ keeps falling, and without bound."
    audit.state("Appendix A", "theorem", falling, in_T < 0 and limit < 0, f"{given} {rising}", fault)
    audit.state("Eq. A8", "theorem", "$Q(0)$ is positive.", start > 0, f"In the example it is {start:.0f}.")
