"""Tests of Yang's formulas, algorithm and claims."""

from dataclasses import replace

from invlib._replication.steps import success
from invlib.audit import Audit, Correction, Finding
from invlib.audit.formulas import agree
from invlib.audit.trends import Trends
from invlib.audit.words import share
from invlib.papers import yang
from invlib.papers.yang import as_printed
from invlib.papers.yang.formulas import FORMULAS
from invlib.papers.yang.theorems import optima

_HESSIAN = Finding(
    "hessian",
    "equation",
    r"Eq. B.1 lacks a factor $\theta$ in one second derivative, and its determinant has a fourth power for a square.",
    evidence="Differentiating Eq. 3.16 twice, at the point $(t_{11}, T_1)$ where both slopes are zero, gives the "
    r"corrected forms. Both lines lack the same $\theta$, so our copy is unlikely to be the cause.",
    effect="None. The proof uses only their signs, which are right.",
    for_authors="Two of the four formulas in Eq. B.1 differ from the derivatives of Eq. 3.16. Their signs are "
    "right, so $(t_{11}, T_1)$ is still a maximum.",
    size=0,
)
_STEP_2 = Finding(
    "step2-delta",
    "equation",
    r"In our copy, Step 2(iii) of Algorithm 4.6 gives $T_j$ twice, the second time without $\delta$.",
    evidence="The first form, and that of Theorem 4.5(c), are right.",
    effect=r"None. The step is taken only when $\Delta(p)$ is exactly zero.",
    for_authors=r"Step 2(iii) of Algorithm 4.6 gives $T_j$ twice. Does the second lack the $\delta$ of the first?",
    confidence="possibly_extraction",
    size=0,
)


def equations(audit: Audit) -> None:
    best = optima(td=0.3)
    # Away from the optimum, where the slopes are not zero.
    points = best.plus(p=0.95 * best.p, t1=0.8 * best.t1, t=0.5 * best.t1, k=0.001)
    faults = [_quoting(_HESSIAN, "t1_bend", "determinant"), _quoting(_STEP_2, "border")]
    FORMULAS.check(audit, points, faults)


def _quoting(finding: Finding, *names: str) -> Finding:
    """The finding with these faulty formulas in full, and a line on the sheet for each of their slips."""
    lines = (FORMULAS.correction(FORMULAS.formulas[e.name].source, e) for e in FORMULAS.edits(*names))
    return replace(finding, formulas=tuple(map(FORMULAS.display, names)), corrections=tuple(lines))


def rounds_of_table_1(audit: Audit) -> None:
    base = yang.Params()
    run, best = as_printed.algorithm(base), yang.solve(base)
    rounds = len(audit.tables["Table 1"].printed)
    last = run.trace.loc[rounds]
    audit.state(
        "Example 5.1",
        "algorithm",
        "Five rounds of Algorithm 4.6 reach the optimum.",
        agree(yang.objective(base, p=last.p, t1=last.t1, T=last["T"]), best.TP),
        f"Round {rounds} has $p$ = {last.p:.4f}, and the optimum {best.p:.4f}.",
    )
    if len(run.trace) > rounds:
        step = run.trace.p[rounds + 1] - last.p
        audit.remark(
            "stopping-rule",
            "algorithm",
            f"Table 1 shows {rounds} rounds; Step 3's limit on the change in price is met in round {len(run.trace)}.",
            evidence=f"Round {rounds} moves the price by {step:.6f}, and the limit is 0.00001.",
            effect="None. The paper says only that five rounds give the optimum, and they do.",
        )


def convergence(audit: Audit) -> None:
    x = yang.Params(c2=1, c3=0, delta=2)
    run, best = as_printed.algorithm(x), yang.solve(x)
    reached, tried = success(yang.MODEL, as_printed.algorithm, 60)
    counterexample = (
        rf"Take Example 5.1 with $c_2$ = {x.c2:g}, $c_3$ = {x.c3:g} and $\delta$ = {x.delta:g}. "
        f"It cannot go on after round {len(run.trace)}, because {run.ending}."
    )
    restart = "$p_j = c$; if that fails, start again at a price that earns a profit"
    audit.state(
        "Algorithm 4.6",
        "algorithm",
        "It converges to the optimum.",
        run.policy is not None and reached == tried,
        f"It reaches the optimum for {share(reached, tried)} profitable inputs drawn within a factor 10 of "
        f"Example 5.1, but not for every input. {counterexample}",
        Finding(
            "algorithm-start",
            "algorithm",
            "Started at $p = c$, Algorithm 4.6 can break down where a shortage costs very little.",
            effect=f"None on the paper's inputs. Where it ends early, it misses an optimum that earns {best.TP:.2f}.",
            size=0,
            for_authors=f"Algorithm 4.6 can fail where a shortage costs little. {counterexample} "
            f"The optimum is at $p$ = {best.p:.2f}, and earns {best.TP:.2f}.",
            corrections=(Correction("Algorithm 4.6, Step 1", "$p_j = c$", restart),),
        ),
    )


def claims(audit: Audit, freshness: Trends, sensitivity: Trends) -> None:
    freshness.claim("Example 5.1", "The longer goods stay fresh, the higher the profit.", TP="+td")
    claim = sensitivity.claim
    claim(
        "Example 5.2(a)", "Any higher cost, or faster decay, raises the price.", p="+A +c +c1 +c2 +c3 +theta"
    )
    claim(
        "Example 5.2(b)",
        r"Stock lasts longer with $A$, $c_2$ and $c_3$, and less long with $c_1$ and $\theta$.",
        t1="+A +c2 +c3 -c1 -theta",
    )
    claim(
        "Example 5.2(c)",
        r"The cycle lengthens with $A$, and shortens with $c_1$, $c_2$, $c_3$ and $\theta$.",
        T="+A -c1 -c2 -c3 -theta",
    )
    claim(
        "Example 5.2(d)",
        "Orders grow with $A$, and shrink with the other five.",
        Q="+A -c -c1 -c2 -c3 -theta",
    )
    claim(
        "Example 5.2(e)",
        "Any higher cost, or faster decay, lowers the profit.",
        TP="-A -c -c1 -c2 -c3 -theta",
    )

    stated = audit.tables["Table 3"].recomputed
    reach = stated.p.abs().groupby(sensitivity.printed.parameter).max()
    audit.state(
        "Example 5.2(a)",
        "claim",
        "The price responds much more to $c$ than to the other five.",
        reach.c > 10 * reach.drop("c").max(),
        f"Recomputed, $c$ moves it by up to {reach.c:.2f}%, and the others by up to {reach.drop('c').max():.2f}%. "
        "We take “much more” as tenfold.",
        basis="table",
    )


def linear_demand(audit: Audit) -> None:
    if FORMULAS.value("ddD", yang.Params()) == 0:
        audit.remark(
            "linear-demand",
            "inconsistent",
            "Assumption 3 asks for $D'' < 0$, and the examples' demand is a straight line.",
            evidence="The same assumption calls demand concave, which a straight line is.",
            effect=r"None. The proofs need only $D'' \le 0$.",
        )
