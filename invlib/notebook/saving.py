"""Writing a chapter's files to the folder that `INVLIB_OUT` names. Without it, nothing is written.

The other files wait for the results, so a chapter that fails half-way leaves the folder as it was.
"""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

from invlib._core.environment import OUT, RUNNER
from invlib._replication import folder
from invlib._replication.results import Results, write_csv
from invlib._replication.steps import file_stem
from invlib.audit.record import Audit
from invlib.papers import every

_waiting_files: dict[Path, bytes] = {}
_saved_papers: set[str] = set()


def save_figure(key: str, name: str, image: bytes) -> None:
    """Write a PNG as `figures/KEY/NAME.png`."""
    _save(key, Path("figures", key, f"{name}.png"), image)


def save_sheet(key: str, text: str) -> None:
    """Write a paper's sheet of corrections as `corrections/KEY.md`."""
    _save(key, Path("corrections", f"{key}.md"), text.encode())


def save_results(audit: Audit, results: Results) -> None:
    """Write a paper's rows of the result files, and each of its tables as `results/KEY/table2.csv`."""
    if out := _output_folder():
        files = _waiting_files | _tables(audit)
        with folder.locked(out):
            rows = folder.merged(out, {audit.paper: results}, [paper.key for paper in every()])
            folder.write(out, files | rows)
        _waiting_files.clear()
        _saved_papers.add(audit.paper)


def _output_folder() -> Path | None:
    return Path(os.environ[OUT]).expanduser() if os.environ.get(OUT) else None


def _save(key: str, path: Path, content: bytes) -> None:
    if out := _output_folder():
        if key in _saved_papers or RUNNER in os.environ:  # the runner does its own waiting
            with folder.locked(out):
                folder.write(out, {path: content})
        else:
            _waiting_files[path] = content


def _tables(audit: Audit) -> dict[Path, bytes]:
    with TemporaryDirectory() as scratch:
        for source, table in audit.tables.items():
            if source.startswith("Table"):
                printed = table.printed.add_suffix("_printed")
                both = table.recomputed.join(printed).reset_index(names="row")
                write_csv(both, Path(scratch, "results", audit.paper, f"{file_stem(source)}.csv"))
        return folder.contents(Path(scratch))
