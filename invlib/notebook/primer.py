"""The picture that the primer draws at each step."""

from collections.abc import Mapping

import numpy as np

from invlib._core.arrays import Array
from invlib._replication.plots import OPTIMUM, canvas, stock_path
from invlib.audit.words import listed
from invlib.cycle import Cycle
from invlib.notebook.markup import Output, picture

__all__ = ["step"]


def step(cycle: Cycle, decision: str, values: Array, profits: Mapping[str, Array], **marks: float) -> Output:
    """Three cycles of stock, beside curves of profit against one decision with their peaks marked.

    Args:
        cycle: the cycle to draw.
        decision: the label of the decision's axis.
        values: the values of the decision.
        profits: the profit at each of those values, by the name of its curve.
        marks: times to mark on the stock, by their LaTeX symbols.
    """
    figure, (path, curves) = canvas(1, 2, height=2.9)
    stock_path(path, cycle, marks, repeats=3)
    for name, profit in profits.items():
        curves.plot(values, profit, label=name)
        curves.plot(values[np.argmax(profit)], np.max(profit), **OPTIMUM)
    curves.set(xlabel=decision, ylabel="profit (money/time)")
    curves.legend()
    shortage = (
        "running out before each delivery" if cycle.stockout < cycle.length else "just lasting each cycle"
    )
    peaks = listed(f"{np.max(profit):.0f} at {values[np.argmax(profit)]:.2f}" for profit in profits.values())
    alt = f"Left: stock over three cycles, {shortage}. Right: profit against {decision}, with a peak of {peaks}."
    return picture(figure, alt.replace("$", ""))
