"""The paper's formulas, model-transcribed, each with the integral or derivative that defines it.

So that one slip counts once, each step is held to the step printed before it: the costs to the printed stock,
the totals to the printed costs, and the slopes to the printed totals.
"""

from invlib.audit.formulas import Formula, Formulas
from invlib.papers.pervin import MODEL

# The abbreviations g, E1 and E2 are ours, and are typeset in full, as the paper has them.
# G, K and m are typeset as letters, so that our corrections fit a line, and minus_a so that it is boxed alone.
_WHERE = {
    "g": "beta + theta",
    "E1": "exp(g*t1)",
    "E2": "exp(g*(t2 - t1))",
    "G": "g",
    "K": "(k - alpha)/g",
    "m": "M - N",
    "minus_a": "-a",
    "printed_I1": "(k - alpha)/g*(exp(g*(t1 - t)) - 1)",
    "printed_HC": "a/g**2*((k - alpha)*(E1 - g*t1) + alpha*(E2 - g*(t2 - t1)) - k)"
    " + b/g**3*((k - alpha)*E1 + alpha*E2 - k) - b*alpha*t2/g**2",
}
_LATEX = {"t": "t", "u": "u", "dt1": r"\frac{dt_1}{dT}", "dt2": r"\frac{dt_2}{dT}", "g": r"(\beta + \theta)"}
_LATEX |= {"ddt2": r"\frac{d^2 t_2}{dT^2}", "G": "g", "K": "K", "m": "m", "minus_a": "-a"}
_LATEX |= {"E1": r"e^{(\beta + \theta) t_1}", "E2": r"e^{(\beta + \theta)(t_2 - t_1)}"}

_STOCK = {
    "I1": Formula(
        "Solution of Eq. 1",
        "I_1(t)",
        "The stock while the supply runs.",
        _WHERE["printed_I1"],
        "Integral((k - alpha)*exp(g*(u - t)), (u, 0, t))",
        corrected="(k - alpha)/g*(1 - exp(-g*t))",
        fault="stock-path",
    ),
    "I2": Formula(
        "Solution of Eq. 2",
        "I_2(t)",
        "The stock while it runs down.",
        "alpha/g*(exp(g*(t2 - t)) - 1)",
        "Integral(alpha*exp(g*(u - t)), (u, t, t2))",
    ),
    "I3": Formula(
        "Solution of Eq. 3",
        "I_3(t)",
        "The backlog during the shortage.",
        "-alpha*delta*(T - t2)",
        "-Integral(alpha*delta, (u, t2, t))",
        corrected="-alpha*delta*(t - t2)",
        fault="backlog-letter",
    ),
    "I0": Formula(
        "Eq. 4",
        "I_0",
        "The largest value of the printed $I_1$.",
        "(k - alpha)/g*(E1 - 1)",
        "printed_I1.subs(t, 0)",
    ),
}

_COSTS = {
    "HC": Formula(
        "Eq. 5, part in $b$",
        "HC",
        "The cost of holding the printed stock.",
        _WHERE["printed_HC"],
        "Integral((a + b*t)*printed_I1, (t, 0, t1)) + Integral((a + b*t)*I2, (t, t1, t2))",
        slips={
            "(k - alpha)*E1": "(k - alpha)*(E1 - g*t1 - g**2*t1**2/2)",
            "alpha*E2": "alpha*E2*(1 + g*t1)",
            "b*alpha*t2": "b*alpha*(t2 + g*(t2**2 - t1**2)/2)",
        },
        fault="integrals",
    ),
    "SC": Formula(
        "Item 3", "SC", "The shortage cost.", "c2*alpha*delta/2*(T - t2)**2", "c2*Integral(-I3, (t, t2, T))"
    ),
    "DC": Formula(
        "Item 4",
        "DC",
        "The cost of decay in the printed stock.",
        "c*theta/g**2*((k - alpha)*E1 + alpha*E2 - (k - alpha)*g*t1 - alpha*g*(t2 - t1) - k)",
        "c*theta*(Integral(printed_I1, (t, 0, t1)) + Integral(I2, (t, t1, t2)))",
    ),
    "LSC": Formula(
        "Item 5",
        "LSC",
        "The cost of lost sales.",
        "s*alpha*(1 - delta)*(T - t2)",
        "s*Integral((1 - delta)*alpha, (t, t2, T))",
    ),
    "PC": Formula(
        "Item 6",
        "PC",
        "The cost of buying the printed $I_0$ and the backlog.",
        "c*((k - alpha)/g*(E1 - 1) + alpha*delta*(T - t2))",
        "c*(I0 + Integral(delta*alpha, (t, t2, T)))",
    ),
    "BC": Formula(
        "Item 7",
        "BC",
        "The backorder cost.",
        "alpha*delta**2/2*(T - t2)**2",
        "delta*Integral(-I3, (t, t2, T))",
    ),
}


