"""The layout with a `parameter` column, and a `value` or `% change` column beside it."""

import re
from collections.abc import Iterable

import pandas as pd

from invlib._base.errors import InputError
from invlib._base.text import to_number
from invlib._tools.check import cells
from invlib._tools.check.headings import Heading, required
from invlib._tools.check.models import Reference
from invlib._tools.tables import Sheet

_BASE = re.compile(r"(base|baseline|original|initial|nominal|default)( (case|values?|model|example))?", re.I)


def read_steps(
    sheet: Sheet, rows: list[int], headings: dict[str, Heading], model: Reference | None, notes: list[str]
) -> tuple[pd.DataFrame, list[int]]:
    """The columns `parameter`, `value` and `change`, if the table has them, and the rows left out."""
    roles: dict[str, str] = {}
    for heading, (role, _, _) in headings.items():
        if role in roles and role != "serial" and role:
            raise InputError(
                f"columns {roles[role]!r} and {heading!r} both read as the {role}; "
                "head a result's column with its name, such as `TP` or `TP %`"
            )
        roles[role] = heading
    stray = sorted(set(range(len(sheet))) - set(rows))
    if "parameter" not in roles:
        if lone := roles.get("change") or roles.get("value"):
            raise InputError(f"column {lone!r} needs a `parameter` column that says what it applies to")
        return pd.DataFrame(index=range(len(rows))), stray

    names, current = [], ""
    for row, cell in enumerate(sheet.text(roles["parameter"])):
        if row in stray and (" " in cell or not cell or cell == roles["parameter"]):
            continue
        if cell:  # a name alone on its line heads the rows under it
            current = "" if _BASE.fullmatch(cell) or cells.is_blank(cell) else cell
        if row in stray:
            stray.remove(row)
        elif current and model:
            try:
                names.append(required("parameter", current, model.parameters))
            except InputError as error:
                raise InputError(f"{sheet.place(row)}: {error}") from None
        else:
            names.append(current)
    steps = pd.DataFrame({"parameter": names}, dtype=object)

    for role in filter(roles.__contains__, ("value", "change")):
        heading = roles[role]
        sheet.columns[heading][[bool(_BASE.fullmatch(cell)) for cell in sheet.text(heading)]] = "-"
        steps[role] = cells.numbers(sheet, heading, rows, stored=role == "value")
    if len(given := steps.columns[1:]) == 0:
        raise InputError(f"column {roles['parameter']!r} needs a `value` or a `% change` column beside it")
    raw = sheet.columns[roles[given[0]]][rows]
    if len(given) == 1:
        steps = _settled(steps, roles[given[0]], headings[roles[given[0]]].percent, raw, notes)
    if "change" in steps:
        steps["change"] = [cells.decimal(text, True) for text in steps["change"]]

    levels = steps.columns[1:]
    for at, row in enumerate(rows):
        name, blank = names[at], not steps.loc[at, levels].any()
        if blank and name and raw[at]:  # a dash or the word "base"
            steps.at[at, "parameter"] = ""
        elif blank and name and at and names[at - 1] == name:
            steps.loc[at] = steps.loc[at - 1]
        elif blank and name:
            raise InputError(f"{sheet.place(row)} gives no value or change for {name}")
        elif not name and any(to_number(text or "0") for text in steps.loc[at, levels]):
            raise InputError(f"{sheet.place(row)} names no parameter, and nor does a row above it")
    return steps, stray


def _settled(
    steps: pd.DataFrame, heading: str, percent: bool, raw: Iterable[str], notes: list[str]
) -> pd.DataFrame:
    """Papers head values with "change" and changes with "value", so the cells have the last word."""
    role = steps.columns[1]
    entries = [text for text in steps[role] if text]
    marked = any(text.endswith("%") for text in entries)
    signed = any(cell.startswith("+") for cell in raw) or any(text.startswith("-") for text in entries)
    if role == "value" and marked and signed:
        notes.append(f"read column {heading!r} as percentage changes")
        return steps.rename(columns={"value": "change"})
    if role == "change" and not (percent or marked):
        if not signed:
            notes.append(f"read column {heading!r} as values; head it `% change` if it holds percentages")
            return steps.rename(columns={"change": "value"})
        if all(abs(to_number(text)) < 1 for text in entries):
            raise InputError(
                f"column {heading!r} could hold shares or percentages; write them as 10% or -25%"
            )
    return steps
