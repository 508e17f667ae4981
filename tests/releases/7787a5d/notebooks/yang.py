# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Yang: goods that stay fresh for a while

# %%
import pandas as pd

from invlib.notebook import Report, Scenario, say, show
from invlib.papers import yang
from invlib.papers.yang import as_printed, figures

report = Report(yang)
report.verdict("table3-demand", "table2-price", "algorithm-start")

# %% [markdown]
# ## The problem
#
# A shop sells fruit. A delivery keeps for a few days and then starts to spoil. Large orders save on
# delivery charges but leave more to rot, so it can pay to run out on purpose: some customers will wait
# for the next delivery, though the longer the wait, the fewer do. And a higher price earns more on each
# sale but slows sales down, which leaves the fruit on the shelf for longer.
#
# The shop chooses three things together: the price $p$, the time $t_1$ at which stock runs out, and the
# time $T$ between deliveries. It wants the most profit per unit time.
#
# ## Notation

# %%
report.notation()

# %% [markdown]
# ## The model
#
# Demand is $D = a - bp$. Stock falls by demand alone until $t_d$, and by decay as well after that. Once
# it is gone, a customer who faces a wait $w$ stays with probability $1/(1 + \delta w)$:
#
# $$
# \frac{dI}{dt} =
# \begin{cases}
# -D & t < \min(t_d, t_1) \\
# -D - \theta I & t_d < t < t_1 \\
# -D / (1 + \delta (T - t)) & t_1 < t < T
# \end{cases}
# $$
#
# with $I(t_1) = 0$. In Case 1 stock outlasts the fresh period; in Case 2 it sells out first.

# %%
report.figure(
    "fig1",
    figures.fig1(),
    "Two optimal cycles, with the example's $t_d$ on the left and $t_d = 3.5$ on the right. "
    "We have only the captions of the paper's figures, so ours are drawn from the model.",
)

# %% [markdown]
# Profit is revenue less five costs. We compute every term twice: from the paper's closed forms, and by
# integrating the equation above numerically. Here are both for a policy picked at a guess.

# %%
base = yang.Params()
guess = {"p": 36, "t1": 1.5, "T": 2}
show(pd.DataFrame({way: yang.breakdown(base, **guess, method=way) for way in ("closed_form", "quadrature")}))

# %% [markdown]
# They agree, and so does every closed form in the paper's Section 3.
#
# ## Does the example reproduce?
#
# It does, with the fresh period and without it.

# %%
yang.solve(base)

# %%
report.table("Example 5.1", yang.solve_many({"td": [1 / 12, 0]}))

# %% [markdown]
# The paper gets there by Algorithm 4.6, which starts at $p = c$ and takes turns: the best timing for the
# price, then the best price for that timing. Table 1 is its trace, and running it gives the same rounds.

# %%
run = as_printed.algorithm(base)
report.table("Table 1", run.trace.head(5))

# %% [markdown]
# ## What is freshness worth?
#
# Table 2 lengthens the fresh period. Watch the price column, which should fall in even steps.

# %%
fresh = yang.solve_many({"td": [0, 1 / 12, 2 / 12, 3 / 12]})
report.table("Table 2", fresh)

# %%
say(f"""A fresh period of 3/12 adds {fresh.TP[3] / fresh.TP[0] - 1:.1%} to the profit. One printed price is out
of line, while the rest of its row is right.""")

# %%
report.findings("table2-price")

# %% [markdown]
# ## Which costs matter?
#
# Table 3 changes one cost at a time and gives each result's change in percent. The paper says that
# demand here is $400 - 4p$, twice the market of the first example. This is that table:

# %%
stated = yang.Params(a=400)
names, steps = ["A", "c", "c1", "c2", "c3", "theta"], [-50, -25, 25, 50]
scenarios = [vars(stated) | {n: vars(stated)[n] * (1 + step / 100)} for n in names for step in steps]

solved = yang.solve_many(pd.DataFrame(scenarios))[["p", "t1", "T", "Q", "TP"]]
changes = 100 * (solved / [getattr(yang.solve(stated), name) for name in solved] - 1)
report.table("Table 3", changes, readings=True)