def _interest(case: str, printed: str, integral: str, corrected: str) -> Formula:
    """Each is corrected to the integral printed above it, although that applies I1 after t1."""
    left, statement = ("IE", "The interest earned.") if case < "9" else ("IC", "The interest charged.")
    return Formula(f"Case {case}", left, statement, printed, integral, corrected, "integrals", quoted=False)


_SOLD = "(alpha + (k - alpha)*theta*beta*t1/g + (k - alpha)*beta**2/g**2*(E1 - 1))"
_IE1, _IE2 = f"s*Ie*{_SOLD}*(M - N)**2", f"s*Ie*{_SOLD}*(M - N - T/2)"
_IC1 = "c*Ic*((k - alpha)*theta*t1/g + (k - alpha)*beta/g**2*(E1 - 1))*(T + N - M)"
_IC3 = "c*Ic*((N - M)*k*t1 + theta*(k - alpha)*T*t1/g + (k - alpha)*beta*T/g**2*(E1 - 1))"
_INTEREST = {
    "IE1": _interest(
        "8.a",
        _IE1,
        "s*Ie*Integral((alpha + beta*printed_I1)*(M - t), (t, N, M))",
        "s*Ie*((alpha - beta*K)*m**2/2 + beta*K/G**2*exp(G*(t1 - N))*(G*m - 1 + exp(-G*m)))",
    ),
    "IE2": _interest(
        "8.b",
        _IE2,
        "s*Ie*Integral((alpha + beta*printed_I1)*((T + N - t) + (M - T - N)), (t, N, T + N))",
        "s*Ie*((alpha - beta*K)*T*(m - T/2) + beta*K/G**2*exp(G*(t1 - N))*(G*m - 1 - exp(-G*T)*(G*(m - T) - 1)))",
    ),
    "IC1": _interest(
        "9.a",
        _IC1,
        "c*Ic*Integral(printed_I1, (t, M, T + N))",
        "c*Ic*(K/G*(exp(G*(t1 - M)) - exp(G*(t1 - T - N))) - K*(T - m))",
    ),
    "IC3": _interest(
        "9.c",
        _IC3,
        "c*Ic*((N - M)*k*t1 + Integral(printed_I1, (t, N, T + N)))",
        "c*Ic*((N - M)*k*t1 + K*(exp(G*(t1 - N))*(1 - exp(-G*T))/G - T))",
    ),
}


def _total(letter: str, interest: str) -> str:
    """Eqs. 7 to 9, with their common 1/T in front. They differ in their interest, and in one letter."""
    return (
        "1/T*(A + a/g**2*((k - alpha)*(E1 - g*t1) + alpha*(E2 - g*(t2 - t1)) - k)"
        f" + b/g**3*((k - alpha)*E1 + alpha*E2 - k) - b*{letter}*t2/g**2"
        " + c*theta/g**2*((k - alpha)*E1 + alpha*E2 - (k - alpha)*g*t1 - alpha*g*(t2 - t1) - k)"
        " + alpha*delta/2*(T - t2)**2*(c2 + delta) + c*((k - alpha)/g*(E1 - 1) + alpha*delta*(T - t2))"
        f" {interest} - s*alpha*(1 - delta)*(T - t2))"
    )


