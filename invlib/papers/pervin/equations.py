"""Tests of Pervin's printed formulas against the equations and integrals that define them."""

from functools import partial

import numpy as np

from invlib._base.arrays import Real
from invlib._modelling.scenarios import sample
from invlib._numerics.derivatives import derivative
from invlib._numerics.rows import Rows
from invlib.audit import Audit, Finding
from invlib.audit.equations import check_equation
from invlib.cycle import integrate
from invlib.papers import pervin
from invlib.papers.pervin import model
from invlib.papers.pervin.as_printed import T_M, Equations, f_at_zero, least_cost
from invlib.papers.pervin.readings import STOCKED, Optima, at_printed_times

_POINTS = 8
_ON = f"{_POINTS} seeded inputs"


def check(audit: Audit, optima: Optima) -> None:
    example = optima.x.take(0)
    _stock(audit, example)
    _integrals(audit, example)
    _totals(audit, example)
    _units(audit)
    _at_zero(audit, example)


def _seeded(case: int) -> Rows:
    """Inputs near our stocked scenario, with times that meet Eqs. 1 and 2 and fall in this case."""
    credit = {1: {"M": 0.3}, 2: {"M": 1.5}, 3: {"N": 1.5}}[case]
    drawn = sample(STOCKED.replace(**credit), _POINTS, 1.15)
    x = Rows.from_table(drawn).plus(t1=np.linspace(0.03, 0.06, _POINTS))
    t2 = x.t1 + model.run_down(x, x.t1)
    return x.plus(t2=t2, T=1.5 * t2)


def _stock(audit: Audit, example: Rows) -> None:
    x, first = _seeded(1), at_printed_times(example)
    eq, path = at_printed_times(x), model.cycle(x, x.t1, x.T)
    test = partial(check_equation, audit, on=_ON)
    fault = Finding(
        "stock-path",
        "equation",
        "The printed I1 and I3 do not solve Eqs. 1 and 3: stock empties while the supply runs, and the backlog "
        "does not grow.",
        effect=f"At Example 1's printed t1 the stock should rise from 0 to {model.peak(example, example.t1):.1f}; the "
        f"printed I1 falls from {first.I0:.1f} to 0. Holding, decay, purchases and interest are all built on it, "
        "and nothing is left to tie t2 to t1. I3 has T in place of t, which does not reach the costs.",
    )
    rising, falling, short = x.t1 / 4, (x.t1 + x.t2) / 2, (x.t2 + x.T) / 2
    test("Eq. 1", "Its solution I1.", eq.I1(rising), path.level(rising), fault=fault)
    test("Eq. 2", "Its solution I2.", eq.I2(falling), path.level(falling))
    test("Eq. 4", "The largest stock.", eq.I0, path.stock(x.t1), fault=fault)
    test(
        "Item 6",
        "The purchase cost covers the units bought.",
        eq.items(1)["purchase"],
        x.c * path.ordered,
        fault=fault,
    )
    mended = Equations(x, x.t1, x.t2, short).I3(short)
    test("Eq. 3", "Its solution I3.", eq.I3(short), path.level(short), fault=fault, mended=mended)

    items, waited = eq.items(1), path.shortage()
    test("Item 3", "The shortage cost.", items["shortage"], x.c2 * waited)
    test("Item 5", "The cost of lost sales.", -items["lost_sales"], x.s * path.lost_sales())
    test("Item 7", "The backorder cost.", items["backorders"], x.delta * waited)


def _held(eq: Equations, a: Real, b: Real) -> Real:
    """The integral of a + b t times the printed stock."""
    rising = integrate(lambda t: (a + b * t) * eq.I1(t), 0, eq.t1)
    return rising + integrate(lambda t: (a + b * t) * eq.I2(t), eq.t1, eq.t2)


