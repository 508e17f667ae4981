# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Pervin: stock that sells itself

# %%
import pandas as pd

from invlib.notebook import Report, Scenario, say, show
from invlib.papers import pervin
from invlib.papers.pervin import as_printed, figures, readings, replication

report = Report(pervin)
report.verdict("time-order", "cost-falls", "purchases", "procedure")

# %% [markdown]
# The printed model cannot be solved, so wherever this page shows an optimum, it is that of
# **our repair**, set out below. And "explained" here means that the paper's own numbers and equations
# rule a value out. We do not know what computation produced the values.
#
# ## The problem
#
# A full shelf draws customers, but what sits on it spoils, and costs more to keep as the cycle wears
# on. Goods arrive at a steady rate until the retailer stops the supply at $t_1$. They run out at $t_2$,
# and until the cycle ends at $T$ a fixed share of customers waits while the rest go elsewhere. The
# supplier gives the retailer a time $M$ to pay, and the retailer gives customers a time $N$.
#
# The retailer chooses the timing, and wants the least cost per unit time.
#
# ## Notation

# %%
report.notation()

# %% [markdown]
# ## The model
#
# With $g = \beta + \theta$, the paper's Eqs. 1 to 3 are
#
# $$
# \frac{dI}{dt} =
# \begin{cases}
# k - \alpha - g I & 0 < t < t_1 \\
# -\alpha - g I & t_1 < t < t_2 \\
# -\alpha \delta & t_2 < t < T
# \end{cases}
# $$
#
# with $I(0) = I(t_2) = 0$. The paper's solution for the first phase runs backwards, from full to empty,
# and it leaves $t_1$ and $t_2$ as unstated functions of $T$.

# %%
report.figure(
    "fig1",
    figures.fig1(),
    "Left: the optimal cycle of our repair, in a scenario given below. Right: Example 1. "
    "We have only the captions of the paper's figures, so ours are drawn from the equations.",
)

# %% [markdown]
# Our repair changes as little as it can:
#
# - Stock solves the equations and does not jump, so $t_2 = \ln(1 + (k/\alpha)(e^{g t_1} - 1))/g$. The
#   decisions are $t_1 \ge 0$ and $T \ge t_2$.
# - All $k t_1$ units supplied are paid for, and lost sales add to the cost. Eq. 6 subtracts them.
# - Interest is charged on stock held after $m = M - N$, and earned on sales $S(t)$ before it, backorders
#   included. Case 3 is $m \le 0$, Case 2 is $T < m$, and Case 1 is the rest.
#
# With $L = T - t_2$ and $x^+ = \max(x, 0)$,
#
# $$
# \begin{aligned}
# T \cdot TC = {} & A + \int_0^{t_2} (a + bt + c\theta) I \, dt \\
# & + c (k t_1 + \alpha \delta L) \\
# & + (c_2 + \delta) \alpha \delta L^2 / 2 + s \alpha (1 - \delta) L \\
# & + c I_c \Big[ (-m)^+ k t_1 + \int_{m^+}^{\infty} I^+ dt \Big] \\
# & - s I_e \int_0^{\min(T, m^+)} S(t) (m - t) \, dt.
# \end{aligned}
# $$
#
# As in the paper, a spoilt unit is charged on top of its purchase, and the share $\delta$ is added to
# the cost $c_2$. We compute every term twice, from closed forms and by integrating numerically. Here are
# both for a policy picked at a guess, with credit that is long enough to earn interest.

# %%
credit, guess = pervin.Params(M=1.5), {"t1": 0.01, "T": 4}
ways = ("closed_form", "quadrature")
show(pd.DataFrame({way: pervin.breakdown(credit, **guess, method=way) for way in ways}))

# %% [markdown]
# ## Do the examples reproduce?
#
# They do not. Under each printed number is the optimum of our repair. Under that, as "own row", is
# what the paper's own equations make of the other times in the row: the cost at the printed times, the
# $T$ that is cheapest for the printed $t_1$ and $t_2$, and each of those two from the other.

# %%
base = pervin.Params()
pervin.solve(base)

# %%
examples = pervin.solve_many(pd.DataFrame(map(vars, readings.EXAMPLES.values())))
report.table("Example 1", examples[:1], readings=True)

# %%
report.table("Example 2", examples[1:2], readings=True)

# %%
report.table("Example 3", examples[2:], readings=True)

# %% [markdown]
# Tables 2 and 3 move one parameter of Example 1 at a time, and fare no better.


