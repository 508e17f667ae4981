# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Primer: from the EOQ to five papers
#
# All five papers are the economic order quantity (EOQ) with things added. Here we add four of those
# things, one at a time, and watch what each does to the best policy. You need to know what an integral
# is, and no inventory theory.
#
# Our shop buys at 20 and sells at 35. Each delivery costs 250, and holding a unit for a year costs 1.

# %% tags=["model"]
import numpy as np

from invlib import Cycle, maximise
from invlib.notebook import say
from invlib.notebook.primer import step

A, c, h = 250, 20, 1


def demand(p):
    return 200 - 4 * p


# %% [markdown]
# ## How often should the shop order?
#
# Order often and the delivery charges pile up; order seldom and the stock does. With demand $D$ and a
# delivery every $T$ years, stock falls in a straight line from $Q = DT$ to zero, so
#
# $$
# \text{profit} = (p - c) D - \frac{A}{T} - \frac{h D T}{2},
# \qquad T^* = \sqrt{\frac{2A}{hD}} .
# $$
#
# The later steps have no such tidy formula, so we do this one numerically too. A `Cycle` works out the
# stock over time, and `holding` is the area under that curve.


# %% tags=["model"]
def earnings(p, cycle):
    sales = p * (cycle.sold + cycle.backlogged)
    return (sales - c * cycle.ordered - A - cycle.holding(h)) / cycle.length


def classical(T):
    return Cycle(demand=demand(35), length=T)


eoq = maximise(lambda T: earnings(35, classical(T)), T=(0.1, 10))
round(eoq["T"], 4), round((2 * A / (h * demand(35))) ** 0.5, 4)

# %%
T = np.linspace(0.8, 6, 100)
steady = earnings(35, classical(T))
step(classical(eoq["T"]), "cycle length $T$ (time)", T, {"no decay": steady}, T=eoq["T"])

# %%
assert abs(eoq["T"] - (2 * A / (h * demand(35))) ** 0.5) < 1e-5
assert earnings(35, classical(1.2 * eoq["T"])) > 0.995 * eoq.value

# %% [markdown]
# The optimiser agrees with the square root. Notice how flat the peak is: a cycle that is a fifth too long
# loses under half a percent. That is why a paper can print a wrong policy beside a nearly right profit.
#
# ## What if the goods decay?
#
# Let a share $\theta$ of the stock spoil each year, so that $dI/dt = -D - \theta I$. The shop must now buy
# more than it sells.


# %%
def perishable(T):
    return Cycle(demand=demand(35), length=T, decay=0.08)


decay = maximise(lambda T: earnings(35, perishable(T)), T=(0.1, 10))
curves = {"no decay": steady, "8% a year decays": earnings(35, perishable(T))}
step(perishable(decay["T"]), "cycle length $T$ (time)", T, curves, T=decay["T"])

# %%
assert decay["T"] < eoq["T"] and decay.value < eoq.value
assert abs(decay["T"] / (2 * A / ((h + 0.08 * c) * demand(35))) ** 0.5 - 1) < 0.06
say(f"""The cycle shortens from {eoq["T"]:.2f} to {decay["T"]:.2f} years, and profit falls from
{eoq.value:.0f} to {decay.value:.0f}. Decay acts like a further holding cost of about $\\theta c$, here
{0.08 * c:.1f} a year on top of {h}.""")

# %% [markdown]
# ## What if customers will wait?
#
# A unit sold from a waiting list never sits on the shelf and never spoils. So it can pay to run out at a
# time $t_1$ before the next delivery. Not everybody waits: facing a wait $w$, a share $1/(1 + 0.1 w)$
# does. A waiting customer costs the shop 5 a year in goodwill, and a lost one costs 25.


# %% tags=["model"]
def short(p, t1, gap):
    return Cycle(
        demand=demand(p),
        stockout=t1,
        length=t1 + gap,
        decay=0.08,
        backlog=lambda wait: 1 / (1 + 0.1 * wait),
    )


def profit(p, t1, gap):
    cycle = short(p, t1, gap)
    return earnings(p, cycle) - (cycle.shortage(5) + cycle.lost_sales(25)) / cycle.length


timing = {"t1": (0.1, 5), "gap": (0, 2)}
waits = maximise(lambda t1, gap: profit(35, t1, gap), **timing)

# %%
gap = np.linspace(0, 1.2, 61)
curves = {"at the best $t_1$": profit(35, waits["t1"], gap)}
marks = {"t_1": waits["t1"], "T": waits["t1"] + waits["gap"]}
step(short(35, **waits.x), "length of the shortage $T - t_1$ (time)", gap, curves, **marks)

# %%
assert waits["gap"] > 0 and waits.value > decay.value
say(f"""The shelf is now empty on purpose for {waits["gap"] / marks["T"]:.0%} of each cycle (the part below
zero), and profit rises from {decay.value:.0f} to {waits.value:.0f}.""")

