"""The `invlib` command: its start and its exit status. Nothing slow is imported until Ctrl-C can be caught."""

import sys
import warnings

from invlib._cli import signals, streams
from invlib._cli.arguments import tell
from invlib._core.errors import InputError


def main() -> None:
    try:
        signals.catch("SIGINT")
        streams.prepare()
        if sys.warnoptions:  # PYTHONWARNINGS=error must not make one library's use of another fatal
            for category in (DeprecationWarning, ResourceWarning):
                warnings.simplefilter("ignore", category)
        from invlib._cli.app import app

        try:
            app(prog_name="invlib")
        finally:
            if sys.stdout:
                sys.stdout.flush()  # here, a full disk can still be reported
    except BaseException as error:
        # A library may have made another error of an interruption.
        if signals.caught or isinstance(error, KeyboardInterrupt):
            sys.exit(130)
        if isinstance(error, InputError):
            tell(f"invlib: {error}")
        elif isinstance(error, OSError):
            tell(f"invlib: {error.strerror or error}" + (f": {error.filename}" if error.filename else ""))
        else:
            raise
        sys.exit(2)
    finally:
        signals.release()
