"""The charts of a reader's scenario, drawn alike for every model."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from invlib._replication.paper import Paper
from invlib._replication.plots import BLUE, GREY, HATCHED, canvas, label, stock_path

_PLAIN: dict[str, Any] = {"color": BLUE}


def overview(paper: Paper, params: Any, best: Any) -> Figure:
    """The optimum in a line, above its stock path and the terms of its objective."""
    model = paper.model
    policy = model.policy(best)
    figure, (path, bars) = canvas(1, 2)
    found = {name: getattr(best, name) for name in model.results}
    shown = (f"{name} = {v:.5g}" if isinstance(v, float) else f"{name} = {v}" for name, v in found.items())
    figure.suptitle("Optimum:  " + ",  ".join(shown), fontsize=10.5)
    if paper.caveat:
        figure.supxlabel(paper.caveat, fontsize=9)
    stock_path(path, model.cycle(params, **policy))
    path.legend()

    terms = model.breakdown(params, "closed_form", **policy)
    values, rows = np.array(list(terms.values())), np.arange(len(terms))
    for side, style in ((values >= 0, _PLAIN), (values < 0, HATCHED)):
        bars.barh(rows[side], values[side], **style)
    for row, value in enumerate(values):
        bars.annotate(f"{value:z,.5g}", (max(value, 0), row), (3, 0), textcoords="offset points", va="center")
    bars.axvline(0, color=GREY, linewidth=0.8)
    bars.set_yticks(rows, [name.replace("_", " ") for name in terms])
    reach = np.ptp([0, *values])
    limits = (min(values.min(), 0) - 0.03 * reach, max(values.max(), 0) + 0.3 * reach)
    bars.set(xlabel=f"terms of {label(model, model.goal)}", xlim=limits, ylim=(len(terms) - 0.4, -0.6))
    bars.locator_params(axis="x", nbins=4)
    return figure


def tornado(paper: Paper, ends: pd.DataFrame, best: Any) -> Figure:
    """Bars from the optimal objective to its values in `ends`, after a step down and up in each parameter."""
    model = paper.model
    centre = getattr(best, model.goal)
    moves = ends - centre
    moves = moves.loc[moves.abs().max(axis=1).round(9).sort_values(kind="stable", na_position="first").index]
    figure, ax = canvas(height=1 + 0.22 * len(moves))
    rows = np.arange(len(moves))
    for k, (name, style) in enumerate((("parameter × 0.9", HATCHED), ("parameter × 1.1", _PLAIN))):
        ax.barh(rows + 0.2 - 0.4 * k, moves.iloc[:, k], height=0.4, left=centre, label=name, **style)
    ax.axvline(centre, color=GREY, linewidth=0.8)
    ax.set_yticks(rows, [f"{model.parameters[name].meaning}, {name}" for name in moves.index])
    ax.set(xlabel=f"optimal {label(model, model.goal)}", ylim=(-0.7, len(moves) - 0.3))
    ax.use_sticky_edges = False
    ax.locator_params(axis="x", nbins=6)
    ax.legend(loc="lower right")
    return figure
