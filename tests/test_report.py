"""What a chapter shows is what was judged, and a departure from the paper's numbers fails it."""

import os
import shutil
import subprocess
import sys
from dataclasses import replace

import nbformat
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from invlib._core.environment import OUT, RUNNER
from invlib._replication.paper import Paper
from invlib.notebook import PaperReport, say
from invlib.notebook.report import ReplicationError
from invlib.papers import yang

FRESH = {"td": [0, 1 / 12, 2 / 12, 3 / 12]}


@pytest.fixture(scope="module")
def report():
    return PaperReport(yang)


@pytest.fixture
def altered(tmp_path):
    """Yang's folder, with the one misprinted price put right and a digit of a sound profit changed."""
    folder = shutil.copytree(yang.PAPER.folder, tmp_path / "yang")
    path = folder / "published" / "table2.csv"
    path.write_text(path.read_text().replace("666.569", "666.579").replace("35.4801", "35.8806"))
    return folder


def test_the_cross_stands_on_the_printed_value(report):
    shown = report.table("Table 2", yang.solve_many(FRESH)).forms["text/html"]
    assert "<b>✗&nbsp;35.4801</b><br>35.8806" in shown


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda frame: pd.DataFrame({"junk": [1]}), "lacks the results p, t1, T, Q, TP"),
        (lambda frame: frame.drop(columns="Q"), "lacks the results Q"),
        (lambda frame: frame[:3], "has 3 rows, and the table 4"),
        (lambda frame: frame[::-1], "row td=0, p: the frame has 35.88"),
        (lambda frame: frame.assign(TP=frame.TP + 0.01), "row td=0, TP"),
        (lambda frame: yang.solve_many({"td": [-1] * 4}), "the frame has nan"),
    ],
)
def test_the_frame_built_must_be_the_one_judged(report, change, message):
    with pytest.raises(ValueError, match=f"yang, Table 2.*{message}"):
        report.table("Table 2", change(yang.solve_many(FRESH)))


def test_prose_that_is_no_longer_true_fails_even_under_the_runner(report, monkeypatch):
    monkeypatch.setenv(RUNNER, "1")
    with pytest.raises(ReplicationError, match="says that pigs fly"):
        report.confirm(False, "pigs fly")


def test_a_sentence_that_we_have_withdrawn_gets_a_note_and_no_error(report, monkeypatch, capsys):
    monkeypatch.setattr(report, "paper", replace(report.paper, withdrawn=("pigs fly",)))
    report.confirm(False, "pigs fly")
    assert "said that pigs fly. A later version" in capsys.readouterr().out


def test_under_the_runner_a_chapter_that_departs_still_writes_its_results(altered, tmp_path, monkeypatch):
    monkeypatch.setattr(Paper, "folder", altered)
    monkeypatch.setenv(RUNNER, "1")
    monkeypatch.setenv(OUT, str(tmp_path))
    report = PaperReport(yang)
    report.findings("table2-price")
    report.confirm(False, "one price differs")
    assert "Table 2, row td=2/12, TP: new discrepancy" in repr(report.close())
    assert "666.579" in (tmp_path / "results" / "numbers.csv").read_text(encoding="utf-8")


def test_nbval_fails_a_departure_whatever_output_is_stored(altered, tmp_path):
    code = f"""import pathlib
from invlib._replication.paper import Paper
from invlib.notebook import PaperReport, say
from invlib.papers import yang
Paper.folder = pathlib.Path({str(altered)!r})
PaperReport(yang).close()"""
    nbformat.write(new_notebook(cells=[new_code_cell(code)]), tmp_path / "chapter.ipynb")
    # The lax mode compares no output at all, so only the error can fail it.
    command = [sys.executable, "-m", "pytest", "--nbval-lax", "--nbval-current-env", "chapter.ipynb"]
    run = subprocess.run(command, cwd=tmp_path, env=os.environ, capture_output=True, text=True)
    assert run.returncode == 1
    assert "yang, Table 2, row td=2/12, TP: new discrepancy" in run.stdout


def test_a_misnamed_table_cannot_confirm_anything(report):
    with pytest.raises(ValueError, match="did you mean 'Table 3'"):
        report.reproduces("Table 33")


def test_the_appendix_is_the_same_when_its_cell_is_run_again(report):
    assert report.findings() == report.findings() != say("")
