"""Tests of Pervin's formulas, and the findings that the faulty ones call on.

A slip is sized by how far it alone moves the paper's own cost: the median over the printed rows.
"""

import numpy as np

from invlib._core.arrays import Real
from invlib._core.rows import Rows
from invlib._core.scenarios import sample
from invlib.audit import Audit, Correction, Finding
from invlib.audit.words import percent
from invlib.papers import pervin
from invlib.papers.pervin import model
from invlib.papers.pervin.formulas import FORMULAS
from invlib.papers.pervin.readings import STOCKED, Optima, at_printed_times

_POINTS = 4
"""Each formula is compared with its definition at this many inputs. The tests prove the identities."""
_CREDIT = {"IE2": {"M": 1.5}, "IC3": {"N": 1.5}}
"""The formulas that are not for Case a, with a credit period that puts the inputs in their case."""

_BACKLOG = Finding(
    "backlog-letter",
    "misprint",
    "The solution of Eq. 3 has $T$ for $t$.",
    evidence="As printed, the backlog would not grow during the shortage.",
    effect="None. The costs that follow from it are those of the right form.",
    size=0,
)


def check(audit: Audit, optima: Optima) -> None:
    faults = [_BACKLOG, _slopes(), _at_zero(), *_in_the_costs(optima)]
    in_case_a = _points(M=0.3)
    for name in FORMULAS.formulas:
        FORMULAS.check(audit, _points(**_CREDIT[name]) if name in _CREDIT else in_case_a, faults, [name])
    _units(audit)

    proved = audit.statements.query("basis == 'proved'").source
    audit.commend(
        {"Solution of Eq. 2", "Item 3", "Item 5", "Item 7"} <= set(proved),
        "Its differential equations are a workable model, on which we build a repair of our own. We prove its "
        "formulas for the run-down of stock and for the costs of shortage, backorders and lost sales.",
    )


def _points(**credit: float) -> Rows:
    """Inputs near our scenario with stock, and times that meet Eqs. 1 and 2."""
    x = Rows.from_table(sample(STOCKED.replace(**credit), _POINTS, 1.15))
    t1 = np.linspace(0.03, 0.06, _POINTS)
    t2 = t1 + model.run_down(x, t1)
    return x.plus(t1=t1, t2=t2, T=1.5 * t2, t=t1 / 4, dt1=0.05, dt2=0.4, ddt2=0.1)


def _displayed(fault: str) -> tuple[str, ...]:
    """The formulas with this fault that the sheet does not quote, each beside its correction."""
    names = [name for name, each in FORMULAS.formulas.items() if each.fault == fault and not each.quoted]
    return tuple(map(FORMULAS.display, names))


def _in_the_costs(optima: Optima) -> list[Finding]:
    x, eq = optima.x, at_printed_times(optima.x)

    def size(per_cycle: Real) -> float:
        return 100 * float(np.median(np.abs(per_cycle / x.T / optima.cost)))

    peak, printed_peak = np.asarray(model.peak(x, x.t1)), eq.value("I0")
    bought, lost = size(x.c * (printed_peak - peak)), size(2 * eq.value("LSC"))
    held, borrowed = size(FORMULAS.value("HC", x) - eq.value("HC")), size(eq.value("IE1") - eq.value("IE2"))
    charged = size(np.where(np.maximum(x.t1, x.t2) <= x.M, eq.value("IC1"), 0))  # on an empty shelf
    letter = size(x.b * (x.alpha - x.a) * x.t2 / (x.beta + x.theta) ** 2)
    moves = "moves the paper's cost at its printed times by"
    return [
        Finding(
            "stock-path",
            "equation",
            "The printed solution of Eq. 1 runs backwards: it starts full and is empty when the supply stops.",
            evidence=f"Eq. 1 starts from no stock. In Example 1 the stock should rise from 0 to {peak[0]:.1f} by the "
            f"printed $t_1$, and the printed $I_1$ falls from {printed_peak[0]:.1f} to 0.",
            effect=f"Holding, decay, purchases and interest are built on it. Through purchases alone it {moves} "
            f"{percent(bought)}. It also hides the link between $t_1$ and $t_2$.",
            size=bought,
        ),
        Finding(
            "cases",
            "inconsistent",
            "Eq. 7, the cost in Case a, takes its interest earned from Case b.",
            evidence="With the interest of Case 8.a in its place, Eq. 7 is the sum of its items. That is all "
            "that we correct here: the items keep their own slips.",
            effect=f"It {moves} {percent(borrowed)}.",
            size=borrowed,
            corrections=(Correction("Eq. 7", "The interest earned in Case 8.b", "That in Case 8.a"),),
            formulas=_displayed("cases"),
        ),
        Finding(
            "integrals",
            "equation",
            "The closed forms for holding and interest differ from the integrals printed above them.",
            evidence="Eq. 5 is right in $a$ and lacks terms in $b$. The four forms for interest have a constant in "
            r"place of the stock $I_1(t)$. Apart from that, Case 8.a lacks a factor 1/2 and Case 8.b a factor $T$. "
            r"Below, each is corrected to its printed integral, with $g = \beta + \theta$, $K = (k - \alpha)/g$ and "
            "$m = M - N$. To be of use, those integrals must also take $I_2$ after $t_1$, and no stock after $t_2$.",
            effect=f"Case 9.a charges interest on stock after the printed $t_2$, when none is left. That {moves} "
            f"{percent(charged)}. The slip in Eq. 5 moves it by {percent(held)}.",
            size=max(charged, held),
            corrections=(
                Correction(
                    "Cases 8.a, 8.b, 9.a, 9.c",
                    "A constant in place of the stock",
                    "Integrate $I_1$ up to $t_1$, then $I_2$ up to $t_2$. 8.a also needs a factor 1/2, and 8.b a $T$",
                ),
            ),
            formulas=_displayed("integrals"),
        ),
        Finding(
            "lost-sales",
            "equation",
            "Eq. 6 subtracts the cost of lost sales, where it should add it.",
            evidence="Item 5 defines it as a cost, and Eqs. 7 to 9 carry the minus sign on.",
            effect=f"It {moves} {percent(lost)}, and rewards a longer shortage.",
            size=lost,
        ),
        Finding(
            "eq8-letter",
            "equation",
            r"In our copy, one term of Eqs. 8 and 9 has $a$ where Eqs. 5 and 7 have $\alpha$.",
            evidence="The two letters look alike. With that one changed, both equations are the sums of their items.",
            effect=f"It {moves} {percent(letter)}.",
            confidence="possibly_extraction",
            size=letter,
        ),
    ]


