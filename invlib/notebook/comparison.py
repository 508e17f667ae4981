"""A printed table beside the one that a notebook has built."""

from html import escape
from math import isclose
from numbers import Real as Number

import pandas as pd

from invlib.audit.printed import AGREES, like, verdicts
from invlib.audit.record import Audit, Table, count
from invlib.audit.verdict import is_result
from invlib.audit.words import sentence, share
from invlib.notebook.markup import FOLD, Output, folded, grid, html, say

_LEGEND = {
    "✗": "marks a printed value that differs from the one computed",
    "≈": "is within one unit of the last printed digit",
    "✓": "gives the printed value",
}


def require_same(table: Table, frame: pd.DataFrame, place: str) -> None:
    """Raise unless `frame` has the rows and the results that were judged for `table`, in the same order.

    A column of percentages, such as `p %`, may be left out, since it follows from the column `p`.
    """
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"{place}: expected the table as a DataFrame; got {type(frame).__name__}")
    testable = [name for name in table.printed if table.verdicts[name].isin(["mismatch", *AGREES]).any()]
    if lacking := [name for name in testable if name not in frame and name.removesuffix(" %") not in frame]:
        raise ValueError(f"{place}: the frame lacks the results {', '.join(lacking)}")
    if len(frame) != len(table.printed):
        raise ValueError(f"{place}: the frame has {len(frame)} rows, and the table {len(table.printed)}")
    for name in (name for name in testable if name in frame):
        for row, built, judged in zip(table.printed.index, frame[name], table.recomputed[name], strict=True):
            if not (_equal(built, judged) or (row in table.out_of_range and pd.isna(built))):
                raise ValueError(
                    f"{place}, row {row}, {name}: the frame has {built}, but {judged} was judged"
                )


def rejudged(source: str, table: Table, frame: object) -> Output:
    """The printed table beside a reader's own values, or a note if those do not have its rows and columns."""
    printed = table.printed
    if not (isinstance(frame, pd.DataFrame) and len(frame) == len(printed) and {*frame} & {*printed}):
        return say(
            f"Your table cannot be set beside {source}, which has {len(printed)} rows and the columns "
            f"{', '.join(printed)}."
        )
    own = frame.set_axis(printed.index).reindex(columns=printed.columns)
    untestable = [name for name in printed if name not in frame]
    return comparison(source, Audit("").compare(source, printed, own, untestable), "your values", False)


def _equal(a: object, b: object) -> bool:
    if pd.isna(a) or pd.isna(b):
        return bool(pd.isna(a) and pd.isna(b))
    if isinstance(a, Number) and isinstance(b, Number):
        return isclose(a, b, rel_tol=1e-6, abs_tol=1e-6)
    return a == b


def comparison(source: str, table: Table, model: str, readings: bool) -> Output:
    """Each printed number above its value under `model`, and with `readings` under the other computations."""
    printed = table.printed
    lines = {
        "printed": _cells(printed, printed, table.verdicts, {"mismatch": "<b>✗&nbsp;{}</b>"}),
        model: _cells(
            printed, table.recomputed, table.verdicts, {"last_digit": "≈&nbsp;{}", "untestable": "–"}
        ),
    }
    results = list(filter(is_result, printed))
    agreeing, differing, untestable = (
        count(table.verdicts[results].isin(kinds)) for kinds in (AGREES, ["mismatch"], ["untestable"])
    )
    summary = f"{sentence(share(agreeing, agreeing + differing))} printed results agree with {model}."
    if untestable:
        summary += f" We cannot test {untestable} more."
    for name, reading in table.readings.items() if readings else ():
        reading = reading.reindex(index=printed.index, columns=printed.columns)
        judged = verdicts(printed, reading).where(reading.notna(), "")
        lines[name] = _cells(printed, reading, judged, {"match": "✓&nbsp;{}", "last_digit": "≈&nbsp;{}"})
        summary += f" The line “{name}” gives {count(judged[results] == 'match') or 'none'}."

    key = "<br>".join(f"<i>{escape(name.removeprefix('the ')).replace(' ', '&nbsp;')}</i>" for name in lines)
    rows = []
    for position, label in enumerate(printed.index):
        stacked = zip(*(line[position] for line in lines.values()), strict=True)
        rows.append([escape(label), key, *map("<br>".join, stacked)])
    markup = grid(["", "", *map(escape, printed.columns)], rows)
    if legend := [f"{mark} {meaning}" for mark, meaning in _LEGEND.items() if mark in markup]:
        markup += f"<p><small>{'; '.join(legend)}.</small></p>"
    title = f"<b>{source}.</b> {escape(summary)}"
    is_long = len(printed) * len(lines) > FOLD
    return html(folded(title, markup) if is_long else f"<p>{title}</p>{markup}", f"{source}. {summary}")


def _cells(
    printed: pd.DataFrame, shown: pd.DataFrame, judged: pd.DataFrame, marks: dict[str, str]
) -> list[list[str]]:
    """The values in `shown` at the precision of `printed`, each with the mark of its verdict."""

    def cell(text: str, value: object, verdict: str) -> str:
        if not verdict:
            return "&nbsp;"
        truncated = verdict == "match" and like(text, value) != text  # more digits show why it matches
        return marks.get(verdict, "{}").format(escape(like(text, value, 2 if truncated else 0)))

    rows = zip(*(frame.to_numpy(object) for frame in (printed, shown, judged)), strict=True)
    return [list(map(cell, *row)) for row in rows]
