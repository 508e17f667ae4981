"""Sliders for any model's parameters."""

import os
from html import escape
from importlib.util import find_spec
from typing import Any

from invlib._core.environment import SESSION
from invlib._core.errors import InputError
from invlib._core.params import Quantity
from invlib._replication.paper import Paper
from invlib._replication.plots import png
from invlib.notebook.charts import overview


def can_run() -> bool:
    return SESSION in os.environ and find_spec("ipywidgets") is not None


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
            **_reach(quantity, max(abs(value), abs(base[name])) or 1),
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


def _reach(quantity: Quantity, size: float) -> dict[str, float]:
    """A slider's ends and step: up to four times the value at hand, within the allowed range."""
    step = 1 if quantity.whole else size / 50
    low = step if quantity.positive else max(quantity.low, -4 * size)
    return {"min": low, "max": min(4 * size, quantity.high), "step": step}
