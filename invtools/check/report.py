"""What a check found: as tables for a program, and as a page for a reader."""

import json
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from math import isfinite, isnan

import numpy as np
import pandas as pd

from invlib.audit import Audit, Finding
from invlib.audit.printed import like
from invlib.audit.slips import slip_finding
from invlib.audit.words import share
from invtools.check.outcome import Fact, Outcome
from invtools.check.wording import at_most, how_far, in_percent, paragraph, sentence

_FINDINGS = ["id", "paper", "kind", "summary", "evidence", "confidence", "numbers"]
_FINDINGS += ["cause", "severity", "cells", "parameter", "value", "rivals", "size", "weight"]
_COLUMNS = ["quantity", "numbers", "mismatches", "median_gap", "largest_gap"]
_LEADS = ["cause", "summary", "matches", "parameter", "value"]

_FAULTS = {  # the id, the kind and the confidence of each that is no slip
    "parameter": ("parameter", "wrong_parameter", "shown"),
    "rounded_inputs.base": ("parameter", "approximation", "shown"),
    "whole_numbers": ("whole-numbers", "approximation", "shown"),
    "policy": ("policy", "suboptimal", "shown"),
    "sign.columns": ("signs", "misprint", "possibly_extraction"),
    "row": ("row", "misprint", "shown"),
}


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
    columns: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=_COLUMNS))
    leads: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=_LEADS))
    judgement: str = ""
    loss: str = ""
    interrupted: bool = False
    _is_tested: bool = True
    _is_cut_short: bool = False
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
        opening = [self.judgement, self.title, *(_wrapped(f"Note: {note}.") for note in self.notes)]
        opening.append(_tally(self.numbers))
        if self._is_tested and not (self.flagged or self.interrupted):
            opening.append("Nothing is flagged.")
        sections = [opening, _column_table(self.columns), [_wrapped(self.loss)] if self.loss else []]
        for finding in self.findings.itertuples():
            label = finding.severity or f"{finding.kind}, {finding.confidence}"
            evidence = [_wrapped(line, "  ") for line in self._evidence.get(finding.id, [finding.evidence])]
            sections.append([_wrapped(f"[{label}] {finding.summary}"), *_capped(evidence)])
        sections += [[_wrapped(f"[lead] {summary}")] for summary in self.leads.summary]
        sections.append(list(_unexplained(self.numbers, self._is_cut_short)))
        return "\n\n".join("\n".join(lines) for lines in sections if lines).lstrip()


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a check. `report` holds the verdicts that had been reached."""

    def __init__(self, report: Report) -> None:
        super().__init__()
        self.report = report


def report_of(outcome: Outcome, paper: str, source: str, how: str, notes: list[str]) -> Report:
    """The report on the table `source`, and `how` it was checked. `paper` begins the id of each finding."""
    audit, printed = Audit(paper), outcome.printed
    if outcome.computed is None:
        table = audit.compare(source, printed, printed, untestable=printed.columns)
    else:
        table = audit.compare(source, printed, outcome.computed)
        table.verdicts = table.verdicts.mask(outcome.tested != printed, "untestable")

    facts: dict[str, Fact] = {}
    for fact in [*outcome.findings, *outcome.flags]:
        finding = _finding(fact, audit, source)
        if fact.name == "parameter" and (fact.values["rivals"] or outcome.gave_up):  # which may hide a rival
            finding = replace(finding, confidence="inferred")
        while f"{paper}-{finding.name}" in facts:  # two tests found one cause, each with its own evidence
            finding = replace(finding, name=f"{finding.name}-more")
        key = audit.file(finding)
        facts[key], cells = fact, table.mask(cell for cell in fact.cells if cell[1] in printed)
        if outcome.computed is None:
            table.findings = table.findings.mask(cells & (table.findings == ""), key)
        elif fact.cause == "row" or fact.values.get("severity") == "impossible":
            audit.rule_out(finding, source, cells)
        elif fact in outcome.findings:  # a suspicion accounts for no mismatch
            audit.explain_cells(finding, source, cells)

    rows = []
    for row in audit.findings.to_dict("records"):
        fact = facts[row["id"]]
        row |= {name: fact.values.get(name) for name in ("parameter", "value", "rivals")}
        severity = "harmless" if fact.is_harmless else fact.values.get("severity")
        rows.append(row | {"cause": fact.cause, "cells": fact.cells, "severity": severity})
    rows.sort(key=lambda row: row["severity"] == "harmless")
    leads = [[lead.cause, paragraph(lead), *map(lead.values.get, _LEADS[2:])] for lead in outcome.leads]
    numbers = audit.numbers
    return Report(
        f"{source}, checked {how}",
        numbers,
        pd.DataFrame(rows, columns=_FINDINGS, dtype=object),
        [*notes, *map(sentence, filter(None, [*outcome.notes, outcome.gave_up]))],
        columns=_column_figures(numbers, list(printed)),
        leads=pd.DataFrame(leads, columns=_LEADS, dtype=object),
        judgement=_first_line(outcome, numbers),
        loss=" ".join(map(sentence, outcome.loss)),
        interrupted=outcome.interrupted,
        _is_tested=outcome.grade.name != "no_trends",
        _is_cut_short=bool(outcome.interrupted or outcome.gave_up),
        _evidence={key: list(map(paragraph, fact.details)) for key, fact in facts.items()},
    )


def _finding(fact: Fact, audit: Audit, source: str) -> Finding:
    evidence = " ".join(map(paragraph, fact.details))
    if "reference" in fact.values:
        cells = {slip.cells[0]: slip.values["how"] for slip in fact.details}
        finding = slip_finding(audit, source, fact.cause, cells, fact.values["reference"])
        return replace(finding, evidence=evidence)
    harmless = (fact.cause.replace("_", "-"), "approximation", "inferred")
    name, kind, confidence = _FAULTS.get(fact.name, harmless)
    if severity := fact.values.get("severity"):
        name += "-inferred" if (fact.cause, severity) == ("base", "suspicious") else ""
        kind = "misprint" if fact.cause in ("repeat", "outlier") else "inconsistent"
        confidence = "shown" if severity == "impossible" else "inferred"
    size = None if isnan(gap := fact.values.get("size", np.nan)) else 100 * min(gap, 1e6)
    return Finding(name, kind, sentence(fact), "", evidence, confidence, size, remark=fact.is_harmless)


def _first_line(outcome: Outcome, numbers: pd.DataFrame) -> str:
    """How bad it is, how many numbers differ and by how much, and how many went unchecked."""
    grade, opening = outcome.grade, sentence(outcome.grade)
    if outcome.computed is None:
        return "; ".join([opening, *map(sentence, grade.details)]) + "."
    tested = numbers[numbers.verdict != "untestable"]
    differing = tested[tested.verdict == "mismatch"]
    if outcome.interrupted:
        return f"{opening}: {len(tested)} of {len(numbers)} numbers were judged, and {len(differing)} differ."

    faulty = differing[pd.MultiIndex.from_frame(differing[["row", "quantity"]]).isin(grade.cells)]
    shown = faulty if len(faulty) else differing
    extent = f"{_of(len(shown), len(tested), 'differs', 'differ')}{_by(shown)}"
    if shown.empty:
        extent = f"{_of(len(tested), len(tested), 'agrees', 'agree')} with the model"
    elif grade.name == "signs":
        extent = f"{_of(len(shown), len(tested), 'lacks', 'lack')} a minus"
    if len(shown) < len(differing):
        extent += f", and {len(differing) - len(shown)} more harmlessly"
    if left := grade.values.get("left"):
        extent += f"; with that value, {left} still {'does' if left == 1 else 'do'}"
    if len(tested) < len(numbers):
        opening += " where it can be tested" if grade.name == "sound" else ""
        extent += "; " + sentence(Fact("unchecked", unchecked=len(numbers) - len(tested), total=len(numbers)))
    return f"{opening}: {extent}."


def _by(numbers: pd.DataFrame) -> str:
    """By how much some numbers differ, to follow "differ"; with the typical gap if that is far smaller."""
    gaps = _sizes(numbers).dropna()
    if gaps.empty:
        return ""
    largest, typical = gaps.max(), gaps.median()
    words = f", by {in_percent(largest) if len(gaps) == 1 else at_most(largest)}"
    return f"{words} (typically {in_percent(typical)})" if 5 * typical < largest else words


def _of(some: int, total: int, singular: str, plural: str) -> str:
    """How many of the numbers, with the verb that goes with them."""
    if total == 1:
        return f"the one number {singular}" if some else f"no number {singular}"
    return f"{share(some, total)} numbers {singular if some <= 1 else plural}"


def _sizes(numbers: pd.DataFrame) -> pd.Series:
    """The size of each number's gap; NaN where there is none."""
    return pd.to_numeric(numbers.gap).abs().astype(float)


