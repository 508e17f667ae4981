# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Rajan: trade credit and inflation over a finite horizon

# %%
import pandas as pd

from invlib.notebook import Report, Scenario, say, show
from invlib.papers import rajan
from invlib.papers.rajan import as_printed, figures, replication

report = Report(rajan)
report.verdict("algorithm-loop", "algorithm-case2", "profit-advice", "two-peaks")

# %% [markdown]
# ## The problem
#
# A shop plans some years ahead for goods that spoil from the day they arrive. Each delivery sells
# briskly at first, and then demand fades until the next one. The supplier need not be paid at once:
# until the bill is due the takings earn interest, and after that the shop pays interest on what is still
# on the shelf. It may run out on purpose, since some customers will wait. And money next year is worth
# less than money today.
#
# The shop chooses the number $N$ of equal cycles into which to cut the horizon, the price $s$, and the
# time $t_1$ at which stock runs out in each cycle. It wants the highest present value of profit.
#
# ## Notation

# %%
report.notation()

# %% [markdown]
# ## The model
#
# A cycle lasts $T = H/N$. Demand is $D(t) = (a - bs)e^{-\lambda t}$, with the clock restarted at each
# delivery, and a customer who faces a wait $w$ stays with probability $e^{-\delta w}$:
#
# $$
# \frac{dI}{dt} =
# \begin{cases}
# -D(t) - \theta I & 0 < t < t_1 \\
# -D(t)\, e^{-\delta (T - t)} & t_1 < t < T
# \end{cases}
# $$
#
# with $I(t_1) = 0$. In Case (i) the bill falls due at $M$ while there is still stock. In Case (ii) the
# credit outlasts the stock; we let that case cover $M > T$ too.

# %%
report.figure(
    "fig1",
    figures.fig1(),
    "The first three cycles of Example 2's optimum. "
    "We have only the captions of the paper's figures, so ours are drawn from the model.",
)

# %% [markdown]
# Every cycle is alike, so the present value is one cycle's profit times
# $(1 - e^{-RH})/(1 - e^{-RT})$. We compute each term twice: from closed forms, and by integrating the
# equation above numerically. Here are both for a policy picked at a guess.

# %%
base = rajan.Params()
guess = {"N": 10, "s": 2, "t1": 0.4}
ways = ("closed_form", "quadrature")
show(pd.DataFrame({way: rajan.breakdown(base, **guess, method=way) for way in ways}))

# %% [markdown]
# ## Do the examples reproduce?
#
# They do. The paper often cuts a number off where one would round it, and we accept either.

# %%
examples = pd.DataFrame(
    [
        vars(base.replace(K=10, H=5, a=300, b=120)),
        vars(base),
        vars(base.replace(R=0.16, h=0.8, theta=0.6, c=0.7, M=1 / 6, delta=0.28, c2=0.9, c0=0.8)),
    ]
)
report.table("Example 1", rajan.solve_many(examples[:1]))

# %%
report.table("Example 2", rajan.solve_many(examples[1:2]))

# %%
report.table("Example 3", rajan.solve_many(examples[2:]))

# %% [markdown]
# Tables 2 to 4 hold $N$ at the optimum of each example, and one to either side.

# %%
report.table("Table 2", rajan.solve_many(examples.loc[[0, 0, 0]], N=[11, 12, 13]))

# %%
held = rajan.solve_many(examples.loc[[1, 1, 1]], N=[10, 11, 12])
report.table("Table 3", held)

# %%
report.table("Table 4", rajan.solve_many(examples.loc[[2, 2, 2]], N=[10, 11, 12]))

# %%
report.findings("table4-copied")

# %%
report.figure("fig2", figures.fig2(report.audit), "The best profit for each number of orders.")

# %%
say(f"""The peaks are flat. In Example 2, one order too many or too few costs at most
{1 - held.TP.min() / held.TP.max():.1%} of the profit.""")

# %% [markdown]
# ## What if every customer waits?
#
# Table 5 solves each example again with $\delta = 0$, which the paper calls complete backlogging.

# %%
both = pd.concat([examples, examples.assign(delta=0)]).sort_index(kind="stable")
both = rajan.solve_many(both)
report.table("Table 5", both)

# %%
gain = both.TP[1::2] / both.TP[::2] - 1
say(f"""Patient customers add {gain.min():.1%} to {gain.max():.1%} to the profit, and the shop
lets its stock run out sooner.""")

# %% [markdown]
# ## Which parameters matter?
#
# Table 6 changes one parameter of Example 2 at a time, with both kinds of backlogging.

# %%
rows = replication.table_6()
rows.loc[rows.backlogging == "complete", "delta"] = 0
report.table("Table 6", rajan.solve_many(rows[list(vars(base))]))

# %%
report.figure(
    "fig3",
    figures.fig3(report.audit),
    "The best profit against each parameter, with partial backlogging. The panels follow the "
    "order of Table 6, and each has its own scale.",
)

