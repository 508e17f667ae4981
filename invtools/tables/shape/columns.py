"""The columns of a block, with one number or name in each cell and a heading that says what they hold."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from math import isclose

from invlib._core.errors import InputError
from invlib._core.text import to_number
from invtools.tables import cells
from invtools.tables.cells import bare_number, reads_as_number
from invtools.tables.grid import note_once
from invtools.tables.names import Names, Role, read_heading
from invtools.tables.shape.across import are_changes
from invtools.tables.shape.blocks import SCENARIO, Block, Column
from invtools.tables.sheet import place

_WITH_UNIT = re.compile(r"(.*\d)(?: (?=[A-Za-z]{2})| ?(?=/))((?:/?[A-Za-z]++)+)")
_TWO = re.compile(r"(.{1,80}?) ?[(\[]([^()]+)[)\]]")
_NAME_AND_CHANGE = re.compile(r"(\S+) \(?([-+−–]?[\d.]+ ?%)\)?")
_FALL = re.compile(r"[↓↘]|\b(decreas|down\b|fall|drop|less\b|lower\b|loss\b|neg)", re.IGNORECASE)
_STEPS = ("value", "change")
_ROUNDED = 0.01
"""Values that follow from their percentages still differ by this share, as they are printed rounded."""


def plain_columns(block: Block, names: Names, notes: list[str]) -> Block:
    columns = [column for column in block.columns if column.heading or any(column.texts)]
    columns = [_numbers_alone(column, names) for column in columns]
    columns = [part for column in columns for part in _split(column, block.headings, notes)]
    for at, (column, beside) in enumerate(pairwise(columns[:3])):  # the names of runs of rows are at the left
        moved = column.with_names_moved_up(beside)
        if moved is not column and not names.is_result(column.heading):
            columns[at] = moved
            notes.append("read a name or value in the middle of a block as that of the whole block")
    columns = _with_parameter_named(replace(block, columns=columns))
    for find_headings in (_names_at_left, _values_after_names, _change_beside_value, _changes_after_results):
        roles = [names.role(column.heading) for column in columns]
        for at, heading in find_headings(columns, roles).items():
            columns[at] = replace(columns[at], above=[heading])
    for column, steps in pairwise(columns):
        if names.role(column.heading) == "parameter":
            _dashes_as_above(column, steps, notes)
    for at, column in enumerate(columns):
        columns[at] = replace(column, above=[column.heading or f"column {at + 1}"])
    for heading, count in Counter(column.heading for column in columns).items():
        if count > 1:
            raise InputError(f"column {heading!r} appears twice in row {block.line}; rename or remove one")
    return replace(block, columns=[_with_marks_noted(column, names, notes) for column in columns])


def _dashes_as_above(parameters: Column, steps: Column, notes: list[str]) -> None:
    """`-,20` under `A,-20` is another row for A. Beside 0 or no number, a dash marks the base case."""
    for row, (cell, step) in enumerate(zip(parameters.cells, steps.texts, strict=True)):
        if row and cell.text in tuple("-−–—") and reads_as_number(step) and to_number(step):
            parameters.cells[row] = cell._replace(text="")
            note_once(notes, "read a dash in place of a parameter as the one above", f"row {cell.line}")


def _numbers_alone(column: Column, names: Names) -> Column:
    """`0.19` for `T2* = 0.19` under a result's heading, and `30` for `30 days` if the column has one unit."""
    texts = column.texts
    numbers = [bare_number(text.rpartition("=")[2].strip()) for text in texts]
    is_result = names.is_result(column.heading) or re.search("[*∗]", column.heading)
    if is_result and cells.holds_numbers(numbers):
        texts = numbers
    with_unit = [_WITH_UNIT.fullmatch(text) for text in texts]
    numbers = [parts[1] if parts else text for parts, text in zip(with_unit, texts, strict=True)]
    has_one_unit = len({parts[2].removesuffix("s") for parts in with_unit if parts}) == 1
    if has_one_unit and all(reads_as_number(text) or cells.gives_no_value(text) for text in numbers):
        texts = numbers
    bare = [cell._replace(text=text) for cell, text in zip(column.cells, texts, strict=True)]
    return replace(column, cells=bare)


