"""What the notebooks use to show a replication and a reader's own scenario."""

from invlib.notebook.markup import say, show
from invlib.notebook.report import Report
from invlib.notebook.scenario import Scenario

__all__ = ["Report", "Scenario", "say", "show"]
