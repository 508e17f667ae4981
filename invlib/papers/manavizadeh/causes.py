"""Why the printed tables differ from the stated model: one finding for each cause, each sized on its own."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from invlib._core.arrays import Real
from invlib._core.rows import Rows
from invlib._replication.steps import file_stem, percent_change, policy_losses
from invlib.audit import Audit, Correction, Finding
from invlib.audit.printed import like, values, verdict, verdicts
from invlib.audit.record import count, true_cells
from invlib.audit.sensitivity import check_percentages
from invlib.audit.slips import mistyped
from invlib.audit.words import listed, percent, share
from invlib.papers.manavizadeh import PAPER, model, readings, solve
from invlib.papers.manavizadeh.formulas import FORMULAS
from invlib.papers.manavizadeh.inputs import BASE_ROW, COST_TABLES, EXAMPLES, ORDERING_COST, RESULTS, changes
from invlib.papers.manavizadeh.statements import CASE_3

_MOST = 0.8
"""The share of every column that `rounded` must give before it may explain anything. Chance gives next to none."""


class Study(NamedTuple):
    """All the rows of the paper, indexed by source and row.

    Attributes:
        printed: the results, as text.
        stated, optimal: the stated inputs, and the same with their optima under the stated model.
        implied: the inputs that the printed profits imply.
        per_cycle, rounded: the best policies per cycle for those, from exact and from rounded coefficients.
    """

    printed: pd.DataFrame
    stated: pd.DataFrame
    optimal: pd.DataFrame
    implied: pd.DataFrame
    per_cycle: pd.DataFrame
    rounded: pd.DataFrame

    def given(self, results: pd.DataFrame) -> pd.Series:
        """How many numbers of each printed column `results` gives."""
        return (verdicts(self.printed, results) == "match").sum()

    def earned(self, policies: pd.DataFrame) -> pd.Series:
        """What each policy earns per year under the stated model."""
        x = Rows.from_table(self.stated.loc[policies.index].assign(**policies))
        return pd.Series(sum(model.closed_form(x, x.case, x.p, x.t1, x.T).values()), policies.index)


def explain(audit: Audit, study: Study) -> None:
    """Credit each number that `rounded` gives, and its percentage, to the cause that fixes its last digits."""
    _table_7(audit, study)
    if (study.given(study.rounded) < _MOST * len(study.printed)).any():
        return
    shares = [
        (_per_cycle(study), ["case", "p"], [1, 2, 3]),
        (_rounding(study), ["t1", "T"], [1, 2, 3]),
        (_ordering_cost(study), ["TP"], [1, 2]),
        (_case_3(study), ["TP"], [3]),
    ]
    for source, table in audit.tables.items():
        given = table.given_by(rounded := table.readings[readings.ROUNDED])
        for finding, results, cases in shares:
            columns = [name for name in given if name.removesuffix(" %") in results]
            audit.explain_cells(finding, source, given.loc[rounded.case.isin(cases), columns])
    interest_rate(audit, study.implied.loc["Table 5"].join(values(study.printed.loc["Table 5"])))
    given = pd.concat(table.given_by(table.readings[readings.ROUNDED]) for table in audit.tables.values())
    given = given.filter(like="%").dropna()
    summary = "The percentages of Tables 1 to 3 differ from the model's because the values beside them do."
    evidence = f"The computation that gives those values gives {share(count(given), given.size)} percentages."
    effect = "None. Each is counted with the cause of its value."
    audit.remark("percentages", "claim", summary, effect, evidence)
    _misprints(audit, study)


def _per_cycle(study: Study) -> Finding:
    best, example = study.per_cycle, values(study.printed).loc["Example", "Case 1"]
    losses = policy_losses(PAPER, study.optimal, best)
    a_cycle = FORMULAS.value("CTP1", EXAMPLES[1], **example)
    summary = "The printed results maximise the profit of one cycle, $CTP$, not the annual $TP = CTP/T$."
    evidence = (
        f"Maximising $CTP$ gives {share(study.given(best).p, len(best))} printed prices, and maximising $TP$ gives "
        f"{study.given(study.optimal).p or 'none'}. With the stated inputs, Case 1's printed policy has $CTP_1$ = "
        f"{a_cycle:.2f}, so $TP_1$ is {a_cycle / example['T']:.2f}. Steps 1 to 4 reach "
        f"{study.optimal.TP['Example', 'Case 1']:.2f}."
    )
    return Finding(
        "per-cycle",
        "suboptimal",
        summary,
        "Each profit is $T$ times the yearly one. Cycles are typically "
        f"{percent(percent_change(best['T'], study.optimal['T']).median())} too long, which gives up "
        f"{percent(losses.median())} of the profit per year.",
        evidence,
        blocks_method=True,
        for_authors=f"{summary} {evidence}",
        corrections=(Correction("Section 4, Tables 1 to 7", "maxima of $CTP$", "maxima of $TP$"),),
    ).sized(100 * (best["T"] - 1), losses)


def _rounding(study: Study) -> Finding:
    plain = readings.policies(study.implied, readings.three_digits)
    repeated, not_repeated = (study.given(results)[["t1", "T"]].sum() for results in (study.rounded, plain))
    shifts = percent_change(study.rounded, study.per_cycle).abs()
    earnings = percent_change(study.earned(study.rounded), study.earned(study.per_cycle)).abs()
    evidence = (
        f"Per cycle, that gives {share(not_repeated, 2 * len(plain))} printed $t_1$ and $T$. It gives {repeated} if "
        "a coefficient in the thousands repeats its third digit, so that 4015 becomes 4011. We found this by a search."
    )
    return Finding(
        "rounded-coefficients",
        "approximation",
        "The printed times come out when the coefficients of the conditions for one cycle are rounded to three digits.",
        f"It moves a time typically by {percent(np.median(shifts[['t1', 'T']]))}.",
        evidence,
        confidence="inferred",
        for_authors="Were the conditions for $t_1$ and $T$ multiplied out, with coefficients such as $C_p a$ "
        f"rounded to three digits? {evidence}",
        corrections=(Correction("Every $t_1$ and $T$", "from rounded coefficients", "from exact ones"),),
    ).sized(shifts.TP, earnings)


def _ordering_cost(study: Study) -> Finding:
    stated, profits = EXAMPLES[1].Co, study.rounded.TP
    given = share(study.given(study.rounded).TP, len(profits))
    with_stated = study.rounded.assign(TP=profits + ORDERING_COST - stated)
    periods = "$M$ = 0.332 and 0.666 (0.664 in most of Table 3)"
    return Finding(
        "profits",
        "wrong_parameter",
        f"The printed profits follow from an ordering cost of {ORDERING_COST:g}, not the stated {stated:g}.",
        evidence=f"Per cycle, and with the rounding that gives the times, {given} printed profits come out, and "
        f"{study.given(with_stated).TP or 'none'} with {stated:g}. Their last digits need three more inferred "
        f"inputs: $L$ = 0.0416; {periods}; and $N$ rounded down in Table 1, but mostly up in Tables 2 and 3.",
        effect="No printed policy changes, since a fixed cost does not move the maximum per cycle.",
        confidence="inferred",
        for_authors=f"Was $C_o$ = {ORDERING_COST:g} used? With it, and $L$ = 0.0416, Case 1's printed policy earns "
        f"the printed {study.printed.TP['Example', 'Case 1']} per cycle. Cases 2 and 3 also need {periods}.",
        corrections=(Correction("Every profit", f"from $C_o$ = {ORDERING_COST:g}", f"from {stated:g}"),),
    ).sized(percent_change(profits, with_stated.TP))


def _case_3(study: Study) -> Finding:
    borrowed = study.rounded[study.rounded.case == 3]
    x = Rows.from_table(study.implied.loc[borrowed.index].assign(**borrowed))
    own = borrowed.assign(TP=FORMULAS.value("CTP3", x))
    evidence = (
        f"Per cycle and with the inferred $C_o$, $L$ and $M$, Eq. 12 gives {share(study.given(borrowed).TP, len(own))} "
        f"printed profits of Case 3, and Eq. 15 gives {study.given(own).TP or 'none'}."
    )
    results = Correction("Case 3's results", "from Eq. 12, and Eq. 28 without $i_e$", "from Eqs. 15 and 28")
    return replace(
        CASE_3,
        summary="Case 3 takes its interest from Case 2: in its printed profits, and in Eqs. 32 and 33 for its price.",
        evidence=f"{evidence} Its printed times take no account of interest earned.",
        confidence="inferred",
        for_authors=f"{CASE_3.summary} Was Case 3 also computed with it? {evidence}",
        corrections=(*CASE_3.corrections, results),
    ).sized(percent_change(borrowed.TP, own.TP))


def interest_rate(audit: Audit, table5: pd.DataFrame) -> None:
    """Profit is linear in ie, so each row of inputs and printed results implies a value for it."""
    x = Rows.from_table(table5)
    at_zero, at_one = (readings.cycle_profit(x, ie=rate) for rate in (0, 1))
    rates = (x.TP - at_zero) / (at_one - at_zero)
    rate = round(float(np.median(rates)), 3)
    agreeing = int(np.sum(rates.round(3) == rate))
    if agreeing >= _MOST * len(rates):
        finding = Finding(
            "interest-rate",
            "wrong_parameter",
            f"The paper gives no value for the interest rate earned. Its profits imply $i_e$ = {rate:g}.",
            evidence=f"Solved for $i_e$, {share(agreeing, len(rates))} rows of Table 5 give that to three decimals.",
            effect="Cases 2 and 3 cannot be computed without a value. We use this one throughout.",
            confidence="inferred",
            size=0,
            for_authors=f"Was $i_e$ = {rate:g}? Table 5 implies it, and we use it throughout.",
            corrections=(Correction("Section 4, inputs", "no $i_e$", f"$i_e$ = {rate:g}"),),
        )
        audit.file(finding)


def _table_7(audit: Audit, study: Study) -> None:
    """Where Table 7 names Case 1 and t1 is past M, Case 2 is open to the same policy."""
    table = audit.tables["Table 7"]
    rows = study.optimal.loc["Table 7"].assign(**values(table.printed)).query("case == 1 and t1 >= M")
    in_advance, on_credit = (FORMULAS.value(name, Rows.from_table(rows)) for name in ("TP1", "TP2"))
    gains = pd.Series(100 * (on_credit - in_advance) / np.abs(in_advance), rows.index)
    _interest_on_stock(audit, study, rows[gains <= 0])
    beaten = rows[gains > 0]
    where, best = listed(f"$M$ = {M:g}" for M in beaten.M), table.recomputed.case[beaten.index]
    finding = Finding(
        "table7-case",
        "suboptimal",
        f"At {where}, Table 7 names Case 1 as best, though the same policy earns more in Case 2.",
        effect="The dip in profit that the paper describes is not there.",
        corrections=(
            Correction(f"Table 7, {where}", "Case 1", listed(f"Case {k:g}, the best per year" for k in best)),
            Correction("The text below Table 7", "profit falls once", "it rises with $M$ in every row"),
        ),
    ).sized(gains[beaten.index])
    statement = "Where it names Case 1, its policy earns no more on credit."
    evidence = f"Where the printed $t_1$ is past $M$, Eq. 12 is above Eq. 9 at {where or 'no $M$'}."
    audit.state("Table 7", "claim", statement, beaten.empty, evidence, finding)
    if len(beaten):
        audit.rule_out(finding, "Table 7", table.mask((row, "case") for row in beaten.index))
        in_case_1 = readings.policies(study.implied.loc["Table 7"].loc[beaten.index].assign(case=1))
        audit.explain(finding, "Table 7", in_case_1[RESULTS])


def _interest_on_stock(audit: Audit, study: Study, winners: pd.DataFrame) -> None:
    """Case 2 with alpha = 1 and M = 0 is the contract of Case 1. `winners` are Case 1's rows in Table 7."""

    def profits(rows: pd.DataFrame) -> tuple[Real, Real]:
        x = Rows.from_table(rows)
        return FORMULAS.value("TP1", x), FORMULAS.value("TP2", x, alpha=1, M=0)

    free, charged = solve(EXAMPLES[1], case=1).TP, solve(EXAMPLES[1].replace(alpha=1, M=0), case=2).TP
    decided = winners[FORMULAS.value("TP2", Rows.from_table(winners)) > profits(winners)[1]]
    evidence = (
        rf"With $\alpha$ = 1 and $M$ = 0 they are one contract, yet the best $TP_1$ is {free:.2f} and the best "
        f"$TP_2$ is {charged:.2f}."
    )
    effect = (
        "Either rule can stand alone, but Step 13 compares them, and this alone makes Case 1 win in Table 7 at "
        f"{listed(f'$M$ = {M:g}' for M in decided.M) or 'no $M$'}."
    )
    summary = "Case 2 pays interest on stock that has been paid for (Eq. 10), and Case 1 does not (Eq. 8)."
    finding = Finding(
        "interest-on-stock",
        "inconsistent",
        summary,
        effect,
        evidence,
        for_authors=f"{summary} {evidence} {effect} Should Case 1 pay it too? This sheet assumes so.",
        corrections=(Correction("Every formula of Case 1", "$C_h$", "$C_h + i_p C_p$"),),
    )
    if not np.isclose(free, charged):
        printed = study.stated.assign(**values(study.printed)).query("case == 1")
        audit.file(finding.sized(percent_change(*profits(printed))))


