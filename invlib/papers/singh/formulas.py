"""The paper's formulas, model-transcribed, each with the integral that defines it.

The paper keeps only the first power of beta. That enters once, in the definition of Eq. 6, and the other
formulas are defined from Eq. 6. We write D for a - b s and drop the index of the credit tier. Where our
copy has an l or an I for the digit 1, we read a 1. Eqs. 19 and 24 say that no interest is charged, which
leaves nothing to test. Interest is defined as Section 4.1 describes it: what takings earn while in the account.
"""

from functools import partial

import sympy as sp

from invlib.audit.formulas import Formula, Formulas
from invlib.papers.singh import MODEL


def first_order(expression: sp.Expr, small: sp.Symbol) -> sp.Expr:
    """The first two terms of Taylor's series about `small` = 0."""
    return expression.subs(small, 0) + small * expression.diff(small).subs(small, 0)


_damaged = partial(Formula, fault="damaged-equations")
_interest = partial(Formula, fault="interest-clock")

_WHERE = {
    "D": "a - b*s",
    "OC": "O/T",  # (12)
    "HC": "D/T*(h1*H1 + h2*(H2 + H2_decay))",  # (15)
    # The rest are ours.
    "moment": "(Integral(t*I2, (t, v, v + td)) + Integral(t*I3, (t, v + td, T)))/D",
    "balance": "SR2 + IE2 - p*Q",
    "later_interest": "Ie*s*Integral(D*(T - t), (t, M, T))",
    # Eq. 15 with a sign A, B or C on each of three terms. The integral has +1 for all three.
    "signed_HC": "D/T*(h1*H1 + h2*((T**3 - 3*T*v**2 + A*2*v**3)/6 + beta/120*(3*T**5 - 10*T**3*v**2"
    " + B*15*T*(v + td)**2*(v**2 - 2*v*td - td**2) - C*4*(v + td)**3*(2*v**2 - 6*v*td - 3*td**2))))",
}

_STOCK = {
    "I1": Formula(
        "Eq. 4", "I_1(t)", "The backlog before the delivery.", "-eta*D*t", "-Integral(eta*D, (w, 0, t))"
    ),
    "I3": Formula(
        "Eq. 6",
        "I_3(t)",
        r"The stock while it decays, to first order in $\beta$.",
        "D*((T - t) + beta/6*(T**3 - 3*T*t**2 + 2*t**3))",
        "first_order(Integral(D*exp(beta*(w**2 - t**2)/2), (w, t, T)), beta)",
    ),
    "IB": Formula("Eq. 7", "IB", "The largest backlog.", "eta*D*v", "-I1.subs(t, v)"),
    "IP": Formula(
        "Eq. 8",
        "IP",
        "The opening stock, given Eq. 6.",
        "D*((T - v) + beta/6*(T**3 - 3*T*(v + td)**2 + 2*(v + td)**3))",
        "I3.subs(t, v + td) + Integral(D, (t, v, v + td))",
    ),
    "Q": Formula(
        "Eq. 9",
        "Q",
        "The order quantity, given Eq. 6.",
        "D*((T - (1 - eta)*v) + beta/6*(T**3 - 3*T*(v + td)**2 + 2*(v + td)**3))",
        "IB + IP",
    ),
    "I2": Formula(
        "Eqs. 5, 10",
        "I_2(t)",
        "The stock while it is fresh, given Eq. 6.",
        "D*((T - t) + beta/6*(T**3 - 3*T*(v + td)**2 + 2*(v + td)**3))",
        "IP - Integral(D, (w, v, t))",
    ),
}

_COSTS = {
    "SR": Formula(
        "Eq. 11", "SR", "The revenue.", "s*D/T*(T - (1 - eta)*v)", "s/T*(IB + Integral(D, (t, v, T)))"
    ),
    "PC": Formula(
        "Eq. 13",
        "PC",
        "The purchase cost, given Eq. 6.",
        "p*D/T*((T - (1 - eta)*v) + beta/6*(T**3 - 3*T*(v + td)**2 + 2*(v + td)**3))",
        "p*Q/T",
    ),
    "DC": Formula(
        "Eq. 14",
        "DC",
        "The cost of decay, given Eq. 6.",
        "d*D*beta/(6*T)*(T**3 - 3*T*(v + td)**2 + 2*(v + td)**3)",
        "d/T*(I2.subs(t, v + td) - Integral(D, (t, v + td, T)))",
    ),
    # Eq. 15 is in three pieces, so that its visible slip is told apart from what our copy has lost.
    "H1": _damaged(
        "Eq. 15",
        r"\text{factor of } h_1",
        "The factor of $h_1$ in the holding cost, given Eq. 6.",
        "1/2*(T - v)**2 + beta/12*(T**4 - 2*T**3*v + 2*T*(v**3 - 3*v*td**2 - 2*td**3))",
        "(Integral(I2, (t, v, v + td)) + Integral(I3, (t, v + td, T)))/D",
        slips={
            "2*T*(v**3 - 3*v*td**2 - 2*td**3)": "2*T*(v**3 - 3*v*td**2 - 2*td**3) - (v + td)**3*(v - 3*td)"
        },
    ),
    "H2": Formula(
        "Eq. 15",
        r"\text{factor of } h_2 \text{ without decay}",
        "The factor of $h_2$ in the holding cost, without decay.",
        "1/6*(T**3 - 3*T*v**2 - 2*v**3)",
        "moment.subs(beta, 0)",
        corrected="1/6*(T**3 - 3*T*v**2 + 2*v**3)",
        fault="holding-signs",
    ),
    "H2_decay": _damaged(
        "Eq. 15",
        r"\text{rest for } h_2",
        "What decay adds to the factor of $h_2$, given Eq. 6.",
        "beta/120*(3*T**5 - 10*T**3*v**2 + 15*T*(v + td)**2)",
        "moment - H2",
        corrected="beta/120*(3*T**5 - 10*T**3*v**2 + 15*T*(v + td)**2*(v**2 - 2*v*td - td**2)"
        " - 4*(v + td)**3*(2*v**2 - 6*v*td - 3*td**2))",
    ),
    "SC": Formula(
        "Eq. 16", "SC", "The cost of backorders.", "k*eta*D/(2*T)*v**2", "k/T*Integral(-I1, (t, 0, v))"
    ),
    "LSC": Formula(
        "Eq. 17",
        "LSC",
        "The cost of lost sales.",
        "l*D/T*(1 - eta)*v",
        "l/T*Integral((1 - eta)*D, (t, 0, v))",
    ),
}

