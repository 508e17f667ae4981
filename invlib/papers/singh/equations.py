"""Tests of Singh's printed formulas against the integrals that define them."""

from functools import partial

import numpy as np

from invlib._base.arrays import Real
from invlib._modelling.model import Terms
from invlib._modelling.scenarios import sample
from invlib._numerics.rows import Rows
from invlib.audit import Audit, Finding
from invlib.audit.equations import check_equation
from invlib.audit.printed import values
from invlib.papers import singh
from invlib.papers.singh import model
from invlib.papers.singh.as_printed import Equations
from invlib.papers.singh.readings import FIRST_ORDER, Exact

_POINTS = 6
_CREDIT = {"1": 12, "2.1": 8, "2.2": 4}
_STOCK = {
    "Eq. 6": "The stock while it decays.",
    "Eqs. 5, 10": "The stock while it is fresh.",
    "Eq. 8": "The opening stock.",
    "Eq. 9": "The order quantity.",
    "Eq. 13": "The purchase term.",
    "Eq. 14": "The decay term.",
    "Eq. 15": "The holding term, completed and with the signs of its integral.",
}


def check(audit: Audit, first_order: Finding, signs: Finding) -> None:
    damage = _damage(audit)
    _stock(audit, first_order)
    _holding(audit, signs, damage)
    for case in _CREDIT:
        _interest(audit, case, damage)


def _optima(case: str) -> Rows:
    """Seeded scenarios near the example of a case, with their optima."""
    solved = singh.solve_many(sample(singh.Params(M=_CREDIT[case]), 4 * _POINTS, 1.15))
    solved = solved[solved.case == case].head(_POINTS)
    return Rows.from_table(solved)


def _integrals(x: Rows) -> Terms:
    """What each equation in `_STOCK` stands for, by quadrature."""
    path, terms = model.cycle(x, x.s, x.v), model.quadrature(x, x.s, x.v)
    levels = (path.level(t) for t in ((x.v + x.td + x.T) / 2, x.v + x.td / 2, x.v))
    costs = (-terms[name] for name in ("purchase", "decay", "holding"))
    return dict(zip(_STOCK, (*levels, path.ordered, *costs), strict=True))


def _linearised(x: Rows) -> Terms:
    """`_integrals` to first order in beta, from a central difference at zero."""
    below, above = (_integrals(x.plus(beta=step * x.beta)) for step in (-1e-4, 1e-4))
    return {name: (above[name] + below[name]) / 2 + (above[name] - below[name]) / 2e-4 for name in _STOCK}


def _stock(audit: Audit, first_order: Finding) -> None:
    x = _optima("1")
    eq, path, terms = FIRST_ORDER(x, x.s, x.v), model.cycle(x, x.s, x.v), model.quadrature(x, x.s, x.v)
    test, costs = partial(check_equation, audit, on=f"{_POINTS} seeded inputs"), eq.costs()
    test("Eq. 4", "The backlog before the delivery.", eq.eq_4(x.v / 2), path.level(x.v / 2))
    test("Eq. 7", "The largest backlog.", -eq.eq_4(x.v), path.backlogged)
    for number, name in ((11, "revenue"), (12, "ordering"), (16, "backorders"), (17, "lost_sales")):
        test(f"Eq. {number}", f"The {name.replace('_', ' ')} term.", costs[name], terms[name])

    levels = [eq.eq_6((eq.u + x.T) / 2), eq.eq_10(x.v + x.td / 2), eq.eq_10(x.v), eq.eq_9()]
    printed = [*levels, *(-costs[name] for name in ("purchase", "decay", "holding"))]
    for (source, exact), rough in zip(_integrals(x).items(), printed, strict=True):
        test(source, _STOCK[source], rough, exact, fault=first_order)
    ratios: Real = np.divide(printed, list(_linearised(x).values()))
    statement = (
        "To first order in beta they are right, Eq. 15 once completed and with the signs of its integral."
    )
    test("Eqs. 5, 6, 8-10, 13-15", statement, ratios, 1.0)


