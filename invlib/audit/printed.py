"""Numbers as printed: the text fixes the precision, and the precision alone decides the verdict."""

import re
from decimal import Decimal
from functools import cache
from math import isfinite
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from invlib._core.text import to_number

AGREES = ("match", "last_digit")
_DECIMAL = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
_NOISE = 1e-7
"""The share of a last digit that is put down to binary floating point."""


def read_printed(path: Path) -> pd.DataFrame:
    """A transcribed table as text, indexed by its first column. Lines that start with `#` are notes."""
    return pd.read_csv(path, dtype=str, comment="#", keep_default_na=False, index_col=0, encoding="utf-8")


def values(printed: pd.DataFrame) -> pd.DataFrame:
    """The numbers in a table of text, with NaN for any other cell."""
    return printed.map(to_number).astype(float)


def is_number(printed: str) -> bool:
    """Whether a cell is a plain decimal number, and so has a last digit."""
    return bool(_DECIMAL.fullmatch(printed))


@cache
def last_place(printed: str) -> float:
    """One unit of the last printed digit.

    >>> last_place("496.00"), last_place("95"), last_place("1.2e-3")
    (0.01, 1.0, 0.0001)
    """
    return float(Decimal(1).scaleb(int(Decimal(printed).as_tuple().exponent)))


def significant(printed: str) -> int:
    """How many digits are printed, leading zeros aside."""
    return len(Decimal(printed).as_tuple().digits)


def interval(printed: str) -> tuple[float, float]:
    """The lowest and highest value that rounds or truncates to `printed`."""
    value, unit = float(printed), last_place(printed)
    return value - unit * (0.5 if value > 0 else 1), value + unit * (0.5 if value < 0 else 1)


def verdict(printed: str, value: Any) -> str:
    """`match`, `last_digit` or `mismatch`. A value that is text is a label, and must be equal.

    >>> [verdict("0.6363", v) for v in (0.63626, 0.63636, 0.63622, 0.63641)]
    ['match', 'match', 'last_digit', 'mismatch']
    """
    if isinstance(value, str):
        return "match" if value == printed else "mismatch"
    if not (isfinite(value := to_number(value)) and is_number(printed)):
        return "mismatch"
    number, unit = float(printed), last_place(printed)
    off = abs(value - number) / unit
    truncates = off < 1 - _NOISE and (number == 0 or (value - number) * number > 0)
    if off <= 0.5 + _NOISE or truncates:
        return "match"
    return "last_digit" if unit < 1 and off <= 1 + _NOISE else "mismatch"


def verdicts(printed: pd.DataFrame, recomputed: pd.DataFrame) -> pd.DataFrame:
    """`verdict` for each cell, matched by row label and column. An empty cell has an empty verdict."""
    aligned = recomputed.reindex(index=printed.index, columns=printed.columns).to_numpy(object)
    judge = np.frompyfunc(lambda text, value: text and verdict(text, value), 2, 1)
    with np.errstate(invalid="ignore"):
        judged = judge(printed.to_numpy(object), aligned)
    return pd.DataFrame(judged, printed.index, printed.columns, dtype=object)


def like(printed: str, value: Any, extra: int = 0) -> str:
    """`value` written to the precision of `printed`, and `extra` digits more."""
    if isinstance(value, str):
        return value
    if not isfinite(value := to_number(value)):
        return "none"
    if not is_number(printed):
        return f"{value:g}"
    decimals = max(-int(Decimal(printed).as_tuple().exponent), 0) + extra
    if value != round(value) and not decimals and abs(value) < 1000:
        decimals = 2  # a whole number in print, but not a count
    return f"{value:z.{decimals}f}"


def cut(value: Any, decimals: int) -> Any:
    """`value` truncated towards zero, as some tables do in place of rounding."""
    scale = 10.0**decimals
    return np.trunc(value * scale * (1 + 1e-13)) / scale
