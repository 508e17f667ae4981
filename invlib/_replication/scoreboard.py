"""The scoreboard: how close each paper's printed results are to ours, as text and as a chart."""

from typing import TYPE_CHECKING, Any

import pandas as pd

from invlib.audit.verdict import CLOSENESS, closeness

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LEGEND = """\
A result agrees if the paper's own model gives it to within one unit of its last printed digit.
The others are within 1% of our value, or further off. results/ has every number, and the causes."""


def scoreboard(numbers: pd.DataFrame, verdicts: pd.DataFrame) -> str:
    """A Markdown table with a line for each paper, padded to read as plain text, and what its terms mean."""
    rows = [["paper", "reproduces", "results", *CLOSENESS]]
    for verdict in verdicts.itertuples():
        counts = closeness(numbers[numbers.paper == verdict.paper]).values()
        rows.append([verdict.paper, verdict.reproduces, *map(str, [sum(counts), *counts])])
    columns = []
    for heading, *cells in zip(*rows, strict=True):
        width = max(map(len, [heading, *cells]))
        align = str.rjust if all(map(str.isdigit, cells)) else str.ljust
        columns.append([align(text, width) for text in [heading, "-" * width, *cells]])
    lines = [f"| {' | '.join(line)} |" for line in zip(*columns, strict=True)]
    return "\n".join([*lines, "", _LEGEND])


def scoreboard_chart(numbers: pd.DataFrame, verdicts: pd.DataFrame) -> "Figure":
    """The same counts, as a bar for each paper."""
    from invlib._replication.plots import BLUE, canvas  # matplotlib is slow to load

    styles: list[dict[str, Any]] = [
        {"facecolor": BLUE, "label": "agree to the last digit, give or take one"},
        {"facecolor": "#B3D9F2", "label": "within 1%"},
        {"facecolor": "#F5C766", "label": "further off", "hatch": "//"},
    ]
    counts = pd.DataFrame([closeness(numbers[numbers.paper == key]) for key in verdicts.paper])
    shares = 100 * counts.div(counts.sum(axis=1), axis=0).fillna(0)
    starts = shares.cumsum(axis=1) - shares
    names = verdicts.paper.str.capitalize() + ": " + verdicts.reproduces

    figure, ax = canvas(height=1.1 + 0.36 * len(names))
    for name, style in zip(CLOSENESS, styles, strict=True):
        bars = ax.barh(names, shares[name], left=starts[name], height=0.7, edgecolor="white", **style)
        labels = counts[name].astype(str).where(shares[name] > 3, "")  # where there is room
        backing = {"facecolor": style["facecolor"], "linewidth": 0, "pad": 1}
        for text in ax.bar_label(bars, labels, label_type="center"):
            text.set(color="white" if name == "agree" else "black", bbox=backing)
    ax.invert_yaxis()
    ax.set(title="Do the printed results reproduce?", xlabel="share of the paper's results", xlim=(0, 100))
    ax.xaxis.set_major_formatter("{x:.0f}%")
    figure.legend(loc="outside lower center", ncols=len(styles))
    return figure
