# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Manavizadeh: paying before and after delivery
#
# A shop sells goods that spoil, and that sell best just after a delivery. Its supplier wants money
# before the goods arrive, in equal instalments, and offers a choice. The shop can pay for the whole
# order that way. Or it can pay a share, and the rest at a time $M$ after delivery, earning interest on
# its revenue until then. When stock runs out, some customers wait, though fewer the longer the wait.
#
# The shop chooses how to pay, the price $p$, the time $t_1$ at which stock runs out, and the time $T$
# between deliveries, which is one *cycle*. It wants the most profit per year.
#
# **You will learn** how terms of payment enter a profit function, why the most profit per cycle is not the most profit
# per year, and how to tell which of the two a table has maximised.
#
# **The verdict.** The paper's revenue and costs are derived correctly, and its advice points the right way. Its tables
# maximise the profit of one cycle, and a shop that followed them would lose about a quarter of its yearly profit.
#
# > Manavizadeh, Shaabani & Rabbani. [Jointly control of inventory and its pricing for a deteriorating item under multiple
# > advance payments and delay in payments with partial backordering](https://jise.ir/article_150850.html).
#
# ## The notation
#
# `report` holds the numbers that the paper prints, so that we can set ours beside them. Time is in years. The paper gives
# no value for $i_e$, so we [infer one from its profits](#manavizadeh-interest-rate).

# %%
import pandas as pd
from numpy import exp
from scipy.optimize import minimize

from invlib.notebook import PaperReport, Scenario, show
from invlib.papers import manavizadeh
from invlib.papers.manavizadeh import as_printed

report = PaperReport(manavizadeh)
report.notation()

# %% [markdown]
# ## The model
#
# Equations carry the paper's numbers, or its section, §2-3, where it gives none.
#
# ### The stock
#
# Demand is $D(t) = (a - bp)e^{\lambda t}$, and starts afresh with each delivery. With $\lambda < 0$ it fades
# as the cycle goes on. The inventory level $I(t)$ falls by demand and by decay. Once stock is gone, a customer who
# faces a wait $T - t$ stays with probability $e^{-\delta (T - t)}$. The orders of those who stay are the *backlog*,
# which counts as negative stock:
#
# $$
# \frac{dI}{dt} =
# \begin{cases}
# -D(t) - \theta I & 0 < t < t_1 \quad \text{(1)} \\
# -D(t)\, e^{-\delta (T - t)} & t_1 < t < T \quad \text{(4)}
# \end{cases}
# $$
#
# Call the two pieces $I_1$ and $I_2$, and start from what we know: $I(t_1) = 0$.
#
# To sell one unit at a later time $u$ takes $e^{\theta (u - t)}$ units now, since some will decay. So
# $I_1(t) = \int_t^{t_1} D(u) e^{\theta (u - t)} \, du$, which is
#
# $$
# I_1(t) = \frac{\left(a - b p\right) e^{- \theta t}}{\lambda + \theta} \left(e^{\left(\lambda + \theta\right) t_1} - e^{\left(\lambda + \theta\right) t}\right) \qquad \text{(2)}
# $$
#
# After $t_1$ the backlog builds up. Integrating (4) gives
#
# $$
# I_2(t) = - \frac{\left(a - b p\right) e^{- \delta T}}{\lambda + \delta} \left(e^{\left(\lambda + \delta\right) t} - e^{\left(\lambda + \delta\right) t_1}\right) \qquad \text{(5)}
# $$
#
# One order of $Q$ units fills the shelf with $I_0 = I_1(0)$, and serves the $S = -I_2(T)$ customers who waited:
#
# $$
# Q = I_0 + S \qquad \text{(7)}
# $$
#
# ### Revenue and costs
#
# However the shop pays, each cycle brings revenue, one ordering cost $C_o$, and four other costs.
#
# **Revenue** comes from sales off the shelf and from the customers who waited:
#
# $$
# SR = p \left(\int\limits_{0}^{t_1} D(t)\, dt + S\right) \qquad \text{(§2-3)}
# $$
#
# **Purchases** cost $C_p$ for each unit ordered, whether it sells or spoils:
#
# $$
# PC = C_p Q \qquad \text{(§2-3)}
# $$
#
# **Holding** costs $C_h$ times the area under the stock, $\int_0^{t_1} I_1 \, dt$:
#
# $$
# HC = \frac{C_h \left(a - b p\right) \left(\lambda e^{\left(\lambda + \theta\right) t_1} - \left(\lambda + \theta\right) e^{\lambda t_1} + \theta\right)}{\lambda \theta \left(\lambda + \theta\right)} \qquad \text{(§2-3)}
# $$
#
# **Backorders** cost $C_b$ times the area under the backlog, $-\int_{t_1}^T I_2 \, dt$:
#
# $$
# BC = \frac{C_b \left(a - b p\right)}{\left(\lambda + \delta\right)^{2}} \Big[ - \left(1 + \left(\lambda + \delta\right) \left(T - t_1\right)\right) e^{- \delta T + \left(\lambda + \delta\right) t_1} + e^{\lambda T} \Big] \qquad \text{(§2-3)}
# $$
#
# **Lost sales** cost $C_l$ for each customer who would not wait. The paper calls this cost $OC$:
#
# $$
# OC = C_l \left(\int\limits_{t_1}^{T} D(t)\, dt - S\right) \qquad \text{(§2-3)}
# $$
#
# ### Three ways to pay
#
# The cases differ only in the interest paid, $IP$, and the interest earned, $IE$.
#
# In **Case 1** the whole order is paid in advance, in $N$ equal parts, at times $L$ down to $L/N$ before
# delivery. Each part costs interest until the goods arrive. Nothing is earned, so $IE_1 = 0$, and
#
# $$
# IP_1 = \frac{i_p C_p Q L \left(N + 1\right)}{2 N} \qquad \text{(8)}
# $$

