"""The record that makes a folder under `invlib.papers` a paper."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from invlib._core.model import Model

if TYPE_CHECKING:
    from invlib._replication.plots import Drawing
    from invlib.audit import Audit
    from invlib.audit.formulas import Formulas


@dataclass(frozen=True)
class Paper:
    """A paper's citation and model. `rank` is its place in the book, and `link` its address, if we have one.

    A `caveat` marks the model as our repair of the paper's, and goes wherever its optimum does.
    `withdrawn` lists what released chapters gave to `PaperReport.confirm` and a later correction made untrue.
    """

    key: str
    rank: int
    authors: str
    title: str
    published: str
    topic: str
    model: Model
    caveat: str = ""
    link: str = ""
    withdrawn: tuple[str, ...] = ()

    @property
    def citation(self) -> str:
        return f"{self.authors}. {self.title}. {self.published}."

    @property
    def folder(self) -> Path:
        return Path(__file__).parents[1] / "papers" / self.key

    @property
    def formulas(self) -> "Formulas":
        """Its printed formulas. They need SymPy, so they are loaded only on request."""
        return import_module(f"invlib.papers.{self.key}.formulas").FORMULAS

    @property
    def figures(self) -> dict[str, "Drawing"]:
        """Its figures, by the names of their files."""
        return import_module(f"invlib.papers.{self.key}.figures").FIGURES

    def audit(self) -> "Audit":
        """Run the replication: every printed number and statement, with its verdict."""
        return import_module(f"invlib.papers.{self.key}.replication").replicate()
