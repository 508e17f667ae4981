"""How often each paper's algorithm, as printed, reaches the optimum that `solve` finds."""

from importlib import import_module

from invlib._replication.steps import success
from invlib.papers import every, rajan
from invlib.papers.rajan.as_printed import repaired

SIZE, SPREADS = 500, (1.25, 3, 10)


def main() -> None:
    print("| paper | " + " | ".join(f"within a factor {spread:g}" for spread in SPREADS) + " |")
    print("|---|" + "--:|" * len(SPREADS))
    runs = [(p.key, p.model, import_module(f"invlib.papers.{p.key}.as_printed").algorithm) for p in every()]
    for name, model, algorithm in [*runs, ("rajan, read as its tables need", rajan.MODEL, repaired)]:
        counts = (success(model, algorithm, SIZE, spread) for spread in SPREADS)
        cells = (f"{reached / tried:.0%} of {tried}" for reached, tried in counts)
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
