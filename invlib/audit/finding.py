"""A finding: one cause of discrepancies, with its evidence, its size and its correction."""

from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

KINDS = (
    "misprint",
    "wrong_parameter",
    "equation",
    "approximation",
    "algorithm",
    "claim",
    "inconsistent",
    "suboptimal",
)
CONFIDENCES = {
    "shown": "confirmed by computation",
    "inferred": "inferred from the numbers",
    "possibly_extraction": "possibly damage to our copy",
}
"""Each confidence, with the words in which a reader meets it."""

MAJOR = 1.0
"""The size, in percent, from which an error is major."""


class Correction(NamedTuple):
    """A line on a sheet of corrections. `correct` says so where the right value is unknown."""

    place: str
    printed: str
    correct: str


@dataclass(frozen=True)
class Finding:
    """A cause of discrepancies. It enters the record only while a tested condition calls on it.

    Its texts are Markdown, with symbols between dollar signs.

    Attributes:
        name: its id, without the paper's key. A released id stays, if only as a remark.
        kind: one of `KINDS`.
        summary: one sentence that can be quoted alone.
        effect: what it does to the decision and the objective.
        evidence: a few sentences. Without them, it takes those of the statements that call on it.
        confidence: one of `CONFIDENCES`.
        size: the percentage by which it moves the objective or a reported result, on the paper's own
            inputs. None where that has no meaning.
        blocks_method: whether the paper's method cannot give its results because of it.
        remark: whether it is about nothing that the paper claims.
        table: the numbers behind the evidence: a few rows, each cell as text.
        corrections: what the paper should say, place by place.
        formulas: each faulty formula beside its correction. `Formulas.check` fills this in.
    """

    name: str
    kind: str
    summary: str
    effect: str = ""
    evidence: str = ""
    confidence: str = "shown"
    size: float | None = None
    blocks_method: bool = False
    remark: bool = False
    table: pd.DataFrame | None = field(default=None, compare=False)
    corrections: tuple[Correction, ...] = ()
    formulas: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise ValueError(f"finding {self.name}: kind must be one of {', '.join(KINDS)}")
        if self.confidence not in CONFIDENCES:
            raise ValueError(f"finding {self.name}: unknown confidence {self.confidence!r}")

    @property
    def doubtful(self) -> bool:
        """Whether damage to our copy of the paper could be the cause."""
        return self.confidence == "possibly_extraction"

    @property
    def weight(self) -> str:
        """`major`, `minor` or `remark`. What may be the fault of our copy is only ever a remark."""
        if self.remark or self.doubtful:
            return "remark"
        if self.blocks_method or (self.size is not None and self.size >= MAJOR):
            return "major"
        return "minor"
