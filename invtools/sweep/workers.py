"""Where the parts of a sweep are solved: in this process, in several, or on a Dask cluster."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import closing, contextmanager
from functools import partial
from importlib.util import find_spec
from typing import Any, NamedTuple

from invlib._core.errors import InputError
from invlib._core.processes import ProcessPool, cores
from invtools.sweep.parts import Part, Solved, solve_part


class Workers(NamedTuple):
    """How to count the workers, give them a part, and wait for its solution."""

    size: Callable[[], int]
    submit: Callable[[Part], Any]
    result: Callable[[Any], Solved]

    def solve(self, parts: Iterable[Part]) -> Iterator[Solved]:
        """The solutions, in order. To save memory, only two parts for each worker are under way."""
        pending: deque[Any] = deque()
        for part in parts:
            pending.append(self.submit(part))
            while len(pending) > 2 * self.size():
                yield self.result(pending.popleft())
        yield from map(self.result, pending)


@contextmanager
def start_workers(count: int | None, scheduler: str | None) -> Iterator[Workers]:
    """The workers that the options ask for. If they fail, an `InputError` says how."""
    if scheduler is not None:
        if count is not None:
            raise InputError("give --workers or --scheduler, not both: a cluster has its own workers")
        if not find_spec("distributed"):
            raise InputError("--scheduler needs Dask: pip install 'invlib[dask]'")
        from invtools.sweep.cluster import connect

        with connect(scheduler) as cluster:
            yield Workers(lambda: max(cluster.threads(), 1), cluster.submit, cluster.result)
    elif count is None or count == 1:
        yield Workers(lambda: 1, lambda part: part, solve_part)
    elif count < 1:
        raise InputError(f"--workers must be 1 or more; got {count}")
    else:
        size = min(count, max(cores(), 2))
        try:
            with closing(ProcessPool(size, "spawn")) as pool:  # forking is unsafe beside NumPy's threads
                yield Workers(lambda: size, partial(pool.submit, solve_part), Future.result)
        except BrokenExecutor:
            raise InputError(
                "a worker process was ended, perhaps for lack of memory; nothing was written. Try fewer --workers"
            ) from None