def _interest(eq: Equations) -> dict[str, Real]:
    """The printed integrals of items 8 and 9, by case. They apply I1 at every time."""
    x, end = eq.x, eq.T + eq.x.N

    def demand(t: Real) -> Real:
        return x.alpha + x.beta * eq.I1(t)

    return {
        "8.a": x.s * x.Ie * integrate(lambda t: demand(t) * (x.M - t), x.N, x.M),
        "8.b": x.s * x.Ie * integrate(lambda t: demand(t) * (end - t + eq.T * (x.M - end)), x.N, end),
        "9.a": x.c * x.Ic * integrate(eq.I1, x.M, end),
        "9.c": x.c * x.Ic * ((x.N - x.M) * x.k * eq.t1 + integrate(eq.I1, x.N, end)),
    }


def _integrals(audit: Audit, example: Rows) -> None:
    """Here the reference is the paper's own integral of its own I1, so these slips are separate from that one."""
    x, first = _seeded(1), at_printed_times(example)
    eq, test = at_printed_times(x), partial(check_equation, audit, on=_ON)
    test(
        "Item 4",
        "The cost of decay, from the printed stock.",
        eq.deterioration(),
        _held(eq, x.c * x.theta, 0),
    )

    plain = at_printed_times(x.plus(beta=0.0))
    fault = Finding(
        "integrals",
        "equation",
        "The closed forms for interest, and for the part of holding in b, are not the integrals printed above them.",
        effect=f"At Example 1's printed times, holding costs {first.holding():.1f} a cycle by Eq. 5 and "
        f"{_held(first, example.a, example.b):.1f} by its integral. Case 9.a charges {first.charged(1):.0f} and its "
        f"integral {_interest(first)['9.a']:.0f}, since that follows I1 past t1, where it is negative. Even at "
        f"beta = 0, where stock plays no part, Case 8.a earns {np.mean(plain.earned(1) / _interest(plain)['8.a']):.0f} "
        "times its integral.",
    )
    level = at_printed_times(x.plus(b=0.0))
    test("Eq. 5", "The holding cost in a, from the printed stock.", level.holding(), _held(eq, x.a, 0))
    growing = eq.holding() - level.holding()
    test("Eq. 5", "The holding cost in b, from the printed stock.", growing, _held(eq, 0, x.b), fault=fault)
    for item, case in (("8.a", 1), ("8.b", 2), ("9.a", 1), ("9.c", 3)):
        eq, earned = at_printed_times(_seeded(case)), item[0] == "8"
        printed = eq.earned(case) if earned else eq.charged(case)
        statement = f"The interest {'earned' if earned else 'charged'}."
        test(f"Case {item}", statement, printed, _interest(eq)[item], fault=fault)


