"""The five objectives, written again from the integrals that define them, with no code from the library.

Each function takes exact parameters `x` and any held decision, and returns cases that together hold every
feasible policy within `REACH`. Nothing is divided by a decision, so no formula is 0/0 at the edge of a box.
A formula that divides by a rate of zero fails, and so proves nothing; no published row has such a rate.
Amounts of goods are per unit of demand, except in Pervin.
"""

from functools import partial
from itertools import pairwise

from flint import arb, arb_series, fmpq

from tests.certificates.prover import Case, Cycle, Sales

REACH = 1000
"""The longest cycle, where its length is a free decision. The longest optimal one is 20."""
MANY_ORDERS = 40
"""Rajan's N is taken one by one up to here, and all larger N together."""


def real(z):
    """A rational as an interval, which has methods such as `exp`. Other numbers stay as they are."""
    return z if isinstance(z, arb | arb_series) else arb(z)


def exp(z):
    return real(z).exp()


def integral(rate, low, high):
    """Of exp(rate t)."""
    return (exp(rate * high) - exp(rate * low)) / rate


def moment(rate, low, high):
    """The integral of t exp(rate t)."""
    return (exp(rate * high) * (high - 1 / rate) - exp(rate * low) * (low - 1 / rate)) / rate


def stock_area(growth, decay, discount, start, end):
    """The discounted area from `start` under a stock that meets the demand exp(growth t) until `end`."""
    ageing = decay + discount
    bought = exp(-ageing * start) * integral(growth + decay, start, end)
    return (bought - integral(growth - discount, start, end)) / ageing


def yang(x, p=None):
    def formula(decays, t1, T, p=None):
        fresh = x.td if decays else t1
        at_td = integral(x.theta, 0, t1 - fresh) if decays else 0
        area = fresh * (at_td + fresh / 2) + ((at_td - (t1 - fresh)) / x.theta if decays else 0)
        backlogged = real(1 + x.delta * (T - t1)).log() / x.delta
        lost = T - t1 - backlogged
        spent = x.c * (fresh + at_td + backlogged) + x.c1 * area + (x.c2 / x.delta + x.c3) * lost
        return Cycle(Sales(x.a, x.b, t1 + backlogged, spent, x.A).at(p), T, (T - t1,))

    prices, price = ((0, x.a / x.b), "p") if p is None else ((p, p), None)
    box = {"p": prices, "T": (0, REACH)}
    return [
        Case("Case 1", box | {"t1": (x.td, REACH)}, partial(formula, True), price),
        Case("Case 2", box | {"t1": (0, x.td)}, partial(formula, False), price),
    ]


def rajan(x, N=None):
    """The decision is T = H/N. All large N are covered by letting T take any value down to zero."""

    def formula(financed, t1, T, s=None):
        fading, patience = -x.lam - x.R, exp(-x.delta * T)
        backlogged = patience * integral(x.delta - x.lam, t1, T)
        on_joining, on_delivery = patience * integral(x.delta + fading, t1, T), exp(-x.R * T) * backlogged
        spent = (
            x.c * (integral(x.theta - x.lam, 0, t1) + backlogged)
            + x.h * stock_area(-x.lam, x.theta, x.R, 0, t1)
            + x.c2 * (on_joining - on_delivery) / x.R
            + x.c0 * (integral(fading, t1, T) - on_joining)
        )
        if financed:
            spent += x.c * x.Ic * stock_area(-x.lam, x.theta, x.R, x.M, t1)
            deposits = moment(fading, 0, x.M)
        else:
            deposits = moment(fading, 0, t1) + (x.M - t1) * exp(-x.R * t1) * integral(-x.lam, 0, t1)
        earned = integral(fading, 0, t1) + on_delivery + x.Ie * deposits
        share_of_horizon = integral(-x.R, 0, T) / integral(-x.R, 0, x.H)
        return Cycle(Sales(x.a, x.b, earned, spent, x.K).at(s), share_of_horizon, (T - t1,))

    lengths = {f"N = {n}": (x.H / n, x.H / n) for n in ([N] if N else range(1, MANY_ORDERS + 1))}
    if not N:
        lengths[f"N > {MANY_ORDERS}, whole or not"] = (0, x.H / (MANY_ORDERS + 1))
    cases = []
    for orders, (shortest, longest) in lengths.items():
        box = {"s": (x.c, x.a / x.b), "T": (shortest, longest)}
        if x.M <= longest:
            cases.append(
                Case(f"Case (i), {orders}", box | {"t1": (x.M, longest)}, partial(formula, True), "s")
            )
        cases.append(
            Case(f"Case (ii), {orders}", box | {"t1": (0, min(x.M, longest))}, partial(formula, False), "s")
        )
    return cases


