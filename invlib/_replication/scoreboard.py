"""The scoreboard: each paper's verdict and counts, as text."""

import pandas as pd

from invlib.audit.verdict import ACCOUNTS, score


def scoreboard(numbers: pd.DataFrame, findings: pd.DataFrame, verdicts: pd.DataFrame) -> str:
    """Two Markdown tables with a line for each paper: the three answers, then what became of every number."""
    answers = [["paper", "reproduces", "numbers off by", "its policies lose", "major", "minor"]]
    counted = ["numbers", "agree", *ACCOUNTS, "untestable"]
    counts = [["paper", *(name.replace("_", " ") for name in counted)]]
    for verdict in verdicts.itertuples():
        tally = score(numbers[numbers.paper == verdict.paper], findings[findings.paper == verdict.paper])
        words = [verdict.paper, verdict.reproduces, verdict.gap, verdict.loss]
        answers.append([*words, str(tally["major"]), str(tally["minor"])])
        counts.append([verdict.paper, *(str(tally[name]) for name in counted)])
    if len(verdicts) > 1:
        total = score(numbers[numbers.paper.isin(verdicts.paper)], findings)
        counts.append(["all", *(str(total[name]) for name in counted)])
    return f"{_aligned(answers, words=4)}\n\n{_aligned(counts, words=1)}"


def _aligned(rows: list[list[str]], words: int) -> str:
    """A Markdown table, padded to read as plain text. Columns after the first `words` hold numbers."""
    columns = []
    for position, (heading, *cells) in enumerate(zip(*rows, strict=True)):
        width = max(map(len, [heading, *cells]))
        if position < words:
            columns.append([heading.ljust(width), "-" * width, *(cell.ljust(width) for cell in cells)])
        else:
            columns.append(
                [heading.rjust(width), ":".rjust(width, "-"), *(cell.rjust(width) for cell in cells)]
            )
    return "\n".join(f"| {' | '.join(line)} |" for line in zip(*columns, strict=True))
