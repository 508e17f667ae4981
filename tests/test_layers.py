"""Imports run one way, and the commands that need neither papermill nor matplotlib load neither."""

import re
import subprocess
import sys
from pathlib import Path

import invlib
from invlib.papers import every

PACKAGE = Path(invlib.__file__).parent


def imported(folder):
    source = "\n".join(path.read_text(encoding="utf-8") for path in folder.glob("*.py"))
    return set(re.findall(r"^\s*from invlib\.([\w.]+) import (\w+)", source, re.MULTILINE))


def test_audit_knows_no_inventory_theory():
    assert {module.partition(".")[0] for module, _ in imported(PACKAGE / "audit")} <= {
        "audit",
        "_errors",
        "_rows",
        "_text",
    }


def test_no_paper_imports_another_or_anything_above_it():
    for paper in every():
        for module, name in imported(paper.folder):
            top, *rest = f"{module}.{name}".split(".")
            assert top not in ("_cli", "_runner", "notebook")
            assert top != "papers" or rest[0] == paper.key


def test_solving_loads_no_heavy_library():
    code = "import sys, invlib._cli, invlib.papers as p; p.every(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"papermill", "matplotlib", "distributed"} & set(loaded)
