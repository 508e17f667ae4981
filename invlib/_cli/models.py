"""`invlib papers` and `invlib solve`."""

import json
from typing import Annotated

import typer

from invlib._base.errors import unknown
from invlib._cli.arguments import assignments, tell
from invlib._modelling.model import Model
from invlib._modelling.params import Outcome
from invlib.papers import every, find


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
    rows = [
        (name, f"{defaults[name]:.6g}", q.meaning, q.unit, q.range) for name, q in model.parameters.items()
    ]
    _print_columns([("parameter", "default", "meaning", "unit", "range"), *rows])
    print()
    held = dict.fromkeys(model.holdable, "can be held fixed")
    results = [(name, q.meaning, q.unit, held.get(name, "")) for name, q in model.results.items()]
    _print_columns([("result", "meaning", "unit", ""), *results])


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
        print(json.dumps({name: None if v != v else v for name, v in best.as_dict().items() if v != ""}))
    else:
        print_solution(model, best)


def print_solution(model: Model, best: Outcome) -> None:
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


def _print_columns(rows: list[tuple[str, ...]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
