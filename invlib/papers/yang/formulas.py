"""The paper's formulas, model-transcribed, each with the integral or derivative that defines it.

The paper derives them for any demand D(p). None has a derivative beyond D'', so a parabola stands for every
demand: at any one price, its three coefficients can give D, D' and D'' any values. The examples have k = 0.
"""

from invlib.audit.formulas import Formula, Formulas
from invlib.papers.yang import MODEL

_WHERE = {
    "D": "a - b*p - k*p**2",
    "dD": "diff(D, p)",
    "ddD": "diff(D, p, 2)",
    "M": "(c2 + delta*c3)/delta",  # (4.2)
    "N": "(theta*(c + c1*td) + c1)/theta",  # (4.2)
    "t11": "t1",  # the paper's names at the stationary point of Case 1
    "T1": "T",
    "pj": "p",  # and in round j of its algorithm
    # Ours. Appendix B takes both slopes as zero, which leaves the second derivatives of one cycle's profit, over T.
    "cycle_profit": "T*TP1",
}

_MODEL = {
    "I2": Formula(
        "Eq. 3.4",
        "I_2(t)",
        "The stock while it decays.",
        "D/theta*(exp(theta*(t1 - t)) - 1)",
        "Integral(D*exp(theta*(u - t)), (u, t, t1))",
    ),
    "I0": Formula(
        "Eq. 3.5",
        "I_0",
        "The opening stock.",
        "D/theta*(exp(theta*(t1 - td)) - 1) + D*td",
        "I2.subs(t, td) + Integral(D, (u, 0, td))",
    ),
    "I1": Formula(
        "Eqs. 3.2, 3.6",
        "I_1(t)",
        "The stock before decay starts.",
        "D/theta*(exp(theta*(t1 - td)) - 1) + D*(td - t)",
        "I0 - Integral(D, (u, 0, t))",
    ),
    "I3": Formula(
        "Eq. 3.8",
        "I_3(t)",
        "The backlog during the shortage.",
        "-D/delta*(log(1 + delta*(T - t1)) - log(1 + delta*(T - t)))",
        "-Integral(D/(1 + delta*(T - u)), (u, t1, t))",
    ),
    "S": Formula("Eq. 3.9", "S", "The largest backlog.", "D/delta*log(1 + delta*(T - t1))", "-I3.subs(t, T)"),
    "Q1": Formula(
        "Eq. 3.10",
        "Q",
        "The order quantity in Case 1.",
        "D/theta*(exp(theta*(t1 - td)) - 1) + D*td + D/delta*log(1 + delta*(T - t1))",
        "I0 + S",
    ),
    "HC": Formula(
        "Eq. 3.11",
        "HC",
        "The holding cost.",
        "c1*D*(td/theta*(exp(theta*(t1 - td)) - 1) + td**2/2"
        " + 1/theta**2*(exp(theta*(t1 - td)) - theta*(t1 - td) - 1))",
        "c1*(Integral(I1, (t, 0, td)) + Integral(I2, (t, td, t1)))",
    ),
    "SC": Formula(
        "Eq. 3.12",
        "SC",
        "The cost of backorders.",
        "c2*D/delta*(T - t1 - log(1 + delta*(T - t1))/delta)",
        "c2*Integral(-I3, (t, t1, T))",
    ),
    "OC": Formula(
        "Eq. 3.13",
        "OC",
        "The cost of lost sales.",
        "c3*D*(T - t1 - log(1 + delta*(T - t1))/delta)",
        "c3*Integral(D*(1 - 1/(1 + delta*(T - t))), (t, t1, T))",
    ),
    "PC": Formula(
        "Eq. 3.14",
        "PC",
        "The purchase cost.",
        "c*D*(1/theta*(exp(theta*(t1 - td)) - 1) + td + 1/delta*log(1 + delta*(T - t1)))",
        "c*Q1",
    ),
    "SR": Formula(
        "Eq. 3.15",
        "SR",
        "The revenue.",
        "p*D*(t1 + 1/delta*log(1 + delta*(T - t1)))",
        "p*(Integral(D, (t, 0, t1)) + S)",
    ),
    "TP1": Formula(
        "Eq. 3.16",
        "TP_1",
        "The profit per unit time in Case 1.",
        "D/T*((p - c + (c2 + delta*c3)/delta)*(t1 + log(1 + delta*(T - t1))/delta)"
        " - (theta*(c + c1*td) + c1)/theta**2*(exp(theta*(t1 - td)) - theta*(t1 - td) - 1)"
        " - c1*td*t1 + c1*td**2/2 - (c2 + delta*c3)/delta*T - A/D)",
        "(SR - A - HC - SC - OC - PC)/T",
    ),
    "Q2": Formula(
        "Eq. 3.17",
        "Q",
        "The order quantity in Case 2.",
        "D*t1 + D/delta*log(1 + delta*(T - t1))",
        "Integral(D, (t, 0, t1)) + S",
    ),
    "TP2": Formula(
        "Eq. 3.18",
        "TP_2",
        "The profit per unit time in Case 2.",
        "D/T*((p - c)*(t1 + log(1 + delta*(T - t1))/delta) - c1*t1**2/2"
        " - (c2 + delta*c3)/delta*(T - t1 - log(1 + delta*(T - t1))/delta) - A/D)",
        "(SR - A - c1*Integral(D*(t1 - t), (t, 0, t1)) - SC - OC - c*Q2)/T",
    ),
    "joined": Formula(
        "Eq. 3.19",
        "TP_1",
        "The two cases give the same profit at $t_1 = t_d$.",
        "TP1.subs(t1, td)",
        "TP2.subs(t1, td)",
    ),
    "viable1": Formula(
        "Eq. 3.20",
        r"T \, TP_1 / D",
        "The test for a positive profit in Case 1.",
        "(p - c + (c2 + delta*c3)/delta)*(t1 + log(1 + delta*(T - t1))/delta)"
        " - (theta*(c + c1*td) + c1)/theta**2*(exp(theta*(t1 - td)) - theta*(t1 - td) - 1)"
        " - c1*td*t1 + c1*td**2/2 - (c2 + delta*c3)/delta*T - A/D",
        "T*TP1/D",
    ),
    "viable2": Formula(
        "Eq. 3.21",
        r"T \, TP_2 / D",
        "The test for a positive profit in Case 2.",
        "(p - c + (c2 + delta*c3)/delta)*(t1 + log(1 + delta*(T - t1))/delta) - c1*t1**2/2"
        " - (c2 + delta*c3)/delta*T - A/D",
        "T*TP2/D",
    ),
}

