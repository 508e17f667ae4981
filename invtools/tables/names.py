"""What a heading means: a parameter, a result, or a part such as `Value` or `% change`."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple

from invlib._core.errors import InputError, unknown
from invlib._core.names import BRACKETED, resolve

Role = Literal["parameter", "value", "change", "serial", ""]


def _any_word(*words: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W_])(?:{'|'.join(words)})(?![^\W_])", re.IGNORECASE)


_PERCENT = re.compile("%|" + _any_word("percent(?:age)?", "per cent", "pct").pattern, re.IGNORECASE)
_CHANGE = _any_word("changes?", "variations?", "deviations?")
_VALUE = _any_word("values?", "levels?")
_PARAMETER = _any_word("param(?:eter)?s?", "factors?", "variables?", "inputs?")
_FILLER = _any_word("in", "of", "the", "name", "new", "changed", "changing", "varied", "varying", "relative")
_QUALIFIED = re.compile(r"(?i)\b(?:model|system|key|inventory|cost) (?=parameters?\b)")
_SERIAL = re.compile(
    r"(s[lr]?\.? ?)?no\.?|#|row|index|id|run|example|scenario|block|column 1|unnamed: 0"
    r"|(base|initial|original|default) values?",
    re.IGNORECASE,
)
_INDEX = re.compile(r"_\{?[ij]\}?|[ᵢⱼ]")
_CASE = re.compile(r"(?<=[A-Z]{2})_?\{?\d\}?|(?<=[A-Z])i\b")  # TP_1, and Q_i as a PDF copies it
_TWINS = str.maketrans("ΑΒΕΗΚΜΝΟΡΤΧАВЕКМНОРСТХаеорсх", "ABEHKMNOPTXABEKMHOPCTXaeopcx")
"""Greek and Cyrillic letters that look just like Latin ones, as text taken from a page may have."""
FOOTNOTE = re.compile(r"(?<=.)(\^\{?[a-e](,[a-e])*\}?|\^?[†‡§¶ᵃᵇᶜᵈᵉ]+)(?=( ?\(.*\))?$)")
_UNIT = re.compile(r"(, | in )(\$|dollars|units|days|weeks|months|years?)(/\w+)*$")
_GREEK = re.compile(r"alpha|beta|gamma|delta|epsilon|eta|theta|kappa|lambda|rho|sigma|tau|phi|psi|omega")
LOST_LETTER = re.compile(r"[?\ufffd\uf020-\uf0ff](_?\w)?[*∗]?( ?\(.*\))?")
"""What is left of a Greek letter that a code page lacks, or that was set in the Symbol font."""
_ABOUT = re.compile(r"(?i)^(values?|effects?|impact|sensitivity|changes?|variations?) (of|in|to) (the )?")


class Heading(NamedTuple):
    """A column's `role`, or else the one `subject` that it is about; and whether it holds percentages."""

    role: Role
    subject: str
    percent: bool


@dataclass(frozen=True)
class Names:
    """The names that a table may use: a model's, or those that the user gave as options.

    `percent` is true if the user said that the results are percentage changes.
    """

    parameters: Mapping[str, object]
    results: Mapping[str, object]
    objective: str | None = None
    percent: bool | None = None
    _meant: dict[str, str | None] = field(default_factory=dict)

    @property
    def all(self) -> dict[str, object]:
        return {**self.parameters, **self.results}

    def meant(self, text: str) -> str | None:
        """The parameter or result that a heading is about."""
        if text not in self._meant:
            subject = text if text in self.all else read_heading(text).subject
            found = subject and (name_of(subject, self.all, self.results) or described(subject, self.all))
            self._meant[text] = found or None
        return self._meant[text]

    def role(self, text: str) -> Role:
        """The part that a heading gives its column. `value` has none if the model has a name `value`."""
        return "" if self.meant(text) else read_heading(text).role

    def is_result(self, text: str) -> bool:
        return self.meant(text) in self.results

    def is_known(self, text: str) -> bool:
        """Whether a text is one of the names, or a word such as `Parameter`."""
        return bool(self.meant(text) or read_heading(text).role)


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    """What a heading says, without a model to go by.

    >>> read_heading("% Change in the value of Parameter"), read_heading("ΔTP (%)")
    (Heading(role='change', subject='', percent=True), Heading(role='', subject='TP', percent=True))
    """
    if _SERIAL.fullmatch(text):
        return Heading("serial", "", False)
    rest = re.sub(r"(?i)^X\.+(?=change)", "% ", text)  # R writes `% change` as `X..change`
    rest = _QUALIFIED.sub("", rest)
    percent = bool(_PERCENT.search(rest))
    for words in (_PERCENT, _CHANGE, _VALUE, _PARAMETER, _FILLER):
        rest = words.sub(" ", rest)
    if percent:
        rest = re.sub("[Δ∆]", "", rest)
    if rest := re.sub(r"\(\s*\)|\[\s*\]", "", rest).strip(" _-:."):
        return Heading("", rest if percent else text, percent)
    if percent or _CHANGE.search(text):
        return Heading("change", "", percent)
    if _VALUE.search(text):
        return Heading("value", "", False)
    return Heading("parameter", "", False) if _PARAMETER.search(text) else Heading("", text, False)


