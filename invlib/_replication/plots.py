"""The look of every figure, and the drawings that several papers share.

Colours are Okabe and Ito's, and never the only cue: lines differ in dash, and points in shape.
"""

from collections.abc import Callable, Mapping
from inspect import signature
from io import BytesIO
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from invlib._core.arrays import Real
from invlib._core.model import Model
from invlib.audit import Audit
from invlib.cycle import Cycle

BLUE, ORANGE, GREEN, RED, GREY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#555555"

PRINTED: dict[str, Any] = {
    "marker": "o",
    "linestyle": "",
    "color": RED,
    "mfc": "none",
    "mew": 1.4,
    "zorder": 11,
}
"""How a published value is marked: `ax.plot(x, y, **PRINTED, label="printed")`."""
OPTIMUM: dict[str, Any] = {
    "marker": "*",
    "linestyle": "",
    "color": "black",
    "mfc": ORANGE,
    "ms": 13,
    "zorder": 10,
}
"""How a recomputed optimum is marked."""
HATCHED: dict[str, Any] = {"facecolor": ORANGE, "hatch": "////", "edgecolor": "white", "linewidth": 0}
"""An area that must differ from a blue one in grey print too."""

_STYLE: Any = {
    "font.size": 9.5,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, GREY], linestyle=["-", "--", "-.", ":"]),
    "legend.frameon": False,
    "legend.fontsize": 9,
    "hatch.linewidth": 0.6,
}


class Drawing(NamedTuple):
    """One figure of a chapter: the function that draws it, and what it shows, for someone who cannot see it."""

    function: Callable[..., Figure]
    alt: str

    def draw(self, audit: Audit) -> Figure:
        """The figure. The function gets the paper's record if it has an argument `audit`."""
        return self.function(audit) if "audit" in signature(self.function).parameters else self.function()


def _use_style() -> None:
    """Our style over matplotlib's defaults, whatever the user's matplotlibrc says."""
    mpl.rcdefaults()
    mpl.rcParams.update(_STYLE)


def canvas(rows: int = 1, columns: int = 1, height: float = 3.3, **options: Any) -> tuple[Figure, Any]:
    """A figure as wide as a page, and its axes as `Figure.subplots` gives them.

    Args:
        rows: Rows of axes.
        columns: Columns of axes.
        height: The figure's height in inches.
        options: These go to `Figure.subplots`.
    """
    _use_style()  # it must outlast this call, since each line and label reads it when it is made
    figure = Figure(figsize=(8, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def png(figure: Figure) -> bytes:
    """The figure as a PNG with no date or version in it."""
    buffer = BytesIO()
    with mpl.rc_context():
        _use_style()
        figure.set(dpi=110, facecolor="white")
        # `savefig` would draw it twice.
        FigureCanvasAgg(figure).print_png(buffer, metadata={"Software": None})
    return buffer.getvalue()


def label(model: Model, name: str, meaning: bool = True) -> str:
    """An axis label for a parameter or result: meaning, symbol and unit."""
    quantity = (model.parameters | model.results)[name]
    text = f"${quantity.symbol}$"
    if meaning:
        text = f"{quantity.meaning} {text}"
    if quantity.unit:
        text = f"{text} ({quantity.unit})"
    return text


def stock_path(ax: Axes, cycle: Cycle, marks: Mapping[str, float] | None = None, repeats: int = 1) -> None:
    """Draw stock and backorders against time.

    Args:
        ax: Where to draw.
        cycle: One cycle, not an array of them.
        marks: Times to mark, by their LaTeX symbols.
        repeats: How many cycles to draw.
    """
    length, arrival, stockout = float(cycle.length), float(cycle.arrival), float(cycle.stockout)
    just_before_arrival = arrival * (1 - 1e-9)  # so that a delivery is drawn as a jump
    corners = [arrival, just_before_arrival, float(cycle.supply_ends), stockout]
    in_stock = np.linspace(arrival, stockout, 21)
    once = np.union1d(np.linspace(0, length, 81), [*corners, *in_stock])
    t = np.concatenate([once + k * length for k in range(repeats)])
    level = np.tile(cycle.level(once), repeats)
    ax.plot(t, level, color=BLUE, linestyle="-")
    ax.fill_between(t, np.maximum(level, 0), color=BLUE, alpha=0.15, linewidth=0, label="stock")
    ax.fill_between(t, np.minimum(level, 0), color=ORANGE, alpha=0.45, linewidth=0, label="backorders")
    ax.axhline(0, color=GREY, linewidth=0.8)
    ax.set(xlabel="time $t$", ylabel="inventory level $I(t)$ (units)", xlim=(0, 1.02 * repeats * length))
    mark_times(ax, marks or {})


def mark_times(ax: Axes, marks: Mapping[str, float]) -> None:
    """Dotted lines at some times, with their LaTeX symbols above the axes."""
    for symbol, time in marks.items():
        ax.axvline(time, color=GREY, linestyle=":", linewidth=0.8)
        ax.text(time, 1.01, f"${symbol}$", transform=ax.get_xaxis_transform(), ha="center", va="bottom")


def surface(
    model: Model,
    names: tuple[str, str],
    x: Real,
    y: Real,
    z: Real,
    optimum: tuple[float, float, float],
    printed: tuple[float, float] | None = None,
) -> Figure:
    """An objective over two decisions, as a surface and as contours with the optimum marked.

    Args:
        model: The model, for the labels.
        names: The two decisions.
        x: Values of the first.
        y: Values of the second.
        z: The objective, with shape (len(y), len(x)).
        optimum: The best x and y, and the objective there.
        printed: The x and y that the paper prints, if any.
    """
    figure, (flat, contours) = canvas(1, 2, height=3.7, width_ratios=(1.15, 1))
    solid: Any = figure.add_subplot(flat.get_subplotspec(), projection="3d", computed_zorder=False)
    flat.remove()
    solid.plot_surface(*np.meshgrid(x, y), z, cmap="cividis", rcount=24, ccount=24, linewidth=0)
    solid.plot(*optimum, **OPTIMUM)
    for axis, name in zip((solid.xaxis, solid.yaxis, solid.zaxis), (*names, model.goal), strict=True):
        axis.set_label_text(label(model, name, meaning=False))
        axis.get_major_locator().set_params(nbins=4)
    solid.zaxis.set_tick_params(pad=6)
    solid.yaxis.labelpad, solid.zaxis.labelpad = 8, 14
    solid.set_box_aspect(None, zoom=0.86)

    lines = contours.contour(x, y, z, levels=9, colors=BLUE, linewidths=0.8)
    contours.clabel(lines, lines.levels[::-2], fontsize=8)
    contours.plot(*optimum[:2], **OPTIMUM, label="optimum")
    if printed is not None:
        contours.plot(*printed, **PRINTED, label="printed")
    contours.set(
        xlabel=label(model, names[0]),
        ylabel=label(model, names[1]),
        title=label(model, model.goal, meaning=False),
    )
    contours.legend(
        loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0, columnspacing=0.6, handletextpad=0
    )
    return figure
