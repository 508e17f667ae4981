"""Which computation answers each of Yang's printed numbers, and what accounts for the rest."""

from dataclasses import replace

import numpy as np
import pandas as pd

from invlib._core.scenarios import by_percent, varied
from invlib._core.text import to_number
from invlib._replication.steps import file_stem, percent_change, policy_losses, published, recompute
from invlib.audit import Answer, Audit, Correction, Examples
from invlib.audit.contradictions import find_contradictions, rule_out_contradictions
from invlib.audit.fitting import Fit, fit_parameter
from invlib.audit.printed import AGREES, like, values
from invlib.audit.record import count
from invlib.audit.trends import Trends
from invlib.audit.words import counted, percent, share
from invlib.audit.wrong_parameter import wrong_parameter
from invlib.papers import yang
from invlib.papers.yang import MODEL, PAPER, as_printed, statements, theorems
from invlib.papers.yang.formulas import FORMULAS

RESULTS = ["p", "t1", "T", "Q", "TP"]
EXAMPLE_5_2 = yang.Params(a=400)
"""The base that the paper states for Table 3."""


def replicate() -> Audit:
    audit = Audit(PAPER.key, MODEL.symbols)
    _freshness(audit, "Example 5.1")
    trace = as_printed.algorithm(yang.Params()).trace
    audit.compare("Table 1", published(PAPER, "Table 1"), trace.set_axis([f"j={j}" for j in trace.index]))
    freshness = _freshness(audit, "Table 2")
    sensitivity = _table_3(audit)
    statements.equations(audit)
    theorems.check(audit)
    statements.rounds_of_table_1(audit)
    statements.convergence(audit)
    statements.claims(audit, freshness, sensitivity)
    statements.linear_demand(audit)
    _commend(audit)
    audit.examples = _examples(audit)
    return audit


def _examples(audit: Audit) -> Examples:
    """Table 2, which includes Example 5.1, as we compute it."""
    table = audit.tables["Table 2"]
    rows = [
        [label.removeprefix("td="), *map(like, table.printed.loc[label], table.recomputed.loc[label])]
        for label in table.printed.index
    ]
    text = "This is Table 2. Its second row is Example 5.1, and the base of Table 3."
    return Examples(text, pd.DataFrame(rows, columns=[audit.symbol(name) for name in ["td", *RESULTS]]))


def _freshness(audit: Audit, source: str) -> Trends:
    """Example 5.1 and Table 2, which vary only td."""
    printed = published(PAPER, source)
    scenarios = varied(yang.Params(), ["td"] * len(printed), printed.td.map(to_number))
    solved = recompute(PAPER, source, scenarios.set_axis(printed.index))
    table = audit.compare(source, printed[RESULTS], solved)
    as_read = solved.assign(**values(table.printed))
    audit.losses[source] = losses = policy_losses(PAPER, solved, as_read)

    def ordered(row: str, policy: dict[str, float]) -> float:
        return float(FORMULAS.value("Q1", solved.loc[row], **policy))

    if found := find_contradictions(table, table.recomputed, MODEL.decisions, "Q", ordered):
        name, lost = f"{file_stem(source)}-price", losses[[cell.row for cell in found]]
        effect = f"Following the printed value would lose {percent(lost.max())} of the profit."
        rule_out_contradictions(audit, source, found, name, "Eq. 3.10", effect, lost.median())
        Q = table.printed.Q[found[0].row]
        note = (
            f"With the printed price, Eq. 3.10 gives $Q^*$ = {like(Q, found[0].implied)}, not the row's {Q}."
        )
        audit.amend(name, for_authors=f"One price in {source} does not fit its row. {note}")
    return Trends(audit, as_read, solved)


