"""Tests of Pervin's procedure, theorems and claims. "Recomputed" always means under our repair."""

import numpy as np
import pandas as pd

from invlib._base.arrays import Real
from invlib._modelling.scenarios import by_percent
from invlib._numerics.derivatives import derivative
from invlib._numerics.rows import Rows
from invlib._replication.steps import percent_change, success
from invlib.audit import Audit, Finding
from invlib.audit.sensitivity import Flag
from invlib.audit.trends import Trends
from invlib.papers import pervin
from invlib.papers.pervin.as_printed import Equations, algorithm, best_length, f_at_zero
from invlib.papers.pervin.readings import EXAMPLES, RESULTS, STOCKED, Optima, at_printed_times

TWO_VALLEYS = pervin.Params(A=320, s=300, c=20, M=2, Ie=0.3, k=200, alpha=10)
"""An input on which the cost of our repair has two local minima of nearly equal depth."""
_UNTABULATED = ["Ie", "alpha", "beta", "c2"]


def check(audit: Audit, optima: Optima, solved: pd.DataFrame, flags: list[Flag]) -> None:
    _procedure(audit, optima.x.take(0))
    _examples(audit, optima)
    _calculus(audit)
    _existence(audit, optima.x.take(0))
    _base_case(audit, optima, flags)
    _claims(audit, optima, solved)


def guessed_lengths(x: Rows) -> dict[str, float]:
    """The T that minimises Eq. 7 for two guesses at t1(T) and t2(T), both through the printed times in `x`."""
    T = np.geomspace(0.05, 50, 3001)
    scaled = Equations(x, x.t1 * T / x.T, x.t2 * T / x.T, T).total(1)
    return {"constant": float(best_length(x, x.t1, x.t2, 1)), "proportional to T": float(T[scaled.argmin()])}


def _procedure(audit: Audit, example: Rows) -> None:
    run, lengths = algorithm(pervin.Params()), guessed_lengths(example)
    reached, tried = success(pervin.MODEL, algorithm, 20)
    fault = Finding(
        "procedure",
        "algorithm",
        "The solution procedure cannot run: it needs t1 and t2 as functions of T, and the paper never gives them.",
        evidence=f"It stops at its second step: {run.ending}. The choice matters. For Example 1, times that are "
        + ", and times that are ".join(f"{how} give T = {T:.2f}" for how, T in lengths.items())
        + ", though both pass through the printed point.",
        effect="It returns no policy on any input, and the printed Delta1 and Delta2 cannot be recomputed.",
    )
    evidence = f"It stops: {run.ending}."
    audit.state(
        "Figure 2", "algorithm", "It gives the answer of Example 1.", run.policy is not None, evidence, fault
    )
    evidence = f"It reaches the optimum of our repair on {reached} of {tried} seeded inputs."
    audit.state(
        "Figure 2", "algorithm", "It finds the optimum for any input.", reached == tried, evidence, fault
    )

    no_times = "It depends on t1(T) and t2(T), which the paper never gives."
    no_t = "Its formula contains a time t that is never fixed."
    for case, first in ((1, 10), (2, 14), (3, 18)):
        for source, kind, statement in (
            (f"Eqs. {first}, {first + 1}", "equation", f"The slope of Eq. {6 + case}, through f{case}."),
            (f"Below Eq. {first + 1}", "equation", f"The slope of f{case}."),
            (f"Eq. {first + 2}", "theorem", f"f{case} rises without limit, and changes sign once."),
        ):
            audit.state(source, kind, statement, None, no_times, fault)
    for source, kind, statement, reason in (
        (
            "Section 5.2",
            "equation",
            "The border T_M.",
            "Its formula contains T, and no condition defines it.",
        ),
        ("Section 5.2", "equation", "The slopes at T_M, and Delta1 and Delta2.", no_times),
        ("Section 5.2", "equation", "Delta_T.", no_t),
        ("Theorem 5.5", "theorem", "The signs of Delta1 and Delta2 tell which case is best.", no_times),
        ("Theorem 5.6", "theorem", "The sign of Delta_T tells which case is best.", no_t),
        ("Abstract", "claim", "The optimal order has a closed form.", "None is given, as Section 5.2 says."),
    ):
        audit.state(source, kind, statement, None, reason, fault)


