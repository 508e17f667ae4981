"""A number in a workbook, as its number format shows it."""

import re
from decimal import ROUND_HALF_UP, Decimal, localcontext
from functools import cache
from math import isfinite
from typing import NamedTuple

from invlib._core.text import to_number

_DECORATION = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_PATTERN = re.compile(r"([0#?,]*)(?:\.([0#?]*))?(E[+-])?", re.IGNORECASE)
_PIECE = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|.')
_CONDITION = re.compile(r"\[(<=?|>=?)([0-9]+)\]")


class _Style(NamedTuple):
    """How to write a number: its least width, and Python's format."""

    width: int
    spec: str


def as_printed(value: float, number_format: str) -> str:
    """The number that a spreadsheet shows for `value`, without grouping or currency.

    >>> as_printed(36, "#,##0.00"), as_printed(0.0825, "0.0%"), as_printed(1 / 3, "General")
    ('36.00', '8.3%', '0.3333333333')
    """
    section = _section(value, number_format)
    if not (isfinite(value) and (style := _style(section))):
        digits = str(value) if isinstance(value, int) else f"{value:.10g}"
    else:
        with localcontext(rounding=ROUND_HALF_UP):
            digits = format(Decimal(f"{value:.15g}"), style.spec).zfill(style.width)
    return digits + _scale(section)


def as_stored(value: float, number_format: str) -> str:
    """`value` as shown if that loses no digit, and else in full. A code keeps its hyphens and letters.

    >>> as_stored(0.0825, "0%"), as_stored(8.25, '0"%"'), as_stored(123456, "000-000")
    ('0.0825', '8.25%', '123-456')
    """
    section = _section(value, number_format)
    if _mask(section) and value >= 0 and value % 1 == 0:
        return _masked(str(int(value)), section)
    printed, full = as_printed(value, number_format), repr(value) + _scale(section)
    return printed if printed == full or to_number(printed) == to_number(full) else full


def _section(value: float, number_format: str) -> str:
    """The part of a format that applies to `value`."""
    first, *others = _sections(number_format)
    if others and (condition := _CONDITION.search(first)):
        limit, sign = int(condition[2]), condition[1]
        holds = "=" in sign if value == limit else (value < limit) == ("<" in sign)
        return first if holds else others[0]
    return others[0] if others and value < 0 else first


@cache
def _sections(number_format: str) -> list[str]:
    return "".join("\n" if piece == ";" else piece for piece in _PIECE.findall(number_format)).split("\n")


@cache
def _scale(section: str) -> str:
    """A sign for hundredths or thousandths that is mere text: the cell holds 8 where it shows 8%."""
    text = "".join(piece for piece in _DECORATION.findall(section) if piece[0] in '"\\')
    return "%" if "%" in text else "‰" if "‰" in section else ""


@cache
def _style(section: str) -> _Style | None:
    """None for a format that fixes no decimal places: general, a fraction, or scaled by thousands."""
    bare = _DECORATION.sub("", section)
    parts = next((match for match in _PATTERN.finditer(bare) if match[0].strip(".,")), None)
    if parts is None or "/" in bare or re.search(r",(?![0#?])", bare):
        return None
    whole, decimals, exponent = parts.groups("")
    kind = "e" if exponent else "%" if "%" in bare else "f"
    return _Style(whole.count("0"), f"z.{len(decimals)}{kind}")


@cache
def _mask(section: str) -> list[str]:
    """The pieces of a format for codes, such as `000-000` or `"SKU"0000`; none for any other format."""
    bare = _DECORATION.sub("", section)
    if _scale(section) or re.search(r"[.,%?@]|E[+-]|General", bare, re.IGNORECASE):
        return []
    pieces = [piece for piece in _PIECE.findall(section) if piece[0] not in "[_*"]
    shape = "".join(
        "0" if piece in "0#" else "a" if any(map(str.isalpha, piece)) else "-" for piece in pieces
    )
    return pieces if re.search("0-+0|a", shape) and "0" in shape else []


def _masked(digits: str, section: str) -> str:
    """Digits set into a mask from the right. Its first place takes all that are left over."""
    pieces, left = _mask(section), list(digits)
    first = min(at for at, piece in enumerate(pieces) if piece in "0#")
    shown = []
    for at, piece in reversed(list(enumerate(pieces))):
        if piece not in "0#":
            shown.append(piece.strip('"').removeprefix("\\"))
        elif not left:
            shown.append(piece.strip("#"))
        else:
            shown.append("".join(left) if at == first else left.pop())
    return "".join(reversed(shown)).strip()
