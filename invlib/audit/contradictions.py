"""Cells that contradict the rest of their own row: a test that needs no optimiser."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import product
from math import isfinite
from typing import NamedTuple

import pandas as pd

from invlib._core.text import to_number
from invlib.audit.finding import Correction, Finding
from invlib.audit.printed import interval, is_number, like, verdicts
from invlib.audit.record import Audit, Table, gap, true_cells
from invlib.audit.words import counted

Tie = Callable[[str, dict[str, float]], float]
"""A formula that ties a row together: from the row's label and some of its values, another of its values."""


class Contradiction(NamedTuple):
    """The printed cell at `row` and `column` makes `result` come out as `implied`, which is not as printed."""

    row: str
    column: str
    result: str
    implied: float
    correct: float


def printing_like(texts: Mapping[str, str], whole: Collection[str] = ()) -> Iterator[dict[str, float]]:
    """The printed values first, then those at the edges of what prints like them. `whole` names exact counts."""
    sides = [
        [float(text)] if name in whole else [float(text), *interval(text)] for name, text in texts.items()
    ]
    for corner in product(*sides):
        yield dict(zip(texts, corner, strict=True))


def reaches(printed: str, values: Sequence[float]) -> bool:
    """Whether some number between the least and the greatest of `values` prints as `printed`."""
    finite = [value for value in values if isfinite(value)]
    low, high = interval(printed)
    return bool(finite) and min(finite) <= high and max(finite) >= low


def find_contradictions(
    table: Table,
    reference: pd.DataFrame,
    inputs: Sequence[str],
    result: str,
    tie: Tie,
    whole: Collection[str] = (),
) -> list[Contradiction]:
    """The open mismatches that stand alone in their row, and with which `tie` cannot give the printed `result`.

    Args:
        table: the judged table.
        reference: the values that the table otherwise follows.
        inputs: the columns that `tie` takes, one of which is to blame.
        result: the column that `tie` gives.
        tie: the formula.
        whole: the inputs that are counts, and so were not rounded.
    """
    wrong = (verdicts(table.printed, reference) == "mismatch") & reference.reindex_like(table.printed).notna()
    alone = wrong[wrong.sum(axis=1) == 1]
    open_cells, found = table.unexplained, []
    for row, column in true_cells(alone):
        printed = table.printed.loc[row]
        if column not in inputs or not open_cells.at[row, column]:
            continue
        if not all(is_number(printed[name]) for name in [*inputs, result]):
            continue
        texts = {name: printed[name] for name in inputs}
        implied = [to_number(tie(row, values)) for values in printing_like(texts, whole)]
        if not reaches(printed[result], implied):
            found.append(Contradiction(row, column, result, implied[0], reference.at[row, column]))
    return found


def rule_out_contradictions(
    audit: Audit,
    source: str,
    found: Sequence[Contradiction],
    name: str,
    formula: str,
    effect: str,
    size: float | None = None,
    confidence: str = "shown",
) -> None:
    """File the finding `name` for the contradictions in a table, if there are any.

    `formula` names the tie, such as "Eq. 3.10". Without a `size`, it is the largest gap of the cells.
    """
    if not found:
        return
    table = audit.tables[source]
    sentences, corrections, gaps = [], [], []
    for cell in found:
        printed, printed_result = table.printed.loc[cell.row, [cell.column, cell.result]]
        symbol, correct = audit.symbol(cell.column), like(printed, cell.correct)
        sentences.append(
            f"In row {cell.row}, with {symbol} = {printed}, {formula} gives {audit.symbol(cell.result)} = "
            f"{like(printed_result, cell.implied)}, not the printed {printed_result}. "
            f"The rest of the row is that of {symbol} = {correct}."
        )
        corrections.append(Correction(f"{source}, row {cell.row}, {symbol}", printed, correct))
        gaps.append(100 * abs(gap(printed, cell.correct)))
    verb = "does not fit the rest of its row" if len(found) == 1 else "do not fit the rest of their rows"
    finding = Finding(
        name,
        "misprint",
        f"In {source}, {counted(len(found), 'value')} {verb}.",
        effect=effect,
        evidence=" ".join(sentences),
        confidence=confidence,
        size=max(filter(isfinite, gaps), default=None) if size is None else size,
        corrections=tuple(corrections),
    )
    audit.rule_out(finding, source, table.mask((cell.row, cell.column) for cell in found))