def _examples(audit: Audit, optima: Optima) -> None:
    x = optima.x.take(slice(len(EXAMPLES)))
    eq = at_printed_times(x)
    fault = Finding(
        "examples",
        "inconsistent",
        "The examples do not meet the paper's own conditions.",
        effect=f"Eq. 9, which applies, gives {_listed(eq.total(3)[:2], '.0f')} at the printed times of Examples 1 "
        f"and 2, where the equations named give {_listed(eq.total(x.case)[:2], '.0f')}.",
    )
    phi, psi = -f_at_zero(x, 1), -f_at_zero(x, 2)
    delta_1 = np.array([float(audit.tables[name].printed.Delta1.iloc[0]) for name in EXAMPLES])
    for source, statement, met, evidence in (
        (
            "Section 6",
            "Each example is costed by the equation of its own case.",
            (x.N >= x.M) == (x.case == 3),
            f"N - M is {_listed(x.N - x.M, '.1f')}, and N >= M is the case of Eq. 9; the examples use Eqs. 7, 8 and 9.",
        ),
        (
            "Section 6",
            "The examples meet the conditions of Theorem 5.4.",
            (phi[0] > 0) & (psi[1] > 0),
            f"phi is {phi[0]:.0f} in Example 1 and psi is {psi[1]:.0f} in Example 2; both should be positive.",
        ),
        (
            "Section 6",
            "Each example takes the case that Theorem 5.5 picks.",
            (delta_1 <= 0) == (x.case == 1),
            f"The printed Delta1 is {_listed(delta_1, '.4f')}. That picks T1, yet two examples take T2 and T3.",
        ),
        (
            "Assumption 3",
            "Interest is charged at no less than the rate earned.",
            x.Ic >= x.Ie,
            f"The examples have Ic = {_listed(x.Ic, 'g')}, and Ie = {_listed(x.Ie, 'g')}.",
        ),
    ):
        audit.state(source, "claim", statement, bool(np.all(met)), evidence, fault)
    evidence = "Compared in the three examples."
    audit.state("Section 5.1", "theorem", "phi is less than psi.", bool(np.all(phi < psi)), evidence)


def _listed(numbers: Real, style: str) -> str:
    *most, last = (format(number, style) for number in numbers)
    return f"{', '.join(most)} and {last}"


def chord(example: Rows, share: Real) -> dict[str, Real]:
    """Example 1's cost at a `share` of the way from T = 2, t1 = 0 to T = 14, t1 = 0.19. Eq. 7 keeps the printed t2."""
    T, t1 = 2 + 12 * share, 0.19 * share
    return {
        "Eq. 7": Equations(example, t1, example.t2, T).total(1),
        "our repair": pervin.objective(pervin.Params(), t1=t1, T=T),
    }


def _calculus(audit: Audit) -> None:
    """Two results from the textbooks, tried on Eq. 9 with no stock, and the use that is made of the second."""
    base, T = pervin.Params(), np.linspace(1, 50, 491)

    def cost(T: Real) -> Real:
        return Equations(base, 0.0, 0.0, T).total(3)

    slope, zero = derivative(cost, T), best_length(base, 0.0, 0.0, 3)
    audit.state(
        "Theorem 5.2",
        "theorem",
        "A continuous function that changes sign has a zero.",
        slope[0] * slope[-1] < 0 and T[0] < zero < T[-1] and abs(derivative(cost, zero)) < 1e-6,
        f"A standard result. With no stock, the slope of Eq. 9 changes sign on [1, 50] and vanishes at {zero:.2f}.",
    )
    audit.state(
        "Lemma 5.3",
        "theorem",
        "A function whose slope never falls is convex.",
        bool(np.all(np.diff(slope) >= 0) and np.all(np.diff(cost(T), 2) >= 0)),
        f"A standard result. With no stock, Eq. 9 has a rising slope and lies below its chords at {len(T)} points.",
    )


