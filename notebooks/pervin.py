# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Pervin: stock that sells itself
#
# A full shelf draws customers. But what sits on it spoils, and costs more to keep as time passes. Goods arrive at a
# steady rate until the retailer stops the supply, at time $t_1$. They run out at $t_2$. From then until the cycle ends
# at $T$, a fixed share of customers waits and the rest go elsewhere. The supplier gives the retailer a time $M$ to pay,
# and the retailer gives customers a time $N$.
#
# The retailer chooses the timing, and wants the least cost per unit time. The paper calls that cost $\Pi$, and $TC$ in
# its tables.
#
# **You will learn** how to model a finite supply and two credit periods, and how to test a published table when you
# cannot solve its model.
#
# **The verdict.** The paper's differential equations are a workable model, but most of the cost formulas built on them
# need correcting. None of its 57 printed optima can be right, even by its own formulas.
#
# > Pervin, Roy & Weber. A two-echelon inventory model with stock-dependent demand and variable holding cost for
# > deteriorating items. Final revision January 2017; journal not confirmed.
#
# The paper's text gives no rule for $t_1$, so its model cannot be solved as it stands. We solve **our repair** of it
# instead: the paper's model with its formulas corrected, and with $t_1$ chosen to cost least.
#
# ## The notation
#
# `report` holds the numbers that the paper prints, so that we can set ours beside them.

# %%
import pandas as pd
from numpy import exp, log
from scipy.integrate import quad
from scipy.optimize import minimize

from invlib.notebook import PaperReport, Scenario, show
from invlib.papers import pervin
from invlib.papers.pervin import as_printed, readings

report = PaperReport(pervin)
report.notation()

# %% [markdown]
# ## The model
#
# Equations carry the paper's numbers, and its *items* are the costs that it lists in Section 4. A label also says
# whether we have *corrected* a formula, or whether it is *ours*.
#
# ### The stock
#
# While there is stock $I(t)$, demand is $\alpha + \beta I$, and decay takes $\theta I$ more. So each unit on the shelf
# leaves at the rate $g = \beta + \theta$, on top of the steady demand $\alpha$. Once stock is gone, the orders of those
# who wait are the *backlog*, which counts as negative stock:
#
# $$
# \frac{dI}{dt} =
# \begin{cases}
# k - \alpha - g I & 0 < t < t_1 \quad \text{(1)} \\
# -\alpha - g I & t_1 < t < t_2 \quad \text{(2)} \\
# -\alpha \delta & t_2 < t < T \quad \text{(3)}
# \end{cases}
# $$
#
# Call the three pieces $I_1$, $I_2$ and $I_3$, and start from what we know: $I(0) = I(t_2) = 0$. From an empty shelf,
# stock rises towards the level at which it leaves as fast as it comes:
#
# $$
# I_1(t) = \frac{k - \alpha}{g} \left(1 - e^{-g t}\right) \qquad \text{(corrected)}
# $$
#
# To sell one unit at a later time $u$ takes $e^{g(u - t)}$ units now. So $I_2(t) = \int_t^{t_2} \alpha e^{g(u - t)} du$,
# which is what the paper has:
#
# $$
# I_2(t) = \frac{\alpha}{g} \left(e^{g (t_2 - t)} - 1\right)
# $$
#
# After $t_2$ the backlog grows steadily, $I_3(t) = -\alpha \delta (t - t_2)$. And stock cannot jump, so
# $I_1(t_1) = I_2(t_1)$. This link, which the paper does not use, fixes $t_2$. That leaves two decisions, $t_1$ and $T$:
#
# $$
# t_2 = \frac{1}{g} \ln \left( 1 + \frac{k}{\alpha} \left( e^{g t_1} - 1 \right) \right) \qquad \text{(ours)}
# $$

# %%
report.figure("fig1")

