"""Notebook output that reads the same in JupyterLab, in the book and on GitHub.

GitHub drops style sheets, so whatever carries meaning is in the markup itself. Nothing varies between
runs, so that nbval can compare it.
"""

import re
from base64 import b64encode
from collections.abc import Iterable
from dataclasses import dataclass, field
from html import escape
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from invlib._replication import markdown
from invlib._replication.plots import png

FOLD = 18
"""Tables with more rows than this are folded behind their summary."""


@dataclass(frozen=True)
class Output:
    """Something to display: its forms by MIME type, and a line for where none can be shown."""

    plain: str
    forms: dict[str, str]
    metadata: dict[str, dict[str, str]] = field(default_factory=dict)

    def __repr__(self) -> str:
        return self.plain

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, dict[str, str]]]:
        return self.forms, self.metadata


def say(text: str) -> Output:
    """Markdown, for prose whose numbers are computed. The indentation of its lines is dropped."""
    text = markdown.tidied(re.sub(r"\n +", "\n", text.strip()))
    return Output(text, {"text/markdown": text})


def html(markup: str, plain: str) -> Output:
    return Output(plain, {"text/html": f'<div class="invlib tex2jax_ignore mathjax_ignore">{markup}</div>'})


def picture(figure: Figure | bytes, description: str) -> Output:
    """An image, with `description` as its alt text."""
    image = figure if isinstance(figure, bytes) else png(figure)
    return Output(
        description, {"image/png": b64encode(image).decode("ascii")}, {"image/png": {"alt": description}}
    )


def folded(summary: str, markup: str) -> str:
    return f"<details><summary>{summary}</summary>\n{markup}\n</details>"


def grid(headings: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    """An HTML table of cells that are markup already. A column that holds phrases may wrap."""
    table = [list(headings), *map(list, rows)]
    columns = zip(*table, strict=True)
    kinds = [' class="words"' if any(cell.count(" ") > 3 for cell in cells) else "" for _, *cells in columns]

    def line(tag: str, row: list[str]) -> str:
        return "".join(f"<{tag}{kind}>{cell}</{tag}>" for kind, cell in zip(kinds, row, strict=True))

    head, body = line("th", table[0]), "\n".join(f"<tr>{line('td', row)}</tr>" for row in table[1:])
    return f'<div style="overflow-x:auto"><table><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table></div>'


def show(table: pd.DataFrame, title: str = "", digits: int = 6) -> Output:
    """A whole table. A long one is folded, and one with symbols between dollar signs is typeset.

    Args:
        table: the frame. An index of row numbers is left out.
        title: a line to stand above it.
        digits: the significant digits of each number.
    """

    def text(value: Any) -> str:
        if pd.isna(value):
            return "–"
        return f"{value:z.{digits}g}" if isinstance(value, float) else str(value)

    if table.index.name or not pd.api.types.is_integer_dtype(table.index):
        table = table.reset_index(names=table.index.name or "")
    headings, *rows = ([text(value) for value in row] for row in [table.columns, *table.to_numpy(object)])
    is_long = len(rows) > FOLD
    if is_long and not title:
        title = f"{len(rows)} rows"
    if any(cell.count("$") > 1 for row in [[title], headings, *rows] for cell in row):
        typeset = markdown.table(headings, rows)
        if is_long:
            return say(folded(title, f"\n{typeset}\n"))
        return say(f"**{title}**\n\n{typeset}" if title else typeset)
    markup = grid(map(escape, headings), (map(escape, row) for row in rows))
    if is_long:
        return html(folded(escape(title), markup), title)
    return html(f"<p><b>{escape(title)}</b></p>{markup}" if title else markup, title or "A table")
