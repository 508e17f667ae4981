# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Pervin: stock that sells itself

# %% tags=["hide-input", "model"]
import pandas as pd

from invlib.notebook import PaperReport, Scenario, say, show
from invlib.papers import pervin
from invlib.papers.pervin import as_printed, figures, readings, replication

# %%
report = PaperReport(pervin)
report.verdict()

# %% [markdown]
# The printed model cannot be solved from the paper's text, so each optimum that we compute is that of **our repair**, set out
# below. We can rule the printed results out, but we do not know what computation produced them.
#
# ## The problem
#
# A full shelf draws customers, but what sits on it spoils, and costs more to keep as the cycle wears
# on. Goods arrive at a steady rate until the retailer stops the supply at $t_1$. They run out at $t_2$,
# and until the cycle ends at $T$ a fixed share of customers waits while the rest go elsewhere. The
# supplier gives the retailer a time $M$ to pay, and the retailer gives customers a time $N$.
#
# The retailer chooses the timing, and wants the least cost per unit time. The paper calls that cost $\Pi$, and $TC$ in its tables.

# %%
report.notation()

# %% [markdown]
# ## The model
#
# Equations with a number are the paper's, and its *items* are the costs that it lists in Section 4. Those marked *ours* belong to our repair.
#
# ### The stock
#
# While there is stock $I(t)$, demand is $\alpha + \beta I$ and decay takes $\theta I$ more. So each unit on the shelf
# leaves at the rate $g = \beta + \theta$, on top of the steady demand $\alpha$. Once it is gone, the level goes negative:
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
# Call the three pieces $I_1$, $I_2$ and $I_3$, and start from what we know: $I(0) = I(t_2) = 0$.

# %%
report.equations(
    I1="From an empty shelf, stock rises towards the level at which it leaves as fast as it comes. The paper's "
    "solution runs the other way, and our repair takes the corrected one.",
    I2=r"Working back from $t_2$, each unit of steady demand needs more than one unit now. That gives "
    r"$\int_t^{t_2} \alpha e^{g(u - t)} du$, or",
)

# %% [markdown]
# After $t_2$ the backlog grows steadily, $I_3(t) = -\alpha \delta (t - t_2)$. And stock cannot jump, so
# $I_1(t_1) = I_2(t_1)$. The paper does not use that link, which fixes $t_2$ and leaves two decisions, $t_1$ and $T$:
#
# $$
# t_2 = \frac{1}{g} \ln \left( 1 + \frac{k}{\alpha} \left( e^{g t_1} - 1 \right) \right) \qquad \text{(ours)}
# $$

# %%
report.figure(
    "fig1",
    figures.fig1(),
    "Left: the optimal cycle of our repair, in the scenario with stock that is given below. Right: Example 1. "
    "We have only the captions of the paper's figures, so all of ours are drawn from the equations.",
    alt="Left: stock rises quickly, runs down, and turns into a backlog. Right: the solution of the equations rises "
    "to about 180 units and outlasts the cycle, while the printed solution starts at 215 and drops at once to zero.",
)

# %% [markdown]
# ### The cost
#
# Each cycle has one ordering cost $A$. The shortage brings three costs, which we take from the paper as they are.

# %%
report.equations(
    SC=r"**Shortage** costs $c_2$ times the area under the backlog, the triangle $\int_{t_2}^T -I_3 \, dt$:",
    BC=r"**Backorders** cost a further $\delta$ times that area:",
    LSC="**Lost sales** cost $s$ for each customer who will not wait:",
)

