import signal
import subprocess
import sys

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def endless_search(monkeypatch):
    """`check` gives up its search after some seconds, and no test may depend on the machine's speed."""
    monkeypatch.setattr("invtools.check.budget.LEAST_SECONDS", float("inf"))


@pytest.fixture
def invlib(monkeypatch, capsys):
    """Run the command line in this process, and return its exit status and output."""
    from invlib._cli import main

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["invlib", *map(str, arguments)])
        handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
        try:
            with pytest.raises(SystemExit) as stop:
                main()
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)
        return subprocess.CompletedProcess(arguments, stop.value.code or 0, *capsys.readouterr())

    return run
