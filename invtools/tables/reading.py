"""From a file or standard input to its rows. The content decides the format, and the name does not."""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from invlib._core.errors import InputError
from invtools.tables.decoding import decode
from invtools.tables.delimited import find_separator, read_delimited
from invtools.tables.limits import within
from invtools.tables.pages import Page, choose_page
from invtools.tables.pasted import looks_pasted, read_pasted
from invtools.tables.records import Known, Source

STANDARD_INPUT = Path("-")
_WORKBOOK = b"PK\x03\x04"
_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "an old xls workbook, or one with a password; save the table as CSV or plain xlsx",
    b"%PDF": "a PDF document; copy the table's text into a file, or use pdftotext -layout",
    b"\x1f\x8b": "a compressed file; unpack it first",
}
_CHUNK = 1 << 20
_LATEX = re.compile(
    r"\\begin\s*\{(?:tabular|longtable|array|tblr|NiceTabular)|&.*\\\\\s*(?:\\\w+\s*)?$", re.M
)
_HTML = re.compile(r"<t[dh][\s>]", re.IGNORECASE)
_MARKDOWN_RULE = re.compile(r"^[ >]*\|? *:?-+:? *(?:\| *:?-+:? *)+\|? *$", re.MULTILINE)


@contextmanager
def file_named(path: Path | str) -> Iterator[None]:
    """Put the name of the file before the message of what goes wrong in reading it."""
    name = "standard input" if Path(path) == STANDARD_INPUT else path
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None


def read_rows(
    path: Path | str, *, known: Known, sheet: str | None, encoding: str | None, printed: bool = False
) -> Source:
    """The rows of a table in CSV, TSV, xlsx, HTML, LaTeX, Markdown or text copied from a PDF.

    Args:
        path: a file, or `-` for standard input.
        known: whether a text is an expected heading. It helps to find the separator, headings and sheet.
        sheet, encoding: settle what the file leaves open. Messages call them `--sheet` and `--encoding`.
        printed: whether the lower limits for a table from a paper apply.

    Returns:
        The rows, which are read as they are asked for. Bad input raises `InputError`, then or now.
    """
    notes: list[str] = []
    data = _content(Path(path), printed)
    if data.startswith(_WORKBOOK):
        from invtools.tables.workbook import read_workbook

        return Source(read_workbook(data, sheet, known, notes, printed), "", notes)
    text = decode(data, encoding, notes)
    del data
    separator = find_separator(text, known)
    if not separator.certain and (pages := _pages(text, known)):
        return Source(iter(choose_page(pages, sheet, known, notes)), "", notes)
    if sheet is not None:
        raise InputError("this is a text file, which has no sheets; leave out --sheet")
    return Source(read_delimited(text, separator.mark), separator.mark, notes)


def _content(path: Path, printed: bool) -> bytes:
    if path != STANDARD_INPUT:
        within(path.stat().st_size, "bytes")
        with path.open("rb") as file:
            return _within_limits(file, printed)
    if sys.stdin is None:
        raise InputError("it is closed; name a file")
    return _within_limits(sys.stdin.buffer, printed)


def _within_limits(file: IO[bytes], printed: bool) -> bytes:
    """All of a file, which is refused at the first chunk that shows it to be unfit."""
    chunk = file.read(_CHUNK)
    for start, kind in _OTHER_KINDS.items():
        if chunk.startswith(start):
            raise InputError(f"this is {kind}")
    is_text = not chunk.startswith(_WORKBOOK)
    is_narrow = is_text and b"\0" not in chunk  # in UTF-16, the byte of a line end is also part of letters
    chunks, size, lines = [], 0, 0
    while chunk:
        chunks.append(chunk)
        within(size := size + len(chunk), "bytes")
        if printed and is_text:
            within(size, "bytes of printed text")
        if is_narrow:
            lines += chunk.count(b"\n")
            within(lines - 1, "rows")
        chunk = file.read(_CHUNK)
    return b"".join(chunks)


def _pages(text: str, known: Known) -> list[Page]:
    """The tables in text that has no separator of its own; none if it is in no other format either."""
    if _HTML.search(text) or _MARKDOWN_RULE.search(text):
        from invtools.tables.html import read_html, read_markdown

        within(len(text), "bytes of printed text")
        if pages := read_markdown(text) if _MARKDOWN_RULE.search(text) else read_html(text):
            return pages
    if _LATEX.search(text):
        from invtools.tables.latex import read_latex

        within(len(text), "bytes of printed text")
        return read_latex(text)
    return read_pasted(text, known) if looks_pasted(text, known) else []