def _totals(audit: Audit, example: Rows) -> None:
    first, test = at_printed_times(example), partial(check_equation, audit, on=_ON)
    items, x = first.items(1), _seeded(1)
    dearer = derivative(lambda s: at_printed_times(x.plus(s=s)).total(3), x.s)
    audit.state(
        "Eq. 6",
        "equation",
        "Lost sales are a cost.",
        bool(np.all(dearer > 0)),
        f"In Eq. 9, s prices lost sales and nothing else, and the total falls with s at {np.sum(dearer < 0)} of {_ON}.",
        Finding(
            "lost-sales",
            "equation",
            "Eq. 6 subtracts the cost of lost sales, so it rewards losing customers.",
            effect=f"At Example 1's printed times it lowers the cost by {-2 * items['lost_sales'] / example.T:.1f}. "
            f"With s = 70 and no stock, Eq. 7 falls to {least_cost(example.plus(s=70), 0.0, 0.0, 1):.1f}.",
        ),
    )

    cases = Finding(
        "cases",
        "inconsistent",
        "The three cases do not fit together: Eq. 7 borrows another case's interest, and the costs do not meet.",
        effect=f"At Example 1's printed times the borrowed term adds "
        f"{(first.earned(1) - first.earned(2)) / example.T:.1f} to the cost, and Eqs. 7, 8 and 9 give "
        f"{first.total(1):.0f}, {first.total(2):.0f} and {first.total(3):.0f}.",
    )
    letter = Finding(
        "eq8-letter",
        "equation",
        "One term of Eq. 8 has a where Eq. 5 has alpha.",
        effect=f"It changes Eq. 8 by {first.total(2) - sum(first.items(2).values()) / example.T:.3f} at Example 1's "
        "printed times.",
        confidence="possibly_extraction",
    )
    for case, fault in ((1, cases), (2, letter), (3, None)):
        y = _seeded(case)
        eq = at_printed_times(y)
        slip = {1: eq.earned(1) - eq.earned(2), 2: y.b * (y.alpha - y.a) * y.t2 / eq.g**2, 3: 0}[case]
        parts, total = sum(eq.items(case).values()) / y.T, eq.total(case)
        statement = f"The total of Case {'abc'[case - 1]} is the sum of its items."
        test(f"Eq. {6 + case}", statement, total, parts, fault=fault, mended=total - slip / y.T)

    for T, where, pair in ((T_M(x, x.T), "T_M", (1, 2)), (x.M, "M", (2, 3))):
        eq = Equations(x, np.minimum(x.t1, T), np.minimum(x.t2, T), T)
        statement = f"Eqs. {6 + pair[0]} and {6 + pair[1]} give the same cost at T = {where}."
        test("Eq. 21", statement, eq.total(pair[0]), eq.total(pair[1]), fault=cases)


def _units(audit: Audit) -> None:
    x, cents = _seeded(1), ("A", "s", "c", "a", "b", "c2")
    in_cents = at_printed_times(x.plus(**{name: 100 * getattr(x, name) for name in cents})).items(1)
    in_dollars = at_printed_times(x).items(1)
    usual, other = (
        pervin.solve(STOCKED),
        pervin.solve(STOCKED.replace(**{n: 100 * vars(STOCKED)[n] for n in cents})),
    )
    check_equation(
        audit,
        "Item 7",
        "The backorder cost is the same whether money is counted in dollars or in cents.",
        in_cents["backorders"] / 100,
        in_dollars["backorders"],
        _ON,
        Finding(
            "units",
            "equation",
            "The backorder cost prices waiting at the share delta, so c2 + delta adds a cost to a pure number.",
            evidence=f"With every price restated in cents, item 7 changes by a factor "
            f"{np.mean(in_cents['backorders'] / in_dollars['backorders']):.0f} and the shortage cost by "
            f"{np.mean(in_cents['shortage'] / in_dollars['shortage']):.0f}, at {_ON}.",
            effect=f"The best policy depends on the units. Our repair keeps the term: in our stocked scenario, "
            f"counting in cents moves T from {usual.T:.4f} to {other.T:.4f} and the cost from {usual.TC:.2f} to "
            f"{other.TC / 100:.2f} dollars.",
        ),
    )


def _at_zero(audit: Audit, example: Rows) -> None:
    """f is T² times the slope of the cost. As t1 and t2 vanish with T, it tends to minus the cost of an empty cycle."""
    fault = Finding(
        "f-at-zero",
        "equation",
        "Eqs. 13, 17 and 20 give f(0) terms in the supply rate that cancel when the cycle is empty.",
        effect=f"In Example 1, Eq. 13 gives {f_at_zero(example, 1):.0f} where Eq. 7 gives "
        f"{-Equations(example, 0.0, 0.0, 0.0).per_cycle(1):.0f}. The sign decides whether Theorem 5.4 applies.",
    )
    for case, number in ((1, 13), (2, 17), (3, 20)):
        x = _seeded(case)
        limit = -Equations(x, 0.0, 0.0, 0.0).per_cycle(case)
        check_equation(
            audit, f"Eq. {number}", f"The value of f{case} at zero.", f_at_zero(x, case), limit, _ON, fault
        )
