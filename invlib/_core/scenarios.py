"""Tables of scenarios to solve: one parameter at a time, or drawn at random."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from invlib._core.params import Parameters, all_met, quantities
from invlib._core.rows import Rows


def varied(base: Parameters, names: Iterable[str], values: Iterable[float]) -> pd.DataFrame:
    """One row for each name and value: `parameter`, `value`, and every parameter, the others as in `base`."""
    pairs = zip(names, values, strict=True)
    return pd.DataFrame(
        [{"parameter": name, "value": value} | vars(base) | {name: value} for name, value in pairs]
    )


def by_percent(base: Parameters, names: Iterable[str], percents: Iterable[float]) -> pd.DataFrame:
    """`varied`, with each value given as a percentage change from `base`."""
    names = list(names)
    values = [
        getattr(base, name) * (1 + float(percent) / 100)
        for name, percent in zip(names, percents, strict=True)
    ]
    return varied(base, names, values)


def sample(base: Parameters, size: int, spread: float, seed: int = 0) -> pd.DataFrame:
    """Valid scenarios with every parameter drawn log-uniformly within a factor `spread` of `base`."""
    random, declared = np.random.default_rng(seed), quantities(type(base))
    parts: list[pd.DataFrame] = []
    while sum(map(len, parts)) < size:
        drawn = {}
        for name, quantity in declared.items():
            value = getattr(base, name)
            top = min(spread, quantity.high / value) if value > 0 else spread
            values = value * np.exp(random.uniform(-np.log(spread), np.log(top), size))
            drawn[name] = np.maximum(np.round(values), quantity.low) if quantity.whole else values
        valid = np.broadcast_to(all_met(base.rules(Rows(**drawn))), size)
        parts.append(pd.DataFrame(drawn)[valid])
    return pd.concat(parts, ignore_index=True).head(size)
