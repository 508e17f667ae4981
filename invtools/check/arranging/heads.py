"""Which rows of a printed table are its headings."""

from invtools.check import cells
from invtools.check.arranging.rows import Row
from invtools.check.headings import Names
from invtools.tables.header import UNIT
from invtools.tables.marks import is_aside

LONGEST_NAME = 4
"""A line of more words is no name of a parameter or a column."""


def is_levels(row: Row, above: list[Row], names: Names) -> bool:
    """Whether a row with numbers, under these rows of words, is one of headings: `Parameter, -20%, +20%`."""
    if not row.numbers or 0 in row.numbers:
        return False
    wide = [other for other in above if not (other.is_lone and 0 in other.filled)]
    if not wide:
        return True
    upper = wide[-1]
    has_own_name = any(text != upper.filled.get(at) for at, text in row.filled.items() if at < row.numbers[0])
    if has_own_name and (upper.numbers or any(map(names.is_known, upper.filled.values()))):
        return False
    spans = cells.as_above([*upper.texts, *[""] * (len(row.cells) - len(upper.cells))])
    return len(row.numbers) > 1 and all(spans[at] and spans.count(spans[at]) > 1 for at in row.numbers)


def heading_rows(above: list[Row], first: Row, names: Names, needed: bool) -> list[Row]:
    """Of the rows `above` the `first` one of results, those that head it. If `needed`, the best there are."""

    def heads_results(row: Row) -> bool:
        covered = len(row.words.keys() & set(first.numbers or first.filled))
        return covered > 0 and (2 * covered >= len(first.numbers) or 0 not in row.filled)

    wide = [row for row in above if not (row.is_lone or row.is_settings or is_aside(row.text))]
    lowest = [row for row in wide if len(row.words) > 1 and heads_results(row)]
    if needed:
        lowest = lowest or wide or above
    if not lowest:
        return []
    top = bottom = above.index(lowest[-1])
    while top > 0 and _is_upper(above[top - 1], above[top], names):
        top -= 1
    while bottom + 1 < len(above) and _is_units(above[bottom + 1]):
        bottom += 1
    return above[top : bottom + 1]


def _is_upper(upper: Row, lower: Row, names: Names) -> bool:
    """Whether a row is part of the headings under it, and not a title."""

    def known(row: Row) -> int:
        return sum(map(names.is_known, row.filled.values()))

    if is_aside(upper.text):
        return False
    fills_a_gap = bool(upper.filled.keys() - lower.filled.keys())
    if upper.is_lone and 0 in upper.filled:
        return fills_a_gap and len(upper.text.split()) <= LONGEST_NAME and "=" not in upper.text
    if fills_a_gap or upper.filled.get(0, "") in ("", lower.filled.get(0)):
        return True
    if any(len(set(row.filled.values())) < len(row.filled) for row in (upper, lower)):  # a span, or groups
        return len(upper.cells) >= len(lower.cells) / 2
    has_settings = any(map(cells.only_settings, upper.filled.values()))
    return _is_units(lower) or known(upper) > known(lower) or has_settings


def _is_units(row: Row) -> bool:
    return all(map(UNIT.fullmatch, row.filled.values()))
