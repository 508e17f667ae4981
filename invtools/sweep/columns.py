"""Which columns of a table are a model's parameters, and what the user is told about the rest."""

import re
from collections.abc import Mapping

from invlib._core.errors import InputError
from invlib._core.model import Model
from invlib._core.names import passing_warning, refuse_near_miss, resolve
from invlib._core.params import Quantity
from invtools.tables import Sheet
from invtools.tables.cells import reads_as_number
from invtools.tables.headings import HEAD
from invtools.tables.names import lost_letter

_LISTED = 12
"""A message names at most this many columns."""


def added_columns(model: Model) -> list[str]:
    return [*model.results, "status", "message"]


def parameter_of(heading: str, parameters: Mapping[str, Quantity]) -> str | None:
    """The parameter that a heading names: alone, or with its meaning, as in `Ordering cost (A)`."""
    if name := resolve(heading, parameters):
        return name
    for name, quantity in parameters.items():
        rest, found = re.subn(re.escape(quantity.meaning), "", heading, flags=re.IGNORECASE)
        if found and resolve(rest.strip(" ()[],:-"), parameters, any_case=False) == name:
            return name
    return None


def match_columns(model: Model, table: Sheet) -> dict[str, str]:
    """The parameter in each column that holds one, by heading. The other columns are marked as unused."""
    headings: dict[str, str] = {}
    named = {resolve(heading, model.parameters) for heading in table.headings}
    for heading in table.headings:
        if heading in added_columns(model):
            raise InputError(f"column {heading!r} has the name of a result; rename or remove it")
        name = parameter_of(heading, model.parameters)
        is_repeat = name in named and not resolve(heading, model.parameters)  # `Ordering cost (A)` beside `A`
        if not name or is_repeat:
            refuse_near_miss(heading, model.parameters)
            table.unused.add(heading)
        elif name in headings:
            raise InputError(
                f"columns {headings[name]!r} and {heading!r} both mean {name}; rename or remove one"
            )
        else:
            headings[name] = heading
    for heading in _passed_numbers(table):
        message = lost_letter(heading, sorted(model.parameters.keys() - headings))
        if message and heading[0] != "?":  # a question mark may be meant, and gets a warning
            raise InputError(message)
    if not headings:
        raise InputError(
            f"no column is a parameter: found {_listed(table.headings)}. Separate the columns by commas, "
            f"semicolons or tabs, and name at least one of {', '.join(model.parameters)}"
        )
    return {heading: name for name, heading in headings.items()}


def notes(model: Model, table: Sheet, names: dict[str, str]) -> list[str]:
    """How the table is read: what took a default, what passes through, and where letter case decided."""
    notes, declared = list(table.notes), model.parameters
    defaults = {name: value for name, value in vars(model.params()).items() if name not in names.values()}
    if defaults:
        notes.append("defaults: " + ", ".join(f"{name}={value:.6g}" for name, value in defaults.items()))
    if passed := [heading for heading in table.headings if heading not in names]:
        notes.append(f"passed through: {_listed(passed)}")
    if any(heading != name and heading.lower() == name.lower() for heading, name in names.items()):
        notes += [
            f"column {heading!r} is read as {name} ({declared[name].meaning}), not {twin} ({declared[twin].meaning})"
            for heading, name in names.items()
            if (twin := name.swapcase()) in declared
        ]
    missing = {name: declared[name] for name in defaults}
    for heading in _passed_numbers(table):
        if warning := passing_warning(heading, missing) or lost_letter(heading, missing):
            notes.append(f"WARNING: {warning}")
    return notes


def _passed_numbers(table: Sheet) -> list[str]:
    """The headings of the columns that pass through and hold numbers."""
    passed = filter(table.unused.__contains__, table.headings)
    return [heading for heading in passed if any(map(reads_as_number, table.text(heading, slice(HEAD))))]


def _listed(headings: list[str]) -> str:
    shown = [repr(heading[:60]) for heading in headings[:_LISTED]]
    return ", ".join([*shown, "..."] if len(headings) > _LISTED else shown)
