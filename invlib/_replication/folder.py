"""Changing an output folder: one writer at a time, and every file or none.

The folder may be on a share or a memory stick, so nothing here needs permissions, links or file locks.
"""

import os
import shutil
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import pandas as pd

from invlib._core.errors import InputError
from invlib._replication.results import Results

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
    files = results.files()
    if set(order) <= set(results.verdicts.paper):
        from invlib._replication.plots import png  # matplotlib is slow to load

        files[Path("figures", "comparison", "scoreboard.png")] = png(results.chart())
    return files


def write(out: Path, files: Mapping[Path, bytes]) -> None:
    """Put files under `out`, all of them or none. One that has not changed is left alone."""
    with ExitStack() as cleanup, ExitStack() as undo:
        changes = []
        for path, content in files.items():
            target = Path(os.path.realpath(out / path))
            # These lie beside the file, since a linked folder may be on another disk. They have no leading
            # dot: Wine would mark the draft as hidden, and the file would keep that mark.
            draft, backup = (target.with_name(f"{target.name}.invlib-{age}") for age in ("new", "old"))
            with _writing(out / path):
                if not (target.exists() and target.read_bytes() == content):
                    cleanup.callback(_remove, draft, backup)
                    _prepare(target, draft, backup, content)
                    changes.append((target, draft, backup))
        for target, draft, backup in changes:
            undo.callback(_restore, target, draft, backup)
            with _writing(target):
                draft.replace(target)
        undo.pop_all()


def _prepare(target: Path, draft: Path, backup: Path, content: bytes) -> None:
    _remove(draft, backup)  # a run that was killed may have left them
    target.parent.mkdir(parents=True, exist_ok=True)
    draft.write_bytes(content)
    if target.exists():
        shutil.copyfile(target, backup)
        with suppress(OSError):  # not every disk has permissions
            shutil.copystat(target, backup)
            shutil.copymode(target, draft)


def _restore(target: Path, draft: Path, backup: Path) -> None:
    if draft.exists():
        return  # it never took the target's place
    if backup.exists():
        backup.replace(target)
    else:
        target.unlink()


def _remove(*paths: Path) -> None:
    for path in paths:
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
