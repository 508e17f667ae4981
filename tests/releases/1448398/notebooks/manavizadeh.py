# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Manavizadeh: paying before and after delivery

# %% tags=["hide-input", "model"]
import pandas as pd

from invlib.audit.printed import verdicts
from invlib.audit.words import listed
from invlib.notebook import PaperReport, Scenario, say, show
from invlib.papers import manavizadeh
from invlib.papers.manavizadeh import as_printed, figures, inputs, readings

# %%
report = PaperReport(manavizadeh)
report.verdict()

# %% [markdown]
# ## The problem
#
# A shop sells goods that spoil, and that sell best just after a delivery. Its supplier wants money
# before the goods arrive, in equal instalments, and offers a choice. The shop can pay for the whole
# order that way. Or it can pay a share, and the rest at a time $M$ after delivery, earning interest on
# its takings until then. When stock runs out, some customers wait, though fewer the longer the wait.
#
# The shop chooses how to pay, the price $p$, the time $t_1$ at which stock runs out, and the time $T$
# between deliveries. It wants the most profit per year. The values below are the paper's, except for $i_e$:
# it gives none, and we infer this one from its profits.

# %%
report.notation()

# %% [markdown]
# ## The model
#
# Equations carry the paper's numbers, or its section, §2-3, where it gives none. Each solved form below is
# typeset from an expression that we have proved equal to its definition.
#
# ### The stock
#
# Demand is $D(t) = (a - bp)e^{\lambda t}$, and starts afresh with each delivery. With $\lambda < 0$ it fades
# as the goods age. The inventory level $I(t)$ falls by demand and by decay. Once stock is gone, a customer who
# faces a wait $T - t$ stays with probability $e^{-\delta (T - t)}$, and the level goes negative:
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

# %%
report.equations(
    I1=r"To sell one unit at a later time $u$ takes $e^{\theta (u - t)}$ units now, since some will decay. So "
    r"$I_1(t) = \int_t^{t_1} D(u) e^{\theta (u - t)} \, du$, which is",
    I2="After $t_1$ the backlog builds up. Integrating (4) gives",
    Q="One order serves the $S = -I_2(T)$ customers who waited, and fills the shelf with $I_1(0)$:",
)

# %% [markdown]
# ### Revenue and costs
#
# However the shop pays, each cycle brings revenue, one ordering cost $C_o$, and four other costs.

# %%
report.equations(
    SR=r"**Revenue** comes from sales off the shelf, $\int_0^{t_1} D \, dt$, and from those who waited:",
    PC="**Purchases** cost $C_p$ for each of the $Q$ units ordered, whether it sells or spoils:",
    HC=r"**Holding** costs $C_h$ times the area under the stock, $\int_0^{t_1} I_1 \, dt$:",
    BC=r"**Backorders** cost $C_b$ times the area under the backlog, $-\int_{t_1}^T I_2 \, dt$:",
    OC=r"**Lost sales** cost $C_l$ for each customer who would not wait, $\int_{t_1}^T D \, dt - S$:",
)

# %% [markdown]
# ### Three ways to pay
#
# The cases differ only in the interest paid, $IP$, and the interest earned, $IE$.

# %%
report.equations(
    IP1="In **Case 1** the whole order is paid in advance, in $N$ equal parts, at times $L$ down to $L/N$ before "
    "delivery. Each part costs interest until the goods arrive, and nothing is earned, so $IE_1 = 0$ and",
)

# %%
report.figure(
    "fig1",
    figures.interest(1),
    "The optimal cycle of Case 1. Interest is paid on the area under the instalments. We have only the captions "
    "of the paper's figures, so ours are drawn from the model, with $L = 0.25$ to make that area visible.",
    alt="Left: stock falls to zero at t1, and a backlog then grows until T. Right: the sum paid in advance "
    "climbs in five equal steps from time minus L up to the delivery.",
)

