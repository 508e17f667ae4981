"""What the commands share: `NAME=VALUE` arguments, and where messages go."""

import sys
from collections.abc import Iterable

from invlib._core.errors import InputError


def assignments(pairs: Iterable[str] | None) -> dict[str, str]:
    """`["A=300", "td=1/12"]` as a dict of text."""
    values: dict[str, str] = {}
    for pair in pairs or ():
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (name and equals):
            raise InputError(f"expected NAME=VALUE, such as A=300; got {pair!r}")
        if name in values:
            raise InputError(f"{name} is given twice")
        values[name] = value
    return values


def tell(message: str) -> None:
    """Write a message to standard error, leaving standard output to the data."""
    print(message, file=sys.stderr, flush=True)
