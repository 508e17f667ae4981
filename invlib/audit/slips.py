"""Slips of the pen: wrong cells that a small accident of copying would produce."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations, pairwise

import pandas as pd

from invlib.audit.printed import AGREES, like, verdict, verdicts
from invlib.audit.record import Audit, Finding


@dataclass(frozen=True)
class Slip:
    """`cause` is `columns`, `copied`, `sign`, `decimal`, `transposed` or `digit`; `how` says it in words."""

    cause: str
    cells: tuple[tuple[str, str], ...]
    how: str


def find_slips(printed: pd.DataFrame, reference: pd.DataFrame) -> list[Slip]:
    """The mismatches against `reference` that one slip each would turn into matches.

    Nothing is offered unless most of the table agrees with `reference`: among many wrong cells, some
    would fit a slip by chance.
    """
    reference = reference.reindex(index=printed.index, columns=printed.columns)
    judged = verdicts(printed, reference)
    wrong = (judged == "mismatch") & reference.notna()
    slips = list(_exchanged_columns(printed, reference, wrong))
    taken = {cell for slip in slips for cell in slip.cells}
    if judged.isin(AGREES).sum(axis=None) + len(taken) < wrong.sum(axis=None) - len(taken):
        return slips
    for row, column in wrong.stack().loc[lambda cells: cells].index:
        if (row, column) in taken:
            continue
        text, value = printed.at[row, column], reference.at[row, column]
        twins = [r for r in printed.index[printed[column] == text] if judged.at[r, column] in AGREES]
        twins.sort(key=lambda r: abs(printed.index.get_loc(r) - printed.index.get_loc(row)))
        if twins:
            slips.append(Slip("copied", ((row, column),), f"repeats row {twins[0]}"))
        elif not isinstance(value, str):
            for cause, mended, how in _mendings(text):
                if verdict(mended, value) == "match":
                    slips.append(Slip(cause, ((row, column),), f"is {mended} with {how}"))
                    break
    return slips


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


def _mendings(text: str) -> Iterator[tuple[str, str, str]]:
    """Every text one slip away from `text`, the least likely to fit by chance first."""
    number = Decimal(text)
    if number:
        yield "sign", str(-number), "its sign changed"
        for places in (1, -1, 2, -2, 3, -3):
            yield "decimal", f"{number.scaleb(places):f}", "the decimal point moved"
    digits = [k for k, character in enumerate(text) if character.isdigit()]
    for i, j in pairwise(digits):
        yield (
            "transposed",
            text[:i] + text[j] + text[i + 1 : j] + text[i] + text[j + 1 :],
            "two digits exchanged",
        )
    if len(digits) > 1:
        for k in digits:
            for digit in "0123456789":
                yield "digit", text[:k] + digit + text[k + 1 :], "one digit changed"


_SUMMARIES = {
    "columns": "two columns are exchanged",
    "copied": "a value from another row stands in place of the result",
    "sign": "a sign is lost or changed",
    "decimal": "a decimal point is out of place",
    "transposed": "two digits are exchanged",
    "digit": "one digit is misprinted",
}


def explain_slips(
    audit: Audit, source: str, reference: pd.DataFrame | None = None, doubtful: tuple[str, ...] = ()
) -> None:
    """File one finding for each kind of slip among the open mismatches of a table.

    `reference` is the reading that the table otherwise follows; by default, the stated model. Causes in
    `doubtful` could be damage to our copy of the text, and are marked so.
    """
    table = audit.tables[source]
    reference = table.recomputed if reference is None else reference
    open_cells = table.unexplained
    slips = [s for s in find_slips(table.printed, reference) if any(open_cells.at[cell] for cell in s.cells)]
    for cause, summary in _SUMMARIES.items():
        cells, lines, errors = open_cells & False, [], []
        for slip in (s for s in slips if s.cause == cause):
            for cell in slip.cells:
                cells.at[cell] = True
                text, value = table.printed.at[cell], reference.at[cell]
                lines.append(
                    f"row {cell[0]}, {cell[1]}: {text} {slip.how} (computed: {like(text, value, 1)})"
                )
                if not isinstance(value, str) and value:
                    errors.append(abs(float(text) / value - 1))
        if lines:
            size = f" A reader of the cell is misled by up to {100 * max(errors):.3g}%." if errors else ""
            finding = Finding(
                name=f"{source.lower().replace(' ', '')}-{cause}",
                kind="misprint",
                summary=f"In {source}, {summary}" + (f" ({len(lines)} cells)." if len(lines) > 1 else "."),
                evidence=f"In {'; '.join(lines)}.",
                effect=f"None on the policy or its objective.{size}",
                confidence="possibly_extraction" if cause in doubtful else "inferred",
            )
            audit.rule_out(finding, source, cells)
