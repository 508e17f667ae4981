"""Slips: wrong cells that a small accident of copying, in the paper or in our copy of it, would produce."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import combinations, pairwise
from math import isfinite
from typing import Any

import pandas as pd

from invlib.audit.finding import Correction, Finding
from invlib.audit.printed import AGREES, is_number, last_place, like, significant, verdict, verdicts
from invlib.audit.record import Audit, count, gap, true_cells
from invlib.audit.words import listed, percent


@dataclass(frozen=True)
class Slip:
    """`cause` is `columns`, `copied`, `sign`, `decimal`, `transposed` or `digit`; `how` says it in words.

    `with_row` marks a copied cell whose neighbours were copied from the same row, which chance would not do.
    """

    cause: str
    cells: tuple[tuple[str, str], ...]
    how: str
    with_row: bool = False


def find_slips(printed: pd.DataFrame, reference: pd.DataFrame) -> list[Slip]:
    """The mismatches against `reference` that one slip each would turn into matches.

    Among many wrong cells some would fit a slip by chance, so nothing is offered unless most of the
    table agrees with `reference`, and no slip of digits in a row with two other cells unexplained. Nearly
    any small error can be read as a slip in the last two digits, so that counts only if the rest of its
    row and four fifths of its column are sound.
    """
    reference = reference.reindex(index=printed.index, columns=printed.columns)
    judged = verdicts(printed, reference)
    wrong = (judged == "mismatch") & reference.notna()
    slips = list(_exchanged_columns(printed, reference, wrong))
    for cell in (cell for slip in slips for cell in slip.cells):
        wrong.at[cell], judged.at[cell] = False, "match"
    if count(judged.isin(AGREES)) < count(wrong):
        return slips

    unsound, slight = wrong.copy(), set()
    for row, column in true_cells(wrong):
        text, value = printed.at[row, column], reference.at[row, column]
        copy, typo = _copied(printed, judged, row, column), mistyped(text, value, row, column)
        if slip := copy or typo:
            if copy and typo:
                slip = replace(copy, how=f"{copy.how}, or {typo.how}")
            slips.append(slip)
            if slip.cause in ("digit", "transposed", "copied") and _is_slight(slip, text, value):
                slight.add(slip)
            else:
                unsound.at[row, column] = False

    def credible(slip: Slip) -> bool:
        row, column = slip.cells[0]
        beside = unsound.loc[row].drop(column).sum()
        if slip not in slight:
            return slip.cause not in ("digit", "transposed") or beside < 2
        others = unsound[column].drop(row).sum() + (judged[column] == "last_digit").sum()
        return not beside and others <= (judged[column] != "").sum() / 5

    return list(filter(credible, slips))


def _is_slight(slip: Slip, text: str, value: Any) -> bool:
    if slip.with_row or isinstance(value, str) or not is_number(text):
        return False
    return abs(float(text) - value) < 100 * last_place(text)


def _copied(printed: pd.DataFrame, judged: pd.DataFrame, row: str, column: str) -> Slip | None:
    """A sound cell of the column has the same text, and too many digits or companions for that to be chance."""
    text, place = printed.at[row, column], printed.index.get_loc
    twins = printed.index[(printed[column] == text) & judged[column].isin(AGREES)]
    wrong = judged.loc[row] == "mismatch"
    shared = {twin: (wrong & (printed.loc[twin] == printed.loc[row])).sum() for twin in twins}
    if not shared:
        return None
    twin = min(shared, key=lambda twin: (-shared[twin], abs(place(twin) - place(row))))
    if shared[twin] > 1:
        return Slip("copied", ((row, column),), f"repeats row {twin}, as does more of its row", with_row=True)
    if is_number(text) and significant(text) > 2:
        return Slip("copied", ((row, column),), f"repeats row {twin}")
    return None


def mistyped(text: str, value: Any, row: str, column: str) -> Slip | None:
    """The one slip of the digits, sign or point, if there is any, that turns `value` into `text`."""
    if is_number(text) and not isinstance(value, str):
        for cause, mended, how in _one_slip_away(text):
            if verdict(mended, value) == "match":
                return Slip(cause, ((row, column),), f"is {mended} with {how}")
    return None


def _exchanged_columns(printed: pd.DataFrame, reference: pd.DataFrame, wrong: pd.DataFrame) -> Iterator[Slip]:
    for a, b in combinations(printed.columns, 2):
        rows = [
            row
            for row in printed.index[wrong[a] & wrong[b]]
            if verdict(printed.at[row, a], reference.at[row, b]) == "match"
            and verdict(printed.at[row, b], reference.at[row, a]) == "match"
        ]
        if rows:
            yield Slip(
                "columns", tuple((row, c) for row in rows for c in (a, b)), f"has {a} and {b} exchanged"
            )


def _one_slip_away(text: str) -> Iterator[tuple[str, str, str]]:
    """Every text one slip away from `text`, the least likely to fit by chance first."""
    number = Decimal(text)
    if number:
        yield "sign", str(-number), "its sign changed"
        for places in (1, -1, 2, -2, 3, -3):
            moved = f"{number.scaleb(places):f}"
            yield "decimal", moved, "the decimal point moved"
            if places < 0 and "." in text and moved.endswith("0" * -places):  # padded to the column's width
                yield "decimal", moved[:places], "the decimal point moved"
    digits = [k for k, character in enumerate(text) if character.isdigit()]

    def exchanged(pairs: Iterable[tuple[int, int]]) -> Iterator[tuple[str, str, str]]:
        for i, j in pairs:
            mended = text[:i] + text[j] + text[i + 1 : j] + text[i] + text[j + 1 :]
            yield "transposed", mended, "two digits exchanged"

    yield from exchanged(pairwise(digits))
    if len(digits) > 1:
        for k in digits:
            for digit in "0123456789":
                yield "digit", text[:k] + digit + text[k + 1 :], "one digit changed"
    if significant(text) > 3:  # in a shorter number, any two places are too easily found
        yield from exchanged(combinations(digits, 2))


_SUMMARIES = {
    "columns": "two columns are exchanged",
    "copied": "a value from another row stands in place of the result",
    "sign": "a sign is lost or changed",
    "decimal": "a decimal point is out of place",
    "transposed": "two digits are exchanged",
    "digit": "one digit is misprinted",
}


def explain_slips(
    audit: Audit,
    source: str,
    reference: pd.DataFrame | None = None,
    doubtful: tuple[str, ...] = (),
    ignored: tuple[str, ...] = (),
) -> None:
    """File one finding for each kind of slip among the open mismatches of a table.

    Args:
        audit, source: the record, and the table's name in it.
        reference: the values that the table otherwise follows. By default, the stated model's.
        doubtful: causes that could be damage to our copy of the text.
        ignored: causes that are to explain nothing.
    """
    table = audit.tables[source]
    reference = table.recomputed if reference is None else reference
    open_cells, slips = table.unexplained, find_slips(table.printed, reference)
    for cause in _SUMMARIES:
        cells = {
            cell: slip.how
            for slip in slips
            if slip.cause == cause
            for cell in slip.cells
            if open_cells.at[cell]
        }
        if cells and cause not in ignored:
            finding = slip_finding(audit, source, cause, cells, reference)
            finding = _for_a_chapter(finding, list(cells.values()))
            if cause in doubtful:
                finding = replace(finding, confidence="possibly_extraction")
            audit.explain_cells(finding, source, table.mask(cells))


def _for_a_chapter(finding: Finding, hows: list[str]) -> Finding:
    """The finding with its reach said in the summary, and with several cells in a table and not in a list."""
    finding = replace(finding, summary=f"{finding.summary.removesuffix('.')}, which affects no other result.")
    if len(hows) == 1:
        return finding
    rows = [[*correction[:3], how] for correction, how in zip(finding.corrections, hows, strict=True)]
    return replace(
        finding,
        evidence="Most of the table is as computed, and one slip turns each computed value into the printed one: "
        f"{listed(correction.printed for correction in finding.corrections)}.",
        table=pd.DataFrame(rows, columns=["Place", "Printed", "Computed", "The printed cell"]),
    )


def slip_finding(
    audit: Audit, source: str, cause: str, cells: dict[tuple[str, str], str], reference: pd.DataFrame
) -> Finding:
    """The finding for one kind of slip, from each of its cells with the words for how it slipped."""
    lines, corrections, gaps = [], [], []
    for (row, column), how in cells.items():
        text, value = audit.tables[source].printed.at[row, column], reference.at[row, column]
        place = f"row {row}, {audit.symbol(column)}"
        lines.append(f"{place}: {text} {how} (computed: {like(text, value, 1)})")
        correct = like(text, value)
        if cause == "columns":  # the right text is in the other cell, with its own number of digits
            beside = [audit.tables[source].printed.at[cell] for cell in cells if cell[0] == row]
            correct = next((other for other in beside if verdict(other, value) == "match"), correct)
        corrections.append(Correction(f"{source}, {place}", text, correct))
        # Both values of exchanged columns are there, so the gap between them means nothing.
        if cause != "columns" and isfinite(off := 100 * abs(gap(text, value))):
            gaps.append(off)

    effect = "None on the optimum."
    if gaps:
        effect += f" The printed value is off by {'up to ' if len(gaps) > 1 else ''}{percent(max(gaps))}."
    extent = f" ({len(cells)} cells)" if len(cells) > 1 else ""
    return Finding(
        name=f"{source.lower().replace(' ', '')}-{cause}",
        kind="misprint",
        summary=f"In {source}, {_SUMMARIES[cause]}{extent}.",
        evidence=f"In {'; '.join(lines)}.",
        effect=effect,
        confidence="inferred",
        size=max(gaps, default=None),
        corrections=tuple(corrections),
    )
