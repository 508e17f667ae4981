"""A paper's replication, shown piece by piece, and held to the known results."""

import os
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType

import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from invlib._core.environment import RUNNER
from invlib._core.errors import unknown
from invlib._replication import markdown
from invlib._replication.known import changes
from invlib._replication.paper import Paper
from invlib._replication.plots import png
from invlib._replication.results import Results
from invlib.audit import Finding
from invlib.audit.finding import CONFIDENCES
from invlib.audit.printed import values
from invlib.audit.record import BASES
from invlib.audit.verdict import not_reproducing
from invlib.audit.words import counted, listed, sentence
from invlib.notebook.comparison import comparison, rejudged, require_same
from invlib.notebook.markup import Output, folded, picture, say
from invlib.notebook.saving import Saver

_VERDICTS = {"holds": "✓ holds", "fails": "✗ fails", "untestable": "? cannot be tested"}
_WEIGHTS = {"major": "Major findings", "minor": "Minor findings", "remark": "Remarks"}
_KINDS = [["equation"], ["theorem", "algorithm"], ["claim"]]


class ReplicationError(AssertionError):
    """A chapter's results are not the known ones, or a sentence of its prose is no longer true."""


class PaperReport:
    """Runs the replication of a paper, always on the paper's own inputs, and shows its parts.

    Args:
        module: a paper, such as `invlib.papers.yang`.
        strict: whether to fail where the notebook's results are not the known ones. A class's copy does not.

    Attributes:
        audit: the record, with each table as printed and as recomputed.
        results: the paper's rows of the result files.
    """

    def __init__(self, module: ModuleType, strict: bool = True) -> None:
        self._strict = strict
        self._saver = Saver()
        self.paper: Paper = module.PAPER
        self.audit = self.paper.audit()
        self.results = Results.of(self.audit)
        (self._verdict,) = self.results.verdicts.itertuples()
        self._findings = self.audit.filed
        self._departures = changes(self.paper, self.results)
        self._shown: set[str] = set()

    def verdict(self, *names: str) -> Output:
        """The citation, what the paper gets right, the three answers, and the major findings by size.

        Args:
            names: further findings to list after those.
        """
        opening = markdown.by_size(self._findings, "major") | self._named(names)
        items = [f'1. {finding.summary} <a href="#{key}">Evidence</a>' for key, finding in opening.items()]
        cited = f"> {markdown.cited(self.paper)}"
        return say("\n\n".join([cited, markdown.answers(self._verdict), "\n".join(items)]))

    def notation(self) -> Output:
        """Each parameter with its base value, then each result."""
        model, base = self.paper.model, vars(self.paper.model.params())
        roles = dict.fromkeys(model.decisions, "decision") | {model.goal: "objective"}
        rows = []
        for name, quantity in (model.parameters | model.results).items():
            value = f"{base[name]:.4g}" if name in base else f"*{roles.get(name, 'result')}*"
            rows.append([f"${quantity.symbol}$", f"`{name}`", quantity.meaning, quantity.unit, value])
        return say(markdown.table(["Symbol", "In Python", "Meaning", "Unit", "Base value"], rows))

    def equations(self, *names: str, **meanings: str) -> Output:
        """Formulas of the paper, typeset from the expressions that are tested.

        Args:
            names: their names in the paper's `formulas.py`.
            meanings: further names, each with the sentence that leads up to its formula.
        """
        parts = [self.paper.formulas.display(name) for name in names]
        for name, meaning in meanings.items():
            parts += [meaning, self.paper.formulas.display(name)]
        return say("\n\n".join(parts))

    def table(self, source: str, recomputed: pd.DataFrame | None = None, readings: bool = False) -> Output:
        """A table as printed, with the computed value under each number.

        Args:
            source: its name in the paper, such as "Table 2".
            recomputed: the table as the notebook has just built it. It must have the printed table's rows, in
                order, and its results, with the values that were judged.
            readings: whether to add the other computations that the replication tried for this table.
        """
        self._require_tables([source])
        table = self.audit.tables[source]
        if recomputed is not None:
            try:
                require_same(table, recomputed, f"{self.paper.key}, {source}")
            except (TypeError, ValueError):
                if self._strict:
                    raise
                return rejudged(source, table, recomputed)
        return comparison(source, table, "our repair" if self.paper.caveat else "the model", readings)

    def printed(self, source: str) -> pd.DataFrame:
        """The numbers of a table or example, as the paper prints them."""
        self._require_tables([source])
        return values(self.audit.tables[source].printed)

    def figure(self, name: str, figure: Figure | None = None, caption: str = "", alt: str = "") -> None:
        """Show a figure, and save it if there is an output folder.

        Args:
            name: its file's name: `fig2` for the paper's Figure 2, or a word for one of our own.
            figure: a drawing of your own. By default, the chapter's figure of that name.
            caption: a line to stand under it.
            alt: what it shows, for someone who cannot see it.
        """
        if figure is None:
            if name not in self.paper.figures:
                raise unknown("figure", name, self.paper.figures)
            drawing = self.paper.figures[name]
            figure, alt = drawing.draw(self.audit), alt or drawing.alt
        image = png(figure)
        self._saver.save(Path("figures", self.paper.key, f"{name}.png"), image)
        display(picture(image, alt or caption))
        if caption:
            display(say((f"**Figure {name[3:]}.** " if name.startswith("fig") else "**Figure.** ") + caption))

    def appendix(self) -> Output:
        """The full record: the counts, every finding with its evidence, and every statement tested."""
        terms = (
            "A printed result *agrees* if it is within one unit of its last digit from ours. "
            f"{markdown.size_defined(self.paper)} A finding is *major* if its typical size is 1% or more, or if the "
            "paper's method cannot give its results. A misprint that affects nothing else is always *minor*. "
            "A *remark* is about nothing that the paper claims, or may be the fault of our copy."
        )
        statements = [self.statements(*kinds).plain for kinds in _KINDS]
        parts = [markdown.answers(self._verdict), terms, self.findings().plain]
        return say("\n\n".join([*parts, "<h3>Every statement tested</h3>", *statements]))

    def findings(self, *names: str) -> Output:
        """The findings named, in full. With no names, all that have not been shown yet, by weight."""
        if names:
            named = self._named(names)
            blocks = [self._in_full(key, finding) for key, finding in named.items()]
            self._shown.update(named)
            return say("\n\n".join(blocks) or "The replication no longer finds this.")
        parts = []
        for weight, title in _WEIGHTS.items():
            left = {k: f for k, f in markdown.by_size(self._findings, weight).items() if k not in self._shown}
            if left:
                parts += [
                    f"<h3>{title}</h3>",
                    *(self._in_full(key, finding) for key, finding in left.items()),
                ]
        return say("\n\n".join(parts))

    def statements(self, *kinds: str) -> Output:
        """Every statement of these kinds, with its verdict and evidence, folded behind the counts."""
        rows = self.results.statements[self.results.statements.kind.isin(kinds)]
        items = []
        for row in rows.itertuples():
            verdict = ", ".join(filter(None, [_VERDICTS[row.verdict], BASES.get(row.basis)]))
            evidence = "" if row.basis == "proved" and row.kind == "equation" else f" {row.evidence}"
            link = f' <a href="#{row.finding}">More</a>' if row.finding else ""
            items.append(f"- **{row.source}.** {row.statement} *{verdict}.*{evidence}{link}")
        counts = [f"{words}: {n}" for key, words in _VERDICTS.items() if (n := (rows.verdict == key).sum())]
        title = f"{sentence(listed(f'{kind}s' for kind in kinds))}, one by one ({', '.join(counts)})"
        return say(folded(title, "\n".join(["", *items, ""])))

    def differing(self, *sources: str) -> int:
        """How many printed numbers of these tables differ from the model's."""
        self._require_tables(sources)
        numbers = self.results.numbers
        return int((numbers.source.isin(sources) & (numbers.verdict == "mismatch")).sum())

    def reproduces(self, *sources: str) -> bool:
        """Whether each of these tables reproduces: whether four in five of its numbers agree with the model."""
        self._require_tables(sources)
        return not set(sources) & set(not_reproducing(self.results.numbers))

    def confirm(self, condition: object, claim: str) -> None:
        """Fail unless `condition` is true. A `claim` that we have since corrected only gets a note."""
        if condition and condition == condition:  # NaN is true in Python
            return
        if claim in self.paper.withdrawn:
            display(say(f"*This chapter said that {claim}. A later version of invlib corrects that.*"))
        else:
            self._fail(f"this chapter says that {claim}, which is no longer so")

    def close(self) -> Output:
        """Save the results if there is an output folder, and fail if they are not the known ones."""
        sheet = markdown.sheet(self.paper, self.audit)
        self._saver.save(Path("corrections", f"{self.paper.key}.md"), sheet.encode())
        self._saver.save_results(self.audit, self.results)
        if not self._departures:
            return say("✓ The replication check passes: every result in this chapter is the one on record.")
        self._fail("the replication check fails")
        return say(
            "\n".join(["**✗ The replication check fails.**\n", *(f"- {line}" for line in self._departures)])
        )

    def _require_tables(self, sources: Iterable[str]) -> None:
        for source in sources:
            if source not in self.audit.tables:
                raise unknown("table", source, self.audit.tables)

    def _fail(self, message: str) -> None:
        """Raise, unless `invlib reproduce` is to report the departures: it needs the chapter to finish."""
        if self._strict and not (self._departures and os.environ.get(RUNNER)):
            raise ReplicationError("\n".join([message, *self._departures[:20]]))

    def _named(self, names: tuple[str, ...]) -> dict[str, Finding]:
        keys = [f"{self.paper.key}-{name}" for name in names]
        for key in keys:
            if key not in self._findings:
                self._fail(f"the replication no longer finds {key}")
        return {key: self._findings[key] for key in keys if key in self._findings}

    def _in_full(self, key: str, finding: Finding) -> str:
        # JupyterLab and GitHub let a link lead only to a heading, and only by the heading's own text.
        parts = [f'<h4 id="{key}">{key}</h4>', f"**{finding.summary}**", finding.evidence, *finding.formulas]
        if finding.table is not None:
            parts.append(markdown.table(finding.table.columns, finding.table.to_numpy(object)))
        tags = [sentence(finding.weight), CONFIDENCES[finding.confidence]]
        if finding.size is not None:
            tags.append(f"size: {markdown.size_of(finding)}")
        if numbers := int((self.results.numbers.finding == key).sum()):
            tags.append(f"concerns {counted(numbers, 'printed number')}")
        return "\n\n".join([*parts, f"*Effect.* {finding.effect}", f"<small>{' · '.join(tags)}</small>"])
