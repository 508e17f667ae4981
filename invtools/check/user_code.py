"""Running a user's model: quietly, and with any way of failing made one message."""

import io
import sys
import traceback
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from functools import cache
from math import isfinite, nan
from numbers import Integral
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from invlib._core.errors import InputError
from invlib._core.text import to_number

Values = dict[str, Any]


@dataclass(frozen=True)
class Answer:
    """What `solve` returned and what it warned of; or how it failed, as the end of a sentence about it."""

    results: Values
    failure: str = ""
    warning: str = ""


@dataclass(frozen=True)
class UserCode:
    """An object that should have `PARAMS` and `solve`, and the file that it comes from, if any."""

    module: Any
    name: str
    file: str

    @classmethod
    def from_file(cls, path: Path) -> "UserCode":
        module = sys.modules["_invlib_model"] = ModuleType("_invlib_model")
        module.__file__, folder = str(path), str(path.resolve().parent)
        code = cls(module, path.stem, str(path))
        sys.path.insert(0, folder)  # it may import its neighbours, as when run itself
        try:
            with code.guarded(f"the model {path} could not be loaded"):
                exec(compile(path.read_bytes(), path, "exec"), vars(module))
        finally:
            sys.path.remove(folder)
        return code

    @contextmanager
    def guarded(self, failure: str) -> Iterator[None]:
        """Discard what the code prints. If it fails, raise an `InputError` that begins with `failure`."""
        try:
            with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()), np.errstate(all="ignore"):
                yield
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if frame.filename == self.file]
            where = f" at line {lines[-1]}" if lines else ""
            what = " ".join(f"{type(error).__name__}: {error}".split()).rstrip(":")
            raise InputError(f"{failure}{where}: {what}") from error

    def solve(self, arguments: Values) -> Answer:
        try:
            with self.guarded("failed"), warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", UserWarning)  # as `minimise` gives when it does not converge
                best = self.module.solve(**arguments)
        except InputError as error:
            return Answer({}, str(error))
        if not (isinstance(best, Mapping) and best):
            shown = " ".join(f"{best!r:.60}".split())
            return Answer({}, f"must return a dict of results; it returned {shown}")
        doubts = [str(warning.message) for warning in caught if issubclass(warning.category, UserWarning)]
        results = {str(name): _plain(value) for name, value in best.items()}
        return Answer(results, warning=" ".join(doubts[0].split()).rstrip(".") if doubts else "")


def solve_in_worker(file: str, arguments: Values) -> Answer:
    """Solve in another process, which loads the model file once for itself."""
    return _load_once(Path(file)).solve(arguments)


_load_once = cache(UserCode.from_file)


def _plain(result: object) -> str | int | float:
    if isinstance(result, str):
        return result
    if isinstance(result, Integral) and not isinstance(result, bool):
        return int(result)
    number = to_number(result)
    return number if isfinite(number) else nan
