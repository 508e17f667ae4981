"""The record of one audit: numbers with their verdicts, statements, and the findings behind both."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from math import isfinite
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from invlib._core.arrays import Truth
from invlib._core.text import to_number
from invlib.audit.finding import Finding
from invlib.audit.printed import verdicts

NUMBERS = ["paper", "source", "row", "quantity", "printed", "recomputed", "verdict", "finding"]
NUMBERS += ["gap", "account"]
STATEMENTS = ["paper", "source", "kind", "statement", "verdict", "evidence", "finding", "basis"]
FINDINGS = ["id", "paper", "kind", "summary", "evidence", "confidence", "numbers", "size", "weight"]

BASES = {
    "proved": "proved",
    "definition": "as a definition",
    "corrected": "once what it builds on is corrected",
    "counterexample": "by counterexample",
    "sampled": "at the points tried",
    "table": "at the values tabulated",
}
"""What a statement's verdict can rest on, with the words in which a reader meets it."""


class Statement(NamedTuple):
    source: str
    kind: str
    statement: str
    verdict: str
    evidence: str
    finding: str
    basis: str


class Answer(NamedTuple):
    """One answer of a paper's verdict: in a few words, and in a sentence or two."""

    brief: str
    full: str


class Examples(NamedTuple):
    """A paper's examples with every correction applied: a sentence or two, and a table with each cell as text."""

    text: str
    table: pd.DataFrame


@dataclass
class Table:
    """A printed table or example. All frames have its row labels and columns.

    Attributes:
        printed: each cell as text.
        recomputed: each cell under the stated model.
        verdicts: `match`, `last_digit`, `mismatch` or `untestable`.
        findings: the id of the finding that accounts for a mismatch.
        accounts: how it does so: `explained`, `ruled_out` or `doubtful`.
        out_of_range: rows whose inputs `solve` refuses, so that a notebook's frame has no results there.
        readings: other ways to compute the table, by name.
    """

    printed: pd.DataFrame
    recomputed: pd.DataFrame
    verdicts: pd.DataFrame
    findings: pd.DataFrame
    accounts: pd.DataFrame
    out_of_range: tuple[str, ...] = ()
    readings: dict[str, pd.DataFrame] = field(default_factory=dict)

    @property
    def size(self) -> int:
        """How many numbers it prints."""
        return count(self.printed != "")

    @property
    def unexplained(self) -> pd.DataFrame:
        """Where a mismatch has no finding yet."""
        return (self.verdicts == "mismatch") & (self.findings == "")

    def given_by(self, alternative: pd.DataFrame) -> pd.DataFrame:
        """Where `alternative` rounds or truncates to what is printed. It may cover only some cells."""
        return verdicts(self.printed, alternative) == "match"

    def mask(self, cells: Iterable[tuple[str, str]]) -> pd.DataFrame:
        """A frame that is true at these (row, column) pairs."""
        marked = pd.DataFrame(False, self.printed.index, self.printed.columns)
        for cell in cells:
            marked.at[cell] = True
        return marked


def count(cells: pd.DataFrame) -> int:
    """How many cells of a frame are true."""
    return int(cells.to_numpy(bool).sum())


def true_cells(cells: pd.DataFrame) -> list[tuple[str, str]]:
    """The (row, column) pairs at which a frame is true, row by row."""
    rows, columns = np.nonzero(cells.to_numpy(bool))
    return list(zip(cells.index[rows], cells.columns[columns], strict=True))


def gap(printed: str, recomputed: object) -> float:
    """(printed - recomputed) / abs(recomputed), or NaN where there is no such number."""
    value = float("nan") if isinstance(recomputed, str) else to_number(recomputed)
    if value == 0 or not isfinite(value):
        return float("nan")
    return (to_number(printed) - value) / abs(value)