# %%
report.figure("fig1")

# %% [markdown]
# **Figure 1.** The optimal cycle of Case 1. Interest is paid on the area under the instalments. We have only the
# captions of the paper's figures, so ours are drawn from the model, with $L = 0.25$ to make that area visible.
#
# In **Case 2** only a share $\alpha$ is paid in advance, and the rest falls due while there is still
# stock: $M \le t_1$. The stock that is unsold after $M$ then costs interest too:
#
# $$
# IP_2 = \alpha IP_1 + i_p C_p \int\limits_{M}^{t_1} I_1(t)\, dt \qquad \text{(10)}
# $$
#
# Until $M$, a share $1 - \alpha$ of the revenue earns interest. The paper's closed form weighs each sale by its
# time $t$, though [its integral lacks that factor](#manavizadeh-interest-integral):
#
# $$
# IE_2 = \left(1 - \alpha\right) i_e p \int\limits_{0}^{M} t D(t)\, dt \qquad \text{(11)}
# $$

# %%
report.figure("fig2")

# %% [markdown]
# **Figure 2.** Case 2, with $M = 0.15$. The shaded areas, times $i_p$ and $i_e$, are the interest paid and earned.
# Eq. 11 counts the area above the line of revenue, and we follow the paper. A bank would pay on the area under it,
# which in the paper's example is 9% more.
#
# In **Case 3** the rest falls due during the shortage: $t_1 \le M \le T$. Only the advance costs interest, so
# $IP_3 = \alpha IP_1$. Revenue earns as before until $t_1$, and then all of it earns for the time that is left:
#
# $$
# IE_3 = \left(1 - \alpha\right) i_e p \left(\int\limits_{0}^{t_1} t D(t)\, dt + \left(M - t_1\right) \int\limits_{0}^{t_1} D(t)\, dt\right) \qquad \text{(14)}
# $$

# %%
report.figure("fig3")

