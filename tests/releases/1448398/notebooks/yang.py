# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Yang: goods that stay fresh for a while

# %% tags=["hide-input", "model"]
import pandas as pd

from invlib.notebook import PaperReport, Scenario, say, show
from invlib.papers import yang
from invlib.papers.yang import as_printed, figures

# %%
report = PaperReport(yang)
report.verdict()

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
# Demand is $D = a - bp$ units per unit time. The inventory level $I(t)$ falls by demand alone until $t_d$,
# and by decay as well after that. Once stock is gone, a customer who faces a wait $T - t$ stays with
# probability $1/(1 + \delta (T - t))$, and the level goes negative:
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

# %%
report.equations(
    I2=r"To sell one unit at a later time $u$ takes $e^{\theta (u - t)}$ units now, since some will decay. So "
    r"$I_2(t) = \int_t^{t_1} D e^{\theta (u - t)} \, du$, which is",
    I1="Before $t_d$ the shelf holds that stock, and what will be sold in the meantime:",
    I3="After $t_1$ the backlog builds up, slowly at first because the wait is long. Integrating (3.7) gives",
    Q1="One order fills the shelf, $I_1(0)$, and serves those who waited, $-I_3(T)$:",
)

# %%
report.figure(
    "fig1",
    figures.fig1(),
    r"An optimal cycle in each case. On the left, goods that are cheap and spoil fast ($A = 900$, $c = 5$, "
    r"$\theta = 1.5$, $t_d = 0.6$); on the right, the base values with $t_d = 3.8$. "
    "We have only the caption of the paper's figure, so ours is drawn from the model.",
    alt="Two plots of stock over one cycle. On the left it falls in a straight line, then drops away from that "
    "line when decay starts. On the right it falls straight to zero before decay can start. Both end in a backlog.",
)

# %% [markdown]
# ### The profit
#
# Each cycle brings revenue, one ordering cost $A$, and four other costs.

# %%
report.equations(
    SR="**Revenue** comes from sales off the shelf and from the customers who waited:",
    PC="**Purchases** cost $c$ for each unit ordered, whether it sells or rots:",
    HC=r"**Holding** costs $c_1$ times the area under the stock, $\int_0^{t_d} I_1 \, dt + \int_{t_d}^{t_1} I_2 \, dt$:",
    SC=r"**Backorders** cost $c_2$ times the area under the backlog, $-\int_{t_1}^T I_3 \, dt$:",
    OC="**Lost sales** cost $c_3$ for each customer who would not wait, which is the demand $D (T - t_1)$ less the backlog:",
    TP1="The **objective** is the profit per unit time, $(SR - A - PC - HC - SC - OC)/T$. For Case 1 it is",
)

# %% [markdown]
# ### The best policy
#
# At the best policy, the slope of profit is zero in each of the three decisions. Two abbreviations (4.2) keep the
# slopes short. $M = c_3 + c_2/\delta$ is what a shortage costs for each customer lost, and
# $N = c + c_1 t_d + c_1/\theta$ is what it costs to buy and hold each unit that decays.

# %%
report.equations(
    length1="**When to run out.** The slope in $t_1$ is zero when one more moment of stock costs as much as one "
    "more moment of shortage. Solved for the cycle length, that says",
    T_slope="**When to reorder.** The slope in $T$ is zero when the last moment of a cycle earns the cycle's average:",
    F1="Put (4.3) into its bracket, and one equation in one unknown is left, $F(t_1) = 0$, where",
    Delta=r"**Which case.** $F$ falls as $t_1$ grows, so it has a root beyond $t_d$ only if it starts above zero. "
    r"The paper calls that starting value $\Delta(p) = F(t_d)$. Its Theorem 4.5 says that the best timing is in "
    r"Case 1 if $\Delta(p)$ is positive, and in Case 2 if it is negative:",
    p_slope1="**What to charge.** The price is best when the margin lost on the customers driven away equals the "
    "gain on those who stay, which makes this slope zero:",
)

# %%
statements, formulas = report.audit.statements, report.paper.formulas
derived = statements[statements.source.str.match(r"Eqs?\. [34]") & (statements.kind == "equation")]
report.confirm((derived.basis == "proved").all(), "each solved form is proved")


def at_a_policy(text, t1=1.5):
    return formulas.value(text, yang.Params(), p=36, t1=t1, T=2)


for difference, claim in {
    "TP1.subs(td, t1) - TP2": "Case 2 is Case 1 with t1 in place of td",
    "SC + OC - M*(D*(T - t1) - S)": "M is the cost of each customer lost",
    "PC + HC - N*(I0 - D*t1) - c*(D*t1 + S) - c1*D*td*(t1 - td/2)": "N is the cost of each unit that decays",
}.items():
    report.confirm(abs(at_a_policy(difference)) < 1e-6, claim)
