"""The two ways in which a table gives its inputs.

Either a `parameter` column stands beside a `value` or `% change` column, or each parameter has a column of its own.
"""

from collections.abc import Mapping

import pandas as pd

from invlib._core.errors import InputError
from invlib._core.text import to_number
from invtools.check.models import Reference
from invtools.tables import Sheet, cells
from invtools.tables.cells import ABSENT, as_above, reads_as_number
from invtools.tables.names import Heading, described, name_of, required, topic

_LONG = 4
"""Authors choose round values for parameters, and results have at least this many digits."""


def read_steps(
    sheet: Sheet, headings: Mapping[str, Heading], model: Reference | None, notes: list[str]
) -> pd.DataFrame:
    """The columns `parameter`, `value` and `change`, as far as the table has them."""
    roles = _roles(headings)
    if "parameter" not in roles:
        if lone := roles.get("change") or roles.get("value"):
            raise InputError(f"column {lone!r} needs a `parameter` column that says what it applies to")
        return pd.DataFrame(index=range(len(sheet)))

    names = _names(sheet, roles["parameter"], model)
    given: dict[str, str] = {role: roles[role] for role in ("value", "change") if role in roles}
    if not given:
        raise InputError(f"column {roles['parameter']!r} needs a `value` or a `% change` column beside it")
    levels = {role: sheet.numbers(heading, role == "value", is_input=True) for role, heading in given.items()}
    (role, heading), *others = given.items()
    if not others:
        levels = {_true_role(sheet, heading, headings[heading], levels[role], notes): levels[role]}
    if "change" in levels:
        levels["change"] = [cells.decimal(text, True) for text in levels["change"]]

    marked = [any(row) for row in zip(*map(sheet.text, given.values()), strict=True)]
    for row, name in enumerate(names):
        texts = [column[row] for column in levels.values()]
        if not name and any(to_number(text or "0") for text in texts):
            raise InputError(f"{sheet.place(row)} names no parameter, and nor does a row above it")
        if not name or any(texts):
            continue
        if marked[row]:  # by a dash or the word "base"
            names[row] = ""
            notes.append(f"{sheet.place(row)} gives no value for {name}, and is read as the base case")
        elif row and names[row - 1] == name:
            for column in levels.values():
                column[row] = column[row - 1]
        else:
            raise InputError(f"{sheet.place(row)} gives no value or change for {name}")
    return pd.DataFrame({"parameter": names, **levels}, dtype=object)


def _roles(headings: Mapping[str, Heading]) -> dict[str, str]:
    """The one column of each role."""
    roles: dict[str, str] = {}
    for text, heading in headings.items():
        if heading.role in ("", "serial"):
            continue
        if heading.role in roles:
            raise InputError(
                f"columns {roles[heading.role]!r} and {text!r} both read as the {heading.role}; "
                "head a result's column with its name, such as `TP` or `TP %`"
            )
        roles[heading.role] = text
    return roles


def _names(sheet: Sheet, heading: str, model: Reference | None) -> list[str]:
    """Each row's parameter: the one above it if it names none, and empty text for the base case."""
    names, current = [], ""
    meant: dict[str, str] = {}
    for row, cell in enumerate(sheet.text(heading)):
        if cell and (cells.BASE.fullmatch(cell) or cells.is_blank(cell)):
            current = ""
        elif reads_as_number(cell):
            raise InputError(
                f"{sheet.place(row, heading)}: {cell} is no parameter's name; is a cell missing before it?"
            )
        elif cell in meant:
            current = meant[cell]
        elif cell:
            try:
                current = meant[cell] = (
                    required("parameter", cell, model.parameters) if model else topic(cell)
                )
            except InputError as error:
                raise InputError(f"{sheet.place(row)}: {error}") from None
        names.append(current)
    return names


def _true_role(sheet: Sheet, text: str, heading: Heading, levels: list[str], notes: list[str]) -> str:
    """Papers head values with "change" and changes with "value", so the cells have the last word."""
    entries = list(filter(None, levels))
    in_percent = any(entry.endswith("%") for entry in entries)
    signed = any(cell.startswith("+") for cell in sheet.text(text)) or any(e.startswith("-") for e in entries)
    if heading.role == "value" and in_percent and signed:
        notes.append(f"read column {text!r} as percentage changes")
        return "change"
    if heading.role == "change" and not (heading.percent or in_percent):
        if not signed:
            notes.append(f"read column {text!r} as values; head it `% change` if it holds percentages")
            return "value"
        if all(abs(to_number(entry)) < 1 for entry in entries):
            raise InputError(f"column {text!r} could hold shares or percentages; write them as 10% or -25%")
    return heading.role


def leading(table: pd.DataFrame, certain: list[str], objective: str | None) -> list[str]:
    """With no model to name the parameters: those that are `certain`, and the first columns, for as long as
    they change one at a time or lay out a grid.
    """
    chosen = certain or list(table.columns[:1])
    for column in table.columns[:-1].drop(chosen, errors="ignore"):
        if _is_result(column, list(table[column]), objective):
            break
        values = filled(table[[*chosen, column]], [])
        moved = values != values.mode().iloc[0]
        repeats = values[chosen][moved[chosen].any(axis=1)].duplicated().any()
        if values[column].is_unique or not (repeats or moved.sum(axis=1).max() <= 1):
            break
        chosen = [*chosen, column]
    return chosen


def _is_result(heading: str, texts: list[str], objective: str | None) -> bool:
    """Whether a column is the objective, is starred as an optimum, or has long numbers that never recur."""
    if objective and (name_of(heading, [objective], [objective]) or described(heading, [objective])):
        return True
    printed = [text for text in texts if text]
    are_long = bool(printed) and all(sum(map(str.isdigit, text.strip("0."))) >= _LONG for text in printed)
    return any(star in heading for star in "*∗⋆") or (are_long and len(set(printed)) == len(printed))


def filled(inputs: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """`inputs` with a blank only where the base value is meant.

    A blank is as above. But where the rows fill one column each, it is the base value: the first row's,
    if that alone fills them all.
    """
    blank = inputs == ""
    sparse = inputs.columns[blank.any()]
    printed = (~blank & (inputs != ABSENT))[sparse]
    counts = printed.sum(axis=1)
    if len(sparse) > 1 and counts.max() == 1:
        notes.append("read a parameter's blank cell as its base value")
    elif len(sparse) > 1 and counts.iloc[0] == len(sparse) and counts.iloc[1:].max() == 1:
        notes.append("read a parameter's blank cell as its value in the first row")
        inputs = inputs.mask(blank, inputs.iloc[0], axis=1)
    elif len(sparse):
        notes.append("read a parameter's blank cell as the value above it")
        inputs = pd.DataFrame(
            {name: as_above(list(inputs[name])) for name in inputs}, inputs.index, dtype=object
        )
    return inputs.mask(inputs == ABSENT, "")
