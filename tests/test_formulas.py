"""Printed formulas: compared, displayed and proved from one transcription."""

import dataclasses
from types import SimpleNamespace

import numpy as np
import pytest

from invlib.audit import Audit, Finding
from invlib.audit.formulas import Formula, Formulas
from tests.proofs import is_identity

POINTS = SimpleNamespace(D=np.array([3.0, 5.0]), r=np.array([0.2, 0.7]), T=np.array([1.5, 2.0]), t=0.5)
STOCK = Formula(
    "Eq. 1", "I", "The stock.", "D/r*(exp(r*(T - t)) - 1)", "Integral(D*exp(r*(u - t)), (u, t, T))"
)
AREA = Formula(
    "Eq. 2",
    "H",
    "Its area.",
    "D/r**2*(exp(r*T) + r*T - 1)",
    "Integral(stock, (t, 0, T))",
    corrected="D/r**2*(exp(r*T) - r*T - 1)",
    fault="sign",
)
SIGN = Finding("sign", "equation", "A sign is wrong.")


def formulas(**changes):
    symbols = {"D": "D", "r": r"\theta", "T": "T", "t": "t", "u": "u"}
    return Formulas(symbols, {"stock": STOCK, "area": dataclasses.replace(AREA, **changes)})


def checked(**changes):
    audit = Audit("paper")
    formulas(**changes).check(audit, POINTS, [SIGN])
    return audit


def test_a_faulty_formula_fails_and_stands_beside_its_correction():
    audit = checked()
    assert audit.statements[["verdict", "basis"]].to_numpy().tolist() == [
        ["holds", "proved"],
        ["fails", "counterexample"],
    ]
    assert audit.statements.finding.tolist() == ["", "paper-sign"]
    _, printed, correct, edits = formulas().correction("Eq. 2", *formulas().edits("area"))
    assert (r"\boxed{\theta T}" in printed, r"\boxed{- \theta T}" in correct) == (True, True)
    assert edits == (("area", AREA.printed, AREA.corrected),)
    assert formulas().display("area").count("boxed") == 2


def test_with_the_formula_put_right_the_finding_vanishes():
    assert checked(printed=AREA.corrected).filed == {}


def test_a_correction_that_is_wrong_itself_is_an_error():
    with pytest.raises(ArithmeticError, match=r"Eq\. 2"):
        checked(corrected="D/r**2*(exp(r*T) - 1)")


def test_the_prover_proves_only_what_is_true():
    assert is_identity(formulas(), "area")
    assert not is_identity(formulas(corrected=""), "area")
    assert not is_identity(formulas(corrected=f"{AREA.corrected} + log(1 + r*T)/10**12"), "area")


@pytest.mark.parametrize(
    ("printed", "latex"),
    [
        ("T - (D - t)", r"T - \left(D - t\right)"),
        ("-D/r*(T - 1)", r"- \frac{D}{\theta} \left(T - 1\right)"),
        ("1/(r*T)*D**2/2", r"\frac{1}{\theta T} \frac{D^{2}}{2}"),
        ("-(T + t)*D", r"- \left(T + t\right) D"),
        ("2*3*T - t*(-D)", r"2 \cdot 3 T + t D"),
    ],
)
def test_terms_keep_their_order_and_their_meaning(printed, latex):
    assert f"H = {latex} " in formulas(printed=printed, corrected="").display("area")


def test_a_divisor_too_wide_for_a_line_is_broken_too():
    wide = " + ".join(f"exp({k}*r*T)" for k in range(2, 14))
    shown = formulas(printed=f"1/({wide})*(D + T)", corrected="").display("area")
    assert r"\Big[ D + T \Big] \div \Big( e^{2 \theta T} +" in shown
    assert shown.count(r"\\") >= 1
