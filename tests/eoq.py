"""A sensitivity table of the classical order quantity, for the tests of fitting and screening."""

import numpy as np
import pandas as pd

BASE = {"A": 120.0, "h": 1.5, "c": 8.0, "D": 900.0}
STEPS = pd.DataFrame([(n, c) for n in "AhD" for c in (-20, -10, 0, 10, 20)], columns=["parameter", "change"])
STEPS.index = [f"{name}{change:+d}" for name, change in STEPS.to_numpy()]


def eoq(base):
    """A sensitivity table of the classical order quantity."""
    x = {k: v * (1 + (STEPS.parameter == k) * STEPS.change / 100) for k, v in base.items()}
    Q = np.sqrt(2 * x["A"] * x["D"] / x["h"])
    return pd.DataFrame({"Q": Q, "T": Q / x["D"], "TC": x["h"] * Q + x["c"] * x["D"]})


def typeset(table, cells=None):
    printed = table.map("{:.4f}".format).assign(TC=table.TC.map("{:.2f}".format)).astype(object)
    for cell, text in (cells or {}).items():
        printed.at[cell] = text
    return printed
