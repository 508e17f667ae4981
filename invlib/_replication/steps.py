"""Steps that every paper's replication takes."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from invlib._core.arrays import Real
from invlib._core.errors import InputError
from invlib._core.model import Model
from invlib._core.params import all_met
from invlib._core.rows import Rows
from invlib._core.scenarios import sample
from invlib._replication.paper import Paper
from invlib.audit import read_printed


def published(paper: Paper, source: str) -> pd.DataFrame:
    """The transcription of a table, such as "Table 2", as text."""
    return read_printed(paper.folder / "published" / f"{file_stem(source)}.csv")


def file_stem(source: str) -> str:
    return source.lower().replace(" ", "")


def _inputs(model: Model, table: pd.DataFrame, **hold: Real) -> Rows:
    """The parameters of each row, and any held decisions. What the table lacks takes its default."""
    given = {name: table.get(name, default) for name, default in vars(model.params()).items()} | hold
    return model.rows({name: np.full(len(table), value, float) for name, value in given.items()})


def recompute(paper: Paper, source: str, scenarios: pd.DataFrame, **hold: Real) -> pd.DataFrame:
    """`scenarios` with their optima, each confirmed by quadrature before it may judge a printed number.

    The inputs are the paper's own, so they are solved as they stand, even outside a parameter's range.
    """
    model = paper.model
    x = _inputs(model, scenarios, **hold)
    solved = scenarios.assign(**model.solve_rows(x))
    optimal = np.flatnonzero(solved.status == "optimal")
    for rows in np.array_split(optimal, len(optimal) // 32 + 1):
        best = solved.iloc[rows]
        with np.errstate(all="ignore"):
            integrated = np.asarray(sum(model.quadrature(x.take(rows), **model.policy(best)).values()))
        for row, closed, other in zip(best.index, best[model.goal], integrated, strict=True):
            if not abs(closed - other) <= 1e-9 * abs(other):
                raise ArithmeticError(
                    f"{paper.key}, {source}, row {row}, {model.goal}: "
                    f"the closed forms give {closed:.10g} but quadrature gives {other:.10g}"
                )
    return solved


def policy_losses(paper: Paper, solved: pd.DataFrame, policies: pd.DataFrame) -> pd.Series:
    """The percentage of each row's optimal objective that another policy gives up, under the stated model.

    `solved` is as `recompute` returns it, and `policies` holds the decisions under the same row labels. Where
    a policy is not feasible, or a row has no optimum, the loss is NaN.
    """
    model = paper.model
    solved = solved.loc[policies.index]
    inputs = _inputs(model, solved)
    policy = {name: policies[name].to_numpy(float) for name in model.decisions}
    with np.errstate(all="ignore"):
        earned = sum(model.closed_form(inputs, **policy).values())
        feasible = all_met(model.limits(inputs, **policy))
    best = solved[model.goal].astype(float)
    shortfall = best - earned if model.maximise else earned - best
    return (100 * shortfall / best.abs()).where(np.broadcast_to(feasible, len(best))).clip(lower=0)


def percent_change(values: Any, base: Any) -> Any:
    return 100 * (values / base - 1)


class Attempt(NamedTuple):
    """A run of a paper's algorithm: its trace, the policy it returned if any, and how it ended."""

    trace: pd.DataFrame
    policy: dict[str, float] | None
    ending: str


def success(
    model: Model, algorithm: Callable[[Any], Attempt], size: int, spread: float = 10
) -> tuple[int, int]:
    """How often an algorithm comes within 0.001% of the optimum, and out of how many scenarios.

    The scenarios are those that have an optimum, of `size` seeded ones within a factor `spread` of the base case.
    """
    scenarios = sample(model.params(), size, spread)
    solved = model.solve_rows(model.rows({name: scenarios[name].to_numpy() for name in scenarios}))
    optimal = solved["status"] == "optimal"
    reached = 0
    for values, best in zip(scenarios[optimal].to_dict("records"), solved[model.goal][optimal], strict=True):
        params = model.params(**values)
        if (policy := algorithm(params).policy) is None:
            continue
        try:
            reached += abs(model.objective(params, "closed_form", **policy) - best) <= 1e-5 * abs(best)
        except InputError:  # the policy is not feasible
            continue
    return int(reached), int(optimal.sum())
