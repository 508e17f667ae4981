"""The judgement, the harmless causes and the leads, on made-up tables of an order quantity with backorders."""

import json
from math import ceil, sqrt
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from invlib import check

PARAMS = {"A": 120, "h": 1.5, "s": 4, "D": 900, "c": 2.5}
DECIMALS = {"T": 4, "f": 4, "Q": 3, "TC": 3}


def objective(T, f, A, h, s, D, c):
    """`f` is the share of the cycle with stock."""
    return {"TC": A / T + D * T * (h * f**2 + s * (1 - f) ** 2) / 2 + c * D, "Q": D * T}


def solve(A, h, s, D, c):
    f = s / (h + s)
    T = sqrt(2 * A / (D * h * f))
    return {"T": T, "f": f} | objective(T, f, A, h, s, D, c)


MODEL = SimpleNamespace(PARAMS=PARAMS, solve=solve, objective=objective)
SOLVE_ONLY = SimpleNamespace(PARAMS=PARAMS, solve=solve)


def table(paper=lambda best, given: {}, base=None, decimals=None, **blocks):
    """A table whose authors print `paper(optimum, parameters)` in place of the optimum's results."""
    base, rows = PARAMS | (base or {}), []
    for name in "AhsD":
        for change in (-30, -10, 20, 40):
            given = base | {name: base[name] * (1 + change / 100)}
            results = solve(**given)
            results |= blocks.get(name, paper)(results, given)
            texts = {
                key: f"{results[key]:.{places}f}" for key, places in (DECIMALS | (decimals or {})).items()
            }
            rows.append({"parameter": name, "% change": str(change)} | texts)
    return pd.DataFrame(rows)


def at(T, best, given):
    return {"T": T} | objective(T, best["f"], **given)


def causes(frame):
    return frame.cause.tolist()


# -- How bad it is


def test_the_report_opens_with_a_judgement_and_the_columns():
    report = check(table(), MODEL)
    lines = str(report).splitlines()
    assert lines[0] == "Sound: all 64 numbers agree with the model."
    assert [line.split()[:4] for line in lines if " of 16" in line] == [
        [c, "16", "of", "16"] for c in DECIMALS
    ]
    assert report.loss.endswith("lose nothing.")


def test_columns_losses_and_the_largest_gap_first():
    report = check(table(lambda best, given: {"T": best["T"] * given["A"] / 100}), MODEL)
    columns = {column["quantity"]: column for column in json.loads(report.to_json())["columns"]}
    assert columns["T"] == {
        "quantity": "T",
        "numbers": 16,
        "mismatches": 16,
        "median_gap": pytest.approx(0.2, abs=1e-3),
        "largest_gap": pytest.approx(0.68, abs=1e-3),
    }
    assert columns["TC"]["mismatches"] == 0
    best = solve(**PARAMS | {"A": 168})
    loss = objective(1.68 * best["T"], best["f"], **PARAMS | {"A": 168})["TC"] / best["TC"] - 1
    assert f"lose up to {100 * loss:.1f}% of TC (row A +40%)" in report.loss
    assert str(report).partition("mismatches.\n")[2].startswith("  In row A +40%, T")


def test_a_policy_that_is_not_printed_whole_is_not_scored():
    assert "gives no value of f" in check(table().drop(columns="f"), MODEL).loss


# -- Harmless causes

NOISE = np.random.default_rng(0)
SOUND = {
    "rounded decision": ("rounding", lambda best, given: at(round(best["T"], 3), best, given), {"T": 3}),
    "tolerance": (
        "tolerance",
        lambda best, given: at(best["T"] * NOISE.uniform(0.997, 1.003), best, given),
        {},
    ),
    "rounded up": ("whole_numbers", lambda best, given: {"Q": ceil(best["Q"])}, {"Q": 0}),
    "whole and padded": ("whole_numbers", lambda best, given: {"Q": round(best["Q"])}, {}),
    "search on a grid": ("whole_numbers", lambda best, given: at(round(best["T"], 2), best, given), {}),
}


@pytest.mark.parametrize(("cause", "paper", "decimals"), SOUND.values(), ids=SOUND)
def test_a_sound_table_reads_as_sound(cause, paper, decimals):
    report = check(table(paper, decimals=decimals), MODEL)
    assert (causes(report.findings), report.findings.weight[0]) == ([cause], "remark")
    assert report.judgement.startswith("Sound but for rounding") and not report.flagged and report.leads.empty


