"""Manavizadeh's Figures 1 to 6, and three figures of our own that show a finding."""

import numpy as np
from matplotlib.figure import Figure

from invlib._replication.plots import (
    BLUE,
    GREEN,
    GREY,
    HATCHED,
    OPTIMUM,
    ORANGE,
    PRINTED,
    canvas,
    label,
    mark_times,
    stock_path,
    surface,
)
from invlib.audit import Audit
from invlib.audit.printed import values
from invlib.papers import manavizadeh
from invlib.papers.manavizadeh import MODEL
from invlib.papers.manavizadeh.as_printed import Equations, stationary
from invlib.papers.manavizadeh.statements import EXAMPLES, ridge

DIAGRAMS = {case: manavizadeh.Params(L=0.25, M=0.6 if case == 3 else 0.15) for case in (1, 2, 3)}
"""The inputs of Figures 1 to 3: the example, with L and M chosen so that every area can be seen."""


def interest(case: int) -> Figure:
    """Figures 1 to 3: a case's optimal cycle, and the money that bears interest, as areas over time."""
    x = DIAGRAMS[case]
    best = manavizadeh.solve(x, case=case)
    path = MODEL.cycle(x, **MODEL.policy(best))
    figure, (stock, money) = canvas(1, 2, height=3.4)
    marks = {"t_1": best.t1, "T": best.T} | ({"M": x.M} if case > 1 else {})
    stock_path(stock, path, marks)
    stock.legend()

    dates = np.linspace(-x.L, 0, x.N + 1)
    paid = (x.alpha if case > 1 else 1) * x.Cp * best.Q * np.arange(1, x.N + 2) / x.N
    money.fill_between(dates, np.minimum(paid, paid[-2]), step="post", **HATCHED, label="paid in advance")
    if case == 2:
        t = np.linspace(x.M, best.t1, 60)
        money.fill_between(
            t, x.Cp * path.stock(t), color=BLUE, alpha=0.6, linewidth=0, label="stock unsold after $M$"
        )
    if case > 1:
        # The closed forms weigh a sale by its time t, so the height at t is the revenue still to come.
        end = min(x.M, best.t1)
        t = np.linspace(0, end, 60)
        to_come = path.sales(start=t, end=end)
        height = (1 - x.alpha) * best.p * np.r_[to_come, [path.sold * (case == 3)] * 2]
        money.fill_between(
            np.r_[t, end, x.M], -height, color=GREEN, alpha=0.45, linewidth=0, label="earning interest"
        )
    money.axhline(0, color=GREY, linewidth=0.8)
    mark_times(money, {"-L": -x.L, "0": 0} | marks)
    money.set(xlabel="time $t$", ylabel="balance (money)", xlim=(-1.1 * x.L, 1.02 * best.T))
    figure.legend(*money.get_legend_handles_labels(), loc="outside lower right", ncols=3)
    return figure


def profit(audit: Audit, case: int) -> Figure:
    """Figures 4 to 6: profit over the timings that a case allows, at its optimal price."""
    x = EXAMPLES[case]
    best, printed = (
        manavizadeh.solve(x, case=case),
        values(audit.tables["Example"].printed).loc[f"Case {case}"],
    )
    t1, T = np.linspace(x.M if case == 2 else 0.1, 0.65, 49), np.linspace(0.67, 1.6, 49)
    TP = manavizadeh.objective(x, case=case, p=best.p, t1=t1, T=T[:, None])
    figure = surface(MODEL, ("t1", "T"), t1, T, TP, (best.t1, best.T, best.TP), (printed.t1, printed["T"]))
    figure.axes[0].set_xlim(t1[0] - 0.015, t1[-1])  # room for an optimum on the edge
    return figure


def per_cycle(audit: Audit) -> Figure:
    """The two objectives of Case 1 against the cycle length, each at its best price and t1."""
    x, printed = EXAMPLES[1], values(audit.tables["Example"].printed).loc["Case 1"]
    T = np.linspace(0.5, 2.2, 86)
    t1 = np.linspace(0.25, 0.5, 51)[:, None] * T
    prices = Equations(x, 1, 0, t1, T).price()
    TP = manavizadeh.objective(x, case=1, p=prices, t1=t1, T=T).max(axis=0)
    figure, axes = canvas(1, 2, height=3)
    for ax, curve, name in zip(
        axes, (TP, TP * T), (label(MODEL, "TP"), "profit of one cycle (money)"), strict=True
    ):
        ax.plot(T, curve, color=BLUE)
        ax.plot(T[curve.argmax()], curve.max(), **OPTIMUM, label="maximum")
        ax.plot(printed["T"], np.interp(printed["T"], T, curve), **PRINTED, ms=13, label="printed $T$")
        ax.set(xlabel=label(MODEL, "T"), ylabel=name)
        ax.margins(y=0.08)
    axes[0].legend(labelspacing=1)
    return figure


def uniqueness() -> Figure:
    """The two timings of Case 1 that meet the first-order conditions at the optimal price."""
    x, (figure, ax) = EXAMPLES[1], canvas(height=2.9)
    p, lengths = manavizadeh.solve(x, case=1).p, np.geomspace(0.3, 30, 120)
    peak, saddle = (T for _, T in stationary(x, 1, p))
    ax.plot(lengths, ridge(x, lengths), color=BLUE, label="profit with the best $t_1$")
    ax.plot(peak, *ridge(x, np.array([peak])), **OPTIMUM, label="first solution: the optimum")
    ax.plot(saddle, *ridge(x, np.array([saddle])), "s", color=ORANGE, label="second solution: a saddle")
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
