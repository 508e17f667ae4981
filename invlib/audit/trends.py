"""Testing claims of the form "when this parameter rises, that result falls"."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from invlib.audit.finding import Finding
from invlib.audit.record import Audit
from invlib.audit.words import listed, share

DIRECTIONS = {"+": "rises", "-": "falls", "=": "stays level"}
_NOISE = 1e-6
"""The share of a result below which a change is the solver's tolerance and no trend."""


class Trend(NamedTuple):
    """How `result` is `claimed` to move as `parameter` rises, and how it is `seen` to, through `values`."""

    result: str
    parameter: str
    claimed: str
    seen: str
    values: tuple[float, ...]

    @property
    def contrary(self) -> bool:
        """Whether it goes against the claim. A trend may pause, or be too slight to see, but not reverse."""
        return self.seen not in (self.claimed, "stays level")


@dataclass
class Trends:
    """A one-at-a-time sensitivity study, as printed and as recomputed.

    Attributes:
        printed, recomputed: frames with `parameter`, its `value`, and results as numbers. `recomputed` is
            None where the paper's own model cannot be solved; the printed table then judges alone.
        resolution: for each result, the smallest change that the paper prints. A smaller one is no trend.
    """

    audit: Audit
    printed: pd.DataFrame
    recomputed: pd.DataFrame | None
    resolution: Mapping[str, float] = field(default_factory=dict)

    def claim(self, source: str, statement: str, fault: Finding | None = None, **results: str) -> None:
        """Record a claim, which holds if the model bears it out at the values that the paper tabulates.

        `TP="+a -c =O"` claims that TP rises with `a`, falls with `c` and does not move with `O`. A printed
        cell that goes against a true claim is mentioned, and does not fail it.
        """
        judged = self.judged(**results)
        if not judged:
            self.audit.state(source, "claim", statement, None, "The paper tabulates nothing on this.")
            return
        where = "In the printed table" if self.recomputed is None else "Recomputed"
        if contrary := self.against(**results):
            evidence = f"{where}, {self.in_words(contrary)}."
            if len(contrary) < len(judged):
                evidence += " The rest of the claim holds."
        else:
            evidence = f"{where}, {self._borne_out(judged)}."
        if self.recomputed is not None:
            printed = self._seen(self.printed, results)
            if in_print := [trend for trend in printed if trend.contrary]:
                evidence += f" In the printed table, {self.in_words(in_print)}."
            elif printed:
                evidence += " The printed table is as claimed."
        claimed = [(result, word[1:]) for result, words in results.items() for word in words.split()]
        tested = {(trend.result, trend.parameter) for trend in judged}
        if left := [" against ".join(map(self.audit.symbol, pair)) for pair in claimed if pair not in tested]:
            evidence += f" We could not test {listed(left)}."
        self.audit.state(source, "claim", statement, not contrary, evidence, fault, "table")

    def judged(self, **results: str) -> list[Trend]:
        """The trends that decide a claim, which is written as for `claim`."""
        return self._seen(self.printed if self.recomputed is None else self.recomputed, results)

    def against(self, **results: str) -> list[Trend]:
        """Those of the `judged` trends that go against the claim."""
        return [trend for trend in self.judged(**results) if trend.contrary]

    def in_words(self, trends: list[Trend]) -> str:
        """What some trends do, as a clause."""
        clauses = []
        for trend in trends:
            result, parameter = self.audit.symbol(trend.result), self.audit.symbol(trend.parameter)
            values = [f"{value:z.6g}" for value in trend.values]
            path = ", ".join(values) if trend.seen == "goes both ways" else f"{values[0]} to {values[-1]}"
            clauses.append(f"{result} {trend.seen} as {parameter} rises ({path})")
        return listed(clauses)

    def _borne_out(self, trends: list[Trend]) -> str:
        slight = [trend for trend in trends if trend.seen != trend.claimed]
        if len(trends) == 1:
            return "the change is too slight to print" if slight else self.in_words(trends)
        words = f"{share(len(trends) - len(slight), len(trends))} trends are as claimed"
        return f"{words}, and the rest too slight to print" if slight else words

    def _seen(self, table: pd.DataFrame, results: Mapping[str, str]) -> list[Trend]:
        trends = []
        for result, words in results.items():
            for word in words.split() if result in table else ():
                sign, parameter = word[0], word[1:]
                block = table[table["parameter"] == parameter].sort_values("value", kind="stable")
                series = block[result].to_numpy(float, na_value=np.nan)
                series = series[np.isfinite(series)]
                if len(series) > 1:
                    least = max(self.resolution.get(result, 0), _NOISE * np.abs(series).max())
                    trends.append(
                        Trend(result, parameter, DIRECTIONS[sign], _direction(series, least), tuple(series))
                    )
        return trends


def _direction(series: np.ndarray, least: float) -> str:
    """Which way a series goes, by changes greater than `least` between any two of its values."""
    rises = np.max(series - np.minimum.accumulate(series)) > least
    falls = np.max(np.maximum.accumulate(series) - series) > least
    if rises and falls:
        return "goes both ways"
    if rises:
        return "rises"
    return "falls" if falls else "stays level"
