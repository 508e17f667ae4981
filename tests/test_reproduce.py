"""`invlib reproduce` as a user runs it. Small stand-in scripts keep most of these quick."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time

import nbformat
import psutil
import pytest

from invlib._base.environment import NOTEBOOKS
from invlib._replication.results import Results
from invlib._tools.runner import sources

ROOT = NOTEBOOKS.parent


def files(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def own_script(out, name, *cells):
    (out / "notebooks").mkdir(parents=True, exist_ok=True)
    (out / "notebooks" / f"{name}.py").write_text(
        "".join(f"# %%\n{cell}\n\n" for cell in cells), encoding="utf-8"
    )


def shown(path):
    return json.dumps([cell.get("outputs") for cell in nbformat.read(path, 4).cells], ensure_ascii=False)


@pytest.fixture
def out(tmp_path):
    """A folder as a full run leaves it."""
    for name in ("notebooks", "results"):
        shutil.copytree(ROOT / name, tmp_path / "out" / name, ignore=shutil.ignore_patterns(".*", "__*"))
    return tmp_path / "out"


def test_a_scenario_changes_only_the_scenario_and_a_rerun_nothing(invlib, out):
    before = Results.read(out / "results")
    done = invlib("reproduce", "yang", "--out", out, "-p", "td=1/4", "-p", "A=300")
    assert done.returncode == 0
    best = invlib("solve", "yang", "td=1/4", "A=300", "--json")
    assert f"TP={json.loads(best.stdout)['TP']:.6g}" in shown(out / "notebooks" / "yang.ipynb")
    assert Results.read(out / "results").scoreboard() == before.scoreboard()

    first = files(out)
    strict = invlib("reproduce", "yang", "--out", out, "-p", "td=1/4", "-p", "A=300", "--strict")
    assert (strict.returncode, files(out) == first) == (1, True)
    assert "--strict: 121 printed numbers" in strict.stderr


def test_a_departure_from_the_known_list_exits_1(invlib, tmp_path):
    own_script(
        tmp_path,
        "yang",
        "from invlib.notebook import Report\nfrom invlib.papers import yang\nreport = Report(yang)",
        "report.results.numbers.loc[0, 'recomputed'] = '36'\nreport.close()",
    )
    done = invlib("reproduce", "yang", "--out", tmp_path)
    assert done.returncode == 1
    assert "yang, Example 5.1, row td=1/12, p: recomputed was 35.97" in done.stderr


def test_a_failing_notebook_is_named_and_the_others_finish(invlib, out, tmp_path, monkeypatch):
    decoy = tmp_path / "jupyter" / "kernels" / "python3"
    decoy.mkdir(parents=True)
    (decoy / "kernel.json").write_text(
        json.dumps({"argv": ["false"], "language": "python", "display_name": "x"})
    )
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    own_script(out, "yang", "x = 1", "x / 0")
    own_script(out, "rajan", "import os\nos._exit(1)")
    own_script(out, "primer", "import sys\nsys.executable")
    before = files(out)

    done = invlib("reproduce", "yang", "rajan", "primer", "--out", out)
    assert done.returncode == 1
    assert "notebook yang failed: cell 2 (`x / 0`): ZeroDivisionError" in done.stderr
    assert "notebook rajan failed: cell 1 (`import os`): the kernel stopped" in done.stderr
    assert "running your edited" in done.stderr
    assert sys.executable in shown(out / "notebooks" / "primer.ipynb")
    assert [name for name, content in files(out).items() if before.get(name) != content] == [
        "notebooks/primer.ipynb"
    ]


@pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_earlier_outputs_and_no_kernel(number, out, tmp_path):
    flag = tmp_path / "pid"
    own_script(
        out,
        "yang",
        f"import os, pathlib, time\npathlib.Path({str(flag)!r}).write_text(str(os.getpid()))",
        "time.sleep(99)",
    )
    before = files(out)
    command = [sys.executable, "-m", "invlib", "reproduce", "yang", "--out", out]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not (flag.exists() and flag.read_text()):
            time.sleep(0.05)
        process.send_signal(number)
        message = process.communicate(timeout=60)[1]
    assert (process.returncode, "interrupted" in message, "Traceback" in message) == (130, True, False)
    assert not psutil.pid_exists(int(flag.read_text()))
    assert (files(out) == before, sorted(path.name for path in out.iterdir())) == (
        True,
        ["notebooks", "results"],
    )


def test_edits_to_an_executed_notebook_are_not_overwritten(invlib, out):
    path = out / "notebooks" / "yang.ipynb"
    notebook = nbformat.read(path, 4)
    notebook.cells.append(nbformat.v4.new_markdown_cell("My notes"))
    nbformat.write(notebook, path)
    before = files(out)
    done = invlib("reproduce", "--out", out)
    assert (done.returncode, "yang.ipynb has edits" in done.stderr, files(out) == before) == (2, True, True)


def test_an_unedited_copy_gives_way_to_a_newer_release(out, tmp_path, monkeypatch):
    (tmp_path / "yang.py").write_text("# %%\n'newer'\n", encoding="utf-8")
    monkeypatch.setattr(sources, "NOTEBOOKS", tmp_path)
    assert "newer" in sources.choose("yang", out).script
    own_script(out, "yang", "'mine'")
    assert "mine" in sources.choose("yang", out).script


def test_damaged_result_files_are_refused_before_anything_runs(invlib, out):
    (out / "results" / "numbers.csv").write_text("my,own\n1,2\n", encoding="utf-8")
    done = invlib("reproduce", "yang", "--out", out)
    assert (done.returncode, "numbers.csv" in done.stderr, "running" in done.stderr) == (2, True, False)