# %% [markdown]
# **Figure 3.** Case 3, with $M = 0.6$. From $t_1$ to $M$ no more revenue comes in, and the whole sum earns interest.
#
# ### The best policy
#
# In Case $k$, one cycle earns $CTP_k$. A year holds $1/T$ cycles, so the **profit per year** is $TP_k$:
#
# $$
# \begin{aligned}
# CTP_k &= SR - C_o - PC - HC - BC - OC - IP_k + IE_k \\
# TP_k &= CTP_k / T \qquad \text{(9, 12, 15)}
# \end{aligned}
# $$
#
# At the best policy, the slope of $TP_k$ is zero in each of the three decisions. We follow Case 1.
#
# **When to run out.** Stock should last until serving one more customer from the shelf earns as much as making them
# wait. The appendix writes that out.
#
# **When to reorder.** Write $CTP_1'$ for the slope in $T$ of one cycle's profit: what one more moment would add. Then
#
# $$
# \frac{\partial TP_1}{\partial T} = \frac{CTP_1' - TP_1}{T} \qquad \text{(A2)}
# $$
#
# So the cycle should end when $CTP_1' = TP_1$: when one more moment would earn no more than a new cycle does on average.
#
# **What to charge.** The best price lies halfway between $a/b$, where demand ends, and the cost of each of the $U$ units
# that a cycle sells, its ordering cost aside:
#
# $$
# p^* = \frac{a}{2 b} + \frac{PC + HC + BC + OC + IP_1}{2 U} \qquad \text{(21)}
# $$
#
# ## The model in code
#
# Nearly every term is an integral of an exponential, so one helper serves. `x` holds the parameters. Without `credit`
# this is Case 1. With it, it is Case 2 if stock lasts beyond $M$, and Case 3 if not.


# %%
def area(rate, end):  # under exp(rate * t), from 0 to end
    return (exp(rate * end) - 1) / rate


def cycle_profit(x, p, t1, T, credit=False):
    D, lam, both = x.a - x.b * p, x.lam, x.lam + x.delta
    sold, stocked = D * area(lam, t1), D * area(lam + x.theta, t1)
    waited = D * exp(-x.delta * T) * (area(both, T) - area(both, t1))
    lost = D * area(lam, T) - sold - waited
    held = (stocked - sold) / x.theta  # what decays is theta times the area under the stock
    queued = (waited - D * (T - t1) * exp(both * t1 - x.delta * T)) / both
    purchases = x.Cp * (stocked + waited)

    interest = x.ip * purchases * x.L * (x.N + 1) / (2 * x.N)  # (8)
    if credit:
        end, late = min(t1, x.M), max(t1 - x.M, 0)
        unsold = D * exp(lam * x.M) * (area(lam + x.theta, late) - area(lam, late)) / x.theta
        earning = D * (end * exp(lam * end) - area(lam, end)) / lam + (x.M - end) * sold
        interest = x.alpha * interest + x.ip * x.Cp * unsold  # (10), (13)
        interest -= (1 - x.alpha) * x.ie * p * earning  # (11), (14)
    costs = x.Co + purchases + x.Ch * held + x.Cb * queued + x.Cl * lost + interest
    return p * (sold + waited) - costs


# %% [markdown]
# Divide by $T$, and SciPy finds the most profit per year from a rough guess.


# %%
def maximise(objective):
    found = minimize(lambda v: -objective(*v), [35, 0.3, 1], method="Nelder-Mead", tol=1e-9)
    return pd.Series([*found.x, -found.fun], ["p", "t1", "T", "profit"])


base = manavizadeh.Params()
in_advance = maximise(lambda p, t1, T: cycle_profit(base, p, t1, T) / T)
on_credit = maximise(lambda p, t1, T: cycle_profit(base, p, t1, T, credit=True) / T)
show(pd.DataFrame([in_advance, on_credit], ["in advance", "on credit"]))

# %% [markdown]
# Credit pays, and stock runs out just before the bill falls due, which is Case 3. The library's `solve` finds
# the same policy. It adds what these lines lack: it keeps each case within its range, is safe when a rate is
# zero, and needs no starting point.

# %%
best = manavizadeh.solve(base)
best

# %% [markdown]
# ## Does the example reproduce?
#
# It does not. The paper solves each case, with four months of credit for Case 2 and eight for Case 3,
# and takes the best. Its cycles are far longer than the optimal ones, and yet its profits are higher.

# %%
example = manavizadeh.solve_many({"M": [4 / 12, 4 / 12, 8 / 12]}, case=[1, 2, 3])
example.loc[3] = example.loc[example.TP.idxmax()]  # the last row repeats the best case
report.table("Example", example)

# %%
report.figure("fig4")
report.figure("fig5")
report.figure("fig6")