def test_rounding_is_traced_without_an_objective():
    report = check(table(SOUND["rounded decision"][1], decimals={"T": 3, "TC": 1}), SOLVE_ONLY)
    assert report.findings.summary.tolist() == [
        "The gaps in Q are small enough to come from rounding T and the like."
    ]
    assert not report.flagged


def test_small_gaps_that_cannot_be_traced_are_called_small_and_stay_flagged():
    report = check(table(lambda best, given: {"TC": best["TC"] * NOISE.uniform(1.0005, 1.0009)}), SOLVE_ONLY)
    assert report.judgement.startswith("Sound for practical purposes")
    assert (causes(report.findings), causes(report.leads), report.flagged) == ([], ["small"], True)


def test_a_misprint_is_not_lost_among_harmless_gaps():
    printed = table(SOUND["rounded decision"][1], decimals={"T": 3})
    printed.loc[5, "Q"] = f"{float(printed.Q[5]) + 50:.3f}"
    report = check(printed, MODEL)
    assert report.flagged and report.judgement.startswith("Mostly sound")
    assert "in row h -10%" in report.leads.summary[0]


@pytest.mark.parametrize(("column", "slip"), [("T", 0.003), ("T", 0.0003), ("Q", 0.02)])
def test_slight_misprints_in_an_exact_table_are_not_harmless(column, slip):
    printed = table()
    for row in (2, 9):
        printed.loc[row, column] = f"{float(printed[column][row]) + slip:.{DECIMALS[column]}f}"
    report = check(printed, MODEL)
    assert report.flagged and "harmless" not in set(report.findings.severity)


def test_a_lone_gap_in_a_short_table_is_not_harmless():
    printed = table().head(3).copy()
    printed.loc[1, "T"] = f"{float(printed['T'][1]) + 0.0003:.4f}"
    assert check(printed, MODEL).flagged


def test_an_input_of_one_digit_is_taken_as_meant():
    assert check(rows_of([0.052, 0.2, 0.3], ["0.05", "0.2", "0.3"]), MODEL).flagged


def test_a_misprinted_decision_is_not_lost_among_a_solvers_gaps():
    printed = table(lambda best, given: at(best["T"] * (1 + 0.001 * np.sin(best["Q"])), best, given))
    printed.loc[5, "T"] = f"{float(printed['T'][5]) + 0.004:.4f}"
    assert check(printed, MODEL).flagged


def test_what_is_in_proportion_to_a_whole_decision_follows_from_it():
    def with_lot(**given):
        best = solve(**given)
        return {"days": 365 * best["T"], "Q": best["Q"]}

    def cost(days, A, h, s, D, c):
        return objective(days / 365, s / (h + s), A, h, s, D, c)["TC"]

    days = {A: with_lot(**PARAMS | {"A": A})["days"] for A in (60, 90, 150, 200)}
    printed = pd.DataFrame(
        {"A": A, "days": str(ceil(n)), "Q": f"{ceil(n) * 900 / 365:.2f}"} for A, n in days.items()
    )
    model = SimpleNamespace(PARAMS=PARAMS, objective=cost)
    model.solve = lambda **given: with_lot(**given) | {"TC": solve(**given)["TC"]}
    report = check(printed, model)
    assert causes(report.findings) == ["whole_numbers"] and not report.flagged


def test_the_first_line_and_the_columns_give_the_same_largest_gap():
    printed = pd.DataFrame({"x": ["1", "2", "3"], "N": ["10", "20", "53"]})
    model = SimpleNamespace(PARAMS={"x": 1}, solve=lambda x: {"N": {1: 9.53, 2: 19.15, 3: 52.2}.get(x, x)})
    report = check(printed, model)
    assert report.judgement.endswith("up to 4.4%.")
    assert report.columns.largest_gap[0] == pytest.approx(20 / 19.15 - 1)


def test_an_input_in_another_unit_is_the_lead():
    report = check(rows_of([1.2, 1.7, 2.1], ["120", "170", "210"]), MODEL)
    assert report.leads[["cause", "parameter", "matches"]].to_numpy().tolist() == [["unit", "h", 12]]


def test_policies_that_are_steadily_off_the_optimum_also_get_a_lead():
    report = check(table(lambda best, given: at(best["T"] * 1.5, best, given)), MODEL)
    assert causes(report.findings) == ["policy"] and "the model's times 1.5" in report.leads.summary[0]


