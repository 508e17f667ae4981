"""Proving with SymPy that a formula equals its definition. Too slow for a notebook, so the tests do it."""

from collections import Counter
from functools import cache, reduce
from math import prod
from operator import or_

import sympy as sp


def integrated(expression):
    """Each integral by an antiderivative, innermost first. Rates and their differences are taken as nonzero."""

    def by_antiderivative(integral):
        value = integral.function
        for variable, low, high in integral.limits:
            primitive = 0
            for term in sp.Add.make_args(expanded(value, variable)):
                constant, varying = term.as_independent(variable, as_Add=False)
                primitive += constant * antiderivative(sp.powsimp(varying, combine="exp"), variable)
            value = primitive.subs(variable, high) - primitive.subs(variable, low)
        return value

    return expression.replace(lambda part: isinstance(part, sp.Integral), by_antiderivative)


def expanded(expression, variable):
    """A sum of products, with whatever lacks `variable` left whole."""
    held = {}

    def hold(part):
        if part.is_Atom:
            return part
        if not part.has(variable):
            return held.setdefault(part, sp.Dummy())
        return part if isinstance(part, sp.exp | sp.log) else part.func(*map(hold, part.args))

    flat = sp.expand(hold(expression), power_exp=False, log=False)
    return flat.xreplace({dummy: part for part, dummy in held.items()})


def antiderivative(term, variable):
    """t^n e^(r t + k) by its formula, which SymPy finds only slowly, and anything else by SymPy."""
    exponents = [factor.exp for factor in sp.Mul.make_args(term) if isinstance(factor, sp.exp)]
    if len(exponents) == 1:
        growth, rate = sp.exp(exponents[0]), sp.expand(sp.diff(exponents[0], variable))
        polynomial = sp.Mul(*(f for f in sp.Mul.make_args(term) if not isinstance(f, sp.exp)))
        if rate != 0 and not rate.has(variable) and polynomial.is_polynomial(variable):
            orders = range(sp.degree(polynomial, variable) + 1)
            return growth * sum(
                (-1) ** k * sp.diff(polynomial, variable, k) / rate ** (k + 1) for k in orders
            )
    inner = [
        part.args[0] for part in term.atoms(sp.log, sp.Pow) if part.args[0].is_Add and part.has(variable)
    ]
    if inner and not (slope := sp.diff(inner[0], variable)).has(variable):
        # With a linear argument as the variable, SymPy keeps to the real branch of the logarithm.
        w = sp.Dummy(positive=True)
        in_w = term.subs(inner[0], w).subs(variable, (w - inner[0].subs(variable, 0)) / slope)
        return sp.integrate(in_w, w, conds="none").subs(w, inner[0]) / slope
    return sp.integrate(term, variable, conds="none")


def is_zero(expression):
    """Whether an expression cancels, with its exponentials and logarithms taken as unknowns of their own.

    Each logarithm is split over the factors of its argument, which is valid up to a constant multiple of i pi.
    The notebooks' comparison at real points rules that out.
    """
    unknowns = {}

    def unknown(key):
        return unknowns.setdefault(key, sp.Dummy())

    def logarithm(part):
        factors = [factor.as_base_exp() for factor in sp.Mul.make_args(sp.factor(sp.together(part.args[0])))]
        return sum(
            power
            if base == sp.E
            else power * unknown(("log", -base if base.could_extract_minus_sign() else base))
            for base, power in factors
            if base != -1
        )

    def exponential(part):
        terms = [term.as_coeff_Mul() for term in sp.Add.make_args(sp.expand(part.args[0]))]
        return sp.Mul(*(unknown(("exp", rest)) ** times for times, rest in terms))

    plain = expression.replace(lambda part: isinstance(part, sp.exp), exponential)
    plain = plain.replace(lambda part: isinstance(part, sp.log), logarithm)
    if not plain.free_symbols:
        return plain == 0
    if plain.is_rational_function():
        return numerator(plain) == 0
    return sp.simplify(plain) == 0


def numerator(expression):
    """The numerator of a rational function. Its divisors are kept as factors, which spares every search for a gcd."""
    ring = sp.ring(list(expression.free_symbols), sp.QQ)[0]

    @cache
    def fraction(part):
        if part.is_Atom:
            return ring(part), Counter()
        if part.is_Pow:
            (above, below), power = fraction(part.base), abs(int(part.exp))
            if part.exp < 0:
                above, below = ring(prod(below.elements())), Counter([above])
            return above**power, Counter({factor: power * times for factor, times in below.items()})
        aboves, belows = zip(*map(fraction, part.args), strict=True)
        if part.is_Mul:
            return prod(aboves), sum(belows, Counter())
        common = reduce(or_, belows)
        return sum(a * prod((common - b).elements()) for a, b in zip(aboves, belows, strict=True)), common

    return fraction(expression)[0]


def is_identity(formulas, name):
    """Whether the right form of a formula equals its definition for all values of the symbols."""
    return is_zero(
        integrated(formulas.expression(name) - formulas.expression(formulas.formulas[name].definition))
    )
