"""The record in Markdown, worded once for the chapters, the README, the book and the sheets of corrections."""

import itertools
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from invlib._replication.paper import Paper
from invlib.audit import Audit, Finding
from invlib.audit.words import percent, sentence

_REPRODUCES = {
    "yes": "Yes",
    "partly": "Partly",
    "nearly": "Nearly, though not to the printed digits",
    "no": "No",
}


_SETTING = re.compile(r"\$([^$\n]+)\$(?: = (-?\d+(?:\.\d+)?)(?![.,/]?\d|[%e]))?")


def tidied(text: str) -> str:
    """`text` with each "$a$ = 200" made one piece of mathematics, so that no line breaks inside it.

    >>> tidied("With $a$ = 200, $t_d$ = 1/12 and $b$.")
    'With $a = 200$, $t_d$ = 1/12 and $b$.'
    """
    return _SETTING.sub(lambda match: f"${match[1]} = {match[2]}$" if match[2] else match[0], text)


def table(headings: Iterable[object], rows: Iterable[Iterable[object]]) -> str:
    """A Markdown table. Unlike one in HTML, it can hold mathematics."""
    headings = list(headings)
    lines: list[Iterable[object]] = [headings, ["---"] * len(headings), *rows]
    return "\n".join(
        "| " + " | ".join(str(cell).replace("|", r"\|") for cell in line) + " |" for line in lines
    )


def cited(paper: Paper) -> str:
    """The paper's citation, with a link where we have one."""
    title = f"[{paper.title}]({paper.link})" if paper.link else paper.title
    return f"{paper.authors}. {title}. {paper.published}."


def answers(verdict: Any) -> str:
    """What a paper gets right, then the three answers. `verdict` is a row of `verdicts.csv`."""
    right = f"**What the paper gets right.** {verdict.gets_right}\n\n" if verdict.gets_right else ""
    return (
        f"{right}- **Does it reproduce?** {_REPRODUCES[verdict.reproduces]}. {verdict.agreement}\n"
        f"- **How far off are its numbers?** {verdict.how_far}\n"
        f"- **What would following it lose?** {verdict.would_lose}"
    )


class Headline(NamedTuple):
    """A finding in a verdict's list: its summary, its size in words, and where its evidence is."""

    summary: str
    size: str
    link: str


def major_findings(headlines: Iterable[Headline]) -> str:
    """The list that follows a paper's three answers."""
    items = []
    for summary, size, link in headlines:
        sized = f"{summary} *({size})*" if size else summary
        items.append(f'1. {sized} <a href="{link}">Evidence</a>')
    if not items:
        return "There is no major finding."
    lead = "**Major findings,** by how far each moves the objective or a reported result:"
    return "\n".join([lead, "", *items])


def by_size(findings: dict[str, Finding], weight: str) -> dict[str, Finding]:
    """The findings of one weight, the largest first. Those with no size come last."""
    chosen = [(key, finding) for key, finding in findings.items() if finding.weight == weight]
    return dict(sorted(chosen, key=lambda item: 1 if item[1].size is None else -item[1].size))


def size_of(finding: Finding) -> str:
    """A finding's size in words, or nothing where it has none."""
    if finding.size is None:
        return "affects the method" if finding.blocks_method else ""
    return percent(finding.size) if finding.size else "no effect"


def sheet(paper: Paper, audit: Audit, verdict: Any) -> str:
    """A sheet of corrections, which can be sent to the authors as it is. `verdict` is as for `answers`."""
    filed = audit.filed
    parts = [
        f"# Corrections to {paper.authors}",
        cited(paper),
        "We rebuilt this paper's model and recomputed its results. We worked from a text extraction, "
        "model-transcribed, and have not seen the typeset pages, so we would be glad to hear where we have misread it."
        + (f" {paper.caveat}" if paper.caveat else ""),
        answers(verdict),
        "A *size* is the percentage by which an error moves the objective or a reported result, on the paper's "
        "own inputs. Lines under one number share a cause. A box marks the term that differs.",
    ]
    doubtful = {key: finding for key, finding in filed.items() if finding.doubtful}
    sections = {
        "Corrections that matter to the results or the method": by_size(filed, "major"),
        "Smaller corrections": by_size(filed, "minor"),
        "To check against the typeset paper: our copy may be at fault": doubtful,
    }
    numbers = itertools.count(1)
    for title, findings in sections.items():
        numbered = {next(numbers): finding for finding in findings.values()}
        if not numbered:
            continue
        parts.append(f"## {title}")
        if summaries := [f"{number}. {f.summary}" for number, f in numbered.items() if f.weight == "major"]:
            parts.append("\n".join(summaries))
        rows = [row for number, finding in numbered.items() for row in _sheet_rows(number, finding, audit)]
        parts.append(table(["", "Place", "Printed", "Correct", "Size", "Confidence"], rows))
    parts.append(f"The computations are in invlib's [chapter on this paper](../notebooks/{paper.key}.ipynb).")
    return tidied("\n\n".join(parts)) + "\n"


def _sheet_rows(number: int, finding: Finding, audit: Audit) -> list[list[str]]:
    """A finding's corrections. One cause has one number, size and confidence, which stand on its first line."""
    confidence = "doubtful" if finding.doubtful else finding.confidence.replace("shown", "confirmed")
    rows = []
    for place, printed, correct in finding.corrections:
        place = re.sub(r"(?<=row )(\w+)=", lambda label: f"{audit.symbol(label[1])} = ", place)
        rows.append(["", sentence(place), printed, correct, "", ""])
    if rows:
        rows[0] = [str(number), *rows[0][1:4], size_of(finding) or "–", confidence]
    return rows