# %%
report.equations(
    IP2=r"In **Case 2** only a share $\alpha$ is paid in advance, and the rest falls due while there is still "
    r"stock: $M \le t_1$. The stock unsold after $M$, $\int_M^{t_1} I_1 \, dt$, then costs interest too:",
    IE2=r"Until $M$, a share $1 - \alpha$ of the takings earns interest. The paper's closed form weighs each sale "
    r"by its time, as $\int_0^M t D(t) \, dt$:",
)

# %%
report.figure(
    "fig2",
    figures.interest(2),
    "Case 2, with $M = 0.15$. The shaded areas, times $i_p$ and $i_e$, are the interest paid and earned. A bank "
    "would pay on the area under the line of takings. Eq. 11 counts the one above it, and we follow the paper.",
    alt="Left: five small instalments before delivery, and a larger triangle of unsold stock between M and t1. "
    "Right: takings rise from zero until M, and the area between that line and its final level is shaded.",
)

# %%
report.equations(
    IP3=r"In **Case 3** the rest falls due during the shortage: $t_1 \le M \le T$. Only the advance costs interest:",
    IE3="The takings earn as before until $t_1$, and then all of them earn for the time $M - t_1$ that is left:",
)

# %%
report.figure(
    "fig3",
    figures.interest(3),
    "Case 3, with $M = 0.6$. From $t_1$ to $M$ the takings stand still, and the whole sum earns interest.",
    alt="Left: five instalments before delivery, and nothing after it. Right: takings rise until t1 and stay "
    "level until M. The area above the rising part and the rectangle under the level part are shaded.",
)

# %% [markdown]
# ### The best policy
#
# In Case $k$, one cycle earns $CTP_k$. The **objective** is the profit per year, $TP_k$:
#
# $$
# \begin{aligned}
# CTP_k &= SR - C_o - PC - HC - BC - OC - IP_k + IE_k \\
# TP_k &= CTP_k / T \qquad \text{(9, 12, 15)}
# \end{aligned}
# $$
#
# Here are the conditions for its maximum in Case 1. The other two cases add their terms of interest.

# %%
report.equations(
    t1_slope1="Stock should last until serving one more customer from the shelf earns as much as making them "
    "wait. That makes this slope zero:",
    T_slope="The cycle should end when its last moment earns the cycle's average, $CTP_1' = CTP_1/T$, since",
    cycle_slope1="Here $CTP_1'$, the slope in $T$ of one cycle's profit, is",
    price1="For a given timing, profit is a parabola in the price. Its top lies halfway between $a/b$, where "
    "demand ends, and the full cost of a unit sold:",
)

# %% [markdown]
# ## The model in code
#
# Nearly every term is an integral of an exponential, so one helper serves. With `credit`, the `min` and `max`
# cover Cases 2 and 3.

# %% tags=["model"]
from numpy import exp
from scipy.optimize import minimize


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

# %%
for ours, solved in ((in_advance, manavizadeh.solve(base, case=1)), (on_credit, best)):
    same = (ours - [solved.p, solved.t1, solved.T, solved.TP]).abs().max() < 1e-4
    report.confirm(same, "SciPy and solve find the same policy")
report.confirm(best.case == 3 and 0 < base.M - best.t1 < 0.05, "stock runs out just before the bill is due")
report.confirm(manavizadeh.solve(base.replace(theta=0, lam=0)).status == "optimal", "solve is safe at zero")

# %% [markdown]
# ## Does the example reproduce?
#
# It does not. The paper solves each case, with four months of credit for Case 2 and eight for Case 3,
# and takes the best. Its cycles are far longer than the optimal ones, and yet its profits are higher.

# %%
example = manavizadeh.solve_many({"M": [4 / 12, 4 / 12, 8 / 12]}, case=[1, 2, 3])
example.loc[3] = example.loc[example.TP.idxmax()]
report.table("Example", example)