# %% [markdown]
# The other terms depend on the stock, so we rebuild them. Write $L = T - t_2$ for the length of the shortage,
# $m = M - N$ for the time by which the supplier's credit outlasts the customers', and $x^+ = \max(x, 0)$.
#
# **Holding** costs $a + bt$ for each unit on the shelf, and **decay** costs $c$ for each unit that spoils, as in the paper:
#
# $$
# HC + DC = \int_0^{t_2} (a + bt + c\theta) \, I \, dt
# $$
#
# **Purchases** cover all that is supplied, and the backlog. The paper pays for the peak stock in place of $k t_1$:
#
# $$
# PC = c \, (k t_1 + \alpha \delta L) \qquad \text{(ours)}
# $$
#
# **Interest is charged** on stock held after $m$, and on the whole supply while customers have longer to pay than the retailer:
#
# $$
# IC = c I_c \Big[ (-m)^+ k t_1 + \int_{m^+}^{\infty} I^+ \, dt \Big] \qquad \text{(ours)}
# $$
#
# **Interest is earned** on each sale from when it is made until $m$. Sales run at $\alpha + \beta I$, and then at $\alpha \delta$:
#
# $$
# IE = s I_e \Big[ \int_0^{t_2} (\alpha + \beta I)(m - t)^+ dt + \int_{t_2}^T \alpha \delta (m - t)^+ dt \Big] \qquad \text{(ours)}
# $$
#
# These two cover the paper's three credit cases at once: Case c is $m \le 0$, Case b is $T < m$, and Case a is the rest.
# `solve` numbers them 3, 2 and 1. The paper's own forms for interest have a constant in place of the stock; the appendix shows them.

# %%
report.equations(
    cycle_cost="The **objective** $TC = \\Pi$ is the cost of a cycle over its length. We write $A$ for the paper's $OC$, and "
    "show the factor $T$, which it brings in with Eq. 7. The paper subtracts lost sales, and our repair adds them."
)

# %% [markdown]
# ### The best policy
#
# These conditions are ours too. If there is a shortage, the cycle should end when its last moment costs as much as the average one:
#
# $$
# \alpha \big[ c \delta + s (1 - \delta) + (c_2 + \delta) \delta L - s I_e \delta (m - T)^+ \big] = TC
# $$
#
# For $t_1$, follow one more unit of supply. A share $e^{-g(t - t_1)}$ of it is left at time $t$, and costs $w(t)$ to keep:
# that is $a + bt + c\theta - s I_e \beta (m - t)$ before $m$, and $a + bt + c\theta + c I_c$ after it. What is left at $t_2$ serves a customer who
# would have met the shortage. Supply should stop when the unit costs what it saves:
#
# $$
# \begin{aligned}
# & c + c I_c (-m)^+ + \int_{t_1}^{t_2} w(t) \, e^{-g(t - t_1)} dt \\
# & \quad = e^{-g(t_2 - t_1)} \big[ c \delta + s (1 - \delta) + (c_2 + \delta) \delta L + s I_e (1 - \delta)(m - t_2)^+ \big]
# \end{aligned}
# $$
#
# If even the first unit costs more than it saves, then $t_1 = 0$ is a local optimum: hold no stock, and serve only those who wait.
#
# ## The model in code
#
# This is **our repair**, term by term. We search over $t_1$ and $L$, since each need only be positive.

# %% tags=["model"]
from numpy import exp, log
from scipy.integrate import quad
from scipy.optimize import minimize


def repaired_cost(x, t1, L):
    g, m = x.beta + x.theta, x.M - x.N
    t2 = log(1 + x.k / x.alpha * (exp(g * t1) - 1)) / g

    def stock(t):  # the lower of I1 and I2, which cross at t1
        rising = (x.k - x.alpha) / g * (1 - exp(-g * t))
        return min(rising, x.alpha / g * (exp(g * (t2 - t)) - 1))

    def integral(f, start, end):
        return quad(f, start, end, points=[t1])[0] if start < end else 0

    keeping = integral(lambda t: (x.a + x.b * t + x.c * x.theta) * stock(t), 0, t2)  # HC + DC
    purchases = x.c * (x.k * t1 + x.alpha * x.delta * L)  # PC
    waiting = (x.c2 + x.delta) * x.alpha * x.delta * L**2 / 2  # SC + BC
    lost_sales = x.s * x.alpha * (1 - x.delta) * L  # LSC
    charged = x.c * x.Ic * (max(-m, 0) * x.k * t1 + integral(stock, max(m, 0), t2))  # IC
    banked = integral(lambda t: (x.alpha + x.beta * stock(t)) * (m - t), 0, min(t2, m))
    banked += integral(lambda t: x.alpha * x.delta * (m - t), t2, min(t2 + L, m))
    earned = x.s * x.Ie * banked  # IE
    return (x.A + keeping + purchases + waiting + lost_sales + charged - earned) / (t2 + L)


