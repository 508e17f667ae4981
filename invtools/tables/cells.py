"""Parse: what one cell holds.

`canonical` is the grammar of a number, as any country writes it. A cell is a number only if all of it fits.
`bare_number` first takes off what a journal prints around a number, such as a footnote mark.
"""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import lru_cache

from invlib._core.errors import InputError
from invlib._core.text import plain_minus, to_number

ABSENT = "(none)"
"""Fills a column in the rows of a block that lacks it. Unlike a blank, it never means "as above"."""
BASE = re.compile(r"(base|baseline|original|initial|nominal|default)( (case|values?|model|example))?", re.I)
NOTHING = re.compile(r"[-−–—…\.]+|n\.?/?a\.?|nan|none|(in|not )feasible|no solution", re.IGNORECASE)
STARS = "*∗⁎⋆"

_WIDE = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_POWER = re.compile(r" ?[×x·⋅*] ?10(?:\^\{?([+-]?[0-9]+)\}?|(-[0-9]+)|([⁻⁺]?[⁰¹²³⁴-⁹]+))$")
_CURRENCY = re.compile(r"^([+-]?)[$€£¥₹] ?| ?[$€£¥₹]$")
_DIGITS = r"[0-9.,](?:[0-9.,'’ ]*[0-9.,])?"
_NUMBER = re.compile(rf"([+-]?) ?({_DIGITS})([eE][+-]?[0-9]{{1,4}})? ?(?:(%)|/ ?({_DIGITS}))?")
_MIXED_FRACTION = re.compile(r"([0-9]{1,6}) ([0-9]{1,2})/([0-9]{1,3})")
_WRITTEN_WITH = {
    mark: re.compile(
        rf"(?=.*[0-9])([0-9]*|[1-9][0-9]{{0,2}}([{other}'’ ])(?:[0-9]{{2,3}}\2)*[0-9]{{3}})([{mark}][0-9]*)?"
    )
    for mark, other in (".,", ",.")
}
AMBIGUOUS = r"[1-9][0-9]{0,2}[.,][0-9]{3}(?![0-9.,])"
"""Digits such as `1,234`, whose value depends on the decimal mark."""
_PLAIN = re.compile(rf"-?(?!{AMBIGUOUS})[0-9]+(?:\.[0-9]+)?")
_DATE = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}( [\d:.]+)?|\d{1,2}(-|\. ?)[^\W\d]{3,4}\.?(-\d+)?|[^\W\d]{3}-\d\d"
)

_SIGN = f"[{STARS}★†‡§¶#ᵃᵇᶜᵈᵉ↑↓↗↘]"
_MARKED = re.compile(
    rf"""(?:\^?{_SIGN}++|\^[a-z])? \s*+ (?P<number>.{{1,40}}?) \s*+
    (?: \^?{_SIGN}++                                        # 250*
      | \^\{{?\(?[a-z*](?:,[a-z])*\)?\}}? | (?<!10)\^[1-9]  # 250^a, 250^1
      | (?<=[.\d]\d)[a-d] | \[[a-z^*]\] | \[\^\w+\]         # 250a, 250[a], 250[^1]
      | \([A-Za-z][^()]*\)                                  # 0 (no delay)
    )*+""",
    re.VERBOSE,
)
_SPACE_IN_DECIMALS = re.compile(r"[-+−]?[0-9]+\.[0-9]* [0-9]+|[-+−]?[0-9]+\.([0-9]{3} )+[0-9]{1,3}")
_SETTING = re.compile(
    r"([^\s=,;:()<>≤≥]{1,60}(?: ?\([^()=]*\))?) ?= ?([-+−–]? ?\$?[\d.,/]*\d(?:[eE][-+−]?\d+)? ?%?)"
)


def canonical(cell: str, decimal_mark: Callable[[str], str | None]) -> str:
    """A number with a decimal point, an ASCII minus and no grouping. Every printed digit is kept.

    For digits such as `1,234`, `decimal_mark` is asked; it answers None if it cannot tell.
    A cell that is no number raises an `InputError` that says what to change.

    >>> [canonical(cell, lambda _: ",") for cell in ("−1.234,50", "1.234", "8,0 %", "1 1/2", "2,5×10⁻³")]
    ['-1234.50', '1234', '8.0%', '3/2', '2.5e-3']
    """
    if _PLAIN.fullmatch(cell):
        return cell
    text = _CURRENCY.sub(r"\1", plain_minus(cell.translate(_WIDE)))
    text = _POWER.sub(lambda power: "e" + "".join(power.groups("")).translate(_RAISED), text)
    if mixed := _MIXED_FRACTION.fullmatch(text.lstrip("+-")):
        whole, numerator, denominator = map(int, mixed.groups())
        text = text.replace(mixed[0], f"{whole * denominator + numerator}/{denominator}")
    if parts := _NUMBER.fullmatch(text):
        sign, digits, exponent, percent, below = parts.groups("")
        digits, divisor = _ungrouped(digits, decimal_mark), _ungrouped(below, decimal_mark)
        number = sign.strip("+") + digits + exponent
        if digits and not below:
            return number + percent
        if digits and divisor.strip("0."):
            return f"{number}/{divisor}"
    raise InputError(_complaint(cell))


