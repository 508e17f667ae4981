"""What is to be proved: the exact inputs of each row, and the optimum that we publish for it."""

import csv
from fractions import Fraction
from functools import cache
from pathlib import Path
from time import process_time
from types import SimpleNamespace
from typing import NamedTuple

from flint import fmpq

from invlib.papers import manavizadeh, pervin, rajan, singh, yang
from tests.certificates import models, prover

ROOT = Path(__file__).parents[2]
PAPERS = {"yang": yang, "rajan": rajan, "singh": singh, "manavizadeh": manavizadeh, "pervin": pervin}


class Claim(NamedTuple):
    """For these inputs and held decisions, `results` are optimal. With no results, no policy pays."""

    paper: str
    source: str
    row: str
    inputs: dict
    held: dict
    results: dict

    def __str__(self):
        return f"{self.paper}, {self.source}, {self.row}"

    def cases(self):
        return getattr(models, self.paper)(SimpleNamespace(**self.inputs), **self.held)

    def policy(self, decisions):
        """The library's decisions as those of `cases`."""
        known = self.inputs | self.held | decisions
        if self.paper == "rajan":
            known["T"] = known["H"] / known["N"]
        return {name: known[name] for name in self.cases()[0].box}

    def certify(self):
        """Returns the number of boxes examined, or raises `NotCertified`."""
        if not self.results:
            return prover.certify(self.cases(), fmpq(0), None)
        model = PAPERS[self.paper].MODEL
        profit = self.results[model.goal] * (1 if model.maximise else -1)
        return prover.certify(self.cases(), profit, self.policy(self.results))


def exact(number):
    """The rational that text such as "0.1" or "1/12" stands for. A float is taken as it prints."""
    return fmpq(*Fraction(str(number)).as_integer_ratio())


def inputs(paper, **changes):
    """A paper's defaults, with changes. Each default is a simple fraction, which its float identifies."""
    defaults = vars(PAPERS[paper].Params())
    fractions = {name: Fraction(value).limit_denominator(1000) for name, value in defaults.items()}
    assert all(float(fractions[name]) == value for name, value in defaults.items())
    return {name: exact(value) for name, value in (fractions | changes).items()}


def floats(numbers):
    return {name: float(value) for name, value in numbers.items()}


def read(path):
    lines = (ROOT / path).read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


@cache
def recomputed():
    """Our published numbers, by paper, source and row. A blank is left out."""
    rows = {}
    for line in read("results/numbers.csv"):
        row = rows.setdefault((line["paper"], line["source"], line["row"]), {})
        if line["recomputed"]:
            row[line["quantity"]] = exact(line["recomputed"])
    return rows


def _printed(paper, source):
    return read(f"invlib/papers/{paper}/published/{source.lower().replace(' ', '')}.csv")


def _claim(paper, source, line, x, **held):
    return Claim(paper, source, line["row"], x, held, recomputed()[paper, source, line["row"]])


def _by_percent(x, line):
    return x | {line["parameter"]: x[line["parameter"]] * (1 + exact(line["change"]) / 100)}


def _solved(paper, source, row, x):
    """What `solve` gives, for an optimum that is not in numbers.csv."""
    module = PAPERS[paper]
    best = module.solve(module.Params(**floats(x)))
    results = {name: exact(getattr(best, name)) for name in (*module.MODEL.decisions, module.MODEL.goal)}
    return Claim(paper, source, row, x, {}, results)


def _yang():
    for source in ("Example 5.1", "Table 2"):
        for line in _printed("yang", source):
            yield _claim("yang", source, line, inputs("yang", td=line["td"]))
    # Each round of the algorithm gives the best times for one price, and no profit.
    for line in _printed("yang", "Table 1"):
        claim = _claim("yang", "Table 1", line, inputs("yang"))
        profit = yang.objective(yang.Params(), **floats(claim.policy(claim.results)))
        yield claim._replace(held={"p": claim.results["p"]}, results=claim.results | {"TP": exact(profit)})
    # Table 3 is in percent of a base. We publish it for the stated demand, and for the one that gives the print.
    stated = _solved("yang", "Table 3", "base", inputs("yang", a=400))
    fitted = _solved("yang", "Table 3", "base, a=200", inputs("yang", a=200))
    yield from (stated, fitted)
    for line in _printed("yang", "Table 3"):
        claim = _claim("yang", "Table 3", line, _by_percent(stated.inputs, line))
        results = {name: base * (1 + claim.results[name] / 100) for name, base in stated.results.items()}
        yield claim._replace(results=results)
        yield _solved("yang", "Table 3", f"{line['row']}, a=200", _by_percent(fitted.inputs, line))


