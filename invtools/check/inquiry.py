"""The record of one check while it is being made."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import pandas as pd

from invlib.audit import Audit, Finding
from invlib.audit.flags import Cell
from invlib.audit.record import Table


@dataclass
class Details:
    """What `check` tells of a finding beyond what an audit does.

    Attributes:
        lines: its evidence, piece by piece, the gravest first.
        severity: `impossible` or `suspicious` for a check that needs no model, or `harmless`.
        cells: its cells, if they are not just the mismatches that it accounts for.
        parameter, value, rivals: those of a `Fit`.
    """

    cause: str
    lines: list[str] = field(default_factory=list)
    severity: str | None = None
    cells: list[Cell] | None = None
    parameter: str | None = None
    value: float | None = None
    rivals: dict[str, float] | None = None


@dataclass(frozen=True)
class Lead:
    """An idea that helps. `matches` is how many of the table's numbers agree if it is taken up."""

    cause: str
    summary: str
    matches: int
    parameter: str | None = None
    value: float | None = None


class Inquiry:
    """An audit of one table, and what only `check` reports.

    Attributes:
        details: by the id of their finding.
        loss: what the printed policies lose, as a sentence; empty if the model has no objective.
        has_trends: whether any rows differ in one parameter alone, for the checks that need no model.
        interrupted: whether Ctrl-C cut the check short.
    """

    table: Table

    def __init__(self, paper: str, source: str) -> None:
        self.audit, self.source = Audit(paper), source
        self.details: dict[str, Details] = {}
        self.leads: list[Lead] = []
        self.loss = ""
        self.has_trends = True
        self.interrupted = False

    def compare(self, printed: pd.DataFrame, recomputed: pd.DataFrame | None = None) -> Table:
        """Give the verdicts; with nothing recomputed, every number is untestable."""
        untestable: Iterable[str] = printed.columns if recomputed is None else ()
        self.table = self.audit.compare(
            self.source, printed, printed if recomputed is None else recomputed, untestable
        )
        return self.table

    def file(self, finding: Finding, details: Details) -> str:
        """File a finding with its details, and return its id."""
        self.details.setdefault(self.id_of(finding.name), details)
        return self.audit.file(finding)

    def explain(self, finding: Finding, details: Details, cells: pd.DataFrame) -> None:
        """File a finding if it accounts for any open mismatch among `cells`."""
        self.details.setdefault(self.id_of(finding.name), details)
        self.audit.explain_cells(finding, self.source, cells)

    def id_of(self, name: str) -> str:
        return f"{self.audit.paper}-{name}"
