"""A printed table beside what the model gives for it, and what its printed policies score."""

from collections.abc import Collection, Iterable
from functools import cached_property
from math import isclose, nan

import numpy as np
import pandas as pd

from invlib._core.text import to_number
from invlib._replication.steps import percent_change
from invlib.audit.contradictions import reaches
from invlib.audit.curves import Cell
from invlib.audit.printed import AGREES, interval, is_number, last_place, values, verdicts
from invlib.audit.record import count, gap
from invtools.check.layouts import Layout
from invtools.check.models import Reference
from invtools.check.outcome import Number
from invtools.check.user_code import Values

NEGLIGIBLE = 0.001
"""A gap or a loss below this share is of no account to a reader: an optimum's inputs are never known so well."""

STANDS_OUT = 20
"""A gap this many times the usual one is not of a kind with the rest."""

LAST_DIGITS = 2.5
"""Within this many units of its last digit, a number is at most two off what should have been printed."""

BASE_ROW = "of base values"


def is_steady(gaps: pd.Series) -> pd.Series:
    """Which gaps are within 15% of their median."""
    return (gaps - gaps.median()).abs() <= 0.15 * abs(gaps.median())


def with_base(scenarios: pd.DataFrame, base: Values) -> pd.DataFrame:
    return pd.concat([scenarios, pd.DataFrame([base], [BASE_ROW])])


class Comparison:
    """A table under one set of base values. Except for `scenarios` and `solved`, all frames have its shape.

    Attributes:
        printed: the text of the cells that can be tested; the others are empty.
        changes, plain: the columns that are percentage changes from the base case, and the others.
        scenarios: each row's parameters.
        solved: all the model's results for each row, and last for the base case.
        computed: those results as the table prints them.
        agrees, wrong: where print agrees with them, and where it is a mismatch.
        gaps: (printed - computed) / abs(computed), or NaN where either is no number.
        units: one unit of each printed number's last digit.
    """

    def __init__(self, layout: Layout, model: Reference, printed: pd.DataFrame, base: Values) -> None:
        self.layout, self.model, self.printed, self.base = layout, model, printed, base
        self.changes = [column for column in printed if column in layout.relative]
        self.plain = [column for column in printed if column not in layout.relative]
        self.scenarios = layout.scenarios(base, model.base)
        self.solved = model.solve(with_base(self.scenarios, base))
        self.computed = self._as_printed(self.solved)
        judged = verdicts(printed, self.computed)
        self.agrees, self.wrong, self.size = judged.isin(AGREES), judged == "mismatch", count(printed != "")
        self.printed_values, self.computed_values = values(printed), values(self.computed)
        self.gaps = (self.printed_values - self.computed_values) / self.computed_values.abs()
        self.units = printed.where(self.printed_values.notna(), "0").map(last_place).astype(float)

    @cached_property
    def policies(self) -> "Policies":
        return Policies(self)

    @property
    def typical_gap(self) -> float:
        return float(pd.Series(self.gaps.abs().to_numpy().ravel()).dropna().median())

    @property
    def sound_columns(self) -> list[str]:
        return list(self.printed.columns[self.agrees.any() & ~self.wrong.any()])

    def number(self, row: str, column: str, value: float | None = None) -> Number:
        """A cell beside `value`, by default the model's."""
        text, value = self.printed.at[row, column], self.computed.at[row, column] if value is None else value
        return Number(row, column, text, value, gap(text, value))

    def under(self, name: str, value: float) -> "Comparison":
        """The same table with another base value."""
        return Comparison(self.layout, self.model, self.printed, self.base | {name: value})

    def mask(self, cells: Iterable[Cell] = ()) -> pd.DataFrame:
        """A frame that is true at `cells`."""
        marked = pd.DataFrame(False, self.printed.index, self.printed.columns)
        for cell in cells:
            marked.at[cell] = True
        return marked

    def compute(self, scenarios: pd.DataFrame, base: Values | None = None) -> pd.DataFrame:
        """Other scenarios' results, as the table would print them."""
        rows = with_base(scenarios, base or self.base) if self.changes else scenarios
        return self._as_printed(self.model.solve(rows))

    def _as_printed(self, solved: pd.DataFrame) -> pd.DataFrame:
        found = solved.reindex(columns=[self.layout.relative.get(column, column) for column in self.printed])
        found = found.set_axis(self.printed.columns, axis=1)
        if self.changes:
            numbers = values(found[self.changes])
            base = numbers.loc[BASE_ROW]
            found[self.changes] = percent_change(numbers, base).mask(numbers == base, 0.0)
        return found.drop(BASE_ROW, errors="ignore")


