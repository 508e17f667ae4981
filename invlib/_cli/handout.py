"""`invlib handout`."""

from pathlib import Path
from typing import Annotated

import typer

from invlib._cli.arguments import tell


def handout(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")] = Path("handout"),
) -> None:
    """Write a class's copy of the notebooks: with their outputs, and without the solutions."""
    from invlib._runner.handout import write_handout

    tell("Running the notebooks ...")
    tell(f"{len(write_handout(out))} notebooks without solutions are in {out}/")
