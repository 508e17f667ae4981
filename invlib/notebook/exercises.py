"""Checking a student's numerical answer without showing the right one."""

import re
from hashlib import sha256

from invlib._core.text import to_number
from invlib.notebook.markup import Output, say

_ANSWER_LINE = re.compile(r"\*\*Answer:\*\*(.*?)(?:\n\n|$)", re.DOTALL)
_ANSWER = re.compile(r"(-?\d+(?:\.\d+)?) \(([^)]+)\)")


def answers_in(solution: str) -> dict[str, str]:
    """What a solution's answer line gives: each number as text, by its meaning.

    >>> answers_in("**Answer:** 23.3 (the spending); 2.91 (the cycle length).")
    {'the spending': '23.3', 'the cycle length': '2.91'}
    """
    line = " ".join(" ".join(_ANSWER_LINE.findall(solution)).split())
    return {meaning: value for value, meaning in _ANSWER.findall(line)}


def answer_key(answer: str) -> str:
    """The key for `check_answer`: the number of decimals, and a digest from which the answer cannot be read."""
    decimals = len(answer.partition(".")[2])
    return _key(float(answer), decimals)


def _key(value: float, decimals: int) -> str:
    return f"{decimals}:{sha256(f'{value:z.{decimals}f}'.encode()).hexdigest()[:8]}"


def check_answer(answer: object, key: str) -> Output:
    """Say whether a number is the answer to an exercise. One unit off in the last decimal asked for will do.

    Args:
        answer: your number.
        key: the exercise's key, which a class's copy of the notebook supplies.

    >>> check_answer(2.9135, answer_key("2.91"))
    ✓ That is right.
    """
    value, decimals = to_number(answer), int(key.partition(":")[0])
    if value != value:
        return say("Put your answer, one number, in place of the dots.")
    unit = 10.0**-decimals if decimals else 0  # a whole number must be exact
    if key in {_key(value + step, decimals) for step in (-unit, 0, unit)}:
        return say("✓ That is right.")
    return say(f"✗ {value:g} is not the answer.")