def _holding(audit: Audit, signs: Finding, damage: Finding) -> None:
    """The brackets of Eq. 15, against their integrals to first order so that the approximation plays no part."""
    x = _optima("1")
    test = partial(check_equation, audit, "Eq. 15", on=f"{_POINTS} seeded inputs")

    def bracket(x: Rows, **costs: float) -> Real:
        return _linearised(x.plus(**costs))["Eq. 15"] * x.T / model.demand(x, x.s)

    fresh = x.plus(beta=0.0)
    printed, mended = (forms(fresh, x.s, x.v).h2_factor() for forms in (Equations, FIRST_ORDER))
    test("The h2 bracket without decay.", printed, bracket(fresh, h1=0, h2=1), fault=signs, mended=mended)
    eq = FIRST_ORDER(x, x.s, x.v)
    for name, factor, costs in (("h1", eq.h1_factor, {"h2": 0}), ("h2", eq.h2_factor, {"h1": 0})):
        statement = f"The terms in beta of the {name} bracket, as far as our copy has them."
        test(
            statement,
            factor(completed=False),
            bracket(x, **costs, **{name: 1}),
            fault=damage,
            mended=factor(),
        )


def _interest(audit: Audit, case: str, damage: Finding) -> None:
    """Eqs. 18 to 28, with the exact stock put in so that the approximation plays no part."""
    x = _optima(case)
    eq, path, terms = Exact(x, x.s, x.v), model.cycle(x, x.s, x.v), model.quadrature(x, x.s, x.v)
    test = partial(check_equation, audit, on=f"{len(x.s)} seeded inputs in Case {case}")
    earned, charged = terms["interest_earned"], -terms["interest_charged"]
    if case == "1":
        test("Eq. 18", "The interest earned.", eq.eq_18(), earned)
        test("Eq. 19", "No interest is charged.", 0.0, charged)
    elif case == "2.1":
        waited = (x.M - x.v) * path.backlogged + path.sales(lambda t: t, end=x.M)
        test("Eq. 21", "The interest earned up to M.", eq.eq_21(), x.Ie * x.s * waited)
        test("Eq. 22", "The revenue up to M.", eq.eq_22(), x.s * (path.backlogged + path.sales(end=x.M)))
        statement = "The interest earned, given the exact order quantity."
        test("Eq. 23", statement, eq.eq_23(halved=True), earned, fault=damage, mended=eq.eq_23())
        test("Eq. 24", "No interest is charged.", 0.0, charged)
    else:
        test("Eq. 26", "The interest earned.", eq.eq_26(), earned)
        statement = "The interest charged, given the exact order quantity."
        test("Eq. 27", statement, eq.eq_27(early_brace=True), charged, fault=damage, mended=eq.eq_27())
    source = {"1": "Eq. 20", "2.1": "Eq. 25", "2.2": "Eq. 28"}[case]
    test(source, "The profit, given the exact stock and mended terms.", eq.profit(case), sum(terms.values()))


def _damage(audit: Audit) -> Finding:
    second, third = (
        Equations(singh.Params(M=_CREDIT[case]), *values(audit.tables[source].printed).iloc[0][["s", "v"]])
        for source, case in (("Example 2", "2.1"), ("Example 3", "2.2"))
    )
    return Finding(
        "damaged-equations",
        "equation",
        "In our copy Eq. 15 breaks off in both brackets, Eq. 23 has a stray half, and Eq. 27 closes a brace early.",
        effect="None on the published numbers, which follow Eqs. 23 and 27 as mended. Taken literally, "
        f"Eq. 23 would lower the profit of Example 2 by "
        f"{second.eq_23() - second.eq_23(halved=True):.0f}, and Eq. 27 that of "
        f"Example 3 by {third.eq_27(early_brace=True) - third.eq_27():.0f}.",
        confidence="possibly_extraction",
    )