class Policies:
    """What the policies that a table prints score under the model's objective.

    Attributes:
        decisions: the results that the rows choose, and do not hold fixed.
        missing: those of them that the table does not print.
        printed: for each row that can be scored, the text of its decisions. A blank one is taken to be optimal.
    """

    def __init__(self, table: Comparison) -> None:
        self._table, self._model, self.goal = table, table.model, table.model.goal or ""
        self._scenarios, self._best = table.scenarios.to_dict("index"), table.solved.to_dict("index")
        self._scores: dict[tuple[str, str], Values] = {}
        self.decisions = [name for name in self._model.decisions if name not in table.scenarios]
        self.missing = [name for name in self.decisions if name not in table.plain]
        self.printed: dict[str, dict[str, str]] = {}
        for row, texts in table.printed.to_dict("index").items() if not self.missing else ():
            policy = {name: texts[name] for name in self.decisions if is_number(texts[name])}
            if policy and self._best[row]["status"] == "optimal":
                self.printed[row] = policy

    def score(self, row: str, column: str, policy: Values | None = None) -> float:
        """A result of a policy, by default the printed one; NaN if it is infeasible or has no such result."""
        if policy is None:
            policy = {name: float(text) for name, text in self.printed[row].items()}
        return to_number(self._all_scores(row, policy).get(self.key(row, column) or ""))

    def key(self, row: str, column: str) -> str | None:
        """The objective function's name for a column: its own, or that of a score with its value at the optimum."""
        at_best, best = self._all_scores(row, {}), to_number(self._best[row].get(column))
        equal = (key for key, value in at_best.items() if isclose(to_number(value), best, rel_tol=1e-7))
        return column if column in at_best else next(equal, None)

    def loss(self, row: str, policy: Values | None = None) -> float:
        """The share of the optimum that a policy loses; NaN if it is infeasible."""
        optimum = to_number(self._best[row][self.goal])
        excess = self.score(row, self.goal, policy) - optimum
        return (-excess if self._model.maximise else excess) / abs(optimum) if optimum else nan

    def wrong_decisions(self, row: str) -> list[str]:
        return [name for name in self.printed[row] if self._table.wrong.at[row, name]]

    @cached_property
    def losses(self) -> pd.Series:
        """Each printed policy's loss. One that agrees with the optimum to its last digits has none."""
        losses = {row: self.loss(row) if self.wrong_decisions(row) else 0.0 for row in self.printed}
        return pd.Series(losses, dtype=float)

    def gives(self, row: str, column: str, exact: Collection[str] = ()) -> bool:
        """Whether a policy that prints like the row's gives its cell in `column`. `exact` were not rounded."""
        text, printed = self._table.printed.at[row, column], self.printed[row]
        if not is_number(text) or column not in self._table.plain:
            return False
        policy = {name: float(printed[name]) for name in printed}
        low = high = centre = self.score(row, column)
        for name in printed.keys() - {*self._model.counts, *exact}:
            ends = [self.score(row, column, policy | {name: end}) for end in interval(printed[name])]
            moves = np.nan_to_num(np.array([centre, *ends]) - centre)
            low, high = low + moves.min(), high + moves.max()
        # The objective is best inside the last digit of a decision that agrees, and not at either end.
        off_optimum = {name: policy[name] for name in [*self.wrong_decisions(row), *exact]}
        return reaches(text, [low, high, self.score(row, column, off_optimum)])

    def _all_scores(self, row: str, policy: Values) -> Values:
        if (row, repr(policy)) not in self._scores:
            known = self._best[row] | self._scenarios[row] | policy
            decisions = {name: known[name] for name in self._model.decisions}
            self._scores[row, repr(policy)] = self._model.score(self._scenarios[row], decisions)
        return self._scores[row, repr(policy)]
