"""`invlib check` beside release 7787a5d, on a table that matches nothing; and its growth without a model.

Run `python benchmarks/check.py` in a clone. The release takes minutes. Its `Cycle` and `minimise` are slower
too, so the count of solves is given beside the time. Exits 1 if a target is missed.
"""

import os
import subprocess
import sys
import tarfile
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter, process_time
from typing import NamedTuple

import numpy as np
import pandas as pd

from invlib import check

ROOT = Path(__file__).parents[1]
RELEASE = "7787a5d"
FASTER = 8
LINEAR = 1.5
"""Seven times the rows may take this much longer for each row, and the growth still count as linear."""

MODEL = """
import numpy as np
from invlib import Cycle, Decay, minimise

PARAMS = dict(A=120, c=8, h=2, s=6, l=12, a=300, b=80, alpha=0.2, beta=1.5, delta=0.5, r=0.06)

def objective(t1, T, A, c, h, s, l, a, b, alpha, beta, delta, r):
    cycle = Cycle(
        demand=lambda t: a + b * t, decay=Decay(alpha, beta), backlog=lambda wait: np.exp(-delta * wait),
        stockout=t1, length=T, discount=r,
    )
    cost = A + c * cycle.decayed + h * cycle.holding() + s * cycle.shortage() + l * cycle.lost_sales()
    return {"TC": cost / T, "Q": cycle.ordered}

def solve(**params):
    with open(__file__ + ".solves", "a") as tally:
        tally.write(".")
    best = minimise(lambda share, T: objective(share * T, T, **params)["TC"], share=(0, 1), T=(0.01, 3))
    t1, T = best["share"] * best["T"], best["T"]
    return {"t1": t1, "T": T} | objective(t1, T, **params)
"""


class Run(NamedTuple):
    seconds: float
    solves: int


def unrelated_table():
    """Fifteen rows of plausible size, from power laws that the model does not follow."""
    base = pd.Series({"t1": 0.4412, "T": 0.5873, "Q": 171.36, "TC": 447.81})
    powers = {
        "A": [0.41, 0.44, 0.52, 0.46],
        "h": [-0.3, -0.2, -0.24, 0.2],
        "alpha": [-0.2, -0.15, -0.1, 0.11],
    }
    rows = [
        {"parameter": name, "% change": change, **(base * (1 + change / 100) ** np.array(power)).round(4)}
        for name, power in powers.items()
        for change in (-40, -20, 10, 20, 40)
    ]
    return pd.DataFrame(rows).to_csv(index=False)


def run(code, folder):
    """The command, as a user runs it, with the package in the folder `code`."""
    tally = folder / "model.py.solves"
    tally.write_text("")
    command = [sys.executable, "-m", "invlib", "check", "table.csv", "--model", "model.py"]
    start = perf_counter()
    done = subprocess.run(
        command, cwd=folder, env=os.environ | {"PYTHONPATH": str(code)}, capture_output=True, text=True
    )
    seconds = perf_counter() - start
    if done.returncode != 1 or "No cause was found for 60" not in done.stdout:
        sys.exit(f"the check from {code} did not end as expected:\n{done.stdout}{done.stderr}")
    return Run(seconds, len(tally.read_text()))


def side_by_side():
    with TemporaryDirectory() as name:
        folder = Path(name)
        archive = subprocess.run(
            ["git", "archive", RELEASE, "invlib"], cwd=ROOT, capture_output=True, check=True
        )
        with tarfile.open(fileobj=BytesIO(archive.stdout)) as tar:
            tar.extractall(folder / "release", filter="data")
        (folder / "model.py").write_text(MODEL, encoding="utf-8")
        (folder / "table.csv").write_text(unrelated_table(), encoding="utf-8")
        return run(ROOT, folder), run(folder / "release", folder)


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

    ours, release = side_by_side()
    ratio = release.seconds / ours.seconds
    print("\n| A table that matches nothing | Time | Solves |\n|---|--:|--:|")
    print(f"| Release {RELEASE} | {release.seconds:.1f} s | {release.solves} |")
    print(f"| This version | {ours.seconds:.1f} s | {ours.solves} |")
    print(f"| Ratio (target: {FASTER} in time) | {ratio:.1f} | {release.solves / ours.solves:.1f} |")
    return int(ratio < FASTER or max(growths) > LINEAR)


if __name__ == "__main__":
    sys.exit(main())
