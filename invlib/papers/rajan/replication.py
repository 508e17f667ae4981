"""Which computation answers each of Rajan's printed numbers, and what accounts for the rest."""

import pandas as pd

from invlib._base.text import to_number
from invlib._modelling.scenarios import varied
from invlib._replication.steps import published, recompute
from invlib.audit import Audit, Finding
from invlib.audit.printed import values, verdict
from invlib.audit.slips import explain_slips
from invlib.papers import rajan
from invlib.papers.rajan import PAPER, equations, statements

RESULTS = ["N", "s", "t1", "T", "TP", "Q"]
EXAMPLES = {
    1: rajan.Params(K=10, H=5, a=300, b=120),
    2: rajan.Params(),
    3: rajan.Params(R=0.16, h=0.8, theta=0.6, c=0.7, M=60 / 360, delta=0.28, c2=0.9, c0=0.8),
}


def replicate() -> Audit:
    audit = Audit(PAPER.key)
    for number, params in EXAMPLES.items():
        _compare(audit, f"Example {number}", pd.DataFrame([vars(params)]))
        source = f"Table {number + 1}"
        orders = published(PAPER, source).N.astype(int).to_numpy()
        _compare(audit, source, pd.DataFrame([vars(params)] * len(orders)), N=orders)
    examples = [vars(EXAMPLES[int(number)]) for number in published(PAPER, "Table 5").example]
    _compare(audit, "Table 5", pd.DataFrame(examples))
    for source in audit.tables:
        explain_slips(audit, source)
    solved = _compare(audit, "Table 6", table_6())
    _contradictions(audit, solved)
    # The results of Table 6 crowd so closely that a wrong cell repeats another by chance.
    explain_slips(audit, "Table 6", doubtful=("columns",), ignored=("copied",))

    equations.check(audit)
    as_read = solved.assign(**values(audit.tables["Table 6"].printed))
    as_read["T"] = solved.H / (solved.H / as_read["T"]).round()  # cut in some rows and rounded in others
    statements.check(audit, EXAMPLES, as_read, solved)
    return audit


def table_6() -> pd.DataFrame:
    """The scenario in each row of Table 6, before complete backlogging sets delta to zero."""
    printed = published(PAPER, "Table 6")
    scenarios = varied(rajan.Params(), printed.parameter, printed.value.map(to_number))
    return scenarios.assign(backlogging=printed.backlogging.to_numpy())


def _compare(audit: Audit, source: str, scenarios: pd.DataFrame, **hold: object) -> pd.DataFrame:
    printed = published(PAPER, source)
    scenarios = scenarios.set_axis(printed.index)
    if "backlogging" in printed:
        scenarios["delta"] = scenarios.delta.where(printed.backlogging == "partial", 0)
    solved = recompute(PAPER, source, scenarios, **hold)
    audit.compare(source, printed[RESULTS], solved)
    return solved


def _contradictions(audit: Audit, solved: pd.DataFrame) -> None:
    """Cells of Table 6 that the table itself rules out, with no optimiser involved."""
    table = audit.tables["Table 6"]
    printed, wrong = table.printed, table.unexplained
    cells, lines = wrong & False, []

    scenario = solved.groupby(list(rajan.MODEL.parameters)).ngroup()
    for row, name in wrong.stack().loc[lambda open_cells: open_cells].index:
        text, repeats = printed.at[row, name], printed[name][scenario == scenario[row]].drop(row)
        if repeats.nunique() == 1 and repeats.iloc[0] != text:
            cells.at[row, name] = True
            lines.append(
                f"Row {row} has {name} = {text}, but {len(repeats)} other rows with the same inputs have "
                f"{repeats.iloc[0]}."
            )
        elif (
            name == "N"
            and text.isdigit()
            and verdict(printed["T"][row], solved.H[row] / int(text)) == "mismatch"
        ):
            cells.at[row, name] = True
            lines.append(
                f"Row {row} has N = {text}, but its T = {printed['T'][row]} fits "
                f"{solved.H[row] / float(printed['T'][row]):.2f} times into the horizon."
            )
    losses = [
        f" Holding N at {printed.N[row]} in row {row} would earn "
        f"{rajan.solve(rajan.Params(**solved.loc[row, list(rajan.MODEL.parameters)]), N=printed.N[row]).TP:.2f} "
        f"in place of {solved.TP[row]:.2f}."
        for row in printed.index[cells.N]
    ]
    finding = Finding(
        "table6-contradictions",
        "misprint",
        f"In Table 6, {len(lines)} cells contradict the rest of the table.",
        evidence=" ".join(lines),
        effect="None on the printed profits." + "".join(losses),
    )
    audit.rule_out(finding, "Table 6", cells)
