# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Singh: larger orders earn longer credit

# %% tags=["hide-input", "model"]
import pandas as pd

from invlib.notebook import PaperReport, Scenario, say, show
from invlib.papers import singh
from invlib.papers.singh import as_printed, figures, readings, tiers

# %%
report = PaperReport(singh)
report.verdict()

# %% tags=["hide-input"]
gain = report.audit.filed["singh-better-tier"].size
say(f"""We also offer an improvement, which is no fault of the paper's: choosing the credit tier too earns up to
{gain:.0f}% more. <a href="#singh-better-tier">Evidence</a>""")

# %% [markdown]
# ## The problem
#
# A wholesaler of grain works to a fixed season of length $T$. The season opens with an empty store, and
# most customers agree to wait for the one delivery. The grain then keeps for a while, and after that
# spoils faster and faster. The supplier asks for payment only at time $M$, so the takings can earn
# interest until then; and the larger the order, the later that time.
#
# For a given $M$, the wholesaler chooses the price $s$ and the time of delivery $v$. A late delivery leaves
# less to store and to spoil, but keeps customers waiting. The aim is the most profit per unit time.

# %%
report.notation()

# %% [markdown]
# ## The model
#
# Equations carry the paper's numbers. Its solved forms are typeset from expressions that we have proved equal
# to their definitions, to first order in $\beta$.
#
# ### The stock
#
# Demand is $D = a - bs$ units per unit time. Until the delivery a share $\eta$ of it waits, and the inventory
# level $I(t)$ is negative. Stock then falls by demand alone for a time $t_d$, and after that by decay as
# well, at the rate $\beta t$:
#
# $$
# \frac{dI}{dt} =
# \left\{ \begin{array}{lll}
# -\eta D & 0 < t < v & \text{(1)} \\
# -D & v < t < v + t_d & \text{(2)} \\
# -D - \beta t I & v + t_d < t < T & \text{(3)}
# \end{array} \right.
# $$
#
# Call the three pieces $I_1$, $I_2$ and $I_3$. The cycle starts and ends empty, so we work back from $T$. To
# sell one unit at a later time $w$ takes $e^{\beta (w^2 - t^2)/2}$ units at $t$, so
#
# $$
# I_3(t) = D \int_t^T e^{\beta (w^2 - t^2)/2} \, dw .
# $$

# %%
report.equations(
    I3="That integral has no elementary form. The customary step is to put $1 + x$ for $e^x$, which gives",
    I2="Before decay starts the store holds that stock, and what will be sold in the meantime:",
    I1="Before the delivery the backlog grows evenly:",
    Q="One order fills the store, $I_2(v)$, and serves those who waited, $-I_1(v)$:",
)

# %%
report.figure(
    "fig1",
    figures.fig1(),
    "The optimal cycle of Example 1. "
    "We have only the captions of the paper's figures, so ours are drawn from the model.",
    alt="Inventory level over one cycle. A backlog grows until the delivery at about time 4, when the level "
    "jumps to its peak. It then falls, a little faster once decay starts, and reaches zero at time 10.",
)

# %% [markdown]
# ### Revenue and costs
#
# Each term is per unit time. **Ordering** costs $OC = O/T$ (12). **Holding** a unit costs $h_1 + h_2 t$, which
# rises through the season:
#
# $$
# HC = \frac{1}{T} \int_v^T (h_1 + h_2 t) \, I(t) \, dt \qquad \text{(15)}
# $$

# %%
report.equations(
    SR="**Revenue** comes from everyone but those who would not wait:",
    PC="**Purchases** cost $p$ for each unit ordered:",
    DC="**Decay** costs a further $d$ for each unit that is ordered and never sold:",
    SC="**Backorders** cost $k$ times the area of the triangle under the backlog:",
    LSC="**Lost sales** cost $l$ each:",
)

# %% [markdown]
# ### Interest, and the objective
#
# Takings earn interest at the rate $I_e$. Those who waited pay at $v$, so their money earns for $M - v$. For
# sales from stock the paper weights each by its time $t$, and counts $I_e s \int_v^T D \, t \, dt$ within the
# season. We keep that rule, and come back to it.

