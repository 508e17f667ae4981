"""The replication check: today's results against each paper's committed `known.csv`.

That file lists the known discrepancies, and the agreeing numbers too, so that no value can move unseen.
"""

import pandas as pd

from invlib._core.text import to_number
from invlib._replication.paper import Paper
from invlib._replication.results import Results, read_csv
from invlib.audit.printed import last_place

_CELL = ["source", "row", "quantity"]


def entries(results: Results) -> pd.DataFrame:
    """The numbers, and below them each statement with its kind as the row and its text as the quantity."""
    statements = results.statements.rename(columns={"kind": "row", "statement": "quantity"})
    entries = pd.concat([results.numbers, statements], ignore_index=True).fillna("")
    return entries[[*_CELL, "printed", "recomputed", "verdict", "finding"]]


def changes(paper: Paper, results: Results) -> list[str]:
    """One line, naming paper, table and cell, for each way in which `results` depart from the list."""
    path = paper.folder / "known.csv"
    if not path.exists():
        return [f"{paper.key}: there is no list of known discrepancies yet; `make accept` writes it"]
    known, now = (t.set_index(_CELL).to_dict("index") for t in (read_csv(path), entries(results)))
    lines = []
    for cell in known | now:
        if change := _change(known.get(cell), now.get(cell)):
            source, row, quantity = cell
            lines.append(f"{paper.key}, {source}, row {row}, {quantity}: {change}")
    return lines


def _change(old: dict[str, str] | None, new: dict[str, str] | None) -> str:
    if old is None or new is None:
        return "not on the list" if new else "on the list, but no longer checked"
    moved = [name for name in ("printed", "verdict", "finding") if old[name] != new[name]]
    if old["recomputed"] != new["recomputed"] and not _same(
        old["recomputed"], new["recomputed"], new["printed"]
    ):
        moved.insert(0, "recomputed")
    was, now = (entry["verdict"] in ("mismatch", "fails") for entry in (old, new))
    what = "new discrepancy; " if now > was else "known discrepancy has vanished; " if was > now else ""
    return what + "; ".join(f"{name} was {old[name] or 'empty'}, is {new[name] or 'empty'}" for name in moved)


def _same(old: str, new: str, printed: str) -> bool:
    """Equal but for what another processor may do: a millionth, and a hundredth of a printed decimal."""
    a, b = to_number(old), to_number(new)
    return a == a and b == b and abs(a - b) <= 1e-6 * abs(a) + min(last_place(printed), 0.01) / 100
