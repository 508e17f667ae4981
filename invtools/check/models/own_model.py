"""The user's own model: an object with `PARAMS`, `solve` and perhaps `objective`."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from math import isclose, nan
from numbers import Real
from pathlib import Path
from time import perf_counter

import numpy as np
import pandas as pd

from invlib._core.errors import InputError
from invlib._core.text import to_number
from invtools.check.models.progress import Progress
from invtools.check.models.reference import Reference, Values
from invtools.check.models.user_code import Answer, UserCode
from invtools.check.models.workers import Workers

# Processes take up to a second to start, and a task takes a millisecond to send. So they join in only once
# this many seconds have gone on solves that each take longer than the second figure.
_PATIENCE = 0.3
_SLOW_SOLVE = 0.005


class OwnModel(Reference):
    """Each scenario is solved once, and a slow model in up to `workers` processes."""

    def __init__(self, code: UserCode, workers: int, progress: Progress) -> None:
        self.name, self.title = code.name, Path(code.file).name or "the model"
        self._code, self._worker_count, self._progress = code, workers, progress
        self._answers: dict[str, Answer] = {}
        self._workers: Workers | None = None
        self._seconds, self._stopped = 0.0, False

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
        super().rebase(changes)
        self.prepare([self.base])
        best = self._answer(self.base, "the base values").results
        self.results = dict.fromkeys(key for key in best if key not in self.base)
        self.counts = tuple(name for name in self.results if isinstance(best[name], int))
        if callable(objective := getattr(self._code.module, "objective", None)):
            self._adopt(objective, best)

    def solve(self, scenarios: pd.DataFrame) -> pd.DataFrame:
        given = scenarios.to_dict("index")
        self.prepare(given.values())
        rows = []
        for row, values in given.items():
            if self._stopped and _key(values) not in self._answers:
                rows.append({"status": "invalid", "message": "the check was interrupted before it"})
            else:
                answer = self._answer(values, f"row {row}")
                rows.append(answer.results | {"status": "optimal", "message": answer.warning})
        columns = dict.fromkeys([*self.results, "status", "message"])
        return pd.DataFrame(rows, scenarios.index, list(columns))

    def prepare(self, scenarios: Iterable[Values]) -> None:
        if self._stopped:
            return
        tasks = {_key(values): self._arguments(values) for values in scenarios}
        tasks = {key: arguments for key, arguments in tasks.items() if key not in self._answers}
        while tasks and not (len(tasks) > 1 and self._is_worth_sharing()):
            key, start = next(iter(tasks)), perf_counter()
            self._keep(key, self._code.solve(tasks.pop(key)))
            self._seconds += perf_counter() - start
        if tasks:
            self._share(tasks)

    def stop(self) -> None:
        self._stopped = True
        if self._workers:
            self._workers.close()
            self._workers = None

    def score(self, scenario: Values, policy: Values) -> Values:
        try:
            return self._scores(scenario, policy, "")
        except InputError:
            return {}

    def _is_worth_sharing(self) -> bool:
        if self._workers:
            return True
        return self._worker_count > 1 and self._seconds > max(_PATIENCE, _SLOW_SOLVE * len(self._answers))

    def _share(self, tasks: Mapping[str, Values]) -> None:
        self._workers = self._workers or Workers(self._code.file, self._worker_count)
        for key, answer in self._workers.solve(tasks):
            self._keep(key, answer)

    def _keep(self, key: str, answer: Answer) -> None:
        self._answers[key] = answer
        self._progress.count_solve()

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

    def _adopt(self, objective: Callable[..., object], best: Values) -> None:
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
