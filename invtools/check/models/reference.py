"""What the check asks of the model that a table is checked against."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

Values = dict[str, Any]


class Reference(ABC):
    """A model, as the check sees it.

    Attributes:
        base: the parameters' base values.
        parameters, results: the names, each with its `Quantity` if it has one.
        holdable: the decisions that a table may fix.
        decisions: the results that `score` takes; none if the model offers no objective.
        counts: the results that are whole numbers.
        goal: the result that is optimised, if known; `maximise` says which way.
    """

    name: str
    title: str
    base: Values
    parameters: Mapping[str, Any]
    results: Mapping[str, Any]
    holdable: tuple[str, ...] = ()
    decisions: tuple[str, ...] = ()
    counts: tuple[str, ...] = ()
    goal: str | None = None
    maximise = False
    caveat = ""

    def rebase(self, changes: Mapping[str, float]) -> None:
        """Change base values, or raise if the model does not allow them."""
        self.base = self.base | dict(changes)

    @abstractmethod
    def solve(self, scenarios: pd.DataFrame) -> pd.DataFrame:
        """The results, `status` and `message` for each row of values."""

    @abstractmethod
    def score(self, scenario: Values, policy: Values) -> Values:
        """The goal, and any other result that follows from a policy; nothing if the policy is infeasible."""

    def prepare(self, scenarios: Iterable[Values]) -> None:  # noqa: B027
        """Learn which scenarios will be asked for, in case they can be solved side by side."""

    def stop(self) -> None:  # noqa: B027
        """Solve nothing more. A slow model then calls the rows that it has not reached `invalid`."""
