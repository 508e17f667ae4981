"""What a column's heading says that it holds."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from invlib._base.errors import InputError, unknown
from invlib._base.names import BRACKETED, resolve

_PERCENT = r"%|percent(?:age)?|per cent|pct"
_CHANGE = r"changes?|variations?|deviations?"
_VALUE = r"values?|levels?"
_PARAMETER = r"param(?:eter)?s?|factors?|variables?|inputs?"
_FILLER = r"in|of|the|name|new|changed|changing|varied|relative"
_SERIAL = re.compile(
    r"(s[lr]?\.? ?)?no\.?|#|row|index|id|run|example|scenario|column 1|unnamed: 0", re.IGNORECASE
)
_INDEX = re.compile(r"_\{?[ij]\}?|[ᵢⱼ]")


def _words(*patterns: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W_])(?:{'|'.join(patterns)})(?![^\W_])" + "|%" * (_PERCENT in patterns), re.I)


class Heading(NamedTuple):
    """`role` is `parameter`, `value`, `change` or `serial`, or empty for a column about one `subject`."""

    role: str
    subject: str
    percent: bool


def read_heading(text: str) -> Heading:
    """
    >>> read_heading("% Change in the value of Parameter"), read_heading("ΔTP (%)")
    (Heading(role='change', subject='', percent=True), Heading(role='', subject='TP', percent=True))
    """
    percent = bool(_words(_PERCENT).search(text))
    rest = _words(_PERCENT, _CHANGE, _VALUE, _PARAMETER, _FILLER).sub(" ", text)
    rest = re.sub(r"\(\s*\)|\[\s*\]" + "|Δ|∆" * percent, "", rest).strip(" _-:.")
    if _SERIAL.fullmatch(text):
        return Heading("serial", "", False)
    if rest:
        return Heading("", rest if percent else text, percent)
    if percent or _words(_CHANGE).search(text):
        return Heading("change", "", percent)
    if _words(_VALUE).search(text):
        return Heading("value", "", False)
    return Heading("parameter", "", False) if _words(_PARAMETER).search(text) else Heading("", text, False)


def name_of(text: str, names: Iterable[str], results: Iterable[str] = ()) -> str | None:
    """`resolve`, also without an index such as that of `Q_i`, and for `results`, of `TP_1` or `TP(p, T)`."""
    if name := resolve(text, names) or resolve(_INDEX.sub("", text), names):
        return name
    bare = re.sub(r"^optim(al|um) ", "", BRACKETED.sub("", text), flags=re.IGNORECASE)
    name = resolve(bare, names) or resolve(re.sub(r"(?<=[A-Z]{2})_?\{?\d\}?", "", bare), names)
    return name if name and name in results else None


def required(what: str, text: str, names: Iterable[str]) -> str:
    """The name that `text` stands for, or an `InputError` with the nearest."""
    if not names:
        raise InputError(f"unknown {what} {text!r}: the table has none")
    if name := name_of(text, names):
        return name
    if len(fuller := [name for name in names if name_of(name, [text], [text])]) == 1:
        return fuller[0]
    raise unknown(what, text, names)