# %%
ratios = report.audit.tables["Example"].printed.astype(float) / report.audit.tables["Example"].recomputed
report.confirm((ratios["T"] > 1.5).all() and (ratios.TP > 1).all(), "cycles are longer and profits higher")
report.confirm(example.t1[1] == base.M, "the optimum of Case 2 is on the edge")
remarks = {1: "The printed timing lies well down the slope.", 2: "The optimum is on the edge $t_1 = M$."}
for case in (1, 2, 3):
    report.figure(
        f"fig{case + 3}",
        figures.profit(report.audit, case),
        f"Profit per year in Case {case}, at its optimal price. {remarks.get(case, '')}",
        alt=f"A surface and its contours: the profit of Case {case} over the stock-out time and the cycle length. "
        "It peaks at a cycle near 0.85, and the printed timing lies far from the peak, at a cycle near 1.45.",
    )

# %% [markdown]
# ## Where do the printed numbers come from?
#
# ### First clue: a profit above the maximum
#
# A poor search can fall short of a maximum, but it cannot beat one. So the printed profit must measure something
# else. We leave the optimiser aside, and score the printed policy of Case 1.

# %%
one_cycle = cycle_profit(base, p=38.05, t1=0.5432, T=1.4712)
scores = {"per year": one_cycle / 1.4712, "per cycle": one_cycle, "printed": 281.2641}
show(pd.DataFrame([scores]))

# %% [markdown]
# The profit of one *cycle* is short of the printed one by almost exactly 50, as if an order cost 200 and not
# 250. And if the division by $T$ is missing from the score, it may be missing from the search. Let us drop it too.

# %%
per_cycle = maximise(lambda p, t1, T: cycle_profit(base.replace(Co=200), p, t1, T))
show(pd.DataFrame([per_cycle], ["best per cycle"]))

# %%
report.confirm(abs(281.2641 - one_cycle - 50) < 0.05, "the gap is almost exactly 50")
report.confirm(round(per_cycle.p, 2) == 38.05, "the best price per cycle is the printed one")
report.confirm(0.001 < 1.4712 - per_cycle["T"] < 0.01, "the cycle is right to two decimals only")
report.figure(
    "per_cycle",
    figures.per_cycle(report.audit),
    "Without the division, a cycle is worth lengthening for as long as it adds "
    "anything at all, and the printed cycle is the one that earns most per cycle.",
    alt="Two curves against the cycle length. Profit per year peaks near 0.86, well before the printed cycle of "
    "1.47. The profit of one cycle peaks at the printed cycle.",
)

# %% [markdown]
# Out comes the printed price, and very nearly the printed cycle and profit. This is the large cause, and it holds
# across the tables.

# %%
report.findings("per-cycle")

# %% [markdown]
# ### Second clue: times that jump
#
# The case is not closed. The printed times, 0.5432 and 1.4712, differ from ours in the third decimal, and nearly
# every row has such a gap. It is too small to matter to a shop, but until it is explained we cannot be sure that
# we have the right model.

# %% tags=["hide-input"]
table4 = report.audit.tables["Table 4"].printed
tried = readings.attempts(inputs.scenarios("Table 4").assign(p=table4.p.astype(float)), table4).iloc[:, 0]
report.confirm(tried.max() <= 4, "the other ideas fail")
ideas = "\n".join(f"- {idea}: {given}" for idea, given in tried.items())
say(f"""<details><summary>Ideas that failed</summary>

How many of the {2 * len(table4)} times in Table 4 each gives, with any free constant fitted:

{ideas}

</details>""")

# %% [markdown]
# Look at the rows of Table 1 that vary $L$. Paying further ahead makes a unit slightly dearer, so the cycle should
# shorten smoothly as $L$ grows. The printed cycle goes down, up, and down again.

