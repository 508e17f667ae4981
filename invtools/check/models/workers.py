"""Solving a model file's scenarios in several processes, each of which loads the file for itself."""

from collections.abc import Iterator, Mapping
from concurrent.futures import BrokenExecutor, as_completed
from functools import cache
from pathlib import Path

from invlib._core.processes import ProcessPool
from invtools.check.models.reference import Values
from invtools.check.models.user_code import Answer, UserCode

_MOST_PROCESSES = 32
"""A check seldom has more solves than this to share at once."""


class Workers(ProcessPool):
    """A pool of processes for one model file."""

    def __init__(self, file: str, count: int) -> None:
        super().__init__(min(count, _MOST_PROCESSES))
        self._file = file

    def solve(self, tasks: Mapping[str, Values]) -> Iterator[tuple[str, Answer]]:
        """The key and the answer of each task, as they come."""
        keys = {self.submit(_solve, self._file, task): key for key, task in tasks.items()}
        try:
            for future in as_completed(keys):
                yield keys[future], future.result()
        except BrokenExecutor:
            raise WorkerLost from None


class WorkerLost(Exception):
    """A process died, as when a solver crashes or memory runs out."""


@cache
def _loaded(file: str) -> UserCode:
    return UserCode.from_file(Path(file))


def _solve(file: str, arguments: Values) -> Answer:
    return _loaded(file).solve(arguments)
