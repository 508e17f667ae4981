"""Reports of progress that a short run never shows."""

from collections.abc import Callable
from time import monotonic

_PAUSE = 2.0
"""Seconds before the first report, and between two."""


def paced(report: Callable[[int], None]) -> Callable[[int], None]:
    """`report`, passed on only after a pause."""
    last = monotonic()

    def now_and_then(rows: int) -> None:
        nonlocal last
        if monotonic() - last >= _PAUSE:
            report(rows)
            last = monotonic()

    return now_and_then
