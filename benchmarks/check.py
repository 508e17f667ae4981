"""How long `invlib check` searches for a cause, against solving the table once; and its growth without a model.

Run `python benchmarks/check.py`. Exits 1 if a target is missed.
"""

import runpy
import sys
from pathlib import Path
from time import perf_counter, process_time
from types import SimpleNamespace

import numpy as np
import pandas as pd

from invlib import check

EXAMPLE = runpy.run_path(str(Path(__file__).parents[1] / "docs" / "example" / "model.py"))
STATED = EXAMPLE["PARAMS"] | {"beta": 4}
PASSES, LEAST_SECONDS = 10, 3
LINEAR = 1.5
"""Seven times the rows may take this much longer for each row, and the growth still count as linear."""


def sensitivity_table(scale=1.0, **used):
    """Fifteen rows of the example's model under other base values, with each column scaled a little differently."""
    base, rows = STATED | used, []
    for name in ("A", "h", "alpha"):
        for change in (-40, -20, 10, 20, 40):
            best = pd.Series(EXAMPLE["solve"](**base | {name: base[name] * (1 + change / 100)}))
            texts = (best * scale ** np.array([1, 0.9, 1.1, -0.5])).map("{:.4f}".format)
            rows.append({"parameter": name, "% change": change, **texts})
    return pd.DataFrame(rows)


def timed(table, repeats):
    """Check a table against a model that is `repeats` times as slow: the report, and each solve's shape and end."""
    solves = []

    def solve(**params):
        best = [EXAMPLE["solve"](**params) for _ in range(repeats)][-1]
        solves.append((params["beta"], perf_counter()))
        return best

    start = perf_counter()
    report = check(table, SimpleNamespace(PARAMS=STATED, solve=solve, objective=EXAMPLE["objective"]))
    one_pass_ends = solves[len(table)][1]  # the base case, and then each row
    return report, solves, one_pass_ends - start, perf_counter() - one_pass_ends


def search_is_in_time():
    tables = {
        "A misstated parameter": sensitivity_table(h=1.5),
        "Two misstated parameters": sensitivity_table(h=1.5, delta=1),
        "Less decay than any Weibull shape gives": sensitivity_table(alpha=0.01, scale=1.01),
        "Every column off": sensitivity_table(scale=1.3),
    }
    print("| Table | Model | One pass | Search | Passes | Solves | Largest shape | Gave up |")
    print("|---|---|--:|--:|--:|--:|--:|---|")
    in_time = True
    for title, table in tables.items():
        for speed, repeats in {"quick": 1, "slow": 3}.items():
            report, solves, one_pass, search = timed(table, repeats)
            gave_up = "yes" if any("gave up" in note for note in report.notes) else "no"
            print(
                f"| {title} | {speed} | {one_pass:.2f} s | {search:.2f} s | {search / one_pass:.1f} "
                f"| {len(solves)} | {max(solves)[0]:.3g} | {gave_up} |",
                flush=True,
            )
            in_time &= search <= max(PASSES * one_pass, LEAST_SECONDS)
    return in_time


def long_table(shape, rows):
    """A sound table of the classical order quantity: one long block, many blocks of five, or a grid."""
    k = np.arange(rows)
    if shape == "grid":
        inputs = {"A": 100 + k // 10, "h": 1 + k % 10}
        size = inputs["A"] * inputs["h"]
    elif shape == "one block":
        inputs = {"parameter": "A", "% change": k / 10, "value": 100 + k / 10}
        size = inputs["value"]
    else:
        inputs = {"parameter": [f"p{n}" for n in k // 5], "% change": 10 * (k % 5 - 2)}
        size = 100 * (1 + inputs["% change"] / 100) ** (1 + k // 5 / rows)
    results = {"Q": 30 * size**0.5, "T": size**0.5 / 30, "TC": 45 * size**0.5 + 700}
    return pd.DataFrame(inputs).astype(str).join(pd.DataFrame(results).map("{:.4f}".format))


def seconds_without_model(shape, rows):
    table, start = long_table(shape, rows), process_time()
    if check(table, minimise="TC").flagged:
        sys.exit(f"a sound table was flagged: {shape}, {rows} rows")
    return process_time() - start


def main():
    print("| Without a model | 1,000 rows | 7,100 rows | Ratio for each row |\n|---|--:|--:|--:|")
    growths = []
    for shape in ("one block", "blocks of five", "grid"):
        short, long = (seconds_without_model(shape, rows) for rows in (1000, 7100))
        growths.append(long / short / 7.1)
        print(f"| {shape} | {short:.2f} s | {long:.2f} s | {growths[-1]:.2f} |", flush=True)

    print()
    return int(not search_is_in_time() or max(growths) > LINEAR)


if __name__ == "__main__":
    sys.exit(main())
