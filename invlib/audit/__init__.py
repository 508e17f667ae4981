"""Printed numbers, verdicts and findings. Nothing here knows inventory theory or any paper."""

from invlib.audit.finding import Correction, Edit, Finding
from invlib.audit.printed import read_printed
from invlib.audit.record import Answer, Audit, Examples

__all__ = ["Answer", "Audit", "Correction", "Edit", "Examples", "Finding", "read_printed"]
