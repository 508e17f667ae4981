"""Executable replications of papers on pricing and ordering deteriorating goods."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from invlib._core.errors import InputError

if TYPE_CHECKING:
    from invlib.cycle import Cycle, Decay
    from invlib.optimise import maximise, minimise
    from invtools.check import Report, check

__all__ = ["Cycle", "Decay", "InputError", "Report", "check", "maximise", "minimise"]

_MODULE_OF = {
    "Cycle": "invlib.cycle",
    "Decay": "invlib.cycle",
    "maximise": "invlib.optimise",
    "minimise": "invlib.optimise",
    "Report": "invtools.check",
    "check": "invtools.check",
}
"""These load on first use, so that the command can catch Ctrl-C before NumPy and pandas are imported."""


def __getattr__(name: str) -> Any:
    if name in _MODULE_OF:
        return getattr(import_module(_MODULE_OF[name]), name)
    if name in ("cycle", "optimise"):
        return import_module(f"invlib.{name}")
    raise AttributeError(f"module 'invlib' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
