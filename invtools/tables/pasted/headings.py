"""Copied headings, cut into one for each column.

Each space between two words is a `_Bond` of some strength. The line is cut at the weakest, and only if
no bond that is left is as weak as one that is cut.
"""

import re
from enum import IntEnum
from itertools import pairwise

from invlib._core.errors import InputError
from invtools.tables.header import UNIT
from invtools.tables.pasted.words import Line, is_value
from invtools.tables.records import Known, Record

_CONNECTIVE = re.compile(r"of|in|per|and|the|for|to|with|without|from|on|no|&|/|\\")
_QUALIFIER = re.compile(r"%|optim(al|um)|total|average|net|new|initial|percent(age)?|s[lr]?\.|[Δ∆]", re.I)
_HEAD_NOUN = re.compile(r"(Time|Quantity|Cost|Profit|Price|Rate|Length|Period|Size|Level)( ?\(.*\))?")
_OF_SETTING = re.compile(r"(value|parameter|change|variation)s?", re.I)
STARS = "*∗⁎⋆"
_GREEK = re.compile(r"alpha|beta|gamma|delta|epsilon|eta|theta|kappa|lambda|rho|sigma|tau|phi|psi|omega")


class _Bond(IntEnum):
    NONE = 0  # Q TC
    SUBSCRIPT = 1  # t d, which may also be two columns
    SYMBOL = 2  # quantity Q
    WORDS = 3  # order quantity
    PHRASE = 4  # % change
    CERTAIN = 5  # change in Q, TP 1


def is_prose(word: str) -> bool:
    """Whether a word is English, and no symbol."""
    return bool(re.match(r"[A-Za-z][a-z]{2}", word)) and not _GREEK.match(word)


def spelled_out(words: list[str]) -> str:
    """The words of one cell, with a subscript put back on its symbol.

    >>> spelled_out(["E", "h"]), spelled_out(["Change", "in", "TP", "1∗"]), spelled_out(["t∗", "1"])
    ('E_h', 'Change in TP_1∗', 't_1∗')
    """
    text = words[0]
    for before, word in pairwise(words):
        if _is_subscript(before, word):
            stem = text.rstrip(STARS)
            text = f"{stem}_{word}{text[len(stem) :]}"
        else:
            text += f" {word}"
    return text


def phrases(words: list[str], known: Known, count: int | None = None) -> list[list[str]]:
    """The words of each heading in a line. With `count`, just so many headings, or none if that is in doubt."""
    bonds = [_bond(before, word, known) for before, word in pairwise(words)]
    strongest_cut: int = _Bond.SUBSCRIPT
    if count is not None:
        if not 0 < count <= len(words):
            return []
        ranked = [-1, *sorted(bonds), _Bond.CERTAIN + 1]
        if ranked[count - 1] in (ranked[count], _Bond.CERTAIN) or ranked[count] == _Bond.NONE:
            return []
        strongest_cut = ranked[count - 1]
    found = [words[:1]]
    for word, bond in zip(words[1:], bonds, strict=True):
        if bond <= strongest_cut:
            found.append([])
        found[-1].append(word)
    return found


def fit_headings(lines: list[Line], rows: list[Record], known: Known) -> list[Record]:
    """The lines above `rows`, as rows of headings of the same width and, above those, titles."""
    usable = [line for line in lines if not (line.is_aside or all(map(UNIT.fullmatch, line.texts)))]
    while len(usable) > 1 and _is_block_title(usable[-1], known):
        usable.pop()
    fitted = _fitted(usable, rows, known) if usable else []
    if usable and not fitted and not _has_own_headings(rows):
        line, width = usable[-1], len(rows[0].cells)
        raise InputError(
            f"the headings in line {line.number} cannot be matched to the {width} columns under them; write "
            "each heading without spaces, or separate the cells of all rows by tabs or commas"
        )
    taken = {record.line for record in fitted}
    first = min(taken, default=0)
    rest = [line for line in lines if line.number not in taken]
    rest = [line for line in rest if not (taken and line in usable and line.number > first)]
    others = [line.whole() for line in rest if not all(map(UNIT.fullmatch, line.texts))]
    return sorted([*fitted, *others], key=lambda record: record.line)


