"""Our counterparts to Pervin's eight figures, of which we have only the captions, and one of our own.

Those captions state no inputs, so each function says what it assumes.
"""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from invlib._core.arrays import Real
from invlib._core.rows import Rows
from invlib._replication import plots
from invlib._replication.plots import OPTIMUM, ORANGE, PRINTED, RED, Drawing, canvas, label, surface
from invlib._replication.steps import percent_change
from invlib.papers import pervin
from invlib.papers.pervin import MODEL, model, solver
from invlib.papers.pervin.as_printed import Equations, least_cost
from invlib.papers.pervin.formulas import FORMULAS
from invlib.papers.pervin.readings import STOCKED, Optima, at_printed_times
from invlib.papers.pervin.statements import LENGTHS, costs_by_rule

TWO_VALLEYS = pervin.Params(A=320, s=300, c=20, M=2, Ie=0.3, k=200, alpha=10)
"""An input on which the cost of our repair has two local minima of nearly equal depth."""
_OPTIMA = Optima()
_EXAMPLE = _OPTIMA.x.take(0)
_BOXED: dict[str, Any] = {"frameon": True, "framealpha": 1, "edgecolor": "0.8"}
"""A legend whose markers cannot be taken for data."""


def _with_margins(figure: Figure, left: float = 0.125, wspace: float = 0.28) -> Figure:
    """Fixed margins, since an automatic layout draws each figure twice."""
    figure.set_layout_engine(None)
    figure.subplots_adjust(left=left, right=0.98, bottom=0.17, top=0.87, wspace=wspace)
    return figure


def fig1() -> Figure:
    """An optimal cycle of our repair, and what Example 1's printed times do to the stock."""
    figure, (ours, theirs) = canvas(1, 2)
    best = pervin.solve(STOCKED)
    marks = {"t_1": best.t1, "t_2": best.t2, "T": best.T}
    plots.stock_path(ours, model.cycle(STOCKED, best.t1, best.T), marks)
    ours.set_title("Our repair, where stock pays", pad=18)
    ours.legend()

    x = _EXAMPLE
    t, rising = np.union1d(np.linspace(0, 6, 61), x.t1), np.linspace(0, x.t1, 9)
    theirs.plot(t, model.cycle(x, x.t1, 6.0).stock(t), label="solution of Eqs. 1 and 2")
    printed = FORMULAS.as_printed("I1", x, t=rising)
    theirs.plot(np.r_[rising, x.T], np.r_[printed, 0], color=RED, label="printed $I_1$, then no stock")
    plots.mark_times(theirs, {"t_2 < t_1": x.t1, "T": x.T})
    theirs.set(xlabel="time $t$", ylabel="stock (units)")
    theirs.set_title("Example 1, at its printed times", pad=18)
    theirs.legend(**_BOXED)
    return _with_margins(figure)


def fig2() -> Figure:
    """In place of the paper's flowchart: how the best cycle depends on the rule for t1(T) and t2(T)."""
    figure, ax = canvas()
    rules, lowest = costs_by_rule(), []
    for rule, costs in rules.items():
        ax.loglog(LENGTHS, costs, label=rule)
        lowest.append((LENGTHS[costs.argmin()], costs.min()))
    ax.plot(*np.transpose(lowest), **OPTIMUM, label="least cost under each rule")
    ax.plot(_EXAMPLE.T, _EXAMPLE.TC, **PRINTED, label="printed optimum")
    ax.set(xlabel=label(MODEL, "T"), ylabel=label(MODEL, "TC"), ylim=(100, 1e5))
    ax.set_title("Our drawing, not the paper's flowchart: Eq. 7 in Example 1, under two rules for the times")
    ax.minorticks_off()
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter("{x:,g}")
    ax.legend(**_BOXED, loc="lower right")
    return _with_margins(figure)


def fig3() -> Figure:
    """Eq. 7 for Example 1, with t2 held at its printed value."""
    x, T, t1 = _EXAMPLE, np.linspace(2, 18, 49), np.linspace(0, _EXAMPLE.t1, 49)
    length, cost = map(float, least_cost(x, 0.0, x.t2, 1))
    lowest = (length, 0.0, cost)
    figure = surface(
        MODEL, ("T", "t1"), T, t1, Equations(x, t1[:, None], x.t2, T).total(1), lowest, (x.T, x.t1)
    )
    figure.axes[0].set_ylim(-0.01, 0.21)
    figure.axes[0].set_title("Eq. 7: $TC$")
    return _with_margins(figure, left=0, wspace=0.4)


def fig4() -> Figure:
    """The cost of our repair in the scenario that holds stock."""
    best, T, t1 = pervin.solve(STOCKED), np.linspace(0.35, 0.75, 49), np.linspace(0.01, 0.039, 49)
    cost = pervin.objective(STOCKED, t1=t1[:, None], T=T)
    figure = surface(MODEL, ("T", "t1"), T, t1, cost, (best.T, best.t1, best.TC))
    figure.axes[0].set_title("Our repair: $TC$")
    return _with_margins(figure, left=0, wspace=0.4)


