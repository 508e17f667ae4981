"""One `solve` of docs/example/model.py beside the same model in plain SciPy. Exits 1 if it is too slow.

The rival is what a reader would write without this library: nested `quad` under `differential_evolution`,
both at their defaults, on Python's own floats. The two take turns, and each is given its best CPU time.
"""

import runpy
import sys
from collections.abc import Callable
from math import exp
from pathlib import Path
from time import process_time

from scipy.integrate import quad
from scipy.optimize import differential_evolution

TARGET = 5
REPEATS = 15

EXAMPLE = runpy.run_path(str(Path(__file__).parents[1] / "docs/example/model.py"))
CASES = {"as given": {}, "Weibull shape 1.6": {"beta": 1.6}, "Weibull shape 0.5": {"beta": 0.5}}

Solver = Callable[..., dict[str, float]]


def rival(
    A: float,
    c: float,
    h: float,
    s: float,
    l: float,
    a: float,
    b: float,
    alpha: float,
    beta: float,
    delta: float,
) -> dict[str, float]:
    """The example's least cost, by SciPy alone."""

    def cost(policy: list[float]) -> float:
        share, T = map(float, policy)
        t1 = share * T

        def stock(t: float) -> float:
            return quad(lambda u: (a + b * u) * exp(alpha * u**beta), t, t1)[0] * exp(-alpha * t**beta)

        def joining(t: float) -> float:
            return (a + b * t) * exp(-delta * (T - t))

        decayed = stock(0) - (a * t1 + b * t1**2 / 2)
        holding = quad(stock, 0, t1)[0]
        shortage = quad(lambda t: (T - t) * joining(t), t1, T)[0]
        lost = quad(lambda t: a + b * t - joining(t), t1, T)[0]
        return (A + c * decayed + h * holding + s * shortage + l * lost) / T

    return {"TC": differential_evolution(cost, [(0, 1), (0.01, 3)], rng=0).fun}


def milliseconds(solver: Solver, params: dict[str, float]) -> float:
    start = process_time()
    solver(**params)
    return 1e3 * (process_time() - start)


def main() -> int:
    print("| model | invlib, ms | SciPy, ms | ratio | gap in cost |\n|---|--:|--:|--:|--:|")
    passed = True
    for name, changes in CASES.items():
        params, solve = EXAMPLE["PARAMS"] | changes, EXAMPLE["solve"]
        gap = solve(**params)["TC"] / rival(**params)["TC"] - 1
        turns = [(milliseconds(solve, params), milliseconds(rival, params)) for _ in range(REPEATS)]
        ours, theirs = map(min, zip(*turns, strict=True))
        print(f"| {name} | {ours:.1f} | {theirs:.1f} | {theirs / ours:.1f} | {gap:.0e} |", flush=True)
        passed &= theirs / ours >= TARGET and abs(gap) < 1e-7
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
