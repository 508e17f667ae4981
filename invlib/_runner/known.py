"""The replication check without the notebooks. With `--accept` it rewrites each paper's `known.csv`."""

import argparse
import sys

from invlib._replication.known import changes, entries
from invlib._replication.results import Results, csv_bytes
from invlib.papers import every, find


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m invlib._runner.known", description=__doc__)
    parser.add_argument("keys", nargs="*", metavar="KEY")
    parser.add_argument("--accept", action="store_true", help="take today's results as the known ones")
    arguments = parser.parse_args()
    papers = [find(key) for key in arguments.keys] if arguments.keys else every()
    parts, departures = [], []
    for paper in papers:
        results = Results.of(paper.audit())
        parts.append(results)
        departures += changes(paper, results)
        if arguments.accept:
            (paper.folder / "known.csv").write_bytes(csv_bytes(entries(results)))
    print(*departures, Results.joined(parts).scoreboard(), sep="\n")
    return 1 if departures and not arguments.accept else 0


if __name__ == "__main__":
    sys.exit(main())
