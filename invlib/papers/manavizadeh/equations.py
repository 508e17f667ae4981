"""Each of Manavizadeh's printed formulas, against the integral or derivative that defines it."""

from collections.abc import Callable
from functools import partial

import numpy as np

from invlib._base.arrays import Real
from invlib._modelling.scenarios import sample
from invlib._numerics.derivatives import derivative
from invlib._numerics.rows import Rows
from invlib.audit import Audit, Finding
from invlib.audit.equations import check_equation
from invlib.cycle import integrate
from invlib.papers import manavizadeh
from invlib.papers.manavizadeh import model
from invlib.papers.manavizadeh.as_printed import Equations, Text, stationary

_POINTS = 8
_DAMAGE = Finding(
    "damaged-formulas",
    "equation",
    "Eq. 6 lacks a bracket, Eqs. 9 and 19 have theta inside an exponent, and Eq. 15 has ip for ie p.",
    effect="None on any published number: other equations of the paper have each term right.",
    confidence="possibly_extraction",
)
_HARMLESS = Finding(
    "slope-factors",
    "equation",
    "Eqs. 17, 23, 25 and 29 lack a factor 1/T, and two terms of Eq. A1 have a factor e^(lam t1) twice.",
    effect="None on the policy or the profit: the four slopes have the same zeros, and no step uses Eq. A1.",
)


def check(audit: Audit, case_3: Finding) -> None:
    faults = _faults() | {"price": case_3}
    for case in (1, 2, 3):
        _closed_forms(audit, case, faults)
        _conditions(audit, case, faults)
    _appendix(audit)


def _faults() -> dict[str, Finding]:
    """The findings whose effect has to be computed."""
    base = manavizadeh.Params()
    best = manavizadeh.solve(base, case=3)
    eq = Equations(base, 3, best.p, best.t1, best.T)
    earned = manavizadeh.breakdown(base, **manavizadeh.MODEL.policy(best))["interest_earned"]
    unweighted = eq.earns * eq.p * eq.D * eq.sold * (1 + base.M - best.t1) / best.T

    early = base.replace(M=0.2)
    inside = manavizadeh.solve(early, case=2)
    t1, T = stationary(early, 2, inside.p)[0]
    timing_loss = inside.TP - manavizadeh.objective(early, case=2, p=inside.p, t1=t1, T=T)

    late = base.replace(M=8 / 12)
    third = manavizadeh.solve(late, case=3)
    return {
        "integral": Finding(
            "interest-integral",
            "equation",
            "The integrals for interest earned in Eqs. 11 and 14 lack the factor t that their closed forms have.",
            effect=f"We follow the closed forms. At the base optimum they earn {earned:.1f} a year in interest; the "
            f"integrals as written would give {unweighted:.1f}.",
        ),
        "timing": Finding(
            "timing-conditions",
            "equation",
            "Three conditions for the timing are wrong: Eq. 22 misplaces e^(M theta), Eq. 24 lacks alpha, and "
            "Eq. 28 has a - b p twice.",
            effect=f"Slight in Case 2: with M = 0.2, T becomes {T:.4f} for {inside.T:.4f} and profit falls by "
            f"{timing_loss:.1g}. In Case 3 of the example, Eqs. 28 and 29 have "
            f"{len(stationary(late, 3, third.p)) or 'no'} solutions at the optimal price.",
        ),
    }


def _points(case: int) -> Rows:
    """Seeded scenarios near the example, each with a policy well inside `case` and off its optimum."""
    x = Rows.from_table(sample(manavizadeh.Params(M=0.7 if case == 3 else 0.2), _POINTS, 1.15))
    spread = np.linspace(1, 1.2, _POINTS)
    return x.plus(case=case, p=0.6 * x.a / x.b, t1=0.45 * spread, T=1.1 * spread[::-1])


def _equations(x: Rows, text: Text = "printed") -> Equations:
    return Equations(x, x.case, x.p, x.t1, x.T, text)


def _profit(x: Rows, **changes: Real) -> Real:
    """Our profit, at the policy in `x` but for `changes`."""
    return sum(model.closed_form(x, x.case, **{"p": x.p, "t1": x.t1, "T": x.T} | changes).values())


def _slope(x: Rows, name: str, order: int = 1) -> Real:
    return derivative(lambda value: _profit(x, **{name: value}), getattr(x, name), order)


def _tester(audit: Audit, case: int) -> Callable[..., None]:
    return partial(check_equation, audit, on=f"{_POINTS} seeded inputs in Case {case}")


