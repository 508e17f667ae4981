import pandas as pd
import pytest

from invlib.audit.fitting import fit_parameter
from tests.eoq import BASE, eoq, typeset


@pytest.mark.parametrize(
    "stated", [{"A": 12.0}, {"A": 121.0}, {"h": 15.0}, {"D": 1000.0}, {"c": 0.0}, {"A": 1.2}, {"A": 12000.0}]
)
def test_the_value_used_is_found_despite_a_slip(stated):
    fit = fit_parameter(typeset(eoq(BASE), {("A+10", "Q"): "347.9950"}), eoq, BASE | stated)
    assert (fit.parameter, fit.value, fit.rivals) == (*stated, BASE[fit.parameter], {})
    pd.testing.assert_frame_equal(fit.table, eoq(BASE))


@pytest.mark.parametrize("used", [{"c": 0.0}, {"h": 1.537}])
def test_a_value_need_be_neither_round_nor_positive(used):
    fit = fit_parameter(typeset(eoq(BASE | used)), eoq, BASE)
    assert {fit.parameter: fit.value} == used


def test_parameters_that_fit_equally_are_both_named():
    fit = fit_parameter(typeset(eoq(BASE))[["Q", "T"]], eoq, BASE | {"A": 240.0})
    assert {fit.parameter: fit.value} | fit.rivals == {"A": 120, "h": 3}


@pytest.mark.parametrize(
    "effect", [lambda shape: 1 / shape, lambda shape: 0.8**shape, lambda shape: shape**-0.2]
)
@pytest.mark.parametrize("weight", [0.3, 3])
def test_a_parameter_whose_effect_levels_off_is_not_chased(effect, weight):
    tried = []

    def compute(base):
        tried.append(base["shape"])
        return eoq(BASE) * (1 + weight * effect(base["shape"]))

    assert fit_parameter(typeset(eoq(BASE) * 0.98), compute, {"shape": 4}) is None
    assert max(tried) <= 40


def test_a_parameter_that_must_be_whole():
    def compute(base):
        if base["c"] % 1:
            raise ValueError("c must be whole")
        return eoq(base)

    assert fit_parameter(typeset(eoq(BASE)), compute, BASE | {"c": 5}).value == 8


@pytest.mark.parametrize(
    "printed",
    [
        typeset(eoq(BASE)),
        typeset(eoq(BASE | {"A": 150, "c": 9})),
        typeset(eoq(BASE | {"A": 150}) * 1.0001),
        typeset(eoq(BASE | {"c": 9}))[:2],
    ],
    ids=["nothing wrong", "two wrong", "only close", "too few numbers"],
)
def test_no_fit_is_forced(printed):
    assert fit_parameter(printed, eoq, BASE) is None