# %% [markdown]
# **Figure 1.** Left: an optimal cycle of our repair. Right: the paper's Example 1. Its printed $I_1$ runs backwards, from
# a full shelf to an empty one. We have only the captions of the paper's figures, so ours are drawn from the equations.
#
# ### The cost
#
# Each cycle has one ordering cost $A$, which the paper calls $OC$. Write $L = T - t_2$ for the length of the shortage.
#
# **Holding** costs $a + bt$ for each unit on the shelf, and **decay** costs $c$ for each unit that spoils:
#
# $$
# HC + DC = \int_0^{t_2} (a + bt + c\theta) \, I \, dt \qquad \text{(Items 2, 4)}
# $$
#
# **Shortage** costs $c_2$ times the area under the backlog, which is a triangle. **Backorders** cost a further $\delta$
# times that area:
#
# $$
# SC + BC = (c_2 + \delta) \, \alpha \delta L^2 / 2 \qquad \text{(Items 3, 7)}
# $$
#
# **Lost sales** cost $s$ for each customer who will not wait:
#
# $$
# LSC = s \alpha (1 - \delta) L \qquad \text{(Item 5)}
# $$
#
# **Purchases** cover all that is supplied, and the backlog:
#
# $$
# PC = c \, (k t_1 + \alpha \delta L) \qquad \text{(Item 6, corrected)}
# $$
#
# For interest, write $m = M - N$ for the time by which the supplier's credit outlasts the customers', and $x^+$ for
# $\max(x, 0)$. The paper's integrals use $I_1$ after the supply has stopped, so the next two formulas are our reading of
# its words. A sale at $t$ is paid for at $t + N$, and the supplier is paid at $M$. So **interest is earned** on it for
# the time $m - t$, if that is positive:
#
# $$
# IE = s I_e \Big[ \int_0^{t_2} (\alpha + \beta I)(m - t)^+ dt + \int_{t_2}^T \alpha \delta (m - t)^+ dt \Big] \qquad \text{(ours)}
# $$
#
# **Interest is charged** on stock held after $m$. If customers have longer to pay than the retailer, it is also charged
# on the whole supply for the difference:
#
# $$
# IC = c I_c \Big[ (-m)^+ k t_1 + \int_{m^+}^{\infty} I^+ \, dt \Big] \qquad \text{(ours)}
# $$
#
# These cover the paper's three credit cases at once. Case c is $m \le 0$, Case b is $T < m$, and Case a is the rest.
# `solve` reports them as `3`, `2` and `1`. The retailer minimises the **cost per unit time**:
#
# $$
# TC = \frac{A + HC + DC + SC + BC + LSC + PC + IC - IE}{T} \qquad \text{(6, corrected)}
# $$
#
# The paper writes this out for Cases a, b and c as its Eqs. 7, 8 and 9.
#
# ### The best policy
#
# These conditions are ours. **When to reorder.** If there is a shortage, the cycle should end when one more
# moment would cost as much as the average one:
#
# $$
# \alpha \big[ c \delta + s (1 - \delta) + (c_2 + \delta) \delta L - s I_e \delta (m - T)^+ \big] = TC
# $$
#
# **When to stop the supply.** Follow one more unit. A share $e^{-g(t - t_1)}$ of it is left at time $t$, and costs $w(t)$
# to keep. That is $a + bt + c\theta - s I_e \beta (m - t)$ before $m$, and $a + bt + c\theta + c I_c$ after it. What is
# left at $t_2$ serves a customer who would have met the shortage. Supply should stop when the unit costs what it saves:
#
# $$
# \begin{aligned}
# & c + c I_c (-m)^+ + \int_{t_1}^{t_2} w(t) \, e^{-g(t - t_1)} dt \\
# & \quad = e^{-g(t_2 - t_1)} \big[ c \delta + s (1 - \delta) + (c_2 + \delta) \delta L + s I_e (1 - \delta)(m - t_2)^+ \big]
# \end{aligned}
# $$
#
# If even the first unit costs more than it saves, then $t_1 = 0$ is a local optimum: hold no stock, and serve only those
# who wait.
#
# ## The model in code
#
# This is **our repair**, for inputs `x`. First comes the stock, which is the lower of $I_1$ and $I_2$.


# %%
def stockout(x, t1):
    g = x.beta + x.theta
    return log(1 + x.k / x.alpha * (exp(g * t1) - 1)) / g


def stock(x, t2, t):
    g = x.beta + x.theta
    rising = (x.k - x.alpha) / g * (1 - exp(-g * t))
    falling = x.alpha / g * (exp(g * (t2 - t)) - 1)
    return min(rising, falling)


