"""The `invlib` command as a process: its signals, its output streams and its exit status.

Nothing slow is imported until Ctrl-C can be caught. The commands themselves are listed in `app.py`.
"""

import errno
import io
import os
import signal
import sys
import warnings
from typing import Any

from invlib._cli.arguments import tell
from invlib._core.errors import InputError

_STDOUT, _STDERR = 1, 2
_handled: set[int] = set()
_received: set[int] = set()


def main() -> None:
    try:
        interrupt_on("SIGINT")
        _prepare_streams()
        if sys.warnoptions:  # PYTHONWARNINGS=error must not make one library's use of another fatal
            for category in (DeprecationWarning, ResourceWarning):
                warnings.simplefilter("ignore", category)
        from invlib._cli.app import app

        try:
            app(prog_name="invlib")
        finally:
            if sys.stdout:
                sys.stdout.flush()  # here, a full disk can still be reported
    except BaseException as error:
        if _received or isinstance(error, KeyboardInterrupt):  # a library may turn Ctrl-C into another error
            sys.exit(130)
        if isinstance(error, InputError):
            tell(f"invlib: {error}")
        elif isinstance(error, OSError):
            tell(f"invlib: {error.strerror or error}" + (f": {error.filename}" if error.filename else ""))
        else:
            raise
        sys.exit(2)
    finally:
        while _handled:  # nothing is left to clean up, so a signal may now end the process at once
            signal.signal(_handled.pop(), signal.SIG_DFL)
        _received.clear()


def interrupt_on(*names: str) -> None:
    """Treat these signals as Ctrl-C, if the system has them. One that is ignored, as under nohup, stays so."""
    for number in signal.Signals:
        if number.name in names and signal.getsignal(number) != signal.SIG_IGN:
            _handled.add(number)
            signal.signal(number, _interrupt)


def _interrupt(number: int, _: object) -> None:
    _received.add(number)
    raise KeyboardInterrupt


class _Output(io.FileIO):
    """A stream that discards the rest once a write fails, as after `| head`. Only lost data is an error."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())
            pipe_closed = error.errno in (errno.EPIPE, errno.EINVAL)  # Windows reports the second
            if self.fileno() == _STDOUT and not pipe_closed:
                raise OSError(error.errno, f"cannot write the output: {error.strerror}") from None
            return super().write(data)


def _prepare_streams() -> None:
    # A standard descriptor left closed would go to the next file opened, and messages with it.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= _STDERR:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    if sys.__stdout__ and sys.stdout is sys.__stdout__:
        sys.stdout = _reopened(_STDOUT, sys.__stdout__)
    if sys.stderr is sys.__stderr__:  # even if it is None, since print() would then use standard output
        sys.stderr = _reopened(_STDERR, sys.__stderr__)


def _reopened(descriptor: int, stream: io.TextIOWrapper | None) -> io.TextIOWrapper:
    """A file or pipe gets UTF-8, unless PYTHONIOENCODING is set. A terminal gets `?` for a symbol it lacks."""
    if stream and stream.isatty() and os.name == "nt":  # Windows' console cannot be opened as a file
        stream.reconfigure(errors="replace")
        return stream
    encoding = stream.encoding if stream and (stream.isatty() or os.getenv("PYTHONIOENCODING")) else "utf-8"
    output = io.BufferedWriter(_Output(descriptor, "w", closefd=False))
    return io.TextIOWrapper(output, encoding, errors="replace", line_buffering=True)
