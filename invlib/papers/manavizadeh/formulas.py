"""The paper's formulas, model-transcribed, each with the integral or derivative that defines it.

Our copy also has C_i for C_L once in Eq. 12, and breaks the fraction of Eq. 32. We read both as in Case 1.
"""

from dataclasses import replace

from invlib.audit import Correction
from invlib.audit.formulas import Formula, Formulas
from invlib.papers.manavizadeh import MODEL

UNNUMBERED = "§2-3"
"""The place of the revenue and the four costs, which have names and no numbers."""

# Brackets that the paper prints many times over. Wherever it prints one differently, so does this file.
D = "(a - b*p)"
LEAD = "L*(N + 1)/(2*N)"
STAYS = "exp(-delta*T + (lam + delta)*t1)"
SOLD = "(exp(lam*t1) - 1)/lam"
STOCKED = "(exp((lam + theta)*t1) - 1)/(lam + theta)"
WAITED = "exp(-delta*T)*(exp((lam + delta)*T) - exp((lam + delta)*t1))/(lam + delta)"
WAITED_TOO = f"(exp(lam*T) - {STAYS})/(lam + delta)"
BOUGHT = f"({WAITED} + {STOCKED})"
HELD = "(lam*exp((lam + theta)*t1) - (lam + theta)*exp(lam*t1) + theta)/(lam*theta*(lam + theta))"
HELD_DAMAGED = "(lam*exp((lam + theta)*t1) - (lam + theta)*exp(lam*t1 + theta))/(lam*theta*(lam + theta))"
QUEUED = (
    "exp(-delta*T)/(lam + delta)**2"
    "*(-(lam + delta)*(T - t1)*exp((lam + delta)*t1) + exp((lam + delta)*T) - exp((lam + delta)*t1))"
)
LOST = f"(-lam*exp(lam*t1) + delta*(exp(lam*T) - exp(lam*t1)) + lam*{STAYS})/(lam*(lam + delta))"
UNSOLD = (
    "(-(lam + theta)*exp(lam*t1) + lam*exp(-M*theta + (lam + theta)*t1) + theta*exp(lam*M))"
    "/(lam*theta*(lam + theta))"
)
EARNING_2 = "(1 + exp(lam*M)*(lam*M - 1))/lam**2"
EARNING_3 = "(1 + exp(lam*t1)*(lam*t1 - 1) + (M - t1)*lam*(exp(lam*t1) - 1))/lam**2"
LAST = f"(lam*exp(lam*T) + delta*{STAYS})/(lam + delta)"
LAST_MARGIN = (
    f"p*{D}*{LAST} - Cp*{D}*{LAST} - Cl*{D}/(lam + delta)*delta*(exp(lam*T) - {STAYS})"
    f" - Cb*{D}/(lam + delta)**2*(lam*(exp(lam*T) - {STAYS}) + delta*(lam + delta)*(T - t1)*{STAYS})"
)
COST_1, COST_2 = f"Cp + ip*Cp*{LEAD}", f"Cp + alpha*ip*Cp*{LEAD}"

