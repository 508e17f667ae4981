"""How often `invlib.check` finds a planted fault, and names its cause.

Run `python benchmarks/detection.py [TABLES [SEED]]`. For each paper it draws TABLES correct sensitivity
tables in varied layouts, checks each, then plants each kind of fault in it, one at a time. A planted slip
must move its cell by more than a unit of the last digit, or it is no fault. Exits 1 if a target is missed.
"""

import sys
import time
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np
import pandas as pd

from invlib import InputError, check
from invlib._modelling.batch import solve_many
from invlib._modelling.scenarios import by_percent, sample
from invlib.audit.printed import cut, verdict, verdicts
from invlib.papers import every

FLAGGED, RIGHT_CAUSE, SECONDS = 0.95, 0.90, 10


@dataclass
class Study:
    """A sensitivity study, how it is printed, and the text of its results."""

    paper: object
    base: dict
    steps: pd.DataFrame
    layout: str
    truncated: bool
    exact: pd.DataFrame = None
    decimals: dict = None
    printed: pd.DataFrame = None

    def solved(self, base):
        """The optimum of each row, or None unless every row has one."""
        model = self.paper.model
        scenarios = by_percent(model.params(**base), self.steps.parameter, self.steps.change)
        if self.layout == "value":  # the values are printed, so another base does not move them
            for row, step in enumerate(self.steps.itertuples()):
                scenarios.loc[row, step.parameter] = step.value
        best = solve_many(model, scenarios)
        return best if (best.status == "optimal").all() else None

    def text(self, column, value):
        if column not in self.decimals:
            return str(value)
        places = self.decimals[column]
        return f"{cut(value, places) if self.truncated else value:z.{places}f}"

    def shown(self, results):
        return pd.DataFrame({c: [self.text(c, v) for v in results[c]] for c in self.printed}, dtype=object)

    def table(self):
        names, values = self.steps.parameter, self.steps.value.map("{:.10g}".format)
        left = pd.DataFrame({"parameter": names.mask(names.duplicated(), "")})
        if self.layout == "wide":
            left = pd.DataFrame({n: values.where(names == n, f"{self.base[n]:.10g}") for n in names.unique()})
        elif self.layout == "value":
            left["value"] = values
        else:
            left["% change"] = self.steps.change.map("{:+d}".format)
        return left.join(self.printed).assign(row=[f"r{k}" for k in self.steps.index])


def draw(paper, random, parameters=4, changes=None):
    """A correct study around a base within 25% of the paper's."""
    model = paper.model
    while True:
        base = sample(model.params(), 1, 1.25, int(random.integers(1 << 30))).iloc[0]
        base = {name: float(f"{value:.3g}") for name, value in base.items()}
        names = [name for name, q in model.parameters.items() if base[name] and not q.whole]
        sets = [(-20, -10, 0, 10, 20), (-50, -25, 25, 50), (-30, -15, -5, 5, 15, 30)]
        levels = changes or sets[random.integers(len(sets))]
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


# Each fault changes `printed` in place, and may return what a right diagnosis must name.


def slip(change):
    def plant(study, printed, random):
        row, column = random.integers(len(printed)), random.choice(list(study.decimals))
        printed.at[row, column] = change(printed.at[row, column], printed[column], random)

    return plant


def _digit(text, column, random):
    at = random.choice([k for k, c in enumerate(text) if c.isdigit()])
    return f"{text[:at]}{random.integers(10)}{text[at + 1 :]}"


def _transposed(text, column, random):
    at, cells = [k for k, c in enumerate(text) if c.isdigit()], list(text)
    k = random.integers(len(at) - 1)
    cells[at[k]], cells[at[k + 1]] = cells[at[k + 1]], cells[at[k]]
    return "".join(cells)


def columns(study, printed, random):
    pair = list(random.choice(list(study.decimals), 2, replace=False))
    printed[pair] = printed[pair[::-1]].to_numpy()


def parameter(study, printed, random):
    name = random.choice([n for n, q in study.paper.model.parameters.items() if not q.whole])
    value = float(f"{study.base[name] * random.choice([0.5, 0.8, 1.25, 2]):.3g}")
    if study.layout == "wide" and name in set(study.steps.parameter):
        return None
    if (other := study.solved(study.base | {name: value})) is not None:
        printed[:] = study.shown(other)
    return name, value


def policy(study, printed, random):
    """One row stops short of its optimum, and prints the objective of the policy that it reached."""
    model, row = study.paper.model, random.integers(len(printed))
    best = study.exact.loc[row]
    decisions = {name: float(best[name]) for name in model.decisions}
    name = random.choice([name for name in decisions if name in study.decimals])
    decisions[name] *= random.choice([0.8, 0.9, 0.95, 1.05, 1.1])
    params = model.params(**best[list(model.parameters)])
    score = study.text(model.goal, model.objective(params, "closed_form", **decisions))
    if verdict(score, best[model.goal]) == "mismatch":
        printed.loc[row, [name, model.goal]] = study.text(name, decisions[name]), score


