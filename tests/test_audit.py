import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from invlib.audit import Audit, Finding, read_printed
from invlib.audit.contradictions import find_contradictions
from invlib.audit.printed import cut, interval, like, verdict
from invlib.audit.slips import explain_slips, find_slips
from invlib.audit.trends import Trends
from invlib.audit.verdict import score, verdict_of
from tests.eoq import BASE, STEPS, eoq, typeset

FAULT = Finding("fault", "equation", "A term is missing.")
DAMAGE = Finding("damage", "equation", "A term is cut off.", confidence="possibly_extraction")


# -- Printed numbers


@pytest.mark.parametrize(
    ("printed", "value", "expected"),
    [
        ("1.50", 1.504, "match"),
        ("1.50", 1.509, "match"),
        ("-1.50", -1.509, "match"),
        ("1.50", 1.492, "last_digit"),
        ("1.50", 1.52, "mismatch"),
        ("1.5", 1.52, "match"),
        ("11", 12, "mismatch"),
        ("1.50", np.nan, "mismatch"),
        ("II", "II", "match"),
        ("II", 2, "mismatch"),
    ],
)
def test_the_printed_precision_decides_the_verdict(printed, value, expected):
    assert verdict(printed, value) == expected


@given(st.floats(-1e4, 1e4), st.integers(0, 5))
def test_rounding_and_truncating_both_match(value, places):
    for text in (f"{value:.{places}f}", f"{cut(value, places):.{places}f}"):
        low, high = interval(text)
        assert verdict(text, value) == "match"
        assert low - 1e-9 <= value <= high + 1e-9


def test_a_transcription_keeps_its_trailing_zeros(tmp_path):
    (tmp_path / "t.csv").write_text("# a note\nrow,s,Q\nbase,496.00,\n")
    assert read_printed(tmp_path / "t.csv").loc["base"].tolist() == ["496.00", ""]
    assert like("496.00", 496.0049, 1) == "496.005"


# -- The record


def test_a_finding_accounts_only_for_what_its_alternative_gives():
    audit = Audit("paper")
    printed = pd.DataFrame({"x": ["1.00", "2.50", "3.50", ""], "y": "7"}, list("abcd"))
    audit.compare("Table 1", printed, pd.DataFrame({"x": [1, 2, 3, 4]}, list("abcd")), untestable=["y"])
    audit.explain(Finding("close", "equation", "Nearly."), "Table 1", pd.DataFrame({"x": [3.48]}, ["c"]))
    audit.explain(FAULT, "Table 1", pd.DataFrame({"x": [1, 2.5]}, ["a", "b"]))
    numbers = audit.numbers.query("quantity == 'x'")
    assert numbers.verdict.tolist() == ["match", "mismatch", "mismatch"]
    assert numbers.finding.tolist() == ["", "paper-fault", ""]
    assert (audit.numbers.verdict == "untestable").sum() == 4
    assert audit.findings[["id", "numbers"]].to_numpy().tolist() == [["paper-fault", 1]]


@pytest.mark.parametrize("fields", [{"kind": "typo"}, {"kind": "claim", "confidence": "sure"}])
def test_a_finding_keeps_to_the_vocabulary(fields):
    with pytest.raises(ValueError, match="finding x"):
        Finding("x", summary="", **fields)


def test_what_is_ruled_out_or_doubtful_is_not_explained():
    audit, printed = Audit("paper"), pd.DataFrame({"x": ["1.0", "2.5", "3.5", "4.5", "5.5"]}, list("abcde"))
    table = audit.compare("Table 1", printed, pd.DataFrame({"x": [1.0, 2, 3, 4, 0]}, list("abcde")))
    audit.explain(FAULT, "Table 1", pd.DataFrame({"x": [2.5]}, ["b"]))
    audit.rule_out(FAULT, "Table 1", table.mask([("c", "x")]))
    audit.rule_out(DAMAGE, "Table 1", table.mask([("d", "x")]))
    assert audit.numbers.account.tolist() == ["", "explained", "ruled_out", "doubtful", "unexplained"]
    assert audit.numbers.gap.tolist() == pytest.approx([0, 1 / 4, 1 / 6, 1 / 8, np.nan], nan_ok=True)
    counts = score(audit.numbers, audit.findings)
    assert (counts["explained"], counts["findings"]) == (1, 1)


@pytest.mark.parametrize(
    ("fields", "weight"),
    [
        ({"size": 1.0}, "major"),
        ({"size": 0.99}, "minor"),
        ({}, "minor"),
        ({"blocks_method": True}, "major"),
        ({"size": 50, "remark": True}, "remark"),
        ({"size": 50, "confidence": "possibly_extraction"}, "remark"),
    ],
)
def test_weight_follows_from_size(fields, weight):
    assert Finding("x", "claim", "", **fields).weight == weight


def test_damage_to_our_copy_fails_no_statement():
    audit = Audit("paper")
    for holds, fault in ((True, FAULT), (False, DAMAGE), (False, FAULT)):
        audit.state("(1)", "equation", "It is so.", holds, "", fault)
    assert audit.statements[["verdict", "finding", "basis"]].to_numpy().tolist() == [
        ["holds", "", "sampled"],
        ["untestable", "paper-damage", ""],
        ["fails", "paper-fault", "counterexample"],
    ]


