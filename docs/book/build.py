"""Build the book in build/book from the executed notebooks and docs/. Any warning is an error."""

import ast
import re
import shutil
import sys
from html import escape
from pathlib import Path

import nbformat
from sphinx.cmd.build import build_main

from invlib._replication.paper import Paper
from invlib._replication.results import Results
from invlib.papers import every

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
SOURCE, SITE = ROOT / "build" / "book-source", ROOT / "build" / "book"
_DISPLAY = re.compile(r"say$|report\.(?!table)|scenario\.")
_MOSTLY_PROSE = re.compile(r'report\.verdict\(|say\(f"""(.+\n){3}')


def only_displays(code: str) -> bool:
    """Whether a cell does nothing but show prose, a figure or a list, so that its code teaches nothing."""
    calls = [
        getattr(node, "value", None) if isinstance(node, ast.Expr) else None for node in ast.parse(code).body
    ]
    return all(
        isinstance(call, ast.Call)
        and (
            _DISPLAY.match(ast.unparse(call.func))
            or (ast.unparse(call.func) == "report.table" and len(call.args) == 1)
        )
        for call in calls
    )


def stage_notebook(path: Path) -> None:
    notebook = nbformat.read(path, 4)
    for cell in notebook.cells:
        if cell.cell_type == "code" and only_displays(cell.source):
            cell.metadata.tags = ["remove-input"]
        elif cell.cell_type == "code" and _MOSTLY_PROSE.search(cell.source):
            cell.metadata.tags = ["hide-input"]
    nbformat.write(notebook, SOURCE / "notebooks" / path.name)


def main_findings(paper: Paper, results: Results) -> str:
    """A paper's section of the front page: the findings that its notebook opens with."""
    notebook = nbformat.read(ROOT / "notebooks" / f"{paper.key}.ipynb", 4)
    opening = next(cell for cell in notebook.cells if "report.verdict(" in cell.source)
    summaries = results.findings.set_index("id").summary
    items = "".join(
        f'<li>{escape(summaries[key])} <a href="notebooks/{paper.key}.html#{key}">Evidence</a></li>'
        for key in re.findall(r'href="#([^"]+)"', opening.outputs[0].data["text/html"])
    )
    return f"### [{paper.authors}](notebooks/{paper.key}.ipynb)\n\n{paper.topic.capitalize()}.\n\n<ul>{items}</ul>\n"


def main() -> int:
    for folder in (SOURCE, SITE):
        shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(ROOT / "docs", SOURCE / "docs", ignore=shutil.ignore_patterns("book", "__pycache__"))
    shutil.copytree(ROOT / "figures", SOURCE / "figures")
    (SOURCE / "notebooks").mkdir()
    for path in (ROOT / "notebooks").glob("*.ipynb"):
        stage_notebook(path)

    results, papers = Results.read(ROOT / "results"), every()
    scoreboard = results.scoreboard()
    for paper in papers:
        scoreboard = scoreboard.replace(f"| {paper.key} ", f"| [{paper.key}](notebooks/{paper.key}.ipynb) ")
    front = (HERE / "index.md").read_text(encoding="utf-8")
    front = front.replace("%SCOREBOARD%", scoreboard)
    front = front.replace("%FINDINGS%", "\n".join(main_findings(paper, results) for paper in papers))
    front = front.replace("%PAPERS%", "\n".join(f"notebooks/{paper.key}" for paper in papers))
    (SOURCE / "index.md").write_text(front, encoding="utf-8")
    return build_main(["-q", "-W", "-c", str(HERE), "-d", str(SOURCE / ".doctrees"), str(SOURCE), str(SITE)])


if __name__ == "__main__":
    sys.exit(main())