def _existence(audit: Audit, example: Rows) -> None:
    fault = Finding(
        "not-convex",
        "claim",
        "The cost is not convex in T and t1, and the argument for convexity in T does not follow.",
        effect="None on the examples. A local search can stop in the wrong valley: our repair has two when the "
        "interest on sales outweighs their purchase cost.",
    )
    costs = chord(example, np.array([0, 0.5, 1]))
    audit.state(
        "Figures 3, 4",
        "theorem",
        "The cost is strictly convex in T and t1.",
        all(2 * middle < start + end for start, middle, end in costs.values()),
        "At (T, t1) = (2, 0), (8, 0.095) and (14, 0.19) in Example 1, "
        + "; ".join(f"{name} gives {_listed(cost, '.0f')}" for name, cost in costs.items())
        + ". The middle value lies above the chord.",
        fault,
    )
    bend = derivative(lambda T: np.log(T) + 1 / T, 5.0, 2)
    audit.state(
        "Section 5.1",
        "theorem",
        "If f, which is T² times the slope of the cost, rises, then the cost is convex.",
        bend >= 0,
        f"Lemma 5.3 needs the slope itself to rise. For ln T + 1/T, f is T - 1, and the curvature at 5 is {bend:.3f}.",
        fault,
    )

    x, T = example.plus(A=5000.0, delta=0.0), np.geomspace(1, 1e6, 61)
    fault = Finding(
        "no-optimum",
        "claim",
        "An optimal cycle need not exist: at delta = 0, which the paper allows, the cost falls for ever.",
        effect=f"There is then no policy to recommend. Our repair reports "
        f"{pervin.solve(pervin.Params(A=5000, delta=0)).status} there too.",
    )
    for case, part, condition in ((1, "a", "Where phi > 0, "), (2, "b", "Where psi > 0, "), (3, "c", "")):
        cost = Equations(x, 0.0, 0.0, T).total(case)
        premise = case == 3 or f_at_zero(x, case) < 0
        audit.state(
            f"Theorem 5.4({part})" + ", Section 8" * (case == 3),
            "theorem",
            f"{condition}Eq. {6 + case} has exactly one optimal T.",
            not (premise and np.all(np.diff(cost) < 0)),
            f"Take Example 1 with A = 5000 and delta = 0{', which meets the condition' * (case < 3)}. No stock is then "
            f"cheapest for each T, and the cost falls towards {cost[-1]:.1f} as T goes from 1 to a million.",
            fault,
        )


def _base_case(audit: Audit, optima: Optima, flags: list[Flag]) -> None:
    table, text = optima.table, optima.text.iloc[0]
    near = table[table.change.isin(["-10", "10"])].groupby("parameter")[RESULTS]
    base = table.iloc[0][RESULTS].astype(float)
    outside = ((near.min() > base) | (near.max() < base)).sum()
    audit.state(
        "Tables 2, 3",
        "claim",
        "The tables vary Example 1, one parameter at a time.",
        not outside.any(),
        f"Of {near.ngroups} blocks, Example 1 lies outside the rows for -10% and +10% in "
        + ", ".join(f"{count} for {name}" for name, count in outside.items())
        + ". "
        + " ".join(flag.evidence for flag in flags if flag.check == "implied_base"),
        Finding(
            "base-case",
            "inconsistent",
            "Example 1 lies outside the rows on either side of it in Tables 2 and 3.",
            effect=f"Those rows put T between {near.min()['T'].min():.2f} and {near.max()['T'].max():.2f}, where the "
            f"example has {text['T']}. An optimum can turn or jump, so this alone excludes no cell.",
        ),
    )


