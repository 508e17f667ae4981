"""Tests of Pervin's procedure, theorems and advice. Nothing fails on the strength of our repair alone."""

import numpy as np
import pandas as pd

from invlib._core.arrays import Array
from invlib._core.scenarios import by_percent
from invlib._core.search import derivative
from invlib.audit import Audit, Correction, Finding
from invlib.audit.formulas import agree
from invlib.audit.trends import Trends
from invlib.audit.words import listed, percent, share
from invlib.papers import pervin
from invlib.papers.pervin.as_printed import Equations
from invlib.papers.pervin.formulas import FORMULAS
from invlib.papers.pervin.readings import EXAMPLES, STOCKED, Optima, at_printed_times

LENGTHS = np.geomspace(0.2, 200, 601)
"""The cycle lengths over which the printed cost is traced."""

_BASE = EXAMPLES["Example 1"]
_NO_TIMES = "It depends on $t_1(T)$ and $t_2(T)$, which the text does not give."
_VAGUE = "The tables do not vary all of these, and the words set no threshold."
_UNTESTABLE = [
    ("Figure 2", "algorithm", "The flowchart of the procedure.", "We have only the caption."),
    ("Figures 3, 4", "claim", "The surfaces drawn are strictly convex.", "We have only the captions."),
    ("Section 5", "equation", r"The rest of $df/dT$, and $\Delta_i$.", "They change with $f$; we left them."),
    ("Section 5.2", "equation", "The border $T_M$.", "Its formula contains the unknown $T$."),
    ("Eqs. 12, 16, 20", "theorem", "Each $f$ rises without limit, and changes sign once.", _NO_TIMES),
    ("Theorem 5.4", "theorem", "Each of Eqs. 7 to 9 has exactly one optimal $T$.", _NO_TIMES),
    ("Theorem 5.5", "theorem", r"The signs of $\Delta_1$ and $\Delta_2$ tell which case is best.", _NO_TIMES),
    ("Theorem 5.6", "theorem", r"The sign of $\Delta_T$ tells the best case.", "Its time $t$ is not fixed."),
    ("Section 7(ii)", "claim", r"The results respond most to $\alpha$, $\beta$ and $\gamma$.", _VAGUE),
    ("Section 7(vii), (viii)", "claim", "They respond less to $s$ than to $c$ and $c_2$.", _VAGUE),
    ("Section 8", "claim", "A large discount on cheap backorders pays.", "No cost includes the discount."),
]
_WAITING = {"T": "+delta", "t1": "+delta", "t2": "+delta", "TC": "-delta"}
_ADVICE = [
    ("Section 7(i)", "A dearer order lengthens the cycle and raises the cost.", {"T": "+A", "TC": "+A"}),
    ("Section 7(iii)", "A higher $s$ or $c$ cuts the cycle and the cost.", {"T": "-s -c", "TC": "-s -c"}),
    ("Section 7(iv)", "Earning more interest lowers the cost.", {"TC": "-Ie"}),
    ("Section 7(v)", "Dearer holding shortens the cycle and raises the cost.", {"T": "-a -b", "TC": "+a +b"}),
    ("Section 7(vi)", "When more customers wait, all three times grow and the cost falls.", _WAITING),
    ("Section 8", "Dearer purchases, holding or shortage raise the cost.", {"TC": "+c +a +b +c2"}),
    ("Section 8", "A dearer order calls for a larger one.", {"Q": "+A"}),
    ("Section 8", "A higher selling price calls for a smaller order.", {"Q": "-s"}),
    ("Section 8", "Dearer holding calls for a smaller order.", {"Q": "-a -b"}),
]


def check(audit: Audit, optima: Optima, solved: pd.DataFrame) -> None:
    _procedure(audit)
    _convexity(audit)
    _ranges(audit)
    _examples(audit, optima)
    _advice(audit, optima, solved)
    _remarks(audit)
    for source, kind, statement, reason in _UNTESTABLE:
        audit.state(source, kind, statement, None, reason)


