"""`invlib reproduce` as a user runs it. Small stand-in scripts keep most of these quick."""

import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import nbformat
import psutil
import pytest

from invlib import _runner as runner
from invlib._replication.results import Results
from invlib._runner import execution, sources
from tests.folders import ROOT, age, files, opened_in_jupyterlab, own_script, released_folder, shown


@pytest.fixture
def out(tmp_path):
    """A folder as a full run leaves it."""
    for name in ("notebooks", "results"):
        shutil.copytree(ROOT / name, tmp_path / "out" / name, ignore=shutil.ignore_patterns(".*", "__*"))
    return tmp_path / "out"


SAVE_COMMITTED_RESULTS = (
    f"import os, shutil\nshutil.copytree({str(ROOT / 'results')!r}, os.environ['INVLIB_OUT'] + '/results')"
)
"""A cell that stands in for a whole replication."""


def test_a_scenario_changes_only_the_scenario_and_a_rerun_nothing(invlib, out):
    shutil.copy(ROOT / "pyproject.toml", out)
    age(*(out / "notebooks").iterdir())
    before = Results.read(out / "results")
    done = invlib("reproduce", "yang", "--out", out, "-p", "td=1/4", "-p", "A=300")
    assert done.returncode == 0
    best = invlib("solve", "yang", "td=1/4", "A=300", "--json")
    assert f"TP={json.loads(best.stdout)['TP']:.6g}" in shown(out / "notebooks" / "yang.ipynb")
    assert Results.read(out / "results").scoreboard() == before.scoreboard()
    assert opened_in_jupyterlab(out, "yang").cells

    first = files(out)
    strict = invlib("reproduce", "yang", "--out", out, "-p", "td=1/4", "-p", "A=300", "--strict")
    assert (strict.returncode, files(out) == first) == (1, True)
    assert "--strict: 121 printed numbers" in strict.stderr


def test_a_departure_from_the_known_list_is_written_and_exits_1(invlib, tmp_path):
    own_script(
        tmp_path,
        "yang",
        "from invlib.notebook import Report\nfrom invlib.papers import yang\nreport = Report(yang)",
        "report.results.numbers.loc[0, 'recomputed'] = '36'\nreport.close()",
    )
    done = invlib("reproduce", "yang", "--out", tmp_path)
    assert done.returncode == 1
    assert "yang, Example 5.1, row td=1/12, p: recomputed was 35.97" in done.stderr
    assert Results.read(tmp_path / "results").numbers.recomputed[0] == "36"


def test_each_failure_is_named_and_the_others_finish(invlib, out, monkeypatch):
    monkeypatch.setattr(execution, "MOST_MEGABYTES", 2)
    own_script(out, "yang", "x = 1", "x / 0")
    own_script(out, "rajan", "import os\nos._exit(3)")
    own_script(out, "singh", "import sys", "sys.exit(0)", "'never checked'")
    own_script(out, "manavizadeh", "while True:\n    print('x' * 9999, flush=True)")
    own_script(out, "pervin", SAVE_COMMITTED_RESULTS, "raise ValueError('too late')")
    own_script(out, "primer", "for k in range(3000):\n    print(k, flush=True)")
    before = files(out)

    done = invlib("reproduce", "yang", "rajan", "singh", "manavizadeh", "pervin", "primer", "--out", out)
    assert done.returncode == 1
    for message in (
        "notebook yang failed: cell 2 (`x / 0`): ZeroDivisionError",
        f"Your {out / 'notebooks' / 'yang.py'} is kept as it is. To get the new chapter, move it and yang.ipynb",
        "notebook rajan failed: cell 1 (`import os`): the kernel stopped (exit status 3)",
        "notebook singh failed: cell 2 (`sys.exit(0)`): it exits before any results are saved",
        "notebook manavizadeh failed: cell 1 (`while True:`): too much output",
        "notebook pervin failed: cell 2",
    ):
        assert message in done.stderr
    changed = [name for name, content in files(out).items() if before.get(name) != content]
    assert changed == ["notebooks/primer.ipynb"]
    (printed,) = nbformat.read(out / "notebooks" / "primer.ipynb", 4).cells[0].outputs
    assert printed.text.split() == [str(k) for k in range(3000)]

    for suffix in (".py", ".ipynb"):  # as the message advises
        (out / "notebooks" / f"yang{suffix}").unlink()
    assert not sources.choose("yang", out).is_users


def test_a_script_that_skips_the_check_or_expects_an_error_is_checked_all_the_same(invlib, tmp_path):
    own_script(tmp_path, "yang", '# %% tags=["raises-exception"]\n1 / 0', "print('it went on')")
    own_script(tmp_path, "rajan", SAVE_COMMITTED_RESULTS, "raise SystemExit", "1 / 0")
    done = invlib("reproduce", "yang", "rajan", "--out", tmp_path, "--strict")
    assert (done.returncode, "--strict: " in done.stderr, "failed" in done.stderr) == (1, True, False)
    assert all(words in shown(tmp_path / "notebooks/yang.ipynb") for words in ("ZeroDivision", "it went on"))
    assert "yang: it never calls report.close()" in done.stderr
    assert "rajan: cell 2 (`raise SystemExit`) exits" in done.stderr
    assert list(Results.read(tmp_path / "results").numbers.paper.unique()) == ["yang", "rajan"]


