"""A printed table cut into blocks: each set of headings, with the rows and titles under it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from invlib._core.errors import InputError
from invtools.check import cells
from invtools.check.arranging.heads import LONGEST_NAME, heading_rows, is_levels
from invtools.check.arranging.levels import is_level
from invtools.check.arranging.parts import Block, Cell, Column
from invtools.check.arranging.rows import Row, read_rows
from invtools.check.headings import Names
from invtools.tables.assembling import overflow
from invtools.tables.header import UNIT
from invtools.tables.limits import PRINTED_CELLS, within
from invtools.tables.marks import is_aside
from invtools.tables.numbers import reads_as_number
from invtools.tables.records import Record, Source

_LONGEST_TITLE = 8
"""A line of more words among the rows is a remark, and no title of a block."""
_LOOK_BACK = 20
"""Headings are sought in so many rows above the numbers, and a column's kind in so many above a cell."""


@dataclass
class _Draft:
    """A block whose rows are being gathered."""

    headings: list[Row]
    rows: list[Row] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)


def read_blocks(source: Source, names: Names) -> list[Block]:
    """Each set of headings with the rows under it. What is left out goes into the notes."""
    rows = read_rows(source)
    if not rows:
        raise InputError("the file is empty")
    drafts = _drafts(rows, names)
    if not drafts:
        raise InputError(_why_no_rows(rows))

    first = drafts[0].headings[0].line
    if rows[0].line < first:
        source.notes.append(f"the headings are in row {first}; what is above them is left out")
    used = {cell.line for draft in drafts for row in draft.headings + draft.rows for cell in row.cells}
    titles = {title for draft in drafts for title in draft.titles}
    unused = [
        row.line for row in rows if row.line > first and row.line not in used and row.text not in titles
    ]
    if unused:
        source.notes.append(f"left out, as holding no number: row {', '.join(map(str, unused))}")
    return _main_blocks([_block(draft, source.separator) for draft in drafts], names, source.notes)


def _drafts(rows: list[Row], names: Names) -> list[_Draft]:
    width = max(max(row.filled) for row in rows) + 1
    drafts: list[_Draft] = []
    words: list[Row] = []  # the rows since the last one of results
    title = ""
    for at, row in enumerate(rows):
        draft, following = drafts[-1] if drafts else None, rows[min(at + 1, len(rows) - 1)]
        is_inside = draft or not all(other.is_lone for other in words)
        if is_inside and (led := _led_in(row, following, draft.rows[-_LOOK_BACK:] if draft else [])):
            rows[at + 1] = led
        elif not _has_results(row, width, following, words, draft, names):
            words = [*words[-_LOOK_BACK:], row]
        else:
            if headings := heading_rows(words, row, names, needed=not draft):
                draft = _Draft(headings)
                drafts.append(draft)
            if not draft:
                raise InputError(
                    "no row of headings was found; put the name of each column above its numbers"
                )
            others = [other for other in words if other not in headings]
            title = others[-1].text if others and _is_title(others[-1]) else title
            draft.rows.append(row)
            draft.titles.append(title)
            words = []
    return drafts


def _has_results(
    row: Row, width: int, following: Row, words: list[Row], draft: _Draft | None, names: Names
) -> bool:
    """Whether a row belongs to the body of a block, after these rows of `words`."""
    goes_on = draft and all(other.is_lone and 0 in other.filled for other in words)
    if draft and goes_on and row.numbers:
        return not _heads_anew(row, following, draft)
    if row.numbers:
        return not is_levels(row, words, names)
    if row.is_settings:
        return len(row.filled) > 1 and width - 1 in row.filled
    return bool(draft and goes_on and _is_result_in_words(row, draft, names))


def _heads_anew(row: Row, following: Row, draft: _Draft) -> bool:
    """Under values across the top, whether a row has the values of another block."""
    name, top, first = row.filled.get(0), draft.headings[-1], draft.rows[0].filled.get(0)
    if not (name and top.numbers) or 0 in row.numbers:
        return False
    is_new = all(name != earlier.filled.get(0) for earlier in draft.rows[:_LOOK_BACK])
    results_restart = following is not row and following.filled.get(0) == first
    return name == top.filled.get(0) or (is_new and results_restart and len(draft.rows) > 1)


