"""Read: from a file or standard input to one grid. The content decides the format, and the name does not."""

import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from itertools import chain, islice
from pathlib import Path

from invlib._core.errors import InputError, unknown
from invtools.tables.grid import CAPTION, CONTINUED, Grid, Known, Row, within
from invtools.tables.headings import HEAD, main_row
from invtools.tables.read.pasted import looks_pasted, read_pasted
from invtools.tables.read.text import decode, find_separator, read_delimited

STANDARD_INPUT = Path("-")
_WORKBOOK = b"PK\x03\x04"
_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "an old xls workbook, or one with a password; save the table as CSV or plain xlsx",
    b"%PDF": "a PDF document; copy the table's text into a file, or use pdftotext -layout",
    b"\x1f\x8b": "a compressed file; unpack it first",
}
_LATEX = re.compile(
    r"\\begin\s*\{(?:tabular|longtable|array|tblr|NiceTabular)|&[^&\n]*\\\\\s*(?:\\\w+\s*)?$", re.M
)
_HTML = re.compile(r"<t[dh][\s>]", re.IGNORECASE)
MARKDOWN_RULE = re.compile(r"^[ >]*+\|? *:?-+:? *(?:\| *:?-+:? *)+\|?[ \t]*$", re.MULTILINE)


@contextmanager
def reading(path: Path | str) -> Iterator[None]:
    """Put the name of the file before the message of what goes wrong in reading it."""
    name = "standard input" if Path(path) == STANDARD_INPUT else path
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about features that it would not save
            yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except RecursionError:
        raise InputError(
            f"{name}: its markup is nested too deeply; copy the table alone into a file"
        ) from None
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None


def read_grid(
    path: Path | str, known: Known, sheet: str | None, encoding: str | None, printed: bool = False
) -> Grid:
    """The table in CSV, TSV, xlsx, HTML, LaTeX, Markdown or text copied from a PDF.

    Args:
        path: a file, or `-` for standard input.
        known: whether a text is an expected heading. It helps to choose the separator and the table.
        sheet, encoding: the options `--sheet` and `--encoding`.
        printed: whether the lower limits for a table from a paper apply.
    """
    data = _content(Path(path), printed)
    if data.startswith(_WORKBOOK):
        from invtools.tables.read.workbook import read_workbook

        return _chosen(read_workbook(data, sheet), sheet, known)
    notes: list[str] = []
    text = decode(data, encoding, notes)
    del data
    separator, is_certain = find_separator(text, known)
    if not is_certain and (grids := _in_document(text, known)):
        grid = _chosen(_numbered(grids), sheet, known)
        grid.notes[:0] = notes
        return grid
    if sheet is not None:
        raise InputError("this is a text file, which has no sheets; leave out --sheet")
    return Grid(read_delimited(text, separator), notes=notes, separator=separator)


def _content(path: Path, printed: bool) -> bytes:
    """All of a file. An endless one is refused at the limit."""
    if path != STANDARD_INPUT:
        within(path.stat().st_size, "bytes")
    elif sys.stdin is None:
        raise InputError("it is closed; name a file")
    chunks, size = [], 0
    with nullcontext(sys.stdin.buffer) if path == STANDARD_INPUT else path.open("rb") as file:
        while chunk := file.read(1 << 20):
            chunks.append(chunk)
            for start, kind in _OTHER_KINDS.items():
                if chunks[0].startswith(start):
                    raise InputError(f"this is {kind}")
            size += len(chunk)
            is_limited = printed and not chunks[0].startswith(_WORKBOOK)
            within(size, "bytes of printed text" if is_limited else "bytes")
    return b"".join(chunks)


def _in_document(text: str, known: Known) -> list[Grid]:
    """The tables in HTML, Markdown, LaTeX or copied text; none if the text is in none of these."""
    is_markdown, is_latex = MARKDOWN_RULE.search(text), _LATEX.search(text)
    if is_markdown or is_latex or _HTML.search(text):
        from invtools.tables.read import html, latex

        within(len(text), "bytes of printed text")
        if grids := html.read_html(html.from_markdown(text) if is_markdown else text):
            return grids
        if is_latex:
            return latex.read_latex(text)
    return read_pasted(text, known) if looks_pasted(text, known) else []


def _numbered(grids: list[Grid]) -> list[Grid]:
    """The tables, titled by the numbers in their captions or else by their order. Continued ones are joined."""
    numbers: list[str | None] = []
    tables: list[Grid] = []
    for grid in (grid for grid in grids if grid.rows):
        caption = CAPTION.search(grid.title)
        number = caption["number"] if caption else None
        if tables and CONTINUED.search(grid.title) and number in (None, numbers[-1]):
            earlier, later = list(tables[-1].rows), list(grid.rows)
            shift = earlier[-1].line if later[0].line <= earlier[-1].line else 0
            tables[-1].rows = earlier + [Row(row.line + shift, row.cells) for row in later]
            tables[-1].notes += grid.notes
        else:
            numbers.append(number)
            tables.append(grid)
    printed = [number for number in numbers if number]
    for at, (table, number) in enumerate(zip(tables, numbers, strict=True), 1):
        if printed and len(set(printed)) == len(printed):
            table.title = f"Table {number}" if number else f"unnamed{at}"
        else:
            table.title = f"table {at}"
    return tables


def _chosen(grids: list[Grid], wanted: str | None, known: Known) -> Grid:
    """The table that the user names; else the one with known headings; else the one with numbers."""
    if not grids:
        raise InputError("the table is empty")
    if wanted is not None:
        named = [grid for grid in grids if grid.title == wanted]
        if named := named or [grid for grid in grids if _short(grid.title) == _short(wanted)]:
            return named[0]
        raise unknown("table", wanted, [grid.title for grid in grids])
    merits = [_merit(grid, known) for grid in grids]
    first, *others = [grid for grid, merit in zip(grids, merits, strict=True) if merit == max(merits)]
    if others and any(max(merits)):
        raise InputError(
            f"there are several tables: {', '.join(grid.title for grid in [first, *others])}; "
            f"choose one with --sheet, such as --sheet {_short(first.title)!r}"
        )
    if len(grids) > 1:
        first.notes.append(f"read {first.title!r}, one of {len(grids)} tables; choose another with --sheet")
    return first


def _merit(grid: Grid, known: Known) -> tuple[bool, bool, bool]:
    rows = iter(grid.rows)
    head = list(islice(rows, HEAD))
    grid.rows = chain(head, rows)
    main = main_row(head, known)
    has_known = bool(main and main.known) or any(known(row.cells[0]) for row in head if row.cells[0])
    return has_known, any(row.numbers for row in head), bool(main)


def _short(title: str) -> str:
    return title.casefold().removeprefix("table").strip()
