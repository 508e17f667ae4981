import pandas as pd
import pytest

from invlib.audit.fitting import fit_parameter
from tests.eoq import BASE, eoq, typeset


@pytest.mark.parametrize("stated", [{"A": 12.0}, {"A": 121.0}, {"h": 15.0}, {"D": 1000.0}, {"c": 0.0}])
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


def test_a_continuous_column_guides_the_fit_where_the_others_jump():
    def compute(base):
        table = eoq(base)
        return table.assign(Q=table.Q // 25 * 25 - base["A"] * 40 % 100, T=table["T"].round(1))

    printed = typeset(compute(BASE | {"A": 171}))
    assert fit_parameter(printed, compute, BASE) is None
    assert fit_parameter(printed, compute, BASE, guide="TC").value == 171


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
