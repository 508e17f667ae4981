"""Headings that say less than their columns show: which is the parameter, which its value, which a change."""

from dataclasses import replace
from math import isclose

from invlib._core.text import to_number
from invtools.check.arranging.levels import are_changes
from invtools.check.arranging.parts import SCENARIO, Block, Column
from invtools.check.headings import Names, Role, read_heading

_STEPS = ("value", "change")
_ROUNDED = 0.01
"""Values that follow from their percentages still differ by this share, as they are printed rounded."""


def with_roles(block: Block, names: Names) -> list[Column]:
    """The columns, headed `parameter`, `value`, `% change` or `Q %` where their cells or places show it."""
    columns = _with_parameter_named(block)
    for find_headings in (_names_at_left, _values_after_names, _change_beside_value, _changes_after_results):
        roles = [
            "" if names.meant(column.heading) else read_heading(column.heading).role for column in columns
        ]
        for at, heading in find_headings(columns, roles).items():
            columns[at] = replace(columns[at], above=[heading])
    return columns


def _with_parameter_named(block: Block) -> list[Column]:
    """`parameter`, `value` and `% change` for two first columns such as `% change` and `A`, if they agree."""
    columns = list(block.columns)
    roles = [read_heading(heading).role for heading in block.headings]
    if "parameter" in roles or sorted(roles[:2]) != ["", "change"]:
        return columns
    change, value = columns[:2] if roles[0] else reversed(columns[:2])
    factors = [1 + to_number(text.rstrip("% ")) / 100 for text in change.texts]
    bases = [to_number(text) / factor for text, factor in zip(value.texts, factors, strict=True) if factor]
    if len(bases) < 2 or not all(isclose(base, bases[0], rel_tol=_ROUNDED) for base in bases):
        return columns
    return [block.constant("parameter", value.heading), replace(value, above=["value"]), change, *columns[2:]]


def _names_at_left(columns: list[Column], roles: list[Role]) -> dict[int, str]:
    """Words before a column of values or changes are parameters. So they are if neither has a heading."""
    at = 1 if roles[:1] == ["serial"] and columns[0].heading not in ("index", SCENARIO) else 0
    if "parameter" in roles or at + 1 >= len(columns) or columns[at].holds_numbers:
        return {}
    both_unheaded = not (columns[at].heading or columns[at + 1].heading)
    return {at: "parameter"} if both_unheaded or roles[at + 1] in _STEPS else {}


def _values_after_names(columns: list[Column], roles: list[Role]) -> dict[int, str]:
    """`Parameter` may span the names and their values."""
    if "parameter" not in roles[:-1]:
        return {}
    at = roles.index("parameter") + 1
    is_spanned = not columns[at].heading or roles[at] == "parameter"
    return (
        {at: "value"}
        if is_spanned and columns[at].holds_numbers and not columns[at - 1].holds_numbers
        else {}
    )


def _change_beside_value(columns: list[Column], roles: list[Role]) -> dict[int, str]:
    """Of `Percentage` and `Variation`, the change is the one with signs of percent or plus."""
    first = next((at for at, role in enumerate(roles[:-1]) if role in _STEPS), None)
    if first is None or roles[first] != roles[first + 1]:
        return {}
    headings = {at: "% change" if _holds_changes(columns[at]) else "value" for at in (first, first + 1)}
    return headings if len(set(headings.values())) == 2 else {}


def _changes_after_results(columns: list[Column], roles: list[Role]) -> dict[int, str]:
    """`% change` after `Q` is the change in Q, unless the parameters still lack a column of steps."""
    headings = {}
    for at in range(2, len(columns)):
        is_needed = "parameter" in roles and not any(role in _STEPS for role in roles[:at])
        is_percent = roles[at] == "change" and read_heading(columns[at].heading).percent
        if is_percent and not roles[at - 1] and not is_needed:
            headings[at] = f"{columns[at - 1].heading} %"
    return headings


def _holds_changes(column: Column) -> bool:
    has_plus = any(text.startswith("+") for text in column.texts)
    return has_plus or read_heading(column.heading).percent or are_changes(column.texts)