def _table_3(audit: Audit) -> Trends:
    printed = published(PAPER, "Table 3")
    names, steps = [*printed.parameter, "A"], [*printed.change, 0]  # the last row is the base

    def changes(base: dict[str, float]) -> pd.DataFrame:
        solved = yang.solve_many(by_percent(yang.Params(**base), names, steps))[RESULTS]
        return percent_change(solved[:-1], solved.iloc[-1]).set_axis(printed.index)

    scenarios = by_percent(EXAMPLE_5_2, names, steps).set_axis([*printed.index, "base"])
    solved = recompute(PAPER, "Table 3", scenarios)
    stated = percent_change(solved[RESULTS], solved.loc["base", RESULTS].astype(float))
    table = audit.compare("Table 3", printed[RESULTS], stated)
    fit = fit_parameter(table.printed, changes, vars(EXAMPLE_5_2))
    if fit and fit.parameter == "a":
        _other_demand(audit, fit)
    levels = solved[["parameter", "value"]][:-1]
    return Trends(audit, levels.join(values(table.printed)), levels.join(table.recomputed))


def _other_demand(audit: Audit, fit: Fit) -> None:
    """Table 3 fits another `a`. The paper has no such symbol, so the finding names the demand function."""
    table, b = audit.tables["Table 3"], EXAMPLE_5_2.b
    as_read = values(table.printed)
    typical = 100 * float(np.median((as_read / table.recomputed - 1).abs()))
    signs = count(np.sign(as_read) == np.sign(table.recomputed))
    stated, fitted = (f"$D(p) = {a:g} - {b:g}p$" for a in (EXAMPLE_5_2.a, fit.value))
    agreeing = share(count(table.given_by(fit.table)), table.size)
    effect = (
        f"For the stated demand, the printed changes are typically {percent(typical)} off, and "
        f"{share(signs, table.size)} have the right sign. Only the line that states the demand need change."
    )
    # The table gives profits only as changes from its base, so we count that base as 100.
    theirs, ours = 100 + as_read.TP, 100 + table.recomputed.TP
    changes = percent_change(theirs, ours)
    worst = changes.abs().idxmax()
    finding = replace(
        wrong_parameter(audit, "Table 3", fit, vars(EXAMPLE_5_2), "table3-demand", effect).sized(changes),
        summary=f"Table 3 follows from the demand {fitted}, not from the stated {stated}.",
        for_authors=f"To within 0.01, {agreeing} numbers of Table 3 come out with {fitted}, and "
        f"{count(table.verdicts.isin(AGREES)) or 'none'} with the stated {stated}. So the table can stay as it is. "
        f"For the size, we count the base profit as 100. The row “{worst}” then has a profit of {theirs[worst]:.2f}, "
        f"where the stated demand gives {ours[worst]:.2f}.",
        corrections=(
            Correction(
                "Example 5.2", f"{stated}, $p < {EXAMPLE_5_2.a / b:g}$", f"{fitted}, $p < {fit.value / b:g}$"
            ),
        ),
    )
    table.readings[f"a = {fit.value:g}"] = fit.table
    audit.explain(finding, "Table 3", fit.table)

    others = audit.numbers.query("source != 'Table 3'")
    differing = counted(int((others.verdict == "mismatch").sum()), "cell")
    audit.how_far = Answer(
        f"{percent(typical)}, in Table 3's changes",
        f"The {len(others)} numbers outside Table 3 agree, but for {differing}. Table 3's percentage changes "
        f"are typically {percent(typical)} off for the demand stated, and {agreeing} agree for {fitted}.",
    )


def _commend(audit: Audit) -> None:
    """What the paper gets right."""
    exact = audit.numbers.query("source in ['Example 5.1', 'Table 1']").verdict.isin(AGREES).all()
    audit.commend(exact, "Its example, and each round of its algorithm, reproduce to the last digit.")
    recorded = audit.statements
    model = recorded[recorded.source.str.match(r"Eqs?\. [34]\.") & (recorded.kind == "equation")]
    audit.commend(
        (model.basis == "proved").all(),
        "We prove every formula that it derives from Eq. 3.2 to Eq. 4.19, for any demand function.",
    )
    advice = recorded[recorded.kind == "claim"]
    audit.commend((advice.verdict == "holds").all(), "Each piece of its advice to managers holds.")
