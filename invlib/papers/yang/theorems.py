"""Tests of Yang's lemmas and theorem. A counterexample must earn a profit, as the paper asks below Eq. 3.19."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from invlib._core.arrays import Array
from invlib._core.rows import Rows
from invlib._core.scenarios import sample
from invlib._core.text import to_number
from invlib.audit import Audit, Correction, Finding
from invlib.audit.formulas import agree
from invlib.audit.words import listed
from invlib.papers import yang
from invlib.papers.yang.formulas import FORMULAS
from invlib.papers.yang.model import closed_form

CHORD_T1, CHORD = 1.0, np.array([4.0, 5.0, 6.0])
"""A stock-out time and three evenly spaced cycle lengths at which profit is positive and not concave."""

_POINTS = 8
_INPUTS = f"{_POINTS} random inputs near Example 5.1"


class Case(NamedTuple):
    """One of the paper's two cases: the sign of Delta(p) that selects it, and the places that treat it."""

    number: int
    sign: str
    uniqueness: str
    optimality: str
    curvature: str


_CASE_1 = Case(1, "positive", "Lemma 4.1", "Lemma 4.2(a), Theorem 4.5(a)", "Eq. 4.11")
_CASE_2 = Case(2, "negative", "Lemma 4.3", "Lemma 4.4(a), Theorem 4.5(b)", "Eq. 4.18")


def optima(td: float) -> Rows:
    """Random scenarios near Example 5.1 with this fresh period, and their optima."""
    return Rows.from_table(yang.solve_many(sample(yang.Params(td=td), _POINTS, 1.15)))


def check(audit: Audit) -> None:
    in_case_1, in_case_2 = optima(td=0.3), optima(td=4.5)
    _stationary_point(audit, _CASE_1, inside=in_case_1, outside=in_case_2)
    _stationary_point(audit, _CASE_2, inside=in_case_2, outside=in_case_1)
    _border(audit, in_case_1)
    _concavity(audit)
    _boundary(audit)
    _any_price(audit)


def _stationary_point(audit: Audit, case: Case, inside: Rows, outside: Rows) -> None:
    """What the paper says of one case, on optima that lie `inside` it and `outside` it."""
    F = f"F{case.number}"

    def roots(x: Rows) -> Array:
        low, high = (x.td, FORMULAS.value("t1_bound", x)) if case.number == 1 else (0, x.td)
        t1 = np.linspace(low, high - 1e-9, 400)  # F has a pole at the bound
        return np.count_nonzero(np.diff(np.sign(FORMULAS.value(F, x, t1=t1)), axis=0), axis=0)

    audit.state(
        case.uniqueness,
        "theorem",
        rf"Case {case.number} has one stationary point where $\Delta(p)$ is {case.sign}, and none at the other sign.",
        np.all(roots(inside) == 1) and np.all(roots(outside) == 0),
        f"We counted the sign changes of $F$ on 400 points, for {_INPUTS} of each sign.",
    )
    times = np.geomspace(0.01, 30, 60)[:, None]
    t1, T = times[:, None], times[:, None] + times
    unbeaten = np.all(sum(closed_form(inside, inside.p, t1, T).values()) <= inside.TP)
    stationary = np.allclose(FORMULAS.value(F, inside), 0, atol=1e-6)
    selected = np.all((FORMULAS.value("Delta", inside) > 0) == (case.sign == "positive"))
    audit.state(
        case.optimality,
        "theorem",
        rf"Where $\Delta(p)$ is {case.sign}, the stationary point of Case {case.number} is the best timing.",
        selected and stationary and unbeaten,
        f"We tried a 60 by 60 grid of $t_1$ and $T$ against it, for {_INPUTS}.",
    )
    audit.state(
        case.curvature,
        "theorem",
        "For given $t_1$ and $T$, profit is concave in the price.",
        np.all(FORMULAS.value(f"p_bend{case.number}", inside) < 0),
        f"We took the sign of the second derivative, with linear demand, for {_INPUTS}.",
    )


def _border(audit: Audit, x: Rows) -> None:
    inputs = {name: getattr(x, name) for name in yang.MODEL.parameters}
    solved = yang.solve_many(inputs | {"A": x.A - FORMULAS.value("D*Delta", x)}, p=x.p)
    audit.state(
        "Theorem 4.5(c)",
        "theorem",
        r"Where $\Delta(p)$ is zero, the best $t_1$ is $t_d$, with the $T$ that the theorem gives.",
        agree(solved.t1.to_numpy(), x.td) and agree(solved["T"].to_numpy(), FORMULAS.value("border", x)),
        rf"We compared it with our optimum for {_INPUTS}, with $A$ set to make $\Delta(p)$ zero.",
    )


