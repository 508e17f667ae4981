"""The paper's formulas, model-transcribed, each with what defines it and with its correction.

The corrections form one set. Each builds on the corrected stock, and on the t2 at which that stock runs out.
"""

import numpy as np
from sympy.utilities.lambdify import implemented_function

from invlib.audit.formulas import Formula, Formulas
from invlib.papers.pervin import MODEL


def _over_the_cycle(rates: list[str], start: str, end: str) -> str:
    """The integral from `start` to `end` of a rate that changes its formula at t1 and at t2."""
    return " + ".join(
        f"Integral({rate}, (t, clip({start}, {low}, {high}), clip({end}, {low}, {high})))"
        for rate, low, high in zip(rates, ["0", "t1", "t2"], ["t1", "t2", "T"], strict=False)
    )


STOCKOUT = "1/g*log(1 + k/alpha*(E1 - 1))"
"""The t2 at which I1(t1) = I2(t1). The paper does not give it."""

# These abbreviations are ours. They are typeset in full, as the paper has them.
_SALES = [f"{rate}*(M - N - t)" for rate in ("(alpha + beta*I1)", "(alpha + beta*I2)", "alpha*delta")]
_WHERE = {
    "g": "beta + theta",
    "E1": "exp(g*t1)",
    "E2": "exp(g*(t2 - t1))",
    "banked": _over_the_cycle(_SALES, "0", "M - N"),
    "financed": _over_the_cycle(["I1", "I2"], "M - N", "T"),
    # The border below Eq. 21. No condition defines it, so there is nothing to test it against.
    "T_M": "1/g*log(g/(k - alpha)*(b*(k - alpha)/g - c*delta*T/g*exp(g*T))"
    " - (a*(k - alpha)/g + b*theta*delta/g**2)*(1 - exp(g*T)))",
}
_LATEX = {"t": "t", "u": "u", "g": r"(\beta + \theta)", "dt1": r"\frac{dt_1}{dT}", "dt2": r"\frac{dt_2}{dT}"}
_LATEX |= {"ddt1": r"\frac{d^2 t_1}{dT^2}", "ddt2": r"\frac{d^2 t_2}{dT^2}"}
_LATEX |= {"E1": r"e^{(\beta + \theta) t_1}", "E2": r"e^{(\beta + \theta)(t_2 - t_1)}"}
_LATEX["banked"] = r"\int_0^{\min(T, M - N)} (M - N - t) R(t) \, dt"
_LATEX["financed"] = r"\int_{M - N}^T I(t) \, dt"

_HC = (
    "a/g**2*((k - alpha)*(E1 - g*t1) + alpha*(E2 - g*(t2 - t1)) - k)"
    " + b/g**3*((k - alpha)*E1 + alpha*E2 - k) - b*alpha*t2/g**2"
)
_DC = "c*theta/g**2*((k - alpha)*E1 + alpha*E2 - (k - alpha)*g*t1 - alpha*g*(t2 - t1) - k)"
_PC = "c*((k - alpha)/g*(E1 - 1) + alpha*delta*(T - t2))"
_SOLD = "(alpha + (k - alpha)*theta*beta*t1/g + (k - alpha)*beta**2/g**2*(E1 - 1))"
_IE1, _IE2 = f"s*Ie*{_SOLD}*(M - N)**2", f"s*Ie*{_SOLD}*(M - N - T/2)"
_IC1 = "c*Ic*((k - alpha)*theta*t1/g + (k - alpha)*beta/g**2*(E1 - 1))*(T + N - M)"
_IC3 = "c*Ic*((N - M)*k*t1 + theta*(k - alpha)*T*t1/g + (k - alpha)*beta*T/g**2*(E1 - 1))"
_AREA = "(Integral(I1, (t, 0, t1)) + Integral(I2, (t, t1, t2)))"
_WAITED = "Integral(alpha*delta*(T - t), (t, t2, T))"


def _total(case: int, letter: str, printed: str, interest: str, fault: str) -> Formula:
    """Eqs. 7 to 9, with their common 1/T in front. They differ in their interest, and in one letter."""
    items = f"A + {_HC.replace('b*alpha', f'b*{letter}')} + {_DC} + alpha*delta/2*(T - t2)**2*(c2 + delta) + {_PC}"
    corrected = f"(A + HC + PC + DC + SC + BC {interest} + LSC)/T"
    return Formula(
        f"Eq. {6 + case}", rf"\Pi_{case}", f"The cost per unit time in Case {'abc'[case - 1]}.",
        f"1/T*({items} {printed} - s*alpha*(1 - delta)*(T - t2))",
        f"cycle_cost + (IE1 - IC1 {interest})/T", corrected, fault=fault, proved=False,
    )  # fmt: skip


def _at_zero(number: int, case: int, last: str) -> Formula:
    """As the cycle shrinks to nothing, f tends to minus the cost of an empty cycle."""
    return Formula(
        f"Eq. {number}", f"f_{case}(0)", f"The value of $f_{case}$ at zero.",
        f"-(A - 2*k*a/g**2 - b*k/g**3{last})", f"-(T*Pi{case}).xreplace({{t1: 0, t2: 0, T: 0}})", "-A",
        fault="f-at-zero", proved=False,
    )  # fmt: skip


