"""Rajan's Figures 1 to 3, and two figures of our own that show a finding."""

from string import ascii_lowercase

import numpy as np
from matplotlib.figure import Figure

from invlib._core.scenarios import varied
from invlib._replication import plots
from invlib._replication.plots import BLUE, GREY, OPTIMUM, ORANGE, PRINTED, Drawing, canvas, label
from invlib.audit import Audit
from invlib.audit.printed import values
from invlib.papers import rajan
from invlib.papers.rajan.as_printed import repaired
from invlib.papers.rajan.replication import EXAMPLES, table_6
from invlib.papers.rajan.statements import PRICE, TWO_PEAKS, earned, turning_points

PEAK_IN_EACH_CASE = rajan.Params(K=200, M=1.02)


def fig1() -> Figure:
    """The first three cycles of Example 2's optimum."""
    params, (figure, ax) = rajan.Params(), canvas(height=3)
    best = rajan.solve(params)
    marks = {"M": params.M, "t_1": best.t1, "T": best.T, "2T": 2 * best.T, "3T": 3 * best.T}
    plots.stock_path(ax, rajan.MODEL.cycle(params, **rajan.MODEL.policy(best)), marks, repeats=3)
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def fig2(audit: Audit) -> Figure:
    """The best profit at each N in the three examples, under the rows of Tables 2 to 4."""
    figure, axes = canvas(1, 3, height=3)
    orders = np.arange(7, 18)
    for (number, params), letter, ax in zip(EXAMPLES.items(), "abc", axes, strict=True):
        profit = rajan.solve_many(vars(params) | {"K": [params.K] * len(orders)}, N=orders).TP
        printed = values(audit.tables[f"Table {number + 1}"].printed)
        ax.plot(orders, profit, ".-", color=BLUE, label="recomputed")
        ax.plot(printed.N, printed.TP, **PRINTED | {"ms": 8}, label="printed in Tables 2 to 4")
        ax.plot(orders[profit.argmax()], profit.max(), **OPTIMUM, label="optimum")
        ax.set(title=f"({letter}) Example {number}", xlabel=label(rajan.MODEL, "N"), xticks=orders[1::2])
        ax.margins(y=0.08)
        ax.locator_params(axis="y", nbins=5)
    axes[0].set_ylabel(label(rajan.MODEL, "TP"))
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def fig3(audit: Audit) -> Figure:
    """The best profit against each parameter of Table 6, with partial backlogging."""
    rows = table_6().assign(TP=values(audit.tables["Table 6"].printed).TP.to_numpy())
    blocks = dict(list(rows[rows.backlogging == "partial"].groupby("parameter", sort=False)))
    levels = np.array([np.linspace(block.value.min(), block.value.max(), 15) for block in blocks.values()])
    scenarios = varied(rajan.Params(), np.repeat(list(blocks), levels.shape[1]), levels.ravel())
    curves = rajan.solve_many(scenarios[list(rajan.MODEL.parameters)]).TP.to_numpy().reshape(levels.shape)

    figure, axes = canvas(5, 3, height=9)
    figure.set_layout_engine(None)  # an automatic layout is slow over fifteen panels
    figure.subplots_adjust(left=0.1, right=0.97, bottom=0.09, top=0.97, wspace=0.3, hspace=0.85)
    for k, (ax, (name, block)) in enumerate(zip(axes.flat, blocks.items(), strict=True)):
        meaning = rajan.MODEL.parameters[name].meaning
        ax.plot(levels[k], curves[k], color=BLUE, label="recomputed")
        ax.plot(block.value, block.TP, **PRINTED, label="printed in Table 6")
        ax.set_title(f"({ascii_lowercase[k]}) {meaning}", fontsize=9, y=1, x=-0.12)
        ax.set_xlabel(label(rajan.MODEL, name, meaning=False))
        ax.xaxis.set_label_coords(0.5, -0.27)
        ax.set_xticks(block.value, [f"{value:.3g}" for value in block.value])
        ax.locator_params(axis="y", nbins=3)
        ax.margins(0.06, 0.12)
    figure.supylabel(label(rajan.MODEL, "TP"), x=0.01, fontsize=9.5)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="lower center", ncols=2)
    return figure


def credit() -> Figure:
    """What ignoring Case (ii) costs, and a profit with a peak in each case."""
    figure, (left, right) = canvas(1, 2)
    periods = np.linspace(0, 0.6, 7)
    profits = [earned(x, repaired(x)) for x in (rajan.Params(M=M) for M in periods)]
    left.plot(periods, rajan.solve_many({"M": periods}).TP, label="best over both cases")
    left.plot(periods, profits, label="the algorithm, at its best $N$")
    left.set(xlabel=label(rajan.MODEL, "M"), ylabel=label(rajan.MODEL, "TP"))
    left.legend(loc="upper left")

    params = PEAK_IN_EACH_CASE
    best, t1 = rajan.solve(params), params.M + np.linspace(-0.14, 0.1, 121)
    right.plot(t1, rajan.objective(params, N=best.N, s=best.s, t1=t1), color=BLUE)
    right.plot(best.t1, best.TP, **OPTIMUM)
    right.annotate("optimum", (best.t1, best.TP), (-12, 0), textcoords="offset points", ha="right")
    right.set(xlabel=label(rajan.MODEL, "t1"), ylabel=label(rajan.MODEL, "TP", meaning=False))
    plots.mark_times(right, {"M": params.M})
    for place, case in ((0.4, "ii"), (0.75, "i")):
        right.text(place, 0.05, f"Case ({case})", transform=right.transAxes, ha="center", color=GREY)
    return figure


def uniqueness() -> Figure:
    """Three roots of the condition on t1 within each case, where Theorems 1 and 3 allow one."""
    figure, axes = canvas(1, 2, height=3.1)
    for theorem, (case, params), ax in zip((1, 3), TWO_PEAKS.items(), axes, strict=True):
        t1 = np.linspace(3, params.H, 200)
        turns = turning_points(params, case)
        ax.plot(t1, rajan.objective(params, N=1, s=PRICE, t1=t1), color=BLUE, label="profit")
        ax.plot(turns, rajan.objective(params, N=1, s=PRICE, t1=turns), "s", color=ORANGE, label="zero slope")
        ax.set(title=f"Theorem {theorem}, Case ({case})", xlabel=label(rajan.MODEL, "t1"))
    axes[0].set_ylabel(label(rajan.MODEL, "TP"))
    axes[0].legend()
    return figure


FIGURES = {
    "fig1": Drawing(
        fig1,
        "Inventory over three equal cycles. In each it starts near 80 units, curves down to zero after six "
        "tenths of the cycle, and sinks into a backlog until the next delivery. The bill falls due early on.",
    ),
    "fig2": Drawing(
        fig2,
        "Three curves of profit against the number of orders, from 7 to 17. Each rises to a flat peak, at 12, "
        "11 and 11 orders, and the three printed profits around each peak lie on the curve.",
    ),
    "fig3": Drawing(
        fig3,
        "Fifteen small plots of profit against one parameter each, with the printed points on the computed curves. "
        "Profit rises with demand, the horizon, the credit period and interest earned, and falls with the rest.",
    ),
    "credit": Drawing(
        credit,
        "Left: two curves of profit against the credit period coincide up to 0.4, after which the algorithm's "
        "falls below the best. Right: profit against the stock-out time has a peak on each side of a dip at M.",
    ),
    "uniqueness": Drawing(
        uniqueness,
        "Two curves of profit against the stock-out time, one for each case. Each has a high peak near 4, a dip "
        "near 6 and a lower peak near 6.5, with all three points of zero slope marked.",
    ),
}
