"""The commands that need no heavy library load none."""

import subprocess
import sys


def test_solving_loads_no_heavy_library():
    code = "import sys, invlib._cli, invlib.papers as p; p.every(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"papermill", "matplotlib", "distributed", "sympy"} & set(loaded)
