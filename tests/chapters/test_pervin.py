"""Each factual sentence, number and equation of Pervin's chapter, held to its computation."""

import numpy as np
from pytest import approx
from scipy.integrate import quad

from invlib.audit.words import percent
from invlib.papers import pervin
from invlib.papers.pervin import as_printed, figures, readings, replication, solver, statements
from invlib.papers.pervin.formulas import STOCKOUT
from invlib.papers.pervin.readings import STOCKED
from tests.proofs import is_zero

BASE = pervin.Params()
OPTIMA = readings.Optima()


def test_the_verdict(chapter):
    chapter.says(pervin.PAPER.published)
    costs = chapter.audit.statements.query("source.str.match('Item|Case|Eq. [5-9]$')")
    chapter.says(
        "most of the cost formulas built on them need correcting", (costs.verdict == "fails").mean() > 0.5
    )
    impossible = chapter.audit.numbers.query("account == 'ruled_out'")
    rows = len(OPTIMA.text)
    chapter.says(f"None of its {rows} printed optima can be right", impossible.row.nunique() == rows)
    chapter.says(
        "No example or table does", not any(map(chapter.ran.report.reproduces, chapter.audit.tables))
    )


def test_the_stock(chapter):
    def zero(*texts):
        return all(is_zero(chapter.formulas.expression(text)) for text in texts)

    chapter.says(
        r"""$$ \frac{dI}{dt} = \begin{cases}
        k - \alpha - g I & 0 < t < t_1 \quad \text{(1)} \\
        -\alpha - g I & t_1 < t < t_2 \quad \text{(2)} \\
        -\alpha \delta & t_2 < t < T \quad \text{(3)}
        \end{cases} $$""",
        zero("diff(I1, t) - (k - alpha - g*I1)", "diff(I2, t) + alpha + g*I2", "diff(I3, t) + alpha*delta"),
    )
    for words, difference in {
        r"$$ I_1(t) = \frac{k - \alpha}{g} \left(1 - e^{-g t}\right) \qquad \text{(corrected)} $$": (
            "I1 - (k - alpha)/g*(1 - exp(-g*t))"
        ),
        r"$$ I_2(t) = \frac{\alpha}{g} \left(e^{g (t_2 - t)} - 1\right) $$": "I2 - alpha/g*(exp(g*(t2 - t)) - 1)",
        r"$I_3(t) = -\alpha \delta (t - t_2)$": "I3 + alpha*delta*(t - t2)",
    }.items():
        chapter.says(words, zero(difference))
    t2 = chapter.ran.stockout(BASE, 0.2)
    chapter.says(
        r"""$$ t_2 = \frac{1}{g} \ln \left( 1 + \frac{k}{\alpha} \left( e^{g t_1} - 1 \right) \right)
        \qquad \text{(ours)} $$""",
        chapter.formulas.value("I1 - I2", BASE, t=0.2, t2=t2) == approx(0, abs=1e-9)
        and chapter.formulas.value(STOCKOUT, BASE, t1=0.2) == approx(t2),
    )


def test_the_cost(chapter):
    """Each equation as it is typed, against the library's terms, with the credit ending in each part of the cycle."""
    for credit in (-0.6, 0.02, 0.2, 0.5, 1.4):
        assert_costs(chapter, STOCKED.replace(N=1, M=1 + credit), t1=0.04, T=0.6)
    cases = [pervin.solve(STOCKED.replace(M=M)) for M in (0.1, 0.9, 0.3)]
    sources = [chapter.formulas.formulas[f"Pi{case}"].source for case in (1, 2, 3)]
    chapter.says("Cases a, b and c as its Eqs. 7, 8 and 9", sources == ["Eq. 7", "Eq. 8", "Eq. 9"])
    chapter.says("reports them as `3`, `2` and `1`", [best.case for best in cases] == [3, 2, 1])


