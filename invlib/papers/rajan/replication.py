"""Which computation answers each of Rajan's printed numbers, and what accounts for the rest."""

from dataclasses import replace

import numpy as np
import pandas as pd

from invlib._core.arrays import Real
from invlib._core.scenarios import varied
from invlib._core.text import to_number
from invlib._replication.steps import file_stem, percent_change, policy_losses, published, recompute
from invlib.audit import Answer, Audit, Correction, Examples, Finding
from invlib.audit.contradictions import find_contradictions, rule_out_contradictions
from invlib.audit.printed import AGREES, like, values
from invlib.audit.record import true_cells
from invlib.audit.slips import explain_slips
from invlib.audit.verdict import not_reproducing
from invlib.audit.words import counted, percent, share
from invlib.papers import rajan
from invlib.papers.rajan import MODEL, PAPER, advice, statements
from invlib.papers.rajan.formulas import FORMULAS
from invlib.papers.rajan.model import annuity

__all__ = ["table_6"]

RESULTS = ["N", "s", "t1", "T", "TP", "Q"]
EXAMPLES = {
    1: rajan.Params(K=10, H=5, a=300, b=120),
    2: rajan.Params(),
    3: rajan.Params(R=0.16, h=0.8, theta=0.6, c=0.7, M=60 / 360, delta=0.28, c2=0.9, c0=0.8),
}
_DAMAGED = ["Ic", "Ie", "lam", "delta"]
"""The blocks of Table 6 in which our copy visibly corrupts digits: it repeats the label 0.16 as 0.10."""
NEGLIGIBLE = 0.1
"""A loss of profit, in percent, that we call next to nothing: a tenth of the size of a major finding."""


def replicate() -> Audit:
    audit, solved = Audit(PAPER.key, MODEL.symbols), {}

    def compare(source: str, scenarios: pd.DataFrame, **hold: Real) -> None:
        printed = published(PAPER, source)
        scenarios = scenarios.set_axis(printed.index)
        if "backlogging" in printed:
            scenarios["delta"] = scenarios.delta.where(printed.backlogging == "partial", 0)
        solved[source] = recompute(PAPER, source, scenarios, **hold)
        audit.compare(source, printed[RESULTS], solved[source])
        audit.losses[source] = policy_losses(PAPER, solved[source], values(printed[RESULTS]))

    for number, params in EXAMPLES.items():
        compare(f"Example {number}", pd.DataFrame([vars(params)]))
        orders = published(PAPER, f"Table {number + 1}").N.astype(int).to_numpy()
        compare(f"Table {number + 1}", pd.DataFrame([vars(params)] * len(orders)), N=orders)
    compare("Table 5", pd.DataFrame([vars(EXAMPLES[int(n)]) for n in published(PAPER, "Table 5").example]))
    compare("Table 6", table_6())
    sensitivity = solved["Table 6"]
    _table_4(audit, solved["Table 4"])
    _doubtful_cells(audit, sensitivity)
    for source, table in audit.tables.items():
        if cells := true_cells(table.unexplained):  # they go on the sheet, and still count as unexplained
            audit.file(_wrong_cells(audit, source, solved[source], f"{file_stem(source)}-unexplained", cells))
    if not not_reproducing(audit.numbers):
        _agreement(audit)

    statements.check(audit, sensitivity)
    statements.check_algorithm(audit, EXAMPLES)
    as_read = sensitivity.assign(**values(audit.tables["Table 6"].printed))
    as_read["T"] = as_read.H / (as_read.H / as_read["T"]).round()  # cut in some rows and rounded in others
    advice.check(audit, as_read, sensitivity)
    _remarks(audit, pd.concat(solved.values(), ignore_index=True))

    losses = pd.concat(audit.losses).dropna()
    if losses.max() < NEGLIGIBLE:
        most = f"at most {percent(losses.max())}"
        tables = f"Next to nothing by its tables: the {len(losses)} policies that our copy gives intact lose {most}."
        audit.would_lose = Answer(most, f"{tables} {audit.filed['rajan-algorithm-loop'].effect}")
    optima = pd.concat([solved[f"Example {number}"][RESULTS] for number in EXAMPLES])
    optima = optima.map("{:#.6g}".format).assign(N=optima.N.map("{:.0f}".format))
    optima.insert(0, "Example", [str(number) for number in EXAMPLES])
    text = "No correction changes them. We give more digits, since the paper often cuts where we would round."
    audit.examples = Examples(text, optima.rename(columns=audit.symbol))
    return audit


def table_6() -> pd.DataFrame:
    """The inputs of Table 6: Example 2, with one parameter changed at a time.

    Returns:
        A row for each of the table's, with every parameter, the changed `parameter` and its `value`, and the kind of
        `backlogging`. Where that is `complete`, set `delta` to zero before solving.
    """
    printed = published(PAPER, "Table 6")
    scenarios = varied(rajan.Params(), printed.parameter, printed.value.map(to_number))
    return scenarios.assign(backlogging=printed.backlogging.to_numpy())


def _wrong_cells(
    audit: Audit, source: str, solved: pd.DataFrame, name: str, cells: list[tuple[str, str]]
) -> Finding:
    """The finding for mismatches that have no known cause, sized by what these cells alone do to the profit."""
    table, lines = audit.tables[source], []
    for row, column in cells:
        printed, computed = table.printed[column], table.recomputed[column]
        elsewhere = printed[(computed == computed[row]) & (table.verdicts[column] == "match")]
        correct = next(iter(elsewhere), like(printed[row], computed[row]))  # the paper's digits come first
        lines.append(Correction(f"{source}, row {row}, {audit.symbol(column)}", printed[row], correct))
    summary = f"In {source}, we find no cause for {counted(len(cells), 'cell')} that the model does not give."
    evidence = " ".join(f"{line.place}: {line.printed} should be {line.correct}." for line in lines)
    finding = Finding(name, "misprint", summary, "None on the optimum.", evidence, corrections=tuple(lines))
    mixed = table.recomputed.astype(float).mask(table.mask(cells), values(table.printed))
    return finding.sized(percent_change(mixed.TP, solved.TP), policy_losses(PAPER, solved, mixed))


