"""Bisection with interval arithmetic. It maximises, and knows none of the papers.

Three kinds of number appear: exact rationals (`fmpq`), intervals (`arb`), and intervals that carry a
derivative (`arb_series`). A comparison of intervals is true only if it is certain, so NaN proves nothing.
Floats only choose which side of a box to cut.
"""

from collections import deque
from collections.abc import Callable
from itertools import product
from typing import Any, NamedTuple

from flint import arb, arb_series, fmpq

MARGIN = fmpq(1, 10**6)
"""No policy may beat an optimum by this share of it."""
ROUNDING = fmpq(1, 10**8)
"""The share by which a published number, with its nine digits, may be off."""
MOST_BOXES = 50_000


class Sales(NamedTuple):
    """A cycle's profit (a - b p)(p earned - spent) - fixed, for any price p from 0 to a/b.

    In a feasible cycle, `earned` and `fixed` are not negative.
    """

    a: Any
    b: Any
    earned: Any
    spent: Any
    fixed: Any

    def at(self, price):
        """The profit at one price. With no price, it is left open."""
        if price is None:
            return self
        return (self.a - self.b * price) * (price * self.earned - self.spent) - self.fixed

    def best_price(self):
        return (self.a / self.b + self.spent / self.earned) / 2

    def bounds(self, level):
        """Two numbers. If either is negative, no price earns `level`, which must not be negative.

        The first is the discriminant of profit = level, over b. The second joins the most demand to the widest
        margin, and serves where nothing can be earned.
        """
        margin, needed = self.a / self.b * self.earned - self.spent, self.fixed + level
        return [self.b * margin * margin - 4 * self.earned * needed, self.a * margin - needed]


class Cycle(NamedTuple):
    """The objective is `profit / length`. A policy is feasible if no number in `limits` is negative."""

    profit: Any
    length: Any
    limits: tuple = ()


class Case(NamedTuple):
    """A part of the feasible set on which the objective is smooth.

    Attributes:
        box: the lowest and highest value of each decision.
        formula: gives the `Cycle` of the decisions.
        price: a decision that needs no search, because without it `formula` gives the profit as `Sales`.
    """

    name: str
    box: dict[str, tuple]
    formula: Callable[..., Cycle]
    price: str | None = None

    def value(self, policy):
        """The objective of an exact policy, or None unless the policy is certainly in this case."""
        if not all(low <= policy[name] <= high for name, (low, high) in self.box.items()):
            return None
        profit, length, limits = self.formula(**policy)
        return arb(profit / length) if length > 0 and all(limit >= 0 for limit in limits) else None

    def tests(self, target, decisions):
        """If any of these is negative, the decisions are infeasible or earn less than `target`."""
        profit, length, limits = self.formula(**decisions)
        bounds = profit.bounds(target * length) if self.price else [profit - target * length]
        return [*bounds, *limits]


class NotCertified(Exception):
    """The message says why."""


class Beaten(NotCertified):
    """A feasible policy certainly does better."""

    def __init__(self, case, policy):
        self.policy = {name: float(value) for name, value in policy.items()}
        decisions = ", ".join(f"{name} = {value:.9g}" for name, value in self.policy.items())
        super().__init__(f"a better policy exists in {case.name}: {decisions}")


def certify(cases, value, policy):
    """Prove that `policy` earns `value` and that nothing beats it. With no policy, prove only the latter.

    Returns the number of boxes examined, or raises `NotCertified`.
    """
    if policy is not None and not _attains(cases, value, policy):
        raise NotCertified("the published policy is not feasible, or does not attain the published value")
    return sum(_prove_below(case, value + MARGIN * abs(value)) for case in cases)


def _attains(cases, value, policy):
    """Rounding can put a policy just past a limit, such as t1 >= 1/3, so its last digits may move."""
    for shifts in product((0, ROUNDING, -ROUNDING), repeat=len(policy)):
        near = {name: policy[name] * (1 + shift) for name, shift in zip(policy, shifts, strict=True)}
        for case in cases:
            earned = case.value(near)
            if earned is not None and earned >= value - 10 * ROUNDING * abs(value):
                return True
    return False


def _prove_below(case, target):
    """Cut the case's box in halves, at exact midpoints, until one of its tests is negative all over each part."""
    if case.price and target < 0:
        raise NotCertified("the bound over all prices does not hold for a loss")
    whole = {name: (fmpq(low), fmpq(high)) for name, (low, high) in case.box.items() if name != case.price}
    boxes = deque([whole])
    for examined in range(1, MOST_BOXES + 1):
        box = boxes.popleft()  # large boxes first, so that a better policy is found if there is one
        centre = {name: (low + high) / 2 for name, (low, high) in box.items()}
        at_centre = case.tests(target, centre)
        if not any(test < 0 for test in at_centre):
            _raise_if_beaten(case, target, centre)
        if side := _side_to_cut(case, target, box, at_centre):
            low, high = box[side]
            boxes += [box | {side: (low, centre[side])}, box | {side: (centre[side], high)}]
        if not boxes:
            return examined
    raise NotCertified(f"{case.name} is undecided after {MOST_BOXES:,} boxes")


def _side_to_cut(case, target, box, at_centre):
    """None if a test is negative all over the box. Otherwise, the side that adds most to the error.

    By the mean value theorem, a test is within the sum of |slope| times half the side of its value at the centre.
    """
    halves = {name: (high - low) / 2 for name, (low, high) in box.items() if low < high}
    whole = {name: arb(low).union(arb(high)) if low < high else low for name, (low, high) in box.items()}
    sloped = {
        name: case.tests(target, whole | {name: arb_series([whole[name], 1], prec=2)}) for name in halves
    }
    blame = dict.fromkeys(halves, 0.0)
    for number, middle in enumerate(at_centre):
        if not middle < 0:
            continue
        series = {name: arb_series(tests[number], prec=2) for name, tests in sloped.items()}
        errors = {name: series[name][1].abs_upper() * half for name, half in halves.items()}
        total = sum(errors.values())
        if middle + total < 0 or any(each[0] < 0 for each in series.values()):
            return None
        if total > 0:
            for name, error in errors.items():
                blame[name] += float(error / total)
    return max(halves, key=lambda name: (blame[name], halves[name]))


def _raise_if_beaten(case, target, policy):
    if case.price:
        price = case.formula(**policy).profit.best_price()
        if not price.is_finite():
            return
        policy = policy | {case.price: price.mid().fmpq()}
    earned = case.value(policy)
    if earned is not None and earned > target:
        raise Beaten(case, policy)
