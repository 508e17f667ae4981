# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Singh: larger orders earn longer credit
#
# A wholesaler of grain works to a fixed season, or *cycle*, of length $T$. It opens with an empty store, and
# most customers agree to wait for the one delivery. The grain then keeps for a while, and after that
# spoils faster and faster. The supplier asks for payment only at time $M$, so the money from sales can earn
# interest until then. The larger the order, the later that time.
#
# For a given $M$, the wholesaler chooses the price $s$ and the time of delivery $v$. A late delivery leaves
# less to store and to spoil, but keeps customers waiting. The aim is the most profit per unit time.
#
# **You will learn** how to put trade credit into a profit function, how to check for how long money
# really earns interest, and how to tell an approximation from an error.
#
# **The verdict.** The paper counts interest that is never earned, and correcting that takes up to a third off its
# profits. With interest counted its way, its numbers are typically 0.52% off, because of a customary approximation
# and two wrong signs.
#
# > Singh, Sahay & Kumar (2018). Retailer's optimal pricing and ordering policies for non-instantaneous deteriorating
# > items with order quantity dependent trade credits and partial backlogging.
#
# ## The notation
#
# `report` holds the numbers that the paper prints, so that we can set ours beside them. The base values are those
# of its Example 1.

# %%
from itertools import product
from math import exp

import pandas as pd
from scipy.integrate import quad
from scipy.optimize import minimize

from invlib.notebook import PaperReport, Scenario, show
from invlib.papers import singh
from invlib.papers.singh.as_printed import Forms, algorithm

report = PaperReport(singh)
report.notation()

# %% [markdown]
# ## The model
#
# Equations carry the paper's numbers.
#
# ### The stock
#
# Demand is $D = a - bs$ units per unit time. Until the delivery a share $\eta$ of it waits. Those orders are the
# *backlog*, which counts as a negative inventory level $I(t)$. Stock then falls by demand alone for a time $t_d$, and
# after that by decay as well, at the rate $\beta t$:
#
# $$
# \frac{dI}{dt} =
# \begin{cases}
# -\eta D & 0 < t < v & \text{(1)} \\
# -D & v < t < v + t_d & \text{(2)} \\
# -D - \beta t I & v + t_d < t < T & \text{(3)}
# \end{cases}
# $$
#
# Call the three pieces $I_1$, $I_2$ and $I_3$. The season ends with an empty store, so we work back from $T$. To
# sell one unit at a later time $w$ takes $e^{\beta (w^2 - t^2)/2}$ units at $t$, so
#
# $$
# I_3(t) = D \int_t^T e^{\beta (w^2 - t^2)/2} \, dw
# $$
#
# That integral has no elementary form. The customary step is to put $1 + x$ for $e^x$, which keeps only the first
# power of $\beta$. This *first-order* approximation gives
#
# $$
# I_3(t) = D \left(T - t + \frac{\beta}{6} \left(T^{3} - 3 T t^{2} + 2 t^{3}\right)\right) \qquad \text{(6)}
# $$
#
# Just after the delivery, the store holds $I_3(v + t_d)$ and what will be sold before decay starts:
#
# $$
# IP = D \left(T - v + \frac{\beta}{6} \left(T^{3} - 3 T \left(v + t_d\right)^{2} + 2 \left(v + t_d\right)^{3}\right)\right) \qquad \text{(8)}
# $$
#
# One order fills the store, and serves the $IB = \eta D v$ customers who waited:
#
# $$
# Q = IP + IB \qquad \text{(9)}
# $$

# %%
report.figure("fig1")

