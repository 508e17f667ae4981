"""Which computation answers each of Singh's printed numbers, and what accounts for the rest."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from invlib._base.text import to_number
from invlib._modelling.scenarios import by_percent, varied
from invlib._replication.steps import published, recompute
from invlib.audit import Audit, Finding
from invlib.audit.printed import values, verdict
from invlib.audit.slips import explain_slips
from invlib.audit.trends import Trends
from invlib.papers import singh
from invlib.papers.singh import PAPER, equations, statements
from invlib.papers.singh.model import latest
from invlib.papers.singh.readings import EXAMPLES, FIRST_ORDER, THREE_SIGNS, TWO_SIGNS, as_written, optima

RESULTS = ["s", "v", "Q", "Z"]
CASES = EXAMPLES | {"Table 4": "1"}


def replicate() -> Audit:
    audit, solved, unrounded = Audit(PAPER.key), {}, {}
    for source, case in CASES.items():
        printed = published(PAPER, source)
        if source == "Table 4":
            scenarios = by_percent(singh.Params(), printed.parameter, printed.change)
        else:
            scenarios = varied(singh.Params(), ["M"], printed.M.map(to_number))
        solved[source] = rows = recompute(PAPER, source, scenarios.set_axis(printed.index))
        readings = audit.compare(
            source, printed[RESULTS], rows, out_of_range=rows.index[rows.eta > 1]
        ).readings
        readings["first order"] = optima(FIRST_ORDER, case, rows)
        unrounded[source] = optima(TWO_SIGNS, case, rows)
        readings["two signs changed"] = as_written(unrounded[source], rows)

    first_order, signs = _first_order(audit, solved), _signs(audit, solved["Table 4"], unrounded["Table 4"])
    for source, table in audit.tables.items():
        audit.explain(first_order, source, table.readings["first order"])
        if source != "Example 3":
            audit.explain(signs, source, table.readings["two signs changed"])
    _example_3(audit, solved["Example 3"])
    _stray_cells(audit, solved["Table 4"], unrounded["Table 4"])

    equations.check(audit, first_order, signs)
    levels = solved["Table 4"][["parameter", "value"]]
    trends = Trends(audit, levels.join(values(audit.tables["Table 4"].printed)), solved["Table 4"])
    statements.check(audit, solved, trends)
    return audit


def _first_order(audit: Audit, solved: dict[str, pd.DataFrame]) -> Finding:
    """The approximation alone, with no slip in the formulas."""
    excess, lost = [], []
    for source in EXAMPLES:
        best, rough = solved[source].iloc[0], audit.tables[source].readings["first order"].iloc[0]
        excess.append(f"{rough.Z / best.Z - 1:.1%}")
        lost.append(1 - singh.objective(singh.Params(M=best.M), s=rough.s, v=rough.v) / best.Z)
    best, rough = solved["Example 1"].iloc[0], audit.tables["Example 1"].readings["first order"].iloc[0]
    exact, kept = (
        abs(terms["decay"]) * best["T"] / best.d
        for terms in (
            singh.breakdown(singh.Params(), s=best.s, v=best.v),
            FIRST_ORDER(singh.Params(), best.s, best.v).costs(),
        )
    )
    return Finding(
        "first-order",
        "approximation",
        "Eq. 6, given as the solution of Eq. 3, and all that follows from it keep only the first power of beta.",
        evidence=f"Beta is small, but the expansion is in beta T²/2, which is {best.beta * best['T'] ** 2 / 2:g} in "
        f"the examples. At the optimum of Example 1, {exact:.1f} units decay where Eq. 14 counts {kept:.1f}.",
        effect=f"Alone, it moves the optimum of Example 1 from s = {best.s:.2f}, v = {best.v:.4f} to "
        f"s = {rough.s:.2f}, v = {rough.v:.4f}, and overstates the profit of the three examples by "
        f"{', '.join(excess[:2])} and {excess[2]}. Following its policies would cost at most {max(lost):.2%}.",
    )


def _signs(audit: Audit, solved: pd.DataFrame, unrounded: pd.DataFrame) -> Finding:
    """Try each sign of three terms in the h2 bracket of Eq. 15 against Table 4."""
    table, example = audit.tables["Table 4"], audit.tables["Example 1"]
    hits = {}
    for signs in product((1, -1), repeat=3):
        found = optima(partial(FIRST_ORDER, signs=signs), "1", solved)
        hits[signs] = table.given_by(as_written(found, solved)).sum(axis=None)
    ours = hits.pop(TWO_SIGNS.keywords["signs"])
    plain = table.given_by(unrounded).sum(axis=None)
    rough, read = (reading.iloc[0] for reading in example.readings.values())
    earned = singh.objective(singh.Params(), s=read.s, v=read.v)
    return Finding(
        "holding-signs",
        "equation",
        "The results follow from the first-order forms with two wrong signs in the holding cost of Eq. 15.",
        evidence="The integral gives +2v³ in the h2 bracket, and the paper prints -2v³. The term that begins "
        "15T(v + td)² is cut off in our copy, and its sign is inferred. With both reversed, s and v truncated, Q "
        f"evaluated at the truncated values and Z given to six significant digits, {ours} of the {table.size} cells "
        f"of Table 4 come out at printed precision ({plain} without those habits of rounding). Of the {len(hits)} "
        f"other choices of three signs, the best gives {max(hits.values())}.",
        effect=f"On top of the first-order forms, the signs move Example 1 from s = {rough.s:.2f}, v = {rough.v:.4f} "
        f"to s = {read.s:.2f}, v = {read.v:.4f}, and add {read.Z - rough.Z:.0f} to its profit. That policy earns "
        f"{earned:.0f} in the stated model, not {read.Z:.0f}; the optimum earns {example.recomputed.Z.iloc[0]:.0f}.",
        confidence="inferred",
    )


def _example_3(audit: Audit, solved: pd.DataFrame) -> None:
    table = audit.tables["Example 3"]
    two, three = table.readings["two signs changed"], as_written(optima(THREE_SIGNS, "2.2", solved), solved)
    table.readings["three signs changed"] = three
    hits = [table.given_by(reading).sum(axis=None) for reading in (two, three)]
    change = (three - two).iloc[0]
    finding = Finding(
        "example3-sign",
        "inconsistent",
        "Example 3 needs a third wrong sign in Eq. 15, which the other results do not have.",
        evidence=f"The reading that gives the other examples gives {hits[0]} of its {table.size} numbers. With the "
        f"last term of the h2 bracket reversed as well, it gives {hits[1]}. This rests on that one example.",
        effect=f"The third sign moves v by {change.v:.4f} and the profit by {change.Z:.1f}.",
        confidence="inferred",
    )
    audit.explain(finding, "Example 3", three)


def _stray_cells(audit: Audit, solved: pd.DataFrame, unrounded: pd.DataFrame) -> None:
    """The cells of Table 4 that its own reading misses."""
    table = audit.tables["Table 4"]
    reading = table.readings["two signs changed"]
    cells: Any = (table.unexplained & table.given_by(unrounded)).stack().loc[lambda found: found].index
    listed = (
        f"row {row}, {name} is {table.printed.at[row, name]} and not {reading.at[row, name]:.2f}"
        for row, name in cells
    )
    finding = Finding(
        "table4-unrounded",
        "inconsistent",
        f"In Table 4, {len(cells)} cells keep digits that the other rows lose in rounding.",
        evidence=f"In {'; '.join(listed)}. Each is the value at the unrounded optimum of the same formulas.",
        effect="None on the policy or the profit.",
        confidence="inferred",
    )
    audit.explain(finding, "Table 4", unrounded)
    explain_slips(audit, "Table 4", reading)

    # Eq. 9 ties a row's price to its own Q and Z, whatever its v, with no optimiser involved.
    for row in table.printed.index[table.unexplained.s]:
        x, printed = singh.Params(**solved.loc[row, list(singh.MODEL.parameters)]), table.printed.loc[row]
        s, Q, times = float(printed.s), float(printed.Q), np.linspace(latest(x), 0, 2001)
        v = np.interp(Q, TWO_SIGNS(x, s, times).eq_9(), times)
        Z = TWO_SIGNS(x, s, v).profit("1")
        if verdict(printed.Z, float(f"{Z:.6g}")) == "mismatch":
            best = reading.loc[row]
            cost = best.Z - TWO_SIGNS(x, s, best.v).profit("1")
            finding = Finding(
                "table4-price",
                "misprint",
                "One price in Table 4 contradicts the rest of its own row.",
                evidence=f"In row {row}, at the printed price {printed.s}, Eq. 9 gives the printed Q only for "
                f"v = {v:.3f}, where the table's own profit function is {Z:.1f} and not {printed.Z}. "
                f"That function peaks at s = {best.s:.3f}, which gives both.",
                effect=f"Charging the printed price would cost {cost:.1f} of a profit of {best.Z:.0f}.",
                confidence="inferred",
            )
            if table.given_by(reading).loc[row, ["Q", "Z"]].all():
                audit.rule_out(finding, "Table 4", pd.DataFrame({"s": True}, [row]))
