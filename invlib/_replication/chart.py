"""The scoreboard as one chart, with a row for each paper."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from invlib._replication.plots import BLUE, GREY, ORANGE, RED, canvas
from invlib._replication.results import Results

_PARTS: dict[str, dict[str, Any]] = {
    "agree": {"facecolor": BLUE},
    "explained": {"facecolor": "#B3D9F2"},
    "ruled_out": {"facecolor": ORANGE, "hatch": "////"},
    "doubtful": {"facecolor": "#BBBBBB"},
    "unexplained": {"facecolor": "black"},
}
_NIL = 0.001
"""A percentage below this is drawn at the left edge, as none: a logarithmic axis has no zero."""
_TICKS = {_NIL: "none", 0.1: "0.1%", 10: "10%", 1000: "1,000%"}


def scoreboard_chart(results: Results) -> Figure:
    """The three answers of each verdict: what agrees, how far off the numbers are, and what the policies lose."""
    figure, (shares, gaps, losses) = canvas(1, 3, height=3.3, sharey=True, width_ratios=(0.8, 1, 1))
    figure.set_layout_engine("constrained", wspace=0.06)
    verdicts = list(results.verdicts.itertuples())
    for row, verdict in enumerate(verdicts):
        _shares(shares, row, results.only(verdict.paper).score())
        _spread(gaps, row, *pd.to_numeric([verdict.small_gap, verdict.typical_gap, verdict.large_gap]))
        typical, largest = pd.to_numeric([verdict.typical_loss, verdict.largest_loss])
        if np.isfinite(typical):
            _spread(losses, row, typical, typical, largest)
        else:
            losses.text(_NIL, row, verdict.loss, va="center", color=GREY, style="italic")

    names = [f"{verdict.paper.capitalize()}: {verdict.reproduces}" for verdict in verdicts]
    shares.set_yticks(range(len(names)), names)
    shares.set(title="Does it reproduce?", xlabel="share of its numbers", ylim=(len(names) - 0.5, -0.5))
    shares.set_xticks([0, 50, 100], ["0", "50%", "100%"])
    gaps.set(title="How far off are its numbers?", xlabel="median gap, middle 80%")
    losses.set(title="What do its policies lose?", xlabel="median and largest loss")
    for ax in (gaps, losses):
        ax.set(xscale="log", xlim=(_NIL / 3, 10_000))
        ax.set_xticks(list(_TICKS), list(_TICKS.values()))
        ax.minorticks_off()
        ax.grid(axis="x", color="#DDDDDD")
        ax.set_axisbelow(True)
        ax.tick_params(axis="y", length=0)
    labels = [name.replace("_", " ") for name in _PARTS]
    figure.legend(shares.containers[: len(_PARTS)], labels, loc="outside lower left", ncols=len(_PARTS))
    return figure


def _shares(ax: Any, row: int, counts: dict[str, int]) -> None:
    total, left = sum(counts[name] for name in _PARTS) or 1, 0.0
    for name, style in _PARTS.items():
        width = 100 * counts[name] / total
        ax.barh(row, width, left=left, height=0.55, edgecolor="white", linewidth=0, **style)
        left += width


def _spread(ax: Any, row: int, low: float, middle: float, high: float) -> None:
    ax.plot(np.maximum([low, high], _NIL), [row, row], color=GREY, linestyle="-", linewidth=1.5, marker="|")
    ax.plot(max(middle, _NIL), row, marker="o", color=RED, markersize=7)