# %% [markdown]
# ## What if the shop sets the price?
#
# With demand $a - bp$ and no costs but the purchase, the best price is halfway between $c$ and the price
# $a/b$ at which nobody buys. That is the 35 we have been using. But every sale also brings its share of
# holding, decay and shortage, so the best price is higher.

# %%
priced = maximise(profit, p=(20, 50), **timing)

p = np.linspace(28, 44, 161)
curves = {"purchase cost only": (p - c) * demand(p), "all costs": profit(p, priced["t1"], priced["gap"])}
step(short(**priced.x), "price $p$ (money/unit)", p, curves)

# %%
from invlib.papers import yang

assert priced["p"] > 35 and abs(priced.value - yang.solve(yang.Params(td=0)).TP) < 1e-4
say(f"""The best price is {priced["p"]:.4f}, for a profit of {priced.value:.3f}. We have just rebuilt the
first row of Table 2 in the paper by Yang, Ouyang and Wu.""")

# %% [markdown]
# ## What if the supplier can wait too?
#
# Under trade credit the shop pays a time $M$ after delivery. Until then its takings earn interest, here
# at 10% a year. A sale at time $t$ earns for $M - t$, and the waiting list, paid on delivery, for all of $M$.


# %%
def on_credit(p, t1, gap, M=0.75):
    cycle = short(p, t1, gap)
    banked = cycle.sales(lambda t: M - t, end=M) + M * cycle.backlogged
    return profit(p, t1, gap) + 0.10 * p * banked / cycle.length


credit = maximise(on_credit, p=(20, 50), **timing)

# %%
t1 = np.linspace(0.5, 3, 101)
curves = {
    "cash on delivery": profit(priced["p"], t1, priced["gap"]),
    "pay at $M$": on_credit(credit["p"], t1, credit["gap"]),
}
step(short(**credit.x), "time in stock $t_1$ (time)", t1, curves, M=0.75)

# %%
assert credit.value > priced.value and credit["t1"] < priced["t1"]
say(f"""Profit rises from {priced.value:.0f} to {credit.value:.0f}. Each delivery brings a fresh loan, so
the shop holds stock for less time: {credit["t1"]:.2f} years in place of {priced["t1"]:.2f}.""")

# %% [markdown]
# Credit also splits a model into cases, since the formulas depend on whether the bill falls due before
# or after the stock runs out. The best policy can lie in either case or on the border between them, and
# a method that solves one case alone can miss it.
#
# ## Conclusion
#
# Every model in this book is built in these steps: a differential equation gives the stock, integrals of the
# stock give the costs, and an optimiser trades them off. Decay shortens the cycle, patient customers make it
# pay to run out, and costs beyond the purchase raise the price.
#
# Read [Yang](yang.ipynb) next: it is the model above with a fresh period and without the credit. The
# [closing chapter](comparison.ipynb) shows what each of the five papers adds.
#
# [This notebook](primer.ipynb)
#
# ## Exercises

# %% [markdown]
# **1. Derive a term.** Solve $dI/dt = -D - \theta I$ with $I(T) = 0$, and find the order quantity $I(0)$. Check it
# against `Cycle` for $D = 60$, $\theta = 0.08$ and $T = 2$.
#
# <details><summary>Solution</summary>
#
# Multiply by $e^{\theta t}$ and integrate from $t$ to $T$: $I(t) = \frac{D}{\theta} (e^{\theta (T - t)} - 1)$.
#
# ```pycon
# >>> print(round(60 / 0.08 * (np.exp(0.08 * 2) - 1), 3))
# 130.133
# >>> print(round(Cycle(demand=60, length=2, decay=0.08).ordered, 3))
# 130.133
#
# ```
#
# </details>

# %% [markdown]
# **2. Measure a mistake.** Without decay, show that a cycle of $k T^*$ multiplies the cost of ordering and holding
# by $(k + 1/k)/2$. What does a shop lose if it takes its ordering cost to be twice what it is?
#
# <details><summary>Solution</summary>
#
# At $T^*$ the two costs are equal. One is divided by $k$ and the other multiplied by it. Doubling $A$ gives
# $k = \sqrt{2}$, which adds 6% to those costs and takes 1.4% off the profit:
#
# ```pycon
# >>> print(round(earnings(35, classical(2**0.5 * eoq["T"])) / eoq.value - 1, 3))
# -0.014
#
# ```
#
# </details>

# %% [markdown]
# **3. Extend the model.** Fruit spoils faster as it ages. Let the decay rate be $0.1 t$, with no shortages and a
# price of 35. Find the best cycle, and the share of each order that rots.
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> def ageing(T):
# ...     return Cycle(demand=demand(35), length=T, decay=lambda t: 0.1 * t)
# >>> best = maximise(lambda T: earnings(35, ageing(T)), T=(0.1, 10))
# >>> cycle = ageing(best["T"])
# >>> print(round(best["T"], 2), round(cycle.decayed / cycle.ordered, 3))
# 1.57 0.041
#
# ```
#
# </details>