# %% [markdown]
# Every printed profit lies on its curve. The few cells that differ are in other columns, and most are
# slips of the pen.

# %%
report.findings("table6-contradictions", "table6-digit", "table6-columns")

# %%
left = report.audit.numbers.query("verdict == 'mismatch' and finding == ''")
show(left[["source", "row", "quantity", "printed", "recomputed"]], "We cannot explain these")

# %% [markdown]
# The paper draws eleven inferences from this table, and not all of them follow from it. Look at panels
# (l) and (m): paying more interest lowers the profit and earning more raises it, as one would expect.

# %%
report.findings("profit-advice")

# %%
report.statements("claim")

# %% [markdown]
# ## Does the algorithm work?
#
# It starts at the price $a/2b$ and takes turns: the best $t_1$ for the price, then the best price for
# that $t_1$. But each round also adds one to $N$, and returns to the step that sets the starting price.
# We run it with the symbols of Eqs. 13 and 15 restored where our copy may be damaged.

# %%
run = as_printed.algorithm(base)
show(run.trace.head(5), f"Its first rounds. It ends with {run.ending}")

# %%
report.findings("algorithm-loop")

# %% [markdown]
# The tables come out if we take those turns at each $N$ separately, keep the price from one round to the
# next, and choose the most profitable $N$.

# %%
show(as_printed.repaired(base).trace.tail(3), "The last rows of the repaired loop")

# %% [markdown]
# One gap remains. If $t_1$ comes out below $M$, the second phase moves it up to $M$, and never looks
# inside Case (ii). No example has that much credit, but half a year is enough.

# %%
generous = rajan.Params(M=0.5)
rajan.solve(generous)

# %%
report.findings("algorithm-case2")

# %%
report.figure(
    "credit",
    figures.credit(),
    "Left: the loss grows with the credit period. Right: with $K = 200$ and $M = 1.02$, at the "
    "best $N$ and $s$, each case has a peak of its own, so both must be searched.",
)

# %% [markdown]
# ## Do the theorems hold?
#
# Those about the price do: profit is a parabola in $s$. Those about $t_1$ claim a single peak within
# each case, and that can fail when the cycle is long and a backlog is dear. A queue forms only
# shortly before a delivery. The shop may run out early and put up with it, or carry stock almost to the
# end to keep it short; either beats a compromise.

# %%
report.figure(
    "uniqueness",
    figures.uniqueness(),
    "Two peaks within each case. The evidence below gives the inputs.",
)

# %%
report.findings("two-peaks")

# %%
report.statements("theorem", "algorithm")

# %% [markdown]
# The closed form of every cost is right. The derivatives fare less well, though for many of them the
# fault is a single symbol, which may be damage to our copy of the text.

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
# `invlib reproduce rajan -p M=0.5`. Everything above keeps the paper's own inputs. A negative `R` means
# that inflation outruns discounting, and a negative `lam` that demand grows within each cycle.

# %% tags=["parameters"]
K = 50  # ordering cost
R = 0.12  # discount rate net of inflation
H = 7  # planning horizon
h = 0.4  # holding cost
theta = 0.2  # decay rate
c = 0.3  # purchase cost
M = 30 / 360  # credit period
delta = 0.08  # impatience of waiting customers
c2 = 0.5  # backorder cost
c0 = 0.6  # cost of a lost sale
Ic = 0.18  # interest charged
Ie = 0.16  # interest earned
lam = 0.75  # rate at which demand fades
a = 500  # demand at price zero
b = 150  # demand lost per unit of price

# %%
scenario = Scenario(rajan, globals())
rajan.solve(scenario.params)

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
# **1.** The supplier offers 90 days of credit in place of 30, but wants 2% more for each unit. Should the
# shop accept?
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> from invlib.papers import rajan
# >>> now, offer = rajan.Params(), rajan.Params(M=90 / 360, c=0.3 * 1.02)
# >>> round(rajan.solve(offer).TP - rajan.solve(now).TP, 2)
# 9.65
#
# ```
#
# It should. The takings earn interest at the selling price, which is far above the cost.
#
# </details>
#
# **2.** Demand restarts at each delivery, so frequent orders raise sales. Switch the fading off. How many
# of Example 2's orders were placed only to revive demand?
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> rajan.solve(rajan.Params()).N, rajan.solve(rajan.Params(lam=0)).N
# (11, 6)
#
# ```
#
# An assumption that is easy to overlook accounts for that difference.
#
# </details>
#
# **3.** For $\lambda = 1.15$ with partial backlogging, Table 6 prints $N = 11$, $T = 0.5833$ and a profit
# of 699.35. One of the three is wrong. Find it without a solver, then confirm.
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> round(7 / 0.5833, 2)
# 12.0
# >>> [round(rajan.solve(rajan.Params(lam=1.15), N=N).TP, 2) for N in (11, 12)]
# [697.52, 699.35]
#
# ```
#
# $N$ and $T$ contradict each other, and the profit sides with $T$.
#
# </details>
