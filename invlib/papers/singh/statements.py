"""Tests of Singh's solution procedure, credit terms and claims."""

from functools import partial

import numpy as np
import pandas as pd

from invlib._base.arrays import Real
from invlib._replication.steps import published, success
from invlib.audit import Audit, Finding
from invlib.audit.printed import values, verdict
from invlib.audit.sensitivity import screen
from invlib.audit.trends import Trends
from invlib.papers import singh
from invlib.papers.singh.as_printed import Equations, algorithm, stationary_price
from invlib.papers.singh.readings import EXAMPLES, THREE_SIGNS, TWO_SIGNS, Accrued, Exact, optima

ON_THE_KINK = singh.Params(M=5.4)
"""The optimum lies between subcases 2.1 and 2.2, where neither profit function is stationary."""
TWO_PEAKS = singh.Params(h1=2, beta=0.03, eta=0)
"""The stationary point is the lower of two peaks."""
_SAMPLE = 60


def check(audit: Audit, solved: dict[str, pd.DataFrame], sensitivity: Trends) -> None:
    _examples(audit, solved)
    _algorithm(audit)
    _tiers(audit, solved)
    _credit(audit, solved["Example 1"])
    _table_4(audit, sensitivity)
    _claims(audit, sensitivity)


def tiers(number: int) -> dict[float, float]:
    """The credit tiers of Table 1, 2 or 3, for `best_tier`."""
    table = published(singh.PAPER, f"Table {number}")
    return {float(least): float(M) for least, M in table.M.items()}


def ridge(params: singh.Params, v: Real) -> Real:
    """The profit of Case 1 against the delivery time, each at its best price."""
    return singh.objective(params, s=stationary_price(Exact, "1", params, v), v=v)


def segment(points: int) -> dict[str, Real]:
    """Evenly spaced policies on a line along which the profit of every example bends upwards."""
    return {"s": np.linspace(740, 750, points), "v": np.linspace(1, 0, points)}


def _examples(audit: Audit, solved: dict[str, pd.DataFrame]) -> None:
    for number, (source, case) in enumerate(EXAMPLES.items(), 1):
        best, printed = solved[source].iloc[0], audit.tables[source].printed.iloc[0]
        params = singh.Params(M=best.M)
        earned = [
            max(M for least, M in tiers(number).items() if least <= Q) for Q in (float(printed.Q), best.Q)
        ]
        audit.state(
            source,
            "claim",
            f"It lies in Case {case}, and its order earns the credit period that it assumes.",
            best.case == case and earned == [best.M, best.M],
            f"The optimum is in Case {best.case}. By Table {number}, the printed order earns M = {earned[0]:g} "
            f"and the recomputed one M = {earned[1]:g}.",
        )

        found = algorithm(params, THREE_SIGNS if source == "Example 3" else TWO_SIGNS).policy or {}
        audit.state(
            "Steps 1-5",
            "algorithm",
            f"On the paper's own profit function they reach the printed policy of {source}.",
            all(verdict(printed[name], found.get(name)) == "match" for name in ("s", "v")),
            f"With the signs inferred for Eq. 15, Step 4 accepts s = {found.get('s', np.nan):.3f}, "
            f"v = {found.get('v', np.nan):.4f}.",
        )

        first, middle, last = singh.objective(params, **segment(3))
        audit.state(
            f"Figure {number + 1}",
            "theorem",
            f"The profit of {source} is concave in s and v.",
            middle >= (first + last) / 2,
            f"At (s, v) = {', '.join(f'({s:g}, {v:g})' for s, v in zip(*segment(3).values(), strict=True))} it is "
            f"{first:.0f}, {middle:.0f} and {last:.0f}; the chord passes through {(first + last) / 2:.0f}.",
            Finding(
                "not-concave",
                "claim",
                "Profit is concave around each example's optimum, but not at prices near a/b.",
                effect="None on the examples. The captions of Figures 2-4 may mean only the region drawn, "
                "which we have not seen.",
            ),
        )


