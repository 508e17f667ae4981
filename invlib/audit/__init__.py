"""Printed numbers, verdicts and findings. Nothing here knows inventory theory or any paper."""

from invlib.audit.finding import Correction, Finding
from invlib.audit.printed import read_printed
from invlib.audit.record import Answer, Audit

__all__ = ["Answer", "Audit", "Correction", "Finding", "read_printed"]
