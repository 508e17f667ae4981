"""Headings over several rows made one, and blocks that stand side by side parted."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from typing import NamedTuple

from invlib._base.errors import InputError
from invlib._base.names import resolve
from invlib._tools.check import cells
from invlib._tools.check.arranging.parts import BLOCK, Block, Column
from invlib._tools.check.headings import FOOTNOTE, Names, read_heading
from invlib._tools.tables.header import UNIT
from invlib._tools.tables.pasted.headings import is_prose

_NO_PARAMETER = re.compile(r"(case|model|example|scenario|policy|with|without)\b", re.IGNORECASE)


class _Label(NamedTuple):
    """A column's headings sorted out: its own name, the name of its group, and a unit or a sign of percent."""

    name: str
    group: str
    unit: str


def parted(block: Block, names: Names, notes: list[str]) -> list[Block]:
    """The blocks that stand side by side in `block`, each with one row of headings."""
    counts = Counter(block.headings)
    results_on_top = any(
        names.is_result(text)
        for column in block.columns
        for text in column.above[:-1]
        if text != column.heading
    )
    labels = {
        column: _label(column, results_on_top, counts[column.heading] > 1, names) for column in block.columns
    }
    title = block.titles[0]
    if unnamed := [column for column in block.columns if column.settings and not labels[column].name]:
        result = _only_result(block, names, notes)
        title = "" if title == result else title
        labels |= {column: labels[column]._replace(name=result) for column in unnamed}
    repeated = _repeated_groups(list(labels.values()), names)

    shared: list[Column] = []
    groups: dict[tuple[str, ...], list[Column]] = {}
    group_names = {}
    for column, label in labels.items():
        group = label.group if label.group in repeated else ""
        heading = _heading(label._replace(group="") if group else label, list(labels.values()), names)
        key = (group, *map("=".join, column.settings.items()))
        if any(key):
            groups.setdefault(key, []).append(replace(column, above=[heading]))
            group_names[key] = group
        else:  # what follows the groups is printed once, and goes with the last
            (groups[next(reversed(groups))] if groups else shared).append(replace(column, above=[heading]))

    parts = []
    for key, own in groups.items() or [((), [])]:
        settings = own[0].settings if own else {}
        for part in _repeats(replace(block, columns=shared + own)):
            if len(part):
                grouped = _titled(_with_constants(part, settings), group_names.get(key, ""))
                parts.append(_titled(grouped, title))
    return parts


def _label(column: Column, results_on_top: bool, recurs: bool, names: Names) -> _Label:
    *upper, lowest = list(dict.fromkeys(filter(None, column.above))) or [""]
    if not upper:
        return _Label(lowest, "", "")
    own, over = read_heading(lowest), read_heading(upper[-1])
    if own.role and over.role:  # Parameter above Name and Value, or Change above (%)
        return _Label(f"{upper[-1]} {lowest}" if UNIT.fullmatch(lowest) else lowest, "", "")
    if own.role and names.meant(upper[-1]) not in names.parameters and over.subject:
        return _Label(lowest, " ".join(upper), "")
    if UNIT.fullmatch(lowest) and not names.meant(lowest):
        unit = lowest if lowest[0] in "([" else f"({lowest})"
        return _Label(upper[-1], " ".join(upper[:-1]), unit)
    if not own.role and not own.percent and any(read_heading(word).percent for word in upper):
        return _Label(lowest, " ".join(word for word in upper if not read_heading(word).percent), "%")
    is_variant = not names.is_known(lowest) and is_prose(lowest) and (recurs or _NO_PARAMETER.match(lowest))
    if is_variant and results_on_top:  # TC above Model 1
        return _Label(upper[-1], " ".join([*upper[:-1], lowest]), "")
    return _Label(lowest, " ".join(upper), "")


def _repeated_groups(labels: list[_Label], names: Names) -> set[str]:
    """The groups that have a result in common, and so are blocks."""
    groups = defaultdict(set)
    for label in labels:
        if label.group and not read_heading(label.name).role and not _own_name(label, names):
            groups[label.name, label.unit].add(label.group)
    return {group for sharing in groups.values() if len(sharing) > 1 for group in sharing}


def _own_name(label: _Label, names: Names) -> str:
    """A name such as `TC1`, for `TC` under `Case 1`, if that is one of those expected."""
    last = label.group.rpartition(" ")[2]
    forms = (f"{label.name} {label.group}", f"{label.group} {label.name}", f"{label.name}_{last}")
    return next((form for form in forms if resolve(form, names.results)), "")


