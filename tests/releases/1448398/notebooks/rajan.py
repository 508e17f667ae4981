# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Rajan: trade credit and inflation over a finite horizon

# %% tags=["hide-input", "model"]
import pandas as pd

from invlib.notebook import PaperReport, Scenario, say, show
from invlib.papers import rajan
from invlib.papers.rajan import as_printed, figures, replication

# %%
report = PaperReport(rajan)
report.verdict()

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

# %%
report.notation()

# %% [markdown]
# ## The model
#
# Equations carry the paper's numbers. Each solved form below is typeset from an expression that we have
# proved equal to its definition.
#
# ### The stock
#
# A cycle lasts $T = H/N$. Demand is $D(t) = (a - bs)e^{-\lambda t}$, with the clock $t$ restarted at each
# delivery. The inventory level falls by demand and by decay. Once stock is gone, a customer who faces a wait
# $T - t$ stays with probability $e^{-\delta (T - t)}$, and the level goes negative:
#
# $$
# \begin{aligned}
# \frac{dI_1}{dt} &= -D(t) - \theta I_1 && 0 < t < t_1 \qquad \text{(1)} \\
# \frac{dI_2}{dt} &= -D(t)\, e^{-\delta (T - t)} && t_1 < t < T \qquad \text{(2)}
# \end{aligned}
# $$
#
# Both pieces are zero at $t_1$, so we solve outwards from there.

# %%
report.equations(
    I1=r"To sell one unit at a later time $u$ takes $e^{\theta (u - t)}$ units now, since some will decay. So "
    r"$I_1(t) = \int_t^{t_1} D(u) e^{\theta (u - t)} \, du$, which is",
    I2="After $t_1$ the backlog is all the demand that has stayed. Integrating (2) gives",
    order="One order fills the shelf, $I_1(0)$, and serves those who waited, $-I_2(T)$:",
)

# %%
report.figure(
    "fig1",
    figures.fig1(),
    "The first three cycles of the best policy for the base values. "
    "We have only the captions of the paper's figures, so ours are drawn from the model.",
    alt="Inventory over three equal cycles. In each it starts near 80 units, curves down to zero after six "
    "tenths of the cycle, and sinks into a backlog until the next delivery. The bill falls due early on.",
)

# %% [markdown]
# ### The profit
#
# Money that arrives at time $t$ is worth $e^{-Rt}$ at the start of its cycle. Each cycle brings revenue, one
# ordering cost $K$, and four other costs.

# %%
report.equations(
    SR=r"**Revenue** comes off the shelf, $s \int_0^{t_1} D e^{-Rt} \, dt$, and from those who waited, who pay at $T$:",
    PC="**Purchases** cost $cQ$ at the start of the cycle, whether a unit sells or rots:",
    HC=r"**Holding** costs $h$ times the discounted area under the stock, $\int_0^{t_1} I_1 e^{-Rt} \, dt$:",
    SC=r"**Backorders** cost $c_2$ times that under the backlog, $-\int_{t_1}^T I_2 e^{-Rt} \, dt$:",
    OC=r"**Lost sales** cost $c_0$ for each customer who leaves, $\int_{t_1}^T D (1 - e^{-\delta (T - t)}) e^{-Rt} \, dt$:",
)

# %% [markdown]
# The bill falls due at $M$. In Case (i) there is still stock then, and in Case (ii) it has all been sold.

# %%
report.equations(
    IP1=r"**Interest payable**, in Case (i), is $c I_c$ on the stock held after $M$, $\int_M^{t_1} I_1 e^{-Rt} \, dt$:",
    IE1=r"**Interest earned** is $s I_e \int_0^M D \, t \, e^{-Rt} \, dt$. There are several conventions, as the paper "
    "says. This one weights each sale by its date $t$, not by the time $M - t$ for which its takings lie in the bank:",
    IE2="In Case (ii) no interest is payable. That integral ends at $t_1$, and the takings of the whole stock "
    "then earn until $M$:",
    cycles=r"Every cycle is alike, so the horizon is worth one cycle times $A = 1 + e^{-RT} + \dots + e^{-R(N-1)T}$:",
)

# %% [markdown]
# The **objective** (8) is the present value of all this. The paper takes $M \le T$; our solver lets Case (ii)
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
# $N$ is a whole number, so we try each in turn. For a given $N$, the slopes in $t_1$ and $s$ are zero at a peak
# inside either case. We give the paper's conditions in a shorter arrangement, with $w = T - t_1$ for the longest wait.

# %%
report.equations(
    gain="The slope in $t_1$, divided by the discounted demand at that moment, is the gain $G_1$ from serving the "
    "customer at $t_1$ from stock. The first three terms are a sale made sooner and surely, a lost sale avoided, "
    "and a wait avoided. The last three are the extra purchase, its holding and its financing. Stock should last "
    "until this gain is zero:",
    gain2="In Case (ii) we add the financing back, since none is paid, and the sale changes the interest earned:",
    price="Profit is a parabola in the price. Its peak is $a/2b$, which would be best if nothing cost anything, "
    "plus half the cost of a sale. The $s$ on the right cancels. In Case (ii), Eq. 18, put $IE_2$ for $IE_1$ "
    "and drop $IP_1$:",
)

