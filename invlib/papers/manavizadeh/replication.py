"""Manavizadeh's printed numbers against the stated model, and then against the computation that gives them."""

import pandas as pd

from invlib._replication.steps import policy_losses, published, recompute
from invlib.audit import Answer, Audit
from invlib.audit.printed import values
from invlib.audit.words import percent
from invlib.papers.manavizadeh import MODEL, PAPER, causes, inputs, misprints, readings, statements, theorems
from invlib.papers.manavizadeh.formulas import UNNUMBERED
from invlib.papers.manavizadeh.inputs import COST_TABLES, RESULTS, SOURCES, changes, scenarios


def replicate() -> Audit:
    audit = Audit(PAPER.key, MODEL.symbols)
    stated = pd.concat({source: scenarios(source) for source in SOURCES})
    optimal = pd.concat({source: _compare(audit, source, stated.loc[source]) for source in SOURCES})
    printed = pd.concat({source: table.printed[RESULTS] for source, table in audit.tables.items()})

    # The reading takes inputs alone. Those that differ from the stated ones were inferred from the profits.
    implied = readings.with_best_case(inputs.implied(stated))
    reading = readings.policies(implied)
    for source, table in audit.tables.items():
        rows = reading.loc[source]
        as_printed = rows.round({"t1": 4, "T": 4})  # the percentages were worked out from four decimals
        table.readings[readings.NAME] = rows.join(changes(as_printed)) if source in COST_TABLES else rows

    study = causes.Study(printed, optimal, implied, reading)
    causes.best_case(audit, study)
    if study.fits():
        causes.explain(audit, study)
        misprints.explain(audit, implied)
    statements.check(audit, stated)
    theorems.check(audit)
    _conclude(audit, study)
    return audit


def _compare(audit: Audit, source: str, stated: pd.DataFrame) -> pd.DataFrame:
    """Judge one table by the stated model, score its policies, and return the optima with their inputs."""
    printed = published(PAPER, source)
    held = {} if "case" in printed else {"case": stated.case}
    optimal = recompute(PAPER, source, stated.drop(columns="case"), **held)
    results = optimal.join(changes(optimal)) if source in COST_TABLES else optimal
    judged = [name for name in printed if name.removesuffix(" %") in ["case", *RESULTS]]
    audit.compare(source, printed[judged], results)
    audit.losses[source] = policy_losses(PAPER, optimal, values(printed[judged]).assign(**held))
    return optimal


def _conclude(audit: Audit, study: causes.Study) -> None:
    """What the paper gets right, and how far off it is. Its percentages would blur that, so they are left out."""
    recorded = audit.statements
    terms = recorded[recorded.source == UNNUMBERED]
    steps = recorded[recorded.statement == statements.SOLVES_CASE_1]
    advice = recorded[recorded.basis == "table"]
    audit.commend(
        (terms.basis == "proved").all(), "Its revenue and its cost terms are exact, and we prove them."
    )
    audit.commend((steps.verdict == "holds").all(), "Its algorithm, as printed, finds the optimum of Case 1.")
    audit.commend(
        (advice.verdict == "holds").all(),
        "Its advice on costs, decay, impatience and credit holds in the stated model.",
    )

    gaps = 100 * (values(study.printed) / study.optimal[RESULTS] - 1).abs().median()
    if gaps["T"] > 1:  # or else the usual answer serves
        audit.how_far = Answer(
            f"cycles {percent(gaps['T'])}, prices {percent(gaps.p)}",
            f"Typically its cycle lengths are {percent(gaps['T'])} off, its stock-out times {percent(gaps.t1)}, "
            f"its profits {percent(gaps.TP)} and its prices {percent(gaps.p)}.",
        )
