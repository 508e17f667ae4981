"""The one exception for bad input, and the wording that its messages share."""

from collections.abc import Iterable
from difflib import SequenceMatcher


class InputError(ValueError):
    """Bad input. The message names the cause and is fit to show as it is."""

    __module__ = "invlib"  # tracebacks and pickles give the public name, which no move can change


def nearest(name: str, known: Iterable[str]) -> str:
    """The known name that is most like `name`; letter case only breaks ties."""

    def likeness(other: str) -> tuple[float, float]:
        folded = SequenceMatcher(None, name.casefold(), other.casefold()).ratio()
        return folded, SequenceMatcher(None, name, other).ratio()

    return max(known, key=likeness)


def unknown(what: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest one that does."""
    names = list(known)
    return InputError(
        f"unknown {what} {name!r}; did you mean {nearest(name, names)!r}? Choose from: {', '.join(names)}"
    )
