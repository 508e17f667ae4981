"""What the policies that a table prints score under the model's objective."""

from collections.abc import Collection
from math import isclose, nan

import pandas as pd

from invlib._core.text import to_number
from invlib.audit.contradictions import printing_like, reaches
from invlib.audit.printed import is_number
from invtools.check.comparison import Comparison, change_columns
from invtools.check.models.reference import Values


class Policies:
    """The printed policies of one comparison.

    Attributes:
        columns: the table's results that are values, and not percentage changes.
        decisions: those that the rows choose, and do not hold fixed.
        missing: those of `decisions` that the table does not print.
        rows: the rows whose policy can be scored. A blank decision is taken to be optimal.
    """

    def __init__(self, comparison: Comparison) -> None:
        self._comparison, self._model = comparison, comparison.model
        printed, solved = comparison.printed, comparison.solved
        self.goal = self._model.goal or ""
        self.columns = list(printed.columns.drop(change_columns(comparison.layout)))
        self.decisions = [name for name in self._model.decisions if name not in comparison.scenarios]
        self.missing = [name for name in self.decisions if name not in self.columns]
        self.rows: list[str] = []
        if self.decisions and not self.missing:
            has_policy = comparison.printed_values[self.decisions].notna().any(axis=1)
            self.rows = list(printed.index[has_policy & (solved.status[:-1] == "optimal")])
        self._scenarios = comparison.scenarios.to_dict("index")
        self._scores: dict[tuple[str, str], Values] = {}

    def printed(self, row: str) -> dict[str, str]:
        """The text of the decisions that a row prints."""
        texts = {name: self._comparison.printed.at[row, name] for name in self.decisions}
        return {name: text for name, text in texts.items() if is_number(text)}

    def score(self, row: str, policy: Values | None = None) -> Values:
        """What a policy scores in a row: by default, the printed one. Decisions that it lacks are optimal."""
        if policy is None:
            policy = {name: float(text) for name, text in self.printed(row).items()}
        if (row, repr(policy)) not in self._scores:
            scenario = self._scenarios[row]
            best = {name: self._comparison.solved.at[row, name] for name in self.decisions}
            held = {name: scenario[name] for name in self._model.decisions if name in scenario}
            self._scores[row, repr(policy)] = self._model.score(scenario, held | best | policy)
        return self._scores[row, repr(policy)]

    def loss(self, row: str, policy: Values | None = None) -> float:
        """The share of the optimum that a policy loses; NaN if the policy is infeasible."""
        optimum = to_number(self._comparison.solved.at[row, self.goal])
        excess = to_number(self.score(row, policy).get(self.goal)) - optimum
        if optimum == 0:
            return nan
        return (-excess if self._model.maximise else excess) / abs(optimum)

    def losses(self) -> pd.Series:
        """Each printed policy's loss. One that agrees with the optimum to its last digits has none."""
        wrong = self._comparison.wrong
        losses = [self.loss(row) if wrong.loc[row, self.decisions].any() else 0.0 for row in self.rows]
        return pd.Series(losses, self.rows, dtype=float)

    def gives(self, row: str, column: str, exact: Collection[str] = ()) -> bool:
        """Whether a policy that prints like the row's gives its cell in `column`. `exact` were not rounded."""
        text = self._comparison.printed.at[row, column]
        if not is_number(text) or column not in self.columns:
            return False
        printed, wrong = self.printed(row), self._comparison.wrong.loc[row]
        # The objective is best inside the last digit of a decision that agrees, and not at either end.
        at_best = {name: float(text) for name, text in printed.items() if wrong[name] or name in exact}
        for key in self._keys(row, column):
            reached = []
            for policy in [*printing_like(printed, [*self._model.counts, *exact]), at_best]:
                reached.append(to_number(self.score(row, policy).get(key)))
                if reaches(text, reached):
                    return True
        return False

    def follows_from_policy(self, row: str, column: str) -> bool:
        """Whether the objective function has anything to say of a column."""
        return column in self.columns and bool(self._keys(row, column))

    def _keys(self, row: str, column: str) -> list[str]:
        """The scores that stand for a column: by name, or by having its value at the optimum."""
        at_best, best = self.score(row, {}), to_number(self._comparison.solved.at[row, column])
        if column in at_best:
            return [column]
        return [key for key, value in at_best.items() if isclose(to_number(value), best, rel_tol=1e-7)]