# %% [markdown]
# **Figures 4 to 6.** Profit per year in Cases 1, 2 and 3, each at its optimal price. The printed timing lies well down
# the slope. In Case 2 the optimum is on the edge $t_1 = M$.
#
# ## Per cycle is not per year
#
# A poor search can fall short of a maximum, but it cannot beat one. So the printed profit must measure something
# else. We leave the optimiser aside, and work out what the printed policy of Case 1 earns.

# %%
printed = report.printed("Example").loc["Case 1"]
one_cycle = cycle_profit(base, printed["p"], printed["t1"], printed["T"])
show(pd.DataFrame([{"per year": one_cycle / printed["T"], "per cycle": one_cycle, "printed": printed["TP"]}]))

# %% [markdown]
# The printed profit is the profit of one *cycle*, plus almost exactly 50, as if
# [an order cost 200 and not 250](#manavizadeh-profits). And if the division by $T$ is missing from the profit, it may be
# missing from the search. Let us drop it too.

# %%
per_cycle = maximise(lambda p, t1, T: cycle_profit(base.replace(Co=200), p, t1, T))
show(pd.DataFrame([per_cycle, printed.rename({"TP": "profit"})], ["best per cycle", "printed"]), digits=5)

# %% [markdown]
# Out comes the printed price, and very nearly the printed times and profit.
# [The paper's tables maximise the profit of one cycle](#manavizadeh-per-cycle): that gives 138 of its 148 printed prices.

# %%
report.figure("per_cycle")

# %% [markdown]
# **Figure.** Case 1, with the best price and $t_1$ for each cycle length. The printed cycle tops the wrong curve.
#
# Why do the two differ? Per cycle, time is free, so a cycle goes on until it adds nothing at all: $CTP' = 0$. But while the
# old cycle earns its last few cents, a new one could be earning at the full rate. Per year, the cycle ends as soon as it
# falls behind that rate: $CTP' = TP$. Here the printed policy earns 157 a year, where 206 is possible.
#
# There is a quick test for this mistake. When orders cost more, a shop should order less often. But every cycle has
# exactly one order, so the best policy per cycle takes no notice of what it costs.


# %%
def best_cycles(Co):
    x = base.replace(Co=Co)
    yearly = maximise(lambda p, t1, T: cycle_profit(x, p, t1, T) / T)
    once = maximise(lambda p, t1, T: cycle_profit(x, p, t1, T))
    return {"ordering cost": Co, "best T per year": yearly["T"], "best T per cycle": once["T"]}


cycles = pd.DataFrame([best_cycles(Co) for Co in [50, 150, 250, 350]])
show(cycles, digits=4)

# %% [markdown]
# ## Which costs matter?
#
# Tables 1 to 3 change one parameter at a time, for one case each. Click a table's line to open it. Under each printed
# number stand three of ours:
#
# - *model* is the best per year, as the paper defines it. It shows *none* where no policy makes a profit.
# - *per cycle* is the best per cycle, with $C_o = 200$ and the other inputs that the printed profits imply. In Case 3 those
#   profits [follow the formula of Case 2](#manavizadeh-case-3), so this line does too.
# - *per cycle, rounded* adds [a rule of rounding](#manavizadeh-rounded-coefficients) that we found by a search. It
#   typically moves a time by 0.3%, and the appendix tells how we found it.

# %%
names, steps = ["Ch", "Cp", "Cb", "Cl", "N", "L"], [75, 25, 0, -25, -75]
rows = [vars(base) | {n: vars(base)[n] * (1 + step / 100)} for n in names for step in steps]
costs = pd.DataFrame(rows).round({"N": 0})
report.table("Table 1", manavizadeh.solve_many(costs, case=1), readings=True)

# %%
report.table("Table 2", manavizadeh.solve_many(costs, case=2), readings=True)

# %%
report.table("Table 3", manavizadeh.solve_many(costs.assign(M=8 / 12), case=3), readings=True)

# %% [markdown]
# Tables 4 to 6 vary decay and impatience together.

# %%
pairs = [(theta, delta) for theta in (0.1, 0.25, 0.4, 0.65) for delta in (0.1, 0.3, 0.5, 0.7)]
rates = pd.DataFrame(pairs, columns=["theta", "delta"])
report.table("Table 4", manavizadeh.solve_many(rates, case=1), readings=True)

