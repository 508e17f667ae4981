"""The paper's formulas, model-transcribed, each with the integral or derivative that defines it.

From Eq. 11 on the paper writes H/N for T. Eqs. 9 to 12 end in the same factor, which is held here once. The
paper's derivatives leave it out, harmlessly: it is positive and holds neither s nor t1.
"""

import sympy as sp

from invlib.audit.formulas import Formula, Formulas
from invlib.papers.rajan import MODEL

_WHERE = {
    "demand": "(a - b*s)*exp(-lam*t)",
    "cycle1": "SR + IE1 - K - PC - HC - SC - OC - IP1",
    "cycle2": "SR + IE2 - K - PC - HC - SC - OC",
    "w": "T - t1",
}

_TERMS = {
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
    ),
    "Im": Formula(
        "Eq. 5",
        "I_m",
        "The opening stock.",
        "(a - b*s)/(lam - theta)*(1 - exp(-(lam - theta)*t1))",
        "I1.subs(t, 0)",
    ),
    "Ib": Formula(
        "Eq. 6",
        "I_b",
        "The largest backlog.",
        "(a - b*s)/(lam - delta)*exp(-delta*T)*(exp(-(lam - delta)*t1) - exp(-(lam - delta)*T))",
        "-I2.subs(t, T)",
    ),
    "order": Formula(
        "Eq. 7",
        "Q",
        "The order quantity.",
        "(a - b*s)/(lam - theta)*(1 - exp(-(lam - theta)*t1))"
        " + (a - b*s)/(lam - delta)*exp(-delta*T)*(exp(-(lam - delta)*t1) - exp(-(lam - delta)*T))",
        "Im + Ib",
    ),
    "PC": Formula(
        "Term of Eq. 9",
        "PC",
        "The purchase cost.",
        "c*(a - b*s)*(1/(lam - theta)*(1 - exp(-(lam - theta)*t1))"
        " + 1/(lam - delta)*exp(-delta*T)*(exp(-(lam - delta)*t1) - exp(-(lam - delta)*T)))",
        "c*order",
    ),
    "HC": Formula(
        "Term of Eq. 9",
        "HC",
        "The holding cost.",
        "h*(a - b*s)/(lam - theta)*(1/(lam + R)*(1 - exp(-(lam + R)*t1))"
        " + 1/(R + theta)*(exp(-(lam + R)*t1) - exp(-(lam - theta)*t1)))",
        "h*Integral(I1*exp(-R*t), (t, 0, t1))",
    ),
    "SR": Formula(
        "Term of Eq. 9",
        "SR",
        "The revenue.",
        "s*(a - b*s)*(1/(lam + R)*(1 - exp(-(lam + R)*t1))"
        " + 1/(lam - delta)*exp(-(delta + R)*T)*(exp(-(lam - delta)*t1) - exp(-(lam - delta)*T)))",
        "s*Integral(demand*exp(-R*t), (t, 0, t1)) + s*exp(-R*T)*Ib",
    ),
    "SC": Formula(
        "Term of Eq. 9",
        "SC",
        "The cost of backorders.",
        "c2*(a - b*s)/(lam - delta)*exp(-delta*T)"
        "*(1/R*(exp(-(lam - delta)*t1 - R*t1) - exp(-(lam - delta)*t1 - R*T))"
        " + 1/(delta - lam - R)*(exp((delta - lam - R)*t1) - exp((delta - lam - R)*T)))",
        "c2*Integral(-I2*exp(-R*t), (t, t1, T))",
    ),
    "OC": Formula(
        "Term of Eq. 9",
        "OC",
        "The cost of lost sales.",
        "c0*(a - b*s)*(1/(lam + R)*(exp(-(lam + R)*t1) - exp(-(lam + R)*T))"
        " + 1/(delta - lam - R)*(exp(-delta*T + (delta - lam - R)*t1) - exp(-(lam + R)*T)))",
        "c0*Integral(demand*(1 - exp(-delta*(T - t)))*exp(-R*t), (t, t1, T))",
    ),
    "IP1": Formula(
        "Term of Eq. 9",
        "IP_1",
        "The interest payable in Case (i).",
        "c*Ic*(a - b*s)/(lam - theta)*(1/(lam + R)*(exp(-(lam + R)*M) - exp(-(lam + R)*t1))"
        " + 1/(R + theta)*(exp(-(lam + R)*t1) - exp(-(lam - theta)*t1 - (R + theta)*M)))",
        "c*Ic*Integral(I1*exp(-R*t), (t, M, t1))",
    ),
    "IE1": Formula(
        "Term of Eq. 9",
        "IE_1",
        "The interest earned in Case (i).",
        "s*Ie*(a - b*s)*(1/(lam + R)**2*(1 - exp(-(lam + R)*M)) - M*exp(-(lam + R)*M)/(lam + R))",
        "s*Ie*Integral(demand*t*exp(-R*t), (t, 0, M))",
    ),
    "IE2": Formula(
        "Term of Eq. 10",
        "IE_2",
        "The interest earned in Case (ii).",
        "s*Ie*(a - b*s)*(1/(lam + R)**2*(1 - exp(-(lam + R)*t1)) - t1/(lam + R)*exp(-(lam + R)*t1)"
        " + (M - t1)/lam*exp(-R*t1)*(1 - exp(-lam*t1)))",
        "s*Ie*(Integral(demand*t*exp(-R*t), (t, 0, t1)) + (M - t1)*exp(-R*t1)*Integral(demand, (t, 0, t1)))",
    ),
    "joined": Formula(
        "Eq. 8",
        "IE_1 - IP_1",
        "The two cases give the same profit at $t_1 = M$.",
        "(IE1 - IP1).subs(t1, M)",
        "IE2.subs(t1, M)",
    ),
}


