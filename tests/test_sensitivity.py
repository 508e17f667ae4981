import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from invlib import check
from invlib.audit.printed import cut
from invlib.audit.sensitivity import check_percentages, screen
from tests.eoq import BASE, STEPS, eoq, typeset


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
    assert flags({("h+0", "Q"): "379.4735"}) == []  # two units of the last digit prove nothing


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


# -- Steps, repeated rows, and who is to blame


def block(changes=(-30, -20, -10, 0, 10, 20, 30), **columns):
    """One block, sound but for the `columns` given."""
    size = np.sqrt(1 + np.array(changes) / 100)
    results = pd.DataFrame({"Q": 379.47 * size, "T": 4.2164 * size, "TC": 569.21 * size})
    results = results.assign(**columns).map("{:.3f}".format)
    return pd.DataFrame({"parameter": "A", "% change": changes}).join(results)


def blamed(table, **options):
    findings = check(table, minimise="TC", **options).findings
    return {finding.cause: finding.cells for finding in findings.itertuples()}


@pytest.mark.parametrize(("rows", "jump"), [(3, 70), (3, -70), (2, 45), (5, -200)])
def test_a_step_is_found_between_its_two_rows(rows, jump):
    table = block(TC=lambda sound: sound.TC + jump * (sound.index < rows))
    before, after = (
        f"A {change:+d}%".replace("+0", "0") for change in table["% change"][rows - 1 : rows + 1]
    )
    assert blamed(table) == {"step": [(before, "TC"), (after, "TC")]}


def test_a_kink_and_a_policy_that_jumps_under_a_smooth_objective_are_sound():
    assert blamed(block(Q=lambda sound: sound.Q.clip(upper=390))) == {}
    jumps = np.arange(7) > 3
    assert blamed(block(Q=lambda sound: sound.Q + 100 * jumps, T=lambda sound: sound["T"] + jumps)) == {}


@pytest.mark.parametrize("row", [0, 1, 3, 6])
@pytest.mark.parametrize("error", [-300, 90])
@pytest.mark.parametrize("costs", [[], ["A"]])
def test_only_the_odd_cell_is_blamed(row, error, costs):
    table = block(TC=lambda sound: sound.TC + error * (sound.index == row))
    label = f"A {table['% change'][row]:+d}%".replace("+0", "0")
    assert {cell for cells in blamed(table, costs=costs).values() for cell in cells} == {(label, "TC")}


def test_of_two_base_rows_the_one_off_its_trend_is_blamed():
    first = block(TC=lambda sound: sound.TC + 9 * (sound.index == 3))
    assert blamed(pd.concat([first, block().assign(parameter="D")])) == {"base": [("A 0%", "TC")]}


def test_a_row_printed_again_with_or_without_its_label():
    table = block()
    table.iloc[-1, 2:] = table.iloc[0, 2:]
    assert blamed(table) == {"repeat": [("A +30%", "Q"), ("A +30%", "T"), ("A +30%", "TC")]}
    table.iloc[-1] = table.iloc[0]
    assert {row for row, _ in blamed(table)["repeat"]} == {"A -30% (line 7)"}


def test_a_base_row_printed_again_and_a_plateau_are_no_repeats():
    assert blamed(block((0, -20, -10, 0, 10, 20))) == {}
    assert (
        blamed(block().pipe(lambda table: table.assign(Q=table.Q[0], T=table["T"][0], TC=table.TC[0]))) == {}
    )


def test_a_table_with_no_trend_to_test_is_not_called_consistent():
    assert check(block()[:1], minimise="TC").judgement.startswith("Not tested")
    assert check(block(), minimise="TC").judgement.startswith("Consistent")


def test_a_smooth_peak_is_sound_and_an_odd_first_cell_is_found_beside_it():
    x = np.arange(1, 9) / 10
    printed = pd.DataFrame(
        {"x": x, "total": 1200 + 300 * x - 480 * x**2, "profit": 800 + 90 * x - 250 * x**2}
    )
    assert not check(printed.map("{:.2f}".format), maximise="profit").flagged
    printed.loc[0, "total"] = 887
    assert check(printed.map("{:.2f}".format), maximise="profit").findings.cells.tolist() == [
        [("x=0.10", "total")]
    ]


def test_levels_that_grow_by_factors_leave_no_outlier():
    w = np.array([0.1, 0.5, 1, 5])
    printed = pd.DataFrame({"w": w, "T": np.sqrt(3 / w + 0.4), "TC": 200 / np.sqrt(3 / w + 0.4)})
    assert not check(printed.map("{:.4f}".format), minimise="TC").flagged


def test_constant_results_that_are_taken_for_parameters_count_as_unchecked():
    printed = pd.DataFrame({"E": [3, 6, 9, 12], "w": 68.8, "q": 16, "profit": [565.6, 625.6, 685.6, 745.6]})
    assert "8 of 12 numbers went unchecked" in check(printed, maximise="profit").judgement
    assert "unchecked" not in check(printed, maximise="profit", inputs="E").judgement


def test_one_slight_bump_is_suspicious_and_several_are_noise():
    def bumped(row):
        return 50 + 0.001 * np.arange(7) + 0.03 * (np.arange(7) == row)

    assert blamed(block(Q=bumped(2))) == {"outlier": [("A -10%", "Q")]}
    assert blamed(block(Q=bumped(2), T=bumped(4))) == {}


def test_an_odd_cell_is_found_on_a_steep_curve():
    steep = 1000 - 100.0 * np.arange(7) + 30 * (np.arange(7) == 4)
    assert blamed(block(Q=steep)) == {"outlier": [("A +10%", "Q")]}


def test_a_slight_bump_is_judged_by_the_other_blocks():
    steps = pd.DataFrame({"parameter": np.repeat(list("AhD"), 7), "change": list(range(-30, 40, 10)) * 3})
    smooth = 50 + steps.change / 1000 + 0.2 * (steps.index == 2)

    def strays(Q):
        return [flag.cells for flag in screen(Q.map("{:.4f}".format).to_frame("Q"), steps, None, False)]

    assert strays(smooth) == [((2, "Q"),)]
    assert strays(smooth + 0.03 * (steps.change.abs() == 10) * (steps.parameter != "A")) == []
