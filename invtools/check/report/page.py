"""A report as text: the judgement, the columns, the findings, the leads, and last what is unexplained."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from math import isnan

import pandas as pd

from invlib.audit.printed import like
from invtools.check.phrases import how_far, in_percent
from invtools.check.report.judgement import sizes

_WIDTH = 100

_SHOWN = 8
"""At most this many cells, or pieces of evidence, are listed under one heading."""


def heading(title: str, notes: Sequence[str], numbers: pd.DataFrame) -> list[str]:
    """What was checked, how it was read, and the count of each verdict."""
    counts = numbers.verdict.value_counts()
    tally = [
        f"{counts[name]} {name}"
        for name in ("match", "last_digit", "mismatch", "untestable")
        if name in counts
    ]
    total = f"{len(numbers)} numbers"
    if set(counts.index) != {"untestable"}:
        total += f": {', '.join(tally)}"
    return [title, *(wrapped(f"Note: {note}.") for note in notes), f"{total}."]


def column_table(columns: pd.DataFrame) -> list[str]:
    """How many cells of each column agree, and how large the gaps are."""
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


def finding_sections(findings: pd.DataFrame, evidence: Mapping[str, list[str]]) -> Iterator[list[str]]:
    """Each finding under its label. `evidence` holds it piece by piece, where it has pieces."""
    for finding in findings.itertuples():
        label = finding.severity or f"{finding.kind}, {finding.confidence}"
        pieces = evidence.get(finding.id) or [finding.evidence]
        yield [wrapped(f"[{label}] {finding.summary}"), *_capped([wrapped(piece, "  ") for piece in pieces])]


def unexplained(numbers: pd.DataFrame, interrupted: bool) -> list[str]:
    """The mismatches without a cause, the largest gap first."""
    left = numbers[(numbers.verdict == "mismatch") & (numbers.finding == "")]
    if left.empty:
        return []
    lines = []
    for cell in left.loc[
        sizes(left).sort_values(ascending=False, na_position="first", kind="stable").index
    ].itertuples():
        gap = "" if isnan(cell.gap) else f" ({how_far([cell.gap])})"
        computed = like(cell.printed, cell.recomputed, 1)
        lines.append(
            f"  In row {cell.row}, {cell.quantity}: printed {cell.printed}, computed {computed}{gap}."
        )
    search = "The search for a cause was cut short" if interrupted else "No cause was found"
    return [f"[unexplained] {search} for {len(left)} of the mismatches.", *_capped(lines)]


def wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, _WIDTH, initial_indent=indent, subsequent_indent=indent + "  ", break_on_hyphens=False
    )


def _capped(lines: list[str]) -> list[str]:
    more = len(lines) - _SHOWN
    return [*lines[:_SHOWN], f"  ... and {more} more; --json lists them all."] if more > 1 else lines
