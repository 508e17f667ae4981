"""From bytes to clean text, and from that to the rows of a CSV or TSV file.

Libraries guess both badly. A table has too few letters to show its encoding by statistics, and `csv.Sniffer`
is misled by titles and decimal commas.
"""

import codecs
import csv
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from invlib._core.errors import InputError
from invtools.tables.grid import Known, Row, within
from invtools.tables.headings import HEAD, main_row

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARED = re.compile(rb"""<(?:meta[^>]*charset|\?xml[^>]*encoding)=["']?([\w-]+)""", re.IGNORECASE)
_SPACES = re.compile("[\xa0\u2000-\u200a\u202f\u205f]")
_INVISIBLE = re.compile(  # but a soft hyphen at the start of a number may be its minus sign
    r"[\u200b\u200e\u200f\u202a-\u202e\u2060-\u2064\ufeff\ud800-\udfff]|\xad(?!\d)|(?<=[\w.])\xad"
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
_NOT_WESTERN = re.compile(
    rb"""(?=[\x80-\xff])(?:
      [\x81\x83\x8d\x8f\x90\x9d]                    # bytes that Windows-1252 lacks, and its florin sign
    | [\xa1-\xff]{2}[\xc0-\xff] | [\xc0-\xff]{2}[\xa1-\xba\xbc-\xbf]  # a word in another script
    | (?<![^\n,;\t])[\xc0-\xff]{1,2}(?![^\r\n,;\t])  # a cell that is one such letter, as a Greek symbol is
    | [\xc2-\xc5\xce\xcf][\x80-\xbf] | \xe2[\x80-\xbf]{2}  # UTF-8
    | (?<=[a-z])[\x82\x8a\x8c\x8e\xc0-\xd6]          # a capital or a low quote inside a word: DOS or Mac
    | [\xaf\xb3\xb9\xbe][a-z\xe0-\xff] | (?<=[a-z])[\xb9\xbe\xbf]  # a sign inside a word: Central European
    )""",
    re.VERBOSE,
)
_SEP_LINE = re.compile(r'"?sep=([^" \n])"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)
_DRAWN_LINE = re.compile(r"```.*|(?=.*[-=]{3})[-=+|: ]+")  # Markdown's fences, and rules such as +---+
_MARKUP = re.compile(r"^<[A-Za-z!?/]|^&$|\\\\$")


def clean(text: str) -> str:
    """`text` with one kind of space and of line end, accents composed, and nothing invisible."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", _SPACES.sub(" ", text)))
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "").removesuffix("\x1a")


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text of a file, by its byte-order mark, else `encoding`, else as Unicode or Western European."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(data[:4096])
    start = data[:4096] if encoding is None else b""
    controls = _CONTROL.findall(start.replace(b"\0", b"").decode("latin-1"))
    if len(controls) > len(start) / 50:  # more than strays
        raise InputError("this is not text or an xlsx workbook; save the table as CSV, TSV or xlsx")
    try:
        return clean(data.decode(encoding or "utf-8"))
    except UnicodeDecodeError as error:
        if encoding:
            line = len(re.findall("\r\n?|\n", data[: error.start].decode(encoding, "replace"))) + 1
            raise InputError(
                f"line {line} is not valid {encoding}; retype it, or save the file again as UTF-8"
            ) from None
        line = len(data[: error.start + 1].splitlines())
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; try one such as cp1250, cp1251 or gbk") from None
    if declared := _DECLARED.search(start):  # tried after UTF-8, since editors convert a page and leave this
        return decode(data, declared[1].decode(), notes)
    if _NOT_WESTERN.search(data):
        raise InputError(
            f"line {line} is not UTF-8, and the file does not read as Windows-1252 either. Save it as UTF-8, "
            "or name its code page with --encoding, such as cp1250, cp1251, cp1253, cp932 or gbk"
        )
    notes.append("read as Windows-1252; if letters look wrong, name the code page with --encoding")
    return clean(data.decode("cp1252"))


def _unmarked_utf16(start: bytes) -> str | None:
    """In UTF-16, every other byte of digits and separators is zero."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 8:  # a quarter of the characters, which stray zeros never reach
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


class _Merit(NamedTuple):
    """How good a table a separator makes. The first field counts most."""

    fits_known_headings: bool = False
    has_numbers: bool = False
    known_headings: int = 0
    several_columns: bool = False
    full_rows: int = 0
    headings: int = 0
    is_certain: bool = False


def find_separator(text: str, known: Known) -> tuple[str, bool]:
    r"""The separator that makes the best table, and whether that is so good that no other format need be tried.

    >>> find_separator("A,tags\n300,a|b|c", {"A", "a", "b", "c"}.__contains__)
    (',', True)
    """
    if declared := _SEP_LINE.match(text):
        return declared[1], True
    lines, merits = text[: 1 << 20].split("\n"), {}
    for mark in "\t;,|":
        head: list[Row] = []
        with suppress(InputError):  # reported later, if this separator is the one
            head.extend(islice(_rows(lines, mark), HEAD))
        merits[mark] = _merit(head, known, may_be_certain=mark != "|")  # bars may be Markdown
    best = max(merits, key=merits.__getitem__)
    return best, merits[best].is_certain


def _merit(head: list[Row], known: Known, may_be_certain: bool) -> _Merit:
    has_numbers = any(row.numbers for row in head)
    if not (main := main_row(head, known)):
        return _Merit(has_numbers=has_numbers, several_columns=all(len(row.cells) > 1 for row in head))
    headings, body = head[main.at].cells, head[main.at + 1 :]
    full = [row for row in body if len(row.cells) == len(headings)]
    brackets = [cell.count("(") - cell.count(")") for cell in headings]
    is_cut_in_brackets = max(brackets) > 0 > min(brackets)  # as TC(Q,T) is
    is_markup = any(map(_MARKUP.search, headings))
    is_table = may_be_certain and main.words > 1 and not (is_cut_in_brackets or is_markup)
    under_known = [row for row in full if any(known(headings[at]) for at in row.numbers)]
    fits_known = is_table and 3 * len(under_known) >= len(body) > 0
    is_certain = fits_known or (is_table and 2 * sum(bool(row.numbers) for row in full) > len(body))
    full_rows = sum(len(row.cells) == len(headings) for row in head)
    return _Merit(fits_known, has_numbers, main.known, main.words > 1, full_rows, main.words, is_certain)


def read_delimited(text: str, separator: str) -> Iterator[Row]:
    within(text.count("\n") - 1, "rows")
    within(text.count(separator), "cells")
    lines = text.split("\n")
    if _SEP_LINE.match(text):
        lines[0] = ""
    return _rows(lines, separator)


def _rows(lines: list[str], separator: str) -> Iterator[Row]:
    lines = [*lines, ""]  # with a line to spare, a quote left open always spans two
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for row in reader:
            if reader.line_num > done + 1:  # a stray quote would swallow the rows after it
                spanned = (line + "\n" for line in lines[done : reader.line_num])
                list(csv.reader(spanned, reader.dialect, strict=True))
            is_drawn = lines[done][:1] in "`-=+|: " and _DRAWN_LINE.fullmatch(lines[done])
            if any(cells := list(map(str.strip, row))) and not is_drawn:
                yield Row(done + 1, cells)
            done = reader.line_num
    except csv.Error:
        raise InputError(
            f'line {done + 1} opens a quotation mark (") that is not closed, or has a cell of over '
            f"{csv.field_size_limit():,} characters; close the quotation or shorten the cell"
        ) from None
