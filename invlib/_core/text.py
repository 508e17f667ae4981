"""Numbers as people type them."""

import re
from decimal import Decimal

_MINUS_SIGNS = str.maketrans(dict.fromkeys("−–—‒‐‑－", "-") | {"⁄": "/"})
_DECIMAL = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,4})?"
_NUMBER = re.compile(rf"({_DECIMAL})\s*(?:(%)|/\s*({_DECIMAL}))?")


def plain_minus(text: str) -> str:
    """`text` without surrounding space, its typographic minus signs made ASCII."""
    return text.translate(_MINUS_SIGNS).strip()


def to_number(value: object) -> float:
    """The value of a number or of text such as `1/12`, `8%` or `1e-3`; NaN for anything else.

    >>> to_number("1/8"), to_number(" 8 % "), to_number("−1e-3"), to_number("soon")
    (0.125, 0.08, -0.001, nan)
    """
    try:
        if not isinstance(value, str):
            is_flag = type(value).__name__ == "bool"  # Python's and NumPy's
            return float("nan") if is_flag else float(value)  # type: ignore[arg-type]
        if match := _NUMBER.fullmatch(plain_minus(value)):
            number, percent, denominator = match.groups()
            if percent:  # shifted and not divided, so that 1.1% is exactly 0.011
                return float(Decimal(number).scaleb(-2))
            return float(number) / float(denominator or 1)
    except (TypeError, ValueError, ZeroDivisionError, OverflowError):
        pass
    return float("nan")
