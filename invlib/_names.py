"""Which parameter a column heading means."""

from collections.abc import Iterable

from invlib._errors import InputError


def _one_slip_apart(a: str, b: str) -> bool:
    """Whether one letter added, dropped or changed, or two neighbours exchanged, turn `a` into `b`."""
    while a and b and a[0] == b[0]:
        a, b = a[1:], b[1:]
    return a[1:] == b[1:] or a[1:] == b or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])


def refuse_near_miss(heading: str, names: Iterable[str]) -> None:
    """Raise if a heading that is no parameter looks like a slip for one, and so must not pass through.

    Short names are one letter from too many words (`id` from `td`), so for them only a difference in
    case or spacing, a doubled letter, or another number counts.
    """

    def squeezed(text: str) -> str:
        return "".join(c for k, c in enumerate(text) if not c.isdigit() and text[k - 1 : k] != c)

    word = "".join(filter(str.isalnum, heading)).casefold()
    for test in (
        lambda name: name == word,
        lambda name: len(name) > 2 and _one_slip_apart(word, name),
        lambda name: squeezed(word) == squeezed(name),
    ):
        if meant := [name for name in names if test(name.casefold())]:
            raise InputError(
                f"column {heading!r} is not a parameter; did you mean {' or '.join(map(repr, meant))}? "
                "Correct it, or give it a name unlike any parameter to pass it through"
            )
