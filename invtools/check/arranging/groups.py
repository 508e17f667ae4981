"""Blocks that stand side by side parted, and each given a column for what its title says."""

from dataclasses import replace
from typing import NamedTuple

from invlib._core.errors import InputError
from invtools.check import cells
from invtools.check.arranging.labels import VARIANT, one_heading, read_labels, repeated_groups
from invtools.check.arranging.parts import BLOCK, Block, Column
from invtools.check.headings import Names, read_heading


class _Group(NamedTuple):
    """What the columns of one block have above them: words, and parameters' values."""

    name: str = ""
    settings: tuple[tuple[str, str], ...] = ()


def parted(block: Block, names: Names, notes: list[str]) -> list[Block]:
    """The blocks that stand side by side in `block`, each with one row of headings."""
    labels, title = read_labels(block, names), block.titles[0]
    for at, column in enumerate(block.columns):
        if column.settings and not labels[at].name:
            labels[at] = labels[at]._replace(name=_only_result(block, names, notes))
            title = "" if title == labels[at].name else title
    repeated = repeated_groups(labels, names)

    shared: list[Column] = []
    groups: dict[_Group, list[Column]] = {}
    latest = shared  # columns before the groups go with each, and those after with the last
    for column, label in zip(block.columns, labels, strict=True):
        group = _Group(label.group if label.group in repeated else "", tuple(column.settings.items()))
        if group != _Group():
            latest = groups.setdefault(group, [])
        heading = one_heading(label._replace(group="") if group.name else label, labels, names)
        latest.append(replace(column, above=[heading]))

    parts = []
    for group, own in (groups or {_Group(): []}).items():
        for part in filter(len, _repeats(replace(block, columns=shared + own))):
            with_values = _with_constants(part, dict(group.settings))
            parts.append(_titled(_titled(with_values, group.name), title))
    return parts


def _only_result(block: Block, names: Names, notes: list[str]) -> str:
    """What the numbers are, in a table with one parameter down and another across."""
    title = block.titles[0]
    if title and not cells.settings_in(title) and not VARIANT.match(title):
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
    names_parameter = roles - {"", "serial"} and not has_names and not VARIANT.match(title)
    if names_parameter and (block.columns[0].holds_numbers or "parameter" in roles):
        return replace(block, columns=[block.constant("parameter", title), *block.columns])
    if BLOCK in block.headings:  # a group's name, under a title
        *columns, label = block.columns
        return replace(block, columns=[*columns, block.constant(BLOCK, f"{title}, {label.texts[0]}")])
    return replace(block, columns=[*block.columns, block.constant(BLOCK, title)])