def assert_costs(chapter, x, t1, T):
    t2, m = chapter.ran.stockout(x, t1), x.M - x.N
    L, terms = T - t2, {name: T * term for name, term in pervin.breakdown(x, t1=t1, T=T).items()}

    def integral(f, start, end):
        return quad(lambda t: f(t, max(chapter.ran.stock(x, t2, t), 0)), start, end, points=[t1, t2, m])[0]

    sold = integral(lambda t, I: (x.alpha + x.beta * I) * max(m - t, 0), 0, t2)
    waiting = integral(lambda t, _: x.alpha * x.delta * max(m - t, 0), t2, T)
    for words, value, names in [
        (
            r"HC + DC = \int_0^{t_2} (a + bt + c\theta) \, I \, dt \qquad \text{(Items 2, 4)}",
            integral(lambda t, I: (x.a + x.b * t + x.c * x.theta) * I, 0, t2),
            ["holding", "deterioration"],
        ),
        (
            r"SC + BC = (c_2 + \delta) \, \alpha \delta L^2 / 2 \qquad \text{(Items 3, 7)}",
            (x.c2 + x.delta) * x.alpha * x.delta * L**2 / 2,
            ["shortage", "backorders"],
        ),
        (
            r"LSC = s \alpha (1 - \delta) L \qquad \text{(Item 5)}",
            x.s * x.alpha * (1 - x.delta) * L,
            ["lost_sales"],
        ),
        (
            r"PC = c \, (k t_1 + \alpha \delta L) \qquad \text{(Item 6, corrected)}",
            x.c * (x.k * t1 + x.alpha * x.delta * L),
            ["purchase"],
        ),
        (
            r"""IE = s I_e \Big[ \int_0^{t_2} (\alpha + \beta I)(m - t)^+ dt
            + \int_{t_2}^T \alpha \delta (m - t)^+ dt \Big] \qquad \text{(ours)}""",
            -x.s * x.Ie * (sold + waiting),
            ["interest_earned"],
        ),
        (
            r"IC = c I_c \Big[ (-m)^+ k t_1 + \int_{m^+}^{\infty} I^+ \, dt \Big] \qquad \text{(ours)}",
            x.c * x.Ic * (max(-m, 0) * x.k * t1 + integral(lambda _, I: I, max(m, 0), 2)),
            ["interest_charged"],
        ),
        (
            r"TC = \frac{A + HC + DC + SC + BC + LSC + PC + IC - IE}{T} \qquad \text{(6, corrected)}",
            T * chapter.ran.cost(x, t1, L),
            list(terms),
        ),
    ]:
        chapter.says(f"$$ {words} $$", value == approx(sum(terms[name] for name in names)))


def margins(x):
    """At the optimum: the cost of one more moment, and what one more unit of supply costs and saves."""
    best = pervin.solve(x)
    L, g, m = best.T - best.t2, x.beta + x.theta, x.M - x.N

    def keeping(t):
        w = x.a + x.b * t + x.c * x.theta + (x.c * x.Ic if t > m else -x.s * x.Ie * x.beta * (m - t))
        return w * np.exp(-g * (t - best.t1))

    short = x.c * x.delta + x.s * (1 - x.delta) + (x.c2 + x.delta) * x.delta * L
    last = x.alpha * (short - x.s * x.Ie * x.delta * max(m - best.T, 0))
    costs = x.c + x.c * x.Ic * max(-m, 0) + quad(keeping, best.t1, best.t2)[0]
    saves = np.exp(-g * (best.t2 - best.t1)) * (short + x.s * x.Ie * (1 - x.delta) * max(m - best.t2, 0))
    return last, costs, saves


