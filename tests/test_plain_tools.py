"""papermill, nbval and JupyterLab, called as people call them and with their own settings."""

import atexit
import base64
import os
import shutil
import subprocess
import sys
from pathlib import Path

import jupytext
import matplotlib as mpl
import nbformat
import papermill
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from invlib._replication import pairing, plots
from invlib._replication.pairing import follow_papermill
from invlib._replication.results import Results
from invlib.notebook import saving
from invlib.papers import yang
from tests.folders import (
    RELEASES,
    ROOT,
    age,
    files,
    odd_settings,
    opened_in_jupyterlab,
    released_folder,
    shown,
)

CHAPTER = """\
import numpy as np
import pandas as pd

from invlib.notebook import Report, Scenario
from invlib.papers import yang
from invlib.papers.yang import figures

# %%
report = Report(yang)
report.figure("fig1", figures.fig1(), "Before the results")
report.close()
report.figure("late", figures.fig1(), "After them")

# %%
"only the last expression is shown"
1 / 3, np.exp([-999, 1]), str(pd.Series([1 / 3]))

# %% tags=["parameters"]
{parameters}

# %%
scenario = Scenario(yang, globals())
scenario.params

# %%
scenario.explore()
"""


@pytest.fixture
def clone(tmp_path):
    """A paired script and notebook that have lain for a while, beside the results of an earlier release."""
    clone = released_folder(tmp_path / "clone")
    shutil.copy(ROOT / "pyproject.toml", clone)
    script = clone / "notebooks" / "yang.py"
    header = script.read_text(encoding="utf-8").partition("# %%")[0]
    parameters = "\n".join(f"{name} = {value}" for name, value in vars(yang.Params()).items())
    script.write_text(f"{header}# %%\n{CHAPTER.format(parameters=parameters)}", encoding="utf-8")
    notebook = jupytext.read(script)
    notebook.metadata = {"kernelspec": notebook.metadata.kernelspec}
    nbformat.write(notebook, script.with_suffix(".ipynb"))
    age(*script.parent.iterdir())
    return clone


def test_papermill_in_place_with_every_kind_of_option(clone, tmp_path):
    (tmp_path / "values.yaml").write_text("td: 1/4")
    options = [
        *("-p", "theta", "1e-3", "-r", "A", "300", "-y", "c1: 2", "-f", tmp_path / "values.yaml"),
        *("-b", base64.b64encode(b"c2: 6").decode(), "--inject-paths", "--report-mode", "--log-output"),
        *("--cwd", "notebooks", "-k", "python3", "--execution-timeout", "300"),
    ]
    variables = os.environ | odd_settings(tmp_path) | {"INVLIB_OUT": str(clone)}
    variables["MPLCONFIGDIR"] = variables["JUPYTER_RUNTIME_DIR"]  # as in a home that cannot be written
    command = [sys.executable, "-m", "papermill", *["notebooks/yang.ipynb"] * 2, *options]
    subprocess.run(command, cwd=clone, env=variables, stdin=subprocess.DEVNULL, check=True)

    outputs = shown(clone / "notebooks" / "yang.ipynb")
    assert repr(yang.Params(theta=0.001, A=300, c1=2, c2=6, td=0.25)) in outputs
    for usual in ("0.3333333333333333", "2.71828183", "0.333333\\\\n"):
        assert usual in outputs
    for unwanted in ('"stream"', "only the last", "widget"):
        assert unwanted not in outputs
    assert opened_in_jupyterlab(clone, "yang").cells

    assert {"figures/yang/fig1.png", "figures/yang/late.png", "results/yang/table2.csv"} <= set(files(clone))
    before, after = (Results.read(top / "results") for top in (RELEASES / "7787a5d", clone))
    assert len(after.only("yang").numbers) > len(before.only("yang").numbers)
    assert after.only("singh").numbers.to_numpy().tolist() == before.only("singh").numbers.to_numpy().tolist()


def test_jupyterlab_ignores_papermills_records_but_still_guards_edits(clone, monkeypatch):
    path = clone / "notebooks" / "yang.ipynb"
    notebook = nbformat.read(path, 4)
    notebook.metadata.papermill = {"end_time": None}
    for cell in notebook.cells:
        cell.metadata.update(papermill={"duration": 1}, jupyter={"source_hidden": True})
        cell.metadata.setdefault("tags", [])
    nbformat.write(notebook, path)
    assert opened_in_jupyterlab(clone, "yang").cells

    notebook.cells[0].source += "  # only in the notebook"
    nbformat.write(notebook, path)
    monkeypatch.chdir(clone)
    monkeypatch.setattr(atexit, "register", lambda function, *arguments: function(*arguments))
    follow_papermill()
    with pytest.raises(Exception, match="only in the notebook"):
        opened_in_jupyterlab(clone, "yang")


def test_papermill_in_place_that_saves_only_at_the_end(clone, monkeypatch):
    command = ["papermill", *["notebooks/yang.ipynb"] * 2, "--no-request-save-on-cell-execute"]
    monkeypatch.setattr(psutil.Process, "parents", lambda process: [process])
    monkeypatch.setattr(psutil.Process, "cmdline", lambda process: command)
    monkeypatch.setattr(atexit, "register", lambda function, *arguments: function(*arguments))
    monkeypatch.setattr(pairing, "NOTEBOOKS", clone / "notebooks")
    monkeypatch.chdir(clone)
    follow_papermill()
    path = "notebooks/yang.ipynb"
    papermill.execute_notebook(path, path, {"theta": 0.2}, prepare_only=True)
    assert opened_in_jupyterlab(clone, "yang").cells


def test_a_chapter_that_fails_before_its_results_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("INVLIB_OUT", str(tmp_path))
    saving.Saver().save(Path("figures", "yang", "fig1.png"), b"picture")
    assert files(tmp_path) == {}


def test_nbval_on_two_workers_needs_no_other_flag(tmp_path):
    for name in ("conftest.py", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    third = new_output("execute_result", {"text/plain": "0.3333333333333333"}, execution_count=1)
    cells = [
        new_code_cell("x = 1"),
        *(new_code_cell("x / 3", outputs=[third], execution_count=1) for _ in range(7)),
    ]
    (tmp_path / "notebooks").mkdir()
    nbformat.write(new_notebook(cells=cells), tmp_path / "notebooks" / "thirds.ipynb")
    (tmp_path / "notebooks" / "thirds.py").write_text("raise SystemExit('a script is not a test')")
    variables = os.environ | odd_settings(tmp_path) | {"PYTHONWARNINGS": "", "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "pytest", "-q", "-n", "2", "--nbval"]
    done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True)
    assert (done.returncode, "8 passed" in done.stdout) == (0, True), done.stdout


def test_a_matplotlibrc_changes_no_figure():
    def picture():
        figure, ax = plots.canvas()
        ax.plot([1, 2], label="$x^2$")
        ax.legend()
        return plots.png(figure)

    usual = picture()
    with mpl.rc_context({"text.color": "white", "axes.facecolor": "black", "savefig.bbox": "tight"}):
        assert picture() == usual
