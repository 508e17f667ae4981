"""A table copied from a PDF, in which only spaces stand between the cells.

`words` cuts a line into words. If the columns line up, `aligned` places them. If not, `ragged` sets the rows of
numbers under each other, and the lines above them are cut here into as many headings as there are columns.
"""

import re
from contextlib import suppress
from itertools import groupby

from invlib._core.errors import InputError
from invtools.tables.cells import STARS, reads_as_number
from invtools.tables.grid import CAPTION, CONTINUED, PRINTED_CELLS, Grid, Known, Row, note_once, within
from invtools.tables.headings import HEAD, UNIT
from invtools.tables.names import is_prose
from invtools.tables.read.pasted.aligned import over_sets, read_aligned
from invtools.tables.read.pasted.ragged import has_slid_left, read_ragged
from invtools.tables.read.pasted.words import Line, as_cell, headings_in, is_value, with_true_signs

__all__ = ["has_slid_left", "looks_pasted", "read_pasted", "with_true_signs"]

_THOUSANDS = re.compile(r"( \d{1,3}) (?=\d{3}[.,]\d)")
_WHOLE_THOUSANDS = re.compile(r"\s[1-9]\d?\t\d{3}(?=\t|$)")


def looks_pasted(text: str, known: Known) -> bool:
    """Whether most lines that end in a number have spaces, and no other separator, between their cells."""
    lines = [line.strip() for line in text[:50_000].split("\n") if line.strip()][:HEAD]
    numeric = [line for line in lines if re.search(r"\d\W*$|\d[.,]\d", line) and not CAPTION.match(line)]
    spaced = [line for line in numeric if not re.search(r"[\t;|]|, | ,", line) and Line(0, line).is_row]
    if not spaced or 2 * len(spaced) <= len(numeric):
        return False
    if all(map(reads_as_number, spaced)):  # one column of numbers such as `1 250`, or two columns
        words = [line for line in lines if not reads_as_number(line)]
        return bool(words) and len(headings_in(Line(0, words[-1]), known)) > 1
    return True


