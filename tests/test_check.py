import json
import runpy
import shlex
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import openpyxl
import pandas as pd
import pytest

from invlib import InputError, check
from invlib.audit.record import NUMBERS
from invlib.papers import find, yang

ROOT = Path(__file__).parents[1]
EOQ = """
from math import sqrt
PARAMS = {"A": 120, "h": 1.5, "D": 900}
def objective(Q, A, h, D):
    return A * D / Q + h * Q / 2
def solve(A, h, D):
    Q = sqrt(2 * A * D / h)
    return {"Q": Q, "TC": h * Q, "size": "large" if Q > 400 else "small"}
"""
TABLE = """parameter,value,Q,TC
A,96,339.41,509.12
,144,415.69,623.54
h,1.2,424.26,509.12
,1.8,346.41,623.54
"""


@pytest.fixture
def write(tmp_path):
    def written(text, name="table.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return written


@pytest.fixture
def eoq(write):
    return write(EOQ, "eoq.py")


def published(key, number):
    return find(key).folder / "published" / f"table{number}.csv"


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


# -- Layouts. Each holds the same four rows, beside any base row.

LAYOUTS = {
    "values": TABLE,
    "changes": "Parameter\t% change\tQ*\tTC*\nA\t−20\t339.41\t509.12\n\t+20\t415.69\t623.54\n"
    "h\t-20%\t424.26\t509.12\n\t20%\t346.41\t623.54\n",
    "both": "parameter,% change,value,Q,TC\nA,-20,96,339.41,509.12\nA,20,144,415.69,623.54\n"
    "h,-20,1.2,424.26,509.12\nh,20,1.8,346.41,623.54\n",
    "values headed change": TABLE.replace("value", "Change in parameters"),
    "changes headed value": "parameter,value,Q,TC\nA,-20%,339.41,509.12\n,+20%,415.69,623.54\n"
    "h,-20%,424.26,509.12\n,+20%,346.41,623.54\n",
    "base row": TABLE.replace("A,96", "Base case,-,379.47,569.21\nA,96"),
    "block headings": TABLE.replace("A,96", "A\n,96").replace("h,1.2", "Table 4 continued\nh\n,1.2"),
    "marks and fractions": "Table 4\n"
    + TABLE.replace("339.41", "339.41*").replace("1.2", "6/5")
    + "* best\n",
    "decimal commas": TABLE.replace(",", ";").replace(".", ","),
    "columns": "No.,A,h,Q,TC\n1,96,1.5,339.41,509.12\n2,144,1.5,415.69,623.54\n3,120,1.2,424.26,509.12\n"
    "4,120,1.8,346.41,623.54\n5,120,1.5,379.47,569.21\n",
    "blank is as above": "A,h,Q,TC\n96,1.5,339.41,509.12\n144,,415.69,623.54\n120,1.2,424.26,509.12\n"
    ",1.8,346.41,623.54\n",
    "blank is base": "A,h,Q,TC\n96,,339.41,509.12\n144,,415.69,623.54\n,1.2,424.26,509.12\n,1.8,346.41,623.54\n",
    "named cells": "Parameters,,Q,TC\nA=96,h=1.5,339.41,509.12\nA=144,h=1.5,415.69,623.54\n"
    "A=120,h=1.2,424.26,509.12\n,h=1.8,346.41,623.54\n",
    "columns of changes": "% change in A,h (%),Q,TC\n-20,0,339.41,509.12\n20,0,415.69,623.54\n"
    "0,-20,424.26,509.12\n0,20,346.41,623.54\n",
}


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_every_layout_is_read(write, eoq, text):
    report = check(write(text), eoq)
    assert set(report.numbers.verdict) == {"match"} and len(report.numbers) >= 8
    assert not report.flagged
    assert not check(write(text), minimise="TC", costs=["A", "h"]).flagged


def test_a_workbook_keeps_the_precision_of_its_number_format(tmp_path, eoq):
    book = openpyxl.Workbook()
    for row in (["parameter", "change", "Q"], ["A", 0.2, 415.7], ["A", 0.2, 415.7]):
        book.active.append(row)
    for cell, style in {"B2": "0%", "B3": "0%", "C2": "0.0", "C3": "0.000"}.items():
        book.active[cell].number_format = style
    book.save(tmp_path / "table.xlsx")
    numbers = check(tmp_path / "table.xlsx", eoq).numbers
    assert numbers[["printed", "verdict"]].to_numpy().tolist() == [
        ["415.7", "match"],
        ["415.700", "mismatch"],
    ]


def test_labels_words_gaps_and_results_that_the_model_lacks(write, eoq):
    text = "product,A,Q,size,margin\nmilk,96,339.41,small,3.1\ntea,144,—,small,2.9\n"
    numbers = check(write(text), eoq).numbers
    assert numbers.quantity.tolist() == ["Q", "size", "margin", "size", "margin"]
    assert numbers.verdict.tolist() == ["match", "match", "untestable", "mismatch", "untestable"]


@pytest.mark.parametrize(
    ("headings", "sign", "percent"),
    [("Q,TC", "", None), ("Q,TC", "%", None), ("Q,TC", "", True), ("ΔQ (%),% change in TC", "", None)],
)
def test_results_as_percentage_changes(write, eoq, headings, sign, percent):
    rows = f"A,-20,-10.56{sign},-10.56{sign}\n,20,9.54{sign},9.54{sign}\nh,20,-8.71{sign},9.54{sign}\n"
    table = write(f"parameter,% change,{headings}\n{rows}")
    assert check(table, eoq, percent=percent).numbers.verdict.tolist() == ["match"] * 6
    assert not check(table, minimise="TC", costs=["A"], percent=percent).flagged
    assert check(table, maximise="TC", costs=["h"], percent=percent).findings.cause.tolist() == ["cost"]


def test_values_beside_percentages(write, eoq):
    table = write("parameter,% change,TC,TC %\nA,-20,509.12,-10.56\n,0,569.21,0\n,20,623.54,11.32\n")
    assert check(table, eoq).numbers.verdict.tolist() == ["match"] * 5 + ["mismatch"]
    for report in (check(table, eoq), check(table, minimise="TC")):
        assert report.findings[["cause", "severity"]].to_numpy().tolist() == [["percentage", "impossible"]]


def test_a_grid_and_labelled_variants_are_not_taken_for_repeated_base_rows(write):
    grid = [(A, h, (1800 * A * h) ** 0.5) for A in (100, 120, 140) for h in (1, 2, 3)]
    table = pd.DataFrame(grid, columns=["A", "h", "TC"]).round(2)
    assert not check(table, minimise="TC", costs=["A", "h"]).flagged
    table.loc[8, "TC"] = 800.0
    assert check(table, minimise="TC", costs=["A"]).findings.cells[0] == [
        ("A=120, h=3", "TC"),
        ("A=140, h=3", "TC"),
    ]
    text = "parameter,% change,backlog,TC\nA,0,partial,570.1\n,,full,540.2\n,10,partial,580.3\n,,full,550.4\n"
    assert not check(write(text), minimise="TC", costs="A").flagged


# -- Diagnosis


def test_yangs_table_3_follows_from_another_demand(invlib):
    run = invlib("check", published("yang", 3), "--model", "yang", "-p", "a=400", "--json")
    found = strict(run.stdout)
    (finding,) = found["findings"]
    assert (run.returncode, list(found)) == (1, ["numbers", "findings", "columns", "leads"])
    assert list(found["numbers"][0]) == NUMBERS
    assert list(finding)[6:] == [
        "numbers",
        "cause",
        "cells",
        "parameter",
        "value",
        "rivals",
        "size",
        "weight",
    ]
    assert [finding[key] for key in ("kind", "parameter", "value", "numbers")] == [
        "wrong_parameter",
        "a",
        200,
        120,
    ]


def test_a_constant_column_states_a_base_value_too(write, eoq):
    table = write("D,A,Q,TC\n1000,96,339.41,509.12\n1000,144,415.69,623.54\n")
    assert check(table, eoq).findings[["parameter", "value"]].to_numpy().tolist() == [["D", 900]]


def test_exchanged_columns_and_a_copied_cell(write, eoq):
    assert check(write(TABLE.replace("Q,TC", "TC,Q")), eoq).findings.cause.tolist() == ["columns"]
    assert check(write(TABLE.replace("415.69", "339.41")), eoq).findings.cause.tolist() == ["copied"]


def test_a_policy_that_scores_its_printed_objective_but_is_not_optimal(write, eoq):
    (finding,) = check(write(TABLE.replace("339.41,509.12", "300.00,513.00")), eoq).findings.itertuples()
    assert (finding.kind, finding.numbers) == ("suboptimal", 2)
    unscored = check(write(TABLE.replace("339.41,509.12", "300.00,514.07")), eoq)
    assert unscored.findings.empty and unscored.flagged
    assert "No cause was found for 2" in str(unscored)


def test_a_held_decision_is_suboptimal_unless_declared():
    rows = [yang.solve(p=p).as_dict() | {"A": 250} for p in (30, 40)]
    table = pd.DataFrame(rows).drop(columns=["status", "message"]).round(3)
    assert check(table, yang).findings[["kind", "numbers"]].to_numpy().tolist() == [["suboptimal", 10]]
    assert not check(table, "yang", inputs="p").flagged
    assert not check(table[:1], "yang", params={"p": 30}).flagged


def test_rows_without_an_optimum_or_out_of_range(invlib, write):
    run = invlib("check", write("A,TP\n250,660.918\n4000,12.5\n-5,1.0\n"), "--model", "yang", "--json")
    numbers = strict(run.stdout)["numbers"]
    assert [(n["verdict"], n["recomputed"]) for n in numbers[1:]] == [
        ("mismatch", None),
        ("untestable", None),
    ]
    assert "no policy earns more than zero" in run.stderr and "must be a number above 0" in run.stderr


# -- Without a model


def test_pervins_table_2(invlib):
    run = invlib("check", published("pervin", 2), "--minimise", "TC", "--cost", "A", "--json")
    severities = {finding["cause"]: finding["severity"] for finding in strict(run.stdout)["findings"]}
    assert (severities["cost"], severities["implied_base"]) == ("impossible", "suspicious")


# -- Models and bad input


def test_a_model_may_be_any_object_and_keeps_its_whole_numbers_and_options():
    def solve(n, unit):
        return {"total": sum(range(n)), "unit": unit}

    model = SimpleNamespace(PARAMS={"n": 3, "unit": "kg"}, solve=solve)
    assert check(pd.DataFrame({"n": [4, 5], "total": [6, 11]}), model).numbers.verdict.tolist() == [
        "match",
        "mismatch",
    ]


def test_what_a_model_prints_stays_out_of_the_json(invlib, write):
    noisy = write(EOQ.replace("    Q = sqrt", "    print(A)\n    Q = sqrt") + "print('loaded')", "noisy.py")
    run = invlib("check", write(TABLE), "--model", noisy, "--json")
    assert (run.returncode, len(strict(run.stdout)["numbers"]), run.stderr) == (0, 8, "")


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("def solve(:", "could not be loaded: SyntaxError"),
        ("raise SystemExit(0)", "could not be loaded at line 1: SystemExit"),
        ("def solve(): ...", "must define PARAMS"),
        ("PARAMS = {'A': 1}", "must define solve"),
        ("PARAMS = {'A': 1}\ndef solve(A): return 5", "must return a dict"),
        (EOQ.replace("    Q = sqrt", "    1 / (h - 1.2)\n    Q = sqrt"), "for row h=1.2, solve in model.py"),
        (EOQ.replace("Q / 2", "Q"), "the two must describe one model"),
        (EOQ.replace("objective(Q", "objective(x"), "must take the decisions by name"),
    ],
)
def test_a_faulty_model_file_gets_one_message(invlib, write, source, cause):
    run = invlib("check", write(TABLE), "--model", write(source, "model.py"), "--json")
    assert (run.returncode, run.stdout, run.stderr.count("\n")) == (2, "", 1)
    assert cause in run.stderr


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (TABLE, {}, "give --model, or"),
        (TABLE, {"minimise": "TC", "maximise": "Q"}, "not both"),
        (TABLE, {"minimise": "TP"}, "did you mean 'TC'"),
        (TABLE, {"minimise": "TC", "costs": ["hh"]}, "did you mean 'h'"),
        (TABLE, {"model": "yng"}, "did you mean 'yang'"),
        (TABLE, {"model": "missing.py"}, "no such file"),
        (TABLE, {"model": "yang"}, "row 4: unknown parameter 'h'"),
        (
            TABLE.replace("415.69", "4l5.69"),
            {"minimise": "TC"},
            "row 3, column 'Q': '4l5.69' is not a number",
        ),
        (TABLE.replace("415.69", "1e400"), {"minimise": "TC"}, "row 3, column 'Q': the number is too"),
        (TABLE.replace("A,96", ",96"), {"minimise": "TC"}, "row 2 names no parameter"),
        (TABLE.replace("h,1.2", "h,"), {"minimise": "TC"}, "row 4 gives no value"),
        ("parameter,Q,TC\nA,1.5,2.5\n", {"minimise": "TC"}, "needs a `value` or a `% change`"),
        ("parameter,change,TC\nA,-0.2,2.5\n", {"minimise": "TC"}, "shares or percentages"),
        ("thetta,TP\n0.1,650.0\n", {"model": "yang"}, "did you mean 'theta'"),
        ("A,profit\n250,660.9\n", {"model": "yang"}, "no column is a result of yang"),
        ("T,TP\n2.0,660.9\n2.1,650.0\n", {"model": "yang"}, "no column says how the rows differ"),
        ("A,TP\n250,660.9\n", {"model": "yang", "params": {"b": -1}}, "must be a number above 0"),
        ("A,TP\n250,660.9\n", {"model": "yang", "params": {"b": "x"}}, "b must be a number"),
        ("A,T,TP\n250,2.0,660.9\n", {"model": "yang", "inputs": ["T"]}, "can hold only p"),
    ],
)
def test_bad_input_names_its_cause(write, text, options, cause):
    with pytest.raises(InputError, match=cause):
        check(write(text), **options)