def cheapest(cost, *start):
    bounds = [(0, None)] * len(start)
    return minimize(lambda z: cost(*z), start, method="Nelder-Mead", bounds=bounds, tol=1e-7)


# %% [markdown]
# We try it on Example 1, and on a *scenario with stock* of our own, which has a price above the purchase cost, a
# larger market, more patient customers and longer credit.

# %% tags=["model"]
base = pervin.Params()
stocked = pervin.Params(s=70, M=0.9, N=0.1, alpha=100, delta=0.8)

found = [cheapest(lambda t1, L, x=x: repaired_cost(x, t1, L), 0.02, 1) for x in (base, stocked)]
policies = [[*each.x, each.fun] for each in found]
show(pd.DataFrame(policies, ["Example 1", "with stock"], ["t1", "L", "TC"]), "Our repair", 5)

# %% [markdown]
# The library's `solve` finds the same policies for our repair. It needs no starting point, is safe when a rate is zero, and
# says so when there is no optimum.

# %%
pervin.solve(base), pervin.solve(stocked)

# %%
for x, ours in zip((base, stocked), found, strict=True):
    best = pervin.solve(x)
    L, g, m = best.T - best.t2, x.beta + x.theta, x.M - x.N
    report.confirm(max(abs(ours.x - [best.t1, L])) < 1e-4, "SciPy and solve find the same policy")
    short = x.c * x.delta + x.s * (1 - x.delta) + (x.c2 + x.delta) * x.delta * L
    last = x.alpha * (short - x.s * x.Ie * x.delta * max(m - best.T, 0))
    report.confirm(abs(last - best.TC) < 1e-4, "the last moment of the cycle costs the average")
    kept = quad(
        lambda t, x=x, m=m, g=g, t1=best.t1: (
            (x.a + x.b * t + x.c * x.theta - x.s * x.Ie * x.beta * max(m - t, 0) + x.c * x.Ic * (t > m))
            * exp(-g * (t - t1))
        ),
        best.t1,
        best.t2,
    )[0]
    costs = x.c * (1 + x.Ic * max(-m, 0)) + kept
    saves = exp(-g * (best.t2 - best.t1)) * (short + x.s * x.Ie * (1 - x.delta) * max(m - best.t2, 0))
    if x is base:
        report.confirm(best.t1 == 0 and costs > saves, "in Example 1 the first unit costs more than it saves")
        first_unit = f"costs {costs:.2f} and saves {saves:.2f}"
    else:
        report.confirm(abs(costs - saves) < 1e-4, "supply stops when a unit costs what it saves")
report.confirm(pervin.solve(stocked.replace(beta=0, theta=0)).status == "optimal", "solve is safe at zero")
say(f"""In Example 1 our repair holds no stock, because the first unit {first_unit}. In the other scenario the
shelves hold stock for {best.t2 / best.T:.0%} of the cycle.""")

# %% [markdown]
# ## Do the examples reproduce?
#
# They do not. Under each printed number is the optimum of our repair. That proves little, since the repair is ours. So the
# third line, *its equations*, uses the paper alone: $t_2$ as Eqs. 1 and 2 give it from the printed $t_1$, and the paper's own
# cost at the printed times. $\Delta_1$ and $\Delta_2$ are slopes by which the paper picks a credit case; we cannot recompute them.

# %%
examples = pervin.solve_many(pd.DataFrame(map(vars, readings.EXAMPLES.values())))
report.table("Example 1", examples[:1], readings=True)

