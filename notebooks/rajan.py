# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Rajan: trade credit and inflation over a finite horizon
#
# A shop plans some years ahead for goods that spoil from the day they arrive. Each delivery sells
# briskly at first, and then demand fades until the next one. The supplier need not be paid at once:
# until the bill is due the money from sales earns interest, and after that the shop pays interest on what is still
# on the shelf. It may run out on purpose, since some customers will wait. And money next year is worth
# less than money today.
#
# The shop cuts the horizon into $N$ equal cycles, with one order in each. It chooses $N$, the price $s$, and the
# time $t_1$ at which stock runs out in each cycle. It wants the highest *present value* of profit: what all its
# future profit is worth today.
#
# **You will learn** how to discount a stream of costs, how to optimise when one decision is a whole number, and why
# a profit with two cases needs a search in each.
#
# **The verdict.** The paper's model is right and its tables reproduce, with every profit within one unit of the last
# digit. Its printed algorithm does not lead to those tables, because it leaves out a step that they take: comparing
# the profits for different $N$.
#
# > Sundara Rajan & Uthayakumar (2017). Optimal pricing and replenishment policies for instantaneous deteriorating items
# > with backlogging and trade credit under inflation. *Journal of Industrial Engineering International*.
#
# ## The notation
#
# `report` holds the numbers that the paper prints, so that we can set ours beside them.

# %%
import pandas as pd
from numpy import exp
from scipy.integrate import quad
from scipy.optimize import minimize

from invlib.notebook import PaperReport, Scenario, show
from invlib.papers import rajan
from invlib.papers.rajan import as_printed, replication

report = PaperReport(rajan)
report.notation()

# %% [markdown]
# ## The model
#
# Equations are numbered as in the paper. We have proved each solved formula in this chapter with SymPy.
#
# ### The stock
#
# A cycle lasts $T = H/N$. Demand is $D(t) = (a - bs)e^{-\lambda t}$, and the clock $t$
# [restarts at each delivery](#rajan-demand-restarts). The stock $I_1$ falls by demand and by decay. Once it is gone, a
# customer who faces a wait $T - t$ stays with probability $e^{-\delta (T - t)}$. The orders of those who stay are the
# *backlog*, which counts as negative stock, $I_2$:
#
# $$
# \begin{aligned}
# \frac{dI_1}{dt} &= -D(t) - \theta I_1 && 0 < t < t_1 \qquad \text{(1)} \\
# \frac{dI_2}{dt} &= -D(t)\, e^{-\delta (T - t)} && t_1 < t < T \qquad \text{(2)}
# \end{aligned}
# $$
#
# Both are zero at $t_1$, so we solve outwards from there. To sell one unit at a later time $u$ takes
# $e^{\theta (u - t)}$ units now, since some will decay. So $I_1(t) = \int_t^{t_1} D(u) e^{\theta (u - t)} \, du$, which is
#
# $$
# I_1(t) = \frac{a - b s}{\lambda - \theta} e^{- \lambda t} \left(1 - e^{\left(\lambda - \theta\right) \left(t - t_1\right)}\right) \qquad \text{(3)}
# $$
#
# After $t_1$ the backlog builds up. Integrating (2) gives
#
# $$
# I_2(t) = \frac{a - b s}{\lambda - \delta} e^{- \delta T} \left(e^{- \left(\lambda - \delta\right) t} - e^{- \left(\lambda - \delta\right) t_1}\right) \qquad \text{(4)}
# $$
#
# One order of $Q$ units fills the shelf with $I_m = I_1(0)$, and serves the $I_b = -I_2(T)$ customers who waited:
#
# $$
# Q = I_m + I_b \qquad \text{(7)}
# $$

# %%
report.figure("fig1")

