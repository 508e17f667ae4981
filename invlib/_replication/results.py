"""The result files: read, joined and written as text."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, Self

import pandas as pd

from invlib._core.errors import InputError
from invlib._replication.scoreboard import scoreboard
from invlib.audit.record import FINDINGS, NUMBERS, STATEMENTS, Audit
from invlib.audit.verdict import VERDICTS, score, verdict_of

_COLUMNS = {"numbers": NUMBERS, "statements": STATEMENTS, "findings": FINDINGS, "verdicts": VERDICTS}
_SINCE_FORMAT_2 = {"gap", "account", "basis", "size", "weight"}
"""Columns that the files of format 1 lack. They are read as blank."""


def read_csv(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8")


def csv_bytes(table: pd.DataFrame) -> bytes:
    return as_text(table).to_csv(index=False, lineterminator="\n").encode()


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """Every cell as it is stored: numbers to nine digits, and nothing for a missing one."""
    return table.astype(object).map(
        lambda v: "" if pd.isna(v) else f"{v:z.9g}" if isinstance(v, float) else str(v)
    )


class Results(NamedTuple):
    """`numbers.csv`, `statements.csv`, `findings.csv` and `verdicts.csv`, as text."""

    numbers: pd.DataFrame
    statements: pd.DataFrame
    findings: pd.DataFrame
    verdicts: pd.DataFrame

    @classmethod
    def of(cls, audit: Audit) -> Self:
        numbers = audit.numbers
        # The gap of a match is rounding, whose last digits differ between processors.
        numbers["gap"] = [float(f"{round(gap, 8):.4g}") for gap in numbers["gap"]]
        verdicts = pd.DataFrame([verdict_of(audit)], columns=VERDICTS)
        return cls(*map(as_text, (numbers, audit.statements, audit.findings, verdicts)))

    @classmethod
    def read(cls, folder: Path) -> Self:
        """The files in `folder`. One that is missing has no rows."""
        return cls(*(_read(folder / f"{name}.csv", columns) for name, columns in _COLUMNS.items()))

    @classmethod
    def joined(cls, parts: Iterable["Results"]) -> Self:
        return cls(*(pd.concat(tables, ignore_index=True) for tables in zip(*parts, strict=True)))

    def only(self, paper: str) -> "Results":
        return Results(*(table[table.paper == paper] for table in self))

    def files(self) -> dict[Path, bytes]:
        """Each file's content, by its path in an output folder."""
        return {Path("results", f"{name}.csv"): csv_bytes(table) for name, table in self._asdict().items()}

    def score(self) -> dict[str, int]:
        """How many numbers agree or differ, how those are accounted for, and how many findings there are."""
        return score(self.numbers, self.findings)

    def scoreboard(self) -> str:
        """How close each paper's printed results are to ours, as text."""
        return scoreboard(self.numbers, self.verdicts)


def _read(path: Path, columns: list[str]) -> pd.DataFrame:
    if not path.exists():
        return pd.DataFrame(columns=columns)
    try:
        table = read_csv(path)
        lacking = [name for name in columns if name in _SINCE_FORMAT_2 and name not in table]
        return table.assign(**dict.fromkeys(lacking, ""))[columns]
    except (ValueError, KeyError):
        raise InputError(f"{path} is not as invlib wrote it; move it away, or choose another --out") from None