def costs_by_rule() -> dict[str, Array]:
    """Eq. 7 over `LENGTHS` in Example 1, for two rules for t1(T) and t2(T) that pass near its printed times."""
    rules = {"$t_1 = t_2 = 0.2$": np.full_like(LENGTHS, 0.2), "$t_1 = t_2 = T/15$": LENGTHS / 15}
    return {rule: Equations(_BASE, t, t, LENGTHS).total(1) for rule, t in rules.items()}


def _procedure(audit: Audit) -> None:
    lengths = {rule: LENGTHS[costs.argmin()] for rule, costs in costs_by_rule().items()}
    evidence = (
        "Its slopes contain $dt_1/dT$ and $dt_2/dT$, and the rule for those times matters. In Example 1, Eq. 7 is "
        f"least at {listed(f'$T$ = {T:.2g} if {rule}' for rule, T in lengths.items())}."
    )
    fault = Finding(
        "procedure",
        "algorithm",
        "The solution procedure needs $t_1$ and $t_2$ as functions of $T$, and the text does not give them.",
        effect=r"From the text alone, a reader cannot run it or recompute the printed $\Delta_1$ and $\Delta_2$.",
        confidence="possibly_extraction",
        blocks_method=True,
        for_authors="Section 5 needs $t_1$ as a function of $T$. Does Figure 2, which our copy lacks, give it?",
        corrections=(Correction("Section 5", "no rule for $t_1$", "a rule; our repair takes the cheapest"),),
    )
    statement = "The procedure determines the optimal cycle."
    audit.state("Sections 5, 6", "algorithm", statement, agree(*lengths.values()), evidence, fault)
    contrary = "Section 5.2 says that no closed form is readily available, and Section 6 solves numerically."
    fault = Finding(
        "closed-form",
        "claim",
        "The abstract promises a closed form for the optimum, which the paper does not give.",
        effect="None on a result.",
        size=0,
        for_authors=contrary,
        corrections=(Correction("Abstract", "a closed-form solution", "a numerical procedure"),),
    )
    audit.state("Abstract", "claim", "The optimal order has a closed form.", False, contrary, fault)


def _convexity(audit: Audit) -> None:
    bend = derivative(lambda T: np.log(T) + 1 / T, 5.0, 2)
    cost = (
        r"A rising $f$ does not make the cost convex: $\ln T + 1/T$ has $f = T - 1$, and its second derivative "
        f"is ${bend:.3f}$ where $T$ is 5."
    )
    proof = (
        "Lemma 5.3 is true, but for $h(t) = t^2$, $x = 0$ and $y = 1$, its proof's $dl/dt = 1 - 2t$ falls."
    )
    lemma, falling = "Proof of Lemma 5.3", r"it is nonincreasing, and $dl/dt \ge 0$"
    fault = Finding(
        "not-convex",
        "claim",
        "Section 5.1 infers a convex cost from a rising $f$, and the proof of Lemma 5.3 has its signs reversed.",
        effect="None. A rising $f$ gives a single minimum, which is all that the paper needs.",
        size=0,
        for_authors=f"{cost} {proof}",
        corrections=(
            Correction("Section 5.1, three times", "convex", "with one minimum at most, if $f_i$ rises"),
            Correction(lemma, r"$dl/dt$ is nondecreasing (twice), and $dl/dt \le 0$", falling),
            Correction(lemma, r"$g$ (twice), and $g(c) \le l(0)$", r"$l$, and $l(c) \ge l(0)$"),
        ),
    )
    statement = "If $f$, which is $T^2$ times the slope of the cost, rises, then the cost is convex."
    audit.state("Section 5.1", "theorem", statement, bend >= 0, cost, fault)
    statement = "The gap $l$ between a chord and a convex $h$ has a slope that never falls."
    falls = derivative(lambda t: t - t**2, 0.5, 2) < 0
    audit.state("Lemma 5.3, proof", "theorem", statement, not falls, proof, fault)