# %% [markdown]
# **Figure 1.** The first three cycles of the best policy for the base values. We have only the captions of the paper's
# figures, so ours are drawn from the model.
#
# ### The profit
#
# Money that arrives at time $t$ is worth $e^{-Rt}$ times as much at the start of its cycle. To multiply by that is to
# *discount*. Each cycle brings revenue, one ordering cost $K$, four other costs, and interest. We give each term as an
# integral, and the appendix solves them.
#
# **Revenue** comes from sales off the shelf, and from the customers who waited, who pay at $T$:
#
# $$
# SR = s \int\limits_{0}^{t_1} D(t) e^{- R t}\, dt + s e^{- R T} I_b
# $$
#
# **Purchases** are charged at the start of the cycle, whether a unit sells or rots:
#
# $$
# PC = c Q
# $$
#
# **Holding** costs $h$ times the discounted area under the stock:
#
# $$
# HC = h \int\limits_{0}^{t_1} I_1(t) e^{- R t}\, dt
# $$
#
# **Backorders** cost $c_2$ times the discounted area under the backlog:
#
# $$
# SC = - c_2 \int\limits_{t_1}^{T} I_2(t) e^{- R t}\, dt
# $$
#
# **Lost sales** cost $c_0$ for each customer who would not wait:
#
# $$
# OC = c_0 \int\limits_{t_1}^{T} D(t) \left(1 - e^{- \delta \left(T - t\right)}\right) e^{- R t}\, dt
# $$
#
# The bill falls due at time $M$. In *Case (i)* there is still stock then, and in *Case (ii)* it has all been sold.
#
# **Interest is payable** in Case (i), on the value of the stock held after $M$:
#
# $$
# IP_1 = c I_c \int\limits_{M}^{t_1} I_1(t) e^{- R t}\, dt
# $$
#
# **Interest is earned** on the revenue until $M$. There are several conventions, as the paper says. This one weights
# each sale by its date $t$, not by the time $M - t$ for which its money lies in the bank:
#
# $$
# IE_1 = s I_e \int\limits_{0}^{M} D(t) t e^{- R t}\, dt
# $$
#
# In Case (ii) no interest is payable. Sales from stock end at $t_1$, and their revenue then earns interest until $M$:
#
# $$
# IE_2 = s I_e \Big[ \int\limits_{0}^{t_1} D(t) t e^{- R t}\, dt + \left(M - t_1\right) e^{- R t_1} \int\limits_{0}^{t_1} D(t)\, dt \Big]
# $$
#
# Every cycle is alike, but each starts $T$ later than the one before. So the whole horizon is worth one cycle times the
# geometric sum
#
# $$
# A = 1 + e^{-RT} + \dots + e^{-R(N-1)T} = \frac{1 - e^{-RH}}{1 - e^{-RT}}
# $$
#
# The shop maximises the **present value of profit**. The paper takes $M \le T$; our solver lets Case (ii)
# cover a longer credit too.
#
# $$
# TP =
# \begin{cases}
# A \, (SR + IE_1 - K - PC - HC - SC - OC - IP_1) & M \le t_1 \qquad \text{(9)} \\
# A \, (SR + IE_2 - K - PC - HC - SC - OC) & t_1 < M \qquad \text{(10)}
# \end{cases}
# $$
#
# ### The best policy
#
# **How many orders.** $N$ is a whole number, so we try each value in turn. For a given $N$, the slopes of profit in
# $t_1$ and $s$ are zero at a peak inside either case. We give the paper's conditions in a shorter arrangement.
#
# **When to run out.** Take the customer who comes at $t_1$, and faces the longest wait, $w = T - t_1$. Let $G_1$ be the
# gain from serving that customer from stock instead, in Case (i). Stock should last until this gain is zero.
#
# $$
# \begin{aligned}
# G_1 &= s \left(1 - e^{- \left(\delta + R\right) w}\right) + c_0 \left(1 - e^{- \delta w}\right) + \frac{c_2 e^{- \delta w} \left(1 - e^{- R w}\right)}{R} \\
# & \quad {} - c e^{R t_1} \left(e^{\theta t_1} - e^{- \delta w}\right) - \frac{h \left(e^{\left(R + \theta\right) t_1} - 1\right)}{R + \theta} \\
# & \quad {} - \frac{c I_c \left(e^{\left(R + \theta\right) \left(t_1 - M\right)} - 1\right)}{R + \theta} \qquad \text{(13, rearranged)}
# \end{aligned}
# $$
#
# The first three terms are a sale made sooner and surely, a lost sale avoided, and a wait avoided. The last three are
# the extra purchase, its holding and its interest. The appendix has the gain in Case (ii).
#
# **What to charge.** Profit is a parabola in the price. Its peak is $a/2b$, which would be best if nothing cost
# anything, plus half the cost of a sale:
#
# $$
# s^* = \frac{a}{2 b} + \frac{s \left(PC + HC + SC + OC + IP_1\right)}{2 \left(SR + IE_1\right)} \qquad \text{(15, solved)}
# $$
#
# The $s$ on the right cancels, since $SR$ and $IE_1$ have it too. In Case (ii), put $IE_2$ for $IE_1$ and drop $IP_1$.
#
# ## The model in code
#
# The profit is the integrals above, for inputs `x`. The `min` covers both cases.


