"""Shape: from a grid to a tidy `Sheet`, with one row of headings and one scenario in each row.

`plain` takes a table that is tidy already. A table as a journal prints it goes through these steps:

| Step | Does |
|---|---|
| `blocks` | Cuts the rows at each set of headings. |
| `across` | Reads parameters' values across the top, and turns a block whose results run down. |
| `groups` | Makes one row of headings, and divides what stands side by side. |
| `columns` | Leaves one number in each cell, and finds the columns of parameters, values and changes. |

Here the blocks are then put together.
"""

from itertools import groupby

import numpy as np

from invlib._core.errors import InputError
from invtools.tables.cells import ABSENT
from invtools.tables.grid import PRINTED_CELLS, Grid, within
from invtools.tables.names import LOST_LETTER, Names, read_heading, topic
from invtools.tables.shape.across import upright
from invtools.tables.shape.blocks import BLOCK, SCENARIO, Block, Cell, read_blocks
from invtools.tables.shape.columns import plain_columns
from invtools.tables.shape.groups import side_by_side
from invtools.tables.shape.plain import TOTALS
from invtools.tables.sheet import Sheet

__all__ = ["BLOCK", "SCENARIO", "tidy_printed"]


def tidy_printed(grid: Grid, names: Names, decimal: str | None) -> Sheet:
    """A printed table made tidy. What is ambiguous raises an `InputError`."""
    notes = grid.notes
    blocks = _sections([upright(block, names, notes) for block in read_blocks(grid, names)], names, notes)
    blocks = [part for block in blocks for part in side_by_side(block, names, notes)]
    blocks = [plain_columns(block, names, notes) for block in blocks]
    if not blocks:
        raise InputError("the table holds no numbers under its headings")
    if len(blocks) > 1:
        notes.append(f"read {len(blocks)} blocks as one table")
    sheet = Sheet(list(dict.fromkeys(notes)), grid.separator, decimal, presumes_point=grid.separator != ";")
    _refuse_lost_names(blocks)
    _stack(_joined_sideways(blocks), sheet)
    return sheet


def _sections(blocks: list[Block], names: Names, notes: list[str]) -> list[Block]:
    """The blocks, cut at each title. A title over the whole table is dropped, unless it names a quantity."""
    title, *others = {title for block in blocks for title in block.titles} or {""}
    if not others and not names.meant(title) and topic(title) == title:
        notes += [f"the title {title!r} is not used"] if any(map(str.isdigit, title)) else []
        return [Block(block.columns, [""] * len(block), block.line) for block in blocks if len(block)]
    return [
        block.take(list(rows))
        for block in blocks
        for _, rows in groupby(range(len(block)), key=block.titles.__getitem__)
    ]


def _refuse_lost_names(blocks: list[Block]) -> None:
    """Raise if `?` is left of a Greek letter in two places, since two parameters would be read as one."""
    names = [(block.headings[0], block.line) for block in blocks if block.columns[0].holds_numbers]
    for column in (column for block in blocks for column in block.columns):
        if read_heading(column.heading).role == "parameter":
            names += [(cell.text, cell.line) for cell in column.cells]
    first_lines: dict[str, int] = {}
    for name, line in names:
        is_lost = (
            LOST_LETTER.fullmatch(name) and name[0] in "?\ufffd"
        )  # the Symbol font's letters stay distinct
        if is_lost and first_lines.setdefault(name, line) != line:
            raise InputError(
                f"the name {name!r} in rows {first_lines[name]} and {line} has lost its letter, and may stand for "
                "two parameters; write the names in Latin letters, or save the original again as UTF-8"
            )


def _joined_sideways(blocks: list[Block]) -> list[Block]:
    """The blocks, with those that give other results for the same rows made one: `A,Q` and `A,TC` give `A,Q,TC`."""
    joined: list[Block] = []
    by_rows: dict[tuple[tuple[str, ...], ...], Block] = {}
    for block in blocks:
        results = [c for c in block.columns[1:] if not (c.is_input or read_heading(c.heading).role)]
        left = [column for column in block.columns if column not in results and column.heading != BLOCK]
        rows = tuple((column.heading, *column.texts) for column in left)
        earlier = by_rows.get(rows)
        if earlier and results and set(earlier.headings).isdisjoint(column.heading for column in results):
            earlier.columns = [column for column in earlier.columns + results if column.heading != BLOCK]
        else:
            joined.append(block)
            by_rows[rows] = block
    return joined


def _stack(blocks: list[Block], sheet: Sheet) -> None:
    """Put the blocks under each other in `sheet`, with the inputs of all before any result."""
    sheet.inputs = {column.heading for block in blocks for column in block.columns if column.is_input}
    if len(firsts := {block.headings[0] for block in blocks}) > 1:  # each block varies its first column
        sheet.inputs |= firsts
    headings = list(dict.fromkeys(heading for block in blocks for heading in block.headings))
    if len(blocks) > 1:
        headings.sort(key=lambda heading: heading not in sheet.inputs and not read_heading(heading).role)
    sheet.lines = [line for block in blocks for line in block.lines]
    within(len(headings) * len(sheet) // 2, PRINTED_CELLS)  # stacking may add as many empty cells

    columns: dict[str, list[Cell]] = {heading: [] for heading in headings}
    for block in blocks:
        own = {column.heading: column.cells for column in block.columns}
        for heading, column in columns.items():
            column += own.get(heading) or [Cell(ABSENT, line) for line in block.lines]
    from_workbook = any(cell.printed for column in columns.values() for cell in column)
    for heading, column in columns.items():
        texts, lines, printed, _ = zip(*column, strict=True)
        if set(texts) - {"", ABSENT} and (heading != BLOCK or len(set(texts)) > 1):
            sheet.columns[heading], sheet.origins[heading] = np.array(texts, object), list(lines)
            if from_workbook:
                sheet.printed[heading] = np.array(printed, object)

    last = next(filter(None, (column.texts[-1] for column in blocks[-1].columns)), "")
    if len(sheet) > 1 and TOTALS.fullmatch(last) and last not in blocks[-1].columns[0].texts[:-1]:
        raise InputError(f"row {sheet.lines[-1]} holds totals; remove it, or rename {last!r}")
