"""Words that follow from a count or a size, so that no sentence says more than its computation."""

from collections.abc import Iterable
from math import floor, log10


def counted(number: int, noun: str, plural: str = "") -> str:
    """A number with its noun.

    >>> counted(1, "cell"), counted(3, "policy", "policies")
    ('one cell', '3 policies')
    """
    return f"{'one' if number == 1 else number} {noun if number == 1 else plural or noun + 's'}"


def share(some: int, total: int) -> str:
    """How many of a total, to stand before a plural noun.

    >>> share(57, 57), share(3, 57), share(0, 57), share(2, 2)
    ('all 57', '3 of the 57', 'none of the 57', 'both')
    """
    if some == total:
        return "both" if total == 2 else f"all {total}"
    return f"{some or 'none'} of the {total}"


def percent(value: float) -> str:
    """A percentage to two significant digits. What is below a thousandth of a percent is not told apart.

    >>> percent(0.5213), percent(17.42), percent(1234.0), percent(3e-9)
    ('0.52%', '17%', '1,234%', 'under 0.001%')
    """
    if abs(value) < 0.001:
        return "under 0.001%"
    decimals = max(1 - floor(log10(abs(float(f"{value:.2g}")))), 0)
    return f"{value:,.{decimals}f}%"


def listed(items: Iterable[object], last: str = "and") -> str:
    """Items joined as in a sentence.

    >>> listed(["a", "b", "c"]), listed(["a"])
    ('a, b and c', 'a')
    """
    words = [str(item) for item in items]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {last} {words[-1]}"


def sentence(text: str) -> str:
    """`text` with a capital first letter. Unlike `str.capitalize`, it leaves the rest alone."""
    return text[:1].upper() + text[1:]
