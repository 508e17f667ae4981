"""The replication check without the notebooks. With `--accept` it rewrites each paper's `known.csv`."""

import argparse
import sys

from invlib._replication.known import changes, entries
from invlib._replication.results import Results, write_csv
from invlib.papers import every, find


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m invlib._tools.known", description=__doc__)
    parser.add_argument("keys", nargs="*", metavar="KEY")
    parser.add_argument("--accept", action="store_true", help="take today's results as the known ones")
    arguments = parser.parse_args()
    parts, departures = [], []
    for paper in map(find, arguments.keys) if arguments.keys else every():
        parts.append(Results.of(paper.audit()))
        departures += changes(paper, parts[-1])
        if arguments.accept:
            write_csv(entries(parts[-1]), paper.folder / "known.csv")
    print(*departures, Results.joined(parts).scoreboard(), sep="\n")
    return int(bool(departures) and not arguments.accept)


if __name__ == "__main__":
    sys.exit(main())
