"""The cells of a table as papers print them: markup, footnote marks, dashes, ditto marks and `θ = 0.1`."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import pairwise

from invlib._core.errors import InputError
from invlib._core.text import to_number
from invtools.tables import Sheet
from invtools.tables.marks import NOTHING, bare_number, with_true_signs
from invtools.tables.numbers import reads_as_number

ABSENT = "(none)"
"""Stands in a column for the rows of a block that lacks it. Unlike a blank, it never means "as above"."""

BASE = re.compile(r"(base|baseline|original|initial|nominal|default)( (case|values?|model|example))?", re.I)
_DITTO = re.compile(r"[\"”″〃]|''|,,|do\.|ditto", re.IGNORECASE)
_SETTING = re.compile(
    r"([^\s=,;:()<>≤≥]+(?: ?\([^()=]*\))?) ?= ?([-+−–]? ?\$?[\d.,/]*\d(?:[eE][-+−]?\d+)? ?%?)"
)
_IN_WORDS = re.compile(r"([\d.]+ ?%) (in|de)crease")
_TAG = re.compile(r"</?(i|b|em|strong|span)>|</su[bp]>")
_LONGEST = 60
"""No printed number has more characters, and the exact arithmetic on one that did would be slow."""


def tidied(cell: str) -> str:
    """A cell without markup or, if it is a number, marks. A ditto mark becomes a blank."""
    if reads_as_number(cell):
        return cell
    if any(sign in cell for sign in "$\\{"):
        from invtools.tables.latex import without_markup

        cell = without_markup(cell)
    cell = _TAG.sub("", cell).replace("<sub>", "_").replace("<sup>", "^")
    cell = re.sub(r"^\*\*(.+)\*\*$", r"\1", " ".join(with_true_signs(cell).split()))
    if change := _IN_WORDS.fullmatch(cell):
        return ("+" if change[2] == "in" else "-") + change[1]
    return "" if _DITTO.fullmatch(cell) else bare_number(cell)


def settings_in(text: str) -> dict[str, str]:
    """The values that a text gives to names.

    >>> settings_in("Case 1: θ = 0.1, M=1/12")
    {'θ': '0.1', 'M': '1/12'}
    """
    return {name: value.strip() for name, value in _SETTING.findall(text) if reads_as_number(value.strip())}


def only_settings(text: str) -> bool:
    """Whether a text is one or more of `θ=0.1`, and nothing else but a unit or a mark."""
    if "=" not in text or not settings_in(text):
        return False
    return bool(re.fullmatch(r"[\s,;()*∗]*(and\s*)?[a-z]*[\s,;()]*", _SETTING.sub("", text)))


def is_blank(cell: str) -> bool:
    """Whether a cell is empty, or says that there is nothing to print."""
    return not cell or cell == ABSENT or bool(NOTHING.fullmatch(cell))


def is_dash(cell: str) -> bool:
    return bool(cell) and is_blank(cell) and not any(map(str.isalpha, cell))


def holds_numbers(cells: Iterable[str]) -> bool:
    """Whether at least half of what is printed in a column is numbers."""
    filled = [cell for cell in cells if not (is_blank(cell) or BASE.fullmatch(cell))]
    return 2 * sum(map(reads_as_number, filled)) >= len(filled) > 0


def as_above(cells: Iterable[str]) -> list[str]:
    """The cells, with each blank filled by the one before it."""
    filled = [""]
    for cell in cells:
        filled.append(cell or filled[-1])
    return filled[1:]


def block_starts(names: Sequence[str], beside: Sequence[str]) -> dict[int, int]:
    """For names that are printed in the middle of their blocks: by the row of each, the first row of its block.

    A block starts where the column `beside` starts over, or else, for words, all are equally long. Nothing is given if
    the first row has a name, or if neither way gives each block one name and numbers that rise or fall.
    """
    named = [row for row, name in enumerate(names) if name]
    if not named or named[0] == 0:
        return {}
    candidates = [[row for row, cell in enumerate(beside) if cell == beside[0]]]
    size, left_over = divmod(len(names), len(named))
    are_centred = not left_over and all(abs(2 * (row % size) - size) <= 1 for row in named)
    if not holds_numbers(names):
        candidates += [list(range(0, len(names), size))] if are_centred else []
    elif len(named) == 1:  # a lone number may be for its own row alone
        return {}
    for starts in candidates:
        blocks = list(pairwise([*starts, len(names)]))
        if len(blocks) != len(named) or not all(_in_order(beside[start:end]) for start, end in blocks):
            continue
        if all(start < row < end for row, (start, end) in zip(named, blocks, strict=True)):
            return dict(zip(named, starts, strict=True))
    return {}


def _in_order(texts: Sequence[str]) -> bool:
    values = [to_number(text.replace(",", ".")) for text in texts if reads_as_number(text)]
    return values in (sorted(values), sorted(values, reverse=True))


def numbers(sheet: Sheet, heading: str, stored: bool = False) -> list[str]:
    """A column of results as canonical text, with empty text where there is no number."""
    cells = enumerate(sheet.text(heading))
    return [
        "" if is_blank(cell) or BASE.fullmatch(cell) else _number(sheet, row, heading, stored)
        for row, cell in cells
    ]


def levels(sheet: Sheet, heading: str, stored: bool) -> list[str]:
    """`numbers` for a column of inputs. `n/a` there leaves the row's scenario unknown, and is an error."""
    texts = []
    for row, cell in enumerate(sheet.text(heading)):
        if not cell or cell == ABSENT or is_dash(cell) or BASE.fullmatch(cell):
            texts.append("")
        elif is_blank(cell):
            raise InputError(
                f"{sheet.place(row, heading)}: {cell!r} does not say which value the row is for; "
                "write the number, or `base` for the base case, or remove the row"
            )
        else:
            texts.append(_number(sheet, row, heading, stored))
    return texts


def _number(sheet: Sheet, row: int, heading: str, stored: bool) -> str:
    text = sheet.number(row, heading, stored=stored)
    if len(text) > _LONGEST or re.search(r"[eE][+-]?[0-9]{3}", text):
        raise InputError(f"{sheet.place(row, heading)}: the number is too long, too large or too small")
    return text


def decimal(number: str, percentage: bool) -> str:
    """Canonical text as a plain decimal. In a column that is a `percentage`, the sign % adds nothing."""
    if number.endswith("%"):
        return number[:-1] if percentage else f"{Decimal(number[:-1]).scaleb(-2):f}"
    return f"{to_number(number):#.6g}" if "/" in number else number
