"""What `invlib check` makes of the five papers' own tables, beside what their replications found.

Run `python benchmarks/published.py`. Each table is checked against its paper's model, with the inputs that the
paper states. Left out are Yang's Table 1, the trace of an algorithm, and Singh's Tables 1 to 3, which hold inputs.
"""

from time import process_time

import pandas as pd

from invlib import check
from invlib._replication.steps import published
from invlib.papers import find, manavizadeh, rajan
from invlib.papers.manavizadeh.inputs import COST_TABLES, RATE_TABLES
from invlib.papers.manavizadeh.inputs import EXAMPLES as CASES
from invlib.papers.rajan.replication import EXAMPLES
from invtools.check import budget


def with_inputs(source):
    """Rajan's Table 5 or 6 with a column for each input, as its rows name their example and backlogging in words."""
    printed = published(rajan.PAPER, source)
    if "example" in printed:
        inputs = [vars(EXAMPLES[int(number)]) for number in printed.example]
    else:
        inputs = [vars(EXAMPLES[2]) | {row.parameter: row.value} for row in printed.itertuples()]
    inputs = pd.DataFrame(inputs, printed.index)
    inputs["delta"] = inputs.delta.where(printed.backlogging == "partial", 0)
    return inputs.join(printed[list(rajan.MODEL.results)])


def tables():
    """Each paper's key, the name of a table, and the arguments of `check` for it."""
    yield "yang", "Table 2", {}
    yield "yang", "Table 3", {"params": {"a": 400}}
    for number, params in EXAMPLES.items():
        yield "rajan", f"Table {number + 1}", {"params": vars(params), "inputs": ["N"]}
    for source in ("Table 5", "Table 6"):
        yield "rajan", source, {"table": with_inputs(source)}
    yield "singh", "Table 4", {}
    for source, case in (COST_TABLES | RATE_TABLES).items():
        table = published(manavizadeh.PAPER, source).drop(columns="marked", errors="ignore")
        yield "manavizadeh", source, {"table": table, "params": vars(CASES[case]) | {"case": case}}
    yield "manavizadeh", "Table 7", {}
    yield "pervin", "Table 2", {}
    yield "pervin", "Table 3", {}


def accounts(numbers, names):
    """What a table's mismatches are put down to, such as "3 misprint, 1 unexplained"."""
    causes = numbers[numbers.verdict == "mismatch"].finding.map(lambda key: names.get(key, "unexplained"))
    return ", ".join(f"{count} {cause}" for cause, count in causes.value_counts().items()) or "none"


def main():
    print("| Table | `check` says | Its mismatches | Its leads | The replication's mismatches |")
    print("|---|---|---|---|---|")
    audits = {}
    for key, source, arguments in tables():
        report = check(**{"table": published(find(key), source), "model": key} | arguments)
        audit = audits[key] = audits.get(key) or find(key).audit()
        ours = accounts(report.numbers, report.findings.set_index("id").kind)
        theirs = accounts(audit.numbers[audit.numbers.source == source], audit.findings.set_index("id").kind)
        leads = ", ".join(f"`{cause}`" for cause in report.leads.cause.unique())
        print(
            f"| {key}, {source} | {report.judgement.partition(':')[0]} | {ours} | {leads} | {theirs} |",
            flush=True,
        )


if __name__ == "__main__":
    budget.monotonic = process_time  # so that other work on the machine does not cut a search short
    main()
