"""A printed table cut into blocks. A block is one set of headings, with the rows and titles under it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, zip_longest
from typing import NamedTuple

from invlib._core.errors import InputError
from invlib._core.text import to_number
from invtools.tables import cells
from invtools.tables.cells import reads_as_number
from invtools.tables.grid import PRINTED_CELLS, Grid, Row, is_caption_or_footnote, within
from invtools.tables.headings import LONGEST_NAME, UNIT, is_settings, numbers_are_headings, printed_headings
from invtools.tables.names import Names
from invtools.tables.read.pasted import has_slid_left, with_true_signs
from invtools.tables.shape.plain import NO_HEADINGS, too_many_cells

BLOCK = "block"
"""The heading of the labels that come from the titles of blocks."""
SCENARIO = "scenario"
"""The heading of the labels that ran across the top of a table that was turned."""

_DITTO = re.compile(r"[\"”″〃]|''|,,|do\.|ditto", re.IGNORECASE)
_IN_WORDS = re.compile(r"([\d.,]+ ?%) (in|de)crease")
_TAG = re.compile(r"</?(i|b|em|strong|span)>|</su[bp]>")
_LONGEST_TITLE = 8
"""A line of more words among the rows is a remark, and not the title of a block."""
_RUNNING_HEAD = re.compile(r"\b(19|20)\d\d\b|\bet al\b")
_LOOK_BACK = 20
"""How many rows above a row are looked at, to find its headings or the kind of its cells."""


class Cell(NamedTuple):
    """A cell and its line in the file. `printed` and `original` are as in `Row`."""

    text: str
    line: int
    printed: str = ""
    original: str = ""


@dataclass(eq=False)
class Column:
    """The cells of a column.

    Attributes:
        above: its heading in each row of headings, from the top. `heading` is the lowest that is not empty.
        settings: the parameters' values that its headings gave, as `h=1.2` does. They are taken out of `above`.
        is_input: whether the layout shows that it is given, and is not a result.
    """

    above: list[str]
    cells: list[Cell]
    settings: dict[str, str] = field(default_factory=dict)
    is_input: bool = False

    @property
    def heading(self) -> str:
        return next(filter(None, reversed(self.above)), "")

    @property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells]

    @property
    def holds_numbers(self) -> bool:
        return cells.holds_numbers(self.texts)

    def rewritten(self, heading: str, texts: Sequence[str], is_input: bool = False) -> "Column":
        """A column on the same lines, with other text."""
        rewritten = [Cell(text, cell.line) for text, cell in zip(texts, self.cells, strict=True)]
        return Column([heading], rewritten, is_input=is_input)

    def with_names_moved_up(self, beside: "Column") -> "Column":
        """The column, with each name that is printed in the middle of its rows moved to the first of them.

        Beside `-20, 0, 20, -20, 0, 20`, the column `, A, , , h, ` becomes `A, , , h, , `. The runs of rows start
        where `beside` starts again, or are equally long. Each must hold one name, and rising or falling numbers.
        """
        named, steps = [row for row, text in enumerate(self.texts) if text], beside.texts
        if not named or named[0] == 0 or (self.holds_numbers and len(named) == 1):
            return self
        candidates = [[row for row, step in enumerate(steps) if step == steps[0]]]
        size, left_over = divmod(len(steps), len(named))
        if not (self.holds_numbers or left_over) and all(abs(2 * (row % size) - size) <= 1 for row in named):
            candidates.append(list(range(0, len(steps), size)))
        for starts in (starts for starts in candidates if len(starts) == len(named)):
            runs = zip(starts, named, [*starts[1:], len(steps)], strict=True)
            if all(start < row < end and _is_sorted(steps[start:end]) for start, row, end in runs):
                moved = list(self.cells)
                for row, start in zip(named, starts, strict=True):
                    moved[row], moved[start] = moved[start], moved[row]
                return replace(self, cells=moved)
        return self


@dataclass
class Block:
    """Columns under one set of headings, which starts in row `line`; and the title that each row is under."""

    columns: list[Column]
    titles: list[str]
    line: int

    def __len__(self) -> int:
        return len(self.titles)

    @property
    def headings(self) -> list[str]:
        return [column.heading for column in self.columns]

    @property
    def lines(self) -> list[int]:
        return [cell.line for cell in self.columns[-1].cells]

    def take(self, rows: Sequence[int]) -> "Block":
        columns = [replace(column, cells=[column.cells[row] for row in rows]) for column in self.columns]
        return Block(columns, [self.titles[row] for row in rows], self.line)

    def without_empty_rows(self) -> "Block":
        rows = zip(*(column.texts for column in self.columns), strict=True)
        return self.take([at for at, texts in enumerate(rows) if any(texts)])

    def constant(self, heading: str, text: str) -> Column:
        """A column of inputs with the same text in every row."""
        return Column([heading], [Cell(text, line) for line in self.lines], is_input=heading != BLOCK)


class _BlockRows(NamedTuple):
    """A block while its rows are gathered."""

    headings: list[Row]
    rows: list[Row]
    titles: list[str]


def read_blocks(grid: Grid, names: Names) -> list[Block]:
    """The blocks of a table. What is left out goes into the notes."""
    if not (rows := list(_tidied_rows(grid))):
        raise InputError("the file is empty")
    if not (found := _gathered(rows, names)):
        raise InputError(_why_no_blocks(rows))
    first = found[0].headings[0].line
    if rows[0].line < first:
        grid.notes.append(f"the headings are in row {first}; what is above them is left out")
    used = {row.line for block in found for row in block.headings + block.rows}
    titles = {title for block in found for title in block.titles}
    unused = [row for row in rows if row.line > first and row.line not in used and row.text not in titles]
    if unused:
        grid.notes.append(f"left out, as holding no number: row {', '.join(str(row.line) for row in unused)}")
    return _of_one_table([_block(block, grid.separator) for block in found], names, grid.notes)


def _tidied_rows(grid: Grid) -> Iterator[Row]:
    """The rows, with their cells tidied and in their places. A table is refused as soon as it is past the limit."""
    size, full = 0, Row(0, [])  # the last row of results that has all its cells
    for at, source in enumerate(grid.rows):
        within(len(source.cells), "columns")
        within(size := size + (len(source.filled) if at else 0), PRINTED_CELLS)  # the headings do not count
        for texts in _lines_of_numbers(source.cells):
            original = [_without_markup(text, grid.notes) for text in texts]
            texts = list(map(_bare, original))
            for at, printed in enumerate(source.printed):
                if printed and not reads_as_number(original[at]):  # a number format with a unit: `30 days`
                    texts[at] = printed
            row = Row(source.line, texts, source.printed, original)
            gap = [""] * (len(full.cells) - len(texts))
            if len(row.numbers) > 1 and all(texts) and not source.printed:
                if not gap:
                    full = row
                elif has_slid_left(row, full):  # a browser copies no cell for the places under a tall one
                    grid.notes.append("read the short rows as lacking their first cells")
                    row = Row(row.line, gap + texts, (), gap + original)
            elif len(row.filled) > 1 and not row.numbers:
                full = Row(0, [])
            if row.filled:
                yield row


def _lines_of_numbers(texts: list[str]) -> list[list[str]]:
    """One row; or several, if its cells hold a number on each of their lines, as a converter may leave them."""
    split = [text.split("\n") for text in texts]
    tall = [lines for lines in split if len(lines) > 1]
    are_numbers = all(reads_as_number(_bare(_without_markup(line, []))) for lines in tall for line in lines)
    if len(tall) > 1 and len(set(map(len, tall))) == 1 and are_numbers:
        return [list(row) for row in zip_longest(*split, fillvalue="")]
    return [texts]


def _without_markup(cell: str, notes: list[str]) -> str:
    """A cell on one line, without the LaTeX, HTML or Markdown that even a CSV file may hold."""
    if reads_as_number(cell):
        return cell
    if any(sign in cell for sign in "$\\{"):
        from invtools.tables.read.latex import without_latex

        cell = without_latex(cell, notes)
    cell = re.sub(rf"(?<=\d)(\s*\n\s*|(?:{_TAG.pattern})+)(?=\d)", "; ", cell)  # two numbers stay two
    if change := _IN_WORDS.fullmatch(cell):
        return ("+" if change[2] == "in" else "-") + change[1]
    cell = _TAG.sub("", cell).replace("<sub>", "_").replace("<sup>", "^")
    return re.sub(r"^\*\*(.+)\*\*$", r"\1", " ".join(with_true_signs(cell).split()))


def _bare(cell: str) -> str:
    """A number without its marks, `20%↓` as `-20%`, and a ditto mark as a blank."""
    cell = re.sub(r"^([\d.,]+ ?%) ?[↓↘]$", r"-\1", cell)
    return "" if _DITTO.fullmatch(cell) else cells.bare_number(cell)


def _gathered(rows: list[Row], names: Names) -> list[_BlockRows]:
    """The rows of results, each under its headings and its title."""
    width = max(max(row.filled) for row in rows) + 1
    blocks: list[_BlockRows] = []
    above: list[Row] = []  # the rows since the last one of results
    title = ""
    for at, row in enumerate(rows):
        block, below = blocks[-1] if blocks else None, rows[at + 1] if at + 1 < len(rows) else Row(0, [])
        is_inside = block or not all(other.is_lone for other in above)
        if is_inside and _belongs_to_row_below(row, below, block.rows[-_LOOK_BACK:] if block else []):
            cells_below = [row.filled.get(place, cell) for place, cell in enumerate(below.cells)]
            rows[at + 1], row.line = replace(below, cells=cells_below), below.line
            continue
        goes_on = block and all(other.is_lone and 0 in other.filled for other in above)
        if is_settings(row):
            is_result = len(row.filled) > 1 and width - 1 in row.filled
        elif not row.numbers:
            is_result = bool(block and goes_on and _is_result_in_words(row, block, names))
        elif block and goes_on:
            is_result = not _has_new_values(row, below, block)
        else:
            is_result = not numbers_are_headings(row, above, below, names.is_known)
        if not is_result:
            above = [*above[-_LOOK_BACK:], row]
            continue
        if headings := printed_headings(above, row, names.is_known, needed=not block):
            blocks.append(_BlockRows(headings, [], []))
        elif not block:
            raise InputError(NO_HEADINGS)
        others = [other for other in above if other not in headings]
        title = others[-1].text if others and _is_title(others[-1]) else title
        blocks[-1].rows.append(row)
        blocks[-1].titles.append(title)
        above = []
    return blocks


def _belongs_to_row_below(row: Row, below: Row, earlier: Sequence[Row]) -> bool:
    """Whether a name or value alone on its line fills a gap in the next: `h` above `,1.2,424.26`."""
    if len(row.filled) > 1 or not below.numbers:
        return False
    ((at, text),) = row.filled.items()
    if at >= below.numbers[0] or at in below.filled or is_caption_or_footnote(text):
        return False
    is_among_numbers = at in next((other for other in reversed(earlier) if at in other.filled), row).numbers
    return len(text.split()) <= LONGEST_NAME and is_among_numbers == bool(row.numbers)


def _has_new_values(row: Row, below: Row, block: _BlockRows) -> bool:
    """Whether a row starts another block with values across the top.

    After `A,96,144` and the rows `Q,...` and `TC,...`, the row `h,1.2,1.8` does if `Q,...` follows it.
    """
    name, top = row.filled.get(0), block.headings[-1]
    if not (name and top.numbers) or 0 in row.numbers:
        return False
    is_new = all(name != earlier.filled.get(0) for earlier in block.rows[:_LOOK_BACK])
    results_restart = bool(below.cells) and below.filled.get(0) == block.rows[0].filled.get(0)
    return name == top.filled.get(0) or (is_new and results_restart and len(block.rows) > 1)


def _is_result_in_words(row: Row, block: _BlockRows, names: Names) -> bool:
    """Whether a row without numbers is a result, as `Case,I,II` is under `Q,339.41,415.69`."""
    first, top = block.rows[0], block.headings[-1]
    name = max(first.entries.keys() - set(first.numbers), default=None)
    places = [at for at in first.numbers if name is not None and at > name]
    if not places or row.is_lone or not row.filled.keys() >= {name, *places} or max(row.filled) > places[-1]:
        return False
    is_heading = any(names.is_known(row.filled[at]) or cells.settings_in(row.filled[at]) for at in places)
    return not is_heading and set(row.filled.values()).isdisjoint(top.filled.values())


def _is_title(row: Row) -> bool:
    """Whether a row is a title such as `Effect of h` or `θ=0.1`, and not a remark or a journal's running head."""
    if is_caption_or_footnote(row.text) or row.entries != row.filled or row.numbers:
        return False
    if not row.is_lone and any(map(cells.starts_with_digit, row.filled.values())):  # unread numbers
        return False
    is_short = len(row.text.split()) <= _LONGEST_TITLE and not _RUNNING_HEAD.search(row.text)
    return is_short or bool(cells.settings_in(row.text))


