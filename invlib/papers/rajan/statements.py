"""Tests of Rajan's theorems, algorithm and claims."""

import numpy as np
import pandas as pd

from invlib._base.arrays import Real
from invlib._modelling.scenarios import sample
from invlib._numerics.rows import Rows
from invlib._replication.steps import Attempt, success
from invlib.audit import Audit, Finding
from invlib.audit.printed import AGREES, verdict
from invlib.audit.trends import Trends
from invlib.papers import rajan
from invlib.papers.rajan import model
from invlib.papers.rajan.as_printed import ROUNDS, Equations, algorithm, alternate, repaired
from invlib.papers.rajan.equations import LONG_CREDIT, POINTS, optima, slope

_DEAR_BACKLOG = rajan.Params(delta=2, c2=20, lam=0.1, theta=0.01)
TWO_PEAKS = {"i": _DEAR_BACKLOG, "ii": _DEAR_BACKLOG.replace(M=7)}
"""For each case, an input whose profit has two peaks in t1 at the N and s of `ONE_ORDER`."""
ONE_ORDER: dict[str, Real] = {"N": 1, "s": 2}

_Examples = dict[int, rajan.Params]


def check(audit: Audit, examples: _Examples, printed: pd.DataFrame, recomputed: pd.DataFrame) -> None:
    """`printed` and `recomputed` are Table 6, with each row's parameter, value and kind of backlogging."""
    for case in ("i", "ii"):
        _timing_theorem(audit, case)
        _price_theorem(audit, case)
    _algorithm(audit, examples)
    _repaired(audit, examples)
    _inferences(audit, printed, recomputed)
    _claims(audit, printed, recomputed)


def turning_points(params: rajan.Params, case: str, N: int, s: float) -> tuple[Real, Real]:
    """Where profit turns in t1 within one case, to a 2,000th of its range, and the profit there."""
    kink = min(params.M, params.H / N)
    t1 = np.linspace(kink, params.H / N, 2001) if case == "i" else np.linspace(0, kink, 2001)
    profit = rajan.objective(params, N=N, s=s, t1=t1)
    turns = np.flatnonzero(np.diff(np.diff(profit) > 0)) + 1
    return t1[turns], profit[turns]


def _listed(numbers: Real, form: str) -> str:
    return ", ".join(format(number, form) for number in numbers)


def _timing_theorem(audit: Audit, case: str) -> None:
    theorem, equation = ("Theorem 1", "Eq. 13") if case == "i" else ("Theorem 3", "Eq. 17")
    params = TWO_PEAKS[case]
    t1, profit = turning_points(params, case, **ONE_ORDER)
    fault = Finding(
        "two-peaks",
        "claim",
        "Theorems 1 and 3 fail: for a given price and N, profit can have two peaks in t1 within one case.",
        effect=f"None on any published number. In the counterexample to {theorem}, the lower peak earns "
        f"{profit[::2].min():.1f} and the higher {profit.max():.1f}.",
    )
    given = ", ".join(f"{k} = {v:g}" for k, v in vars(params).items() if v != getattr(rajan.Params(), k))
    audit.state(
        f"{theorem}(i)",
        "theorem",
        f"For any s and N, the condition on t1 ({equation}) has exactly one solution.",
        len(t1) == 1,
        f"With {given}, N = 1 and s = {ONE_ORDER['s']}, the slope is zero at t1 = {_listed(t1, '.2f')}.",
        fault,
    )
    x = Rows(**vars(params), **ONE_ORDER, t1=t1)
    audit.state(
        f"{theorem}(ii)",
        "theorem",
        f"A solution of {equation} is a maximum.",
        bool(np.all((curvature := slope(x, "t1", 2)) <= 0)),
        f"The second derivative at those points is {_listed(curvature, '.3g')}.",
        fault,
    )


