"""The rows of a printed table told apart: headings, numbers, the titles of blocks, and notes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, zip_longest

from invlib._base.errors import InputError
from invlib._tools.check import cells
from invlib._tools.check.arranging.parts import Block, Cell, Column
from invlib._tools.check.headings import Names
from invlib._tools.tables.assembling import overflow
from invlib._tools.tables.header import UNIT
from invlib._tools.tables.limits import within
from invlib._tools.tables.marks import is_aside
from invlib._tools.tables.numbers import reads_as_number
from invlib._tools.tables.records import Record, Source

_LONGEST_TITLE = 8
"""A line of more words among the rows is a remark, and no title of a block."""
_LONGEST_NAME = 4
"""A line of more words is no name of a parameter or a column."""


@dataclass(eq=False)
class _Row:
    line: int
    cells: list[Cell]

    @cached_property
    def filled(self) -> dict[int, str]:
        return {at: cell.text for at, cell in enumerate(self.cells) if cell.text}

    @cached_property
    def numbers(self) -> list[int]:
        return [at for at, text in self.filled.items() if reads_as_number(text)]

    @cached_property
    def words(self) -> dict[int, str]:
        return {at: text for at, text in self.filled.items() if not cells.is_blank(text)}

    @property
    def text(self) -> str:
        return ", ".join(dict.fromkeys(self.filled.values()))

    @property
    def is_lone(self) -> bool:
        """Whether it has one cell, or one text that starts at the left and spans."""
        return len(self.filled) == 1 or (0 in self.filled and len(set(self.filled.values())) == 1)

    @property
    def is_settings(self) -> bool:
        """Whether each cell gives a value to another name."""
        texts = self.filled.values()
        return all(map(cells.only_settings, texts)) and len(cells.settings_in(self.text)) >= len(texts)


@dataclass
class _Draft:
    """A block whose rows are being gathered."""

    headings: list[_Row]
    rows: list[_Row] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)


def read_blocks(source: Source, names: Names) -> list[Block]:
    """Each set of headings with the rows under it. What is left out goes into the notes."""
    rows = list(_rows(source))
    if not rows:
        raise InputError("the file is empty")
    width = max(max(row.filled) for row in rows) + 1
    drafts: list[_Draft] = []
    waiting: list[_Row] = []  # the rows since the last one of results
    left_out: list[_Row] = []
    title = ""
    for row, following in pairwise([*rows, None]):
        assert row is not None
        if _leads_into(row, following, drafts, waiting):
            continue
        if not _has_results(row, width) or _is_levels(row, waiting, drafts, names):
            waiting.append(row)
            continue
        headings = _headings(waiting, row, names, is_first=not drafts)
        if not (headings or drafts):
            raise InputError("no row of headings was found; put the name of each column above its numbers")
        if headings:
            drafts.append(_Draft(headings))
        others = [other for other in waiting if other not in headings]
        if others and _is_title(others[-1]):
            title = others[-1].text
            others = others if len(drafts[0].rows) == 0 else others[:-1]
        left_out += others
        waiting = []
        drafts[-1].rows.append(row)
        drafts[-1].titles.append(title)
    if not drafts:
        raise InputError(_why_no_rows(rows))

    first = drafts[0].headings[0].line
    if any(row.line < first for row in left_out):
        source.notes.append(f"the headings are in row {first}; what is above them is left out")
    titles = {title for draft in drafts for title in draft.titles}
    unused = [row for row in left_out + waiting if row.line > first and row.text not in titles]
    if unused:
        source.notes.append(
            f"left out, as holding no number: row {', '.join(str(row.line) for row in unused)}"
        )
    return _main_blocks([_block(draft, source.separator) for draft in drafts], names, source.notes)


def _rows(source: Source) -> Iterator[_Row]:
    size = 0
    for record in source.records:
        within(len(record.cells), "columns")
        within(size := size + sum(map(bool, record.cells)), "printed cells")
        for texts in _lines_of(record):
            pairs = zip_longest(texts, record.printed, fillvalue="")
            row = _Row(record.line, [_cell(text, printed, record.line) for text, printed in pairs])
            if row.filled:
                yield row


def _cell(text: str, printed: str, line: int) -> Cell:
    if printed:  # a workbook's number, which its format may show with a unit
        return Cell(text if reads_as_number(text) else printed, line, printed)
    return Cell(cells.tidied(text), line)


def _lines_of(record: Record) -> list[list[str]]:
    """The rows in a row whose cells each hold a number on every line, as a converter may leave a block."""
    split = [cell.split("\n") for cell in record.cells]
    tall = [lines for lines in split if len(lines) > 1]
    all_numbers = all(reads_as_number(cells.tidied(line)) for lines in tall for line in lines)
    if len(tall) < 2 or len(set(map(len, tall))) > 1 or not all_numbers:
        return [record.cells]
    return [list(texts) for texts in zip_longest(*split, fillvalue="")]


def _has_results(row: _Row, width: int) -> bool:
    return bool(row.numbers) or (row.is_settings and len(row.filled) > 1 and width - 1 in row.filled)


def _leads_into(row: _Row, following: _Row | None, drafts: list[_Draft], waiting: list[_Row]) -> bool:
    """Move a name or value that is alone on its line into the empty cell under it. Returns whether it did."""
    if not (following and following.numbers and len(row.filled) == 1 and (drafts or _any_wide(waiting))):
        return False
    ((at, text),) = row.filled.items()
    if at >= following.numbers[0] or at in following.filled or is_aside(text):
        return False
    above = (earlier for earlier in reversed(drafts[-1].rows) if at in earlier.filled) if drafts else iter(())
    is_among_numbers = at in next(above, row).numbers
    if len(text.split()) > _LONGEST_NAME or is_among_numbers != bool(row.numbers):
        return False
    following.cells[at] = row.cells[at]
    for cached in ("filled", "numbers", "words"):
        vars(following).pop(cached, None)
    return True


def _any_wide(rows: list[_Row]) -> bool:
    return any(not row.is_lone for row in rows)


def _is_levels(row: _Row, waiting: list[_Row], drafts: list[_Draft], names: Names) -> bool:
    """Whether a row with numbers is one of headings, such as `Parameter, -20%, +20%`."""
    if not row.numbers or (0 in row.numbers and not (waiting and waiting[-1].numbers)):
        return False
    wide = [other for other in waiting if not other.is_lone or 0 not in other.filled]
    if drafts and not wide:
        lowest = drafts[-1].headings[-1]
        return bool(lowest.numbers) and 0 in row.filled and row.filled[0] == lowest.filled.get(0)
    if not wide:
        return 0 not in row.numbers
    if 0 in row.numbers:
        return False
    stub = {at: text for at, text in row.filled.items() if at < row.numbers[0]}
    is_new = any(text != wide[-1].filled.get(at) for at, text in stub.items())
    if is_new and (any(map(names.is_known, wide[-1].filled.values())) or wide[-1].numbers):
        return False
    spans = cells.as_above(
        wide[-1].filled.get(at, "") for at in range(max(len(row.cells), len(wide[-1].cells)))
    )
    return len(row.numbers) > 1 and all(spans.count(spans[at]) > 1 and spans[at] for at in row.numbers)


def _headings(waiting: list[_Row], first: _Row, names: Names, is_first: bool) -> list[_Row]:
    """Of the rows above `first`, those that head its columns."""

    def heads_results(row: _Row) -> bool:
        covered = len(row.words.keys() & set(first.numbers or first.filled))
        return covered > 0 and (2 * covered >= len(first.numbers) or 0 not in row.filled)

    wide = [row for row in waiting if not (row.is_lone or row.is_settings or is_aside(row.text))]
    lowest = [row for row in wide if len(row.words) > 1 and heads_results(row)]
    if is_first:
        lowest = lowest or wide or waiting
    if not lowest:
        return []
    top = bottom = waiting.index(lowest[-1])
    while top > 0 and _is_upper(waiting[top - 1], waiting[top], names):
        top -= 1
    while bottom + 1 < len(waiting) and all(map(UNIT.fullmatch, waiting[bottom + 1].filled.values())):
        bottom += 1
    return waiting[top : bottom + 1]


def _is_upper(upper: _Row, lower: _Row, names: Names) -> bool:
    """Whether a row is part of the headings under it, and not a title."""
    if is_aside(upper.text):
        return False
    fills_a_gap = bool(upper.filled.keys() - lower.filled.keys())
    if upper.is_lone and 0 in upper.filled:
        return fills_a_gap and len(upper.text.split()) <= _LONGEST_NAME and "=" not in upper.text
    if fills_a_gap or upper.filled.get(0, "") in ("", lower.filled.get(0)):
        return True
    if any(len(set(row.filled.values())) < len(row.filled) for row in (upper, lower)):
        return len(upper.cells) >= len(lower.cells) / 2
    is_units = all(map(UNIT.fullmatch, lower.filled.values()))
    only_upper_known = sum(map(names.is_known, upper.filled.values())) > sum(
        map(names.is_known, lower.filled.values())
    )
    return is_units or only_upper_known or any(map(cells.only_settings, upper.filled.values()))


def _is_title(row: _Row) -> bool:
    says_nothing_is_there = any(map(cells.is_blank, row.filled.values()))
    if is_aside(row.text) or says_nothing_is_there or row.numbers:
        return False
    is_running_head = bool(re.search(r"\b(19|20)\d\d\b|\bet al\b", row.text))
    return bool(cells.settings_in(row.text)) or (
        len(row.text.split()) <= _LONGEST_TITLE and not is_running_head
    )


def _why_no_rows(rows: list[_Row]) -> str:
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
            raise InputError(overflow(Record(row.line, [cell.text for cell in row.cells]), named, separator))
    width = max(max(row.filled) for row in draft.headings + draft.rows) + 1
    within(width * len(draft.rows) // 2, "printed cells")  # empty ones count by half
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
    main = max(blocks, key=lambda block: (any(map(names.is_result, block.headings)), len(block.columns)))
    kept = []
    for block in blocks:
        is_related = set(main.headings) & set(block.headings) or any(map(names.is_result, block.headings))
        is_list = len(block.columns) == 2 and not block.columns[0].holds_numbers and len(main.columns) > 2
        if (is_related or len(block.columns) == len(main.columns)) and not is_list:
            kept.append(block)
        else:
            notes.append(f"left out, as another table: rows {block.line} to {block.lines[-1]}")
    return kept