# %% [markdown]
# Then comes the cost, term by term. Its decisions are $t_1$ and $L$, since any values from zero up are feasible.


# %%
def cost(x, t1, L):
    t2, m = stockout(x, t1), x.M - x.N

    def area(weight, start, end):  # under weight(t) * I(t)
        return quad(lambda t: weight(t) * stock(x, t2, t), start, max(start, end), points=[t1])[0]

    def banked(rate, start, end):  # steady sales, times the credit that is left
        return quad(lambda t: rate * (m - t), start, max(start, min(end, m)))[0]

    keeping = area(lambda t: x.a + x.b * t + x.c * x.theta, 0, t2)  # HC + DC
    waiting = (x.c2 + x.delta) * x.alpha * x.delta * L**2 / 2  # SC + BC
    lost_sales = x.s * x.alpha * (1 - x.delta) * L  # LSC
    purchases = x.c * (x.k * t1 + x.alpha * x.delta * L)  # PC
    charged = x.c * x.Ic * (max(-m, 0) * x.k * t1 + area(lambda t: 1, max(m, 0), t2))  # IC
    drawn = area(lambda t: x.beta * (m - t), 0, min(t2, m))  # as banked, for the sales that stock draws
    earned = x.s * x.Ie * (drawn + banked(x.alpha, 0, t2) + banked(x.alpha * x.delta, t2, t2 + L))  # IE
    return (x.A + keeping + waiting + lost_sales + purchases + charged - earned) / (t2 + L)


# %% [markdown]
# SciPy finds the minimum from a rough guess. We try Example 1, and a *scenario with stock* of our own. That has a
# price above the purchase cost, a larger market, more patient customers and longer credit.


# %%
def cheapest(f, *guess):
    bounds = [(0, None)] * len(guess)
    found = minimize(lambda policy: f(*policy), guess, method="Nelder-Mead", bounds=bounds, tol=1e-5)
    return [*found.x, found.fun]


base = pervin.Params()
stocked = pervin.Params(s=70, M=0.9, N=0.1, alpha=100, delta=0.8)
found = {
    "Example 1": cheapest(lambda t1, L: cost(base, t1, L), 0.02, 1),
    "with stock": cheapest(lambda t1, L: cost(stocked, t1, L), 0.02, 1),
}
show(pd.DataFrame(found, ["t1", "L", "TC"]).T.round(3), "Our repair")

# %% [markdown]
# The library's `solve` finds the same policies. It needs no starting point, is safe when a rate is zero, and says so
# when there is no optimum.

# %%
pervin.solve(base), pervin.solve(stocked)

# %% [markdown]
# In Example 1 our repair holds no stock, because the first unit costs 61.32 and saves 50.30. In the other scenario the
# shelves hold stock for 47% of the cycle.
#
# ## Do the examples reproduce?
#
# No example or table does. Under each printed number is the optimum of our repair. That proves little, since the repair
# is ours. So the third line, *its equations*, uses the paper alone. It has the $t_2$ that Eqs. 1 and 2 give for the
# printed $t_1$, and the paper's own cost at the printed times. $\Delta_1$ and $\Delta_2$ are slopes by which the paper
# picks a credit case. We cannot recompute them.

# %%
examples = pervin.solve_many(pd.DataFrame(map(vars, readings.EXAMPLES.values())))
report.table("Example 1", examples[:1], readings=True)

# %%
report.table("Example 2", examples[1:2], readings=True)

# %%
report.table("Example 3", examples[2:], readings=True)

# %% [markdown]
# Tables 2 and 3 move one parameter of Example 1 at a time. Click a line to see its table.


# %%
def moved(*names):
    steps = [50, 25, 10, -10, -25, -50]
    rows = [vars(base) | {name: vars(base)[name] * (1 + step / 100)} for name in names for step in steps]
    return pervin.solve_many(pd.DataFrame(rows))


report.table("Table 2", moved("A", "s", "c", "a", "b"), readings=True)

# %%
report.table("Table 3", moved("M", "N", "theta", "delta"), readings=True)

