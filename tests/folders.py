"""Output folders for the tests of `invlib reproduce`: as a release left one, and with a user's scripts."""

import json
import os
import shutil
from pathlib import Path

import jupytext
import nbformat

ROOT = Path(__file__).parents[1]
RELEASES = ROOT / "tests" / "releases"
OFFERED = {
    path.parent.name: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(RELEASES.glob("*/offered.json"))
}
RELEASED_KEYS = list(dict.fromkeys(key for offered in OFFERED.values() for key in offered["defaults"]))


def released_folder(out, release="7787a5d"):
    """An output folder of a release, less its figures, its notebooks' outputs and most of its rows."""
    for name in ("notebooks", "results"):
        shutil.copytree(RELEASES / release / name, out / name)
    for name, stamp in OFFERED[release]["stamps"].items():
        notebook = jupytext.read(out / "notebooks" / f"{name}.py")
        notebook.metadata = {"invlib": stamp, "kernelspec": notebook.metadata.kernelspec}
        nbformat.write(notebook, out / "notebooks" / f"{name}.ipynb")
    return out


def own_script(out, name, *cells):
    (out / "notebooks").mkdir(parents=True, exist_ok=True)
    script = "".join(f"# %%\n{cell}\n\n" for cell in cells)
    (out / "notebooks" / f"{name}.py").write_text(script, encoding="utf-8")


def files(folder):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def shown(path):
    """All the outputs of an executed notebook, as text."""
    return json.dumps([cell.get("outputs") for cell in nbformat.read(path, 4).cells], ensure_ascii=False)


def opened_in_jupyterlab(clone, name):
    """The notebook as JupyterLab's server gives it, or the error with which it refuses."""
    manager = jupytext.TextFileContentsManager(root_dir=str(clone))
    return manager.get(f"notebooks/{name}.ipynb")["content"]


def age(*paths):
    for path in paths:
        os.utime(path, (1e9, 1e9))


def odd_settings(home):
    """Variables that lead to settings which would each change a chapter, or break it."""
    profile = home / "ipython" / "profile_default"
    (profile / "startup").mkdir(parents=True)
    (profile / "ipython_config.py").write_text("c.InteractiveShell.ast_node_interactivity = 'all'\n")
    (profile / "startup" / "mine.py").write_text(
        "import numpy, pandas, warnings\n"
        "numpy.set_printoptions(precision=1, legacy='1.13')\n"
        "numpy.seterr(all='raise')\n"
        "pandas.options.display.float_format = '{:.1f}'.format\n"
        "get_ipython().run_line_magic('precision', '1')\n"
    )
    (home / "matplotlibrc").write_text("text.color: white\ntext.usetex: True\nno.such.key: 1\n")
    return {
        "IPYTHONDIR": str(home / "ipython"),
        "MATPLOTLIBRC": str(home / "matplotlibrc"),
        "JUPYTER_RUNTIME_DIR": str(home / "matplotlibrc" / "cannot be made"),
        "JPY_SESSION_NAME": "started from JupyterLab's terminal",
        "PYTHONWARNINGS": "always",
        "LC_ALL": "C",
        "PYTHONUTF8": "0",
        "PYTHONCOERCECLOCALE": "0",
    }