# %%
report.table("Example 2", examples[1:2], readings=True)

# %%
report.table("Example 3", examples[2:], readings=True)

# %% [markdown]
# Tables 2 and 3 move one parameter of Example 1 at a time, with the same outcome.


# %%
def moved(*names, steps=(50, 25, 10, -10, -25, -50)):
    rows = [vars(base) | {n: vars(base)[n] * (1 + step / 100)} for n in names for step in steps]
    return pervin.solve_many(pd.DataFrame(rows))


report.table("Table 2", moved("A", "s", "c", "a", "b"), readings=True)

# %%
report.table("Table 3", moved("M", "N", "theta", "delta"), readings=True)

# %%
report.confirm(not any(map(report.reproduces, report.audit.tables)), "no example or table reproduces")

# %% [markdown]
# ## Can a table be checked without a solver?
#
# Put our repair aside, and take only the printed rows. Two checks need nothing but a pencil.

# %%
optima = readings.Optima()
rows = optima.table
show(rows.loc[rows.parameter == "A", ["A", "T", "t1", "t2", "TC"]], "From Table 2", digits=7)

# %%
block = rows[rows.parameter == "A"]
report.confirm((block.t2 < block.t1).tolist() == [True] * 3 + [False] * 3, "three rows have t2 before t1")
report.confirm(block.sort_values("A").TC.is_monotonic_decreasing, "the printed cost falls as A rises")
say("""In the first three rows the stock runs out while it is still being delivered. And the dearer an order,
the lower the total cost. But the policy that is best at a high $A$ could be used at a low one, and would cost less there,
so an optimal cost can never fall as $A$ rises.""")

# %% [markdown]
# A third needs a calculator. Eqs. 7, 8 and 9 are Eq. 6 written out for the three credit cases; they stand in full in the appendix. Here are
# the paper's own nine items at the times of Example 1.

# %%
first = rows.loc["Example 1"]
printed = as_printed.Equations(base, first.t1, first.t2, first["T"])
items = pd.Series(printed.items(case=1)) / first["T"]
show(items.to_frame("money/time").round(2), "Eq. 6, item by item")

# %%
report.confirm("pervin-cases" in report.audit.filed, "Eq. 7 takes its interest from another case")
report.confirm(items["purchase"] > (printed.total(1) - first.TC) / 2, "most of the gap is purchases")
say(f"""They add up to {items.sum():.0f}, and Eq. 7, which takes its interest earned from another case, to
{printed.total(1):.0f}. The paper prints {first.TC:.0f}. Most of the gap is purchases:
by $t_1$ the retailer has taken in {base.k * first.t1:.0f} units, at {base.c:.0f} each.""")

# %%
report.findings("purchases")

# %% [markdown]
# Other checks point the same way. They may all have one cause, so we count them as one finding.

# %% tags=["hide-input"]
show(replication.summary(replication.arguments(optima, replication.screened(optima))), f"Of {len(rows)} rows")

# %% [markdown]
# ## Where could the numbers come from?
#
# A table that fails under the stated model often follows from a nearby one. These are the ideas that we tried on the costs.

# %%
ideas = readings.tried(optima)
show(ideas, f"Ideas for the {len(rows)} printed costs")

# %%
report.confirm(ideas["printed costs given"].max() == 0, "no idea gives a printed cost")
report.confirm(readings.other_parameter(optima) is None, "no other value of one parameter gives the tables")
say("""None gives a single printed cost. We also let each parameter in turn take any value in Eq. 7, and none gives
the tables. The origin of the numbers remains unknown.""")

# %% [markdown]
# ## Can the procedure be followed?
#
# The paper treats the cost as a function of $T$ alone. For each credit case it writes the slope as $f(T)/T^2$
# (Eqs. 10, 14 and 18), and solves $f(T) = 0$. That is a sound plan. Two things kept us from following it, and the
# first may be the fault of our copy, which lacks the paper's flowchart.

# %%
report.findings("procedure")

