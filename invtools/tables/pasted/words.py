"""A copied line as words, with what a PDF sets apart put together again: `θ = 0.1`, `− 20 %`, `T ∗`."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from invtools.tables.marks import NOTHING, bare_number, is_aside, with_true_signs
from invtools.tables.numbers import reads_as_number
from invtools.tables.records import Record

_TIED = re.compile(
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
_WORD = re.compile(r"(?:[^\s(\[]|\([^()]*\)|\[[^\]]*\]|[(\[])+(?: \([^()]*\)| \[[^\]]*\])*")
_TIE = "\0"
_MOST_WORDS = 6
"""A line with more words than this before or among its numbers is a sentence."""


class Word(NamedTuple):
    """A word, and the places in its line of its first character and after its last."""

    text: str
    start: int
    end: int


@dataclass
class Line:
    """A line of the text."""

    number: int
    text: str
    words: list[Word]

    @cached_property
    def texts(self) -> list[str]:
        return [word.text for word in self.words]

    @property
    def is_aside(self) -> bool:
        """Whether it is a caption or a footnote."""
        return is_aside(self.text)

    @cached_property
    def is_row(self) -> bool:
        """Whether it holds results. In headings such as `t 1 TP 2`, the digits are subscripts."""
        numbers = [at for at, text in enumerate(self.texts) if reads_as_number(bare_number(text))]
        values = [at for at, text in enumerate(self.texts) if is_value(text)]
        words = len(self.texts) - len(values)
        if not numbers or len(self.texts) < 2 or self.is_aside or words > _MOST_WORDS:
            return False
        if all(self.may_be_subscript(at) for at in numbers) and len(values) == len(numbers):
            return False
        decimals = sum(bool(re.search(r"\d[.,]\d", self.texts[at])) for at in numbers)
        return values[-1] == len(self.texts) - 1 or len(values) > words or decimals > 1

    def may_be_subscript(self, at: int) -> bool:
        """Whether the word at this place is one digit after a name."""
        return (
            at > 0
            and bool(re.fullmatch(r"\d[*∗⁎⋆]?( ?\(\D*\))?", self.texts[at]))
            and not is_value(self.texts[at - 1])
        )

    def whole(self) -> Record:
        """The line as a row of one cell."""
        return Record(self.number, [self.text])


def is_value(text: str) -> bool:
    """Whether a word fills a cell of numbers: a number, `θ=0.1`, or a dash."""
    number = bare_number(text.rpartition("=")[2].rstrip(",")).partition("(")[0].strip()
    return reads_as_number(number) or bool(NOTHING.fullmatch(text))


def split_line(number: int, text: str) -> Line:
    """
    >>> split_line(1, "θ ¼ 0.1 − 20 % 250 ∗ C(s, T) M (days)").texts
    ['θ=0.1', '−20%', '250∗', 'C(s, T)', 'M (days)']
    """
    text = with_true_signs(text.expandtabs().rstrip())
    tied = _TIED.sub(_TIE, text)
    words = [Word(_untied(word[0]), *word.span()) for word in _WORD.finditer(tied)]
    return Line(number, " ".join(text.split()), words)


def _untied(word: str) -> str:
    word = re.sub(rf"(?<=[a-z]{{3}}){_TIE}(?=\w)|(?<=%){_TIE}", " ", word)  # Case 1, % change
    return re.sub(rf"×{_TIE}?10{_TIE}", "×10^", word).replace(_TIE, "")
