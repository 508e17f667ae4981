"""From the table that a user gives to its `Layout`: the results, and the parameters that each row sets."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from math import nan
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from invlib._core.errors import InputError
from invlib._core.names import BRACKETED, refuse_near_miss, resolve
from invlib._core.text import to_number
from invlib.audit import printed as texts
from invtools.check.inputs import filled, leading, read_steps
from invtools.check.models import Reference, load
from invtools.tables import Sheet, cells, inert
from invtools.tables.grid import Grid, Row
from invtools.tables.names import Heading, Names, described, lost_letter, name_of, read_heading, required
from invtools.tables.read import STANDARD_INPUT, read_grid, reading
from invtools.tables.shape import BLOCK, SCENARIO, tidy_printed
from invtools.tables.sheet import decimal_mark

Table: TypeAlias = str | PathLike[str] | pd.DataFrame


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


def read(
    table: Table,
    model: Reference | None,
    inputs: list[str],
    costs: list[str],
    objective: str | None,
    **options: Any,
) -> tuple[str, Layout]:
    """The table's name and its layout. The arguments are those of `check`."""
    if not isinstance(table, str | PathLike | pd.DataFrame):
        raise InputError(f"table must be a path or a DataFrame; got {type(table).__name__}")
    path = Path("table" if isinstance(table, pd.DataFrame) else table)
    name = "standard input" if path == STANDARD_INPUT else path.name
    layout = read_layout(table, model, inputs, costs, objective, **options)
    if layout.steps.empty and layout.inputs.empty and len(layout.printed) > 1:
        _without_parameters(name, layout, model)
    return name, layout


def understood(
    table: Path, model: str | None, inputs: list[str], costs: list[str], objective: str | None, **options: Any
) -> tuple[str, list[str]]:
    """For `--show`: the table as CSV that reads the same again, and the notes on how it was read."""
    if reference := load(model) if model else None:
        reference.rebase({})  # a model file names its results only once it is solved
    layout = read_layout(table, reference, inputs, costs, objective, **options)
    steps = layout.steps.rename(columns={"change": "% change"}).replace({"parameter": {"": "base"}})
    given = steps.join(layout.inputs.mask(layout.inputs == "", "base"))
    parts = {"labels": layout.labels, "inputs": given, "results": layout.printed}
    roles = [f"{role}: {', '.join(part)}" for role, part in parts.items() if len(part.columns)]
    shown = pd.concat(parts.values(), axis=1).map(inert).rename(columns=inert)
    return shown.to_csv(index=False, lineterminator="\n"), [*layout.notes, *roles]


def read_layout(
    table: Table,
    model: Reference | None,
    inputs: list[str],
    costs: list[str],
    objective: str | None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    percent: bool | None = None,
) -> Layout:
    if model:
        names = Names(model.parameters, model.results, objective, percent)
        inputs = [_held(name, model) for name in inputs]
    else:
        results = dict.fromkeys(filter(None, [objective]))
        names = Names(dict.fromkeys([*inputs, *costs]), results, objective, percent)
    if isinstance(table, pd.DataFrame):
        return _layout(tidy_printed(Grid(_frame_rows(table)), names, "."), model, inputs, costs, objective)
    mark = decimal_mark(decimal)
    with reading(Path(table)):
        grid = read_grid(Path(table), names.is_known, sheet, encoding, printed=True)
        return _layout(tidy_printed(grid, names, mark), model, inputs, costs, objective)


def _held(text: str, model: Reference) -> str:
    """The parameter or decision that `--input` names."""
    name = name_of(text, {**model.parameters, **model.results}) or text
    if name not in (*model.parameters, *model.holdable):
        can = f"only {', '.join(model.holdable)}" if model.holdable else "no decision"
        raise InputError(
            f"{name} is no parameter of {model.name}, which can hold {can} fixed; "
            "a model file holds one by having it in PARAMS"
        )
    return name


def _without_parameters(name: str, layout: Layout, model: Reference | None) -> None:
    """Say what to add to a table whose rows differ in nothing that is given."""
    if model is None:
        layout.notes.append(
            "the scenarios are named only in words, so there is no trend to test; "
            "name each parameter that differs between them with --input, or add it to the table"
        )
        return
    parameters = ", ".join(model.parameters)
    if SCENARIO in layout.labels:
        raise InputError(
            f"{name}: read {len(layout.printed)} scenarios with the results {', '.join(layout.printed)}, but "
            f"they are named only in words. Add the value of each parameter that differs ({parameters}); "
            "--show prints the table as CSV to add them to"
        )
    raise InputError(
        f"{name}: no column says how the rows differ; head one with a parameter ({parameters}), give a "
        "`parameter` column with a `value` or `% change` column, or name a held decision with --input"
    )


def _frame_rows(frame: pd.DataFrame) -> Iterator[Row]:
    """A DataFrame as if read from a file. A float has lost its trailing zeros, so text is better."""

    def text(cell: object) -> str:
        if isinstance(cell, float) and pd.notna(cell):
            return f"{cell:.10g}"
        return "" if pd.isna(cell) is True else str(cell).strip()

    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    for level in range(frame.columns.nlevels):
        yield Row(0, [text(heading) for heading in frame.columns.get_level_values(level)])
    for line, row in enumerate(frame.itertuples(index=False, name=None), 1):
        if any(cells := [text(cell) for cell in row]):
            yield Row(line, cells)


@dataclass
class _Columns:
    """The columns other than `parameter`, `value` and `% change`. `sources` has each quantity's own heading."""

    quantities: dict[str, list[str]] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    labels: dict[str, list[str]] = field(default_factory=dict)
    relative: dict[str, str] = field(default_factory=dict)


def _layout(
    sheet: Sheet, model: Reference | None, given: Iterable[str], costs: Iterable[str], objective: str | None
) -> Layout:
    """Tell the columns apart. Those `given` are inputs; `costs` and `objective` help where there is no model."""
    notes = sheet.notes
    known = {**model.parameters, **model.results} if model else {}
    headings = {
        text: Heading("", text, False) if text in known else read_heading(text) for text in sheet.columns
    }
    sheet.unused = {text for text, heading in headings.items() if heading.role == "serial"}
    steps = read_steps(sheet, headings, model, notes)
    columns = _columns(sheet, headings, model, notes)
    table = pd.DataFrame(columns.quantities, range(len(sheet)), dtype=object)

    chosen = [required("column", name, list(table) or sheet.headings) for name in given]
    set_by_layout = [column for column, heading in columns.sources.items() if heading in sheet.inputs]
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
        if model and name and name in model.results and name != model.goal and not has_numbers:  # as a case
            entries = [
                "" if cells.is_blank(w) else re.sub(rf"(?i)^{re.escape(name)}\s+", "", w) for w in words
            ]
        elif model and name in model.parameters:
            entries = sheet.numbers(text, stored=True, is_input=True)
        elif name or (heading.role != "serial" and has_numbers):
            entries = sheet.numbers(text)
        else:
            columns.labels[text] = ["" if word == cells.ABSENT else word for word in words]
            continue
        if model and not name:
            refuse_near_miss(heading.subject, model.parameters)
            if message := lost_letter(heading.subject, sorted(model.parameters.keys() - names.values())):
                raise InputError(message)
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
        sheet.numbers(heading, is_input=True)  # raises if a row's value is unknown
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
