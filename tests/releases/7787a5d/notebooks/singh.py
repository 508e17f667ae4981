# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Singh: larger orders earn longer credit

# %%
import pandas as pd

from invlib.notebook import Report, Scenario, say, show
from invlib.papers import singh
from invlib.papers.singh import as_printed, figures, readings, tiers

report = Report(singh)
report.verdict("first-order", "holding-signs", "better-tier", "interest-clock")

# %% [markdown]
# ## The problem
#
# A wholesaler of grain works to a fixed season of length $T$. The season opens with an empty store, and
# most customers agree to wait for the one delivery. The grain then keeps for a while, and after that
# spoils faster and faster. The supplier asks for payment only at time $M$, so the takings can earn
# interest until then; and the larger the order, the later that time.
#
# The wholesaler chooses the price $s$ and the time of delivery $v$. A late delivery leaves less to store
# and to spoil, but keeps customers waiting. The aim is the most profit per unit time.
#
# ## Notation

# %%
report.notation()

# %% [markdown]
# ## The model
#
# Demand is $D = a - bs$. Until the delivery a share $\eta$ of it waits. Stock then falls by demand alone
# for a time $t_d$, and after that by decay as well, at the rate $\beta t$:
#
# $$
# \frac{dI}{dt} =
# \begin{cases}
# -\eta D & t < v \\
# -D & v < t < v + t_d \\
# -D - \beta t I & v + t_d < t < T
# \end{cases}
# $$
#
# with $I(0) = I(T) = 0$. Holding a unit costs $h_1 + h_2 t$. We allow any price from $p$ to $a/b$, and any
# delivery that comes no later than $M$ and leaves room for the fresh period.

# %%
report.figure(
    "fig1",
    figures.fig1(),
    "The optimal cycle of Example 1. "
    "We have only the captions of the paper's figures, so ours are drawn from the model.",
)

# %% [markdown]
# Interest depends on when the bill falls due:
#
# | Case | The bill is due | What follows |
# |---|---|---|
# | 1 | after the season, $M \ge T$ | all takings earn $I_e$ |
# | 2.1 | within it, and the takings so far cover it | the surplus goes on earning $I_e$ |
# | 2.2 | within it, and they do not | the shortfall costs $I_c$ until $T$ |
#
# We compute every term of the profit twice: from the exact solution of the equation above, which takes
# error functions, and by integrating it numerically. Here are both for a policy picked at a guess.

# %%
short = singh.Params(M=4)
ways = ("closed_form", "quadrature")
show(pd.DataFrame({way: singh.breakdown(short, s=550, v=2, method=way) for way in ways}))

# %% [markdown]
# ## Do the examples reproduce?
#
# The three examples differ only in $M$, and each lands in the case that it is meant to show.

# %%
examples = singh.solve_many({"M": [12, 8, 4]})
show(examples.drop(columns=["status", "message"]))

# %% [markdown]
# The printed numbers are near these, but none agrees. Under each printed number below is the stated
# model, and then two other readings, which we take in turn. The paper mostly truncates, and where
# that matters we show two more digits.

# %%
report.table("Example 1", examples.loc[[0]], readings=True)

# %% [markdown]
# The paper's formulas have no error functions in them. They are polynomials: the exact solution cut off
# after the first power of $\beta$. That is the line marked *first order*.

# %%
report.findings("first-order")

# %% [markdown]
# The approximation brings the profit nearer to the printed one, but takes the delivery time further
# away. The rest of the gap is in the holding cost. With $u = v + t_d$, its factor of $h_2$ per unit of
# demand is, to first order,
#
# $$
# \begin{aligned}
# & (T^3 - 3Tv^2 + 2Av^3) / 6 \\
# & + \tfrac{\beta}{120} \big[ 3T^5 - 10T^3v^2 \\
# & \qquad + 15BTu^2(v^2 - 2vt_d - t_d^2) \\
# & \qquad - 4Cu^3(2v^2 - 6vt_d - 3t_d^2) \big]
# \end{aligned}
# $$
#
# where the integral gives $A = B = C = 1$. The paper prints $A = -1$, and our copy breaks off before the
# other two can be read. So we tried all eight choices of sign.

# %%
report.findings("holding-signs")

# %% [markdown]
# With $A = B = -1$, Example 2 comes out as well. Example 3 does so only with $C = -1$ too.

# %%
report.table("Example 2", examples.loc[[1]], readings=True)

# %%
report.table("Example 3", examples.loc[[2]], readings=True)

# %%
report.findings("example3-sign")

# %% [markdown]
# For all that, the printed policies are good ones, because the profit is flat near its peak. It is the
# printed profits that mislead.

# %%
report.figure("fig2", figures.fig2(), "The profit of Example 1, around its optimum in Case 1.")
report.figure("fig3", figures.fig3(), "The profit of Example 2, around its optimum in Case 2.1.")
report.figure("fig4", figures.fig4(), "The profit of Example 3, around its optimum in Case 2.2.")

# %% [markdown]
# ## Which parameters matter?
#
# Table 4 moves each parameter of Example 1 by up to 20%. One of its rows has $\eta > 1$, which
# `solve_many` refuses; the comparison solves that row as it stands.

# %%
base, steps = vars(singh.Params()), [-20, -10, 0, 10, 20]
names = [name for name in base if name not in ("Ic", "M")]
rows = [base | {name: base[name] * (1 + step / 100)} for name in names for step in steps]

solved = singh.solve_many(pd.DataFrame(rows))
say(f"Of {len(solved)} rows, this is the one refused: {solved.message.max()}.")