def test_the_best_policy(chapter):
    for x in (BASE, STOCKED, STOCKED.replace(M=0.2), STOCKED.replace(M=0)):
        last, costs, saves = margins(x)
        chapter.says(
            r"""$$ \alpha \big[ c \delta + s (1 - \delta) + (c_2 + \delta) \delta L - s I_e \delta (m - T)^+ \big]
            = TC $$""",
            last == approx(pervin.solve(x).TC),
        )
        if x is BASE:
            chapter.says(
                f"holds no stock, because the first unit costs {costs:.2f} and saves {saves:.2f}",
                pervin.solve(x).t1 == 0,
            )
            continue
        chapter.says(
            r"""$$ \begin{aligned} & c + c I_c (-m)^+ + \int_{t_1}^{t_2} w(t) \, e^{-g(t - t_1)} dt \\
            & \quad = e^{-g(t_2 - t_1)} \big[ c \delta + s (1 - \delta) + (c_2 + \delta) \delta L
            + s I_e (1 - \delta)(m - t_2)^+ \big] \end{aligned} $$""",
            costs == approx(saves),
        )


def test_the_model_in_code(chapter):
    assert chapter.ran.stocked == STOCKED
    for x, found in zip((BASE, STOCKED), chapter.ran.found.values(), strict=True):
        best = pervin.solve(x)
        chapter.says(
            "finds the same policies", found == approx([best.t1, best.T - best.t2, best.TC], abs=1e-4)
        )
    chapter.says(f"hold stock for {best.t2 / best.T:.0%} of the cycle")
    chapter.says(
        "is safe when a rate is zero", pervin.solve(STOCKED.replace(beta=0, theta=0)).status == "optimal"
    )
    chapter.says(
        "says so when there is no optimum", pervin.solve(BASE.replace(delta=0)).status == "no_optimum"
    )


def test_the_checks_without_a_solver(chapter):
    block, items, x = chapter.ran.report.printed("Table 2").head(6), chapter.ran.items, OPTIMA.x.take(0)
    chapter.says("In the first three rows", (block.t2 < block.t1).tolist() == 3 * [True] + 3 * [False])
    chapter.says("the dearer an order, the lower the total cost", block.TC.is_monotonic_increasing)
    total, in_case_b = chapter.ran.printed.total(1), chapter.ran.printed.items(2)["interest_earned"] / x.T
    chapter.says(
        f"They add up to {items.sum():.0f}. Eq. 7, the paper's formula for that sum, gives {total:.0f}, because it "
        f"takes one item from another case. The paper prints {x.TC:.0f}.",
        total == approx(OPTIMA.cost[0])
        and items.sum() - items["interest_earned"] + in_case_b == approx(total),
    )
    chapter.says("Most of the gap is purchases", items["purchase"] > (total - x.TC) / 2)
    chapter.says(f"taken in {x.k * x.t1:.0f} units, at {x.c:.0f} each")
    purchases, balance, *_ = replication.arguments(OPTIMA, [])
    chapter.says(f"In all {len(OPTIMA.text)} printed rows", purchases.rows.all() and balance.rows.all())
    ideas = readings.tried(OPTIMA)
    chapter.says(
        f"We tried {len(ideas)} ways to compute the costs, and other values for each parameter, and none fits",
        ideas["printed costs given"].max() == 0 and readings.other_parameter(OPTIMA) is None,
    )


def test_the_errors_in_the_formulas(chapter):
    for words, name in {
        "when the shelf is empty": "integrals",
        "runs backwards](#pervin-stock-path)": "stock-path",
        "two use the cost of another case": "examples",
        "takes its interest earned from Case b": "cases",
        "sold or spoils before it": "peak-purchases",
        "should be added": "lost-sales",
    }.items():
        chapter.says(f"{words} ({percent(chapter.finding(name).size)})")
    chapter.says("The examples are all in Case c", all(x.N > x.M for x in readings.EXAMPLES.values()))
    chapter.says("has errors of differentiation", chapter.finding("slopes").blocks_method)


