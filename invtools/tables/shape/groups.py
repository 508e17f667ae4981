"""Several rows of headings made one. Groups of columns that repeat the same results become blocks."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from typing import NamedTuple

from invlib._core.errors import InputError
from invlib._core.names import resolve
from invtools.tables import cells
from invtools.tables.headings import UNIT
from invtools.tables.names import FOOTNOTE, Names, is_prose, read_heading
from invtools.tables.shape.blocks import BLOCK, Block, Column

_VARIANT = re.compile(r"(case|model|example|scenario|policy|with|without)\b", re.IGNORECASE)
"""The start of a title that names a variant of the model, and so no parameter or result."""


class _Label(NamedTuple):
    """A column's headings sorted out: its own name, the name of its group, and a unit or `%`."""

    name: str
    group: str = ""
    unit: str = ""


def side_by_side(block: Block, names: Names, notes: list[str]) -> list[Block]:
    """The blocks that stand side by side in `block`, each with one row of headings.

    `A, h=1, h=1, h=2, h=2` above `, Q, TC, Q, TC` gives two blocks with the headings `A, h, Q, TC`.
    """
    labels, title = _labels(block, names), block.titles[0]
    for at, column in enumerate(block.columns):
        if column.settings and not labels[at].name:
            labels[at] = labels[at]._replace(name=_only_result(block, names, notes))
            title = "" if title == labels[at].name else title
    groups_with = defaultdict(set)
    for label in labels:
        if label.group and not read_heading(label.name).role and not _expected_name(label, names):
            groups_with[label.name, label.unit].add(label.group)
    repeated = {group for sharing in groups_with.values() if len(sharing) > 1 for group in sharing}

    shared: list[Column] = []
    groups: dict[tuple[str, tuple[tuple[str, str], ...]], list[Column]] = {}  # by name and settings
    latest = shared  # columns before the groups go with each, and those after with the last
    for column, label in zip(block.columns, labels, strict=True):
        name = label.group if label.group in repeated else ""
        if name or column.settings:
            latest = groups.setdefault((name, tuple(column.settings.items())), [])
        heading = _heading(label._replace(group="") if name else label, labels, names)
        latest.append(replace(column, above=[heading]))
    return [
        _titled(_titled(_with_constants(part, dict(settings)), name), title)
        for (name, settings), own in (groups or {("", ()): []}).items()
        for part in filter(len, _repeats(replace(block, columns=shared + own)))
    ]


def _labels(block: Block, names: Names) -> list[_Label]:
    stacks = [list(dict.fromkeys(filter(None, column.above))) or [""] for column in block.columns]
    results_on_top = any(names.is_result(text) for stack in stacks for text in stack[:-1])
    counts = Counter(block.headings)

    def label(upper: list[str], lowest: str) -> _Label:
        *higher, nearest = upper
        own, is_unit = read_heading(lowest), bool(UNIT.fullmatch(lowest))
        if own.role and read_heading(nearest).role:  # Parameter above Value, or Change above (%)
            return _Label(f"{nearest} {lowest}" if is_unit else lowest)
        if own.role and names.meant(nearest) not in names.parameters:  # TC above % change
            return _Label(lowest, " ".join(upper))
        if is_unit and not names.meant(lowest):  # TC above ($)
            return _Label(nearest, " ".join(higher), lowest if lowest[0] in "([" else f"({lowest})")
        plain = [text for text in upper if not read_heading(text).percent]
        if plain != upper and not (own.role or own.percent):  # % change above TC
            return _Label(lowest, " ".join(plain), "%")
        is_word = is_prose(lowest) and not names.is_known(lowest)
        if results_on_top and is_word and (counts[lowest] > 1 or _VARIANT.match(lowest)):  # TC above Model 1
            return _Label(nearest, " ".join([*higher, lowest]))
        return _Label(lowest, " ".join(upper))

    return [label(upper, lowest) if upper else _Label(lowest) for *upper, lowest in stacks]


