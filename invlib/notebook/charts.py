"""The charts of a reader's scenario, drawn alike for every model, and the sliders that redraw them."""

from html import escape
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from invlib._core.errors import InputError
from invlib._core.params import Quantity
from invlib._replication.paper import Paper
from invlib._replication.plots import BLUE, GREY, HATCHED, canvas, label, png, stock_path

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


def sliders(paper: Paper, params: Any) -> Any:
    """A widget with a slider for each parameter, starting at `params`, and a button to go back there."""
    import ipywidgets as widgets

    model, base = paper.model, vars(paper.model.params())
    controls = {}
    for name, quantity in model.parameters.items():
        value = getattr(params, name)
        kind = widgets.IntSlider if quantity.whole else widgets.FloatSlider
        controls[name] = kind(
            value=value,
            **_slider_range(quantity, max(abs(value), abs(base[name])) or 1),
            description=f"{quantity.meaning}, {name}",
            tooltip=quantity.unit,
            readout_format="d" if quantity.whole else ".4g",
            continuous_update=False,
            layout={"width": "520px"},
            style={"description_width": "290px"},
        )
    note, image = widgets.HTML(), widgets.Image(format="png", layout={"max_width": "100%", "width": "880px"})

    button = widgets.Button(description="Reset", tooltip="Put every slider back")

    def reset(_: object) -> None:
        button.disabled = True  # so that the picture is drawn once, and not for each slider
        for name, control in controls.items():
            control.value = getattr(params, name)
        button.disabled = False
        redraw()

    def redraw(_: object = None) -> None:
        if button.disabled:
            return
        try:
            chosen = model.params(**{name: control.value for name, control in controls.items()})
            best = model.solve(chosen)
            reason = best.message and f"{best.status}: {best.message}"
        except InputError as error:
            reason = f"invalid: {error}"
        note.value = f"<b>{escape(reason)}</b>" if reason else escape(paper.caveat)
        image.layout.display = "none" if reason else None
        if not reason:
            image.value = png(overview(paper, chosen, best))

    for control in controls.values():
        control.observe(redraw, "value")
    button.on_click(reset)
    redraw()
    rows = widgets.HBox(list(controls.values()), layout={"flex_flow": "row wrap"})
    return widgets.VBox([rows, button, note, image])


def _slider_range(quantity: Quantity, size: float) -> dict[str, float]:
    """A slider's ends and step: up to four times the value at hand, within the allowed range."""
    step = 1 if quantity.whole else size / 50
    low = step if quantity.positive else max(quantity.low, -4 * size)
    return {"min": low, "max": min(4 * size, quantity.high), "step": step}
