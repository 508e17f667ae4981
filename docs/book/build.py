"""Build the book in build/book from the executed notebooks, the results and docs/. Any warning is an error.

With keys as arguments, it builds just those chapters and their sheets, for a quick look.
"""

import shutil
import sys
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules

from sphinx.cmd.build import build_main
from staging import stage_notebook

from invlib.papers import every

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
SOURCE, SITE = ROOT / "build" / "book-source", ROOT / "build" / "book"


def front_page() -> str:
    """`index.md`, with the README's table of what we found, and a line in the contents for each paper."""
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    parts = {
        "%FOUND%": readme.partition("## What we found")[2].partition("\n## ")[0],
        "%CHAPTERS%": "\n".join(f"notebooks/{paper.key}" for paper in every()),
        "%SHEETS%": "\n".join(f"{paper.key.capitalize()} <corrections/{paper.key}>" for paper in every()),
    }
    page = (HERE / "index.md").read_text(encoding="utf-8")
    for mark, text in parts.items():
        page = page.replace(mark, text)
    return page


def papers_reference() -> str:
    """The API reference of each paper, and of the modules in its folder that offer names to its chapter."""
    sections = []
    for paper in every():
        package = f"invlib.papers.{paper.key}"
        modules = [import_module(found.name) for found in iter_modules([str(paper.folder)], f"{package}.")]
        names = [package, *(module.__name__ for module in modules if hasattr(module, "__all__"))]
        sections.append(f"{paper.key.capitalize()}\n{'-' * len(paper.key)}")
        sections += [f".. automodule:: {name}\n   :members:" for name in names]
    return "\n\n".join(["", *sections, ""])


def main(keys: list[str]) -> int:
    for folder in (SOURCE, SITE):
        shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(ROOT / "figures", SOURCE / "figures")
    (SOURCE / "corrections").mkdir()
    for path in [*(ROOT / "notebooks").glob("*.ipynb"), *(ROOT / "corrections").glob("*.md")]:
        if keys and path.stem not in keys:
            continue
        if path.suffix == ".ipynb":
            stage_notebook(path, SOURCE / "notebooks")
        else:
            shutil.copy(path, SOURCE / "corrections")
    if keys:
        index = "# Preview\n\n```{toctree}\n:glob:\n\nnotebooks/*\ncorrections/*\n```\n"
    else:
        shutil.copytree(ROOT / "docs", SOURCE / "docs", ignore=shutil.ignore_patterns("book", "__pycache__"))
        reference = (HERE / "reference.rst").read_text(encoding="utf-8") + papers_reference()
        (SOURCE / "docs" / "reference.rst").write_text(reference, encoding="utf-8")
        index = front_page()
    (SOURCE / "index.md").write_text(index, encoding="utf-8")
    strictness = [] if keys else ["-W"]  # a preview's links to the other pages lead nowhere
    return build_main(
        ["-q", *strictness, "-c", str(HERE), "-d", str(SOURCE / ".doctrees"), str(SOURCE), str(SITE)]
    )


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