def _price_theorem(audit: Audit, case: str) -> None:
    theorem, equation = ("Theorem 2", "Eq. 15") if case == "i" else ("Theorem 4", "Eq. 18")
    best = optima(case)
    x = best.plus(s=best.a / best.b * np.linspace(0.1, 0.99, 60)[:, None])
    rising, on = slope(x, "s") > 0, f"60 prices, for {POINTS} seeded inputs in Case ({case})"
    audit.state(
        f"{theorem}(i)",
        "theorem",
        f"For given t1 and N, the condition on the price ({equation}) has exactly one solution.",
        bool(np.all(np.diff(rising, axis=0).sum(axis=0) == 1)),
        f"Sign changes of the slope were counted on {on}.",
    )
    audit.state(
        f"{theorem}(ii)",
        "theorem",
        "For given t1 and N, profit is concave in the price.",
        bool(np.all(slope(x, "s", 2) < 0)),
        f"The numerical second derivative was taken at {on}.",
    )
    audit.state(
        equation,
        "theorem",
        "Its solution lies above a/(2b).",
        bool(np.all(rising[x.s <= x.a / (2 * x.b)])),
        f"The sign of the slope up to that price was checked on {on}.",
    )


def _gives(audit: Audit, number: int, run: Attempt) -> bool:
    """Whether a run ends at the policy that the paper prints for an example."""
    printed = audit.tables[f"Example {number}"].printed.iloc[0]
    return bool(run.policy and all(verdict(printed[k], v) in AGREES for k, v in run.policy.items()))


def _earned(params: rajan.Params, run: Attempt) -> float:
    return rajan.MODEL.objective(params, "closed_form", **run.policy) if run.policy else np.nan


def _algorithm(audit: Audit, examples: _Examples) -> None:
    base, best = rajan.Params(), rajan.solve()
    runs = {number: algorithm(params) for number, params in examples.items()}
    kept = {tolerance: algorithm(base, False, tolerance) for tolerance in (1e-2, 1e-3, 1e-4)}
    stops = _listed((len(run.trace) + 1 for run in kept.values()), "d")
    profits = _listed((_earned(base, run) for run in kept.values()), ".2f")
    fault = Finding(
        "algorithm-loop",
        "algorithm",
        "The algorithm as printed never stops: each round resets the price and adds one to N, and no step "
        "compares profits.",
        effect=f"It returns no policy where N = {best.N} earns {best.TP:.2f}. The tables are not affected.",
    )
    reached, tried = success(rajan.MODEL, algorithm, 16)
    gave = sum(_gives(audit, number, run) for number, run in runs.items())
    audit.state(
        "Algorithm",
        "algorithm",
        "As printed, it reaches the optima of Examples 1 to 3.",
        gave == len(runs),
        f"It solves {gave} of the {len(runs)} examples, and {reached} of {tried} seeded profitable inputs within "
        "a factor 10 of Example 2.",
        fault,
    )
    gaps = runs[2].trace["next s"] - runs[2].trace.s
    audit.state(
        "Theorem 5",
        "theorem",
        "The algorithm converges.",
        all(run.policy for run in runs.values()),
        f"In {ROUNDS} rounds on Example 2 the two prices that Step 5 compares never come within "
        f"{np.floor(1000 * gaps.abs().min()) / 1000:g}: Eq. 15 adds half the cost of a sale to a/(2b).",
        fault,
    )
    audit.state(
        "Algorithm",
        "algorithm",
        "If Step 5 returns to Step 3, so that the price is kept, it reaches the optimum of Example 2.",
        all(_gives(audit, 2, run) for run in kept.values()),
        f"If the price is kept, the tolerance decides N: {_listed(kept, 'g')} give N = {stops} and profits "
        f"of {profits}.",
        fault,
    )


