"""Tests of Pervin's procedure, theorems and advice. Nothing fails on the strength of our repair alone."""

import numpy as np
import pandas as pd

from invlib._core.arrays import Array
from invlib._core.scenarios import by_percent
from invlib._core.search import derivative
from invlib.audit import Audit, Correction, Finding
from invlib.audit.equations import agree
from invlib.audit.trends import Trend, Trends
from invlib.audit.words import listed, share
from invlib.papers import pervin
from invlib.papers.pervin.as_printed import Equations
from invlib.papers.pervin.formulas import FORMULAS
from invlib.papers.pervin.readings import EXAMPLES, STOCKED, Optima

LENGTHS = np.geomspace(0.2, 200, 3001)
"""The cycle lengths over which the printed cost is traced."""

_NO_TIMES = "It depends on $t_1(T)$ and $t_2(T)$, which the text does not give."
_UNSEEN = "We have only the caption."
_VAGUE = "The tables do not vary all of these, and the words set no threshold."
_UNTESTABLE = [
    ("Figure 2", "algorithm", "The flowchart of the procedure.", _UNSEEN),
    ("Figures 3, 4", "claim", "The surfaces drawn are strictly convex.", _UNSEEN),
    (
        "Sections 5.1, 5.2",
        "equation",
        r"The rest of $df/dT$, and $\Delta_1$ and $\Delta_2$.",
        r"They are legible, but we did not test them. $\Delta_1$ and $\Delta_2$ repeat $f_1$ and $f_2$, and "
        "$df/dT$ must be derived anew once $f$ is corrected.",
    ),
    ("Section 5.2", "equation", "The border $T_M$.", "Its formula contains the unknown $T$."),
    ("Eqs. 12, 16, 20", "theorem", "Each $f$ rises without limit, and changes sign once.", _NO_TIMES),
    ("Theorem 5.4", "theorem", "Each of Eqs. 7 to 9 has exactly one optimal $T$.", _NO_TIMES),
    ("Theorem 5.5", "theorem", r"The signs of $\Delta_1$ and $\Delta_2$ tell which case is best.", _NO_TIMES),
    (
        "Theorem 5.6",
        "theorem",
        r"The sign of $\Delta_T$ tells which case is best.",
        r"$\Delta_T$ contains a time $t$ that is not fixed. All three parts apply at $\Delta_T = 0$, which is "
        "consistent if the three optima coincide there.",
    ),
    ("Abstract", "claim", "The optimal order has a closed form.", "Section 5.2 gives a procedure instead."),
    ("Section 7(ii)", "claim", r"The results respond most to $\alpha$, $\beta$ and $\gamma$.", _VAGUE),
    ("Section 7(vii), (viii)", "claim", "They respond less to $s$ than to $c$ and $c_2$.", _VAGUE),
    ("Section 8", "claim", "A large discount on cheap backorders pays.", "No cost includes the discount."),
]
_ADVICE = [
    ("Section 7(i)", "A dearer order lengthens the cycle and raises the cost.", {"T": "+A", "TC": "+A"}),
    ("Section 7(iii)", "A higher $s$ or $c$ cuts the cycle and the cost.", {"T": "-s -c", "TC": "-s -c"}),
    ("Section 7(iv)", "Earning more interest lowers the cost.", {"TC": "-Ie"}),
    ("Section 7(v)", "Dearer holding shortens the cycle and raises the cost.", {"T": "-a -b", "TC": "+a +b"}),
    (
        "Section 7(vi)",
        "When more customers wait, all three times grow and the cost falls.",
        {"T": "+delta", "t1": "+delta", "t2": "+delta", "TC": "-delta"},
    ),
    ("Section 8", "Dearer purchases, holding or shortage raise the cost.", {"TC": "+c +a +b +c2"}),
    ("Section 8", "A dearer order calls for a larger one.", {"Q": "+A"}),
    ("Section 8", "A higher selling price calls for a smaller order.", {"Q": "-s"}),
    ("Section 8", "Dearer holding calls for a smaller order.", {"Q": "-a -b"}),
]


def check(audit: Audit, optima: Optima) -> None:
    _procedure(audit)
    _convexity(audit)
    _existence(audit, optima)
    _ranges(audit)
    _examples(audit, optima)
    _advice(audit, optima)
    for source, kind, statement, reason in _UNTESTABLE:
        audit.state(source, kind, statement, None, reason)


def costs_by_rule() -> dict[str, Array]:
    """Eq. 7 over `LENGTHS` in Example 1, for two rules for t1(T) and t2(T) that pass near its printed times."""
    rules = {"$t_1 = t_2 = 0.2$": np.full_like(LENGTHS, 0.2), "$t_1 = t_2 = T/15$": LENGTHS / 15}
    return {rule: Equations(pervin.Params(), t, t, LENGTHS).total(1) for rule, t in rules.items()}


