"""Which computation answers each of Manavizadeh's printed numbers, and what accounts for the rest."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from invlib._base.arrays import Real
from invlib._modelling.scenarios import by_percent
from invlib._numerics.rows import Rows
from invlib._replication.steps import percent_change, published, recompute
from invlib.audit import Audit, Finding
from invlib.audit.printed import values, verdict, verdicts
from invlib.audit.sensitivity import check_percentages
from invlib.audit.slips import explain_slips
from invlib.papers import manavizadeh
from invlib.papers.manavizadeh import PAPER, equations, readings, statements
from invlib.papers.manavizadeh.as_printed import Equations
from invlib.papers.manavizadeh.statements import EXAMPLES

RESULTS = ["p", "T", "t1", "TP"]
PERCENTAGES = {f"{name} %": name for name in RESULTS}
SOURCES = ["Example", *(f"Table {number}" for number in range(1, 8))]


def scenarios(source: str) -> pd.DataFrame:
    """The stated inputs of each row of a table, and the case that it prints. N goes to the nearest whole number."""
    printed = published(PAPER, source)
    if source == "Example":
        cases = [1, 2, 3, 1 + values(printed).TP.argmax()]
        return pd.DataFrame([vars(EXAMPLES[case]) | {"case": case} for case in cases], printed.index)
    case = (SOURCES.index(source) - 1) % 3 + 1
    base = EXAMPLES[case]
    if "change" in printed:
        table = by_percent(base, printed.parameter, printed.change).set_axis(printed.index)
        return table.assign(N=table.N.round(), case=case)[[*vars(base), "case"]]
    table = pd.DataFrame(vars(base) | {"case": case}, printed.index)
    return table.assign(**values(printed[table.columns.intersection(printed.columns)]))


def replicate() -> Audit:
    audit = Audit(PAPER.key)
    stated = pd.concat({source: scenarios(source) for source in SOURCES})
    for source in SOURCES:
        _compare(audit, source, stated.loc[source])

    text = pd.concat({source: table.printed[RESULTS] for source, table in audit.tables.items()})
    used = readings.inputs(stated).join(values(text))
    best = pd.DataFrame(readings.best_policy(Rows.from_table(used)), used.index)
    for source, reading in best.assign(TP=readings.profit(Rows.from_table(used))).groupby(level=0):
        audit.tables[source].readings["per cycle"] = reading.droplevel(0)

    faults = {
        "per-cycle": _prices(audit, text, used, best),
        "profits": _profits(audit, text, stated, used),
        "case-3": _case_3(audit, text, used),
        "table7": _cases(audit, used.loc["Table 7"]),
    }
    _exchanged_digits(audit, text, used, best)
    _misprinted_profits(audit, used)
    _percentages(audit)
    equations.check(audit, faults["case-3"])
    statements.check(audit, stated, used, faults)
    return audit


def _compare(audit: Audit, source: str, stated: pd.DataFrame) -> None:
    printed, inputs = published(PAPER, source), stated.drop(columns="case")
    solved = recompute(PAPER, source, inputs, **({} if "case" in printed else {"case": stated.case}))
    if source == "Example":
        solved.iloc[-1] = solved.iloc[solved.TP[:-1].argmax()]
    if "change" in printed:
        solved[list(PERCENTAGES)] = percent_change(
            solved[RESULTS], solved.loc["Ch 0%", RESULTS].astype(float)
        )
    audit.compare(source, printed[printed.columns.intersection(["case", *RESULTS, *PERCENTAGES])], solved)


def _given(text: pd.DataFrame, name: str, alternative: Real) -> pd.Series:
    """Where `alternative` rounds or truncates to a printed column."""
    return verdicts(text[[name]], pd.DataFrame({name: alternative}, text.index))[name] == "match"


def _explain(audit: Audit, finding: Finding, alternative: pd.DataFrame) -> None:
    for source, part in alternative.groupby(level=0, sort=False):
        audit.explain(finding, source, part.droplevel(0))


def _prices(audit: Audit, text: pd.DataFrame, used: pd.DataFrame, best: pd.DataFrame) -> Finding:
    off = (used - best)[["t1", "T"]]

    losses = []
    for case, params in EXAMPLES.items():
        earned = manavizadeh.objective(
            params, case=case, **used.loc[("Example", f"Case {case}"), ["p", "t1", "T"]]
        )
        optimum = manavizadeh.solve(params, case=case)
        losses.append(
            f"{earned:.1f} in Case {case}, where p = {optimum.p:.2f}, t1 = {optimum.t1:.4f} and "
            f"T = {optimum.T:.4f} earn {optimum.TP:.1f} ({optimum.TP / earned - 1:+.0%})"
        )
    finding = Finding(
        "per-cycle",
        "suboptimal",
        "The printed policies maximise the profit of one cycle, not the profit per year that the paper defines.",
        evidence=f"Maximising the profit of a cycle, without dividing by T, gives {_given(text, 'p', best.p).sum()} "
        f"of the {len(text)} printed prices at printed precision; the stated model gives "
        f"{sum((table.verdicts.p == 'match').sum() for table in audit.tables.values())}. No printed price or time "
        "enters this. In Case 3 we take the timing for each price from Eqs. 28 and 30 without interest earned, "
        "and the price whose timing scores best in Eq. 12. The times themselves are not accounted for: the printed "
        f"t1 and T lie a median {off.t1.median():.4f} and {off['T'].median():.4f} above those computed.",
        effect=f"Under the stated inputs the example's policies earn, per year, {'; '.join(losses)}.",
    )
    _explain(audit, finding, best[["p"]])
    return finding


def _profits_given(text: pd.DataFrame, stated: pd.DataFrame, used: pd.DataFrame) -> dict[str, int]:
    """How many printed profits the reading gives, and how many with each of its parts undone."""
    x, given = Rows.from_table(used), Rows.from_table(stated)
    own_formula = Equations(x, x.case, x.p, x.t1, x.T).per_cycle()
    trials = {
        "all": readings.nearest_profit(x),
        "Eq. 15 for Case 3": np.where(x.case == 3, own_formula, readings.nearest_profit(x)),
        **{f"the stated {n}": readings.nearest_profit(x, **{n: getattr(given, n)}) for n in ("Co", "L", "M")},
        "N rounded to the nearest": readings.nearest_profit(x, N=given.N),
    }
    return {name: int(_given(text, "TP", profits).sum()) for name, profits in trials.items()}


def _profits(audit: Audit, text: pd.DataFrame, stated: pd.DataFrame, used: pd.DataFrame) -> Finding:
    x, counts = Rows.from_table(used), _profits_given(text, stated, used)
    total = counts.pop("all")
    implied = (readings.profit(x, Co=0) - used.TP)["Table 4"]
    example = Rows.from_table(used.loc["Example"].iloc[:3])
    finding = Finding(
        "profits",
        "wrong_parameter",
        f"The printed profits are those of one cycle, with an ordering cost of {implied.mean():.0f} and not the "
        f"stated {stated.Co.iloc[0]:g}.",
        evidence=f"Each profit is evaluated at its row's printed policy, with no optimiser. Every row of Table 4 then "
        f"implies a Co within {np.ceil(1e3 * (implied - readings.ORDERING_COST).abs().max()) / 1e3:g} of "
        f"{readings.ORDERING_COST:g}. We also take L = {readings.LEAD}, M = 0.332 or 0.666 (0.664 off the base rows "
        "of Table 3), a whole number next to each fractional N, and Eq. 12 for Case 3. That gives "
        f"{_given(text, 'TP', readings.profit(x)).sum()} of the {len(text)} profits at printed precision, and {total} "
        "when the times may be any that round to the printed ones. Undoing one choice at a time leaves "
        f"{', '.join(f'{count} with {name}' for name, count in counts.items())}.",
        effect=f"None on the printed policies, since Co drops out of a maximum per cycle. Case 1's policy is "
        f"credited with {example.TP[0]:.1f}; with the stated Co it earns "
        f"{readings.profit(example, Co=stated.Co.iloc[0])[0]:.1f} in a cycle of {example.T[0]:.2f} years.",
    )
    _explain(audit, finding, pd.DataFrame({"TP": readings.nearest_profit(x)}, used.index)[used.case < 3])
    return finding


def _case_3(audit: Audit, text: pd.DataFrame, used: pd.DataFrame) -> Finding:
    text, used = text[used.case == 3], used[used.case == 3]
    x, params = Rows.from_table(used), EXAMPLES[3]
    borrowed, own = readings.nearest_profit(x), Equations(x, 3, x.p, x.t1, x.T).per_cycle()
    best = manavizadeh.solve(params, case=3)
    p = Equations(params, 3, best.p, best.t1, best.T).price()
    finding = Finding(
        "case-3",
        "equation",
        "Case 3 borrows the interest of Case 2: in its printed profits, and in Eqs. 32 and 33 for its price.",
        evidence="Evaluated per cycle at the printed policies, with the inputs that fit Cases 1 and 2, Eq. 12 gives "
        f"{_given(text, 'TP', borrowed).sum()} of the {len(text)} profits of Case 3, and its own Eq. 15 gives "
        f"{_given(text, 'TP', own).sum()}. For t1 < M, Eq. 12 charges interest on stock that is no longer there. "
        f"At the optimal timing for M = 8/12, Eq. 33 gives the price {p:.3f} in place of {best.p:.3f}.",
        effect=f"The profits of Table 6 are up to {(own - used.TP)['Table 6'].max():.1f} too low for their policies. "
        f"The price of Eq. 33 loses {best.TP - manavizadeh.objective(params, case=3, p=p, t1=best.t1, T=best.T):.1g} "
        "a year.",
    )
    _explain(audit, finding, pd.DataFrame({"TP": borrowed}, used.index))
    return finding


def _cases(audit: Audit, used: pd.DataFrame) -> Finding:
    """The labels of Table 7. Its own policy for Case 1 is open to Case 2 wherever M <= t1."""
    x, profits = Rows.from_table(used), []
    for case in (1, 2, 3):
        y = x.plus(case=np.full(len(used), case))
        y = y.plus(**readings.best_policy(y))
        profits.append(np.where((case == 1) | ((y.t1 >= y.M) == (case == 2)), readings.profit(y), -np.inf))
    chosen = pd.DataFrame({"case": 1 + np.argmax(profits, axis=0)}, used.index)
    table = audit.tables["Table 7"]
    table.readings["per cycle"] = table.readings["per cycle"].join(chosen)
    audit.explain(audit.filed[f"{PAPER.key}-per-cycle"], "Table 7", chosen)

    on_credit = pd.Series(readings.profit(x, case=2), used.index)
    beaten = (used.case == 1) & (used.t1 >= used.M) & (on_credit > used.TP)
    finding = Finding(
        "table7-case",
        "suboptimal",
        "Table 7 names Case 1 as best where its own policy earns more in Case 2.",
        evidence=" ".join(
            f"At {row}, the printed t1 = {used.t1[row]} is past M, so Case 2 is open to the same policy. Scored as "
            f"the table scores, it earns {on_credit[row]:.2f} there and {used.TP[row]:.2f} in Case 1."
            for row in used.index[beaten]
        ),
        effect=f"Taking the credit gains {(on_credit / used.TP - 1)[beaten].max():.1%} with no change of policy, "
        "and the dip in profit that the paper describes is gone.",
    )
    audit.rule_out(finding, "Table 7", beaten.to_frame("case"))
    return finding


def _misprinted_profits(audit: Audit, used: pd.DataFrame) -> None:
    """Slips in a profit that is the only one still open in its block. Several would share another cause."""
    for source, table in audit.tables.items():
        x, still_open = Rows.from_table(used.loc[source]), table.unexplained.TP
        alone = still_open.groupby(lambda row: row.split()[0]).transform("sum") < 2
        profits = np.where(still_open, readings.profit(x), readings.nearest_profit(x))
        explain_slips(audit, source, pd.DataFrame({"TP": profits}, alone.index)[alone], doubtful=("sign",))


def _exchanges(row: pd.Series) -> Iterator[tuple[str, str]]:
    """Each printed time of a row, with each pair of neighbouring decimals exchanged."""
    for name, text in row[["t1", "T"]].items():
        for k in range(text.index(".") + 1, len(text) - 1):
            yield name, text[:k] + text[k + 1] + text[k] + text[k + 2 :]


def _exchanged_digits(audit: Audit, text: pd.DataFrame, used: pd.DataFrame, best: pd.DataFrame) -> None:
    """Times that contradict the profit beside them, until two digits are exchanged."""
    lines, losses, cells = [], [], []
    for source, table in audit.tables.items():
        for row in table.printed.index[table.unexplained.TP]:
            key = source, row
            x = Rows.from_table(used.loc[[key]])
            for name, mended in _exchanges(text.loc[key]):
                before, after = np.abs(np.array([used.at[key, name], float(mended)]) - best.at[key, name])
                profit = readings.nearest_profit(x, **{name: float(mended)})[0]
                if after < before / 10 and verdict(text.TP[key], profit) == "match":
                    lines.append(
                        f"In {source}, row {row}, {name} = {text.at[key, name]} gives {readings.profit(x)[0]:.3f}, "
                        f"and {mended} gives the printed {text.TP[key]}."
                    )
                    losses.append(1 - readings.profit(x)[0] / profit)
                    cells.append((source, pd.DataFrame({name: True, "TP": True}, [row])))
    for source, marked in cells:
        finding = Finding(
            "exchanged-digits",
            "misprint",
            f"In {len(cells)} printed times, two digits are exchanged.",
            evidence=f"Each contradicts the profit per cycle in its own row. {' '.join(lines)} The exchange also "
            "brings each time at least ten times nearer to the best one per cycle.",
            effect=f"Following the printed time would lose up to {max(losses):.0%} of the row's profit.",
            confidence="inferred",
        )
        audit.rule_out(finding, source, marked)


def _percentages(audit: Audit) -> None:
    """A percentage is accounted for if its own values exclude it, or give it and are accounted for themselves."""
    tables = {source: table for source, table in audit.tables.items() if "p %" in table.printed}
    flags = {s: check_percentages(t.printed, PERCENTAGES, t.printed.loc["Ch 0%"]) for s, t in tables.items()}
    own, excluded = {}, sum(map(len, flags.values()))
    for source, table in tables.items():
        printed = values(table.printed[RESULTS])
        own[source] = percent_change(printed, printed.loc["Ch 0%"]).add_suffix(" %")
        reading = table.readings["per cycle"]
        table.readings["per cycle"] = reading.join(own[source])
        # A percentage that its own value excludes may be that of the value before a slip.
        for flag in list(flags[source]):
            (row, percent), cell = flag.cells
            slip = audit.filed.get(table.findings.at[cell])
            unslipped = percent_change(reading.at[cell], printed.at["Ch 0%", cell[1]])
            if (
                slip
                and slip.kind == "misprint"
                and verdict(table.printed.at[row, percent], unslipped) == "match"
            ):
                audit.rule_out(slip, source, pd.DataFrame({percent: True}, [row]))
                flags[source].remove(flag)

    cells = sum(table.printed[list(PERCENTAGES)].size for table in tables.values())
    follow = sum(table.given_by(own[source]).sum(axis=None) for source, table in tables.items())
    inherited = Finding(
        "percentages",
        "inconsistent",
        "The percentages of Tables 1 to 3 are those of the printed values, and so differ as those do.",
        evidence=f"Of the {cells} percentages, {follow} follow at printed precision from the value beside them and "
        f"the table's base row, and {cells - excluded} do once the rounding of both is allowed for. "
        "This is arithmetic on printed numbers, not a recomputation, so we count a percentage "
        "as explained only where both of those values are. Those of t1 and T therefore stay unexplained.",
        effect="Raising the holding cost by 75% in Case 1 changes the profit by "
        f"{tables['Table 1'].recomputed.at['Ch +75%', 'TP %']:.1f}%, where Table 1 has "
        f"{tables['Table 1'].printed.at['Ch +75%', 'TP %']}%.",
    )
    wrong = Finding(
        "wrong-percentages",
        "misprint",
        "A percentage contradicts the value beside it.",
        evidence=" ".join(f"{source}: {flag.evidence}" for source in flags for flag in flags[source]),
        effect="None on any policy or profit.",
    )
    for source, table in tables.items():
        for flag in flags[source]:
            audit.rule_out(wrong, source, pd.DataFrame({flag.cells[0][1]: True}, [flag.cells[0][0]]))
        settled = ~table.unexplained[RESULTS]
        audit.rule_out(inherited, source, (settled & settled.loc["Ch 0%"]).add_suffix(" %"))
