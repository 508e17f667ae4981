"""Ctrl-C and its like, as a `KeyboardInterrupt` that is remembered whatever becomes of it."""

import signal
from types import FrameType

caught: list[int] = []
"""The signals that have arrived."""


def catch(*names: str) -> None:
    """Interrupt on these signals, if the system has them. One that is ignored, as under nohup, stays so."""
    for number in signal.Signals:
        if number.name in names and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _interrupt)


def release() -> None:
    """Let the signals end the process without a word, now that nothing is left to tidy."""
    for number in signal.Signals:
        if signal.getsignal(number) is _interrupt:
            signal.signal(number, signal.SIG_DFL)
    caught.clear()


def _interrupt(number: int, _: FrameType | None) -> None:
    caught.append(number)
    raise KeyboardInterrupt
