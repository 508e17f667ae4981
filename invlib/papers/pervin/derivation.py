"""Tests of Pervin's formulas, and the findings that the faulty ones call on.

No printed policy is feasible, so an error is sized by how far it moves Eqs. 7 to 9 at the printed times.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from invlib._core.arrays import Real
from invlib._core.rows import Rows
from invlib._core.scenarios import sample
from invlib._core.search import derivative
from invlib.audit import Audit, Correction, Finding
from invlib.audit.formulas import agree, evaluate
from invlib.audit.words import share
from invlib.papers.pervin import model
from invlib.papers.pervin.formulas import FORMULAS, OTHER_SLOPES, STOCKOUT
from invlib.papers.pervin.readings import STOCKED, Optima, at_printed_times

_POINTS = 4
"""Each formula is compared with its definition at this many inputs. The tests prove the identities."""
_IN_CASE_B, _IN_CASE_C = ["IE2", "Pi2", "f2_zero"], ["IC3", "Pi3", "f3_zero"]


def check(audit: Audit, optima: Optima) -> None:
    found = _in_the_stock(optima) + _in_the_costs(optima) + _in_the_slopes(optima)
    faults = {finding.name: replace(finding, formulas=_shown(finding.name)) for finding in found}
    in_case_a, others = _points(M=0.3), _IN_CASE_B + _IN_CASE_C
    FORMULAS.check(audit, in_case_a, faults.values(), [n for n in FORMULAS.formulas if n not in others])
    FORMULAS.check(audit, _points(M=1.5), faults.values(), _IN_CASE_B)
    FORMULAS.check(audit, _points(N=1.5), faults.values(), _IN_CASE_C)
    _other_slopes(audit, in_case_a, faults)
    _wrong_letter(audit, optima)
    audit.commend(
        {"Solution of Eq. 2", "Item 3, last line", "Item 5", "Item 7, last line"}
        <= set(audit.statements.query("verdict == 'holds'").source),
        "Its differential equations are a workable model. Its formulas for the run-down of stock and for lost "
        "sales are right, and so are its closed forms for shortage and backorders.",
    )


def _points(**credit: float) -> Rows:
    """Inputs near our scenario with stock, and times that meet Eqs. 1 and 2."""
    x = Rows.from_table(sample(STOCKED.replace(**credit), _POINTS, 1.15))
    t1 = np.linspace(0.03, 0.06, _POINTS)
    t2 = t1 + model.run_down(x, t1)
    return x.plus(t1=t1, t2=t2, T=1.5 * t2, t=t1 / 4, dt1=0.05, dt2=0.4, ddt1=0.02, ddt2=0.1)


def _inline(left: str, text: str) -> str:
    return "$" + FORMULAS.typeset(left, text).strip("$\n") + "$"


def _line(place: str, *names: str, printed: str = "") -> Correction:
    """A line of the sheet for formulas that share one correction. `printed` stands in for a long formula."""
    formula = FORMULAS.formulas[names[0]]
    printed = printed or _inline(formula.left, formula.printed)
    return Correction(place, printed, _inline(formula.left, formula.corrected), FORMULAS.edits(*names))


@cache
def _shown(fault: str) -> tuple[str, ...]:
    """The formulas with this fault, each above its correction. Eqs. 7 to 9 only repeat the others, at length."""
    return tuple(
        f"{f.source}, as our copy prints it:\n\n{FORMULAS.typeset(f.left, f.printed)}\n\n"
        f"Corrected: {_inline(f.left, f.corrected)}"
        for name, f in FORMULAS.formulas.items()
        if f.fault == fault and not name.startswith("Pi")
    )


def _sized(finding: Finding, per_cycle: Real, optima: Optima) -> Finding:
    return finding.sized(100 * per_cycle / optima.x.T / optima.cost)


def _in_the_stock(optima: Optima) -> list[Finding]:
    x, printed = optima.x, at_printed_times(optima.x).value
    peak, area = np.asarray(model.peak(x, x.t1)), model.areas(x, x.t1, x.t2 - x.t1)
    backwards = (
        f"The printed $I_1$ runs backwards. In Example 1 it falls from {printed('I0')[0]:.1f} to 0, where Eq. 1 "
        f"gives a rise from 0 to {peak[0]:.1f}. The stock that is built up by $t_1$ also fixes $t_2$."
    )
    stock = Finding(
        "stock-path",
        "equation",
        "The printed solution of Eq. 1 runs backwards: it starts full and is empty when the supply stops.",
        evidence=f"{backwards} Eq. 4 and Item 4 follow rightly from the printed $I_1$. Eq. 5 does so only in $a$.",
        effect="The peak stock, and the costs of holding, decay and purchases, change with it.",
        for_authors=backwards,
        corrections=(
            _line("Solution of Eq. 1, and in Items 2 and 4", "I1"),
            _line("Eq. 4", "I0"),
            Correction("After Eq. 4", "nothing", f"$I_1(t_1) = I_2(t_1)$, so {_inline('t_2', STOCKOUT)}"),
            _line("Eq. 5", "HC", printed="both closed forms"),
            _line("Item 4", "DC", printed="both closed forms"),
        ),
    )
    change = (x.a + x.c * x.theta) * area.plain + x.b * area.aged - printed("HC") - printed("DC")
    unpaid = (
        f"In Example 1, {(x.k * x.t1)[0]:.1f} units are supplied, and the corrected peak $I_0$ is {peak[0]:.1f}. The "
        "rest are sold or spoil before $t_1$. Should Item 6 pay for all $k t_1$, on which Case 9.c charges interest?"
    )
    bought = Finding(
        "peak-purchases",
        "equation",
        "Item 6 pays for the peak stock, and not for all that is supplied.",
        evidence=unpaid,
        effect="Some goods are never paid for.",
        confidence="inferred",
        for_authors=unpaid,
        corrections=(_line("Item 6", "PC", printed=r"$c (I_0 + \cdots)$, and its closed form"),),
    )
    integrands = r"$I_3(t)$ and $-\alpha \delta (T - t_2)$", r"$-I_3(t)$ and $\alpha \delta (t - t_2)$"
    backlog = Finding(
        "backlog-letter",
        "misprint",
        "The solution of Eq. 3 has $T$ for $t$, and the integrals of Items 3 and 7 lack a minus sign.",
        evidence="As printed, the backlog would not grow during the shortage, and both integrals would be negative.",
        effect="None. The last lines of both items are right.",
        size=0,
        corrections=(
            _line("Solution of Eq. 3", "I3"),
            Correction(
                "Items 3 and 7, integrands", *integrands, FORMULAS.edits("SC_integral", "BC_integral")
            ),
        ),
    )
    stock = _sized(stock, change + x.c * (peak - printed("I0")), optima)
    return [stock, _sized(bought, x.c * (x.k * x.t1 - peak), optima), backlog]


def _in_the_costs(optima: Optima) -> list[Finding]:
    x, printed = optima.x, at_printed_times(optima.x).value
    reading = (
        "The integrals use $I_1$ after $t_1$, where it no longer holds. A sale at $t$ is paid for at $t + N$: should "
        "they take the stock at $t$? In a shortage, do only backorders earn interest? We assume yes to both; Case 9.c "
        "is the same either way. Below, $I(t)$ is $I_1$ up to $t_1$, $I_2$ up to $t_2$, then 0. The rate of sales "
        r"$R(t)$ is $\alpha + \beta I(t)$ up to $t_2$, then $\alpha \delta$."
    )
    interest = Finding(
        "integrals",
        "equation",
        "The closed forms for interest have a constant in place of the stock, even when the shelf is empty.",
        evidence=reading,
        effect="Interest is charged on stock that is not there.",
        for_authors=f"The closed forms for interest have a constant in place of the stock. {reading}",
        corrections=(
            _line("Cases 8.a and 8.b", "IE1", "IE2", printed="integrals and closed form"),
            _line("Case 9.a", "IC1", printed="integrals and closed form"),
            _line("Case 9.c, with $t_2$ as added after Eq. 4", "IC3", printed="integrals and closed form"),
        ),
    )
    earned = -model.closed_form(x, x.t1, x.T)["interest_earned"] * x.T
    financed = model.areas(x, x.t1, x.t2 - x.t1).financed
    charged = x.c * x.Ic * np.choose(x.case - 1, [financed, 0, financed + (x.N - x.M) * x.k * x.t1])
    net = np.choose(x.case - 1, [printed("IC1") - printed("IE1"), -printed("IE2"), printed("IC3")])
    in_turn = "the corrected Eq. 6, with Cases 8.a and 9.a, 8.b and 9.b, and 8.c and 9.c in turn"
    totals = Finding(
        "cases",
        "inconsistent",
        "Eq. 7 takes its interest earned from Case 8.b, and Eqs. 7 to 9 repeat each error in the items.",
        evidence="With the interest of Case 8.a in its place, Eq. 7 is the sum of the printed items.",
        effect="Example 1 and both tables use Eq. 7. The size is for the interest alone.",
        corrections=(
            Correction("Eqs. 7, 8 and 9", "all terms", in_turn, FORMULAS.edits("Pi1", "Pi2", "Pi3")),
        ),
    )
    lost = Finding(
        "lost-sales",
        "equation",
        "Eq. 6 subtracts the cost of lost sales, and lacks the division by $T$ that Eqs. 7 to 9 have.",
        evidence="Item 5 defines it as a cost, and Eqs. 7 to 9 carry the minus sign on.",
        effect="It rewards a longer shortage. The size is for the sign alone.",
        corrections=(
            Correction("Eq. 6", r"$[\cdots - LSC]$", r"$[\cdots + LSC]/T$", FORMULAS.edits("cycle_cost")),
        ),
    )
    return [
        _sized(interest, charged - earned - net, optima),
        _sized(totals, (x.case == 1) * (printed("IE1") - printed("IE2")), optima),
        _sized(lost, 2 * printed("LSC"), optima),
    ]


def _in_the_slopes(optima: Optima) -> list[Finding]:
    slips = (
        "The terms of $f_i$ for holding, decay, shortage and interest do not follow even from the printed Eqs. 7 to "
        "9. For example, $T (T - t_2)$ in the term for shortage lacks a factor 2. In $df_i/dT$, the terms for "
        "purchases and lost sales are wrong too. Whether $df_i/dT > 0$ depends on how $t_1$ changes with $T$."
    )
    anew = r"$f_i = T \, dC_i/dT - C_i$ and $df_i/dT = T \, d^2 C_i/dT^2$, where $C_i = T \, \Pi_i$"
    slopes = Finding(
        "slopes",
        "equation",
        "The functions $f_1$, $f_2$ and $f_3$, whose roots are to give the optimum, have errors of differentiation.",
        evidence=slips,
        effect="A root of the printed $f$ need not be a least cost, even once $t_1(T)$ and $t_2(T)$ are given.",
        blocks_method=True,
        for_authors=slips,
        corrections=(
            # Of each f, only the term for shortage is in FORMULAS. The rule `anew` has a test of its own.
            Correction("Sections 5.1, 5.2", "$f_i$ and $df_i/dT$", anew, FORMULAS.edits("f_shortage")),
            Correction("Above Eqs. 11, 15, 19", r"$\Pi_i$ has the sign of $f_i$", r"$d\Pi_i/dT$ has it"),
        ),
    )
    phi = -at_printed_times(optima.x).value("f1_zero")
    empty = (
        rf"An empty cycle costs only $A$. The printed $\phi = -f_1(0)$ is ${phi[0]:.0f}$ in Example 1, and negative "
        f"in {share(int(np.sum(phi < 0)), len(phi))} rows, so that Theorem 5.4(a) would not apply."
    )
    at_zero = Finding(
        "f-at-zero",
        "equation",
        "In Eqs. 13, 17 and 20, $f(0)$ has terms in the supply rate $k$ that should cancel.",
        evidence=empty,
        effect="None on a cost. The correction is in the paper's favour.",
        size=0,
        for_authors=empty,
        corrections=(
            Correction(
                "Eqs. 13, 17, 20", "$f_i(0)$", "$-A$", FORMULAS.edits("f1_zero", "f2_zero", "f3_zero")
            ),
            Correction("Above Theorem 5.4", r"$\phi$, $\psi$ and $\phi < \psi$", r"$\phi = \psi = A$"),
        ),
    )
    return [slopes, at_zero]


def follows(term: str, cost: str, of: str, x: Rows) -> bool:
    """Whether `term` is what `cost` adds to f, or to df/dT, where t1 and t2 change with T as `x` says."""

    def later(h: Real) -> Real:
        times = {"t1": x.t1 + h * x.dt1 + h**2 / 2 * x.ddt1, "t2": x.t2 + h * x.dt2 + h**2 / 2 * x.ddt2}
        return evaluate(FORMULAS.expression(cost), x.plus(T=x.T + h, **times), {})

    rate = derivative(lambda T: later(T - x.T), x.T, 1 if of == "f" else 2)
    return agree(evaluate(FORMULAS.expression(term), x, {}), x.T * rate - (later(0.0) if of == "f" else 0))


def _other_slopes(audit: Audit, points: Rows, faults: dict[str, Finding]) -> None:
    """Each term fails, since its cost does. It is an error of its own unless it follows from the printed cost."""
    of_the_cost = {"purchases": "peak-purchases", "lost sales": "lost-sales"}
    for place, subject, cost, term in OTHER_SLOPES:
        of = "df/dT" if place == "Section 5.1" else "f"
        right = follows(term, cost, of, points)
        statement = f"The term for {subject} in ${of}$."
        evidence = f"It {'follows' if right else 'does not follow'} from the printed cost, which we correct."
        fault = faults[of_the_cost[subject] if right else "slopes"]
        audit.state(f"{place}, {subject}", "equation", statement, False, evidence, fault)


def _wrong_letter(audit: Audit, optima: Optima) -> None:
    """Eq. 9 against the sum of the printed items."""
    eq = at_printed_times(optima.x)
    gap = eq.total(3) * optima.x.T - sum(eq.items(3).values())
    if not np.allclose(gap, 0):
        finding = Finding(
            "eq8-letter",
            "equation",
            r"In our copy, one term of Eqs. 8 and 9 has $a$ where Eqs. 5 and 7 have $\alpha$.",
            evidence="The two letters look alike. With that one changed, both are the sums of the printed items.",
            effect="The term goes once Eq. 5 is corrected.",
            confidence="possibly_extraction",
            corrections=(Correction("Eqs. 8 and 9", "$b a t_2$", "no such term, once Eq. 5 is corrected"),),
        )
        audit.file(_sized(finding, (optima.x.case > 1) * gap, optima))
