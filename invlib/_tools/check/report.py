"""What a check found: for a program, and for a reader."""

import json
import re
import textwrap
from dataclasses import dataclass
from math import isfinite
from typing import Any

import pandas as pd

from invlib.audit import Audit, Finding
from invlib.audit.printed import like
from invlib.audit.record import FINDINGS, Table

_DETAILS = ["cause", "severity", "cells", "parameter", "value", "rivals"]
_SHOWN = 12
"""The readable report lists at most this many cells, or pieces of evidence, under one heading."""


@dataclass(frozen=True, repr=False)
class Report:
    """The outcome of `check`. Print it to read it.

    Attributes:
        title: what was checked against what.
        numbers: one row for each printed number, with its verdict.
        findings: one row for each cause found or flag raised.
        notes: how the table was read, and what could not be tested.
    """

    title: str
    numbers: pd.DataFrame
    findings: pd.DataFrame
    notes: list[str]

    @property
    def flagged(self) -> bool:
        """Whether any number is a mismatch, or any check has raised a finding."""
        return bool(len(self.findings) or (self.numbers.verdict == "mismatch").any())

    def to_json(self) -> str:
        """`numbers` and `findings` as one JSON object. A finding omits the fields that do not apply to it."""
        numbers = [{k: _plain(v) for k, v in row.items()} for row in self.numbers.to_dict("records")]
        findings = [
            {k: v for k, v in row.items() if v is not None} for row in self.findings.to_dict("records")
        ]
        return json.dumps({"numbers": numbers, "findings": findings}, indent=1, allow_nan=False)

    def __repr__(self) -> str:
        counts = self.numbers.verdict.value_counts()
        tally = [f"{counts[v]} {v}" for v in ("match", "last_digit", "mismatch", "untestable") if v in counts]
        judged = f": {', '.join(tally)}" if set(counts.index) != {"untestable"} else ""
        parts = [[self.title, *(_wrapped(f"Note: {note}.", "") for note in self.notes)]]
        parts[0].append(f"{len(self.numbers)} numbers{judged}.")
        for finding in self.findings.itertuples():
            label = finding.severity or f"{finding.kind}, {finding.confidence}"
            evidence, _, effect = finding.evidence.partition(" Effect: ")
            pieces = re.split(r"; (?=row )|(?<=\.) (?=In row |Row |\S+ (?:=|rises|falls|goes) )", evidence)
            lines = [_wrapped(re.sub("^row ", "In row ", piece).rstrip(".") + ".", "  ") for piece in pieces]
            effects = [_wrapped(f"Effect: {effect}", "  ")] if effect and finding.kind != "misprint" else []
            parts.append([_wrapped(f"[{label}] {finding.summary}", ""), *_capped(lines), *effects])
        left = self.numbers.query("verdict == 'mismatch' and finding == ''")
        if len(left):
            lines = [
                f"  In row {n.row}, {n.quantity}: printed {n.printed}, computed {like(n.printed, n.recomputed, 1)}."
                for n in left.itertuples()
            ]
            parts.append(
                [f"[unexplained] No cause was found for {len(left)} of the mismatches.", *_capped(lines)]
            )
        if not self.flagged:
            parts[0].append("Nothing is flagged.")
        return "\n\n".join("\n".join(part) for part in parts)


def _plain(value: Any) -> Any:
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not isfinite(value) else value


def _wrapped(text: str, indent: str) -> str:
    return textwrap.fill(
        text, 100, initial_indent=indent, subsequent_indent=indent + "  ", break_on_hyphens=False
    )


def _capped(lines: list[str]) -> list[str]:
    more = len(lines) - _SHOWN
    return [*lines[:_SHOWN], f"  ... and {more} more; --json lists them all."] if more > 1 else lines


class Inquiry:
    """The audit of one table while it is being made, with the details that only `check` reports."""

    table: Table

    def __init__(self, paper: str, source: str) -> None:
        self.audit, self.source = Audit(paper), source
        self._details: dict[str, dict[str, Any]] = {}

    def compare(self, printed: pd.DataFrame, recomputed: pd.DataFrame | None = None) -> Table:
        """Give the verdicts; with nothing recomputed, every number is untestable."""
        untestable = printed.columns if recomputed is None else ()
        self.table = self.audit.compare(
            self.source, printed, printed if recomputed is None else recomputed, untestable
        )
        return self.table

    def describe(self, finding: Finding, **details: Any) -> str:
        """File a finding with its details, and return its id."""
        key = self.audit.file(finding)
        self._details[key] = details
        return key

    def report(self, title: str, notes: list[str]) -> Report:
        numbers, rows = self.audit.numbers, []
        for row in self.audit.findings.to_dict("records"):
            credited = numbers[numbers.finding == row["id"]]
            cells = list(zip(credited.row, credited.quantity, strict=True))
            usual = {"cause": row["id"].rpartition("-")[2], "cells": cells}
            rows.append(dict.fromkeys(_DETAILS) | row | usual | self._details.get(row["id"], {}))
        return Report(title, numbers, pd.DataFrame(rows, columns=FINDINGS + _DETAILS, dtype=object), notes)
