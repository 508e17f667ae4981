"""Which version of a notebook to run, and saving it without losing anyone's edits.

An executed notebook records a digest of its cells, and of its `.py` if that was the one shipped. A file
that no longer fits its digest has been edited.
"""

import json
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode

from invlib._base.environment import NOTEBOOKS
from invlib._base.errors import InputError

# Without its blank lines, JupyterLab takes a notebook to differ from its script, and refuses to open it.
_KEPT = ("tags", "lines_to_next_cell")


@dataclass(frozen=True)
class Source:
    """The script to run for one notebook, and what the output folder held when it was chosen."""

    name: str
    script: str
    is_users: bool
    folder: Path
    found: tuple[str | None, ...]

    def notebook(self) -> NotebookNode:
        return jupytext.reads(self.script, fmt="py:percent")

    def edited_since(self) -> bool:
        return _pair(self.folder, self.name) != self.found

    def save(self, executed: NotebookNode, out: Path) -> None:
        """Write the script and the executed notebook under `out`, with nothing that varies between runs."""
        stamp = {"cells": _cells(executed), "shipped": "" if self.is_users else _digest(self.script)}
        kernel = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
        language = {"name": "python", "pygments_lexer": "ipython3"}
        executed.metadata = nbformat.from_dict(
            {"invlib": stamp, "kernelspec": kernel, "language_info": language}
        )
        for number, cell in enumerate(executed.cells, 1):
            cell.id = f"cell-{number}"
            kept = {key: cell.metadata[key] for key in _KEPT if cell.metadata.get(key, []) != []}
            cell.metadata = nbformat.from_dict(kept)
        (out / "notebooks").mkdir()
        for suffix, text in ((".py", self.script), (".ipynb", nbformat.writes(executed) + "\n")):
            (out / "notebooks" / f"{self.name}{suffix}").write_text(text, encoding="utf-8", newline="\n")


def choose(name: str, out: Path) -> Source:
    """The user's own script under `out` if they edited it, and otherwise the one shipped.

    Edits that are only in the `.ipynb` would be lost by either, so they are an error.
    """
    folder = out / "notebooks"
    shipped = (NOTEBOOKS / f"{name}.py").read_text(encoding="utf-8")
    script, stored = found = _pair(folder, name)
    path = folder / f"{name}.ipynb"
    try:
        earlier = nbformat.from_dict(nbformat.v4.to_notebook_json(json.loads(stored))) if stored else None
        stamp = earlier.metadata.get("invlib", {}) if earlier else {}
        cells = _cells(earlier) if earlier else None
    except (ValueError, AttributeError, KeyError, TypeError):
        raise InputError(
            f"{path} is not a notebook that can be read; move it away, or choose another --out"
        ) from None

    if script is not None and script != shipped and _digest(script) != stamp.get("shipped"):
        source = Source(name, script, True, folder, found)
    else:
        source = Source(name, shipped, False, folder, found)
    if cells not in (None, stamp.get("cells"), _cells(source.notebook())):
        raise InputError(
            f"{path} has edits that are not in {name}.py, and a run would overwrite them. To run them: "
            f"jupytext --to py:percent {path}. To drop them, delete the file. Or choose another --out"
        )
    return source


def _pair(folder: Path, name: str) -> tuple[str | None, ...]:
    paths = [folder / f"{name}{suffix}" for suffix in (".py", ".ipynb")]
    try:
        return tuple(path.read_text(encoding="utf-8-sig") if path.exists() else None for path in paths)
    except UnicodeDecodeError:
        raise InputError(f"{paths[0]} and its .ipynb must be saved as UTF-8") from None


def _cells(notebook: NotebookNode) -> str:
    """A digest of what a person wrote in a notebook."""
    written = (cell for cell in notebook.cells if "injected-parameters" not in cell.metadata.get("tags", ()))
    return _digest(
        json.dumps([(cell.cell_type, cell.source.strip()) for cell in written if cell.source.strip()])
    )


def _digest(text: str) -> str:
    return sha256(text.encode()).hexdigest()[:16]
