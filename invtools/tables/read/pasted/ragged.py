"""Copied rows that have lost their empty cells, set under each other again.

A short row is taken to lack its first cells, as the later rows of a block do. That is tested against the
nearest full row, and a gap anywhere else gets a message.
"""

from itertools import product
from math import isfinite, log10

from invlib._core.errors import InputError
from invlib._core.text import to_number
from invtools.tables.cells import NOTHING, STARS, bare_number, reads_as_number
from invtools.tables.grid import Known, Row
from invtools.tables.names import is_prose
from invtools.tables.read.pasted.words import Line, as_cell, is_value

_CLEARLY = 0.5
"""One reading is clearly better than another if its distance is less by this much, in powers of ten."""
_UNLIKE = 100.0
"""The distance between a word and a number: more than any two numbers have."""


def read_ragged(lines: list[Line], known: Known) -> list[Row]:
    """The rows, all of one length.

    >>> [row.cells for row in read_ragged([Line(1, "A 96 339.41"), Line(2, "144 415.69")], bool)]
    [['A', '96', '339.41'], ['', '144', '415.69']]
    """
    _refuse_split_numbers(lines)
    rows = _with_last_word_repeated(_with_names_divided(_cells(lines, known), known))
    full, placed = max(rows, key=len), []
    for line, row in zip(lines, rows, strict=True):
        if len(row) == len(full):
            full = row
        elif with_gaps := _lacks_only_names(row, full):
            row = with_gaps
        elif not _lacks_first_cells(row, full, may_be_headings=line is lines[0]):
            raise InputError(
                f"line {line.number} has {len(row)} cells where others have {len(full)}, and copied text does "
                "not show which are empty; put a dash in each empty cell, or separate the cells by tabs"
            )
        placed.append(Row(line.number, [""] * (len(full) - len(row)) + row))
    return placed


def has_slid_left(row: Row, full: Row) -> bool:
    """Whether a short row with separators lacks the first cells of `full`, and not the last. Doubt raises."""
    at_start, at_end = _distance(row.cells, full.cells[-len(row.cells) :]), _distance(row.cells, full.cells)
    if at_start < at_end <= at_start + _CLEARLY:
        raise InputError(
            f"row {row.line} has {len(row.cells)} cells where others have {len(full.cells)}; "
            "put a dash in each empty cell"
        )
    return at_start < min(at_end, _UNLIKE)


def _refuse_split_numbers(lines: list[Line]) -> None:
    """Raise for `144 4 15.69` beside `96 339.41`: the rows are alike once two numbers are put together."""
    rows = [list(filter(is_value, line.texts)) for line in lines]
    lengths, splits = sorted(map(len, rows)), {}
    for at, row in enumerate(rows):
        neighbours = rows[max(at - 1, 0) : at] + rows[at + 1 : at + 2] if len(row) > lengths[0] else []
        # Only a block's first row has cause to be longer than all the others.
        is_too_long = at > 0 and len(rows) > 2 and len(row) > lengths[-2]
        for cut, other in product(range(1, len(row)), neighbours):
            number, shared = row[cut - 1] + row[cut], min(len(row) - 1, len(other))
            if shared > 1 and reads_as_number(number):
                joined = [*row[: cut - 1], number, *row[cut + 1 :]]
                after, before = (_distance(cells[-shared:], other[-shared:]) for cells in (joined, row))
                if after < shared * _CLEARLY / 2 and (is_too_long or after + _CLEARLY < before):
                    splits[after] = f"line {lines[at].number} has `{row[cut - 1]} {row[cut]}`"
    if splits:
        raise InputError(
            f"{splits[min(splits)]} where one number would fit; take the space out, or separate the cells by tabs"
        )