def test_a_kernel_that_cannot_start_gives_the_cause(invlib, tmp_path, monkeypatch):
    (tmp_path / "ipykernel.py").write_text("raise ImportError('libzmq is missing')")
    monkeypatch.syspath_prepend(tmp_path)
    done = invlib("reproduce", "primer", "--out", tmp_path / "out")
    assert done.returncode == 1
    assert "its kernel did not start: exit status 1, after: ImportError: libzmq is missing" in done.stderr


def test_the_kernel_is_ours_and_needs_nothing_of_the_output_folder(invlib, tmp_path, monkeypatch):
    """The working folder is an edited clone, the user's `python3` kernel is broken, and `out` is on a share."""
    decoy = tmp_path / "jupyter" / "kernels" / "python3"
    decoy.mkdir(parents=True)
    (decoy / "kernel.json").write_text('{"argv": ["false"], "language": "python", "display_name": "x"}')
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    (tmp_path / "invlib.py").write_text("raise ImportError('the clone')")
    (tmp_path / "helper.py").write_text("WORD = 'mine'")
    monkeypatch.chdir(tmp_path)
    out = tmp_path / "a {share} of Zoë's"
    own_script(
        out,
        "primer",
        "import helper, invlib, ipykernel, os, sys\nos.system('echo past the notebook')",
        f"assert (sys.executable, helper.WORD) == ({sys.executable!r}, 'mine')",
        "assert 'share' not in ipykernel.get_connection_file()",
    )
    assert invlib("reproduce", "primer", "--out", out).returncode == 0


def test_two_runs_at_once_keep_each_others_rows(tmp_path):
    both_under_way = threading.Barrier(2, timeout=120)

    def run(key):
        def progress(_, done, total):
            if done == total:
                both_under_way.wait()

        own_script(tmp_path, key, SAVE_COMMITTED_RESULTS)
        return runner.reproduce([sources.choose(key, tmp_path)], tmp_path, {}, progress)

    with ThreadPoolExecutor(2) as pool:
        assert [outcome.failure for (outcome,) in pool.map(run, ["singh", "yang"])] == ["", ""]
    assert list(Results.read(tmp_path / "results").numbers.paper.unique()) == ["yang", "singh"]


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send these signals to one process")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_earlier_outputs_and_no_kernel(number, out, tmp_path):
    flag = tmp_path / "pid"
    tell_pid = f"import os, pathlib, time\npathlib.Path({str(flag)!r}).write_text(str(os.getpid()))"
    own_script(out, "yang", tell_pid, "time.sleep(99)")
    before = files(out)
    command = [sys.executable, "-m", "invlib", "reproduce", "yang", "--out", out]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not (flag.exists() and flag.read_text()):
            time.sleep(0.05)
        process.send_signal(number)
        message = process.communicate(timeout=60)[1]
    assert (process.returncode, "interrupted" in message, "Traceback" in message) == (130, True, False)
    assert not psutil.pid_exists(int(flag.read_text()))
    assert files(out) == before
    assert sorted(path.name for path in out.iterdir()) == ["notebooks", "results"]


def add_cell(path, **metadata):
    notebook = nbformat.read(path, 4)
    notebook.cells.append(nbformat.v4.new_markdown_cell("My notes", metadata=metadata))
    nbformat.write(notebook, path)


def test_edits_to_an_executed_notebook_are_not_overwritten(invlib, out):
    source = sources.choose("yang", out)
    add_cell(out / "notebooks" / "yang.ipynb", tags=["papermill-error-cell-tag"])
    assert not source.edited_since()
    add_cell(out / "notebooks" / "yang.ipynb")
    assert source.edited_since()
    before = files(out)
    done = invlib("reproduce", "--out", out)
    assert (done.returncode, "yang.ipynb has edits" in done.stderr, files(out) == before) == (2, True, True)


def test_an_unedited_copy_gives_way_to_a_newer_release(out, tmp_path, monkeypatch):
    old = released_folder(tmp_path / "old")
    (old / "notebooks" / "yang.ipynb").unlink()
    (tmp_path / "yang.py").write_text("# %%\n'newer'\n", encoding="utf-8")
    monkeypatch.setattr(sources, "NOTEBOOKS", tmp_path)
    for folder in (out, old):
        source = sources.choose("yang", folder)
        assert "newer" in source.script
        own_script(folder, "yang", "'mine'")
        assert ("mine" in sources.choose("yang", folder).script, source.edited_since()) == (True, True)


@pytest.mark.parametrize(
    ("path", "content", "status", "words"),
    [
        ("results/numbers.csv", b"my,own\n1,2\n", 2, "numbers.csv is not as invlib wrote it"),
        ("notebooks/yang.ipynb", b"{", 2, "not a notebook that can be read"),
        ("notebooks/yang.py", b"# caf\xe9", 2, "must be saved as UTF-8"),
        (
            "notebooks/yang.py",
            b"# ---\n# jupyter:\n#   a: [\n# ---\n",
            1,
            "yang.py cannot be read as a notebook",
        ),
        ("notebooks/yang.py", b"# %%\nA = 1\n", 1, "no cell is tagged `parameters`"),
    ],
)
def test_a_file_that_cannot_be_used_is_named_and_kept(path, content, status, words, invlib, out):
    (out / path).write_bytes(content)
    before = files(out)
    done = invlib("reproduce", "yang", "--out", out, "-p", "A=300")
    assert (done.returncode, words in done.stderr, files(out) == before) == (status, True, True)
    assert "yang: running\n" not in done.stderr