# %%
report.table("Table 4", solved, readings=True)

# %% [markdown]
# The rows for $h_2$ tell the readings apart best, since the wrong signs multiply that parameter.

# %%
report.figure(
    "table4",
    figures.table4(report.audit),
    "The printed values lie on the first-order forms with two signs changed. "
    "Those signs make the delivery time much more sensitive to $h_2$ than it is.",
)

# %% [markdown]
# A few cells miss that reading too. The larger misses can be seen without any model, as breaks in a
# smooth column.

# %%
report.findings("table4-copied", "table4-digit", "table4-price", "table4-unrounded")

# %% [markdown]
# The paper's advice rests on the directions in this table, and those are the same in the stated model.
# One piece of advice goes against the table itself: goods that stay fresh for longer earn more, not less.

# %%
report.statements("claim")

# %% [markdown]
# ## Is the credit period the best one on offer?
#
# Tables 1 to 3 list the supplier's tiers, but each example fixes one $M$ and does not compare it with the
# others. Here is the best policy within each tier of Table 1:

# %%
offer = {0: 6, 1400: 12, 2800: 18, 4200: 24}  # the smallest order of each tier, and its M
show(tiers.each_tier(singh.Params(), offer))

# %% [markdown]
# Cutting the price until the order just reaches the third tier beats the paper's policy by far.
# `best_tier` makes that choice for any offer.

# %%
singh.best_tier(singh.Params(), offer)

# %%
report.figure(
    "tiers",
    figures.credit_tiers(),
    "The most that each order quantity can earn. The curve jumps where a new tier begins.",
)

# %%
report.findings("better-tier")

# %% [markdown]
# ## Where does the profit come from?
#
# Credit is worth so much here because interest is so large a part of the profit.

# %%
best = singh.solve(singh.Params())
interest = singh.breakdown(singh.Params(), s=best.s, v=best.v)["interest_earned"]
say(f"""In Example 1 it is {interest / best.Z:.0%} of it. So it matters how interest is counted,
and the paper's integral pays more on a late sale than on an early one.""")

# %%
report.findings("interest-clock", "longer-credit")

# %% [markdown]
# ## Do the five steps always work?
#
# The paper sets both slopes of the profit to zero in each case, and keeps a solution if it is feasible
# and a local maximum. On Example 3, with the paper's own formulas, that gives the printed policy:

# %%
run = as_printed.algorithm(singh.Params(M=4), readings.THREE_SIGNS)
show(run.trace, f"It ends: {run.ending}")

# %% [markdown]
# But between Examples 2 and 3 lies a credit period for which the best policy takes in exactly enough to
# pay the bill. The profit has a kink there. Even with exact formulas, each subcase then has its
# stationary point on the other's side.

# %%
between = singh.Params(M=5.4)
run = as_printed.algorithm(between, readings.Exact)
show(run.trace, f"It stops: {run.ending}")

# %%
singh.solve(between)

# %% [markdown]
# The steps also miss an optimum on a boundary, such as a delivery at once, and a local maximum need not
# be the highest.

# %%
report.figure(
    "concavity",
    figures.concavity(),
    "Left: profit is not concave near the highest price. "
    "Right: when nobody waits and decay is fast, it can have two peaks.",
)

# %%
report.findings("stationary-only")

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
# `invlib reproduce singh -p M=6`. Everything above keeps the paper's own inputs.

# %% tags=["parameters"]
a = 600  # demand at price zero
b = 0.8  # demand lost per unit of price
h1 = 10  # holding cost at time zero
h2 = 0.5  # growth of the holding cost
beta = 0.01  # growth of the decay rate
eta = 0.9  # share of customers who wait
p = 300  # purchase cost
k = 20  # backorder cost
l = 25  # cost of a lost sale
d = 15  # cost of a decayed unit
O = 500  # ordering cost
T = 10  # cycle length
td = 1  # time before decay starts
Ie = 0.06  # rate of interest earned
Ic = 0.09  # rate of interest charged
M = 12  # time at which payment is due

# %%
scenario = Scenario(singh, globals())
singh.solve(scenario.params)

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
# **1.** A better store would halve $\beta$. What is that worth per unit time, and should the delivery then
# come sooner or later?
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> from invlib.papers import singh
# >>> now, dry = singh.solve(singh.Params()), singh.solve(singh.Params(beta=0.005))
# >>> round(dry.Z - now.Z), round(dry.v - now.v, 2)
# (3722, -0.51)
#
# ```
#
# Sooner: with less to lose in the store, there is less reason to keep customers waiting.
#
# </details>
#
# **2.** In Example 2 the third tier of Table 2, with $M = 11$, does not pay. How far must the supplier lower
# its threshold of 2800 units, in steps of 50, before the retailer takes it?
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> def chosen(threshold):
# ...     return singh.best_tier(singh.Params(), {0: 5, 1400: 8, threshold: 11, 4200: 14})
# >>> next(q for q in range(2800, 1400, -50) if chosen(q).M == 11)
# 2650
#
# ```
#
# </details>
#
# **3.** Table 4 gives a profit of 74913.20 when the ordering cost is 10% lower, and 74918.20 at the base.
# Without solving anything, show that the first is wrong and find what it should be.
#
# <details><summary>Solution</summary>
#
# The cycle length is given, so the ordering cost takes $O/T$ from the profit of every policy, and the best
# policy does not move.
#
# ```pycon
# >>> x = singh.Params()
# >>> round(74918.20 + 0.1 * x.O / x.T, 2)
# 74923.2
#
# ```
#
# The printed value is that of the row for 10% more.
#
# </details>
