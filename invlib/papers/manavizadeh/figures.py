"""Manavizadeh's Figures 1 to 6, and four figures of our own that show a finding."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from invlib._core.arrays import Array
from invlib._replication import plots
from invlib._replication.plots import BLUE, GREY, HATCHED, OPTIMUM, ORANGE, PRINTED, Drawing, canvas, label
from invlib.audit import Audit
from invlib.audit.printed import values
from invlib.cycle import Cycle
from invlib.papers import manavizadeh
from invlib.papers.manavizadeh import MODEL, Params, Solution, readings
from invlib.papers.manavizadeh.as_printed import stationary
from invlib.papers.manavizadeh.formulas import FORMULAS
from invlib.papers.manavizadeh.inputs import EXAMPLES, scenarios

DIAGRAMS = {case: Params(L=0.25, M=0.6 if case == 3 else 0.15) for case in (1, 2, 3)}
"""The inputs of Figures 1 to 3: the example, with L and M chosen so that every area can be seen."""


def interest(case: int) -> Figure:
    """Figures 1 to 3: the areas on which a case's optimal cycle pays interest, beside its stock or what it earns."""
    x = DIAGRAMS[case]
    best = manavizadeh.solve(x, case=case)
    path = MODEL.cycle(x, **MODEL.policy(best))
    figure, (left, right) = canvas(1, 2, height=3.3)
    marks = {"t_1": best.t1, "T": best.T} | ({"M": x.M} if case > 1 else {})
    if case == 1:
        plots.stock_path(left, path, marks)
        _money_tied_up(right, x, best, path, marks)
    else:
        _money_tied_up(left, x, best, path, marks)
        _revenue(right, x, best, path, marks)
    figure.legend(loc="outside lower center", ncols=4)
    return figure


def _money_tied_up(ax: Axes, x: Params, best: Solution, path: Cycle, marks: dict[str, float]) -> None:
    prepaid = (1 if best.case == 1 else x.alpha) * x.Cp * best.Q
    paid_so_far = prepaid * np.minimum(np.arange(1, x.N + 2) / x.N, 1)
    ax.fill_between(
        np.linspace(-x.L, 0, x.N + 1), paid_so_far, step="post", **HATCHED, label="paid in advance"
    )
    if best.case == 2:
        t = np.linspace(x.M, best.t1, 60)
        ax.fill_between(
            t, x.Cp * path.stock(t), color=BLUE, alpha=0.6, linewidth=0, label="stock unsold after $M$"
        )
    plots.mark_times(ax, {"-L": -x.L, "0": 0} | marks)
    ax.set(
        xlabel="time $t$", ylabel="sum that costs interest (money)", xlim=(-1.1 * x.L, 1.02 * best.T), ylim=0
    )


def _revenue(ax: Axes, x: Params, best: Solution, path: Cycle, marks: dict[str, float]) -> None:
    """The closed forms weigh a sale by its time t, which is the area between the revenue and its final level."""
    end = min(x.M, best.t1)
    t = np.linspace(0, end, 60)
    taken = (1 - x.alpha) * best.p * np.asarray(path.sales(end=t))
    shade = f"area that Eq. {11 if best.case == 2 else 14} counts"
    ax.fill_between(t, taken, taken[-1], color=plots.GREEN, alpha=0.4, linewidth=0, label=shade)
    ax.fill_between([end, x.M], taken[-1], color=plots.GREEN, alpha=0.4, linewidth=0)
    ax.plot([*t, x.M], [*taken, taken[-1]], color="black", label="revenue so far")
    plots.mark_times(ax, marks)
    ax.set(
        xlabel="time $t$", ylabel=r"share $1 - \alpha$ of revenue (money)", xlim=(0, 1.02 * best.T), ylim=0
    )


def profit(audit: Audit, case: int) -> Figure:
    """Figures 4 to 6: profit over the timings that a case allows, at its optimal price."""
    x, printed = EXAMPLES[case], values(audit.tables["Example"].printed).loc[f"Case {case}"]
    best = manavizadeh.solve(x, case=case)
    t1, T = np.linspace(x.M if case == 2 else 0.1, 0.65, 49), np.linspace(0.67, 1.6, 49)
    TP = manavizadeh.objective(x, case=case, p=best.p, t1=t1, T=T[:, None])
    figure = plots.surface(
        MODEL, ("t1", "T"), t1, T, TP, (best.t1, best.T, best.TP), (printed.t1, printed["T"])
    )
    figure.axes[0].set_xlim(t1[0] - 0.015, t1[-1])  # room for an optimum on the edge
    figure.suptitle(f"Case {case}", x=0.02, ha="left")
    return figure


def _ridge(T: Array, p: float | None = None) -> Array:
    """The profit of Case 1 at each cycle length, with the best t1, and the best price unless `p` is given."""
    x, t1 = EXAMPLES[1], np.linspace(0, 0.5, 101)[:, None] * T
    prices = FORMULAS.value("price1", x, t1=t1, T=T) if p is None else p
    return np.nanmax(manavizadeh.objective(x, case=1, p=prices, t1=t1, T=T), axis=0)


