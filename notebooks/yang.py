# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Yang: goods that stay fresh for a while
#
# A shop sells fruit. A delivery keeps for a few days and then starts to spoil. Large orders save on
# delivery charges but leave more to rot, so it can pay to run out on purpose: some customers will wait
# for the next delivery, though the longer the wait, the fewer do. And a higher price earns more on each
# sale but slows sales down, which leaves the fruit on the shelf for longer.
#
# The shop chooses three things together: the price $p$, the time $t_1$ at which stock runs out, and the
# time $T$ between deliveries. It wants the most profit per unit time.
#
# **You will learn** how to get from a differential equation to a profit function, how to find its maximum, and how to
# recover the inputs behind a published table.
#
# **The verdict.** The paper's model, its example and its advice are right. Its Table 3 follows from the first
# example's demand, not from the larger demand that the text states.
#
# > Yang, Ouyang & Wu (2009). [Retailer's optimal pricing and ordering policies for non-instantaneous deteriorating
# > items with price-dependent demand and partial backlogging](https://doi.org/10.1155/2009/198305).
#
# ## The notation
#
# `report` holds the numbers that the paper prints, so that we can set ours beside them. `as_printed` runs the
# paper's own algorithm.

# %%
import pandas as pd
from numpy import exp, log
from scipy.optimize import minimize

from invlib.notebook import PaperReport, Scenario, show
from invlib.papers import yang
from invlib.papers.yang import as_printed

report = PaperReport(yang)
report.notation()

# %% [markdown]
# ## The model
#
# Equations are numbered as in the paper. We have proved each solved formula below with SymPy.
#
# ### The stock
#
# Demand is $D = a - bp$ units per unit time. The inventory level $I(t)$ falls by demand alone in the *fresh period*,
# until $t_d$, and by decay as well after that. Once stock is gone, a customer who faces a wait $T - t$ stays with
# probability $1/(1 + \delta (T - t))$. The orders of those who stay are *backorders*. Together they are the *backlog*,
# which counts as negative stock:
#
# $$
# \frac{dI}{dt} =
# \begin{cases}
# -D & 0 < t < t_d \quad \text{(3.1)} \\
# -D - \theta I & t_d < t < t_1 \quad \text{(3.3)} \\
# -D / (1 + \delta (T - t)) & t_1 < t < T \quad \text{(3.7)}
# \end{cases}
# $$
#
# We follow Case 1, where stock outlasts the fresh period. Case 2, where it sells out first, is the same with
# $t_1$ in place of $t_d$. Call the three pieces $I_1$, $I_2$ and $I_3$, and start from what we know: $I(t_1) = 0$.
#
# To sell one unit at a later time $u$ takes $e^{\theta (u - t)}$ units now, since some will decay. So
# $I_2(t) = \int_t^{t_1} D e^{\theta (u - t)} \, du$, which is
#
# $$
# I_2(t) = \frac{D}{\theta} \left(e^{\theta \left(t_1 - t\right)} - 1\right) \qquad \text{(3.4)}
# $$
#
# Before $t_d$ the shelf holds that stock, and what will be sold in the meantime:
#
# $$
# I_1(t) = \frac{D}{\theta} \left(e^{\theta \left(t_1 - t_d\right)} - 1\right) + D \left(t_d - t\right) \qquad \text{(3.2, 3.6)}
# $$
#
# After $t_1$ the backlog builds up, slowly at first because the wait is long. Integrating (3.7) gives
#
# $$
# I_3(t) = - \frac{D}{\delta} \left(\ln{\left(1 + \delta \left(T - t_1\right) \right)} - \ln{\left(1 + \delta \left(T - t\right) \right)}\right) \qquad \text{(3.8)}
# $$
#
# One order of $Q$ units fills the shelf with $I_0 = I_1(0)$, and serves the $S = -I_3(T)$ customers who waited:
#
# $$
# Q = I_0 + S \qquad \text{(3.10)}
# $$

# %%
report.figure("fig1")

