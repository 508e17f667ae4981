"""The command as a process: a quick start, closed pipes and Ctrl-C."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.folders import ROOT, own_script

INVLIB = [sys.executable, "-m", "invlib"]
posix = pytest.mark.skipif(os.name == "nt", reason="only a POSIX shell can close a standard stream")


def loaded_by(code):
    listing = f"import sys; {code}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", listing], text=True).split())


def with_fake_typer(folder, code, *options):
    """Run a command whose first slow import is `code`."""
    (folder / "typer.py").write_text(code, encoding="utf-8")
    start = f"import sys; sys.path.insert(0, {str(folder)!r}); from invlib._cli import main; main()"
    return subprocess.run([sys.executable, *options, "-c", start], capture_output=True)


def test_solving_loads_no_heavy_library():
    loaded = loaded_by("import invlib._cli.app, invlib.papers as p; p.every()")
    assert not {"papermill", "matplotlib", "distributed", "sympy"} & loaded


def test_nothing_slow_loads_before_ctrl_c_is_caught():
    assert not {"numpy", "typer"} & loaded_by("import invlib._cli")


def test_the_building_blocks_load_on_first_use():
    assert "invlib.optimise" in loaded_by("import invlib; invlib.cycle.integrate, invlib.optimise.Optimum")


@pytest.mark.parametrize("handling", ["raise", "raise ImportError('as NumPy words it')"])
def test_ctrl_c_while_a_library_loads(handling, tmp_path):
    code = f"import signal\ntry: signal.raise_signal(signal.SIGINT)\nexcept KeyboardInterrupt: {handling}"
    done = with_fake_typer(tmp_path, code)
    assert (done.returncode, done.stderr) == (130, b"")


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["--help"], 0),
        (["check", ROOT / "docs/example/table.csv", "--minimise", "TC"], 0),
        (["solve", "x"], 2),
    ],
)
def test_a_reader_that_has_left_changes_no_exit_status(arguments, status):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        assert subprocess.run([*INVLIB, *arguments], stdout=pipe, stderr=pipe).returncode == status


@posix
def test_reproduce_with_every_standard_stream_closed(tmp_path):
    own_script(tmp_path, "primer", "print('kept')")
    closing = ["sh", "-c", 'exec "$@" <&- >&- 2>&-', "sh"]
    assert subprocess.run([*closing, *INVLIB, "reproduce", "primer", "--out", tmp_path]).returncode == 0
    assert (tmp_path / "notebooks" / "primer.ipynb").exists()


def test_pythonwarnings_does_not_make_a_deprecation_fatal(tmp_path):
    code = "import sys, warnings\nwarnings.warn('old', DeprecationWarning)\nsys.exit(0)"
    assert with_fake_typer(tmp_path, code, "-W", "error").returncode == 0


def test_a_pipe_gets_utf8_whatever_the_code_page():
    show = [*INVLIB, "check", ROOT / "docs/example/table.csv", "--show"]
    ascii_locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": ""}
    assert "α,20".encode() in subprocess.check_output(show, env=os.environ | ascii_locale)


@posix
def test_a_message_never_strays_into_the_data():
    done = subprocess.run(["sh", "-c", 'exec "$@" 2>&-', "sh", *INVLIB, "solve", "x"], capture_output=True)
    assert (done.returncode, done.stdout) == (2, b"")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has /dev/full")
def test_output_that_cannot_be_stored_is_an_error():
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run([*INVLIB, "papers"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (2, "invlib: cannot write the output: No space left on device\n")
