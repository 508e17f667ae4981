"""Copied rows that have lost their empty cells.

A short row is taken to lack its first cells, as the later rows of a block do. That is tested against the
numbers in the nearest full row, and any other gap gets a message.
"""

from itertools import product
from math import isfinite, log10

from invlib._core.errors import InputError
from invlib._core.text import to_number
from invtools.tables.marks import NOTHING, bare_number
from invtools.tables.numbers import reads_as_number
from invtools.tables.pasted.headings import STARS, is_prose, spelled_out
from invtools.tables.pasted.words import Line, is_value
from invtools.tables.records import Known, Record

_CLEARLY = 0.5
"""Another place for the gap must fit better by this much, in powers of ten, to cast doubt on the first."""
_UNLIKE = 100.0
"""The distance between a word and a number: more than any two numbers have."""


def read_ragged(lines: list[Line], known: Known) -> list[Record]:
    """The rows, all of one length."""
    _refuse_split_numbers(lines)
    rows = _names_parted(_cells_of_all(lines, known), known)
    width = max(map(len, rows))
    rows = _with_words_spread(rows)
    full = next(row for row in rows if len(row) == width)
    records = []
    for line, row in zip(lines, rows, strict=True):
        if len(row) == width:
            full = row
        elif placed := _lacks_only_names(row, full):
            row = placed
        elif not _lacks_first_cells(row, full, may_be_headings=line is lines[0]):
            raise InputError(
                f"line {line.number} has {len(row)} cells where others have {width}, and copied text does not "
                "show which are empty; put a dash in each empty cell, or separate the cells by tabs"
            )
        records.append(Record(line.number, [""] * (width - len(row)) + row))
    return records


def _refuse_split_numbers(lines: list[Line]) -> None:
    """Raise if a line is like the one beside it only once two of its numbers are put together."""
    rows = [list(filter(is_value, line.texts)) for line in lines]
    lengths, splits = sorted(map(len, rows)), {}
    for at, row in enumerate(rows):
        neighbours = rows[max(at - 1, 0) : at] + rows[at + 1 : at + 2] if len(row) > lengths[0] else []
        # Only a block's first row has cause to be longer than all the others.
        is_odd = at > 0 and len(rows) > 2 and len(row) > lengths[-2]
        for cut, other in product(range(1, len(row)), neighbours):
            if (misfit := _misfit_if_joined(row, cut, other, is_odd)) is not None:
                splits[misfit] = f"line {lines[at].number} has `{row[cut - 1]} {row[cut]}`"
    if splits:
        raise InputError(
            f"{splits[min(splits)]} where one number would fit; take the space out, or else separate the "
            "cells by tabs"
        )


def _misfit_if_joined(row: list[str], cut: int, other: list[str], is_odd: bool) -> float | None:
    """How unlike `other` a row ends once joined at `cut`; None unless that is close.

    It must also be clearly closer than as it stands, unless the row `is_odd` in its length.
    """
    number, shared = row[cut - 1] + row[cut], min(len(row) - 1, len(other))
    if shared < 2 or not reads_as_number(number):
        return None
    joined = [*row[: cut - 1], number, *row[cut + 1 :]]
    after, before = (sum(map(_distance, cells[-shared:], other[-shared:])) for cells in (joined, row))
    return after if after < shared * _CLEARLY / 2 and (is_odd or after + _CLEARLY < before) else None


def _cells_of_all(lines: list[Line], known: Known) -> list[list[str]]:
    """Each line's cells. In `c 1 ...` the digit is a subscript if the line would otherwise be too long."""
    counts = [sum(map(is_value, line.texts)) for line in lines]
    digits = [_digit_after_name(line) for line in lines]
    sure = [count for count, digit in zip(counts, digits, strict=True) if digit is None]
    named = [
        count
        for line, count, digit in zip(lines, counts, digits, strict=True)
        if digit is None and not is_value(line.texts[0])
    ]
    longest = max(named or sure or counts)
    rows = []
    for line, count, digit in zip(lines, counts, digits, strict=True):
        is_named = digit is not None and known("".join(line.texts[digit - 1 : digit + 1]))
        subscript = digit if count == longest + 1 or (is_named and not named) else None
        rows.append(_cells(line.texts, subscript))
    return rows


def _digit_after_name(line: Line) -> int | None:
    first = next(at for at, text in enumerate(line.texts) if is_value(text))
    is_symbol = line.texts[first - 1].rstrip(STARS).isalpha()
    return first if is_symbol and line.may_be_subscript(first) else None


def _cells(texts: list[str], subscript: int | None) -> list[str]:
    """One cell for each value, and one for each run of other words."""
    runs: list[list[str]] = []
    in_name = False
    for at, text in enumerate(texts):
        is_word = at == subscript or not is_value(text)
        if not (is_word and in_name):
            runs.append([])
        runs[-1].append(text)
        in_name = is_word
    return [spelled_out(run) for run in runs]


def _names_parted(rows: list[list[str]], known: Known) -> list[list[str]]:
    """Where every row has a name, `A Q` above `TC` is two cells: a block's name, and the row's own."""
    names = [row[0] for row in rows[1:] if not is_value(row[0])]
    if len(names) < len(rows) - 1 or all(" " in name for name in names):
        return rows
    endings = [row[0].rpartition(" ")[2] for row in rows if " " in row[0] and not known(row[0])]
    parted = []
    for name, *values in rows:
        block, _, own = name.rpartition(" ")
        recurs = endings.count(own) > 1 and not is_prose(own)
        parted.append([block, own, *values] if block and recurs else [name, *values])
    return parted


def _with_words_spread(rows: list[list[str]]) -> list[list[str]]:
    """The rows, with a last word such as `infeasible` put in each of the cells that it stands for."""
    ends_in_word = [bool(NOTHING.fullmatch(row[-1])) and row[-1][0].isalpha() for row in rows]
    lengths = {is_value(row[0]): len(row) for row, ends in zip(rows, ends_in_word, strict=True) if not ends}
    return [
        row + row[-1:] * (lengths.get(is_value(row[0]), 0) - len(row)) if ends else row
        for row, ends in zip(rows, ends_in_word, strict=True)
    ]


def slid_left(line: int, row: list[str], full: list[str]) -> bool:
    """Whether a short row with separators lacks the first cells of `full`, and not the last. Doubt raises."""
    at_start, at_end = (sum(map(_distance, row, cells)) for cells in (full[-len(row) :], full))
    if at_start < at_end <= at_start + _CLEARLY:
        raise InputError(
            f"row {line} has {len(row)} cells where others have {len(full)}; put a dash in each empty cell"
        )
    return at_start < min(at_end, _UNLIKE)


def _lacks_only_names(row: list[str], full: list[str]) -> list[str]:
    """`row` with an empty cell under each name of `full` that it lacks, if it lacks nothing else."""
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
    misfits = [sum(map(_distance, row, full[:at] + full[at + gap :])) for at in range(len(row) + 1)]
    if may_be_headings:  # values of a parameter, across the top, are not like the results under them
        return misfits[0] < _UNLIKE
    return misfits[0] < min(_UNLIKE, min(misfits) + _CLEARLY)


def _distance(cell: str, other: str) -> float:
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
    return abs(log10(sizes[0] / sizes[1])) + (_CLEARLY / 2 if decimals_differ else 0)