def _concavity(audit: Audit) -> None:
    source, dips, examples = "Lemmas 4.2(a), 4.4(a)", [], []
    for case, td in {1: "1/12", 2: "4.5"}.items():
        x = yang.Params(td=to_number(td))
        p = yang.solve(x).p
        left, middle, right = profits = np.asarray(yang.objective(x, p=p, t1=CHORD_T1, T=CHORD))
        dips.append(profits.min() > 0 and middle < (left + right) / 2)
        earned = listed(f"{profit:.2f}" for profit in profits)
        examples.append(f"With $t_d = {td}$ and $p$ = {p:.4f}, $TP_{case}$ is {earned}.")
    counterexample = (
        f"Take Example 5.1 with $t_1$ = {CHORD_T1:g}, and $T$ = {listed(f'{T:g}' for T in CHORD)}. "
        f"{' '.join(examples)} Each time, the middle value is below the mean of the other two."
    )
    audit.state(
        source,
        "theorem",
        "In the case that holds the best timing, profit is concave in $t_1$ and $T$.",
        not all(dips),
        counterexample,
        Finding(
            "not-concave",
            "claim",
            "Lemmas 4.2(a) and 4.4(a) call profit concave in $t_1$ and $T$. It is so at its peak, but not everywhere.",
            effect="None. The proof shows and needs only the curvature at the peak.",
            size=0,
            for_authors=f"Profit is not concave everywhere. {counterexample}",
            corrections=(Correction(source, "is concave", "is concave near its maximum"),),
        ),
    )


def _boundary(audit: Audit) -> None:
    """The case that lacks the optimum does best on its edge, t1 = td. The lemmas say with which T."""
    source, beaten = "Lemmas 4.2(b), 4.4(b)", []
    sentences = ["On the edge $t_1 = t_d$, the best $T$ solves Eq. 4.4, not Eq. 4.3. Take Example 5.1."]
    for x in (yang.Params(td=4.5), yang.Params(td=1)):
        p = yang.solve(x).p
        edge = Rows.from_params(x).plus(p=p, t1=x.td)
        its_T = FORMULAS.value("border", edge)
        best_T = brentq(lambda T, at: FORMULAS.value("T_slope", at, T=T), x.td, x.td + 10, args=(edge,))
        its_profit, best_profit = (yang.objective(x, p=p, t1=x.td, T=T) for T in (its_T, best_T))
        beaten.append(0 < its_profit < best_profit)
        lemma = "4.2(b)" if FORMULAS.value("Delta", edge) < 0 else "4.4(b)"
        sentences.append(
            f"With $t_d$ = {x.td:g} and $p$ = {p:.4f}, Lemma {lemma} gives $T$ = {its_T:.4f}, which earns "
            f"{its_profit:.2f}, but $T$ = {best_T:.4f} earns {best_profit:.2f}."
        )
    counterexample = " ".join(sentences)
    audit.state(
        source,
        "theorem",
        "In the case that has no stationary point, they give the best timing.",
        not all(beaten),
        counterexample,
        Finding(
            "boundary",
            "claim",
            "At $t_1 = t_d$, Lemmas 4.2(b) and 4.4(b) take $T$ from the condition for $t_1$, not that for $T$.",
            effect="None. Whenever a part (b) applies, the other case holds the optimum, as Theorem 4.5 says.",
            size=0,
            for_authors=f"{counterexample} The overall optimum lies in the other case, and does not change.",
            corrections=(
                Correction(
                    f"{source}, and the end of Appendix B",
                    r"$t_d + c_1 t_d/(\delta (p - c + M - c_1 t_d))$",
                    "the $T$ that solves Eq. 4.4 at $t_1 = t_d$",
                ),
            ),
        ),
    )


def _any_price(audit: Audit) -> None:
    x = yang.Params(c2=0.5, c3=0, delta=1, td=20)
    best = yang.solve(x)
    argument = FORMULAS.value("(p - c + M)/(p - c + M - c1*td)", x, p=best.p)
    counterexample = (
        rf"Take Example 5.1 with $t_d$ = {x.td:g}, $c_2$ = {x.c2:g}, $c_3$ = {x.c3:g} and $\delta$ = {x.delta:g}. "
        f"At the optimal price, {best.p:.2f}, Eq. 4.9 takes the logarithm of {argument:.2f}."
    )
    negative = r"$\Delta(p_j) < 0$"
    audit.state(
        "Theorem 4.5",
        "theorem",
        r"Its three parts, one for each sign of $\Delta(p)$, cover any price.",
        argument > 0,
        f"{counterexample} The optimum earns {best.TP:.2f}, in Case {1 if best.t1 > x.td else 2}.",
        Finding(
            "delta-undefined",
            "claim",
            r"$\Delta(p)$ is undefined where $p - c + M \le c_1 t_d$, so the lemmas and theorem leave that range out.",
            effect="None on the paper's inputs. In that range Step 2 of Algorithm 4.6 cannot choose a case.",
            size=0,
            for_authors=rf"$\Delta(p)$ need not exist. {counterexample}",
            corrections=(
                Correction(
                    "Lemmas 4.1 to 4.4, Theorem 4.5",
                    "any given $p$",
                    r"any given $p$ with $p - c + M > c_1 t_d$; "
                    "at any other price, the best $t_1$ and $T$ are those of Case 2",
                ),
                Correction("Algorithm 4.6, Step 2(ii)", negative, f"{negative}, or does not exist"),
            ),
        ),
    )
