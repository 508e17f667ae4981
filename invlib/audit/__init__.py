"""Printed numbers, verdicts and findings. Nothing here knows inventory theory or any paper."""

from invlib.audit.printed import read_printed
from invlib.audit.record import Audit, Finding

__all__ = ["Audit", "Finding", "read_printed"]