def _cells(lines: list[Line], known: Known) -> list[list[str]]:
    """In each line, one cell for each value and one for each run of other words.

    In `c 1 20 339.41` the digit is a subscript if the line would otherwise have one value too many.
    """
    counts = [sum(map(is_value, line.texts)) for line in lines]
    digits = [_digit_after_name(line) for line in lines]
    sure = [at for at, digit in enumerate(digits) if not digit]
    named = [at for at in sure if not is_value(lines[at].texts[0])]
    longest = max(counts[at] for at in named or sure or range(len(lines)))
    rows = []
    for line, count, digit in zip(lines, counts, digits, strict=True):
        is_known = digit and not named and known("".join(line.texts[digit - 1 : digit + 1]))
        is_subscript = digit and (is_known or count == longest + 1)
        runs: list[list[str]] = []
        for at, text in enumerate(line.texts):
            in_name = (is_subscript and at == digit) or not is_value(text)
            if not (in_name and runs and not is_value(runs[-1][0])):
                runs.append([])
            runs[-1].append(text)
        rows.append(list(map(as_cell, runs)))
    return rows


def _digit_after_name(line: Line) -> int:
    """The place of the first value if it may be a subscript, or else 0."""
    first = next(at for at, text in enumerate(line.texts) if is_value(text))
    return first if line.texts[first - 1].rstrip(STARS).isalpha() and line.may_be_subscript(first) else 0


def _with_names_divided(rows: list[list[str]], known: Known) -> list[list[str]]:
    """Where every row has a name, `A Q` above `TC` is two cells: the block's name, and the row's own."""
    names = [row[0] for row in rows[1:] if not is_value(row[0])]
    if len(names) < len(rows) - 1 or all(" " in name for name in names):
        return rows
    endings = [row[0].rpartition(" ")[2] for row in rows if " " in row[0] and not known(row[0])]
    divided = []
    for name, *values in rows:
        block, _, own = name.rpartition(" ")
        recurs = endings.count(own) > 1 and not is_prose(own)
        divided.append([block, own, *values] if block and recurs else [name, *values])
    return divided


def _with_last_word_repeated(rows: list[list[str]]) -> list[list[str]]:
    """`120 infeasible` beside `96 339.41 509.12` becomes `120 infeasible infeasible`."""
    ends_in_word = [bool(NOTHING.fullmatch(row[-1])) and row[-1][0].isalpha() for row in rows]
    lengths = {is_value(row[0]): len(row) for row, ends in zip(rows, ends_in_word, strict=True) if not ends}
    return [
        row + row[-1:] * (lengths.get(is_value(row[0]), 0) - len(row)) if ends else row
        for row, ends in zip(rows, ends_in_word, strict=True)
    ]


def _lacks_only_names(row: list[str], full: list[str]) -> list[str]:
    """`row` with an empty cell under each name of `full` that it lacks; nothing if it lacks a number."""
    placed, rest = [], row[::-1]
    for cell in full:
        if rest and is_value(rest[-1]) == is_value(cell):
            placed.append(rest.pop())
        elif is_value(cell):
            return []
        else:
            placed.append("")
    starts_with_names = not any(map(is_value, full[:2]))  # a name would fit either column
    return [] if rest or starts_with_names else placed


def _lacks_first_cells(row: list[str], full: list[str], may_be_headings: bool) -> bool:
    """Whether `row` is as like `full` with its gap at the start as with the gap anywhere else."""
    gap = len(full) - len(row)
    distances = [_distance(row, full[:at] + full[at + gap :]) for at in range(len(row) + 1)]
    # A parameter's values across the top need not be like the results under them.
    return distances[0] < _UNLIKE and (may_be_headings or distances[0] < min(distances) + _CLEARLY)


def _distance(row: list[str], other: list[str]) -> float:
    return sum(map(_cell_distance, row, other))


def _cell_distance(cell: str, other: str) -> float:
    """How unlikely two cells are to share a column: by their kinds, their sizes and their decimals."""
    if NOTHING.fullmatch(cell) or NOTHING.fullmatch(other):
        return 0
    if is_value(cell) != is_value(other):
        return _UNLIKE
    if "=" in cell and "=" in other:
        return 0 if cell.partition("=")[0] == other.partition("=")[0] else _UNLIKE
    first, second = (bare_number(text.rpartition("=")[2]).replace(",", "") for text in (cell, other))
    sizes = abs(to_number(first)), abs(to_number(second))
    if not all(size and isfinite(size) for size in sizes):
        return 0
    decimals_differ = len(first.partition(".")[2]) != len(second.partition(".")[2])
    return abs(log10(sizes[0]) - log10(sizes[1])) + (_CLEARLY / 2 if decimals_differ else 0)
