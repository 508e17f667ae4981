"""A paper's verdict: does it reproduce, how far off are its numbers, and what would its policies lose."""

from typing import NamedTuple

import pandas as pd

from invlib.audit.printed import AGREES
from invlib.audit.record import Answer, Audit
from invlib.audit.words import counted, listed, percent, share

ACCOUNTS = ("explained", "ruled_out", "doubtful", "unexplained")

_MOST = 0.8
"""A table reproduces if this share of its numbers agree: a few misprints do not undo it."""
_NEAR = 1.0
"""A paper nearly reproduces if its typical gap, in percent, is below this: the size of a major finding."""


CLOSENESS = ("agree", "within 1%", "further off")
"""The scoreboard's three classes of printed result."""


class Verdict(NamedTuple):
    """A row of `verdicts.csv`. `gap` and `loss` are a few words each, and the last four fields are sentences.

    The numbers are percentages. A tenth of the gaps are below `small_gap`, and a tenth above `large_gap`.
    """

    paper: str
    reproduces: str
    gap: str
    loss: str
    small_gap: float
    typical_gap: float
    large_gap: float
    typical_loss: float
    largest_loss: float
    gets_right: str
    agreement: str
    how_far: str
    would_lose: str


VERDICTS = list(Verdict._fields)


def score(numbers: pd.DataFrame, findings: pd.DataFrame) -> dict[str, int]:
    """The headline counts. Remarks are not among the findings."""
    selections = {
        "numbers": numbers.verdict != "",
        "agree": numbers.verdict.isin(AGREES),
        "mismatch": numbers.verdict == "mismatch",
        **{account: numbers.account == account for account in ACCOUNTS},
        "untestable": numbers.verdict == "untestable",
        "major": findings.weight == "major",
        "minor": findings.weight == "minor",
        "findings": findings.weight.isin(["major", "minor"]),
    }
    return {name: int(rows.sum()) for name, rows in selections.items()}


def is_result(column: str) -> bool:
    """A case's label is no result. Neither is a percentage, such as `p %`, that follows from the cell beside it."""
    return column != "case" and not column.endswith(" %")


def results_among(numbers: pd.DataFrame) -> pd.DataFrame:
    """The numbers that a verdict counts: the testable results."""
    return numbers[numbers.quantity.map(is_result).astype(bool) & (numbers.verdict != "untestable")]


def closeness(numbers: pd.DataFrame) -> dict[str, int]:
    """How many of the printed results are in each class of `CLOSENESS`."""
    results = results_among(numbers)
    agree = int(results.verdict.isin(AGREES).sum())
    near = int((gaps_in_percent(results) < _NEAR).sum()) - agree
    return dict(zip(CLOSENESS, (agree, near, len(results) - agree - near), strict=True))


def gaps_in_percent(numbers: pd.DataFrame) -> pd.Series:
    """The size of each number's gap. One that agrees has none, and one that has no gap is left out."""
    sizes = 100 * pd.to_numeric(numbers.gap, errors="coerce").abs()
    return sizes.mask(numbers.verdict.isin(AGREES), 0.0).dropna()


def not_reproducing(numbers: pd.DataFrame) -> list[str]:
    """The tables and examples in which too few of the testable numbers agree."""
    tested = numbers[numbers.verdict != "untestable"]
    agreeing = tested.verdict.isin(AGREES).groupby(tested.source, sort=False).mean()
    return list(agreeing.index[agreeing < _MOST])


def verdict_of(audit: Audit) -> Verdict:
    numbers = results_among(audit.numbers)
    failing = not_reproducing(numbers)
    if not failing:
        reproduces = "yes"
    elif len(failing) < numbers.source.nunique():
        reproduces = "partly"
    else:
        reproduces = "nearly" if gaps_in_percent(numbers).median() < _NEAR else "no"
    losses = pd.concat(audit.losses) if audit.losses else pd.Series(dtype=float)
    gaps = gaps_in_percent(numbers) if audit.gaps is None else audit.gaps
    how_far = audit.how_far or _how_far(numbers, failing)
    would_lose = audit.would_lose or _would_lose(losses)
    return Verdict(
        paper=audit.paper,
        reproduces=reproduces,
        gap=how_far.brief,
        loss=would_lose.brief,
        small_gap=_stored(gaps.quantile(0.1)),
        typical_gap=_stored(gaps.median()),
        large_gap=_stored(gaps.quantile(0.9)),
        typical_loss=_stored(losses.dropna().median()),
        largest_loss=_stored(losses.dropna().max()),
        gets_right=" ".join(audit.strengths),
        agreement=_agreement(numbers),
        how_far=how_far.full,
        would_lose=would_lose.full,
    )


def _stored(percentage: float) -> float:
    """Three digits, and none that could differ between processors."""
    return float(f"{round(percentage, 4):.3g}")


def _agreement(results: pd.DataFrame) -> str:
    agree, near, _ = closeness(results).values()
    text = f"Of its {len(results)} printed results, {agree or 'none'} agree with ours"
    text += (
        f", and {near}{' more' if agree else ''} {'is' if near == 1 else 'are'} within 1%." if near else "."
    )
    differing = len(results) - agree
    explained, ruled_out, doubtful, unexplained = (results[results.account == name] for name in ACCOUNTS)
    if len(explained):
        text += f" We can trace {share(len(explained), differing)} that differ to a cause."
    if len(ruled_out):  # the evidence is against a row, and not against each of its numbers
        rows = counted(len(ruled_out.groupby(["source", "row"])), "row")
        text += f" We can show that {rows} cannot be right, but not how that came about."
    if len(doubtful):
        text += f" Our copy of the paper may be damaged at {counted(len(doubtful), 'number')}."
    if len(unexplained):
        text += f" We have no explanation for {counted(len(unexplained), 'number')}."
    return text


def _how_far(numbers: pd.DataFrame, failing: list[str]) -> Answer:
    if not failing:
        differing = int((numbers.verdict == "mismatch").sum())
        if not differing:
            return Answer("none", "No number is off.")
        cells = counted(differing, "cell")
        return Answer(f"none, but for {cells}", f"All but {cells} are within one unit of their last digit.")
    gaps = gaps_in_percent(numbers[numbers.source.isin(failing)])
    if gaps.empty:
        return Answer(
            "no gap to measure", f"The stated model has nothing to measure {listed(failing)} against."
        )
    typical, most = percent(gaps.median()), percent(gaps.quantile(0.9))
    spread = f"typically {typical} off, and nine in ten are within {most}"
    if len(failing) == numbers.source.nunique():
        return Answer(f"typically {typical}", f"They are {spread}.")
    return Answer(f"{typical} in {listed(failing)}", f"Those of {listed(failing)} are {spread}.")


def _would_lose(losses: pd.Series) -> Answer:
    scored = losses.dropna()
    if scored.empty:
        return Answer("cannot be scored", "No printed policy can be scored under the stated model.")
    typical, largest = percent(scored.median()), percent(scored.max())
    full = (
        f"Under the model that it states, its {len(scored)} printed policies typically fall short of the optimum by "
        f"{typical}, and at most by {largest}."
    )
    if len(scored) < len(losses):
        full += f" Another {len(losses) - len(scored)} break the model's limits or have no optimum to compare with."
    if typical == largest:
        return Answer(typical, full)
    if scored.max() < _NEAR:
        return Answer(f"at most {largest}", full)
    return Answer(f"typically {typical}, at most {largest}", full)