def _repaired(audit: Audit, examples: _Examples) -> None:
    runs = {number: repaired(params) for number, params in examples.items()}
    audit.state(
        "Algorithm",
        "algorithm",
        "Run at each N in turn with the price kept, it reaches the optima of Examples 1 to 3.",
        all(_gives(audit, number, run) for number, run in runs.items()),
        "It gives "
        + "; ".join(", ".join(f"{k} = {v:.4g}" for k, v in (r.policy or {}).items()) for r in runs.values())
        + ".",
    )
    base = rajan.Params()
    traces = [[Equations(base, N, s).profit(t1, 9) for s, t1 in alternate(base, N)] for N in range(1, 13)]
    audit.state(
        "Theorem 5",
        "theorem",
        "With N held and the price kept, as in the proof, profit rises each round and the rounds converge.",
        all(len(trace) > 1 and np.all(np.diff(trace) > -1e-9) for trace in traces),
        f"On Example 2 with N from 1 to 12, it takes at most {max(map(len, traces))} rounds.",
    )

    scenarios = [LONG_CREDIT, LONG_CREDIT.replace(M=1)]
    found = [(x, rajan.solve(x), _earned(x, repaired(x))) for x in scenarios]
    short, long = (success(rajan.MODEL, repaired, 25, 3, x) for x in (base, LONG_CREDIT))
    audit.state(
        "Algorithm",
        "algorithm",
        "Run at each N in turn, it also finds an optimum that lies in Case (ii).",
        all(earned >= best.TP * (1 - 1e-5) for _, best, earned in found),
        f"Phase 2 moves t1 up to M, and no step uses Eq. 17 or 18. It reaches the optimum on {short[0]} of "
        f"{short[1]} seeded profitable inputs within a factor 3 of Example 2, and on {long[0]} of {long[1]} "
        f"when M is drawn around {LONG_CREDIT.M:g}.",
        Finding(
            "algorithm-case2",
            "suboptimal",
            "Even with its loop repaired, the algorithm never solves Case (ii), where credit outlasts stock.",
            effect=" ".join(
                f"With M = {x.M:g} its policy earns {earned:.2f}; N = {best.N}, s = {best.s:.3f} and "
                f"t1 = {best.t1:.4f} earn {best.TP:.2f}, or {best.TP / earned - 1:.1%} more."
                for x, best, earned in found
            ),
        ),
    )


def _signs(rises: str = "", falls: str = "", rest: str = "", exempt: str = "") -> str:
    """A claim for `Trends`, in which every parameter not named does as `rest` says."""
    signs = dict.fromkeys(rajan.MODEL.parameters, rest)
    for sign, names in (("+", rises), ("-", falls), ("", exempt)):
        signs |= dict.fromkeys(names.split(), sign)
    return " ".join(sign + name for name, sign in signs.items() if sign)


def _inferences(audit: Audit, printed: pd.DataFrame, recomputed: pd.DataFrame) -> None:
    profit = recomputed[recomputed.backlogging == "partial"].groupby("parameter").TP
    moves = profit.last() - profit.first()
    interest = Finding(
        "profit-advice",
        "claim",
        "Inferences 8 and 9 have profit rise with the interest paid and fall with the interest earned; "
        "Table 6 shows the reverse.",
        effect=f"The advice has the wrong sign. Over the table's range, with partial backlogging, Ic changes "
        f"the profit by {moves.Ic:+.2f}, Ie by {moves.Ie:+.2f} and c by {moves.c:+.2f}.",
    )
    prices = recomputed.s[~recomputed.parameter.isin(["a", "b", "c"])]
    price = Finding(
        "price-advice",
        "claim",
        "Inference 3 has the price depend on a, b and c alone; every parameter moves it, though little.",
        effect=f"Slight: over the other rows of Table 6 the best price runs from {prices.min():.3f} to "
        f"{prices.max():.3f}.",
    )
    policy = Finding(
        "policy-advice",
        "claim",
        "Several trends that the inferences give for t1, T and Q are not those of Table 6 or of the model.",
        effect="None on the tables. A reader who follows these trends would adjust the policy the wrong way, "
        "or not at all.",
    )

    def claim(number: int, kind: str, text: str, fault: Finding | None = None, **results: str) -> None:
        trends = Trends(audit, *(table[table.backlogging == kind] for table in (printed, recomputed)))
        trends.claim(f"Inference {number}", f"With {kind} backlogging, {text}.", fault, **results)

    kinds = {"partial": "", "complete": "c0 delta"}  # with what cannot matter when everybody waits
    for kind in kinds:
        claim(1, kind, "the price rises with a and c", s="+a +c")
        claim(2, kind, "the price falls with b", s="-b")
        claim(3, kind, "nothing else moves the price", price, s=_signs(rest="=", exempt="a b c"))
    for number, (kind, moot) in enumerate(kinds.items(), 4):
        text = "t1 falls with a, h, theta, Ic and lam, and rises with the rest"
        claim(number, kind, text, policy, t1=_signs("", "a h theta Ic lam", "+", moot))
    text = "T rises with b, K, H and c, {}and otherwise stays"
    claim(6, "partial", text.format("falls with a and lam, "), policy, T=_signs("b K H c", "a lam", "="))
    claim(7, "complete", text.format(""), policy, T=_signs("b K H c", "", "="))
    for number, kind, result, up, fault in (
        (8, "partial", "TP", "a H M Ic", interest),
        (9, "complete", "TP", "a H c M Ic", interest),  # its second half names T, which we read as TP
        (10, "partial", "Q", "a b K H theta c2 c0 Ie Ic", policy),
        (11, "complete", "Q", "a b K H theta M c2 Ic lam", policy),
    ):
        text = f"{result} rises with {', '.join(up.split())}, and falls with the rest"
        claim(number, kind, text, fault, **{result: _signs(up, "", "-", kinds[kind])})

    lengths = rajan.solve_many({"H": (horizons := np.arange(7, 11.01, 0.1))})["T"].to_numpy()
    k = np.diff(lengths).round(9).argmin()
    audit.state(
        "Inferences 6, 7",
        "claim",
        "T also rises with H between the values in Table 6.",
        bool(np.all(np.diff(lengths) >= 0)),
        f"It drops each time that N steps up: from {lengths[k]:.4f} at H = {horizons[k]:.1f} to "
        f"{lengths[k + 1]:.4f} at H = {horizons[k + 1]:.1f}.",
        policy,
    )


