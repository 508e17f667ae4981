"""Keeping a notebook and its script fit to open in JupyterLab.

jupytext refuses a notebook that is newer than its script and differs from it, lest someone's edits be lost.
The cells that papermill adds are no such edits, so after a run the script is marked as the newer of the two.
"""

import json
import os
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from invlib._base.environment import NOTEBOOKS

if TYPE_CHECKING:
    from nbformat import NotebookNode

_ADDED_BY_PAPERMILL = {"injected-parameters", "papermill-error-cell-tag"}


def written_cells(notebook: "NotebookNode") -> list[tuple[str, str]]:
    """The type and text of each cell that a person wrote."""
    cells = (cell for cell in notebook.cells if _ADDED_BY_PAPERMILL.isdisjoint(cell.metadata.get("tags", ())))
    return [(cell.cell_type, cell.source.strip()) for cell in cells if cell.source.strip()]


def mark_current(script: Path) -> None:
    """Make a script no older than its notebook, where the disk allows."""
    with suppress(OSError):
        if script.with_suffix(".ipynb").stat().st_mtime > script.stat().st_mtime:
            os.utime(script)


def follow_papermill(name: str) -> None:
    """If papermill is running a notebook in place, and it has no edits of its own, mark its script as current.

    papermill saves once more when the kernel has gone; the margin in pyproject.toml allows for that.
    """
    for folder in (Path(), Path("notebooks"), NOTEBOOKS):
        script, notebook = folder / f"{name}.py", folder / f"{name}.ipynb"
        with suppress(OSError, ValueError, KeyError):
            if json.loads(notebook.read_bytes())["metadata"]["papermill"]["end_time"] is None:
                import jupytext  # takes a second or two

                if written_cells(jupytext.read(notebook)) == written_cells(jupytext.read(script)):
                    mark_current(script)
