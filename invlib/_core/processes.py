"""Worker processes for `--workers`, and holding off Ctrl-C."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import Any


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Ignore Ctrl-C for a moment. A process that is started meanwhile ignores it too."""
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    handlers = {number: signal.signal(number, signal.SIG_IGN) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


class ProcessPool:
    """Like `ProcessPoolExecutor`, which cannot stop a busy worker and hangs under Wine."""

    def __init__(self, count: int, start_method: str | None = None) -> None:
        context: Any = multiprocessing.get_context(start_method)
        self._threads, self._idle, self._workers = ThreadPoolExecutor(count), SimpleQueue[Any](), []
        for _ in range(count):
            ours, theirs = context.Pipe()
            self._idle.put(ours)
            self._workers.append(context.Process(target=_serve, args=[theirs]))
            with theirs, uninterrupted():
                self._workers[-1].start()

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        """Call the function in a worker. If that worker dies, the future raises `BrokenExecutor`."""
        return self._threads.submit(self._call, function, arguments)

    def close(self) -> None:
        """End the workers now, even in the middle of a call."""
        for worker in self._workers:
            worker.kill()
            worker.join()
        self._threads.shutdown(cancel_futures=True)

    def _call(self, *task: Any) -> Any:
        pipe = self._idle.get()
        try:
            pipe.send(task)
            result, error = pipe.recv()
        except (EOFError, OSError):
            raise BrokenExecutor from None
        finally:
            self._idle.put(pipe)
        if error:
            raise error
        return result


def _serve(pipe: Any) -> None:
    """A worker's life. It leaves Ctrl-C to its parent, and ends with it even if that is killed."""

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            function, arguments = pipe.recv()
            try:
                pipe.send((function(*arguments), None))
            except Exception as error:
                pipe.send((None, error))