# %%
def moved(*names, steps=(50, 25, 10, -10, -25, -50)):
    rows = [vars(base) | {n: vars(base)[n] * (1 + k / 100)} for n in names for k in steps]
    return pervin.solve_many(pd.DataFrame(rows))


report.table("Table 2", moved("A", "s", "c", "a", "b"), readings=True)

# %%
report.table("Table 3", moved("M", "N", "theta", "delta"), readings=True)

# %% [markdown]
# ## Could the printed numbers be optima at all?
#
# That our repair gives other numbers proves little, since the repair is ours. So put it aside, with
# every solver, and take only the printed rows. Two checks need nothing but a pencil.

# %%
optima = readings.Optima()
rows = optima.table
show(rows.loc[rows.parameter == "A", ["A", "T", "t1", "t2", "TC"]], "From Table 2", digits=7)

# %% [markdown]
# In the first three rows the stock runs out while it is still being delivered. And the dearer an order,
# the lower the total cost.

# %%
report.findings("time-order", "cost-falls")

# %% [markdown]
# Two more need a calculator. Here are the paper's nine cost items at the times of Example 1.

# %%
first = rows.loc["Example 1"]
printed = as_printed.Equations(base, first.t1, first.t2, first["T"])
items = pd.Series(printed.items(case=1)) / first["T"]
show(items.to_frame("money/time").round(2), "Eq. 6, item by item")

# %%
say(f"""They add up to {items.sum():.0f}, and Eq. 7, which takes its interest earned from
another case, to {printed.total(1):.0f}. The retailer buys
{base.k * first.t1 / base.alpha:.0f} years' worth of basic demand. All of that has to be
paid for, and has to go somewhere.""")

# %%
report.findings("purchases", "stock-balance")

# %% [markdown]
# Those four arguments show that some numbers cannot be right together, but not which of them is wrong.
# The fifth takes each cell alone. Fix that one value, give the others every advantage, and the paper's
# equation still costs more than a policy that anyone can write down.

# %%
report.findings("no-stock")

# %%
found = replication.arguments(optima, replication.screened(optima))
show(replication.summary(found), f"Of {len(rows)} rows and {optima.text.size} cells")

# %% [markdown]
# The arguments overlap, and a finding is credited only with the cells that no earlier one excludes.
#
# ## Is there another way to read them?
#
# A table that fails under the stated model often follows from a nearby one. These are the readings that
# we tried on the cost column.

# %%
show(readings.tried(optima), f"Readings of the {len(rows)} printed costs")

# %%
fit = readings.other_parameter(optima)
say(f"""We also let each parameter in turn take any value in Eq. 7.
{f"The tables fit {fit.parameter} = {fit.value:g}." if fit else "None gives the tables."}""")

# %% [markdown]
# ## Why can the procedure not run?
#
# Its derivatives fill pages, and every one contains $dt_1/dT$ and $dt_2/dT$.

# %%
run = as_printed.algorithm(base)
report.figure(
    "fig2",
    figures.fig2(),
    f"The procedure as the text of Sections 5 and 6 describes it. It stops: {run.ending}.",
)

# %%
report.findings("procedure")

# %% [markdown]
# ## When does it pay to hold stock?
#
# Not in the paper's examples, where a unit costs more to buy than to lose. With a price above the
# cost, a larger market and longer credit, our repair does hold stock. This is the scenario of Figure 1:

# %%
stocked = pervin.Params(s=70, M=0.9, N=0.1, alpha=100, delta=0.8)
best = pervin.solve(stocked)
best

# %%
say(f"""The shelves hold stock for {best.t2 / best.T:.0%} of the cycle. The whole cycle ends
within the {stocked.M - stocked.N:g} years of net credit, so no interest is charged.""")

# %% [markdown]
# Figures 3 and 4 are said to show a convex cost over $T$ and $t_1$, for inputs that are not given. We
# draw one from the paper's equation and one from our repair.

# %%
report.figure(
    "fig3",
    figures.fig3(),
    "Eq. 7, assuming Example 1 with $t_2$ held at its printed value. "
    "The printed optimum lies high on the slope; the lowest point has $t_1 = 0$.",
)

# %%
report.figure("fig4", figures.fig4(), "Our repair, in the scenario that holds stock.")

# %% [markdown]
# ## Which costs matter?
#
# Figures 5 to 8 plot the cost against four parameters, again for inputs that are not given. On the left
# is what the paper's tables hold. On the right are Eq. 7 with the times held at Example 1's, and the
# optimum of our repair for Example 1 and for the scenario with stock.

