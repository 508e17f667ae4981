"""A paper's replication, shown piece by piece. Under `invlib reproduce` it also writes the files."""

from html import escape
from types import ModuleType

import numpy as np
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from invlib._replication.known import changes
from invlib._replication.paper import Paper
from invlib._replication.plots import png
from invlib._replication.results import Results
from invlib.audit.printed import AGREES, like, verdicts
from invlib.notebook.markup import FOLD, Output, folded, grid, html, picture, say
from invlib.notebook.saving import save_figure, save_results

_MARKS = {
    "mismatch": "<b>✗&nbsp;{}</b>",
    "last_digit": "≈&nbsp;{}",
    "match": "{}",
    "untestable": "untestable",
}
_LEGEND = {"✗": "differs from the printed value", "≈": "is within one unit of its last digit"}
_VERDICTS = {"holds": "✓ holds", "fails": "✗ fails", "untestable": "? untestable"}
_CONFIDENCE = {"shown": "shown", "inferred": "inferred", "possibly_extraction": "possibly damage to our copy"}


class Report:
    """Runs the replication of a paper such as `invlib.papers.yang`, always on the paper's own inputs."""

    def __init__(self, module: ModuleType) -> None:
        self.paper: Paper = module.PAPER
        self.audit = self.paper.audit()
        self.results = Results.of(self.audit)
        self._model = "our repair of the model" if self.paper.caveat else "the stated model"
        self._shown: set[str] = set()

    def verdict(self, *findings: str) -> Output:
        """The citation, the verdict with its counts, and the summaries of the findings named."""
        n = self.results.score()
        verdict = {"reproduced": "reproduced", "partly": "partly reproduced", "not": "not reproduced"}
        parts = [f"{'all' if n['explained'] == n['mismatch'] else n['explained']} are explained below"]
        parts += [f"{n['doubtful']} may be damage to our copy"] * bool(n["doubtful"])
        parts += [f"{n['unexplained']} {'is' if n['unexplained'] == 1 else 'are'} unexplained"] * bool(
            n["unexplained"]
        )
        untestable = f", and {n['untestable']} cannot be tested" * bool(n["untestable"])
        counts = (
            f"Of {n['numbers']} printed numbers, {n['agree'] or 'none'} agree with {self._model}{untestable}. "
            f"Of the {n['mismatch']} that differ, {', '.join([*parts[:-2], ' and '.join(parts[-2:])])}. "
            f"Of {n['statements']} equations, algorithms, theorems and claims, {n['failing']} fail our tests"
        )
        doubtful = (self.results.statements.verdict == "fails").sum() - n["failing"]
        counts += f", and {doubtful} more where our copy may be damaged." if doubtful else "."
        filed = self.audit.filed
        items = "".join(
            f'<li>{escape(filed[key].summary)} <a href="#{key}">Evidence</a></li>'
            for key in map(self._id, findings)
        )
        heading = f"Verdict: {verdict[self.results.verdict()]}."
        cited = f"<blockquote><p>{escape(self.paper.citation)}</p></blockquote>"
        return html(f"{cited}<p><b>{heading}</b> {counts}</p><ul>{items}</ul>", f"{heading} {counts}")

    def notation(self) -> Output:
        """Each parameter with its base value, then each result."""
        model, base = self.paper.model, vars(self.paper.model.params())
        lines = ["| Symbol | In Python | Meaning | Unit | Base value |", "|---|---|---|---|--:|"]
        for name, q in (model.parameters | model.results).items():
            role = "decision" if name in model.decisions else "objective" if name == model.goal else "result"
            value = f"{base[name]:.4g}" if name in base else f"*{role}*"
            lines.append(f"| ${q.symbol}$ | `{name}` | {q.meaning} | {q.unit} | {value} |")
        return say("\n".join(lines))

    def table(self, source: str, recomputed: pd.DataFrame | None = None, readings: bool = False) -> Output:
        """A table as printed, with the stated model under each number, and on request the other readings.

        `recomputed` is the table as the notebook has just built it, row for row. It must be the one audited.
        """
        table = self.audit.tables[source]
        printed = table.printed
        if recomputed is not None:
            solved = np.broadcast_to(recomputed.get("status", "") != "invalid", len(recomputed))
            for name in printed.columns.intersection(recomputed.columns):
                ours, audited = (t[name].to_numpy(object) for t in (recomputed, table.recomputed))
                if len(ours) != len(audited) or not all(map(_equal, ours[solved], audited[solved])):
                    raise ValueError(
                        f"{self.paper.key}, {source}, {name}: this is not the column that was audited"
                    )
        layers = {"model": (table.recomputed, table.verdicts)}
        if readings:
            for name, reading in table.readings.items():
                reading = reading.reindex(index=printed.index, columns=printed.columns)
                layers[name] = (reading, verdicts(printed, reading).where(reading.notna(), ""))
        texts = printed.to_numpy(object)
        lines = [np.frompyfunc(escape, 1, 1)(texts)]
        with np.errstate(invalid="ignore"):
            for values, judged in layers.values():
                lines.append(
                    np.frompyfunc(_marked, 3, 1)(texts, values.to_numpy(object), judged.to_numpy(object))
                )
        first, others = "our repair" if self.paper.caveat else "model", list(layers)[1:]
        key = "<br>".join(
            f"<i>{escape(name).replace(' ', '&nbsp;')}</i>" for name in ["printed", first, *others]
        )
        rows = (
            [
                escape(label),
                key,
                *("<br>".join(cell) for cell in zip(*(line[k] for line in lines), strict=True)),
            ]
            for k, label in enumerate(printed.index)
        )
        agree = {name: judged.isin(AGREES).sum(axis=None) for name, (_, judged) in layers.items()}
        summary = f"{agree.pop('model')} of {table.size} printed numbers agree with {self._model}"
        summary += "".join(f", {count} with “{name}”" for name, count in agree.items()) + "."
        title = f"<b>{source}.</b> {escape(summary)}"
        markup = grid(["", "", *map(escape, printed.columns)], rows)
        if legend := [f"{mark} {meaning}" for mark, meaning in _LEGEND.items() if mark in markup]:
            markup += f"<p><small>{'; '.join(legend)}.</small></p>"
        long = len(printed) * len(lines) > FOLD
        return html(folded(title, markup) if long else f"<p>{title}</p>{markup}", f"{source}. {summary}")

    def figure(self, name: str, figure: Figure, caption: str) -> None:
        """Show a figure with its caption. Under `invlib reproduce` it is saved as `name`.png."""
        image = png(figure)
        save_figure(self.paper.key, name, image)
        number = f"**Figure {name[3:]}.** " if name.startswith("fig") else ""
        display(picture(image, caption), say(number + caption))

    def findings(self, *names: str) -> Output:
        """The findings named, in full. With no names, all that have not been shown yet, folded."""
        filed, counts = self.audit.filed, self.results.findings.set_index("id").numbers
        keys = [self._id(name) for name in names] or [key for key in filed if key not in self._shown]
        blocks = []
        for key in keys:
            f = filed[key]
            tags = [key, f.kind.replace("_", " "), _CONFIDENCE[f.confidence]]
            tags += [f"accounts for {counts[key]} number{'s' * (counts[key] != '1')}"] * (counts[key] != "0")
            anchor = "" if key in self._shown else f' id="{key}"'
            blocks.append(
                f'<blockquote class="finding"{anchor}><p><b>{escape(f.summary)}</b></p><p>{escape(f.evidence)}</p>'
                f"<p><i>Effect.</i> {escape(f.effect)}</p><p><small>{' · '.join(tags)}</small></p></blockquote>"
            )
        self._shown.update(keys)
        markup = "\n".join(blocks)
        return html(markup if names else folded(f"{len(keys)} further findings", markup), ", ".join(keys))

    def statements(self, *kinds: str) -> Output:
        """Every statement of these kinds, with its verdict and evidence, folded behind the counts."""
        rows = self.results.statements[self.results.statements.kind.isin(kinds)]
        items = "\n".join(
            f"<li><b>{escape(row.source)}: {_VERDICTS[row.verdict]}.</b> {escape(row.statement)}<br>"
            f"<small>{escape(row.evidence)}"
            + (f' <a href="#{row.finding}">{row.finding}</a>' if row.finding else "")
            + "</small></li>"
            for row in rows.itertuples()
        )
        counts = (f"{word}: {n}" for key, word in _VERDICTS.items() if (n := (rows.verdict == key).sum()))
        summary = (
            f"{' and '.join(kind + 's' for kind in kinds).capitalize()}, one by one ({', '.join(counts)})"
        )
        return html(folded(summary, f"<ul>{items}</ul>"), summary)

    def close(self) -> Output:
        """Compare with the committed list of known discrepancies, and under `invlib reproduce` save the tables."""
        save_results(self.audit, self.results)
        if lines := changes(self.paper, self.results):
            items = "".join(f"<li>{escape(line)}</li>" for line in lines)
            return html(f"<p><b>✗ The replication check fails.</b></p><ul>{items}</ul>", "\n".join(lines))
        return say("✓ Every number and verdict above is as on the committed list of known results.")

    def _id(self, name: str) -> str:
        key = f"{self.paper.key}-{name}"
        if key not in self.audit.filed:
            causes = "\n".join(changes(self.paper, self.results)[:10])
            raise LookupError(f"the replication no longer finds {key}\n{causes}")
        return key


def _marked(text: str, value: object, verdict: str) -> str:
    if not verdict:
        return "&nbsp;"
    truncated = verdict == "match" and like(text, value) != text  # more digits show why it matches
    return _MARKS[verdict].format(escape(like(text, value, 2 * truncated)))


def _equal(a: object, b: object) -> bool:
    if pd.isna(a) or pd.isna(b):
        return bool(pd.isna(a) and pd.isna(b))
    return abs(a - b) <= 1e-6 * (1 + abs(b)) if isinstance(a, float) and isinstance(b, float) else a == b