# %% [markdown]
# **Figure 1.** An optimal cycle in each case. On the left are goods that are cheap and spoil fast ($A = 900$, $c = 5$,
# $\theta = 1.5$, $t_d = 0.6$). On the right are the base values with $t_d = 3.8$. We have only the caption of the
# paper's figure, so ours is drawn from the model.
#
# ### The profit
#
# Each cycle brings revenue, one ordering cost $A$, and four other costs.
#
# **Revenue** comes from sales off the shelf and from the customers who waited:
#
# $$
# SR = p \left(D t_1 + S\right) \qquad \text{(3.15)}
# $$
#
# **Purchases** cost $c$ for each unit ordered, whether it sells or rots:
#
# $$
# PC = c Q \qquad \text{(3.14)}
# $$
#
# **Holding** costs $c_1$ times the area under the stock, $\int_0^{t_d} I_1 \, dt + \int_{t_d}^{t_1} I_2 \, dt$:
#
# $$
# \begin{aligned}
# HC &= c_1 D \Big[ \frac{t_d}{\theta} \left(e^{\theta \left(t_1 - t_d\right)} - 1\right) + \frac{t_d^{2}}{2} \\
# & \quad {} + \frac{1}{\theta^{2}} \left(e^{\theta \left(t_1 - t_d\right)} - \theta \left(t_1 - t_d\right) - 1\right) \Big] \qquad \text{(3.11)}
# \end{aligned}
# $$
#
# **Backorders** cost $c_2$ times the area under the backlog, $-\int_{t_1}^T I_3 \, dt$:
#
# $$
# SC = \frac{c_2 D}{\delta} \left(T - t_1 - \frac{\ln{\left(1 + \delta \left(T - t_1\right) \right)}}{\delta}\right) \qquad \text{(3.12)}
# $$
#
# **Lost sales** cost $c_3$ for each customer who would not wait:
#
# $$
# OC = c_3 \left(D \left(T - t_1\right) - S\right) \qquad \text{(3.13)}
# $$
#
# The shop maximises the **profit per unit time**, which in Case 1 is
#
# $$
# TP_1 = \frac{SR - A - PC - HC - SC - OC}{T} \qquad \text{(3.16)}
# $$
#
# ### The best policy
#
# At the best policy, the slope of profit is zero in each of the three decisions. We call $t_1$ and $T$ together the
# *timing*. Two abbreviations keep the slopes short.
# $M = c_3 + c_2/\delta$ is what a shortage costs for each customer lost, and
# $N = c + c_1 t_d + c_1/\theta$ is what it costs to buy and hold each unit that decays.
#
# **When to run out.** Stock should last until one more moment of stock costs as much as one more moment of
# shortage. Solved for the cycle length, that says
#
# $$
# T = t_1 + \frac{N \left(e^{\theta \left(t_1 - t_d\right)} - 1\right) + c_1 t_d}{\delta \left(p - c + M - N \left(e^{\theta \left(t_1 - t_d\right)} - 1\right) - c_1 t_d\right)} \qquad \text{(4.3)}
# $$
#
# **When to reorder.** The cycle should end when making it one moment longer would earn just the cycle's average
# profit. With (4.3), that leaves one equation in one unknown, $F(t_1) = 0$. The appendix writes $F$ out.
#
# **Which case.** $F$ falls as $t_1$ grows, so it has a root beyond $t_d$ only if it starts above zero. The paper calls
# that starting value $\Delta(p) = F(t_d)$:
#
# $$
# \Delta(p) = \frac{c_1 t_d}{\delta} - \frac{p - c + M}{\delta} \ln{\left(\frac{p - c + M}{p - c + M - c_1 t_d} \right)} - \frac{c_1 t_d^{2}}{2} + \frac{A}{D} \qquad \text{(4.9)}
# $$
#
# Its Theorem 4.5 says that the best timing is in Case 1 if $\Delta(p)$ is positive, and in Case 2 if it is negative.
#
# **What to charge.** A higher price earns more on each sale, and drives some customers away. The price is best when
# the two effects cancel. The appendix writes this slope out too.
#
# ## The model in code
#
# This is (3.16), term by term, for the parameters `x`. The `min` covers both cases.


# %%
def profit(x, p, t1, T):
    D = x.a - x.b * p
    fresh = min(t1, x.td)
    decaying = t1 - fresh
    at_td = D / x.theta * (exp(x.theta * decaying) - 1)  # the stock when decay starts (3.4)
    area = at_td * fresh + D * fresh**2 / 2 + (at_td - D * decaying) / x.theta  # under the stock
    backlog = D / x.delta * log(1 + x.delta * (T - t1))  # (3.8), at t = T
    lost = D * (T - t1) - backlog

    revenue = p * (D * t1 + backlog)  # (3.15)
    purchases = x.c * (at_td + D * fresh + backlog)  # (3.14)
    holding = x.c1 * area  # (3.11)
    backorders = x.c2 * lost / x.delta  # (3.12)
    lost_sales = x.c3 * lost  # (3.13)
    return (revenue - x.A - purchases - holding - backorders - lost_sales) / T


