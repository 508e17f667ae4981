"""From the table that a user gives to its `Layout`, and back to text that shows how it was understood."""

from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from invlib._core.errors import InputError
from invtools.check import models
from invtools.check.arranging import SCENARIO, arrange
from invtools.check.headings import Names, name_of
from invtools.check.layouts import Layout, read_layout
from invtools.tables import file_named, read_rows
from invtools.tables.reading import STANDARD_INPUT
from invtools.tables.records import Record, Source
from invtools.tables.sheet import decimal_mark


class Understood(NamedTuple):
    """A table as CSV that reads the same again, and what was decided in reading it."""

    text: str
    notes: list[str]


def read(
    table: str | PathLike[str] | pd.DataFrame,
    model: models.Reference | None,
    inputs: list[str],
    costs: list[str],
    objective: str | None,
    **options: str | None,
) -> tuple[str, Layout]:
    """The table's name and its layout. The arguments are those of `check`."""
    if isinstance(table, pd.DataFrame):
        name = "table"
    elif isinstance(table, str | PathLike):
        name = "standard input" if Path(table) == STANDARD_INPUT else Path(table).name
    else:
        raise InputError(f"table must be a path or a DataFrame; got {type(table).__name__}")
    layout = _layout(table, model, inputs, costs, objective, **options)
    if layout.steps.empty and layout.inputs.empty and len(layout.printed) > 1:
        _without_parameters(name, layout, model)
    return name, layout


def understood(
    table: Path,
    model: str | None,
    inputs: list[str],
    costs: list[str],
    objective: str | None,
    **options: str | None,
) -> Understood:
    """The table as `check` would take it, with a note on the part that each column plays."""
    reference = models.load(model) if model else None
    if reference:
        reference.rebase({})  # a model file names its results only once it is solved
    layout = _layout(table, reference, inputs, costs, objective, **options)
    steps = layout.steps.rename(columns={"change": "% change"})
    if "parameter" in steps:
        steps["parameter"] = [name or "base" for name in steps["parameter"]]
    given = steps.join(layout.inputs.mask(layout.inputs == "", "base"))
    parts = {"labels": layout.labels, "inputs": given, "results": layout.printed}
    roles = [f"{role}: {', '.join(part)}" for role, part in parts.items() if len(part.columns)]
    text = pd.concat(parts.values(), axis=1).to_csv(index=False, lineterminator="\n")
    return Understood(text, [*layout.notes, *roles])


def _layout(
    table: str | PathLike[str] | pd.DataFrame,
    model: models.Reference | None,
    inputs: list[str],
    costs: list[str],
    objective: str | None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Layout:
    if model:
        names = Names(model.parameters, model.results, objective)
        inputs = [_held(name, model) for name in inputs]
    else:
        names = Names(dict.fromkeys([*inputs, *costs]), dict.fromkeys(filter(None, [objective])), objective)
    if isinstance(table, pd.DataFrame):
        arranged = arrange(Source(_frame_rows(table), "", []), names, decimal=".")
        return read_layout(arranged, model, inputs, costs, objective)
    mark = decimal_mark(decimal)
    with file_named(Path(table)):
        source = read_rows(Path(table), known=names.is_known, sheet=sheet, encoding=encoding, printed=True)
        return read_layout(arrange(source, names, mark), model, inputs, costs, objective)


def _held(text: str, model: models.Reference) -> str:
    """The parameter or decision that `--input` names."""
    name = name_of(text, {**model.parameters, **model.results}) or text
    if name not in (*model.parameters, *model.holdable):
        can = f"only {', '.join(model.holdable)}" if model.holdable else "no decision"
        raise InputError(
            f"{name} is no parameter of {model.name}, which can hold {can} fixed; "
            "a model file holds one by having it in PARAMS"
        )
    return name


def _without_parameters(name: str, layout: Layout, model: models.Reference | None) -> None:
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


def _frame_rows(frame: pd.DataFrame) -> Iterator[Record]:
    """A DataFrame as if read from a file. A float has lost its trailing zeros, so text is better."""

    def text(cell: object) -> str:
        if isinstance(cell, float) and pd.notna(cell):
            return f"{cell:.10g}"
        return "" if pd.isna(cell) is True else str(cell).strip()

    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    for level in range(frame.columns.nlevels):
        yield Record(0, [text(heading) for heading in frame.columns.get_level_values(level)])
    for line, row in enumerate(frame.itertuples(index=False, name=None), 1):
        if any(cells := [text(cell) for cell in row]):
            yield Record(line, cells)
