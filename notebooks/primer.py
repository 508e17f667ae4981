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
# A shop buys goods that spoil. How often should it order, and what should it charge? The oldest answer to the first
# question is the *economic order quantity* (EOQ), and all five papers in this book are the EOQ with things added.
#
# **You will learn** what four of those things do to the best policy: decay, shortages, a free price, and credit. You
# need to know what an integral is, and no inventory theory.
#
# | Symbol | Meaning | In our shop |
# |---|---|---|
# | $A$ | the ordering cost, paid for each delivery | 250 |
# | $c$ | the purchase cost of a unit | 20 |
# | $h$ | the holding cost, for keeping a unit in stock for a year | 1 |
# | $p$ | the selling price | 35, at first |
# | $D$ | the demand, in units a year | $200 - 4p$ |
# | $T$ | the *cycle*: the time between deliveries, in years | to be chosen |
# | $Q$ | the order quantity | follows from $T$ |
# | $I(t)$ | the stock at a time $t$ after a delivery | follows from $T$ |

# %%
import numpy as np

from invlib import Cycle, maximise
from invlib.notebook.primer import step

A, c, h = 250, 20, 1


def demand(p):
    return 200 - 4 * p


# %% [markdown]
# ## How often should the shop order?
#
# Order often and the delivery charges pile up; order seldom and the stock does. Stock falls in a straight line from
# $Q = DT$ to zero, so on average it is half of that. The profit per year, and the cycle $T^*$ that makes it largest, are
#
# $$
# \text{profit} = (p - c) D - \frac{A}{T} - \frac{h D T}{2},
# \qquad T^* = \sqrt{\frac{2A}{hD}} .
# $$
#
# The later steps have no such tidy formula, so we do this one numerically too. A `Cycle` works out the stock over
# time. It knows how many units are `ordered`, `sold` from the shelf, and `backlogged` for customers who wait.
# Its `holding` is $h$ times the area under the stock.


# %%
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

# %% [markdown]
# The optimiser agrees with the square root. Notice how flat the peak is: a cycle that is a fifth too long
# loses under half a percent. That is why a paper can print a wrong policy beside a nearly right profit.
#
# ## What if the goods decay?
#
# Let the stock spoil at a *decay rate* $\theta$, here 8% a year, so that $dI/dt = -D - \theta I$.
# The shop must now buy more than it sells.


# %%
def perishable(T):
    return Cycle(demand=demand(35), length=T, decay=0.08)


decay = maximise(lambda T: earnings(35, perishable(T)), T=(0.1, 10))
curves = {"no decay": steady, "8% a year decays": earnings(35, perishable(T))}
step(perishable(decay["T"]), "cycle length $T$ (time)", T, curves, T=decay["T"])

# %% [markdown]
# The cycle shortens from 2.89 to 1.71 years, and profit falls from 727 to 614. Decay acts like a further holding
# cost of about $\theta c$, here 1.6 a year for each unit.
#
# ## What if customers will wait?
#
# A unit sold from a waiting list never sits on the shelf and never spoils. So it can pay to run out at a
# time $t_1$ before the next delivery. Not everybody waits: facing a wait $w$, a share $1/(1 + 0.1 w)$
# does. A waiting customer costs the shop 5 a year in goodwill, and a lost one costs 25. In the code, `gap` is the
# length of the shortage, $T - t_1$.


# %%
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

# %% [markdown]
# The shelf is now empty on purpose for 24% of each cycle, and profit rises from 614 to 651. The waiting list, or
# *backlog*, is drawn as stock below zero.
#
# ## What if the shop sets the price?
#
# With no costs but the purchase, the best price is halfway between $c$ and the price of 50 at which
# nobody buys. That is the 35 we have been using. But every sale also brings its share of
# holding, decay and shortage, so the best price is higher.

# %%
priced = maximise(profit, p=(20, 50), **timing)

p = np.linspace(28, 44, 161)
curves = {"purchase cost only": (p - c) * demand(p), "all costs": profit(p, priced["t1"], priced["gap"])}
step(short(**priced.x), "price $p$ (money/unit)", p, curves)

# %% [markdown]
# The best price is 36.0234, for a profit of 655.022. We have just rebuilt the first row of Table 2 in the paper by
# Yang, Ouyang and Wu.
#
# ## What if the supplier can wait too?
#
# Under *trade credit* the shop pays a time $M$ after delivery, here 0.75 years. Until then the money from its sales
# earns interest, at 10% a year. A sale at time $t$ earns for $M - t$, and the waiting list, paid on delivery, for all of $M$.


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

# %% [markdown]
# Profit rises from 655 to 730. Each delivery brings a fresh loan, so the shop holds stock for less time: 1.07 years
# in place of 1.56.
#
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
# **Answer:** 130.13 (the order quantity).
#
# </details>

# %% [markdown]
# **2. Measure a mistake.** Without decay, show that a cycle of $k T^*$ multiplies the cost of ordering and holding
# by $(k + 1/k)/2$. What percentage of its profit does our shop lose if it takes its ordering cost to be twice what it is?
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
# **Answer:** 1.4 (the percentage lost).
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
# **Answer:** 1.57 (the cycle); 0.041 (the share that rots).
#
# </details>

# %% [markdown]
# ## Further reading
#
# These are from the five papers' own lists of references.
#
# - Harris (1913). How many parts to make at once. *Factory, The Magazine of Management* 10(2), 135-136.
# - Hadley & Whitin (1963). *Analysis of Inventory Systems*. Prentice-Hall.
# - Goyal (1985). Economic order quantity under conditions of permissible delay in payments. *Journal of the
#   Operational Research Society* 36, 335-338.