# %%
def profit(x, N, s, t1):
    T, due = x.H / N, min(t1, x.M)
    k, q = x.lam - x.theta, x.lam - x.delta

    def demand(t):
        return (x.a - x.b * s) * exp(-x.lam * t)

    def stock(t):  # (3)
        return demand(t) * (1 - exp(k * (t - t1))) / k

    def backlog(t):  # (4), as a positive number
        return demand(0) * exp(-x.delta * T) * (exp(-q * t1) - exp(-q * t)) / q

    def present(flow, start, end):
        return quad(lambda t: flow(t) * exp(-x.R * t), start, end)[0]

    revenue = s * (present(demand, 0, t1) + exp(-x.R * T) * backlog(T))
    purchases = x.c * (stock(0) + backlog(T))
    holding = x.h * present(stock, 0, t1)
    backorders = x.c2 * present(backlog, t1, T)
    lost_sales = x.c0 * present(lambda t: demand(t) * (1 - exp(-x.delta * (T - t))), t1, T)
    payable = x.c * x.Ic * present(stock, due, t1)
    banked = (x.M - due) * exp(-x.R * due) * quad(demand, 0, due)[0]
    earned = s * x.Ie * (present(lambda t: t * demand(t), 0, due) + banked)
    cycle = revenue + earned - x.K - purchases - holding - backorders - lost_sales - payable
    return cycle * sum(exp(-x.R * T * n) for n in range(N))


# %% [markdown]
# SciPy finds the best price and timing for each $N$, and we keep the most profitable.


# %%
def best_at(N, x, profit=profit):
    bounds = [(0, x.a / x.b), (0, x.H / N)]
    found = minimize(lambda policy: -profit(x, N, *policy), [2, 0.3], bounds=bounds)
    return {"N": N, "s": found.x[0], "t1": found.x[1], "TP": -found.fun}


base = rajan.Params()
tried = pd.DataFrame(best_at(N, base) for N in range(5, 16))
show(tried.nlargest(3, "TP"), "The three best")

# %% [markdown]
# The library's `solve` finds the same policy. It adds what these lines lack: it is safe where rates cancel,
# such as $\lambda = \theta$, needs no range for $N$, and searches each case for more than one peak.

# %%
best = rajan.solve(base)
best

# %% [markdown]
# ## Do the examples reproduce?
#
# They do: each number is within one unit of its last digit from ours. The paper often cuts a number off where we would
# round it. The base values are its Example 2.

# %%
first = base.replace(K=10, H=5, a=300, b=120)
third = base.replace(R=0.16, h=0.8, theta=0.6, c=0.7, M=1 / 6, delta=0.28, c2=0.9, c0=0.8)
examples = pd.DataFrame([vars(first), vars(base), vars(third)])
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

# %% [markdown]
# One price in Table 4 [does not fit its row](#rajan-table4-copied). At a price of 2.14 the order would be 88.16 units,
# not the printed 89.19, which fits the best price, 2.126. We cannot tell how that came about, and it costs only 0.028% of
# the profit.

# %%
report.figure("fig2")

# %% [markdown]
# **Figure 2.** The best profit for each number of orders. The paper's $N$ is the peak in each example.
#
# The peaks are flat. In Example 2, one order too many or too few costs at most 0.5% of the profit.
#
# ## What if every customer waits?
#
# Table 5 solves each example again with $\delta = 0$. The paper calls that *complete backlogging*, and its own model
# *partial backlogging*.

# %%
patient = examples.assign(delta=0)
both = rajan.solve_many(pd.concat([examples, patient]).sort_index(kind="stable"))
report.table("Table 5", both)

# %% [markdown]
# Patient customers add 0.5% to 6.4% to the profit, and the shop lets its stock run out sooner.
#
# ## Which parameters matter?
#
# Table 6 changes one parameter of Example 2 at a time, with both kinds of backlogging.

# %%
rows = replication.table_6()
rows.loc[rows.backlogging == "complete", "delta"] = 0
solved = rajan.solve_many(rows[list(vars(base))])
report.table("Table 6", solved)

# %% [markdown]
# Every profit agrees. In the other columns 7 cells differ, and 6 of them may be damage to our copy of the text. The
# other is [a time of 0.3999](#rajan-table6-unexplained) where we get 0.4000, and we cannot explain it.

# %%
report.figure("fig3")

