"""A Dask cluster, with one message for each way in which it can fail."""

import logging
import textwrap
from asyncio import CancelledError
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from time import monotonic

from distributed import Client, Future

from invlib._core.errors import InputError
from invtools.sweep.parts import Part, Solved, solve_part

_CONNECTING = 10.0
"""Seconds in which a scheduler must answer."""
_WITHOUT_WORKERS = 120.0
"""Seconds for which a cluster may have no worker: enough for it to start or replace one."""
_LOOK = 2.0
"""Seconds between two looks at whether it has one."""


@contextmanager
def connect(address: str) -> Iterator["Cluster"]:
    """The cluster whose scheduler is at `address`."""
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("--scheduler needs an address, such as tcp://host:8786")
    with _dask_silenced():
        try:
            client = Client(address, timeout=_CONNECTING, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(
                f"cannot reach a Dask scheduler at {address} ({_one_line(error)}); "
                "check that it runs, and give its address as tcp://host:port"
            ) from None
        try:
            yield Cluster(client, address)
        finally:
            with suppress(OSError):  # the scheduler may be gone
                client.close()


class Cluster:
    """A Dask cluster. It gives the parts of a lost worker to the others by itself."""

    def __init__(self, client: Client, address: str) -> None:
        self.client, self.address = client, address
        self.version = version("invlib")

    def threads(self) -> int:
        return max(self._threads(), 1)

    def submit(self, part: Part) -> Future:
        with self._failure_told():
            return self.client.submit(_solve_remotely, _Parcel(part, self.version), pure=False)

    def result(self, future: Future) -> Solved:
        seen = monotonic()
        while True:
            with self._failure_told(), suppress(TimeoutError):
                return future.result(timeout=_LOOK)
            if self._threads():
                seen = monotonic()
            elif monotonic() - seen > _WITHOUT_WORKERS:
                raise InputError(
                    f"the cluster at {self.address} has had no worker for {_WITHOUT_WORKERS:g} s; "
                    "nothing was written"
                )

    def _threads(self) -> int:
        with self._failure_told():
            return sum(self.client.nthreads().values())

    @contextmanager
    def _failure_told(self) -> Iterator[None]:
        try:
            yield
        except (Exception, CancelledError) as error:  # whatever went wrong on another machine is raised here
            raise InputError(
                f"the cluster at {self.address} failed ({_one_line(error)}); nothing was written. Check that it "
                f"still runs, and that the scheduler and every worker have invlib {self.version}"
            ) from None


class _Parcel:
    """A part for another machine. Dask would search a tuple for tasks, cell by cell, and leaves this alone."""

    def __init__(self, part: Part, version: str) -> None:
        self.part, self.version = part, version


def _solve_remotely(parcel: _Parcel) -> Solved:
    if version("invlib") != parcel.version:
        raise RuntimeError(f"a worker has invlib {version('invlib')}")
    return solve_part(parcel.part)


@contextmanager
def _dask_silenced() -> Iterator[None]:
    """Dask logs a traceback for each failure that it also raises."""
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        logger.setLevel(level)


def _one_line(error: BaseException) -> str:
    return textwrap.shorten(str(error) or type(error).__name__, 200, placeholder=" ...")