# %% [markdown]
# ## The model in code
#
# The profit is the integrals above, as they stand. We split the interest at the earlier of $t_1$ and $M$,
# so one function covers both cases.

# %% tags=["model"]
from numpy import exp
from scipy.integrate import quad
from scipy.optimize import minimize


def profit(x, N, s, t1):
    T, due = x.H / N, min(t1, x.M)
    k, q = x.lam - x.theta, x.lam - x.delta

    def demand(t):
        return (x.a - x.b * s) * exp(-x.lam * t)

    def stock(t):  # (3)
        return demand(t) * (1 - exp(k * (t - t1))) / k

    def backlog(t):  # (4)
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
    return cycle * (1 - exp(-x.R * x.H)) / (1 - exp(-x.R * T))


# %% [markdown]
# SciPy finds the best price and timing for each $N$, and we keep the most profitable.


# %% tags=["model"]
def best_at(N, x, profit=profit):
    bounds = [(x.c, x.a / x.b), (0, x.H / N)]
    found = minimize(lambda policy: -profit(x, N, *policy), [2, 0.3], bounds=bounds)
    return {"N": N, "s": found.x[0], "t1": found.x[1], "TP": -found.fun}


base = rajan.Params()
tried = pd.DataFrame(best_at(N, base) for N in range(5, 16))
show(tried.nlargest(3, "TP"), digits=4)

# %% [markdown]
# The library's `solve` finds the same policy. It adds what these lines lack: it is safe where rates cancel,
# such as $\lambda = \theta$, needs no range for $N$, and searches each case for more than one peak.

# %%
best = rajan.solve(base)
best

# %%
top = tried.nlargest(1, "TP").iloc[0]
report.confirm(max(abs(top - [best.N, best.s, best.t1, best.TP])) < 1e-3, "SciPy and solve agree")
report.confirm(rajan.solve(base.replace(lam=base.theta)).status == "optimal", "solve is safe there")

# %% [markdown]
# ## Do the examples reproduce?
#
# They do. The paper often cuts a number off where one would round it, and we accept either. The base values
# are its Example 2.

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

# %%
report.figure(
    "fig2",
    figures.fig2(report.audit),
    "The best profit for each number of orders. The paper's choice of $N$ is the peak in each example.",
    alt="Three curves of profit against the number of orders, from 7 to 17. Each rises to a flat peak, at 12, "
    "11 and 11 orders, and the three printed profits around each peak lie on the curve.",
)

# %%
report.confirm(report.reproduces(*report.audit.tables), "the examples and tables reproduce")
report.confirm(rajan.solve_many(examples).N.tolist() == [12, 11, 11], "the paper's N is the peak")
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
report.confirm((both.t1[1::2] < both.t1[::2]).all(), "stock runs out sooner when all wait")
say(f"""Patient customers add {gain.min():.1%} to {gain.max():.1%} to the profit, and the shop
lets its stock run out sooner.""")

# %% [markdown]
# ## Which parameters matter?
#
# Table 6 changes one parameter of Example 2 at a time, with both kinds of backlogging.

# %%
rows = replication.table_6()
rows.loc[rows.backlogging == "complete", "delta"] = 0
solved = rajan.solve_many(rows[list(vars(base))])
report.table("Table 6", solved)

# %%
report.figure(
    "fig3",
    figures.fig3(report.audit),
    "The best profit against each parameter, with partial backlogging. The panels follow the "
    "order of Table 6, and each has its own scale.",
    alt="Fifteen small plots of profit against one parameter each, with the printed points on the computed "
    "curves. Profit rises with demand, the horizon, the credit period and interest earned, and falls with the rest.",
)

# %%
wrong = report.audit.numbers.query("source == 'Table 6' and verdict == 'mismatch'")
report.confirm("TP" not in set(wrong.quantity), "every printed profit lies on its curve")
report.confirm(best.t1 > base.M and (solved.t1 > solved.M).all(), "the tables lie in Case (i)")
larger_market, faster_decay = rajan.solve(base.replace(a=600)), rajan.solve(base.replace(theta=0.6))
say(f"""Mind the scales: raising $a$ by a fifth adds {larger_market.TP / best.TP - 1:.0%} to the profit, while three
times the decay rate costs only {1 - faster_decay.TP / best.TP:.0%}.

Every printed profit lies on its curve. In the other columns {len(wrong)} cells differ, and
{(wrong.account == "doubtful").sum()} of them may be damage to our copy of the text; the appendix lists those.
The paper sums the table up in eleven numbered inferences. Most hold, and a few misreport a trend, as this one
does.""")

# %%
inferences = report.audit.statements.query("source.str.startswith('Inference')")
report.confirm((inferences.verdict == "holds").mean() > 0.5, "most of the inferences hold")
report.findings("profit-advice")

# %% [markdown]
# ## Does the algorithm work?
#
# Its first phase starts at $N = 1$ and the price $a/2b$, and takes turns: the best $t_1$ for the price (Step 3),
# then the best price for that $t_1$ (Step 4), until the price settles (Step 5). But Step 4 also adds one to $N$.
# So $N$ counts the rounds, and where it ends depends on what we call settled.