# %% [markdown]
# **Figure 3.** The best profit against each parameter, with partial backlogging.
#
# Mind the scales, since each panel has its own. Raising $a$ by a fifth adds 76% to the profit, while three times the decay
# rate costs only 2%.
#
# The paper sums the table up in eleven numbered inferences. Most hold, but [some misreport a trend](#rajan-policy-advice).
# One says that [profit rises with the purchase cost](#rajan-profit-advice), where the table rightly shows it falling.
#
# ## Does the algorithm work?
#
# It starts at $N = 1$ and the price $a/2b$, and takes turns: the best $t_1$ for the price (Step 3), then the best price
# for that $t_1$ (Step 4). It stops once the price changes by less than some *tolerance* (Step 5), which the paper does not
# give. But Step 4 also adds one to $N$. The table shows what that does, with a row for each round.

# %%
run = as_printed.algorithm(base, tolerance=0.01)
show(run.trace, f"It ends with {run.ending}", digits=4)

# %% [markdown]
# $N$ only counts the rounds, and no profit is ever compared. So [the tolerance chooses the number of
# orders](#rajan-algorithm-loop). The last round above adds one more, so this run stops at $N = 9$, and loses 0.90% of the
# profit. With a tolerance of 0.001 it runs on to $N = 25$, and loses 31%. No one tolerance suits all three examples.
#
# Why, then, are the tables right? Because Tables 2 to 4 do what the steps leave out: they give the best policy at each
# $N$, and compare the profits. If we hold $N$ while the price settles, and then try the next $N$, we get Table 3.

# %%
by_profit = as_printed.repaired(base).trace.tail(3)
show(by_profit, "The last three values of N tried", digits=5)

# %% [markdown]
# One gap remains. If $t_1$ comes out below $M$, the algorithm moves it up to $M$, and [never looks inside
# Case (ii)](#rajan-algorithm-case2). No example or table has that much credit, but half a year is enough. The best $t_1$ is then
# below $M$:

# %%
generous = rajan.solve(base.replace(M=0.5))
generous

# %%
report.figure("credit")

# %% [markdown]
# **Figure.** Left: with $N$ chosen by profit, the algorithm is exact until the credit outlasts the stock. Right: profit has
# a *kink*, a sudden change of slope, where the cases meet. With $K = 200$ and $M = 1.02$, at the best $N$ and $s$, each case
# has a peak of its own, so both must be searched.
#
# ## Do the theorems hold?
#
# Theorems 2 and 4 say that profit has one peak in the price, and Theorem 5 that the algorithm converges. They held on
# every input that we tried.
#
# Theorems 1 and 3 claim one peak in $t_1$ within each case. Every row of Table 6 has just one in Case (i), but both theorems
# [can fail far from those values](#rajan-two-peaks). If the cycle is long and customers are impatient, a backlog forms only
# shortly before a delivery. If that backlog is also costly, the shop may run out early and put up with it, or carry stock
# almost to the end to keep it short. Either beats a compromise. The proof misses this because
# [its second derivative lacks a factor](#rajan-curvature).

# %%
report.figure("uniqueness")

# %% [markdown]
# **Figure.** Two peaks within each case, with one order, $s = 2$, $K = 10$, $\theta = 0.01$, $\lambda = 0.1$, $\delta = 2$
# and $c_2 = 20$. On the right, $M = 7$. A search that stops at any zero of the slope may stop at the wrong one.
#
# ## Conclusion
#
# This paper's numbers can be relied on: the model is worked out correctly, its tables reproduce, and its
# policies are all but optimal. Take trends from Table 6 itself, since its summary misreports a
# few. To solve a case of your own, do not follow the printed steps: choose $N$ by profit, as the tables do, and search both
# sides of $M$. The lesson for a modeller is that a whole-number decision needs a loop of its own, and each side of a kink a
# search of its own.
#
# The [sheet of corrections](../corrections/rajan.md) also has the smaller points.
#
# ## Your scenario
#
# Change the values below and run the rest of the notebook, or pass them from outside:
# `invlib reproduce rajan -p M=0.5`. Nothing above depends on them. A negative `R` means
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
scenario = Scenario(rajan, globals())  # reads the values above
rajan.solve(scenario.params)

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
# **1. Derive a term.** Work out the integral for the cost of lost sales, $OC$. Then show that with no
# discounting and no fading, a shortage that lasts a short time $w$ loses about $(a - bs)\, \delta w^2/2$ sales. How many are lost in ten
# cycles with $s = 2$ and $t_1 = 0.4$, exactly and by that rule?
#
# <details><summary>Solution</summary>
#
# The integrand is $(a - bs)\,(e^{-(\lambda + R)t} - e^{-\delta T} e^{(\delta - \lambda - R)t})$, and each
# exponential gives one of the two terms of $OC$. With $\lambda = R = 0$ the integral is
# $(a - bs)\,(w - (1 - e^{-\delta w})/\delta)$, whose series starts with $\delta w^2/2$. Over ten cycles:
#
# ```pycon
# >>> x = rajan.Params(lam=0, R=0, c0=1)
# >>> lost = -rajan.breakdown(x, N=10, s=2, t1=0.4)["lost_sales"]
# >>> round(lost, 2), round(10 * (x.a - x.b * 2) * x.delta * 0.3**2 / 2, 2)
# (7.14, 7.2)
#
# ```
#
# **Answer:** 7.14 (exactly); 7.20 (by the rule).
#
# </details>