# %%
report.table("Table 5", manavizadeh.solve_many(rates, case=2), readings=True)

# %%
report.table("Table 6", manavizadeh.solve_many(rates.assign(M=8 / 12), case=3), readings=True)

# %% [markdown]
# No printed result agrees with the model. Maximising per cycle gives nearly all the prices, and the times and profits
# need the rounding too. But the paper's advice survives the change of objective. The purchase cost matters most, the
# number of payments hardly at all, and both decay and impatience lower the profit.
#
# ## Which way should the shop pay?
#
# Table 7 gives the best case for six credit periods. It has the shop pay everything in advance in three of them.

# %%
periods = {"M": [0.0416, 0.116, 0.332, 0.448, 0.5, 0.666]}
choices = manavizadeh.solve_many(periods)
report.table("Table 7", choices)

# %% [markdown]
# That should surprise you: why refuse free credit? At $M = 0.5$ the
# [printed policy itself earns more in Case 2](#manavizadeh-table7-case). The first two rows have a deeper cause. Take
# Case 2, and pay everything in advance, with no credit. That is the contract of Case 1, so it should earn the same.

# %%
same_contract = manavizadeh.solve_many({"alpha": [1, 1], "M": [0, 0]}, case=[1, 2])
show(same_contract[["case", "p", "t1", "T", "TP"]])

# %% [markdown]
# It does not, because [Case 2 pays interest on its stock and Case 1 does not](#manavizadeh-interest-on-stock). Either rule
# can be defended, but they must be the same if the cases are to be compared. Charge Case 1 too, and credit wins in every
# row. Our `solve` keeps the paper's rules, and so still chooses Case 1 in the first row.

# %%
report.figure("credit")

# %% [markdown]
# **Figure.** Over the periods of Table 7, longer credit is better, as the paper says. Beyond them
# [the model lacks a case](#manavizadeh-long-credit): with credit, no cycle may end before $M$, so very long credit forces
# a long cycle.
#
# ## Do the algorithm and the theorems hold?
#
# The algorithm takes each case in turn. From a price equal to cost, it alternates the best timing for the price
# and the best price for the timing. Run as printed on Case 1, it reaches our optimum, not the printed one. So the
# method is sound there, and it is the tables that depart from it.

# %%
run = as_printed.one_case(base, case=1)
show(run.trace)

# %% [markdown]
# The other two cases need repairs. [A slip in Eq. 28](#manavizadeh-timing-conditions) leaves Case 3 with no solution, and
# [no step handles an optimum on the edge of its case](#manavizadeh-algorithm), such as that of Figure 5.
#
# Theorems 1 to 3 say that, at a given price, just one timing makes both slopes zero.
# [There can be a second](#manavizadeh-not-concave). Demand fades, so a very long cycle loses a bounded sum, and its loss
# per year creeps back towards zero. Between the peak and that tail lies a trough, which does no harm as long as the
# shorter cycle is taken.

# %%
report.figure("uniqueness")

# %% [markdown]
# **Figure.** Case 1 of the example, at its optimal price. Both slopes are zero at each marked point. The second is a
# *saddle*: the best in $t_1$, and the worst in $T$.
#
# ## Conclusion
#
# The model can be used, once its cases charge interest alike. Its tables cannot, because they answer another question,
# and a shop that followed them would order too seldom. Three checks would have shown this, and they serve for any such
# model:
#
# 1. Put a reported policy back into the objective, and see that the reported profit comes out.
# 2. Raise the ordering cost, and see that the best cycle lengthens.
# 3. Where two cases describe the same contract, see that they give the same profit.
#
# The [sheet of corrections](../corrections/manavizadeh.md) also has the smaller points.
#
# ## Your scenario
#
# Change the values below and run the rest of the notebook, or pass them from outside:
# `invlib reproduce manavizadeh -p M=0.5`. Nothing above depends on them.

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
scenario = Scenario(manavizadeh, globals())  # reads the values above
manavizadeh.solve(scenario.params)

# %% [markdown]
# When you run this notebook in JupyterLab, the picture below gains a slider for each parameter.

# %%
scenario.explore()

# %%
scenario.breakdown()

