"""How often each paper's algorithm, as printed, reaches the optimum that `solve` finds."""

from importlib import import_module

from invlib._replicate import success
from invlib.papers import every

SIZE, SPREADS = 500, (1.25, 3, 10)


def main() -> None:
    print("| paper | " + " | ".join(f"within a factor {spread:g}" for spread in SPREADS) + " |")
    print("|---|" + "--:|" * len(SPREADS))
    for paper in every():
        algorithm = import_module(f"invlib.papers.{paper.key}.as_printed").algorithm
        counts = (success(paper.model, algorithm, SIZE, spread) for spread in SPREADS)
        cells = (f"{reached / tried:.0%} of {tried}" for reached, tried in counts)
        print(f"| {paper.key} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