def _with_marks_noted(column: Column, names: Names, notes: list[str]) -> Column:
    """The column, with a note on any digit, word or arrow that was taken off its numbers.

    Among changes that have no signs, an arrow is one: `8.61↓` under `T (%)` is -8.61.
    """
    name, heading = column.heading, read_heading(column.heading)
    is_result = not (heading.role or column.is_input or names.meant(name) in names.parameters)
    holds_changes = heading.percent or heading.role == "change" or (names.percent and is_result)
    has_signs = any(cell.original.startswith(tuple("-−–")) for cell in column.cells)
    noted, is_checked = [], column.holds_numbers
    for cell in column.cells:
        digits = cell.text.lstrip("+-")
        taken_off = cell.original.replace(digits, "", 1) if reads_as_number(cell.text) else ""
        if not is_checked and cells.starts_with_digit(cell.text):
            note_once(notes, f"column {name!r} is not checked", "too few of its cells are plain numbers")
        elif _FALL.search(taken_off):
            cell = cell._replace(text=f"-{digits}") if holds_changes and not has_signs else cell
            meaning = "a minus sign" if cell.text[0] == "-" else "a trend, and not as a minus sign"
            note_once(notes, f"read a fall as {meaning}", f"{cell.original!r} in {place(cell.line, name)}")
        elif re.search(r"\d|[^\W\d]{2}", taken_off):
            note_once(notes, f"read only the numbers in column {name!r}", f"{cell.original!r} as {cell.text}")
        noted.append(cell)
    return replace(column, cells=noted)


def _split(column: Column, headings: list[str], notes: list[str]) -> list[Column]:
    """The columns that a column of cells such as `θ=0.1`, `A +20%` or `96 (-20%)` stands for."""
    printed = [text for text in column.texts if not cells.gives_no_value(text)]
    if all(map(reads_as_number, printed)):
        return [column]
    if all(cells.only_settings(text) or reads_as_number(text) for text in printed):
        return _split_settings(column, headings, notes)
    if read_heading(column.heading).role == "parameter" and all(map(_NAME_AND_CHANGE.fullmatch, printed)):
        names, changes = zip(*(_two_parts(_NAME_AND_CHANGE, text) for text in column.texts), strict=True)
        return [column.rewritten("parameter", names), column.rewritten("% change", changes)]
    return _split_pairs(column, printed) or _split_lists(column, printed) or [column]


def _two_parts(pattern: re.Pattern[str], text: str) -> tuple[str, str]:
    return (bare_number(parts[1]), parts[2]) if (parts := pattern.fullmatch(text)) else (text, "")


def _split_settings(column: Column, headings: list[str], notes: list[str]) -> list[Column]:
    """`A=96, h=1.5` gives the columns `A` and `h`. `A=96` above `h=1.5` gives `parameter` and `value`."""
    settings = [cells.settings_in(text) for text in column.texts]
    names = list(dict.fromkeys(name for row in settings for name in row))
    others = [heading for heading in headings if heading != column.heading]
    other_roles = {read_heading(heading).role for heading in others}
    if set(names) & set(others) or (len(names) > 1 and "parameter" in other_roles):
        return [column]  # labels, which repeat what other columns say
    if any(len(row) > 1 for row in settings):
        texts = {name: [row.get(name, cells.ABSENT if row else "") for row in settings] for name in names}
        return [column.rewritten(name, texts[name], is_input=True) for name in names]
    rows = list(zip(settings, column.texts, strict=True))
    values = [next(iter(row.values()), text) for row, text in rows]
    if len(names) == 1:
        return [column.rewritten(names[0], values, is_input=names[0] != column.heading)]
    parameters = [next(iter(row), text if cells.BASE.fullmatch(text) else "") for row, text in rows]
    if other_roles.isdisjoint(_STEPS):
        return [column.rewritten("parameter", parameters), column.rewritten("value", values)]
    notes.append(f"the base values in column {column.heading!r} are not used; give them with -p")
    return [column.rewritten("parameter", parameters)]