# %% [markdown]
# SciPy finds the maximum from a rough guess. It can only minimise, so we give it the profit with a minus sign.

# %%
base = yang.Params()
guess = [30, 1, 2]
found = minimize(lambda policy: -profit(base, *policy), guess, method="Nelder-Mead", tol=1e-9)
show(pd.DataFrame([[*found.x, -found.fun]], columns=["p", "t1", "T", "TP"]))

# %% [markdown]
# The library's `solve` finds the same policy. It adds what these lines lack: it is safe when $\theta$ or
# $\delta$ is zero, needs no starting point, and says so when no policy pays.

# %%
best = yang.solve(base)
best

# %% [markdown]
# ## Does the example reproduce?
#
# The base values are the paper's Example 5.1. It reproduces, with the fresh period and without it.

# %%
report.table("Example 5.1", yang.solve_many({"td": [1 / 12, 0]}))

# %% [markdown]
# The paper gets there by Algorithm 4.6, which starts at $p = c$ and repeats two steps: the best timing for the
# price, then the best price for that timing. Table 1 lists each round $j$, and our run gives the same rounds.

# %%
report.table("Table 1", as_printed.algorithm(base).trace.head(5))

# %% [markdown]
# ## What is freshness worth?
#
# Table 2 lengthens the fresh period, from none to a quarter of a time unit.

# %%
fresh = yang.solve_many({"td": [0, 1 / 12, 2 / 12, 3 / 12]})
report.table("Table 2", fresh)

# %% [markdown]
# The longest fresh period adds 2.6% to the profit. The price falls in nearly even steps, but the last printed price
# breaks that pattern. The rest of that row fits a price of 35.8806, so 35.4801 is [a misprint](#yang-table2-price). A
# shop that charged it would lose 0.095% of its profit.
#
# ## Which costs matter?
#
# Table 3 changes one cost at a time, or the decay rate, and gives each result's change in percent. The paper says that
# demand here is $400 - 4p$. So the *market size* $a$ is twice that of the first example.


# %%
def table_3(x):
    scenarios = [vars(x)]
    for name in ["A", "c", "c1", "c2", "c3", "theta"]:
        for step in [-50, -25, 25, 50]:
            scenarios.append(vars(x) | {name: vars(x)[name] * (1 + step / 100)})
    solved = yang.solve_many(pd.DataFrame(scenarios))[["p", "t1", "T", "Q", "TP"]]
    return 100 * (solved[1:] / solved.iloc[0] - 1)


report.table("Table 3", table_3(yang.Params(a=400)))

# %% [markdown]
# None of it agrees; click the line above to see the table. Yet the printed profit falls steadily as each cost rises,
# just as it should. That suggests a correct computation on other inputs. The market size $a$ is the only input
# that the paper changed for this table, so we try other values, and measure the largest gap from the printed numbers,
# in percentage points.

# %%
printed = report.printed("Table 3").to_numpy()
markets = [180, 190, 200, 210, 300, 400]
gaps = [abs(table_3(yang.Params(a=a)).to_numpy() - printed).max() for a in markets]
show(pd.DataFrame({"a": markets, "largest gap": gaps}).round(3))

# %% [markdown]
# At $a = 200$, the gap is less than one unit of the last printed digit. So
# [Table 3 is for the first example's demand](#yang-table3-demand), and all 120 of its numbers are right for that.

# %%
report.figure("table3")

# %% [markdown]
# **Figure.** The printed changes in profit lie on the curve for the first example's demand.
#
# In both markets, the purchase cost moves the profit most. The two markets differ in the direction of 6 of the 120
# changes, all in how $t_1$ and $T$ respond to that cost. The paper gives no advice on those, and the advice that it
# does give holds in both.
#
# ## Does the algorithm always work?
#
# At its starting price a sale earns nothing. If a shortage is also cheap, the best timing is then a very
# long shortage, and the best price for that timing is one at which nobody buys.

# %%
cheap_shortage = yang.Params(c2=1, c3=0, delta=2)
run = as_printed.algorithm(cheap_shortage)
show(run.trace, f"It stops: {run.ending}")

