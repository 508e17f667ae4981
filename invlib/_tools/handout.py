"""A class's copy of the notebooks: the chapters without their solutions."""

import re
from pathlib import Path

import jupytext
import nbformat
from nbformat.v4 import new_code_cell

from invlib._base.environment import NOTEBOOKS
from invlib._base.errors import InputError

_SOLUTION = re.compile(r"\s*<details><summary>Solution</summary>.*?</details>", re.DOTALL)
_IMAGE_OUTSIDE = re.compile(r"!\[[^\]]*\]\(\.\./[^)]*\)")
_LINK_OUTSIDE = re.compile(r"\[([^\]]*)\]\(\.\./[^)]*\)")


def without_solutions(script: Path) -> str:
    """A chapter as an .ipynb that has not been run, with an empty cell in place of each solution."""
    notebook = jupytext.read(script)
    cells = []
    for cell in notebook.cells:
        cells.append(cell)
        if cell.cell_type == "markdown":
            text, solutions = _SOLUTION.subn("", cell.source)
            # The copy stands alone, so nothing may point at the rest of the project.
            cell.source = _LINK_OUTSIDE.sub(r"\1", _IMAGE_OUTSIDE.sub("", text))
            if solutions:
                cells.append(new_code_cell("# Your answer"))
    for number, cell in enumerate(cells, 1):
        cell.id = f"cell-{number}"
    notebook.cells = cells
    notebook.metadata.pop("jupytext", None)
    return nbformat.writes(notebook) + "\n"


def write_handout(out: Path) -> list[Path]:
    """Write every chapter into the folder `out`, unless that would overwrite someone's work."""
    copies = {
        out / f"{script.stem}.ipynb": without_solutions(script) for script in sorted(NOTEBOOKS.glob("*.py"))
    }
    if out.exists() and not out.is_dir():
        raise InputError(f"--out must be a folder, and {out} is a file")
    for path, text in copies.items():
        if path.exists() and path.read_bytes() != text.encode():
            raise InputError(
                f"{path} exists and may hold someone's work; move it away, or choose another --out"
            )
    out.mkdir(parents=True, exist_ok=True)
    for path, text in copies.items():
        if not path.exists():
            partial = path.with_name(f".invlib-{path.name}")
            try:
                partial.write_bytes(text.encode())
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)
    return list(copies)
