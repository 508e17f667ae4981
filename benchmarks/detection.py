"""How often `invlib.check` finds a planted fault and names its cause, and how often it accuses a sound table.

Run `python benchmarks/detection.py [TABLES [SEED]]`. For each paper it draws TABLES correct sensitivity
tables, each in the next layout and format, checks each, then plants each kind of fault in it, one at a time.
A planted slip must move its cell by more than a unit of the last digit, or it is no fault. Exits 1 if a
target is missed.
"""

import sys
import time
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import cycle
from tempfile import TemporaryDirectory

import numpy as np
from planting import FAULTS, HARMLESS, LEADS, UNMODELLED, planted
from studies import FORMS, draw

from invlib import InputError, check
from invlib.papers import every
from invtools.check import budget

FLAGGED, RIGHT_CAUSE, RIGHT_LEAD, SOUND, SECONDS = 0.95, 0.90, 0.80, 0.90, 10


def checked(study, *model, **options):
    with TemporaryDirectory() as folder:
        return check(study.write(folder), *model, **options)


def with_model(study):
    return checked(study, study.paper.key, params=study.base)


def without_model(study):
    """The costs declared are those parameters whose meaning, in the model's own words, is a cost."""
    model = study.paper.model
    costs = [name for name in study.steps.parameter.unique() if "cost" in model.parameters[name].meaning]
    inputs = study.steps.parameter.unique() if study.layout == "wide" else ()
    return checked(
        study, costs=costs, inputs=inputs, **{"maximise" if model.maximise else "minimise": model.goal}
    )


def placed(report, cells):
    """A report's cells by the number of their row, and by their column without its star."""
    numbers = {row: k for k, row in enumerate(report.numbers.row.unique())}
    return {(numbers[row], column.rstrip("*")) for row, column in cells}


def names_value(fits, named):
    return bool(np.isclose(fits.get(named[0], np.nan), named[1], rtol=0.01, atol=0))


def names_cause(report, cause, cells, named):
    for finding in report.findings[report.findings.cause == cause].itertuples():
        if named:
            return names_value({finding.parameter: finding.value} | finding.rivals, named)
        if cells <= placed(report, finding.cells):
            return True
    return False


def names_lead(report, cause, named):
    """Whether a lead has that cause, and the value if one is `named`."""
    leads = report.leads[report.leads.cause == cause]
    if named:
        return any(names_value({lead.parameter: lead.value}, named) for lead in leads.itertuples())
    return len(leads) > 0


def suspected(report):
    return placed(report, (cell for cells in report.findings.cells for cell in cells))


def try_study(study, random, tally):
    """Check a study as it is and with each change, and count the outcomes under each change's title."""
    try:
        plain, report = without_model(study), with_model(study)
        is_read = len(report.numbers) == study.printed.size and not report.flagged
    except InputError:
        is_read = False
    tally[study.form].update(planted=1, read=int(is_read))
    if not is_read:
        study = replace(study, form="CSV")
        plain = without_model(study)
    tally["Exact"].update(
        planted=1, sound=int(not with_model(study).flagged), **dict.fromkeys(plain.findings.severity, 1)
    )
    usual = suspected(plain)

    for cause, (title, fault) in FAULTS.items():
        if case := planted(study, fault, random):
            faulty, cells, named = case
            report, blamed = with_model(faulty), suspected(without_model(faulty)) - usual
            right = names_cause(report, cause, cells, named)
            for key in (title, "**All**"):
                tally[key].update(planted=1, flagged=int(report.flagged), right=int(right))
                tally[key].update(free=int(bool(cells & blamed)), only=int(bool(blamed) and blamed <= cells))
    for cause, (title, fault) in LEADS.items():
        if case := planted(study, fault, random):
            report = with_model(case[0])
            for key in (title, "**All leads**"):
                tally[key].update(
                    planted=1, flagged=int(report.flagged), right=int(names_lead(report, cause, case[2]))
                )
    for cause, (title, fault) in UNMODELLED.items():
        if case := planted(study, fault, random):
            report = without_model(case[0])
            is_new = bool(suspected(report) - usual)
            tally[title].update(
                planted=1, flagged=int(is_new), right=int(is_new and cause in set(report.findings.cause))
            )
    for title, rounding in HARMLESS.items():
        if case := planted(study, rounding, random):
            report, severities = with_model(case[0]), without_model(case[0]).findings.severity
            for key in (title, "**All inexact**"):
                tally[key].update(planted=1, sound=int(not report.flagged), **dict.fromkeys(severities, 1))
                tally[key].update(misprint=int("misprint" in set(report.findings.kind)))


