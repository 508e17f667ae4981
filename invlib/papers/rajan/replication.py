"""Which computation answers each of Rajan's printed numbers, and what accounts for the rest."""

import numpy as np
import pandas as pd

from invlib._core.arrays import Real
from invlib._core.scenarios import varied
from invlib._core.text import to_number
from invlib._replication.steps import policy_losses, published, recompute
from invlib.audit import Answer, Audit, Correction, Finding
from invlib.audit.contradictions import find_contradictions, rule_out_contradictions
from invlib.audit.printed import AGREES, like, values
from invlib.audit.record import true_cells
from invlib.audit.slips import explain_slips
from invlib.audit.verdict import not_reproducing
from invlib.audit.words import counted, listed, percent, share
from invlib.papers import rajan
from invlib.papers.rajan import MODEL, PAPER, advice, procedure, statements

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
    audit = Audit(PAPER.key, MODEL.symbols)
    for number, params in EXAMPLES.items():
        _compare(audit, f"Example {number}", pd.DataFrame([vars(params)]))
        source = f"Table {number + 1}"
        orders = published(PAPER, source).N.astype(int).to_numpy()
        _compare(audit, source, pd.DataFrame([vars(params)] * len(orders)), N=orders)
    examples = [vars(EXAMPLES[int(number)]) for number in published(PAPER, "Table 5").example]
    _compare(audit, "Table 5", pd.DataFrame(examples))
    for source in audit.tables:
        _slips(audit, source)
    solved = _compare(audit, "Table 6", table_6())
    _doubtful_cells(audit, solved)
    _judge_numbers(audit)

    statements.check(audit, solved)
    terms = audit.statements.query("source.str.match(r'Eq. [3-9]$|Term|Last')")
    audit.commend(
        (terms.basis == "proved").all(), "We prove its stock path, each cost term and its objective, Eq. 9."
    )
    procedure.check(audit, EXAMPLES)
    as_read = solved.assign(**values(audit.tables["Table 6"].printed))
    as_read["T"] = solved.H / (solved.H / as_read["T"]).round()  # cut in some rows and rounded in others
    advice.check(audit, as_read, solved)
    _last_order(audit)
    return audit


def table_6() -> pd.DataFrame:
    """The scenario in each row of Table 6, before complete backlogging sets delta to zero."""
    printed = published(PAPER, "Table 6")
    scenarios = varied(rajan.Params(), printed.parameter, printed.value.map(to_number))
    return scenarios.assign(backlogging=printed.backlogging.to_numpy())


def _compare(audit: Audit, source: str, scenarios: pd.DataFrame, **hold: Real) -> pd.DataFrame:
    printed = published(PAPER, source)
    scenarios = scenarios.set_axis(printed.index)
    if "backlogging" in printed:
        scenarios["delta"] = scenarios.delta.where(printed.backlogging == "partial", 0)
    solved = recompute(PAPER, source, scenarios, **hold)
    audit.compare(source, printed[RESULTS], solved)
    audit.losses[source] = policy_losses(PAPER, solved, values(printed[RESULTS]))
    return solved


def _slips(audit: Audit, source: str, ignored: tuple[str, ...] = ()) -> None:
    def loss(row: str, column: str) -> float | None:
        return audit.losses[source][row] if column in MODEL.decisions else None

    explain_slips(audit, source, doubtful=("columns",), ignored=ignored, loss=loss)


def _doubtful_cells(audit: Audit, solved: pd.DataFrame) -> None:
    """The cells of Table 6 that may be damage to our copy. A policy that holds one is not scored."""
    table, damaged = audit.tables["Table 6"], solved.parameter.isin(_DAMAGED)
    doubt = (
        "Our copy visibly corrupts digits in this part of the table, where it repeats the label 0.16 as 0.10."
    )
    found = find_contradictions(
        table, table.recomputed, ["N"], "T", lambda row, at: solved.H[row] / at["N"], ["N"]
    )
    found = [cell for cell in found if damaged[cell.row]]
    lost = audit.losses["Table 6"][[cell.row for cell in found]].max()
    rule_out_contradictions(
        audit,
        "Table 6",
        found,
        "table6-contradictions",
        "$H/N$",
        f"None on the optimum. {doubt}",
        lost,
        "possibly_extraction",
    )

    alone = damaged & ((table.verdicts == "mismatch").sum(axis=1) == 1)
    cells = [(row, column) for row, column in true_cells(table.unexplained) if alone[row]]
    corrections = []
    for row, column in cells:
        text = table.printed.at[row, column]
        place = f"Table 6, row {row}, {audit.symbol(column)}"
        corrections.append(Correction(place, text, like(text, table.recomputed.at[row, column])))
    finding = Finding(
        "table6-digit",
        "misprint",
        f"In a damaged part of our copy of Table 6, the model does not give {counted(len(cells), 'cell')}.",
        evidence=f"The rest of each row agrees with the model. {doubt}",
        effect="None on the optimum.",
        confidence="possibly_extraction",
        table=pd.DataFrame([line[:3] for line in corrections], columns=["Place", "Our copy", "Computed"]),
        corrections=tuple(corrections),
    )
    audit.rule_out(finding, "Table 6", table.mask(cells))
    # The results of Table 6 crowd so closely that a wrong cell repeats another by chance.
    _slips(audit, "Table 6", ignored=("copied",))
    in_doubt = (table.accounts[list(MODEL.decisions)] == "doubtful").any(axis=1)
    audit.losses["Table 6"] = audit.losses["Table 6"].mask(in_doubt)


def _judge_numbers(audit: Audit) -> None:
    numbers = audit.numbers
    profits = numbers.verdict[numbers.quantity == "TP"].isin(AGREES)
    exact = share(int(profits.sum()), len(profits))
    reproduces = not not_reproducing(numbers)
    audit.commend(
        reproduces, f"Its examples and tables reproduce, with {exact} profits right to the last digit."
    )
    doubtful = int((numbers.account == "doubtful").sum())
    wrong = numbers.query("verdict == 'mismatch' and account != 'doubtful'")
    if reproduces and doubtful and len(wrong):
        cells = counted(len(wrong), "cell")
        places = listed(
            f"{cell.printed} for {like(cell.printed, cell.recomputed, 1)} in {cell.source}"
            for cell in wrong.itertuples()
        )
        audit.how_far = Answer(
            f"none, but for {cells}",
            f"The tables are right to their last digit, but for {cells} ({places}) and {doubtful} where our "
            "copy may be at fault.",
        )
    losses = pd.concat(audit.losses).dropna()
    if reproduces and losses.max() < NEGLIGIBLE:
        most = f"at most {percent(losses.max())}"
        audit.would_lose = Answer(
            most,
            f"Next to nothing: the {len(losses)} printed policies that we can score lose {most}.",
        )


def _last_order(audit: Audit) -> None:
    base, example = rajan.Params(), audit.tables["Example 2"]
    if example.verdicts.TP.isin(AGREES).all():  # with N orders charged
        size = 100 * base.K * np.exp(-base.R * base.H) / example.recomputed.TP.iloc[0]
        remark = Finding(
            "last-order",
            "inconsistent",
            "The text counts $N + 1$ deliveries, and the objective charges one ordering cost for each of $N$ cycles.",
            evidence="The last delivery only clears the last backlog. The paper does not say that it is charged.",
            effect="Charging for it would cost $K e^{-RH}$ whatever $N$ is. Example 2 would keep its policy, and "
            f"earn {percent(size)} less.",
            size=size,
            remark=True,
        )
        audit.file(remark)