# %% [markdown]
# **2. Read a condition.** Table 6 has the same $t_1$ for $\lambda = 0.75$ and $\lambda = 0.95$, although the
# profit falls by 8%. Is that a copying error? Decide from $G_1$, and say how $\lambda$ does affect the policy.
# What is the best $N$ if demand does not fade at all?
#
# <details><summary>Solution</summary>
#
# It is right. $G_1$ weighs two ways to serve one customer, so it does not matter how many there are, and
# $\lambda$ is not in it. It reaches $t_1$ only through the price, which hardly moves, and through $N$: demand
# restarts at each delivery, so the faster it fades, the more it pays to order often.
#
# ```pycon
# >>> fading = {"lam": [0, 0.75, 0.95, 1.15]}
# >>> rajan.solve_many(fading, N=11).t1.round(4).tolist()
# [0.3937, 0.3937, 0.3937, 0.3936]
# >>> rajan.solve_many(fading).N.tolist()
# [6, 11, 11, 12]
#
# ```
#
# **Answer:** 6 (the number of orders).
#
# </details>

# %% [markdown]
# **3. Price an offer.** The supplier offers 90 days of credit in place of 30, for a higher unit cost. How many
# percent more can the shop afford to pay?
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> from scipy.optimize import brentq
# >>> def advantage(c):
# ...     return rajan.solve(base.replace(M=90 / 360, c=c)).TP - rajan.solve(base).TP
# >>> round(100 * (brentq(advantage, 0.3, 0.4) / base.c - 1), 1)
# 5.6
#
# ```
#
# Up to 5.6% more, though two months' interest at $I_c$ is only 3%. The shop also earns interest on its
# revenue, and the price is six times the cost.
#
# **Answer:** 5.6 (the rise in percent).
#
# </details>

# %% [markdown]
# **4. Extend the model.** Suppose that demand does not restart, but fades over the whole horizon, as it would
# for a fashion: cycle $k$, counted from zero, sells $e^{-\lambda k T}$ times as much as the first. Keep one price
# and equal cycles. With $\lambda = 0.3$, what are the best $N$ and the profit now?
#
# <details><summary>Solution</summary>
#
# Every term but $K$ is proportional to demand, so the two parts of a cycle's profit need different sums.
#
# ```pycon
# >>> def fashion(x, N, s, t1):
# ...     starts = [k * x.H / N for k in range(N)]
# ...     A = sum(exp(-x.R * t) for t in starts)
# ...     faded = sum(exp(-(x.R + x.lam) * t) for t in starts)
# ...     return (profit(x, N, s, t1) / A + x.K) * faded - x.K * A
# >>> x = base.replace(lam=0.3)
# >>> for model in (profit, fashion):
# ...     top = max((best_at(N, x, model) for N in range(2, 12)), key=lambda row: row["TP"])
# ...     print(top["N"], round(top["TP"]))
# 9 1012
# 4 474
#
# ```
#
# An order no longer revives demand, so the shop orders less often, and earns far less.
#
# **Answer:** 4 (the number of orders); 474 (the profit).
#
# </details>

# %% [markdown]
# ## Further reading
#
# These are from the paper's own list of references.
#
# - Goyal (1985). Economic order quantity under condition of permissible delay in payments. *J Oper Res Soc* 36, 35-38.
# - Buzacott (1975). Economic order quantities with inflation. *Oper Res Q* 26(3), 553-558.
# - Aggarwal & Jaggi (1995). Ordering policies of deteriorating items under permissible delay in payments.
#   *J Oper Res Soc* 46, 658-662.
# - Abad (2001). Optimal price and order size for a reseller under partial backordering. *Comput Oper Res* 28, 53-65.

