"""What print adds to a number, or puts in its place: footnote marks, dashes, and notes under the table."""

import re

from invtools.tables.numbers import reads_as_number
from invtools.tables.records import CAPTION, CONTINUED

NOTHING = re.compile(r"[-−–—…\.]+|n\.?/?a\.?|nan|none|(in|not )feasible|no solution", re.IGNORECASE)
_NOTE = re.compile(
    r"(?i:notes?|sources?|remarks?)\s*[:.]|[*∗⁎†‡§ᵃᵇᶜ]+ ?[^\W\d]|\^\S ?\w|[a-d] [A-Z][a-z]+ \w+ "
)

_SIGNS = "*∗⁎⋆★†‡§¶#ᵃᵇᶜᵈᵉ"
_MARKED = re.compile(
    rf"""(?:\^?[{_SIGNS}]+|\^[a-z])? \s* (?P<number>.{{1,40}}?) \s*
    (?: \^?[{_SIGNS}]+ | \^\{{?\(?[a-z*](?:,[a-z])*\)?\}}? | (?<!10)\^[1-9] | (?<=\.\d)[a-d] | (?<=\d\d)[a-d]
      | [↑↓↗↘] | \([A-Za-z][^()]*\) | \[[a-z^*]\] )*""",
    re.VERBOSE,
)
_SPLIT = re.compile(
    r"[-+−]?[0-9]+\.[0-9]* [0-9]+|[-+−]?[0-9]+\.([0-9]{3} )+[0-9]{1,3}"
)  # spaces among the decimals
_MISCOPIED = [
    (re.compile(r"(?<=[^\W\d])( ?)¼(?= ?[-−\d])|(?<=[^\W\d]\d)( ?)¼(?= ?[-−\d])"), r"\1\2="),
    (re.compile(r"(?<=[^\W\d] \w) ¼(?= ?[-−\d])"), " ="),
    (re.compile(r"þ(?= ?\d)"), "+"),
    (re.compile(r"ð([^ðÞ]*)Þ"), r"(\1)"),
]


def is_aside(line: str) -> bool:
    """Whether a line is a caption or a footnote."""
    return bool(CAPTION.match(line) or CONTINUED.search(line) or _NOTE.match(line))


def bare_number(cell: str) -> str:
    """A number without its footnote marks or a remark in brackets. Any other cell is left as it is.

    >>> [bare_number(cell) for cell in ("∗250", "660.92^a", "0 (no delay)", "0. 4108", "Q*")]
    ['250', '660.92', '0', '0.4108', 'Q*']
    """
    if reads_as_number(cell):
        return cell
    if parts := _MARKED.fullmatch(cell):
        number = parts["number"].replace(" ", "") if _SPLIT.fullmatch(parts["number"]) else parts["number"]
        if reads_as_number(number):
            return number
    return cell


def with_true_signs(text: str) -> str:
    """Text with the signs that one publisher's mathematical font copies as letters put right.

    >>> with_true_signs("α¼1.1 þ20% CðTÞ")
    'α=1.1 +20% C(T)'
    """
    if not text.isascii():
        for pattern, sign in _MISCOPIED:
            text = pattern.sub(sign, text)
    return text
