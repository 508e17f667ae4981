"""Many scenarios at once: a table in, a table out."""

import warnings
from collections.abc import Mapping
from concurrent.futures import Executor
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from invlib._core.errors import InputError
from invlib._core.model import Model
from invlib._core.names import passing_warning, refuse_near_miss
from invlib._core.params import broken
from invlib._core.rows import Rows
from invlib._core.text import to_number

Scenarios: TypeAlias = pd.DataFrame | Mapping[str, Any]

_TASK = 32_768
"""Rows in one task: enough work to be worth sending to another process."""


class Batch(NamedTuple):
    """Solved scenarios, and for each row the name of the value that made it invalid, or empty text."""

    table: pd.DataFrame
    culprits: np.ndarray


class _Checked(NamedTuple):
    """Each value as an array of floats; and for each row its first fault and the name at fault, or empty text."""

    values: dict[str, np.ndarray]
    faults: np.ndarray
    culprits: np.ndarray


def solve_many(
    model: Model, scenarios: Scenarios, executor: Executor | None = None, **hold: object
) -> pd.DataFrame:
    """The input columns, then the results, `status` and `message`, for each row of `scenarios`."""
    return solve_batch(model, scenarios, executor, hold).table


def solve_batch(
    model: Model, scenarios: Scenarios, executor: Executor | None, hold: Mapping[str, object]
) -> Batch:
    """`solve_many`, for a caller that must point at the cell behind each invalid row."""
    table = _as_table(model, scenarios)
    size = len(table)
    given = vars(model.params()) | {name: table[name] for name in table if name in model.parameters}
    given |= {name: value for name, value in hold.items() if value is not None}
    values, faults, culprits = _checked(model, given, size)

    valid = np.flatnonzero(faults == "")
    x = model.rows(values)
    indices = [valid[at : at + _TASK] for at in range(0, len(valid), _TASK)]
    tasks = (x.take(index) for index in indices)
    if executor is None:
        parts = (_solve_task(model, task) for task in tasks)
    else:
        futures = [executor.submit(_solve_task, model, task) for task in tasks]
        parts = (future.result() for future in futures)

    found = {name: np.full(size, np.nan) for name in model.results}
    found |= {"status": np.array(["invalid"], dtype=object).repeat(size), "message": faults}
    for index, part in zip(indices, parts, strict=True):
        for name, column in part.items():
            if column.dtype != found[name].dtype:
                found[name] = found[name].astype(column.dtype)
            found[name][index] = column
    counts = {name: "Int64" for name, quantity in model.results.items() if quantity.whole}
    results = pd.DataFrame(found, index=table.index, copy=False).astype(counts)
    return Batch(pd.concat([table, results], axis=1), culprits)


def _solve_task(model: Model, x: Rows) -> dict[str, np.ndarray]:
    size = len(getattr(x, next(iter(model.parameters))))
    parts = [model.solve_rows(x.take(slice(at, at + model.chunk))) for at in range(0, size, model.chunk)]
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _as_table(model: Model, scenarios: Scenarios) -> pd.DataFrame:
    if isinstance(scenarios, Mapping) and not any(np.ndim(column) for column in scenarios.values()):
        scenarios = {name: [value] for name, value in scenarios.items()}
    try:
        table = pd.DataFrame(scenarios, copy=False)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"scenarios must be a DataFrame or a mapping of equally long columns: {error}"
        ) from None
    if table.columns.has_duplicates:
        raise InputError(f"column {table.columns[table.columns.duplicated()][0]!r} appears twice")
    missing = {name: quantity for name, quantity in model.parameters.items() if name not in table}
    for name in table:
        if name in (*model.results, "status", "message"):
            raise InputError(f"column {name!r} has the name of a result; rename or remove it")
        if name not in model.parameters:
            refuse_near_miss(str(name), model.parameters)
            if table[name].dtype.kind in "fiu" and (warning := passing_warning(str(name), missing)):
                warnings.warn(warning, stacklevel=5)
    return table


def _checked(model: Model, given: dict[str, Any], size: int) -> _Checked:
    declared = model.parameters | model.results
    values, faults, culprits = {}, np.full(size, "", dtype=object), np.full(size, "", dtype=object)
    for name, column in given.items():
        raw = np.asarray(column)
        if raw.shape not in ((), (size,)):
            raise InputError(f"{name} must be one value, or one for each of the {size} rows")
        numbers = raw if raw.dtype.kind in "fiu" else np.frompyfunc(to_number, 1, 1)(raw)
        numbers = np.asarray(numbers, dtype=float)
        values[name] = np.broadcast_to(numbers, size)
        for row in np.flatnonzero(np.broadcast_to(~declared[name].allows(numbers), size)):
            if not faults[row]:
                faults[row] = declared[name].complaint(name, raw.item(row if raw.ndim else 0))
                culprits[row] = name
    x = model.rows(values)
    with np.errstate(all="ignore"):
        for rule in [*model.params.rules(x), *(model.hold_limits(x) if model.hold_limits else ())]:
            for row in np.flatnonzero(~rule.met):
                if not faults[row]:
                    faults[row], culprits[row] = broken(rule, values[rule.name][row]), rule.name
    return _Checked(values, faults, culprits)
