"""The model that a table is checked against: one of our papers', or the user's own."""

import inspect
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Mapping
from concurrent.futures import as_completed
from math import isclose, isnan, nan
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from invlib import papers
from invlib._core.batch import solve_many
from invlib._core.errors import InputError, nearest
from invlib._core.processes import ProcessPool
from invlib._core.rows import Rows
from invlib._core.text import to_number
from invtools.check.budget import Budget
from invtools.check.user_code import Answer, UserCode, Values, solve_in_worker

# Workers take up to a second to start, and a task takes a millisecond to send. So they join in only once
# this many seconds have gone on solves that each take longer than the second figure.
_PATIENCE = 0.3
_SLOW_SOLVE = 0.005
_MOST_WORKERS = 32


class Reference(ABC):
    """A model, as the check sees it.

    Attributes:
        base: the parameters' base values.
        parameters, results: the names, each with its `Quantity` if it has one.
        holdable: the decisions that a table may fix.
        decisions: the results that `score` takes; none if the model offers no objective.
        counts: the results that are whole numbers.
        goal: the result that is optimised, if known; `maximise` says which way.
    """

    name: str
    title: str
    budget: Budget
    base: Values
    parameters: Mapping[str, Any]
    results: Mapping[str, Any]
    holdable: tuple[str, ...] = ()
    decisions: tuple[str, ...] = ()
    counts: tuple[str, ...] = ()
    goal: str | None = None
    maximise = False
    caveat = ""

    @abstractmethod
    def rebase(self, changes: Mapping[str, float]) -> None:
        """Change base values, or raise if the model does not allow them."""

    @abstractmethod
    def solve(self, scenarios: pd.DataFrame) -> pd.DataFrame:
        """The results, `status` and `message` for each row of values."""

    @abstractmethod
    def score(self, scenario: Values, policy: Values) -> Values:
        """The goal, and any other result that follows from a policy; nothing if the policy is infeasible."""

    def stop(self) -> None:  # noqa: B027
        """Solve nothing more. A slow model then calls the rows that it has not reached `invalid`."""


def load(model: Any, workers: int = 1, budget: Budget | None = None) -> Reference:
    """The model for a paper's key, a Python file, or an object with `PARAMS` and `solve`."""
    budget = budget or Budget()
    if isinstance(model, str) and model in papers.__all__:
        return _PaperModel(model, budget)
    if hasattr(model, "PAPER"):
        return _PaperModel(model.PAPER.key, budget)
    if not isinstance(model, str | PathLike):
        code = UserCode(model, getattr(model, "__name__", "model"), getattr(model, "__file__", ""))
        return _OwnModel(code, 1, budget)  # another process could not load it
    path = Path(model)
    if path.is_file():
        return _OwnModel(UserCode.from_file(path), workers, budget)
    if path.suffix:
        raise InputError(f"cannot read the model {path}: there is no such file")
    raise InputError(
        f"unknown model {str(model)!r}; did you mean {nearest(str(model), papers.__all__)!r}? "
        f"Give a Python file, or one of: {', '.join(papers.__all__)}"
    )


class _PaperModel(Reference):
    def __init__(self, key: str, budget: Budget) -> None:
        paper, self.budget = papers.find(key), budget
        self._model = model = paper.model
        self.name, self.caveat, self.title = key, paper.caveat, f"the model of {paper.authors}"
        self.base = vars(model.params())
        self.parameters, self.results = model.parameters, model.results
        self.holdable, self.decisions = model.holdable, model.decisions
        self.goal, self.maximise = model.goal, model.maximise
        self.counts = tuple(name for name, quantity in model.results.items() if quantity.whole)

    def rebase(self, changes: Mapping[str, float]) -> None:
        self.base = self.base | dict(changes)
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
            with self.budget.solving():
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