# %% [markdown]
# ## Appendix: the longer formulas
#
# These are the terms of the profit, with their integrals solved.
#
# $$
# \begin{aligned}
# SR &= s \left(a - b s\right) \Big[ \frac{1 - e^{- \left(\lambda + R\right) t_1}}{\lambda + R} \\
# & \quad {} + \frac{e^{- \left(\delta + R\right) T}}{\lambda - \delta} \left(e^{- \left(\lambda - \delta\right) t_1} - e^{- \left(\lambda - \delta\right) T}\right) \Big]
# \end{aligned}
# $$
#
# $$
# PC = c \left(a - b s\right) \Big[ \frac{1 - e^{- \left(\lambda - \theta\right) t_1}}{\lambda - \theta} + \frac{e^{- \delta T}}{\lambda - \delta} \left(e^{- \left(\lambda - \delta\right) t_1} - e^{- \left(\lambda - \delta\right) T}\right) \Big]
# $$
#
# $$
# HC = \frac{h \left(a - b s\right)}{\lambda - \theta} \left(\frac{1 - e^{- \left(\lambda + R\right) t_1}}{\lambda + R} + \frac{e^{- \left(\lambda + R\right) t_1} - e^{- \left(\lambda - \theta\right) t_1}}{R + \theta}\right)
# $$
#
# $$
# \begin{aligned}
# SC &= \frac{c_2 \left(a - b s\right)}{\lambda - \delta} e^{- \delta T} \Big[ \frac{e^{- \left(\lambda - \delta\right) t_1 - R t_1} - e^{- \left(\lambda - \delta\right) t_1 - R T}}{R} \\
# & \quad {} + \frac{e^{\left(\delta - \lambda - R\right) t_1} - e^{\left(\delta - \lambda - R\right) T}}{\delta - \lambda - R} \Big]
# \end{aligned}
# $$
#
# $$
# \begin{aligned}
# OC &= c_0 \left(a - b s\right) \Big[ \frac{e^{- \left(\lambda + R\right) t_1} - e^{- \left(\lambda + R\right) T}}{\lambda + R} \\
# & \quad {} + \frac{e^{- \delta T + \left(\delta - \lambda - R\right) t_1} - e^{- \left(\lambda + R\right) T}}{\delta - \lambda - R} \Big]
# \end{aligned}
# $$
#
# $$
# \begin{aligned}
# IP_1 &= \frac{c I_c \left(a - b s\right)}{\lambda - \theta} \Big[ \frac{e^{- \left(\lambda + R\right) M} - e^{- \left(\lambda + R\right) t_1}}{\lambda + R} \\
# & \quad {} + \frac{e^{- \left(\lambda + R\right) t_1} - e^{- \left(\lambda - \theta\right) t_1 - \left(R + \theta\right) M}}{R + \theta} \Big]
# \end{aligned}
# $$
#
# $$
# IE_1 = s I_e \left(a - b s\right) \left(\frac{1 - e^{- \left(\lambda + R\right) M}}{\left(\lambda + R\right)^{2}} - \frac{M e^{- \left(\lambda + R\right) M}}{\lambda + R}\right)
# $$
#
# $$
# \begin{aligned}
# IE_2 &= s I_e \left(a - b s\right) \Big[ \frac{1 - e^{- \left(\lambda + R\right) t_1}}{\left(\lambda + R\right)^{2}} - \frac{t_1 e^{- \left(\lambda + R\right) t_1}}{\lambda + R} \\
# & \quad {} + \frac{M - t_1}{\lambda} e^{- R t_1} \left(1 - e^{- \lambda t_1}\right) \Big]
# \end{aligned}
# $$
#
# In Case (ii), the gain from serving one more customer from stock has no interest to pay, and the sale changes the
# interest earned:
#
# $$
# \begin{aligned}
# G_2 &= G_1 + \frac{c I_c \left(e^{\left(R + \theta\right) \left(t_1 - M\right)} - 1\right)}{R + \theta} \\
# & \quad {} + s I_e \left(M - \frac{\left(1 + R \left(M - t_1\right)\right) \left(e^{\lambda t_1} - 1\right)}{\lambda}\right) \qquad \text{(17, rearranged)}
# \end{aligned}
# $$
#
# ## Appendix: the full record

# %%
report.appendix()

# %%
report.close()
