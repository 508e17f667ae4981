"""Singh's Figures 1 to 4, and three figures of our own."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from invlib._replication import plots
from invlib._replication.plots import BLUE, GREY, OPTIMUM, ORANGE, PRINTED, Drawing, canvas, label
from invlib._replication.steps import published
from invlib.audit import Audit
from invlib.audit.printed import values
from invlib.papers import singh
from invlib.papers.singh.as_printed import algorithm
from invlib.papers.singh.credit import offer
from invlib.papers.singh.model import latest
from invlib.papers.singh.readings import EXACT, EXAMPLES
from invlib.papers.singh.statements import segment
from invlib.papers.singh.tiers import within

TWO_PEAKS = singh.Params(h1=2, beta=0.03, eta=0)
"""The stationary point is the lower of two peaks."""


def fig1() -> Figure:
    """The optimal cycle of Example 1."""
    params, (figure, ax) = singh.Params(), canvas(height=3)
    best = singh.solve(params)
    marks = {"v": best.v, "v + t_d": best.v + params.td, "T": params.T}
    plots.stock_path(ax, singh.MODEL.cycle(params, **singh.MODEL.policy(best)), marks)
    ax.legend(loc="upper left")
    return figure


def _surface(source: str) -> Figure:
    """The profit of an example, around its optimum."""
    printed = values(published(singh.PAPER, source)).iloc[0]
    params = singh.Params(M=printed.M)
    best = singh.solve(params)
    s, v = best.s + np.linspace(-40, 40, 49), np.linspace(best.v - 1.5, min(best.v + 1.5, latest(params)), 49)
    Z = singh.objective(params, s=s, v=v[:, None])
    return plots.surface(singh.MODEL, ("s", "v"), s, v, Z, (best.s, best.v, best.Z), (printed.s, printed.v))


fig2, fig3, fig4 = (partial(_surface, source) for source in EXAMPLES)


def table4(audit: Audit) -> Figure:
    """Two columns of Table 4 as h2 changes, under the stated model and the two other computations."""
    table = audit.tables["Table 4"]
    figure, axes = canvas(1, 2)
    rows, steps = table.printed.index[table.printed.index.str.startswith("h2")], [-20, -10, 0, 10, 20]
    for name, ax in zip(("v", "Z"), axes, strict=True):
        for title, results in ({"the stated model": table.recomputed} | table.readings).items():
            ax.plot(steps, results[name][rows], label=title)
        ax.plot(steps, values(table.printed)[name][rows], **PRINTED, label="printed in Table 4")
        ax.set(xlabel="change in $h_2$ (%)", ylabel=label(singh.MODEL, name), xticks=steps)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def credit_tiers() -> Figure:
    """The most that each order quantity can earn, under the tiers of Tables 1 to 3."""
    params, (figure, axes) = singh.Params(), canvas(1, 3, height=3.7, sharey=True)
    smallest, largest, points = 300, 4700, 15  # the orders drawn, and the points on each tier's curve
    for number, (source, ax) in enumerate(zip(EXAMPLES, axes, strict=True), 1):
        least, M = np.array(list(offer(number).items())).T
        orders = np.linspace([smallest, *least[1:]], [*least[1:], largest], points).T
        profits = within(params, M.repeat(points), orders.ravel(), orders.ravel()).Z
        ax.plot(orders.T, profits.to_numpy().reshape(orders.shape).T, color=BLUE, linestyle="-")
        for limit in least[1:]:
            ax.axvline(limit, color=GREY, linestyle=":", linewidth=0.8)
        best, printed = singh.best_tier(params, offer(number)), values(published(singh.PAPER, source))
        ax.plot(best.Q, best.Z, **OPTIMUM, label="best over all tiers")
        ax.plot(printed.Q, printed.Z, **PRINTED, label="printed")
        ax.set(xlabel=label(singh.MODEL, "Q"), xlim=(0, largest), title=source)
        periods = ax.secondary_xaxis("top")
        periods.set_xticks(orders.mean(axis=1), [f"{period:g}" for period in M])
        periods.tick_params(length=0)
        periods.set_xlabel("credit period $M$ (time)")
    axes[0].set(ylabel=label(singh.MODEL, "Z"), ylim=(0, 1.1 * axes[0].dataLim.ymax))
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def concavity() -> Figure:
    """A line along which the profit of Example 1 sags below its chord, and an input with two peaks."""
    figure, (left, right) = canvas(1, 2, height=3.6)
    s, v = segment(41)
    profit = np.asarray(singh.objective(singh.Params(), s=s, v=v))
    left.plot(s, profit - np.linspace(profit[0], profit[-1], len(profit)), color=BLUE)
    left.axhline(0, color=GREY, linewidth=0.8)
    left.set_xticks(s[::20], [f"({price:g}, {time:g})" for price, time in zip(s[::20], v[::20], strict=True)])
    left.set(
        xlabel="policy $(s, v)$ along a straight line",
        ylabel="profit less its chord (money/time)",
        title="Example 1, near the highest price",
    )

    times, best = np.linspace(0, 5.5, 111), singh.solve(TWO_PEAKS)
    found = algorithm(TWO_PEAKS, EXACT).trace.query("feasible and maximum")
    right.plot(times, EXACT.ridge("1", TWO_PEAKS, times), color=BLUE, label="profit at the best price")
    right.plot(best.v, best.Z, **OPTIMUM, label="optimum")
    right.plot(found.v, found.Z, "s", color=ORANGE, label="where the five steps end")
    title = rf"With $h_1$ = {TWO_PEAKS.h1:g}, $\beta$ = {TWO_PEAKS.beta:g} and $\eta$ = {TWO_PEAKS.eta:g}"
    right.set(xlabel=label(singh.MODEL, "v"), ylabel=label(singh.MODEL, "Z"), title=title)
    right.legend()
    return figure


_ONE_PEAK = (
    "A surface and a contour plot of profit against price and delivery time. There is one rounded peak, and the "
    "printed policy lies next to it, inside the highest contour."
)
FIGURES = {
    "fig1": Drawing(
        fig1,
        "Inventory level over one cycle. A backlog grows until the delivery at about time 4, when the level jumps to "
        "its peak. It then falls, a little faster once decay starts, and reaches zero at time 10.",
    ),
    "fig2": Drawing(fig2, f"Example 1. {_ONE_PEAK}"),
    "fig3": Drawing(fig3, f"Example 2. {_ONE_PEAK}"),
    "fig4": Drawing(fig4, f"Example 3. {_ONE_PEAK}"),
    "table4": Drawing(
        table4,
        "Delivery time and profit against the change in h2, each computed in three ways. In both plots the five "
        "printed points lie on the line with two signs changed.",
    ),
    "tiers": Drawing(
        credit_tiers,
        "Profit against order quantity in the three examples, as one arc for each credit tier. In Examples 1 and 3 the "
        "highest point is the start of the tier after the printed policy's. In Example 2 it is at the printed policy.",
    ),
    "concavity": Drawing(
        concavity,
        "Left: profit less its chord dips about 50 below zero between prices of 740 and 750. Right: profit is highest "
        "at delivery time zero, falls, and rises to a lower peak near time 3.6, where the five steps end.",
    ),
}
