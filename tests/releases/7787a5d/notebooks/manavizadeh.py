# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Manavizadeh: paying before and after delivery

# %%
import pandas as pd

from invlib.notebook import Report, Scenario, say, show
from invlib.papers import manavizadeh
from invlib.papers.manavizadeh import as_printed, figures, readings, replication

report = Report(manavizadeh)
report.verdict("per-cycle", "profits", "case-3", "algorithm")

# %% [markdown]
# ## The problem
#
# A shop sells goods that spoil, and that sell best just after a delivery. Its supplier wants money
# before the goods arrive, in equal instalments, and offers a choice. The shop can pay for the whole
# order that way. Or it can pay a share, and the rest at a time $M$ after delivery, earning interest on
# its takings until then. When stock runs out, some customers wait, though fewer the longer the wait.
#
# The shop chooses how to pay, the price $p$, the time $t_1$ at which stock runs out, and the time $T$
# between deliveries. It wants the most profit per year.
#
# ## Notation

# %%
report.notation()

# %% [markdown]
# ## The model
#
# Demand is $D(t) = (a - bp)e^{\lambda t}$, and starts afresh with each delivery. Stock falls by demand
# and decay. Once it is gone, a customer who faces a wait $w$ stays with probability $e^{-\delta w}$:
#
# $$
# \frac{dI}{dt} =
# \begin{cases}
# -D(t) - \theta I & t < t_1 \\
# -D(t)\, e^{-\delta (T - t)} & t_1 < t < T
# \end{cases}
# $$
#
# with $I(t_1) = 0$. The three cases differ only in interest. In Case 1 everything is paid in advance.

# %%
report.figure(
    "fig1",
    figures.interest(1),
    "Case 1. Interest is paid on the area under the instalments. We have only the captions of "
    "the paper's figures, so ours are drawn from the model, here with $L = 0.25$.",
)

# %% [markdown]
# In Cases 2 and 3 only a share $\alpha$ is. Case 2 has $M \le t_1$, and pays interest on the stock that
# is still unsold at $M$. Case 3 has $t_1 \le M \le T$, and pays none. For interest earned we follow the
# paper's closed forms, in which a sale at time $t$ earns for a time $t$, and not for the time left.

# %%
report.figure(
    "fig2",
    figures.interest(2),
    "Case 2, with $M = 0.15$. Areas above the axis cost interest, and the one below earns it. "
    "Since a sale at time $t$ earns for a time $t$, that area is tallest at the delivery.",
)
report.figure(
    "fig3",
    figures.interest(3),
    "Case 3, with $M = 0.6$. After $t_1$, the takings from stock go on earning until $M$.",
)

# %% [markdown]
# We compute every term of the profit twice: from closed forms, and by integrating the equation above
# numerically. Here are both for a policy picked at a guess.

# %%
base = manavizadeh.Params()
guess = {"case": 2, "p": 37, "t1": 0.4, "T": 1}
ways = ("closed_form", "quadrature")
show(pd.DataFrame({way: manavizadeh.breakdown(base, **guess, method=way) for way in ways}))

# %% [markdown]
# ## Does the example reproduce?
#
# It does not. The paper solves each case, with four months of credit for Case 2 and eight for Case 3,
# and takes the best. Its cycles are far longer than the optimal ones, and its profits higher.

# %%
example = manavizadeh.solve_many({"M": [4 / 12, 4 / 12, 8 / 12]}, case=[1, 2, 3])
example.loc[3] = example.loc[example.TP.idxmax()]
report.table("Example", example)

# %% [markdown]
# Figures 4 to 6 show the profit over the timings that each case allows, at its optimal price. The
# printed timing lies well down the slope.

# %%
for case, remark in {1: "", 2: " The optimum is on the edge $t_1 = M$.", 3: ""}.items():
    caption = f"Profit per year in Case {case}.{remark}"
    report.figure(f"fig{case + 3}", figures.profit(report.audit, case), caption)

# %% [markdown]
# ## What do the printed numbers maximise?
#
# A profit above the maximum cannot come from a poor search. So we leave the optimiser aside, and score
# the printed policy of Case 1 with the paper's own formula.

# %%
printed = {"p": 38.05, "t1": 0.5432, "T": 1.4712}
per_year = manavizadeh.objective(base, case=1, **printed)
say(f"""It earns {per_year:.4f} a year, or {per_year * printed["T"]:.4f} a cycle. The paper
prints {report.audit.tables["Example"].printed.TP["Case 1"]}.""")

# %% [markdown]
# The profit of one cycle is short of the printed one by almost a round sum, as if an order cost less
# than the paper says. And if the division by $T$ was left out of the score, it may have been left out of the
# search too. Without it, a cycle is worth lengthening for as long as it adds anything at all.