def _ungrouped(digits: str, decimal_mark: Callable[[str], str | None]) -> str:
    readings = {
        mark: (re.sub("[^0-9]", "", parts[1]) or "0") + (parts[3] or "").replace(",", ".").rstrip(".")
        for mark, pattern in _WRITTEN_WITH.items()
        if (parts := pattern.fullmatch(digits))
    }
    if len(set(readings.values())) < 2:
        return next(iter(readings.values()), "")
    if mark := decimal_mark(digits):
        return readings[mark]
    raise InputError(
        f"{digits!r} is {readings['.']} if the decimal mark is a point and {readings[',']} if it is a comma, "
        "and the file does not settle which; say so with --decimal point or --decimal comma"
    )


def _complaint(cell: str) -> str:
    shown = repr(cell if len(cell) <= 40 else cell[:40] + "...")
    if not cell:
        return "the cell is blank"
    if cell.startswith("="):
        return f"{shown} is a formula with no saved value; save it in a spreadsheet, or type the number"
    if _DATE.fullmatch(cell):
        return (
            f"{shown} is a date, which is what a spreadsheet makes of a fraction such as 1/12; "
            "format the cell as a number, and type =1/12 or the decimal"
        )
    advice = "; write one plain number in the cell, such as -1234.5" if re.search(r"\d", cell) else ""
    return f"{shown} is not a number{advice}"


@lru_cache(maxsize=1 << 16)
def reads_as_number(cell: str) -> bool:
    """Whether a cell is a number with either decimal mark."""
    try:
        return bool(re.search(r"\d", cell) and canonical(cell, lambda _: "."))
    except InputError:
        return False


def bare_number(cell: str) -> str:
    """A number without its footnote marks, arrows or remark in brackets. Any other cell is left as it is.

    >>> [bare_number(cell) for cell in ("∗250", "660.92^a", "0 (no delay)", "0. 4108", "Q*")]
    ['250', '660.92', '0', '0.4108', 'Q*']
    """
    if reads_as_number(cell) or not (parts := _MARKED.fullmatch(cell)):
        return cell
    number = parts["number"]
    if _SPACE_IN_DECIMALS.fullmatch(number):
        number = number.replace(" ", "")
    return number if reads_as_number(number) else cell


def decimal(number: str, percentage: bool) -> str:
    """Canonical text as a plain decimal. In a column that is a `percentage`, the sign % adds nothing."""
    if number.endswith("%"):
        return number[:-1] if percentage else f"{Decimal(number[:-1]).scaleb(-2):f}"
    return f"{to_number(number):#.6g}" if "/" in number else number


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
    return bool(re.fullmatch(r"[\s,;()*∗]*+(and\s*)?[a-z]*[\s,;()]*", _SETTING.sub("", text)))


def starts_with_digit(cell: str) -> bool:
    """Whether a cell may be meant as a number, as `5O9` and `<0.01` are."""
    return bool(re.match(r"\W*\d", cell))


def is_blank(cell: str) -> bool:
    """Whether a cell is empty, or says that there is nothing to print."""
    return not cell or cell == ABSENT or bool(NOTHING.fullmatch(cell))


def gives_no_value(cell: str) -> bool:
    """Whether a cell is blank, or holds a word such as `base` in place of a number."""
    return is_blank(cell) or bool(BASE.fullmatch(cell))


def holds_numbers(cells: Iterable[str]) -> bool:
    """Whether at least half of what is printed in a column is numbers."""
    filled = [cell for cell in cells if not gives_no_value(cell)]
    return 2 * sum(map(reads_as_number, filled)) >= len(filled) > 0


def as_above(cells: Iterable[str]) -> list[str]:
    """The cells, with each empty one filled by the one before it."""
    filled = [""]
    for cell in cells:
        filled.append(cell or filled[-1])
    return filled[1:]
