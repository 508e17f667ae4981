"""Which computation answers each of Yang's printed numbers, and what accounts for the rest."""

import pandas as pd

from invlib._base.text import to_number
from invlib._modelling.scenarios import by_percent, varied
from invlib._replication.steps import file_stem, percent_change, published, recompute
from invlib.audit import Audit, Finding
from invlib.audit.fitting import fit_parameter
from invlib.audit.printed import values, verdict
from invlib.audit.trends import Trends
from invlib.papers import yang
from invlib.papers.yang import PAPER, as_printed, equations, statements

RESULTS = ["p", "t1", "T", "Q", "TP"]
EXAMPLE_5_2 = yang.Params(a=400)
"""The base that the paper states for Table 3."""


def replicate() -> Audit:
    audit = Audit(PAPER.key)
    _freshness(audit, "Example 5.1")
    trace = as_printed.algorithm(yang.Params()).trace
    audit.compare("Table 1", published(PAPER, "Table 1"), trace.set_axis([f"j={j}" for j in trace.index]))
    freshness = _freshness(audit, "Table 2")
    sensitivity = _table_3(audit)
    equations.check(audit)
    statements.check(audit, freshness, sensitivity)
    return audit


def _freshness(audit: Audit, source: str) -> Trends:
    """Example 5.1 and Table 2, which vary only td."""
    printed = published(PAPER, source)
    scenarios = varied(yang.Params(), ["td"] * len(printed), printed.td.map(to_number))
    solved = recompute(PAPER, source, scenarios.set_axis(printed.index))
    table = audit.compare(source, printed[RESULTS], solved)
    as_read = solved.assign(**values(table.printed))

    # Eq. 3.10 ties a row's price to its own t1, T and Q, with no optimiser involved.
    for row in printed.index[table.unexplained.p]:
        params, (p, t1, T, Q, _) = yang.Params(td=solved.td[row]), as_read.loc[row, RESULTS]
        ordered = as_printed.Equations(params, p).order(t1, T, 1)
        implied = (params.a - (params.a - params.b * p) * Q / ordered) / params.b
        if verdict(printed.Q[row], ordered) == "mismatch":
            finding = Finding(
                f"{file_stem(source)}-price",
                "misprint",
                f"One price in {source} contradicts the rest of its own row.",
                evidence=f"In row {row}, Eq. 3.10 at the printed price {printed.p[row]} gives Q = {ordered:.3f}, not "
                f"{printed.Q[row]}. The printed t1, T and Q imply a price of {implied:.3f}; the optimum is "
                f"{solved.p[row]:.4f}.",
                effect=f"Charging the printed price would earn {yang.objective(params, p=p, t1=t1, T=T):.3f} "
                f"in place of {solved.TP[row]:.3f}.",
            )
            audit.rule_out(finding, source, pd.DataFrame({"p": True}, [row]))
    return Trends(audit, as_read, solved)


def _table_3(audit: Audit) -> Trends:
    printed = published(PAPER, "Table 3")
    steps = [*printed.parameter, "A"], [*printed.change, 0]  # the last row is the base

    def changes(base: dict[str, float]) -> pd.DataFrame:
        solved = yang.solve_many(by_percent(yang.Params(**base), *steps))[RESULTS]
        return percent_change(solved[:-1], solved.iloc[-1]).set_axis(printed.index)

    solved = recompute(PAPER, "Table 3", by_percent(EXAMPLE_5_2, *steps).set_axis([*printed.index, "base"]))
    table = audit.compare(
        "Table 3", printed[RESULTS], percent_change(solved[RESULTS], solved.loc["base", RESULTS])
    )

    if fit := fit_parameter(table.printed, changes, vars(EXAMPLE_5_2)):
        stated, used = yang.solve(EXAMPLE_5_2), yang.solve(EXAMPLE_5_2.replace(**{fit.parameter: fit.value}))
        fitted, given = (
            f"{fit.parameter} = {fit.value:g}",
            f"{fit.parameter} = {vars(EXAMPLE_5_2)[fit.parameter]:g}",
        )
        finding = Finding(
            "table3-demand",
            "wrong_parameter",
            f"Table 3 follows from {fitted}, not from the {given} stated for it.",
            evidence=f"Fitting each parameter in turn gives {fitted}, and with it "
            f"{table.given_by(fit.table).sum(axis=None)} of the {table.size} cells come out at printed precision; "
            f"with {given}, {(table.verdicts == 'match').sum(axis=None)} do.",
            effect=f"The stated base has price {stated.p:.2f} and profit {stated.TP:.0f}, the fitted one {used.p:.2f} "
            f"and {used.TP:.0f}. Raising the purchase cost by half changes the profit by "
            f"{table.recomputed.at['c +50%', 'TP']:.1f}%, where the table has {printed.at['c +50%', 'TP']}%.",
        )
        table.readings[fitted] = fit.table
        audit.explain(finding, "Table 3", fit.table)

    levels = solved[["parameter", "value"]][:-1]
    return Trends(audit, levels.join(values(table.printed)), levels.join(table.recomputed))
