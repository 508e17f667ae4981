"""A class's copy of the notebooks: with their outputs, without the solutions, and safe to change."""

import re
from base64 import b64encode
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from invlib._core.environment import NOTEBOOKS
from invlib._core.errors import InputError
from invlib._replication import folder
from invlib._runner import reproduce
from invlib._runner.sources import choose
from invlib.audit.words import counted
from invlib.notebook.exercises import answer_key, answers_in

_SOLUTION = re.compile(r"\s*<details><summary>Solution</summary>.*?</details>", re.DOTALL)
_IMAGE_OUTSIDE = re.compile(r"(!\[[^\]]*\])\(\.\./([^)]*)\)")
_LINK_OUTSIDE = re.compile(r"\[([^\]]*)\]\(\.\./[^)]*\)")

_HOW_TO_RUN = """\
> **To run this notebook** you need Python 3.11 or later, and invlib. Your lecturer has invlib as a folder, or as one
> file whose name ends in `.whl`. In a terminal, type `pip install "PATH[lab]"`, with the path of that folder or file in
> place of `PATH`, and then `jupyter lab`. In Colab, upload the file and run `%pip install PATH` in a new cell.
>
> Change whatever you like. If a cell fails, the cells after it still run. After each exercise with a numerical
> answer, `check_answer` tells you whether you have it right."""


def write_handout(out: Path) -> list[Path]:
    """Run every chapter and write its class's copy into the folder `out`, unless that would overwrite any work."""
    if out.exists() and not out.is_dir():
        raise InputError(f"--out must be a folder, and {out} is a file")
    with folder.locked(out):  # a folder that cannot be written is refused before anything runs
        pass
    copies = _copies()
    with folder.locked(out):
        for name, content in copies.items():
            if (out / name).exists() and (out / name).read_bytes() != content:
                raise InputError(
                    f"{out / name} exists and may hold someone's work; move it, or choose another --out"
                )
        folder.write(out, copies)
    return list(copies)


def _copies() -> dict[Path, bytes]:
    with TemporaryDirectory(prefix="invlib-") as scratch:
        run = Path(scratch)
        sources = [choose(script.stem, run) for script in sorted(NOTEBOOKS.glob("*.py"))]
        for outcome in reproduce(sources, run, {}, lambda *_: None):
            if outcome.failure:
                raise InputError(f"notebook {outcome.source.name} failed: {outcome.failure}")
        paths = sorted((run / "notebooks").glob("*.ipynb"))
        return {Path(path.name): (nbformat.writes(class_copy(path)) + "\n").encode() for path in paths}


def class_copy(executed: Path) -> NotebookNode:
    """The class's copy of an executed notebook in an output folder."""
    notebook, cells = nbformat.read(executed, 4), []
    for cell in notebook.cells:
        cells.append(cell)
        if cell.cell_type == "markdown":
            _detach(cell, executed.parents[1])
            if solution := _SOLUTION.search(cell.source):
                cell.source = _SOLUTION.sub("", cell.source)
                cells += _answer_cells(solution[0])

    imports, *others = (cell for cell in cells if cell.cell_type == "code")
    imports.source = imports.source.replace(
        "from invlib", "from invlib.notebook import check_answer\nfrom invlib", 1
    )
    for cell in [imports, *others]:
        cell.source = re.sub(r"PaperReport\((\w+)\)", r"PaperReport(\1, strict=False)", cell.source)
    for cell in others:  # Jupyter goes on past an error in a cell with this tag
        cell.metadata.tags = [*cell.metadata.get("tags", ()), "raises-exception"]
    cells.insert(cells.index(imports), new_markdown_cell(_HOW_TO_RUN))

    for number, cell in enumerate(cells, 1):
        cell.id = f"cell-{number}"
    notebook.cells = cells
    del notebook.metadata["invlib"]
    return notebook


def _detach(cell: NotebookNode, out: Path) -> None:
    """The copy stands alone: take in each image from the folder `out`, and drop the links that lead there."""
    for _, path in _IMAGE_OUTSIDE.findall(cell.source):
        image = b64encode((out / path).read_bytes()).decode()
        cell.setdefault("attachments", {})[Path(path).name] = {"image/png": image}
    cell.source = _IMAGE_OUTSIDE.sub(
        lambda found: f"{found[1]}(attachment:{Path(found[2]).name})", cell.source
    )
    cell.source = _LINK_OUTSIDE.sub(r"\1", cell.source)


def _answer_cells(solution: str) -> list[NotebookNode]:
    """A cell for the student's work, and one to check each numerical answer."""
    cells = [new_code_cell("# Your answer")]
    for meaning, answer in answers_in(solution).items():
        decimals = len(answer.partition(".")[2])
        precision = f"to {counted(decimals, 'decimal')}" if decimals else "as a whole number"
        cells.append(new_code_cell(f'check_answer(..., "{answer_key(answer)}")  # {meaning}, {precision}'))
    return cells
