"""The time that the search for a cause may take, and what it is doing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic

from invtools.check.outcome import Fact

PASSES = 10
LEAST_SECONDS = 3
_SHARE_FOR_SOLVES = 0.9  # the rest is kept for the leads, which need no solve


class _OutOfTime(Exception):
    pass


class Budget:
    """Allows ten times as long as solving the table once took, or three seconds if that is longer.

    Attributes:
        stage: what the solves are for at present. `listener` gets it after each, with their count.
        gave_up: where the time ran out, if it did.
    """

    def __init__(self, listener: Callable[[Fact], None] | None = None) -> None:
        self.gave_up: Fact | None = None
        self.seconds_solving = 0.0
        self._listener, self._longest_solve = listener, 0.0
        self._allowed, self._deadline, self.is_searching = inf, inf, False
        self.begin(Fact("stage.base"))

    def begin(self, stage: Fact) -> None:
        self.stage, self._solves = stage, 0

    def start_clock(self) -> None:
        """The table has been solved once, and the search begins."""
        self._allowed = max(PASSES * self.seconds_solving, LEAST_SECONDS)
        self._deadline = monotonic() + _SHARE_FOR_SOLVES * self._allowed

    @contextmanager
    def searching(self, stage: Fact) -> Iterator[None]:
        """A part of the search, which ends quietly at the first solve for which there is no time."""
        self.begin(stage)
        self.is_searching = True
        try:
            yield
        except _OutOfTime:
            self.gave_up = self.gave_up or Fact("gave_up", seconds=self._allowed, stage=self.stage)
        finally:
            self.is_searching = False

    @contextmanager
    def solving(self) -> Iterator[None]:
        """One solve. In a search, it is begun only if the longest so far would end in time."""
        start = monotonic()
        if self.is_searching and start + self._longest_solve > self._deadline:
            raise _OutOfTime
        yield
        seconds = monotonic() - start
        self.seconds_solving += seconds
        self._longest_solve = max(self._longest_solve, seconds)
        self._solves += 1
        if self._listener:
            self._listener(Fact("progress", stage=self.stage, solves=self._solves))
