"""How often each paper's algorithm, on its kindest reading, reaches the optimum that `solve` finds.

Pervin's procedure is left out: the paper does not give enough to run it.
"""

from functools import partial

from invlib._replication.steps import success
from invlib.papers import find
from invlib.papers.manavizadeh import as_printed as manavizadeh
from invlib.papers.rajan import as_printed as rajan
from invlib.papers.singh import as_printed as singh
from invlib.papers.singh.readings import EXACT
from invlib.papers.yang import as_printed as yang

SIZE, SPREADS = 200, (1.25, 3, 10)
ALGORITHMS = {
    ("yang", "as printed"): yang.algorithm,
    ("rajan", "as printed, with the price kept between rounds"): rajan.algorithm,
    ("rajan", "with N chosen by profit, as in its tables"): rajan.repaired,
    ("singh", "its steps, on the exact profit"): partial(singh.algorithm, forms=EXACT),
    ("manavizadeh", "as printed"): manavizadeh.algorithm,
}


def main() -> None:
    print("| Paper | Algorithm | " + " | ".join(f"Factor {spread:g}" for spread in SPREADS) + " |")
    print("|---|---|" + "--:|" * len(SPREADS))
    for (key, reading), algorithm in ALGORITHMS.items():
        counts = (success(find(key).model, algorithm, SIZE, spread) for spread in SPREADS)
        cells = (f"{reached / tried:.0%} of {tried}" for reached, tried in counts)
        print(f"| {key} | {reading} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
