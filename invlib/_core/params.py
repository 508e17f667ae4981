"""Parameters and results: each states its meaning, unit, range and symbol once."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from math import inf
from typing import Any, NamedTuple, Self

import numpy as np

from invlib._core.arrays import Array, Real, Truth
from invlib._core.errors import InputError, unknown
from invlib._core.text import to_number


@dataclass(frozen=True)
class Quantity:
    """What a symbol means and which values it may take.

    `unit` is written from `money`, `time` and `unit(s)` with `/` and `²`, since the models fix no
    currency or calendar. The range includes its ends, except `low` where `positive` is set.
    """

    symbol: str
    meaning: str
    unit: str = ""
    low: float = 0
    high: float = inf
    positive: bool = False
    whole: bool = False

    @property
    def range(self) -> str:
        """The allowed values, in words."""
        noun = "a whole number" if self.whole else "a number"
        if self.high < inf:
            return f"{noun} {'above 0, up' if self.positive else f'from {self.low:g}'} to {self.high:,.10g}"
        if self.positive:
            return f"{noun} above 0"
        return f"{noun}, {self.low:g} or more" if self.low > -inf else "any number"

    def allows(self, value: Real) -> Array:
        """Whether each value is in range."""
        above = value > 0 if self.positive else value >= self.low
        return (
            np.isfinite(value) & above & (value <= self.high) & (not self.whole or value == np.round(value))
        )

    def complaint(self, name: str, value: object) -> str:
        """The message for a value that is not allowed."""
        shown = f"{value:.10g}" if isinstance(value, float) else repr(value)
        return f"{name} ({self.meaning}) must be {self.range}; got {shown}"

    def read(self, name: str, value: object) -> float:
        """`value` as a number in range, or an `InputError`."""
        number = to_number(value)
        if not self.allows(number):
            raise InputError(self.complaint(name, value))
        return int(number) if self.whole else number


def parameter(default: float, symbol: str, meaning: str, unit: str = "", **limits: Any) -> Any:
    """Declare a field of a `Params` class. Without `limits` it may be zero or more."""
    return field(default=default, metadata={"quantity": Quantity(symbol, meaning, unit, **limits)})


def result(symbol: str, meaning: str, unit: str = "", **limits: Any) -> Any:
    """Declare a field of a `Solution` class. `limits` apply when the user holds it fixed."""
    return field(metadata={"quantity": Quantity(symbol, meaning, unit, **limits)})


def quantities(record: type) -> dict[str, Quantity]:
    """The declared fields of a `Params` or `Solution` class, in order."""
    return {f.name: f.metadata["quantity"] for f in fields(record) if f.metadata}


class Rule(NamedTuple):
    """A condition that ties `name` to other values: where it is met, and what it asks in words."""

    name: str
    met: Truth
    asks: str


@dataclass(frozen=True, init=False)
class Parameters:
    """Base of every `Params`: frozen and validated, and takes text such as `"1/12"` for a number."""

    def __init__(self, **values: object) -> None:
        declared = quantities(type(self))
        for name in values:
            if name not in declared:
                raise unknown("parameter", name, declared)
        for name, quantity in declared.items():
            object.__setattr__(self, name, quantity.read(name, values.get(name, getattr(self, name))))
        enforce(self.rules(self), vars(self))

    @staticmethod
    def rules(x: Any) -> Iterable[Rule]:
        """Conditions between parameters, written so that `x` may hold arrays."""
        return ()

    def replace(self, **changes: object) -> Self:
        """A copy with some values changed."""
        return type(self)(**vars(self) | changes)


def all_met(rules: Iterable[Rule]) -> Array:
    """Where every rule is met."""
    return np.all(np.broadcast_arrays(True, *(rule.met for rule in rules)), axis=0)


def enforce(rules: Iterable[Rule], values: Mapping[str, Real]) -> None:
    """Raise an `InputError` for the first rule that one scenario or policy breaks."""
    for rule in rules:
        if not np.all(rule.met):
            raise InputError(broken(rule, values[rule.name]))


def broken(rule: Rule, value: Real) -> str:
    """The message for a broken rule."""
    return f"{rule.name} must be {rule.asks}; got {float(value):.10g}"


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """Base of every `Solution`.

    `status` is `optimal`, `unprofitable` or `no_optimum`. Unless it is `optimal`, `message` says why,
    and the results are NaN (None for a count or a label).
    """

    status: str
    message: str = ""

    def as_dict(self) -> dict[str, Any]:
        """The results by name, then `status` and `message`."""
        return {name: getattr(self, name) for name in [*quantities(type(self)), "status", "message"]}

    def __repr__(self) -> str:
        if self.status != "optimal":
            return f"Solution(status={self.status!r}, message={self.message!r})"
        shown = (
            f"{name}={value:.6g}" if isinstance(value, float) else f"{name}={value!r}"
            for name, value in self.as_dict().items()
            if name != "message"
        )
        return f"Solution({', '.join(shown)})"