_ITEMS = "A + printed_HC + PC + DC + SC + BC - LSC"
_TOTALS = {
    "cycle_cost": Formula(
        "Eq. 6",
        r"T \, \Pi",
        "The cost of a cycle: each cost, less the interest earned.",
        "A + HC + PC + DC + SC + BC + IC1 - IE1 - LSC",
        "A + HC + PC + DC + SC + BC + IC1 - IE1 + s*Integral((1 - delta)*alpha, (t, t2, T))",
        corrected="A + HC + PC + DC + SC + BC + IC1 - IE1 + LSC",
        fault="lost-sales",
    ),
    "Pi1": Formula(
        "Eq. 7",
        r"\Pi_1",
        "The total of the printed costs in Case a.",
        _total("alpha", f"+ {_IC1} - {_IE2}"),
        f"({_ITEMS} + {_IC1} - {_IE1})/T",
        slips={"(M - N - T/2)": "(M - N)**2"},
        fault="cases",
        quoted=False,
    ),
    "Pi2": Formula(
        "Eq. 8",
        r"\Pi_2",
        "The total of the printed costs in Case b.",
        _total("a", f"- {_IE2}"),
        f"({_ITEMS} - {_IE2})/T",
        slips={"b*a*t2": "b*alpha*t2"},
        fault="eq8-letter",
    ),
    "Pi3": Formula(
        "Eq. 9",
        r"\Pi_3",
        "The total of the printed costs in Case c.",
        _total("a", f"+ {_IC3}"),
        f"({_ITEMS} + {_IC3})/T",
        slips={"b*a*t2": "b*alpha*t2"},
        fault="eq8-letter",
    ),
}


def _slope(
    name: str, cost: str, printed: str, slips: dict[str, str], where: str = "Eqs. 10, 14, 18"
) -> Formula:
    """A term of f1, f2 or f3: T² times the slope of `cost`/T, for any t1(T) and t2(T)."""
    definition = f"T*(diff({cost}, T) + dt1*diff({cost}, t1) + dt2*diff({cost}, t2)) - ({cost})"
    source, left, statement = (
        f"{where}, {name}",
        rf"f_\text{{{name.removeprefix('interest ')}}}",
        f"The term for {name} in $f$.",
    )
    quoted = name == "shortage" or not slips  # the other corrections are too long for the sheet
    return Formula(source, left, statement, printed, definition, fault="slopes", slips=slips, quoted=quoted)


def _earned(number: int, in_t1: str) -> Formula:
    """The interest earned in f1 and f2, which differ only in the factor `in_t1`."""
    last = "(k - alpha)*beta**2/g**2*(E1 - 1)"
    printed = (
        f"s*Ie*((M - N - T/2)*(alpha*(1 + T/2) + {last} + theta*(k - alpha)/g*({in_t1})"
        f" - (k - alpha)*T*beta**2/g*E1*dt1) + {last})"
    )
    slips = {
        "alpha*(1 + T/2)": "alpha",
        f"theta*(k - alpha)/g*({in_t1})": "theta*(k - alpha)*beta/g*(t1 - T*dt1)",
        f"dt1) + {last}": f"dt1) + T/2*{_SOLD}",
    }
    return _slope("interest earned", f"-{_IE2}", printed, slips, f"Eq. {number}")


def _at_zero(number: int, case: int, printed: str, corrected: str) -> Formula:
    """As the cycle shrinks to nothing, f tends to minus the cost of an empty cycle."""
    definition = f"-(T*{_TOTALS[f'Pi{case}'].printed}).subs({{t1: 0, t2: 0, T: 0}})"
    source, left, statement = f"Eq. {number}", f"f_{case}(0)", f"The value of $f_{case}$ at zero."
    return Formula(source, left, statement, printed, definition, corrected, "f-at-zero", quoted=False)