# %% [markdown]
# **Figure 1.** The optimal season for the base values. We have only the captions of the paper's figures, so ours are
# drawn from the model.
#
# ### Revenue and costs
#
# Each term is per unit time. **Ordering** costs $OC = O/T$, and **purchases** cost $PC = pQ/T$.
#
# **Revenue** comes from everyone but those who would not wait:
#
# $$
# SR = \frac{s D}{T} \left(T - \left(1 - \eta\right) v\right) \qquad \text{(11)}
# $$
#
# **Decay** costs a further $d$ for each unit that is stored and never sold:
#
# $$
# DC = \frac{d}{T} \left(IP - D \left(T - v\right)\right) \qquad \text{(14)}
# $$
#
# **Holding** a unit costs $h_1 + h_2 t$, which rises through the season:
#
# $$
# HC = \frac{1}{T} \int_v^T (h_1 + h_2 t) \, I(t) \, dt \qquad \text{(15)}
# $$
#
# **Backorders** cost $k$ times the area of the triangle under the backlog:
#
# $$
# SC = \frac{k \eta D}{2 T} v^{2} \qquad \text{(16)}
# $$
#
# **Lost sales** cost $l$ each:
#
# $$
# LSC = \frac{l D}{T} \left(1 - \eta\right) v \qquad \text{(17)}
# $$
#
# ### Interest, as the paper counts it
#
# The money from sales, or *takings*, goes into an account that pays interest at the rate $I_e$.
#
# In **Case 1** the bill is due after the season: $M \ge T$. Those who waited pay at $v$, so their money earns for
# $M - v$. Within the season, the paper lets a sale at time $t$ earn for a time $t$, which gives
# $\int_v^T t \, dt = (T^2 - v^2)/2$. Those takings then earn for a further $M - T$. In all,
#
# $$
# IE_1 = \frac{I_e}{T} s D \left(\eta \left(M - v\right) v + \frac{1}{2} \left(T^{2} - v^{2}\right) + \left(M - T\right) \left(T - v\right)\right) \qquad \text{(18)}
# $$
#
# The wholesaler maximises the **profit per unit time**:
#
# $$
# Z_{1} = SR - OC - PC - DC - HC - SC - LSC + IE_1 \qquad \text{(20)}
# $$
#
# In **Case 2** the bill is due within the season. By then the takings are
#
# $$
# SR_2 = s D \left(\eta v + M - v\right) \qquad \text{(22)}
# $$
#
# and they have earned
#
# $$
# IE_2 = s I_e D \left(\eta \left(M - v\right) v + \frac{1}{2} \left(M^{2} - v^{2}\right)\right) \qquad \text{(21)}
# $$
#
# Paying the bill leaves the balance $W = SR_2 + IE_2 - pQ$. In **Case 2.1** it is zero or more, and earns the rate
# $r = I_e$ until $T$. In **Case 2.2** it is a debt, at the rate $r = I_c$. The later sales earn interest too. So the
# profit, Eq. 25 or 28, has this in place of $IE_1$:
#
# $$
# \frac{1}{T} \left( IE_2 + I_e s D \, \frac{T^2 - M^2}{2} + r \, (T - M) \, W \right)
# $$
#
# ### The best policy
#
# The price may run from $p$ to $a/b$, and the delivery must come by $T - t_d$ and by $M$. These are the *limits*.
#
# Every term but $OC$ is proportional to demand, and in each case what is left is linear in the price. So
#
# $$
# Z = \frac{(a - bs) \, \big(s R(v) - K(v)\big) - O}{T}
# $$
#
# where $R(v)$ gathers what multiplies $s$ (sales and their interest) and $K(v)$ the costs, both for one unit of
# demand. The paper's Eq. 29 sets the slopes of $Z$ in $s$ and in $v$ to zero, which comes to
#
# $$
# s = \frac{1}{2} \left( \frac{a}{b} + \frac{K(v)}{R(v)} \right), \qquad s R'(v) = K'(v)
# $$
#
# The price lies halfway between the one that just covers $K$ and the one at which nobody buys. The delivery is
# put off until the costs saved just equal the income lost.
#
# ## The model in code
#
# A computer needs no approximation: it can integrate $I_3$ as it stands. `x` holds the parameters. `due` is the
# earlier of $M$ and $T$, so that the same lines serve both cases. The rule for interest is a function of its own, so
# that we can change it later.


