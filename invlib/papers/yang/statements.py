"""Tests of Yang's algorithm, theorems and claims."""

from functools import partial

import numpy as np

from invlib._base.arrays import Real
from invlib._numerics.derivatives import derivative
from invlib._numerics.rows import Rows
from invlib._replication.steps import success
from invlib.audit import Audit, Finding
from invlib.audit.equations import agree
from invlib.audit.trends import Trends
from invlib.papers import yang
from invlib.papers.yang import model
from invlib.papers.yang.as_printed import Equations, algorithm
from invlib.papers.yang.equations import POINTS, optima, profit_at

BREAKDOWN = yang.Params(c2=1, c3=0, delta=2)
"""A profitable input on which Algorithm 4.6 fails."""


def check(audit: Audit, freshness: Trends, sensitivity: Trends) -> None:
    for case in (1, 2):
        _lemmas(audit, case)
    _algorithm(audit)
    _claims(audit, freshness, sensitivity)


def ridge(params: yang.Params, T: Real) -> Real:
    """Profit against the cycle length, with the price and t1 held at their optimal values."""
    best = yang.solve(params)
    return yang.objective(params, p=best.p, t1=best.t1, T=T)


def _lemmas(audit: Audit, case: int) -> None:
    """Lemmas 4.1 and 4.2 for Case 1, or their twins 4.3 and 4.4 for Case 2, and Theorem 4.5."""
    unique, best_at = ("Lemma 4.1", "Lemma 4.2") if case == 1 else ("Lemma 4.3", "Lemma 4.4")
    sign, other = ("positive", "negative") if case == 1 else ("negative", "positive")
    inside, outside = optima(case), optima(3 - case)
    inputs = f"{POINTS} seeded inputs"

    def roots(x: Rows) -> Real:
        eq, share = Equations(x, x.p), np.linspace(0, 1 - 1e-9, 400)[:, None]
        t1 = x.td + share * (eq.t1_bound() - x.td) if case == 1 else share * x.td
        return np.count_nonzero(np.diff(np.sign(eq.F(t1, case)), axis=0), axis=0)

    for part, x, count, word in (("a", inside, 1, sign), ("b", outside, 0, other)):
        statement = (
            f"Where Delta(p) is {word}, Case {case} has {'exactly one' if count else 'no'} stationary point."
        )
        evidence = f"Sign changes of the condition in t1 were counted on 400 points, for {inputs}."
        audit.state(f"{unique}({part})", "theorem", statement, bool(np.all(roots(x) == count)), evidence)

    eq, grid = Equations(inside, inside.p), np.geomspace(0.01, 30, 60)[:, None]
    rivals = profit_at(inside, t1=grid[:, None], T=grid[:, None] + grid).max(axis=(0, 1))
    stationary = agree(eq.F(inside.t1, case) + 1, 1.0) and np.all(
        np.sign(eq.Delta()) == (1 if case == 1 else -1)
    )
    audit.state(
        f"{best_at}(a), Theorem 4.5({'ab'[case - 1]})",
        "theorem",
        f"Where Delta(p) is {sign}, the stationary point of Case {case} is the best timing.",
        bool(stationary and np.all(rivals <= inside.TP)),
        f"No point of a 60 by 60 grid of t1 and T beats it, for {inputs}.",
    )

    params = yang.Params() if case == 1 else yang.Params(td=4.5)
    lengths = np.array([10.0, 30.0, 50.0])
    short, middle, long = ridge(params, lengths)
    audit.state(
        f"{best_at}(a)",
        "theorem",
        f"Where Delta(p) is {sign}, the profit of Case {case} is concave in t1 and T.",
        middle >= (short + long) / 2,
        f"With td = {params.td:.3g} and the optimal p and t1, profit at T = 10, 30 and 50 is {short:.1f}, "
        f"{middle:.1f} and {long:.1f}: the middle value lies below the chord.",
        Finding(
            "not-concave",
            "claim",
            "Profit is not concave in t1 and T, as Lemmas 4.2(a) and 4.4(a) say: it is convex for long cycles.",
            effect="None on the policy or the profit: the stationary point is still the global maximum.",
        ),
    )

    params = yang.Params(td=4.5) if case == 1 else yang.Params()
    p = yang.solve(params).p
    lengths = params.td + np.geomspace(1e-3, 10, 2001)
    profits = yang.objective(params, p=p, t1=params.td, T=lengths)
    claimed = Equations(params, p).length(params.td, case)
    earned = yang.objective(params, p=p, t1=params.td, T=claimed)
    audit.state(
        f"{best_at}(b)",
        "theorem",
        f"Where Delta(p) is {other}, the best timing within Case {case} is t1 = td with the T that the lemma gives.",
        earned >= profits.max(),
        f"With td = {params.td:.3g} and p = {p:.2f}, that T is {claimed:.3f} and earns {earned:.1f}; "
        f"T = {lengths[profits.argmax()]:.2f} earns {profits.max():.1f} with the same t1.",
        Finding(
            "boundary",
            "claim",
            "On the boundary t1 = td, Lemmas 4.2(b) and 4.4(b) take T from the condition for t1, not that for T.",
            effect="None on the policy or the profit: whenever a part (b) applies, the other case holds the optimum.",
        ),
    )


