"""The model that a table is checked against: one of ours, or the user's own."""

import inspect
import io
import sys
import traceback
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from math import isclose, nan
from numbers import Real
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from invlib import papers
from invlib._base.errors import InputError, nearest
from invlib._base.text import to_number
from invlib._modelling.batch import solve_many
from invlib._numerics.rows import Rows

Values = dict[str, Any]


class Reference(ABC):
    """A model, as the check sees it.

    Attributes:
        base: the parameters' base values.
        parameters, results: the names, each with its `Quantity` if it has one.
        holdable: the decisions that a table may fix.
        decisions: the results that `score` takes; none if the model offers no objective.
        goal: the result that is optimised, if known; `maximise` says which way.
    """

    name: str
    title: str
    base: Values
    parameters: Mapping[str, Any]
    results: Mapping[str, Any]
    holdable: tuple[str, ...] = ()
    decisions: tuple[str, ...] = ()
    goal: str | None = None
    maximise = False
    caveat = ""

    def rebase(self, changes: Mapping[str, float]) -> None:
        """Change base values, or raise if the model does not allow them."""
        self.base = self.base | dict(changes)

    @abstractmethod
    def solve(self, scenarios: pd.DataFrame) -> pd.DataFrame:
        """The results, `status` and `message` for each row of values."""

    @abstractmethod
    def score(self, scenario: Values, policy: Values) -> Values:
        """The goal, and any other result that follows from a policy; nothing if the policy is infeasible."""


def load(model: Any) -> Reference:
    """The model for a paper's key, a Python file, or an object with `PARAMS` and `solve`."""
    if isinstance(model, str) and model in papers.__all__:
        return _Paper(model)
    if hasattr(model, "PAPER"):
        return _Paper(model.PAPER.key)
    if not isinstance(model, str | PathLike):
        return _Own(model, getattr(model, "__name__", "model"), getattr(model, "__file__", ""))
    path = Path(model)
    if not path.is_file():
        raise InputError(
            f"cannot read the model {path}: there is no such file"
            if path.suffix
            else f"unknown model {str(model)!r}; did you mean {nearest(str(model), papers.__all__)!r}? "
            f"Give a Python file, or one of: {', '.join(papers.__all__)}"
        )
    module = sys.modules["_invlib_model"] = ModuleType("_invlib_model")
    module.__file__, folder = str(path), str(path.resolve().parent)
    sys.path.insert(0, folder)  # it may import its neighbours, as when run itself
    try:
        with _guarded(str(path), f"the model {path} could not be loaded"):
            exec(compile(path.read_bytes(), path, "exec"), vars(module))
    finally:
        sys.path.remove(folder)
    return _Own(module, path.stem, str(path))


@contextmanager
def _guarded(file: str, failure: str) -> Iterator[None]:
    """Run the user's code with its printing discarded, and with any way of failing made one message."""
    try:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()), np.errstate(all="ignore"):
            yield
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file
        ]
        where = f" at line {lines[-1]}" if lines else ""
        what = " ".join(f"{type(error).__name__}: {error}".split()).rstrip(":")
        raise InputError(f"{failure}{where}: {what}") from error


class _Paper(Reference):
    def __init__(self, key: str) -> None:
        paper = papers.find(key)
        self.name, self.caveat, self._model = key, paper.caveat, paper.model
        self.title = f"the model of {paper.authors}"
        self.base = vars(paper.model.params())
        for name in ("parameters", "results", "holdable", "decisions", "goal", "maximise"):
            setattr(self, name, getattr(paper.model, name))

    def rebase(self, changes: Mapping[str, float]) -> None:
        super().rebase(changes)
        self._model.params(**{name: self.base[name] for name in self.parameters})
        for name in self.base.keys() & self.holdable:
            self.results[name].read(name, self.base[name])

    def solve(self, scenarios: pd.DataFrame) -> pd.DataFrame:
        solved = pd.DataFrame(
            index=scenarios.index, columns=[*self.results, "status", "message"], dtype=object
        )
        held = scenarios.filter(self.holdable)
        for rows in scenarios.groupby(held.notna() @ 2 ** np.arange(held.shape[1])).groups.values():
            hold = {name: column.to_numpy() for name, column in held.loc[rows].dropna(axis=1).items()}
            found = solve_many(self._model, scenarios.loc[rows, list(self.parameters)], None, **hold)
            solved.loc[rows] = found[solved.columns].to_numpy(object, na_value=nan)
        return solved

    def score(self, scenario: Values, policy: Values) -> Values:
        params = self._model.params(**{name: scenario[name] for name in self.parameters})
        try:
            scores = {self._model.goal: self._model.objective(params, "closed_form", **policy)}
            with np.errstate(all="ignore"):
                cycle = self._model.cycle(Rows(**vars(params)), **policy)
                # Under these keys, the caller finds which results they are by their values at the optimum.
                return scores | {f".{key}": getattr(cycle, key) for key in ("ordered", "length", "stockout")}
        except InputError:
            return {}


