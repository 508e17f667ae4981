import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from invlib.audit import Audit, Finding, read_printed
from invlib.audit.contradictions import find_contradictions
from invlib.audit.fitting import fit_parameter
from invlib.audit.printed import cut, interval, like, verdict
from invlib.audit.sensitivity import check_percentages, screen
from invlib.audit.slips import explain_slips, find_slips
from invlib.audit.trends import Trends
from invlib.audit.verdict import score, verdict_of

FAULT = Finding("fault", "equation", "A term is missing.")
DAMAGE = Finding("damage", "equation", "A term is cut off.", confidence="possibly_extraction")
BASE = {"A": 120.0, "h": 1.5, "c": 8.0, "D": 900.0}
STEPS = pd.DataFrame([(n, c) for n in "AhD" for c in (-20, -10, 0, 10, 20)], columns=["parameter", "change"])
STEPS.index = [f"{name}{change:+d}" for name, change in STEPS.to_numpy()]


def eoq(base):
    """A sensitivity table of the classical order quantity."""
    x = {k: v * (1 + (STEPS.parameter == k) * STEPS.change / 100) for k, v in base.items()}
    Q = np.sqrt(2 * x["A"] * x["D"] / x["h"])
    return pd.DataFrame({"Q": Q, "T": Q / x["D"], "TC": x["h"] * Q + x["c"] * x["D"]})


def typeset(table, cells=None):
    printed = table.map("{:.4f}".format).assign(TC=table.TC.map("{:.2f}".format)).astype(object)
    for cell, text in (cells or {}).items():
        printed.at[cell] = text
    return printed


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


def test_slips_are_filed_by_cause():
    audit, cells = Audit("paper"), {("A+10", "Q"): "347.9950", ("h+0", "T"): "-0.4216"}
    audit.compare("Table 2", typeset(eoq(BASE), cells), eoq(BASE))
    explain_slips(audit, "Table 2", doubtful=("sign",))
    assert audit.findings[["id", "confidence", "numbers"]].to_numpy().tolist() == [
        ["paper-table2-sign", "possibly_extraction", 1],
        ["paper-table2-digit", "inferred", 1],
    ]


# -- Fitting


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


# -- Checks that need no model


def flags(cells=None, steps=STEPS, **options):
    found = screen(typeset(eoq(BASE), cells).loc[steps.index], steps, "TC", False, **options)
    return [(flag.check, flag.impossible, flag.cells) for flag in found]


@given(st.floats(1, 500), st.floats(0.01, 50), st.integers(0, 4), st.integers(0, 2**32 - 1))
def test_no_mix_of_rounding_and_truncation_makes_a_true_table_impossible(A, h, places, seed):
    table = eoq(BASE | {"A": A, "h": h})
    table["TC %"] = 100 * (table.TC / table.TC["A+0"] - 1)
    mixed = table.mask(np.random.default_rng(seed).random(table.shape) < 0.5, cut(table, places))
    printed = mixed.map(lambda value: f"{value:.{places}f}")
    found = screen(printed, STEPS, "TC", False, costs="Ah", percentages={"TC %": "TC"})
    assert not any(flag.impossible for flag in found)


def test_a_true_table_raises_no_flag():
    assert flags(costs="Ah") == []


def test_base_rows_that_disagree_are_impossible():
    assert flags({("h+0", "Q"): "379.4736"}) == [("base", True, (("h+0", "Q"),))]
    assert [row for _, _, ((row, _),) in flags(base={"Q": "379.48"})] == ["A+0", "h+0", "D+0"]


def test_a_table_of_values_needs_its_base_stated_to_call_that_impossible():
    steps = STEPS.assign(value=STEPS.parameter.map(BASE) * (1 + STEPS.change / 100)).drop(columns="change")
    cells = {("h+0", "Q"): "379.4736"}
    assert flags(cells, steps) == [("base", False, (("h+0", "Q"),))]
    assert flags(cells, steps, stated=BASE) == [("base", True, (("h+0", "Q"),))]


def test_a_turn_in_the_objective_is_impossible_only_for_a_cost():
    cells = {("A+20", "TC"): "7790.00"}
    assert ("direction", False, (("A+10", "TC"), ("A+20", "TC"))) in flags(cells)
    assert not any(impossible for _, impossible, _ in flags(cells))
    assert flags(cells, costs=["A"])[0] == ("cost", True, (("A+10", "TC"), ("A+20", "TC")))


def test_a_profit_must_not_rise_with_a_cost():
    found = screen(typeset(eoq(BASE)), STEPS, "TC", True, costs=["h"])
    assert [(flag.check, flag.impossible, len(flag.cells)) for flag in found] == [("cost", True, 5)]


def test_repeated_and_stray_cells_are_suspicious():
    assert flags({("A+20", "Q"): "397.9950"}) == [("repeat", False, (("A+20", "Q"),))]
    assert flags({("A+10", "Q"): "347.9950"}) == [("outlier", False, (("A+10", "Q"),))]


def test_blocks_without_base_rows_must_enclose_one_base():
    steps, printed = STEPS[STEPS.change != 0], typeset(eoq(BASE))
    printed.loc[STEPS.parameter == "h"] = typeset(eoq(BASE | {"c": 9}))
    assert flags(steps=steps) == []
    assert [flag.check for flag in screen(printed.loc[steps.index], steps, "TC", False)] == ["implied_base"]


def test_a_value_must_follow_from_its_change():
    steps = STEPS[:5].assign(value=["96", "108", "120", "123", "144"])
    assert flags(steps=steps) == [("percentage", True, (("A+10", "value"),))]


def test_percentages_are_checked_against_their_own_values():
    printed = pd.DataFrame({"x": ["38.16", "38.16", "38.16", "38.2"], "%": ["0.29", "0.26", "0.35", "0.35"]})
    (flag,) = check_percentages(printed, {"%": "x"}, {"x": "38.05"})
    assert (flag.impossible, flag.cells[0]) == (True, (2, "%"))
    assert "+0.29%, not 0.35%" in flag.evidence