def _algorithm(audit: Audit) -> None:
    base = yang.Params()
    run, best = algorithm(base), yang.solve(base)
    audit.state(
        "Algorithm 4.6",
        "algorithm",
        "It reaches the optimum of Example 5.1.",
        run.policy is not None and agree(yang.MODEL.objective(base, "closed_form", **run.policy), best.TP),
        f"It ends at p = {run.trace.p.iloc[-1]:.4f}; the optimum is {best.p:.4f}.",
    )
    steps = run.trace.p.diff().abs()
    audit.state(
        "Example 5.1",
        "algorithm",
        "Five rounds meet the stopping rule.",
        len(run.trace) == 5,
        f"It takes {len(run.trace)}: round 5 moves the price by {steps.get(6, 0):.2g}, and the rule allows 1e-05.",
        Finding(
            "stopping-rule",
            "algorithm",
            "Table 1 ends one round before the stopping rule is met.",
            effect="None at the printed precision.",
        ),
    )
    run, best = algorithm(BREAKDOWN), yang.solve(BREAKDOWN)
    usual, cheap = (success(yang.MODEL, algorithm, 100, base=x) for x in (base, base.replace(c3=0, delta=2)))
    audit.state(
        "Algorithm 4.6",
        "algorithm",
        "It converges to the optimum for any parameter values.",
        run.policy is not None and all(reached == tried for reached, tried in (usual, cheap)),
        f"With c2 = 1, c3 = 0 and delta = 2 it stops in round {len(run.trace) + 1}: {run.ending}. It reaches the "
        f"optimum on {usual[0]} of {usual[1]} seeded profitable inputs within a factor 10 of Example 5.1, "
        f"and on {cheap[0]} of {cheap[1]} when c3 = 0 and delta is drawn around 2.",
        Finding(
            "algorithm-start",
            "algorithm",
            "Started at p = c, Algorithm 4.6 breaks down on profitable inputs where a shortage costs little.",
            effect=f"It returns no policy where p = {best.p:.2f} and T = {best.T:.2f} would earn {best.TP:.1f}.",
        ),
    )

    # Theorem 4.5(c): choose the ordering cost that makes Delta(p) zero.
    x = optima(1)
    eq = Equations(x, x.p)
    tuned = {name: getattr(x, name) for name in yang.MODEL.parameters} | {"A": x.A - eq.D * eq.Delta()}
    solved = yang.solve_many(tuned, p=x.p)
    audit.state(
        "Theorem 4.5(c)",
        "theorem",
        "Where Delta(p) is zero, the best t1 is td, with the T that the theorem gives.",
        agree(solved.t1.to_numpy(), x.td) and agree(solved["T"].to_numpy(), eq.length(x.td, 1)),
        f"Compared with our optimum on {POINTS} seeded inputs, with A set to make Delta(p) zero.",
    )


def _claims(audit: Audit, freshness: Trends, sensitivity: Trends) -> None:
    freshness.claim("Example 5.1", "The longer goods stay fresh, the higher the profit.", TP="+td")
    claim = sensitivity.claim
    claim(
        "Example 5.2(a)", "Any higher cost, or faster decay, raises the price.", p="+A +c +c1 +c2 +c3 +theta"
    )
    claim(
        "Example 5.2(b)",
        "Stock lasts longer with A, c2 and c3, less with c1 and theta.",
        t1="+A +c2 +c3 -c1 -theta",
    )
    claim(
        "Example 5.2(c)",
        "The cycle lengthens with A, and shortens with c1, c2, c3, theta.",
        T="+A -c1 -c2 -c3 -theta",
    )
    claim(
        "Example 5.2(d)", "Orders grow with A, and shrink with the other five.", Q="+A -c -c1 -c2 -c3 -theta"
    )
    claim(
        "Example 5.2(e)",
        "Any higher cost, or faster decay, lowers the profit.",
        TP="-A -c -c1 -c2 -c3 -theta",
    )

    reach = [t.p.abs().groupby(t.parameter).max() for t in (sensitivity.printed, sensitivity.recomputed)]
    audit.state(
        "Example 5.2(a)",
        "claim",
        "The price responds much more to c than to the other five.",
        all(r.c > 10 * r.drop("c").max() for r in reach),
        "Largest change in price, for c and for the rest: "
        + ", ".join(
            f"{r.c:.2f}% and {r.drop('c').max():.2f}% {how}"
            for r, how in zip(reach, ("printed", "recomputed"), strict=True)
        )
        + ". We take 'much more' as tenfold.",
    )
    bend = derivative(partial(model.demand, yang.Params()), 36.0, 2)
    audit.state(
        "Assumption 3",
        "claim",
        "The examples meet the assumption that demand is strictly concave in the price.",
        bend < -1e-6,
        f"The second derivative of the examples' demand is {bend:z.3f}.",
        Finding(
            "linear-demand",
            "inconsistent",
            "Demand is assumed strictly concave, but both examples use a straight line.",
            effect="None: the proofs need only that demand is concave.",
        ),
    )
