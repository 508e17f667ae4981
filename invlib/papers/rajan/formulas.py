"""The paper's formulas, model-transcribed, each with the integral or derivative that defines it.

From Eq. 11 on the paper writes H/N for T. Eqs. 9 to 12 end in the same factor, which is held here once. The
paper's derivatives leave it out, harmlessly: it is positive and holds neither s nor t1.
The faulty formulas are too long to quote, so statements.py gives the place of each slip.
"""

from functools import partial

import sympy as sp

from invlib.audit.formulas import Formula, Formulas
from invlib.papers.rajan import MODEL

_Garbled = partial(Formula, fault="symbols")
_Term = partial(Formula, "Term of Eq. 9")

_WHERE = {
    "demand": "(a - b*s)*exp(-lam*t)",
    "cycle1": "SR + IE1 - K - PC - HC - SC - OC - IP1",
    "cycle2": "SR + IE2 - K - PC - HC - SC - OC",
    "w": "T - t1",
}

# Pieces that the paper repeats. A formula uses one only where it has it term for term.
_QUEUE = "(exp(-(lam - delta)*t1) - exp(-(lam - delta)*T))"
_STOCKED = "(a - b*s)/(lam - theta)*(1 - exp(-(lam - theta)*t1))"
_BACKLOGGED = f"(a - b*s)/(lam - delta)*exp(-delta*T)*{_QUEUE}"
_SOLD = f"(1 - exp(-(lam + R)*t1))/(lam + R) + exp(-(delta + R)*T)/(lam - delta)*{_QUEUE}"
_BOUGHT = f"(1 - exp(-(lam - theta)*t1))/(lam - theta) + exp(-delta*T)/(lam - delta)*{_QUEUE}"
_HELD = "(1 - exp(-(lam + R)*t1))/(lam + R) + (exp(-(lam + R)*t1) - exp(-(lam - theta)*t1))/(R + theta)"
_WAITED = "(exp(-(lam - delta)*t1 - R*t1) - exp(-(lam - delta)*t1 - R*T))/R"
_ARRIVED = "(exp(-(lam + R)*t1) - exp(-(lam + R)*T))/(lam + R)"
_STAYED = "(exp(-delta*T + (delta - lam - R)*t1) - exp(-(lam + R)*T))/(delta - lam - R)"
_FINANCED = (
    "(exp(-(lam + R)*M) - exp(-(lam + R)*t1))/(lam + R)"
    " + (exp(-(lam + R)*t1) - exp(-(lam - theta)*t1 - (R + theta)*M))/(R + theta)"
)
_JOINED = "(exp((delta - lam - R)*t1) - exp((delta - lam - R)*T))/(delta - lam - R)"
_DEPOSITED = "(1 - exp(-(lam + R)*t1))/(lam + R)**2 - t1*exp(-(lam + R)*t1)/(lam + R)"
_BANKED = "(M - t1)/lam*exp(-R*t1)*(1 - exp(-lam*t1))"
_EARNED = "(1 - exp(-(lam + R)*M))/(lam + R)**2 - M*exp(-(lam + R)*M)/(lam + R)"
_PAYABLE = f"- c*Ic/(lam - theta)*({_FINANCED})"
_CASE_II = f"+ s*Ie*({_DEPOSITED} + {_BANKED})"
_JOINED_10 = "(exp((delta - lam - R)*t1) - exp(-(lam - R)*T))/(delta - lam - R)"
_INTEREST_19 = "(exp((lam + R)*t1) - 1 - t1*(lam + R))/((lam + R)**2*exp((lam + R)*t1))"
_HOLDING_13 = (
    "h/(lam - theta)*(exp(-(lam + R)*t1)"
    " + ((lam - theta)*exp(-(lam - theta)*t1) - (lam + R)*exp(-(lam + R)*t1))/(R + theta))"
)
_SALES_16 = (
    "(exp((lam + R)*t1) - 1)/((lam + R)*exp((lam + R)*t1)) + exp(-(delta + R)*T)/(lam - delta)"
    "*((exp((lam - delta)*T) - exp((lam - delta)*t1))/exp((lam - delta)*t1 + T))"
)


