"""A class's copy of the notebooks: the chapters without their solutions."""

import re
from pathlib import Path

import jupytext
import nbformat
from nbformat.v4 import new_code_cell

from invlib._core.environment import NOTEBOOKS
from invlib._core.errors import InputError
from invlib._replication import folder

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
    scripts = sorted(NOTEBOOKS.glob("*.py"))
    copies = {Path(f"{script.stem}.ipynb"): without_solutions(script).encode() for script in scripts}
    if out.exists() and not out.is_dir():
        raise InputError(f"--out must be a folder, and {out} is a file")
    with folder.locked(out):
        for name, content in copies.items():
            if (out / name).exists() and (out / name).read_bytes() != content:
                raise InputError(
                    f"{out / name} exists and may hold someone's work; move it, or choose another --out"
                )
        folder.write(out, copies)
    return list(copies)
