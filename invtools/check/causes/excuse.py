"""A harmless cause of mismatches, as each test for one returns it."""

from dataclasses import dataclass

import pandas as pd

from invlib.audit.printed import like
from invlib.audit.record import count, true_cells
from invtools.check.comparison import Comparison
from invtools.check.phrases import in_percent


@dataclass(frozen=True)
class Harmless:
    """A cause, in words, with the cells that it accounts for."""

    cause: str
    cells: pd.DataFrame
    summary: str
    evidence: str

    @property
    def is_pattern(self) -> bool:
        """Whether it recurs so often that it should be believed before a misprint that would fit as well."""
        return self.cause == "whole_numbers" or count(self.cells) >= max(2, len(self.cells) / 10)


def widest_gap(comparison: Comparison, cells: pd.DataFrame) -> str:
    """A sentence on the cell with the largest gap."""
    row, column = max(true_cells(cells), key=lambda cell: abs(comparison.gaps.at[cell]))
    text, gap = comparison.printed.at[row, column], comparison.gaps.at[row, column]
    computed = like(text, comparison.computed.at[row, column])
    return f"The largest gap is {in_percent(abs(gap))}: in row {row}, {column} is {text} for {computed}."
