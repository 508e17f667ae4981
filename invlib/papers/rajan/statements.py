"""Tests of Rajan's formulas, theorems and algorithm."""

from dataclasses import replace

import numpy as np
import pandas as pd

from invlib._core.arrays import Array
from invlib._core.rows import Rows
from invlib._core.scenarios import sample
from invlib._replication.steps import Attempt
from invlib.audit import Audit, Correction, Finding
from invlib.audit.formulas import agree, evaluate
from invlib.audit.words import listed, percent, share
from invlib.papers import rajan
from invlib.papers.rajan.as_printed import algorithm, alternate, repaired
from invlib.papers.rajan.formulas import COLLECTED, FORMULAS, PRINTED

_POINTS = 8
_TOLERANCES = (0.01, 0.001)
_CASE_II = ("Eq. 10", "Eq. 12", "Eq. 17", "Eq. 18", "Eq. 19")
_DEAR_BACKLOG = rajan.Params(K=10, delta=2, c2=20, lam=0.1, theta=0.01)
TWO_PEAKS = {"i": _DEAR_BACKLOG, "ii": _DEAR_BACKLOG.replace(M=7)}
"""For each case, an input whose profit has two peaks in t1, with one order and at this `PRICE`."""
PRICE = 2


def check(audit: Audit, tabulated: pd.DataFrame) -> None:
    """`tabulated` holds the inputs of Table 6 with their optima."""
    best = Rows.from_table(rajan.solve_many(sample(rajan.Params(M=0.15), _POINTS, 1.15)))
    points = best.plus(s=0.9 * best.s, t1=0.8 * best.t1, t=best.t1)  # where the slopes are not zero
    faults = [_backlog_share(), _curvature(), _symbols(), _banked_interest()]
    for name, formula in PRINTED.items():
        in_its_case = points.plus(t1=0.8 * best.M) if formula.source.startswith(_CASE_II) else points
        FORMULAS.check(audit, in_its_case, faults, [name])
    audit.points |= dict.fromkeys(COLLECTED, points)  # not the paper's, so only the tests compare them
    proved, corrected = ((audit.statements.basis == basis).sum() for basis in ("proved", "corrected"))
    audit.commend(
        (audit.statements.query("source in ['Eq. 9', 'Eq. 12']").basis == "proved").all(),
        f"We prove {proved} formulas, among them the profit (Eqs. 9 and 12), and {corrected} more once "
        "$B(t)$ and one upper limit are corrected.",
    )
    _timing_theorems(audit, Rows.from_table(tabulated))
    share_of_range = np.linspace(0, 1, 20)[:, None]
    _price_theorem(audit, "Theorem 2", "cycle1", best.plus(t1=best.M + share_of_range * (best.T - best.M)))
    _price_theorem(audit, "Theorem 4", "cycle2", best.plus(t1=share_of_range * best.M))


def _lines(names: str, *places: str) -> list[Correction]:
    """The sheet's line for each slip of a formula, at these places. `names` may add a formula with the same slips."""
    symbols = {} if names in ("joining", "eq10") else {"T": "H/N"}
    slips = zip(places, *map(FORMULAS.edits, names.split()), strict=True)
    return [FORMULAS.correction(place, *edits, **symbols) for place, *edits in slips]


def _with_lines(finding: Finding, *lines: Correction) -> Finding:
    """A finding that changes no profit, with its lines both on the sheet and in the chapter's appendix."""
    return replace(finding, size=0, corrections=lines).tabulated("In our copy", "Corrected")


def _backlog_share() -> Finding:
    summary = "Assumption 6 gives $B$ as a function of the wait, which is $T - t$. Two places write $B(t)$."
    finding = Finding(
        "backlog-share", "equation", summary, "None.", "Eq. 4 and every solved form use $B(T - t)$."
    )
    return _with_lines(finding, *_lines("joining", "Eq. 2, and the second integral of the sales revenue"))