_MISPRINTS = {
    "exchanged-digits": "Are two digits exchanged?",
    "stray-digit": "Has an extra digit slipped in after the decimal point?",
    "wrong-percentages": "Are this time and its percentage misprinted? They contradict each other.",
    "sign": "Is a minus sign lost?",
    "digit": "Is one digit wrong? That alone is weak evidence, since a small gap often fits it by chance.",
}
_DOUBTFUL = ("sign", "digit")
"""No percentage shows that a profit's wrong sign or last digit is the paper's, and not our copy's."""


def _misprints(audit: Audit, study: Study) -> None:
    """The cells of Tables 1 to 3 that `rounded` misses, though it gives the rest of their row and their block."""
    found = defaultdict(list)
    for source in COST_TABLES:
        table = audit.tables[source]
        missed = table.unexplained[RESULTS]
        in_block = missed.groupby(lambda row: row.split()[0]).transform("sum")
        lone = (missed & (in_block == 1)).mul(missed.sum(axis=1) == 1, axis=0)
        for row, column in true_cells(lone.drop(columns="p")):
            if slip := _slip(table.printed, row, column, study.rounded.at[(source, row), column]):
                name = f"{file_stem(source)}-{slip}" if slip in _DOUBTFUL else slip
                found[name, slip].append((source, row, column))

    for (name, slip), cells in found.items():
        lines, sizes = zip(*(_misprint(audit, study, *cell) for cell in cells), strict=True)
        finding = Finding(
            name,
            "misprint",
            f"In {listed(dict.fromkeys(cell[0] for cell in cells))}, a value does not fit the rest of its row. "
            + _MISPRINTS[slip],
            evidence=" ".join(f"{line.place}: {line.printed} should be {line.correct}." for line in lines),
            effect="None on any other row.",
            confidence="possibly_extraction" if slip in _DOUBTFUL else "inferred",
            for_authors=_MISPRINTS[slip],
            corrections=lines,
        ).sized(sizes)
        for source, row, column in cells:
            table = audit.tables[source]
            value, percentage = table.mask([(row, column)]), table.mask([(row, f"{column} %")])
            if slip == "wrong-percentages":  # no slip that we know gives the time, so that stays unexplained
                audit.rule_out(finding, source, percentage)
            else:  # the percentage too, if it was worked out from the misprinted value
                follows = percentage & table.given_by(changes(values(table.printed)))
                audit.explain_cells(finding, source, value | follows)