# %%
def stock(x, v, t):
    """I(t) after the delivery, for one unit of demand."""
    start = max(t, v + x.td)
    return start - t + quad(lambda w: exp(x.beta * (w**2 - start**2) / 2), start, x.T)[0]


def paper_rule(start, end):
    """The integral of t, the time for which a sale earns."""
    return (end**2 - start**2) / 2


def profit(x, s, v, rule=paper_rule):
    D, due = x.a - x.b * s, min(x.M, x.T)
    waiting = x.eta * D * v
    sold = waiting + D * (x.T - v)  # (11)
    Q = waiting + D * stock(x, v, v)  # (9)
    held, _ = quad(lambda t: (x.h1 + x.h2 * t) * stock(x, v, t), v, x.T, points=[v + x.td])
    goods = x.p * Q + x.d * (Q - sold) + D * held  # (13), (14), (15)
    shortage = x.k * waiting * v / 2 + x.l * (D * v - waiting)  # (16), (17)

    early = x.Ie * s * (waiting * (x.M - v) + D * rule(v, due))  # (18), (21)
    late = x.Ie * s * D * (rule(due, x.T) + (x.M - due) * (x.T - v))  # (18), (26)
    W = s * (waiting + D * (due - v)) + early - x.p * Q
    interest = early + late + (x.T - due) * W * (x.Ie if W >= 0 else x.Ic)  # (23), (27)
    return (s * sold - x.O - goods - shortage + interest) / x.T


# %% [markdown]
# The paper's three examples differ only in $M$. SciPy finds each maximum from a rough guess.


# %%
def best_policy(x, rule=paper_rule):
    found = minimize(lambda y: -profit(x, *y, rule), [500, 3], method="Nelder-Mead", tol=1e-4)
    return {"M": x.M, "s": found.x[0], "v": found.x[1], "Z": -found.fun}


base = singh.Params()
inputs = [base.replace(M=M) for M in [12, 8, 4]]
by_scipy = pd.DataFrame([best_policy(x) for x in inputs])
show(by_scipy, digits=5)

# %% [markdown]
# The library finds the same policies, and needs no starting point. It counts interest as the paper does. Each example
# lands in the case that it is meant to show.

# %%
examples = singh.solve_many({"M": [12, 8, 4]})
show(examples.drop(columns=["status", "message"]), digits=5)

# %% [markdown]
# ## Is the interest really earned?
#
# In Example 1, interest is 67% of the profit, so it deserves a close look. The goods
# arrive at $v = 4.12$ and the bill is due at $M = 12$, so no money can be in the account for longer than 7.88. Yet
# Eq. 18 lets sales from stock earn for 9.06 on average.
#
# A sale at time $t$ is in the account for $T - t$ within the season, and not for $t$. Writing $t$ is customary, and
# often harmless: from $0$ to $T$ the two have the same integral. But here sales from stock start at $v$:
#
# $$
# \int_v^T (T - t) \, dt = \frac{(T - v)^2}{2} \qquad \text{but} \qquad \int_v^T t \, dt = \frac{T^2 - v^2}{2}
# $$
#
# [The same error is in Eqs. 21, 23 and 26](#singh-interest-clock). One new rule corrects them all.


# %%
def true_rule(start, end):
    """The integral of end - t, the time in the account."""
    return (end - start) ** 2 / 2


corrected = pd.DataFrame([best_policy(x, true_rule) for x in inputs])
corrected["fall in Z (%)"] = round(100 * (1 - corrected.Z / by_scipy.Z), 1)
show(corrected, digits=5)

# %% [markdown]
# The profits fall by 19%, 30% and 34%, and each price rises. What would a wholesaler earn by following the printed
# policies?

# %%
printed = pd.concat([report.printed(f"Example {n}") for n in [1, 2, 3]], ignore_index=True)
printed["really earns"] = [profit(x, printed.s[n], printed.v[n], true_rule) for n, x in enumerate(inputs)]
printed["below the best (%)"] = round(100 * (1 - printed["really earns"] / corrected.Z), 1)
show(printed)

