"""A sheet of corrections holds together, and each of its entries stands alone."""

import re
from copy import copy
from dataclasses import replace

import numpy as np
import pytest

from invlib._replication.markdown import sheet
from invlib.audit.formulas import agree, evaluate
from invlib.papers import every, find
from tests.support import audit_of

each_paper = pytest.mark.parametrize("key", [paper.key for paper in every()])


def on_the_sheet(key):
    return [finding for finding in audit_of(key).filed.values() if not finding.remark]


def departing(key, corrections):
    """The formulas that differ from their definitions once these corrections, and no others, are applied to all."""
    formulas = find(key).formulas
    texts = {name: formula.printed for name, formula in formulas.formulas.items()}
    for name, wrong, right in (edit for correction in corrections for edit in correction.edits):
        assert wrong in texts[name]
        texts[name] = texts[name].replace(wrong, right)
    applied = copy(formulas)
    applied._parsed = {}
    applied.formulas = {
        name: replace(f, printed=texts[name], corrected="", slips={}) for name, f in formulas.formulas.items()
    }
    departs = []
    for name, points in audit_of(key).points.items():
        ours = evaluate(applied.expression(name), points, {})
        defined = evaluate(formulas.expression(formulas.formulas[name].definition), points, {})
        if not agree(*np.broadcast_arrays(ours, defined)):
            departs.append(name)
    return departs


@each_paper
def test_with_the_whole_sheet_applied_every_formula_is_what_it_is_defined_as(key):
    assert set(audit_of(key).points) == set(find(key).formulas.formulas)
    assert departing(key, [line for finding in on_the_sheet(key) for line in finding.corrections]) == []


def test_a_sheet_with_a_line_left_out_does_not_hold():
    lines = [line for finding in on_the_sheet("yang") for line in finding.corrections if line.edits]
    for left_out in lines:
        assert left_out.edits[0].name in departing("yang", [line for line in lines if line is not left_out])


@each_paper
def test_every_entry_has_its_lines_its_size_and_a_question_if_it_is_inferred(key):
    for finding in on_the_sheet(key):
        assert finding.corrections, finding.name
        assert finding.size is not None or finding.blocks_method or finding.doubtful, finding.name
        assert finding.confidence != "inferred" or "?" in finding.for_authors, finding.name


@each_paper
def test_no_formula_that_the_sheet_corrects_is_called_proved(key):
    statements = audit_of(key).statements
    proved = set(statements.source[statements.basis == "proved"])
    faulty = statements.query("kind == 'equation' and verdict != 'holds'")
    places = {line.place for finding in on_the_sheet(key) for line in finding.corrections}
    assert proved & {*faulty.source, *places} == set()


@each_paper
def test_it_ends_with_the_examples_and_uses_none_of_our_terms(key):
    text = sheet(find(key), audit_of(key))
    assert len(audit_of(key).examples.table) > 0
    assert re.findall(r"(?i)\b(?:doubtful|ruled out|untestable|major|minor|remark|finding)s?\b", text) == []
