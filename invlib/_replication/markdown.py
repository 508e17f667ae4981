"""The record in Markdown, worded once for the chapters and the sheets of corrections."""

import itertools
import re
from collections.abc import Iterable
from typing import Any

from invlib._replication.paper import Paper
from invlib.audit import Audit, Finding
from invlib.audit.words import percent, sentence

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
        f"{right}- **Do its numbers reproduce?** {verdict.reproduces.capitalize()}. {verdict.agreement}\n"
        f"- **How far off are they?** {verdict.how_far}\n"
        f"- **What would a shop lose by following them?** {verdict.would_lose}"
    )


def by_size(findings: dict[str, Finding], weight: str) -> dict[str, Finding]:
    """The findings of one weight: the largest first, then the misprints, then those that change nothing."""

    def place(key: str) -> tuple[bool, bool, float]:
        finding = findings[key]
        return finding.size == 0, finding.kind == "misprint", -(finding.size or 0)

    return {key: findings[key] for key in sorted(findings, key=place) if findings[key].weight == weight}


def size_of(finding: Finding) -> str:
    """A finding's size in words.

    >>> size_of(Finding("sign", "equation", "A sign is wrong.").sized([0.5, -0.7, 1.4]))
    'typically 0.70%, at most 1.4%'
    """
    if finding.size is None:
        return "no single figure"
    if not finding.size:
        return "none"
    if finding.largest is None or percent(finding.largest) == percent(finding.size):
        return percent(finding.size)
    return f"typically {percent(finding.size)}, at most {percent(finding.largest)}"


def size_defined(paper: Paper) -> str:
    goal = "profit" if paper.model.maximise else "cost"
    return (
        f"The *size* of an error is how much it changes the {goal} in the paper's examples and tables: "
        f"either the printed {goal}, or the true {goal} of the printed policy. "
        "“Typically” is the median over the rows that it changes."
    )


def sheet(paper: Paper, audit: Audit) -> str:
    """A sheet of corrections, which can be sent to the authors as it is."""
    filed = audit.filed
    lines = [line for finding in filed.values() for line in finding.corrections]
    boxes = (
        " A box marks what changes." if any("boxed" in line.printed + line.correct for line in lines) else ""
    )
    parts = [
        f"# Corrections to {paper.authors}",
        cited(paper),
        "We rebuilt this paper's model and recomputed its results. We worked from a text extraction, "
        "model-transcribed, and have not seen the typeset pages. We would be glad to hear where we have misread it.",
        f"**What the paper gets right.** {' '.join(audit.strengths)}",
        "**How to read this sheet.** Each line gives a place, what is printed there and, after the arrow, what is "
        f"correct once the whole sheet is applied. Dots stand for terms that stay as they are.{boxes} "
        f"A question marks what we infer and cannot see in the text. {size_defined(paper)}",
    ]
    sections = {
        "Corrections that matter most": by_size(filed, "major"),
        "Smaller corrections": by_size(filed, "minor"),
        "Please check the typeset paper: our copy may be at fault": {
            key: finding for key, finding in filed.items() if finding.doubtful
        },
    }
    numbers = itertools.count(1)
    for title, findings in sections.items():
        if findings:
            parts.append(f"## {title}")
            parts += [_entry(next(numbers), finding, audit) for finding in findings.values()]
    if audit.examples:
        text, examples = audit.examples
        parts += ["## The examples, with every correction applied", text]
        parts.append(table(examples.columns, examples.to_numpy(object)))
    parts.append(f"The computations are in invlib's [chapter on this paper](../notebooks/{paper.key}.ipynb).")
    return tidied("\n\n".join(parts)) + "\n"


def _entry(number: int, finding: Finding, audit: Audit) -> str:
    """One cause on a sheet: what is wrong and how much it matters, then a line for each place."""
    size = "" if finding.doubtful else f" *Size: {size_of(finding)}.*"
    lines = [f"**{number}.** {finding.for_authors or finding.summary}{size}", ""]
    for correction in finding.corrections:
        place = re.sub(r"(?<=row )(\w+)=", lambda label: f"{audit.symbol(label[1])} = ", correction.place)
        lines.append(f"- **{sentence(place)}:** {correction.printed} → {correction.correct}")
    return "\n".join(lines)
