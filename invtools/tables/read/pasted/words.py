"""A line copied from a PDF as words, and those words as headings.

A copy has a space between two columns, but also inside `θ = 0.1`, `TP 1 ∗` and `Order quantity`.
"""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from invtools.tables.cells import NOTHING, STARS, bare_number, reads_as_number
from invtools.tables.grid import Known, Row, is_caption_or_footnote
from invtools.tables.names import is_prose

TIE = "\0"
"""Replaces a space that is inside a word, so that every character keeps its place in the line."""
_INSIDE_A_WORD = re.compile(
    r"""(?<=[=×^_])[ ] | [ ](?=[=×^_′'])
      | (?<=[\d.])[ ](?=%(?![ ]?[a-z]{3}))                       # 20 %, but not TP1 % change
      | (?<=×\ 10|.×10)[ ](?=[−-]?[ ]?\d\b)                     # a power of ten
      | (?<=\ [+−])[ ](?=\d) | (?<=^[+−])[ ](?=\d)               # a sign; a dash may be a cell of its own
      | (?<=\S)[ ](?=[*∗⁎⋆†‡]+(?:[ (]|$)) | (?<=\d)[ ](?=[a-c]$)  # a star or a footnote
      | (?:(?<=\bCase)|(?<=\bModel)|(?<=\bExample)|(?<=\bScenario))[ ](?=(?:\d[\d.]?\d?|[IVX]+)\b(?!\.\d))
      | (?<=\b0\.)[ ](?=\d) | (?<=%)[ ](?=[Cc]hange|[Vv]ariation)
    """,
    re.VERBOSE,
)
_WORD = re.compile(r"(?:[^\s(\[]|\([^()]*\)|\[[^\[\]]*\]|[(\[])+(?: \([^()]*\)| \[[^\]]*\])*")
_MISCOPIED = [
    (re.compile(r"(?:(?<=[^\W\d])|(?<=[^\W\d]\d)|(?<=[^\W\d] \w))( ?)¼(?= ?[-−\d])"), r"\1="),
    (re.compile(r"þ(?= ?\d)"), "+"),
    (re.compile(r"ð([^ðÞ]*)Þ"), r"(\1)"),
]
_MOST_WORDS = 6
"""A line with more words than this before or among its numbers is a sentence."""

_CONNECTIVE = re.compile(r"of|in|per|and|the|for|to|with|without|from|on|no|&|/|\\")
_QUALIFIER = re.compile(r"%|optim(al|um)|total|average|net|new|initial|percent(age)?|s[lr]?\.|[Δ∆]", re.I)
_LAST_NOUN = re.compile(r"(Time|Quantity|Cost|Profit|Price|Rate|Length|Period|Size|Level)( ?\(.*\))?")
_WHOLE_HEADING = re.compile(r"(value|parameter|change|variation)s?", re.I)


class Word(NamedTuple):
    """A word, and where it starts and ends in its line."""

    text: str
    start: int
    end: int


@dataclass
class Line:
    """A line of the text.

    >>> Line(1, "θ ¼ 0.1 − 20 % 250 ∗ C(s, T) M (days)").texts
    ['θ=0.1', '−20%', '250∗', 'C(s, T)', 'M (days)']
    """

    number: int
    source: str

    def __post_init__(self) -> None:
        self.source = with_true_signs(self.source.expandtabs().rstrip())
        self.text = " ".join(self.source.replace(TIE, " ").split())
        found = _WORD.finditer(_INSIDE_A_WORD.sub(TIE, self.source))
        self.words = [Word(_untied(word[0]), *word.span()) for word in found]
        self.texts = [word.text for word in self.words]
        self.is_caption_or_footnote = is_caption_or_footnote(self.text)

    @cached_property
    def is_row(self) -> bool:
        """Whether it holds results. `A 96 339.41` does; in `t 1 TP 2` the digits are subscripts."""
        numbers = [at for at, text in enumerate(self.texts) if reads_as_number(bare_number(text))]
        values = [at for at, text in enumerate(self.texts) if is_value(text)]
        words = len(self.texts) - len(values)
        if not numbers or len(self.texts) < 2 or self.is_caption_or_footnote or words > _MOST_WORDS:
            return False
        if all(map(self.may_be_subscript, numbers)) and len(values) == len(numbers):
            return False
        decimals = sum(bool(re.search(r"\d[.,]\d", self.texts[at])) for at in numbers)
        return values[-1] == len(self.texts) - 1 or len(values) > words or decimals > 1

    def may_be_subscript(self, at: int) -> bool:
        """Whether the word at this place is one digit after a name."""
        is_digit = re.fullmatch(rf"\d[{STARS}]?( ?\(\D*\))?", self.texts[at])
        return at > 0 and bool(is_digit) and not is_value(self.texts[at - 1])

    def as_one_cell(self) -> Row:
        return Row(self.number, [self.text])


