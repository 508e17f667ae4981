"""A number in a workbook, at the precision that its number format shows."""

import re
from decimal import ROUND_HALF_UP, Decimal, localcontext
from functools import cache

_DECORATION = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_PATTERN = re.compile(r"([0#?,]*)(?:\.([0#?]*))?(E[+-])?", re.IGNORECASE)


@cache
def _style(number_format: str, negative: bool) -> tuple[int, str] | None:
    """The least width and Python's format for a number format, or None if it fixes no decimal places."""
    sections = _DECORATION.sub("", number_format).split(";")
    section = sections[1] if negative and len(sections) > 1 else sections[0]
    parts = next((m for m in _PATTERN.finditer(section) if m[0].strip(".,")), None)
    if parts is None or "/" in section or re.search(r",(?![0#?])", section):  # general, a fraction, scaled
        return None
    whole, decimals, exponent = parts.groups("")
    return whole.count("0"), f"z.{len(decimals)}{'e' if exponent else '%' if '%' in section else 'f'}"


def as_printed(value: float, number_format: str) -> str:
    """The digits that a spreadsheet shows for `value`, without grouping or currency.

    >>> as_printed(36, "#,##0.00"), as_printed(0.0825, "0.0%"), as_printed(1 / 3, "General")
    ('36.00', '8.3%', '0.3333333333')
    """
    if not (style := _style(number_format, value < 0)):
        return str(value) if isinstance(value, int) else f"{value:.10g}"
    with localcontext(rounding=ROUND_HALF_UP):
        return format(Decimal(f"{value:.15g}"), style[1]).zfill(style[0])
