"""Executable replications of papers on pricing and ordering deteriorating goods."""

from invlib._errors import InputError
from invlib.cycle import Cycle, Decay

__all__ = ["Cycle", "Decay", "InputError"]