def over_sets(groups: list[str], headings: list[str]) -> list[str]:
    """Each group's name over one set of headings, if the last are a set that many times over.

    >>> over_sets(["low", "high"], ["A", "Q", "TC", "Q", "TC"])
    ['', 'low', 'low', 'high', 'high']
    """
    for size in range(len(headings) // len(groups), 0, -1) if len(groups) > 1 else ():
        first = len(headings) - size * len(groups)
        if all(headings[first:]) and headings[first:] == headings[-size:] * len(groups):
            return [""] * first + [group for group in groups for _ in range(size)]
    return []


def _fitted(lines: list[Line], rows: list[Record], known: Known) -> list[Record]:
    width, last = len(rows[0].cells), lines[-1]
    if _has_own_headings(rows) and not rows[0].cells[0] and len(rows) > 1:
        across = [cell for cell in rows[0].cells if cell]
        if above := _upper_row(last, across, width, known):
            return [above]
    natural = _headings(last.texts, known)
    if len(natural) == width:
        sets = natural.count(natural[-1])
        groups = _headings(lines[-2].texts, known, sets) if len(lines) > 1 and sets > 1 else []
        if spanned := over_sets(groups, natural):
            return [Record(lines[-2].number, spanned), Record(last.number, natural)]
        return [Record(last.number, natural)]
    if len(lines) > 1 and len(natural) < width and (above := _upper_row(lines[-2], natural, width, known)):
        return [above, Record(last.number, [""] * (width - len(natural)) + natural)]
    for start in reversed(range(len(lines) - 1)):  # each heading on a line of its own
        several = [heading for line in lines[start:] for heading in _headings(line.texts, known)]
        if len(several) == width:
            return [Record(lines[start].number, several)]
    if cut := _headings(last.texts, known, width):
        return [Record(last.number, cut)]
    missing = width - len(natural)
    if missing > 0 and all(_needs_no_heading([row.cells[at] for row in rows]) for at in range(missing)):
        return [Record(last.number, [""] * missing + natural)]
    return []


def _upper_row(line: Line, lower: list[str], width: int, known: Known) -> Record | None:
    """The row above the headings `lower` of the last columns: headings of the first ones, then of groups."""
    first = width - len(lower)
    sets = max(lower.count(lower[-1]), 1)
    for groups in dict.fromkeys([sets, 1]):
        upper = _headings(line.texts, known, first + groups)
        if not upper or len(lower) % groups:
            continue
        names = upper[first:]
        stem = names[0].rstrip(STARS).partition("_")[0]
        is_symbol = not any(is_prose(word) or "=" in word or "%" in word for word in names[0].split())
        if groups == 1 and is_symbol and not all(is_value(cell) or stem in cell for cell in lower):
            continue  # `M N Profit Q` above `Retailer System`: the group is not at the end
        return Record(
            line.number, upper[:first] + [name for name in names for _ in range(len(lower) // groups)]
        )
    return None


def _headings(words: list[str], known: Known, count: int | None = None) -> list[str]:
    return [spelled_out(phrase) for phrase in phrases(words, known, count)]


def _is_block_title(line: Line, known: Known) -> bool:
    """Whether a line under the headings names the first block, as `h`, `Case 1` or `θ=0.1 δ=0.2` does."""
    settings = [text.partition("=")[0] for text in line.texts if "=" in text]
    if len(set(settings)) == len(line.texts):
        return True
    return len(line.texts) == 1 and not known(line.text) and " " in line.text


def _has_own_headings(rows: list[Record]) -> bool:
    """Whether the first row may be values across the top: it is shorter, or every row has a name."""
    return not rows[0].cells[0] or not any(is_value(row.cells[0]) or not row.cells[0] for row in rows)


def _needs_no_heading(column: list[str]) -> bool:
    return all("=" in cell or not is_value(cell) for cell in column if cell)


def _is_subscript(before: str, word: str) -> bool:
    symbol = before.rstrip(STARS)
    if is_prose(symbol) or not symbol.isalpha() or _CONNECTIVE.fullmatch(symbol):
        return False
    return bool(re.fullmatch(rf"(\d\d?|[a-z])[{STARS}]*( ?\(.*\))?", word))


def _bond(before: str, word: str, known: Known) -> _Bond:
    if _is_subscript(before, word):
        if word[0].isdigit():
            return _Bond.CERTAIN
        is_index = word[0] in "ij"
        if is_index or (known(spelled_out([before, word])) and not (known(before) and known(word))):
            return _Bond.PHRASE
        return _Bond.NONE if known(before) and known(word) else _Bond.SUBSCRIPT
    if _CONNECTIVE.fullmatch(before) or _CONNECTIVE.fullmatch(word) or before.endswith(("-", ",")):
        return _Bond.CERTAIN
    if before.casefold() == "percentage" and not word.islower():
        return _Bond.NONE
    if _QUALIFIER.fullmatch(before) and not word.startswith("%"):
        return _Bond.PHRASE
    if word.startswith("%"):
        return _Bond.WORDS if word == "%" else _Bond.SUBSCRIPT
    if is_prose(before) and not before.endswith(")"):
        if _HEAD_NOUN.fullmatch(word):
            return _Bond.WORDS
        if is_prose(word):
            return (
                _Bond.WORDS if word[0].islower() and not (known(before) and known(word)) else _Bond.SUBSCRIPT
            )
        stands_alone = known(before) or _OF_SETTING.fullmatch(before)
        return _Bond.SUBSCRIPT if stands_alone else _Bond.SYMBOL
    return _Bond.NONE
