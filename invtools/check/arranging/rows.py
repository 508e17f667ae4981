"""The rows of a printed table, with their cells tidied and in their places."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest

from invtools.check import cells
from invtools.check.arranging.parts import Cell
from invtools.tables.limits import PRINTED_CELLS, within
from invtools.tables.numbers import reads_as_number
from invtools.tables.pasted.ragged import slid_left
from invtools.tables.records import Record, Source


@dataclass(frozen=True, eq=False)
class Row:
    """A row that is not empty. `filled`, `words` and `numbers` give cells by their places."""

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
        """The cells that say something, as a dash does not."""
        return {at: text for at, text in self.filled.items() if not cells.is_blank(text)}

    @property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells]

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


def read_rows(source: Source) -> list[Row]:
    """Every row. A table past the limit is refused at the row that shows it."""
    rows: list[Row] = []
    size = 0
    full: Row | None = None  # the last row of results that has all its cells
    for record in source.records:
        within(len(record.cells), "columns")
        if rows:  # the headings do not count
            within(size := size + sum(map(bool, record.cells)), PRINTED_CELLS)
        for row in _rows_in(record):
            is_results = len(row.numbers) > 1 and not record.printed
            if is_results and full and len(row.cells) < len(full.cells) and _has_slid(row, full):
                source.notes.append("read the short rows as lacking their first cells")
                row = Row(row.line, [Cell("", row.line)] * (len(full.cells) - len(row.cells)) + row.cells)
            elif is_results and len(row.filled) == len(row.cells) >= len(full.cells if full else ()):
                full = row
            elif len(row.filled) > 1 and not row.numbers:
                full = None
            rows.append(row)
    return rows


def _has_slid(row: Row, full: Row) -> bool:
    """A browser copies no cell for the places that a cell above reaches down into."""
    return len(row.filled) == len(row.cells) and slid_left(row.line, row.texts, full.texts)


def _rows_in(record: Record) -> Iterator[Row]:
    """One row; or several, if its cells each hold a number on every line, as a converter may leave a block."""
    split = [cell.split("\n") for cell in record.cells]
    tall = [lines for lines in split if len(lines) > 1]
    is_block = len(tall) > 1 and len(set(map(len, tall))) == 1
    if not (is_block and all(reads_as_number(cells.tidied(line)) for lines in tall for line in lines)):
        split = [[cell] for cell in record.cells]
    for texts in zip_longest(*split, fillvalue=""):
        pairs = zip_longest(texts, record.printed, fillvalue="")
        row = Row(record.line, [_cell(text, printed, record.line) for text, printed in pairs])
        if row.filled:
            yield row


def _cell(text: str, printed: str, line: int) -> Cell:
    if printed:  # a workbook's number, which its format may show with a unit
        return Cell(text if reads_as_number(text) else printed, line, printed)
    return Cell(cells.tidied(text), line)
