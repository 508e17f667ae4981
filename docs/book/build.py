"""Build the book in build/book from the executed notebooks, the results and docs/. Any warning is an error.

With keys as arguments, it builds just those chapters and their sheets, for a quick look.
"""

import shutil
import sys
from pathlib import Path

import pandas as pd
from sphinx.cmd.build import build_main
from staging import stage_notebook

from invlib._replication import markdown
from invlib._replication.paper import Paper
from invlib._replication.results import Results
from invlib.audit.words import percent
from invlib.papers import every

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
SOURCE, SITE = ROOT / "build" / "book-source", ROOT / "build" / "book"


def summary(paper: Paper, results: Results) -> str:
    """A paper's section of the front page: its verdict, and its major findings by size."""
    (verdict,) = results.verdicts.itertuples()
    major = results.findings.query("weight == 'major'")
    major = major.assign(percent=pd.to_numeric(major["size"])).sort_values(
        "percent", ascending=False, kind="stable"
    )
    headlines = []
    for finding in major.itertuples():
        size = "" if pd.isna(finding.percent) else percent(finding.percent)
        headlines.append(markdown.Headline(finding.summary, size, f"notebooks/{paper.key}.html#{finding.id}"))
    heading = f"### [{paper.authors}](notebooks/{paper.key}.ipynb): {paper.topic}"
    return "\n\n".join([heading, markdown.answers(verdict), markdown.major_findings(headlines)])


def front_page() -> str:
    results, papers = Results.read(ROOT / "results"), every()
    scoreboard = results.scoreboard()
    for paper in papers:
        scoreboard = scoreboard.replace(f"| {paper.key} ", f"| [{paper.key}](notebooks/{paper.key}.ipynb) ")
    parts = {
        "%SCOREBOARD%": scoreboard,
        "%VERDICTS%": "\n\n".join(summary(paper, results.only(paper.key)) for paper in papers),
        "%CHAPTERS%": "\n".join(f"notebooks/{paper.key}" for paper in papers),
        "%SHEETS%": "\n".join(f"{paper.key.capitalize()} <corrections/{paper.key}>" for paper in papers),
    }
    page = (HERE / "index.md").read_text(encoding="utf-8")
    for mark, text in parts.items():
        page = page.replace(mark, text)
    return markdown.tidied(page)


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
        shutil.copy(HERE / "reference.rst", SOURCE / "docs")
        index = front_page()
    (SOURCE / "index.md").write_text(index, encoding="utf-8")
    strictness = [] if keys else ["-W"]  # a preview's links to the other pages lead nowhere
    return build_main(
        ["-q", *strictness, "-c", str(HERE), "-d", str(SOURCE / ".doctrees"), str(SOURCE), str(SITE)]
    )


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