def _column_figures(numbers: pd.DataFrame, order: list[str]) -> pd.DataFrame:
    """One row for each column with numbers that could be tested, in the table's `order`."""
    rows = []
    groups = numbers[numbers.verdict != "untestable"].groupby("quantity")
    for quantity, cells in sorted(groups, key=lambda group: order.index(group[0])):
        differs = cells.verdict == "mismatch"
        gaps = _sizes(cells).where(differs, 0.0).dropna()  # a number that agrees to its last digit has none
        median, largest = (float(gaps.median()), float(gaps.max())) if len(gaps) else (None, None)
        rows.append((quantity, len(cells), int(differs.sum()), median, largest))
    return pd.DataFrame(rows, columns=_COLUMNS, dtype=object)


def _tally(numbers: pd.DataFrame) -> str:
    counts = (
        numbers.verdict.value_counts().reindex(["match", "last_digit", "mismatch", "untestable"]).dropna()
    )
    if list(counts.index) == ["untestable"]:
        return f"{len(numbers)} numbers."
    return f"{len(numbers)} numbers: {', '.join(f'{n:.0f} {verdict}' for verdict, n in counts.items())}."


def _column_table(columns: pd.DataFrame) -> list[str]:
    """How many cells of each column agree, and how large the gaps are."""
    if columns.empty:
        return []
    rows = [["", "agree", "median gap", "largest gap"]]
    for column in columns.itertuples():
        gaps = [in_percent(gap) if gap else "-" for gap in (column.median_gap, column.largest_gap)]
        agreeing = f"{column.numbers - column.mismatches} of {column.numbers}"
        rows.append([column.quantity, agreeing, *gaps])
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    return [
        "  ".join(["", name.ljust(widths[0]), *map(str.rjust, figures, widths[1:])])
        for name, *figures in rows
    ]


def _unexplained(numbers: pd.DataFrame, is_cut_short: bool) -> Iterator[str]:
    """The mismatches without a cause, the largest gap first."""
    left = numbers[(numbers.verdict == "mismatch") & (numbers.finding == "")]
    order = _sizes(left).sort_values(ascending=False, na_position="first", kind="stable").index
    lines = []
    for cell in left.loc[order].itertuples():
        gap = "" if isnan(cell.gap) else f" ({how_far([cell.gap])})"
        numbers_there = f"printed {cell.printed}, computed {like(cell.printed, cell.recomputed, 1)}"
        lines.append(f"  In row {cell.row}, {cell.quantity}: {numbers_there}{gap}.")
    if lines:
        search = "The search for a cause was cut short" if is_cut_short else "No cause was found"
        yield f"[unexplained] {search} for {len(left)} of the mismatches."
        yield from _capped(lines)


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, 100, initial_indent=indent, subsequent_indent=indent + "  ", break_on_hyphens=False
    )


def _capped(lines: list[str], shown: int = 8) -> list[str]:
    more = len(lines) - shown
    return [*lines[:shown], f"  ... and {more} more; --json lists them all."] if more > 1 else lines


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
