"""The headings above a column, which may fill several rows, made one."""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

from invlib._core.names import resolve
from invtools.check.arranging.parts import Block
from invtools.check.headings import FOOTNOTE, Names, read_heading
from invtools.tables.header import UNIT
from invtools.tables.pasted.headings import is_prose

VARIANT = re.compile(r"(case|model|example|scenario|policy|with|without)\b", re.IGNORECASE)
"""The start of a title that names a variant of the model, and so no parameter or result."""


class Label(NamedTuple):
    """A column's headings sorted out: its own name, the name of its group, and a unit or a sign of percent."""

    name: str
    group: str = ""
    unit: str = ""


def read_labels(block: Block, names: Names) -> list[Label]:
    """The label of each column."""
    stacks = [list(dict.fromkeys(filter(None, column.above))) or [""] for column in block.columns]
    results_on_top = any(names.is_result(text) for stack in stacks for text in stack[:-1])
    counts = Counter(block.headings)
    labels = []
    for *upper, lowest in stacks:
        is_word = is_prose(lowest) and not names.is_known(lowest)
        is_variant = results_on_top and is_word and (counts[lowest] > 1 or bool(VARIANT.match(lowest)))
        labels.append(_label(upper, lowest, is_variant, names) if upper else Label(lowest))
    return labels


def repeated_groups(labels: list[Label], names: Names) -> set[str]:
    """The groups that have a result in common, and so are blocks."""
    groups = defaultdict(set)
    for label in labels:
        if label.group and not read_heading(label.name).role and not _expected_name(label, names):
            groups[label.name, label.unit].add(label.group)
    return {group for sharing in groups.values() if len(sharing) > 1 for group in sharing}


def one_heading(label: Label, labels: list[Label], names: Names) -> str:
    """The heading of the column with this label, among these."""
    name = _without_footnote(label.name, labels, names)
    if label.group and not read_heading(label.group).role:
        name = _expected_name(label, names) or _with_group(name, label, labels, names)
    return f"{name} {label.unit}".strip()


def _label(upper: list[str], lowest: str, is_variant: bool, names: Names) -> Label:
    *higher, nearest = upper
    own, is_unit = read_heading(lowest), bool(UNIT.fullmatch(lowest))
    if own.role and read_heading(nearest).role:  # Parameter above Value, or Change above (%)
        return Label(f"{nearest} {lowest}" if is_unit else lowest)
    if own.role and names.meant(nearest) not in names.parameters:  # TC above % change
        return Label(lowest, " ".join(upper))
    if is_unit and not names.meant(lowest):
        return Label(nearest, " ".join(higher), lowest if lowest[0] in "([" else f"({lowest})")
    plain = [text for text in upper if not read_heading(text).percent]
    if plain != upper and not (own.role or own.percent):  # % change above TC
        return Label(lowest, " ".join(plain), "%")
    if is_variant:  # TC above Model 1
        return Label(nearest, " ".join([*higher, lowest]))
    return Label(lowest, " ".join(upper))


def _expected_name(label: Label, names: Names) -> str:
    """A name such as `TC1`, for `TC` under `Case 1`, if that is one of the results expected."""
    last = label.group.rpartition(" ")[2]
    forms = (f"{label.name} {label.group}", f"{label.group} {label.name}", f"{label.name}_{last}")
    return next((form for form in forms if resolve(form, names.results)), "")


def _without_footnote(name: str, labels: list[Label], names: Names) -> str:
    """`Q` for `Q^a`, unless the letter is part of an expected name or tells two columns apart."""
    bare = FOOTNOTE.sub("", name)
    if bare == name or resolve(name, {**names.parameters, **names.results}):
        return name
    has_rival = any(other.name != name and FOOTNOTE.sub("", other.name) == bare for other in labels)
    return name if has_rival else bare


def _with_group(name: str, label: Label, labels: list[Label], names: Names) -> str:
    """A symbol needs no group's name before it. A word such as `Retailer` does, and so does a name that recurs."""
    role = read_heading(label.name).role
    recurs = any(other.name == label.name and other.unit == label.unit and other != label for other in labels)
    if role in ("value", "change") and (recurs or names.is_result(label.group)):
        return label.group if role == "value" else f"{label.group} {name}"
    words = [other.name for other in labels if other.group == label.group and is_prose(other.name)]
    is_unexpected_word = label.name in words and not all(map(names.meant, words))
    return f"{label.group} {name}" if not role and (recurs or is_unexpected_word) else name
