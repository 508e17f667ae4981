"""The layout with one column for each parameter: which columns those are, and what a blank in them means."""

import pandas as pd

from invtools.tables.cells import ABSENT, as_above
from invtools.tables.names import described, name_of

_LONG = 4
"""Authors choose round values for parameters, and results have at least this many digits."""


def leading(table: pd.DataFrame, certain: list[str], objective: str | None) -> list[str]:
    """With no model to name the parameters: those that are `certain`, and the first columns, for as long as
    they change one at a time or lay out a grid.
    """
    chosen = certain or list(table.columns[:1])
    for column in table.columns[:-1].drop(chosen, errors="ignore"):
        if _is_result(column, list(table[column]), objective):
            break
        values = filled(table[[*chosen, column]], [])
        moved = values != values.mode().iloc[0]
        repeats = values[chosen][moved[chosen].any(axis=1)].duplicated().any()
        if values[column].is_unique or not (repeats or moved.sum(axis=1).max() <= 1):
            break
        chosen = [*chosen, column]
    return chosen


def _is_result(heading: str, texts: list[str], objective: str | None) -> bool:
    """Whether a column is the objective, is starred as an optimum, or has long numbers that never recur."""
    if objective and (name_of(heading, [objective], [objective]) or described(heading, [objective])):
        return True
    printed = [text for text in texts if text]
    are_long = bool(printed) and all(sum(map(str.isdigit, text.strip("0."))) >= _LONG for text in printed)
    return any(star in heading for star in "*∗⋆") or (are_long and len(set(printed)) == len(printed))


def filled(inputs: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """`inputs` with a blank only where the base value is meant.

    A blank is as above. But where the rows fill one column each, it is the base value: the first row's,
    if that alone fills them all.
    """
    blank = inputs == ""
    sparse = inputs.columns[blank.any()]
    printed = (~blank & (inputs != ABSENT))[sparse]
    counts = printed.sum(axis=1)
    if len(sparse) > 1 and counts.max() == 1:
        notes.append("read a parameter's blank cell as its base value")
    elif len(sparse) > 1 and counts.iloc[0] == len(sparse) and counts.iloc[1:].max() == 1:
        notes.append("read a parameter's blank cell as its value in the first row")
        inputs = inputs.mask(blank, inputs.iloc[0], axis=1)
    elif len(sparse):
        notes.append("read a parameter's blank cell as the value above it")
        inputs = pd.DataFrame(
            {name: as_above(list(inputs[name])) for name in inputs}, inputs.index, dtype=object
        )
    return inputs.mask(inputs == ABSENT, "")
