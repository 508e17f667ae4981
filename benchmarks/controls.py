"""How often a replication explains a number that is slightly off by pure chance. Run it from the project's root."""

import sys

import pandas as pd

sys.path.insert(0, ".")
from invlib.papers import every
from tests.controls import moved_by_chance

SEEDS = 20


def main() -> None:
    moved = pd.concat(moved_by_chance(paper.key, seed) for paper in every() for seed in range(SEEDS))
    print(pd.crosstab(moved.paper, moved.account, margins=True), end="\n\n")
    print(moved[moved.account.isin(["explained", "doubtful"])].finding.value_counts().to_string())


if __name__ == "__main__":
    main()
