"""The printed cells that the reading misses, though it gives the rest of their row."""

from collections import defaultdict
from typing import NamedTuple

import pandas as pd

from invlib._core.rows import Rows
from invlib.audit import Audit, Correction, Finding
from invlib.audit.printed import values, verdict
from invlib.audit.record import true_cells
from invlib.audit.sensitivity import check_percentages
from invlib.audit.slips import explain_slips, mistyped
from invlib.audit.words import counted, percent
from invlib.papers.manavizadeh import readings
from invlib.papers.manavizadeh.inputs import BASE_ROW, COST_TABLES, RESULTS, changes

_SLIPS = {
    "exchanged-digits": "two digits are exchanged",
    "stray-digit": "there is a digit too many",
    "wrong-percentages": "the value and its percentage contradict each other and the rest of their row",
}


class Miss(NamedTuple):
    """A printed time that differs from the reading's, and the percentage of a cycle's profit that it would lose."""

    source: str
    row: str
    column: str
    printed: str
    computed: float
    loss: float


def explain(audit: Audit, implied: pd.DataFrame) -> None:
    """File the misprints in Tables 1 to 3, which are the only tables that have any."""
    misses = defaultdict(list)
    for source in COST_TABLES:
        table = audit.tables[source]
        reading, lone = table.readings[readings.NAME], _lone(table.unexplained[RESULTS])
        # No percentage shows that a profit's wrong sign or last digit is the paper's, and not our copy's.
        profits = reading[["TP"]][lone.TP | ~table.unexplained.TP]
        explain_slips(audit, source, profits, doubtful=("sign", "digit"))
        for row, column in true_cells(lone[["t1", "T"]]):
            printed = table.printed.at[row, column]
            x = Rows(**{**implied.loc[source, row], **reading.loc[row]})
            loss = 100 * float(1 - readings.cycle_profit(x, **{column: float(printed)}) / x.TP)
            miss = Miss(source, row, column, printed, reading.at[row, column], loss)
            misses[_slip(miss, table.printed)].append(miss)
    for name in _SLIPS:
        if misses[name]:
            _file(audit, name, misses[name])


def _lone(missed: pd.DataFrame) -> pd.DataFrame:
    """Misses with no other in their row, or in their parameter's column. Several would share another cause."""
    in_block = missed.groupby(lambda row: row.split()[0]).transform("sum")
    return (missed & (in_block == 1)).mul(missed.sum(axis=1) == 1, axis=0)


def _slip(miss: Miss, printed: pd.DataFrame) -> str | None:
    """The name of the finding for a miss, if it has one."""
    typo, text = mistyped(miss.printed, miss.computed, miss.row, miss.column), miss.printed
    if typo and typo.cause == "transposed":
        return "exchanged-digits"
    shortened = [text[:k] + text[k + 1 :] for k in range(text.index(".") + 1, len(text) - 1)]
    if any(verdict(shorter, miss.computed) == "match" for shorter in shortened):
        return "stray-digit"
    if check_percentages(printed.loc[[miss.row]], {f"{miss.column} %": miss.column}, printed.loc[BASE_ROW]):
        return "wrong-percentages"
    return None


def _file(audit: Audit, name: str, misses: list[Miss]) -> None:
    corrections, sentences = [], []
    for miss in misses:
        place, symbol = f"{miss.source}, {miss.row}", audit.symbol(miss.column)
        printed, correct = f"{symbol} = {miss.printed}", f"{symbol} = {miss.computed:.4f}"
        change = audit.tables[miss.source].printed.at[miss.row, f"{miss.column} %"]
        corrections.append(Correction(place, printed, correct))
        sentences.append(f"{place} has {printed} ({change}%). The rest of its row goes with {correct}.")
    finding = Finding(
        name,
        "misprint",
        f"In {counted(len(misses), 'printed time')}, {_SLIPS[name]}.",
        evidence=" ".join(sentences),
        effect=f"Following the print would lose up to {percent(max(miss.loss for miss in misses))} of the row's profit "
        "per cycle. That is not the paper's objective, so we do not take it as a size.",
        confidence="inferred",
        corrections=tuple(corrections),
    )
    for miss in misses:
        table = audit.tables[miss.source]
        time, percentage = (miss.row, miss.column), (miss.row, f"{miss.column} %")
        if name == "wrong-percentages":  # they cannot be right, and nothing that we know gives either
            audit.rule_out(finding, miss.source, table.mask([time, percentage]))
        else:  # the percentage too, if it was worked out from the misprinted time
            follows = table.mask([percentage]) & table.given_by(changes(values(table.printed)))
            audit.explain_cells(finding, miss.source, table.mask([time]) | follows)