# %%
run = as_printed.algorithm(base, tolerance=0.01)
show(run.trace, f"It ends with {run.ending}", digits=4)

# %%
report.findings("algorithm-loop")

# %% [markdown]
# Tables 2 to 4 show what is meant: they give the best policy at each $N$, and compare the profits. If we hold
# $N$ while the price settles, and then try the next $N$, the algorithm gives Table 3.

# %%
by_profit = as_printed.repaired(base).trace.tail(3)
show(by_profit, "The last three values of N tried", digits=5)

# %%
report.confirm(abs(by_profit.TP.to_numpy() - held.TP).max() < 1e-3, "run so, it gives Table 3")

# %% [markdown]
# One gap remains. If $t_1$ comes out below $M$, the second phase moves it up to $M$, and does not look
# inside Case (ii). No example has that much credit, but half a year is enough.

# %%
generous = rajan.solve(base.replace(M=0.5))
generous

# %%
report.confirm(generous.t1 < 0.5 and (both.t1 > both.M).all(), "only the longer credit is in Case (ii)")
report.findings("algorithm-case2")

# %%
report.figure(
    "credit",
    figures.credit(),
    "Left: the algorithm is exact until the credit outlasts the stock. Right: with $K = 200$ and $M = 1.02$, at "
    "the best $N$ and $s$, each case has a peak of its own, so both must be searched.",
    alt="Left: two curves of profit against the credit period coincide up to 0.4, after which the algorithm's "
    "falls below the best. Right: profit against the stock-out time has a peak on each side of a dip at M.",
)

# %% [markdown]
# ## Do the theorems hold?
#
# Theorems 2 and 4, that profit has one peak in the price, hold; so does Theorem 5, that the algorithm converges.
# Theorems 1 and 3 claim one peak in $t_1$ within each case. That is so in every row of Table 6, but can fail far from
# those values. If the cycle is long and customers are impatient, a queue forms only shortly before a delivery. If
# that queue is also dear, the shop may run out early and put up with it, or carry stock almost to the end to keep
# it short; either beats a compromise.

# %%
theorems = report.audit.statements.query("kind == 'theorem'").set_index("source").verdict
report.confirm(set(theorems[["Theorem 2", "Theorem 4", "Theorem 5"]]) == {"holds"}, "these theorems hold")
grid = [solved.M + step / 50 * (solved["T"] - solved.M) for step in range(51)]
rising = pd.DataFrame(report.paper.formulas.value("gain", solved, T=solved["T"], t1=t1) > 0 for t1 in grid)
report.confirm((rising.astype(int).diff().abs().sum() == 1).all(), "each row of Table 6 has one peak")
report.findings("two-peaks")

# %%
report.figure(
    "uniqueness",
    figures.uniqueness(),
    "Two peaks within each case, at the inputs above. A search that stops at any root may stop at the wrong one.",
    alt="Two curves of profit against the stock-out time, one for each case. Each has a high peak near 4, a dip "
    "near 6 and a lower peak near 6.5, with all three points of zero slope marked.",
)

# %% [markdown]
# ## Conclusion
#
# This paper's numbers can be relied on: the model is worked out correctly, its tables reproduce, and its
# policies are all but optimal. Take trends from Table 6 itself, since its summary misreports a
# few. To solve a case of your own, choose $N$ by profit, as the tables do, and search both sides of $M$. The lesson
# for a modeller is that a whole-number decision needs a loop of its own, and each side of a kink a search of its own.
#
# [Sheet of corrections](../corrections/rajan.md) · [This notebook](rajan.ipynb)

# %%
largest_loss = pd.concat(report.audit.losses).max()
report.confirm(largest_loss < replication.NEGLIGIBLE, "the printed policies are all but optimal")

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
# **1. Derive a term.** Work out the integral for the cost of lost sales, $OC$. Then show that with no
# discounting and no fading, a short shortage $w$ loses about $(a - bs)\, \delta w^2/2$ sales.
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
# </details>

# %% [markdown]
# **2. Read a condition.** Table 6 has the same $t_1$ for $\lambda = 0.75$ and $\lambda = 0.95$, although the
# profit falls by 8%. Is that a copying error? Decide from $G_1$, and say how $\lambda$ does affect the policy.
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
# </details>

# %% [markdown]
# **3. Price an offer.** The supplier offers 90 days of credit in place of 30, for a higher unit cost. How much
# more can the shop afford to pay?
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
# takings, and the price is six times the cost.
#
# </details>

# %% [markdown]
# **4. Extend the model.** Suppose that demand does not restart, but fades over the whole horizon, as it would
# for a fashion: cycle $k$, counted from zero, sells $e^{-\lambda k T}$ times as much as the first. Keep one price
# and equal cycles. With $\lambda = 0.3$, how do the best $N$ and the profit change?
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
# </details>

# %% [markdown]
# ## Appendix: the full record

# %%
report.findings()

# %%
report.statements("equation")

# %%
report.statements("theorem", "algorithm")

# %%
report.statements("claim")

# %%
report.close()
