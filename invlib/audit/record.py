"""The record of one audit: numbers with their verdicts, statements, and the findings behind both."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from invlib.audit.printed import verdicts

NUMBERS = ["paper", "source", "row", "quantity", "printed", "recomputed", "verdict", "finding"]
STATEMENTS = ["paper", "source", "kind", "statement", "verdict", "evidence", "finding"]
FINDINGS = ["id", "paper", "kind", "summary", "evidence", "confidence", "numbers"]

_FINDING_KINDS = "misprint wrong_parameter equation approximation algorithm claim inconsistent suboptimal"


@dataclass(frozen=True)
class Finding:
    """A cause of discrepancies. It enters the record when a computation calls on it.

    `effect` says how much it changes the decision and the objective. Without `evidence` of its own, it
    takes that of the statements that fail because of it.
    """

    name: str
    kind: str
    summary: str
    effect: str = ""
    evidence: str = ""
    confidence: str = "shown"

    def __post_init__(self) -> None:
        if self.kind not in _FINDING_KINDS.split():
            raise ValueError(f"finding {self.name}: kind must be one of {_FINDING_KINDS}")
        if self.confidence not in ("shown", "inferred", "possibly_extraction"):
            raise ValueError(f"finding {self.name}: unknown confidence {self.confidence!r}")


class Statement(NamedTuple):
    source: str
    kind: str
    statement: str
    verdict: str
    evidence: str
    finding: str


@dataclass
class Table:
    """A printed table or example. All frames have its row labels and columns.

    `findings` holds the id that accounts for each mismatch, and `readings` other ways to compute the table.
    """

    printed: pd.DataFrame
    recomputed: pd.DataFrame
    verdicts: pd.DataFrame
    findings: pd.DataFrame
    readings: dict[str, pd.DataFrame] = field(default_factory=dict)

    @property
    def size(self) -> int:
        """How many numbers it prints."""
        return int((self.printed != "").sum(axis=None))

    @property
    def unexplained(self) -> pd.DataFrame:
        """Where a mismatch has no finding yet."""
        return (self.verdicts == "mismatch") & (self.findings == "")

    def given_by(self, alternative: pd.DataFrame) -> pd.DataFrame:
        """Where `alternative` rounds or truncates to what is printed. It may cover only some cells."""
        return verdicts(self.printed, alternative) == "match"


class Audit:
    """Everything checked about one paper."""

    def __init__(self, paper: str) -> None:
        self.paper = paper
        self.tables: dict[str, Table] = {}
        self._statements: list[Statement] = []
        self._findings: dict[str, Finding] = {}

    def compare(
        self, source: str, printed: pd.DataFrame, recomputed: pd.DataFrame, untestable: Iterable[str] = ()
    ) -> Table:
        """Give each printed cell a verdict against the cell of `recomputed` with its row label and column."""
        untestable = list(untestable)
        if printed.index.has_duplicates:
            raise ValueError(f"{source}: row labels must be unique")
        testable = recomputed.loc[printed.index, printed.columns.drop(untestable)]
        recomputed = testable.reindex(columns=printed.columns)
        judged = verdicts(printed, recomputed)
        for name in untestable:
            judged.loc[printed[name] != "", name] = "untestable"
        blank = pd.DataFrame("", printed.index, printed.columns, dtype=object)
        self.tables[source] = Table(printed, recomputed, judged, blank)
        return self.tables[source]

    def explain(self, finding: Finding, source: str, alternative: pd.DataFrame) -> None:
        """Credit `finding` with the open mismatches that its `alternative` gives at printed precision."""
        self.rule_out(finding, source, self.tables[source].given_by(alternative))

    def rule_out(self, finding: Finding, source: str, cells: pd.DataFrame) -> None:
        """Credit `finding` with the open mismatches where `cells` is true.

        Call it directly only for values that the paper's own numbers and definitions exclude.
        """
        table = self.tables[source]
        aligned = cells.reindex(index=table.printed.index, columns=table.printed.columns, fill_value=False)
        credited = table.unexplained.to_numpy() & aligned.to_numpy(bool, na_value=False)
        if credited.any():
            table.findings = table.findings.mask(credited, self.file(finding))

    def file(self, finding: Finding) -> str:
        """Enter a finding that a computation has established, and return its id."""
        key = f"{self.paper}-{finding.name}"
        self._findings.setdefault(key, finding)
        return key

    def state(
        self,
        source: str,
        kind: str,
        statement: str,
        holds: bool | None,
        evidence: str,
        fault: Finding | None = None,
    ) -> None:
        """Record a statement, in our own words, that holds, fails, or with None is untestable.

        `kind` is `equation`, `algorithm`, `theorem` or `claim`. `fault` is filed unless it holds.
        """
        verdict = "untestable" if holds is None else "holds" if holds else "fails"
        finding = self.file(fault) if fault and verdict != "holds" else ""
        self._statements.append(Statement(source, kind, statement, verdict, evidence, finding))

    @property
    def numbers(self) -> pd.DataFrame:
        """One row for each printed number."""
        rows = []
        for source, table in self.tables.items():
            frames = (table.printed, table.recomputed, table.verdicts, table.findings)
            cells = np.stack([frame.to_numpy(object) for frame in frames], axis=-1)
            for row, line in zip(table.printed.index, cells, strict=True):
                for quantity, (text, value, verdict, finding) in zip(table.printed, line, strict=True):
                    if text:
                        value = None if pd.isna(value) else value
                        rows.append((self.paper, source, row, quantity, text, value, verdict, finding))
        return pd.DataFrame(rows, columns=NUMBERS, dtype=object)

    @property
    def statements(self) -> pd.DataFrame:
        """One row for each equation, algorithm, theorem and claim."""
        return pd.DataFrame([(self.paper, *row) for row in self._statements], columns=STATEMENTS)

    @property
    def filed(self) -> dict[str, Finding]:
        """The findings by id, each with its evidence filled in."""

        def borrowed(key: str) -> str:
            return " ".join(f"{row.source}: {row.evidence}" for row in self._statements if row.finding == key)

        return {key: replace(f, evidence=f.evidence or borrowed(key)) for key, f in self._findings.items()}

    @property
    def findings(self) -> pd.DataFrame:
        """One row for each finding, with the count of printed numbers that it accounts for."""
        counts = Counter(key for table in self.tables.values() for key in table.findings.to_numpy().flat)
        rows = []
        for key, f in self.filed.items():
            evidence = f"{f.evidence} Effect: {f.effect}" if f.effect else f.evidence
            rows.append((key, self.paper, f.kind, f.summary, evidence, f.confidence, counts[key]))
        return pd.DataFrame(rows, columns=FINDINGS)
