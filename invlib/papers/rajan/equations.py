"""Tests of Rajan's printed formulas against the integrals and derivatives that define them."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
from scipy.optimize import brentq

from invlib._base.arrays import Real
from invlib._modelling.scenarios import sample
from invlib._numerics.derivatives import derivative
from invlib._numerics.rows import Rows
from invlib.audit import Audit, Finding
from invlib.audit.equations import check_equation
from invlib.cycle import integrate
from invlib.papers import rajan
from invlib.papers.rajan import model
from invlib.papers.rajan.as_printed import Equations

POINTS = 8
LONG_CREDIT = rajan.Params(M=0.5)
"""Example 2 with enough credit to put its optimum in Case (ii)."""


@cache
def optima(case: str) -> Rows:
    """Seeded scenarios near Example 2, with their optima. Long credit puts those in Case (ii)."""
    solved = rajan.solve_many(sample(rajan.Params(M=0.15 if case == "i" else 0.7), POINTS, 1.15))
    return Rows.from_table(solved)


def slope(x: Rows, name: str, order: int = 1) -> Real:
    """A numerical derivative of our profit per cycle, at the policy in `x`."""

    def profit(value: Real) -> Real:
        terms = model.closed_form(x, **{"N": x.N, "s": x.s, "t1": x.t1} | {name: value})
        return sum(terms.values()) / model.annuity(x, x.N)

    return derivative(profit, getattr(x, name), order)


def check(audit: Audit) -> None:
    _closed_forms(audit)
    _doubtful_symbols(audit)
    _wrong_terms(audit)


def _away(case: str) -> Rows:
    """Policies off the optimum, where the slopes are not zero."""
    best = optima(case)
    return best.plus(s=0.9 * best.s, t1=0.8 * best.t1)


def _on(case: str) -> str:
    return f"{POINTS} seeded inputs in Case ({case})"


def _total(x: Rows) -> Real:
    return sum(model.quadrature(x, x.N, x.s, x.t1).values())


def _closed_forms(audit: Audit) -> None:
    for case in ("i", "ii"):
        x = _away(case)
        eq, t1, test = Equations(x, x.N, x.s), x.t1, partial(check_equation, audit, on=_on(case))
        path, terms = model.cycle(x, x.N, x.s, t1), model.quadrature(x, x.N, x.s, t1)
        early, late, where = t1 / 2, (t1 + x.T) / 2, f", in Case ({case})."
        test("Eq. 3", f"The stock{where}", eq.eq_3(early, t1), path.level(early))
        test("Eq. 4", f"The backlog{where}", eq.eq_4(late, t1), path.level(late))
        test("Eq. 5", f"The opening stock{where}", eq.D * eq.stocked(t1), path.received)
        test("Eq. 6", f"The largest backlog{where}", eq.D * eq.backlogged(t1), path.backlogged)
        test("Eq. 7", f"The order quantity{where}", eq.D * eq.ordered(t1), path.ordered)
        deposited = eq.deposited(x.M) if case == "i" else eq.deposited(t1) + eq.banked(t1)
        printed = {
            "purchase": x.c * eq.ordered(t1),
            "holding": x.h * eq.held(t1),
            "revenue": x.s * eq.sold(t1),
            "backorders": x.c2 * eq.waited(t1),
            "lost_sales": x.c0 * eq.lost(t1),
            "interest_payable": x.c * x.Ic * eq.held(t1, x.M) if case == "i" else 0,
            "interest_earned": x.s * x.Ie * deposited,
        }
        for name, term in printed.items():
            statement = f"The {name.replace('_', ' ')} term{where}"
            test("Terms of Eq. 8", statement, eq.D * term * eq.annuity(), abs(terms[name]))
        number = 9 if case == "i" else 12
        test(f"Eq. {number}", f"The profit{where}", eq.profit(t1, number), sum(terms.values()))

    x = _away("i")
    eq, test = Equations(x, x.N, x.s), partial(check_equation, audit, on=_on("i"))
    test("Eq. 8", "The two cases give the same profit at t1 = M.", eq.profit(x.M, 9), eq.profit(x.M, 12))

    def joined(wait: Callable[[Real], Real]) -> Real:
        return integrate(lambda t: eq.D * np.exp(-x.lam * t - x.delta * wait(t)), x.t1, x.T)

    fault = Finding(
        "backlog-share",
        "equation",
        "Eq. 2 and the revenue integral write the share who wait as B(t), where the wait is T - t.",
        effect="None on any published number: Eq. 4 and all that follows use B(T - t).",
    )
    as_written, mended = joined(lambda t: t), joined(lambda t: x.T - t)
    statement = "Integrated as written, it gives the backlog of Eq. 6."
    test("Eq. 2", statement, as_written, eq.D * eq.backlogged(x.t1), fault=fault, mended=mended)


def _doubtful_symbols(audit: Audit) -> None:
    """Formulas that are right but for single symbols. Those of Case (ii) are tried without interest."""
    base, best = rajan.Params(), rajan.solve()
    t1 = brentq(Equations(base, best.N, best.s).eq_13, 0, best.T)
    fault = Finding(
        "symbols",
        "equation",
        "Eight formulas have a wrong letter, sign or bracket in our copy, nearly all in exponents.",
        effect=f"None on any published number: the tables follow from the right symbols. As it stands, "
        f"Eq. 13 would give t1 = {t1:.4f} in Example 2, not {best.t1:.4f}, and a profit of "
        f"{rajan.objective(base, N=best.N, s=best.s, t1=t1):.2f}, not {best.TP:.2f}.",
        confidence="possibly_extraction",
    )

    def test(number: int, statement: str, x: Rows, reference: Real) -> None:
        printed, restored = (
            eq.profit(x.t1, number) if number < 13 else getattr(eq, f"eq_{number}")(x.t1)
            for eq in (Equations(x, x.N, x.s), Equations(x, x.N, x.s, restored=True))
        )
        on = _on("i" if x is first else "ii")
        check_equation(audit, f"Eq. {number}", statement, printed, reference, on, fault, restored)

    first, second = _away("i"), _away("ii")
    test(10, "The profit (one exponent lacks delta and a sign).", second, _total(second))
    test(11, "The profit (one exponent has H for M).", first, _total(first))
    test(13, "The slope in t1 (one exponent has theta for delta).", first, slope(first, "t1"))
    test(15, "The slope in s (Ie for Ic, -H for R, a factor repeated).", first, slope(first, "s"))
    test(16, "The curvature in s (one exponent lacks brackets).", first, slope(first, "s", 2))
    second = second.plus(Ie=0.0)
    test(17, "The slope in t1, interest aside (three minus signs lost).", second, slope(second, "t1"))
    test(18, "The slope in s, interest aside (the exponent of Eq. 10).", second, slope(second, "s"))
    test(19, "The curvature in s, interest aside (the exponent of Eq. 16).", second, slope(second, "s", 2))


def _wrong_terms(audit: Audit) -> None:
    """Formulas that still differ with those symbols restored."""

    def test(number: int, statement: str, case: str, x: Rows, reference: Real, fault: Finding) -> None:
        printed, mended = (
            getattr(Equations(x, x.N, x.s, restored=True, mended=mend), f"eq_{number}")(x.t1)
            for mend in (False, True)
        )
        check_equation(audit, f"Eq. {number}", statement, printed, reference, _on(case), fault, mended)

    fault = Finding(
        "curvature",
        "equation",
        "Eq. 14 counts holding cost and interest twice, and drops a factor exp(-delta T) from one term.",
        effect="None on any published number: only the proof of Theorem 1 uses it.",
    )
    test(
        14, "The curvature in t1, at a root of Eq. 13.", "i", optima("i"), slope(optima("i"), "t1", 2), fault
    )

    best = rajan.solve(LONG_CREDIT)
    t1 = brentq(Equations(LONG_CREDIT, best.N, best.s, restored=True).eq_17, 0, best.T)
    fault = Finding(
        "case2-interest",
        "equation",
        "Eqs. 17 to 19 mishandle the interest earned from t1 to M: 17 has wrong factors, 18 and 19 omit it.",
        effect=f"None on any published number, since none lies in Case (ii). With M = {LONG_CREDIT.M:g} and "
        f"the best N and s, Eq. 17 gives t1 = {t1:.4f}, not {best.t1:.4f}, and a profit of "
        f"{rajan.objective(LONG_CREDIT, N=best.N, s=best.s, t1=t1):.2f}, not {best.TP:.2f}.",
    )
    x = _away("ii")
    test(17, "The slope in t1, with its symbols restored.", "ii", x, slope(x, "t1"), fault)
    test(18, "The slope in s, with its symbols restored.", "ii", x, slope(x, "s"), fault)
    test(19, "The curvature in s, with its symbols restored.", "ii", x, slope(x, "s", 2), fault)