def _algorithm(audit: Audit) -> None:
    exact = partial(algorithm, forms=Exact)
    kink, best = singh.solve(ON_THE_KINK), singh.solve(TWO_PEAKS)
    run, peak = exact(ON_THE_KINK), exact(TWO_PEAKS).policy or singh.MODEL.policy(best)
    earned = singh.objective(TWO_PEAKS, s=peak["s"], v=peak["v"])
    fault = Finding(
        "stationary-only",
        "algorithm",
        "The five steps look only for stationary points, and miss optima on a boundary or on the kink.",
        effect=f"None on the examples. With M = {ON_THE_KINK.M:g} they return no policy where one earns "
        f"{kink.Z:.0f}; with two peaks they give up {1 - earned / best.Z:.1%} of the profit.",
    )
    shares = [success(singh.MODEL, steps, _SAMPLE) for steps in (partial(algorithm, forms=Equations), exact)]
    audit.state(
        "Steps 1-5",
        "algorithm",
        "They find the optimum for any parameter values.",
        run.policy is not None and all(reached == tried for reached, tried in shares),
        f"Given the exact profit and Example 1 with M = {ON_THE_KINK.M:g}, {run.ending}. Of {shares[0][1]} seeded "
        f"profitable inputs within a factor 10 of Example 1, they reach the optimum on {shares[0][0]} with the "
        f"printed forms and on {shares[1][0]} with the exact ones.",
        fault,
    )
    audit.state(
        "Eq. 29",
        "theorem",
        "Both slopes of profit are zero at the optimum.",
        bool(np.isclose(run.trace.s, kink.s, rtol=1e-5).any()),
        f"With M = {ON_THE_KINK.M:g} the optimum has s = {kink.s:.2f}; the stationary points of the two subcases "
        f"have s = {' and '.join(f'{s:.2f}' for s in run.trace.s)}.",
        fault,
    )
    audit.state(
        "Step 4",
        "theorem",
        "A feasible point that meets the second-order conditions is the optimum.",
        earned >= best.Z * (1 - 1e-7),
        f"With h1 = {TWO_PEAKS.h1:g}, beta = {TWO_PEAKS.beta:g} and eta = {TWO_PEAKS.eta:g}, v = {peak['v']:.2f} "
        f"meets them and earns {earned:.0f}, while v = {best.v:g} earns {best.Z:.0f}.",
        fault,
    )


def _tiers(audit: Audit, solved: dict[str, pd.DataFrame]) -> None:
    fixed = {source: solved[source].iloc[0] for source in EXAMPLES}
    free = {source: singh.best_tier(singh.Params(), tiers(k)) for k, source in enumerate(EXAMPLES, 1)}
    moved = [source for source in EXAMPLES if free[source].M != fixed[source].M]
    fault = Finding(
        "better-tier",
        "suboptimal",
        f"In {' and '.join(moved)} it pays to order just enough for a longer credit period than the one assumed.",
        effect=" ".join(
            f"{source} gains {free[source].Z - fixed[source].Z:.0f}, or {free[source].Z / fixed[source].Z - 1:.0%}, "
            f"at a price {1 - free[source].s / fixed[source].s:.0%} lower."
            for source in moved
        ),
    )
    for source, best in free.items():
        audit.state(
            source,
            "claim",
            "No other tier of credit allows a better policy.",
            source not in moved,
            f"Over all tiers the best is M = {best.M:g}, s = {best.s:.2f}, v = {best.v:.4f}, Q = {best.Q:.0f}, which "
            f"earns {best.Z:.0f}; the best for the paper's M = {fixed[source].M:g} earns {fixed[source].Z:.0f}.",
            fault,
        )


def _credit(audit: Audit, example: pd.DataFrame) -> None:
    x, best, fair = singh.Params(), example.iloc[0], optima(Accrued, "1", example).iloc[0]
    path = singh.MODEL.cycle(x, s=best.s, v=best.v)
    accrued = x.Ie * best.s * ((x.M - best.v) * path.backlogged + path.sales(lambda t: x.M - t)) / x.T
    credited = singh.breakdown(x, s=best.s, v=best.v)["interest_earned"]
    audit.state(
        "Section 4.1",
        "claim",
        "The interest earned is what the revenue gathers in the account between each sale and M.",
        bool(np.isclose(credited, accrued, rtol=1e-6)),
        f"Eq. 18 weights a sale at time t by t + M - T, though it is in the account for M - t. At the optimum of "
        f"Example 1 that gives {credited:.0f} per unit time where the account gathers {accrued:.0f}.",
        Finding(
            "interest-clock",
            "inconsistent",
            "Interest on sales runs from the start of the cycle to the sale, not from the sale onwards.",
            effect=f"With interest from each sale until M, Example 1 has s = {fair.s:.2f}, v = {fair.v:.4f} and a "
            f"profit of {fair.Z:.0f}, {1 - fair.Z / best.Z:.0%} less. Our model keeps the paper's definition.",
        ),
    )

    periods = singh.solve_many({"M": np.arange(2, 25)}).set_index("M").Z
    M = periods.diff().idxmin()
    audit.state(
        "Assumption 6",
        "claim",
        "A longer credit period is worth having.",
        periods.is_monotonic_increasing,
        f"Of the whole numbers M from 2 to 24 in Example 1, M = {M - 1} earns {periods[M - 1]:.0f} and "
        f"M = {M} earns {periods[M]:.0f}.",
        Finding(
            "longer-credit",
            "claim",
            "Under the paper's interest terms, longer credit lowers the profit as M nears T.",
            effect=f"A fall of {1 - periods[M] / periods[M - 1]:.1%}. With tiers, the best order can then lie just "
            "under a limit, where no optimum is attained.",
        ),
    )