# %% [markdown]
# They earn far less than the printed $Z$, but only 1.5% to 3.5% less than the best policy. So the error misleads more
# about the profit than about what to do.
#
# ## Do the examples reproduce?
#
# From here on we count interest as the paper does, to see where its numbers come from. They are near ours, but none
# agrees. The line marked *model* is our optimum, with no approximation. The next two sections explain the two lines
# below it.

# %%
report.table("Example 1", examples.loc[[0]], readings=True)

# %% [markdown]
# ### What does the approximation cost?
#
# The line marked *first order* uses the approximation of Eq. 6. It misses some decay, and so
# [raises the examples' profits](#singh-first-order) by 1.0% to 3.6%. The paper assumes that $\beta$ is small, so that
# is no error. It brings the profit nearer to the printed one, but takes the delivery time further away. Something else
# is at work.
#
# ### Which signs did the paper use?
#
# With $u = v + t_d$, the factor of $h_2 D/T$ in the holding cost (15) is, to first order,
#
# $$
# \begin{aligned}
# & \tfrac{1}{6} (T^3 - 3Tv^2 + 2Av^3) + \tfrac{\beta}{120} \big[ 3T^5 - 10T^3v^2 \\
# & \qquad + 15BTu^2(v^2 - 2vt_d - t_d^2) - 4Cu^3(2v^2 - 6vt_d - 3t_d^2) \big]
# \end{aligned}
# $$
#
# where the integral gives the signs $A = B = C = 1$. The paper prints $A = -1$, and our copy breaks off before
# the other two can be read. So we run the paper's own `algorithm` on Example 1. `Forms` gives it the paper's profit
# function with each choice of signs.

# %%
runs = {signs: algorithm(base, Forms(*signs)).trace for signs in product([1, -1], repeat=3)}
tried = pd.concat(runs, names=["A", "B", "C", "point"]).reset_index()
show(tried[["A", "B", "C", "s", "v", "Z"]])

# %% [markdown]
# Only $A = B = -1$ with $C = 1$ gives the printed $v = 4.1656$ and $Z = 74918.2$. So we infer that the results
# carry [two wrong signs](#singh-holding-signs). The same two give Example 2. Example 3
# [needs $C = -1$ as well](#singh-example3-sign) for its last digits. (The paper cuts $v$ off after four
# decimals, and does not round it.)

# %%
report.table("Example 2", examples.loc[[1]], readings=True)

# %%
report.table("Example 3", examples.loc[[2]], readings=True)

# %% [markdown]
# The approximation and the signs hardly harm the policies. Near a smooth peak, a small error in a decision costs only
# in proportion to its square.

# %%
report.figure("fig2")

# %% [markdown]
# **Figure 2.** The profit of Example 1 around its optimum. The appendix has the other two examples.
#
# ## Which parameters matter?
#
# Table 4 moves the parameters of Example 1, one at a time, by up to 20%. One row has $\eta > 1$:
# [more customers wait than arrive](#singh-eta-above-one). `solve_many` refuses it, so `report` fills in that row
# from the same formulas.

# %%
values = vars(base)
names = [name for name in values if name not in ["Ic", "M"]]
steps = [-20, -10, 0, 10, 20]
rows = [values | {name: values[name] * (1 + step / 100)} for name in names for step in steps]

solved = singh.solve_many(pd.DataFrame(rows))
report.table("Table 4", solved, readings=True)

# %% [markdown]
# Click the line above to see the table. The two signs give 273 of its 280 numbers. One more just has an extra digit, and
# the other six look like [misprints](#singh-table4-copied). You can see the largest without a model: look down $Q$ in
# the rows for $T$, and $Z$ in the rows for $I_e$.

# %%
report.figure("table4")

