"""The "Your scenario" section: a reader's own parameters, their optimum and its sensitivity."""

import ast
import os
from collections.abc import Mapping
from functools import cached_property
from importlib.util import find_spec
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from invlib._core.batch import solve_many
from invlib._core.environment import SESSION
from invlib._core.params import Parameters
from invlib._core.scenarios import varied
from invlib._replication.paper import Paper
from invlib.audit.words import listed
from invlib.notebook import charts
from invlib.notebook.markup import Output, picture, say, show
from invlib.notebook.settings import is_unattended

_STEP = 0.1

_PAPERMILLS_OWN = {"PAPERMILL_INPUT_PATH", "PAPERMILL_OUTPUT_PATH"}
"""What `--inject-paths` adds to the parameters."""


class Scenario:
    """The values in a notebook's parameters cell, checked and solved.

    papermill only warns of a misspelt override, so the cell that it injects is checked here as well.

    Args:
        module: A paper, such as `invlib.papers.yang`.
        namespace: The notebook's `globals()`, with a value for each of the paper's parameters.

    Attributes:
        params: The values, as the paper's `Params`.
        best: Their `Solution`.
    """

    def __init__(self, module: ModuleType, namespace: Mapping[str, Any]) -> None:
        self.paper: Paper = module.PAPER
        model = self.paper.model
        overridden = [name for name in _injected(namespace) if name not in _PAPERMILLS_OWN]
        names = [*model.parameters, *overridden]
        self.params = model.params(**{name: namespace[name] for name in names})
        self.best = model.solve(self.params)

    def breakdown(self) -> Output:
        """The terms of the objective at the optimum."""
        if self.best.status != "optimal":
            return self._nothing("cost breakdown")
        model = self.paper.model
        terms = model.breakdown(self.params, "closed_form", **model.policy(self.best))
        rows = {name.replace("_", " "): value for name, value in terms.items()}
        unit = model.results[model.goal].unit
        return show(pd.DataFrame({unit: rows | {model.goal: sum(terms.values())}}), "Cost breakdown")

    def explore(self, live: bool | None = None, start: Parameters | None = None) -> Any:
        """Sliders that redraw the optimum, the stock path and the cost breakdown.

        Args:
            live: whether to give sliders or a still picture. By default, sliders only in JupyterLab.
            start: where to begin if the reader has changed no parameter, for a base case that shows little.
        """
        model = self.paper.model
        params = start if start is not None and self.params == model.params() else self.params
        if live is None:
            live = SESSION in os.environ and find_spec("ipywidgets") is not None and not is_unattended()
        if live:
            return charts.sliders(self.paper, params)
        best = model.solve(params)
        if best.status != "optimal":
            return self._nothing("stock path")
        alt = (
            "Left: the inventory level over one optimal cycle. Right: a bar for each term of the "
            f"{model.results[model.goal].meaning}, which comes to {getattr(best, model.goal):.5g}."
        )
        return picture(charts.overview(self.paper, params, best), alt)

    def sensitivity(self) -> Output:
        """The objective with each parameter at 90% and 110% of its value, and the elasticity of each result."""
        if self.best.status != "optimal":
            return self._nothing("sensitivity table")
        table = self._sensitivity.copy()
        elasticities = table.columns[2:]
        table[elasticities] = table[elasticities].round(3)
        return show(table, "Sensitivity and elasticities")

    def tornado(self) -> Output:
        """The sensitivity of the objective as a chart, the strongest parameter on top."""
        if self.best.status != "optimal":
            return self._nothing("tornado chart")
        table = self._sensitivity.iloc[:, :2]
        model = self.paper.model
        moves = (table - getattr(self.best, model.goal)).abs().max(axis=1).round(9)
        strongest = listed(model.parameters[name].meaning for name in moves.nlargest(3).index)
        alt = (
            f"Bars for the change in the optimal {model.results[model.goal].meaning} when each parameter moves "
            f"by a tenth. The longest are for {strongest}."
        )
        return picture(charts.tornado(self.paper, table, self.best), alt)

    @cached_property
    def _sensitivity(self) -> pd.DataFrame:
        return sensitivity(self.paper, self.params)

    def _nothing(self, what: str) -> Output:
        return say(f"There is no {what}. The status is `{self.best.status}`: {self.best.message}.")


def sensitivity(paper: Paper, params: Any) -> pd.DataFrame:
    """For each parameter, the objective after a step down and a step up, then each result's elasticity.

    A step is 10%, and at least 1 for a whole number. The elasticity is the percentage change in the result
    for each percent of change in the parameter, across both steps, or across one where the other has no optimum.
    """
    model = paper.model
    names = list(model.parameters)
    base = np.array([getattr(params, name) for name in names], float)
    whole = [quantity.whole for quantity in model.parameters.values()]
    step = np.where(whole, np.maximum(np.round(_STEP * base), 1), _STEP * base)
    results = [name for name, quantity in model.results.items() if quantity.unit]
    scenarios = varied(params, names * 3, np.concatenate([base - step, base, base + step]))[names]
    solved = solve_many(model, scenarios)[results].to_numpy(float)
    low, middle, high = np.split(solved, 3)  # each has a row for a parameter, and a column for a result

    has_low, has_high = np.isfinite(low), np.isfinite(high)
    with np.errstate(all="ignore"):
        rise = np.where(has_high, high, middle) - np.where(has_low, low, middle)
        steps_taken = has_low.astype(int) + has_high.astype(int)
        relative_run = steps_taken * step[:, None] / base[:, None]
        elasticity = rise / np.abs(middle) / relative_run
    goal = results.index(model.goal)
    columns = {f"{model.goal} at −10%": low[:, goal], f"{model.goal} at +10%": high[:, goal]}
    columns |= {f"elasticity of {name}": elasticity[:, k] for k, name in enumerate(results)}
    return pd.DataFrame(columns, pd.Index(names, name="parameter"))


def _injected(namespace: Mapping[str, Any]) -> list[str]:
    """The names that papermill's injected cell assigns, read from IPython's history."""
    cells = [cell for cell in namespace.get("In", ()) if cell.startswith("# Parameters\n")]
    nodes = ast.walk(ast.parse(cells[-1] if cells else ""))
    return [node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)]