_PRINTED = {
    "2": f"{D}*exp(-theta*t)/(lam + theta)*(exp((lam + theta)*t1) - exp((lam + theta)*t))",
    "3": f"{D}/(lam + theta)*(exp((lam + theta)*t1) - 1)",
    "5": f"-{D}*exp(-delta*T)/(lam + delta)*(exp((lam + delta)*t) - exp((lam + delta)*t1))",
    "6": f"{D}*exp(-delta*T)/(lam + delta)*exp((lam + delta)*T) - exp((lam + delta)*t1)",
    "7": f"{D}*{BOUGHT}",
    "SR": f"p*{D}*({SOLD} + {WAITED_TOO})",
    "PC": f"Cp*{D}*({WAITED_TOO} + {STOCKED})",
    "HC": f"Ch*{D}*{HELD}",
    "BC": f"Cb*{D}/(lam + delta)**2*(-(1 + (lam + delta)*(T - t1))*{STAYS} + exp(lam*T))",
    "OC": f"Cl*{D}*{LOST}",
    "8": f"ip*Cp*Q*{LEAD}",
    "9": f"1/T*(p*{D}*({SOLD} + {WAITED}) - Co - Ch*{D}*{HELD_DAMAGED} - Cb*{D}*{QUEUED} - Cl*{D}*{LOST}"
    f" - Cp*{D}*{BOUGHT} - ip*Cp*{D}*{BOUGHT}*{LEAD})",
    "10": f"alpha*ip*Cp*Q*{LEAD} + ip*Cp*{D}*{UNSOLD}",
    "11, integral": "(1 - alpha)*ie*p*Integral(Dt, (t, 0, M))",
    "11, closed form": f"(1 - alpha)*ie*p*{D}*{EARNING_2}",
    "12": f"1/T*(p*{D}*({SOLD} + {WAITED}) + (1 - alpha)*p*{D}*ie*{EARNING_2} - Co - Ch*{D}*{HELD}"
    f" - Cb*{D}*{QUEUED} - Cl*{D}*{LOST} - Cp*{D}*{BOUGHT} - alpha*ip*Cp*{D}*{BOUGHT}*{LEAD} - ip*Cp*{D}*{UNSOLD})",
    "13": f"alpha*ip*Cp*Q*{LEAD}",
    "14, integral": "(1 - alpha)*ie*p*(Integral(Dt, (t, 0, t1)) + (M - t1)*Integral(Dt, (t, 0, t1)))",
    "14, closed form": f"(1 - alpha)*ie*p*{D}*{EARNING_3}",
    "15": f"1/T*(p*{D}*({SOLD} + {WAITED}) + (1 - alpha)*ip*{D}*{EARNING_3} - Co - Ch*{D}*{HELD}"
    f" - Cb*{D}*{QUEUED} - Cl*{D}*{LOST} - Cp*{D}*{BOUGHT} - alpha*ip*Cp*{D}*{BOUGHT}*{LEAD})",
    "16": f"{D}/T*(exp(lam*t1)*(p + Ch/theta + Cl) - exp((lam + theta)*t1)*(Ch/theta + {COST_1})"
    f" - {STAYS}*(p + Cl - Cb*(T - t1) - Cp - ip*Cp*{LEAD}))",
    "17": "(T*cycle_slope1 - CTP1)/T",
    "18": f"{LAST_MARGIN} - ip*Cp*{D}*{LEAD}*{LAST}",
    "19": f"1/T*((a - 2*b*p)*({SOLD} + {WAITED_TOO}) + b*Ch*{HELD_DAMAGED}"
    f" + b*Cb*(-(lam + delta)*(T - t1)*{STAYS} + exp(lam*T) - {STAYS})/(lam + delta)**2"
    f" + b*Cl*(-(lam + delta)*exp(lam*t1) + delta*exp(lam*T) + lam*{STAYS})/(lam*(lam + delta))"
    f" + b*Cp*({WAITED_TOO} + {STOCKED}) + b*ip*Cp*({WAITED_TOO} + {STOCKED})*{LEAD})",
    "20": f"-2*b*({SOLD} + {WAITED})/T",
    "21": f"a/(2*b) + 1/(2*({SOLD} + {WAITED_TOO}))"
    f"*(exp((lam + theta)*t1)/(lam + theta)*(Ch/theta + {COST_1}) - exp(lam*t1)/lam*(Ch/theta + Cl)"
    f" - {STAYS}/(lam + delta)*({COST_1} + Cb/(lam + delta) + Cb*(T - t1) - Cl)"
    f" + exp(lam*T)/(lam + delta)*(Cb/(lam + delta) + Cl*delta/lam + {COST_1})"
    f" + Ch/(lam*(lam + theta)) - ({COST_1})/(lam + theta))",
    "22": f"{D}/T*({STAYS}*(-p - Cl + Cb*(T - t1) + {COST_2})"
    f" - exp((lam + theta)*t1)*(Ch/theta + {COST_2} + ip*Cp/theta)"
    " + exp(lam*t1)*(p + Ch/theta + Cl + ip*Cp*exp(M*theta)/theta))",
    "23": "(T*cycle_slope2 - CTP2)/T",
    "24": f"{LAST_MARGIN} - ip*Cp*{D}*{LEAD}*{LAST}",
    "25": f"((a - 2*b*p)*({SOLD} + {WAITED}) + (1 - alpha)*ie*(a - 2*b*p)*{EARNING_2} + b*Ch*{HELD} + b*Cb*{QUEUED}"
    f" + b*Cl*{LOST} + b*Cp*{BOUGHT} + b*alpha*ip*Cp*{BOUGHT}*{LEAD} + b*ip*Cp*{UNSOLD})",
    "26": f"-2*b*((lam*(exp(lam*t1) - 1) + (1 - alpha)*ie*(1 + exp(lam*M)*(lam*M - 1)))/lam**2 + {WAITED})/T",
    "27": f"a/(2*b) + 1/(2*({SOLD} + {WAITED} + (1 - alpha)*ie*{EARNING_2}))"
    f"*(Ch*{HELD} + Cb*{QUEUED} + Cl*{LOST} + Cp*{BOUGHT} + alpha*ip*Cp*{BOUGHT}*{LEAD} + ip*Cp*{UNSOLD})",
    "28": f"{D}/T*({STAYS}*(-p - Cl + Cb*(T - t1) + {COST_2}) - exp((lam + theta)*t1)*(Ch/theta + {COST_2})"
    f" + exp(lam*t1)*(p + Ch/theta + Cl + (1 - alpha)*ie*p*(M*lam - 1)/lam) + (1 - alpha)*ie*p*{D}/lam)",
    "29": "(T*cycle_slope3 - CTP3)/T",
    "30": f"{LAST_MARGIN} - ip*Cp*{D}*alpha*{LEAD}*{LAST}",
    "31": f"1/T*((a - 2*b*p)*(1 - alpha)*ie*{EARNING_3} + (a - 2*b*p)*({SOLD} + {WAITED}) + b*Ch*{HELD}"
    " + b*Cb*exp(-delta*T)/(lam + delta)**2*(-(1 + (lam + delta)*(T - t1))*exp((lam + delta)*t1)"
    f" + exp((lam + delta)*T)) + b*Cl*{LOST} + b*Cp*{BOUGHT} + b*alpha*ip*Cp*{BOUGHT}*{LEAD})",
    "32": f"-2*b/T*({WAITED_TOO} + {SOLD} + (1 - alpha)*ie*{EARNING_2})",
    "33": f"a/(2*b) + 1/(2*({SOLD} + {WAITED} + (1 - alpha)*ie*{EARNING_2}))"
    f"*(Ch*{HELD} + Cb*{QUEUED} + Cl*{LOST} + Cp*{BOUGHT} + alpha*ip*Cp*{BOUGHT}*{LEAD})",
    "A1": f"{D}/T*exp(lam*t1)*(-Cb*(1 - (T - t1)*(lam + delta))*{STAYS}"
    f" + lam*({COST_1})*(exp(-delta*(T - t1)) - exp(theta*t1))"
    f" - ({COST_1})*(theta*exp(theta*t1) - delta*exp(-delta*(T - t1))) - Ch*exp(theta*t1)"
    f" + lam*Ch/theta*(1 - exp(theta*t1)) + (p + Cl)*(lam*exp(lam*t1) - (lam + delta)*{STAYS}))",
    "A2": "(-CTP1 + T*cycle_slope1)/T**2",
    "A5": "T*cycle_bend",
    "A6": f"{D}/(lam + delta)*(-(p - Cp - ip*Cp*{LEAD})*(delta**2*{STAYS} - lam**2*exp(lam*T))"
    " - lam**2*(Cl*delta/lam + Cb/(lam + delta))*exp(lam*T)"
    f" - delta*(delta*Cl + Cb*lam/(lam + delta) + Cb*(1 - delta*(T - t1)))*{STAYS})",
}
"""The right side of each equation as our copy has it, by its number or name."""