def _curvature() -> Finding:
    dip = round(turning_points(_DEAR_BACKLOG, "i")[1], 2)
    at = Rows.from_params(_DEAR_BACKLOG).plus(s=PRICE, T=_DEAR_BACKLOG.H, t1=dip)
    wrong, right = (
        evaluate(FORMULAS.expression(text), at, {}) for text in (PRINTED["t1_bend"].printed, "t1_bend")
    )
    summary = (
        r"Eq. 14 counts $h$ and $cI_c$ twice, and a missing factor $e^{-\delta H/N}$ can change its sign."
    )
    evidence = (
        f"At $t_1$ = {dip} in our counterexample to Theorem 1 below, it gives ${wrong / 1e9:.1f} \\times 10^9$ "
        f"as printed, and ${right:+.1f}$ corrected."
    )
    effect = "None on the tables, but this is where the proof of Theorem 1 fails."
    return _with_lines(
        Finding("curvature", "equation", summary, effect, evidence, for_authors=f"{summary} {evidence}"),
        *_lines("t1_bend", "Eq. 14, first term", "Eq. 14, second term", "Eq. 14, third term"),
        Correction(
            "Eq. 14, end", r"$\le 0$", "delete; and say that Eq. 14 holds only at a solution of Eq. 13"
        ),
    )


def _symbols() -> Finding:
    finding = Finding(
        "symbols",
        "equation",
        "In our copy, several formulas have wrong letters, signs or brackets, mostly in exponents.",
        evidence="The extraction of text can do such damage, and has visibly garbled Eq. 17.",
        effect="None. The tables follow from the right symbols.",
        confidence="possibly_extraction",
        for_authors="The model gives the symbols after the arrows. Do the typeset formulas have them?",
    )
    places = {
        "eq10": ["Eq. 10, last exponent of the $c_2$ term"],
        "eq11": ["Eq. 11, last exponent of the $I_e$ term"],
        "t1_slope": ["Eq. 13, last exponent of the $c_2$ term"],
        "s_slope": ["Eq. 15, end of the $c_2$ term", "Eq. 15, end of the $c_0$ term", "Eq. 15, last term"],
        "s_bend s_bend_sales": ["Eqs. 16 and 19, last denominator before $I_e$"],
        "t1_slope2": [
            "Eq. 17, in the first bracket",
            "Eq. 17, first exponent of the $c$ term",
            "Eq. 17, $I_e$ term, before the inner bracket",
            "Eq. 17, $I_e$ term, inside that bracket",
        ],
        "s_slope_rest": ["Eq. 18, last exponent of the $c_2$ term"],
    }
    return _with_lines(
        finding,
        Correction("Cost of lost sales, upper limit of the integral", "$t$", "$T$"),
        *(line for names in places for line in _lines(names, *places[names])),
        Correction("Eq. 19, left side", "$TP_1$", "$TP_2$"),
    )


def _banked_interest() -> Finding:
    summary = "Eqs. 18 and 19 omit the interest earned from $t_1$ to $M$, which Eq. 12 has."
    effect = "None on the tables, which use Case (i)."
    evidence = "They are meant to be its derivatives in the price."
    lines = _lines("s_slope_interest s_bend_interest", "Eqs. 18 and 19, the bracket after $I_e$")
    return _with_lines(Finding("case2-interest", "equation", summary, effect, evidence), *lines)


def turning_points(params: rajan.Params, case: str) -> Array:
    """Where profit turns in t1 within one case, with one order at `PRICE`, to a 2,000th of the range."""
    t1 = np.linspace(params.M, params.H, 2001) if case == "i" else np.linspace(0, params.M, 2001)
    rising = np.diff(rajan.objective(params, N=1, s=PRICE, t1=t1)) > 0
    return t1[1:-1][np.diff(rising)]


