# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The five side by side
#
# We have rebuilt five models and checked five papers. What do they teach together?
#
# **You will learn** what each model adds, which inputs move a decision most, and a few quick checks that would have
# caught most of the errors.

# %%
import pandas as pd
from numpy import log

from invlib.notebook import show
from invlib.papers import manavizadeh, pervin, rajan, singh, yang

# %% [markdown]
# ## What does each model add?
#
# Each starts from the shop of the [primer](primer.ipynb). Here $w$ is the wait that a customer faces, and
# $\delta$ measures impatience.
#
# | Paper | Demand depends on | Decay | Who waits | Payment | What it adds |
# |---|---|---|---|---|---|
# | [Yang](yang.ipynb) | price | constant, after a delay | $1/(1+\delta w)$ | on delivery | a fresh period, and so two cases |
# | [Rajan](rajan.ipynb) | price, time | constant | $e^{-\delta w}$ | later | a finite horizon with discounting, and so a whole number of orders |
# | [Singh](singh.ipynb) | price | rising, after a delay | a fixed share | later for larger orders | a cycle that opens with its shortage, and tiers of credit |
# | [Manavizadeh](manavizadeh.ipynb) | price, time | constant | $e^{-\delta w}$ | part in advance, part later | instalments, and a choice of how to pay |
# | [Pervin](pervin.ipynb) | stock on show | constant | a fixed share | credit taken and given | a finite rate of supply; the price is given |
#
# ## What changes a decision most?
#
# An *elasticity* is the percentage change in a result for one percent of change in an input. It has no unit, so
# we can compare it across models. We take each paper's first or main example. For Pervin we take our repair of
# the model, on inputs at which it holds stock.

# %%
examples = {
    yang: yang.Params(),
    rajan: rajan.Params(),
    singh: singh.Params(),
    manavizadeh: manavizadeh.Params(),
    pervin: pervin.Params(s=70, M=0.9, N=0.1, alpha=100, delta=0.8),
}
inputs = {  # what each paper calls it
    "market size": {yang: "a", rajan: "a", singh: "a", manavizadeh: "a", pervin: "alpha"},
    "purchase cost": {yang: "c", rajan: "c", singh: "p", manavizadeh: "Cp", pervin: "c"},
    "ordering cost": {yang: "A", rajan: "K", singh: "O", manavizadeh: "Co", pervin: "A"},
    "holding cost": {yang: "c1", rajan: "h", singh: "h1", manavizadeh: "Ch", pervin: "a"},
    "decay rate": {yang: "theta", rajan: "theta", singh: "beta", manavizadeh: "theta", pervin: "theta"},
    "credit period": {rajan: "M", singh: "M", manavizadeh: "M", pervin: "M"},
}


def elasticity(paper, name, result):
    base = examples[paper]
    value = getattr(base, name)
    low, high = paper.solve_many(vars(base) | {name: [0.99 * value, 1.01 * value]})[result]
    return log(high / low) / log(1.01 / 0.99)


def elasticities(results):
    table = pd.DataFrame(index=list(inputs), dtype=float)
    for paper, result in results.items():
        for role, names in inputs.items():
            if paper in names:
                table.loc[role, paper.PAPER.key] = elasticity(paper, names[paper], result)
    return table.round(2)


# %%
price = elasticities({yang: "p", rajan: "s", singh: "s", manavizadeh: "p"})
show(price, "Elasticity of the best price")

# %% [markdown]
# In all four models that set a price, it follows the market first and the purchase cost second. Ordering, holding and
# decay barely touch it: none of their elasticities is above 0.03.

# %%
timing = elasticities({yang: "t1", rajan: "t1", singh: "v", manavizadeh: "t1", pervin: "t2"})
show(timing, "Elasticity of the time at which stock runs out (Singh: arrives)")

# %% [markdown]
# Those three costs show in the timing. Where the cycle is free to change, the time at which stock runs out has an
# elasticity of 0.39 to 0.61 to the ordering cost. That is close to the one half of the primer's square root. In Rajan's
# and Singh's models it is zero: a whole number of orders does not move for one percent, and Singh's cycle is given.

# %%
goal = elasticities({yang: "TP", rajan: "TP", singh: "Z", manavizadeh: "TP", pervin: "TC"})
show(goal, "Elasticity of the profit (for Pervin, of the cost)")