# %%
report.figure(
    "fig2",
    figures.fig2(),
    "This is not the paper's Figure 2, a flowchart that we have not seen. In its place we show why the procedure "
    "needs a rule for $t_1$ and $t_2$: two rules that agree near the printed times lead to very different cycles.",
    alt="Two cost curves against cycle length, on logarithmic axes. They cross near the printed length of 3, far "
    "above the printed cost. One is lowest at a length below 1, and the other near 100.",
)

# %%
report.equations(
    f_shortage="The second obstacle is in $f$ itself. Its term for shortage and backorders should be $T^2$ times the slope of "
    "$(SC + BC)/T$, and differentiating the square gives a factor 2. The appendix has the other terms that differ."
)

# %% [markdown]
# ## What does the cost look like?
#
# The paper's Figures 3 and 4 are said to show a convex cost over $T$ and $t_1$. We do not know their inputs or ranges, so we
# pass no verdict on them. We draw one from the paper's equation and one from our repair.

# %%
report.figure(
    "fig3",
    figures.fig3(),
    "Eq. 7, assuming Example 1 with $t_2$ held at its printed value. "
    "The lowest point has $t_1 = 0$, but the paper varies $T$ alone and does not claim to find that point.",
    alt="A surface and its contours over cycle length and supply time. The cost climbs steeply with supply time, "
    "most of all in short cycles. The lowest point is on the edge with no supply, far from the printed point.",
)
report.figure(
    "fig4",
    figures.fig4(),
    "Our repair, in the scenario with stock, is a bowl around its optimum.",
    alt="A bowl-shaped surface and its oval contours over cycle length and supply time, with the lowest point "
    "inside, at a cycle of about 0.47 and a supply time of 0.024.",
)

# %% [markdown]
# A bowl near the optimum does not make a cost convex everywhere, and a local search like ours above can stop in the wrong
# valley. That is why `solve` does not stop at the first.

# %%
report.figure(
    "convexity",
    figures.convexity(),
    "Left: over a wide range of our choosing, Eq. 7 rises above a chord. Right: our repair with $A = 320$, "
    r"$s = 300$, $c = 20$, $M = 2$, $I_e = 0.3$, $k = 200$ and $\alpha = 10$, where the interest earned exceeds all costs.",
    alt="Left: a cost curve that arches above the straight line between its ends. Right: cost against supply time, "
    "with two valleys of nearly equal depth, the first slightly lower.",
)

# %% [markdown]
# ## Which costs matter?
#
# The paper's Figures 5 to 8 plot the cost against four parameters. We draw what its tables hold, beside Eq. 7 at Example 1's
# printed times and the optimum of our repair.

# %%
report.figure(
    "fig5",
    figures.fig5(),
    "The printed cost falls as orders get dearer. Eq. 7 and our repair both rise, as the paper's text says they should.",
    alt="Left: six printed costs that fall slightly as the ordering cost rises, all above Example 1's. Right: three "
    "rising lines, of which our repair of Example 1 is much the steepest.",
)
report.figure(
    "fig6",
    figures.fig6(),
    r"No table varies $\alpha$. Demand drives the cost of our repair, but hardly moves Eq. 7 at Example 1's times.",
    alt="Change in cost against change in demand. The two lines for our repair rise steeply, and the line for "
    "the paper's equation is almost level.",
)
report.figure(
    "fig7",
    figures.fig7(),
    "We take a change in the holding cost $h$ to scale $a$ and $b$ together; Table 2 moves each alone. "
    "Our repair holds no stock in Example 1, so that line is level.",
    alt="Left: two rows of printed costs at different heights, both falling slightly and both above Example 1's. "
    "Right: the paper's equation rises gently, and the two lines for our repair are all but level.",
)
report.figure(
    "fig8",
    figures.fig8(),
    "The printed cost rises with the decay rate, as do Eq. 7 and our repair with stock.",
    alt="Left: six printed costs that rise with the decay rate, all above Example 1's. Right: two rising lines, "
    "and a level line for our repair of Example 1.",
)

