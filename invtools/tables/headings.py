"""Which rows of a grid are its headings.

`main_row` finds the row that names the columns, and `heading_rows` adds the rows beside it that complete it.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from invtools.tables.cells import as_above, only_settings, starts_with_digit
from invtools.tables.grid import Known, Row, is_caption_or_footnote

HEAD = 100
"""The headings are looked for in this many rows, empty ones not counted."""
LONGEST_NAME = 4
"""A line of more words is not the name of a parameter or a column."""
UNIT = re.compile(r"\(.*\)|\[.*\]|(in |per |/).+|[%$€£¥₹](/.+)?|(units?|days?|weeks?|months?|years?)(/.+)?")


class MainRow(NamedTuple):
    """A row of headings: how many of its cells are known names, how many are words, and its place."""

    known: int
    words: int
    at: int


def main_row(rows: Sequence[Row], known: Known) -> MainRow | None:
    """Of the rows above the numbers, the first with the most known headings, and then with the most words.

    >>> rows = [Row(1, ["Exported", "today"]), Row(2, ["product", "A"]), Row(3, ["milk", "250"])]
    >>> main_row(rows, {"A"}.__contains__)
    MainRow(known=1, words=2, at=1)
    """
    width, best = max((len(row.filled) for row in rows), default=0), None
    for at, row in enumerate(rows):
        found = MainRow(_count_known(row, known), len(row.filled) - len(row.numbers), at)
        if best and row.numbers and len(row.filled) > width / 2:
            is_settled = best.known or best.words == width
            if is_settled or (len(row.filled) == width and found.known < 2):  # `A, theta, 2024` has two
                break
        could_head = found.words > len(row.numbers) or found.known > 1
        if could_head and (best is None or found[:2] > best[:2]):
            best = found
    return best


def heading_rows(rows: Sequence[Row], main: int, known: Known, groups: bool = False) -> range:
    """The places of the `main` row of headings and of the rows next to it that belong to it.

    With `groups`, that includes rows that only divide the columns into groups, as in a printed table.
    """
    used = {at for row in rows[main + 1 :] for at in row.filled}
    numeric = {at for row in rows[main + 1 :] for at in row.numbers}
    headings = rows[main].filled
    unnamed = {at for at in numeric if not known(headings.get(at, ""))}

    def completes(row: Row) -> bool:
        """`,,A,c` completes `product,theta,Costs,`: it fills a gap, and names a column of numbers."""
        fills_a_gap = bool(row.filled.keys() & used - headings.keys())
        is_title = groups and row.filled.keys() == {0} and not (main == 0 and fills_a_gap)
        if row.numbers or is_title:
            return False
        if any(known(cell) for at, cell in row.filled.items() if at in unnamed):
            return True
        if row.line < rows[main].line:
            return fills_a_gap and len(row.filled) > 1
        return is_units(row) or (fills_a_gap and not row.filled.keys() >= headings.keys())

    def is_over(upper: Row, lower: Row) -> bool:
        return _is_over(upper, lower, known) if groups else upper.line + 1 == lower.line and completes(upper)

    def is_under(lower: Row, upper: Row) -> bool:
        return completes(lower) or (groups and (is_units(lower) or _divides(lower, upper)))

    first = last = main
    while first > 0 and is_over(rows[first - 1], rows[first]):
        first -= 1
    while last + 2 < len(rows) and is_under(rows[last + 1], rows[last]):
        last += 1
    return range(first, last + 1)


def printed_headings(above: list[Row], first: Row, known: Known, needed: bool) -> list[Row]:
    """Of the rows `above` the `first` row of results in a block, those that head it.

    If none clearly does and headings are `needed`, the nearest are taken.
    """

    def covers_results(row: Row) -> bool:
        over = [row.entries[at] for at in first.numbers or first.filled if at in row.entries]
        is_remark = len(over) > 1 and set(over[1:]) == {over[-2]}  # high, not found, not found
        are_unread_numbers = not row.numbers and 2 * sum(map(starts_with_digit, over)) >= len(over)
        if (is_remark or are_unread_numbers) and not (needed or _count_known(row, known)):
            return False
        return (
            len(row.entries) > 1
            and bool(over)
            and (2 * len(over) >= len(first.numbers) or 0 not in row.filled)
        )

    wide = [row for row in above if not (row.is_lone or is_settings(row) or is_caption_or_footnote(row.text))]
    candidates = list(filter(covers_results, wide)) or ((wide or above)[-1:] if needed else [])
    if not candidates:
        return []
    main = max(reversed(candidates), key=lambda row: _count_known(row, known) > 0)
    return [above[at] for at in heading_rows([*above, first], above.index(main), known, groups=True)]


def numbers_are_headings(row: Row, above: list[Row], below: Row, known: Known) -> bool:
    """Whether a row that holds numbers is still a row of headings.

        h, A, A          Parameter, -20%, +20%          2024, A, TC
         , 96, 144       A, 509.12, 623.54              12, 96, 509.12

    That is so for `96, 144`, which one heading spans, and for the first row of the other two.
    """
    names = sum(bool(known(row.filled.get(at, ""))) for at in below.numbers)
    if names > 1 or (names and 2 * len(row.numbers) < len(row.filled)):
        return True
    if 0 in row.numbers:
        return False
    wide = [other for other in above if not ((other.is_lone and 0 in other.filled) or is_units(other))]
    if not wide:
        return True
    upper = wide[-1]
    has_own_name = any(cell != upper.filled.get(at) for at, cell in row.filled.items() if at < row.numbers[0])
    if has_own_name and (upper.numbers or any(_count_known(other, known) for other in wide)):
        return False
    spans = as_above([*upper.cells, *[""] * (len(row.cells) - len(upper.cells))])
    return len(row.numbers) > 1 and all(spans[at] and spans.count(spans[at]) > 1 for at in row.numbers)


def is_units(row: Row) -> bool:
    """Whether a row holds units, as `($), -, per year` does."""
    return bool(row.entries) and all(map(UNIT.fullmatch, row.entries.values()))


def is_settings(row: Row) -> bool:
    """Whether each cell gives a value to a different name, as in `h=1.2, A=96`."""
    names = {cell.partition("=")[0].strip() for cell in row.filled.values()}
    return all(map(only_settings, row.filled.values())) and len(names) == len(row.filled)


def _is_over(upper: Row, lower: Row, known: Known) -> bool:
    """Whether `upper` belongs to the headings under it. `,Costs,` does above `A,Q,TC`; `Table 2` does not."""
    if is_caption_or_footnote(upper.text):
        return False
    if upper.is_lone and 0 in upper.filled:
        return 0 not in lower.filled and len(upper.text.split()) <= LONGEST_NAME and "=" not in upper.text
    if upper.filled.keys() - lower.filled.keys() or upper.filled.get(0, "") in ("", lower.filled.get(0)):
        return True
    if _has_repeats(upper) or _has_repeats(lower):
        return len(upper.cells) >= len(lower.cells) / 2
    has_settings = any(map(only_settings, upper.filled.values()))
    return has_settings or is_units(lower) or _count_known(upper, known) > _count_known(lower, known)


def _divides(lower: Row, upper: Row) -> bool:
    """Whether `lower` divides the headings above it, as `,Exact,Rounded` does under `A,Q,` or `A,Q,Q`."""
    if lower.is_lone or is_settings(lower) or is_caption_or_footnote(lower.text):
        return False
    has_gap = not lower.entries.keys() <= upper.filled.keys() or lower.cells[0] in ("", upper.cells[0])
    return bool(lower.numbers) or (len(lower.entries) > 1 and (has_gap or _has_repeats(upper)))


def _has_repeats(row: Row) -> bool:
    return len(set(row.filled.values())) < len(row.filled)


def _count_known(row: Row, known: Known) -> int:
    return sum(bool(known(cell)) for at, cell in row.filled.items() if at not in row.numbers)