# %% [markdown]
# **Figure.** The rows of Table 4 for $h_2$, the cost whose factor has the wrong signs. The printed values lie on the line with two signs
# changed.
#
# Demand, through $a$ and $b$, moves the profit most. The advice that the paper draws from its table holds, but for
# [two phrases](#singh-insight-directions). It says that profit falls as $t_d$ rises, where its own table shows a rise.
# And it calls a higher $\eta$ a lower rate of backlogging, where it is a higher one. Correcting the interest also
# changes how the order $Q$ responds to $\eta$, $\beta$, $k$ and $l$.
#
# ## Is another credit period better?
#
# The paper solves for a given $M$. But its Tables 1 to 3 list the supplier's *tiers*: ranges of the order quantity,
# each with its own $M$. `best_tier` chooses the tier as well. Here is the offer of Table 1.

# %%
offer = {0: 6, 1400: 12, 2800: 18, 4200: 24}  # the smallest order of each tier, and its M
chosen = singh.best_tier(base, offer)
chosen

# %% [markdown]
# It pays to cut the price until the order just reaches the third tier, which [earns 42% more](#singh-better-tier).
# That is our extension, and no fault of the paper's.

# %%
report.figure("tiers")

# %% [markdown]
# **Figure.** The most that each order quantity can earn. The curve jumps where a new tier begins.
#
# ## Does the algorithm always work?
#
# The paper's five steps find the *stationary points* of each case, where both slopes are zero. They keep a point if it
# is *feasible* (Step 3), which means that it lies in its own case and within the limits, and if it is a local maximum
# (Step 4). We give them the exact profit, so that we test the steps alone. They find the optimum of all three examples.
# But try a credit period between those of Examples 2 and 3.

# %%
between = base.replace(M=5.4)
run = algorithm(between, Forms(exact=True))
show(run.trace, f"It stops: {run.ending}")

# %% [markdown]
# The stationary point of each case lies in the other case. The best policy takes in exactly enough to pay the bill, $W = 0$.
# The profit has a kink there, so [a search for zero slopes misses it](#singh-stationary-only).

# %%
kink = singh.solve(between)
kink

# %% [markdown]
# The steps can also stop at the lower of two peaks, since the profit is not concave everywhere. A concave curve never
# dips below a *chord*, the straight line between two of its points.

# %%
report.figure("concavity")

# %% [markdown]
# **Figure.** Left: the profit dips below a chord where almost nobody buys. Right: if nobody waits and decay is fast,
# the steps end 6.6% below the profit of an immediate delivery.
#
# ## Conclusion
#
# The paper's formulas for the stock are right, and its method solves its examples. Its interest is too high, and that
# matters far more than the approximation and the wrong signs. The lesson for a modeller is to look hardest at the
# large terms. A formula that is right when a cycle starts with stock can be wrong when it starts with a shortage.
#
# The [sheet of corrections](../corrections/singh.md) also has the smaller points.
#
# ## Your scenario
#
# Change the values below and run the rest of the notebook, or pass them from outside:
# `invlib reproduce singh -p M=6`. Nothing above depends on them. Interest is counted as the paper counts it.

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
scenario = Scenario(singh, globals())  # reads the values above
singh.solve(scenario.params)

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
# **1. Derive a term.** Put $1 + x$ for $e^x$ in the integral for $I_3$, and obtain (6). Is the true stock
# above or below it? Find both at $t = 5$ for the base values, with $D = 1$.
#
# <details><summary>Solution</summary>
#
# The integrand becomes $1 + \beta (w^2 - t^2)/2$. Integrating from $t$ to $T$ and collecting terms gives (6). Since
# $e^x \ge 1 + x$, the true stock is the larger.
#
# ```pycon
# >>> x, t = singh.Params(), 5
# >>> round(x.T - t + x.beta / 6 * (x.T**3 - 3 * x.T * t**2 + 2 * t**3), 3), round(stock(x, 0, t), 3)
# (5.833, 5.942)
#
# ```
#
# **Answer:** 5.83 (the approximate stock); 5.94 (the true stock).
#
# </details>

