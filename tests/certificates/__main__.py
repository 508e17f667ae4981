"""`make certify`: prove every claim, and list each row that is not certified, with the reason."""

import sys
from collections import Counter
from contextlib import closing

from invlib._core.processes import ProcessPool, cores
from tests.certificates.claims import attempt, claims, rows_without_claim


def main(claims, missing):
    """Returns the exit status. `missing` are the published rows that have no claim."""
    print(f"Certifying {len(claims)} rows ...", flush=True)
    with closing(ProcessPool(cores(), "spawn")) as pool:
        futures = [pool.submit(attempt, claim) for claim in claims]
        reasons, seconds = zip(*(future.result() for future in futures), strict=True)
    certified = Counter(claim.paper for claim, reason in zip(claims, reasons, strict=True) if reason is None)
    for paper, count in Counter(claim.paper for claim in claims).items():
        print(f"{paper}: {certified[paper]} of {count}")
    failures = [
        f"{claim}: {reason}" for claim, reason in zip(claims, reasons, strict=True) if reason is not None
    ]
    failures += [f"{', '.join(row)}: it has no claim in claims.py" for row in missing]
    for failure in failures:
        print(f"NOT CERTIFIED {failure}")
    print(f"{certified.total()} rows certified and {len(failures)} not, in {sum(seconds):.0f} CPU seconds.")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(claims(), rows_without_claim()))
