"""Where a plain table starts: its headings, under any title lines."""

import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from invtools.tables.numbers import reads_as_number
from invtools.tables.records import Known, Record

HEAD = 100
"""The headings are looked for in this many rows, empty ones not counted."""

UNIT = re.compile(r"\(.*\)|\[.*\]|(in |per |/).+|[%$€£¥₹](/.+)?|(units?|days?|weeks?|months?|years?)(/.+)?")


class Header(NamedTuple):
    """A row that could be the headings: how many of its cells are known, how many are words, and its place."""

    known: int
    words: int
    at: int


def find_header(head: Sequence[Record], known: Known) -> Header | None:
    """Of the rows above the numbers, the first with the most known headings, then with the most words."""
    rows = [[cell for cell in record.cells if cell] for record in head]
    width, best = max(map(len, rows), default=0), None
    for at, cells in enumerate(rows):
        words = [cell for cell in cells if not reads_as_number(cell)]
        numbers = len(cells) - len(words)
        row = Header(sum(bool(known(word)) for word in words), len(words), at)
        if best and numbers and len(cells) > width / 2:
            settled = best.known or best.words == width
            if settled or (len(cells) == width and row.known < 2):  # not headings such as `A, theta, 2024`
                break
        could_head = row.words > numbers or row.known > 1
        if could_head and (best is None or (row.known, row.words) > (best.known, best.words)):
            best = row
    return best


def heading_rows(head: Sequence[Record], main: int, known: Known) -> range:
    """The places of the `main` row of headings, and of the rows next to it that complete it."""

    def completes(row: Record) -> bool:
        filled = [cell for cell in row.cells if cell]
        if any(map(reads_as_number, filled)):
            return False
        pairs = list(zip_longest(row.cells, head[main].cells, fillvalue=""))
        fills_a_gap = any(cell and not heading and at in used for at, (cell, heading) in enumerate(pairs))
        leaves_a_gap = any(heading and not cell for cell, heading in pairs)
        if row.line > head[main].line:
            is_units = all(UNIT.fullmatch(cell) for cell in filled)
            return is_units or any(map(known, filled)) or (fills_a_gap and leaves_a_gap)
        return any(map(known, filled)) or (fills_a_gap and len(filled) > 1)

    used = {at for record in head[main + 1 :] for at, cell in enumerate(record.cells) if cell}
    first = last = main
    while first > 0 and head[first - 1].line + 1 == head[first].line and completes(head[first - 1]):
        first -= 1
    while last + 2 < len(head) and completes(head[last + 1]):
        last += 1
    return range(first, last + 1)


def joined(parts: Iterable[str], known: Known) -> str:
    """One heading from the cells above a column. A known name needs no group's name before it.

    >>> [joined(parts, {"A"}.__contains__) for parts in (["Costs", "A"], ["A", "(%)"], ["Net", "weight"])]
    ['A', 'A (%)', 'Net weight']
    """
    words = list(dict.fromkeys(" ".join(part.split()) for part in parts if part))
    if words and known(words[-1]) and not any("%" in word or known(word) for word in words[:-1]):
        return words[-1]
    return " ".join(words)
