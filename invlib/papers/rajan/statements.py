"""Tests of Rajan's formulas, and of Theorems 1 to 4, which say that each condition has one root."""

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from invlib._core.arrays import Array
from invlib._core.rows import Rows
from invlib._core.scenarios import sample
from invlib.audit import Audit, Correction, Finding
from invlib.audit.words import listed, percent, share
from invlib.papers import rajan
from invlib.papers.rajan.formulas import FORMULAS, PRINTED

_POINTS = 8
_CASE_II = ("Eq. 10", "Eq. 12", "Eq. 17", "Eq. 18", "Eq. 19")
_DEAR_BACKLOG = rajan.Params(K=10, delta=2, c2=20, lam=0.1, theta=0.01)
TWO_PEAKS = {"i": _DEAR_BACKLOG, "ii": _DEAR_BACKLOG.replace(M=7)}
"""For each case, an input whose profit has two peaks in t1, with one order and at this `PRICE`."""
PRICE = 2

_BACKLOG_SHARE = Finding(
    "backlog-share",
    "equation",
    "Eq. 2 and the revenue integral write the share who wait as $B(t)$, where the wait is $T - t$.",
    evidence=r"Assumption 6 defines $B(x) = e^{-\delta x}$ for a wait $x$.",
    effect="None. It is a matter of notation: Eq. 4 and every solved form use $B(T - t)$.",
    size=0,
)
_CURVATURE = Finding(
    "curvature",
    "equation",
    r"Eq. 14 counts the holding cost and the interest twice, and one of its terms lacks a factor $e^{-\delta T}$.",
    evidence="We take it as the second derivative at a root of Eq. 13, which is all that the proof needs.",
    effect="None. Only the proof of Theorem 1 uses it.",
    size=0,
)


def check(audit: Audit, tabulated: pd.DataFrame) -> None:
    """`tabulated` holds the inputs of Table 6 with their optima."""
    best = Rows.from_table(rajan.solve_many(sample(rajan.Params(M=0.15), _POINTS, 1.15)))
    points = best.plus(s=0.9 * best.s, t1=0.8 * best.t1, t=best.t1)  # where the slopes are not zero
    faults = [_BACKLOG_SHARE, _CURVATURE, _symbols(), _banked_interest()]
    for name, formula in PRINTED.items():
        in_its_case = points.plus(t1=0.8 * best.M) if formula.source.startswith(_CASE_II) else points
        FORMULAS.check(audit, in_its_case, faults, [name])
    _timing_theorems(audit, Rows.from_table(tabulated))
    share_of_range = np.linspace(0, 1, 20)[:, None]
    _price_theorem(audit, "Theorem 2", "cycle1", best.plus(t1=best.M + share_of_range * (best.T - best.M)))
    _price_theorem(audit, "Theorem 4", "cycle2", best.plus(t1=share_of_range * best.M))


def _symbols() -> Finding:
    best = rajan.solve()
    at = Rows.from_params(rajan.Params()).plus(s=best.s, T=best.T)
    t1 = brentq(lambda t1: FORMULAS.as_printed("t1_slope", at, t1=t1), 0, best.T)
    doubtful = sum(formula.fault == "symbols" for formula in PRINTED.values())
    return Finding(
        "symbols",
        "equation",
        f"In our copy, {doubtful} formulas have wrong letters, signs or brackets, mostly in exponents.",
        evidence="Each is right once the boxed symbols are changed. The extraction of text can do such damage, and "
        "has visibly garbled Eq. 17.",
        effect=f"None. The tables follow from the right symbols: as it stands, Eq. 13 would give $t_1$ = {t1:.4f} in "
        f"Example 2, not {best.t1:.4f}.",
        confidence="possibly_extraction",
        size=0,
    )