def test_a_policy_well_off_the_optimum_is_not_harmless():
    report = check(table(lambda best, given: at(best["T"] * 1.05, best, given)), MODEL)
    assert causes(report.findings) == ["policy"] and report.judgement.startswith("Nearly optimal")


def rows_of(values, printed, **base):
    results = [solve(**PARAMS | base | {"h": value}) for value in values]
    return pd.DataFrame(results).map("{:.4f}".format).assign(h=printed)


def test_inputs_that_are_printed_rounded():
    report = check(rows_of([1 / 12, 1 / 6, 1.23456], ["0.083", "0.17", "1.235"]), MODEL)
    assert (causes(report.findings), report.flagged) == (["rounded_inputs"], False)
    assert check(rows_of([0.12, 0.23, 1.238], ["0.1", "0.2", "1.235"]), MODEL).findings.empty


def test_a_misstated_parameter_is_found_beside_a_rounded_input():
    report = check(rows_of([1.5, 1.23456], ["1.5", "1.235"], A=100), MODEL)
    assert (causes(report.findings), report.findings.value[0]) == (["parameter", "rounded_inputs"], 100)


def test_a_base_value_that_is_stated_rounded_is_harmless():
    report = check(table(base={"s": 13 / 3}), MODEL, params={"s": 4.33})
    assert (causes(report.findings), report.flagged) == (["rounded_inputs"], False)


def test_a_column_that_lost_its_signs_is_one_finding():
    model = SimpleNamespace(PARAMS=PARAMS, solve=lambda **given: solve(**given) | {"Q": -solve(**given)["Q"]})
    report = check(table(), model)
    assert report.findings[["cause", "numbers", "confidence"]].to_numpy().tolist() == [
        ["sign", 16, "possibly_extraction"]
    ]
    assert report.flagged and report.judgement.startswith("Sound but for lost signs")


# -- No accusation on evidence that rounding can give


def retailer(p, w, size, c):
    """A price `p`, and a fee `w` for a carrier whose effort `e` raises demand."""
    e = w / 5
    Q = size * e**0.25 / p**2
    return {"R": (p - c - w) * Q, "Q": Q, "e": e, "L": (w - e) * Q}


def best_retailer(size, c):
    p, w = 8 * c / 3, c / 3
    return {"p": p, "w": w} | retailer(p, w, size, c)


@pytest.mark.parametrize(
    ("objective", "costs"),
    [(retailer, (3.1, 3.5, 3.8, 4.3, 4.6)), (None, (2.9, 3.2, 3.4, 3.7, 4.1, 4.4, 4.7))],
)
def test_profits_that_were_computed_from_the_printed_cells(objective, costs):
    rows = []
    for c in costs:
        p, w, Q, e = (round(best_retailer(9000, c)[name], 2) for name in "pwQe")
        rows.append({"c": c, "p": p, "w": w, "Q": Q, "e": e, "R": (p - c - w) * Q, "L": (w - e) * Q})
    model = SimpleNamespace(PARAMS={"size": 9000, "c": 4}, solve=best_retailer, objective=objective)
    report = check(pd.DataFrame(rows).map("{:.2f}".format), model)
    assert report.judgement.startswith("Sound but for rounding") and report.leads.empty


def test_a_wrong_term_is_not_put_down_to_the_coarse_cells_beside_it():
    def paper(best, given):
        return {"TC": best["TC"] + given["A"] ** 2 / given["s"] / 200}

    assert check(table(paper, decimals={"T": 2, "f": 2}), MODEL).findings.empty


def on_grid(best, given):
    return at(round(best["T"] / 0.0303) * 0.0303, best, given)


def test_a_coarse_grid_is_harmless_and_a_misprint_on_it_is_traced():
    def with_weeks(T, f, **given):
        return objective(T, f, **given) | {"weeks": 52 * T}

    def solved(**given):
        return solve(**given) | {"weeks": 52 * solve(**given)["T"]}

    model = SimpleNamespace(PARAMS=PARAMS, solve=solved, objective=with_weeks)
    printed = table(on_grid, decimals={"Q": 0})
    printed["weeks"] = (52 * printed["T"].astype(float)).map("{:.4f}".format)
    assert causes(check(printed, model).findings) == ["tolerance"]

    assert printed.weeks[1] == "23.6340"
    printed.loc[1, ["weeks", "Q"]] = "28.6340", f"{28.634 / 52 * 900:.0f}"
    report = check(printed, model)
    assert report.judgement.startswith("Sound but for a misprint: 2 of")
    assert (
        "28.6340 is 23.6340" in report.findings.evidence[0]
        and "carried into Q" in report.findings.evidence[0]
    )