def _remarks(audit: Audit) -> None:
    T = np.geomspace(0.2, 1e4, 200)
    costs = Equations(_BASE.replace(delta=0), 0.2, 0.2, T).total(3)
    if np.all(np.diff(costs) < 0):
        audit.remark(
            "no-optimum",
            "claim",
            r"If $t_1$ and $t_2$ do not change with $T$, then at $\delta = 0$ the cost can fall for ever.",
            evidence=rf"In Example 1 with $\delta = 0$ and $t_1 = t_2 = 0.2$, Eq. 9 falls throughout, to "
            f"{costs[-1]:.0f} at $T$ = {T.max():,.0f}.",
            effect=r"None on the examples, where $\delta > 0$. Theorem 5.4 may hold under another rule.",
            size=None,
        )
    in_cents = _BASE.replace(**{name: 100 * vars(_BASE)[name] for name in ("A", "s", "c", "a", "b", "c2")})
    change = 100 * abs(pervin.solve(in_cents).T / pervin.solve(_BASE).T - 1)
    if change > 1e-6:  # more than the solver's tolerance
        audit.remark(
            "units",
            "equation",
            r"Item 7 prices waiting at the share $\delta$, so the best policy depends a little on the unit of money.",
            evidence=r"The cost $c_2$ changes with the unit, and the share $\delta$ that is added to it does not.",
            effect=f"Our repair keeps the term. Counting Example 1 in cents moves its $T$ by {percent(change)}.",
            size=None,
        )


def _ranges(audit: Audit) -> None:
    x = pervin.Params(M=0.5, N=0.3, Ie=0.11)  # N < M as in the proof of Theorem 5.5, and Assumption 3 holds
    border, at_M = FORMULAS.value("T_M", x, T=1.0), Equations(x, 0.2, 0.2, x.M)
    evidence = (
        "Take Example 1 with $M = 0.5$, $N = 0.3$, $I_e = 0.11$ and $t_1 = t_2 = 0.2$. The formula for $T_M$ contains "
        f"$T$. At $T = 1$ it gives {border:.2f}, so the last two ranges of Eq. 21 both apply. At $T = M$, the printed "
        rf"$\Pi_2$ and $\Pi_3$ should meet, but differ by {abs(at_M.total(3) - at_M.total(2)):.0f}."
    )
    ranges = r"$\Pi_1$ (Case a) if $N < M \le T + N$, $\Pi_2$ if $T + N < M$, $\Pi_3$ if $N \ge M$"
    fault = Finding(
        "case-ranges",
        "inconsistent",
        "Two ranges of Eq. 21 overlap, and their costs do not meet at $T = M$.",
        effect="It leaves open which cost applies. No printed cost depends on it, as each example names its equation.",
        size=0,
        for_authors=f"{evidence} Theorems 5.5 and 5.6 need restating for the new ranges; we have not done so.",
        corrections=(Correction("Eq. 21, and Cases 8.a and 9.a", "the ranges", ranges),),
    )
    holds = border < 1 and agree(at_M.total(2), at_M.total(3))
    audit.state(
        "Eq. 21", "equation", "The three cases join into one continuous cost.", holds, evidence, fault
    )


