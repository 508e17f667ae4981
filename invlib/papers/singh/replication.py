"""Which computation answers each of Singh's printed numbers, and what accounts for the rest."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from invlib._core.rows import Rows
from invlib._core.scenarios import by_percent, varied
from invlib._core.text import to_number
from invlib._replication.steps import percent_change, policy_losses, published, recompute
from invlib.audit import Answer, Audit, Correction, Finding
from invlib.audit.contradictions import find_contradictions, rule_out_contradictions
from invlib.audit.equations import agree
from invlib.audit.printed import values
from invlib.audit.record import count, true_cells
from invlib.audit.slips import Loss, find_slips, slip_finding
from invlib.audit.verdict import verdict_of
from invlib.audit.words import counted, listed, percent, share
from invlib.papers import singh
from invlib.papers.singh import MODEL, PAPER, advice, credit, statements
from invlib.papers.singh.as_printed import Forms
from invlib.papers.singh.model import latest
from invlib.papers.singh.readings import (
    EXAMPLES,
    FIRST_ORDER,
    THREE_SIGNS,
    TWO_SIGNS,
    as_written,
    optima,
    six_digits,
)

RESULTS = ["s", "v", "Q", "Z"]


def replicate() -> Audit:
    audit = Audit(PAPER.key, MODEL.symbols)
    examples = pd.concat([_compare(audit, source, case) for source, case in EXAMPLES.items()])
    examples.index = pd.Index(EXAMPLES)
    sensitivity = _compare(audit, "Table 4", "1")

    signs = _signs(audit, sensitivity)
    _first_order(audit, examples)
    _example_3(audit, examples.loc[["Example 3"]])
    _stray_cells(audit, sensitivity)
    _would_lose(audit)

    statements.equations(audit, examples, signs)
    credit.interest_clock(audit, examples)
    statements.examples(audit, examples)
    statements.procedure(audit)
    credit.remarks(audit, examples)
    advice.check(audit, sensitivity)
    return audit


def _compare(audit: Audit, source: str, case: str) -> pd.DataFrame:
    """Judge an example or Table 4, and return its scenarios with their optima under the stated model."""
    printed = published(PAPER, source)
    if source in EXAMPLES:
        scenarios = varied(singh.Params(), ["M"], printed.M.map(to_number))
    else:
        scenarios = by_percent(singh.Params(), printed.parameter, printed.change)
    solved = recompute(PAPER, source, scenarios.set_axis(printed.index))
    table = audit.compare(source, printed[RESULTS], solved, out_of_range=solved.index[solved.eta > 1])
    table.readings["first order"] = optima(FIRST_ORDER, case, solved)
    table.readings["two signs changed"] = as_written(optima(TWO_SIGNS, case, solved), solved)
    audit.losses[source] = policy_losses(PAPER, solved, values(table.printed))
    return solved


def _in_examples(audit: Audit, reading: str) -> pd.DataFrame:
    """The three examples under one of the other computations."""
    return pd.concat([audit.tables[source].readings[reading] for source in EXAMPLES]).set_axis(list(EXAMPLES))


def _first_order(audit: Audit, examples: pd.DataFrame) -> None:
    """The approximation alone. Assumption 7 takes beta small, which allows it, so it is a remark and no error."""
    rough = _in_examples(audit, "first order")
    if agree(rough.Z.to_numpy(), examples.Z.to_numpy()):
        return
    excess, lost = percent_change(rough.Z, examples.Z), policy_losses(PAPER, examples, rough)
    x = singh.Params()
    summary = (
        r"The formulas keep only the first power of $\beta$, as is customary, which raises the examples' profits by "
        f"{percent(excess.min())} to {percent(excess.max())}."
    )
    columns = {
        "": examples.index,
        "Exact profit": examples.Z.map("{:.0f}".format),
        "First-order profit": rough.Z.map("{:.0f}".format),
        "Higher by": excess.map(percent),
        "Its policy loses": lost.map(percent),
    }
    finding = Finding(
        "first-order",
        "approximation",
        summary,
        evidence=r"The paper does not mention the step, but assumes $\beta \ll 1$, and Eq. 6 is right to first order. "
        rf"So we count no error. The series runs in powers of $\beta T^2/2$, though, which is {x.beta * x.T**2 / 2:g} "
        "in the examples, so some decay goes uncounted.",
        effect=f"Little on the decisions: the first-order policies lose at most {percent(lost.max())}.",
        size=excess.max(),
        remark=True,
        table=pd.DataFrame(columns),
    )
    audit.file(finding)
    if count(audit.tables["Table 4"].accounts == "explained"):
        usual = verdict_of(audit)
        audit.how_far = Answer(usual.gap, f"{usual.how_far} Part of that is no error. {summary}")


def _signs(audit: Audit, solved: pd.DataFrame) -> Finding:
    """The sign that Eq. 15 prints, and the further one that Table 4 may reveal."""
    table = audit.tables["Table 4"]
    hits = {}
    for signs in product((1, -1), repeat=3):
        forms = Forms(*signs)
        hits[forms] = count(table.given_by(as_written(optima(forms, "1", solved), solved)))
    matched = hits.pop(TWO_SIGNS)
    visible = Finding(
        "holding-signs",
        "equation",
        "The holding cost of Eq. 15 has a wrong sign.",
        evidence="The integral gives $+2v^3$ in the factor of $h_2$.",
        effect="It understates the cost of holding stock.",
    )
    if matched <= table.size / 2:  # the table as a whole does not follow those signs
        return visible

    added = percent_change(_in_examples(audit, "two signs changed").Z, _in_examples(audit, "first order").Z)
    with_signs, without = table.readings["two signs changed"], table.readings["first order"]
    in_table, later = percent_change(with_signs.Z, without.Z), percent_change(with_signs.v, without.v)
    finding = replace(
        visible,
        summary="The printed results carry two wrong signs in the holding cost of Eq. 15, one of them inferred.",
        evidence=f"{visible.evidence} Our copy has lost what multiplies $15T(v + t_d)^2$, so the sign of that is "
        f"inferred. With both reversed, the first-order formulas give {share(matched, table.size)} numbers of "
        f"Table 4 to the last digit. The best of the {len(hits)} other choices of signs gives {max(hits.values())}. "
        "We round as the table appears to: to six digits, then $s$ and $v$ cut short, and $Q$ from those two.",
        effect=f"On top of the approximation, the signs raise the examples' profits by at most {percent(added.max())}. "
        f"In Table 4 they add {percent(in_table.median())} typically and {percent(in_table.max())} at most, and "
        f"typically move $v$ by {percent(later.abs().median())}.",
        confidence="inferred",
        size=max(added.max(), in_table.max()),
        corrections=(
            Correction(
                "Eq. 15, what multiplies $15T(v + t_d)^2$",
                "Lost in our copy; the results imply $-(v^2 - 2vt_d - t_d^2)$",
                "$+(v^2 - 2vt_d - t_d^2)$",
            ),
        ),
    )
    for source in ("Example 1", "Example 2", "Table 4"):
        audit.explain(finding, source, audit.tables[source].readings["two signs changed"])
    return finding


def _example_3(audit: Audit, solved: pd.DataFrame) -> None:
    table = audit.tables["Example 3"]
    two = table.readings["two signs changed"]
    three = as_written(optima(THREE_SIGNS, "2.2", solved), solved).set_axis(two.index)
    table.readings["three signs changed"] = three
    with_two, with_three = count(table.given_by(two)), count(table.given_by(three))
    if with_three < table.size or with_two == table.size:
        return
    change = (three - two).iloc[0]
    finding = Finding(
        "example3-sign",
        "inconsistent",
        "Example 3 comes out to the last digit if a third sign of Eq. 15 is reversed as well.",
        evidence=f"The two wrong signs of Eq. 15 give {share(with_two, table.size)} numbers. With the last term of "
        f"the factor of $h_2$ reversed too, {share(with_three, table.size)} come out. That rests on this one "
        "example, and we count it with the other two signs.",
        effect=f"The third sign moves $v$ by {change.v:.4f} and the profit by {change.Z:.1f}.",
        confidence="inferred",
        size=100 * abs(change.Z) / two.Z.iloc[0],
        remark=True,
    )
    audit.explain(finding, "Example 3", three)


def _stray_cells(audit: Audit, solved: pd.DataFrame) -> None:
    """The cells of Table 4 that differ from the computation which gives the rest."""
    table = audit.tables["Table 4"]
    reading, unrounded = table.readings["two signs changed"], optima(TWO_SIGNS, "1", solved)
    if count(table.given_by(reading)) <= table.size / 2:
        return
    cells = true_cells(table.unexplained & table.given_by(unrounded))
    places = (f"row {row} has {audit.symbol(name)} = {table.printed.at[row, name]}" for row, name in cells)
    remark = Finding(
        "table4-unrounded",
        "inconsistent",
        f"Table 4 gives {counted(len(cells), 'number')} to more digits than the rest.",
        evidence=f"Where the other rows stop at six digits, {listed(places)}, as the same formulas give unrounded.",
        effect="None.",
        confidence="inferred",
        size=0,
        remark=True,
    )
    audit.explain_cells(remark, "Table 4", table.mask(cells))

    def loss(row: str, column: str) -> float | None:
        """What one printed decision loses, by the table's own profit function."""
        if column not in MODEL.decisions:
            return None
        x, best = Rows.from_table(solved.loc[[row]]), unrounded.loc[row]
        policy = MODEL.policy(best) | {column: float(table.printed.at[row, column])}
        return -percent_change(TWO_SIGNS.profit("1", x, **policy), best.Z).item()

    def profit(row: str, printed: dict[str, float]) -> float:
        """Eq. 9 gives v from the printed s and Q, so this needs no optimiser and not the printed v."""
        x = Rows.from_table(solved.loc[[row]])
        times = np.linspace(1, 0, 2001) * latest(x)  # the order grows as the delivery comes sooner
        v = np.interp(printed["Q"], TWO_SIGNS.ordered(x, printed["s"], times), times)
        return six_digits(TWO_SIGNS.profit("1", x, printed["s"], v)).item()

    _misprints(audit, reading, loss)
    if found := find_contradictions(table, reading.drop(columns="v"), ["s", "Q"], "Z", profit):
        lost = max(loss(cell.row, cell.column) or 0 for cell in found)
        formula = "the table's own profit function, at the $v$ for which Eq. 9 has the printed $Q$,"
        effect = f"Following the printed value would lose {percent(lost)} of the profit."
        rule_out_contradictions(audit, "Table 4", found, "table4-price", formula, effect, lost, "inferred")