class _OwnModel(Reference):
    """Each scenario is solved once, and a slow model in up to `workers` processes."""

    def __init__(self, code: UserCode, workers: int, budget: Budget) -> None:
        self.name, self.title = code.name, Path(code.file).name or "the model"
        self._code, self._workers, self.budget = code, min(workers, _MOST_WORKERS), budget
        self._answers: dict[str, Answer] = {}
        self._pool: ProcessPool | None = None
        self._stopped = False

        base = getattr(code.module, "PARAMS", None)
        if not (isinstance(base, Mapping) and base and all(isinstance(key, str) for key in base)):
            raise InputError(f'{self.title} must define PARAMS, a dict of base values such as {{"A": 250}}')
        if not callable(getattr(code.module, "solve", None)):
            raise InputError(f"{self.title} must define solve(**params), which returns a dict of results")
        self._options = {key: v for key, v in base.items() if not isinstance(v, Real) or isinstance(v, bool)}
        self._whole = {key for key, value in base.items() if isinstance(value, int)}
        self.base = {key: float(value) for key, value in base.items() if key not in self._options}
        self.parameters = dict.fromkeys(self.base)

    def rebase(self, changes: Mapping[str, float]) -> None:
        self.base = self.base | dict(changes)
        self._solve_new([self.base])
        best = self._answer(self.base, "the base values").results
        self.results = dict.fromkeys(key for key in best if key not in self.base)
        self.counts = tuple(name for name in self.results if isinstance(best[name], int))
        if callable(objective := getattr(self._code.module, "objective", None)):
            self._adopt(objective, best)

    def solve(self, scenarios: pd.DataFrame) -> pd.DataFrame:
        given = scenarios.to_dict("index")
        self._solve_new(given.values())
        rows = []
        for row, values in given.items():
            if self._stopped and _key(values) not in self._answers:
                rows.append({"status": "invalid", "message": "the check was interrupted before it"})
            else:
                answer = self._answer(values, f"row {row}")
                rows.append(answer.results | {"status": "optimal", "message": answer.warning})
        columns = dict.fromkeys([*self.results, "status", "message"])
        return pd.DataFrame(rows, scenarios.index, list(columns))

    def stop(self) -> None:
        self._stopped = True
        if self._pool:
            self._pool.close()
            self._pool = None

    def score(self, scenario: Values, policy: Values) -> Values:
        try:
            return self._scores(scenario, policy, "")
        except InputError:
            return {}

    def _solve_new(self, scenarios: Iterable[Values]) -> None:
        tasks = {_key(values): self._arguments(values) for values in scenarios if not self._stopped}
        waiting = [key for key in tasks if key not in self._answers]
        while waiting and not (len(waiting) > 1 and self._is_worth_sharing()):
            key = waiting.pop(0)
            with self.budget.solving():
                self._answers[key] = self._code.solve(tasks[key])
        if waiting:
            pool = self._pool = self._pool or ProcessPool(self._workers)
            keys = {pool.submit(solve_in_worker, self._code.file, tasks[key]): key for key in waiting}
            finished = as_completed(keys)
            for _ in waiting:
                with self.budget.solving():
                    future = next(finished)
                    self._answers[keys[future]] = future.result()

    def _is_worth_sharing(self) -> bool:
        is_slow = self.budget.seconds_solving > max(_PATIENCE, _SLOW_SOLVE * len(self._answers))
        # Starting them could take all the time that a search has.
        return bool(self._pool) or (self._workers > 1 and is_slow and not self.budget.is_searching)

    def _answer(self, values: Values, where: str) -> Answer:
        answer = self._answers[_key(values)]
        if answer.failure:
            raise InputError(f"for {where}, solve in {self.title} {answer.failure}")
        return answer

    def _arguments(self, values: Values) -> Values:
        """What the user's functions are given: a whole number stays an int if it is one in PARAMS."""
        return self._options | _with_ints(values, self._whole)

    def _scores(self, scenario: Values, policy: Values, failure: str) -> Values:
        """What `objective` gives, the goal first."""
        given = self._arguments(scenario) | _with_ints(policy, self.counts)
        with self._code.guarded(failure):
            scores = self._code.module.objective(**{name: given[name] for name in self._takes})
        return dict(scores) if isinstance(scores, Mapping) else {self.goal or "": scores}

    def _adopt(self, objective: Any, best: Values) -> None:
        """Learn from the base optimum which results are the decisions and the goal, and which way is better."""
        signature = inspect.signature(objective).parameters
        self.decisions = tuple(name for name in signature if name in self.results)
        if not self.decisions:
            raise InputError(
                f"objective in {self.title} must take the decisions by name, from the results of solve "
                f"({', '.join(self.results)}); rename it if it is not meant for the check"
            )
        takes_all = any(argument.kind is argument.VAR_KEYWORD for argument in signature.values())
        taken = [name for name in self._arguments(self.base) if takes_all or name in signature]
        self._takes, self.goal = [*self.decisions, *taken], None

        policy = {name: best[name] for name in self.decisions}
        scores = self._scores(self.base, policy, f"at the base optimum, objective in {self.title} failed")
        name = next(iter(scores), "")
        optimum = to_number(scores.get(name, nan))
        equal = [key for key in self.results if isclose(to_number(best[key]), optimum, rel_tol=1e-6)]
        if not equal or (name and name not in equal):
            raise InputError(
                f"objective in {self.title} gives {optimum:.8g} for the policy that solve returns, "
                "which is none of the results of solve; the two must describe one model"
            )
        self.goal = name or equal[-1]

        changes = []
        for decision, value in policy.items():
            step = 1 if decision in self.counts else 0.01 * to_number(value)
            for other in (to_number(value) - step, to_number(value) + step):
                changes.append(
                    to_number(self.score(self.base, policy | {decision: other}).get(self.goal)) - optimum
                )
        self.maximise = bool(np.nansum(changes) < 0)


def _key(values: Values) -> str:
    """Names a scenario. Twelve digits, so that a value reached by two routes of arithmetic is solved once."""
    return ",".join(f"{name}={value:.12g}" for name, value in values.items())


def _with_ints(values: Values, whole: Iterable[str]) -> Values:
    return values | {name: int(values[name]) for name in whole if name in values and values[name] % 1 == 0}