# %% [markdown]
# ## Can a table be checked without a solver?
#
# Put our repair aside, and take only the printed rows. Two checks need nothing but a pencil.

# %%
show(report.printed("Table 2").head(6), "From Table 2", digits=7)

# %% [markdown]
# In the first three rows, [stock runs out while it is still being delivered](#pervin-time-order). And
# [the dearer an order, the lower the total cost](#pervin-cost-falls). But the policy that is best at a high $A$ could
# be used at a low one, and would cost less there. So an optimal cost can never fall as $A$ rises.
#
# A third check needs a calculator. Here are the paper's nine items, as it prints them, at the times of its Example 1.

# %%
printed = as_printed.Equations(base, t1=0.1974, t2=0.1952, T=3.1102)
items = pd.Series(printed.items(case=1)) / 3.1102
show(items.to_frame("per unit time").round(2), "Eq. 6, item by item")

# %% [markdown]
# They add up to 5820. Eq. 7, the paper's formula for that sum, gives 6059, because it takes one item from another case.
# The paper prints 225. Most of the gap is purchases: by $t_1$ the retailer has taken in 197 units, at 60 each.
# In all 57 printed rows, [purchases alone exceed the printed total](#pervin-purchases), and in all of them
# [the stock outlasts $t_2$](#pervin-stock-balance).
#
# So each row is impossible. We do not know where the numbers come from. We tried 11 ways to compute the costs, and
# other values for each parameter, and none fits.
#
# ## What needs correcting in the formulas?
#
# These are the larger errors. Each percentage is the typical change in the paper's own cost, at its printed times.
#
# - [The interest](#pervin-integrals) is worked out with a constant in place of the stock, even when the shelf is
#   empty (28%).
# - [The stock $I_1$ runs backwards](#pervin-stock-path) (9.6%). Putting $t = 0$ into it shows that at once.
# - [The examples are all in Case c](#pervin-examples), but two use the cost of another case (4.6%).
# - [The cost of Case a](#pervin-cases), Eq. 7, takes its interest earned from Case b (4.6%).
# - [Purchases](#pervin-peak-purchases) cover only the peak stock, and not what is sold or spoils before it (4.1%).
# - [Lost sales are subtracted](#pervin-lost-sales) from the cost, and should be added (1.3%).
#
# ## Can the procedure be followed?
#
# The paper treats the cost as a function of $T$ alone. It writes the slope as $f(T)/T^2$, and solves $f(T) = 0$. That is
# a sound plan, but two things kept us from following it. First, [its $f$ has errors of differentiation](#pervin-slopes).
# Second, it needs [a rule for how $t_1$ and $t_2$ change with $T$](#pervin-procedure). The text gives none, but the rule
# may be in a flowchart that our copy lacks.

# %%
report.figure("fig2")

# %% [markdown]
# **Figure 2.** In place of the paper's flowchart, we show why the rule matters. Two rules that agree near the printed
# times lead to very different cycles. With both times held at their printed values, each row has a single best cycle,
# but it lasts 55 to 128 years.
#
# ## What does the cost look like?
#
# The paper's Figures 3 and 4 are said to show a convex cost over $T$ and $t_1$. We do not know their inputs or ranges, so
# we pass no verdict on them. We draw one from the paper's equation and one from our repair.

# %%
report.figure("fig3")

# %% [markdown]
# **Figure 3.** Eq. 7 in Example 1, with $t_2$ held at its printed value. The lowest point has $t_1 = 0$, but the paper
# varies $T$ alone and does not claim to find that point.

# %%
report.figure("fig4")

# %% [markdown]
# **Figure 4.** Our repair, in the scenario with stock, is a bowl around its optimum.
#
# A bowl near the optimum does not make a cost convex everywhere. A convex curve never rises above a *chord*, the straight
# line between two of its points. If a cost is not convex, a local search like `cheapest` can stop in the wrong valley.

# %%
report.figure("convexity")