def _heading(label: _Label, labels: list[_Label], names: Names) -> str:
    """The heading of one column among these: `Q` for `Q^a` under `Results`, but `Profit Retailer`."""
    name, bare = label.name, FOOTNOTE.sub("", label.name)
    has_rival = any(other.name != name and FOOTNOTE.sub("", other.name) == bare for other in labels)
    if not has_rival and not resolve(name, names.all):
        name = bare
    if label.group and not read_heading(label.group).role:
        name = _expected_name(label, names) or _with_group(name, label, labels, names)
    return f"{name} {label.unit}".strip()


def _expected_name(label: _Label, names: Names) -> str:
    """`TC_1` for `TC` under `Case 1`, if the model has such a result; or else empty text."""
    last = label.group.rpartition(" ")[2]
    forms = (f"{label.name} {label.group}", f"{label.group} {label.name}", f"{label.name}_{last}")
    return next((form for form in forms if resolve(form, names.results)), "")


def _with_group(name: str, label: _Label, labels: list[_Label], names: Names) -> str:
    """A symbol needs no group's name before it. A word such as `Retailer` does, and so does a name that recurs."""
    role = read_heading(label.name).role
    recurs = any(other.name == label.name and other.unit == label.unit and other != label for other in labels)
    if role in ("value", "change") and (recurs or names.is_result(label.group)):
        return label.group if role == "value" else f"{label.group} {name}"
    words = [other.name for other in labels if other.group == label.group and is_prose(other.name)]
    is_unexpected_word = label.name in words and not all(map(names.meant, words))
    return f"{label.group} {name}" if not role and (recurs or is_unexpected_word) else name


def _only_result(block: Block, names: Names, notes: list[str]) -> str:
    """What the numbers are, in a table with one parameter down and another across."""
    title = block.titles[0]
    if title and not cells.settings_in(title) and not _VARIANT.match(title):
        return title
    if not names.objective:
        raise InputError(
            f"the headings in row {block.line} do not say which result the numbers are; "
            "name it in a line above them, or with --minimise or --maximise"
        )
    notes.append(f"no heading names the result, so the numbers are taken to be {names.objective}")
    return names.objective


def _repeats(block: Block) -> list[Block]:
    """The equally wide blocks whose headings repeat, as in `A Q TC h Q TC`; or else the block itself."""
    headings = block.headings
    for width in range(2, len(headings) // 2 + 1):
        starts = range(0, len(headings), width)
        parts = [replace(block, columns=block.columns[at : at + width]) for at in starts]
        has_result = any(read_heading(heading).subject for heading in headings[1:width])
        same_results = all(part.headings[1:] == headings[1:width] for part in parts)
        same_first = bool(headings[0]) and all(part.headings[0] == headings[0] for part in parts)
        if len(headings) % width == 0 and has_result and (same_results or same_first):
            return [part.without_empty_rows() for part in parts]  # one may be shorter than the others
    return [block]


def _with_constants(block: Block, settings: dict[str, str]) -> Block:
    """The block with a column for each setting, after its first column."""
    constants = [block.constant(name, text) for name, text in settings.items() if name not in block.headings]
    if not constants:
        return block
    first, *others = block.columns
    if others and first.holds_numbers:
        first = replace(first, is_input=True)
    return replace(block, columns=[first, *constants, *others] if others else [*constants, first])


def _titled(block: Block, title: str) -> Block:
    """The block with a column for its title: `θ` for `θ=0.1`, `parameter` for `Effect of h`, or else a label."""
    if not title:
        return block
    if settings := cells.settings_in(title):
        return _with_constants(block, settings)
    roles = [read_heading(heading).role for heading in block.headings]
    has_names = "parameter" in roles and not block.columns[roles.index("parameter")].holds_numbers
    has_steps = set(roles) - {"", "serial"} and block.columns[0].holds_numbers
    if has_steps and not (has_names or _VARIANT.match(title)):
        return replace(block, columns=[block.constant("parameter", title), *block.columns])
    if BLOCK in block.headings:  # a group's name, under a title
        *columns, label = block.columns
        return replace(block, columns=[*columns, block.constant(BLOCK, f"{title}, {label.texts[0]}")])
    return replace(block, columns=[*block.columns, block.constant(BLOCK, title)])
