"""Tests of Yang's lemmas and theorem. A counterexample must earn a profit, as the paper asks below Eq. 3.19."""

import numpy as np
import pandas as pd

from invlib._base.arrays import Array, Real
from invlib._modelling.scenarios import sample
from invlib._numerics.rows import Rows
from invlib.audit import Audit, Correction, Finding
from invlib.audit.equations import agree
from invlib.papers import yang
from invlib.papers.yang import model
from invlib.papers.yang.formulas import FORMULAS

POINTS = 8
CHORD_T1, CHORD = 1.0, np.array([4.0, 5.0, 6.0])
"""A stock-out time and three evenly spaced cycle lengths at which profit is positive and not concave."""

_IN_CASE = {1: yang.Params(), 2: yang.Params(td=4.5)}
_LEMMAS = {1: ("Lemma 4.1", "Lemma 4.2"), 2: ("Lemma 4.3", "Lemma 4.4")}
_SIGN = {1: "positive", 2: "negative"}
_INPUTS = f"{POINTS} random inputs near Example 5.1"


def optima(case: int) -> Rows:
    """Random scenarios near Example 5.1, with their optima. A long fresh period puts those in Case 2."""
    base = yang.Params(td=0.3) if case == 1 else _IN_CASE[2]
    return Rows.from_table(yang.solve_many(sample(base, POINTS, 1.15)))


def check(audit: Audit) -> None:
    points = {case: optima(case) for case in (1, 2)}
    for case in (1, 2):
        _stationary_points(audit, case, points[case], points[3 - case])
    _concavity(audit)
    _boundary(audit)
    _border(audit, points[1])
    _any_price(audit)


def _stationary_points(audit: Audit, case: int, inside: Rows, outside: Rows) -> None:
    """Lemmas 4.1 and 4.2(a) for Case 1, or their twins for Case 2, with the theorem's part for that case."""
    unique, best = _LEMMAS[case]

    def roots(x: Rows) -> Array:
        fraction = np.linspace(0, 1 - 1e-9, 400)[:, None]
        t1 = x.td + fraction * (FORMULAS.value("t1_bound", x) - x.td) if case == 1 else fraction * x.td
        signs = np.sign(FORMULAS.value(f"F{case}", x, t1=t1))
        return np.sum(np.diff(signs, axis=0) != 0, axis=0)

    counting = f"We counted the sign changes of $F$ on 400 points, for {_INPUTS}."
    one = rf"Where $\Delta(p)$ is {_SIGN[case]}, Case {case} has exactly one stationary point."
    none = rf"Where $\Delta(p)$ is {_SIGN[3 - case]}, Case {case} has no stationary point."
    audit.state(f"{unique}(a)", "theorem", one, np.all(roots(inside) == 1), counting)
    audit.state(f"{unique}(b)", "theorem", none, np.all(roots(outside) == 0), counting)

    times = np.geomspace(0.01, 30, 60)[:, None]
    rivals: Real = sum(model.closed_form(inside, inside.p, times[:, None], times[:, None] + times).values())
    stationary = np.allclose(FORMULAS.value(f"F{case}", inside), 0, atol=1e-6)
    in_its_case = np.all((FORMULAS.value("Delta", inside) > 0) == (case == 1))
    audit.state(
        f"{best}(a), Theorem 4.5({'ab'[case - 1]})",
        "theorem",
        rf"Where $\Delta(p)$ is {_SIGN[case]}, the stationary point of Case {case} is the best timing.",
        stationary and in_its_case and np.all(rivals <= inside.TP),
        f"We tried a 60 by 60 grid of $t_1$ and $T$ against it, for {_INPUTS}.",
    )
    audit.state(
        "Eq. 4.11" if case == 1 else "Eq. 4.18",
        "theorem",
        "For given $t_1$ and $T$, profit is concave in the price.",
        np.all(FORMULAS.value(f"p_bend{case}", inside) < 0),
        f"We took the sign of the second derivative, with linear demand, for {_INPUTS}.",
    )


def _concavity(audit: Audit) -> None:
    rows, below_chord = [], {}
    for case, params in _IN_CASE.items():
        p = yang.solve(params).p
        short, middle, long = profits = np.asarray(yang.objective(params, p=p, t1=CHORD_T1, T=CHORD))
        below_chord[case] = profits.min() > 0 and middle < (short + long) / 2
        rows.append([case, f"{params.td:.3g}", *(f"{v:.2f}" for v in (p, *profits, (short + long) / 2))])
    fault = Finding(
        "not-concave",
        "claim",
        "Lemmas 4.2(a) and 4.4(a) call profit concave in $t_1$ and $T$. It is so at its peak, but not everywhere.",
        evidence=f"Hold the optimal price and $t_1$ = {CHORD_T1:g}. A concave profit at $T$ = {CHORD[1]:g} would be at "
        "least the mean of its two neighbours, and it is less. Each of these policies earns a profit.",
        effect="None. The proof uses only the curvature at the stationary point, which is the global maximum.",
        size=0,
        table=pd.DataFrame(
            rows, columns=["Case", "$t_d$", "$p$", *(f"$T$ = {T:g}" for T in CHORD), "Mean of ends"]
        ),
        corrections=(
            Correction(
                "Lemmas 4.2(a), 4.4(a)", "Profit is concave", "It is concave at its one stationary point"
            ),
        ),
    )
    for case, (*_, middle, _, mean) in zip(_IN_CASE, rows, strict=True):
        audit.state(
            f"{_LEMMAS[case][1]}(a)",
            "theorem",
            rf"Where $\Delta(p)$ is {_SIGN[case]}, the profit of Case {case} is concave in $t_1$ and $T$.",
            not below_chord[case],
            f"Midway between two profitable policies it is {middle}, and their mean is {mean}.",
            fault,
        )