def _closed_forms(audit: Audit, case: int, faults: dict[str, Finding]) -> None:
    x, test = _points(case), _tester(audit, case)
    eq, copy, path = _equations(x), _equations(x, "copy"), model.cycle(x, case, x.p, x.t1, x.T)
    terms = {name: term * x.T for name, term in model.quadrature(x, case, x.p, x.t1, x.T).items()}
    if case == 1:
        stocked, short, order = x.t1 / 2, (x.t1 + x.T) / 2, eq.D * (eq.stocked + eq.backlogged)
        test("Eq. 2", "The stock.", eq.eq_2(stocked), path.level(stocked))
        test("Eq. 3", "The opening stock.", eq.D * eq.stocked, path.received)
        test("Eq. 5", "The backlog during the shortage.", eq.eq_5(short), path.level(short))
        test("Eq. 6", "The largest backlog.", copy.eq_6(), path.backlogged, fault=_DAMAGE, mended=eq.eq_6())
        test("Eq. 7", "The order quantity.", order, path.ordered)
        for name, term in {
            "holding": eq.D * eq.holding(),
            "purchase": x.Cp * order,
            "backorders": eq.D * eq.backorders(),
            "lost_sales": eq.D * eq.lost_sales(),
            "revenue": x.p * eq.D * (eq.sold + eq.backlogged),
        }.items():
            test("Section 2-3", f"The {name.replace('_', ' ')} term.", term, abs(terms[name]))

    paid, earned, total = {1: (8, 0, 9), 2: (10, 11, 12), 3: (13, 14, 15)}[case]
    interest = -terms["interest_on_advance"] - terms["interest_on_stock"]
    test(f"Eq. {paid}", "The interest paid.", eq.D * eq.interest_paid(), interest)
    if earned:
        closed, end = eq.earns * x.p * eq.D * eq.earning(case), np.minimum(x.t1, x.M)
        written = eq.earns * x.p * eq.D * integrate(lambda t: np.exp(x.lam * t), 0, end) * (1 + x.M - end)
        statement = "The closed form for interest earned equals the integral before it."
        test(f"Eq. {earned}", statement, closed, written, fault=faults["integral"])
        test(
            f"Eq. {earned}",
            "That closed form is the integral of t times demand.",
            closed,
            terms["interest_earned"],
        )
    profits = copy.per_cycle() / x.T, sum(terms.values()) / x.T
    test(f"Eq. {total}", "The profit per year.", *profits, fault=_DAMAGE, mended=eq.per_cycle() / x.T)


def _conditions(audit: Audit, case: int, faults: dict[str, Finding]) -> None:
    x, test, first = _points(case), _tester(audit, case), 10 + 6 * case
    copy, mended = _equations(x, "copy"), _equations(x, "mended")
    eq, curvature = _equations(x), _slope(x, "p", 2)
    per_cycle = derivative(lambda T: T * _profit(x, T=T), x.T)
    best_price, timing, price = x.p - _slope(x, "p") / curvature, faults["timing"], faults["price"]
    in_p = _DAMAGE if case == 1 else _HARMLESS
    formulas = [
        ("The slope of profit in t1.", eq.t1_slope(), _slope(x, "t1"), timing, mended.t1_slope()),
        ("The slope of profit in T.", mended.Q() / x.T, _slope(x, "T"), _HARMLESS, mended.Q() / x.T**2),
        (
            "The slope in T of a cycle's profit.",
            eq.per_cycle_slope(),
            per_cycle,
            timing,
            mended.per_cycle_slope(),
        ),
        ("The slope of profit in p.", copy.price_slope(), _slope(x, "p"), in_p, mended.price_slope()),
        ("The curvature of profit in p.", eq.price_curvature(), curvature, price, mended.price_curvature()),
        ("The best price for a timing.", eq.price(), best_price, price, mended.price()),
    ]
    for number, (statement, printed, true, fault, repaired) in enumerate(formulas, first):
        test(f"Eq. {number}", statement, printed, true, fault=fault, mended=repaired)
    audit.state(
        f"Eq. {first + 4}",
        "theorem",
        f"For given t1 and T, the profit of Case {case} is concave in the price, so the best price is unique.",
        bool(np.all(curvature < 0)),
        f"The numerical second derivative is negative at {_POINTS} seeded inputs.",
    )


def _appendix(audit: Audit) -> None:
    x, test = _points(1), _tester(audit, 1)
    eq, mended = _equations(x), _equations(x, "mended")
    bend = derivative(lambda T: T * _profit(x, T=T), x.T, 2)
    test(
        "Eq. A1",
        "The curvature of profit in t1.",
        eq.eq_A1(),
        _slope(x, "t1", 2),
        fault=_HARMLESS,
        mended=mended.eq_A1(),
    )
    test("Eqs. A2 to A4", "The slope of profit in T.", eq.Q() / x.T**2, _slope(x, "T"))
    test("Eq. A5", "The slope of Q(T).", x.T * bend, derivative(lambda T: _equations(x.plus(T=T)).Q(), x.T))
    test("Eq. A6", "The curvature in T of a cycle's profit.", eq.eq_A6(), bend)