# %% [markdown]
# **Figure.** Left: over a wide range of our choosing, Eq. 7 rises above a chord. Right: our repair with $A = 320$,
# $s = 300$, $c = 20$, $M = 2$, $I_e = 0.3$, $k = 200$ and $\alpha = 10$, where the interest earned exceeds all costs.
# `solve` finds the deeper valley.
#
# ## Which costs matter?
#
# The paper's Figures 5 to 8 plot the cost against four parameters. We draw what its tables hold, beside Eq. 7 at
# Example 1's printed times and the optimum of our repair.

# %%
report.figure("fig5")

# %% [markdown]
# **Figure 5.** The printed cost falls as orders get dearer. Eq. 7 and our repair both rise, as the paper's text says.

# %%
report.figure("fig6")

# %% [markdown]
# **Figure 6.** No table varies $\alpha$. Demand drives the cost of our repair, but hardly moves Eq. 7.

# %%
report.figure("fig7")

# %% [markdown]
# **Figure 7.** The printed cost falls as holding gets dearer, and Eq. 7 rises. Our lines scale $a$ and $b$ together,
# and Table 2 moves each alone. Our repair holds no stock in Example 1, so that line is level.

# %%
report.figure("fig8")

# %% [markdown]
# **Figure 8.** The printed cost rises with the decay rate, as do Eq. 7 and our repair with stock.
#
# Most of the paper's advice survives. In the scenario with stock, our repair bears out 7 of its 9 trends. For instance,
# a dearer order lengthens the cycle, dearer holding shortens it, and earning more interest lowers the cost. The other
# two, on the purchase cost and on the share who wait, are [contradicted by the paper itself](#pervin-advice).
#
# ## Conclusion
#
# The paper brings together things that matter to a real shop: stock that sells itself, decay, shortage and credit at two
# levels. Its differential equations describe them well. Its cost formulas need the
# [sheet of corrections](../corrections/pervin.md), and its numbers need recomputing before anyone relies on them.
#
# The lesson for a modeller is that the cheapest checks are strong ones. Put the starting time into each solution, price
# the purchases of the optimal policy, and see that a dearer input never lowers the optimal cost.
#
# ## Your scenario
#
# Change the values below and run the rest of the notebook, or pass them from outside:
# `invlib reproduce pervin -p s=70 -p alpha=100`. Nothing above depends on them. The answers are those of our repair.
# The defaults are Example 1, in which it holds no stock.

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
scenario = Scenario(pervin, globals())  # reads the values above
pervin.solve(scenario.params)

# %% [markdown]
# When you run this notebook in JupyterLab, the picture below gains a slider for each parameter. Until you change a
# value above, it starts from the scenario with stock, which has more to show. The tables after it use the values above.

# %%
scenario.explore(start=stocked)

# %%
scenario.breakdown()

# %% [markdown]
# Which parameters deserve the most care? Move each by a tenth, solve again, and compare the costs.

# %%
scenario.tornado()

# %% [markdown]
# The table adds elasticities: the percentage change in a result for one percent of change in the parameter.

# %%
scenario.sensitivity()

# %% [markdown]
# ## Exercises
#
# All are about our repair.
#
# **1. Derive a term.** Find one cycle's decay cost $DC$ in terms of $t_1$ and $t_2$ without solving for $I(t)$. What is it
# at the optimum of the scenario with stock? *Hint:* integrate Eqs. 1 and 2 as they stand.
#
# <details><summary>Solution</summary>
#
# The stock starts and ends at zero, so $0 = k t_1 - \alpha t_2 - g \int_0^{t_2} I \, dt$: all that comes in goes out. Hence
# $DC = c \theta (k t_1 - \alpha t_2)/g$.
#
# ```pycon
# >>> x, best = stocked, pervin.solve(stocked)
# >>> by_hand = x.c * x.theta * (x.k * best.t1 - x.alpha * best.t2) / (x.beta + x.theta)
# >>> per_year = pervin.breakdown(x, t1=best.t1, T=best.T)["deterioration"]
# >>> round(by_hand, 4), round(per_year * best.T, 4)
# (8.2608, 8.2608)
#
# ```
#
# **Answer:** 8.26 (the decay cost of one cycle).
#
# </details>