def _slopes() -> Finding:
    return Finding(
        "slopes",
        "equation",
        "The functions $f_1$, $f_2$ and $f_3$, whose roots are to give the optimum, have slips of differentiation.",
        evidence="Each should be $T^2$ times the slope of Eq. 7, 8 or 9. We compared them term by term, leaving "
        "$dt_1/dT$ and $dt_2/dT$ free. Purchases and lost sales are right. Shortage lacks a factor 2, which the "
        "paper's $df/dT$ does allow for. Decay and holding lose the constant $k$, holding has a sign reversed, and "
        "the terms for interest differ as shown. For decay and holding we took the brackets of Section 5.2, which "
        "are nearer right.",
        effect="A root of the printed $f$ need not be a least cost, even once $t_1(T)$ and $t_2(T)$ are given.",
        blocks_method=True,
        corrections=(
            Correction(
                "Eqs. 10, 14, 18",
                "The terms for holding, decay and interest",
                r"$T \, dC/dT - C$ for each cost $C$ of a cycle, as written out in our chapter",
            ),
        ),
        formulas=_displayed("slopes"),
    )


def _at_zero() -> Finding:
    base = pervin.Params()
    printed, right = FORMULAS.as_printed("f1_zero", base), FORMULAS.value("f1_zero", base)
    return Finding(
        "f-at-zero",
        "equation",
        "Eqs. 13, 17 and 20 give $f(0)$ terms in the supply rate $k$, which cancel in an empty cycle.",
        evidence="As $T$ shrinks, so do $t_1$ and $t_2$, and $f$ tends to minus the cost of an empty cycle. In "
        f"Example 1, Eq. 13 gives {printed:.0f} where Eq. 7 leads to {right:.0f}.",
        effect="None on a cost. Theorem 5.4 needs $f(0) < 0$, so the correction is in the paper's favour.",
        size=0,
        corrections=(
            Correction(
                "Eqs. 13, 17, 20",
                "$f(0)$ with terms in $k$",
                r"$f_1(0) = f_2(0) = s I_e \alpha (M - N) - A$ and $f_3(0) = -A$",
            ),
        ),
        formulas=_displayed("f-at-zero"),
    )


def _units(audit: Audit) -> None:
    base = pervin.Params()
    in_cents = base.replace(**{name: 100 * vars(base)[name] for name in ("A", "s", "c", "a", "b", "c2")})
    change = 100 * abs(pervin.solve(in_cents).T / pervin.solve(base).T - 1)
    if change > 1e-6:  # more than the solver's tolerance
        remark = Finding(
            "units",
            "equation",
            r"Item 7 prices waiting at the share $\delta$, so the best policy depends a little on the unit of money.",
            evidence=r"The cost $c_2$ changes with the unit, and the share $\delta$ that is added to it does not.",
            effect=f"Our repair keeps the term. Counting Example 1 in cents moves its $T$ by {percent(change)}.",
            size=change,
            remark=True,
        )
        audit.file(remark)
