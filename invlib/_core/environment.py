"""What the runner and the notebooks' kernels agree on."""

from collections.abc import Mapping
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

_SETTINGS = ("PYTHON", "IPY", "MPL", "MATPLOTLIB", "NPY_", "NUMPY_", "PANDAS_", "SCIPY_", "SYMPY_")
"""Variables that start with one of these change what Python, IPython or one of our libraries does."""

_LOCATIONS = (
    "PYTHONHOME",
    "PYTHONPATH",
    "PYTHONPLATLIBDIR",
    "PYTHONUSERBASE",
    "PYTHONNOUSERSITE",
    "PYTHONPYCACHEPREFIX",
    "PYTHONDONTWRITEBYTECODE",
    "MPLCONFIGDIR",
)
"""Those among them that say where packages and caches are, and so must stay."""


def without_settings(variables: Mapping[str, str], scratch: Path) -> dict[str, str]:
    """The environment for a kernel whose output must not depend on who starts it.

    Args:
        variables: The user's environment.
        scratch: An empty folder, which stands in for the user's IPython profile and matplotlibrc.
    """
    (scratch / "matplotlibrc").touch()
    kept = {
        name: value
        for name, value in variables.items()
        if name in _LOCATIONS or not (name.startswith(_SETTINGS) or name in (OUT, RUNNER, SESSION))
    }
    return kept | {
        "IPYTHONDIR": str(scratch),
        "MATPLOTLIBRC": str(scratch / "matplotlibrc"),
        "PYTHONHASHSEED": "0",  # the order of a set
        "PYTHONUTF8": "1",
        "OPENBLAS_NUM_THREADS": "1",  # kernels run side by side, and the order of a sum stays fixed
    }
