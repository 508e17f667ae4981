"""A block in which the scenarios run across and the results down."""

import re
from math import isfinite, log10
from statistics import fmean, pstdev

from invlib._core.text import to_number
from invtools.check import cells
from invtools.check.arranging.levels import are_changes, has_levels, is_level
from invtools.check.arranging.parts import SCENARIO, Block, Cell, Column
from invtools.check.headings import Names, read_heading
from invtools.tables.numbers import reads_as_number

_UNITS = re.compile(r"units?( of .*)?", re.IGNORECASE)
_MUCH_ALIKE = 3
"""With no name to go by, the rows are results if their numbers spread this many times less than a column's."""


def titled_by_results(block: Block, names: Names) -> None:
    """In a two-way table for each result, make the names at the left the titles of their rows."""
    first, *others = block.columns
    has_stub = len(others) > 2 and others[0].holds_numbers and not any(map(is_level, others[0].above))
    if has_stub and has_levels(others) and any(map(names.is_result, first.texts)):
        block.titles = cells.as_above(first.moved_to_block_starts(others[0]).texts)
        block.columns = others


def names_column(block: Block, names: Names) -> int | None:
    """The place of the column that names a result in each row, if the block has one."""
    words = [at for at, column in enumerate(block.columns) if _holds_names(column)]
    if not words or not (across := block.columns[words[-1] + 1 :]):
        return None
    results_across = {names.meant(text) for column in across for text in column.above} & names.results.keys()
    results = {at: sum(map(names.is_result, block.columns[at].texts)) for at in reversed(words)}
    named = [at for at in results if not _UNITS.fullmatch(block.columns[at].heading)] or words
    down = max(named, key=results.__getitem__)
    if results[down] or results_across:
        return down if results[down] > len(results_across) else None
    column, headings = block.columns[down], [column.heading for column in across]
    if has_levels(across):
        are_parameters = are_changes(headings) and len(set(column.texts)) == len(block)
        is_about_one = bool(read_heading(column.heading).percent and read_heading(column.heading).subject)
        lists_parameters = read_heading(column.heading).role == "parameter" and len(words) == 1
        return down if is_about_one or not (are_parameters or lists_parameters) else None
    if names.results or any(map(names.is_known, headings)) or not all(column.texts):
        return None
    return down if _rows_are_alike(across) else None


def turned(block: Block, down: int, notes: list[str]) -> Block:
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

    results = [
        Column([title], [column.cells[row] for column in across]) for row, title in enumerate(block.titles)
    ]
    for column in block.columns[:down]:
        texts = cells.as_above(column.moved_to_block_starts(block.columns[down]).texts)
        if len(set(texts)) == len(texts):
            continue  # a description or a number of each row, and no group of rows
        for result, text in zip(results, texts, strict=True):
            settings = {column.heading or "value": text} if reads_as_number(text) else cells.settings_in(text)
            result.settings |= settings
            result.above.append("" if settings else text)
    for result, name in zip(results, block.columns[down].texts, strict=True):
        result.above.append(name)
    return Block(columns + results, [""] * len(across), block.line)


def _holds_names(column: Column) -> bool:
    texts = [text for text in column.texts if not cells.is_blank(text)]
    return bool(texts) and not column.holds_numbers and not any(map(cells.only_settings, texts))


def _rows_are_alike(columns: list[Column]) -> bool:
    """Whether the numbers are much more alike in size along the rows than down the columns."""

    def spread(lines: list[list[str]]) -> float:
        sizes = [[abs(to_number(text.replace(",", ""))) for text in line] for line in lines]
        powers = [[log10(size) for size in line if size and isfinite(size)] for line in sizes]
        return fmean([pstdev(line) for line in powers if len(line) > 1] or [0])

    down = [column.texts for column in columns]
    return len(down) > 1 and _MUCH_ALIKE * spread([list(row) for row in zip(*down, strict=True)]) < spread(
        down
    )
