"""Each factual sentence, number and equation of the primer, held to its computation."""

import inspect

import numpy as np
from pytest import approx

from invlib._replication.steps import published
from invlib.papers import yang


def test_the_shop(chapter):
    ran = chapter.ran
    for words in (f"each delivery | {ran.A} |", f"of a unit | {ran.c} |", f"for a year | {ran.h} |"):
        chapter.says(words)
    a, b = ran.demand(0), ran.demand(0) - ran.demand(1)
    price = (ran.c + a / b) / 2
    chapter.says(f"${a} - {b}p$")
    chapter.says(f"| {price:g}, at first", ran.classical(1).sold == approx(ran.demand(price)))
    chapter.says(f"the price of {a / b:g} at which nobody buys. That is the {price:g} we have been using")


def test_the_eoq(chapter):
    ran, D = chapter.ran, chapter.ran.demand(35)
    root = (2 * ran.A / (ran.h * D)) ** 0.5
    chapter.says(
        r"""$$ \text{profit} = (p - c) D - \frac{A}{T} - \frac{h D T}{2},
        \qquad T^* = \sqrt{\frac{2A}{hD}} . $$""",
        ran.steady == approx((35 - ran.c) * D - ran.A / ran.T - ran.h * D * ran.T / 2),
    )
    chapter.says("The optimiser agrees with the square root", ran.eoq["T"] == approx(root, abs=1e-5))
    too_long = ran.earnings(35, ran.classical(1.2 * root))
    chapter.says("a fifth too long loses under half a percent", too_long > 0.995 * ran.eoq.value)
    chapter.says(f"adds {(2**0.5 + 2**-0.5) / 2 - 1:.0%} to those costs")


def test_decay(chapter):
    ran, cycle = chapter.ran, chapter.ran.perishable(1)
    theta = cycle.decayed / cycle.holding(1)
    chapter.says(f"here {theta:.0%} a year")
    chapter.says(
        f"shortens from {ran.eoq['T']:.2f} to {ran.decay['T']:.2f} years", ran.decay["T"] < ran.eoq["T"]
    )
    chapter.says(f"falls from {ran.eoq.value:.0f} to {ran.decay.value:.0f}", ran.decay.value < ran.eoq.value)
    like_holding = (2 * ran.A / ((ran.h + theta * ran.c) * ran.demand(35))) ** 0.5
    chapter.says(f"here {theta * ran.c:.1f} a year", ran.decay["T"] == approx(like_holding, rel=0.06))


def test_shortages(chapter):
    ran, x = chapter.ran, yang.Params(td=0)
    same_as_yang = ran.profit(35, 1, 0.5) == approx(yang.objective(x, p=35, t1=1, T=1.5))
    chapter.says(f"a share $1/(1 + {x.delta:g} w)$", same_as_yang)
    chapter.says(f"costs the shop {x.c2:g} a year in goodwill, and a lost one costs {x.c3:g}", same_as_yang)
    chapter.says(f"for {ran.waits['gap'] / ran.marks['T']:.0%} of each cycle")
    chapter.says(
        f"rises from {ran.decay.value:.0f} to {ran.waits.value:.0f}", ran.waits.value > ran.decay.value
    )


def test_the_price(chapter):
    priced = chapter.ran.priced
    chapter.says("so the best price is higher", priced["p"] > 35)
    chapter.says(f"The best price is {priced['p']:.4f}, for a profit of {priced.value:.3f}")
    first_row = published(yang.PAPER, "Table 2").iloc[0][["p", "TP"]].astype(float)
    chapter.says(
        "rebuilt the first row of Table 2",
        np.allclose(first_row, [priced["p"], priced.value], atol=5e-4, rtol=0),
    )


def test_credit(chapter):
    ran, priced, credit = chapter.ran, chapter.ran.priced, chapter.ran.credit
    M, cycle = inspect.signature(ran.on_credit).parameters["M"].default, ran.short(35, 1, 0)
    interest = ran.on_credit(35, 1, 0) - ran.profit(35, 1, 0)
    chapter.says(f"here {M:g} years")
    chapter.says(f"at {interest / (35 * cycle.sold * M**2 / 2):.0%} a year")
    chapter.says(f"rises from {priced.value:.0f} to {credit.value:.0f}", credit.value > priced.value)
    chapter.says(
        f"less time: {credit['t1']:.2f} years in place of {priced['t1']:.2f}", credit["t1"] < priced["t1"]
    )


def test_nothing_is_left_unchecked(chapter):
    assert chapter.unchecked(globals()) == []