# The brackets of Eq. 9. A later formula uses one only where it repeats it symbol for symbol.
_QUEUE = "(exp(-(lam - delta)*t1) - exp(-(lam - delta)*T))"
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
_INTEREST_19 = "(exp((lam + R)*t1) - 1 - t1*(lam + R))/((lam + R)**2*exp((lam + R)*t1))"

_PROFITS = {
    "cycles": Formula(
        "Last factor of Eqs. 9 to 12",
        "A",
        "The present value of one unit of money in every cycle.",
        "(1 - exp(-R*H))/(1 - exp(-R*T))",
        "Integral(exp(-R*t), (t, 0, H))/Integral(exp(-R*t), (t, 0, T))",
    ),
    "TP1": Formula(
        "Eq. 9",
        "TP_1 / A",
        "A cycle's profit in Case (i).",
        f"(a - b*s)*(s*({_SOLD}) - K/(a - b*s) - c*({_BOUGHT}) - h/(lam - theta)*({_HELD})"
        f" - c2*exp(-delta*T)/(lam - delta)*({_WAITED} + {_JOINED}) - c0*({_ARRIVED} + {_STAYED})"
        f" - c*Ic/(lam - theta)*({_FINANCED})"
        " + s*Ie*((1 - exp(-(lam + R)*M))/(lam + R)**2 - M*exp(-(lam + R)*M)/(lam + R)))",
        "cycle1",
    ),
    "eq10": Formula(
        "Eq. 10",
        "TP_2 / A",
        "A cycle's profit in Case (ii).",
        f"(a - b*s)*(s*({_SOLD}) - K/(a - b*s) - c*({_BOUGHT}) - h/(lam - theta)*({_HELD})"
        f" - c2*exp(-delta*T)/(lam - delta)*({_WAITED}"
        " + (exp((delta - lam - R)*t1) - exp(-(lam - R)*T))/(delta - lam - R))"
        f" - c0*({_ARRIVED} + {_STAYED}) + s*Ie*({_DEPOSITED} + {_BANKED}))",
        "cycle2",
        fault="symbols",
        slips={"exp(-(lam - R)*T)": "exp((delta - lam - R)*T)"},
    ),
    "eq11": Formula(
        "Eq. 11",
        "TP_1 / A",
        "A cycle's profit in Case (i), for given $N$.",
        f"(a - b*s)*(s*({_SOLD}) - K/(a - b*s) - c*({_BOUGHT}) - h/(lam - theta)*({_HELD})"
        f" - c2*exp(-delta*T)/(lam - delta)*({_WAITED} + {_JOINED}) - c0*({_ARRIVED} + {_STAYED})"
        f" - c*Ic/(lam - theta)*({_FINANCED})"
        " + s*Ie*((1 - exp(-(lam + R)*M))/(lam + R)**2 - M*exp(-(lam + R)*H)/(lam + R)))",
        "cycle1",
        fault="symbols",
        slips={"exp(-(lam + R)*H)": "exp(-(lam + R)*M)"},
    ),
    "TP2": Formula(
        "Eq. 12",
        "TP_2 / A",
        "A cycle's profit in Case (ii), for given $N$.",
        f"(a - b*s)*(s*({_SOLD}) - K/(a - b*s) - c*({_BOUGHT}) - h/(lam - theta)*({_HELD})"
        f" - c2*exp(-delta*T)/(lam - delta)*({_WAITED} + {_JOINED})"
        f" - c0*({_ARRIVED} + {_STAYED}) + s*Ie*({_DEPOSITED} + {_BANKED}))",
        "cycle2",
    ),
}

