"""Testing claims of the form "when this parameter rises, that result falls"."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from invlib.audit.record import Audit, Finding

_CLAIMED = {"+": "rises", "-": "falls", "=": "stays level"}


@dataclass
class Trends:
    """A one-at-a-time sensitivity study, as printed and as recomputed.

    Both frames hold `parameter`, its `value`, and results as numbers. Rows without a result are skipped.
    """

    audit: Audit
    printed: pd.DataFrame
    recomputed: pd.DataFrame

    def claim(self, source: str, statement: str, fault: Finding | None = None, **results: str) -> None:
        """Record a claim that holds only if both tables bear it out.

        `TP="+a -c =O"` claims that TP rises with `a`, falls with `c` and does not move with `O`. A trend
        may pause but not reverse.
        """
        claims = [(result, word[1:], word[0]) for result, words in results.items() for word in words.split()]
        holds, evidence = True, []
        for name, table in (("Printed", self.printed), ("Recomputed", self.recomputed)):
            seen = list(_observed(table, claims))
            against = [text for agrees, text in seen if not agrees]
            holds &= not against
            if not seen:
                evidence.append(f"{name}: not tabulated.")
            elif against:
                evidence.append(f"{name}: {len(against)} of {len(seen)} trends differ: {'; '.join(against)}.")
            else:
                evidence.append(f"{name}: as claimed" + f" in all {len(seen)} trends" * (len(seen) > 1) + ".")
        tested = any(not text.endswith("not tabulated.") for text in evidence)
        self.audit.state(source, "claim", statement, holds if tested else None, " ".join(evidence), fault)


def _observed(table: pd.DataFrame, claims: list[tuple[str, str, str]]) -> Iterator[tuple[bool, str]]:
    parameters, levels = table["parameter"].to_numpy(), table["value"].to_numpy(float)
    for result, parameter, sign in claims:
        if result not in table:
            continue
        rows = np.flatnonzero(parameters == parameter)
        series = table[result].to_numpy(float, na_value=np.nan)[rows[np.argsort(levels[rows], kind="stable")]]
        series = series[np.isfinite(series)]
        if len(series) < 2:
            continue
        steps = np.diff(series)
        up, down = (np.any(way * steps > 1e-6 * np.abs(series).max()) for way in (1, -1))
        does = "goes both ways" if up and down else "rises" if up else "falls" if down else "stays level"
        shown = series if up and down else series[[0, -1]]
        yield (
            does == _CLAIMED[sign],
            f"{result} {does} with {parameter} ({', '.join(f'{v:z.6g}' for v in shown)})",
        )