def _claims(audit: Audit, printed: pd.DataFrame, recomputed: pd.DataFrame) -> None:
    drawn = sample(rajan.Params(), 100, 10)
    some, everyone = (rajan.solve_many(table).TP.fillna(0) for table in (drawn, drawn.assign(delta=0)))
    pairs = [t.TP.to_numpy(float).reshape(-1, 2) for t in (printed, recomputed)]
    gains = np.diff(np.concatenate(pairs))
    audit.state(
        source="Table 5",
        kind="claim",
        statement="Complete backlogging earns more than partial backlogging.",
        holds=bool(gains.min() > 0 and (everyone >= some).all()),
        evidence=f"The gain is {gains.min():.1f} to {gains.max():.1f} in Table 6, printed and recomputed. Also "
        f"tried on {(some > 0).sum()} seeded profitable inputs within a factor 10 of Example 2.",
    )

    x = Rows.from_table(recomputed[list(rajan.MODEL.parameters)])
    N = np.round(x.H / printed["T"].to_numpy())
    s = np.where(printed.s < x.a / x.b, printed.s, printed.N)
    shortfall = 1 - sum(model.closed_form(x, N, s, printed.t1.to_numpy()).values()) / recomputed.TP
    audit.state(
        source="Table 6",
        kind="claim",
        statement="Each printed policy is the best over both cases and every N, to 0.1% of the profit.",
        holds=bool(np.all(N == recomputed.N) and shortfall.max() < 1e-3),
        evidence=f"In {np.sum(N == recomputed.N)} of {len(N)} rows the printed T gives the best N. With s and t1 "
        f"as printed, exchanged columns put back, no row loses more than {shortfall.max():.3%} of the profit.",
    )

    base, best = rajan.Params(), rajan.solve()
    last = base.K * np.exp(-base.R * base.H)
    text = audit.tables["Example 2"].printed.TP.iloc[0]
    audit.state(
        source="Eq. 7",
        kind="claim",
        statement="The profit counts the N + 1 deliveries that the horizon needs.",
        holds=verdict(text, best.TP - last) in AGREES,
        evidence=f"Example 2 prints {text}. Paying for N deliveries gives {best.TP:.3f}; paying also for the "
        f"one that clears the last backlog gives {best.TP - last:.3f}.",
        fault=Finding(
            "last-order",
            "inconsistent",
            "The text counts N + 1 deliveries, but Eqs. 9 to 12 charge for N.",
            effect=f"The last would cost K exp(-R H) whatever N is, so Example 2 would keep its policy and "
            f"earn {last / best.TP:.1%} less.",
        ),
    )
    audit.state(
        source="Introduction",
        kind="claim",
        statement="A special case of the model is compared with the classical order quantity.",
        holds=None,
        evidence="Our copy gives no such comparison: Table 5 only sets delta to zero.",
    )