# %%
advice = report.audit.statements.query("kind == 'claim' and source.str.match('Section [78]')")
sound, refuted = (advice.source[advice.verdict == verdict].tolist() for verdict in ("holds", "fails"))
report.confirm({"Section 7(i)", "Section 7(iv)", "Section 7(v)"} <= set(sound), "three named trends hold")
report.confirm(refuted == ["Section 7(iii)", "Section 7(vi)"], "two observations fail")
say(f"""Most of the paper's advice survives. In the scenario with stock, our repair bears out {len(sound)} of its
trends: for instance, a dearer order lengthens the cycle, dearer holding shortens it, and earning more interest lowers the cost.
Two observations, on the prices $s$ and $c$ and on the share who wait, hold only in part, whether by the tables or by our repair.""")

# %% [markdown]
# ## Conclusion
#
# The paper brings together things that matter to a real shop: stock that sells itself, decay, shortage and credit at two levels.
# Its differential equations describe them well, and most of the trends that it gives hold in our repair. Its closed forms need
# the corrections on the sheet, and its numbers need recomputing before anyone relies on them.
#
# The lesson for a modeller is that the cheapest checks are strong ones. Put the starting time into each solution, price the
# purchases of the optimal policy, and see that a dearer input never lowers the optimal cost.
#
# [Sheet of corrections](../corrections/pervin.md) · [This notebook](pervin.ipynb)

# %%
report.confirm(len(sound) > 2 * len(refuted), "most of the paper's trends hold in our repair")

# %% [markdown]
# ## Your scenario
#
# Change the values below and run the rest of the notebook, or pass them from outside:
# `invlib reproduce pervin -p s=70 -p alpha=100`. Everything above keeps the paper's own inputs.
# The answers are those of our repair. The defaults are Example 1, in which it holds no stock.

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
scenario = Scenario(pervin, globals())
pervin.solve(scenario.params)

# %% [markdown]
# Run this notebook in JupyterLab (`make lab`), and the picture below gains a slider for each parameter. Until you change a
# value above, the picture starts from the scenario with stock, which has more to show. The tables after it use the values above.

# %%
scenario.explore(start=stocked)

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
# All are about our repair.
#
# **1. Derive a term.** Find the decay cost $DC$ in terms of $t_1$ and $t_2$ without solving for $I(t)$. *Hint:* integrate Eqs. 1 and 2 as they stand.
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
# </details>

# %% [markdown]
# **2. Take a limit.** Switch off $b$, $\beta$, $\theta$ and interest, and let nobody wait, with lost sales too dear to allow. Show that
# the cycle is that of the textbook production lot, $\sqrt{2A / (a \alpha (1 - \alpha/k))}$.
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
# </details>

# %% [markdown]
# **4. Extend the model.** The paper assumes that a discount makes customers wait, but no cost includes it. Suppose that a discount $d$ on each
# backordered unit makes a share $\delta = d/10$ wait, for $d$ up to 10. Charge for it, and make it a third decision. In the scenario with
# stock, does a discount pay? And if $\delta = d/5$?
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> def with_discount(t1, L, d, full):
# ...     x = stocked.replace(delta=min(d / full, 1))
# ...     g = x.beta + x.theta
# ...     T = L + log(1 + x.k / x.alpha * (exp(g * t1) - 1)) / g
# ...     return repaired_cost(x, t1, L) + d * x.alpha * x.delta * L / T
# >>> for full in (10, 5):
# ...     best = cheapest(lambda t1, L, d: with_discount(t1, L, d, full), 0.02, 0.3, 2)
# ...     print(best.x.round(2), round(best.fun))
# [0.03 0.21 4.59] 7026
# [0.03 0.18 5.  ] 6925
#
# ```
#
# With $\delta = d/10$ the search stops at $d = 4.59$, but that is only a local optimum: to offer nothing and lose every sale costs
# $s \alpha = 7000$, which is less. With the more willing customers a discount does pay, and the best one keeps them all, at $d = 5$.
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
