"""A Dask cluster, with one message for each way in which it can fail."""

import logging
import pickle
import textwrap
from asyncio import CancelledError
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from time import monotonic
from typing import Any, NamedTuple

from distributed import Client, Future

from invlib._core.errors import InputError
from invtools.sweep.parts import Part, Solved, solve_part

_CONNECTING = 10.0  # seconds in which a scheduler must answer
_WITHOUT_WORKERS = 120.0  # seconds for which a cluster may have no worker: enough to start or replace one
_POLL = 2.0  # seconds between two counts of its workers


@contextmanager
def connect(address: str) -> Iterator["Cluster"]:
    """The cluster whose scheduler is at `address`."""
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("--scheduler needs an address, such as tcp://host:8786")
    logging.getLogger("distributed").setLevel(
        logging.CRITICAL + 1
    )  # it logs a traceback for all that it raises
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
        self.client, self.address, self.version = client, address, version("invlib")
        with self._explain_failure():
            versions = client.run(version, "invlib", on_error="return")
        for worker, theirs in versions.items():
            if isinstance(theirs, str) and theirs != self.version:
                raise InputError(
                    f"the worker at {worker} has invlib {theirs}, and this command has {self.version}; "
                    "install the same version on both. Nothing was written"
                )

    def threads(self) -> int:
        with self._explain_failure():
            return sum(self.client.nthreads().values())

    def submit(self, part: Part) -> Future:
        """Dask shuts down a worker that cannot unpickle a task. So the task itself does the unpickling."""
        with self._explain_failure():
            return self.client.submit(pickle.loads, pickle.dumps(_Task(part, self.version)), pure=False)

    def result(self, future: Future) -> Solved:
        seen = monotonic()
        while True:
            with self._explain_failure(), suppress(TimeoutError):
                return future.result(timeout=_POLL)
            if self.threads():
                seen = monotonic()
            elif monotonic() - seen > _WITHOUT_WORKERS:
                raise InputError(
                    f"the cluster at {self.address} has had no worker for {_WITHOUT_WORKERS:g} s; "
                    "nothing was written"
                )

    @contextmanager
    def _explain_failure(self) -> Iterator[None]:
        try:
            yield
        except (Exception, CancelledError) as error:  # whatever went wrong on another machine is raised here
            raise InputError(
                f"the cluster at {self.address} failed ({_one_line(error)}); nothing was written. Check that it "
                f"still runs, and that every worker has invlib {self.version}"
            ) from None


class _Task(NamedTuple):
    """Unpickling this solves the part."""

    part: Part
    version: str

    def __reduce__(self) -> tuple[Any, ...]:
        return _solve_remotely, tuple(self)


def _solve_remotely(part: Part, expected_version: str) -> Solved:
    if version("invlib") != expected_version:  # it joined after the sweep began
        raise RuntimeError(f"a worker has invlib {version('invlib')}")
    return solve_part(part)


def _one_line(error: BaseException) -> str:
    return textwrap.shorten(str(error) or type(error).__name__, 200, placeholder=" ...")
