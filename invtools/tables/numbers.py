"""Numbers in cells, as any country writes them, turned into the text that `to_number` reads."""

import re
from collections.abc import Callable
from functools import lru_cache

from invlib._core.errors import InputError
from invlib._core.text import plain_minus

_WIDE = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_POWER = re.compile(r" ?[×x·⋅*] ?10(?:\^\{?([+-]?[0-9]+)\}?|(-[0-9]+)|([⁻⁺]?[⁰¹²³⁴-⁹]+))$")
_CURRENCY = re.compile(r"^([+-]?)[$€£¥₹] ?| ?[$€£¥₹]$")
_DIGITS = r"[0-9.,](?:[0-9.,'’ ]*[0-9.,])?"
_PARTS = re.compile(rf"([+-]?) ?({_DIGITS})([eE][+-]?[0-9]{{1,4}})? ?(?:(%)|/ ?({_DIGITS}))?")
_WRITTEN_WITH = {
    mark: re.compile(
        rf"(?=.*[0-9])([0-9]*|[1-9][0-9]{{0,2}}([{other}'’ ])(?:[0-9]{{2,3}}\2)*[0-9]{{3}})([{mark}][0-9]*)?"
    )
    for mark, other in (".,", ",.")
}
_EITHER = r"[1-9][0-9]{0,2}[.,][0-9]{3}(?![0-9.,])"
_SHOWS = {
    mark: re.compile(
        rf"^[-+−$€£]?(?!{_EITHER})(?:[0-9]+(?:[{other}'’ ][0-9]{{3}})*)?[{mark}][0-9]+(?:[eE][-+]?[0-9]+)? ?[%€]?$",
        re.MULTILINE,
    )
    for mark, other in (".,", ",.")
}
_ANY_DIGIT = re.compile(r"\d")
_PLAIN = re.compile(rf"-?(?!{_EITHER})[0-9]+(?:\.[0-9]+)?")
_DATE = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}( [\d:.]+)?|\d{1,2}(-|\. ?)[^\W\d]{3,4}\.?(-\d+)?|[^\W\d]{3}-\d\d"
)


def marks_shown(cells: list[str]) -> set[str]:
    """The decimal marks of those cells that can be read in only one way.

    >>> marks_shown(["1.234", "0,5", "31.01.2024"])
    {','}
    """
    text = "\n".join(cells)
    return {mark for mark, pattern in _SHOWS.items() if mark in text and pattern.search(text)}


def canonical(cell: str, decimal_mark: Callable[[str], str | None]) -> str:
    """A number with a decimal point, an ASCII minus and no grouping, every printed digit kept.

    Digits such as `1,234` are put to `decimal_mark`, which answers None if it cannot tell.
    The `InputError` for any other cell says what is wrong with it.

    >>> [canonical(cell, lambda _: ",") for cell in ("−1.234,50", "1.234", "8,0 %", "1 / 12", "2,5×10⁻³")]
    ['-1234.50', '1234', '8.0%', '1/12', '2.5e-3']
    """
    if _PLAIN.fullmatch(cell):
        return cell
    text = _CURRENCY.sub(r"\1", plain_minus(cell.translate(_WIDE)))
    text = _POWER.sub(lambda power: "e" + "".join(power.groups("")).translate(_RAISED), text)
    if parts := _PARTS.fullmatch(text):
        sign, digits, exponent, percent, below = parts.groups("")
        digits, divisor = _ungrouped(digits, decimal_mark), _ungrouped(below, decimal_mark)
        number = sign.strip("+") + digits + exponent
        if digits and not below:
            return number + percent
        if digits and divisor.strip("0."):
            return f"{number}/{divisor}"
    raise InputError(_complaint(cell))


@lru_cache(maxsize=1 << 16)
def reads_as_number(cell: str) -> bool:
    """Whether a cell is a number with either decimal mark."""
    if not _ANY_DIGIT.search(cell):
        return False
    try:
        return bool(canonical(cell, lambda _: "."))
    except InputError:
        return False


def both_readings(cell: str) -> dict[str, float]:
    """For a cell such as `1,234`, its value with each decimal mark. For any other cell, nothing."""
    if not re.fullmatch(f"-?{_EITHER}", cell):
        return {}
    return {".": float(cell.replace(",", "")), ",": float(cell.replace(".", "").replace(",", "."))}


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
        return (
            f"{shown} is a formula with no saved value; open and save it in a spreadsheet, or type the number"
        )
    if _DATE.fullmatch(cell):
        return (
            f"{shown} is a date, which is what a spreadsheet makes of a fraction such as 1/12; "
            "format the cell as a number, and type =1/12 or the decimal"
        )
    return f"{shown} is not a number"