def _profit(interest: str, joined: str = _JOINED) -> str:
    """Eqs. 9 to 12, which differ only in their interest and in one piece of the cost of backorders."""
    return (
        f"(a - b*s)*(s*({_SOLD}) - K/(a - b*s) - c*({_BOUGHT}) - h/(lam - theta)*({_HELD})"
        f" - c2*exp(-delta*T)/(lam - delta)*({_WAITED} + {joined}) - c0*({_ARRIVED} + {_STAYED}) {interest})"
    )


PRINTED = {
    "joining": Formula(
        "Eq. 2",
        r"\frac{d I_2}{d t}",
        "The rate at which the backlog grows.",
        "-(a - b*s)*exp(-lam*t)*B(t)",
        "diff(I2, t)",
        fault="backlog-share",
        slips={"B(t)": "B(T - t)"},
    ),
    "I1": Formula(
        "Eq. 3",
        "I_1(t)",
        "The stock.",
        "(a - b*s)/(lam - theta)*exp(-lam*t)*(1 - exp((lam - theta)*(t - t1)))",
        "Integral((a - b*s)*exp(-lam*u)*exp(theta*(u - t)), (u, t, t1))",
    ),
    "I2": Formula(
        "Eq. 4",
        "I_2(t)",
        "The backlog.",
        "(a - b*s)/(lam - delta)*exp(-delta*T)*(exp(-(lam - delta)*t) - exp(-(lam - delta)*t1))",
        "-Integral((a - b*s)*exp(-lam*u)*exp(-delta*(T - u)), (u, t1, t))",
        basis="corrected",
    ),
    "Im": Formula("Eq. 5", "I_m", "The opening stock.", _STOCKED, "I1.subs(t, 0)"),
    "Ib": Formula("Eq. 6", "I_b", "The largest backlog.", _BACKLOGGED, "-I2.subs(t, T)"),
    "order": Formula("Eq. 7", "Q", "The order quantity.", f"{_STOCKED} + {_BACKLOGGED}", "Im + Ib"),
    "PC": _Term("PC", "The purchase cost.", f"c*(a - b*s)*({_BOUGHT})", "c*order"),
    "HC": _Term(
        "HC",
        "The holding cost.",
        f"h*(a - b*s)/(lam - theta)*({_HELD})",
        "h*Integral(I1*exp(-R*t), (t, 0, t1))",
    ),
    "SR": _Term(
        "SR",
        "The revenue.",
        f"s*(a - b*s)*({_SOLD})",
        "s*Integral(demand*exp(-R*t), (t, 0, t1)) + s*exp(-R*T)*Ib",
        basis="corrected",  # the paper's integral has B(t), as Eq. 2 does
    ),
    "SC": _Term(
        "SC",
        "The cost of backorders.",
        f"c2*(a - b*s)/(lam - delta)*exp(-delta*T)*({_WAITED} + {_JOINED})",
        "-c2*Integral(I2*exp(-R*t), (t, t1, T))",
    ),
    "OC": _Term(
        "OC",
        "The cost of lost sales.",
        f"c0*(a - b*s)*({_ARRIVED} + {_STAYED})",
        "c0*Integral(demand*(1 - exp(-delta*(T - t)))*exp(-R*t), (t, t1, T))",
        basis="corrected",  # our copy ends the integral at t
    ),
    "IP1": _Term(
        "IP_1",
        "The interest payable in Case (i).",
        f"c*Ic*(a - b*s)/(lam - theta)*({_FINANCED})",
        "c*Ic*Integral(I1*exp(-R*t), (t, M, t1))",
    ),
    "IE1": _Term(
        "IE_1",
        "The interest earned in Case (i).",
        f"s*Ie*(a - b*s)*({_EARNED})",
        "s*Ie*Integral(demand*t*exp(-R*t), (t, 0, M))",
    ),
    "IE2": Formula(
        "Term of Eq. 10",
        "IE_2",
        "The interest earned in Case (ii).",
        f"s*Ie*(a - b*s)*({_DEPOSITED} + {_BANKED})",
        "s*Ie*(Integral(demand*t*exp(-R*t), (t, 0, t1)) + (M - t1)*exp(-R*t1)*Integral(demand, (t, 0, t1)))",
    ),
    "joined": Formula(
        "Eq. 8",
        "IE_1 - IP_1",
        "The two cases agree at $t_1 = M$.",
        "(IE1 - IP1).subs(t1, M)",
        "IE2.subs(t1, M)",
    ),
    "cycles": Formula(
        "Last factor of Eqs. 9 to 12",
        "A",
        "The present value of one unit of money at the start of each of the $N$ cycles.",
        "(1 - exp(-R*H))/(1 - exp(-R*T))",
        "summation(exp(-R*T)**k, (k, 0, H/T - 1)).args[-1].expr",  # SymPy's other branch is for R = 0
    ),
    "TP1": Formula(
        "Eq. 9",
        "TP_1 / A",
        "A cycle's profit in Case (i).",
        _profit(f"{_PAYABLE} + s*Ie*({_EARNED})"),
        "cycle1",
    ),
    "eq10": _Garbled(
        "Eq. 10",
        "TP_2 / A",
        "A cycle's profit in Case (ii).",
        _profit(_CASE_II, _JOINED_10),
        "cycle2",
        slips={"exp(-(lam - R)*T)": "exp((delta - lam - R)*T)"},
    ),
    "eq11": _Garbled(
        "Eq. 11",
        "TP_1 / A",
        "A cycle's profit in Case (i), for given $N$.",
        _profit(f"{_PAYABLE} + s*Ie*((1 - exp(-(lam + R)*M))/(lam + R)**2 - M*exp(-(lam + R)*H)/(lam + R))"),
        "cycle1",
        slips={"exp(-(lam + R)*H)": "exp(-(lam + R)*M)"},
    ),
    "TP2": Formula(
        "Eq. 12", "TP_2 / A", "A cycle's profit in Case (ii), for given $N$.", _profit(_CASE_II), "cycle2"
    ),
    "t1_slope": _Garbled(
        "Eq. 13",
        r"\frac{\partial TP_1}{\partial t_1}",
        "The slope of profit in $t_1$.",
        "(a - b*s)*(s*(exp(-(lam + R)*t1) - exp(-(delta + R)*T)*exp(-(lam - delta)*t1))"
        f" - c*(exp(-(lam - theta)*t1) - exp(-(lam - delta)*t1)*exp(-delta*T)) - {_HOLDING_13}"
        " - c2*exp(-delta*T)/(lam - delta)*(exp((delta - lam - R)*t1)"
        " + ((delta - lam - R)*exp((delta - lam - R)*t1) + (lam - delta)*exp(-(lam - theta)*t1 - R*T))/R)"
        " - c0*(exp((delta - lam - R)*t1 - delta*T) - exp(-(lam + R)*t1)) - c*Ic/(lam - theta)*(exp(-(lam + R)*t1)"
        " + ((lam - theta)*exp(-(lam - theta)*t1 - (R + theta)*M) - (lam + R)*exp(-(lam + R)*t1))/(R + theta)))",
        "diff(cycle1, t1)",
        slips={"exp(-(lam - theta)*t1 - R*T)": "exp(-(lam - delta)*t1 - R*T)"},
    ),
    "t1_bend": Formula(
        "Eq. 14",
        r"\frac{\partial^2 TP_1}{\partial t_1^2}",
        "The curvature in $t_1$, where the slope is zero.",
        "-(a - b*s)*((R + theta)*(c + (h + c*Ic)/(R + theta))*exp(-(lam - theta)*t1)"
        " + (R + delta)*(s*exp(-(R + delta)*T) - c*exp(-delta*T) + c2/R*exp(-R*T))*exp(-(lam - delta)*t1)"
        " + (h + c*Ic)*exp(-(lam - theta)*t1 - (R + theta)*M)"
        " + delta*exp(-delta*T)*(c0 - c2/R)*exp((delta - lam - R)*t1))",
        "diff(t1_slope, t1) + (lam + R)*t1_slope",  # the added term is zero there
        fault="curvature",
        slips={
            "(h + c*Ic)/(R + theta)": "h/(R + theta)",
            "c2/R*exp(-R*T)": "c2/R*exp(-(R + delta)*T)",
            "(h + c*Ic)*exp(-(lam - theta)*t1 - (R + theta)*M)": "c*Ic*exp(-(lam - theta)*t1 - (R + theta)*M)",
        },
    ),
    "s_slope": _Garbled(
        "Eq. 15",
        r"\frac{\partial TP_1}{\partial s}",
        "The slope of profit in $s$.",
        f"(a - 2*b*s)*({_SOLD} + Ie*({_EARNED})) + b*c*({_BOUGHT}) + b*h/(lam - theta)*({_HELD})"
        f" + b*c2*exp(-delta*T)/(lam - delta)*({_WAITED} + {_STAYED})"
        f" + b*c0*({_ARRIVED} + (exp(-delta*T + (delta - lam - R)*t1) - exp(-(lam - H)*T))/(delta - lam - R))"
        f" + b*c*Ie/(lam - theta)*({_FINANCED})",
        "diff(cycle1, s)",
        slips={
            "exp(-delta*T + (delta - lam - R)*t1) - exp(-(lam + R)*T)": (
                "exp((delta - lam - R)*t1) - exp((delta - lam - R)*T)"
            ),
            "exp(-(lam - H)*T)": "exp(-(lam + R)*T)",
            "b*c*Ie": "b*c*Ic",
        },
    ),
    "s_bend": _Garbled(
        "Eq. 16",
        r"\frac{\partial^2 TP_1}{\partial s^2}",
        "The curvature in $s$.",
        f"-2*b*({_SALES_16} + Ie*((exp((lam + R)*M) - 1 - M*(lam + R))/((lam + R)**2*exp((lam + R)*M))))",
        "diff(cycle1, s, 2)",
        slips={"exp((lam - delta)*t1 + T)": "exp((lam - delta)*(t1 + T))"},
    ),
    "t1_slope2": _Garbled(
        "Eq. 17",
        r"\frac{\partial TP_2}{\partial t_1}",
        "The slope of profit in $t_1$, in Case (ii).",
        "(a - b*s)*(s*(exp(-(lam + R)*t1) - exp((delta + R)*T)*exp((lam - delta)*t1))"
        f" - c*(exp((lam - theta)*t1) - exp(-(lam - delta)*t1)*exp(-delta*T)) - {_HOLDING_13}"
        " - c2*exp(-delta*T)/(lam - delta)*(exp((delta - lam - R)*t1)"
        " + ((delta - lam - R)*exp((delta - lam - R)*t1) + (lam - delta)*exp(-(lam - delta)*t1 - R*T))/R)"
        " - c0*(exp((delta - lam - R)*t1 - delta*T) - exp(-(lam + R)*t1)) + s*Ie*(t1*exp(-(lam + R)*t1)"
        " + exp(-R*t1)/R*((M - t1)*exp(-lam*t1)/lam - (1 - exp(-lam*t1))*(1 + R*(M - t1)))))",
        "diff(cycle2, t1)",
        slips={
            "exp((delta + R)*T)*exp((lam - delta)*t1)": "exp(-(delta + R)*T)*exp(-(lam - delta)*t1)",
            "exp((lam - theta)*t1)": "exp(-(lam - theta)*t1)",
            "exp(-R*t1)/R": "exp(-R*t1)/lam",
            "(M - t1)*exp(-lam*t1)/lam": "lam*(M - t1)*exp(-lam*t1)",
        },
    ),
    "s_slope_interest": Formula(
        "Eq. 18, interest term",
        r"\frac{\partial IE_2}{\partial s}",
        "The slope in $s$ of the interest, in Case (ii).",
        f"(a - 2*b*s)*Ie*({_DEPOSITED})",
        "diff(IE2, s)",
        fault="case2-interest",
        slips={f"Ie*({_DEPOSITED})": f"Ie*({_DEPOSITED} + {_BANKED})"},
    ),
    "s_slope_rest": _Garbled(
        "Eq. 18, other terms",
        r"\frac{\partial (TP_2 - IE_2)}{\partial s}",
        "The slope in $s$ of revenue less costs, in Case (ii).",
        f"(a - 2*b*s)*({_SOLD}) + b*c*({_BOUGHT}) + b*h/(lam - theta)*({_HELD})"
        f" + b*c2*exp(-delta*T)/(lam - delta)*({_WAITED} + {_JOINED_10}) + b*c0*({_ARRIVED} + {_STAYED})",
        "diff(cycle2 - IE2, s)",
        slips={"exp(-(lam - R)*T)": "exp((delta - lam - R)*T)"},
    ),
    "s_bend_sales": _Garbled(
        "Eq. 19, other terms",
        r"\frac{\partial^2 SR}{\partial s^2}",
        "The curvature in $s$ of revenue.",
        f"-2*b*({_SALES_16})",
        "diff(SR, s, 2)",
        slips={"exp((lam - delta)*t1 + T)": "exp((lam - delta)*(t1 + T))"},
    ),
    "s_bend_interest": Formula(
        "Eq. 19, interest term",
        r"\frac{\partial^2 IE_2}{\partial s^2}",
        "The curvature in $s$ of the interest, in Case (ii).",
        f"-2*b*Ie*({_INTEREST_19})",
        "diff(IE2, s, 2)",
        fault="case2-interest",
        slips={_INTEREST_19: f"{_INTEREST_19} + {_BANKED}"},
    ),
}

