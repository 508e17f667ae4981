"""Solving a model file's scenarios in several processes, each of which loads the file for itself."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator, Mapping
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
from functools import cache
from pathlib import Path

from invlib._tools.check.models.reference import Values
from invlib._tools.check.models.user_code import Answer, UserCode


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    """A pool of processes for one model file."""

    def __init__(self, file: str, count: int) -> None:
        self._file = file
        self._others = set(multiprocessing.active_children())
        self._pool = ProcessPoolExecutor(count, initializer=_follow_parent)

    def solve(self, tasks: Mapping[str, Values]) -> Iterator[tuple[str, Answer]]:
        """The key and the answer of each task, as they come."""
        try:
            keys = {self._pool.submit(_solve, self._file, arguments): key for key, arguments in tasks.items()}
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


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and never outlive it."""

    def end_with(parent: multiprocessing.process.BaseProcess) -> None:
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with, args=[multiprocessing.parent_process()], daemon=True).start()


@cache
def _loaded(file: str) -> UserCode:
    return UserCode.from_file(Path(file))


def _solve(file: str, arguments: Values) -> Answer:
    return _loaded(file).solve(arguments)