def _is_result_in_words(row: Row, draft: _Draft, names: Names) -> bool:
    """Where results run down, whether a row without numbers is one of them, as `Case, I, II` is."""
    first, top = draft.rows[0], draft.headings[-1]
    name = max(first.words.keys() - set(first.numbers), default=None)
    places = [at for at in first.numbers if name is not None and at > name]
    if not places or row.is_lone or not row.filled.keys() >= {name, *places} or max(row.filled) > places[-1]:
        return False
    entries = [row.filled[at] for at in places]
    is_heading = any(names.is_known(text) or is_level(text) for text in entries)
    return not is_heading and set(row.filled.values()).isdisjoint(top.filled.values())


def _led_in(row: Row, following: Row, earlier: Sequence[Row]) -> Row | None:
    """The `following` row with a name or value that is alone on its line put into its empty cell, if so."""
    if len(row.filled) > 1 or not following.numbers:
        return None
    ((at, text),) = row.filled.items()
    if at >= following.numbers[0] or at in following.filled:
        return None
    is_among_numbers = at in next((other for other in reversed(earlier) if at in other.filled), row).numbers
    if is_aside(text) or len(text.split()) > LONGEST_NAME or is_among_numbers != bool(row.numbers):
        return None
    return Row(following.line, [*following.cells[:at], row.cells[at], *following.cells[at + 1 :]])


def _is_title(row: Row) -> bool:
    says_nothing_is_there = any(map(cells.is_blank, row.filled.values()))
    if is_aside(row.text) or says_nothing_is_there or row.numbers:
        return False
    is_running_head = bool(re.search(r"\b(19|20)\d\d\b|\bet al\b", row.text))
    return bool(cells.settings_in(row.text)) or (
        len(row.text.split()) <= _LONGEST_TITLE and not is_running_head
    )


def _why_no_rows(rows: list[Row]) -> str:
    if any(row.numbers for row in rows):
        return f"there are no rows under the headings in row {rows[-1].line}"
    if any(sum(map(reads_as_number, row.text.split())) > 1 for row in rows):
        return "no cell holds a number alone; put each row on a line, and tabs, commas or spaces between its cells"
    return "the table holds no numbers"


def _block(draft: _Draft, separator: str) -> Block:
    headed = max(len(row.cells) for row in draft.headings)
    named = max(max(row.filled) for row in draft.headings) + 1
    if headed == 1 and all(len(row.cells) == 1 for row in draft.rows) and len(draft.rows) > 1:
        raise InputError("each line holds one cell; put each row of the table on a line of its own")
    for row in draft.rows:
        if separator and max(row.filled) >= headed:
            raise InputError(overflow(Record(row.line, row.texts), named, separator))
    width = max(max(row.filled) for row in draft.headings + draft.rows) + 1
    within(width * len(draft.rows) // 2, PRINTED_CELLS)  # empty ones count by half
    columns = [
        Column(
            [row.filled.get(at, "") for row in draft.headings],
            [row.cells[at] if at < len(row.cells) else Cell("", row.line) for row in draft.rows],
        )
        for at in range(width)
    ]
    columns = [column for column in columns if any(column.above) or any(column.texts)]
    _widen_spans(columns)
    return Block(columns, draft.titles, draft.headings[0].line)


def _widen_spans(columns: list[Column]) -> None:
    """In a spreadsheet or CSV file, a heading over several columns is written above the first alone."""
    for level in range(len(columns[0].above) - 1):
        row = [column.above[level] for column in columns]
        if any(left and left == right for left, right in pairwise(row)):
            continue  # the format has told the spans already
        for left, column in pairwise(columns):
            has_parts = any(left.above[level + 1 :]) and any(column.above[level + 1 :])
            same_group = left.above[:level] == column.above[:level]
            is_unit = UNIT.fullmatch(left.heading) and "%" not in left.heading
            if not column.above[level] and has_parts and same_group and not is_unit:
                column.above[level] = left.above[level]


def _main_blocks(blocks: list[Block], names: Names, notes: list[str]) -> list[Block]:
    """The blocks without those, such as a list of base values, that have nothing in common with the main one."""

    def words(block: Block) -> set[str]:
        return {
            text for text in block.headings + block.columns[0].texts if text and not reads_as_number(text)
        }

    main = max(blocks, key=lambda block: (any(map(names.is_result, words(block))), len(block.columns)))
    main_words, kept = words(main), []
    for block in blocks:
        is_alike = len(block.columns) == len(main.columns) or any(map(names.is_result, words(block)))
        is_list = len(block.columns) == 2 < len(main.columns) and not block.columns[0].holds_numbers
        if is_alike or (main_words & words(block) and not is_list):
            kept.append(block)
        else:
            notes.append(f"left out, as another table: rows {block.line} to {block.lines[-1]}")
    return kept
