"""What judging a table hands on to be worded: facts, and no sentences."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from invlib.audit.curves import Cell


class Number(NamedTuple):
    """A printed cell beside the value that it should have, and its gap as a share of that."""

    row: str
    column: str
    printed: str
    value: Any
    gap: float


class Fact:
    """One thing that was observed, such as `Fact("factor.times", factor=0.5)`.

    Attributes:
        name: a key of `wording.SENTENCES`. For a finding or a lead, its first part is the `cause`.
        cells: the cells that it accounts for, or flags.
        details: further facts, such as its evidence.
        values: the names and numbers that its sentence needs.
    """

    def __init__(
        self, name: str, /, cells: Iterable[Cell] = (), details: Sequence["Fact"] = (), **values: Any
    ) -> None:
        self.name, self.cells, self.details, self.values = name, list(cells), list(details), values

    @property
    def cause(self) -> str:
        return self.name.partition(".")[0]

    @property
    def is_harmless(self) -> bool:
        return self.cause in ("whole_numbers", "rounded_inputs", "rounding", "tolerance")


@dataclass
class Outcome:
    """All that is known of one table.

    Attributes:
        printed: the table's results, as text.
        tested: the same, with only the cells that a model can test; `computed` has its values for them.
        grade: how bad it is.
        findings: the causes of mismatches, each cell under one at most.
        flags: what the checks that need no model raise.
        loss: what the printed policies lose.
        gave_up: where the search for a cause ran out of time, if it did.
    """

    printed: pd.DataFrame
    tested: pd.DataFrame | None = None
    computed: pd.DataFrame | None = None
    grade: Fact = field(default_factory=lambda: Fact("interrupted"))
    findings: list[Fact] = field(default_factory=list)
    flags: list[Fact] = field(default_factory=list)
    leads: list[Fact] = field(default_factory=list)
    loss: list[Fact] = field(default_factory=list)
    notes: list[Fact] = field(default_factory=list)
    interrupted: bool = False
    gave_up: Fact | None = None


def cells_under(facts: Iterable[Fact]) -> set[Cell]:
    return {cell for fact in facts for cell in fact.cells}
