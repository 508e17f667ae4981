"""Which computation answers each of Singh's printed numbers, and what accounts for the rest."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from invlib._core.rows import Rows
from invlib._core.scenarios import by_percent, varied
from invlib._core.text import to_number
from invlib._replication.steps import percent_change, policy_losses, published, recompute
from invlib.audit import Answer, Audit, Correction, Examples, Finding
from invlib.audit.contradictions import find_contradictions, rule_out_contradictions
from invlib.audit.printed import like, values
from invlib.audit.record import count, true_cells
from invlib.audit.slips import explain_slips
from invlib.audit.verdict import verdict_of
from invlib.audit.words import counted, listed, percent, share
from invlib.papers import singh
from invlib.papers.singh import MODEL, PAPER, credit, readings, statements
from invlib.papers.singh.as_printed import AS_PRINTED, Forms
from invlib.papers.singh.formulas import FORMULAS
from invlib.papers.singh.model import latest
from invlib.papers.singh.readings import EXAMPLES, FIRST_ORDER, TWO_SIGNS, as_written, losses, optima

RESULTS = ["s", "v", "Q", "Z"]
_QUESTIONS = {
    "table4-copied": "Were some cells of Table 4 copied from another row? Each repeats a cell of its column.",
    "table4-digit": "Is one digit of Table 4 misprinted? Our value fits, but that is weak evidence: it can be chance.",
    "table4-price": "Is one price in Table 4 misprinted? It does not fit the $Q$ and $Z$ of its row.",
}


def replicate() -> Audit:
    audit = Audit(PAPER.key, MODEL.symbols)
    solved = pd.concat([_compare(audit, source) for source in [*EXAMPLES, "Table 4"]])
    examples, sensitivity = solved[:3].set_index("source"), solved[3:]
    corrected = optima(readings.CORRECTED, solved)
    interest = credit.interest(audit, solved, corrected)

    by_signs = {Forms(*signs): optima(Forms(*signs), solved) for signs in product((1, -1), repeat=3)}
    written = {forms: as_written(found, solved) for forms, found in by_signs.items()}
    for table in audit.tables.values():
        table.readings["first order"] = by_signs[FIRST_ORDER].loc[table.printed.index]
        table.readings["two signs changed"] = written[TWO_SIGNS].loc[table.printed.index]
    signs = _signs(audit, solved, by_signs, written)
    _example_3(audit, written[readings.THREE_SIGNS], signs)
    _misprints(audit, sensitivity, by_signs[TWO_SIGNS][3:], corrected)
    _first_order(audit, solved, by_signs[FIRST_ORDER], interest)

    statements.equations(audit, examples, [interest, signs])
    statements.examples(audit, examples)
    statements.concavity(audit)
    statements.procedure(audit, corrected)
    credit.remarks(audit, examples)
    statements.backlog_share(audit, sensitivity)
    statements.insights(audit, sensitivity, corrected)
    audit.examples = _examples(audit, corrected)
    return audit


def _compare(audit: Audit, source: str) -> pd.DataFrame:
    """Judge an example or Table 4, and return its scenarios with their optima under the stated model."""
    printed = published(PAPER, source)
    if source in EXAMPLES:
        scenarios = varied(singh.Params(), ["M"], printed.M.map(to_number))
    else:
        scenarios = by_percent(singh.Params(), printed.parameter, printed.change)
    solved = recompute(PAPER, source, scenarios.set_axis(printed.index))
    audit.compare(source, printed[RESULTS], solved, out_of_range=solved.index[solved.eta > 1])
    return solved.assign(source=source)


def _examples(audit: Audit, corrected: pd.DataFrame) -> Examples:
    rows = []
    for source in EXAMPLES:
        printed = audit.tables[source].printed.iloc[0]
        rows.append([source, *map(like, printed, corrected.loc[printed.name]), printed.Z])
    text = r"As in the paper, $M$ is given and we keep only the first power of $\beta$. No case or credit tier changes."
    return Examples(text, pd.DataFrame(rows, columns=["", *map(audit.symbol, RESULTS), "$Z$ as printed"]))


def _signs(
    audit: Audit, solved: pd.DataFrame, found: dict[Forms, pd.DataFrame], written: dict[Forms, pd.DataFrame]
) -> Finding:
    """The sign that Eq. 15 prints, and the further one that Table 4 may reveal."""

    def changes_and_losses(forms: Forms) -> tuple[pd.Series, pd.Series]:
        right = found[FIRST_ORDER]
        return percent_change(found[forms].Z, right.Z), losses(FIRST_ORDER, solved, found[forms], right)

    table = audit.tables["Table 4"]
    hits = {forms: count(table.given_by(reading)) for forms, reading in written.items()}
    matched = hits.pop(TWO_SIGNS)
    visible = Finding(
        "holding-signs",
        "equation",
        "The holding cost of Eq. 15 has a wrong sign.",
        evidence="In the factor of $h_2$, Eq. 15 prints $-2v^3$ where its integral gives $+2v^3$.",
        effect="It understates the cost of holding stock.",
        corrections=(Correction("Eq. 15, factor of $h_2$", "$-2v^3$", "$+2v^3$", FORMULAS.edits("H2")),),
    )
    if matched <= table.size / 2:  # the table as a whole does not follow those signs
        return visible.sized(*changes_and_losses(AS_PRINTED))

    later = percent_change(found[TWO_SIGNS].v, found[FIRST_ORDER].v)
    fit = f"with both signs reversed, the formulas give {share(matched, table.size)} numbers of Table 4"
    unrounded = count(table.given_by(found[TWO_SIGNS]) & ~table.given_by(written[TWO_SIGNS]))
    inferred = Correction(
        "Eq. 15, factor of $h_2$, the whole term in $15T$",
        "$+15T(v + t_d)^2 (-v^2 + 2vt_d + t_d^2)$, we infer",
        "$+15T(v + t_d)^2 (v^2 - 2vt_d - t_d^2)$",
    )
    finding = replace(
        visible.sized(*changes_and_losses(TWO_SIGNS)),
        summary="The printed results carry two wrong signs in the holding cost of Eq. 15, one of them inferred.",
        evidence=f"{visible.evidence} Our copy has lost what multiplies $15T(v + t_d)^2$, but {fit} to the last "
        f"digit. The best of the {len(hits)} other choices of signs gives {max(hits.values())}. We round as the "
        "table appears to: to six digits, then $s$ and $v$ cut short, and $Q$ from those two.",
        effect=f"{visible.effect} That typically moves $v$ by {percent(later.abs().median())}.",
        for_authors=f"{visible.evidence} Is the sign of the term in $15T$ wrong too? Our copy breaks off there, but "
        f"{fit} (and {unrounded} more that is printed with an extra digit).",
        confidence="inferred",
        corrections=(*visible.corrections, inferred),
    )
    for source in ("Example 1", "Example 2", "Table 4"):
        audit.explain(finding, source, written[TWO_SIGNS])
    return finding


def _example_3(audit: Audit, three_signs: pd.DataFrame, signs: Finding) -> None:
    table = audit.tables["Example 3"]
    two, three = table.readings["two signs changed"], three_signs.loc[table.printed.index]
    table.readings["three signs changed"] = three
    with_two = count(table.given_by(two))
    if with_two == table.size or count(table.given_by(three)) < table.size:
        return
    change = (three - two).iloc[0]
    finding = Finding(
        "example3-sign",
        "inconsistent",
        "Example 3 comes out to the last digit if a third sign of Eq. 15 is reversed as well.",
        evidence=f"The two wrong signs give {share(with_two, table.size)} numbers. The third is that of the last "
        "term in the factor of $h_2$. It rests on this one example, and we count it with the other two.",
        effect=f"The third sign moves $v$ by {change.v:.4f} and the profit by {change.Z:.1f}.",
        confidence="inferred",
        remark=True,
    )
    audit.explain(finding.sized(percent_change(three.Z, two.Z)), "Example 3", three)
    third = "Example 3 alone fits its last digits only if the next term, $-4(v + t_d)^3 (\\dots)$, has a plus sign too."
    audit.amend(signs.name, for_authors=f"{signs.for_authors} {third}")


def _misprints(audit: Audit, solved: pd.DataFrame, unrounded: pd.DataFrame, corrected: pd.DataFrame) -> None:
    """The cells of Table 4 that differ from the computation which gives the rest."""
    table = audit.tables["Table 4"]
    reading, printed = table.readings["two signs changed"], values(table.printed)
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

    def profit(row: str, given: dict[str, float]) -> float:
        """Eq. 9 gives v from the printed s and Q, so this needs no optimiser and not the printed v."""
        x = Rows.from_table(solved.loc[[row]])
        times = np.linspace(1, 0, 2001) * latest(x)  # the order grows as the delivery comes sooner
        v = np.interp(given["Q"], TWO_SIGNS.ordered(x, given["s"], times), times)
        return readings.six_digits(TWO_SIGNS.profit("1", x, given["s"], v)).item()

    explain_slips(audit, "Table 4", reading)
    found = find_contradictions(table, reading.drop(columns="v"), ["s", "Q"], "Z", profit)
    formula = "the table's own profit function, at the $v$ for which Eq. 9 has the printed $Q$,"
    effect = "None on other cells. Our values here keep the paper's interest and both wrong signs, as the table does."
    rule_out_contradictions(audit, "Table 4", found, "table4-price", formula, effect, confidence="inferred")

    # By how much each printed cell changes the profit, or what its row's policy earns by the table's own formulas.
    changes = pd.DataFrame({"Q": 0, "Z": percent_change(printed.Z, reading.Z)})
    for name in MODEL.decisions:
        changes[name] = losses(TWO_SIGNS, solved, unrounded.assign(**{name: printed[name]}), unrounded)

    def line(row: str, column: str) -> Correction:
        text, (parameter, step) = table.printed.at[row, column], row.split()
        final, meant = (like(text, frame.at[row, column]) for frame in (corrected, reading))
        place = f"Table 4, row {audit.symbol(parameter)} {step}, {audit.symbol(column)}"
        return Correction(place, text, f"{final} ({meant} before any formula is corrected)")

    for key, finding in audit.filed.items():
        if finding.kind == "misprint":
            cells = true_cells(table.findings == key)
            sized = finding.sized([changes.at[cell] for cell in cells])
            question = _QUESTIONS.get(finding.name, finding.summary)
            audit.amend(finding.name, summary=question, for_authors=question, effect=effect)
            lines = tuple(line(*cell) for cell in cells)
            audit.amend(finding.name, size=sized.size, largest=sized.largest, corrections=lines)


def _first_order(audit: Audit, solved: pd.DataFrame, rough: pd.DataFrame, interest: Finding) -> None:
    """The approximation alone. Assumption 7 takes beta small, which allows it, so it is a remark and no error."""
    excess, lost = percent_change(rough.Z, solved.Z), policy_losses(PAPER, solved, rough)
    x = singh.Params()
    finding = Finding(
        "first-order",
        "approximation",
        r"The formulas keep only the first power of $\beta$, as is customary, which raises the examples' profits by "
        f"{percent(excess[:3].min())} to {percent(excess[:3].max())}.",
        evidence=r"The paper does not mention the step, but assumes $\beta \ll 1$, and Eq. 6 is right to first order. "
        rf"So we count no error. The series runs in powers of $\beta T^2/2$, though, which is {x.beta * x.T**2 / 2:g} "
        "in the examples, so some decay goes uncounted.",
        effect=f"Little on the decisions: the examples' first-order policies lose at most {percent(lost[:3].max())}.",
        remark=True,
    )
    audit.file(finding.sized(excess, lost))
    if count(audit.tables["Table 4"].accounts == "explained"):
        usual = verdict_of(audit)
        audit.how_far = Answer(
            f"{usual.gap}, interest aside",
            f"Correcting the interest takes up to {percent(interest.largest or 0)} off its profits. The rest is small: "
            f"with interest counted its way, the numbers {usual.how_far.removeprefix('They ')} "
            r"Part of that is no error, but the customary approximation to first order in $\beta$.",
        )
