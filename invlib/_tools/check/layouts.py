"""From a sheet in either layout to its results, and the parameters that each row sets."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from math import nan

import pandas as pd

from invlib._base.errors import InputError
from invlib._base.names import refuse_near_miss, resolve
from invlib._base.text import to_number
from invlib._tools.check import cells
from invlib._tools.check.headings import Heading, name_of, read_heading, required
from invlib._tools.check.models import Reference
from invlib._tools.check.steps import read_steps
from invlib._tools.tables import Sheet
from invlib.audit import printed as texts


@dataclass
class Layout:
    """A table with its parts told apart. All frames have the same row labels, and hold text.

    Attributes:
        printed: the results.
        steps: a `parameter` column with `value`, `change` or both. No columns in the other layout.
        inputs: a column for each parameter that has one, named `A %` if it holds percentage changes.
        labels: the columns of words.
        relative: the columns of `printed` or `inputs` that are percentage changes, each with its quantity.
    """

    printed: pd.DataFrame
    steps: pd.DataFrame
    inputs: pd.DataFrame
    labels: pd.DataFrame
    relative: dict[str, str]
    notes: list[str] = field(default_factory=list)

    def usual(self) -> dict[str, float]:
        """The base values that the table itself shows: those that fill more than half of a column."""
        modes = {name: column.mode()[0] for name, column in self.inputs.items() if name not in self.relative}
        return {k: to_number(v) for k, v in modes.items() if v and (self.inputs[k] == v).mean() > 0.5}

    def scenarios(self, base: dict[str, float], stated: dict[str, float]) -> pd.DataFrame:
        """Each row's parameters when the base is `base`. A column's `stated` values stand for the base."""
        rows = {row: dict(base) for row in self.printed.index}
        usual = self.usual()
        for column, entries in self.inputs.items():
            name = self.relative.get(column, column)
            for row, text in entries[entries != ""].items():
                if column in self.relative:
                    rows[row][name] = _changed(base[name], text)
                elif not to_number(text) == usual.get(name) == stated.get(name):
                    rows[row][name] = to_number(text)
        for row, step in self.steps.to_dict("index").items():
            if name := step.get("parameter"):
                value, change = step.get("value"), step.get("change")
                exact = _changed(base[name], change) if change else nan
                rounded = value and change and texts.verdict(value, exact) == "match"
                rows[row][name] = to_number(value) if value and not rounded else exact
        return pd.DataFrame(rows.values(), self.printed.index)


def _changed(base: float, percent: str) -> float:
    return base * (100 + to_number(percent)) / 100


def read_layout(
    sheet: Sheet, model: Reference | None, given: Iterable[str], costs: Iterable[str], objective: str | None
) -> Layout:
    """Tell the columns apart. Those `given` are inputs; `costs` and `objective` help where there is no model."""
    sheet = cells.tidied(sheet)
    rows = cells.rows_with_numbers(sheet)
    if not rows:
        raise InputError("the table holds no numbers")
    notes = list(sheet.notes)
    known = {**model.parameters, **model.results} if model else {}
    headings = {h: Heading("", h, False) if h in known else read_heading(h) for h in sheet.headings}
    steps, stray = read_steps(sheet, rows, headings, model, notes)
    if stray:
        notes.append(
            f"left out, as holding no number: row {', '.join(str(sheet.lines[row]) for row in stray)}"
        )

    columns, labels, relative = {}, {}, {}
    for heading, (role, subject, percent) in headings.items():
        name = name_of(subject, known, model.results) if model and subject else None
        words = list(sheet.columns[heading][rows])
        if role in ("parameter", "value", "change") or not any(words):
            continue
        if name and model and name in model.results and _is_label(sheet, heading, rows, model, name):
            entries = [
                re.sub(rf"(?i)^{re.escape(name)}\s+", "", "" if cells.is_blank(w) else w) for w in words
            ]
        elif name or (role != "serial" and cells.holds_numbers(sheet, heading, rows)):
            entries = cells.numbers(sheet, heading, rows, stored=bool(model and name in model.parameters))
        else:
            labels[heading] = words
            continue
        if model and not name and subject:
            refuse_near_miss(subject, model.parameters)
        quantity = name or (resolve(subject, sheet.headings) if percent else None) or subject or heading
        if (column := f"{quantity} %" if percent and subject else quantity) in columns:
            raise InputError(f"two columns stand for {column}, one of them {heading!r}; rename or remove one")
        if percent and subject:
            relative[column], entries = quantity, [cells.decimal(entry, True) for entry in entries]
        columns[column] = entries
    table = pd.DataFrame(columns, range(len(rows)), dtype=object)

    chosen = [required("column", name, list(table) or sheet.headings) for name in given]
    if model:
        chosen += [column for column in table if relative.get(column, column) in model.parameters]
    elif steps.empty and not chosen:
        chosen = _leading(table, objective and name_of(objective, list(table)))
        chosen += [c for name in costs if (c := name_of(name, list(table))) and c not in chosen]
        notes.append(f"the parameters are taken to be {', '.join(chosen)}; if not, name each with --input")
    inputs = _filled(table[[column for column in table if column in chosen]], notes)
    if model and steps.empty and inputs.empty and len(rows) > 1:
        raise InputError(
            f"no column says how the rows differ; head one with a parameter ({', '.join(model.parameters)}), "
            "give a `parameter` column with a `value` or `% change` column, or name a held decision with --input"
        )
    printed = table.drop(columns=inputs.columns)
    if printed.empty:
        raise InputError("the table has no column of results")
    frames = (printed, steps, inputs, pd.DataFrame(labels, table.index, dtype=object))
    index = _row_labels(steps, inputs, frames[3], [sheet.lines[row] for row in rows])
    printed, steps, inputs, words = (frame.set_axis(index) for frame in frames)
    return Layout(printed, steps, inputs, words, relative, notes)


def _is_label(sheet: Sheet, heading: str, rows: list[int], model: Reference, name: str) -> bool:
    """Whether a result is printed in words, as a case may be."""
    return not cells.holds_numbers(sheet, heading, rows) and name != model.goal


def _leading(table: pd.DataFrame, objective: str | None) -> list[str]:
    """With no model to name them: the first columns, while they change one at a time or lay out a grid."""
    chosen = list(table.columns[:1])
    for column in table.columns[1:-1]:
        filled = _filled(table[[*chosen, column]], [])
        moved = filled != filled.mode().iloc[0]
        repeats = filled[chosen][moved[chosen].any(axis=1)].duplicated().any()
        if column == objective or filled[column].is_unique or not (repeats or moved.sum(axis=1).max() <= 1):
            break
        chosen.append(column)
    return chosen


def _filled(inputs: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """A blank is as above; but where no row fills two of several columns, it is the base value."""
    blank = inputs == ""
    if not blank.any(axis=None):
        return inputs
    if inputs.shape[1] > 1 and (~blank).sum(axis=1).max() == 1:
        notes.append("read a parameter's blank cell as its base value")
        return inputs
    notes.append("read a parameter's blank cell as the value above it")
    return inputs.mask(blank).ffill().fillna("")


def _row_labels(
    steps: pd.DataFrame, inputs: pd.DataFrame, labels: pd.DataFrame, lines: list[int]
) -> pd.Index:
    """Each row as a reader would name it, such as `A +25%` or `td=1/12`, with its line if that is not enough."""
    if "row" in labels and labels["row"].is_unique and labels["row"].all():
        return pd.Index(labels["row"].tolist())
    modes = {
        name: column.mode()[0] for name, column in inputs.items() if (column == column.mode()[0]).mean() > 0.5
    }
    names = []
    for at in steps.index:
        step = steps.loc[at]
        parts = [
            f"{name}={text}" for name, text in inputs.loc[at].items() if text not in ("", modes.get(name))
        ]
        if name := step.get("parameter"):
            change = step.get("change")
            parts.insert(0, f"{name} {to_number(change):+g}%" if change else f"{name}={step['value']}")
        names.append(", ".join(parts).replace(" +0%", " 0%") or "base")
    index = pd.Index(names)
    return index.where(
        ~index.duplicated(False), [f"{n} (line {k})" for n, k in zip(names, lines, strict=True)]
    )