report.confirm(all(at_a_policy("F_slope", t1) < 0 for t1 in (0.1, 1, 5, 15)), "F falls as t1 grows")

# %% [markdown]
# ## The model in code
#
# The profit is the six terms above, for inputs `x`. The `min` covers both cases.

# %% tags=["model"]
from numpy import exp, log
from scipy.optimize import minimize


def profit(x, p, t1, T):
    D = x.a - x.b * p
    fresh = min(t1, x.td)
    decaying = t1 - fresh
    at_td = D / x.theta * (exp(x.theta * decaying) - 1)  # (3.4)
    area = at_td * fresh + D * fresh**2 / 2 + (at_td - D * decaying) / x.theta
    backlog = D / x.delta * log(1 + x.delta * (T - t1))  # (3.8), at t = T
    lost = D * (T - t1) - backlog

    revenue = p * (D * t1 + backlog)  # (3.15)
    purchases = x.c * (at_td + D * fresh + backlog)  # (3.14)
    holding = x.c1 * area  # (3.11)
    backorders = x.c2 * lost / x.delta  # (3.12)
    lost_sales = x.c3 * lost  # (3.13)
    return (revenue - x.A - purchases - holding - backorders - lost_sales) / T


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

# %%
report.confirm(max(abs(found.x - [best.p, best.t1, best.T])) < 1e-4, "SciPy and solve find the same policy")
report.confirm(yang.solve(base.replace(theta=0, delta=0)).status == "optimal", "solve is safe at zero")
report.confirm(yang.solve(base.replace(A=4000)).status == "unprofitable", "solve says when no policy pays")

# %% [markdown]
# ## Does the example reproduce?
#
# The base values are the paper's Example 5.1. It reproduces, with the fresh period and without it.

# %%
report.table("Example 5.1", yang.solve_many({"td": [1 / 12, 0]}))

# %% [markdown]
# The paper gets there by Algorithm 4.6, which starts at $p = c$ and takes turns: the best timing for the
# price, then the best price for that timing. Table 1 is its trace, and running it gives the same rounds.

# %%
report.table("Table 1", as_printed.algorithm(base).trace.head(5))

# %%
report.confirm(report.reproduces("Example 5.1", "Table 1"), "the example and Table 1 reproduce")

# %% [markdown]
# ## What is freshness worth?
#
# Table 2 lengthens the fresh period. The price should fall in nearly even steps, and the last one printed does not.

# %%
fresh = yang.solve_many({"td": [0, 1 / 12, 2 / 12, 3 / 12]})
report.table("Table 2", fresh)

# %%
report.confirm(fresh.p.diff().dropna().between(-0.06, -0.04).all(), "the price falls in nearly even steps")
report.confirm(report.audit.tables["Table 2"].verdicts.p.iloc[-1] == "mismatch", "the last price differs")
say(f"A fresh period of 3/12 adds {fresh.TP[3] / fresh.TP[0] - 1:.1%} to the profit.")

# %%
report.findings("table2-price")

# %% [markdown]
# ## Which costs matter?
#
# Table 3 changes one cost at a time and gives each result's change in percent. The paper says that
# demand here is $400 - 4p$, a larger market than the first example's.


# %%
def table_3(x):
    scenarios = [vars(x)]
    for name in ["A", "c", "c1", "c2", "c3", "theta"]:
        for step in [-50, -25, 25, 50]:
            scenarios.append(vars(x) | {name: vars(x)[name] * (1 + step / 100)})
    solved = yang.solve_many(pd.DataFrame(scenarios))[["p", "t1", "T", "Q", "TP"]]
    return 100 * (solved[1:] / solved.iloc[0] - 1)


changes = table_3(yang.Params(a=400))
report.table("Table 3", changes, readings=True)

# %% [markdown]
# None of it agrees, yet the printed profit falls steadily as each cost rises, just as it should. That suggests a
# correct computation on other inputs. So we let each parameter in turn go free, and ask whether one value gives
# the whole table. One does: the first example's $a$.

# %%
printed = report.audit.tables["Table 3"].printed.astype(float)
by_cost = printed.TP.to_numpy().reshape(6, 4)
report.confirm(report.differing("Table 3") == changes.size, "no number of Table 3 agrees")
report.confirm((by_cost[:, 1:] < by_cost[:, :-1]).all(), "the printed profit falls as each cost rises")
report.confirm(f"a = {base.a:g}" in report.audit.tables["Table 3"].readings, "the first example's a fits")
report.findings("table3-demand")

# %%
report.figure(
    "table3",
    figures.table3(report.audit),
    "The printed changes in profit lie on the curve for the first example's demand, not on the one stated.",
    alt="Change in profit against change in the ordering cost, and against change in the purchase cost. In both "
    "plots the four printed points lie on the steep curve for a = 200 and miss the flatter one for a = 400.",
)

