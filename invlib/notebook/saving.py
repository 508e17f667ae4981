"""Writing a chapter's files to the folder that `INVLIB_OUT` names. Without it, nothing is written."""

import os
from pathlib import Path

from invlib._core.environment import OUT, RUNNER
from invlib._replication import folder
from invlib._replication.results import Results, csv_bytes
from invlib._replication.steps import file_stem
from invlib.audit.record import Audit
from invlib.papers import every


class Saver:
    """A chapter's files. They wait for its results, so that one that fails half-way leaves the folder as it was."""

    def __init__(self) -> None:
        self._waiting: dict[Path, bytes] = {}
        self._may_write = RUNNER in os.environ  # the runner does its own waiting

    def save(self, path: Path, content: bytes) -> None:
        """Write a file, such as `figures/KEY/NAME.png`, now or with the results."""
        if not (out := _output_folder()):
            return
        if self._may_write:
            with folder.locked(out):
                folder.write(out, {path: content})
        else:
            self._waiting[path] = content

    def save_results(self, audit: Audit, results: Results) -> None:
        """Write the paper's rows of the result files, its tables as `results/KEY/table2.csv`, and what waits."""
        if out := _output_folder():
            with folder.locked(out):
                rows = folder.merged(out, {audit.paper: results}, [paper.key for paper in every()])
                folder.write(out, self._waiting | _tables(audit) | rows)
            self._waiting, self._may_write = {}, True


def _output_folder() -> Path | None:
    return Path(os.environ[OUT]).expanduser() if os.environ.get(OUT) else None


def _tables(audit: Audit) -> dict[Path, bytes]:
    files = {}
    for source, table in audit.tables.items():
        if source.startswith("Table"):
            both = table.recomputed.join(table.printed.add_suffix("_printed")).reset_index(names="row")
            files[Path("results", audit.paper, f"{file_stem(source)}.csv")] = csv_bytes(both)
    return files
