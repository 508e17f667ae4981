"""The rows of a CSV or TSV file.

The separator is found here, since `csv.Sniffer` is misled by titles and decimal commas.
"""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from invlib._core.errors import InputError
from invtools.tables.header import HEAD, find_header
from invtools.tables.limits import within
from invtools.tables.numbers import reads_as_number
from invtools.tables.records import Known, Record

_DECLARED = re.compile(r'"?sep=([^" \n])"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)
_DRAWN = re.compile(r"^(?:```.*|[-=+|: ]*[-=]{3}[-=+|: ]*)$", re.MULTILINE)  # Markdown's fences and rules
_MARKUP = re.compile(r"^\s*<|^&$|\\\\$")
_START = 1 << 20
"""The separator is looked for in this many characters."""


class Separator(NamedTuple):
    """The best separator, and whether it makes so good a table that no other format need be tried."""

    mark: str
    certain: bool


class _Merit(NamedTuple):
    """What a separator makes of the text, the weightiest first."""

    known_headings: int
    has_numbers: bool
    several_columns: bool
    full_rows: int
    headings: int


def find_separator(text: str, known: Known) -> Separator:
    """The separator of a `sep=` line, or the one that makes the best table."""
    if declared := _DECLARED.match(text):
        return Separator(declared[1], certain=True)
    lines, heads = _lines(text[:_START]), dict[str, list[Record]]()
    for mark in "\t;,|":
        heads[mark] = []
        with suppress(InputError):  # reported later, if this separator is the one
            heads[mark].extend(islice(_records(lines, mark), HEAD))
    best = max(heads, key=lambda mark: _merit(heads[mark], known))
    return Separator(best, best != "|" and _is_table(heads[best], known))


def read_delimited(text: str, separator: str) -> Iterator[Record]:
    """The rows of `text`."""
    within(text.count("\n") - 1, "rows")
    within(text.count(separator), "cells")
    lines = _lines(text)
    if _DECLARED.match(text):
        lines[0] = ""
    return _records(lines, separator)


def _lines(text: str) -> list[str]:
    if any(drawn in text for drawn in ("```", "---", "===")):
        text = _DRAWN.sub("", text)
    return [*text.split("\n"), ""]  # with a line to spare, a quote left open always spans two


def _merit(head: list[Record], known: Known) -> _Merit:
    has_numbers = any(reads_as_number(cell) for row in head for cell in row.cells)
    if not (header := find_header(head, known)):
        return _Merit(0, has_numbers, all(len(row.cells) > 1 for row in head), 0, 0)
    width = len(head[header.at].cells)
    full_rows = sum(len(row.cells) == width for row in head)
    return _Merit(header.known, has_numbers, header.words > 1, full_rows, header.words)


def _is_table(head: list[Record], known: Known) -> bool:
    """Whether there are several headings, none cut inside its brackets, and most rows under them fit."""
    if not (header := find_header(head, known)) or header.words < 2:
        return False
    headings, body = head[header.at].cells, head[header.at + 1 :]
    if any(cell.count("(") != cell.count(")") or _MARKUP.search(cell) for cell in headings):
        return False
    fitting = [
        row for row in body if len(row.cells) == len(headings) and any(map(reads_as_number, row.cells))
    ]
    return 2 * len(fitting) > len(body)


def _records(lines: list[str], separator: str) -> Iterator[Record]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for row in reader:
            if reader.line_num > done + 1:  # a stray quote would swallow the rows after it
                spanned = (line + "\n" for line in lines[done : reader.line_num])
                list(csv.reader(spanned, reader.dialect, strict=True))
            if any(cells := list(map(str.strip, row))):
                yield Record(done + 1, cells)
            done = reader.line_num
    except csv.Error:
        raise InputError(
            f'line {done + 1} opens a quotation mark (") that is not closed, or has a cell of over '
            f"{csv.field_size_limit():,} characters; close the quotation or shorten the cell"
        ) from None