def _banked_interest() -> Finding:
    params = rajan.Params(M=0.5)
    best = rajan.solve(params)
    at = Rows.from_params(params).plus(t1=best.t1, T=best.T)
    s = brentq(
        lambda s: FORMULAS.as_printed("s_slope_interest", at, s=s) + FORMULAS.value("s_slope_rest", at, s=s),
        0,
        2 * best.s,
    )
    lost = 100 * (1 - float(rajan.objective(params, N=best.N, s=s, t1=best.t1)) / best.TP)
    return Finding(
        "case2-interest",
        "equation",
        "Eqs. 18 and 19 omit the interest earned from $t_1$ to $M$.",
        evidence="Eq. 12, which they differentiate, has that term.",
        effect=f"None on the tables, which use Case (i). With $M$ = {params.M:g} in Example 2, Eq. 18 gives a price of "
        f"{s:.4f} for {best.s:.4f}, which loses {percent(lost)}.",
        size=0,
    )


def turning_points(params: rajan.Params, case: str) -> Array:
    """Where profit turns in t1 within one case, with one order at `PRICE`, to a 2,000th of the range."""
    t1 = np.linspace(params.M, params.H, 2001) if case == "i" else np.linspace(0, params.M, 2001)
    rising = np.diff(rajan.objective(params, N=1, s=PRICE, t1=t1)) > 0
    return t1[1:-1][np.diff(rising)]


def _timing_theorems(audit: Audit, tabulated: Rows) -> None:
    turns = {case: turning_points(params, case) for case, params in TWO_PEAKS.items()}
    rows = []
    for case, params in TWO_PEAKS.items():
        profits = np.asarray(rajan.objective(params, N=1, s=PRICE, t1=turns[case]))
        places, heights = listed(f"{t1:.2f}" for t1 in turns[case]), listed(f"{TP:.2f}" for TP in profits)
        rows.append([f"({case})", f"{params.M:.3g}", places, heights])
    grid = tabulated.M + np.linspace(0, 1, 200)[:, None] * (tabulated.T - tabulated.M)
    roots = np.diff(np.asarray(FORMULAS.value("gain", tabulated, t1=grid)) > 0, axis=0).sum(axis=0)
    single = share(int((roots == 1).sum()), len(roots))
    inputs = listed(
        f"{audit.symbol(name)} = {getattr(_DEAR_BACKLOG, name):g}"
        for name in ("K", "theta", "lam", "delta", "c2")
    )
    fault = Finding(
        "two-peaks",
        "claim",
        "Theorems 1 and 3 need a condition: with a long cycle, impatient customers and a very costly backlog, "
        "profit can peak twice.",
        evidence=f"Our input is far from the paper's. It is Example 2 with one order, $s$ = {PRICE}, "
        f"{inputs}, which is {_DEAR_BACKLOG.c2 / rajan.Params().c2:g} times the example's backorder cost.",
        effect=f"None on the tables: Eq. 13 has one root in {single} rows of Table 6.",
        size=0,
        table=pd.DataFrame(rows, columns=["Case", "$M$", "$t_1$ where the slope is zero", "Profit there"]),
        corrections=(
            Correction(
                "Theorems 1 and 3",
                "One root, a maximum, for any $s$ and $N$",
                "There may be several roots; compare their profits",
            ),
        ),
    )
    for (case, t1), theorem, equation in zip(turns.items(), (1, 3), (13, 17), strict=True):
        audit.state(
            f"Theorem {theorem}",
            "theorem",
            f"For any $s$ and $N$, Eq. {equation} has one root, and it is a maximum.",
            len(t1) == 1,
            f"In Example 2 with one order, $s$ = {PRICE}, $M$ = {TWO_PEAKS[case].M:.3g}, {inputs}, the slope in "
            f"Case ({case}) is zero at {len(t1)} points.",
            fault,
        )


def _price_theorem(audit: Audit, theorem: str, profit: str, x: Rows) -> None:
    """Profit is a parabola in s, so one price tells its curvature, and the slope at a/(2b) the side of its peak."""
    x = x.plus(s=x.a / (2 * x.b))
    slope, curvature = FORMULAS.value(f"diff({profit}, s)", x), FORMULAS.value(f"diff({profit}, s, 2)", x)
    audit.state(
        theorem,
        "theorem",
        "For given $t_1$ and $N$, profit has one peak in the price, and it lies above $a/2b$.",
        np.all(curvature < 0) and np.all(slope > 0),
        f"We took slope and curvature at {len(x.t1)} values of $t_1$, for {_POINTS} random inputs near Example 2.",
    )
