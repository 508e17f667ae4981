"""`invlib reproduce`."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from invlib._base.environment import NOTEBOOKS
from invlib._base.errors import InputError, unknown
from invlib._cli.arguments import assignments, tell
from invlib.papers import every


def reproduce(
    keys: Annotated[
        list[str] | None,
        typer.Argument(metavar="[KEY]...", help="Papers to run. By default all, and the primer."),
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
    papers = {paper.key: paper for paper in every()}
    known = [*papers, *sorted({path.stem for path in NOTEBOOKS.glob("*.py")} - set(papers))]
    names = list(dict.fromkeys(keys or known))
    for name in names:
        if name not in known:
            raise unknown("paper", name, known)
    given, overrides, scenarios = assignments(values), {}, {}
    if given and not set(names) & set(papers):
        raise InputError(f"{names[0]} takes no parameters")
    for paper in (papers[name] for name in names if given and name in papers):
        try:
            params = paper.model.params(**given)
            scenarios[paper.key] = f"{paper.model.solve(params)} {paper.caveat}".rstrip()
        except InputError as error:
            raise InputError(f"{paper.key}: {error}") from None
        overrides[paper.key] = {name: getattr(params, name) for name in given}
    if out.exists() and not out.is_dir():
        raise InputError(f"--out must be a folder, and {out} is a file")

    from invlib._replication.known import changes
    from invlib._replication.results import Results
    from invlib._tools import runner

    chosen = [runner.sources.choose(name, out) for name in names]
    for source in chosen:
        if source.is_users:
            tell(
                f"{source.name}: running your edited {source.folder / source.name}.py; delete it to get ours back"
            )
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with _progress(names) as progress:
            run = runner.reproduce(chosen, out, overrides, progress)
    except KeyboardInterrupt:
        tell("invlib: interrupted; earlier outputs are as they were")
        raise typer.Exit(130) from None

    problems = [f"notebook {name} failed: {why}" for name, why in run.failures.items()]
    if run.results:
        results = Results.joined(run.results.values())
        print(results.scoreboard())
        problems += [line for key, part in run.results.items() for line in changes(papers[key], part)]
        if strict and (count := results.score()["mismatch"]):
            problems.append(
                f"--strict: {count} printed numbers do not match; see {out / 'results' / 'numbers.csv'}"
            )
    for key, best in scenarios.items():
        print(f"\nYour scenario, {key}: {best}")
    if len(run.failures) < len(names):
        tell(f"Notebooks, figures and results are in {out}/")
    for problem in problems:
        tell(f"invlib: {problem}")
    raise typer.Exit(bool(problems))


@contextmanager
def _progress(names: list[str]) -> Iterator[Callable[[str, int, int], None]]:
    """A bar for each notebook on a terminal; elsewhere, a line as each starts and ends."""
    if not sys.stderr.isatty():
        started = set()

        def line(name: str, done: int, total: int) -> None:
            if name not in started or done == total:
                sys.stderr.write(f"{name}: {'done' if name in started else 'running'}\n")
                started.add(name)

        yield line
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(*Progress.get_default_columns()[:3], console=Console(stderr=True)) as bars:
        tasks = {name: bars.add_task(name) for name in names}
        yield lambda name, done, total: bars.update(tasks[name], completed=done, total=total)
