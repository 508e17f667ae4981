"""The picture that the primer draws at each step."""

from collections.abc import Mapping

import numpy as np

from invlib._base.arrays import Array
from invlib._replication.plots import OPTIMUM, canvas, stock_path
from invlib.cycle import Cycle
from invlib.notebook.markup import Output, picture


def step(cycle: Cycle, decision: str, values: Array, profits: Mapping[str, Array], **marks: float) -> Output:
    """Three cycles of stock, beside curves of profit against one decision with their peaks marked."""
    figure, (path, curves) = canvas(1, 2, height=2.9)
    stock_path(path, cycle, marks, repeats=3)
    for name, profit in profits.items():
        curves.plot(values, profit, label=name)
        curves.plot(values[np.argmax(profit)], np.max(profit), **OPTIMUM)
    curves.set(xlabel=decision, ylabel="profit (money/time)")
    curves.legend()
    return picture(figure, f"The stock path, and profit against {decision}")
