"""Keeping a notebook and its script fit to open in JupyterLab.

jupytext refuses a notebook that is newer than its script and differs from it, lest someone's edits be lost.
The cells that papermill adds are no such edits, so after a run the script is marked as the newer of the two.
"""

import atexit
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from invlib._core.environment import NOTEBOOKS

_ADDED_BY_PAPERMILL = {"injected-parameters", "papermill-error-cell-tag"}


def written_cells(notebook: Any) -> list[tuple[str, str]]:
    """The type and text of each cell that a person wrote."""
    cells = (cell for cell in notebook.cells if _ADDED_BY_PAPERMILL.isdisjoint(cell.metadata.get("tags", ())))
    return [(cell.cell_type, cell.source.strip()) for cell in cells if cell.source.strip()]


def mark_current(script: Path) -> None:
    """Give a script the present time, so that it is no older than its notebook. Not every disk allows that."""
    with suppress(OSError):
        os.utime(script)


def follow_papermill() -> None:
    """If papermill is running a chapter in place, mark its script as current when this kernel ends.

    papermill saves once more after that; the margin in pyproject.toml allows for it.
    """
    in_place = _named_twice_to_papermill()
    for name in (path.name for path in NOTEBOOKS.glob("*.py")):
        for script in (Path(name), Path("notebooks", name), NOTEBOOKS / name):
            notebook = script.with_suffix(".ipynb")
            if (notebook.name in in_place or _is_being_run(notebook)) and _agrees_with_its_notebook(script):
                atexit.register(mark_current, script.resolve())


def _named_twice_to_papermill() -> set[str]:
    """The file run in place by a command that saves it only at the end, so that the file itself gives no sign."""
    with suppress(psutil.Error):
        for process in psutil.Process().parents():
            if "--no-request-save-on-cell-execute" in (command := process.cmdline()):
                names = [Path(argument).name for argument in command]
                return {name for name in names if names.count(name) > 1}
    return set()


def _is_being_run(notebook: Path) -> bool:
    try:
        return json.loads(notebook.read_bytes())["metadata"]["papermill"]["end_time"] is None
    except (OSError, ValueError, KeyError):
        return False


def _agrees_with_its_notebook(script: Path) -> bool:
    import jupytext  # takes a second or two

    try:
        notebook = jupytext.read(script.with_suffix(".ipynb"))
        return written_cells(jupytext.read(script)) == written_cells(notebook)
    except (OSError, ValueError):
        return False