def test_the_shape_of_the_cost(chapter):
    x, T = OPTIMA.x, np.geomspace(0.2, 1e4, 200)[:, None]
    short, long = sorted(statements.LENGTHS[costs.argmin()] for costs in statements.costs_by_rule().values())
    chapter.says("lead to very different cycles", long > 100 * short)
    rising = np.diff(as_printed.Equations(x, x.t1, x.t2, T).total(x.case), axis=0) > 0
    lengths, _ = as_printed.least_cost(x, x.t1, x.t2, x.case)
    chapter.says(
        f"each row has a single best cycle, but it lasts {lengths.min():.0f} to {lengths.max():.0f} years",
        not rising[0].any() and (np.diff(rising, axis=0).sum(axis=0) == 1).all(),
    )
    _, costs = as_printed.least_cost(BASE, np.linspace(0, x.t1[0], 20), x.t2[0], 1)
    chapter.says("The lowest point has $t_1 = 0$", costs.argmin() == 0)
    v, best = figures.TWO_VALLEYS, pervin.solve(figures.TWO_VALLEYS)
    chapter.says(
        f"$A = {v.A:g}$, $s = {v.s:g}$, $c = {v.c:g}$, $M = {v.M:g}$, $I_e = {v.Ie:g}$, $k = {v.k:g}$ and "
        rf"$\alpha = {v.alpha:g}$, where the interest earned exceeds all costs",
        best.TC < 0,
    )
    chapter.says("finds the deeper valley", best.TC <= solver.profile(v, np.linspace(0.1, 0.33, 116)).min())


def test_which_costs_matter(chapter):
    def changes(*names):
        """The change in Eq. 7, in our repair of Example 1 and in that with stock, as these rise by half."""

        def raised(x):
            return x.replace(**{name: 1.5 * getattr(x, name) for name in names})

        times = OPTIMA.table.loc["Example 1", ["t1", "t2", "T"]]
        printed = as_printed.Equations(raised(BASE), *times).total(1) / OPTIMA.cost[0]
        return (
            np.array([printed, *(pervin.solve(raised(x)).TC / pervin.solve(x).TC for x in (BASE, STOCKED))])
            - 1
        )

    chapter.says("Eq. 7 and our repair both rise", (changes("A") > 0).all())
    printed, *repaired = changes("alpha")
    chapter.says(
        "drives the cost of our repair, but hardly moves Eq. 7", abs(printed) < 0.01 < 0.25 < min(repaired)
    )
    holding = OPTIMA.table.query("parameter in ['a', 'b']").sort_values("value").groupby("parameter").TC
    chapter.says(
        "The printed cost falls as holding gets dearer, and Eq. 7 rises",
        holding.is_monotonic_decreasing.all() and changes("a", "b")[0] > 0,
    )
    chapter.says("so that line is level", changes("a", "b")[1] == approx(0))
    in_print = OPTIMA.table.query("parameter == 'theta'").sort_values("theta").TC
    chapter.says(
        "The printed cost rises with the decay rate, as do",
        in_print.is_monotonic_increasing and (changes("theta")[[0, 2]] > 0).all(),
    )
    advice = chapter.audit.statements.query("source.str.match('Section [78]') and verdict != 'untestable'")
    sound, refuted = (advice.source[advice.verdict == verdict].tolist() for verdict in ("holds", "fails"))
    chapter.says(
        f"our repair bears out {len(sound)} of its {len(advice)} trends. For instance",
        {"Section 7(i)", "Section 7(iv)", "Section 7(v)"} <= set(sound),
    )
    chapter.says(
        "on the purchase cost and on the share who wait", refuted == ["Section 7(iii)", "Section 7(vi)"]
    )


def test_the_exercises(chapter):
    T = pervin.solve(BASE).T
    spared = (BASE.c2 + BASE.delta) * BASE.delta * T
    chapter.says(
        f"a wait of {T:.0f} years, which is worth nearly half of its price", 0.45 < spared / BASE.c < 0.5
    )
    chapter.says(rf"$s \alpha = {STOCKED.s * STOCKED.alpha:g}$")


def test_nothing_is_left_unchecked(chapter):
    assert chapter.unchecked(globals()) == []
