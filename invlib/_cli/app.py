"""The subcommands of `invlib`. Each imports what it needs only when it runs."""

from importlib.metadata import version
from typing import Annotated

import typer

from invlib._cli import check, handout, models, reproduce, sweep

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode="markdown",
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("reproduce")(reproduce.reproduce)
app.command("handout")(handout.handout)
app.command("papers")(models.papers)
app.command("solve")(models.solve)
app.command("sweep")(sweep.sweep)
app.command("check")(check.check)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"invlib {version('invlib')}")
        raise typer.Exit


@app.callback()
def _invlib(
    _: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Replicate, solve and check models of pricing and ordering deteriorating goods.

    Exit status: 0 done, 1 a check failed, 2 bad input.
    """
