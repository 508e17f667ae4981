"""From the table that a user gives to its `Layout`, and back to text that shows how it was understood."""

from os import PathLike
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from invlib._base.errors import InputError
from invlib._tools.check import cells, models
from invlib._tools.check.headings import name_of, read_heading
from invlib._tools.check.layouts import Layout, read_layout
from invlib._tools.tables import read_table

_MOST_CELLS = 50_000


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
    names = {**model.parameters, **model.results} if model else {}

    def known(text: str) -> object:
        heading = read_heading(text)
        return heading.role or name_of(heading.subject, names or [*inputs, *costs, objective or ""])

    if isinstance(table, pd.DataFrame):
        source, where, sheet = "table", "", cells.from_frame(table)
    elif isinstance(table, str | PathLike):
        source, where, sheet = Path(table).name, f"{table}: ", read_table(Path(table), known=known, **options)
    else:
        raise InputError(f"table must be a path or a DataFrame; got {type(table).__name__}")
    try:
        if len(sheet) * len(sheet.headings) > _MOST_CELLS:
            raise InputError(f"the table is over the limit of {_MOST_CELLS:,} cells; check it in parts")
        if model:
            inputs = [name_of(name, names) or name for name in inputs]
            if fixed := [name for name in inputs if name not in (*model.parameters, *model.holdable)]:
                can = f"only {', '.join(model.holdable)}" if model.holdable else "no decision"
                raise InputError(f"{fixed[0]} is no parameter of {model.name}, which can hold {can} fixed")
        return source, read_layout(sheet, model, inputs, costs, objective)
    except InputError as error:
        raise InputError(f"{where}{error}") from None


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
    _, layout = read(table, reference, inputs, costs, objective, **options)
    steps = layout.steps.rename(columns={"change": "% change"})
    parts = {"labels": layout.labels, "inputs": steps.join(layout.inputs), "results": layout.printed}
    roles = [f"{role}: {', '.join(part)}" for role, part in parts.items() if len(part.columns)]
    text = pd.concat(parts.values(), axis=1).to_csv(index=False, lineterminator="\n")
    return Understood(text, [*layout.notes, *roles])