# %%
report.equations(
    IE1=r"In **Case 1** the bill is due after the season, $M \ge T$, so those takings earn for a further $M - T$:",
    Z1="The **objective** is the profit per unit time:",
    SR2="In **Case 2** the bill is due within the season. By then the takings are",
    IE2="and they have earned",
    IE22="Counting the later sales too, interest on sales comes per unit time to",
)

# %% [markdown]
# Paying the bill leaves the balance $W = SR_2 + IE_2 - pQ$. In **Case 2.1** it is zero or more, and earns $I_e$
# until $T$ (23). In **Case 2.2** it is a debt, and costs $I_c$ (27). So the profit is $Z_1$ with this in place
# of $IE_1$:
#
# $$
# IE_{2.2} + \frac{T - M}{T} \, W \times
# \begin{cases}
# I_e & W \ge 0 \quad \text{(25)} \\
# I_c & W < 0 \quad \text{(28)}
# \end{cases}
# $$
#
# ### The best policy
#
# Every term but $OC$ is proportional to demand, and in each case what is left is linear in the price. So
#
# $$
# Z = \frac{(a - bs) \, \big(s R(v) - K(v)\big) - O}{T} ,
# $$
#
# where $R(v)$ gathers what multiplies $s$ (sales and their interest) and $K(v)$ the costs, both for one unit of
# demand. The paper sets $\partial Z/\partial s = \partial Z/\partial v = 0$ (29), which comes to
#
# $$
# s = \frac{1}{2} \left( \frac{a}{b} + \frac{K(v)}{R(v)} \right), \qquad s R'(v) = K'(v) .
# $$
#
# The price lies halfway between the one that just covers $K$ and the one at which nobody buys. The delivery is
# put off until the costs saved just equal the income lost. We allow $p \le s \le a/b$, and any $v$ up to the
# smaller of $T - t_d$ and $M$.
#
# ## The model in code
#
# A computer needs no approximation: it can integrate $I_3$ as it stands. The `min` and `max` cover all cases.

# %% tags=["model"]
from math import exp

from scipy.integrate import quad
from scipy.optimize import minimize


def stock(x, v, t):
    """I(t) after the delivery, for one unit of demand."""
    start = max(t, v + x.td)
    return start - t + quad(lambda w: exp(x.beta * (w**2 - start**2) / 2), start, x.T)[0]


def profit(x, s, v):
    D, due = x.a - x.b * s, min(x.M, x.T)
    waiting = x.eta * D * v
    sold = waiting + D * (x.T - v)  # (11)
    Q = waiting + D * stock(x, v, v)  # (9)
    held, _ = quad(lambda t: (x.h1 + x.h2 * t) * stock(x, v, t), v, x.T, points=[v + x.td])
    goods = x.p * Q + x.d * (Q - sold) + D * held  # (13), (14), (15)
    shortage = x.k * waiting * v / 2 + x.l * (D * v - waiting)  # (16), (17)

    early = x.Ie * s * (waiting * (x.M - v) + D * (due**2 - v**2) / 2)  # (21)
    late = x.Ie * s * D * ((x.T**2 - due**2) / 2 + (x.M - due) * (x.T - v))  # (18), (26)
    W = s * (waiting + D * (due - v)) + early - x.p * Q
    interest = early + late + (x.T - due) * W * (x.Ie if W >= 0 else x.Ic)  # (23), (27)
    return (s * sold - x.O - goods - shortage + interest) / x.T


def best_policy(x):
    found = minimize(lambda y: -profit(x, *y), x0=[500, 3], method="Nelder-Mead", tol=1e-6)
    return {"M": x.M, "s": found.x[0], "v": found.x[1], "Z": -found.fun}


by_scipy = pd.DataFrame([best_policy(singh.Params(M=M)) for M in (12, 8, 4)])
show(by_scipy, digits=5)

# %% [markdown]
# Those are the paper's three examples, which differ only in $M$. The library's solver finds the same
# policies, and needs no starting point. Each example lands in the case that it is meant to show.

# %%
examples = singh.solve_many({"M": [12, 8, 4]})
show(examples.drop(columns=["status", "message"]), digits=5)

# %%
report.confirm(
    (by_scipy / examples[by_scipy.columns] - 1).abs().to_numpy().max() < 1e-5, "SciPy and solve agree"
)
report.confirm(list(examples.case) == ["1", "2.1", "2.2"], "each example lands in its case")
base, best = singh.Params(), examples.loc[0]
margin = {s: (profit(base, s, best.v) * base.T + base.O) / (base.a - base.b * s) for s in (0, 1)}
R, K = margin[1] - margin[0], -margin[0]
report.confirm(abs(best.s - (base.a / base.b + K / R) / 2) < 1e-4, "the best price lies halfway")

