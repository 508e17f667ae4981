"""Pervin's printed numbers against our repair, and the arguments that rule them out with no solver.

The arguments use only the paper's own numbers and equations, and allow for its rounding. We do not know what
produced the numbers, so they count as one finding, `purchases`, and the other arguments are remarks.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from invlib._core.arrays import Array
from invlib._core.rows import Rows
from invlib._replication.steps import policy_losses, published, recompute
from invlib.audit import Answer, Audit, Correction, Examples, Finding
from invlib.audit.printed import last_place
from invlib.audit.sensitivity import Flag, screen
from invlib.audit.words import listed, share
from invlib.papers.pervin import MODEL, PAPER, derivation, statements
from invlib.papers.pervin.as_printed import best_length, least_cost
from invlib.papers.pervin.formulas import FORMULAS, STOCKOUT
from invlib.papers.pervin.model import run_down
from invlib.papers.pervin.readings import EXAMPLES, RESULTS, TABLES, Optima, at_printed_times

_COSTS = ["A", "c", "a", "b"]
"""The tabulated parameters whose rise lowers no term of Eq. 7."""
_COUNTED_ONCE = 'We count this once, with <a href="#pervin-purchases">the printed costs</a>.'


class Argument(NamedTuple):
    """A reason why the printed results cannot stand, with the `rows` to which it applies."""

    test: str
    rows: Array
    finding: Finding


def replicate() -> Audit:
    audit, optima = Audit(PAPER.key, MODEL.symbols), Optima()
    labels = optima.text.index
    solved = recompute(PAPER, "Examples and tables", optima.table.drop(columns=RESULTS))
    implied = pd.DataFrame({"t2": optima.stockout, "TC": optima.cost}, labels)
    found = arguments(optima, screened(optima))
    purchases, balance = found[:2]
    ruled_out = pd.DataFrame(dict.fromkeys(RESULTS, purchases.rows), labels)
    policies = optima.table[RESULTS].mask(pd.Series(balance.rows, labels))

    for source in [*EXAMPLES, *TABLES]:
        printed = published(PAPER, source)
        unknown = ["Delta1", "Delta2"] if source in EXAMPLES else []
        table = audit.compare(source, printed[unknown + RESULTS], solved, untestable=unknown)
        table.readings["its equations"] = implied.loc[printed.index]
        audit.rule_out(purchases.finding, source, ruled_out)
        audit.losses[source] = policy_losses(PAPER, solved, policies.loc[printed.index]).dropna()
    for argument in found:
        if argument.rows.any():
            audit.file(argument.finding)
    if purchases.rows.any():
        audit.how_far = Answer(
            f"costs: a factor of {_multiples(optima)}",
            f"By its own equations, {share(purchases.rows.sum(), len(labels))} printed rows are impossible. At the "
            f"printed times, Eqs. 7 to 9 give {_multiples(optima)} times the printed cost.",
        )
        audit.gaps = pd.Series(100 * np.abs(optima.cost / optima.x.TC - 1), labels)
    if balance.rows.all():
        audit.would_lose = Answer(
            "cannot be scored",
            f"That cannot be scored. In all {len(labels)} printed policies, the stock supplied up to $t_1$ would "
            "still be on the shelf at $t_2$, when it is said to run out.",
        )

    derivation.check(audit, optima)
    _no_stock(audit, optima)
    statements.check(audit, optima, solved)
    audit.examples = _examples(optima, solved)
    return audit


def _examples(optima: Optima, solved: pd.DataFrame) -> Examples:
    """The corrected Eq. 9 at the printed t1, and apart from it the optimum of our repair."""
    x, ours = optima.x.take(slice(len(EXAMPLES))), solved.loc[list(EXAMPLES)]
    t2 = FORMULAS.value(STOCKOUT, x)
    T = best_length(x, lambda T: FORMULAS.value("Pi3", x, t2=t2, T=T))
    cost = FORMULAS.value("Pi3", x, t2=t2, T=T)
    columns = {"Printed $t_1$": x.t1, "$t_2$": t2, "$T$": T, r"$\Pi_3$": cost}
    columns |= {"Our repair: $t_1$": ours.t1, "its $T$": ours["T"], r"its $\Pi_3$": ours.TC}
    return Examples(
        "The text gives no rule for $t_1$, so it fixes no optimum. To check the formulas, keep the printed $t_1$: "
        "$t_2$ follows from it, and $T$ is the root of $f_3$ with both held fixed. The last three columns are not the "
        "paper's method but *our repair*, which chooses $t_1$ as well. At these inputs it holds no stock.",
        pd.DataFrame(columns).map("{:.4f}".format).reset_index(names=""),
    )


def _multiples(optima: Optima) -> str:
    ratios = optima.cost / optima.x.TC
    return f"{ratios.min():.0f} to {ratios.max():.0f}"


def screened(optima: Optima) -> list[Flag]:
    """The checks that any sensitivity table should pass, on the cost column of Tables 2 and 3."""
    steps = optima.table[["parameter", "change"]].dropna()
    return screen(optima.text.loc[steps.index, ["TC"]], steps, "TC", maximise=False, costs=_COSTS)


def arguments(optima: Optima, flags: list[Flag]) -> list[Argument]:
    """Every argument, the one that we count first. `flags` are as `screened` returns them."""
    corners = _corners(optima)
    in_a_row = [_purchases(optima, corners), _balance(optima, corners), _order(corners)]
    return [*in_a_row, _falling_cost(optima, flags), _base_case(optima)]


def summary(found: list[Argument]) -> pd.DataFrame:
    """How many rows each argument applies to."""
    return pd.DataFrame([(each.test, each.rows.sum()) for each in found], columns=["argument", "rows"])


def _corners(optima: Optima) -> Rows:
    """The printed results moved up or down by a unit of their last digits, every way, along a new first axis."""
    units = optima.text.map(last_place).to_numpy()
    signs = np.array(list(product((-1, 1), repeat=len(RESULTS))))
    moved = optima.table[RESULTS].to_numpy() + signs[:, None, :] * units
    return optima.x.plus(**{name: moved[..., column] for column, name in enumerate(RESULTS)})


def _purchases(optima: Optima, corners: Rows) -> Argument:
    eq = at_printed_times(corners)
    credited = eq.value("LSC") + np.maximum(eq.value("IE1"), eq.value("IE2"))
    rows = np.all((eq.value("PC") - credited) / corners.T > corners.TC, axis=0)
    example = (
        f"In {share(rows.sum(), len(rows))} rows, $PC/T$ (Item 6 of Section 4) alone exceeds the printed total cost. "
        f"In Example 1, Eq. 7 gives {optima.cost[0]:.2f} at the printed times, not {optima.text.TC.iloc[0]}."
    )
    finding = Finding(
        "purchases",
        "inconsistent",
        "The printed results do not follow from the paper's equations, which give "
        f"{_multiples(optima)} times the printed cost at the printed times.",
        evidence=f"{example} We allow for rounding, and for the lost sales and interest that Eq. 6 subtracts. That "
        "makes each row impossible, but does not tell which of its numbers is wrong.",
        effect="The examples and Tables 2 and 3 need recomputing.",
        for_authors=f"The printed results do not follow from the printed equations. {example} For its $t_1$, "
        f"Eqs. 1 and 2 give $t_2$ = {optima.stockout[0]:.2f}, not {optima.text.t2.iloc[0]}. No printed policy is "
        "feasible, so each size below is the change in Eqs. 7 to 9 at the printed times.",
        corrections=(Correction("Examples 1 to 3, Tables 2 and 3", "every result", "compute it again"),),
    ).sized(100 * (optima.cost / optima.x.TC - 1))
    return Argument("Purchases alone exceed the total cost", rows, finding)


def _remark(name: str, summary: str, evidence: str) -> Finding:
    return Finding(name, "inconsistent", summary, _COUNTED_ONCE, evidence, remark=True)


def _balance(optima: Optima, corners: Rows) -> Argument:
    stockout, example = corners.t1 + run_down(corners, corners.t1), optima.x.take(0)
    rows, beyond = np.all(stockout > corners.t2, axis=0), np.all(stockout > corners.T, axis=0)
    finding = _remark(
        "stock-balance",
        f"In {share(rows.sum(), len(rows))} printed policies, the stock supplied up to $t_1$ outlasts $t_2$.",
        f"Example 1 takes in {example.k * example.t1:.0f} units. Under Eqs. 1 and 2 they last until "
        f"{optima.stockout[0]:.2f}, and the printed $t_2$ is {example.t2:.4f}. The stock outlasts the whole cycle in "
        f"{share(beyond.sum(), len(beyond))} rows.",
    )
    return Argument("The stock supplied outlasts $t_2$", rows, finding)


def _order(corners: Rows) -> Argument:
    rows = np.all(corners.t2 < corners.t1, axis=0)
    finding = _remark(
        "time-order",
        f"In {share(rows.sum(), len(rows))} printed policies, stock runs out before the supply stops.",
        r"Section 4 needs $t_1 \le t_2$, and these rows have $t_2 < t_1$ by more than rounding can account for.",
    )
    return Argument("$t_2$ comes before $t_1$", rows, finding)


def _falling_cost(optima: Optima, flags: list[Flag]) -> Argument:
    rows = optima.text.index.isin([row for flag in flags if flag.check == "cost" for row, _ in flag.cells])
    names = listed(f"${name}$" for name in optima.table.parameter[rows].unique())
    low, high = optima.table.loc["A -50%"], optima.table.loc["A +50%"]
    finding = _remark(
        "cost-falls",
        f"In Table 2 the optimal cost falls with a rise in {names}, which no optimum can do.",
        "The best policy at a higher cost is open at a lower one too, and costs no more there. As $A$ rises from "
        f"{low.A:g} to {high.A:g}, the printed cost goes from {low.TC:.4f} to {high.TC:.4f}.",
    )
    return Argument("The optimal cost falls as a cost rises", rows, finding)


def _base_case(optima: Optima) -> Argument:
    blocks = optima.table.query("source == 'Table 2'").groupby("parameter", sort=False).TC
    base, low, high = optima.x.TC[0], blocks.min(), blocks.max()
    unit = last_place(optima.text.TC.iloc[0])
    outside = low.index[(base + unit < low) | (base - unit > high)]
    finding = _remark(
        "base-case",
        f"Example 1's cost lies outside {share(len(outside), len(low))} blocks of Table 2, which vary that example.",
        f"Each block should pass through {optima.text.TC.iloc[0]}. Their costs run from "
        f"{listed(f'{low[name]:.2f} to {high[name]:.2f} for ${name}$' for name in low.index)}.",
    )
    rows = optima.table.parameter.isin(outside).to_numpy()
    return Argument("The block misses Example 1's cost", rows, finding)


def _no_stock(audit: Audit, optima: Optima) -> None:
    x = optima.x
    length, empty = least_cost(x, 0.0, 0.0, x.case)
    cheaper = (x.t1 > 0) & (empty < np.minimum(x.TC, optima.cost))
    if cheaper[0]:
        audit.remark(
            "no-stock",
            "suboptimal",
            f"If $t_1$ and $t_2$ could be chosen freely, holding no stock would beat "
            f"{share(cheaper.sum(), len(cheaper))} printed policies by the paper's own equations.",
            evidence=f"In Example 1, Eq. 7 gives {empty[0]:.2f} at $t_1 = t_2 = 0$ and $T$ = {length[0]:.2f}.",
            effect="None on the paper's claim. It varies $T$ alone, so this is the optimum of another problem.",
            size=None,
        )
