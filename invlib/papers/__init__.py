"""The replicated papers, one subpackage each: `from invlib.papers import yang`."""

from importlib import import_module
from pkgutil import iter_modules

from invlib._core.errors import unknown
from invlib._replication.paper import Paper

__all__ = [module.name for module in iter_modules(__path__) if module.ispkg]


def find(key: str) -> Paper:
    """The paper with this key, or an `InputError` that names the nearest."""
    if key not in __all__:
        raise unknown("paper", key, __all__)
    return import_module(f"{__name__}.{key}").PAPER


def every() -> list[Paper]:
    """All papers, in the order of the book."""
    return sorted(map(find, __all__), key=lambda paper: paper.rank)