# %%
report.figure(
    "per_cycle",
    figures.per_cycle(report.audit),
    "Case 1, with the best price and $t_1$ for each cycle length. The printed cycle is the "
    "one that earns most per cycle, not per year.",
)

# %%
report.findings("per-cycle", "profits", "case-3", "interest-rate")

# %% [markdown]
# The tables below have a third line, *per cycle*. Its price and times are the best ones per cycle. Its
# profit is that of one cycle at the *printed* policy, and its percentages are those of the printed values.
# That profit can miss in its last decimals, because the printed times are rounded.
#
# ## Which costs matter?
#
# Tables 1 to 3 change one parameter at a time, for one case each. This builds Table 1:

# %%
names, steps = ["Ch", "Cp", "Cb", "Cl", "N", "L"], [75, 25, 0, -25, -75]
rows = [vars(base) | {n: vars(base)[n] * (1 + step / 100)} for n in names for step in steps]
scenarios = pd.DataFrame(rows).round({"N": 0})
report.table("Table 1", manavizadeh.solve_many(scenarios, case=1), readings=True)

# %%
report.table("Table 2", manavizadeh.solve_many(scenarios, case=2), readings=True)

# %%
longer_credit = scenarios.assign(M=8 / 12)
report.table("Table 3", manavizadeh.solve_many(longer_credit, case=3), readings=True)

# %% [markdown]
# The cells that agree with the stated model are small percentages, mostly zeros. Where the model shows
# *none*, no policy makes a profit. The purchase cost matters most, as the paper says, and the terms of
# the advance hardly at all. Since each profit can be checked against the policy beside it, a misprint
# in a row gives itself away.

# %%
report.findings("percentages", "exchanged-digits")

# %% [markdown]
# ## What do decay and impatience cost?
#
# Tables 4 to 6 vary both rates together.

# %%
pairs = [(theta, delta) for theta in (0.1, 0.25, 0.4, 0.65) for delta in (0.1, 0.3, 0.5, 0.7)]
rates = pd.DataFrame(pairs, columns=["theta", "delta"])
report.table("Table 4", manavizadeh.solve_many(rates, case=1), readings=True)

# %%
report.table("Table 5", manavizadeh.solve_many(rates, case=2), readings=True)

# %%
report.table("Table 6", manavizadeh.solve_many(rates.assign(M=8 / 12), case=3), readings=True)

# %% [markdown]
# ## Is longer credit always better?
#
# Table 7 gives the best case for six credit periods. Watch its return to Case 1 in the fifth row.

# %%
periods = {"M": [0.0416, 0.116, 0.332, 0.448, 0.5, 0.666]}
report.table("Table 7", manavizadeh.solve_many(periods), readings=True)

# %% [markdown]
# That dip is not real. But there is a real one further out, because the paper has no case for a cycle
# that ends before the credit does.

# %%
report.figure(
    "credit",
    figures.credit(),
    "Long credit forces a long cycle, until paying everything in advance is better again.",
)

# %%
report.findings("table7-case", "long-credit")

# %%
report.statements("claim")

# %% [markdown]
# ## What stays unexplained?
#
# The times. They are near the best ones per cycle, but not equal to them at printed precision.

# %%
numbers = report.audit.numbers.query("verdict == 'mismatch' and finding == ''")
left = numbers.quantity.value_counts()
tables = report.audit.tables.values()
gaps = pd.concat(t.printed.astype(float) - t.readings["per cycle"] for t in tables)
usual, large = (gaps[["t1", "T"]].abs().quantile(share) for share in (0.5, 0.9))

say(f"""Of the {left.sum()} unexplained numbers, {left["t1"] + left["T"]} are times and
{left["t1 %"] + left["T %"]} are their percentages. The median gap is {usual["t1"]:.4f} years in
$t_1$ and {usual["T"]:.4f} in $T$; nine in ten are within {large["t1"]:.4f} and {large["T"]:.4f}.
The rest are {left["p"]} prices, {left["TP"]} profits and their percentages, mostly in the rows
of Table 3 that vary $L$.""")

# %% [markdown]
# Table 4 is the place to look for a cause, since neither $M$ nor $i_e$ enters it. We tried these ideas
# on it. Where an idea has a free constant, we chose the one that comes nearest.

# %%
table4 = report.audit.tables["Table 4"]
inputs = replication.scenarios("Table 4").assign(p=table4.printed.p.astype(float))
show(readings.attempts(inputs, table4.printed))

# %% [markdown]
# Some come closer, and none gives the table. One clue remains. The excess in the length of the shortage,
# $T - t_1$, barely moves with $\theta$, but jumps about with $\delta$:

