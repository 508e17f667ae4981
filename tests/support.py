"""Checks that every model is put through. Each paper's tests say how its policies are laid out."""

import ctypes
import os
from functools import cache
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import strategies as st
from scipy.optimize import differential_evolution
from scipy.stats import qmc

from invlib._core.scenarios import sample
from invlib.papers import find


def scenarios(base, size, spread=10, seed=0):
    """Seeded valid parameters, each within a factor `spread` of `base`."""
    return [type(base)(**row) for row in sample(base, size, spread, seed).to_dict("records")]


def any_params(base, spread=4):
    """The same, as a Hypothesis strategy."""
    return st.integers(0, 10**6).map(lambda seed: scenarios(base, 1, spread, seed)[0])


share = st.floats(0, 1, allow_subnormal=False)


def assert_methods_agree(paper, params, **policy):
    """The closed forms equal quadrature to 1e-9: each term, and the total unless the terms cancel."""
    closed, integrated = (paper.breakdown(params, **policy, method=m) for m in ("closed_form", "quadrature"))
    scale = max(map(abs, integrated.values()))
    assert closed == pytest.approx(integrated, rel=1e-9, abs=1e-12 * scale)
    assert sum(closed.values()) == pytest.approx(sum(integrated.values()), rel=1e-9, abs=1e-11 * scale)


def dense_search(paper, params, policy, dimensions, method):
    """The best objective that a Sobol scan and differential evolution find, sharing nothing with `solve`.

    `policy(params, *shares)` maps the unit cube onto the policies to try.
    """
    sign = -1 if paper.MODEL.maximise else 1

    def loss(shares):
        values = sign * paper.objective(params, **policy(params, *shares), method=method)
        return np.nan_to_num(values, nan=1e100, posinf=1e100, neginf=1e100).clip(max=1e100)

    points = qmc.Sobol(dimensions, rng=0).random(512)
    start = points[np.argsort(loss(points.T))[:24]]
    found = differential_evolution(
        loss,
        [(0, 1)] * dimensions,
        init=start,
        rng=0,
        tol=1e-9,
        maxiter=80,
        polish=False,
        vectorized=True,
        updating="deferred",
    )
    return sign * found.fun


def assert_global(paper, params, policy, dimensions, method="quadrature", **hold):
    """No policy that the search finds beats `solve` by 1e-7, and `solve` earns what it says. Returns both."""
    model, best = paper.MODEL, paper.solve(params, **hold)
    rival = dense_search(paper, params, policy, dimensions, method)
    if best.status == "unprofitable":
        assert rival <= 0, params
    elif best.status == "optimal":
        value = getattr(best, model.goal)
        assert paper.objective(params, **model.policy(best), method=method) == pytest.approx(value, rel=1e-8)
        assert (rival - value if model.maximise else value - rival) <= 1e-7 * abs(value), params
    return best, rival


def assert_continuous(paper, name, at, **others):
    """At a removable singularity, and 1e-9 to either side, the optimum is the same and quadrature agrees."""
    model = paper.MODEL
    exact = paper.solve(paper.Params(**others | {name: at}))
    assert exact.status == "optimal"
    for value in (at, at + 1e-9, at - 1e-9):
        if model.parameters[name].allows(value):
            params = paper.Params(**others | {name: value})
            best = paper.solve(params)
            assert getattr(best, model.goal) == pytest.approx(getattr(exact, model.goal), rel=1e-6)
            assert_methods_agree(paper, params, **model.policy(best))


def rescaled(quantities, values, money=1.0, time=1.0):
    """`values` where one old unit of money is `money` new ones, and one of time is `time` new ones."""

    def factor(unit):
        total = 1.0
        for k, part in enumerate(unit.split("/")):
            power = (2 if part.endswith("²") else 1) * (-1 if k else 1)
            total *= {"money": money, "time": time}.get(part.rstrip("²"), 1) ** power
        return total

    return {name: values[name] * factor(q.unit) if q.unit else values[name] for name, q in quantities.items()}


def assert_unit_free(paper, params, money=1.0, time=1.0, **adjusted):
    """In other units the optimum is the same policy. `adjusted` overrides rescaled parameters."""
    model = paper.MODEL
    best = paper.solve(params).as_dict()
    other = paper.solve(
        paper.Params(**rescaled(model.parameters, vars(params), money, time) | adjusted)
    ).as_dict()
    assert other["status"] == best["status"]
    if best["status"] == "optimal":
        back = rescaled(model.results, other, 1 / money, 1 / time)
        for name, value in back.items():
            assert value == (best[name] if isinstance(value, str) else pytest.approx(best[name], 1e-5, 1e-8))


def skip_under_wine(reason="Dask and Python's ProcessPoolExecutor hang under Wine, even without invlib"):
    if os.name == "nt" and hasattr(ctypes.windll.ntdll, "wine_get_version"):
        pytest.skip(reason)


def without_pixels():
    """Within this, figures are built but not turned into PNGs, which would only cost time."""
    return patch("invlib._replication.plots.FigureCanvasAgg")


@cache
def audit_of(key):
    """A paper's audit, run once for all the tests that only read it."""
    return find(key).audit()