def _timing_theorems(audit: Audit, tabulated: Rows) -> None:
    turns = {case: turning_points(params, case) for case, params in TWO_PEAKS.items()}
    at = {case: listed(f"{t1:.2f}" for t1 in turns[case]) for case in turns}
    grid = tabulated.M + np.linspace(0, 1, 200)[:, None] * (tabulated.T - tabulated.M)
    roots = np.diff(np.asarray(FORMULAS.value("gain", tabulated, t1=grid)) > 0, axis=0).sum(axis=0)
    single = f"Eq. 13 has one solution in {share(int((roots == 1).sum()), len(roots))} rows of Table 6."
    inputs = listed(
        f"{audit.symbol(name)} = {getattr(_DEAR_BACKLOG, name):g}" for name in ("theta", "lam", "delta", "c2")
    )
    example = (
        f"Take Example 2 with $N$ = 1, $s$ = {PRICE}, {inputs}. Eq. 13 has the solutions $t_1$ = {at['i']}. With "
        f"$M$ = {TWO_PEAKS['ii'].M:g}, Eq. 17 has {at['ii']}. The middle one is a minimum each time."
    )
    correct = "there may be several solutions; take the most profitable"
    fault = Finding(
        "two-peaks",
        "claim",
        "Theorems 1 and 3 need a condition: with a long cycle, impatient customers and a very costly backlog, "
        "profit can peak twice.",
        evidence=f"{example} This $c_2$ is {_DEAR_BACKLOG.c2 / rajan.Params().c2:g} times the example's.",
        effect=f"None on the tables: {single}",
        size=0,
        for_authors=f"Theorems 1 and 3 can fail far from the paper's inputs. {example} By contrast, {single}",
        corrections=(Correction("Theorems 1 and 3", "the solution is unique, and a maximum", correct),),
    )
    for case, theorem, equation in zip(turns, (1, 3), (13, 17), strict=True):
        statement = f"For any $s$ and $N$, Eq. {equation} has one root, and it is a maximum."
        evidence = f"For an input far from the paper's, it has roots at $t_1$ = {at[case]}."
        audit.state(f"Theorem {theorem}", "theorem", statement, len(turns[case]) == 1, evidence, fault)


def _price_theorem(audit: Audit, theorem: str, profit: str, x: Rows) -> None:
    """Profit is a parabola in s, so one price tells its curvature, and the slope at a/(2b) the side of its peak."""
    x = x.plus(s=x.a / (2 * x.b))
    slope, curvature = (evaluate(FORMULAS.expression(f"diff({profit}, {by})"), x, {}) for by in ("s", "s, 2"))
    audit.state(
        theorem,
        "theorem",
        "For given $t_1$ and $N$, profit has one peak in the price, and it lies above $a/2b$.",
        np.all(curvature < 0) and np.all(slope > 0),
        f"We took slope and curvature at {len(x.t1)} values of $t_1$, for {_POINTS} random inputs near Example 2.",
    )


def check_algorithm(audit: Audit, examples: dict[int, rajan.Params]) -> None:
    best = {number: rajan.solve(params) for number, params in examples.items()}
    _choice_of_N(audit, examples, best)
    reached = sum(agree(earned(x, repaired(x)), best[number].TP) for number, x in examples.items())
    statement = "Run at each $N$, with the profits compared, the algorithm gives the examples' optima."
    evidence = f"It reaches the optimum in {share(reached, len(examples))} examples."
    audit.state("Tables 2 to 4", "algorithm", statement, reached == len(examples), evidence, basis="table")

    base = examples[2]
    runs = [pd.DataFrame(alternate(Rows.from_params(base), N)) for N in range(1, 13)]
    gains = [np.diff(rajan.objective(base, N=run.N, s=run.s, t1=run.t1)) for run in runs]
    converges = all(algorithm(x).policy for x in examples.values()) and np.concatenate(gains).min() > -1e-9
    evidence = (
        "We ran it on the three examples. With $N$ held, as in the proof, we also followed the profit of Example 2 "
        f"from round to round, for $N$ from 1 to {len(runs)}."
    )
    audit.state("Theorem 5", "theorem", "The algorithm converges.", converges, evidence)
    _long_credit(audit)


def earned(params: rajan.Params, run: Attempt) -> float:
    """The profit of the policy at which a run ends, or NaN."""
    return float(rajan.MODEL.objective(params, "closed_form", **run.policy)) if run.policy else np.nan