# %% tags=["hide-input"]
leads = inputs.scenarios("Table 1").filter(like="L ", axis=0)[::-1]
in_print = report.audit.tables["Table 1"].printed.loc[leads.index].astype(float)
smooth = readings.policies(leads, readings.exact)
report.confirm(list(in_print["T"].diff().dropna() > 0) == [False, True, False, False], "the print zigzags")
report.confirm(smooth["T"].is_monotonic_decreasing, "the best cycle shortens steadily")
show(pd.DataFrame({"best T per cycle": smooth["T"], "printed T": in_print["T"]}).round(4).T)

# %% [markdown]
# Smooth equations do not do that, but rounded ones do. Multiplied out, the conditions hold the unit cost
# $c = C_p + IP_1/Q$ in the term $ca - cb\,p$. If $ca$ and $cb$ are rounded separately, they jump at different values
# of $L$, and push the cycle in opposite directions.
#
# So we set the slopes of one cycle's profit to zero, and round every coefficient. Write $r(\cdot)$ for rounding to
# three significant digits, and $[k] = r(ka) - r(kb)\,p$ for a constant $k$ times demand. Let $s = T - t_1$ be the
# length of the shortage, $g = \lambda + \delta$, $A = e^{\lambda s}$, $B = e^{-\delta s}$ and $E = e^{\theta t_1}$.
# Then Eq. 18 gives $s$, and Eq. 16 gives $t_1$:
#
# $$
# \begin{aligned}
# 0 &= (p\,[1] - [c]) \left(r(\lambda/g) A + r(\delta/g) B\right) - [C_l]\, r(\delta/g) (A - B) \\
# & \quad {} - [C_b] \left(r(\lambda/g^2) (A - B) + r(\delta/g^2)\, g s B\right) \\[4pt]
# 0 &= (p\,[1] + [C_l]) (1 - B) - [c] (E - B) \\
# & \quad {} - [C_h]\, r(1/\theta) (E - 1) + [C_b]\, r(1/g)\, g s B
# \end{aligned}
# $$
#
# On credit, $c$ has only the share $\alpha$ of the interest, and Case 2 also subtracts
# $[i_p C_p]\, r(1/\theta) (E e^{-r(M \theta)} - 1)$ in the second condition. The price is the one in whole cents whose
# timing earns most per cycle. In Case 3 that profit is taken from Eq. 12, the formula of Case 2, because the
# printed profits follow that one.
#
# ### Third clue: a repeated digit
#
# Now more than half of the times come out to their last digit. Why not the rest? We put the question the other way
# round. In those five rows, what would $ca$ have to be to give the printed shortage?

# %% tags=["hide-input"]
ca = readings.cost_coefficient(leads, in_print)
report.confirm((ca.needed - readings.repeated_digit(ca.exact)).abs().max() < 0.2, "the third digit repeats")
show(ca.map("{:.1f}".format).T.rename_axis("ca"))

# %% [markdown]
# In each, the fourth digit repeats the third. Give every coefficient in the thousands that odd ending, and
# the zigzag is ours.

# %%
report.figure(
    "sawtooth",
    figures.sawtooth(report.audit),
    "With coefficients rounded in this way, the cycle jumps as $L$ grows, and its path meets every printed point. "
    "The ripples in the dashed line are the price moving by a cent.",
    alt="Cycle length against the time from first payment to delivery. With exact coefficients it falls gently. "
    "With rounded ones it is a jagged staircase, and all five printed points lie on that staircase.",
)

# %% [markdown]
# ### The test
#
# Five rows can be fitted by luck, so we try the rule on every row of the paper, with exact coefficients as a control.
# This computation is given inputs only, and no printed price, time or profit. But we read some of those inputs off
# the printed profits, so the last line goes back to the stated ones, keeping only our $i_e$.

# %%
stated = pd.concat({source: inputs.scenarios(source) for source in inputs.SOURCES})
implied = readings.with_best_case(inputs.implied(stated))  # Co = 200, and L, M, N rounded
computed = {
    "exact": readings.policies(implied, readings.exact),
    "three digits": readings.policies(implied, readings.three_digits),
    "third digit repeated": readings.policies(implied, readings.repeated_digit),
    "the same, on the stated inputs": readings.policies(readings.with_best_case(stated)),
}