def _response(title: str, *names: str) -> Figure:
    """The change that Eq. 7 and our repair give as `names` move, beside the printed costs if there are any."""
    if _OPTIMA.table.parameter.isin(names).any():
        figure, (printed, computed) = canvas(1, 2, height=2.9)
        _printed_costs(printed, names)
    else:
        figure, computed = canvas(height=2.9)
    steps = np.linspace(-50, 50, 11)

    def moved(base: Rows | pervin.Params) -> dict[str, Real]:
        return vars(base) | {name: getattr(base, name) * (1 + steps / 100) for name in names}

    curves = {
        "Eq. 7, Example 1": at_printed_times(Rows(**moved(_EXAMPLE))).total(1),
        "our repair, Example 1": pervin.solve_many(moved(pervin.Params())).TC.to_numpy(),
        "our repair, with stock": pervin.solve_many(moved(STOCKED)).TC.to_numpy(),
    }
    for name, cost in curves.items():
        computed.plot(steps, percent_change(cost, cost[len(steps) // 2]), label=name)
    computed.set(title="From the equations", ylabel="change in $TC$ (%)")
    computed.legend()
    for ax in figure.axes:
        ax.set(xlabel=f"change in {title} (%)", xlim=(-55, 55), xticks=[-50, -25, 0, 25, 50])
        ax.locator_params(axis="y", nbins=5)
    return _with_margins(figure)


fig5 = partial(_response, "ordering cost $A$", "A")
fig6 = partial(_response, r"demand $\alpha$", "alpha")
fig7 = partial(_response, "holding cost $h = a + bt$", "a", "b")
fig8 = partial(_response, r"decay rate $\theta$", "theta")


def _printed_costs(ax: Axes, names: tuple[str, ...]) -> None:
    for name, marker in zip(names, "os", strict=False):
        block = _OPTIMA.table[_OPTIMA.table.parameter == name]
        style = PRINTED | {"marker": marker, "label": f"{block.source.iloc[0]}, ${MODEL.symbols[name]}$"}
        ax.plot(block.change.astype(float), block.TC, **style)
    ax.plot(0, _EXAMPLE.TC, "x", color="black", label="Example 1")
    ax.set(title="As printed", ylabel=label(MODEL, "TC"))
    ax.legend(**_BOXED)


def convexity() -> Figure:
    """A chord below the cost, which no convex function allows, and two valleys in the cost of our repair."""
    figure, (line, valleys) = canvas(1, 2, height=3.1)
    share = np.linspace(0, 1, 61)
    cost = Equations(_EXAMPLE, 0.19 * share, _EXAMPLE.t2, 2 + 12 * share).total(1)
    line.plot(share, cost, label="Eq. 7")
    line.plot(share[[0, -1]], cost[[0, -1]], "s--", color=ORANGE, label="a chord below it")
    line.set(title="Eq. 7 along a line", xlabel="share of the way from $(T, t_1)$ = (2, 0) to (14, 0.19)")

    best, t1 = pervin.solve(TWO_VALLEYS), np.linspace(0.1, 0.33, 116)
    valleys.plot(t1, solver.profile(TWO_VALLEYS, t1), label="our repair, at the best $T$")
    valleys.plot(best.t1, best.TC, **OPTIMUM, label="optimum")
    valleys.set(title="Our repair: two valleys", xlabel=label(MODEL, "t1"))
    for ax in (line, valleys):
        ax.set_ylabel(label(MODEL, "TC"))
        ax.legend(**_BOXED)
    return _with_margins(figure)


FIGURES = {
    "fig1": Drawing(fig1, "Left: stock rises quickly, runs down, and turns into a backlog. Right: the solution of "
        "the equations rises and outlasts the cycle, while the printed one starts full and drops at once to zero."),
    "fig2": Drawing(fig2, "Two cost curves against cycle length. They cross near the printed length of 3, far above "
        "the printed cost. One is lowest at a length below 1, and the other near 100."),
    "fig3": Drawing(fig3, "A surface and its contours. The cost climbs steeply with supply time. The lowest point "
        "is on the edge with no supply, far from the printed point."),
    "fig4": Drawing(fig4, "A surface shaped like a bowl, and its oval contours, with the lowest point inside."),
    "fig5": Drawing(fig5, "Left: six printed costs fall slightly as orders get dearer. Right: three lines rise."),
    "fig6": Drawing(fig6, "The two lines for our repair rise steeply with demand. That for Eq. 7 is almost level."),
    "fig7": Drawing(fig7, "Left: two rows of printed costs fall slightly. Right: Eq. 7 rises gently, and the two "
        "lines for our repair are almost level."),
    "fig8": Drawing(fig8, "Left: six printed costs rise with the decay rate. Right: two lines rise, one is level."),
    "convexity": Drawing(convexity, "Left: a cost curve arches above the straight line between its ends. Right: "
        "cost against supply time has two valleys, the first slightly deeper."),
}  # fmt: skip
