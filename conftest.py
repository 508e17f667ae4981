"""What makes `pytest --nbval` right with no further flag, however it is started."""

import os
import signal
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from invlib._core.environment import OUT, without_settings

collect_ignore_glob = ["*notebooks/*.py", "benchmarks", "docs/book", "tests/releases"]


def pytest_configure(config):
    # In the background of a script SIGINT is ignored, and the commands that we interrupt would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    os.environ.pop(OUT, None)
    if config.getoption("nbval", False) or config.getoption("nbval_lax", False):
        _prepare_for_nbval(config)


def _prepare_for_nbval(config):
    """One worker runs all the cells of a notebook, in this interpreter and without the user's settings."""
    if config.getoption("dist", "no") in ("load", "loadgroup", "worksteal"):
        config.option.dist = "loadscope"
    config.option.nbval_current_env = not config.option.nbval_kernel_name

    scratch, patch = TemporaryDirectory(), pytest.MonkeyPatch()
    config.add_cleanup(scratch.cleanup)
    config.add_cleanup(patch.undo)
    variables = without_settings(os.environ, Path(scratch.name))
    for name in os.environ.keys() - variables.keys():
        patch.delenv(name)
    for name, value in variables.items():
        patch.setenv(name, value)
