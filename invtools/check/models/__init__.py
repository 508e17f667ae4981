"""Finding the model that a table is checked against, and fitting one of our papers' models to that use."""

from collections import defaultdict
from collections.abc import Mapping
from math import isnan, nan
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from invlib import papers
from invlib._core.batch import solve_many
from invlib._core.errors import InputError, nearest
from invlib._core.rows import Rows
from invtools.check.models.own_model import OwnModel
from invtools.check.models.progress import Progress
from invtools.check.models.reference import Reference, Values
from invtools.check.models.user_code import UserCode

__all__ = ["Reference", "load"]


def load(model: Any, workers: int = 1, progress: Progress | None = None) -> Reference:
    """The model for a paper's key, a Python file, or an object with `PARAMS` and `solve`."""
    if isinstance(model, str) and model in papers.__all__:
        return _PaperModel(model)
    if hasattr(model, "PAPER"):
        return _PaperModel(model.PAPER.key)
    if not isinstance(model, str | PathLike):
        code = UserCode(model, getattr(model, "__name__", "model"), getattr(model, "__file__", ""))
        return OwnModel(code, 1, progress or Progress())  # another process could not load it
    path = Path(model)
    if path.is_file():
        return OwnModel(UserCode.from_file(path), workers, progress or Progress())
    if path.suffix:
        raise InputError(f"cannot read the model {path}: there is no such file")
    raise InputError(
        f"unknown model {str(model)!r}; did you mean {nearest(str(model), papers.__all__)!r}? "
        f"Give a Python file, or one of: {', '.join(papers.__all__)}"
    )


class _PaperModel(Reference):
    def __init__(self, key: str) -> None:
        paper = papers.find(key)
        self._model = model = paper.model
        self.name, self.caveat, self.title = key, paper.caveat, f"the model of {paper.authors}"
        self.base = vars(model.params())
        self.parameters, self.results = model.parameters, model.results
        self.holdable, self.decisions = model.holdable, model.decisions
        self.goal, self.maximise = model.goal, model.maximise
        self.counts = tuple(name for name, quantity in model.results.items() if quantity.whole)

    def rebase(self, changes: Mapping[str, float]) -> None:
        super().rebase(changes)
        self._model.params(**{name: self.base[name] for name in self.parameters})
        for name in self.base.keys() & self.holdable:
            self.results[name].read(name, self.base[name])

    def solve(self, scenarios: pd.DataFrame) -> pd.DataFrame:
        columns = [*self.results, "status", "message"]
        given = scenarios.to_dict("list")
        held = [name for name in self.holdable if name in given]
        groups = defaultdict(list)  # the rows that hold the same decisions are solved together
        for place in range(len(scenarios)):
            groups[tuple(name for name in held if not isnan(given[name][place]))].append(place)
        solved = np.empty((len(scenarios), len(columns)), dtype=object)
        for names, places in groups.items():
            rows = {name: np.take(column, places) for name, column in given.items()}
            hold = {name: rows[name] for name in names}
            found = solve_many(self._model, {name: rows[name] for name in self.parameters}, None, **hold)
            solved[places] = found[columns].to_numpy(object, na_value=nan)
        return pd.DataFrame(solved, scenarios.index, columns, dtype=object)

    def score(self, scenario: Values, policy: Values) -> Values:
        params = self._model.params(**{name: scenario[name] for name in self.parameters})
        try:
            scores = {self._model.goal: self._model.objective(params, "closed_form", **policy)}
            with np.errstate(all="ignore"):
                cycle = self._model.cycle(Rows(**vars(params)), **policy)
                # Which results these are, the caller finds by their values at the optimum.
                return scores | {f".{key}": getattr(cycle, key) for key in ("ordered", "length", "stockout")}
        except InputError:
            return {}