@pytest.mark.parametrize(("column", "units"), [("T", 2), ("Q", -2), ("TC", 2)])
def test_two_units_of_the_last_digit_are_never_a_misprint(column, units):
    printed, places = table(), DECIMALS[column]
    printed.loc[5, column] = f"{float(printed[column][5]) + units / 10**places:.{places}f}"
    report = check(printed, MODEL)
    assert report.findings.empty and report.judgement.startswith("Sound for practical purposes")


def test_a_parameter_that_hardly_moves_is_not_misstated():
    report = check(table(base={"c": 2.501}), MODEL)
    assert report.judgement.startswith("Sound for practical purposes")
    assert report.findings.empty and "parameter" not in causes(report.leads)
    assert check(table(base={"c": 2.51}), MODEL).judgement.startswith("Follows from c = 2.51")


def test_an_odd_value_is_not_fitted_to_negligible_gaps():
    assert check(table(base={"s": 4.03}).drop(columns=["T", "f", "Q"]), MODEL).findings.empty


def test_a_round_value_far_off_is_named_though_a_tolerance_would_do():
    printed = table(base={"s": 5}).drop(columns=["Q", "TC"])
    assert check(printed, MODEL).findings.value.tolist() == [5]


def test_policies_that_lose_next_to_nothing_are_not_said_not_to_follow():
    def approximate(best, given):
        T, f = best["T"] * 1.03, best["f"] * 0.99
        return {"T": T, "f": f} | objective(T, f, **given)

    assert check(table(approximate, decimals={"TC": 0}), MODEL).judgement.startswith("Nearly optimal")


def test_the_first_line_says_how_many_numbers_went_unchecked():
    for printed in (table(), table(base={"A": 150})):
        assert check(printed.assign(margin="3.1"), MODEL).judgement.endswith(
            "16 of 80 numbers went unchecked."
        )


# -- Leads

LEADS = {
    "times 365": (
        lambda best, given: {"T": 365 * best["T"]},
        "factor",
        "times 365, as if in another unit",
    ),
    "percent": (lambda best, given: {"f": 100 * best["f"]}, "factor", "f is the model's times 100"),
    "low": (
        lambda best, given: {key: best[key] * (0.95 - best["T"] / 50) for key in "TQ"},
        "factor",
        "T and Q are 5.8% to 6.2% low. Every row agrees in f and TC",
    ),
    "plus 100": (lambda best, given: {"Q": best["Q"] + 100}, "amount", "Q is 100 above the model's"),
    "per cycle": (
        lambda best, given: {"TC": best["TC"] * best["T"]},
        "per_cycle",
        "TC is the model's times T",
    ),
    "per cycle, elsewhere": (
        lambda best, given: (
            at(given["h"] / 2, best, given) | {"TC": at(given["h"] / 2, best, given)["TC"] * given["h"] / 2}
        ),
        "per_cycle",
        "TC is the model's times T",
    ),
    "a term twice": (
        lambda best, given: {"TC": best["TC"] + given["h"] * given["D"]},
        "amount",
        "TC is the model's plus h × D",
    ),
    "another formula": (
        lambda best, given: {"TC": best["TC"] + given["A"] ** 3 / given["s"] ** 2 / 1000},
        "pattern",
        "the formula for TC or an input may differ",
    ),
}


@pytest.mark.parametrize(("paper", "cause", "words"), LEADS.values(), ids=LEADS)
def test_a_lead_is_given_and_explains_nothing(paper, cause, words):
    report = check(table(paper), MODEL)
    assert words in report.leads.summary[causes(report.leads).index(cause)]
    assert report.findings.empty and report.flagged


def scattered(best, given):
    return {"TC": best["TC"] * NOISE.uniform(1.02, 1.2), "Q": best["Q"] * NOISE.uniform(1.02, 1.2)}


def test_gaps_confined_to_a_block():
    (lead,) = check(table(s=scattered), MODEL).leads.itertuples()
    assert (lead.cause, lead.matches) == ("block", 56)
    assert "confined to the rows for s" in lead.summary