_THETA_RAISED = {"- (lam + theta)*exp(lam*t1 + theta)": "- (lam + theta)*exp(lam*t1) + theta"}
_INTEREST_OF_CASE_2 = {"exp(lam*M)*(lam*M - 1)": "exp(lam*t1)*(lam*t1 - 1) + (M - t1)*lam*(exp(lam*t1) - 1)"}
_SLIPS = {
    "damaged-formulas": {
        "6": {_PRINTED["6"]: f"{D}*{WAITED}"},
        "9": _THETA_RAISED,
        "15": {"(1 - alpha)*ip": "(1 - alpha)*ie*p"},
        "19": _THETA_RAISED,
    },
    "interest-integral": {
        "11, integral": {"Dt": "t*Dt"},
        "14, integral": {_PRINTED["14, integral"]: _PRINTED["14, integral"].replace("Dt", "t*Dt", 1)},
    },
    "slope-factors": {
        **{number: {_PRINTED[number]: f"{_PRINTED[number]}**2"} for number in ("17", "23", "29")},
        "25": {_PRINTED["25"]: f"1/T*{_PRINTED['25']}"},
        "A1": {STAYS: "exp(-delta*(T - t1))", "lam*exp(lam*t1)": "lam"},
    },
    "timing-conditions": {
        "22": {"ip*Cp/theta": "ip*Cp*exp(-M*theta)/theta", "ip*Cp*exp(M*theta)/theta": "ip*Cp/theta"},
        "24": {"- ip*Cp": "- alpha*ip*Cp"},
        "28": {f"ie*p*{D}/lam": "ie*p/lam"},
    },
    "case-3": {"32": _INTEREST_OF_CASE_2, "33": _INTEREST_OF_CASE_2},
}
"""For each finding, its equations, and in each the printed terms with what should stand in their place."""