def _slip(printed: pd.DataFrame, row: str, column: str, computed: float) -> str | None:
    """The key in `_MISPRINTS` of what turns the computed value into the printed one, if anything does."""
    text = printed.at[row, column]
    typo = mistyped(text, computed, row, column)
    if column == "TP":
        return typo.cause if typo and typo.cause in _DOUBTFUL else None
    if typo and typo.cause == "transposed":
        return "exchanged-digits"
    shortened = [text[:k] + text[k + 1 :] for k in range(text.index(".") + 1, len(text) - 1)]
    if any(verdict(shorter, computed) == "match" for shorter in shortened):
        return "stray-digit"
    if check_percentages(printed.loc[[row]], {f"{column} %": column}, printed.loc[BASE_ROW]):
        return "wrong-percentages"
    return None


def _misprint(audit: Audit, study: Study, source: str, row: str, column: str) -> tuple[Correction, float]:
    """A misprint's line on the sheet, and the percentage by which it changes the profit."""
    text, right = study.printed.at[(source, row), column], study.rounded.loc[[(source, row)]]
    wrong, (parameter, change) = right.assign(**{column: float(text)}), row.split()
    place = f"{source}, row {audit.symbol(parameter)} {change}, {audit.symbol(column)}"
    correct = f"{like(text, right[column].item())} (to fit the rest of its printed row)"
    profits = (wrong.TP, right.TP) if column == "TP" else (study.earned(wrong), study.earned(right))
    return Correction(place, text, correct), percent_change(*profits).item()