def is_prose(word: str) -> bool:
    """Whether a word is English, as `Order` is and `TC` and `theta` are not."""
    return bool(re.match(r"[A-Za-z][a-z]{2}", word)) and not _GREEK.match(word)


def lost_letter(heading: str, missing: Iterable[str]) -> str:
    """The message for a heading that has lost its letter while a Greek parameter is `missing`; or empty text."""
    greek = [name for name in missing if _GREEK.match(name) or not name.isascii()]
    if not (greek and LOST_LETTER.fullmatch(heading)):
        return ""
    return f"the heading {heading!r} has lost its letter; if that is {' or '.join(greek)}, write out the name"


def topic(text: str) -> str:
    """`h`, from `Values of h` or `Effect of h`."""
    return _ABOUT.sub("", text)


def name_of(text: str, names: Iterable[str], results: Iterable[str] = ()) -> str | None:
    """`resolve`, also past an index (`Q_i`), a footnote or a unit; and for `results`, past a case (`TP_1`).

    >>> [name_of(text, ["M", "TP"], ["TP"]) for text in ("M (days)", "TP^a", "TP_2(p, T)*", "M_2")]
    ['M', 'TP', 'TP', None]
    """
    unmarked = FOOTNOTE.sub("", text)
    bare = re.sub(r"(?i)^optim(al|um) ", "", _UNIT.sub("", BRACKETED.sub("", unmarked.rstrip("^*∗⋆ "))))
    for form in dict.fromkeys([text, _INDEX.sub("", text), unmarked, unmarked.translate(_TWINS)]):
        if name := resolve(form, names):
            return name
    if name := resolve(bare, names, any_case=False):  # Δ(p) is no δ
        return name
    for form in dict.fromkeys([bare, _INDEX.sub("", bare), _CASE.sub("", bare)]):
        if (name := resolve(form, names)) and name in results:
            return name
    return None


def described(text: str, names: Iterable[str]) -> str | None:
    """The name in a heading that puts it into words. Letter case counts, since `(a)` need not mean `A`.

    >>> [described(text, ["h", "Q"]) for text in ("Holding cost (h)", "Lot size, Q*", "Effect of h", "Cost per Q")]
    ['h', 'Q', 'h', None]
    """
    if topic(text) != text and (name := name_of(topic(text), names, names)):
        return name
    words = BRACKETED.sub("", text.rstrip("^*∗⋆ "))
    bracket = re.search(r"[a-z]{3} ?[(\[]([^()\[\]]+)[)\]]", text)
    last = re.search(r"\b(?!(?:per|for|and|with|without|the|from)\b)[A-Za-z]{3,}[,:]? (\S+)$", words)
    for symbol in filter(None, (bracket, last)):
        if name := resolve(symbol[1], names, any_case=False):
            return name
    declared = names if isinstance(names, Mapping) else {}
    meant = [name for name in declared if getattr(declared[name], "meaning", None) == words.casefold()]
    return meant[0] if len(meant) == 1 and " " in words else None  # one word, as `cost`, says too little


def required(what: str, text: str, names: Iterable[str]) -> str:
    """The name that `text` stands for, or an `InputError` with the nearest."""
    if not names:
        raise InputError(f"unknown {what} {text!r}: the table has none")
    if name := name_of(text, names) or described(text, names):
        return name
    fuller = [name for name in names if name_of(name, [text], [text])]
    fuller = fuller or [name for name in names if described(name, [text])]
    fuller = fuller or [name for name in names if f" {text.casefold()} " in f" {name.casefold()} "]
    if len(fuller) > 1:
        raise InputError(f"{what} {text!r} could be {' or '.join(map(repr, fuller))}; give the full name")
    if not fuller:
        raise unknown(what, text, names)
    return fuller[0]
