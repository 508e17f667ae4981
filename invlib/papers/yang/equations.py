"""Tests of Yang's printed formulas against the integrals and derivatives that define them."""

from functools import partial

import numpy as np

from invlib._base.arrays import Real
from invlib._modelling.scenarios import sample
from invlib._numerics.derivatives import derivative
from invlib._numerics.rows import Rows
from invlib.audit import Audit, Finding
from invlib.audit.equations import check_equation
from invlib.papers import yang
from invlib.papers.yang import model
from invlib.papers.yang.as_printed import Equations

POINTS = 8


def check(audit: Audit) -> None:
    for case in (1, 2):
        _closed_forms(audit, case)
        _conditions(audit, case)
    _appendix(audit)


def optima(case: int) -> Rows:
    """Seeded scenarios near Example 5.1, with their optima. A long fresh period puts those in Case 2."""
    solved = yang.solve_many(sample(yang.Params(td=0.3 if case == 1 else 4.5), POINTS, 1.15))
    return Rows.from_table(solved)


def profit_at(x: Rows, **changes: Real) -> Real:
    """Our profit, at the policy in `x` but for `changes`."""
    return sum(model.closed_form(x, **{"p": x.p, "t1": x.t1, "T": x.T} | changes).values())


def _closed_forms(audit: Audit, case: int) -> None:
    x = optima(case)
    eq, t1, T = Equations(x, x.p), x.t1, x.T
    path, terms = model.cycle(x, x.p, t1, T), model.quadrature(x, x.p, t1, T)
    test = partial(check_equation, audit, on=f"{POINTS} seeded inputs in Case {case}")
    if case == 1:
        fresh, decaying, short = x.td / 2, (x.td + t1) / 2, (t1 + T) / 2
        test("Eqs. 3.2, 3.6", "The stock before decay starts.", eq.eq_3_6(fresh, t1), path.level(fresh))
        test("Eq. 3.4", "The stock while it decays.", eq.eq_3_4(decaying, t1), path.level(decaying))
        test("Eq. 3.5", "The opening stock.", eq.eq_3_6(0, t1), path.received)
        test("Eq. 3.8", "The backlog during the shortage.", eq.eq_3_8(short, t1, T), path.level(short))
        test("Eq. 3.9", "The largest backlog.", -eq.eq_3_8(T, t1, T), path.backlogged)
        for number, (name, cost) in enumerate(eq.costs(t1, T).items(), 11):
            test(f"Eq. 3.{number}", f"The {name.replace('_', ' ')} term.", cost, abs(terms[name]) * T)
    order, profit, viable = {1: ("3.10", "3.16", "3.20"), 2: ("3.17", "3.18", "3.21")}[case]
    total = sum(terms.values())
    test(f"Eq. {order}", "The order quantity.", eq.order(t1, T, case), path.ordered)
    test(f"Eq. {profit}", "The profit per unit time.", eq.profit(t1, T, case), total)
    test(f"Eq. {viable}", "The test for a positive profit.", eq.viability(t1, T, case), total * T / eq.D)
    if case == 1:
        joined = [eq.profit(x.td, T, k) for k in (1, 2)]
        test("Eq. 3.19", "The two cases give the same profit at t1 = td.", *joined)


def _conditions(audit: Audit, case: int) -> None:
    best = optima(case)
    x = best.plus(p=0.95 * best.p, t1=0.8 * best.t1)  # away from the optimum, where the slopes are not zero
    eq, t1, T = Equations(x, x.p), x.t1, x.T
    test = partial(check_equation, audit, on=f"{POINTS} seeded inputs in Case {case}")
    source = {
        1: ("Eq. 4.1", "Eqs. 4.1, 4.4", "Eq. 4.3", "Eqs. 4.6, 4.7", "Eqs. 4.10, 4.12", "Eq. 4.11"),
        2: ("Eq. 4.13", "Eq. 4.14", "Eq. 4.15", "Eq. 4.16", "Eqs. 4.17, 4.19", "Eq. 4.18"),
    }[case]

    def slope(name: str, order: int = 1, at: Rows = x) -> Real:
        return derivative(lambda value: profit_at(at, **{name: value}), getattr(at, name), order)

    test(source[0], "The slope of profit in t1.", eq.D / T * eq.t1_condition(t1, T, case), slope("t1"))
    test(source[1], "The slope of profit in T.", eq.D / T**2 * eq.T_condition(t1, T, case), slope("T"))
    test(
        source[2],
        "The optimal T, from the optimal t1.",
        Equations(best, best.p).length(best.t1, case),
        best.T,
    )
    ridge = x.plus(T=eq.length(t1, case))
    along = slope("T", at=ridge)
    test(source[3], "The condition left in t1 alone.", eq.F(t1, case), along * ridge.T**2 / eq.D)
    test(source[4], "The slope of profit in p.", eq.price_slope(t1, T, case), slope("p"))
    test(source[5], "The curvature of profit in p.", eq.price_curvature(t1, T), slope("p", 2))
    if case == 1:
        test(
            "Eq. 4.5", "T grows without limit as t1 nears its bound.", eq.marginal(eq.t1_bound(), 1), eq.gain
        )
        test("Eq. 4.8", "The slope of F.", eq.eq_4_8(t1), derivative(eq.F, t1))
        test("Eq. 4.9", "Delta(p) is F at td.", eq.Delta(), eq.F(x.td))
        test("Eq. B.2", "The slope of profit in T along Eq. 4.3.", eq.eq_B_2(t1), along)
    concave = bool(np.all(slope("p", 2) < 0))
    evidence = f"The numerical second derivative is negative at {POINTS} seeded inputs with linear demand."
    audit.state(
        source[5], "theorem", "For given t1 and T, profit is concave in the price.", concave, evidence
    )


def _appendix(audit: Audit) -> None:
    x = optima(1)
    eq, on = Equations(x, x.p), f"{POINTS} seeded optima in Case 1"
    in_t1 = derivative(lambda t1: profit_at(x, t1=t1), x.t1, 2)
    in_T = derivative(lambda T: profit_at(x, T=T), x.T, 2)
    mixed = derivative(lambda T: derivative(lambda t1: profit_at(x, t1=t1, T=T), x.t1), x.T)
    true = {"t1 twice": in_t1, "T twice": in_T, "t1 and T": mixed, "determinant": in_t1 * in_T - mixed**2}
    printed, mended = eq.eq_B_1(x.t1, x.T), eq.eq_B_1(x.t1, x.T, mended=True)
    fault = Finding(
        "hessian",
        "equation",
        "Eq. B.1 lacks a factor theta in one second derivative, and its determinant has a fourth power for a square.",
        effect="None on the policy or the profit: the signs, which are all that the proof uses, are right.",
    )
    for name, reference in true.items():
        statement = f"Second derivatives at the optimum: {name}."
        check_equation(audit, "Eq. B.1", statement, printed[name], reference, on, fault, mended[name])

    fault = Finding(
        "step2-delta",
        "equation",
        "Step 2(iii) of Algorithm 4.6 gives T twice, the second time without delta.",
        effect="None on any published number: the branch is taken only when Delta(p) is exactly zero.",
        confidence="possibly_extraction",
    )
    statement = "The cycle length handed on when Delta(p) is zero."
    true_length = eq.length(x.td, 1)
    check_equation(
        audit, "Algorithm 4.6", statement, eq.step_2_iii(), true_length, on, fault, eq.step_2_iii(True)
    )