def dawson_integral(z):
    """The integral of Dawson's function from 0 to z, with its derivative if z carries one."""
    if isinstance(z, arb_series):
        dawson = arb.pi().sqrt() / 2 * exp(-z * z) * z.erfi()
        return dawson_integral(z[0]) + (dawson * z.derivative()).integral()
    return z * z / 2 * (-z * z).hypgeom([1, 1], [fmpq(3, 2), 2])


def singh(x, tiers=None):
    """`tiers` gives the credit period M of each smallest order. Without it, M is that of `x`.

    The price is searched too, because the cases and the tiers depend on it.
    """
    scale = arb(x.beta / 2).sqrt()
    end, gauss = scale * x.T, arb.pi().sqrt() / 2 / scale
    erf_end, erfi_end, dawson_end = end.erf(), end.erfi(), dawson_integral(end)

    def formula(case, least, most, s, v, M):
        start = scale * (v + x.td)  # of decay
        left = gauss * exp(-start * start) * (erfi_end - start.erfi())
        decayed = left - (x.T - v - x.td)
        area = gauss * gauss * erfi_end * (erf_end - start.erf())
        area += x.td * (left + x.td / 2) - (dawson_end - dawson_integral(start)) * 2 / x.beta
        aged = decayed / x.beta + x.td * (left * (v + x.td / 2) + x.td * (v / 2 + x.td / 6))
        ordered = x.eta * v + x.td + left
        shortage = v * (x.k * x.eta * v / 2 + x.l * (1 - x.eta))
        margin = (
            s * (x.T - v + x.eta * v) - x.p * ordered - x.d * decayed - x.h1 * area - x.h2 * aged - shortage
        )

        demand, due = x.a - x.b * s, min(M, x.T)
        limits = [demand * ordered - least] if least else []
        limits += [most - demand * ordered] if most else []
        early = x.Ie * s * ((M - v) * x.eta * v + (due * due - v * v) / 2)
        if case == "1":
            interest = early + x.Ie * s * (M - x.T) * (x.T - v)
        else:
            balance = s * (x.eta * v + M - v) + early - x.p * ordered
            rate, limit = (x.Ie, balance) if case == "2.1" else (x.Ic, -balance)
            interest = early + x.Ie * s * (x.T * x.T - M * M) / 2 + rate * (x.T - M) * balance
            limits.append(limit)
        return Cycle(demand * (margin + interest) - x.O, x.T, tuple(limits))

    tiers, cases = tiers or {0: x.M}, []
    for least, most in pairwise([*tiers, None]):
        M = tiers[least]
        box = {"s": (x.p, x.a / x.b), "v": (0, min(x.T - x.td, M)), "M": (M, M)}
        for case in ["1"] if x.T <= M else ["2.1", "2.2"]:
            cases.append(Case(f"Case {case}", box, partial(formula, case, least, most)))
    return cases