def print_table(tally, heading, titles, columns):
    print(f"| {heading} | Tables | {' | '.join(columns.values())} |\n|---|--:|{'--:|' * len(columns)}")
    for title in titles:
        counts = tally[title]
        shares = (f"{counts[key] / counts['planted']:.0%}" if counts["planted"] else "" for key in columns)
        print(f"| {title} | {counts['planted']} | {' | '.join(shares)} |")
    print()


def titles(faults):
    return [title for title, _ in faults.values()]


def main(tables=3, seed=0):
    tally, forms, slowest = defaultdict(Counter), cycle(FORMS), 0.0
    for paper in every():
        random = np.random.default_rng([seed, paper.rank])
        for _ in range(tables):
            try_study(replace(draw(paper, random), form=next(forms)), random, tally)
        study = draw(paper, random, 10, (-20, -16, -12, -8, -4, 4, 8, 12, 16, 20))
        faulty, start = planted(study, FAULTS["parameter"][1], random)[0], time.process_time()
        with_model(faulty)
        slowest = max(slowest, time.process_time() - start)

    found = {"flagged": "Flagged", "right": "Right cause"}
    free = {"free": "Flagged without a model", "only": "and no sound cell with it"}
    accused = {"sound": "Called sound", "misprint": "Called a misprint"}
    accused |= {"impossible": "Impossible without a model", "suspicious": "Suspicious without one"}
    print_table(tally, "Fault", [*titles(FAULTS), "**All**"], found | free)
    print_table(
        tally,
        "Fault with no cause to find",
        [*titles(LEADS), "**All leads**"],
        found | {"right": "Right lead"},
    )
    print_table(tally, "Fault, without a model", titles(UNMODELLED), found)
    print_table(tally, "Sound table", ["Exact", *HARMLESS, "**All inexact**"], accused)
    print_table(tally, "Format or layout", FORMS, {"read": "Read whole"})
    print(f"The slowest 100-row table, with a parameter to fit, takes {slowest:.1f} s of processor time.")

    def reaches(title, key, target):
        return tally[title][key] >= target * tally[title]["planted"]

    targets = {
        f"{FLAGGED:.0%} flagged": reaches("**All**", "flagged", FLAGGED),
        f"{RIGHT_CAUSE:.0%} given the right cause": reaches("**All**", "right", RIGHT_CAUSE),
        f"{RIGHT_LEAD:.0%} given the right lead": reaches("**All leads**", "right", RIGHT_LEAD),
        f"{SOUND:.0%} of inexact tables called sound": reaches("**All inexact**", "sound", SOUND),
        "no false alarm on an exact table": reaches("Exact", "sound", 1) and not tally["Exact"]["impossible"],
        "every format and layout read": all(reaches(form, "read", 1) for form in FORMS),
        f"100 rows in {SECONDS} s": slowest <= SECONDS,
    }
    for target in (target for target, met in targets.items() if not met):
        print(f"Target missed: {target}", file=sys.stderr)
    return 0 if all(targets.values()) else 1


if __name__ == "__main__":
    budget.monotonic = time.process_time  # so that other work on the machine does not cut a search short
    sys.exit(main(*map(int, sys.argv[1:3])))
