"""The three result files, and the scoreboard that sums them up."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, Self

import pandas as pd

from invlib._base.errors import InputError
from invlib.audit.printed import AGREES
from invlib.audit.record import FINDINGS, NUMBERS, STATEMENTS, Audit


def read_csv(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8")


def write_csv(table: pd.DataFrame, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    as_text(table).to_csv(path, index=False, encoding="utf-8", lineterminator="\n")


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """Every cell as it is stored: numbers to nine digits, and nothing for a missing one."""
    return table.astype(object).map(
        lambda v: "" if pd.isna(v) else f"{v:z.9g}" if isinstance(v, float) else str(v)
    )


class Results(NamedTuple):
    """`numbers.csv`, `statements.csv` and `findings.csv`, as text."""

    numbers: pd.DataFrame
    statements: pd.DataFrame
    findings: pd.DataFrame

    @classmethod
    def of(cls, audit: Audit) -> Self:
        return cls(*(as_text(getattr(audit, name)) for name in cls._fields))

    @classmethod
    def read(cls, folder: Path) -> Self:
        """The files in `folder`. One that is missing has no rows."""
        tables = []
        for name, columns in zip(cls._fields, (NUMBERS, STATEMENTS, FINDINGS), strict=True):
            path = folder / f"{name}.csv"
            try:
                tables.append(read_csv(path)[columns] if path.exists() else pd.DataFrame(columns=columns))
            except (ValueError, KeyError):
                raise InputError(
                    f"{path} is not as invlib wrote it; move it away, or choose another --out"
                ) from None
        return cls(*tables)

    @classmethod
    def joined(cls, parts: Iterable["Results"]) -> Self:
        return cls(*(pd.concat(tables, ignore_index=True) for tables in zip(*parts, strict=True)))

    def only(self, paper: str) -> "Results":
        return Results(*(table[table.paper == paper] for table in self))

    def write(self, folder: Path) -> None:
        for name, table in self._asdict().items():
            write_csv(table, folder / f"{name}.csv")

    def score(self) -> dict[str, int]:
        """The headline counts. What may be damage to our copy of a paper is counted apart, as `doubtful`."""
        doubtful = self.findings.id[self.findings.confidence == "possibly_extraction"]
        verdict, finding = self.numbers.verdict, self.numbers.finding
        failing = self.statements[self.statements.verdict == "fails"]
        counted = {
            "numbers": verdict != "",
            "agree": verdict.isin(AGREES),
            "mismatch": verdict == "mismatch",
            "explained": (finding != "") & ~finding.isin(doubtful),
            "doubtful": finding.isin(doubtful),
            "unexplained": (verdict == "mismatch") & (finding == ""),
            "untestable": verdict == "untestable",
            "statements": self.statements.verdict != "",
            "failing": ~failing.finding.isin(doubtful),
            "findings": ~self.findings.id.isin(doubtful),
        }
        return {name: int(rows.sum()) for name, rows in counted.items()}

    def verdict(self) -> str:
        """`reproduced`, `partly` or `not`: whether all, some or none of a paper's tables reproduce.

        A table or example reproduces if four in five of its testable numbers agree.
        """
        tested = self.numbers[self.numbers.verdict != "untestable"]
        reproduces = tested.verdict.isin(AGREES).groupby(tested.source).mean() >= 0.8
        return "reproduced" if reproduces.all() else "partly" if reproduces.any() else "not"

    def scoreboard(self) -> str:
        """A Markdown table that also reads as plain text, one line for each paper."""
        names = [
            "numbers",
            "agree",
            "untestable",
            "mismatch",
            "explained",
            "doubtful",
            "unexplained",
            "findings",
        ]
        words = {"reproduced": "yes", "partly": "partly", "not": "no"}
        papers = {key: self.only(key) for key in self.numbers.paper.unique()}
        rows = [["paper", "reproduces", *names]]
        for key, part in (papers | ({"all": self} if len(papers) > 1 else {})).items():
            score = part.score()
            rows.append([key, "" if part is self else words[part.verdict()], *(str(score[n]) for n in names)])
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        rows.insert(1, ["-" * w if k < 2 else "-" * (w - 1) + ":" for k, w in enumerate(widths)])
        padded = (
            [
                cell.ljust(w) if k < 2 else cell.rjust(w)
                for k, (cell, w) in enumerate(zip(row, widths, strict=True))
            ]
            for row in rows
        )
        return "\n".join(f"| {' | '.join(row)} |" for row in padded)