FAULTS = {
    "digit": ("One digit changed", slip(_digit)),
    "transposed": ("Two digits exchanged", slip(_transposed)),
    "sign": ("A sign changed", slip(lambda text, column, random: f"{-Decimal(text):f}")),
    "decimal": (
        "A slipped decimal point",
        slip(lambda text, column, random: f"{Decimal(text).scaleb(int(random.choice([-1, 1]))):f}"),
    ),
    "copied": ("A cell copied from another row", slip(lambda text, column, random: random.choice(column))),
    "columns": ("Two columns exchanged", columns),
    "parameter": ("A misstated parameter", parameter),
    "policy": ("A policy that is not optimal", policy),
}


def planted(study, fault, random):
    """The study with a fault, the cells that it made wrong, and what it names; None if none would show."""
    for _ in range(50):
        printed = study.printed.copy()
        try:
            named = fault(study, printed, random)
        except InputError:
            continue
        wrong = (verdicts(printed, study.exact) == "mismatch").stack()
        if wrong.any():
            cells = {(f"r{row}", column) for row, column in wrong.index[wrong]}
            return replace(study, printed=printed), cells, named
    return None


def with_model(study):
    return check(study.table(), study.paper.key, params=study.base)


def without_model(study):
    """The costs declared are those parameters whose meaning, in the model's own words, is a cost."""
    model = study.paper.model
    costs = [name for name in study.steps.parameter.unique() if "cost" in model.parameters[name].meaning]
    return check(study.table(), costs=costs, **{"maximise" if model.maximise else "minimise": model.goal})


def names_cause(report, cause, cells, named):
    for finding in report.findings.itertuples():
        if finding.cause == cause and named:
            fits = {finding.parameter: finding.value} | finding.rivals
            return bool(np.isclose(fits.get(named[0], np.nan), named[1], rtol=0.01, atol=0))
        if finding.cause == cause and cells <= set(finding.cells):
            return True
    return False


def main(tables=3, seed=0):
    tally, clean, slowest = defaultdict(Counter), Counter(), 0.0
    for paper in every():
        random = np.random.default_rng([seed, paper.rank])
        for _ in range(tables):
            study = draw(paper, random)
            severities = set(without_model(study).findings.severity)
            clean.update(tables=1, mismatch=int(with_model(study).flagged), **dict.fromkeys(severities, 1))
            for cause, (_, fault) in FAULTS.items():
                if not (case := planted(study, fault, random)):
                    continue
                faulty, cells, named = case
                report, flags = with_model(faulty), without_model(faulty).findings.cells
                right = names_cause(report, cause, cells, named)
                hit = any(cells & set(found) for found in flags)
                for key in (cause, "all"):
                    tally[key].update(planted=1, flagged=int(report.flagged), right=int(right), free=int(hit))
        study = draw(paper, random, 10, (-20, -16, -12, -8, -4, 4, 8, 12, 16, 20))
        faulty, start = planted(study, parameter, random)[0], time.process_time()
        with_model(faulty)
        slowest = max(slowest, time.process_time() - start)

    print("| Fault | Planted | Flagged | Right cause | Flagged without a model |\n|---|--:|--:|--:|--:|")
    for key, title in [*((cause, title) for cause, (title, _) in FAULTS.items()), ("all", "**All**")]:
        count = tally[key]
        shares = (f"{count[what] / max(count['planted'], 1):.0%}" for what in ("flagged", "right", "free"))
        print(f"| {title} | {count['planted']} | {' | '.join(shares)} |")
    print(
        f"\nOf {clean['tables']} correct tables, {clean['mismatch']} are flagged with a model. Without one, "
        f"{clean['impossible']} are called impossible and {clean['suspicious']} suspicious.\n"
        f"The slowest 100-row table, with a parameter to fit, takes {slowest:.1f} s of processor time."
    )
    total = tally["all"]
    targets = {
        f"{FLAGGED:.0%} flagged": total["flagged"] >= FLAGGED * total["planted"],
        f"{RIGHT_CAUSE:.0%} given the right cause": total["right"] >= RIGHT_CAUSE * total["planted"],
        "no false alarm on a correct table": not (clean["mismatch"] or clean["impossible"]),
        f"100 rows in {SECONDS} s": slowest <= SECONDS,
    }
    for target in (target for target, met in targets.items() if not met):
        print(f"Target missed: {target}", file=sys.stderr)
    return 0 if all(targets.values()) else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:3])))
