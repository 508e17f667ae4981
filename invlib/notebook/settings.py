"""Readying a kernel that plain papermill or nbval started, so that the user's settings change no output.

Importing this module does it, so it comes before whatever imports matplotlib. `plots` sees to the figures' style.
"""

import logging
import os
import warnings

import numpy as np
import pandas as pd
from IPython import get_ipython

from invlib._core.environment import RUNNER
from invlib._replication.pairing import follow_papermill

_HIDDEN_BY_DEFAULT = (DeprecationWarning, PendingDeprecationWarning, ResourceWarning, EncodingWarning)


def is_unattended() -> bool:
    """Whether a program runs this notebook. It then allows no input, even if it was started from JupyterLab."""
    kernel = getattr(get_ipython(), "kernel", None)
    return kernel is not None and not kernel.get_parent().get("content", {}).get("allow_stdin", True)


def _restore_defaults() -> None:
    """Undo what an IPython profile, its startup files or PYTHONWARNINGS may have set."""
    for category in _HIDDEN_BY_DEFAULT:
        warnings.simplefilter("ignore", category)
    if shell := get_ipython():
        shell.ast_node_interactivity = "last_expr"
        shell.run_line_magic("precision", "")
    np.seterr(all="warn", under="ignore")
    np.set_printoptions(precision=8, threshold=1000, linewidth=75, suppress=False, legacy=False)
    with warnings.catch_warnings(action="ignore"):  # some of the options may be deprecated
        pd.reset_option("^display[.]")


# Its remarks on an unwritable home, a faulty matplotlibrc or its font cache would be printed in the first cell.
logging.getLogger("matplotlib").setLevel(logging.ERROR)

# A reader at the keyboard keeps their settings. In the runner's kernels there are none but the script's own.
if is_unattended() and RUNNER not in os.environ:
    _restore_defaults()
    follow_papermill()