# %%
report.figure(
    "fig5",
    figures.fig5(),
    "The printed cost falls as orders get dearer. "
    "Eq. 7, at Example 1's times, and the optimum of our repair both rise.",
)
report.figure(
    "fig6",
    figures.fig6(),
    "Demand drives the cost of our repair, but hardly moves Eq. 7 at Example 1's times.",
)
report.figure(
    "fig7",
    figures.fig7(),
    "We take a change in $h$ to scale $a$ and $b$ together; Table 2 moves each alone. "
    "Eq. 7 is at Example 1's times. Our repair holds no stock there, so its line is level.",
)
report.figure(
    "fig8",
    figures.fig8(),
    "We take $\\theta$ as the decay rate, as Table 3 does, with Eq. 7 at Example 1's times. "
    "The printed cost rises with it, as do Eq. 7 and our repair with stock.",
)

# %% [markdown]
# In every block of the tables, Example 1 lies off the curve that should pass through it. The paper's
# advice mostly disagrees with those tables too.

# %%
report.findings("base-case")

# %%
report.statements("claim")

# %% [markdown]
# ## Do the theorems hold?
#
# Those that choose between the cases rest on the missing functions, and cannot be tested. The cost is not
# convex, and an optimum need not exist. Our repair can even have two valleys, so its solver does not stop
# at the first.

# %%
report.figure(
    "convexity",
    figures.convexity(),
    "Left: Eq. 7 along a straight line through Figure 3. Right: our repair with A = 320, "
    "s = 300, c = 20, M = 2, Ie = 0.3, k = 200 and alpha = 10, "
    "where the interest earned exceeds all costs.",
)

# %%
report.statements("theorem", "algorithm")

# %% [markdown]
# One slip survives in our repair, because the paper does not say what should stand in its place. It
# means that a change of currency or calendar changes the answer a little.

# %%
report.findings("units")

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
# `invlib reproduce pervin -p s=70 -p alpha=100`. Everything above keeps the paper's own inputs.
# The answers are those of our repair. The defaults are Example 1, which holds no stock; raise `s` above
# `c`, and `alpha` with it, to see some.

# %% tags=["parameters"]
A = 300  # ordering cost
s = 20  # selling price and cost of a lost sale
c = 60  # purchase cost
a = 0.7  # holding cost at time zero
b = 0.8  # growth of the holding cost
M = 0.3  # credit from the supplier
N = 0.5  # credit to customers
Ic = 0.11  # interest rate charged
Ie = 0.12  # interest rate earned
k = 1000  # supply rate
c2 = 40  # shortage cost
alpha = 1.5  # demand with no stock on show
beta = 0.8  # demand drawn by a unit of stock
theta = 0.06  # decay rate
delta = 0.05  # share of short demand that waits

# %%
scenario = Scenario(pervin, globals())
pervin.solve(scenario.params)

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
# **1.** In the scenario that holds stock, the supplier offers another 0.1 years of credit. Under our
# repair, what is that worth per year?
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> from invlib.papers import pervin
# >>> now = pervin.Params(s=70, M=0.9, N=0.1, alpha=100, delta=0.8)
# >>> round(pervin.solve(now).TC - pervin.solve(now.replace(M=1)).TC, 2)
# 78.57
#
# ```
#
# The whole cycle already ends within the credit, so all of the gain is interest earned on sales.
#
# </details>
#
# **2.** With no stock and $N \ge M$, the cost of our repair is $A/T$, plus a multiple of $T$, plus a
# constant. Find the best $T$ for Example 1 by hand.
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> x = pervin.Params()
# >>> by_hand = (2 * x.A / ((x.c2 + x.delta) * x.alpha * x.delta)) ** 0.5
# >>> round(by_hand, 4), round(pervin.solve(x).T, 4)
# (14.1333, 14.1333)
#
# ```
#
# It is the textbook lot size, with the backlog in the part of the stock.
#
# </details>
#
# **3.** At $A = 330$, Table 2 has $T = 3.9621$ and a cost of 225.5123. What would the same policy cost at
# $A = 270$, whatever the model? Compare the 225.5472 that is printed there as the optimum.
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> round(225.5123 - (330 - 270) / 3.9621, 4)
# 210.3688
#
# ```
#
# Only the term $A/T$ changes. A policy from the table's own next row beats the printed optimum.
#
# </details>
