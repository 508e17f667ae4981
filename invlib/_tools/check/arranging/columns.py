"""Columns whose cells hold more than a number, or whose headings say less than their cells."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from math import isclose

from invlib._base.errors import InputError
from invlib._base.text import to_number
from invlib._tools.check import cells
from invlib._tools.check.arranging.levels import are_changes
from invlib._tools.check.arranging.parts import SCENARIO, Block, Column
from invlib._tools.check.headings import Names, read_heading
from invlib._tools.tables.marks import bare_number
from invlib._tools.tables.numbers import reads_as_number

_WITH_UNIT = re.compile(r"(.*\d) ([A-Za-z]{2,}(?:/[A-Za-z]+)*)|(.*\d) ?(/[A-Za-z]+)")
_TWO = re.compile(r"(.+?) ?[(\[]([^()]+)[)\]]")
_STEP = re.compile(r"(\S+) \(?([-+−–]?[\d.]+ ?%)\)?")
_ROUNDED = 0.01
"""Values that follow from their percentages still differ by this share, as they are printed rounded."""
_LIST = re.compile(r"[(\[](.+)[)\]]")


def plain_columns(block: Block, names: Names, notes: list[str]) -> Block:
    """The block with one number or name in each cell, and a distinct heading on each column."""
    columns = [column for column in block.columns if column.heading or any(column.texts)]
    columns = [part for column in columns for part in _opened(column, block.headings)]
    for at, (column, beside) in enumerate(pairwise(columns)):
        if at < 2 and not names.is_result(column.heading):  # the names of blocks are at the left
            columns[at] = column.moved_to_block_starts(beside)
    columns = _with_roles(_with_parameter_named(block, columns), names)
    for at, column in enumerate(columns):
        if not column.heading:
            columns[at] = replace(column, above=[f"column {at + 1}"])
    for heading, count in Counter(column.heading for column in columns).items():
        if count > 1:
            raise InputError(f"column {heading!r} appears twice in row {block.line}; rename or remove one")
    for column in columns[1:]:
        mostly_digits = sum(bool(re.match(r"\W*\d", text)) for text in column.texts) > len(block) / 2
        if mostly_digits and not column.holds_numbers:
            notes.append(f"column {column.heading!r} is not checked, as its cells are not plain numbers")
    return replace(block, columns=columns)


def _opened(column: Column, headings: list[str]) -> list[Column]:
    """The columns that a column of cells such as `θ=0.1`, `30 days` or `96 (-20%)` stands for."""
    if read_heading(column.heading).role == "serial" and column.heading == "row":
        return [column]
    printed = [text for text in column.texts if not (cells.is_blank(text) or cells.BASE.fullmatch(text))]
    if not printed or all(map(reads_as_number, printed)):
        return [column]
    if all(cells.only_settings(text) or reads_as_number(text) for text in printed):
        return _settings(column, headings)
    if read_heading(column.heading).role == "parameter" and all(map(_STEP.fullmatch, printed)):
        steps = [_STEP.fullmatch(text) for text in column.texts]
        names = [step[1] if step else text for step, text in zip(steps, column.texts, strict=True)]
        return [
            column.rewritten("parameter", names),
            column.rewritten("% change", [step[2] if step else "" for step in steps]),
        ]
    return (
        _without_unit(column, printed)
        or _two_numbers(column, printed)
        or _listed(column, printed)
        or [column]
    )


def _settings(column: Column, headings: list[str]) -> list[Column]:
    """One column for each name in the cells. If each row has one name of several: `parameter` and `value`."""
    settings = [cells.settings_in(text) for text in column.texts]
    names = list(dict.fromkeys(name for row in settings for name in row))
    if any(name in headings and name != column.heading for name in names):
        return [column]
    several_in_a_row = any(len(row) > 1 for row in settings)
    if several_in_a_row:
        texts = {name: [row.get(name, cells.ABSENT if row else "") for row in settings] for name in names}
        return [column.rewritten(name, texts[name], is_input=True) for name in names]
    values = [next(iter(row.values()), text) for row, text in zip(settings, column.texts, strict=True)]
    if len(names) == 1:
        return [column.rewritten(names[0], values, is_input=names[0] != column.heading)]
    parameters = [
        next(iter(row), text if cells.BASE.fullmatch(text) else "")
        for row, text in zip(settings, column.texts, strict=True)
    ]
    if any(
        read_heading(heading).role in ("value", "change") for heading in headings if heading != column.heading
    ):
        return [column.rewritten("parameter", parameters)]  # the cells give the base values
    return [column.rewritten("parameter", parameters), column.rewritten("value", values)]


def _without_unit(column: Column, printed: list[str]) -> list[Column]:
    """The numbers alone, if all that have a unit have the same."""
    matches = {text: parts for text in printed if (parts := _WITH_UNIT.fullmatch(text))}
    numbers = {text: parts[1] or parts[3] for text, parts in matches.items()}
    units = {(parts[2] or parts[4]).removesuffix("s") for parts in matches.values()}
    if len(units) != 1 or not all(reads_as_number(numbers.get(text, text)) for text in printed):
        return []
    return [column.rewritten(column.heading, [numbers.get(text, text) for text in column.texts])]


def _two_numbers(column: Column, printed: list[str]) -> list[Column]:
    """The two columns of `96 (-20%)`, or of `0.5 (120)` under `T (Q)`."""
    pairs = {text: (bare_number(parts[1]), parts[2]) for text in printed if (parts := _TWO.fullmatch(text))}
    if not pairs or not all(reads_as_number(part) for text in printed for part in pairs.get(text, [text])):
        return []
    first, second = zip(*(pairs.get(text, (text, "")) for text in column.texts), strict=True)
    both, heading = _TWO.fullmatch(column.heading), read_heading(column.heading)
    first_in_percent, second_in_percent = (
        any(text.endswith("%") for text in part) for part in (first, second)
    )
    if heading.role:
        is_change_first = first_in_percent or (
            not second_in_percent and heading.role == "change" and not both
        )
        headings = ("% change", "value") if is_change_first else ("value", "% change")
    elif second_in_percent or (both and read_heading(both[2]).role == "change"):
        name = both[1] if both and heading.percent else column.heading
        headings = (name, f"{name} %")
    elif both:
        headings = (both[1], both[2])
    else:
        return []
    return [column.rewritten(headings[0], first), column.rewritten(headings[1], second)]


def _listed(column: Column, printed: list[str]) -> list[Column]:
    """The columns of `(0.4, 0.5)` under `(t1, T)`."""

    def items(text: str) -> list[str]:
        inner = _LIST.search(text)
        return re.split(r"[,;] ?", inner[1] if inner else text)

    headings = items(column.heading)
    fits = (len(items(text)) == len(headings) and all(map(reads_as_number, items(text))) for text in printed)
    if len(headings) < 2 or not all(fits):
        return []
    rows = [
        items(text) if len(items(text)) == len(headings) else [text] * len(headings) for text in column.texts
    ]
    return [column.rewritten(heading, [row[at] for row in rows]) for at, heading in enumerate(headings)]


def _with_parameter_named(block: Block, columns: list[Column]) -> list[Column]:
    """`parameter`, `value` and `% change` for two first columns such as `% change` and `A`, if they agree."""
    roles = [read_heading(column.heading).role for column in columns]
    if "parameter" in roles or sorted(roles[:2]) != ["", "change"]:
        return columns
    change, value = columns[:2] if roles[0] else columns[1::-1]
    pairs = [
        (to_number(a.rstrip("% ")), to_number(b)) for a, b in zip(change.texts, value.texts, strict=True)
    ]
    bases = [level / (100 + percent) for percent, level in pairs if percent != -100]
    if len(bases) < 2 or not all(isclose(base, bases[0], rel_tol=_ROUNDED) for base in bases):
        return columns
    return [block.constant("parameter", value.heading), replace(value, above=["value"]), change, *columns[2:]]


def _with_roles(columns: list[Column], names: Names) -> list[Column]:
    """The columns, headed `parameter`, `value`, `% change` or `Q %` where their cells or places show it."""
    roles = ["" if names.meant(column.heading) else read_heading(column.heading).role for column in columns]
    renamed: dict[int, str] = {}
    first = next(
        (
            at
            for at, role in enumerate(roles)
            if role != "serial" or columns[at].heading in ("index", SCENARIO)
        ),
        0,
    )
    has_names = first + 1 < len(columns) and not columns[first].holds_numbers
    if has_names and roles[first] != "parameter" and "parameter" not in roles:
        is_unheaded = not columns[first].heading and not columns[first + 1].heading
        if is_unheaded or roles[first + 1] in ("value", "change"):
            renamed[first], roles[first] = "parameter", "parameter"
    if has_names and roles[first] == "parameter":
        after = columns[first + 1]
        if after.holds_numbers and (not after.heading or roles[first + 1] == "parameter"):
            roles[first + 1] = "value"
            renamed[first + 1] = "value"
        steps = [at for at in range(first + 1, len(columns)) if roles[at] in ("value", "change")]
        if len(steps) > 1 and steps[1] == steps[0] + 1 and roles[steps[0]] == roles[steps[1]]:
            changes = [at for at in steps[:2] if _holds_changes(columns[at])]
            if len(changes) == 1:
                renamed |= {at: "% change" if at in changes else "value" for at in steps[:2]}
    for at in range(2, len(columns)):
        has_step_before = any(role in ("value", "change") for role in roles[:at]) or "parameter" not in roles
        if (
            roles[at] == "change"
            and read_heading(columns[at].heading).percent
            and not roles[at - 1]
            and has_step_before
        ):
            renamed[at] = f"{columns[at - 1].heading} %"
    return [
        replace(column, above=[renamed[at]]) if at in renamed else column for at, column in enumerate(columns)
    ]


def _holds_changes(column: Column) -> bool:
    return (
        read_heading(column.heading).percent
        or are_changes(column.texts)
        or any(text.startswith("+") for text in column.texts)
    )
