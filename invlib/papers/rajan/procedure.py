"""Tests of Rajan's algorithm, and of Theorem 5, which says that it converges."""

import numpy as np
import pandas as pd

from invlib._core.rows import Rows
from invlib._replication.steps import Attempt
from invlib.audit import Audit, Correction, Finding
from invlib.audit.equations import agree
from invlib.audit.words import percent, share
from invlib.papers import rajan
from invlib.papers.rajan.as_printed import algorithm, alternate, repaired

_TOLERANCES = (0.01, 0.001, 0.0001)


def check(audit: Audit, examples: dict[int, rajan.Params]) -> None:
    best = {number: rajan.solve(params) for number, params in examples.items()}
    _choice_of_N(audit, examples, best)
    reached = sum(agree(earned(x, repaired(x)), best[number].TP) for number, x in examples.items())
    audit.state(
        "Tables 2 to 4",
        "algorithm",
        "Run at each $N$ in turn, with the profits compared, the algorithm gives the optima of the examples.",
        reached == len(examples),
        f"It reaches the optimum in {share(reached, len(examples))} examples.",
        basis="table",
    )

    base = examples[2]
    runs = [pd.DataFrame(alternate(Rows.from_params(base), N)) for N in range(1, 13)]
    gains = [np.diff(rajan.objective(base, N=run.N, s=run.s, t1=run.t1)) for run in runs]
    audit.state(
        "Theorem 5",
        "theorem",
        "The algorithm converges.",
        all(algorithm(x).policy for x in examples.values()) and np.concatenate(gains).min() > -1e-9,
        "We ran it on the three examples. With $N$ held, as in the proof, we also followed the profit of Example 2 "
        f"from round to round, for $N$ from 1 to {len(runs)}.",
    )
    _long_credit(audit)


def earned(params: rajan.Params, run: Attempt) -> float:
    """The profit of the policy at which a run ends, or NaN."""
    return float(rajan.MODEL.objective(params, "closed_form", **run.policy)) if run.policy else np.nan


def best_allowed(params: rajan.Params) -> rajan.Solution:
    """The optimum among cycles no shorter than the credit period: all that Eq. 8 and the algorithm allow."""
    best = rajan.solve(params)
    if best.T >= params.M:
        return best
    orders = np.arange(1, params.H // params.M + 1)
    profits = rajan.solve_many(pd.DataFrame([vars(params)] * len(orders)), N=orders).TP
    return rajan.solve(params, N=orders[profits.argmax()])


def _choice_of_N(audit: Audit, examples: dict[int, rajan.Params], best: dict[int, rajan.Solution]) -> None:
    """A run stops at the first change in price within its tolerance, so one trace tells where each would stop."""
    rows, lowest, highest = [], [], []
    for number, params in examples.items():
        trace = algorithm(params, min(_TOLERANCES)).trace
        change = trace["change in s"].set_axis(trace.N + 1)  # by the N at which it would stop
        lowest.append(change[best[number].N])
        highest.append(change[change.index < best[number].N].min())
        stops = [change.index[change <= tolerance][0] for tolerance in _TOLERANCES]
        rows.append([number, *stops, best[number].N, f"{lowest[-1]:.4f} to {highest[-1]:.4f}"])
    headings = ["Example", *(f"$N$ at {t:g}" for t in _TOLERANCES), "Best $N$", "Tolerance that gives it"]
    losses = [
        100 * (1 - earned(examples[2], algorithm(examples[2], t)) / best[2].TP) for t in _TOLERANCES[:2]
    ]
    fault = Finding(
        "algorithm-loop",
        "algorithm",
        "The tables rightly choose $N$ by comparing profits, but the algorithm's printed steps leave that "
        "comparison out, so that the stopping tolerance chooses $N$.",
        evidence="Step 4 adds one to $N$ in each round, and Step 5 stops once the price has settled. The paper "
        "gives no tolerance, and no single one stops at the best $N$ in all three examples. We let Step 5 keep the "
        "new price, as the proof of Theorem 5 does. The table gives the $N$ at which three tolerances stop it.",
        effect=f"None on the tables. In Example 2, the printed steps lose {percent(losses[0])} of the profit with a "
        f"tolerance of {_TOLERANCES[0]:g}, and {percent(losses[1])} with {_TOLERANCES[1]:g}.",
        blocks_method=True,
        table=pd.DataFrame(rows, columns=headings).astype(str),
        corrections=(
            Correction(
                "Phase 1, Step 4",
                "$N = N + 1$ in each round",
                "Hold $N$ through both phases; repeat for each $N$, and keep the most profitable",
            ),
            Correction("Phase 1, Steps 4 and 5", "Refer to Step 2", "Refer to Step 3"),
        ),
    )
    audit.state(
        "Algorithm",
        "algorithm",
        "Its steps give the optima of Examples 1 to 3.",
        max(lowest) < min(highest),
        f"To stop at the best $N$, one example needs a tolerance under {min(highest):.4f}, and another at least "
        f"{max(lowest):.4f}.",
        fault,
    )


def _long_credit(audit: Audit) -> None:
    rows, losses = [], []
    for params in (rajan.Params(M=0.5), rajan.Params(M=1)):
        best, profit = best_allowed(params), earned(params, repaired(params))
        losses.append(100 * (1 - profit / best.TP))
        optimum = [f"{best.TP:.2f}", f"{best.N}", f"{best.t1:.4f}"]
        rows.append([f"{params.M:g}", f"{profit:.2f}", *optimum, percent(losses[-1])])
    fault = Finding(
        "algorithm-case2",
        "suboptimal",
        "The algorithm does not search Case (ii), where the credit outlasts the stock.",
        evidence="No step uses Eq. 17 or 18: where $t_1$ comes out below $M$, Phase 2 raises it to $M$. We gave "
        r"Example 2 longer credit, let profit choose $N$, and allowed only cycles with $T \ge M$, as Eq. 8 does.",
        effect="None on the paper's inputs, whose optima lie in Case (i). The table gives the loss beyond them.",
        size=0,
        table=pd.DataFrame(
            rows, columns=["$M$", "Its profit", "Best profit", "Best $N$", "Best $t_1$", "Loss"]
        ),
        corrections=(
            Correction(
                "Phase 2, Step 3", "Set $t_1 = M$", "Also solve Eqs. 17 and 18, and keep the better policy"
            ),
        ),
    )
    audit.state(
        "Algorithm",
        "algorithm",
        "It gives the best policy under Eq. 8, which has both cases.",
        max(losses) < 0.001,  # the margin that `success` allows
        f"With $M$ = {rows[0][0]} in Example 2, and $N$ chosen by profit, it loses {percent(losses[0])}.",
        fault,
    )
