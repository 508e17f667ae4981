"""The list of commands, and the two small ones: `invlib papers` and `invlib solve`.

Each command imports its heavy libraries only when it runs.
"""

import json
import math
from collections.abc import Sequence
from importlib.metadata import version
from typing import Annotated

import typer

from invlib._cli import check, handout, reproduce, sweep
from invlib._cli.arguments import assignments, tell
from invlib._core.errors import unknown
from invlib._core.model import Model
from invlib._core.params import Outcome
from invlib.papers import every, find

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode="markdown",
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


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


def papers(
    key: Annotated[str | None, typer.Argument(help="A paper, to list its parameters.")] = None,
) -> None:
    """List the papers, or one paper's parameters and results."""
    if key is None:
        _print_columns([(paper.key, paper.authors, paper.topic) for paper in every()])
        return
    paper = find(key)
    model, defaults = paper.model, vars(paper.model.params())
    print(f"{paper.citation}\n{paper.caveat}".rstrip(), end="\n\n")
    parameters = [("parameter", "default", "meaning", "unit", "range")]
    for name, quantity in model.parameters.items():
        parameters.append((name, f"{defaults[name]:.6g}", quantity.meaning, quantity.unit, quantity.range))
    _print_columns(parameters)
    print()
    results = [("result", "meaning", "unit", "")]
    for name, quantity in model.results.items():
        remark = "can be held fixed" if name in model.holdable else ""
        results.append((name, quantity.meaning, quantity.unit, remark))
    _print_columns(results)


def solve(
    key: Annotated[str, typer.Argument(help="The paper; see `invlib papers`.")],
    values: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME=VALUE]...", help="Parameters, or a decision to hold.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Find the best policy for one scenario. Parameters not given keep the paper's values."""
    paper = find(key)
    model, given = paper.model, assignments(values)
    names = [*model.parameters, *model.holdable]
    for name in given:
        if name not in names:
            raise unknown("parameter", name, names)
    hold = {name: given.pop(name) for name in model.holdable if name in given}
    best = model.solve(model.params(**given), **hold)
    if paper.caveat:
        tell(paper.caveat)
    if as_json:
        print(_as_json(best))
    else:
        _print_solution(model, best)


def _as_json(best: Outcome) -> str:
    """One flat object. JSON has no NaN, and an optimum has no message."""
    fields = {}
    for name, value in best.as_dict().items():
        if value != "":
            fields[name] = None if isinstance(value, float) and math.isnan(value) else value
    return json.dumps(fields)


def _print_solution(model: Model, best: Outcome) -> None:
    """The results with their meanings, or why there are none."""
    if best.status != "optimal":
        print(f"{best.status}: {best.message}")
        return
    rows = []
    for name, quantity in model.results.items():
        value = getattr(best, name)
        shown = f"{value:.7g}" if isinstance(value, float) else str(value)
        rows.append((name, shown, quantity.meaning + (f" ({quantity.unit})" if quantity.unit else "")))
    _print_columns([*rows, ("status", best.status, "")])


def _print_columns(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


for command in (reproduce.reproduce, handout.handout, papers, solve, sweep.sweep, check.check):
    app.command()(command)