def _heading(label: _Label, labels: list[_Label], names: Names) -> str:
    """One heading. A symbol needs no group's name before it, and a word such as `Retailer` does."""
    name, role = label.name, read_heading(label.name).role
    rivals = [other for other in labels if FOOTNOTE.sub("", other.name) == FOOTNOTE.sub("", name)]
    if all(other.name == name for other in rivals) and not resolve(
        name, {**names.parameters, **names.results}
    ):
        name = FOOTNOTE.sub("", name)
    if not label.group or read_heading(label.group).role:
        pass
    elif own := _own_name(label, names):
        name = own
    elif role in ("value", "change") and (len(rivals) > 1 or names.is_result(label.group)):
        name = label.group if role == "value" else f"{label.group} {name}"
    elif not role and (_is_one_of_several(label, labels) or _needs_group(label, labels, names)):
        name = f"{label.group} {name}"
    return f"{name} {label.unit}".strip()


def _needs_group(label: _Label, labels: list[_Label], names: Names) -> bool:
    """Whether a heading is a word, in a group whose words are not all names that are expected."""
    words = [other.name for other in labels if other.group == label.group and is_prose(other.name)]
    return label.name in words and not all(map(names.meant, words))


def _is_one_of_several(label: _Label, labels: list[_Label]) -> bool:
    return any((other.name, other.unit) == (label.name, label.unit) and other != label for other in labels)


def _only_result(block: Block, names: Names, notes: list[str]) -> str:
    """What the numbers are, in a table with one parameter down and another across."""
    title = block.titles[0]
    if title and not cells.settings_in(title) and not _NO_PARAMETER.match(title):
        return title
    if not names.objective:
        raise InputError(
            f"the headings in row {block.line} do not say which result the numbers are; "
            "name it in a line above them, or with --minimise or --maximise"
        )
    notes.append(f"no heading names the result, so the numbers are taken to be {names.objective}")
    return names.objective


def _repeats(block: Block) -> list[Block]:
    """The equally wide blocks whose headings repeat, as in `A Q TC h Q TC`; or the block itself."""
    headings = block.headings
    for width in range(2, len(headings) // 2 + 1):
        starts = range(0, len(headings), width)
        sets = [headings[start : start + width] for start in starts]
        has_result = any(read_heading(heading).subject for heading in sets[0][1:])
        same_results = all(other[1:] == sets[0][1:] for other in sets)
        same_first = bool(headings[0]) and all(other[0] == headings[0] for other in sets)
        if len(headings) % width == 0 and has_result and (same_results or same_first):
            return [_filled_rows(replace(block, columns=block.columns[at : at + width])) for at in starts]
    return [block]


def _filled_rows(block: Block) -> Block:
    """The block without the empty rows that a longer one beside it gave it."""
    rows = zip(*(column.texts for column in block.columns), strict=True)
    return block.take([at for at, texts in enumerate(rows) if any(texts)])


def _with_constants(block: Block, settings: dict[str, str]) -> Block:
    """The block with a column for each setting, after its first, which the settings do not displace."""
    constants = [block.constant(name, text) for name, text in settings.items() if name not in block.headings]
    if not constants:
        return block
    first, *others = block.columns
    if others and first.holds_numbers:
        first = replace(first, is_input=True)
    return replace(block, columns=[first, *constants, *others] if others else [*constants, first])


def _titled(block: Block, title: str) -> Block:
    """The block with a column for what its title says: values, the parameter that varies, or a label."""
    if not title:
        return block
    if settings := cells.settings_in(title):
        return _with_constants(block, settings)
    roles = {read_heading(heading).role for heading in block.headings}
    has_names = "parameter" in roles and not block.columns[0].holds_numbers
    names_parameter = roles - {"", "serial"} and not has_names and not _NO_PARAMETER.match(title)
    if names_parameter and (block.columns[0].holds_numbers or "parameter" in roles):
        return replace(block, columns=[block.constant("parameter", title), *block.columns])
    if BLOCK in block.headings:  # a group's name, under a title
        *columns, label = block.columns
        return replace(block, columns=[*columns, block.constant(BLOCK, f"{title}, {label.texts[0]}")])
    return replace(block, columns=[*block.columns, block.constant(BLOCK, title)])
