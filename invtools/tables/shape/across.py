"""Blocks in which a parameter's values, or the scenarios themselves, run across the top."""

import re
from math import isfinite, log10
from statistics import fmean, pstdev

from invlib._core.errors import InputError
from invlib._core.text import to_number
from invtools.tables import cells
from invtools.tables.cells import reads_as_number
from invtools.tables.names import Names, read_heading, topic
from invtools.tables.shape.blocks import SCENARIO, Block, Cell, Column

_CORNER = re.compile(r"(.+?) ?(?:↓ ?[\\/]?|[\\/]) ?(.+?) ?→?")
_GENERIC = re.compile(
    r"(optim(al|um) |decision )?(results?|variables?|values?|solutions?|outputs?|items?|quantit(y|ies)|index)",
    re.IGNORECASE,
)
_MUCH_ALIKE = 3
"""With no name to go by, the rows are results if their numbers spread this many times less than a column's."""


def upright(block: Block, names: Names, notes: list[str]) -> Block:
    """The block with its results in columns, and the values in its headings moved to the columns' `settings`."""
    first, *others = block.columns
    has_values_down = len(others) > 2 and others[0].holds_numbers and not _has_value(others[0])
    # One two-way table for each result at the left: the results become the titles of their rows.
    if has_values_down and _have_values(others) and any(map(names.is_result, first.texts)):
        block = Block(others, cells.as_above(first.with_names_moved_up(others[0]).texts), block.line)
    down = _column_of_results(block, names)
    for level in range(len(first.above)) if _have_values(block.columns) else ():
        _read_values(block, level, names, is_turned=down is not None)
    return block if down is None else _turned(block, down, notes)


def are_changes(texts: list[str]) -> bool:
    """Whether numbers are percentage changes, as -20% is. A rate of 8% has no sign."""
    return any(text.endswith("%") for text in texts) and any(text[0] in "+-−–" for text in texts if text)


def _has_value(column: Column) -> bool:
    return any(reads_as_number(heading) or cells.settings_in(heading) for heading in column.above)


def _have_values(columns: list[Column]) -> bool:
    """Whether several of these columns have a heading such as `96` or `A=96`."""
    return sum(map(_has_value, columns)) > 1


def _read_values(block: Block, level: int, names: Names, is_turned: bool) -> None:
    """Move `A=96`, or a bare `96` beside or under `A`, out of one row of headings and into `settings`."""
    numbered = [column for column in block.columns if reads_as_number(column.above[level])]
    changes = are_changes([column.above[level] for column in numbered])
    left = block.columns[: block.columns.index(numbered[0])] if numbered else []
    beside = _take_name_beside(left, level, is_turned)
    for column in block.columns:
        text = column.above[level]
        if column in numbered or (changes and cells.BASE.fullmatch(text)):
            name = beside or _take_name_above(column, level, names)
            if changes and not read_heading(name).percent:
                name = f"% change in {name}" if read_heading(name).subject else "% change"
            if not name:
                raise InputError(
                    f"the numbers across the top, in row {block.line}, belong to no parameter; "
                    f"write them as h={text}, or put a row of headings above them"
                )
            column.settings[name], column.above[level] = text if column in numbered else "0%", ""
        elif settings := cells.settings_in(text):
            column.settings |= settings
            column.above[level] = ""


def _take_name_beside(left: list[Column], level: int, is_turned: bool) -> str:
    """Take `A` out of a corner such as `h \\ A`, or out of the cell before its values: `A,96,144`."""
    for column in left:
        for corner in filter(None, map(_CORNER.fullmatch, column.above)):
            column.above = [corner[1] if heading == corner[0] else heading for heading in column.above]
            return corner[2]
    own = left[-1].above[level] if left else ""
    if not own or _GENERIC.fullmatch(own) or read_heading(own).role == "parameter":
        return ""
    if left[-1].above.count(own) > 1 or not (is_turned or set(left[-1].above) - {own, ""}):
        return ""  # it heads its own column
    left[-1].above[level] = ""
    return topic(own)


