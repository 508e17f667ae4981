"""Output folders for the tests of `invlib reproduce`: as a release left one, and with a user's scripts."""

import json
import shutil
from pathlib import Path

import jupytext
import nbformat

ROOT = Path(__file__).parents[1]
RELEASE = ROOT / "tests" / "releases" / "7787a5d"
OFFERED = json.loads((RELEASE / "offered.json").read_text(encoding="utf-8"))


def released_folder(out):
    """An output folder of the release, less its figures, its notebooks' outputs and most of its rows."""
    for name in ("notebooks", "results"):
        shutil.copytree(RELEASE / name, out / name)
    for name, stamp in OFFERED["stamps"].items():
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
