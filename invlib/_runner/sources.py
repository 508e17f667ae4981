"""Which version of a notebook to run, and saving it without losing anyone's edits.

An executed notebook has a stamp: a digest of its cells, and of its script if that was the one shipped. A file
that no longer fits its digest has been edited.
"""

import json
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode

from invlib._core.environment import NOTEBOOKS
from invlib._core.errors import InputError
from invlib._replication.pairing import written_cells

_RELEASED = {
    "7787a5d": "adf4c25dcc866494 7964df5c6e239b05 dc0ad414cbcd78f0 0677fb671888988a 7cc8814f0dffc706 "
    "a46535fdaa0b8f92",
    "1448398": "80f7afe3784a5a5d c7539d638a9967c1 936ab762d7011367 0a21174f3f5f6637 a8e834cf25a86f80 "
    "65396c6dc5ad86de 2a1544c43342aee0",
}
"""The digests of each release's scripts, which are ours even where their stamp has been deleted."""


@dataclass(frozen=True)
class Source:
    """The script to run for one notebook of the output folder `out`."""

    name: str
    script: str
    is_users: bool
    out: Path

    @property
    def path(self) -> Path:
        return self.out / "notebooks" / f"{self.name}.py"

    def notebook(self) -> NotebookNode:
        return _parse(self.script, self.path)

    def edited_since(self) -> bool:
        """Whether saving this run would now lose an edit, or store the outputs of another script."""
        try:
            return choose(self.name, self.out).script != self.script
        except InputError:
            return True

    def files(self, executed: NotebookNode) -> dict[Path, bytes]:
        """The executed notebook with nothing that varies between runs, and the script unless it is the user's."""
        stamp = {"cells": _cells_digest(executed), "shipped": "" if self.is_users else _digest(self.script)}
        kernel = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}
        language = {"name": "python", "pygments_lexer": "ipython3"}
        executed.metadata = nbformat.from_dict(
            {"invlib": stamp, "kernelspec": kernel, "language_info": language}
        )
        for number, cell in enumerate(executed.cells, 1):
            cell.id = f"cell-{number}"
            cell.metadata.pop("papermill", None)
            if not cell.metadata.get("tags"):
                cell.metadata.pop("tags", None)
        text = nbformat.writes(executed) + "\n"
        files = {Path("notebooks", f"{self.name}.ipynb"): text.encode(errors="replace")}
        if not self.is_users:
            files[Path("notebooks", f"{self.name}.py")] = self.script.encode()
        return files


def choose(name: str, out: Path) -> Source:
    """The user's own script under `out` if they edited it, and otherwise the one shipped.

    Edits that are only in the `.ipynb` would be lost by either, so they are an error.
    """
    script_path, notebook_path = (out / "notebooks" / f"{name}{suffix}" for suffix in (".py", ".ipynb"))
    shipped = (NOTEBOOKS / f"{name}.py").read_text(encoding="utf-8")
    script = _read(script_path) if script_path.exists() else shipped
    stamp, cells = _stamp_and_cells(notebook_path)
    if cells != stamp.get("cells") and cells != _cells_digest(_parse(script, script_path)):
        raise InputError(
            f"{notebook_path} has edits that are not in {name}.py, and a run would overwrite them. To run them: "
            f"jupytext --to py:percent {notebook_path}. To drop them, delete the file. Or choose another --out"
        )
    ours = {_digest(shipped), stamp.get("shipped"), *" ".join(_RELEASED.values()).split()}
    is_users = _digest(script) not in ours
    return Source(name, script if is_users else shipped, is_users, out)


def _stamp_and_cells(path: Path) -> tuple[dict[str, str], str | None]:
    """The stamp of an executed notebook, and the digest of its cells as they are now."""
    if not path.exists():
        return {}, None
    text = _read(path)
    try:
        notebook = nbformat.v4.to_notebook_json(json.loads(text))
        return dict(notebook.metadata.get("invlib", {})), _cells_digest(notebook)
    except (ValueError, AttributeError, KeyError, TypeError):
        raise InputError(
            f"{path} is not a notebook that can be read; move it away, or choose another --out"
        ) from None


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise InputError(f"{path} must be saved as UTF-8") from None


def _parse(script: str, path: Path) -> NotebookNode:
    try:
        return jupytext.reads(script, fmt="py:percent")
    except Exception as error:  # a damaged header raises whatever YAML or nbformat makes of it
        raise InputError(f"{path} cannot be read as a notebook: {' '.join(str(error).split())}") from None


def _cells_digest(notebook: NotebookNode) -> str:
    return _digest(json.dumps(written_cells(notebook)))


def _digest(text: str) -> str:
    return sha256(text.encode()).hexdigest()[:16]