def _claims(audit: Audit, optima: Optima, solved: pd.DataFrame) -> None:
    changes = [-50, -25, -10, 10, 25, 50]
    extra = by_percent(
        pervin.Params(), np.repeat(_UNTABULATED, len(changes)).tolist(), changes * len(_UNTABULATED)
    )
    extra = extra[["parameter", "value"]].join(pervin.solve_many(extra[list(pervin.MODEL.parameters)]))
    printed, recomputed = (
        t.dropna(subset="parameter").assign(Q=lambda t: t.k * t.t1 + t.alpha * t.delta * (t["T"] - t.t2))
        for t in (optima.table, pd.concat([solved, extra]))
    )
    stocked = pervin.solve_many(vars(STOCKED) | {"Ie": [STOCKED.Ie, 1.5 * STOCKED.Ie]}).TC
    fault = Finding(
        "advice",
        "claim",
        "Most of the managerial advice is contradicted by the paper's own tables, by our repair, or by both.",
        effect="The advice cannot be taken from these tables. Under our repair Example 1 holds no stock and earns no "
        f"interest, so a, b, beta, theta and Ie change nothing there. Some of it holds elsewhere: in our stocked "
        f"scenario, half as much again on Ie takes the cost from {stocked[0]:.0f} to {stocked[1]:.0f}.",
    )
    claim = Trends(audit, printed, recomputed).claim
    claim("Section 7(i)", "A dearer order lengthens the cycle and raises the cost.", fault, T="+A", TC="+A")
    claim(
        "Section 7(iii)",
        "A higher s or c shortens the cycle and lowers the cost.",
        fault,
        T="-s -c",
        TC="-s -c",
    )
    claim("Section 7(iv)", "Earning more interest lowers the cost.", fault, TC="-Ie")
    claim(
        "Section 7(v)", "Dearer holding shortens the cycle and raises the cost.", fault, T="-a -b", TC="+a +b"
    )
    claim(
        "Section 7(vi)",
        "When more customers wait, all three times grow and the cost falls.",
        fault,
        **dict.fromkeys(("T", "t1", "t2"), "+delta"),
        TC="-delta",
    )
    claim("Section 8", "Dearer purchases, holding or shortage raise the cost.", fault, TC="+c +a +b +c2")
    claim("Section 8", "A dearer order calls for a larger one.", fault, Q="+A")
    claim(
        "Section 8",
        "A higher selling price, or dearer holding, calls for a smaller order.",
        fault,
        Q="-s -a -b",
    )

    reach = percent_change(recomputed.TC, solved.TC.iloc[0]).abs().groupby(recomputed.parameter).max()
    spans = printed.TC.groupby(printed.parameter).agg(np.ptp)
    for source, statement, more, less, tabulated in (
        (
            "Section 7(ii)",
            "The results respond most to alpha, beta and gamma.",
            ["alpha", "beta"],
            ["s", "c", "c2"],
            "not tabulated, and the model has no gamma",
        ),
        (
            "Section 7(vii), (viii)",
            "The results respond little to s, and moderately to c and c2.",
            ["c", "c2"],
            ["s"],
            f"TC spans {spans.s:.2f} with s and {spans.c:.2f} with c; c2 is not tabulated",
        ),
    ):
        evidence = (
            f"We ask that each of {', '.join(more)} move the cost more than {', '.join(less)}. Printed: {tabulated}. "
            f"Recomputed, the largest change is {', '.join(f'{reach[n]:.1f}% with {n}' for n in more + less)}."
        )
        audit.state(source, "claim", statement, reach[more].min() > reach[less].max(), evidence, fault)

    few, many = pervin.solve_many({"c2": 1, "delta": [0.05, 0.5]}).TC
    audit.state(
        "Section 8",
        "claim",
        "Where backorders cost little, a large discount on them pays.",
        many < few,
        f"The discount acts only through delta. With c2 = 1 in Example 1, raising delta from 0.05 to 0.5 takes the "
        f"recomputed cost from {few:.1f} to {many:.1f}: a unit costs more to buy than to lose.",
        fault,
    )