_CASE_1 = {
    "t1_slope": Formula(
        "Eq. 4.1",
        r"\frac{\partial TP_1}{\partial t_1}",
        "The slope of profit in $t_1$.",
        "D/T*((p - c + (c2 + delta*c3)/delta)*(delta*(T - t1)/(1 + delta*(T - t1)))"
        " - (theta*(c + c1*td) + c1)/theta*(exp(theta*(t1 - td)) - 1) - c1*td)",
        "diff(TP1, t1)",
    ),
    "T_slope": Formula(
        "Eqs. 4.1, 4.4",
        r"\frac{\partial TP_1}{\partial T}",
        "The slope of profit in $T$.",
        "D/T**2*((p - c + M)*(T/(1 + delta*(T - t1)) - t1 - log(1 + delta*(T - t1))/delta)"
        " + N/theta*(exp(theta*(t1 - td)) - theta*(t1 - td) - 1) + c1*td*t1 - c1*td**2/2 + A/D)",
        "diff(TP1, T)",
    ),
    "length1": Formula(
        "Eq. 4.3",
        "T",
        "The cycle length at which the slope in $t_1$ is zero.",
        "t1 + (N*(exp(theta*(t1 - td)) - 1) + c1*td)/(delta*(p - c + M - N*(exp(theta*(t1 - td)) - 1) - c1*td))",
        "length1 + t1_slope.subs(T, length1)",
    ),
    "t1_bound": Formula(
        "Eq. 4.5",
        "t_1^b",
        "The bound on $t_1$, at which the divisor of Eq. 4.3 is zero.",
        "td + 1/theta*log((p - c + M + N - c1*td)/N)",
        "t1_bound + (p - c + M - N*(exp(theta*(t1 - td)) - 1) - c1*td).subs(t1, t1_bound)",
    ),
    "F1": Formula(
        "Eqs. 4.6, 4.7",
        "F(t_1)",
        "The condition left in $t_1$ alone.",
        "(N*(exp(theta*(t1 - td)) - 1) + c1*td)*(1/delta - t1)"
        " - (p - c + M)/delta*log((p - c + M)/(p - c + M - N*(exp(theta*(t1 - td)) - 1) - c1*td))"
        " + N/theta*(exp(theta*(t1 - td)) - theta*(t1 - td) - 1) + c1*td*t1 - c1*td**2/2 + A/D",
        "(T_slope*T**2/D).subs(T, length1)",
    ),
    "F_slope": Formula(
        "Eq. 4.8",
        "F'(t_1)",
        "The slope of $F$.",
        "-theta*N*exp(theta*(t1 - td))*(t1 + (N*(exp(theta*(t1 - td)) - 1) + c1*td)"
        "/(delta*(p - c + M - N*(exp(theta*(t1 - td)) - 1) - c1*td)))",
        "diff(F1, t1)",
    ),
    "Delta": Formula(
        "Eq. 4.9",
        r"\Delta(p)",
        r"$\Delta(p)$ is $F$ at $t_d$.",
        "c1*td/delta - (p - c + M)/delta*log((p - c + M)/(p - c + M - c1*td)) - c1*td**2/2 + A/D",
        "F1.subs(t1, td)",
    ),
    "p_slope1": Formula(
        "Eqs. 4.10, 4.12",
        r"\frac{\partial TP_1}{\partial p}",
        "The slope of profit in $p$.",
        "dD/T*((p - c + M)*(t1 + log(1 + delta*(T - t1))/delta)"
        " - N/theta*(exp(theta*(t1 - td)) - theta*(t1 - td) - 1) - c1*td*t1 + c1*td**2/2 - M*T)"
        " + D/T*(t1 + log(1 + delta*(T - t1))/delta)",
        "diff(TP1, p)",
    ),
    "p_bend1": Formula(
        "Eq. 4.11",
        r"\frac{\partial^2 TP_1}{\partial p^2}",
        "The curvature of profit in $p$.",
        "ddD/T*((p - c + M)*(t1 + log(1 + delta*(T - t1))/delta)"
        " - N/theta*(exp(theta*(t1 - td)) - theta*(t1 - td) - 1) - c1*td*t1 + c1*td**2/2 - M*T)"
        " + 2*dD/T*(t1 + log(1 + delta*(T - t1))/delta)",
        "diff(TP1, p, 2)",
    ),
}

