"""Where the parts of a sweep are solved: in this process, in several, or on a Dask cluster."""

import multiprocessing
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from importlib.util import find_spec
from typing import NamedTuple, TypeVar

from invlib._core.errors import InputError
from invlib._core.processes import cores, follow_parent, interrupts_held
from invtools.sweep.parts import Part, Solved, solve_part

_Pending = TypeVar("_Pending")

_MOST_PROCESSES = 61
"""Windows allows no more in one pool."""
_AHEAD = 2
"""Parts under way for each worker: one that it solves and one that waits. More would only take memory."""


class Workers(NamedTuple):
    """How many workers there are, and the function that gives their solutions in the order of the parts."""

    size: int
    solve: Callable[[Iterable[Part]], Iterator[Solved]]


def start_workers(count: int | None, scheduler: str | None) -> AbstractContextManager[Workers]:
    """The workers that the options ask for. If they fail, an `InputError` says how."""
    if scheduler is not None and count is not None:
        raise InputError("give --workers or --scheduler, not both: a cluster has its own workers")
    if scheduler is not None:
        return _on_cluster(scheduler)
    if count is not None and count < 1:
        raise InputError(f"--workers must be 1 or more; got {count}")
    if count is None or count == 1:
        return nullcontext(Workers(1, partial(map, solve_part)))
    return _processes(min(count, _MOST_PROCESSES, max(cores(), 2)))


def _in_order(
    submit: Callable[[Part], _Pending],
    result: Callable[[_Pending], Solved],
    workers: Callable[[], int],
    parts: Iterable[Part],
) -> Iterator[Solved]:
    pending: deque[_Pending] = deque()
    for part in parts:
        pending.append(submit(part))
        while len(pending) > _AHEAD * workers():
            yield result(pending.popleft())
    while pending:
        yield result(pending.popleft())


@contextmanager
def _processes(count: int) -> Iterator[Workers]:
    def submit(part: Part) -> Future[Solved]:
        with interrupts_held():
            return pool.submit(solve_part, part)

    others = set(multiprocessing.active_children())
    # Forking would copy the whole table, and is unsafe beside NumPy's threads.
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), follow_parent)
    try:
        yield Workers(count, partial(_in_order, submit, Future.result, lambda: count))
    except BrokenExecutor:
        raise InputError(
            "a worker process was ended, perhaps for lack of memory; nothing was written. Try fewer --workers"
        ) from None
    finally:
        for process in set(multiprocessing.active_children()) - others:
            process.kill()  # after Ctrl-C or an error, its part is of no use
        pool.shutdown(cancel_futures=True)


@contextmanager
def _on_cluster(address: str) -> Iterator[Workers]:
    if not find_spec("distributed"):
        raise InputError("--scheduler needs Dask: pip install 'invlib[dask]'")
    from invtools.sweep.cluster import connect

    with connect(address) as cluster:
        yield Workers(cluster.threads(), partial(_in_order, cluster.submit, cluster.result, cluster.threads))