_CONDITIONS = {
    "t1_slope": Formula(
        "Eq. 13",
        r"\frac{\partial TP_1}{\partial t_1}",
        "The slope of profit in $t_1$.",
        "(a - b*s)*(s*(exp(-(lam + R)*t1) - exp(-(delta + R)*T)*exp(-(lam - delta)*t1))"
        " - c*(exp(-(lam - theta)*t1) - exp(-(lam - delta)*t1)*exp(-delta*T)) - h/(lam - theta)"
        "*(exp(-(lam + R)*t1) + ((lam - theta)*exp(-(lam - theta)*t1) - (lam + R)*exp(-(lam + R)*t1))/(R + theta))"
        " - c2*exp(-delta*T)/(lam - delta)*(exp((delta - lam - R)*t1)"
        " + ((delta - lam - R)*exp((delta - lam - R)*t1) + (lam - delta)*exp(-(lam - theta)*t1 - R*T))/R)"
        " - c0*(exp((delta - lam - R)*t1 - delta*T) - exp(-(lam + R)*t1)) - c*Ic/(lam - theta)*(exp(-(lam + R)*t1)"
        " + ((lam - theta)*exp(-(lam - theta)*t1 - (R + theta)*M) - (lam + R)*exp(-(lam + R)*t1))/(R + theta)))",
        "diff(cycle1, t1)",
        fault="symbols",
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
        "diff(t1_slope, t1) + (lam + R)*t1_slope",
        fault="curvature",
        slips={
            "(h + c*Ic)/(R + theta)": "h/(R + theta)",
            "c2/R*exp(-R*T)": "c2/R*exp(-(R + delta)*T)",
            "(h + c*Ic)*exp(-(lam - theta)*t1 - (R + theta)*M)": "c*Ic*exp(-(lam - theta)*t1 - (R + theta)*M)",
        },
    ),
    "s_slope": Formula(
        "Eq. 15",
        r"\frac{\partial TP_1}{\partial s}",
        "The slope of profit in $s$.",
        f"(a - 2*b*s)*({_SOLD} + Ie*((1 - exp(-(lam + R)*M))/(lam + R)**2 - M*exp(-(lam + R)*M)/(lam + R)))"
        f" + b*c*({_BOUGHT}) + b*h/(lam - theta)*({_HELD})"
        f" + b*c2*exp(-delta*T)/(lam - delta)*({_WAITED} + {_STAYED})"
        f" + b*c0*({_ARRIVED} + (exp(-delta*T + (delta - lam - R)*t1) - exp(-(lam - H)*T))/(delta - lam - R))"
        f" + b*c*Ie/(lam - theta)*({_FINANCED})",
        "diff(cycle1, s)",
        fault="symbols",
        slips={
            "exp(-delta*T + (delta - lam - R)*t1) - exp(-(lam + R)*T)": (
                "exp((delta - lam - R)*t1) - exp((delta - lam - R)*T)"
            ),
            "exp(-(lam - H)*T)": "exp(-(lam + R)*T)",
            "b*c*Ie": "b*c*Ic",
        },
    ),
    "s_bend": Formula(
        "Eq. 16",
        r"\frac{\partial^2 TP_1}{\partial s^2}",
        "The curvature in $s$.",
        "-2*b*((exp((lam + R)*t1) - 1)/((lam + R)*exp((lam + R)*t1)) + exp(-(delta + R)*T)/(lam - delta)"
        "*((exp((lam - delta)*T) - exp((lam - delta)*t1))/exp((lam - delta)*t1 + T))"
        " + Ie*((exp((lam + R)*M) - 1 - M*(lam + R))/((lam + R)**2*exp((lam + R)*M))))",
        "diff(cycle1, s, 2)",
        fault="symbols",
        slips={"exp((lam - delta)*t1 + T)": "exp((lam - delta)*(t1 + T))"},
    ),
    "t1_slope2": Formula(
        "Eq. 17",
        r"\frac{\partial TP_2}{\partial t_1}",
        "The slope of profit in $t_1$, in Case (ii).",
        "(a - b*s)*(s*(exp(-(lam + R)*t1) - exp((delta + R)*T)*exp((lam - delta)*t1))"
        " - c*(exp((lam - theta)*t1) - exp(-(lam - delta)*t1)*exp(-delta*T)) - h/(lam - theta)"
        "*(exp(-(lam + R)*t1) + ((lam - theta)*exp(-(lam - theta)*t1) - (lam + R)*exp(-(lam + R)*t1))/(R + theta))"
        " - c2*exp(-delta*T)/(lam - delta)*(exp((delta - lam - R)*t1)"
        " + ((delta - lam - R)*exp((delta - lam - R)*t1) + (lam - delta)*exp(-(lam - delta)*t1 - R*T))/R)"
        " - c0*(exp((delta - lam - R)*t1 - delta*T) - exp(-(lam + R)*t1)) + s*Ie*(t1*exp(-(lam + R)*t1)"
        " + exp(-R*t1)/R*((M - t1)*exp(-lam*t1)/lam - (1 - exp(-lam*t1))*(1 + R*(M - t1)))))",
        "diff(cycle2, t1)",
        fault="symbols",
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
    "s_slope_rest": Formula(
        "Eq. 18, other terms",
        r"\frac{\partial (TP_2 - IE_2)}{\partial s}",
        "The slope in $s$ of revenue less costs, in Case (ii).",
        f"(a - 2*b*s)*({_SOLD}) + b*c*({_BOUGHT}) + b*h/(lam - theta)*({_HELD})"
        f" + b*c2*exp(-delta*T)/(lam - delta)*({_WAITED}"
        f" + (exp((delta - lam - R)*t1) - exp(-(lam - R)*T))/(delta - lam - R)) + b*c0*({_ARRIVED} + {_STAYED})",
        "diff(cycle2 - IE2, s)",
        fault="symbols",
        slips={"exp(-(lam - R)*T)": "exp((delta - lam - R)*T)"},
    ),
    "s_bend_sales": Formula(
        "Eq. 19, other terms",
        r"\frac{\partial^2 SR}{\partial s^2}",
        "The curvature in $s$ of revenue.",
        "-2*b*((exp((lam + R)*t1) - 1)/((lam + R)*exp((lam + R)*t1)) + exp(-(delta + R)*T)/(lam - delta)"
        "*((exp((lam - delta)*T) - exp((lam - delta)*t1))/exp((lam - delta)*t1 + T)))",
        "diff(SR, s, 2)",
        fault="symbols",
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

PRINTED = _TERMS | _PROFITS | _CONDITIONS

_COLLECTED = {
    "gain": Formula(
        "Eq. 13, collected",
        "G_1",
        "The condition for $t_1$, in our arrangement.",
        "s*(1 - exp(-(delta + R)*w)) + c0*(1 - exp(-delta*w)) + c2*exp(-delta*w)*(1 - exp(-R*w))/R"
        " - c*exp(R*t1)*(exp(theta*t1) - exp(-delta*w))"
        " - h*(exp((R + theta)*t1) - 1)/(R + theta) - c*Ic*(exp((R + theta)*(t1 - M)) - 1)/(R + theta)",
        "t1_slope/(demand*exp(-R*t)).subs(t, t1)",
    ),
    "gain2": Formula(
        "Eq. 17, collected",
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

FORMULAS = Formulas(
    MODEL.symbols | {"t": "t", "u": "u", "w": "w"},
    PRINTED | _COLLECTED,
    _WHERE,
    functions={"B": lambda wait: sp.exp(-sp.Symbol("delta", positive=True) * wait)},  # Assumption 6
)
