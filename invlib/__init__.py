"""Executable replications of papers on pricing and ordering deteriorating goods."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from invlib._base.errors import InputError
from invlib.cycle import Cycle, Decay
from invlib.optimise import maximise, minimise

if TYPE_CHECKING:
    from invlib._tools.check import Report, check

__all__ = ["Cycle", "Decay", "InputError", "Report", "check", "maximise", "minimise"]


def __getattr__(name: str) -> Any:
    if name in ("Report", "check"):  # these need pandas, which takes longer to load than all the rest
        return getattr(import_module("invlib._tools.check"), name)
    raise AttributeError(f"module 'invlib' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