def per_cycle(audit: Audit) -> Figure:
    """The two objectives of Case 1 against the cycle length."""
    printed, T = values(audit.tables["Example"].printed).at["Case 1", "T"], np.linspace(0.5, 2.2, 86)
    curves = {"profit per year $TP$": (per_year := _ridge(T)), "profit of one cycle $CTP$": per_year * T}
    figure, axes = canvas(1, 2, height=3)
    for ax, (name, curve) in zip(axes, curves.items(), strict=True):
        ax.plot(T, curve, color=BLUE)
        ax.plot(T[curve.argmax()], curve.max(), **OPTIMUM, label="maximum")
        ax.plot(printed, np.interp(printed, T, curve), **PRINTED, ms=13, label="printed $T$")
        ax.set(xlabel=label(MODEL, "T"), ylabel=name)
        ax.margins(y=0.08)
    axes[0].legend(labelspacing=1)
    return figure


def sawtooth(audit: Audit) -> Figure:
    """The cycle of Case 1 as L changes: with exact coefficients, with rounded ones, and as Table 1 prints it."""
    rows = [f"L {change}%" for change in ("-75", "-25", "0", "+25", "+75")]
    leads = np.linspace(0.005, 0.078, 220)
    inputs = pd.DataFrame(vars(EXAMPLES[1]) | {"case": 1, "L": leads})
    figure, ax = canvas(height=3)
    ax.plot(leads, readings.policies(inputs)["T"], label="rounded coefficients")
    ax.plot(leads, readings.policies(inputs, readings.exact)["T"], label="exact coefficients")
    printed = values(audit.tables["Table 1"].printed)["T"]
    ax.plot(scenarios("Table 1").L[rows], printed[rows], **PRINTED, ms=8, label="printed in Table 1")
    ax.set(xlabel=label(MODEL, "L"), ylabel=label(MODEL, "T"))
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def uniqueness() -> Figure:
    """The two timings of Case 1 that meet the first-order conditions at the optimal price."""
    p, lengths = manavizadeh.solve(EXAMPLES[1], case=1).p, np.geomspace(0.3, 30, 120)
    solutions = np.array([T for _, T in stationary(EXAMPLES[1], 1, p)])
    peak, saddle = zip(solutions, _ridge(solutions, p), strict=True)
    figure, ax = canvas(height=2.9)
    ax.plot(lengths, _ridge(lengths, p), color=BLUE, label="profit with the best $t_1$")
    ax.plot(*peak, **OPTIMUM, label="first solution: the optimum")
    ax.plot(*saddle, "s", color=ORANGE, label="second solution: a saddle")
    ax.axhline(0, color=GREY, linewidth=0.6)
    ax.set(xlabel=label(MODEL, "T"), ylabel=label(MODEL, "TP"))
    ax.margins(y=0.08)
    ax.legend()
    return figure


def credit() -> Figure:
    """The optimal profit of each case against the credit period."""
    figure, ax = canvas(height=3)
    periods = np.linspace(0, 2, 81)
    for case in (1, 2, 3):
        ax.plot(periods, manavizadeh.solve_many({"M": periods}, case=case).TP, label=f"Case {case}")
    ax.set(xlabel=label(MODEL, "M"), ylabel=f"optimal {label(MODEL, 'TP')}", ylim=(140, 265), xlim=(0, 2))
    ax.legend(loc="lower left", bbox_to_anchor=(0.1, 0))
    return figure


_SURFACE = "A surface and its contours. Profit peaks at a cycle near 0.85, far from the printed 1.4 to 1.5."
FIGURES = {
    "fig1": Drawing(partial(interest, 1), "Stock runs out at t1. The sum prepaid climbs in five even steps."),
    "fig2": Drawing(
        partial(interest, 2), "A triangle of stock after M costs interest. Revenue earns until M."
    ),
    "fig3": Drawing(
        partial(interest, 3), "Only the advance costs interest. Revenue rises to t1, and earns to M."
    ),
    **{f"fig{k + 3}": Drawing(partial(profit, case=k), _SURFACE) for k in EXAMPLES},
    "per_cycle": Drawing(
        per_cycle, "Profit per year peaks at a cycle of 0.86. Profit per cycle peaks at the printed 1.47."
    ),
    "sawtooth": Drawing(
        sawtooth, "Rounded coefficients give a jagged staircase, and all five printed cycles lie on it."
    ),
    "uniqueness": Drawing(
        uniqueness, "Profit peaks at a short cycle, falls to a trough, and creeps up towards zero."
    ),
    "credit": Drawing(
        credit, "Case 1 is level. Case 2 peaks early, and Case 3 near one year. Both then fall."
    ),
}