# %% [markdown]
# **2. Take a limit.** Let everybody wait, and switch off decay, interest and $h_2$. Solve $s R'(v) = K'(v)$ for
# $v$. Why does the price drop out? What is $v$ if the other inputs keep their base values?
#
# <details><summary>Solution</summary>
#
# No sale is lost, so $R = T$ whatever the delivery time, and $K = pT + h_1 (T - v)^2/2 + k v^2/2$. Then
# $K'(v) = 0$ gives $v = T h_1/(h_1 + k)$, the textbook split between backorders and stock.
#
# ```pycon
# >>> x = singh.Params(eta=1, beta=0, Ie=0, h2=0)
# >>> round(x.T * x.h1 / (x.h1 + x.k), 4), round(singh.solve(x).v, 4)
# (3.3333, 3.3333)
#
# ```
#
# **Answer:** 3.33 (the time of delivery).
#
# </details>

# %% [markdown]
# **3. Test by common sense.** More time to pay should never lower the profit. Find the best profit with $M = 9$ and
# with $M = 10$, under each rule for interest. How much does the longer period add under each?
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> for rule in [paper_rule, true_rule]:
# ...     shorter, longer = (best_policy(singh.Params(M=M), rule)["Z"] for M in [9, 10])
# ...     print(round(longer - shorter))
# -1060
# 2310
#
# ```
#
# Under the paper's rule, [longer credit earns less](#singh-longer-credit). That alone shows that something is wrong.
#
# **Answer:** -1060 (the gain under the paper's rule); 2310 (the gain under the true rule).
#
# </details>

# %% [markdown]
# **4. Design an offer.** Example 2's tiers are `{0: 5, 1400: 8, 2800: 11, 4200: 14}`, and the third does not pay.
# The supplier lowers its threshold of 2800 in steps of 50. At which threshold does `best_tier` first take it?
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> def period_chosen(threshold):
# ...     return singh.best_tier(singh.Params(), {0: 5, 1400: 8, threshold: 11, 4200: 14}).M
# >>> next(q for q in range(2800, 1400, -50) if period_chosen(q) == 11)
# 2650
#
# ```
#
# **Answer:** 2650 (the threshold).
#
# </details>

# %% [markdown]
# **5. Extend the model.** The paper takes the length of the season as given. Make $T$ a decision too, among the whole
# numbers from 1 to 20. What does the wholesaler choose with $M = 12$? And with the tiers of Table 1?
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> seasons = [singh.Params(T=T) for T in range(1, 20 + 1)]
# >>> max(seasons, key=lambda x: singh.solve(x).Z).T
# 1.0
# >>> offer = {0: 6, 1400: 12, 2800: 18, 4200: 24}
# >>> max(seasons, key=lambda x: singh.best_tier(x, offer).Z).T
# 13.0
#
# ```
#
# If every order brings the same long credit, then the sooner the goods are sold, the longer their takings earn. The
# tiers reward a large order, and so a long season.
#
# **Answer:** 1 (the season with a fixed credit period); 13 (the season with the tiers).
#
# </details>

# %% [markdown]
# ## Further reading
#
# These are from the paper's own list of references.
#
# - Khouja & Mehrez (1996). Optimal inventory policy under different supplier credit policies. *Journal of
#   Manufacturing Systems* 15(5), 334-339.
# - Shinn & Hwang (2003). Optimal pricing and ordering policies for retailers under order size-dependent delay in
#   payments. *Computers & Operations Research* 30, 35-50.
# - Ouyang, Wu & Yang (2006). A study on an inventory model for non-instantaneous deteriorating items with permissible
#   delay in payments. *Computers and Industrial Engineering* 51, 637-651.
# - Chang, Cheng & Ouyang (2015). Optimal pricing and ordering policies for non-instantaneously deteriorating items
#   under order-size-dependent delay in payments. *Applied Mathematical Modelling* 39, 747-763.

# %% [markdown]
# ## Appendix: the profit in Case 2

# %%
report.figure("fig3")

# %% [markdown]
# **Figure 3.** The profit of Example 2, around its optimum in Case 2.1.

# %%
report.figure("fig4")

# %% [markdown]
# **Figure 4.** The profit of Example 3, around its optimum in Case 2.2.
#
# ## Appendix: the full record

# %%
report.appendix()

# %%
report.close()