# %% [markdown]
# Which parameters deserve the most care? Move each by a tenth, solve again, and compare the profits.

# %%
scenario.tornado()

# %% [markdown]
# The table adds elasticities: the percentage change in a result for one percent of change in the parameter.

# %%
scenario.sensitivity()

# %% [markdown]
# ## Exercises
#
# **1. Derive a term.** Derive Eq. 8 from the $N$ payments. What share of the interest on a single payment, made at
# time $L$ before delivery, can instalments save at most? What share do five save?
#
# <details><summary>Solution</summary>
#
# Each payment is $C_p Q/N$, and the $k$-th from last is made $kL/N$ before delivery. The interest is
# $i_p (C_p Q/N)(L/N)(1 + 2 + \dots + N)$, and that sum is $N(N + 1)/2$. The factor $(N + 1)/(2N)$ falls from 1 towards
# one half, so instalments save at most half. Five already save two fifths:
#
# ```pycon
# >>> def interest(N):
# ...     terms = manavizadeh.breakdown(base.replace(N=N), case=1, p=37, t1=0.3, T=0.9)
# ...     return terms["interest_on_advance"]
# >>> [round(1 - interest(N) / interest(1), 3) for N in (2, 5, 1000)]
# [0.25, 0.4, 0.499]
#
# ```
#
# **Answer:** 0.40 (the share that five save).
#
# </details>

# %% [markdown]
# **2. Compare two objectives.** For one ordering cost, the best policy per cycle is also the best per year. Use
# Eq. A2 to say which, and find it in Case 1.
#
# <details><summary>Solution</summary>
#
# The best cycle per year has $CTP' = CTP/T$, and the best per cycle has $CTP' = 0$. Both hold only if the profit is
# zero: the ordering cost must take all that the best cycle earns. Below that cost, the best cycle per year is shorter.
#
# ```pycon
# >>> longest = maximise(lambda p, t1, T: cycle_profit(base, p, t1, T) + base.Co)
# >>> yearly = manavizadeh.solve(base.replace(Co=longest.profit - 1e-6), case=1)
# >>> print(round(longest.profit, 1), round(longest["T"], 3), round(yearly.T, 3))
# 481.3 1.468 1.468
#
# ```
#
# **Answer:** 481.3 (the ordering cost).
#
# </details>

# %% [markdown]
# **3. Price a contract.** The supplier offers a discount on the purchase cost to a shop that gives up its four months
# of credit and pays everything in advance. How large must the discount be, in percent? Charge interest on stock under both
# contracts.
#
# <details><summary>Solution</summary>
#
# Paying in advance, with interest on stock, is Case 2 with $\alpha = 1$ and $M = 0$.
#
# ```pycon
# >>> from scipy.optimize import brentq
# >>> def gain(discount):
# ...     prepaying = manavizadeh.solve(base.replace(Cp=20 * (1 - discount), alpha=1, M=0), case=2)
# ...     return prepaying.TP - manavizadeh.solve(base).TP
# >>> f"{brentq(gain, 0, 0.1):.1%}"
# '2.6%'
#
# ```
#
# **Answer:** 2.6 (the discount, in percent).
#
# </details>

# %% [markdown]
# **4. Find a limit.** Let demand grow within the cycle. At what rate $\lambda$ does the profit become unbounded, and why?
#
# <details><summary>Solution</summary>
#
# At the end of a long shortage, a sale can earn at most $a/b$ less its cost. Waiting and lost customers
# cost $C_b/(\lambda + \delta) + C_l \delta/\lambda$ for each sale. Once the first exceeds the second,
# profit grows with demand, like $e^{\lambda T}$.
#
# ```pycon
# >>> from scipy.optimize import brentq
# >>> x = base
# >>> cost = x.Cp * (1 + x.alpha * x.ip * x.L * (x.N + 1) / (2 * x.N))
# >>> def surplus(lam):
# ...     return x.a / x.b - cost - x.Cb / (lam + x.delta) - x.Cl * x.delta / lam
# >>> limit = brentq(surplus, 0.1, 1)
# >>> round(limit, 4)
# 0.3413
# >>> manavizadeh.solve_many({"lam": [limit - 1e-4, limit + 1e-4]}).status.tolist()
# ['optimal', 'no_optimum']
#
# ```
#
# **Answer:** 0.341 (the rate of growth).
#
# </details>

