"""Controls: what a replication says about printed numbers must depend on those numbers."""

import numpy as np
import pandas as pd
import pytest

from invlib._replication.results import Results
from invlib.audit.printed import is_number, like
from invlib.papers import every
from tests.controls import audit_with, moved_by_chance
from tests.support import audit_of

each_paper = pytest.mark.parametrize("key", [paper.key for paper in every()])

ABOUT_PRINTED_NUMBERS = {
    "rajan": ["table6-unexplained"],
    "singh": ["example3-sign", "table4-unrounded"],
    "manavizadeh": [
        "per-cycle",
        "profits",
        "interest-rate",
        "percentages",
        "wrong-percentages",
        "rounded-coefficients",
        "stray-digit",
        "table7-case",
    ],
    "pervin": ["time-order", "stock-balance", "cost-falls", "purchases", "no-stock", "base-case"],
}
"""Findings that rest on printed numbers, whether or not they are credited with any."""


@each_paper
def test_with_correct_numbers_the_findings_about_them_vanish(key):
    def correct(printed, recomputed):
        return printed if pd.isna(recomputed) else like(printed, recomputed)

    real, control = audit_of(key), audit_with(key, correct)
    assert Results.of(control).verdicts.reproduces[0] == "yes"
    assert control.findings.numbers.sum() == 0
    assert not {f"{key}-{name}" for name in ABOUT_PRINTED_NUMBERS.get(key, [])} & set(control.filed)

    # One that accounted for numbers may stay only for a faulty formula, and must then speak of that alone.
    formulas = set(control.statements.query("kind == 'equation'").finding)
    for name in set(real.findings.query("numbers > 0").id) & set(control.filed):
        assert name in formulas
        assert control.filed[name].evidence != real.filed[name].evidence


@each_paper
def test_with_random_numbers_next_to_nothing_is_explained(key):
    random = np.random.default_rng(0)

    def scrambled(printed, _):
        if not (is_number(printed) and "." in printed):  # a label or a count
            return printed
        return like(printed, (float(printed) or 1) * random.uniform(1.1, 1.5) ** random.choice([-1, 1]))

    control = audit_with(key, scrambled)
    results = Results.of(control)
    assert results.verdicts.reproduces[0] == "no"
    assert results.score()["explained"] <= 0.02 * results.score()["mismatch"]
    assert [name for name, finding in control.filed.items() if finding.kind == "wrong_parameter"] == []


@each_paper
def test_a_few_numbers_slightly_off_are_mostly_not_explained(key):
    """`benchmarks/controls.py` says how often that happens."""
    moved = moved_by_chance(key, seed=0)
    assert len(moved) > 0
    assert (moved.account == "explained").mean() <= 0.1
    assert (moved.account == "doubtful").mean() <= 0.3