def _examples(audit: Audit, optima: Optima) -> None:
    x, rows = optima.x.take(slice(len(EXAMPLES))), optima.x
    evidence = (
        f"In {share(np.sum(x.N > x.M), 3)} examples $N > M$, so Cases 8.c and 9.c apply (the printed range of 8.a and "
        f"9.a overlaps theirs). In {share(np.sum(x.Ic < x.Ie), 3)}, $I_c < I_e$, against Assumption 3."
    )
    fault = Finding(
        "examples",
        "inconsistent",
        "The examples use three different credit cases, though all are in Case c, and they depart from Assumption 3.",
        effect="The size is that of using Eq. 9 wherever $N > M$. That equation has no $I_e$.",
        for_authors=evidence,
        corrections=(
            Correction(r"Examples 1 and 2, and table rows with $N \ge M$", "Eq. 7 or 8", "Eq. 9, with $f_3$"),
            Correction("Examples 1 to 3, $I_e$", listed(x.Ie), "at most $I_c$; Eq. 9 is not affected"),
        ),
    ).sized(100 * (rows.N > rows.M) * (at_printed_times(rows).total(3) / optima.cost - 1))
    holds = np.all((x.Ic >= x.Ie) & ((x.N >= x.M) == (x.case == 3)))
    audit.state("Section 6", "claim", "The examples meet the paper's conditions.", holds, evidence, fault)


def _with_stock() -> pd.DataFrame:
    """Our repair's optima as each parameter that the advice names moves in our scenario with stock."""
    names, steps = ["A", "s", "c", "a", "b", "Ie", "c2", "delta"], [-10, 0, 10]
    scenarios = by_percent(STOCKED, np.repeat(names, len(steps)).tolist(), steps * len(names))
    solved = pervin.solve_many(scenarios[list(pervin.MODEL.parameters)])
    ordered = solved.k * solved.t1 + solved.alpha * solved.delta * (solved["T"] - solved.t2)
    return solved.assign(parameter=scenarios.parameter, value=scenarios.value, Q=ordered)


def _against(study: Trends, claimed: dict[str, str]) -> set[tuple[str, str]]:
    return {(trend.result, trend.parameter) for trend in study.against(**claimed)}


def _advice(audit: Audit, optima: Optima, solved: pd.DataFrame) -> None:
    """A trend fails if the recomputed table goes against it, and so does the printed table or Section 8."""
    printed, recomputed, stocked = (
        Trends(audit, table, None) for table in (optima.table, solved, _with_stock())
    )
    by_section_8 = _against(recomputed, {"TC": "-c"})
    fault = Finding(
        "advice",
        "claim",
        "Two observations in Section 7 are contradicted by the paper itself.",
        effect="They should not be relied on.",
        size=0,
        for_authors="Two observations disagree with another part of the paper, and with Example 1 under our repair.",
        corrections=(
            Correction("Section 7(iii), Table 2", "a larger $c$ lowers $TC$", "raises it, as in Section 8"),
            Correction(
                "Section 7(vi)", r"a larger $\delta$ raises $T$, lowers $TC$", "the reverse, as in Table 3"
            ),
        ),
    )
    sound = 0
    for source, statement, claimed in _ADVICE:
        in_print, in_repair = _against(printed, claimed), _against(recomputed, claimed)
        if refuted := in_repair & (in_print | by_section_8):
            trends = [trend for trend in recomputed.judged(**claimed) if trend[:2] in refuted]
            where = "The printed table" if refuted <= in_print else "Section 8"
            evidence = f"In Example 1 under our repair, {recomputed.in_words(trends)}. {where} says the same."
            audit.state(source, "claim", statement, False, evidence, fault, "table")
            continue
        contrary = stocked.against(**claimed)
        evidence = f"In our scenario with stock, {stocked.in_words(contrary) or 'it is so'}."
        if in_print:
            evidence += f" In the printed tables, {printed.in_words(printed.against(**claimed))}."
        audit.state(source, "claim", statement, None if contrary else True, evidence)
        sound += not contrary
    ours = listed(f"{audit.symbol(n)} = {v:g}" for n, v in vars(STOCKED).items() if v != vars(_BASE)[n])
    audit.commend(
        sound > len(_ADVICE) / 2,
        "*Our repair* is its model with our corrections, and with $t_1$ chosen to cost least. In Example 1 with "
        f"{ours}, where stock pays, it bears out {share(sound, len(_ADVICE))} trends that the paper reports.",
    )
