"""From a sheet in either layout to its results, and the parameters that each row sets."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from math import nan

import pandas as pd

from invlib._core.errors import InputError
from invlib._core.names import BRACKETED, refuse_near_miss, resolve
from invlib._core.text import to_number
from invlib.audit import printed as texts
from invtools.check import cells
from invtools.check.arranging import BLOCK, SCENARIO, Arranged
from invtools.check.headings import Heading, described, name_of, read_heading, required
from invtools.check.inputs import filled, leading
from invtools.check.models import Reference
from invtools.check.steps import read_steps
from invtools.tables import Sheet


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
        usual = {name: _majority(column) for name, column in self.inputs.items() if name not in self.relative}
        return {name: to_number(text) for name, text in usual.items() if text}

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


@dataclass
class _Columns:
    """The columns that are no steps. `sources` has the heading that each column of `quantities` came under."""

    quantities: dict[str, list[str]] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    labels: dict[str, list[str]] = field(default_factory=dict)
    relative: dict[str, str] = field(default_factory=dict)


def read_layout(
    arranged: Arranged,
    model: Reference | None,
    given: Iterable[str],
    costs: Iterable[str],
    objective: str | None,
) -> Layout:
    """Tell the columns apart. Those `given` are inputs; `costs` and `objective` help where there is no model."""
    sheet, notes = arranged.sheet, list(arranged.sheet.notes)
    known = {**model.parameters, **model.results} if model else {}
    headings = {
        text: Heading("", text, False) if text in known else read_heading(text) for text in sheet.columns
    }
    sheet.unused = {text for text, heading in headings.items() if heading.role == "serial"}
    steps = read_steps(sheet, headings, model, notes)
    columns = _columns(sheet, headings, model, notes)
    table = pd.DataFrame(columns.quantities, range(len(sheet)), dtype=object)

    chosen = [required("column", name, list(table) or sheet.headings) for name in given]
    set_by_layout = [column for column, heading in columns.sources.items() if heading in arranged.inputs]
    if model:
        chosen += [column for column in table if columns.relative.get(column, column) in model.parameters]
        if unknown := [name for name in set_by_layout if name not in chosen and name not in known]:
            notes.append(
                f"{', '.join(unknown)} is no parameter of {model.name}, so every row has the base value"
            )
    elif steps.empty and not chosen and (set_by_layout or SCENARIO not in columns.labels):
        in_some_blocks = [name for name, text in columns.sources.items() if cells.ABSENT in sheet.text(text)]
        candidates = table.drop(columns=[name for name in in_some_blocks if name not in set_by_layout])
        if BLOCK in columns.labels:  # rows recur from block to block, and that is no sign of a grid
            candidates = candidates[[label == columns.labels[BLOCK][0] for label in columns.labels[BLOCK]]]
        chosen = leading(candidates, set_by_layout, objective)
        chosen += [
            column for name in costs if (column := name_of(name, list(table))) and column not in chosen
        ]
        notes.append(f"the parameters are taken to be {', '.join(chosen)}; if not, name each with --input")
    else:
        chosen += set_by_layout
    sources = {column: heading for column, heading in columns.sources.items() if column in chosen}
    inputs = filled(_input_cells(sheet, table, sources), notes)
    printed = table.drop(columns=inputs.columns)
    if printed.empty:
        raise InputError("the table has no column of results")

    labels = pd.DataFrame(columns.labels, table.index, dtype=object)
    index = _row_labels(steps, inputs, labels, sheet.lines)
    printed, steps, inputs, labels = (frame.set_axis(index) for frame in (printed, steps, inputs, labels))
    return Layout(printed, steps, inputs, labels, columns.relative, notes)


def _columns(
    sheet: Sheet, headings: Mapping[str, Heading], model: Reference | None, notes: list[str]
) -> _Columns:
    """Each column as numbers under the name of its quantity, or as a label."""
    names = _model_names(sheet, headings, model, notes) if model else {}
    columns = _Columns()
    for text, heading in headings.items():
        if heading.role in ("parameter", "value", "change"):
            continue
        name, words = names.get(text), sheet.text(text)
        has_numbers = cells.holds_numbers(words)
        if (
            model and name and name in model.results and name != model.goal and not has_numbers
        ):  # such as a case
            entries = [
                "" if cells.is_blank(w) else re.sub(rf"(?i)^{re.escape(name)}\s+", "", w) for w in words
            ]
        elif model and name in model.parameters:
            entries = cells.levels(sheet, text, stored=True)
        elif name or (heading.role != "serial" and has_numbers):
            entries = cells.numbers(sheet, text)
        else:
            columns.labels[text] = ["" if word == cells.ABSENT else word for word in words]
            continue
        if model and not name:
            refuse_near_miss(heading.subject, model.parameters)
        beside = resolve(heading.subject, sheet.headings) if heading.percent else None
        quantity = name or beside or heading.subject
        column = f"{quantity} %" if heading.percent else quantity
        if column in columns.quantities:
            raise InputError(f"two columns stand for {column}, one of them {text!r}; rename or remove one")
        if heading.percent:
            columns.relative[column] = quantity
            entries = [cells.decimal(entry, True) for entry in entries]
        columns.quantities[column], columns.sources[column] = entries, text
    return columns


def _model_names(
    sheet: Sheet, headings: Mapping[str, Heading], model: Reference, notes: list[str]
) -> dict[str, str]:
    """The model's name for each column that has one. A name among other words counts if it has no rival."""
    known = {**model.parameters, **model.results}
    subjects = {text: heading.subject for text, heading in headings.items() if heading.subject}
    names = {text: name for text in subjects if (name := name_of(subjects[text], known, model.results))}
    for text, name in names.items():
        if name in model.parameters and BRACKETED.search(subjects[text]):
            notes.append(f"column {text!r} is taken to be in the unit that {model.name} uses for {name}")
    numeric = [text for text in subjects if text not in names and cells.holds_numbers(sheet.text(text))]
    in_words = {text: name for text in numeric if (name := described(subjects[text], known))}
    claims = Counter((name, headings[text].percent) for text, name in (names | in_words).items())
    for text, name in in_words.items():
        if claims[name, headings[text].percent] == 1:
            names[text] = name
            notes.append(f"read column {text!r} as {name}")
    return names