# %%
flipped = (printed * changes.to_numpy() < 0).melt(ignore_index=False).query("value")
advice = statements.query("kind == 'claim'")
report.confirm(set(flipped.variable) <= {"t1", "T"}, "only the times change sign between the markets")
report.confirm(flipped.index.str.startswith("c ").all(), "signs differ only against the purchase cost")
report.confirm((advice.verdict == "holds").all(), "the paper's advice holds")
report.confirm(
    printed.index[changes.TP.abs().argmax()] == printed.TP.abs().idxmax() == "c -50%",
    "the purchase cost moves the profit most",
)
say(f"""In both markets, the purchase cost moves the profit most. They differ in {len(flipped)} of the {changes.size}
signs, all in how $t_1$ and $T$ respond to that cost. The paper gives no advice on those, and the advice that it
does give holds in both.""")

# %% [markdown]
# ## Does the algorithm always work?
#
# At its starting price a sale earns nothing. If a shortage is also cheap, the best timing is then a very
# long shortage, and the best price for that timing is one at which nobody buys.

# %%
cheap_shortage = yang.Params(c2=1, c3=0, delta=2)
run = as_printed.algorithm(cheap_shortage)
show(run.trace, f"It stops: {run.ending}")

# %% [markdown]
# Start instead from a price that pays, halfway between the cost and the price $a/b$ at which demand ends, and it
# finds the optimum.

# %%
cured = as_printed.algorithm(cheap_shortage, start=35)
show(cured.trace.tail(1), "Its last round")

# %%
optimum = yang.solve(cheap_shortage)
report.confirm(run.trace["T"].max() > 100 * optimum.T, "the printed start leads to a very long shortage")
slope = formulas.value("p_slope1", cheap_shortage, p=50, t1=run.trace.t1[1], T=run.trace["T"][1])
report.confirm(run.policy is None and slope > 0, "the next price is beyond 50, where nobody buys")
report.confirm(yang.solve(cheap_shortage, p=35).TP > 0, "the price halfway pays")
report.confirm(abs(cured.policy["p"] - optimum.p) < 1e-3, "a start halfway reaches the optimum")
report.findings("algorithm-start")

# %% [markdown]
# ## Do the theorems hold?
#
# Theorem 4.5 does, on every input that we tried for which the logarithm in $\Delta(p)$ exists: its sign tells which
# case holds the best timing. The lemmas behind it say a little more than is true, without harm to that result.

# %%
theorem = statements.query("source.str.contains('Theorem 4.5(', regex=False)")
report.confirm(len(theorem) == 3 and (theorem.verdict == "holds").all(), "each part of Theorem 4.5 holds")
profits = pd.Series(yang.objective(base, p=best.p, t1=1, T=[1 + k / 20 for k in range(101)]))
report.confirm((profits.diff().dropna() > 0).is_monotonic_decreasing, "profit has one peak")
report.findings("not-concave")

# %%
report.figure(
    "concavity",
    figures.concavity(),
    "Profit has one peak, but it sags below a chord, which a concave function cannot do.",
    alt="Left: profit rises to one peak and then falls almost in a straight line as the cycle lengthens. Right: "
    "between cycle lengths 4 and 6, profit less the straight line through its ends dips below zero.",
)

# %% [markdown]
# The appendix has the other small corrections, with each faulty formula above its correct form.

# %% [markdown]
# ## Conclusion
#
# This is a sound paper, and a good first model: its model is worked out correctly, its example reproduces, and its advice
# holds. The one correction that a reader needs is the market behind Table 3. The lesson for a modeller is in
# how that was found: when a table is wrong everywhere but moves the right way, try one wrong input first.
#
# [The paper](https://doi.org/10.1155/2009/198305) · [Sheet of corrections](../corrections/yang.md) ·
# [This notebook](yang.ipynb)

# %%
report.confirm(report.results.score()["major"] == 1, "one correction matters")

# %% [markdown]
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
scenario = Scenario(yang, globals())
yang.solve(scenario.params)

# %% [markdown]
# Run this notebook in JupyterLab (`make lab`), and the picture below gains a slider for each parameter.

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
# What does that say about telling $c_2$ and $c_3$ apart from a shop's policy?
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
# </details>

# %% [markdown]
# **2. Take a limit.** Switch off decay and lost sales, and hold the price. Show that the order quantity is
# that of the textbook model with backorders, $\sqrt{2AD(c_1 + c_2)/(c_1 c_2)}$.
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
# </details>

# %% [markdown]
# **3. Recover an input.** A colleague reran the example with one parameter changed, and reports $T = 1.6341$
# and $p = 36.1716$. Was it $\theta$ or $c_1$, and what was its value?
#
# <details><summary>Solution</summary>
#
# Either can be bent to give one number. Fit each to $T$, and let the price decide.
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