# %%
gap = table4.printed.astype(float) - table4.readings["per cycle"]
excess = rates.assign(gap=(gap["T"] - gap.t1).round(4).to_numpy())
show(excess.pivot(index="theta", columns="delta", values="gap").add_prefix("delta = "))

# %% [markdown]
# Eq. 18 set to zero fixes that length without $\theta$, so this is what a slightly different Eq. 18
# would produce. We could not find the difference.
#
# ## Does the algorithm work?
#
# Its thirteen steps take each case in turn. From a price equal to cost, they alternate the best timing
# for the price and the best price for the timing. Run as printed, they solve Case 1, and to our optimum,
# not the paper's. In Case 2 they settle on a $t_1$ below $M$, which that case does not allow.

# %%
run = as_printed.algorithm(base)
show(run.trace, run.ending)

# %% [markdown]
# They find nothing in Case 3, which is where the optimum lies:

# %%
manavizadeh.solve(base)

# %%
report.findings("algorithm", "timing-conditions")

# %% [markdown]
# ## Do the theorems hold?
#
# The best price for a timing is unique, as the paper says. The timing that meets the first-order
# conditions is not. Demand fades, so a very long cycle loses a bounded sum, and its loss per year
# creeps back towards zero. Between the peak and that tail lies a second solution.

# %%
report.figure(
    "uniqueness",
    figures.uniqueness(),
    "Case 1 of the example, at its optimal price. Eqs. 16 and 17 hold at both marked points.",
)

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
# `invlib reproduce manavizadeh -p M=0.5`. Everything above keeps the paper's own inputs.

# %% tags=["parameters"]
Co = 250  # ordering cost
Cp = 20  # purchase cost
Ch = 20  # holding cost
Cb = 10  # backorder cost
Cl = 25  # cost of a lost sale
alpha = 0.2  # share paid in advance under credit
N = 5  # number of advance payments
theta = 0.1  # decay rate
ip = 0.15  # interest rate paid
ie = 0.12  # interest rate earned
L = 15 / 365  # time from first payment to delivery
a = 200  # opening demand at price zero
b = 4  # demand lost per unit of price
lam = -0.8  # growth rate of demand within a cycle
delta = 0.1  # impatience of waiting customers
M = 4 / 12  # credit period

# %%
scenario = Scenario(manavizadeh, globals())
manavizadeh.solve(scenario.params)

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
# **1.** The supplier offers a discount on the purchase cost to a shop that gives up its four months of
# credit and pays everything in advance. How large must the discount be?
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> from scipy.optimize import brentq
# >>> from invlib.papers import manavizadeh
# >>> from invlib.papers.manavizadeh import Params, solve
# >>> def gain(discount):
# ...     return solve(Params(Cp=20 * (1 - discount)), case=1).TP - solve(Params()).TP
# >>> f"{brentq(gain, 0, 0.1):.1%}"
# '1.7%'
#
# ```
#
# </details>
#
# **2.** Let demand grow within the cycle. At what rate $\lambda$ does the profit become unbounded, and why?
#
# <details><summary>Solution</summary>
#
# At the end of a long shortage, a sale can earn at most $a/b$ less its cost. Waiting and lost customers
# cost $C_b/(\lambda + \delta) + C_l \delta/\lambda$ for each sale. Once the first exceeds the second,
# profit grows with demand, like $e^{\lambda T}$.
#
# ```pycon
# >>> x = Params()
# >>> cost = x.Cp * (1 + x.alpha * x.ip * x.L * (x.N + 1) / (2 * x.N))
# >>> def surplus(lam):
# ...     return x.a / x.b - cost - x.Cb / (lam + x.delta) - x.Cl * x.delta / lam
# >>> limit = brentq(surplus, 0.1, 1)
# >>> round(limit, 4), [solve(Params(lam=limit + step)).status for step in (-1e-4, 1e-4)]
# (0.3413, ['optimal', 'no_optimum'])
#
# ```
#
# </details>
#
# **3.** Take the printed policies and profits in the first two rows of Table 4. Without an optimiser,
# find the ordering cost behind them. Take $L = 0.0416$.
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> def implied(delta, p, t1, T, printed):
# ...     x = Params(delta=delta, L=0.0416)
# ...     per_cycle = T * manavizadeh.objective(x, case=1, p=p, t1=t1, T=T)
# ...     return round(per_cycle + x.Co - printed, 3)
# >>> implied(0.1, 38.05, 0.5432, 1.4712, 281.2641), implied(0.3, 38.24, 0.6094, 1.3069, 228.2217)
# (200.0, 200.0)
#
# ```
#
# Read the printed profits as yearly ones, and the two rows imply different costs.
#
# </details>
