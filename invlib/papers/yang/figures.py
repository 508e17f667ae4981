"""Yang's Figure 1, and two figures of our own that show a finding."""

import numpy as np
from matplotlib.figure import Figure

from invlib._replication import plots
from invlib._replication.plots import BLUE, GREY, HATCHED, OPTIMUM, ORANGE, PRINTED, Drawing, canvas, label
from invlib.audit import Audit
from invlib.audit.printed import values
from invlib.papers import yang
from invlib.papers.yang.theorems import CHORD, CHORD_T1

IN_EACH_CASE = [yang.Params(A=900, c=5, theta=1.5, td=0.6), yang.Params(td=3.8)]


def fig1() -> Figure:
    """The optimal cycle in each case. In Case 1 the goods spoil fast enough for the eye to see it."""
    figure, axes = canvas(1, 2, sharey=True)
    titles = ["Case 1: stock outlasts the fresh period", "Case 2: it sells out while fresh"]
    for ax, title, params in zip(axes, titles, IN_EACH_CASE, strict=True):
        best = yang.solve(params)
        cycle = yang.MODEL.cycle(params, **yang.MODEL.policy(best))
        plots.stock_path(ax, cycle, {"t_d": params.td, "t_1": best.t1, "T": best.T})
        if best.t1 > params.td:
            t = np.linspace(params.td, best.t1, 40)
            unspoilt = cycle.received - (params.a - params.b * best.p) * t
            ax.plot(t, unspoilt, color=GREY, linestyle="--", linewidth=1, label="if nothing decayed")
            ax.fill_between(
                t, cycle.stock(t), unspoilt, **HATCHED | {"facecolor": "#999999"}, label="decayed"
            )
        ax.set_xlim(0, 1.04 * max(best.T, params.td))
        ax.set_title(title, pad=18)
    axes[1].set_ylabel("")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def table3(audit: Audit) -> Figure:
    """Table 3's profit column for two parameters, under the stated and the fitted base."""
    table = audit.tables["Table 3"]
    figure, axes = canvas(1, 2)
    steps = [-50, -25, 25, 50]
    curves = {"a = 400, as stated": table.recomputed} | table.readings
    for name, ax in zip(("A", "c"), axes, strict=True):
        rows = [f"{name} {step:+d}%" for step in steps]
        for title, changes in curves.items():
            ax.plot(np.insert(steps, 2, 0), np.insert(changes.TP[rows].to_numpy(float), 2, 0), label=title)
        ax.plot(steps, values(table.printed).TP[rows], **PRINTED, label="printed in Table 3")
        ax.axhline(0, color=GREY, linewidth=0.6)
        meaning = yang.MODEL.parameters[name].meaning
        ax.set(
            xlabel=f"change in {meaning} ${name}$ (%)", ylabel="change in profit $TP$ (%)", xticks=[*steps, 0]
        )
    axes[1].legend()
    return figure


def concavity() -> Figure:
    """Profit against the cycle length, and its excess over a chord, which is never negative if it is concave."""
    params, (figure, (whole, detail)) = yang.Params(), canvas(1, 2, height=2.9)
    price = yang.solve(params).p
    lengths = np.linspace(CHORD_T1, CHORD[-1], 201)
    profits = np.asarray(yang.objective(params, p=price, t1=CHORD_T1, T=lengths))
    ends = CHORD[[0, -1]]
    chord = np.interp(ends, lengths, profits)
    whole.plot(lengths, profits, color=BLUE, label=f"profit, with $t_1$ = {CHORD_T1:g}")
    whole.plot(ends, chord, "s--", color=ORANGE, label="a chord")
    whole.plot(lengths[profits.argmax()], profits.max(), **OPTIMUM, label="its peak")
    whole.set(xlabel=label(yang.MODEL, "T"), ylabel=label(yang.MODEL, "TP"))
    whole.legend()

    under = lengths >= ends[0]
    detail.plot(lengths[under], (profits - np.interp(lengths, ends, chord))[under], color=BLUE)
    detail.plot(ends, [0, 0], "s--", color=ORANGE)
    detail.set(xlabel=label(yang.MODEL, "T"), ylabel="profit minus chord (money/time)")
    return figure


FIGURES = {
    "fig1": Drawing(
        fig1,
        "Two plots of stock over one cycle. On the left it falls in a straight line, then drops away from that line "
        "when decay starts. On the right it falls straight to zero before decay can start. Both end in a backlog.",
    ),
    "table3": Drawing(
        table3,
        "Change in profit against change in the ordering cost, and against change in the purchase cost. In both "
        "plots the four printed points lie on the steep curve for a = 200 and miss the flatter one for a = 400.",
    ),
    "concavity": Drawing(
        concavity,
        "Left: profit rises to one peak and then falls almost in a straight line as the cycle lengthens. Right: "
        "between cycle lengths 4 and 6, profit minus the straight line through its ends dips below zero.",
    ),
}