# %% [markdown]
# ## Do the examples reproduce?
#
# Nearly. Under each printed number is the model's, and then two other computations, which we take in turn.

# %%
report.table("Example 1", examples.loc[[0]], readings=True)

# %% [markdown]
# ### What does the approximation cost?
#
# The line marked *first order* maximises the paper's polynomials, with no slip in them.

# %%
report.findings("first-order")

# %% [markdown]
# ### What does a sign do?
#
# The approximation brings the profit nearer to the printed one, but takes the delivery time further
# away. The rest of the gap is in the holding cost. With $u = v + t_d$, the factor of $h_2 D/T$ in (15)
# is, to first order,
#
# $$
# \begin{aligned}
# & \tfrac{1}{6} (T^3 - 3Tv^2 + 2Av^3) + \tfrac{\beta}{120} \big[ 3T^5 - 10T^3v^2 \\
# & \qquad + 15BTu^2(v^2 - 2vt_d - t_d^2) - 4Cu^3(2v^2 - 6vt_d - 3t_d^2) \big]
# \end{aligned}
# $$
#
# where the integral gives the signs $A = B = C = 1$. The paper prints $A = -1$, and our copy breaks off before
# the other two can be read. So we tried all eight choices. The line marked *two signs changed* has $A = B = -1$.

# %%
first = report.audit.tables["Example 1"]
off, rough_off = (
    (other - first.printed.astype(float)).abs().iloc[0]
    for other in (first.recomputed, first.readings["first order"])
)
report.confirm(rough_off.Z < off.Z and rough_off.v > off.v, "first order helps the profit and not the time")
report.findings("holding-signs")

# %% [markdown]
# The same two signs give Example 2. Example 3 needs $C = -1$ as well for its last digits.

# %%
report.table("Example 2", examples.loc[[1]], readings=True)

# %%
report.table("Example 3", examples.loc[[2]], readings=True)

# %%
traced = report.audit.numbers.groupby("source").finding.agg(set)
report.confirm("singh-holding-signs" in traced["Example 2"], "two signs give Example 2")
report.confirm("singh-example3-sign" in traced["Example 3"], "three signs give Example 3")
lost = max(report.audit.losses[source].max() for source in readings.EXAMPLES)
say(f"""For all that, the printed policies are good ones: the worst of the three loses {lost:.3f}% of the
profit. Near a smooth peak, a small error in a decision costs only in proportion to its square.""")

# %% tags=["hide-input"]
for number, case in enumerate(readings.EXAMPLES.values(), 1):
    report.figure(
        f"fig{number + 1}",
        getattr(figures, f"fig{number + 1}")(),
        f"The profit of Example {number}, around its optimum in Case {case}.",
        alt=f"A surface and a contour plot of profit against price and delivery time in Example {number}. There is "
        "one rounded peak, and the printed policy lies next to the optimum, inside the highest contour.",
    )

# %% [markdown]
# ## Which parameters matter?
#
# Table 4 moves the parameters of Example 1, one at a time, by up to 20%. One row has $\eta > 1$, which
# `solve_many` refuses; the comparison solves that row as it stands.

# %%
inputs, steps = vars(singh.Params()), [-20, -10, 0, 10, 20]
names = [name for name in inputs if name not in ("Ic", "M")]
rows = [inputs | {name: inputs[name] * (1 + step / 100)} for name in names for step in steps]

solved = singh.solve_many(pd.DataFrame(rows))
report.table("Table 4", solved, readings=True)

# %%
report.figure(
    "table4",
    figures.table4(report.audit),
    "The rows for $h_2$, which the wrong signs multiply. The printed values lie on the first-order formulas with "
    "two signs changed.",
    alt="Delivery time and profit against the change in h2, each computed in three ways. In both plots the five "
    "printed points lie on the line with two signs changed. In the plot of delivery time that line is the steepest.",
)

# %% [markdown]
# A few cells miss that computation too. The largest misses need no model: they break a smooth column.

