"""Columns whose cells hold more than a number, opened."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from invlib._core.errors import InputError
from invtools.check import cells
from invtools.check.arranging.parts import Block, Column
from invtools.check.arranging.roles import with_roles
from invtools.check.headings import Names, read_heading
from invtools.tables.marks import bare_number
from invtools.tables.numbers import reads_as_number

_WITH_UNIT = re.compile(r"(.*\d) ([A-Za-z]{2,}(?:/[A-Za-z]+)*)|(.*\d) ?(/[A-Za-z]+)")
_TWO = re.compile(r"(.+?) ?[(\[]([^()]+)[)\]]")
_STEP = re.compile(r"(\S+) \(?([-+−–]?[\d.]+ ?%)\)?")
_LIST = re.compile(r"[(\[](.+)[)\]]")


def plain_columns(block: Block, names: Names, notes: list[str]) -> Block:
    """The block with one number or name in each cell, and a distinct heading on each column."""
    columns = [column for column in block.columns if column.heading or any(column.texts)]
    columns = [_bare_results(column, names) for column in columns]
    columns = [part for column in columns for part in _opened(column, block.headings)]
    for at, (column, beside) in enumerate(pairwise(columns)):
        if at < 2 and not names.is_result(column.heading):  # the names of blocks are at the left
            columns[at] = column.moved_to_block_starts(beside)
            if columns[at].texts != column.texts:
                notes.append("read a name or value in the middle of a block as that of the whole block")
    columns = with_roles(replace(block, columns=columns), names)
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


def _bare_results(column: Column, names: Names) -> Column:
    """The numbers of a result whose cells also name the case that is optimal, as `T2* = 0.19` under `T*`."""
    numbers = [bare_number(text.rpartition("=")[2].strip()) for text in column.texts]
    is_result = names.is_result(column.heading) or re.search("[*∗]", column.heading)
    if is_result and numbers != column.texts and cells.holds_numbers(numbers):
        return column.rewritten(column.heading, numbers)
    return column


def _opened(column: Column, headings: list[str]) -> list[Column]:
    """The columns that a column of cells such as `θ=0.1`, `30 days` or `96 (-20%)` stands for."""
    printed = [text for text in column.texts if not (cells.is_blank(text) or cells.BASE.fullmatch(text))]
    if not printed or all(map(reads_as_number, printed)):
        return [column]
    if all(cells.only_settings(text) or reads_as_number(text) for text in printed):
        return _settings(column, headings)
    if read_heading(column.heading).role == "parameter" and all(map(_STEP.fullmatch, printed)):
        return _names_and_changes(column)
    for open_cells in (_without_unit, _two_numbers, _listed):
        if opened := open_cells(column, printed):
            return opened
    return [column]


def _names_and_changes(column: Column) -> list[Column]:
    """The two columns of `A +20%`."""
    steps = [_STEP.fullmatch(text) for text in column.texts]
    names = [step[1] if step else text for step, text in zip(steps, column.texts, strict=True)]
    changes = [step[2] if step else "" for step in steps]
    return [column.rewritten("parameter", names), column.rewritten("% change", changes)]


def _settings(column: Column, headings: list[str]) -> list[Column]:
    """One column for each name in the cells. If each row has one name of several: `parameter` and `value`."""
    settings = [cells.settings_in(text) for text in column.texts]
    names = list(dict.fromkeys(name for row in settings for name in row))
    others = [heading for heading in headings if heading != column.heading]
    other_roles = {read_heading(heading).role for heading in others}
    if set(names) & set(others) or (len(names) > 1 and "parameter" in other_roles):
        return [column]  # labels, which repeat what other columns say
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
    if other_roles & {"value", "change"}:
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
    first_in_percent, second_in_percent = "%" in "".join(first), "%" in "".join(second)
    if heading.role:
        is_headed_change = heading.role == "change" and not both
        is_change_first = first_in_percent or (is_headed_change and not second_in_percent)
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