COLLECTED = {
    "gain": Formula(
        "Eq. 13, rearranged",
        "G_1",
        "The condition for $t_1$, in our arrangement.",
        "s*(1 - exp(-(delta + R)*w)) + c0*(1 - exp(-delta*w)) + c2*exp(-delta*w)*(1 - exp(-R*w))/R"
        " - c*exp(R*t1)*(exp(theta*t1) - exp(-delta*w))"
        " - h*(exp((R + theta)*t1) - 1)/(R + theta) - c*Ic*(exp((R + theta)*(t1 - M)) - 1)/(R + theta)",
        "t1_slope/(demand*exp(-R*t)).subs(t, t1)",
    ),
    "gain2": Formula(
        "Eq. 17, rearranged",
        "G_2",
        "The condition for $t_1$ in Case (ii), in our arrangement.",
        "gain + c*Ic*(exp((R + theta)*(t1 - M)) - 1)/(R + theta)"
        " + s*Ie*(M - (1 + R*(M - t1))*(exp(lam*t1) - 1)/lam)",
        "t1_slope2/(demand*exp(-R*t)).subs(t, t1)",
    ),
    "price": Formula(
        "Eq. 15, solved",
        "s^*",
        "The best price, in our arrangement.",
        "a/(2*b) + s*(PC + HC + SC + OC + IP1)/(2*(SR + IE1))",
        "s - s_slope/s_bend",
    ),
}
"""Our shorter forms of three of the conditions, which the chapter shows."""

FORMULAS = Formulas(
    MODEL.symbols | {"t": "t", "u": "u", "w": "w", "k": "k", "demand": "D(t)"},
    PRINTED | COLLECTED,
    _WHERE,
    functions={"B": lambda wait: sp.exp(-sp.Symbol("delta", positive=True) * wait)},  # Assumption 6
)
