"""Growing demand, Weibull decay, and customers who give up exponentially. Made up for the example."""

import numpy as np

from invlib import Cycle, Decay, minimise

PARAMS = {"A": 120, "c": 8, "h": 2, "s": 6, "l": 12, "a": 300, "b": 80, "alpha": 0.2, "beta": 2, "delta": 0.5}


def objective(t1, T, A, c, h, s, l, a, b, alpha, beta, delta):
    cycle = Cycle(
        demand=lambda t: a + b * t,
        decay=Decay(alpha, beta),
        backlog=lambda wait: np.exp(-delta * wait),
        stockout=t1,
        length=T,
    )
    cost = A + c * cycle.decayed + h * cycle.holding() + s * cycle.shortage() + l * cycle.lost_sales()
    return {"TC": cost / T, "Q": cycle.ordered}


def solve(**params):
    best = minimise(lambda share, T: objective(share * T, T, **params)["TC"], share=(0, 1), T=(0.01, 3))
    t1, T = best["share"] * best["T"], best["T"]
    return {"t1": t1, "T": T} | objective(t1, T, **params)