# %%
printed = report.audit.tables["Table 4"].printed.astype(float)
columns = [printed.Q.filter(regex="^T "), printed.Z.filter(regex="^Ie ")]
report.confirm(not any(c.is_monotonic_increasing for c in columns), "the largest misses break a column")
report.findings("table4-copied")

# %%
report.confirm(list(solved.eta[solved.status != "optimal"] > 1) == [True], "one row is refused, for its eta")
spans = solved.Z.groupby(solved.index // len(steps)).agg(lambda Z: Z.max() - Z.min()).set_axis(names)
report.confirm(set(spans.nlargest(2).index) == {"a", "b"}, "demand matters most")
failing = report.audit.statements.query("source.str.startswith('Insight') and verdict == 'fails'")
report.confirm(list(failing.source) == ["Insight 3", "Insight 5"], "the advice holds but for two phrases")
report.confirm(solved.Z[solved.td != inputs["td"]].is_monotonic_increasing, "freshness pays")
say(r"""Demand, through $a$ and $b$, moves the profit most. The advice that the paper draws from this table holds in
the exact model, but for two phrases: goods that stay fresh for longer earn more, and a higher $\eta$ means more
backlogging.""")

# %% [markdown]
# ## Where does the profit come from?

# %% tags=["hide-input"]
interest = singh.breakdown(base, s=best.s, v=best.v)["interest_earned"]
say(f"""In Example 1, interest is {interest / best.Z:.0%} of the profit. So the rule for counting it matters more than
the approximation. Money taken at time $t$ is in the account for $M - t$, and on average Eq. 18 pays for longer.""")

# %%
sizes = {name: report.audit.filed[f"singh-{name}"].size for name in ("interest-clock", "first-order")}
report.confirm(sizes["interest-clock"] > sizes["first-order"], "interest matters more than the approximation")
report.findings("interest-clock")

# %% [markdown]
# ## Is another credit tier better?
#
# The paper solves for a given $M$. But its Tables 1 to 3 list the supplier's tiers, and a retailer can reach a
# longer period by ordering more. Here is the best policy within each tier of Table 1, for orders from `least`
# to `most`:

# %%
offer = {0: 6, 1400: 12, 2800: 18, 4200: 24}  # the smallest order of each tier, and its M
show(tiers.each_tier(singh.Params(), offer))

# %% [markdown]
# It pays to cut the price until the order just reaches the third tier. `best_tier` makes that choice for any offer.

# %%
chosen = singh.best_tier(singh.Params(), offer)
chosen

# %%
report.confirm(
    (chosen.M, chosen.Q) == (18, 2800) and chosen.s < best.s, "a lower price just reaches the third tier"
)
report.figure(
    "tiers",
    figures.credit_tiers(),
    "The most that each order quantity can earn. The curve jumps where a new tier begins.",
    alt="Profit against order quantity in the three examples, as one arc for each credit tier. In Examples 1 and 3 "
    "the highest point is the start of the tier after the printed policy's. In Example 2 it is at the printed policy.",
)

# %%
report.findings("better-tier")

# %% [markdown]
# ## Do the five steps always work?
#
# The paper solves (29) in each case, and keeps a solution if it is feasible (Step 3) and a local maximum
# (Step 4). We give the steps the exact profit, so that they alone are on trial, and they find the optimum of all
# three examples. But between Examples 2 and 3 lies a credit period for which the best policy takes in exactly
# enough to pay the bill. The profit has a kink there, at $W = 0$, and each case has its zero slopes on the
# other's side.

# %%
between = singh.Params(M=5.4)
run = as_printed.algorithm(between, readings.EXACT)
show(run.trace, f"It stops: {run.ending}")

# %%
kink = singh.solve(between)
kink

# %%
steps_hold = report.audit.statements.query("source == 'Steps 1-5'").verdict
report.confirm(list(steps_hold) == ["holds"] * 3, "the five steps solve the examples")
report.confirm(abs(readings.EXACT.balance(between, kink.s, kink.v)) < 1, "the optimum just pays the bill")
report.confirm(list(run.trace.feasible) == [False, False], "each stationary point is in the other case")
report.figure(
    "concavity",
    figures.concavity(),
    "Away from the examples' optima the profit need not be concave. Left: it sags below a chord where almost nobody "
    "buys. Right: if nobody waits and decay is fast, an immediate delivery beats the peak that the steps find.",
    alt="Left: profit less its chord dips about 50 below zero between prices of 740 and 750. Right: profit is highest "
    "at delivery time zero, falls, and rises to a lower peak near time 3.6, where the five steps end.",
)

# %% [markdown]
# ## Conclusion
#
# With interest counted its way, the paper's policies are good ones and its numbers are near the exact ones.
# A customary approximation and two signs account for nearly all of the difference. What moves the profit far
# more is the credit: how interest is counted, and which tier the retailer orders into. The lesson for a
# modeller is to look hardest at the largest term, and to test a long closed form against its integral.
#
# [Sheet of corrections](../corrections/singh.md) · [This notebook](singh.ipynb)

# %%
numbers = report.audit.numbers
report.confirm(numbers.gap.astype(float).abs().median() < 0.01, "the numbers are near the exact ones")
report.confirm((numbers.finding == "singh-holding-signs").mean() > 0.95, "two signs account for nearly all")
report.confirm(lost < 0.1, "the policies are good ones")

# %% [markdown]
# ## Your scenario
#
# Change the values below and run the rest of the notebook, or pass them from outside:
# `invlib reproduce singh -p M=6`. Everything above keeps the paper's own inputs.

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
scenario = Scenario(singh, globals())
singh.solve(scenario.params)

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
# **1. Derive a term.** Put $1 + x$ for $e^x$ in the integral for $I_3$, and obtain (6). Is the true stock
# above or below it? Compare the two at $t = 5$ in Example 1.
#
# <details><summary>Solution</summary>
#
# The integrand becomes $1 + \beta (w^2 - t^2)/2$, whose integral from $t$ to $T$ is
# $T - t + \beta \, [(T^3 - t^3)/6 - t^2 (T - t)/2]$. Collecting terms gives (6). Since $e^x \ge 1 + x$, the true
# stock is the larger. For one unit of demand:
#
# ```pycon
# >>> x, t = singh.Params(), 5
# >>> round(x.T - t + x.beta / 6 * (x.T**3 - 3 * x.T * t**2 + 2 * t**3), 3), round(stock(x, 0, t), 3)
# (5.833, 5.942)
#
# ```
#
# </details>

# %% [markdown]
# **2. Take a limit.** Let everybody wait, and switch off decay, interest and $h_2$. Solve $s R'(v) = K'(v)$ for
# $v$. Why does the price drop out?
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
# </details>

# %% [markdown]
# **3. Design an offer.** Example 2's tiers are `{0: 5, 1400: 8, 2800: 11, 4200: 14}`, and the third does not pay.
# How far must the supplier lower its threshold of 2800, in steps of 50, before the retailer takes it?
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
# </details>

# %% [markdown]
# **4. Extend the model.** The paper takes the length of the season as given. Make $T$ a third decision in
# Example 1. What does the retailer choose with $M = 12$? And with the tiers of Table 1, among whole numbers $T$?
#
# <details><summary>Solution</summary>
#
# The search must keep $v \ge 0$ and $v + t_d \le T$, so let it choose $v$ and the time $z$ for which stock decays.
#
# ```pycon
# >>> x = singh.Params()
# >>> def seasonal(s, v, z):
# ...     return profit(x.replace(T=v + x.td + z), s, v)
# >>> limits = [(x.p, x.a / x.b), (0, 5), (0, 6)]
# >>> found = minimize(lambda y: -seasonal(*y), [500, 3, 4], bounds=limits, method="Nelder-Mead", tol=1e-6)
# >>> s, v, z = found.x
# >>> print(round(s), round(v + x.td + z, 1), round(-found.fun, -2))
# 465 1.0 109100.0
#
# ```
#
# The season shrinks to the fresh period. Every order brings the same long credit, so the sooner the goods are
# sold, the longer their takings earn. The tiers reverse that, as their supplier intends:
#
# ```pycon
# >>> offer = {0: 6, 1400: 12, 2800: 18, 4200: 24}
# >>> best = {T: singh.best_tier(x.replace(T=T), offer) for T in range(1, 21)}
# >>> T = max(best, key=lambda T: best[T].Z)
# >>> T, best[T].Q, best[T].M
# (13, 4200.0, 24.0)
#
# ```
#
# </details>

# %% [markdown]
# ## Appendix: the full record

# %%
report.findings()

# %%
report.statements("equation")

# %%
report.statements("algorithm")

# %%
report.statements("claim")

# %%
report.close()
