"""Telling whoever waits for a check what it is doing."""

from collections.abc import Callable


class Progress:
    """Counts the model's solves, and passes a line about the present stage to `listener` after each."""

    def __init__(self, listener: Callable[[str], None] | None = None) -> None:
        self._listener = listener
        self._stage = "Solving the base case"
        self._solves = 0

    def begin(self, stage: str) -> None:
        self._stage, self._solves = stage, 0

    def count_solve(self) -> None:
        self._solves += 1
        if self._listener:
            self._listener(f"{self._stage}: {self._solves} solved")