def _why_no_blocks(rows: list[Row]) -> str:
    if any(row.numbers for row in rows):
        return f"there are no rows under the headings in row {rows[-1].line}"
    if any(sum(map(reads_as_number, row.text.split())) > 1 for row in rows):
        return "no cell holds a number alone; put each row on a line, and tabs, commas or spaces between its cells"
    return "the table holds no numbers"


def _block(found: _BlockRows, separator: str) -> Block:
    headed = max(len(row.cells) for row in found.headings)
    if headed == 1 and all(len(row.cells) == 1 for row in found.rows) and len(found.rows) > 1:
        raise InputError("each line holds one cell; put each row of the table on a line of its own")
    named = max(max(row.filled) for row in found.headings) + 1
    for row in found.rows:
        if separator and max(row.filled) >= headed:
            raise InputError(too_many_cells(row, named, separator))
    width = max(max(row.filled) for row in found.headings + found.rows) + 1
    within(width * len(found.rows) // 2, PRINTED_CELLS)  # empty cells count by half

    columns = [Column([row.filled.get(at, "") for row in found.headings], []) for at in range(width)]
    for row in found.rows:
        parts = zip_longest(row.cells + [""] * width, row.printed, row.original, fillvalue="")
        for column, (text, printed, original) in zip(columns, parts, strict=False):
            column.cells.append(Cell(text, row.line, printed, original))
    columns = [column for column in columns if any(column.above) or any(column.texts)]
    _widen_spans(columns)
    return Block(columns, found.titles, found.headings[0].line)


def _widen_spans(columns: list[Column]) -> None:
    """A spreadsheet has a group's name above its first column only: `Costs,` over `A,h` becomes `Costs,Costs`."""
    for level in range(len(columns[0].above) - 1):
        if any(left.above[level] == right.above[level] != "" for left, right in pairwise(columns)):
            continue  # the format has told the spans already
        for left, column in pairwise(columns):
            has_parts = any(left.above[level + 1 :]) and any(column.above[level + 1 :])
            is_unit = UNIT.fullmatch(left.heading) and "%" not in left.heading
            same_group = left.above[:level] == column.above[:level]
            if not column.above[level] and has_parts and same_group and not is_unit:
                column.above[level] = left.above[level]


def _of_one_table(blocks: list[Block], names: Names, notes: list[str]) -> list[Block]:
    """The blocks without those, such as a list of base values, that have nothing in common with the main one."""

    def words(block: Block) -> set[str]:
        texts = block.headings + block.columns[0].texts
        return {text for text in texts if text and not reads_as_number(text)}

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


def _is_sorted(texts: Sequence[str]) -> bool:
    values = [to_number(text.replace(",", ".")) for text in texts if reads_as_number(text)]
    return values in (sorted(values), sorted(values, reverse=True))
