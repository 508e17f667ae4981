"""Which parameter or result a column heading means."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import groupby

from invlib._core.errors import InputError
from invlib._core.params import Quantity

_MARKUP = re.compile(r"\\(?:math[a-z]+|text[a-z]*|ast|star|var)|[\\${}^_*∗⋆\s]")
BRACKETED = re.compile(r"\s*[(\[].*[)\]]$")
_LOOKALIKES = str.maketrans("10аврсеонкмт", "loabpceohkmt")
"""Digits and Cyrillic letters, with the Latin letters that they pass for."""
_LAMBDA = re.compile(r"^(?:lam|lamb|lambd|lamda|lmb|lmbda|lmda)(?=\d*$)")
"""Python keeps the word `lambda` for itself, so programs spell it in these ways."""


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
    return {name: _forms(name, getattr(quantity, "symbol", name)) for name, quantity in declared.items()}


@lru_cache(maxsize=4096)
def _forms(name: str, symbol: str) -> set[str]:
    return {_spelled(name), _spelled(symbol), _LAMBDA.sub("lambda", _spelled(name))}


def resolve(heading: str, quantities: Iterable[str], any_case: bool = True) -> str | None:
    r"""The one name that `heading` stands for, or None. Letter case counts only between names that need it.

    `quantities` holds names, or maps them to their `Quantity`, whose symbols then count too.
    Without `any_case`, letter case always counts.

    >>> [resolve(heading, ["A", "a", "c1", "theta"]) for heading in ("θ", r"$\theta$", "C₁", "a*", "sku")]
    ['theta', 'theta', 'c1', 'a', None]
    """
    spellings, word = _spellings(quantities), _spelled(heading)
    if heading in spellings:
        return heading
    meant = [name for name, forms in spellings.items() if word in forms]
    if any_case and not meant:
        meant = [name for name, forms in spellings.items() if word.casefold() in map(str.casefold, forms)]
    return meant[0] if len(meant) == 1 else None


def refuse_near_miss(heading: str, quantities: Iterable[str]) -> None:
    """Raise if a heading that is no parameter looks like a slip for one, and so must not pass through.

    Short names are one letter from too many words (`id` from `td`, `meta` from `beta`). With one or two
    letters, only case, punctuation, a lookalike, a doubled letter or another number counts as a slip;
    with three or four, the first letter must be right. A unit in brackets is a slip too: `theta (%)`
    may not be on the model's scale.
    """

    word = _bare(_spelled(BRACKETED.sub("", heading)))
    spellings = {name: [_bare(form) for form in forms] for name, forms in _spellings(quantities).items()}
    for is_slip in (str.__eq__, _lookalikes, _one_letter_off, _doubled_or_renumbered):
        if meant := [name for name, forms in spellings.items() if any(is_slip(word, form) for form in forms)]:
            raise InputError(
                f"column {heading!r} is not a parameter; did you mean {' or '.join(map(repr, meant))}? "
                "Correct it, or give it a name unlike any parameter to pass it through"
            )


def passing_warning(heading: str, missing: Mapping[str, Quantity]) -> str:
    """What to say of a column that passes through although it mentions a `missing` parameter; or empty text.

    `Store A` mentions the symbol A, and `decay rate per year` the meaning of theta.
    """
    text = re.sub(r"(?<=\w) a (?=\w)", " ", heading)  # the article
    words = re.findall(r"[^\W_]+", text) + re.findall(r"[^\s()\[\],:;/]+", text)
    symbols = {resolve(word, missing, any_case=len(word) > 2) for word in words}
    phrase = " ".join(re.findall(r"[^\W_]+", heading.casefold()))
    meant = " or ".join(
        name for name, quantity in missing.items() if name in symbols or quantity.meaning in phrase
    )
    return meant and (
        f"column {heading!r} is only passed through, and {meant} keeps its default value; "
        f"if the column holds that parameter, rename it to {meant}"
    )


def _bare(text: str) -> str:
    return "".join(filter(str.isalnum, text)).casefold()


def _lookalikes(word: str, name: str) -> bool:
    return word.translate(_LOOKALIKES) == name.translate(_LOOKALIKES) and not word.isdigit()


def _one_letter_off(word: str, name: str) -> bool:
    """Whether one letter added, dropped or changed, or two neighbours exchanged, turn a long `name` into `word`."""
    shortest = 3 if name[:1] == word[:1] else 5
    if len(name) < shortest:
        return False
    while word and name and word[0] == name[0]:
        word, name = word[1:], name[1:]
    changed = word[1:] == name[1:]
    added_or_dropped = word[1:] == name or word == name[1:]
    exchanged = word[:2] == name[1::-1] and word[2:] == name[2:]
    return changed or added_or_dropped or exchanged


def _doubled_or_renumbered(word: str, name: str) -> bool:
    def letters(text: str) -> list[str]:
        return [letter for letter, _ in groupby(text) if not letter.isdigit()]

    return letters(word) == letters(name)