def _equation(number: str, left: str, statement: str, definition: str, basis: str = "") -> Formula:
    source = UNNUMBERED if number.isalpha() else f"Eq. {number}"
    fault = next((name for name, slips in _SLIPS.items() if number in slips), "")
    formula = Formula(source, left, statement, _PRINTED[number], definition, basis=basis)
    return replace(formula, fault=fault, slips=_SLIPS[fault][number]) if fault else formula


_MODEL = {
    "I1": _equation("2", "I_1(t)", "The stock.", "Integral(Dt.subs(t, u)*exp(theta*(u - t)), (u, t, t1))"),
    "I0": _equation("3", "I_0", "The opening stock.", "I1.subs(t, 0)"),
    "I2": _equation("5", "I_2(t)", "The backlog.", "-Integral((Dt*waits).subs(t, u), (u, t1, t))"),
    "S": _equation("6", "S", "The largest backlog.", "-I2.subs(t, T)"),
    "Q": _equation("7", "Q", "The order quantity.", "I0 + S"),
    "SR": _equation("SR", "SR", "The revenue.", "p*(Integral(Dt, (t, 0, t1)) + S)"),
    "PC": _equation("PC", "PC", "The purchase cost.", "Cp*Q"),
    "HC": _equation("HC", "HC", "The holding cost.", "Ch*Integral(I1, (t, 0, t1))"),
    "BC": _equation("BC", "BC", "The cost of backorders.", "Cb*Integral(-I2, (t, t1, T))"),
    "OC": _equation("OC", "OC", "The cost of lost sales.", "Cl*Integral(Dt*(1 - waits), (t, t1, T))"),
    "IP1": _equation("8", "IP_1", "The interest paid in Case 1.", "ip*Cp*Q*mean_lead"),
    "TP1": _equation("9", "TP_1", "The profit per year in Case 1.", "(trading - IP1)/T"),
    "IP2": _equation(
        "10", "IP_2", "The interest paid in Case 2.", "alpha*IP1 + ip*Cp*Integral(I1, (t, M, t1))"
    ),
    "IE2_integral": _equation("11, integral", "IE_2", "It equals the closed form.", "IE2"),
    "IE2": _equation(
        "11, closed form", "IE_2", "The interest earned in Case 2.", "IE2_integral", "corrected"
    ),
    "TP2": _equation("12", "TP_2", "The profit per year in Case 2.", "(trading - IP2 + IE2)/T"),
    "IP3": _equation("13", "IP_3", "The interest paid in Case 3.", "alpha*IP1", "definition"),
    "IE3_integral": _equation("14, integral", "IE_3", "It equals the closed form.", "IE3"),
    "IE3": _equation(
        "14, closed form", "IE_3", "The interest earned in Case 3.", "IE3_integral", "corrected"
    ),
    "TP3": _equation("15", "TP_3", "The profit per year in Case 3.", "(trading - IP3 + IE3)/T"),
}


def _slope(case: int, variable: str) -> str:
    return rf"\frac{{\partial TP_{case}}}{{\partial {variable}}}"


def _bend(case: int, variable: str) -> str:
    return rf"\frac{{\partial^2 TP_{case}}}{{\partial {variable}^2}}"


def _conditions(case: int) -> dict[str, Formula]:
    """Section 3 gives each case the same six equations, from Eq. 16, 22 or 28 on."""
    TP = f"TP{case}"
    six = {
        "t1_slope": (_slope(case, "t_1"), "The slope of profit in $t_1$.", f"diff({TP}, t1)"),
        "T_slope": (_slope(case, "T"), "The slope of profit in $T$.", f"diff({TP}, T)"),
        "cycle_slope": (f"CTP_{case}'", "The slope in $T$ of one cycle's profit.", f"diff(C{TP}, T)"),
        "p_slope": (_slope(case, "p"), "The slope of profit in $p$.", f"diff({TP}, p)"),
        "p_bend": (_bend(case, "p"), "The curvature of profit in $p$.", f"diff(p_slope{case}, p)"),
        "price": ("p^*", "The best price for a timing.", f"p - p_slope{case}/p_bend{case}"),
    }
    numbered = enumerate(six.items(), 10 + 6 * case)
    return {f"{name}{case}": _equation(str(number), *parts) for number, (name, parts) in numbered}