def _boundary(audit: Audit) -> None:
    """Part (b) of Lemmas 4.2 and 4.4: the best T on the edge t1 = td of the case that lacks the optimum."""
    rows, beaten = [], {}
    for case in (1, 2):
        params = _IN_CASE[2] if case == 1 else yang.Params(td=1)
        p = yang.solve(params).p
        lengths = params.td + np.geomspace(1e-3, 10, 2001)
        profits = np.asarray(yang.objective(params, p=p, t1=params.td, T=lengths))
        claimed = FORMULAS.value("border", params, p=p)
        earned = yang.objective(params, p=p, t1=params.td, T=claimed)
        beaten[case] = 0 < earned < profits.max()
        numbers = (claimed, earned, lengths[profits.argmax()], profits.max())
        rows.append([f"{_LEMMAS[case][1]}(b)", f"{params.td:g}", *(f"{v:.2f}" for v in numbers)])
    fault = Finding(
        "boundary",
        "claim",
        "On the edge $t_1 = t_d$, Lemmas 4.2(b) and 4.4(b) take $T$ from the condition for $t_1$, not that for $T$.",
        evidence="Once $t_1$ is held, its own condition no longer binds. At the optimal price, another $T$ earns more.",
        effect="None. Whenever a part (b) applies, the other case holds the optimum, as Theorem 4.5 says.",
        size=0,
        table=pd.DataFrame(rows, columns=["Place", "$t_d$", "Its $T$", "Profit", "Best $T$", "Its profit"]),
        corrections=(
            Correction(
                "Lemmas 4.2(b), 4.4(b)", "$T$ from Eq. 4.3 at $t_1 = t_d$", "$T$ from Eq. 4.4 at $t_1 = t_d$"
            ),
        ),
    )
    for case, (source, td, its_T, its_profit, best_T, best_profit) in zip((1, 2), rows, strict=True):
        audit.state(
            source,
            "theorem",
            rf"Where $\Delta(p)$ is {_SIGN[3 - case]}, the lemma gives the best timing within Case {case}.",
            not beaten[case],
            f"With $t_d$ = {td}, its $T$ = {its_T} earns {its_profit}, and $T$ = {best_T} earns {best_profit}.",
            fault,
        )


def _border(audit: Audit, x: Rows) -> None:
    """Theorem 4.5(c), with the ordering cost chosen to make Delta(p) zero."""
    inputs = {name: getattr(x, name) for name in yang.MODEL.parameters}
    solved = yang.solve_many(inputs | {"A": x.A - FORMULAS.value("D*Delta", x)}, p=x.p)
    audit.state(
        "Theorem 4.5(c)",
        "theorem",
        r"Where $\Delta(p)$ is zero, the best $t_1$ is $t_d$, with the $T$ that the theorem gives.",
        agree(solved.t1.to_numpy(), x.td) and agree(solved["T"].to_numpy(), FORMULAS.value("border", x)),
        rf"We compared it with our optimum for {_INPUTS}, with $A$ set to make $\Delta(p)$ zero.",
    )


def _any_price(audit: Audit) -> None:
    """The lemmas and the theorem are stated for any price, and each turns on the sign of Delta(p)."""
    cheap_shortage = yang.Params(c2=0.5, c3=0, delta=1, td=1)
    long_life = cheap_shortage.replace(td=20)
    best, missed = yang.solve(long_life), yang.solve(cheap_shortage)
    with np.errstate(invalid="ignore"):
        at_optimum = FORMULAS.value("Delta", long_life, p=best.p)
        at_start = FORMULAS.value("Delta", cheap_shortage, p=cheap_shortage.c)
    argument = FORMULAS.value("(p - c + M)/(p - c + M - c1*td)", long_life, p=best.p)
    effect = "None on the paper's inputs."
    if np.isnan(at_start):
        effect += f" With $t_d$ = 1 there, Algorithm 4.6 stops at its first step; the optimum earns {missed.TP:.2f}."
    audit.state(
        "Lemmas 4.1 to 4.4, Theorem 4.5",
        "theorem",
        r"For any price, the sign of $\Delta(p)$ tells which case holds the best timing.",
        np.isfinite(at_optimum),
        rf"Take $c_2$ = 0.5, $c_3$ = 0, $\delta$ = 1 and $t_d$ = 20. At the optimal price, {best.p:.2f}, which earns "
        f"{best.TP:.2f}, Eq. 4.9 takes the logarithm of {argument:.2f}.",
        Finding(
            "delta-undefined",
            "claim",
            r"$\Delta(p)$ is undefined where $p - c + M \le c_1 t_d$, a range that the lemmas and the theorem include.",
            effect=effect,
            corrections=(
                Correction(
                    "Lemmas 4.1 to 4.4, Theorem 4.5",
                    "For any $p$",
                    r"For $p - c + M > c_1 t_d$; otherwise Case 2 holds the best timing",
                ),
            ),
        ),
    )
