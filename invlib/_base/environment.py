"""What the runner and the notebooks' kernels agree on."""

from pathlib import Path

OUT = "INVLIB_OUT"
"""The variable that names the folder for a notebook to write to. Without it, a notebook writes nothing."""

RUNNER = "INVLIB_RUNNER"
"""Set in the kernels that `invlib reproduce` starts, which itself compares their results with the known ones."""

SESSION = "JPY_SESSION_NAME"
"""Jupyter's server sets this variable for the kernels that it starts; papermill and nbval do not."""

_PACKAGE = Path(__file__).parents[1]
NOTEBOOKS = _PACKAGE / "_notebooks" if (_PACKAGE / "_notebooks").is_dir() else _PACKAGE.parent / "notebooks"
"""The notebooks' scripts: inside the package when installed from a wheel, beside it in a clone."""