class Audit:
    """Everything checked about one paper.

    Attributes:
        tables: each printed table or example, by its name in the paper.
        strengths: what the paper gets right, in sentences.
        losses: for each table, the percentage of the optimal objective that each row's printed policy loses.
        gaps: how far off the numbers are, in percent, where the recomputed values are not the paper's own.
        how_far, would_lose: the verdict's answers in the paper's own terms, where the usual ones would mislead.
        examples: what the sheet of corrections ends with, so that an author can check the work.
        points: for each formula, by name, the inputs at which it was compared with its definition.
    """

    def __init__(self, paper: str, symbols: Mapping[str, str] | None = None) -> None:
        self.paper = paper
        self.tables: dict[str, Table] = {}
        self.strengths: list[str] = []
        self.losses: dict[str, pd.Series] = {}
        self.gaps: pd.Series | None = None
        self.how_far: Answer | None = None
        self.would_lose: Answer | None = None
        self.examples: Examples | None = None
        self.points: dict[str, object] = {}
        self._symbols = dict(symbols or {})
        self._statements: list[Statement] = []
        self._findings: dict[str, Finding] = {}

    def symbol(self, name: str) -> str:
        """A parameter or result as it is typeset, or its plain name if it has no symbol."""
        return f"${self._symbols[name]}$" if name in self._symbols else name

    def compare(
        self,
        source: str,
        printed: pd.DataFrame,
        recomputed: pd.DataFrame,
        untestable: Iterable[str] = (),
        out_of_range: Iterable[str] = (),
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
        self.tables[source] = Table(printed, recomputed, judged, blank, blank.copy(), tuple(out_of_range))
        return self.tables[source]

    def explain(self, finding: Finding, source: str, alternative: pd.DataFrame) -> None:
        """Credit `finding` with the open mismatches that its `alternative` gives at printed precision."""
        self.explain_cells(finding, source, self.tables[source].given_by(alternative))

    def explain_cells(self, finding: Finding, source: str, cells: pd.DataFrame) -> None:
        """Credit `finding` with the open mismatches among `cells`, whose printed values it is known to give."""
        self._credit(finding, source, cells, "explained")

    def rule_out(self, finding: Finding, source: str, cells: pd.DataFrame) -> None:
        """Credit `finding` with the open mismatches among `cells`, whose rows cannot be right.

        That does not say where the printed values come from, and is not counted as explaining them.
        """
        self._credit(finding, source, cells, "ruled_out")

    def _credit(self, finding: Finding, source: str, cells: pd.DataFrame, account: str) -> None:
        table = self.tables[source]
        aligned = cells.reindex(index=table.printed.index, columns=table.printed.columns, fill_value=False)
        credited = table.unexplained.to_numpy() & aligned.to_numpy(bool, na_value=False)
        if credited.any():
            table.findings = table.findings.mask(credited, self.file(finding))
            table.accounts = table.accounts.mask(credited, "doubtful" if finding.doubtful else account)

    def file(self, finding: Finding) -> str:
        """Enter a finding whose condition the caller has just tested, and return its id."""
        key = f"{self.paper}-{finding.name}"
        self._findings.setdefault(key, finding)
        return key

    def remark(
        self, name: str, kind: str, summary: str, effect: str, evidence: str, size: float | None = 0
    ) -> None:
        """File something that is worth knowing, though it goes against no claim of the paper."""
        self.file(Finding(name, kind, summary, effect, evidence, size=size, remark=True))

    def amend(self, name: str, **changes: Any) -> None:
        """Change fields of the finding `name`, if it has been filed."""
        if (key := f"{self.paper}-{name}") in self._findings:
            self._findings[key] = replace(self._findings[key], **changes)

    def commend(self, condition: object, sentence: str) -> None:
        """Record something that the paper gets right, if `condition` shows that it does."""
        if condition:
            self.strengths.append(sentence)

    def state(
        self,
        source: str,
        kind: str,
        statement: str,
        holds: Truth | None,
        evidence: str,
        fault: Finding | None = None,
        basis: str = "",
    ) -> None:
        """Record something that the paper asserts, in our own words.

        Args:
            source: where the paper says it.
            kind: `equation`, `algorithm`, `theorem` or `claim`.
            statement: what it says.
            holds: the outcome of our test; None if it cannot be tested.
            evidence: what was computed, in a sentence or two.
            fault: the finding to file unless it holds. If that may be damage to our copy, the statement is
                untestable and does not fail.
            basis: one of `BASES`. By default, what holds was sampled and what fails has a counterexample.
        """
        if basis and basis not in BASES:
            raise ValueError(f"{source}: basis must be one of {', '.join(BASES)}")
        finding = self.file(fault) if fault and not holds else ""
        if holds:
            verdict, basis = "holds", basis or "sampled"
        elif holds is None or (fault and fault.doubtful):
            verdict, basis = "untestable", ""
        else:
            verdict, basis = "fails", basis or "counterexample"
        self._statements.append(Statement(source, kind, statement, verdict, evidence, finding, basis))

    @property
    def numbers(self) -> pd.DataFrame:
        """One row for each printed number."""
        rows = []
        for source, table in self.tables.items():
            frames = (table.printed, table.recomputed, table.verdicts, table.findings, table.accounts)
            cells = np.stack([frame.to_numpy(object) for frame in frames], axis=-1)
            for row, line in zip(table.printed.index, cells, strict=True):
                for quantity, cell in zip(table.printed, line, strict=True):
                    text, value, verdict, finding, account = cell
                    if not text:
                        continue
                    if verdict == "mismatch" and not account:
                        account = "unexplained"
                    value = None if pd.isna(value) else value
                    off = float("nan") if verdict == "untestable" else gap(text, value)
                    rows.append(
                        (self.paper, source, row, quantity, text, value, verdict, finding, off, account)
                    )
        return pd.DataFrame(rows, columns=NUMBERS, dtype=object)

    @property
    def statements(self) -> pd.DataFrame:
        """One row for each equation, algorithm, theorem and claim."""
        return pd.DataFrame([(self.paper, *row) for row in self._statements], columns=STATEMENTS)

    @property
    def filed(self) -> dict[str, Finding]:
        """The findings by id, each with its evidence filled in."""

        def borrowed(key: str) -> str:
            rows = [row for row in self._statements if row.finding == key]
            if len(rows) == 1:
                return rows[0].evidence
            return " ".join(f"{row.source}: {row.evidence}" for row in rows)

        return {key: replace(f, evidence=f.evidence or borrowed(key)) for key, f in self._findings.items()}

    @property
    def findings(self) -> pd.DataFrame:
        """One row for each finding, with the count of printed numbers that it accounts for."""
        counts = Counter(key for table in self.tables.values() for key in table.findings.to_numpy().flat)
        rows = []
        for key, f in self.filed.items():
            evidence = f"{f.evidence} Effect: {f.effect}" if f.effect else f.evidence
            # Four digits, and none below a millionth of a percent: the rest differs between processors.
            size = None if f.size is None else float(f"{round(f.size, 6):z.4g}")
            rows.append(
                (key, self.paper, f.kind, f.summary, evidence, f.confidence, counts[key], size, f.weight)
            )
        return pd.DataFrame(rows, columns=FINDINGS, dtype=object)
