"""Manavizadeh's printed numbers against the stated model, and then against the computation that gives them."""

import pandas as pd

from invlib._replication.steps import policy_losses, published, recompute
from invlib.audit import Audit, Examples
from invlib.audit.printed import values
from invlib.audit.words import listed
from invlib.papers import manavizadeh
from invlib.papers.manavizadeh import MODEL, PAPER, causes, inputs, readings, statements, theorems
from invlib.papers.manavizadeh.inputs import COST_TABLES, EXAMPLES, RESULTS, SOURCES, changes, scenarios


def replicate() -> Audit:
    audit = Audit(PAPER.key, MODEL.symbols)
    stated = pd.concat({source: scenarios(source) for source in SOURCES})
    optimal = pd.concat({source: _compare(audit, source, stated.loc[source]) for source in SOURCES})
    printed = pd.concat({source: table.printed[RESULTS] for source, table in audit.tables.items()})

    # These take inputs alone. The inputs that differ from the stated ones were inferred from the profits.
    implied = readings.with_best_case(inputs.implied(stated))
    per_cycle, rounded = readings.policies(implied, readings.exact), readings.policies(implied)
    for source, table in audit.tables.items():
        for name, results in {readings.PER_CYCLE: per_cycle, readings.ROUNDED: rounded}.items():
            rows = results.loc[source]
            as_printed = rows.round({"t1": 4, "T": 4})  # the percentages were worked out from four decimals
            table.readings[name] = rows.join(changes(as_printed)) if source in COST_TABLES else rows

    causes.explain(audit, causes.Study(printed, stated, optimal, implied, per_cycle, rounded))
    statements.check(audit)
    theorems.check(audit, optimal)
    audit.examples = _examples(optimal)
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


def _examples(optimal: pd.DataFrame) -> Examples:
    """Section 4 and Table 7, with Case 1 paying interest on stock: as Case 2 with everything paid in advance."""
    solved = {
        "1, if its stock costs no interest": manavizadeh.solve(EXAMPLES[1], case=1),
        "1": manavizadeh.solve(EXAMPLES[1].replace(alpha=1, M=0), case=2),
        "2, $M$ = 4/12": manavizadeh.solve(EXAMPLES[2], case=2),
        "3, $M$ = 8/12": manavizadeh.solve(EXAMPLES[3], case=3),
    }
    rows = [[case, f"{s.p:.2f}", f"{s.t1:.4f}", f"{s.T:.4f}", f"{s.TP:.4f}"] for case, s in solved.items()]
    rivals = {k: manavizadeh.solve_many(optimal.loc["Table 7", ["M"]], case=k).TP for k in (2, 3)}
    table7 = pd.DataFrame({1: solved["1"].TP} | rivals)
    losing = optimal[optimal.status == "unprofitable"]
    text = (
        f"These are Section 4's, with $C_o$ = {EXAMPLES[1].Co:g}. In Table 7 the best cases become "
        f"{listed(table7.idxmax(axis=1))}, and earn {listed(table7.max(axis=1).map('{:.2f}'.format))}. "
        f"With $C_p$ = {listed(f'{Cp:g}' for Cp in losing.Cp.unique())} in Tables 1 to 3, no policy makes a profit."
    )
    return Examples(text, pd.DataFrame(rows, columns=["Case", "$p$", "$t_1$", "$T$", "$TP$, per year"]))