# %% [markdown]
# **2. Take a limit.** Switch off $b$, $\beta$, $\theta$ and interest, and let nobody wait, with lost sales too dear to allow. Show that
# the cycle is that of the textbook production lot, $\sqrt{2A / (a \alpha (1 - \alpha/k))}$. How long is it in the
# scenario with stock?
#
# <details><summary>Solution</summary>
#
# The stock is a triangle of height $(k - \alpha) t_1$, with $k t_1 = \alpha T$. The cost is then
# $A/T + c\alpha + a \alpha (1 - \alpha/k) T/2$.
#
# ```pycon
# >>> x = stocked.replace(b=0, beta=0, theta=0, Ic=0, Ie=0, delta=0)
# >>> textbook = (2 * x.A / (x.a * x.alpha * (1 - x.alpha / x.k))) ** 0.5
# >>> round(textbook, 4), round(pervin.solve(x).T, 4)
# (3.0861, 3.0861)
#
# ```
#
# **Answer:** 3.09 (the cycle length).
#
# </details>

# %% [markdown]
# **3. Find a threshold.** In Example 1, how dear must a lost sale be before any stock is held? Use the two conditions for the best policy,
# and check with `solve`. Why is the answer below the purchase cost?
#
# <details><summary>Solution</summary>
#
# With no stock, the first condition gives $T = \sqrt{2A / ((c_2 + \delta) \alpha \delta)}$, whatever $s$ is. Put $t_1 = t_2 = 0$ and $L = T$
# into the second, and solve for $s$.
#
# ```pycon
# >>> x = base
# >>> T = (2 * x.A / ((x.c2 + x.delta) * x.alpha * x.delta)) ** 0.5
# >>> unit = x.c * (1 + x.Ic * (x.N - x.M))
# >>> threshold = (unit - x.c * x.delta - (x.c2 + x.delta) * x.delta * T) / (1 - x.delta)
# >>> below, above = (pervin.solve(x.replace(s=threshold + step)) for step in (-0.01, 0.01))
# >>> round(threshold, 2), below.t1 > 0, above.t1 > 0
# (31.6, False, True)
#
# ```
#
# The first unit also spares a few customers a wait of 14 years, which is worth nearly half of its price.
#
# **Answer:** 31.6 (the cost of a lost sale).
#
# </details>

# %% [markdown]
# **4. Extend the model.** The paper assumes that a discount makes customers wait, but no cost includes it. Suppose that a discount $d$ on each
# backordered unit makes a share $\delta = d/10$ wait, for $d$ up to 10. Charge for it, and make it a third decision. In the scenario with
# stock, does a discount pay? And if $\delta = d/5$, what is the least cost?
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> def with_discount(t1, L, d, full):
# ...     x = stocked.replace(delta=min(d / full, 1))
# ...     return cost(x, t1, L) + d * x.alpha * x.delta * L / (stockout(x, t1) + L)
# >>> for full in (10, 5):
# ...     t1, L, d, TC = cheapest(lambda t1, L, d: with_discount(t1, L, d, full), 0.02, 0.3, 2)
# ...     print(round(d, 2), round(TC))
# 4.59 7026
# 5.0 6925
#
# ```
#
# With $\delta = d/10$ the search stops at $d = 4.59$, but that is only a local optimum: to offer nothing and lose every sale costs
# $s \alpha = 7000$, which is less. With the more willing customers a discount does pay, and the best one keeps them all, at $d = 5$.
#
# **Answer:** 6925 (the least cost).
#
# </details>

# %% [markdown]
# ## Further reading
#
# These are from the paper's own list of references.
#
# - Ghare & Schrader (1963). A model for an exponentially decaying inventory. *Journal of Industrial Engineering* 14,
#   238-243.
# - Goyal (1985). Economic order quantity under conditions of permissible delay in payments. *Journal of Operational
#   Research Society* 36, 335-338.
# - Liao (2008). An EOQ model with non instantaneous receipt and exponentially deteriorating items under two-level trade
#   credit. *International Journal of Production Economics* 113, 852-861.
# - Min, Zhou & Zhao (2010). An inventory model for deteriorating items under stock-dependent demand and two-level trade
#   credit. *Applied Mathematical Modelling* 34, 3273-3285.

# %% [markdown]
# ## Appendix: the full record

# %%
report.appendix()

# %%
report.close()