# %% [markdown]
# Start instead from a price that earns a profit, halfway between the cost and the price $a/b$ at which demand ends,
# and it finds the optimum.

# %%
cured = as_printed.algorithm(cheap_shortage, start=35)
show(cured.trace.tail(1), "Its last round")

# %% [markdown]
# So the algorithm [needs a second starting price](#yang-algorithm-start), though not for the paper's examples.
#
# ## Do the theorems hold?
#
# Theorem 4.5 held on every input that we tried for which the logarithm in $\Delta(p)$ exists. The lemmas behind it
# say a little more than is true, without harm to that result. For example, they
# [call the profit concave](#yang-not-concave). A concave curve never dips below a *chord*, the straight line between
# two of its points.

# %%
report.figure("concavity")

# %% [markdown]
# **Figure.** Profit has one peak, but far from the peak it dips below a chord. The dip is small, so the right
# plot shows the profit minus the chord.
#
# ## Conclusion
#
# This is a sound paper, and a good first model: it is worked out correctly, its example reproduces, and its advice
# holds. The one correction that a reader needs is the demand behind Table 3. The lesson for a modeller is in
# how that was found: when a table is wrong everywhere but moves the right way, first look for one misstated input.
#
# The [sheet of corrections](../corrections/yang.md) also has the smaller points.
#
# ## Your scenario
#
# Change the values below and run the rest of the notebook, or pass them from outside:
# `invlib reproduce yang -p theta=0.2`. Nothing above depends on them.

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
scenario = Scenario(yang, globals())  # reads the values above
yang.solve(scenario.params)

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
# **1. Derive a term.** Show that the units lost in a cycle are $\delta$ times the area under the backlog.
# If you saw only a shop's policy, could you work out both $c_2$ and $c_3$? Find the best profit with $c_2 = 7.5$
# and $c_3 = 0$.
#
# <details><summary>Solution</summary>
#
# A customer who faces a wait $w$ stays with probability $1/(1 + \delta w)$ and then waits for $w$. So the
# area under the backlog is $\int_0^{T - t_1} D w/(1 + \delta w) \, dw$. The same customer leaves with
# probability $\delta w/(1 + \delta w)$, which is that integrand times $\delta$. The two costs therefore enter
# only as $c_2 + \delta c_3$, and no policy can tell them apart:
#
# ```pycon
# >>> yang.solve(yang.Params(c2=7.5, c3=0))
# Solution(p=35.9722, t1=1.56831, T=2.05155, Q=119.632, TP=660.918, status='optimal')
#
# ```
#
# **Answer:** 660.92 (the profit).
#
# </details>

# %% [markdown]
# **2. Take a limit.** Switch off decay and lost sales, and keep the price fixed. Show that the order quantity is
# that of the textbook model with backorders, $\sqrt{2AD(c_1 + c_2)/(c_1 c_2)}$. What is it at $p = 35$?
#
# <details><summary>Solution</summary>
#
# The margin $(p - c) D$ is now fixed, so only the cost $(A + c_1 D t_1^2/2 + c_2 D (T - t_1)^2/2)/T$ is left. It is
# least at $t_1 = c_2 T/(c_1 + c_2)$, where it is $A/T + D T c_1 c_2/(2 (c_1 + c_2))$. Minimise that over $T$,
# and put $Q = DT$.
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
# **Answer:** 189.74 (the order quantity).
#
# </details>

# %% [markdown]
# **3. Recover an input.** A colleague reran the example with one parameter changed, and reports $T = 1.6341$
# and $p = 36.1716$. Was it $\theta$ or $c_1$, and what was its value?
#
# <details><summary>Solution</summary>
#
# Either parameter can be chosen to give that $T$. Fit each to $T$, and see which also gives the price.
#
# ```pycon
# >>> from scipy.optimize import brentq
# >>> def miss(value, name):
# ...     return yang.solve(base.replace(**{name: value})).T - 1.6341
# >>> for name, highest in {"theta": 0.5, "c1": 5}.items():
# ...     value = brentq(miss, 0.01, highest, args=(name,))
# ...     print(name, round(value, 2), round(yang.solve(base.replace(**{name: value})).p, 4))
# theta 0.2 36.1716
# c1 3.86 36.2728
#
# ```
#
# Only $\theta = 0.2$ gives the price as well.
#
# **Answer:** 0.20 (the value of the parameter).
#
# </details>