def manavizadeh(x, case=None):
    def formula(case, t1, T, p=None):
        prepaid = 1 if case == 1 else x.alpha
        sold, patience = integral(x.lam, 0, t1), exp(-x.delta * T)
        backlogged = patience * integral(x.lam + x.delta, t1, T)
        advance = prepaid * x.ip * x.L * (x.N + 1) / (2 * x.N)
        spent = (
            x.Cp * (1 + advance) * (integral(x.lam + x.theta, 0, t1) + backlogged)
            + x.Ch * stock_area(x.lam, x.theta, 0, 0, t1)
            + x.Cb * (T * backlogged - patience * moment(x.lam + x.delta, t1, T))
            + x.Cl * (integral(x.lam, t1, T) - backlogged)
        )
        earned = sold + backlogged
        if case == 2:
            spent += x.ip * x.Cp * stock_area(x.lam, x.theta, 0, x.M, t1)
            earned += (1 - prepaid) * x.ie * moment(x.lam, 0, x.M)
        if case == 3:
            earned += (1 - prepaid) * x.ie * (moment(x.lam, 0, t1) + (x.M - t1) * sold)
        return Cycle(Sales(x.a, x.b, earned, spent, x.Co).at(p), T, (T - t1,))

    times = {
        1: {"t1": (0, REACH), "T": (0, REACH)},
        2: {"t1": (x.M, REACH), "T": (x.M, REACH)},
        3: {"t1": (0, x.M), "T": (x.M, REACH)},
    }
    return [
        Case(f"Case {k}", {"case": (k, k), "p": (0, x.a / x.b)} | times[k], formula, "p")
        for k in ([case] if case else times)
    ]


def pervin(x):
    """Our repair, with its cost as a negative profit. The cases differ in when the credit ends."""
    g, credit = x.beta + x.theta, max(x.M - x.N, 0) * fmpq(1)

    def areas(supplied, time, stock):
        """The integrals of I and of t I up to `time`, from I' = supply - alpha - g I."""
        area = (x.k * supplied - x.alpha * time - stock) / g
        return area, ((x.k * supplied * supplied - x.alpha * time * time) / 2 - time * stock + area) / g

    def formula(ends, t1, T):
        t2 = t1 + (1 + g * (x.k - x.alpha) * integral(-g, 0, t1) / x.alpha).log() / g
        short, (area, aged) = T - t2, areas(t1, t2, 0)
        # Up to the end of the credit: how long supply, stock and the cycle last, and the stock that is left.
        if ends == "during supply":
            supplied, stocked, open_for, left = (
                credit,
                credit,
                credit,
                (x.k - x.alpha) * integral(-g, 0, credit),
            )
            limits = (t1 - credit,)
        elif ends == "as stock falls":
            supplied, stocked, open_for, left = t1, credit, credit, x.alpha * integral(g, 0, t2 - credit)
            limits = (credit - t1, t2 - credit)
        elif ends == "in the shortage":
            supplied, stocked, open_for, left = t1, t2, credit, 0
            limits = (credit - t2, T - credit)
        else:
            supplied, stocked, open_for, left = t1, t2, T, 0
            limits = (credit - T,)
        early, early_aged = areas(supplied, stocked, left)
        deposits = (
            x.alpha * (1 - x.delta) * stocked * (credit - stocked / 2)
            + x.alpha * x.delta * open_for * (credit - open_for / 2)
            + x.beta * (credit * early - early_aged)
        )
        cost = (
            x.A
            + (x.a + x.c * x.theta) * area
            + x.b * aged
            + (x.c2 + x.delta) * x.alpha * x.delta * short * short / 2
            + x.s * x.alpha * (1 - x.delta) * short
            + x.c * (x.k * t1 + x.alpha * x.delta * short)
            + x.c * x.Ic * (max(x.N - x.M, 0) * x.k * t1 + area - early)
            - x.s * x.Ie * deposits
        )
        return Cycle(-cost, T, (short, *limits))

    stages = ["during supply", "as stock falls", "in the shortage", "after the cycle"]
    box = {"t1": (0, REACH), "T": (0, REACH)}
    return [
        Case(f"credit ends {ends}", box, partial(formula, ends))
        for ends in (stages if credit else stages[:1])
    ]