def with_true_signs(text: str) -> str:
    """Text with the signs put right that one publisher's font copies as letters.

    >>> with_true_signs("α¼1.1 þ20% CðTÞ")
    'α=1.1 +20% C(T)'
    """
    for pattern, sign in () if text.isascii() else _MISCOPIED:
        text = pattern.sub(sign, text)
    return text


def is_value(text: str) -> bool:
    """Whether a word fills a cell of numbers: a number, `θ=0.1`, or a dash."""
    number = bare_number(text.rpartition("=")[2].rstrip(",")).partition("(")[0].strip()
    return reads_as_number(number) or bool(NOTHING.fullmatch(text))


def _untied(word: str) -> str:
    word = re.sub(rf"(?<=[a-z]{{3}}){TIE}(?=\w)|(?<=%){TIE}", " ", word)  # Case 1, % change
    return re.sub(rf"×{TIE}?10{TIE}", "×10^", word).replace(TIE, "")


class _Link(IntEnum):
    """How likely two neighbouring words are to be in the same heading."""

    NONE = 0  # Q TC
    DOUBTFUL = 1  # t d, which may be a subscript or two columns
    SYMBOL = 2  # quantity Q
    WORDS = 3  # order quantity
    PHRASE = 4  # % change
    CERTAIN = 5  # change in Q, TP 1


def phrases(words: list[str], known: Known, count: int | None = None) -> list[list[str]]:
    """The words of each heading in a line, which is cut at its weakest links.

    With `count`, that many headings are wanted. There are none if the line can be cut so in several ways.

    >>> phrases("Order quantity Q TC".split(), {"TC"}.__contains__)
    [['Order', 'quantity', 'Q'], ['TC']]
    >>> phrases("Order quantity Q TC".split(), {"TC"}.__contains__, count=3)
    [['Order', 'quantity'], ['Q'], ['TC']]
    """
    links = [_link(before, word, known) for before, word in pairwise(words)]
    strongest_cut: int = _Link.DOUBTFUL
    if count is not None:
        if not 0 < count <= len(words):
            return []
        strongest_cut, weakest_kept = [-1, *sorted(links), _Link.CERTAIN + 1][count - 1 : count + 1]
        if strongest_cut in (weakest_kept, _Link.CERTAIN) or weakest_kept == _Link.NONE:
            return []
    found = [words[:1]]
    for word, link in zip(words[1:], links, strict=True):
        if link <= strongest_cut:
            found.append([])
        found[-1].append(word)
    return found


def headings_in(line: Line, known: Known, count: int | None = None) -> list[str]:
    return [as_cell(phrase) for phrase in phrases(line.texts, known, count)]


def as_cell(words: list[str]) -> str:
    """The words of one cell, with a subscript put back on its symbol.

    >>> as_cell(["E", "h"]), as_cell(["Change", "in", "TP", "1∗"]), as_cell(["t∗", "1"])
    ('E_h', 'Change in TP_1∗', 't_1∗')
    """
    text = words[0]
    for before, word in pairwise(words):
        stem = text.rstrip(STARS)
        text = f"{stem}_{word}{text[len(stem) :]}" if _is_subscript(before, word) else f"{text} {word}"
    return text


def _is_subscript(before: str, word: str) -> bool:
    symbol = before.rstrip(STARS)
    if is_prose(symbol) or not symbol.isalpha() or _CONNECTIVE.fullmatch(symbol):
        return False
    return bool(re.fullmatch(rf"(\d\d?|[a-z])[{STARS}]*( ?\(.*\))?", word))


def _link(before: str, word: str, known: Known) -> _Link:
    both_known = known(before) and known(word)
    if _is_subscript(before, word):
        if word[0].isdigit():
            return _Link.CERTAIN
        if word[0] in "ij" or (known(as_cell([before, word])) and not both_known):
            return _Link.PHRASE
        return _Link.NONE if both_known else _Link.DOUBTFUL
    if _CONNECTIVE.fullmatch(before) or _CONNECTIVE.fullmatch(word) or before.endswith(("-", ",")):
        return _Link.CERTAIN
    if word.startswith("%"):
        return _Link.WORDS if word == "%" else _Link.DOUBTFUL
    if _QUALIFIER.fullmatch(before):
        return _Link.NONE if before.casefold() == "percentage" and not word.islower() else _Link.PHRASE
    if not is_prose(before) or before.endswith(")"):
        return _Link.NONE
    if is_prose(word):
        goes_on = _LAST_NOUN.fullmatch(word) or (word[0].islower() and not both_known)
        return _Link.WORDS if goes_on else _Link.DOUBTFUL
    return _Link.DOUBTFUL if known(before) or _WHOLE_HEADING.fullmatch(before) else _Link.SYMBOL
