"""A finding: one cause of discrepancies, with its evidence, its size and its correction."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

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

_NO_CHANGE = 1e-6
"""A percentage below this is rounding."""


class Edit(NamedTuple):
    """A change to a printed formula, in SymPy's syntax: in the formula `name`, `right` replaces `wrong`."""

    name: str
    wrong: str
    right: str


class Correction(NamedTuple):
    """A line on a sheet of corrections.

    `correct` is right once the whole sheet is applied, or says what else it is. `edits` holds the same change
    in a form that a test can apply to the printed formulas.
    """

    place: str
    printed: str
    correct: str
    edits: tuple[Edit, ...] = ()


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
        size: by how many percent it changes the profit or cost: either the value printed, or what the printed policy
            earns. This is the median over the examples and table rows that it changes. It is zero if it changes
            none, and None only if it cannot be computed. `sized` fills this in.
        largest: the largest of the same changes.
        blocks_method: whether the paper's method cannot give its results because of it.
        remark: whether it is about nothing that the paper claims.
        table: the numbers behind the evidence: a few rows, each cell as text.
        for_authors: what the sheet of corrections says above its lines, in place of `summary`. It stands alone,
            gives a counterexample where it denies a theorem, and is a question unless the cause is shown.
        corrections: what the paper should say, place by place.
        formulas: each faulty formula beside its correction. `Formulas.display` gives one.
    """

    name: str
    kind: str
    summary: str
    effect: str = ""
    evidence: str = ""
    confidence: str = "shown"
    size: float | None = None
    largest: float | None = None
    blocks_method: bool = False
    remark: bool = False
    table: pd.DataFrame | None = field(default=None, compare=False)
    for_authors: str = ""
    corrections: tuple[Correction, ...] = ()
    formulas: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise ValueError(f"finding {self.name}: kind must be one of {', '.join(KINDS)}")
        if self.confidence not in CONFIDENCES:
            raise ValueError(f"finding {self.name}: unknown confidence {self.confidence!r}")

    def sized(self, changes: ArrayLike, losses: ArrayLike = 0) -> Self:
        """The finding with its size, from the percentage by which it changes the profit or cost of each row.

        Where it also moves the policy, `losses` is the percentage which that gives up. The larger one counts.
        """
        sizes = np.fmax(np.abs(np.asarray(changes, float)), np.asarray(losses, float)).ravel()
        sizes = sizes[sizes > _NO_CHANGE]  # which also drops a row that has no value
        if not sizes.size:
            return replace(self, size=0)
        return replace(self, size=float(np.median(sizes)), largest=float(sizes.max()))

    def tabulated(self, printed: str = "Printed", correct: str = "Correct") -> Self:
        """The finding with its corrections as its table, under these headings."""
        lines = [line[:3] for line in self.corrections]
        return replace(self, table=pd.DataFrame(lines, columns=["Place", printed, correct]))

    @property
    def doubtful(self) -> bool:
        """Whether damage to our copy of the paper could be the cause."""
        return self.confidence == "possibly_extraction"

    @property
    def weight(self) -> str:
        """`major`, `minor` or `remark`.

        What may be the fault of our copy is only ever a remark. A misprint, on which nothing else in the paper
        depends, is never major.
        """
        if self.remark or self.doubtful:
            return "remark"
        if self.kind == "misprint":
            return "minor"
        if self.blocks_method or (self.size is not None and self.size >= MAJOR):
            return "major"
        return "minor"
