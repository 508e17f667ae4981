"""A slow model: several processes, the time for the search, progress, and Ctrl-C."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
from itertools import count
from math import sin
from types import SimpleNamespace

import pandas as pd
import pytest

from invlib import InputError, check
from invtools.check.budget import LEAST_SECONDS

MODEL = """
import os, time
PARAMS = {"A": 120, "h": 1.5}
def solve(A, h):
    with open(__file__ + ".log", "a") as log:
        print(os.getpid(), file=log)
    %s
    return {"Q": (1800 * A / h) ** 0.5}
"""


@pytest.fixture
def files(tmp_path):
    def written(line):
        rows = "".join(f"{A},{(1200 * A) ** 0.5:.2f}\n" for A in range(100, 108))
        (tmp_path / "table.csv").write_text(f"A,Q\n{rows}", encoding="utf-8")
        (tmp_path / "model.py").write_text(MODEL % line, encoding="utf-8")
        return tmp_path / "table.csv", tmp_path / "model.py"

    return written


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr("invtools.check.models._PATIENCE", 0)


def solvers(model):
    """The process that made each solve."""
    return model.with_suffix(".py.log").read_text(encoding="utf-8").split()


def test_a_slow_model_stays_in_one_process_unless_asked(files, impatient, invlib):
    table, model = files("time.sleep(0.02)")
    assert invlib("check", table, "--model", model).returncode == 0
    assert solvers(model) == [str(os.getpid())] * 9


def test_workers_start_as_on_windows_share_the_solves_and_end(files, impatient, monkeypatch):
    spawn = multiprocessing.get_context("spawn")
    monkeypatch.setattr(multiprocessing, "get_context", lambda _: spawn)
    table, model = files("time.sleep(0.02)")
    assert not check(table, model, workers=2).flagged
    assert len(set(solvers(model))) == 3 and not multiprocessing.active_children()


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("1 / 0", "for row A=105, solve in model.py failed at line 7: ZeroDivision"),
        ("os._exit(3)", "a process died"),
    ],
)
def test_a_failure_in_another_process_gets_one_message(files, impatient, fault, message):
    with pytest.raises(InputError, match=message):
        check(*files(f"{fault} if A == 105 else time.sleep(0.02)"), workers=2)


def timed_check(monkeypatch, seconds, **used):
    """Check four rows against a model of 30 parameters, on a clock that only its solves move."""
    solves = []

    def solve(x, **others):
        solves.append(x)
        return {"y": 50 + sum(value * sin(x * place) for place, value in enumerate(others.values()))}

    stated = {f"p{place}": 1 for place in range(29)}
    printed = pd.DataFrame([{"x": x} | solve(x, **stated | used) for x in (2, 3, 5, 7)]).round(4)
    solves.clear()
    monkeypatch.setattr("invtools.check.budget.LEAST_SECONDS", LEAST_SECONDS)
    monkeypatch.setattr("invtools.check.budget.monotonic", lambda: seconds * len(solves))
    report = check(printed, SimpleNamespace(PARAMS={"x": 2} | stated, solve=solve))
    return report, seconds * (len(solves) - 4)


@pytest.mark.parametrize(("seconds", "allowed"), [(1, 40), (0.05, 3)])
def test_the_search_takes_ten_passes_or_three_seconds_and_says_where_it_gave_up(
    monkeypatch, seconds, allowed
):
    report, spent = timed_check(monkeypatch, seconds, p3=2, p9=0)
    assert 0.8 * allowed < spent <= allowed
    assert f"may take {allowed} s, and gave up while trying other values of p" in report.notes[0]
    assert "cut short for 4 of the mismatches" in str(report)


def test_what_was_found_in_time_is_kept(monkeypatch):
    report, _ = timed_check(monkeypatch, 0.05, p3=2)
    assert report.judgement.startswith("Follows from p3 = 2") and "gave up" in report.notes[0]
    assert report.findings.confidence[0] == "inferred"


def test_progress_goes_to_standard_error(files, invlib, monkeypatch):
    monkeypatch.setattr("invlib._cli.check.monotonic", count(step=3).__next__)
    table, model = files("")
    run = invlib("check", table, "--model", model, "--json")
    assert "Solving the table's 8 rows: 2 solved" in run.stderr
    assert len(json.loads(run.stdout)["numbers"]) == 8


def test_an_interrupted_search_keeps_every_verdict(files):
    table, model = files("A *= 2\n    if h != 1.5: raise KeyboardInterrupt")
    with pytest.raises(KeyboardInterrupt) as stop:
        check(table, model)
    assert stop.value.report.judgement == "Interrupted: 8 of 8 numbers were judged, and 8 differ."


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_ctrl_c_prints_the_verdicts_reached(files):
    table, model = files(
        "time.sleep(0.2 if A in (120, 100) else 0.01)\n"
        "    if A == 105: os.killpg(0, 2); time.sleep(60)\n"
        "    if A > 105 and A != 120: time.sleep(60)"
    )
    run = subprocess.run(
        [sys.executable, "-m", "invlib", "check", table, "--model", model, "--json", "--workers", "2"],
        capture_output=True,
        text=True,
        timeout=50,
        start_new_session=True,  # so the model's signal reaches only the command, as Ctrl-C does
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    verdicts = [number["verdict"] for number in json.loads(run.stdout)["numbers"]]
    assert (run.returncode, verdicts[0], verdicts[5:]) == (130, "match", ["untestable"] * 3)
    assert "Traceback" not in run.stderr


def test_a_solver_that_warns_is_quoted(files):
    report = check(*files("if A == 103: import warnings; warnings.warn('did not converge')"))
    assert report.notes == ["row A=103: the model warns: did not converge"]