def test_the_help_says_that_a_model_file_is_run(invlib):
    assert "is run as code" in " ".join(invlib("check", "--help").stdout.replace("│", " ").split())


# -- The how-to and the benchmark


def test_the_how_to_shows_its_own_files():
    page = (ROOT / "docs" / "new-paper.md").read_text(encoding="utf-8")
    for name in ("table.csv", "model.py"):
        assert (ROOT / "docs" / "example" / name).read_text(encoding="utf-8") in page


@pytest.mark.parametrize("name", ["new-paper.md", "check.md"])
def test_the_docs_show_what_the_command_prints(invlib, monkeypatch, name):
    page = (ROOT / "docs" / name).read_text(encoding="utf-8")
    monkeypatch.chdir(ROOT)
    sessions = [block.partition("```")[0].split("\n", 1) for block in page.split("```console\n$ invlib ")[1:]]
    assert len(sessions) > 1
    for command, shown in sessions:
        assert invlib(*shlex.split(command)).stdout == shown


def test_the_benchmark_counts_a_cause_only_if_it_is_named(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    detection = runpy.run_path(str(ROOT / "benchmarks" / "detection.py"))
    random = np.random.default_rng(0)
    study = detection["draw"](yang.PAPER, random)
    faulty, cells, named = detection["planted"](study, detection["FAULTS"]["sign"][1], random)
    report = detection["with_model"](faulty)
    assert [detection["names_cause"](report, cause, cells, named) for cause in ("sign", "digit")] == [
        True,
        False,
    ]


def test_a_remark_or_a_stray_space_in_a_cell_is_read_past(invlib, tmp_path):
    table = tmp_path / "table.tsv"
    table.write_text("t_d\tT*\n0 (decay starts at once)\t2.0522 7\n0.25\t2. 05744\n", encoding="utf-8")
    done = invlib("check", table, "--model", "yang")
    assert (done.returncode, "2 numbers: 2 match" in done.stdout) == (0, True)


def test_a_price_that_contradicts_its_own_row():
    (finding,) = check(published("yang", 2), "yang").findings.itertuples()
    assert (finding.kind, finding.cause, finding.cells) == ("misprint", "row", [("td=3/12", "p")])
