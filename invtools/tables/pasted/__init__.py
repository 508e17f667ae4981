"""A table copied from a PDF, in which nothing but spaces stands between the cells.

`words` cuts a line into cells. Where the columns line up, `aligned` goes by their places. Where they do not,
`ragged` sets the rows of numbers under each other, and `headings` cuts the headings to fit.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby

from invlib._core.errors import InputError
from invtools.tables.header import HEAD
from invtools.tables.limits import PRINTED_CELLS, within
from invtools.tables.numbers import reads_as_number
from invtools.tables.pages import Page
from invtools.tables.pasted.aligned import read_aligned
from invtools.tables.pasted.headings import STARS, fit_headings, phrases, spelled_out
from invtools.tables.pasted.ragged import read_ragged
from invtools.tables.pasted.words import Line, is_value, split_line
from invtools.tables.records import CAPTION, CONTINUED, Known, Record

__all__ = ["looks_pasted", "read_pasted"]

_THOUSANDS = re.compile(r"(?:(?<= \d)|(?<= \d\d)|(?<= \d\d\d)) (?=\d{3}[.,]\d)")
_START = 50_000
"""The format is told from this many characters."""


def looks_pasted(text: str, known: Known) -> bool:
    """Whether most lines that end in a number have spaces, and no other separator, between their cells."""
    lines = [line.strip() for line in text[:_START].split("\n") if line.strip()][:HEAD]
    numeric = [line for line in lines if re.search(r"\d\W*$|\d[.,]\d", line) and not CAPTION.match(line)]
    spaced = [line for line in numeric if not re.search(r"[\t;|]|, | ,", line) and split_line(0, line).is_row]
    if not spaced or 2 * len(spaced) <= len(numeric):
        return False
    if all(map(reads_as_number, spaced)):  # one column of numbers such as `1 250`, or two columns
        words = [line for line in lines if not reads_as_number(line)]
        return bool(words) and len(phrases(split_line(0, words[-1]).texts, known)) > 1
    return True


def read_pasted(text: str, known: Known) -> list[Page]:
    """The table under each caption. Rows are numbered as the lines of the text."""
    within(len(text), "bytes of printed text")
    within(len(text.split()) // 2, PRINTED_CELLS)  # a cell may be two words
    lines = [split_line(number, line) for number, line in enumerate(text.split("\n"), 1)]
    captions, tables = [""], [list[Line]()]
    for line in _without_page_numbers(_mended(lines)):
        if CAPTION.match(line.text) and not (CONTINUED.search(line.text) and tables[-1]):
            captions.append(line.text)
            tables.append([])
        else:
            tables[-1].append(line)
    return [
        Page(caption, read_aligned(table, known) or list(_records(_names_led_in(table), known)))
        for caption, table in zip(captions, tables, strict=True)
        if any(line.is_row for line in table)
    ]


def _mended(lines: list[Line]) -> list[Line]:
    """The lines that say something, joined where a PDF breaks one between a star and a subscript."""
    mended: list[Line] = []
    for line in lines:
        after_star = mended and mended[-1].text.endswith(tuple(STARS)) and not mended[-1].is_row
        goes_on = (
            re.match(r"[\da-z]( |$)", line.text) if after_star else re.fullmatch(f"[{STARS}]", line.text)
        )
        if mended and goes_on and not line.is_row:
            mended[-1] = split_line(mended[-1].number, f"{mended[-1].text} {line.text}")
        elif any(map(str.isalnum, line.text)):
            mended.append(line)
    return mended


def _without_page_numbers(lines: list[Line]) -> Iterator[Line]:
    """A whole number alone on its line is the page's, unless it stands between two rows."""
    for at, line in enumerate(lines):
        between_rows = 0 < at < len(lines) - 1 and lines[at - 1].is_row and lines[at + 1].is_row
        if between_rows or not line.text.isdigit():
            yield line


def _names_led_in(lines: list[Line]) -> list[Line]:
    """The lines, with a name or value that is alone on its line put before the row under it."""
    led: list[Line] = []
    for line in lines:
        if len(led) > 1 and line.is_row and is_value(line.texts[0]) and len(led[-2].texts) > 1:
            above = led[-1]
            is_lone = not re.search(f"[ ={STARS}]", spelled_out(above.texts))
            if is_lone and not above.is_row and not above.is_aside:
                line = split_line(line.number, f"{led.pop().text} {line.text}")
        led.append(line)
    return led


def _records(lines: list[Line], known: Known) -> Iterator[Record]:
    for block in _blocks(lines, known):
        start = next(at for at, line in enumerate(block) if line.is_row)
        rows = _rows(block[:start], [line for line in block[start:] if line.is_row], known)
        yield from fit_headings(block[:start], rows, known)
        asides = [line.whole() for line in block[start:] if not line.is_row]
        yield from sorted([*rows, *asides], key=lambda record: record.line)


def _rows(words: list[Line], lines: list[Line], known: Known) -> list[Record]:
    """The rows under these words. `1 234.5` is one number if only then each heading has a cell."""
    grouped = [split_line(line.number, _THOUSANDS.sub("", line.text)) for line in lines]
    if words and any(line.text != other.text for line, other in zip(lines, grouped, strict=True)):
        with suppress(InputError):
            rows = read_ragged(grouped, known)
            if len(rows[0].cells) == len(phrases(words[-1].texts, known)):
                return rows
    return read_ragged(lines, known)


def _blocks(lines: list[Line], known: Known) -> list[list[Line]]:
    """The lines, cut before each new set of headings."""
    runs = [list(run) for _, run in groupby(lines, key=lambda line: line.is_row)]
    blocks: list[list[Line]] = [[]]
    for at, run in enumerate(runs):
        is_between = 0 < at < len(runs) - 1 and not run[0].is_row
        if is_between and (_heads(run, runs[at + 1], known) or _all_named(runs[at - 1] + runs[at + 1])):
            blocks.append([])
        blocks[-1] += run
    return blocks


def _all_named(rows: list[Line]) -> bool:
    """Whether every row starts with a name. Then none lacks a first cell, and blocks may differ in width."""
    return not any(is_value(row.texts[0]) for row in rows)


def _heads(words: list[Line], rows: list[Line], known: Known) -> bool:
    """Whether lines of words are the headings of the rows under them, and not a remark among the rows."""
    last = words[-1]
    if last.is_aside or len(phrases(last.texts, known)) < 2 or all("=" in text for text in last.texts):
        return False
    try:
        return bool(fit_headings(words, read_ragged(rows, known), known))
    except InputError:
        return False