def _split_pairs(column: Column, printed: list[str]) -> list[Column]:
    """The two columns of `96 (-20%)`, or of `0.5 (120)` under `T (Q)`."""
    if not all(reads_as_number(part) for text in printed for part in filter(None, _two_parts(_TWO, text))):
        return []
    first, second = zip(*(_two_parts(_TWO, text) for text in column.texts), strict=True)
    both, heading = _TWO.fullmatch(column.heading), read_heading(column.heading)
    first_in_percent, second_in_percent = "%" in "".join(first), "%" in "".join(second)
    if heading.role:
        is_change_first = first_in_percent or (heading.role == "change" and not (both or second_in_percent))
        headings = ("% change", "value") if is_change_first else ("value", "% change")
    elif second_in_percent or (both and read_heading(both[2]).role == "change"):
        name = both[1] if both and heading.percent else column.heading
        headings = (name, f"{name} %")
    elif both:
        headings = (both[1], both[2])
    else:
        return []
    return [column.rewritten(headings[0], first), column.rewritten(headings[1], second)]


def _split_lists(column: Column, printed: list[str]) -> list[Column]:
    """The columns of `(0.4, 0.5)` under `(t1, T)`."""

    def items(text: str) -> list[str]:
        inner = re.fullmatch(r"\D*?[(\[](.+)[)\]]\D*", text[:200])
        return re.split(r"[,;] ?", inner[1] if inner else text)

    headings = items(column.heading)
    fits = (len(items(text)) == len(headings) and all(map(reads_as_number, items(text))) for text in printed)
    if len(headings) < 2 or not all(fits):
        return []
    rows = [[text] * len(headings) if cells.gives_no_value(text) else items(text) for text in column.texts]
    return [column.rewritten(heading, [row[at] for row in rows]) for at, heading in enumerate(headings)]


def _with_parameter_named(block: Block) -> list[Column]:
    """`% change, A` above `-20, 96` and `20, 144` becomes `parameter, value, % change`, as the numbers agree."""
    columns, roles = block.columns, [read_heading(heading).role for heading in block.headings]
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
    """`Parameter,` above `A,96` becomes `Parameter,value`."""
    if "parameter" not in roles[:-1]:
        return {}
    at = roles.index("parameter") + 1
    is_spanned = not columns[at].heading or roles[at] == "parameter"
    follows_names = columns[at].holds_numbers and not columns[at - 1].holds_numbers
    return {at: "value"} if is_spanned and follows_names else {}


def _change_beside_value(columns: list[Column], roles: list[Role]) -> dict[int, str]:
    """`Percentage,Variation` above `-20%,96` becomes `% change,value`."""

    def heading(column: Column) -> str:
        is_signed = any(text.startswith("+") for text in column.texts) or are_changes(column.texts)
        return "% change" if is_signed or read_heading(column.heading).percent else "value"

    first = next((at for at, role in enumerate(roles[:-1]) if role in _STEPS), None)
    if first is None or roles[first] != roles[first + 1]:
        return {}
    headings = {at: heading(columns[at]) for at in (first, first + 1)}
    return headings if len(set(headings.values())) == 2 else {}


def _changes_after_results(columns: list[Column], roles: list[Role]) -> dict[int, str]:
    """`Q,% change` becomes `Q,Q %`, unless the parameters still lack a column of values or changes."""
    headings = {}
    for at in range(2, len(columns)):
        is_needed = "parameter" in roles and not any(role in _STEPS for role in roles[:at])
        is_percent = roles[at] == "change" and read_heading(columns[at].heading).percent
        if is_percent and not (roles[at - 1] or is_needed):
            headings[at] = f"{columns[at - 1].heading} %"
    return headings