_UNTIL_M = {"(M**2 - v**2)": "(M - v)**2"}
_UNTIL_T = {"(T**2 - v**2)": "((M - v)**2 + (T - M)**2)"}
_INTEREST = {
    "IE1": _interest(
        "Eq. 18",
        "IE_1",
        "The interest that takings earn in the account, in Case 1.",
        "Ie/T*s*D*(eta*(M - v)*v + 1/2*(T**2 - v**2) + (M - T)*(T - v))",
        "Ie/T*(s*(M - v)*IB + s*Integral(D*(M - t), (t, v, T)))",
        slips={"(T**2 - v**2)": "(T - v)**2"},
    ),
    "IE2": _interest(
        "Eq. 21",
        "IE_2",
        "The interest that they earn up to $M$ in Case 2.",
        "s*Ie*D*(eta*(M - v)*v + 1/2*(M**2 - v**2))",
        "Ie*(s*(M - v)*IB + s*Integral(D*(M - t), (t, v, M)))",
        slips=_UNTIL_M,
    ),
    "SR2": Formula(
        "Eq. 22", "SR_2", "The revenue up to $M$.", "s*D*(eta*v + (M - v))", "s*(IB + Integral(D, (t, v, M)))"
    ),
    # In Eqs. 23 and 27, the piece that our copy may have damaged is judged apart from the rest.
    "waited": _damaged(
        "Eq. 23",
        r"\eta (M - v) v",
        "The term for the backlog's interest in the balance at $M$.",
        "eta*(M - v)*v/2",
        "(M - v)*IB/D",
        corrected="eta*(M - v)*v",
    ),
    "IE21": _interest(
        "Eq. 23",
        "IE_{2.1}",
        "The interest earned in Case 2.1.",
        "D*Ie/T*(s*(eta*(M - v)*v + 1/2*(T**2 - v**2)) + (T - M)*("
        "s*(eta*v + (M - v) + Ie*(waited + 1/2*(M**2 - v**2)))"
        " - p*((T - (1 - eta)*v) + beta/6*(T**3 - 3*T*(v + td)**2 + 2*(v + td)**3))))",
        "(IE2 + Ie*(T - M)*balance + later_interest)/T",
        slips=_UNTIL_M | _UNTIL_T,
    ),
    "IE22": _interest(
        "Eq. 26",
        "IE_{2.2}",
        "The interest earned in Case 2.2.",
        "s*D*Ie/T*(eta*(M - v)*v + 1/2*(T**2 - v**2))",
        "(IE2 + later_interest)/T",
        slips=_UNTIL_T,
    ),
    "s_factor": _damaged(
        "Eq. 27", "(T - M) D", "What multiplies the term in $s$.", "1", "Integral(D, (t, M, T))", "(T - M)*D"
    ),
    "IC22": _interest(
        "Eq. 27",
        "IC_{2.2}",
        "The interest charged in Case 2.2.",
        "Ic/T*((T - M)*D*p*((T - (1 - eta)*v) + beta/6*(T**3 - 3*T*(v + td)**2 + 2*(v + td)**3))"
        " - s_factor*s*(eta*v + (M - v) + Ie*(eta*(M - v)*v + 1/2*(M**2 - v**2))))",
        "-Ic*(T - M)*balance/T",
        slips=_UNTIL_M,
    ),
}


def _profit(number: int, case: str, interest: str) -> Formula:
    text = f"SR - OC - PC - DC - HC - SC - LSC {interest}"
    return Formula(
        f"Eq. {number}", f"Z_{{{case}}}", f"The profit in Case {case}.", text, text, basis="definition"
    )


_PROFIT = {
    "Z1": _profit(20, "1", "+ IE1"),
    "Z21": _profit(25, "2.1", "+ IE21"),
    "Z22": _profit(28, "2.2", "- IC22 + IE22"),
}

FORMULAS = Formulas(
    MODEL.symbols | {name: name for name in ("t", "w", "D", "OC", "HC", "A", "B", "C")},
    _STOCK | _COSTS | _INTEREST | _PROFIT,
    _WHERE,
    signed=("A", "B", "C"),
    functions={"first_order": first_order},
)
