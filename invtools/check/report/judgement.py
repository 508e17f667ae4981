"""How bad it is: the line that opens a report, and the figures for each column."""

import numpy as np
import pandas as pd

from invlib.audit.finding import MAJOR
from invlib.audit.words import counted, listed, share
from invtools.check.comparison import CLOSE
from invtools.check.phrases import at_most, in_percent

COLUMNS = ["quantity", "numbers", "mismatches", "median_gap", "largest_gap"]

_FEW = 0.1
"""A table is mostly sound if no more than this share of its numbers is noticeably off."""


def sizes(numbers: pd.DataFrame) -> pd.Series:
    """The size of each number's gap; NaN where there is none."""
    return pd.to_numeric(numbers.gap).abs().astype(float)


def column_figures(numbers: pd.DataFrame, order: list[str]) -> pd.DataFrame:
    """One row for each column with numbers that could be tested, in the table's `order`."""
    rows = []
    groups = numbers[numbers.verdict != "untestable"].groupby("quantity")
    for quantity, cells in sorted(groups, key=lambda group: order.index(group[0])):
        differs = cells.verdict == "mismatch"
        gaps = sizes(cells).where(differs, 0.0).dropna()  # a number that agrees to its last digit has none
        median, largest = (float(gaps.median()), float(gaps.max())) if len(gaps) else (None, None)
        rows.append((quantity, len(cells), int(differs.sum()), median, largest))
    return pd.DataFrame(rows, columns=COLUMNS, dtype=object)


def without_model(findings: pd.DataFrame, has_trends: bool) -> str:
    cells = {
        severity: {cell for cells in findings.cells[findings.severity == severity] for cell in cells}
        for severity in ("impossible", "suspicious")
    }
    doubtful = cells["suspicious"] - cells["impossible"]
    if cells["impossible"]:
        more = f", and {len(doubtful)} more to look at" if doubtful else ""
        return f"Inconsistent: {counted(len(cells['impossible']), 'number')} in conflict with the rest{more}."
    if doubtful:
        return f"Worth a look: {counted(len(doubtful), 'suspicious number')}, though nothing is impossible."
    if not has_trends:
        return "Not tested: without a model, rows can be checked only along a parameter that they vary."
    return "Consistent: the table passes the checks that need no model."


def with_model(numbers: pd.DataFrame, findings: pd.DataFrame, interrupted: bool) -> str:
    tested = numbers[numbers.verdict != "untestable"]
    differing = tested[tested.verdict == "mismatch"]
    if interrupted:
        return (
            f"Interrupted: {len(tested)} of {len(numbers)} numbers were judged, and {len(differing)} differ."
        )
    against = findings[findings.severity != "harmless"]
    faulty = differing[(differing.finding == "") | differing.finding.isin(against.id)]
    agreeing = f"{_of(len(tested) - len(differing), len(tested), 'agrees', 'agree')} with the model"
    if faulty.empty and len(against):
        return f"Flagged, though {agreeing}."
    if differing.empty:
        if len(tested) < len(numbers):
            return f"Sound where it can be tested: {agreeing}, out of {len(numbers)} printed."
        return f"Sound: {agreeing}."
    extent = f"{_of(len(differing), len(tested), 'differs', 'differ')}{_by(differing)}"
    if faulty.empty:
        return f"Sound: the only gaps are harmless; {extent}."

    fits = against[against.kind == "wrong_parameter"]
    if len(fits):
        fit = fits.iloc[0]
        values = {fit.parameter: fit.value} | fit.rivals
        fitted = listed((f"{name} = {value:.10g}" for name, value in values.items()), "or")
        if left := int((faulty.finding != fit.id).sum()):
            extent += f"; with that value, {left} still {'does' if left == 1 else 'do'}"
        return f"Follows from {fitted}, not from the stated value: {extent}."
    if faulty.finding.isin(against.id[against.confidence == "possibly_extraction"]).all():
        return f"Sound but for lost signs: {_of(len(faulty), len(tested), 'lacks', 'lack')} a minus."
    kinds = faulty.finding.map(dict(zip(against.id, against.kind, strict=True)))
    extent = f"{_of(len(faulty), len(tested), 'differs', 'differ')}{_by(faulty)}"
    if len(faulty) < len(differing):
        extent += f", and {len(differing) - len(faulty)} more harmlessly"
    if set(kinds) == {"suboptimal"} and against["size"][against.kind == "suboptimal"].max() < 100 * CLOSE:
        return f"Nearly optimal: {extent}."
    return f"{_headline(set(kinds), sizes(faulty).fillna(np.inf), len(tested))}: {extent}."


def _headline(kinds: set[str], gaps: pd.Series, tested: int) -> str:
    """A few words for the mismatches that are not harmless, from the kinds of their findings and their gaps."""
    noticeable = int((gaps >= CLOSE).sum())
    if kinds == {"misprint"}:
        return "Sound but for a misprint" if len(gaps) == 1 else "Sound but for misprints"
    if not noticeable:
        return "Sound for practical purposes"
    if noticeable <= _FEW * tested:
        return "Mostly sound"
    if kinds == {"suboptimal"}:
        return "Not optimal"
    if 100 * gaps.max() < MAJOR:
        return "Close to the model"
    return "Follows the model in part" if noticeable <= tested / 2 else "Does not follow from the model"


def _by(numbers: pd.DataFrame) -> str:
    """By how much some numbers differ, to follow "differ"; with the typical gap if that is far smaller."""
    gaps = sizes(numbers).dropna()
    if gaps.empty:
        return ""
    largest, typical = gaps.max(), gaps.median()
    words = f", by {in_percent(largest) if len(gaps) == 1 else at_most(largest)}"
    return (
        f"{words} (typically {in_percent(typical)})" if CLOSE < largest and 5 * typical < largest else words
    )


def _of(some: int, total: int, singular: str, plural: str) -> str:
    """How many of the numbers, with the verb that goes with them."""
    if total == 1:
        return f"the one number {singular}" if some else f"no number {singular}"
    return f"{share(some, total)} numbers {singular if some <= 1 else plural}"