def _table_4(audit: Audit, sensitivity: Trends) -> None:
    steps = sensitivity.printed[["parameter", "value"]]
    printed = audit.tables["Table 4"].printed
    flags = screen(
        printed, steps, "Z", True, costs=("h1", "h2", "k", "l", "d", "O"), stated=vars(singh.Params())
    )
    impossible = [flag.evidence for flag in flags if flag.impossible]
    audit.state(
        "Table 4",
        "claim",
        "Its rows can all be optima of one model.",
        not impossible,
        " ".join([*impossible, f"Checks that need no model raise {len(flags)} flags in all."]),
        audit.filed.get("singh-table4-copied"),
    )

    shares = steps[steps.parameter == "eta"].value
    profits = values(printed).Z[shares.index]
    audit.state(
        "Table 4",
        "claim",
        "Its inputs keep the backlogged share below 1, as Assumption 5 asks.",
        shares.max() < 1,
        f"Row {shares.idxmax()} has eta = {shares.max():.3g}: more customers wait than arrive.",
        Finding(
            "eta-above-one",
            "inconsistent",
            "One row of Table 4 backlogs more than the whole demand.",
            effect=f"It prints a profit of {profits[shares.idxmax()]:.0f}. The stated model gives "
            f"{sensitivity.recomputed.Z[shares.idxmax()]:.0f} there, and {singh.solve(singh.Params(eta=1)).Z:.0f} "
            "with full backlogging.",
        ),
    )


def _claims(audit: Audit, sensitivity: Trends) -> None:
    claim, tables = sensitivity.claim, (sensitivity.printed, sensitivity.recomputed)
    claim("Insight 1", "A larger market raises the price, the order and the profit.", s="+a", Q="+a", Z="+a")
    reach = [table.groupby("parameter").Z.agg(np.ptp).nlargest(2) for table in tables]
    audit.state(
        "Insight 1",
        "claim",
        "The size of the market has a large effect on the profit.",
        all(r.index[0] == "a" for r in reach),
        " ".join(
            f"{how}: profit spans {r.iloc[0]:.0f} with {r.index[0]}, and next {r.iloc[1]:.0f} with {r.index[1]}."
            for r, how in zip(reach, ("Printed", "Recomputed"), strict=True)
        )
        + " We take 'large' as the largest.",
    )
    claim("Insight 2", "More price-sensitive demand lowers all three.", s="-b", Q="-b", Z="-b")
    claim(
        "Insight 3",
        "A higher eta lowers the price, and raises order and profit.",
        s="-eta",
        Q="+eta",
        Z="+eta",
    )

    fresh = sensitivity.recomputed[sensitivity.recomputed.parameter == "td"]
    fault = Finding(
        "insight-directions",
        "claim",
        "Two insights point the wrong way: profit rises with the fresh period, and backlogging with eta.",
        effect=f"Lengthening td from {fresh.td.iloc[0]:g} to {fresh.td.iloc[-1]:g} raises the profit by "
        f"{fresh.Z.iloc[-1] / fresh.Z.iloc[0] - 1:.1%}. The remark on eta changes no number.",
    )
    low, high = (singh.MODEL.cycle(singh.Params(eta=eta), s=500, v=4).backlogged for eta in (0.8, 0.9))
    audit.state(
        "Insight 3",
        "claim",
        "A higher eta is the same as a lower rate of backlogging.",
        high < low,
        f"By Eq. 1, at s = 500 and v = 4, eta = 0.8 backlogs {low:.0f} units and eta = 0.9 backlogs {high:.0f}.",
        fault,
    )
    claim(
        "Insight 4",
        "Faster decay raises price and order, and lowers profit.",
        s="+beta",
        Q="+beta",
        Z="-beta",
    )
    claim("Insight 5", "Orders shrink with p, k, l, d and td, and grow with Ie.", Q="-p -k -l -d -td +Ie")
    claim(
        "Insight 5", "The price rises with p, k, l and d, and falls with Ie and td.", s="+p +k +l +d -Ie -td"
    )
    claim("Insight 5", "Profit falls with p, k, l and d.", Z="-p -k -l -d")
    claim("Insight 5", "Profit falls as goods stay fresh for longer.", fault, Z="-td")
    claim(
        "Insight 5", "Profit rises with the interest earned.", audit.filed.get("singh-table4-digit"), Z="+Ie"
    )
    claim(
        "Insight 6",
        "Dearer holding raises the price, and lowers order and profit.",
        s="+h1 +h2",
        Q="-h1 -h2",
        Z="-h1 -h2",
    )