def _choice_of_N(audit: Audit, examples: dict[int, rajan.Params], best: dict[int, rajan.Solution]) -> None:
    """A run stops at the first change in price within its tolerance, so one trace tells where each would stop."""
    lowest, highest = pd.Series(), pd.Series()  # the tolerances that stop each example at its best N
    for number, params in examples.items():
        trace = algorithm(params, min(_TOLERANCES)).trace
        change = trace["change in s"].set_axis(trace.N + 1)  # by the N at which it would stop
        lowest.loc[number] = change[best[number].N]
        highest.loc[number] = change[change.index < best[number].N].min()
    stopped = []
    for tolerance in _TOLERANCES:
        run = algorithm(examples[2], tolerance)
        lost = percent(100 * (1 - earned(examples[2], run) / best[2].TP))
        stopped.append(f"{lost} with a tolerance of {tolerance:g} (it stops at $N$ = {len(run.trace) + 1})")
    losses = f"In Example 2, where $N$ = {best[2].N} is best, the printed algorithm loses {listed(stopped)}."
    summary = (
        "The tables rightly choose $N$ by comparing profits, but the algorithm's printed steps leave that "
        "comparison out, so that the stopping tolerance chooses $N$."
    )
    no_tolerance = (
        f"The paper gives no tolerance. To stop at the best $N$, Example {highest.idxmin()} needs one under "
        f"{min(highest):.4f}, and Example {lowest.idxmax()} at least {max(lowest):.4f}."
    )
    reading = "We let Step 5 keep the new price, and find $t_1$ again for the last $N$."
    repeat = r"repeat both phases for $N = 2, 3, \ldots$, and keep the highest $TP$"
    fault = Finding(
        "algorithm-loop",
        "algorithm",
        summary,
        evidence="Step 4 adds one to $N$ in each round, and Step 5 stops once the price has settled. "
        f"{no_tolerance} {reading}",
        effect=f"The tables are right, but the algorithm's printed steps do not lead to them. {losses}",
        blocks_method=True,
        for_authors=f"{summary} {no_tolerance} {losses} {reading}",
        corrections=(
            Correction("Phase 1, Step 4", "$N = N + 1$", "delete, so that $N$ stays fixed in both phases"),
            Correction("Phase 1, Steps 4 and 5", "Step 2", "Step 3 (Step 2 would reset the price)"),
            Correction("After Phase 2", "no further step", repeat),
        ),
    )
    statement = "Its steps give the optima of Examples 1 to 3."
    audit.state("Algorithm", "algorithm", statement, max(lowest) < min(highest), no_tolerance, fault)


def _long_credit(audit: Audit) -> None:
    params = rajan.Params(M=0.5)
    best, profit = rajan.solve(params), earned(params, repaired(params))
    lost = 100 * (1 - profit / best.TP)
    summary = "The algorithm does not search Case (ii), where the credit outlasts the stock."
    example = (
        f"Take Example 2 with $M$ = {params.M:g}. At its best $N$ the algorithm earns {profit:.2f}, but "
        f"$N$ = {best.N}, $s$ = {best.s:.4f} and $t_1$ = {best.t1:.4f} earn {best.TP:.2f}."
    )
    correct = r"also solve Eqs. 17 and 18 for $t_1 \le M$, and keep the higher $TP$"
    fault = Finding(
        "algorithm-case2",
        "suboptimal",
        summary,
        evidence=f"No step uses Eq. 17 or 18: where $t_1$ comes out below $M$, Phase 2 raises it to $M$. {example}",
        effect=f"None on the paper's inputs, whose optima lie in Case (i). On ours it loses {percent(lost)}.",
        size=0,
        for_authors=f"{summary} {example}",
        corrections=(Correction("Phase 2, Step 4", "compute $TP$", correct),),
    )
    statement = "It gives the best policy under Eq. 8, which has both cases."
    audit.state("Algorithm", "algorithm", statement, agree(profit, best.TP), example, fault)
