"""Values of a parameter across the top of a table: `θ=0.1`, or bare numbers under or beside its name."""

import re

from invlib._core.errors import InputError
from invtools.check import cells
from invtools.check.arranging.parts import Block, Column
from invtools.check.headings import Names, read_heading, topic
from invtools.tables.numbers import reads_as_number

_CORNER = re.compile(r"(.+?) ?(?:↓ ?[\\/]?|[\\/]) ?(.+?) ?→?")
_GENERIC = re.compile(
    r"(optim(al|um) |decision )?(results?|variables?|values?|solutions?|outputs?|items?|quantit(y|ies)|index)",
    re.IGNORECASE,
)


def is_level(heading: str) -> bool:
    return reads_as_number(heading) or bool(cells.settings_in(heading))


def has_levels(columns: list[Column]) -> bool:
    """Whether several of these columns have a number or a setting among their headings."""
    return sum(any(map(is_level, column.above)) for column in columns) > 1


def are_changes(texts: list[str]) -> bool:
    """Whether numbers are percentage changes, as -20% is. A rate of 8% has no sign."""
    return any(text.endswith("%") for text in texts) and any(text[0] in "+-−–" for text in texts if text)


def read_levels(block: Block, names: Names, down: int | None) -> None:
    """Move the values in the headings into each column's `settings`. Column `down` names results, if any does."""
    if not has_levels(block.columns):
        return
    for level in range(len(block.columns[0].above)):
        numbered = [column for column in block.columns if reads_as_number(column.above[level])]
        if numbered:
            _read_numbers(block, level, numbered, names, down)
        for column in block.columns:
            if settings := cells.settings_in(column.above[level]):
                column.settings |= settings
                column.above[level] = ""


def _read_numbers(block: Block, level: int, numbered: list[Column], names: Names, down: int | None) -> None:
    changes = are_changes([column.above[level] for column in numbered])
    beside = _name_beside(block.columns[: block.columns.index(numbered[0])], level, down is not None)
    if changes:
        for column in block.columns:
            if cells.BASE.fullmatch(column.above[level]):
                column.above[level] = "0%"
                numbered.append(column)
    for column in numbered:
        name = beside or _name_above(column, level, names)
        if changes and not read_heading(name).percent:
            name = f"% change in {name}" if read_heading(name).subject else "% change"
        if not name:
            raise InputError(
                f"the numbers across the top, in row {block.line}, belong to no parameter; "
                f"write them as h={column.above[level]}, or put a row of headings above them"
            )
        column.settings[name], column.above[level] = column.above[level], ""


def _name_beside(stub: list[Column], level: int, is_turned: bool) -> str:
    """Take the parameter's name out of a corner such as `h \\ A`, or out of the cell before its values."""
    for column in stub:
        for text in column.above:
            if corner := _CORNER.fullmatch(text):
                column.above = [corner[1] if heading == text else heading for heading in column.above]
                return corner[2]
    own = stub[-1].above[level] if stub else ""
    if not own or _GENERIC.fullmatch(own) or read_heading(own).role == "parameter":
        return ""
    others = set(stub[-1].above) - {own, ""}
    spans_rows = stub[-1].above.count(own) > 1
    if spans_rows or not (others or is_turned):
        return ""
    stub[-1].above[level] = ""
    return topic(own)


def _name_above(column: Column, level: int, names: Names) -> str:
    """Take the parameter's name out of the heading that spans its values."""
    for upper in reversed(range(level)):
        text = column.above[upper]
        if text and not names.is_result(text):
            column.above[upper] = ""
            return topic(text)
    return ""
