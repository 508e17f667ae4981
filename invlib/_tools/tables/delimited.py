"""The rows of a CSV or TSV file."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from invlib._base.errors import InputError
from invlib._tools.tables.header import HEAD, Known, Record, find_header
from invlib._tools.tables.limits import within

_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)


def read_delimited(text: str, known: Known) -> tuple[Iterator[Record], str]:
    """The rows, and the separator: that of a `sep=` line, or the one that makes the best table."""
    within(text.count("\n") - 1, "rows")
    lines = [*text.split("\n"), ""]  # with a line to spare, a quote left open always spans two
    for at, line in enumerate(lines):
        if line.startswith("```"):  # the fence around a table copied from Markdown
            lines[at] = ""
    if (declared := _DECLARED.fullmatch(lines[0])) and declared[1] not in '" ':
        lines[0], separator = "", declared[1]
    else:
        separator = max("\t;,", key=lambda separator: _merit(lines, separator, known))
    within(text.count(separator), "cells")
    return _records(lines, separator), separator


def _merit(lines: list[str], separator: str, known: Known) -> tuple[int, ...]:
    """Known headings count most, then having several columns, then rows as long as the headings."""
    head: list[Record] = []
    with suppress(InputError):  # reported later, if this separator is the one
        head.extend(islice(_records(lines, separator), HEAD))
    if not (header := find_header(head, known)):
        return 0, all(len(row.cells) > 1 for row in head)
    width = len(head[header.at].cells)
    return header.known, header.words > 1, sum(len(row.cells) == width for row in head), header.words


def _records(lines: list[str], separator: str) -> Iterator[Record]:
    def parsed(lines: list[str], strict: bool) -> Any:
        ended = (line + "\n" for line in lines)
        return csv.reader(ended, delimiter=separator, skipinitialspace=True, strict=strict)

    reader, done = parsed(lines, strict=False), 0
    try:
        for row in reader:
            if reader.line_num > done + 1:  # a stray quote would swallow the rows after it
                list(parsed(lines[done : reader.line_num], strict=True))
            if any(cells := list(map(str.strip, row))):
                yield Record(done + 1, cells)
            done = reader.line_num
    except csv.Error:
        raise InputError(
            f'line {done + 1} opens a quotation mark (") that is not closed, or has a cell of over '
            f"{csv.field_size_limit():,} characters; close the quotation or shorten the cell"
        ) from None
