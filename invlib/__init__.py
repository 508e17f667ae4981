"""Executable replications of papers on pricing and ordering deteriorating goods."""

from invlib._errors import InputError
from invlib.cycle import Cycle, Decay
from invlib.optimise import maximise, minimise

__all__ = ["Cycle", "Decay", "InputError", "maximise", "minimise"]