def read_pasted(text: str, known: Known) -> list[Grid]:
    """The table under each caption. Rows are numbered as the lines of the text."""
    within(len(text), "bytes of printed text")
    within(len(text.split()) // 2, PRINTED_CELLS)  # a cell may be two words
    lines = _unbroken([Line(number, line) for number, line in enumerate(text.split("\n"), 1)])
    tables = [(Grid([]), list[Line]())]
    for at, line in enumerate(lines):
        between_rows = 0 < at < len(lines) - 1 and lines[at - 1].is_row and lines[at + 1].is_row
        if line.text.isdigit() and not between_rows:
            tables[-1][0].notes.append(f"left out, as a page number: {line.text} in line {line.number}")
        elif CAPTION.match(line.text) and not (CONTINUED.search(line.text) and tables[-1][1]):
            tables.append((Grid([], line.text), []))
        else:
            tables[-1][1].append(line)
    for grid, own in tables:
        if any(line.is_row for line in own):
            grid.rows = read_aligned(own, known, grid.notes)
            if not grid.rows:
                blocks = _blocks(_with_lone_names_joined(own), known)
                grid.rows = [row for block in blocks for row in _rows(block, known, grid.notes)]
    return [grid for grid, _ in tables if grid.rows]


def _unbroken(lines: list[Line]) -> list[Line]:
    """The lines that say something. A PDF may break one after a star: `Q∗` and `1 TC` become `Q∗ 1 TC`."""
    joined: list[Line] = []
    for line in lines:
        after_star = joined and joined[-1].text.endswith(tuple(STARS)) and not joined[-1].is_row
        goes_on = re.match(r"[\da-z]( |$)" if after_star else f"[{STARS}]$", line.text)
        if joined and goes_on and not line.is_row:
            joined[-1] = Line(joined[-1].number, f"{joined[-1].text} {line.text}")
        elif any(map(str.isalnum, line.text)):
            joined.append(line)
    return joined


def _with_lone_names_joined(lines: list[Line]) -> list[Line]:
    """The lines, with `h` above `1.2 424.26` made `h 1.2 424.26`."""
    joined: list[Line] = []
    for line in lines:
        if len(joined) > 1 and line.is_row and is_value(line.texts[0]) and len(joined[-2].texts) > 1:
            above = joined[-1]
            is_lone = not re.search(f"[ ={STARS}]", as_cell(above.texts))
            if is_lone and not (above.is_row or above.is_caption_or_footnote):
                line = Line(line.number, f"{joined.pop().text} {line.text}")
        joined.append(line)
    return joined


def _blocks(lines: list[Line], known: Known) -> list[list[Line]]:
    """The lines, cut before each new set of headings."""

    def starts_a_block(before: list[Line], words: list[Line], rows: list[Line]) -> bool:
        if not any(is_value(row.texts[0]) for row in before + rows):
            return True  # every row has its name, so none lacks a first cell, and blocks may differ in width
        last = words[-1]
        are_settings = all("=" in text for text in last.texts)
        if are_settings or last.is_caption_or_footnote or len(headings_in(last, known)) < 2:
            return False
        with suppress(InputError):
            return bool(_rows(words + rows, known, []))
        return False

    runs = [list(run) for _, run in groupby(lines, key=lambda line: line.is_row)]
    blocks: list[list[Line]] = [[]]
    for at, run in enumerate(runs):
        if 0 < at < len(runs) - 1 and not run[0].is_row and starts_a_block(*runs[at - 1 : at + 2]):
            blocks.append([])
        blocks[-1] += run
    return blocks


def _rows(block: list[Line], known: Known, notes: list[str]) -> list[Row]:
    """A block's headings and numbers as rows of one length. Any other line is a row of one cell."""
    body = [line for line in block if line.is_row]
    above = block[: block.index(body[0])]
    units = [line for line in above if all(map(UNIT.fullmatch, line.texts))]
    usable = [line for line in above if not line.is_caption_or_footnote and line not in units]
    while len(usable) > 1 and _is_block_title(usable[-1], known):
        usable.pop()
    for line in units:
        note_once(notes, "left out a line of units", line.text)

    rows = _body(body, headings_in(above[-1], known) if above else [], known, notes)
    headings = _headings(usable, rows, known) if usable else []
    if usable and not headings and not _may_have_values_across(rows):
        raise InputError(
            f"the headings in line {usable[-1].number} cannot be matched to the {len(rows[0].cells)} columns "
            "under them; write each heading without spaces, or separate the cells of all rows by tabs or commas"
        )
    _note_possible_thousands(headings, rows, notes)
    used = {line.number for line in body + units}
    used |= {line.number for line in usable if headings and line.number >= headings[0].line}
    others = [line.as_one_cell() for line in block if line.number not in used]
    return sorted(headings + rows + others, key=lambda row: row.line)


def _body(lines: list[Line], headings: list[str], known: Known, notes: list[str]) -> list[Row]:
    """The rows of numbers. `1 234.5` is one number if only then each heading has one cell."""
    grouped = [Line(line.number, _THOUSANDS.sub(r"\1", line.text)) for line in lines]
    if any(line.text != other.text for line, other in zip(lines, grouped, strict=True)):
        with suppress(InputError):
            if len((rows := read_ragged(grouped, known))[0].cells) == len(headings):
                notes.append("read a single space between digits, as in `1 234.5`, as dividing thousands")
                return rows
    return read_ragged(lines, known)


def _note_possible_thousands(headings: list[Row], rows: list[Row], notes: list[str]) -> None:
    """`Kale 1 300` may mean 1300 if the 1 was read as part of the name, or if the name has no heading."""
    is_shifted = len(headings) == 1 and not headings[0].cells[0]
    for row in rows:
        split = _WHOLE_THOUSANDS.search("\t".join(row.cells))
        if split and (is_shifted or split[0][0] == " "):
            advice = f"if `{' '.join(split[0].split())}` in line {row.line} is one number, take the space out"
            note_once(notes, "WARNING: read a space between digits as dividing two cells", advice)


def _headings(lines: list[Line], rows: list[Row], known: Known) -> list[Row]:
    """The last of `lines` as rows of headings as wide as `rows`. Several readings are tried, the likeliest first."""
    width, last = len(rows[0].cells), lines[-1]
    # `h A` above the values `96 144`, which run across the top
    has_values_across = len(rows) > 1 and not rows[0].cells[0]
    if has_values_across and (upper := _upper_row(last, [*rows[0].filled.values()], width, known)):
        return [upper]
    plain = headings_in(last, known)
    padded = Row(last.number, [""] * (width - len(plain)) + plain)
    if len(plain) == width:  # `A Q TC Q TC`, perhaps under `h=1 h=2`
        groups = headings_in(lines[-2], known, plain.count(plain[-1])) if len(lines) > 1 else []
        spanned = over_sets(groups, plain)
        return [Row(lines[-2].number, spanned), padded] if spanned else [padded]
    if len(lines) > 1 and len(plain) < width and (upper := _upper_row(lines[-2], plain, width, known)):
        return [upper, padded]  # `Q TC` under `Parameter Value Results`
    for start in reversed(range(len(lines) - 1)):  # each heading on a line of its own
        several = [heading for line in lines[start:] for heading in headings_in(line, known)]
        if len(several) == width:
            return [Row(lines[start].number, several)]
    if cut := headings_in(last, known, width):
        return [Row(last.number, cut)]
    unheaded = [cell for row in rows for cell in row.cells[: width - len(plain)]]
    are_names = all("=" in cell or not is_value(cell) for cell in unheaded)  # which need no heading
    return [padded] if len(plain) < width and are_names else []


def _upper_row(line: Line, lower: list[str], width: int, known: Known) -> Row | None:
    """The row above `lower`, which heads the last columns: the first columns' headings, and then groups' names."""
    first = width - len(lower)
    for groups in dict.fromkeys([lower.count(lower[-1]), 1]):
        upper = headings_in(line, known, first + groups)
        if not upper or len(lower) % groups:
            continue
        names = upper[first:]
        stem = names[0].rstrip(STARS).partition("_")[0]
        is_symbol = not any(is_prose(word) or "=" in word or "%" in word for word in names[0].split())
        if groups == 1 and is_symbol and not all(is_value(cell) or stem in cell for cell in lower):
            continue  # `M N Profit Q` above `Retailer System`: the group is not at the end
        return Row(line.number, upper[:first] + [name for name in names for _ in range(len(lower) // groups)])
    return None


def _is_block_title(line: Line, known: Known) -> bool:
    """Whether a line under the headings names the first block, as `Case 1` or `θ=0.1 δ=0.2` does."""
    if len({text.partition("=")[0] for text in line.texts if "=" in text}) == len(line.texts):
        return True
    return len(line.texts) == 1 and not known(line.text) and " " in line.text


def _may_have_values_across(rows: list[Row]) -> bool:
    """Whether the first row may be its own headings: it is shorter than the others, or every row has a name."""
    return not rows[0].cells[0] or not any(is_value(row.cells[0]) or not row.cells[0] for row in rows)