# %% tags=["hide-input"]
printed = pd.concat({source: table.printed for source, table in report.audit.tables.items()})
printed = printed[["p", "t1", "T", "TP"]]
hits = {name: verdicts(printed, rows) == "match" for name, rows in computed.items()}
given = pd.DataFrame({name: hit.sum() for name, hit in hits.items()}).T
exact, plain, repeated, on_stated = given[["t1", "T"]].mean(axis=1) / len(stated)
report.confirm(exact < 0.05, "exact coefficients give next to no time")
report.confirm(0.5 < plain < 0.7 < on_stated < 0.95 < repeated, "the repeated digit gives the rest")
title = f"Printed numbers given to their last digit, in {len(stated)} rows ({len(implied.drop_duplicates())} distinct)"
show(given.rename_axis("coefficients"), title)

# %%
by_luck = printed[["t1", "T"]].to_numpy()[hits["exact"][["t1", "T"]].to_numpy()]
report.confirm(all(len(time) < len("0.0000") for time in by_luck), "the control gives only short numbers")
report.confirm(not hits["third digit repeated"].loc["Table 7", "M=0.5"].any(), "one row has another case")
say(f"""A number counts if ours, rounded or cut to the digits that are printed, is the same. The times that the control
gives are all printed with fewer than four decimals ({listed(by_luck)}), which makes them easier to hit. In Table 7
the computation chooses the case itself, so the row where it disagrees with the paper counts as a miss.""")

# %% [markdown]
# How far can this be trusted? The story above is tidier than the work was. We found the rule by searching about 18,000
# placements of the rounding, and chose it because it fits these tables, so no row is a blind test. Against that, no
# constant was fitted to the times, and one rule serves all three cases in every table. It shows that the times *can*
# be made in this way, and not how the authors made them. So the account is inferred. It is also the small cause:

# %%
report.findings("rounded-coefficients")

# %% [markdown]
# With the times in hand, the gap of 50 from the first clue can be followed through every table.

# %%
report.findings("profits")

# %% [markdown]
# ## Which costs matter?
#
# Tables 1 to 3 change one parameter at a time, for one case each. Under each printed number stand the stated
# model's value and, as *per cycle*, the one that we have just inferred.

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

# %%
advice = report.audit.statements.query("basis == 'table'")
report.confirm((advice.verdict == "holds").all(), "the paper's advice holds")
left = report.audit.numbers.query("account == 'unexplained'")
places, in_table_3 = left[["source", "row"]].drop_duplicates(), left[left.source == "Table 3"]
say(f"""The paper's advice survives the change of objective. The purchase cost matters most, the number of payments
hardly at all, and both decay and impatience lower the profit. Where the model shows *none*, no policy makes a profit.

Beside the inferred computation, a misprint gives itself away, and the appendix lists those. That leaves {len(left)} of the
{len(report.audit.numbers)} printed numbers unexplained, {left.quantity.str.endswith("%").sum()} of them percentages.
They lie in {len(places)} rows, and {len(in_table_3)} of the numbers are in Table 3.""")

# %% [markdown]
# ## Is longer credit always better?
#
# Table 7 gives the best case for six credit periods. Watch its return to Case 1 in the fifth row.

# %%
periods = {"M": [0.0416, 0.116, 0.332, 0.448, 0.5, 0.666]}
report.table("Table 7", manavizadeh.solve_many(periods), readings=True)

# %%
report.findings("table7-case")

# %%
report.confirm("manavizadeh-long-credit" in report.audit.filed, "very long credit lowers the profit")
report.figure(
    "credit",
    figures.credit(),
    "Over the paper's range, longer credit is better, as it says. Beyond that range the model lacks a case: with "
    "credit, no cycle may end before $M$, so very long credit forces a long cycle.",
    alt="Optimal profit of each case against the credit period. Case 1 is level. Case 2 peaks early and falls. "
    "Case 3 rises to a peak near one year of credit, and falls below Case 1 before two years.",
)

