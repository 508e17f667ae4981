"""One table out of the several that a workbook or a document holds."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from invlib._core.errors import InputError
from invtools.tables.header import HEAD, find_header
from invtools.tables.numbers import reads_as_number
from invtools.tables.records import CAPTION, CONTINUED, Known, Record


class Page(NamedTuple):
    """A table in a document, and its caption or empty text."""

    caption: str
    records: list[Record]


def likeliest(heads: Mapping[str, Sequence[Record]], known: Known) -> list[str]:
    """Of tables given by their first rows: those with known headings, failing that numbers, else all."""
    merits = {}
    for title, head in heads.items():
        header = find_header(head, known)
        has_numbers = any(reads_as_number(cell) for row in head for cell in row.cells)
        has_known = header.known > 0 if header else False
        named_down = any(known(row.cells[0]) for row in head if row.cells[0])
        merits[title] = (has_known or named_down, has_numbers, bool(header))
    best = max(merits.values(), default=None)
    return [title for title, merit in merits.items() if merit == best]


def choose_page(pages: list[Page], wanted: str | None, known: Known, notes: list[str]) -> list[Record]:
    """The rows of the table that the user names, or else of the only one that can be meant."""
    tables = _titled([page for page in pages if page.records])
    if not tables:
        raise InputError("the table is empty")
    if wanted is not None:
        for title, records in tables.items():
            if _bare(title) == _bare(wanted):
                return records
        raise InputError(f"there is no table {wanted!r}; choose from: {', '.join(tables)}")
    first, *others = likeliest({title: records[:HEAD] for title, records in tables.items()}, known)
    if others:
        raise InputError(
            f"there are several tables: {', '.join([first, *others])}; "
            f"choose one with --sheet, such as --sheet {_bare(first)}"
        )
    if len(tables) > 1:
        notes.append(f"read {first} of {len(tables)} tables; choose another with --sheet")
    return tables[first]


def _titled(pages: list[Page]) -> dict[str, list[Record]]:
    """The tables by the numbers in their captions if all have their own, else by place. Parts are joined."""
    numbers: list[str | None] = []
    tables: list[list[Record]] = []
    for page in pages:
        caption = CAPTION.search(page.caption)
        number = caption["number"] if caption else None
        if tables and CONTINUED.search(page.caption) and number in (None, numbers[-1]):
            tables[-1] += _numbered_on(page.records, after=tables[-1][-1].line)
        else:
            numbers.append(number)
            tables.append(list(page.records))
    printed = [number for number in numbers if number]
    if printed and len(set(printed)) == len(printed):
        titles = [f"Table {number}" if number else f"unnamed{at}" for at, number in enumerate(numbers, 1)]
    else:
        titles = [f"table {at}" for at in range(1, len(tables) + 1)]
    return dict(zip(titles, tables, strict=True))


def _numbered_on(records: list[Record], after: int) -> list[Record]:
    """The rows of a table's later part, counted on from the part before."""
    shift = after if records[0].line <= after else 0
    return [record._replace(line=record.line + shift) for record in records]


def _bare(title: str) -> str:
    return title.casefold().removeprefix("table").strip()
