"""Solving a model file's scenarios in several processes, each of which loads the file for itself."""

import multiprocessing
from collections.abc import Iterator, Mapping
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
from functools import cache
from pathlib import Path

from invlib._core.processes import follow_parent, interrupts_held
from invtools.check.models.reference import Values
from invtools.check.models.user_code import Answer, UserCode

_MOST_PROCESSES = 32
"""A check seldom has more solves than this to share at once."""


class Workers:
    """A pool of processes for one model file."""

    def __init__(self, file: str, count: int) -> None:
        self._file = file
        self._others = set(multiprocessing.active_children())
        self._pool = ProcessPoolExecutor(min(count, _MOST_PROCESSES), initializer=follow_parent)

    def solve(self, tasks: Mapping[str, Values]) -> Iterator[tuple[str, Answer]]:
        """The key and the answer of each task, as they come."""
        try:
            with interrupts_held():  # the processes start here
                keys = {self._pool.submit(_solve, self._file, task): key for key, task in tasks.items()}
            for future in as_completed(keys):
                yield keys[future], future.result()
        except BrokenExecutor:
            raise WorkerLost from None

    def close(self) -> None:
        """End the processes at once, even in the middle of a solve."""
        for process in set(multiprocessing.active_children()) - self._others:
            process.kill()
        self._pool.shutdown(cancel_futures=True)


class WorkerLost(Exception):
    """A process died, as when a solver crashes or memory runs out."""


@cache
def _loaded(file: str) -> UserCode:
    return UserCode.from_file(Path(file))


def _solve(file: str, arguments: Values) -> Answer:
    return _loaded(file).solve(arguments)
