"""An output folder is changed whole or not at all, on any kind of disk."""

import errno
import os
import shutil
import threading
from pathlib import Path

import pytest

from invlib import InputError
from invlib._replication import folder
from invlib._replication.results import Results
from tests.folders import ROOT, files

OLD = {Path("figures/a.png"): b"old", Path("results/b.csv"): b"old"}
NEW = {Path("figures/a.png"): b"new", Path("notebooks/c.py"): b"new", Path("results/b.csv"): b"new"}


@pytest.fixture
def out(tmp_path):
    folder.write(tmp_path / "out", OLD)
    return tmp_path / "out"


def fail_on(monkeypatch, method, name, error):
    working = getattr(Path, method)

    def failing(path, *arguments):
        if path.name.startswith(name):
            raise error
        return working(path, *arguments)

    monkeypatch.setattr(Path, method, failing)


@pytest.mark.parametrize(
    ("method", "error"),
    [
        ("write_bytes", OSError(errno.ENOSPC, "No space left on device")),
        ("replace", PermissionError(errno.EACCES, "It is open in a spreadsheet")),
        ("replace", KeyboardInterrupt()),
    ],
)
def test_a_failure_at_the_last_file_changes_none(method, error, out, monkeypatch):
    fail_on(monkeypatch, method, "b.csv", error)
    with pytest.raises((InputError, KeyboardInterrupt)) as raised:
        folder.write(out, NEW)
    assert folder.contents(out) == OLD
    if isinstance(error, OSError):
        assert f"b.csv: {error.strerror}" in str(raised.value)


def test_a_file_or_folder_in_the_way_changes_nothing(out):
    for obstacle, words in ((Path("notebooks"), "not a folder"), (Path("notebooks/c.py/mine"), "c.py")):
        folder.write(out, {obstacle: b"mine"})
        with pytest.raises(InputError, match=words):
            folder.write(out, NEW)
        assert folder.contents(out) == OLD | {obstacle: b"mine"}
        (out / obstacle).unlink()


def test_a_share_without_permissions_links_or_times(out, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(errno.EPERM, "Operation not permitted")

    for call in ("chmod", "link", "symlink", "utime"):
        monkeypatch.setattr(os, call, refuse)
    with folder.locked(out):
        folder.write(out, NEW)
    assert folder.contents(out) == NEW


@pytest.mark.skipif(os.name == "nt", reason="needs links and Unix permissions")
def test_links_and_permissions_are_kept(out, tmp_path):
    shutil.move(out / "results" / "b.csv", tmp_path / "elsewhere.csv")
    (out / "results" / "b.csv").symlink_to(tmp_path / "elsewhere.csv")
    (out / "figures" / "a.png").chmod(0o660)
    folder.write(out, NEW)
    assert (tmp_path / "elsewhere.csv").read_bytes() == b"new"
    assert (out / "figures" / "a.png").stat().st_mode & 0o777 == 0o660


def test_a_second_writer_waits(out):
    entered = threading.Event()

    def enter():
        with folder.locked(out):
            entered.set()

    second = threading.Thread(target=enter)
    with folder.locked(out):
        second.start()
        assert not entered.wait(0.3)
    second.join()
    assert entered.is_set()


def test_what_a_killed_run_left_is_cleared(out, monkeypatch):
    monkeypatch.setattr(folder, "ABANDONED_AFTER", 0.1)
    (out / ".invlib-lock").mkdir()
    (out / "figures" / "a.png.invlib-old").write_bytes(b"older")
    with folder.locked(out):
        folder.write(out, NEW)
    assert (folder.contents(out), (out / ".invlib-lock").exists()) == (NEW, False)


def test_the_rows_of_a_paper_that_we_do_not_have_are_kept(tmp_path):
    committed = Results.read(ROOT / "results")
    folder.write(tmp_path, committed.files())
    before, first = files(tmp_path), committed.verdicts.paper[0]
    folder.write(tmp_path, folder.merged(tmp_path, {first: committed.only(first)}, order=[first]))
    assert files(tmp_path).items() >= before.items()