def _procedure(audit: Audit) -> None:
    lengths = {rule: LENGTHS[costs.argmin()] for rule, costs in costs_by_rule().items()}
    audit.state(
        "Sections 5, 6",
        "algorithm",
        "The procedure determines the optimal cycle.",
        agree(*lengths.values()),
        "Its slopes contain $dt_1/dT$ and $dt_2/dT$, so it needs a rule for both times. The choice matters. In "
        f"Example 1, Eq. 7 is least at {listed(f'$T$ = {T:.2g} if {rule}' for rule, T in lengths.items())}, "
        "though both rules pass close to the printed times. Our copy lacks the flowchart, which may give a rule.",
        Finding(
            "procedure",
            "algorithm",
            "The solution procedure needs $t_1$ and $t_2$ as functions of $T$, and the text does not give them.",
            effect=r"From the text alone, a reader cannot run it or recompute the printed $\Delta_1$ and $\Delta_2$.",
            confidence="possibly_extraction",
            blocks_method=True,
            corrections=(
                Correction(
                    "Section 5",
                    "No rule for $t_1(T)$ and $t_2(T)$, unless in Figure 2, which we lack",
                    "One way: fix $t_2$ by $I_1(t_1) = I_2(t_1)$, and minimise over $t_1$ too",
                ),
            ),
        ),
    )


def _convexity(audit: Audit) -> None:
    bend = derivative(lambda T: np.log(T) + 1 / T, 5.0, 2)
    audit.state(
        "Section 5.1",
        "theorem",
        "If $f$, which is $T^2$ times the slope of the cost, rises, then the cost is convex.",
        bend >= 0,
        rf"Lemma 5.3 needs the slope itself to rise. The cost $\ln T + 1/T$ has $f = T - 1$, which rises, and its "
        f"second derivative at $T$ = 5 is {bend:.3f}.",
        Finding(
            "not-convex",
            "claim",
            "Section 5.1 infers a convex cost from a rising $f$, which does not follow.",
            effect="None. A rising $f$ gives a single minimum, which is all that the paper needs.",
            size=0,
            corrections=(
                Correction("Section 5.1", "A rising $f$ gives convexity", "It gives a single minimum"),
            ),
        ),
    )


def _existence(audit: Audit, optima: Optima) -> None:
    """Theorem 5.4 under the simplest rule, that t1 and t2 do not change with T."""
    x, T = optima.x, np.geomspace(0.2, 1e4, 200)[:, None]
    rising = np.diff(Equations(x, x.t1, x.t2, T).total(x.case), axis=0) > 0
    one_minimum = ~rising[0] & (np.diff(rising, axis=0).sum(axis=0) == 1)
    audit.commend(
        one_minimum.all(),
        "With $t_1$ and $t_2$ held at their printed values, its cost has a single best cycle length, as it says.",
    )
    costs = Equations(pervin.Params(delta=0), 0.2, 0.2, T).total(3).ravel()
    if np.all(np.diff(costs) < 0):
        remark = Finding(
            "no-optimum",
            "claim",
            r"If $t_1$ and $t_2$ do not change with $T$, then at $\delta = 0$ the cost can fall for ever.",
            evidence=rf"In Example 1 with $\delta = 0$ and $t_1 = t_2 = 0.2$, Eq. 9 falls throughout, to "
            f"{costs[-1]:.0f} at $T$ = {T.max():,.0f}.",
            effect=r"None on the examples, where $\delta > 0$. Theorem 5.4 may hold under another rule.",
            remark=True,
        )
        audit.file(remark)


def _ranges(audit: Audit) -> None:
    x = pervin.Params(
        M=0.5, N=0.3, Ic=0.12
    )  # N < M as in the proof of Theorem 5.5, and Ic as Assumption 3 asks
    border, at_M = FORMULAS.value("T_M", x, T=1.0), Equations(x, 0.2, 0.2, x.M)
    inside = Equations(x, 0.2, 0.2, 1.0)
    overlap = max(x.M, x.N) <= 1 <= border and not agree(inside.total(2), inside.total(3))
    audit.state(
        "Eq. 21",
        "equation",
        "The three cases join into one continuous cost.",
        not overlap and agree(at_M.total(2), at_M.total(3)),
        f"Take Example 1 with $M$ and $N$ exchanged, $I_c = I_e$ and $t_1 = t_2 = 0.2$. At $T$ = 1 the border $T_M$ is "
        f"{border:.2f}, so the second and third ranges both apply, with costs of {inside.total(2):,.0f} and "
        f"{inside.total(3):,.0f}. At $T = M$, where those two should meet, they are {at_M.total(2):,.0f} and "
        f"{at_M.total(3):,.0f}.",
        Finding(
            "case-ranges",
            "inconsistent",
            "Two ranges of Eq. 21 overlap, and their costs do not meet at $T = M$.",
            effect="It leaves open which cost applies. Section 4 divides the cases differently, by $T + N$ and $M$.",
            corrections=(Correction("Eq. 21", "Two ranges that end at $T_M$", "The cases of Section 4"),),
        ),
    )