# A correction with `proved=False` has a range of integration that depends on the case, or needs t2 = STOCKOUT.
_PRINTED = {
    "I1": Formula(
        "Solution of Eq. 1", "I_1(t)", "The stock while the supply runs.",
        "(k - alpha)/g*(exp(g*(t1 - t)) - 1)", "Integral((k - alpha)*exp(g*(u - t)), (u, 0, t))",
        "(k - alpha)/g*(1 - exp(-g*t))", fault="stock-path",
    ),
    "I2": Formula(
        "Solution of Eq. 2", "I_2(t)", "The stock while it runs down.",
        "alpha/g*(exp(g*(t2 - t)) - 1)", "Integral(alpha*exp(g*(u - t)), (u, t, t2))",
    ),
    "I3": Formula(
        "Solution of Eq. 3", "I_3(t)", "The backlog during the shortage.",
        "-alpha*delta*(T - t2)", "-Integral(alpha*delta, (u, t2, t))", "-alpha*delta*(t - t2)",
        fault="backlog-letter",
    ),
    "I0": Formula(
        "Eq. 4", "I_0", "The peak stock.",
        "(k - alpha)/g*(E1 - 1)", "I1.subs(t, t1)", "(k - alpha)/g*(1 - exp(-g*t1))", fault="stock-path",
    ),
    "HC": Formula(
        "Eq. 5", "HC", "The holding cost.",
        _HC, "Integral((a + b*t)*I1, (t, 0, t1)) + Integral((a + b*t)*I2, (t, t1, t2))",
        "(a/g + b/g**2)*(k*t1 - alpha*t2) + b*(k*t1**2 - alpha*t2**2)/(2*g)", fault="stock-path", proved=False,
    ),
    "SC_integral": Formula(
        "Item 3, integral", "SC", "The shortage cost, as an integral.",
        "c2*Integral(I3, (t, t2, T))", f"c2*{_WAITED}", "-c2*Integral(I3, (t, t2, T))", fault="backlog-letter",
    ),
    "SC": Formula(
        "Item 3, last line", "SC", "The shortage cost.",
        "c2*alpha*delta/2*(T - t2)**2", "SC_integral", basis="corrected",
    ),
    "DC": Formula(
        "Item 4", "DC", "The cost of decay.",
        _DC, f"c*theta*{_AREA}", "c*theta*(k*t1 - alpha*t2)/g", fault="stock-path", proved=False,
    ),
    "LSC": Formula(
        "Item 5", "LSC", "The cost of lost sales.",
        "s*alpha*(1 - delta)*(T - t2)", "s*Integral((1 - delta)*alpha, (t, t2, T))",
    ),
    "PC": Formula(
        "Item 6", "PC", "The cost of the goods bought.",
        _PC, "c*(Integral(k, (t, 0, t1)) - I3.subs(t, T))", "c*(k*t1 + alpha*delta*(T - t2))",
        fault="peak-purchases",
    ),
    "BC_integral": Formula(
        "Item 7, integral", "BC", "The backorder cost, as an integral.",
        "delta*Integral(I3, (t, t2, T))", f"delta*{_WAITED}", "-delta*Integral(I3, (t, t2, T))",
        fault="backlog-letter",
    ),
    "BC": Formula(
        "Item 7, last line", "BC", "The backorder cost.",
        "alpha*delta**2/2*(T - t2)**2", "BC_integral", basis="corrected",
    ),
    "IE1": Formula(
        "Case 8.a", "IE", "The interest earned.",
        _IE1, f"s*Ie*({_WHERE['banked']})", "s*Ie*banked", fault="integrals", proved=False,
    ),
    "IE2": Formula(
        "Case 8.b", "IE", "The interest earned.",
        _IE2, f"s*Ie*({_over_the_cycle(_SALES, '0', 'T')})", "s*Ie*banked", fault="integrals", proved=False,
    ),
    "IC1": Formula(
        "Case 9.a", "IC", "The interest charged.",
        _IC1, f"c*Ic*({_AREA} - ({_over_the_cycle(['I1', 'I2'], '0', 'M - N')}))", "c*Ic*financed",
        fault="integrals", proved=False,
    ),
    "IC3": Formula(
        "Case 9.c", "IC", "The interest charged.",
        _IC3, f"c*Ic*((N - M)*k*t1 + {_AREA})", "c*Ic*((N - M)*k*t1 + (k*t1 - alpha*t2)/g)",
        fault="integrals", proved=False,
    ),
    "cycle_cost": Formula(
        "Eq. 6", r"\Pi(T)", "The cost per unit time: each cost, less the interest earned.",
        "A + HC + PC + DC + SC + BC + IC1 - IE1 - LSC",
        "(A + HC + PC + DC + SC + BC + IC1 - IE1 + s*Integral((1 - delta)*alpha, (t, t2, T)))/T",
        "(A + HC + PC + DC + SC + BC + IC1 - IE1 + LSC)/T", fault="lost-sales", proved=False,
    ),
    "Pi1": _total(1, "alpha", f"+ {_IC1} - {_IE2}", "+ IC1 - IE1", "cases"),
    "Pi2": _total(2, "a", f"- {_IE2}", "- IE2", "lost-sales"),
    "Pi3": _total(3, "a", f"+ {_IC3}", "+ IC3", "lost-sales"),
    "f_shortage": Formula(
        "Eqs. 10, 14, 18, shortage", r"f_\text{shortage}", "The term for shortage in $f$.",
        "-alpha*delta/2*(c2 + delta)*((T - t2)**2 - T*(T - t2)*(1 - dt2))",
        "T*(diff(SC + BC, T) + dt2*diff(SC + BC, t2)) - (SC + BC)",
        "-alpha*delta/2*(c2 + delta)*((T - t2)**2 - 2*T*(T - t2)*(1 - dt2))", fault="slopes",
    ),
    "df_shortage": Formula(
        "Section 5.1, shortage", r"f'_\text{shortage}", "The term for shortage in $df/dT$.",
        "alpha*delta*(c2 + delta)*(T*(1 - dt2)**2 - T*(T - t2)*ddt2)",
        "diff(f_shortage, T) + dt2*diff(f_shortage, t2) + ddt2*diff(f_shortage, dt2)", basis="corrected",
    ),
    "f1_zero": _at_zero(13, 1, " - s*Ie*alpha"),
    "f2_zero": _at_zero(17, 2, " - s*Ie*alpha/2"),
    "f3_zero": _at_zero(20, 3, ""),
}  # fmt: skip

