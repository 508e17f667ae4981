"""The result files as text, and the scoreboard that sums them up."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import pandas as pd

from invlib._core.errors import InputError
from invlib.audit.record import FINDINGS, NUMBERS, STATEMENTS, Audit
from invlib.audit.verdict import CLOSENESS, VERDICTS, closeness, score, verdict_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLUMNS = {"numbers": NUMBERS, "statements": STATEMENTS, "findings": FINDINGS, "verdicts": VERDICTS}
_SINCE_FORMAT_2 = {"gap", "account", "basis", "size", "weight"}
"""Columns that the files of format 1 lack. They are read as blank."""
_LEGEND = """\
A result agrees if the paper's own model gives it to within one unit of its last printed digit.
The others are within 1% of our value, or further off. results/ has every number, and the causes."""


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
        """How close each paper's printed results are to ours: a Markdown table, padded to read as plain text."""
        rows = [["paper", "reproduces", "results", *CLOSENESS]]
        for verdict in self.verdicts.itertuples():
            counts = closeness(self.only(verdict.paper).numbers).values()
            rows.append([verdict.paper, verdict.reproduces, *map(str, [sum(counts), *counts])])
        columns = []
        for heading, *cells in zip(*rows, strict=True):
            width = max(map(len, [heading, *cells]))
            align = str.rjust if all(map(str.isdigit, cells)) else str.ljust
            columns.append([align(text, width) for text in [heading, "-" * width, *cells]])
        lines = [f"| {' | '.join(line)} |" for line in zip(*columns, strict=True)]
        return "\n".join([*lines, "", _LEGEND])

    def chart(self) -> "Figure":
        """The scoreboard's counts, as a bar for each paper."""
        from invlib._replication.plots import BLUE, canvas  # matplotlib is slow to load

        styles: list[dict[str, Any]] = [
            {"facecolor": BLUE, "label": "agree to the last digit, give or take one"},
            {"facecolor": "#B3D9F2", "label": "within 1%"},
            {"facecolor": "#F5C766", "label": "further off", "hatch": "//"},
        ]
        counts = pd.DataFrame([closeness(self.only(key).numbers) for key in self.verdicts.paper])
        shares = 100 * counts.div(counts.sum(axis=1), axis=0).fillna(0)
        starts = shares.cumsum(axis=1) - shares
        names = self.verdicts.paper.str.capitalize() + ": " + self.verdicts.reproduces

        figure, ax = canvas(height=1.1 + 0.36 * len(names))
        for name, style in zip(CLOSENESS, styles, strict=True):
            bars = ax.barh(names, shares[name], left=starts[name], height=0.7, edgecolor="white", **style)
            labels = counts[name].astype(str).where(shares[name] > 3, "")  # where there is room
            backing = {"facecolor": style["facecolor"], "linewidth": 0, "pad": 1}
            for text in ax.bar_label(bars, labels, label_type="center"):
                text.set(color="white" if name == "agree" else "black", bbox=backing)
        ax.invert_yaxis()
        ax.set(
            title="Do the printed results reproduce?", xlabel="share of the paper's results", xlim=(0, 100)
        )
        ax.xaxis.set_major_formatter("{x:.0f}%")
        figure.legend(loc="outside lower center", ncols=len(styles))
        return figure


def _read(path: Path, columns: list[str]) -> pd.DataFrame:
    if not path.exists():
        return pd.DataFrame(columns=columns)
    try:
        table = read_csv(path)
        lacking = [name for name in columns if name in _SINCE_FORMAT_2 and name not in table]
        return table.assign(**dict.fromkeys(lacking, ""))[columns]
    except (ValueError, KeyError):
        raise InputError(f"{path} is not as invlib wrote it; move it away, or choose another --out") from None
