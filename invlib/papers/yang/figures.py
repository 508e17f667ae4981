"""Yang's Figure 1, and two figures of our own that show a finding."""

import numpy as np
from matplotlib.figure import Figure

from invlib._replication.plots import BLUE, GREY, OPTIMUM, ORANGE, PRINTED, canvas, label, stock_path
from invlib.audit import Audit
from invlib.audit.printed import values
from invlib.papers import yang
from invlib.papers.yang.statements import ridge


def fig1() -> Figure:
    """The optimal cycle in each case."""
    figure, axes = canvas(1, 2, sharey=True)
    for case, ax, params in zip((1, 2), axes, (yang.Params(), yang.Params(td=3.5)), strict=True):
        best = yang.solve(params)
        marks = {"t_d": params.td, "t_1": best.t1, "T": best.T}
        stock_path(ax, yang.MODEL.cycle(params, **yang.MODEL.policy(best)), marks, repeats=2)
        ax.set_title(
            f"Case {case}: " + ("stock outlasts" if case == 1 else "sold out within") + " $t_d$", pad=18
        )
    axes[1].set_ylabel("")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def table3(audit: Audit) -> Figure:
    """Table 3's profit column for two parameters, under the stated and the fitted base."""
    table = audit.tables["Table 3"]
    figure, axes = canvas(1, 2)
    steps = [-50, -25, 25, 50]
    for name, ax in zip(("A", "c"), axes, strict=True):
        rows = [f"{name} {step:+d}%" for step in steps]
        curves = {"the stated model, a = 400": table.recomputed} | {
            f"with {k}": v for k, v in table.readings.items()
        }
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
    """A chord that lies above the profit curve, which no concave function allows."""
    params, (figure, ax) = yang.Params(), canvas(height=2.9)
    best = yang.solve(params)
    lengths, ends = np.geomspace(best.t1, 55, 200), np.array([10.0, 50.0])
    ax.plot(lengths, ridge(params, lengths), color=BLUE, label="profit")
    ax.plot(ends, ridge(params, ends), "s--", color=ORANGE, label="a chord above it")
    ax.plot(best.T, best.TP, **OPTIMUM, label="optimum")
    ax.set(xlabel=label(yang.MODEL, "T"), ylabel=label(yang.MODEL, "TP"))
    ax.legend()
    return figure