# %% [markdown]
# **4. Extend the model.** Spending $k$ per unit time on cooling cuts the decay rate to $\theta e^{-k/10}$.
# Make $k$ a fourth decision. How much should the shop spend, and what does that do to the cycle?
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> def cooled(p, t1, T, k):
# ...     return profit(base.replace(theta=base.theta * exp(-k / 10)), p, t1, T) - k
# >>> found = minimize(lambda policy: -cooled(*policy), [36, 2, 2.5, 10], method="Nelder-Mead", tol=1e-9)
# >>> print(found.x.round(2), round(-found.fun, 2))
# [35.73  2.57  2.91 23.31] 703.89
#
# ```
#
# It should spend about 23 per unit time. Slower decay lets it order less often: the cycle grows from 2.05 to 2.91.
#
# **Answer:** 23.3 (the spending); 2.91 (the cycle length).
#
# </details>

# %% [markdown]
# ## Further reading
#
# These are from the paper's own list of references.
#
# - Ghare & Schrader (1963). A model for an exponentially decaying inventory. *Journal of Industrial Engineering* 14,
#   238-243.
# - Abad (1996). Optimal pricing and lot sizing under conditions of perishability and partial backordering.
#   *Management Science* 42(8), 1093-1104.
# - Goyal & Giri (2001). Recent trends in modeling of deteriorating inventory. *European Journal of Operational
#   Research* 134(1), 1-16.
# - Wu, Ouyang & Yang (2006). An optimal replenishment policy for non-instantaneous deteriorating items with
#   stock-dependent demand and partial backlogging. *International Journal of Production Economics* 101(2), 369-384.

# %% [markdown]
# ## Appendix: the longer formulas
#
# The slope of profit in $T$ is
#
# $$
# \begin{aligned}
# \frac{\partial TP_1}{\partial T} &= \frac{D}{T^{2}} \Big[ \left(p - c + M\right) \left(\frac{T}{1 + \delta \left(T - t_1\right)} - t_1 - \frac{\ln{\left(1 + \delta \left(T - t_1\right) \right)}}{\delta}\right) \\
# & \quad {} + \frac{N}{\theta} \left(e^{\theta \left(t_1 - t_d\right)} - \theta \left(t_1 - t_d\right) - 1\right) + c_1 t_d t_1 - \frac{c_1 t_d^{2}}{2} + \frac{A}{D} \Big] \qquad \text{(4.1, 4.4)}
# \end{aligned}
# $$
#
# Put (4.3) into its bracket, and the function whose root is the best $t_1$ is left:
#
# $$
# \begin{aligned}
# F(t_1) &= \left(N \left(e^{\theta \left(t_1 - t_d\right)} - 1\right) + c_1 t_d\right) \left(\frac{1}{\delta} - t_1\right) \\
# & \quad {} - \frac{p - c + M}{\delta} \ln{\left(\frac{p - c + M}{p - c + M - N \left(e^{\theta \left(t_1 - t_d\right)} - 1\right) - c_1 t_d} \right)} \\
# & \quad {} + \frac{N}{\theta} \left(e^{\theta \left(t_1 - t_d\right)} - \theta \left(t_1 - t_d\right) - 1\right) + c_1 t_d t_1 - \frac{c_1 t_d^{2}}{2} + \frac{A}{D} \qquad \text{(4.6, 4.7)}
# \end{aligned}
# $$
#
# The best price makes this slope zero, where $D' = -b$ is the slope of demand:
#
# $$
# \begin{aligned}
# \frac{\partial TP_1}{\partial p} &= \frac{D'}{T} \Big[ \left(p - c + M\right) \left(t_1 + \frac{\ln{\left(1 + \delta \left(T - t_1\right) \right)}}{\delta}\right) \\
# & \quad {} - \frac{N}{\theta} \left(e^{\theta \left(t_1 - t_d\right)} - \theta \left(t_1 - t_d\right) - 1\right) - c_1 t_d t_1 + \frac{c_1 t_d^{2}}{2} \\
# & \quad {} - M T \Big] + \frac{D}{T} \left(t_1 + \frac{\ln{\left(1 + \delta \left(T - t_1\right) \right)}}{\delta}\right) \qquad \text{(4.10, 4.12)}
# \end{aligned}
# $$
#
# ## Appendix: the full record

# %%
report.appendix()

# %%
report.close()
