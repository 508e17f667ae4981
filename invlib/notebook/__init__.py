"""What the notebooks use to show a replication and a reader's own scenario."""

from invlib.notebook import settings  # noqa: F401
from invlib.notebook.exercises import check_answer
from invlib.notebook.markup import say, show
from invlib.notebook.report import PaperReport
from invlib.notebook.scenario import Scenario

Report = PaperReport
"""The name under which released scripts import it."""

__all__ = ["PaperReport", "Report", "Scenario", "check_answer", "say", "show"]
