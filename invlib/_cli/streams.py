"""Standard output and error that cannot change the exit status by being closed."""

import io
import os
import sys
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_STDOUT, _STDERR = 1, 2


class _Outlet(io.FileIO):
    """A stream that discards the rest once a write fails.

    A reader that has left, such as `head`, has all it wants, and a lost message is no reason to stop work.
    Only data that cannot be stored is an error.
    """

    def write(self, data: "ReadableBuffer", /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())
            if self.fileno() == _STDOUT and not isinstance(error, BrokenPipeError):
                raise OSError(error.errno, f"cannot write the output: {error.strerror}") from None
            return super().write(data)


def prepare() -> None:
    """Replace the process's own streams. A symbol that the console lacks is printed as `?`."""
    # A standard descriptor left closed would go to the next file opened, and messages with it.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= _STDERR:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    if sys.__stdout__ and sys.stdout is sys.__stdout__:
        sys.stdout = _reopened(sys.__stdout__)
    if not sys.__stderr__:  # print() would send messages to standard output instead
        sys.stderr = io.TextIOWrapper(_Outlet(_STDERR, "w", closefd=False), "utf-8", errors="replace")
    elif sys.stderr is sys.__stderr__:
        sys.stderr = _reopened(sys.__stderr__)


def _reopened(stream: TextIO) -> TextIO:
    if os.name == "nt" and stream.isatty():
        return stream  # Windows' console is no file, and has every symbol
    outlet = io.BufferedWriter(_Outlet(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(outlet, stream.encoding, errors="replace", line_buffering=True)