# Section 5.2 repeats the terms for decay and holding with other brackets. We take those, which are nearer right.
_DECAY = (
    "-c*theta/g**2*((k - alpha)*E1*(1 - g*T*dt1) + alpha*E2*(1 - g*T*(dt2 - dt1))"
    " + (k - alpha)*g*(T*dt1 - t1) + alpha*g*(T*(dt2 - dt1) - (t2 - t1)))"
)
_SLOPES = {
    "f_shortage": _slope(
        "shortage",
        "SC + BC",
        "-alpha*delta/2*(c2 + delta)*((T - t2)**2 - T*(T - t2)*(1 - dt2))",
        {"T*(T - t2)": "2*T*(T - t2)"},
    ),
    "f_decay": _slope("decay", "DC", _DECAY, {_DECAY: _DECAY.removesuffix(")") + " - k)"}),
    "f_holding": _slope(
        "holding",
        "printed_HC",
        "minus_a/g**2*((k - alpha)*(T*g*dt1*(E1 - 1) - (E1 - g*t1))"
        " + alpha*(T*g*(dt2 - dt1)*(E2 - 1) - E2 - g*(t2 - t1)))"
        " + b/g**3*((k - alpha)*E1*(T*g*dt1 - 1) + alpha*E2*(T*(dt2 - dt1) - 1)) - b*alpha/g**2*(T*dt2 - t2)",
        {
            "minus_a": "a",
            "E1 - g*t1": "E1 - g*t1 - 1",
            "- E2 - g*(t2 - t1)": "- E2 + g*(t2 - t1) + 1",
            "(k - alpha)*E1*(T*g*dt1 - 1)": "k + (k - alpha)*E1*(T*g*dt1 - 1)",
            "T*(dt2 - dt1)": "T*g*(dt2 - dt1)",
        },
    ),
    "f_purchases": _slope(
        "purchases", "PC", "-c*((k - alpha)/g*(E1 - 1) + alpha*delta*(T*dt2 - t2) - (k - alpha)*E1*T*dt1)", {}
    ),
    "f_lost": _slope("lost sales", "-LSC", "s*alpha*(1 - delta)*(T*dt2 - t2)", {}),
    "f1_charged": _slope(
        "interest charged",
        _IC1,
        "-c*Ic*((T + N - M)*((k - alpha)*theta/g*(t1 - T*dt1) + (k - alpha)*beta/g**2*(E1 - 1)"
        " - (k - alpha)*T*beta/g*E1*dt1) - (k - alpha)*theta*T*t1/g - (k - alpha)*beta/g**2*(E1 - 1))",
        {"t1/g - (k - alpha)*beta/g**2": "t1/g - (k - alpha)*beta*T/g**2"},
        "Eq. 10",
    ),
    "f3_charged": _slope(
        "interest charged",
        _IC3,
        "-c*Ic*((N - M)*k*(t1 - T*dt1) - theta*(k - alpha)*k*T/g*dt1 - (k - alpha)*T/g*(theta*k + beta*E1)*dt1)",
        {"theta*(k - alpha)*k*T/g*dt1 - (k - alpha)*T/g*(theta*k": "(k - alpha)*T**2/g*(theta"},
        "Eq. 18",
    ),
    "f1_earned": _earned(10, "t1 - T*dt1 + T*t1/2"),
    "f2_earned": _earned(14, "t1 - T*dt1"),
    "df_shortage": Formula(
        "Section 5.1, shortage",
        r"f'_\text{shortage}",
        "The term for shortage in $df/dT$, held to the corrected $f$.",
        "alpha*delta*(c2 + delta)*(T*(1 - dt2)**2 - T*(T - t2)*ddt2)",
        "diff(f_shortage, T) + dt2*diff(f_shortage, t2) + ddt2*diff(f_shortage, dt2)",
    ),
    "f1_zero": _at_zero(13, 1, "-(A - 2*k*a/g**2 - b*k/g**3 - s*Ie*alpha)", "-(A - s*Ie*alpha*(M - N))"),
    "f2_zero": _at_zero(17, 2, "-(A - 2*k*a/g**2 - b*k/g**3 - s*Ie*alpha/2)", "-(A - s*Ie*alpha*(M - N))"),
    "f3_zero": _at_zero(20, 3, "-(A - 2*k*a/g**2 - b*k/g**3)", "-A"),
}

# The border below Eq. 21. No condition defines it, so there is nothing to test it against.
_WHERE["T_M"] = (
    "1/g*log(g/(k - alpha)*(b*(k - alpha)/g - c*delta*T/g*exp(g*T))"
    " - (a*(k - alpha)/g + b*theta*delta/g**2)*(1 - exp(g*T)))"
)

FORMULAS = Formulas(MODEL.symbols | _LATEX, _STOCK | _COSTS | _INTEREST | _TOTALS | _SLOPES, _WHERE)