def test_a_parameter_that_mends_a_large_part_and_what_it_leaves():
    found = json.loads(check(table(base={"A": 121}, s=scattered), MODEL).to_json())
    first, second = found["leads"]
    assert [first[key] for key in ("cause", "parameter", "value", "matches")] == ["parameter", "A", 121, 56]
    assert list(second) == ["cause", "summary", "matches"] and second["cause"] == "block"
    assert found["findings"] == []


def test_a_block_printed_upside_down():
    printed = table()
    printed.iloc[:4, 2:] = printed.iloc[3::-1, 2:].to_numpy()
    (lead,) = check(printed, MODEL).leads.itertuples()
    assert (lead.cause, lead.matches) == ("rows", 64)


def test_a_policy_that_beats_the_model_puts_the_model_in_doubt():
    def bounded(**given):
        best = solve(**given)
        return best | at(min(best["T"], 0.4), best, given)

    report = check(table(), SimpleNamespace(PARAMS=PARAMS, solve=bounded, objective=objective))
    assert report.leads.cause[0] == "model" and report.findings.empty


def test_a_table_that_matches_nothing_takes_few_solves_and_still_has_a_lead():
    solves = []

    def counting(**given):
        solves.append(given)
        return solve(**given)

    printed = table(lambda best, given: {key: best[key] * NOISE.uniform(0.5, 1.5) for key in best})
    report = check(printed, SimpleNamespace(PARAMS=PARAMS, solve=counting))
    assert len(report.leads) == 1 and report.judgement.startswith("Does not follow")
    assert len(solves) < len(PARAMS) * len(printed)  # less than one table for each parameter


def test_a_parameter_that_mends_the_policy_though_the_objective_has_another_fault():
    report = check(table(lambda best, given: {"TC": best["TC"] * 1.2}, base={"h": 1.2}), MODEL)
    assert causes(report.leads) == ["parameter", "factor"]
    assert (report.leads.value[0], report.leads.matches.tolist()) == (1.2, [48, 64])


def test_a_steady_bias_is_a_lead_and_no_tolerance():
    report = check(table(lambda best, given: at(best["T"] * 0.995, best, given), decimals={"TC": 1}), MODEL)
    assert report.findings.empty and "T and Q are the model's times 0.995" in report.leads.summary[0]


def test_one_example_in_days_is_no_misprint_and_no_loss():
    example = pd.DataFrame([solve(**PARAMS)]).assign(T=lambda best: 365 * best["T"]).map("{:.2f}".format)
    report = check(example, MODEL)
    assert (causes(report.findings), causes(report.leads)) == ([], ["factor"])
    assert "in another unit" in report.loss


def test_a_cycle_that_is_an_order_over_the_demand():
    model = SimpleNamespace(
        PARAMS=PARAMS, solve=lambda **given: {key: solve(**given)[key] for key in ("Q", "TC")}
    )
    report = check(table(LEADS["per cycle"][0]).drop(columns=["T", "f"]), model)
    assert "TC is the model's times (Q/D), as if it were per cycle" in report.leads.summary[0]


def test_changes_taken_between_rounded_values_are_harmless():
    printed, columns = table(decimals=dict.fromkeys(DECIMALS, 9)), list(DECIMALS)
    changes = printed[columns].astype(float).round(2) / pd.Series(solve(**PARAMS)).round(2) - 1
    printed[columns] = (100 * changes[columns]).map("{:z.2f}".format)
    report = check(printed, MODEL)
    assert (causes(report.findings), report.flagged) == (["rounding"], False)


@pytest.mark.parametrize("result", [0.0, float("inf"), "none"])
def test_a_result_that_the_model_fails_to_give_is_never_harmless(result):
    def failing(**given):
        return solve(**given) | {"Q": result}

    report = check(table()[:4], SimpleNamespace(PARAMS=PARAMS, solve=failing, objective=objective))
    assert report.flagged and report.findings.empty and json.loads(report.to_json())["leads"]


def test_a_whole_number_far_from_the_optimum_is_not_rounding():
    report = check(table(lambda best, given: at(1, best, given), base={"A": 30}), MODEL, params={"A": 30})
    assert causes(report.findings) == ["policy"]


def test_a_decision_that_rounds_the_same_way_in_every_row_is_no_bias():
    printed = table(SOUND["tolerance"][1], decimals={"f": 2})
    assert causes(check(printed[printed.parameter.isin(["A", "D"])], MODEL).findings)[0] in (
        "rounding",
        "tolerance",
    )