# %% [markdown]
# **5. Extend the model.** Those who waited pay when the delivery arrives, and the paper lets that money earn nothing.
# Let its share $1 - \alpha$ earn interest until $M$, as other revenue does. What is the profit on credit then, and
# what share of the cycle is spent out of stock?
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> def extended(p, t1, T, x=base):
# ...     both = x.lam + x.delta
# ...     waited = (x.a - x.b * p) * exp(-x.delta * T) * (area(both, T) - area(both, t1))
# ...     earned = (1 - x.alpha) * x.ie * p * waited * x.M
# ...     return (cycle_profit(x, p, t1, T, credit=True) + earned) / T
# >>> for policy in (on_credit, maximise(extended)):
# ...     print(round(policy.profit, 1), f"{1 - policy.t1 / policy['T']:.0%}")
# 218.7 62%
# 244.1 66%
#
# ```
#
# A backorder is now paid for early and supplied on credit, so the shop runs out sooner.
#
# **Answer:** 244.1 (the profit); 66 (the percentage of the cycle).
#
# </details>

# %% [markdown]
# ## Further reading
#
# These are from the paper's own list of references.
#
# - Goyal (1985). Economic order quantity under conditions of permissible delay in payments. *Journal of the Operational
#   Research Society*, 335-338.
# - Abad (2001). Optimal price and order size for a reseller under partial backordering. *Computers & Operations
#   Research* 28(1), 53-65.
# - Zhang, Tsao & Chen (2014). Economic order quantity under advance payment. *Applied Mathematical Modelling* 38(24),
#   5910-5921.
# - Zia & Taleizadeh (2015). A lot-sizing model with backordering under hybrid linked-to-order multiple advance payments
#   and delayed payment. *Transportation Research Part E: Logistics and Transportation Review* 82, 19-37.

# %% [markdown]
# ## Appendix: the longer formulas
#
# Write $c = C_p + IP_1/Q$ for the cost of a unit, with the interest on its advance. The slope of profit in $t_1$ is
#
# $$
# \begin{aligned}
# \frac{\partial TP_1}{\partial t_1} &= \frac{a - b p}{T} \Big[ e^{\lambda t_1} \left(p + \frac{C_h}{\theta} + C_l\right) - e^{\left(\lambda + \theta\right) t_1} \left(\frac{C_h}{\theta} + c\right) \\
# & \quad {} - e^{- \delta T + \left(\lambda + \delta\right) t_1} \left(p + C_l - C_b \left(T - t_1\right) - c\right) \Big] \qquad \text{(16)}
# \end{aligned}
# $$
#
# The slope in $T$ of one cycle's profit is
#
# $$
# CTP_1' = \left(p - c\right) \left(\left(a - b p\right) e^{\lambda T} - \delta S\right) - C_l \delta S - C_b S + \delta BC \qquad \text{(18)}
# $$
#
# ## Appendix: the last digits of the printed times
#
# The printed times differ from the best ones per cycle in about the third decimal. Table 1 gives a clue. Paying further
# ahead makes a unit dearer, so the cycle should shorten smoothly as $L$ grows. The printed cycle goes down, up, and down
# again.
#
# Rounding does that. Multiplied out, the two slopes above hold terms such as $ca - cb\,p$. If $ca$ and $cb$ are rounded
# separately, they jump at different values of $L$, and push the cycle in opposite directions. With every coefficient
# rounded to three digits, 176 of the 296 printed times come out, against 3 with exact ones. If a coefficient in the
# thousands also repeats its third digit as its fourth, 289 do.

# %%
report.figure("sawtooth")

# %% [markdown]
# **Figure.** With coefficients rounded in this way, the cycle jumps as $L$ grows, and its path meets every printed point.
# The dashed line has small steps only because its price is in whole cents.
#
# We found this rule by searching about 18,000 placements of the rounding, and chose it because it fits, so no row is a
# blind test, and some inputs were read off the printed profits. It shows that the times *can* be made in this way,
# and not how the authors made them.
#
# ## Appendix: the full record

# %%
report.appendix()

# %%
report.close()