# %% [markdown]
# These are models of decay, yet in each example the size of the market moves the result at least 25 times as much as
# the decay rate does. A shop that can measure one thing well should measure its demand.
#
# ## How did the papers fare?
#
# For each result that a paper prints, we computed what the model that it states gives. For Pervin, that is our repair.
#
# ![A bar for each paper, split into the printed results that agree with ours, those within 1%, and those further off. Nearly all of Rajan's agree, and under a third of Yang's. Most of Singh's are within 1%. Manavizadeh's and Pervin's are further off.](../figures/comparison/scoreboard.png)
#
# A count of wrong numbers does not say how serious the errors are. All but one of Yang's come from a single misstated
# input. Singh's numbers are close to what its model gives, yet that model counts too much interest. So ask for the
# cause, and for what a shop would lose.
#
# ## A checklist for authors and referees
#
# Each check is quick, and would have caught something here. The first four need no optimiser.
#
# | | Check | Where it would have helped |
# |---|---|---|
# | 1 | Put each printed policy into the printed formulas. Do the printed results come out? | [Pervin's costs](pervin.ipynb#pervin-purchases), [Manavizadeh's profits](manavizadeh.ipynb#manavizadeh-profits), [a price of Yang's](yang.ipynb#yang-table2-price), [one of Rajan's](rajan.ipynb#rajan-table4-copied) |
# | 2 | Read down each column of a sensitivity table. Does any cell repeat another, or break the curve? | [Singh's Table 4](singh.ipynb#singh-table4-copied), [Manavizadeh's times](manavizadeh.ipynb#manavizadeh-stray-digit) |
# | 3 | Read each piece of advice against the table that it comes from. | [Rajan](rajan.ipynb#rajan-policy-advice), [Singh](singh.ipynb#singh-insight-directions), [Pervin](pervin.ipynb#pervin-advice) |
# | 4 | Compare each formula with the integral or derivative that it stands for, numerically, at one point. | [Singh's holding cost](singh.ipynb#singh-holding-signs), [Pervin's stock](pervin.ipynb#pervin-stock-path), [Yang's second derivatives](yang.ipynb#yang-hessian) |
# | 5 | Rerun the tables from the inputs as the text states them. | [Yang's demand](yang.ipynb#yang-table3-demand), [Manavizadeh's ordering cost](manavizadeh.ipynb#manavizadeh-profits) |
# | 6 | Is the function optimised the one defined: per unit time, and not per cycle? | [Manavizadeh](manavizadeh.ipynb#manavizadeh-per-cycle) |
# | 7 | Does the method try every case, and the borders between them? | [Rajan](rajan.ipynb#rajan-algorithm-case2), [Singh](singh.ipynb#singh-stationary-only), [Manavizadeh](manavizadeh.ipynb#manavizadeh-algorithm) |
# | 8 | Can someone else run the algorithm from its printed steps? | [Rajan](rajan.ipynb#rajan-algorithm-loop), [Yang](yang.ipynb#yang-algorithm-start) |
# | 9 | Before calling an objective concave, plot it far from the optimum, and for other inputs. | [Yang](yang.ipynb#yang-not-concave), [Manavizadeh](manavizadeh.ipynb#manavizadeh-not-concave), and [Rajan](rajan.ipynb#rajan-two-peaks) at a far higher backorder cost than its example's |
#
# [`invlib check`](../docs/check.md) runs several of these on any table.
#
# ## Conclusion
#
# Each of these papers starts from differential equations that make a workable model. The errors arise on the way
# from there to the page: an input other than the one stated, a sign in a closed form, a method that solves a
# neighbouring problem. The habit that guards against most of them is the one that we used here. Compute each result
# twice, by routes that share nothing, and keep the code beside the paper.
#
# ## Exercises

# %% [markdown]
# **1. Derive an elasticity.** At an optimum, a small change of policy does not change the profit. Use that to show
# that in Yang's model the elasticity of profit to the ordering cost is $-A/(T \cdot TP)$. What is it in the example?
#
# <details><summary>Solution</summary>
#
# Only the direct effect is left, and $A$ enters the profit as $-A/T$. This is the envelope theorem.
#
# ```pycon
# >>> best = yang.solve()
# >>> print(round(-250 / (best.T * best.TP), 3), round(elasticity(yang, "A", "TP"), 3))
# -0.184 -0.184
#
# ```
#
# **Answer:** -0.184 (the elasticity).
#
# </details>

# %% [markdown]
# **2. Find the step.** Rajan's timing did not respond to one percent more ordering cost $K$. Raise $K$ from 50 in
# whole steps. When does the number of orders first change?
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> table = rajan.solve_many({"K": range(50, 71)})
# >>> print(table[table.N < table.N[0]].K.min())
# 52
#
# ```
#
# **Answer:** 52 (the ordering cost).
#
# </details>

# %% [markdown]
# **3. Price a mistake.** An elasticity says how much an input matters, not how much it matters to know it. Write a
# function for what Yang's shop loses by planning with one input 20% too high. Compare the market size with the
# decay rate.
#
# <details><summary>Solution</summary>
#
# ```pycon
# >>> def loss(name):
# ...     true = yang.Params()
# ...     plan = yang.solve(true.replace(**{name: 1.2 * getattr(true, name)}))
# ...     earned = yang.objective(true, p=plan.p, t1=plan.t1, T=plan.T)
# ...     return 1 - earned / yang.solve(true).TP
# >>> print(f"{loss('a'):.2%}", f"{loss('theta'):.2%}")
# 15.54% 0.09%
#
# ```
#
# **Answer:** 15.54 (the percentage lost for the market size); 0.09 (the percentage lost for the decay rate).
#
# </details>

# %% [markdown]
# ## Further reading
#
# Two surveys of the field, from the five papers' own lists of references.
#
# - Goyal & Giri (2001). Recent trends in modeling of deteriorating inventory. *European Journal of Operational
#   Research* 134(1), 1-16.
# - Bakker, Riezebos & Teunter (2012). Review of inventory systems with deterioration since 2001. *European Journal of
#   Operational Research* 221(2), 275-284.
