"""Gaps and rows in the words of a report."""

from collections.abc import Iterable, Sequence

from invlib.audit.words import listed, percent

_NAMED_ROWS = 4
"""A sentence names this many rows at most, and counts them beyond that."""


def in_percent(share: float) -> str:
    """A share as a percentage. Below a millionth, or above ten, a gap's digits say nothing."""
    if not abs(share) <= 10:
        return "over 1,000%"
    if abs(share) < 1e-6:
        return "under 0.0001%"
    return f"{100 * share:.4f}%" if abs(share) < 1e-5 else percent(100 * share)


def at_most(share: float) -> str:
    """An upper bound, to follow "by" or "lose".

    >>> at_most(0.052), at_most(1e-9)
    ('up to 5.2%', 'under 0.0001%')
    """
    words = in_percent(share)
    return f"up to {words}" if words[0].isdigit() else words


def how_far(gaps: Iterable[float]) -> str:
    """The range and direction of some gaps.

    >>> how_far([0.059, 0.093]), how_far([-0.06, -0.0601]), how_far([-0.02, 0.05])
    ('5.9% to 9.3% high', '6.0% low', 'up to 5.0% off')
    """
    gaps = list(gaps)
    least, most = min(map(abs, gaps)), max(map(abs, gaps))
    if min(gaps) < 0 < max(gaps):
        return f"{at_most(most)} off"
    extent = " to ".join(dict.fromkeys([in_percent(least), in_percent(most)]))
    return f"{extent} {'high' if max(gaps) > 0 else 'low'}"


def named_rows(rows: Sequence[str]) -> str:
    """Rows by name, or by count if they are many."""
    if len(rows) > _NAMED_ROWS:
        return f"{len(rows)} rows"
    if len(rows) == 1:
        return f"row {rows[0]}"
    return f"rows {'; '.join(rows) if any(',' in row for row in rows) else listed(rows)}"


def verb(subjects: Sequence[str], singular: str, plural: str) -> str:
    """Names, and the verb that goes with them."""
    return f"{listed(subjects)} {singular if len(subjects) == 1 else plural}"
