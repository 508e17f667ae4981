"""Fitting an executed notebook to a page of the book: plumbing hidden, images described, a link to download it."""

import ast
import re
import shutil
from pathlib import Path

import nbformat
from nbformat import NotebookNode

_DISPLAY = re.compile(r"say$|report\.(?!table)|scenario\.")


def only_displays(code: str) -> bool:
    """Whether a cell does nothing but show prose, a figure or a list, so that its code teaches nothing."""
    for statement in ast.parse(code).body:
        if not (isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Call)):
            return False
        if not _DISPLAY.match(ast.unparse(statement.value.func)):
            return False
    return True


def is_plumbing(code: str) -> bool:
    """Whether a cell only starts the replication, shows something, or holds the prose to a computation."""
    checks = "report.confirm(" in code or re.search("^assert ", code, re.MULTILINE)
    return bool(checks) or "PaperReport(" in code or only_displays(code)


def _describe_image(cell: NotebookNode) -> None:
    for output in cell.outputs:
        if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
            cell.metadata["mystnb"] = {"image": {"alt": alt}}


def stage_notebook(path: Path, folder: Path) -> None:
    """Write the notebook as a page into `folder`, and beside it an untouched copy to download."""
    notebook = nbformat.read(path, 4)
    (folder / "download").mkdir(parents=True, exist_ok=True)
    shutil.copy(path, folder / "download")
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            download = f"{{download}}`Download this notebook <download/{path.name}>`"
            cell.source = cell.source.replace(f"[This notebook]({path.name})", download)
            # A link to a finding in another chapter: its anchor is in an output, where MyST does not look.
            cell.source = re.sub(
                r"\[([^\]]*)\]\((\w+)\.ipynb(#[\w.-]+)\)", r'<a href="\2.html\3">\1</a>', cell.source
            )
        elif cell.cell_type == "code":
            _describe_image(cell)
            if is_plumbing(cell.source):
                cell.metadata.tags = ["remove-input" if cell.outputs else "remove-cell"]
    nbformat.write(notebook, folder / path.name)
