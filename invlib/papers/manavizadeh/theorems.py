"""Tests of Manavizadeh's theorems, and of the appendix that argues for them."""

import numpy as np
import pandas as pd

from invlib.audit import Audit, Correction, Finding
from invlib.papers import manavizadeh
from invlib.papers.manavizadeh.as_printed import stationary
from invlib.papers.manavizadeh.formulas import FORMULAS

PRICE = 36.5
COUNTEREXAMPLES = {1: {}, 2: {"M": 0.2}, 3: {"M": 8 / 12, "Ch": 80}}
"""Changes to the example with which, at that price, both solutions lie within the range of their case."""


def check(audit: Audit) -> None:
    rows, solutions = [], {}
    for case, changes in COUNTEREXAMPLES.items():
        x = manavizadeh.Params(**changes)
        t1, T = np.array(stationary(x, case, PRICE, corrected=True)).T
        profits = np.asarray(manavizadeh.objective(x, case=case, p=PRICE, t1=t1, T=T))
        solutions[case] = int(np.isfinite(profits).sum())  # outside its case, a timing has no profit
        inputs = ", ".join(f"{audit.symbol(name)} = {value:.3g}" for name, value in changes.items())
        for found in zip(t1, T, profits, strict=True):
            rows.append([case, inputs or "none", *(f"{value:.3f}" for value in found)])
    fault = Finding(
        "not-concave",
        "claim",
        "The conditions that Theorems 1 to 3 say have one solution can have a second, with a much longer cycle.",
        evidence=f"These timings meet the corrected conditions at $p$ = {PRICE}, each within the range of its case.",
        effect="None, if the solution with the shorter cycle is taken.",
        size=0,
        table=pd.DataFrame(rows, columns=["Case", "Changes to the example", "$t_1$", "$T$", "Profit"]),
        corrections=(Correction("Theorems 1 to 3", "One solution", "Of several, take the shortest cycle"),),
    )
    for case, number in solutions.items():
        statement = f"At a given price, just one timing meets the first-order conditions of Case {case}."
        audit.state(
            f"Theorem {case}", "theorem", statement, number == 1, f"At $p$ = {PRICE}, {number} do.", fault
        )
    _appendix(audit, fault)


def _appendix(audit: Audit, fault: Finding) -> None:
    x = manavizadeh.Params()
    best = manavizadeh.solve(x, case=1)
    bend = FORMULAS.value("cycle_bend", x, p=best.p, t1=best.t1, T=6)
    start, limit = np.asarray(
        FORMULAS.value("T*cycle_slope1 - CTP1", x, p=best.p, t1=best.t1, T=np.array([0, 500]))
    )
    audit.state(
        "Appendix A",
        "theorem",
        "The numerator $Q(T)$ of the slope in $T$ keeps falling, and without bound.",
        bend < 0 and limit < 0,
        f"At the example's optimal $p$ and $t_1$, Eq. A6 is {bend:+.1f} at $T$ = 6, and $Q(500)$ is {limit:+.0f}.",
        fault,
    )
    audit.state("Eq. A8", "theorem", "$Q(0)$ is positive.", start > 0, f"In the example it is {start:.0f}.")

    t1 = np.linspace(0.1, 2, 20)
    audit.state(
        "Eqs. 20, 26, 32",
        "theorem",
        "For given $t_1$ and $T$, profit is concave in the price, so that the best price is unique.",
        all(np.all(FORMULAS.value(f"p_bend{case}", x, t1=t1, T=2.5 * t1) < 0) for case in (1, 2, 3)),
        f"We took the sign of the second derivative in each case, at {len(t1)} timings of the example.",
    )