_CASE_2 = {
    "t1_condition2": Formula(
        "Eq. 4.13",
        r"\frac{T}{D} \frac{\partial TP_2}{\partial t_1}",
        "The condition for $t_1$.",
        "(p - c + M)*(delta*(T - t1)/(1 + delta*(T - t1))) - c1*t1",
        "T/D*diff(TP2, t1)",
    ),
    "T_condition2": Formula(
        "Eq. 4.14",
        r"\frac{T^2}{D} \frac{\partial TP_2}{\partial T}",
        "The condition for $T$.",
        "(p - c + M)*(T/(1 + delta*(T - t1)) - t1 - log(1 + delta*(T - t1))/delta) + c1*t1**2/2 + A/D",
        "T**2/D*diff(TP2, T)",
    ),
    "length2": Formula(
        "Eq. 4.15",
        "T",
        "The cycle length that meets the condition for $t_1$.",
        "t1 + c1*t1/(delta*(p - c + M - c1*t1))",
        "length2 + t1_condition2.subs(T, length2)",
    ),
    "F2": Formula(
        "Eq. 4.16",
        "F(t_1)",
        "The condition left in $t_1$ alone.",
        "c1*t1/delta - (p - c + M)/delta*log((p - c + M)/(p - c + M - c1*t1)) - c1*t1**2/2 + A/D",
        "T_condition2.subs(T, length2)",
    ),
    "p_slope2": Formula(
        "Eqs. 4.17, 4.19",
        r"\frac{\partial TP_2}{\partial p}",
        "The slope of profit in $p$.",
        "dD/T*((p - c + M)*(t1 + log(1 + delta*(T - t1))/delta) - c1*t1**2/2 - M*T)"
        " + D/T*(t1 + log(1 + delta*(T - t1))/delta)",
        "diff(TP2, p)",
    ),
    "p_bend2": Formula(
        "Eq. 4.18",
        r"\frac{\partial^2 TP_2}{\partial p^2}",
        "The curvature of profit in $p$.",
        "ddD/T*((p - c + M)*(t1 + log(1 + delta*(T - t1))/delta) - c1*t1**2/2 - M*T)"
        " + 2*dD/T*(t1 + log(1 + delta*(T - t1))/delta)",
        "diff(TP2, p, 2)",
    ),
    "border": Formula(
        "Algorithm 4.6, Step 2(iii), last $T_j$",
        "T_j",
        r"The cycle length that Step 2(iii) hands on when $\Delta(p)$ is zero.",
        "td + c1*td/(pj - c + M - c1*td)",
        "length2.subs(t1, td)",
        corrected="td + c1*td/(delta*(pj - c + M - c1*td))",
        fault="step2-delta",
    ),
}