@pytest.mark.parametrize(
    ("factors", "reproduces", "gap"),
    [
        ((1, 1), "yes", "none"),
        ((1, 1.5), "partly", "50% in Table 2"),
        ((1.005, 1.005), "nearly", "typically 0.50%"),
        ((8, 8), "no", "typically 700%"),
    ],
)
def test_the_verdict_tells_a_small_gap_from_a_large_one(factors, reproduces, gap):
    audit = Audit("paper")
    for number, factor in enumerate(factors, 1):
        audit.compare(f"Table {number}", typeset(eoq(BASE) * factor), eoq(BASE))
    assert verdict_of(audit)[1:3] == (reproduces, gap)


def test_a_claim_is_judged_by_the_model_at_the_printed_precision():
    audit, recomputed = Audit("paper"), STEPS.assign(value=STEPS.change).join(eoq(BASE))
    printed = recomputed.copy()
    printed.loc["A+20", "TC"] = 0
    trends = Trends(audit, printed, recomputed)
    for claim in ({"Q": "+A -h"}, {"TC": "+A"}, {"Q": "=h"}, {"Q": "+c"}):
        trends.claim("text", "a claim", **claim)
    Trends(audit, printed, recomputed, resolution={"T": 1}).claim("text", "too slight to fail", T="-A")
    Trends(audit, printed, None).claim("text", "with no model, the print judges", TC="+A")
    assert audit.statements.verdict.tolist() == ["holds", "holds", "fails", "untestable", "holds", "fails"]
    assert "In the printed table, TC goes both ways as A rises" in audit.statements.evidence[1]


@pytest.mark.parametrize(
    ("cells", "blamed"),
    [
        ({("A+10", "Q"): "351.2345"}, [("A+10", "Q")]),
        ({("A+10", "Q"): "397.9990"}, []),  # wrong, but the printed T cannot tell
        ({("A+10", "Q"): "351.2345", ("A+10", "TC"): "1.00"}, []),  # not alone in its row
    ],
)
def test_a_cell_that_contradicts_its_row(cells, blamed):
    table = Audit("paper").compare("Table 1", typeset(eoq(BASE), cells), eoq(BASE))
    found = find_contradictions(table, table.recomputed, ["Q"], "T", lambda row, given: given["Q"] / 900)
    assert [(cell.row, cell.column) for cell in found] == blamed


# -- Slips. The cell (A+10, Q) is 397.9950.


@pytest.mark.parametrize(
    ("text", "causes"),
    [
        ("347.9950", ["digit"]),
        ("397.9957", ["digit"]),
        ("379.9950", ["transposed"]),
        ("395.9970", ["transposed"]),
        ("-397.9950", ["sign"]),
        ("39.79950", ["decimal"]),
        ("3979.9500", ["decimal"]),
        ("360.0000", ["copied"]),
        ("398.1234", []),
    ],
)
def test_each_slip_is_named(text, causes):
    slips = find_slips(typeset(eoq(BASE), {("A+10", "Q"): text}), eoq(BASE))
    assert [(slip.cause, slip.cells) for slip in slips] == [(c, (("A+10", "Q"),)) for c in causes]


def test_exchanged_columns_are_one_slip():
    printed = typeset(eoq(BASE)).rename(columns={"Q": "T", "T": "Q"})
    (slip,) = find_slips(printed, eoq(BASE))
    assert (slip.cause, len(slip.cells)) == ("columns", 30)


def test_a_column_that_is_merely_close_is_not_explained():
    table = eoq(BASE)
    assert find_slips(typeset(table.assign(T=table["T"] + 0.0003)), table) == []


def test_digits_are_not_blamed_in_a_row_that_is_wrong_throughout():
    cells = {("A+10", "Q"): "347.9950", ("A+10", "T"): "0.3867", ("A+10", "TC"): "7721.13"}
    assert find_slips(typeset(eoq(BASE), cells), eoq(BASE)) == []


def test_a_wrong_count_is_not_called_a_copy():
    printed = pd.DataFrame({"N": ["9", "9", "9", "11"]})
    assert find_slips(printed, pd.DataFrame({"N": [9, 9, 12, 11]})) == []


def test_nothing_is_a_slip_where_most_of_the_table_is_wrong():
    assert find_slips(typeset(eoq(BASE | {"A": 150}), {("A+10", "Q"): "347.9950"}), eoq(BASE)) == []


def test_not_even_a_changed_sign_is_offered_where_most_of_the_table_is_wrong():
    cell, wrong = {("h+0", "T"): "-0.4216"}, eoq(BASE) * 1.0713
    assert [slip.cause for slip in find_slips(typeset(eoq(BASE), cell), eoq(BASE))] == ["sign"]
    assert find_slips(typeset(wrong, cell), eoq(BASE)) == []


def test_slips_are_filed_by_cause():
    audit, cells = Audit("paper"), {("A+10", "Q"): "347.9950", ("h+0", "T"): "-0.4216"}
    audit.compare("Table 2", typeset(eoq(BASE), cells), eoq(BASE))
    explain_slips(audit, "Table 2", doubtful=("sign",))
    assert audit.findings[["id", "confidence", "numbers"]].to_numpy().tolist() == [
        ["paper-table2-sign", "possibly_extraction", 1],
        ["paper-table2-digit", "inferred", 1],
    ]
