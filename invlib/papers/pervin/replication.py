"""Pervin's printed numbers against our repair, and the arguments that exclude them with no solver.

The arguments use the paper's own numbers and equations only. Each must still hold when the printed values
are moved up or down by one unit of their last digits.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from invlib._base.arrays import Real
from invlib._numerics.rows import Rows
from invlib._replication.steps import published, recompute
from invlib.audit import Audit, Finding
from invlib.audit.printed import last_place
from invlib.audit.sensitivity import Flag, screen
from invlib.papers import pervin
from invlib.papers.pervin import PAPER, equations, readings, statements
from invlib.papers.pervin.as_printed import Equations, best_length, least_cost
from invlib.papers.pervin.readings import EXAMPLES, RESULTS, TABLES, Optima, at_printed_times, implied_times

COSTS = ["A", "c", "a", "b"]
"""The tabulated parameters whose rise lowers no term of Eq. 7."""


class Argument(NamedTuple):
    """A reason why `cells` cannot be optima. `scope` says whether it excludes each of them or a combination."""

    finding: Finding
    test: str
    scope: str
    cells: pd.DataFrame


def replicate() -> Audit:
    audit, optima = Audit(PAPER.key), Optima()
    solved = recompute(PAPER, "Examples and tables", optima.table.drop(columns=RESULTS))
    implied = readings.from_own_row(optima)
    for source in [*EXAMPLES, *TABLES]:
        printed = published(PAPER, source)
        unknown = ["Delta1", "Delta2"] * (source in EXAMPLES)
        table = audit.compare(source, printed[unknown + RESULTS], solved, untestable=unknown)
        table.readings["own row"] = implied.loc[printed.index]

    flags = screened(optima)
    for argument in arguments(optima, flags):
        for source in audit.tables:
            audit.rule_out(argument.finding, source, argument.cells)
    equations.check(audit, optima)
    statements.check(audit, optima, solved, flags)
    return audit


def screened(optima: Optima) -> list[Flag]:
    """The checks that any sensitivity table should pass, on the cost column of Tables 2 and 3."""
    steps = optima.table[["parameter", "change"]].dropna()
    return screen(optima.text.loc[steps.index, ["TC"]], steps, "TC", maximise=False, costs=COSTS)


def arguments(optima: Optima, flags: list[Flag]) -> list[Argument]:
    """The simplest first. A cell is credited to the first that excludes it."""
    units = optima.text.map(last_place)
    signs = np.array(list(product((-1, 1), repeat=len(RESULTS)))).T[:, :, None]
    corners = optima.x.plus(
        **{
            n: getattr(optima.x, n) + sign * units[n].to_numpy()
            for n, sign in zip(RESULTS, signs, strict=True)
        }
    )
    return [
        _order(optima, corners),
        _balance(optima, corners),
        _falling_cost(optima, flags),
        _purchases(optima, corners),
        _no_stock(optima, corners),
    ]


def summary(found: list[Argument]) -> pd.DataFrame:
    """What each argument excludes."""
    rows = [(a.test, a.scope, a.cells.any(axis=1).sum(), a.cells.sum(axis=None)) for a in found]
    return pd.DataFrame(rows, columns=["argument", "what it excludes", "rows", "cells"])


def _cells(optima: Optima, **excluded: Real) -> pd.DataFrame:
    """Where a column is excluded at every corner of its row's rounding."""
    return pd.DataFrame({name: where.all(axis=0) for name, where in excluded.items()}, optima.text.index)


def _order(optima: Optima, x: Rows) -> Argument:
    cells = _cells(optima, t1=x.t2 < x.t1, t2=x.t2 < x.t1)
    rows = cells.index[cells.t1]
    finding = Finding(
        "time-order",
        "inconsistent",
        f"In {len(rows)} of the {len(cells)} printed optima, stock runs out before the supply stops.",
        evidence=f"Section 4 needs t1 <= t2, but t2 < t1 in {', '.join(rows)}. This excludes the two times as a "
        "pair, and does not say which is wrong.",
        effect="These rows describe no policy that could be carried out.",
    )
    return Argument(finding, "t2 comes before t1", "t1 and t2 as a pair", cells)


def _balance(optima: Optima, x: Rows) -> Argument:
    _, lasts = implied_times(x)
    cells = _cells(optima, t1=lasts > x.t2, t2=lasts > x.t2)
    first, text = optima.x.take(0), optima.text.iloc[0]
    finding = Finding(
        "stock-balance",
        "inconsistent",
        "The stock supplied up to the printed t1 cannot be gone by the printed t2.",
        evidence=f"Example 1 takes in {first.k * first.t1:.0f} units by t1 = {text.t1}. Under Eqs. 1 and 2 they last "
        f"until {implied_times(first)[1]:.2f}, not {text.t2}. The stock outlasts t2 in "
        f"{cells.t1.sum()} of the {len(cells)} rows, and the whole cycle in {(lasts > x.T).all(axis=0).sum()}. "
        "This excludes t1 and t2 as a pair.",
        effect="Each row is costed with a shortage from t2 on, when the shelves would in fact hold stock.",
    )
    return Argument(finding, "Stock outlasts t2", "t1 and t2 as a pair", cells)