_CLIP = {"clip": implemented_function("clip", np.clip)}
FORMULAS = Formulas(MODEL.symbols | _LATEX, _PRINTED, _WHERE, functions=_CLIP)


def _earned(in_t1: str) -> str:
    """The interest earned in f1 and f2, which differ only in the factor `in_t1`."""
    last = "(k - alpha)*beta**2/g**2*(E1 - 1)"
    return (
        f"s*Ie*((M - N - T/2)*(alpha*(1 + T/2) + {last} + theta*(k - alpha)/g*({in_t1})"
        f" - (k - alpha)*T*beta**2/g*E1*dt1) + {last})"
    )


# Section 5.2 repeats the terms for decay and holding with other brackets. We take those, which are nearer right.
OTHER_SLOPES = [
    ("Eqs. 10, 14, 18", "holding", _HC,
     "-a/g**2*((k - alpha)*(T*g*dt1*(E1 - 1) - (E1 - g*t1)) + alpha*(T*g*(dt2 - dt1)*(E2 - 1) - E2 - g*(t2 - t1)))"
     " + b/g**3*((k - alpha)*E1*(T*g*dt1 - 1) + alpha*E2*(T*(dt2 - dt1) - 1)) - b*alpha/g**2*(T*dt2 - t2)"),
    ("Eqs. 10, 14, 18", "decay", _DC,
     "-c*theta/g**2*((k - alpha)*E1*(1 - g*T*dt1) + alpha*E2*(1 - g*T*(dt2 - dt1))"
     " + (k - alpha)*g*(T*dt1 - t1) + alpha*g*(T*(dt2 - dt1) - (t2 - t1)))"),
    ("Eqs. 10, 14, 18", "purchases", _PC,
     "-c*((k - alpha)/g*(E1 - 1) + alpha*delta*(T*dt2 - t2) - (k - alpha)*E1*T*dt1)"),
    ("Eqs. 10, 14, 18", "lost sales", "-LSC", "s*alpha*(1 - delta)*(T*dt2 - t2)"),
    ("Eq. 10", "interest charged", _IC1,
     "-c*Ic*((T + N - M)*((k - alpha)*theta/g*(t1 - T*dt1) + (k - alpha)*beta/g**2*(E1 - 1)"
     " - (k - alpha)*T*beta/g*E1*dt1) - (k - alpha)*theta*T*t1/g - (k - alpha)*beta/g**2*(E1 - 1))"),
    ("Eq. 18", "interest charged", _IC3,
     "-c*Ic*((N - M)*k*(t1 - T*dt1) - theta*(k - alpha)*k*T/g*dt1 - (k - alpha)*T/g*(theta*k + beta*E1)*dt1)"),
    ("Eq. 10", "interest earned", f"-{_IE2}", _earned("t1 - T*dt1 + T*t1/2")),
    ("Eq. 14", "interest earned", f"-{_IE2}", _earned("t1 - T*dt1")),
    ("Section 5.1", "purchases", _PC, "c*((k - alpha)*(g*T*dt1**2 + ddt1) - alpha*delta*(1 + ddt2))"),
    ("Section 5.1", "lost sales", "-LSC", "s*alpha*(1 - delta)*(dt2 + T*ddt2)"),
]  # fmt: skip
"""Terms of f, and of df/dT in Section 5.1: the place, the subject, the printed cost, and the printed term.

Each of these costs is itself corrected, so the sheet replaces the terms whole.
"""
