"""Fitting an executed notebook to a page of the book: images described, links mended, a copy to download."""

import re
import shutil
from pathlib import Path

import nbformat

_LINK_TO_FINDING = re.compile(r"\[([^\]]*)\]\((?:(\w+)\.ipynb)?(#\w+-[\w.-]+)\)")
"""A finding's heading is in an output, where MyST does not look for the targets of links."""


def _as_html(link: re.Match[str]) -> str:
    text, chapter, finding = link.groups()
    return f'<a href="{f"{chapter}.html" if chapter else ""}{finding}">{text}</a>'


def stage_notebook(path: Path, folder: Path) -> None:
    """Write the notebook as a page into `folder`, and beside it an untouched copy to download."""
    notebook = nbformat.read(path, 4)
    (folder / "download").mkdir(parents=True, exist_ok=True)
    shutil.copy(path, folder / "download")
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _LINK_TO_FINDING.sub(_as_html, cell.source)
        for output in cell.get("outputs", ()):
            if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
                cell.metadata["mystnb"] = {"image": {"alt": alt}}
    download = f"{{download}}`Download this notebook <download/{path.name}>`"
    notebook.cells.append(nbformat.v4.new_markdown_cell(download))
    nbformat.write(notebook, folder / path.name)
