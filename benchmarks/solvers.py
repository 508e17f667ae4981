"""`solve_many` beside a loop of SciPy's Nelder-Mead, one `solve`, and a million rows.

Our closed forms are written for arrays and are slow on scalars, which would flatter the ratio. So the
loop is run twice: once for real, and once replaying the recorded values, as if the objective cost
nothing. The targets are held against the second. Exits 1 if one is missed.
"""

import resource
import sys
from collections.abc import Callable
from time import perf_counter

import numpy as np
from scipy.optimize import minimize

from invlib._core.batch import solve_many
from invlib._core.model import Model
from invlib._core.rows import Rows
from invlib._core.scenarios import sample
from invlib.papers import every, yang


def seconds(job: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = perf_counter()
        job()
        times.append(perf_counter() - start)
    return min(times)


def starts(model: Model) -> list[tuple[dict, dict]]:
    """For each value of a whole-number decision: that value, and the base case's best policy to start from."""
    best = model.solve()
    holds: list[dict] = [{}]
    for name in (name for name in model.holdable if model.results[name].whole):
        last = int(min(model.results[name].high, max(2 * getattr(best, name), 3)))
        holds = [{name: value} for value in range(1, last + 1)]
    solved = [(hold, model.solve(**hold)) for hold in holds]
    return [
        (hold, {name: value for name, value in model.policy(best).items() if name not in hold})
        for hold, best in solved
        if best.status == "optimal"
    ]


def search(model: Model, x: Rows, hold: dict, start: dict) -> list[float]:
    """One run of Nelder-Mead. Returns every loss that it asked for."""
    losses = []

    def loss(point: np.ndarray) -> float:
        policy = {name: np.float64(v) for name, v in (dict(zip(start, point, strict=True)) | hold).items()}
        feasible = all(rule.met for rule in model.limits(x, **policy))
        value = sum(model.closed_form(x, **policy).values()) if feasible else np.nan
        losses.append(1e30 if np.isnan(value) else float(-value if model.maximise else value))
        return losses[-1]

    minimize(loss, list(start.values()), method="Nelder-Mead")
    return losses


def replay(start: dict, losses: list[float]) -> None:
    values = iter(losses)
    minimize(lambda _: next(values), list(start.values()), method="Nelder-Mead")


def compare(model: Model, loop_rows: int = 20, batch_rows: int = 20_000) -> tuple[float, float, float, float]:
    """Seconds a row for the loop, its replay and the batch, and seconds for one `solve`."""
    scenarios, points = sample(model.params(), batch_rows, 1.25), starts(model)
    rows = [
        Rows(**{k: np.float64(v) for k, v in row.items()}) for row in scenarios[:loop_rows].to_dict("records")
    ]
    runs: list[tuple[dict, list[float]]] = []
    with np.errstate(all="ignore"):
        loop = seconds(lambda: runs.extend((s, search(model, x, h, s)) for x in rows for h, s in points), 1)
    free = seconds(lambda: [replay(*run) for run in runs])
    batch = seconds(lambda: solve_many(model, scenarios))
    return loop / loop_rows, free / loop_rows, batch / batch_rows, seconds(model.solve)


def main() -> int:
    met = True
    print(
        "| paper | Nelder-Mead | with a free objective | `solve_many` | ratio to that | target | one `solve` |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|")
    for paper in every():
        loop, free, batch, single = compare(paper.model)
        target = 200 if paper.key == "yang" else 30
        met &= free / batch >= target and single < 0.05
        print(
            f"| {paper.key} | {1e3 * loop:.1f} ms | {1e3 * free:.1f} ms | {1e6 * batch:.1f} µs | {free / batch:.0f} "
            f"| {target} | {1e3 * single:.1f} ms |",
            flush=True,
        )

    scenarios = sample(yang.Params(), 1_000_000, 1.25)
    tenth, whole = (seconds(lambda n=n: yang.solve_many(scenarios[:n]), 2) for n in (100_000, 1_000_000))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(
        f"\nA million Yang rows: {whole:.1f} s, {whole / tenth:.1f} times a tenth of them; peak {peak:.0f} MB."
    )
    return int(not (met and peak < 1000 and whole / tenth < 13))


if __name__ == "__main__":
    sys.exit(main())