def _examples(audit: Audit, optima: Optima) -> None:
    x = optima.x.take(slice(len(EXAMPLES)))
    Delta1 = np.array([float(audit.tables[name].printed.Delta1.iloc[0]) for name in EXAMPLES])
    by_theorem, by_assumption = (Delta1 <= 0) == (x.case == 1), x.Ic >= x.Ie
    audit.state(
        "Section 6",
        "claim",
        "The examples meet the paper's conditions.",
        by_theorem.all() and by_assumption.all(),
        rf"Assumption 3 asks for $I_c \ge I_e$, which {share(by_assumption.sum(), 3)} examples meet. Theorem 5.5 "
        rf"picks Eq. 7 wherever $\Delta_1 \le 0$. The examples print {listed(Delta1)}, and use Eqs. 7, 8 and 9. "
        f"Section 4 assigns Eq. 9 where $N > M$, as in {share(np.sum(x.N > x.M), 3)} examples.",
        Finding(
            "examples",
            "inconsistent",
            "The examples depart from Assumption 3 and from Theorem 5.5's choice of case.",
            effect="It has no size of its own, since the examples need recomputing in any case.",
            corrections=(
                Correction("Examples 1 to 3", "$I_c < I_e$", r"$I_c \ge I_e$, by Assumption 3"),
                Correction(
                    "Examples 1 to 3",
                    "Eqs. 7, 8 and 9 in turn",
                    r"One for all: Eq. 9 as $N > M$, or Eq. 7 as $\Delta_1 < 0$ (Theorem 5.5)",
                ),
            ),
        ),
    )


def _with_stock() -> pd.DataFrame:
    """Our repair's optima as each parameter that the advice names moves in our scenario with stock."""
    names, steps = ["A", "s", "c", "a", "b", "Ie", "c2", "delta"], [-10, 0, 10]
    scenarios = by_percent(STOCKED, np.repeat(names, len(steps)).tolist(), steps * len(names))
    solved = pervin.solve_many(scenarios[list(pervin.MODEL.parameters)])
    ordered = solved.k * solved.t1 + solved.alpha * solved.delta * (solved["T"] - solved.t2)
    return solved.assign(parameter=scenarios.parameter, value=scenarios.value, Q=ordered)


def _against(study: Trends, claimed: dict[str, str]) -> list[Trend]:
    return [trend for trend in study.judged(**claimed) if trend.contrary]


def _results(audit: Audit, trends: list[Trend]) -> str:
    return listed(dict.fromkeys(audit.symbol(trend.result) for trend in trends))


def _advice(audit: Audit, optima: Optima) -> None:
    """Advice holds if our repair bears it out, and fails only where the paper's table goes against it too."""
    tables, repair = Trends(audit, optima.table, None), Trends(audit, _with_stock(), None)
    judged = [
        (source, statement, _against(tables, trends), _against(repair, trends))
        for source, statement, trends in _ADVICE
    ]
    refuted = [
        Correction(
            source,
            statement,
            f"Not so for {_results(audit, in_print)} in the tables, nor for {_results(audit, in_repair)} in our repair",
        )
        for source, statement, in_print, in_repair in judged
        if in_print and in_repair
    ]
    fault = Finding(
        "advice",
        "claim",
        f"The advice in {listed(each.place for each in refuted)} holds only in part, by the tables or by our repair.",
        effect="It should not be relied on until the tables are recomputed.",
        corrections=tuple(refuted),
    )
    sound = 0
    for source, statement, in_print, in_repair in judged:
        evidence = f"In our scenario with stock, {repair.in_words(in_repair) or 'it is so'}."
        if in_print:
            evidence += f" In the printed tables, {tables.in_words(in_print)}."
        if in_print and in_repair:
            audit.state(source, "claim", statement, False, evidence, fault, "table")
        else:
            audit.state(source, "claim", statement, None if in_repair else True, evidence)
        sound += not in_repair
    audit.commend(
        sound > len(judged) / 2,
        f"In a scenario of ours with stock, our repair bears out {share(sound, len(judged))} trends that it reports.",
    )