def _misprints(audit: Audit, reading: pd.DataFrame, loss: Loss) -> None:
    """Repeated cells and wrong digits are one finding: both are slips in setting Table 4, and one cell fits either."""
    table = audit.tables["Table 4"]
    slips = [slip for slip in find_slips(table.printed, reading) if table.unexplained.at[slip.cells[0]]]
    if not slips:
        return
    cells = {cell: slip.how for slip in slips for cell in slip.cells}
    finding = slip_finding(audit, "Table 4", "copied", cells, reading, loss)
    lines = pd.DataFrame([line[:3] for line in finding.corrections], columns=["Place", "Printed", "Computed"])
    finding = replace(
        finding,
        summary=f"Table 4 is misprinted in {counted(len(cells), 'cell')}, which affects no other result.",
        evidence=f"Rows {listed(row for row, _ in cells)} depart from the formulas that give the rest of the table.",
        effect=f"None beyond these cells. A printed policy loses at most "
        f"{percent(max(loss(*cell) or 0 for cell in cells))} by them.",
        table=lines.assign(**{"The printed value": list(cells.values())}),
    )
    audit.explain_cells(finding, "Table 4", table.mask(cells))
    if digits := {slip.cells[0]: slip.how for slip in slips if slip.cause == "digit"}:
        digit = slip_finding(audit, "Table 4", "digit", digits, reading, loss)
        audit.file(replace(digit, effect="We count it with the table's other misprints.", remark=True))


def _would_lose(audit: Audit) -> None:
    """If the worst policy is a misprint, the usual answer would let that one row speak for the paper."""
    examples, table = pd.concat([audit.losses[source] for source in EXAMPLES]), audit.losses["Table 4"]
    worst = table.idxmax()
    causes = audit.tables["Table 4"].findings.loc[worst, list(MODEL.decisions)]
    if not any(audit.filed[cause].kind == "misprint" for cause in causes if cause):
        return
    audit.would_lose = Answer(
        f"at most {percent(examples.max())} in examples",
        f"The policies of its three examples fall short of the optimum by at most {percent(examples.max())}. Those "
        f"of Table 4 lose at most {percent(table.drop(worst).max())}, but for one misprinted row "
        f"({percent(table[worst])}). This takes the credit period as given, and counts interest as the paper does.",
    )