def _table_4(audit: Audit, solved: pd.DataFrame) -> None:
    def ordered(row: str, at: dict[str, float]) -> float:
        return float(FORMULAS.value("order", solved.loc[row], T=solved.H[row] / at["N"], **at))

    table, name = audit.tables["Table 4"], "table4-copied"
    if found := find_contradictions(table, table.recomputed, MODEL.decisions, "Q", ordered, ["N"]):
        lost = audit.losses["Table 4"][[cell.row for cell in found]].max()
        effect = f"Following the printed value would lose {percent(lost)} of the profit."
        rule_out_contradictions(audit, "Table 4", found, name, "Eq. 7", effect, lost)
        shown = " ".join(
            f"In Table 4 at ${row}$, Eq. 7 gives $Q$ = {implied:.2f}, not the printed {table.printed.Q[row]}. "
            f"The row fits {audit.symbol(column)} = {correct:.4g}."
            for row, column, _, implied, correct in found
        )
        cause = "The numbers do not show the cause: a copied cell would fit, and so would one wrong digit."
        audit.amend(name, evidence=f"{shown} {cause}", for_authors=shown)


def _doubtful_cells(audit: Audit, solved: pd.DataFrame) -> None:
    """The cells of Table 6 that may be damage to our copy. A policy that holds one is not scored."""
    table = audit.tables["Table 6"]
    alone = solved.parameter.isin(_DAMAGED) & ((table.verdicts == "mismatch").sum(axis=1) == 1)
    suspect = [(row, column) for row, column in true_cells(table.unexplained) if alone[row]]
    for name, cells, fact in [
        ("table6-contradictions", [cell for cell in suspect if cell[1] == "N"], "$H/N$ is not the row's $T$"),
        ("table6-digit", [cell for cell in suspect if cell[1] != "N"], "The rest of each row is right"),
    ]:
        finding = _wrong_cells(audit, "Table 6", solved, name, cells)
        evidence = (
            f"{finding.evidence} {fact}. We suspect our copy only because it visibly corrupts digits in this part "
            "of the table, where it repeats the label 0.16 as 0.10."
        )
        question = f"{fact}, and we cannot tell the cause. Is this what is printed?"
        finding = replace(finding, evidence=evidence, confidence="possibly_extraction", for_authors=question)
        audit.rule_out(finding, "Table 6", table.mask(cells))

    # The results crowd so closely that a wrong cell fits a slip of digits, or repeats another cell, by chance.
    explain_slips(audit, "Table 6", doubtful=("columns",), ignored=("copied", "transposed", "digit"))
    if exchanged := audit.filed.get("rajan-table6-columns"):
        lines = (*exchanged.corrections, Correction("Table 6, first row of $H = 11$", "Complete", "Partial"))
        audit.amend("table6-columns", size=0, for_authors="Are these out of place?", corrections=lines)
    in_doubt = (table.accounts[list(MODEL.decisions)] == "doubtful").any(axis=1)
    audit.losses["Table 6"] = audit.losses["Table 6"].mask(in_doubt)


def _agreement(audit: Audit) -> None:
    numbers = audit.numbers
    agrees, doubtful = numbers.verdict.isin(AGREES), numbers.account == "doubtful"
    profits = agrees[numbers.quantity == "TP"]
    audit.strengths.append(
        f"Its examples and tables reproduce: {share(agrees.sum(), len(agrees))} numbers are within one unit of the "
        f"last digit, among them {share(profits.sum(), len(profits))} profits."
    )
    if doubtful.any():
        cells = counted((~agrees & ~doubtful).sum(), "cell")
        full = f"They are within one unit of the last digit, but for {cells}, and {doubtful.sum()} more"
        audit.how_far = Answer(f"none, but for {cells}", f"{full} where our copy may be at fault.")


def _remarks(audit: Audit, x: pd.DataFrame) -> None:
    """Two places where the text could suggest another model than the one that gives the printed profits, `x.TP`."""
    if not audit.tables["Example 2"].verdicts.TP.isin(AGREES).all():
        return
    last_order = Finding(
        "last-order",
        "inconsistent",
        "The text counts $N + 1$ deliveries, and the objective charges one ordering cost for each of $N$ cycles.",
        evidence="The last delivery only clears the last backlog. The paper does not say that it is charged.",
        effect="Charging for it would cost $K e^{-RH}$ whatever the policy, and so would change no decision.",
        remark=True,
    )
    audit.file(last_order.sized(100 * x.K * np.exp(-x.R * x.H) / x.TP))

    restart = Finding(
        "demand-restarts",
        "inconsistent",
        "The abstract speaks of demand that fades over the horizon, and Eq. 9 starts it afresh in each cycle.",
        evidence="The tables follow Eq. 9, and the abstract can be read that way too.",
        effect="None on the paper's model. The size is what its policies would lose if demand did not start afresh.",
        remark=True,
    )
    cycles, faded = annuity(x, x.N), annuity(x.assign(R=x.R + x.lam), x.N)
    audit.file(restart.sized(percent_change((x.TP / cycles + x.K) * faded - x.K * cycles, x.TP)))