def _rajan():
    examples = {
        1: inputs("rajan", K=10, H=5, a=300, b=120),
        2: inputs("rajan"),
        3: inputs("rajan", R=0.16, h=0.8, theta=0.6, c=0.7, M="60/360", delta=0.28, c2=0.9, c0=0.8),
    }
    for number, x in examples.items():
        for line in _printed("rajan", f"Example {number}"):
            yield _claim("rajan", f"Example {number}", line, x)
        for line in _printed("rajan", f"Table {number + 1}"):
            yield _claim("rajan", f"Table {number + 1}", line, x, N=int(line["N"]))
    for source in ("Table 5", "Table 6"):
        for line in _printed("rajan", source):
            if source == "Table 5":
                x = examples[int(line["example"])]
            else:
                x = inputs("rajan", **{line["parameter"]: line["value"]})
            yield _claim(
                "rajan", source, line, x if line["backlogging"] == "partial" else x | {"delta": fmpq(0)}
            )


def _singh():
    for number in (1, 2, 3):
        for line in _printed("singh", f"Example {number}"):
            yield _claim("singh", f"Example {number}", line, inputs("singh", M=line["M"]))
        # Tables 1 to 3 are credit tiers, and we publish the best policy over each.
        offer = {line["least"]: line["M"] for line in _printed("singh", f"Table {number}")}
        best = singh.best_tier(singh.Params(), offer)
        held = {"tiers": {exact(least): exact(M) for least, M in offer.items()}}
        results = {name: exact(getattr(best, name)) for name in ("s", "v", "M", "Z")}
        yield Claim("singh", f"Table {number}", "best tier", inputs("singh"), held, results)
    for line in _printed("singh", "Table 4"):
        yield _claim("singh", "Table 4", line, _by_percent(inputs("singh"), line))


def _manavizadeh():
    paper = "manavizadeh"
    examples = {1: inputs(paper), 2: inputs(paper), 3: inputs(paper, M="8/12")}
    for case, x in examples.items():
        yield _claim(paper, "Example", {"row": f"Case {case}"}, x, case=case)
        for line in _printed(paper, f"Table {case}"):
            changed = _by_percent(x, line)
            yield _claim(paper, f"Table {case}", line, changed | {"N": fmpq(round(changed["N"]))}, case=case)
        for line in _printed(paper, f"Table {case + 3}"):
            rates = {name: exact(line[name]) for name in ("theta", "delta")}
            yield _claim(paper, f"Table {case + 3}", line, x | rates, case=case)
    best = _claim(paper, "Example", {"row": "optimal"}, examples[3])
    yield best._replace(results=best.results | {"case": 3})
    for line in _printed(paper, "Table 7"):
        yield _claim(paper, "Table 7", line, inputs(paper, M=line["M"]))


def _pervin():
    examples = {
        "Example 1": inputs("pervin"),
        "Example 2": inputs(
            "pervin", A=250, s=30, c=70, a=0.8, b=0.9, M=0.5, N=0.6, Ic=0.21, Ie=0.24, k=1200, c2=50,
            alpha=2, beta=1.5, theta=0.08, delta=0.06,
        ),
        "Example 3": inputs(
            "pervin", A=280, s=40, c=80, a=1.1, b=0.8, M=0.8, N=0.9, Ic=0.18, Ie=0.22, k=1100, c2=60,
            alpha=3, beta=2, theta=0.09, delta=0.07,
        ),
    }  # fmt: skip
    for source, x in examples.items():
        yield _claim("pervin", source, {"row": source}, x)
    for source in ("Table 2", "Table 3"):
        for line in _printed("pervin", source):
            yield _claim("pervin", source, line, _by_percent(inputs("pervin"), line))


@cache
def claims():
    return [*_yang(), *_rajan(), *_singh(), *_manavizadeh(), *_pervin()]


def rows_without_claim():
    return sorted(recomputed().keys() - {(claim.paper, claim.source, claim.row) for claim in claims()})


def attempt(claim):
    """Why the claim is not certified (None if it is), and the CPU seconds taken."""
    start, reason = process_time(), None
    try:
        claim.certify()
    except (prover.NotCertified, ZeroDivisionError) as error:
        reason = str(error)
    return reason, process_time() - start
