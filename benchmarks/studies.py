"""Correct sensitivity tables from the five models, printed in varied layouts and formats."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from invlib import InputError
from invlib._core.batch import solve_many
from invlib._core.rows import Rows
from invlib._core.scenarios import by_percent, sample
from invlib.audit.printed import cut

STEPS = [(-20, -10, 0, 10, 20), (-50, -25, 25, 50), (-30, -15, -5, 5, 15, 30)]


@dataclass
class Study:
    """A sensitivity study, how it is printed, and the text of its results.

    `layout` says how the rows give their parameters: as a `change`, as a `value`, or `wide`, with a column
    for each. `form` is one of `FORMS`.
    """

    paper: object
    base: dict
    steps: pd.DataFrame
    layout: str
    truncated: bool
    exact: pd.DataFrame = None
    decimals: dict = None
    printed: pd.DataFrame = None
    form: str = "CSV"
    value_format: str = "{:.10g}"

    def solved(self, base):
        """The optimum of each row, or None unless every row has one."""
        model = self.paper.model
        scenarios = by_percent(model.params(**base), self.steps.parameter, self.steps.change)
        if self.layout == "value":  # the values are printed, so another base does not move them
            for row, step in enumerate(self.steps.itertuples()):
                scenarios.loc[row, step.parameter] = step.value
        best = solve_many(model, scenarios)
        return best if (best.status == "optimal").all() else None

    def scored(self, row, policy):
        """What a row prints for a policy: its decisions, its objective, and its order where that follows."""
        model, best = self.paper.model, self.exact.loc[row]
        params = model.params(**best[list(model.parameters)])
        optimum = {name: float(best[name]) for name in model.decisions}
        results = policy | {model.goal: model.objective(params, "closed_form", **optimum | policy)}
        with np.errstate(all="ignore"):
            orders = [model.cycle(Rows(**vars(params)), **one).ordered for one in (optimum, optimum | policy)]
        if "Q" in best and np.isclose(orders[0], best.Q):
            results["Q"] = float(orders[1])
        return {column: self.text(column, value) for column, value in results.items()}

    def text(self, column, value):
        if column not in self.decimals:
            return str(value)
        places = self.decimals[column]
        return f"{cut(value, places) if self.truncated else value:z.{places}f}"

    def shown(self, results):
        return pd.DataFrame({c: [self.text(c, v) for v in results[c]] for c in self.printed}, dtype=object)

    def table(self):
        names, values = self.steps.parameter, self.steps.value.map(self.value_format.format)
        left = pd.DataFrame({"parameter": names.mask(names.duplicated(), "")})
        if self.layout == "wide":
            left = pd.DataFrame({n: values.where(names == n, f"{self.base[n]:.10g}") for n in names.unique()})
        elif self.layout == "value":
            left["value"] = values
        else:
            left["% change"] = self.steps.change.map("{:+d}".format)
        return left.join(self.printed)

    def write(self, folder):
        """The table as a file in `folder`."""
        name, typeset = FORMS[self.form]
        path = Path(folder) / name
        path.write_text(typeset(self.table(), len(self.printed.columns)), encoding="utf-8")
        return path


def draw(paper, random, parameters=4, changes=None):
    """A correct study around a base within 25% of the paper's."""
    model = paper.model
    while True:
        base = sample(model.params(), 1, 1.25, int(random.integers(1 << 30))).iloc[0]
        base = {name: float(f"{value:.3g}") for name, value in base.items()}
        names = [name for name, q in model.parameters.items() if base[name] and not q.whole]
        levels = changes or STEPS[random.integers(len(STEPS))]
        rows = [
            (n, c, base[n] * (1 + c / 100)) for n in random.permutation(names)[:parameters] for c in levels
        ]
        steps = pd.DataFrame(rows, columns=["parameter", "change", "value"]).astype({"parameter": str})
        study = Study(paper, base, steps, random.choice(["change", "value", "wide"]), random.random() < 0.3)
        try:
            study.exact = study.solved(base)
        except InputError:
            continue
        if study.exact is not None:
            break
    real = [c for c, q in model.results.items() if not q.whole and study.exact[c].dtype == float]
    digits = {c: int(random.integers(4, 7)) if c != model.goal else 6 for c in real}
    sizes = study.exact[real].abs().median().replace(0, 1)
    study.decimals = {c: max(digits[c] - 1 - int(np.floor(np.log10(sizes[c]))), 1) for c in real}
    study.printed = pd.DataFrame(columns=list(model.results))
    study.printed = study.shown(study.exact)
    return study


# Each form turns a table, whose last `results` columns are the results, into the text of a file.


def _lines(table):
    return [list(table.columns), *table.to_numpy().tolist()]


def _joined(lines, separator=","):
    return "".join(separator.join(line) + "\n" for line in lines)


def _pasted(table, results):
    return _joined(([cell.replace("-", "−") for cell in line if cell] for line in _lines(table)), " ")


def _markdown(table, results):
    heading, *rows = _lines(table)
    return _joined((["", *line, ""] for line in [heading, ["--:"] * len(heading), *rows]), "|")


def _latex(table, results):
    heading, *rows = (" & ".join(line).replace("%", r"\%") + r" \\" for line in _lines(table))
    begin = rf"\begin{{tabular}}{{{'r' * table.shape[1]}}}"
    return "\n".join([begin, r"\toprule", heading, r"\midrule", *rows, r"\bottomrule", r"\end{tabular}"])


def _two_heading_rows(table, results):
    heading, *rows = _lines(table)
    upper = [*heading[:-results], "Optimal solution", *[""] * (results - 1)]
    lower = [*[""] * (len(heading) - results), *(f"{name}*" for name in heading[-results:])]
    return _joined([upper, lower, *rows])


def _across(table, results):
    return _joined(zip(*_lines(table), strict=True))


def _stacked(table, results):
    heading, *rows = _lines(table)
    half = len(rows) // 2
    return _joined([heading, *rows[:half], heading, *rows[half:]])


def _side_by_side(table, results):
    heading, *rows = _lines(table)
    half = len(rows) // 2
    return _joined(
        [heading * 2, *(left + right for left, right in zip(rows[:half], rows[half:], strict=True))]
    )


FORMS = {
    "CSV": ("table.csv", lambda table, results: _joined(_lines(table))),
    "copied from a PDF": ("table.txt", _pasted),
    "Markdown": ("table.md", _markdown),
    "LaTeX": ("table.tex", _latex),
    "HTML": ("table.html", lambda table, results: table.to_html(index=False)),
    "two heading rows": ("table.csv", _two_heading_rows),
    "scenarios across": ("table.csv", _across),
    "stacked": ("table.csv", _stacked),
    "side by side": ("table.csv", _side_by_side),
}
