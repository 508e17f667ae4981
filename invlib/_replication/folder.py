"""Changing an output folder: one writer at a time, and every file or none.

The folder may be on a share or a memory stick, so nothing here needs permissions, links or file locks.
"""

import os
import shutil
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from invlib._core.errors import InputError
from invlib._replication.plots import png
from invlib._replication.results import Results
from invlib._replication.scoreboard import scoreboard_chart

ABANDONED_AFTER = 30.0
"""Seconds. A writer needs about one, so a lock that stands this long was left by a run that was killed."""


@contextmanager
def locked(out: Path) -> Iterator[None]:
    """Make `out` if need be, and keep other runs from writing to it. The lock is a hidden folder."""
    lock = out / ".invlib-lock"
    with _writing(out):
        out.mkdir(parents=True, exist_ok=True)
        while True:
            try:
                lock.mkdir()
                break
            except FileExistsError:
                _wait_for(lock)
    try:
        yield
    finally:
        with suppress(FileNotFoundError):
            lock.rmdir()


def _wait_for(lock: Path) -> None:
    """Return when the lock has gone or changed hands. Its age is timed here, since a share has its own clock."""
    deadline = time.monotonic() + ABANDONED_AFTER
    with suppress(FileNotFoundError):
        taken = lock.stat().st_mtime_ns
        while lock.stat().st_mtime_ns == taken:
            if time.monotonic() > deadline:
                lock.rmdir()
            time.sleep(0.05)


def contents(folder: Path) -> dict[Path, bytes]:
    """Every file under `folder`, by its path from there."""
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in paths}


def merged(out: Path, fresh: Mapping[str, Results], order: Sequence[str]) -> dict[Path, bytes]:
    """The result files of `out`, with fresh rows for some papers, and their chart if no paper is missing.

    Call this, and write the files, within one `locked`.

    Args:
        out: The output folder. Its rows for any other paper are kept, even for one that we do not have.
        fresh: The new results, by paper.
        order: The papers' keys, in the order that their rows should have.
    """
    earlier = Results.read(out / "results")
    keys = dict.fromkeys([*order, *pd.concat(table.paper for table in earlier), *fresh])
    results = Results.joined(fresh.get(key, earlier.only(key)) for key in keys)
    with TemporaryDirectory() as scratch:
        results.write(Path(scratch, "results"))
        files = contents(Path(scratch))
    if set(order) <= set(results.verdicts.paper):
        files[Path("figures", "comparison", "scoreboard.png")] = png(
            scoreboard_chart(results.numbers, results.verdicts)
        )
    return files


def write(out: Path, files: Mapping[Path, bytes]) -> None:
    """Put files under `out`, all of them or none. One that has not changed is left alone."""
    changes: list[_Change] = []
    begun: list[_Change] = []
    try:
        for path, content in files.items():
            with _writing(out / path):
                change = _Change(Path(os.path.realpath(out / path)))
                if not (change.target.exists() and change.target.read_bytes() == content):
                    changes.append(change)
                    change.prepare(content)
        for change in changes:
            begun.append(change)
            with _writing(change.target):
                change.draft.replace(change.target)
    except BaseException:
        for change in begun:
            change.undo()
        raise
    finally:
        for change in changes:
            change.tidy()


@dataclass(frozen=True)
class _Change:
    """A file to replace. Its draft and backup lie beside it, since a linked folder may be on another disk."""

    target: Path

    @property
    def draft(self) -> Path:
        return self.target.with_name(f".invlib-new-{self.target.name}")

    @property
    def backup(self) -> Path:
        return self.target.with_name(f".invlib-old-{self.target.name}")

    def prepare(self, content: bytes) -> None:
        self.tidy()  # after a run that was killed
        self.target.parent.mkdir(parents=True, exist_ok=True)
        self.draft.write_bytes(content)
        if self.target.exists():
            shutil.copyfile(self.target, self.backup)
            with suppress(OSError):  # not every disk has permissions
                shutil.copystat(self.target, self.backup)
                shutil.copymode(self.target, self.draft)

    def undo(self) -> None:
        if self.draft.exists():
            return  # it never took the target's place
        if self.backup.exists():
            self.backup.replace(self.target)
        else:
            self.target.unlink()

    def tidy(self) -> None:
        for path in (self.draft, self.backup):
            with suppress(OSError):
                path.unlink()


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except FileExistsError as error:
        raise InputError(f"cannot write {path}: {error.filename} is not a folder") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; no output was changed") from None