_APPENDIX = {
    "t1_bend": _equation("A1", _bend(1, "t_1"), "The curvature of profit in $t_1$.", "diff(t1_slope1, t1)"),
    "T_slope": _equation("A2", _slope(1, "T"), "The slope of profit in $T$.", "diff(TP1, T)"),
    "Q_slope": _equation("A5", "Q'(T)", "The slope of its numerator.", "diff(T*cycle_slope1 - CTP1, T)"),
    "cycle_bend": _equation(
        "A6", "CTP_1''", "The curvature in $T$ of one cycle's profit.", "diff(cycle_slope1, T)"
    ),
}
_WHERE = {
    "Dt": f"{D}*exp(lam*t)",
    **{f"CTP{case}": f"T*TP{case}" for case in (1, 2, 3)},
    # Ours, for the definitions and the chapter.
    "waits": "exp(-delta*(T - t))",
    "mean_lead": "(L + L/N)/2",  # of N payments, spaced evenly from L to L/N before delivery
    "trading": "SR - Co - PC - HC - BC - OC",
    "U": "SR/p",  # units sold
    "c": COST_1,
}

FORMULAS = Formulas(
    MODEL.symbols | {"t": "t", "u": "u", "Dt": "D(t)", "CTP1": "CTP_1", "CTP2": "CTP_2", "CTP3": "CTP_3"},
    _MODEL | _conditions(1) | _conditions(2) | _conditions(3) | _APPENDIX,
    _WHERE,
    signed=["lam"],
)


def _line(names: str, place: str, printed: str, correct: str) -> Correction:
    return Correction(place, f"${printed}$", f"${correct}$", FORMULAS.edits(*names.split()))


_OF_CASE_3 = r"e^{\lambda t_1} (\lambda t_1 - 1) + (M - t_1) \lambda (e^{\lambda t_1} - 1)"
CORRECTIONS = {
    "damaged-formulas": (
        _line("S", "Eq. 6, at the end", r"e^{\cdots} - e^{\cdots}", r"[e^{\cdots} - e^{\cdots}]"),
        _line("TP1 p_slope1", "Eqs. 9 and 19", r"e^{\lambda t_1 + \theta}", r"e^{\lambda t_1} + \theta"),
        _line("TP3", "Eq. 15, interest earned", r"(1 - \alpha) i_p", r"(1 - \alpha) i_e p"),
        Correction("Eq. 32, term in $i_e$", "outside the bracket after $-2b$", "inside it, as in Eq. 26"),
    ),
    "interest-integral": (
        _line("IE2_integral", "Eq. 11, both integrals", r"\int \cdots dt", r"\int t \cdots dt"),
        _line("IE3_integral", "Eq. 14, first integral only", r"\int D(p, t) dt", r"\int t D(p, t) dt"),
    ),
    "slope-factors": (
        _line("T_slope1 T_slope2 T_slope3", "Eqs. 17, 23 and 29, denominator", "T", "T^2"),
        _line("p_slope2", "Eq. 25", r"[\cdots]", r"[\cdots]/T"),
        _line("t1_bend", "Eq. A1, terms in $C_b$ and $p + C_L$", r"(\cdots)", r"(\cdots) e^{-\lambda t_1}"),
    ),
    "timing-conditions": (
        _line("t1_slope2", r"Eq. 22, both terms in $i_p C_p/\theta$", r"(\cdots)", r"(\cdots) e^{-M \theta}"),
        _line("cycle_slope2", "Eq. 24, last term", "i_p C_p", r"\alpha i_p C_p"),
        _line("t1_slope3", "Eq. 28, last term", r"i_e p (a - bp)/\lambda", r"i_e p/\lambda"),
    ),
    "case-3": (_line("p_bend3 price3", "Eqs. 32 and 33", r"e^{\lambda M} (\lambda M - 1)", _OF_CASE_3),),
}
"""For each finding, its lines on the sheet of corrections. They say in words what `_SLIPS` does."""