class _Own(Reference):
    def __init__(self, module: Any, name: str, file: str) -> None:
        self.name, self._module, self._file = name, module, file
        self.title = Path(file).name or "the model"
        self._solved: dict[str, Values] = {}
        base = getattr(module, "PARAMS", None)
        if not (isinstance(base, Mapping) and base and all(isinstance(key, str) for key in base)):
            raise InputError(f'{self.title} must define PARAMS, a dict of base values such as {{"A": 250}}')
        if not callable(getattr(module, "solve", None)):
            raise InputError(f"{self.title} must define solve(**params), which returns a dict of results")
        self._options = {key: v for key, v in base.items() if not isinstance(v, Real) or isinstance(v, bool)}
        self._whole = {key for key, value in base.items() if isinstance(value, int)}
        self.base = {key: float(value) for key, value in base.items() if key not in self._options}
        self.parameters = dict.fromkeys(self.base)

    def rebase(self, changes: Mapping[str, float]) -> None:
        super().rebase(changes)
        best = self._solve(self.base, "the base values")
        self.results = dict.fromkeys(key for key in best if key not in self.base)
        if callable(objective := getattr(self._module, "objective", None)):
            self._adopt(objective, best)

    def solve(self, scenarios: pd.DataFrame) -> pd.DataFrame:
        rows = [self._solve(values, f"row {row}") for row, values in scenarios.to_dict("index").items()]
        return pd.DataFrame(rows, scenarios.index, list(self.results)).assign(status="optimal", message="")

    def score(self, scenario: Values, policy: Values) -> Values:
        given = self._arguments(scenario) | policy
        try:
            with _guarded(self._file, ""):
                scores = self._module.objective(**{name: given[name] for name in self._takes})
        except InputError:
            return {}
        return dict(scores) if isinstance(scores, Mapping) else {self.goal or "": scores}

    def _arguments(self, values: Values) -> Values:
        """What the user's functions are given: a whole number stays an int if it is one in PARAMS."""
        return self._options | {
            k: int(v) if k in self._whole and v % 1 == 0 else v for k, v in values.items()
        }

    def _solve(self, values: Values, where: str) -> Values:
        if (key := repr(values)) not in self._solved:
            with _guarded(self._file, f"for {where}, solve in {self.title} failed"):
                best = self._module.solve(**self._arguments(values))
            if not (isinstance(best, Mapping) and best):
                shown = " ".join(f"{best!r:.60}".split())
                raise InputError(f"solve in {self.title} must return a dict of results; it returned {shown}")
            self._solved[key] = {str(k): v if isinstance(v, str) else to_number(v) for k, v in best.items()}
        return self._solved[key]

    def _adopt(self, objective: Any, best: Values) -> None:
        """Learn from the base optimum which results are the decisions and the goal, and which way is better."""
        signature, given = inspect.signature(objective).parameters, self._arguments(self.base)
        takes_all = any(p.kind is p.VAR_KEYWORD for p in signature.values())
        self.decisions = tuple(name for name in signature if name in self.results)
        if not self.decisions:
            raise InputError(
                f"objective in {self.title} must take the decisions by name, from the results of solve "
                f"({', '.join(self.results)}); rename it if it is not meant for the check"
            )
        self._takes = [*self.decisions, *(name for name in given if takes_all or name in signature)]
        policy = {name: best[name] for name in self.decisions}
        with _guarded(self._file, f"at the base optimum, objective in {self.title} failed"):
            scores = objective(**{name: (given | policy)[name] for name in self._takes})
        name, value = next(iter(scores.items()), ("", nan)) if isinstance(scores, Mapping) else ("", scores)
        value = to_number(value)
        equal = [k for k in self.results if isclose(to_number(best[k]), value, rel_tol=1e-6)]
        if not equal or (name and name not in equal):
            raise InputError(
                f"objective in {self.title} gives {value:.8g} for the policy that solve returns, "
                "which is none of the results of solve; the two must describe one model"
            )
        self.goal = name or equal[-1]
        nudged = (policy | {k: to_number(policy[k]) * by} for k in policy for by in (0.99, 1.01))
        changes = [to_number(self.score(self.base, other).get(self.goal)) - value for other in nudged]
        self.maximise = bool(np.nansum(changes) < 0)