# %% [markdown]
# ## Do the algorithm and the theorems hold?
#
# The algorithm takes each case in turn. From a price equal to cost, it alternates the best timing for the price
# and the best price for the timing. Run as printed on Case 1, it reaches our optimum, not the printed one. So the
# method is sound there, and it is the tables that depart from it.

# %%
run = as_printed.one_case(base, case=1)
show(run.trace)

# %%
report.confirm(abs(run.policy["T"] - in_advance["T"]) < 1e-4, "the algorithm reaches our optimum in Case 1")
report.findings("algorithm")

# %% [markdown]
# The best price for a timing is unique, as the paper says. The timing that meets the first-order conditions is not.
# Demand fades, so a very long cycle loses a bounded sum, and its loss per year creeps back towards zero. Between the
# peak and that tail lies a second solution, which does no harm as long as the shorter cycle is taken.

# %%
theorems = report.audit.statements.query("kind == 'theorem'").set_index("source").verdict
report.confirm(theorems["Eqs. 20, 26, 32"] == "holds", "the best price is unique")
report.confirm(theorems["Theorem 1"] == "fails", "the conditions have a second solution")
report.figure(
    "uniqueness",
    figures.uniqueness(),
    "Case 1 of the example, at its optimal price. Both slopes, (16) and (A2), are zero at each marked point.",
    alt="Profit per year against cycle lengths up to 30 years. It peaks below one year, falls to a trough of loss "
    "near seven and a half, and then creeps back up towards zero. Peak and trough are marked.",
)

# %% [markdown]
# ## Conclusion
#
# The model can be used: its costs are derived correctly, and its advice points the right way. Its tables cannot,
# because they answer another question, the most profit per cycle, and a shop that followed them would order too
# seldom. The rounding, though it is the harder puzzle, matters little. Two checks would have shown the large cause, and
# they serve for any such paper: put a printed policy back into the printed objective, and see that the best cycle
# lengthens when an order costs more.
#
# [The paper](https://jise.ir/article_150850.html) · [Sheet of corrections](../corrections/manavizadeh.md) ·
# [This notebook](manavizadeh.ipynb)

# %%
sizes = report.audit.findings.set_index("id")["size"]
large, small = sizes["manavizadeh-per-cycle"], sizes["manavizadeh-rounded-coefficients"]
report.confirm(small < 1 < large, "the rounding matters far less than the objective")
report.confirm(manavizadeh.solve(base.replace(Co=300)).T > best.T, "dearer orders lengthen the cycle")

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
# **1. Derive a term.** Derive Eq. 8 from the $N$ payments. What share of the interest on a single payment, made at
# time $L$ before delivery, can instalments save at most?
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
# </details>

# %% [markdown]
# **2. Compare two objectives.** For one ordering cost, the best policy per cycle is also the best per year. Use
# Eq. A2 to say which, and check it in Case 1.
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
# </details>

# %% [markdown]
# **3. Price a contract.** The supplier offers a discount on the purchase cost to a shop that gives up its four months
# of credit and pays everything in advance. How large must the discount be?
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> from scipy.optimize import brentq
# >>> def gain(discount):
# ...     prepaying = manavizadeh.solve(base.replace(Cp=20 * (1 - discount)), case=1)
# ...     return prepaying.TP - manavizadeh.solve(base).TP
# >>> f"{brentq(gain, 0, 0.1):.1%}"
# '1.7%'
#
# ```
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
# </details>

# %% [markdown]
# **5. Extend the model.** Those who waited pay when the delivery arrives, and the paper lets that money earn nothing.
# Let its share $1 - \alpha$ earn interest until $M$, as other takings do. What does that do to the profit on credit, and
# to the share of the cycle that is spent out of stock?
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