def _take_name_above(column: Column, level: int, names: Names) -> str:
    """Take the parameter's name out of the heading that spans its values."""
    for upper in reversed(range(level)):
        if (text := column.above[upper]) and not names.is_result(text):
            column.above[upper] = ""
            return topic(text)
    return ""


def _column_of_results(block: Block, names: Names) -> int | None:
    """The place of the column that names a result in each row, such as `Q, TC, Q, TC`; None if there is none."""
    words = [at for at, column in enumerate(block.columns) if _holds_names(column)]
    if not words or not (across := block.columns[words[-1] + 1 :]):
        return None
    results_across = {names.meant(text) for column in across for text in column.above} & names.results.keys()
    results = {at: sum(map(names.is_result, block.columns[at].texts)) for at in reversed(words)}
    not_units = [at for at in results if not re.fullmatch(r"(?i)units?( of .*)?", block.columns[at].heading)]
    down = max(not_units or words, key=results.__getitem__)
    if results[down] or results_across:
        return down if results[down] > len(results_across) else None
    texts, own = block.columns[down].texts, read_heading(block.columns[down].heading)
    headings = [column.heading for column in across]
    if _have_values(across):
        are_parameters = are_changes(headings) and len(set(texts)) == len(block)
        are_parameters |= own.role == "parameter" and len(words) == 1
        return down if (own.percent and own.subject) or not are_parameters else None
    if names.results or any(map(names.is_known, headings)) or not all(texts) or len(across) < 2:
        return None
    columns = [column.texts for column in across]
    rows = [list(row) for row in zip(*columns, strict=True)]
    return down if _MUCH_ALIKE * _spread(rows) < _spread(columns) else None


def _holds_names(column: Column) -> bool:
    texts = [text for text in column.texts if not cells.is_blank(text)]
    return bool(texts) and not column.holds_numbers and not any(map(cells.only_settings, texts))


def _spread(lines: list[list[str]]) -> float:
    """How much the numbers within a row, or a column, differ in size: on average, in powers of ten."""
    sizes = [[abs(to_number(text.replace(",", ""))) for text in line] for line in lines]
    powers = [[log10(size) for size in line if size and isfinite(size)] for line in sizes]
    return fmean([pstdev(line) for line in powers if len(line) > 1] or [0])


def _turned(block: Block, down: int, notes: list[str]) -> Block:
    """The block with one row for each scenario. What stood left of the results' names now heads groups."""
    last = max(at for at, column in enumerate(block.columns) if _holds_names(column))
    across = [column for column in block.columns[last + 1 :] if any(column.texts)]
    notes.append("the scenarios run across, and the results down")

    def top(heading: str, texts: list[str]) -> Column:
        return Column([heading], [Cell(text, block.line) for text in texts], is_input=heading != SCENARIO)

    varied = dict.fromkeys(name for column in across for name in column.settings)
    columns = [top(name, [column.settings.get(name, cells.ABSENT) for column in across]) for name in varied]
    labels = [" ".join(dict.fromkeys(filter(None, column.above))) for column in across]
    if len(set(labels)) > 1 or not varied:
        columns.insert(0, top(SCENARIO, labels))

    results = [Column([title], [c.cells[row] for c in across]) for row, title in enumerate(block.titles)]
    for at, column in enumerate(block.columns[: last + 1]):
        texts = cells.as_above(column.with_names_moved_up(block.columns[down]).texts)
        if at < down and len(set(texts)) < len(texts):  # its cells recur, so they divide the rows into groups
            for result, text in zip(results, texts, strict=True):
                name = column.heading or "value"
                settings = {name: text} if reads_as_number(text) else cells.settings_in(text)
                result.settings |= settings
                result.above.append("" if settings else text)
        elif at != down and re.search(r"\d", "".join(texts)):
            notes.append(f"left out, as describing the results: column {column.heading or at + 1!r}")
    for result, name in zip(results, block.columns[down].texts, strict=True):
        result.above.append(name)
    return Block(columns + results, [""] * len(across), block.line)