_NO_THETA = {"N*exp(theta*(t11 - td))": "theta*N*exp(theta*(t11 - td))"}
_APPENDIX = {
    "t1_bend": Formula(
        "Eq. B.1, line 1",
        r"\frac{\partial^2 TP_1}{\partial t_1^2}",
        "The second derivative in $t_1$, where both slopes are zero.",
        "D/T1*(-delta*(p - c + M)/(1 + delta*(T1 - t11))**2 - N*exp(theta*(t11 - td)))",
        "diff(cycle_profit, t1, 2)/T",
        slips=_NO_THETA,
        fault="hessian",
    ),
    "T_bend": Formula(
        "Eq. B.1, line 2",
        r"\frac{\partial^2 TP_1}{\partial T^2}",
        "The second derivative in $T$, where both slopes are zero.",
        "D/T1*(-delta*(p - c + M)/(1 + delta*(T1 - t11))**2)",
        "diff(cycle_profit, T, 2)/T",
    ),
    "mixed": Formula(
        "Eq. B.1, line 3",
        r"\frac{\partial^2 TP_1}{\partial t_1 \partial T}",
        "The mixed second derivative, where both slopes are zero.",
        "D/T1*(delta*(p - c + M)/(1 + delta*(T1 - t11))**2)",
        "diff(cycle_profit, t1, T)/T",
    ),
    "determinant": Formula(
        "Eq. B.1, last line",
        r"\det H",
        "The determinant of those second derivatives.",
        "(D/T1)**2*(delta*(p - c + M)*N*exp(theta*(t11 - td))/(1 + delta*(T1 - t11))**4)",
        "t1_bend*T_bend - mixed**2",
        slips=_NO_THETA | {"(1 + delta*(T1 - t11))**4": "(1 + delta*(T1 - t11))**2"},
        fault="hessian",
    ),
    "ridge_slope_in_full": Formula(
        "Eq. B.2",
        r"\frac{d TP_1}{d T}",
        "The slope of profit in $T$ along Eq. 4.3.",
        "D/length1**2*(-(N*(exp(theta*(t1 - td)) - 1) + c1*td)*t1 + (N*(exp(theta*(t1 - td)) - 1) + c1*td)/delta"
        " - (p - c + M)/delta*log((p - c + M)/(p - c + M - N*(exp(theta*(t1 - td)) - 1) - c1*td))"
        " + N/theta*(exp(theta*(t1 - td)) - theta*(t1 - td) - 1) + c1*td*t1 - c1*td**2/2 + A/D)",
        "T_slope.subs(T, length1)",
    ),
    "ridge_slope": Formula(
        "Eq. B.2",
        r"\frac{d TP_1}{d T}",
        "That slope is $F$ times a positive factor.",
        "D*F1/length1**2",
        "T_slope.subs(T, length1)",
    ),
}

FORMULAS = Formulas(
    MODEL.symbols
    | {"t": "t", "u": "u", "k": "k", "D": "D", "dD": "D'", "ddD": "D''", "M": "M", "N": "N"}
    | {"t11": "t_{11}", "T1": "T_1", "pj": "p_j"},
    _MODEL | _CASE_1 | _CASE_2 | _APPENDIX,
    _WHERE,
    signed=["k"],
    defaults={"k": 0},
)
