"""Output that appears whole or not at all, and that a spreadsheet will not run."""

import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from io import TextIOWrapper
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO

from invlib._core.errors import InputError

_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_SIGNED_NUMBER = re.compile(r"[+-][0-9.,]+(?:[eE][+-]?[0-9]+)?%?")


def inert(cell: str) -> str:
    """A stripped cell, behind an apostrophe if a spreadsheet would take it for a formula.

    >>> inert("=1+1"), inert("-5"), inert("milk")
    ("'=1+1", '-5', 'milk')
    """
    return f"'{cell}" if cell.startswith(_FORMULA_STARTS) and not _SIGNED_NUMBER.fullmatch(cell) else cell


@contextmanager
def whole_file(path: Path | None) -> Iterator[IO[str]]:
    """A UTF-8 file whose text reaches `path`, or standard output, only if the block ends without error.

    A path that cannot be written is refused on entry. A link is followed, and a file that is replaced
    keeps its permissions. The draft has no name, so that even a killed run leaves nothing behind.
    """
    try:
        special = path is None or (path.exists() and not path.is_file())  # a pipe or a device
        if path and path.is_dir():
            raise InputError(f"cannot write {path}: it is a folder; give the name of a file")
        if path and path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        target = None if special or path is None else Path(os.path.realpath(path))
        with (
            TemporaryFile(dir=target and target.parent) as draft,
            TextIOWrapper(draft, encoding="utf-8", newline="") as text,
        ):
            yield text
            text.flush()
            draft.seek(0)
            if target:
                _replace(target, draft)
            elif path:
                with path.open("wb") as device:
                    shutil.copyfileobj(draft, device)
            else:
                _print(draft)
    except OSError as error:
        raise InputError(f"cannot write {path or 'the output'}: {error.strerror}") from None


def _replace(target: Path, content: IO[bytes]) -> None:
    with TemporaryDirectory(prefix=".invlib-", dir=target.parent) as folder:
        copy = Path(folder, target.name)
        with copy.open("wb") as file:
            shutil.copyfileobj(content, file)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, copy)
        copy.replace(target)


def _print(content: IO[bytes]) -> None:
    try:
        sys.stdout.flush()
        shutil.copyfileobj(content, sys.stdout.buffer)
        sys.stdout.buffer.flush()
    except BrokenPipeError:  # the reader, such as `head`, has all it wants; Python would flush again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
