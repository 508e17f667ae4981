"""The script that a kernel starts from. Its first argument says where the runner imports from, as JSON."""

import json
import sys

if __name__ == "__main__":
    # The working folder comes last: a user's script may import from it, but a clone there must not hide invlib.
    sys.path[:] = [*json.loads(sys.argv.pop(1)), ""]

    from ipykernel.kernelapp import launch_new_instance

    launch_new_instance()
