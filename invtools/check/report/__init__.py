"""What a check found: for a program, and for a reader."""

import json
from dataclasses import asdict, dataclass, field, fields
from math import isfinite

import numpy as np
import pandas as pd

from invtools.check.inquiry import Inquiry, Lead
from invtools.check.report import judgement, page

_FINDINGS = ["id", "paper", "kind", "summary", "evidence", "confidence", "numbers"]
_FINDINGS += ["cause", "severity", "cells", "parameter", "value", "rivals", "size", "weight"]
_LEADS = [field.name for field in fields(Lead)]


@dataclass(frozen=True, repr=False)
class Report:
    """The outcome of `check`. Print it to read it.

    Attributes:
        title: what was checked against what.
        numbers: one row for each printed number, with its verdict and its gap.
        findings: one row for each cause found or flag raised.
        notes: how the table was read, and what could not be tested.
        columns: with a model, one row for each column: how many cells differ, and how large the gaps are.
        leads: one row for each idea that helps without accounting for the table.
        judgement: how bad it is, in a line.
        loss: what the printed policies lose, in words, if the model has an objective.
        interrupted: whether Ctrl-C cut the check short.
    """

    title: str
    numbers: pd.DataFrame
    findings: pd.DataFrame
    notes: list[str]
    columns: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=judgement.COLUMNS))
    leads: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=_LEADS))
    judgement: str = ""
    loss: str = ""
    interrupted: bool = False
    _is_tested: bool = True
    _evidence: dict[str, list[str]] = field(default_factory=dict)

    @property
    def flagged(self) -> bool:
        """Whether there is a mismatch or a finding that is not harmless."""
        harmless = self.findings.severity == "harmless"
        mismatches = self.numbers[self.numbers.verdict == "mismatch"]
        return not (harmless.all() and mismatches.finding.isin(self.findings.id[harmless]).all())

    def to_json(self) -> str:
        """`numbers`, `findings`, `columns` and `leads` as one JSON object.

        A finding or a lead omits the fields that do not apply to it.
        """
        lists = {
            "numbers": _records(self.numbers, keep_empty=True),
            "findings": _records(self.findings, keep_empty=False),
            "columns": _records(self.columns, keep_empty=True),
            "leads": _records(self.leads, keep_empty=False),
        }
        return json.dumps(lists, indent=1, allow_nan=False)

    def __repr__(self) -> str:
        opening = [self.judgement, *page.heading(self.title, self.notes, self.numbers)]
        if self._is_tested and not (self.flagged or self.interrupted):
            opening.append("Nothing is flagged.")
        sections = [
            opening,
            page.column_table(self.columns) if len(self.columns) else [],
            [page.wrapped(self.loss)] if self.loss else [],
            *page.finding_sections(self.findings, self._evidence),
            [page.wrapped(f"[lead] {summary}") for summary in self.leads.summary],
            page.unexplained(self.numbers, self.interrupted),
        ]
        return "\n\n".join("\n".join(lines) for lines in sections if lines).lstrip()


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a check. `report` holds the verdicts that had been reached."""

    def __init__(self, report: Report) -> None:
        super().__init__()
        self.report = report


def report_of(inquiry: Inquiry, title: str, notes: list[str], with_model: bool) -> Report:
    """The report of an inquiry, with its findings in order of gravity."""
    numbers, rows = inquiry.audit.numbers, []
    for row in inquiry.audit.findings.to_dict("records"):
        details = inquiry.details[row["id"]]
        credited = numbers[numbers.finding == row["id"]]
        cells = details.cells or list(zip(credited.row, credited.quantity, strict=True))
        rows.append(row | vars(details) | {"cells": cells})
    rows.sort(key=lambda row: row["severity"] == "harmless")
    findings = pd.DataFrame(rows, columns=_FINDINGS, dtype=object)
    if with_model:
        line = judgement.with_model(numbers, findings, inquiry.interrupted)
    else:
        line = judgement.without_model(findings, inquiry.has_trends)
    return Report(
        title,
        numbers,
        findings,
        notes,
        columns=judgement.column_figures(numbers, list(inquiry.table.printed)),
        leads=pd.DataFrame(map(asdict, inquiry.leads), columns=_LEADS, dtype=object),
        judgement=line,
        loss=inquiry.loss,
        interrupted=inquiry.interrupted,
        _is_tested=inquiry.has_trends,
        _evidence={row["id"]: row["lines"] for row in rows},
    )


def _records(frame: pd.DataFrame, keep_empty: bool) -> list[dict[str, object]]:
    records = [{key: _plain(value) for key, value in row.items()} for row in frame.to_dict("records")]
    if keep_empty:
        return records
    return [{key: value for key, value in record.items() if value is not None} for record in records]


def _plain(value: object) -> object:
    """`value` as JSON can hold it."""
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not isfinite(value) else value
