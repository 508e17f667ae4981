"""From a table as it is printed to a plain one: one row of headings, and one scenario in each row.

| Step | Does |
|---|---|
| `rows`, `heads`, `blocks` | Tidy the cells, and cut the rows at each set of headings. |
| `levels`, `turning` | Read parameters' values across the top, and turn a block whose results run down. |
| `labels`, `groups` | Make one row of headings, and part what stands side by side. |
| `columns`, `roles` | Open cells that hold more than a number, and find the parameter, value and change. |

Here the blocks are then put together.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from invlib._core.errors import InputError
from invtools.check import cells
from invtools.check.arranging.blocks import read_blocks
from invtools.check.arranging.columns import plain_columns
from invtools.check.arranging.groups import parted
from invtools.check.arranging.levels import read_levels
from invtools.check.arranging.parts import BLOCK, SCENARIO, Block, Cell, Column
from invtools.check.arranging.turning import names_column, titled_by_results, turned
from invtools.check.headings import Names, read_heading, topic
from invtools.tables import Sheet
from invtools.tables.assembling import TOTALS
from invtools.tables.limits import PRINTED_CELLS, within
from invtools.tables.records import Source

__all__ = ["BLOCK", "SCENARIO", "Arranged", "arrange"]


class Arranged(NamedTuple):
    """A plain table, and the headings of the columns that its printed layout shows to be inputs."""

    sheet: Sheet
    inputs: set[str]


def arrange(source: Source, names: Names, decimal: str | None) -> Arranged:
    """The one plain table in the rows of `source`. What is ambiguous raises an `InputError`."""
    notes = source.notes
    upright = []
    for block in read_blocks(source, names):
        titled_by_results(block, names)
        down = names_column(block, names)
        read_levels(block, names, down)
        upright.append(block if down is None else turned(block, down, notes))
    parts = [part for block in _sections(upright, names, notes) for part in parted(block, names, notes)]
    blocks = _joined_sideways([plain_columns(part, names, notes) for part in parts])
    if not blocks:
        raise InputError("the table holds no numbers under its headings")
    if len(parts) > 1:
        notes.append(f"read {len(parts)} blocks as one table")
    notes[:] = dict.fromkeys(notes)
    return _stacked(blocks, Sheet({}, [], {}, notes, {}, decimal, source.separator))


def _sections(blocks: list[Block], names: Names, notes: list[str]) -> list[Block]:
    """The blocks, cut at each title. A title over the whole table is dropped, unless it names a quantity."""
    titles = {title for block in blocks for title in block.titles}
    title = min(titles, default="")
    if len(titles) == 1 and not names.meant(title) and topic(title) == title:
        for block in blocks:
            block.titles = [""] * len(block)
    return [section for block in blocks for section in block.sections()]


def _joined_sideways(blocks: list[Block]) -> list[Block]:
    """The blocks, with those that give other results for the same rows made one."""
    joined: list[Block] = []
    by_rows: dict[tuple[tuple[str, ...], ...], Block] = {}
    for block in blocks:
        stub, results = _stub_and_results(block)
        rows = tuple((column.heading, *column.texts) for column in stub if column.heading != BLOCK)
        earlier = by_rows.get(rows)
        if earlier and results and set(earlier.headings).isdisjoint(column.heading for column in results):
            earlier.columns = [column for column in earlier.columns + results if column.heading != BLOCK]
        else:
            joined.append(block)
            by_rows[rows] = block
    return joined


def _stub_and_results(block: Block) -> tuple[list[Column], list[Column]]:
    """The columns that say what a row is, and the others."""
    first = block.columns[0]
    stub = [c for c in block.columns if c is first or c.is_input or read_heading(c.heading).role]
    return stub, [column for column in block.columns if column not in stub]


def _stacked(blocks: list[Block], sheet: Sheet) -> Arranged:
    """The blocks under each other in `sheet`, with the inputs of all before any result."""
    inputs = {column.heading for block in blocks for column in block.columns if column.is_input}
    firsts = [block.columns[0].heading for block in blocks]
    if len(set(firsts)) > 1:  # each block varies the parameter in its first column
        inputs.update(firsts)
    headings = list(dict.fromkeys(heading for block in blocks for heading in block.headings))
    if len(blocks) > 1:
        headings.sort(key=lambda heading: heading not in inputs and not read_heading(heading).role)
    sheet.lines = [line for block in blocks for line in block.lines]
    within(len(headings) * len(sheet) // 2, PRINTED_CELLS)  # stacking may add as many empty ones

    by_heading = [dict(zip(block.headings, block.columns, strict=True)) for block in blocks]
    printed = {}
    for heading in headings:
        column: list[Cell] = []
        for block, own in zip(blocks, by_heading, strict=True):
            column += (
                own[heading].cells if heading in own else [Cell(cells.ABSENT, line) for line in block.lines]
            )
        texts = {cell.text for cell in column}
        if texts <= {"", cells.ABSENT} or (heading == BLOCK and len(texts) == 1):
            continue
        sheet.columns[heading] = _array(cell.text for cell in column)
        sheet.origins[heading] = [cell.line for cell in column]
        printed[heading] = _array(cell.printed for cell in column)
    if any(column.any() for column in printed.values()):
        sheet.printed = printed

    last = next(filter(None, (column.texts[-1] for column in blocks[-1].columns)), "")
    if len(sheet) > 1 and TOTALS.fullmatch(last) and last not in blocks[-1].columns[0].texts[:-1]:
        raise InputError(f"row {sheet.lines[-1]} holds totals; remove it, or rename {last!r}")
    return Arranged(sheet, inputs)


def _array(texts: Iterable[str]) -> np.ndarray:
    return np.array(list(texts), object)
