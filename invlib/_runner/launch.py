"""The script that a kernel starts from. Its first argument says where the runner imports from, as JSON."""

import gc
import json
import sys

if __name__ == "__main__":
    # The working folder comes last: a user's script may import from it, but a clone there must not hide invlib.
    sys.path[:] = [*json.loads(sys.argv.pop(1)), ""]

    # Time saved: imports and SymPy make many objects and little garbage, and nobody will attach a debugger.
    gc.set_threshold(100_000)
    sys.modules["debugpy"] = None  # type: ignore[assignment]

    from ipykernel.kernelapp import launch_new_instance

    launch_new_instance()
