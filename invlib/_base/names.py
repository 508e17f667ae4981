"""Which parameter or result a column heading means."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache

from invlib._base.errors import InputError

_MARKUP = re.compile(r"\\(?:math[a-z]+|text[a-z]*|ast|star|var)|[\\${}^_*∗⋆\s]")
BRACKETED = re.compile(r"\s*[(\[].*[)\]]$")
_LOOKALIKES = str.maketrans("10аврсеонкмт", "loabpceohkmt")
"""Digits and Cyrillic letters, with the Latin letters that they pass for."""


@lru_cache(maxsize=4096)
def _spelled(text: str) -> str:
    """`text` without LaTeX, stars or spaces, its subscripts lowered and its Greek letters named."""

    def named(character: str) -> str:
        match unicodedata.name(character, "").replace("LAMDA", "LAMBDA").split():
            case ["GREEK", size, "LETTER", letter]:
                return letter.title() if size == "CAPITAL" else letter.lower()
        return character

    return "".join(map(named, _MARKUP.sub("", unicodedata.normalize("NFKC", text))))


def _spellings(quantities: Iterable[str]) -> dict[str, set[str]]:
    """Each name as it may be written: itself, and its symbol if `quantities` maps it to a `Quantity`."""
    declared = quantities if isinstance(quantities, Mapping) else dict.fromkeys(quantities)
    return {name: {_spelled(name), _spelled(getattr(q, "symbol", name))} for name, q in declared.items()}


def resolve(heading: str, quantities: Iterable[str]) -> str | None:
    r"""The one name that `heading` stands for, or None. Letter case counts only between names that need it.

    `quantities` holds names, or maps them to their `Quantity`, whose symbols then count too.

    >>> [resolve(heading, ["A", "a", "c1", "theta"]) for heading in ("θ", r"$\theta$", "C₁", "a*", "sku")]
    ['theta', 'theta', 'c1', 'a', None]
    """
    spellings, word = _spellings(quantities), _spelled(heading)
    if heading in spellings:
        return heading
    for fold in (str, str.casefold):
        if meant := [name for name, forms in spellings.items() if fold(word) in map(fold, forms)]:
            return meant[0] if len(meant) == 1 else None
    return None


def _one_slip_apart(a: str, b: str) -> bool:
    """Whether one letter added, dropped or changed, or two neighbours exchanged, turn `a` into `b`."""
    while a and b and a[0] == b[0]:
        a, b = a[1:], b[1:]
    return a[1:] == b[1:] or a[1:] == b or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])


def refuse_near_miss(heading: str, quantities: Iterable[str]) -> None:
    """Raise if a heading that is no parameter looks like a slip for one, and so must not pass through.

    Short names are one letter from too many words (`id` from `td`, `meta` from `beta`). With one or two
    letters, only case, punctuation, a lookalike, a doubled letter or another number counts as a slip;
    with three or four, the first letter must be right. A unit in brackets is a slip too: `theta (%)`
    may not be on the model's scale.
    """

    def bare(text: str) -> str:
        return "".join(filter(str.isalnum, text)).casefold()

    def squeezed(text: str) -> str:
        return "".join(c for k, c in enumerate(text) if not c.isdigit() and text[k - 1 : k] != c)

    word, spellings = bare(_spelled(BRACKETED.sub("", heading))), _spellings(quantities)
    for test in (
        lambda form: form == word,
        lambda form: form.translate(_LOOKALIKES) == word.translate(_LOOKALIKES) and not word.isdigit(),
        lambda form: len(form) > (2 if form[:1] == word[:1] else 4) and _one_slip_apart(word, form),
        lambda form: squeezed(word) == squeezed(form),
    ):
        if meant := [name for name, forms in spellings.items() if any(map(test, map(bare, forms)))]:
            raise InputError(
                f"column {heading!r} is not a parameter; did you mean {' or '.join(map(repr, meant))}? "
                "Correct it, or give it a name unlike any parameter to pass it through"
            )
