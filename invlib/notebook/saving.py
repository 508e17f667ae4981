"""Writing a chapter's figures and tables to the output folder. Where none is named, nothing is written."""

import os
from pathlib import Path

from invlib._base.environment import OUT
from invlib._replication.results import Results, write_csv
from invlib._replication.steps import file_stem
from invlib.audit.record import Audit


def save_figure(key: str, name: str, image: bytes) -> None:
    """Write a PNG as `figures/KEY/NAME.png`."""
    if out := os.environ.get(OUT):
        path = Path(out, "figures", key, f"{name}.png")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(image)


def save_results(audit: Audit, results: Results) -> None:
    """Write a paper's rows of the three result files, and each of its tables as `results/KEY/table2.csv`."""
    if out := os.environ.get(OUT):
        results.write(Path(out, "results"))
        for source, table in audit.tables.items():
            if source.startswith("Table"):
                both = table.recomputed.join(table.printed, rsuffix="_printed").reset_index(names="row")
                write_csv(both, Path(out, "results", audit.paper, f"{file_stem(source)}.csv"))


def save_sheet(key: str, text: str) -> None:
    """Write a paper's sheet of corrections as `corrections/KEY.md`."""
    if out := os.environ.get(OUT):
        path = Path(out, "corrections", f"{key}.md")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8", newline="\n")