def _falling_cost(optima: Optima, flags: list[Flag]) -> Argument:
    flagged = [row for flag in flags if flag.check == "cost" for row, _ in flag.cells]
    cells = pd.DataFrame({"TC": optima.text.index.isin(flagged)}, optima.text.index)
    names = ", ".join(optima.table.parameter[cells.TC].unique())
    low, high = optima.table.loc["A -50%"], optima.table.loc["A +50%"]
    finding = Finding(
        "cost-falls",
        "inconsistent",
        f"In Table 2 the optimal cost falls as each of the costs {names} rises.",
        evidence=f"The best policy at a higher cost is open at a lower one too, and costs no more there. Yet TC falls "
        f"from {low.TC:.4f} to {high.TC:.4f} as A goes from {low.A:g} to {high.A:g}. This excludes {cells.TC.sum()} "
        f"costs in pairs, within the blocks of {names}: of two that fall, at most one is an optimum.",
        effect=f"The slope of the optimal cost in A is 1/T, so that step should add at least "
        f"{(high.A - low.A) / high['T']:.1f}; the table takes off {low.TC - high.TC:.2f}.",
    )
    return Argument(finding, "TC falls as a cost rises", "two TC of one block as a pair", cells)


def _purchases(optima: Optima, x: Rows) -> Argument:
    items = at_printed_times(x).items(x.case)
    cells = _cells(optima, TC=(items["purchase"] + items["lost_sales"]) / x.T > x.TC)
    printed, tried = optima.x, readings.tried(optima)
    eq = at_printed_times(printed)
    total, bought = eq.total(printed.case), eq.items(printed.case)["purchase"] / printed.T
    finding = Finding(
        "purchases",
        "inconsistent",
        "At the printed times, purchases alone cost many times the printed total.",
        evidence=f"In Example 1 they cost {bought[0]:.2f} and Eq. 7 gives {total[0]:.2f}, where the paper has "
        f"{optima.text.TC.iloc[0]}. Purchases less the lost sales that Eq. 6 subtracts exceed the printed total in "
        f"{cells.TC.sum()} of the {len(cells)} rows. This excludes TC as the cost of its row's times. The best of "
        f"{len(tried)} readings gives {tried['printed costs given'].max()} of the printed costs.",
        effect=f"By the paper's own equations the printed policies cost {np.min(total / printed.TC):.0f} to "
        f"{np.max(total / printed.TC):.0f} times what is printed.",
    )
    return Argument(finding, "Purchases exceed TC", "TC, given its row's times", cells)


def floor(x: Rows, T: Real) -> Real:
    """A cost that Eqs. 7 to 9 cannot go below in a cycle of length `T` > 2(M - N).

    Only ordering and the terms in T - t2 are kept, and those form a parabola. The others are not negative.
    """
    gain = x.s * (1 - x.delta) - x.c * x.delta
    t2 = T - np.clip(gain / ((x.c2 + x.delta) * x.delta), 0, T)
    items = Equations(x, 0.0, t2, T).items(3)
    return sum(items[name] for name in ("ordering", "shortage", "backorders", "lost_sales", "purchase")) / T


def _no_stock(optima: Optima, x: Rows) -> Argument:
    """Each cell alone: the best that any policy with that value can do, against one policy that does better."""
    rival, (t1, t2) = least_cost(x, 0.0, 0.0, x.case), implied_times(x)
    beaten = rival + 0.01  # by a cent, the coarsest digit of any printed cost
    cells = _cells(
        optima,
        T=floor(x, x.T) > beaten,
        t1=least_cost(x, x.t1, t2, x.case) > beaten,
        t2=least_cost(x, t1, x.t2, x.case) > beaten,
        TC=x.TC > beaten,
    )
    first, best = optima.x.take(0), pervin.solve()
    finding = Finding(
        "no-stock",
        "suboptimal",
        "By the paper's own cost equations, holding no stock at all beats every printed optimum.",
        evidence="We take t1 and t2 as free to choose, since the paper sets them no limit but their order. Put both "
        "to zero and take T from the square-root formula. In Example 1 that is T = "
        f"{best_length(first, 0.0, 0.0, 1):.2f}, and Eq. 7 gives {rival[0]:.2f}, where no policy with the printed T "
        f"gets below {floor(first, first.T):.2f}. It also beats the printed TC, and every policy with the printed t1, "
        f"or the printed t2, whose other time follows from Eqs. 1 and 2. Over all rows this excludes "
        f"{cells.sum(axis=None)} of the {cells.size} cells, each on its own.",
        effect=f"In Example 1, Eq. 7 falls from {at_printed_times(first).total(1):.2f} at the printed times to "
        f"{rival[0]:.2f}. Our repair, which counts lost sales as a cost, also holds no stock, with T = {best.T:.2f} "
        f"and TC = {best.TC:.2f}.",
    )
    return Argument(finding, "Holding no stock is cheaper", "each cell on its own", cells)
