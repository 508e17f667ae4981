"""Why the printed tables differ from the stated model: one finding for each cause, each sized on its own."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from invlib._core.rows import Rows
from invlib._replication.steps import policy_losses
from invlib.audit import Audit, Correction, Finding
from invlib.audit.printed import values, verdicts
from invlib.audit.record import count
from invlib.audit.words import listed, percent, share
from invlib.papers.manavizadeh import PAPER, readings
from invlib.papers.manavizadeh.formulas import FORMULAS
from invlib.papers.manavizadeh.inputs import COST_TABLES, EXAMPLES, ORDERING_COST, RESULTS

_MOST = 0.8
"""The share of every column that the reading must give before it may explain anything. Chance gives next to none."""


class Study(NamedTuple):
    """All the rows of the paper, indexed by source and row.

    Attributes:
        printed: the results, as text.
        optimal: the stated inputs, with their optima under the stated model.
        implied: the inputs that the printed profits imply.
        reading: the results that `readings.policies` gives for those.
    """

    printed: pd.DataFrame
    optimal: pd.DataFrame
    implied: pd.DataFrame
    reading: pd.DataFrame

    def given(self, results: pd.DataFrame) -> pd.Series:
        """How many numbers of each printed column `results` gives."""
        return (verdicts(self.printed, results) == "match").sum()

    def fits(self) -> bool:
        return bool((self.given(self.reading) >= _MOST * len(self.printed)).all())


def explain(audit: Audit, study: Study) -> None:
    """Credit each number that the reading gives, and its percentage, to the cause that fixes its last digits."""
    unrounded = readings.policies(study.implied, readings.exact)
    _credit(audit, _per_cycle(study, unrounded), ["case", "p"])
    _credit(audit, _rounding(study, unrounded), ["t1", "T"])
    _credit(audit, _ordering_cost(study), ["TP"], cases=(1, 2))
    _credit(audit, _case_3(study), ["TP"], cases=(3,))
    interest_rate(audit, study.implied.loc["Table 5"].join(values(study.printed.loc["Table 5"])))
    _percentages(audit)


def _credit(audit: Audit, finding: Finding, results: list[str], cases: tuple[int, ...] = (1, 2, 3)) -> None:
    for source, table in audit.tables.items():
        reading = table.readings[readings.NAME]
        columns = [name for name in reading if name.removesuffix(" %") in results]
        audit.explain(finding, source, reading.loc[reading.case.isin(cases), columns])


def _gaps(results: pd.DataFrame, reference: pd.DataFrame) -> pd.DataFrame:
    """How far each result is from its reference, in percent."""
    return 100 * (results[RESULTS] / reference[RESULTS] - 1).abs()


def _per_cycle(study: Study, unrounded: pd.DataFrame) -> Finding:
    printed, rows = values(study.printed), len(study.printed)
    typical_loss = policy_losses(PAPER, study.optimal, unrounded).median()
    return Finding(
        "per-cycle",
        "suboptimal",
        "The printed policies maximise the profit of one cycle, not the profit per year that the paper defines.",
        evidence=f"Maximising a cycle's profit, not divided by $T$, gives {share(study.given(unrounded).p, rows)} "
        f"printed prices, and cycle lengths typically within {percent(_gaps(printed, unrounded)['T'].median())} of "
        f"the printed ones. The stated model gives {study.given(study.optimal).p or 'none'} of the prices.",
        effect=f"Cycles are typically {percent(_gaps(unrounded, study.optimal)['T'].median())} too long, which "
        f"gives up {percent(typical_loss)} of the profit per year.",
        size=typical_loss,
        blocks_method=True,
        corrections=tuple(
            Correction(
                f"§4, Case {case}: $p, t_1, T, TP$",
                ", ".join(study.printed.loc[("Example", f"Case {case}"), ["p", "t1", "T", "TP"]]),
                "{p:.2f}, {t1:.4f}, {T:.4f}, {TP:.4f}".format(**study.optimal.loc["Example", f"Case {case}"]),
            )
            for case in EXAMPLES
        ),
    )


def _rounding(study: Study, unrounded: pd.DataFrame) -> Finding:
    plain = readings.policies(study.implied, readings.three_digits)
    with_digit, without_digit, exact = (
        study.given(results)[["t1", "T"]].sum() for results in (study.reading, plain, unrounded)
    )
    shifts = _gaps(study.reading, unrounded)[["t1", "T"]].to_numpy()
    losses = [policy_losses(PAPER, study.optimal, results) for results in (study.reading, unrounded)]
    return Finding(
        "rounded-coefficients",
        "approximation",
        "The printed times come out when the coefficients of the conditions for one cycle are rounded to three digits.",
        evidence=f"From the inputs that the profits imply, that gives {share(with_digit, 2 * len(study.printed))} "
        "printed times, if a coefficient in the thousands repeats its third digit as its fourth. Without that repeat "
        f"it gives {without_digit}, and with exact coefficients {exact}. We found the rule by searching about 18,000 "
        "placements of the rounding, and have not identified a program that follows it.",
        effect=f"It moves a time typically by {percent(np.median(shifts))}, and at most by {percent(shifts.max())}. "
        f"The profit per year typically moves by {percent((losses[0] - losses[1]).abs().median())} of the optimum. "
        "The rest of each time's gap comes from maximising per cycle.",
        confidence="inferred",
        size=float(np.median(shifts)),
        corrections=(Correction("All times", "From coefficients of three digits", "From exact ones"),),
    )


def _ordering_cost(study: Study) -> Finding:
    """The ordering cost, and with it the three inputs that were only rounded."""
    rows, sizes = [], {}
    for name, used in {
        "Co": f"$C_o$ = {ORDERING_COST:g}",
        "L": "$L$ = 0.0416",
        "M": "$M$ = 0.332 and 0.666, or 0.664 in most of Table 3",
        "N": "A fractional $N$ cut in Table 1, and mostly raised in Tables 2 and 3",
    }.items():
        undone = readings.policies(study.implied.assign(**{name: study.optimal[name]}))
        gaps = _gaps(study.reading, undone).TP
        sizes[name] = gaps[study.implied[name] != study.optimal[name]].median()
        rows.append([used, study.given(undone).TP, percent(sizes[name])])
    stated = EXAMPLES[1].Co
    return Finding(
        "profits",
        "wrong_parameter",
        f"The printed profits follow from an ordering cost of {ORDERING_COST:g}, not the stated {stated:g}.",
        evidence="Taken per cycle, and with the rounding that gives the times, "
        f"{share(study.given(study.reading).TP, len(study.printed))} printed profits come out with the inputs "
        "below, which we inferred from them. Each row puts one back to its stated value.",
        effect=f"The profit of a cycle is typically {percent(sizes['Co'])} too high. No printed policy changes, "
        "since a fixed cost does not move the maximum per cycle.",
        confidence="inferred",
        size=sizes["Co"],
        table=pd.DataFrame(rows, columns=["Input inferred", "Profits given without it", "Typical effect"]),
        corrections=(
            Correction("All profits", f"From $C_o$ = {ORDERING_COST:g}", f"From the stated {stated:g}"),
        ),
    )


def _case_3(study: Study) -> Finding:
    borrowed = study.reading[study.reading.case == 3]
    own = borrowed.assign(
        TP=FORMULAS.value("CTP3", Rows.from_table(study.implied.loc[borrowed.index].assign(**borrowed)))
    )
    gaps = _gaps(borrowed, own).TP
    return Finding(
        "case-3",
        "equation",
        "Case 3 takes its interest from Case 2: in its printed profits, and in Eqs. 32 and 33 for its price.",
        evidence=f"Eq. 12, which is for Case 2, gives {share(study.given(borrowed).TP, len(borrowed))} printed "
        f"profits of Case 3. At the same policies its own Eq. 15 gives {study.given(own).TP or 'none'}. "
        "Its printed times take no account of interest earned.",
        effect=f"Those profits move typically by {percent(gaps.median())}, and at most by {percent(gaps.max())}.",
        confidence="inferred",
        size=gaps.median(),
        corrections=(Correction("Profits of Case 3", "From Eq. 12", "From Eq. 15"),),
    )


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
            corrections=(
                Correction("Section 4, inputs", "No value for $i_e$", f"$i_e$ = {rate:g}, as we use here"),
            ),
        )
        audit.file(finding)


def _percentages(audit: Audit) -> None:
    tables = [audit.tables[source] for source in COST_TABLES]
    given = pd.concat([table.given_by(table.readings[readings.NAME]).filter(like="%") for table in tables])
    remark = Finding(
        "percentages",
        "inconsistent",
        "The percentages of Tables 1 to 3 differ from the model's because the values beside them do.",
        evidence=f"The computation that gives those values gives {share(count(given), given.size)} percentages.",
        effect="None of their own. Each is counted with the cause of its value.",
        remark=True,
    )
    audit.file(remark)


def best_case(audit: Audit, study: Study) -> None:
    """Table 7 names a best case. Where it names Case 1 and t1 is past M, Case 2 is open to the same policy."""
    table = audit.tables["Table 7"]
    rows = study.optimal.loc["Table 7"].assign(**values(table.printed))
    x = Rows.from_table(rows)
    in_advance, on_credit = FORMULAS.value("TP1", x), FORMULAS.value("TP2", x)
    gains = pd.Series(100 * (on_credit - in_advance) / np.abs(in_advance), rows.index)
    beaten = rows[(rows.case == 1) & (rows.t1 >= rows.M) & (gains > 0)]
    statement = "Where it names Case 1, its policy earns no more on credit."
    if beaten.empty:
        audit.state("Table 7", "claim", statement, True, "We scored each such policy in Cases 1 and 2.")
        return
    where, gain = listed(f"$M$ = {M:g}" for M in beaten.M), gains[beaten.index].max()
    finding = Finding(
        "table7-case",
        "suboptimal",
        f"At {where}, Table 7 names Case 1 as best, though the same policy earns more in Case 2.",
        effect=f"Under the stated model, taking the credit gains {percent(gain)} with no change of policy. The dip in "
        "profit that the paper describes is then gone.",
        size=gain,
        corrections=(Correction(f"Table 7, {where}", "Case 1 is best", "Credit earns more"),),
    )
    evidence = (
        f"At {where} the printed $t_1$ is past $M$, so Case 2 is open to it, and Eq. 12 is above Eq. 9."
    )
    audit.state("Table 7", "claim", statement, False, evidence, finding)
    audit.rule_out(finding, "Table 7", table.mask((row, "case") for row in beaten.index))
    in_case_1 = readings.policies(study.implied.loc["Table 7"].loc[beaten.index].assign(case=1))
    audit.explain(finding, "Table 7", in_case_1[RESULTS])
