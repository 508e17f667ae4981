"""`invlib reproduce`."""

import atexit
import gc
import logging
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from invlib import papers
from invlib._cli import interrupt_on
from invlib._cli.arguments import assignments, tell
from invlib._core.environment import NOTEBOOKS
from invlib._core.errors import InputError, unknown

if TYPE_CHECKING:
    from invlib._runner import Outcome


def reproduce(
    keys: Annotated[
        list[str] | None,
        typer.Argument(metavar="[KEY]...", help="Papers to run. By default, every notebook."),
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")] = Path("replication"),
    strict: Annotated[bool, typer.Option("--strict", help="Fail on known mismatches too.")] = False,
    values: Annotated[
        list[str] | None, typer.Option("-p", metavar="NAME=VALUE", help="A parameter of 'Your scenario'.")
    ] = None,
) -> None:
    """Run the notebooks, write every table and figure, and print the scoreboard.

    Exits 1 if a notebook fails, or if any result departs from the committed list of known ones.
    """
    names, given = _notebook_names(keys), assignments(values)
    scenarios = _scenarios(names, given) if given else {}
    if out.exists() and not out.is_dir():
        raise InputError(f"--out must be a folder, and {out} is a file")
    overrides = {key: {name: getattr(params, name) for name in given} for key, params in scenarios.items()}
    outcomes = _run(names, out, overrides)

    problems = [_failure(outcome) for outcome in outcomes if outcome.failure]
    problems += _judge(outcomes, out, strict)
    for key, params in scenarios.items():
        paper = papers.find(key)
        print(f"\nYour scenario, {key}: {paper.model.solve(params)} {paper.caveat}".rstrip())
    finished = [outcome for outcome in outcomes if not outcome.failure]
    for outcome in finished:
        if outcome.note:
            tell(f"{outcome.source.name}: {outcome.note}")
    if finished:
        tell(f"Notebooks, figures and results are in {out}/")
    for problem in problems:
        tell(f"invlib: {problem}")
    raise typer.Exit(1 if problems else 0)


def _notebook_names(keys: Sequence[str] | None) -> list[str]:
    """The notebooks asked for, each once. By default the papers in the book's order, and then the rest."""
    known = [paper.key for paper in papers.every()]
    known += sorted({path.stem for path in NOTEBOOKS.glob("*.py")} - set(known))
    for key in keys or ():
        if key not in known:
            raise unknown("paper", key, known)
    return list(dict.fromkeys(keys or known))


def _scenarios(names: Sequence[str], given: Mapping[str, str]) -> dict[str, Any]:
    """Each paper's `Params` with the values given, refused now if it cannot be solved."""
    scenarios = {}
    for key in (name for name in names if name in papers.__all__):
        model = papers.find(key).model
        try:
            scenarios[key] = model.params(**given)
            model.solve(scenarios[key])
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
    if not scenarios:
        raise InputError(f"{names[0]} takes no parameters")
    return scenarios


def _run(names: Sequence[str], out: Path, overrides: Mapping[str, Mapping[str, float]]) -> list["Outcome"]:
    # Where JupyterLab is installed, jsonschema would spend over a second on a grammar that no notebook needs.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    os.environ.pop("MPLBACKEND", None)  # one that is not installed would stop matplotlib from loading
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # no remarks on a matplotlibrc that we do not use
    gc.set_threshold(100_000)  # the imports make many objects and little garbage
    atexit.register(gc.freeze)  # and collecting them at exit only takes time
    from invlib import _runner as runner

    sources = [runner.sources.choose(name, out) for name in names]
    for source in sources:
        if source.is_users:
            tell(f"{source.name}: running your edited {source.path}; delete it to get ours back")
    interrupt_on("SIGTERM", "SIGHUP", "SIGBREAK")
    try:
        with _progress(names) as progress:
            return runner.reproduce(sources, out, overrides, progress)
    except KeyboardInterrupt:
        tell("invlib: interrupted; earlier outputs are as they were")
        raise


def _failure(outcome: "Outcome") -> str:
    source = outcome.source
    message = f"notebook {source.name} failed: {outcome.failure}"
    if source.is_users:
        message += (
            f"\n  Your {source.path} is kept as it is. To get the new chapter, move it and {source.name}.ipynb "
            "away and run again, or choose another --out."
        )
    return message


def _judge(outcomes: Sequence["Outcome"], out: Path, strict: bool) -> list[str]:
    """Print the scoreboard, and return what in the results fails the run."""
    from invlib._replication.known import changes
    from invlib._replication.results import Results

    by_paper = {outcome.source.name: outcome.results for outcome in outcomes if outcome.results is not None}
    if not by_paper:
        return []
    results = Results.joined(by_paper.values())
    print(results.scoreboard())
    problems = [line for key, part in by_paper.items() for line in changes(papers.find(key), part)]
    if strict and (count := (results.numbers.verdict == "mismatch").sum()):
        problems.append(f"--strict: {count} printed numbers do not match; see {out / 'results/numbers.csv'}")
    return problems


@contextmanager
def _progress(names: Sequence[str]) -> Iterator[Callable[[str, int, int], None]]:
    """A bar for each notebook on a terminal; elsewhere, a line as each starts and ends."""
    if not sys.stderr.isatty():
        started = set()

        def line(name: str, done: int, total: int) -> None:
            if name not in started or done == total:
                sys.stderr.write(f"{name}: {'done' if done == total else 'running'}\n")
                started.add(name)

        yield line
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(*Progress.get_default_columns()[:3], console=Console(stderr=True)) as bars:
        tasks = {name: bars.add_task(name) for name in names}
        yield lambda name, done, total: bars.update(tasks[name], completed=done, total=total)