# %% [markdown]
# Nothing agrees, yet the printed columns are smooth and have the right signs. That suggests a
# correct computation on other inputs. So we let each parameter in turn go free, and ask whether any
# single value gives the whole table.

# %%
report.findings("table3-demand")

# %%
report.figure(
    "table3",
    figures.table3(report.audit),
    "The printed changes in profit lie on the curve for the first example's demand, not on the one stated.",
)

# %% [markdown]
# The paper's advice rests on the signs in this table, and those are the same for both markets. The
# purchase cost matters far more than any other.

# %%
report.statements("claim")

# %% [markdown]
# ## Does the algorithm always work?
#
# At its starting price a sale earns nothing. If waiting is also cheap, the best timing is then an
# enormous shortage, and the best price for that timing is one at which nobody buys.

# %%
impatient = yang.Params(c2=1, c3=0, delta=2)
run = as_printed.algorithm(impatient)
show(run.trace, f"It stops: {run.ending}")

# %%
yang.solve(impatient)

# %%
report.findings("algorithm-start")

# %% [markdown]
# ## Do the theorems hold?
#
# The main one does, on every input that we tried: the sign of $\Delta(p)$ tells which case holds the
# best timing. Two supporting lemmas claim more than is true, without harm to that conclusion.

# %%
report.figure("concavity", figures.concavity(), "Profit in Example 5.1 has one peak, but is not concave.")

# %%
report.statements("theorem", "algorithm")

# %%
report.statements("equation")

# %%
report.findings()

# %%
report.close()

# %% [markdown]
# ## Your scenario
#
# Change the values below and run the rest of the notebook, or pass them from outside:
# `invlib reproduce yang -p theta=0.2`. Everything above keeps the paper's own inputs.

# %% tags=["parameters"]
A = 250  # ordering cost
c = 20  # purchase cost
c1 = 1  # holding cost
c2 = 5  # backorder cost
c3 = 25  # cost of a lost sale
theta = 0.08  # decay rate
td = 1 / 12  # time before decay starts
delta = 0.1  # impatience of waiting customers
a = 200  # demand at price zero
b = 4  # demand lost per unit of price

# %%
scenario = Scenario(yang, globals())
yang.solve(scenario.params)

# %% [markdown]
# Run this notebook in JupyterLab (`make lab`), and the picture below gains a slider for each parameter.

# %%
scenario.explore()

# %%
scenario.breakdown()

# %% [markdown]
# Which parameters deserve the most care? An elasticity is the percentage change in a result for one
# percent of change in the parameter.

# %%
scenario.tornado()

# %%
scenario.sensitivity()

# %% [markdown]
# ## Exercises
#
# **1.** A cold room would halve the decay rate. What is the most that the shop should pay for it, per
# unit time?
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> from invlib.papers import yang
# >>> now, cold = yang.solve(yang.Params()), yang.solve(yang.Params(theta=0.04))
# >>> round(cold.TP - now.TP, 2), round(cold.T / now.T, 2)
# (31.37, 1.16)
#
# ```
#
# Part of the gain comes from ordering less often.
#
# </details>
#
# **2.** Switch off decay and lost sales, and hold the price. Show that the order quantity is that of the
# textbook model with backorders, $\sqrt{2AD(c_1 + c_2)/(c_1 c_2)}$.
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> x = yang.Params(theta=0, delta=0)
# >>> D = x.a - x.b * 35
# >>> textbook = (2 * x.A * D * (x.c1 + x.c2) / (x.c1 * x.c2)) ** 0.5
# >>> round(textbook, 4), round(yang.solve(x, p=35).Q, 4)
# (189.7367, 189.7367)
#
# ```
#
# </details>
#
# **3.** Table 3 says that raising $c$ by half lowers the profit by 71.19%. From that one number, find the
# $a$ behind the table.
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> from scipy.optimize import brentq
# >>> def change(a):
# ...     dear, usual = (yang.solve(yang.Params(a=a, c=c)).TP for c in (30, 20))
# ...     return 100 * (dear / usual - 1)
# >>> round(brentq(lambda a: change(a) + 71.19, 180, 400), 1)
# 200.0
#
# ```
#
# One number can be fitted by almost any parameter. The evidence is that the other cells then match too.
#
# </details>