def _input_cells(sheet: Sheet, table: pd.DataFrame, sources: Mapping[str, str]) -> pd.DataFrame:
    """The numbers in the columns of inputs, with `ABSENT` where a cell stands for the base value."""
    inputs = {}
    for column, heading in sources.items():
        cells.levels(sheet, heading, stored=False)  # raises if a row's value is unknown
        is_base = [cell == cells.ABSENT or bool(cells.BASE.fullmatch(cell)) for cell in sheet.text(heading)]
        inputs[column] = table[column].mask(is_base, cells.ABSENT)
    return pd.DataFrame(inputs, table.index, dtype=object)


def _majority(column: Collection[str]) -> str:
    """The text that fills more than half of a column, or empty text."""
    text, count = Counter(iter(column)).most_common(1)[0]
    return text if 2 * count > len(column) else ""


def _row_labels(
    steps: pd.DataFrame, inputs: pd.DataFrame, labels: pd.DataFrame, lines: list[int]
) -> pd.Index:
    """Each row as a reader would name it, such as `A +25%` or `td=1/12`, with its line if that is not enough."""
    if "row" in labels and labels["row"].is_unique and labels["row"].all():
        return pd.Index(labels["row"].tolist())
    parts: list[list[str]] = [[] for _ in lines]
    for row, step in enumerate(steps.to_dict("records")):
        if step.get("parameter") and step.get("change"):
            parts[row].append(f"{step['parameter']} {to_number(step['change']):+g}%".replace(" +0%", " 0%"))
        elif step.get("parameter"):
            parts[row].append(f"{step['parameter']}={step['value']}")
    for name, column in inputs.items():
        usual = _majority(column)
        for row, text in enumerate(column):
            if text not in ("", usual):
                parts[row].append(f"{name}={text}")
    for heading in labels.columns.intersection([BLOCK, SCENARIO]):
        for row, text in enumerate(labels[heading]):
            if text:
                parts[row].append(text)

    names = [", ".join(words) or "base" for words in parts]
    for suffixes in ([f" (line {line})" for line in lines], [f" #{row + 1}" for row in range(len(lines))]):
        counts = Counter(names)  # side by side, two rows share a line
        names = [
            name + suffix if counts[name] > 1 else name for name, suffix in zip(names, suffixes, strict=True)
        ]
    return pd.Index(names)
