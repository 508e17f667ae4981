"""`invlib check`."""

import os
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from time import monotonic
from typing import Annotated

import typer

from invlib._cli.arguments import assignments, tell
from invlib._cli.table_options import DecimalOption, EncodingOption, SheetOption


def check(
    table: Annotated[
        Path,
        typer.Argument(
            help="A table of optima: CSV, TSV, xlsx, HTML, LaTeX, Markdown or text copied from a PDF. "
            "Give - for standard input."
        ),
    ],
    model: Annotated[
        str | None,
        typer.Option(
            metavar="KEY|FILE.py",
            help="One of `invlib papers`, or a Python file with PARAMS and solve(**params). "
            "A model file is run as code: use only one that you trust.",
        ),
    ] = None,
    params: Annotated[
        list[str] | None, typer.Option("--param", "-p", metavar="NAME=VALUE", help="Change a base value.")
    ] = None,
    minimise: Annotated[
        str | None, typer.Option("--minimise", "--minimize", metavar="COLUMN", help="The objective, a cost.")
    ] = None,
    maximise: Annotated[
        str | None,
        typer.Option("--maximise", "--maximize", metavar="COLUMN", help="The objective, a profit."),
    ] = None,
    costs: Annotated[
        list[str] | None,
        typer.Option("--cost", metavar="NAME", help="A parameter whose rise cannot improve the objective."),
    ] = None,
    inputs: Annotated[
        list[str] | None,
        typer.Option(
            "--input", metavar="COLUMN", help="A column that is given: a parameter or a held decision."
        ),
    ] = None,
    percent: Annotated[
        bool | None,
        typer.Option(help="Whether results are percentage changes from the base case; by default, detected."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print every number and finding as JSON.")] = False,
    show: Annotated[
        bool, typer.Option("--show", help="Print the table as it was understood, as CSV, and check nothing.")
    ] = False,
    workers: Annotated[
        int,
        typer.Option(
            metavar="N",
            help="Share a slow model file among N processes. Its solves must not share a scratch file.",
        ),
    ] = 1,
    sheet: SheetOption = None,
    encoding: EncodingOption = None,
    decimal: DecimalOption = None,
) -> None:
    """Check a published table, and look for the cause of what is wrong.

    With --model, every cell gets a verdict. Without it, --minimise or --maximise runs the checks that
    any one-at-a-time sensitivity table should pass. -p, --cost and --input may be repeated.

    Exit status: 0 nothing is flagged, 1 something is, 2 bad input, 130 interrupted.
    """
    from invtools import check as checking
    from invtools.check.layouts import understood

    if show:
        options = {"sheet": sheet, "encoding": encoding, "decimal": decimal, "percent": percent}
        with _output_discarded():
            shown, notes = understood(
                table, model, inputs or [], _listed(costs), minimise or maximise, **options
            )
        for note in notes:
            tell(note)
        print(shown, end="")
        return

    try:
        with _output_discarded(), closing(_ProgressLine()) as progress:
            report = checking.check(
                table,
                model,
                params=assignments(params),
                minimise=minimise,
                maximise=maximise,
                costs=_listed(costs),
                inputs=inputs or (),
                percent=percent,
                sheet=sheet,
                encoding=encoding,
                decimal=decimal,
                workers=workers,
                progress=progress.show,
            )
    except checking.Interrupted as interruption:
        report = interruption.report
        if as_json:
            tell(report.judgement)
    for note in report.notes if as_json else ():
        tell(note)
    print(report.to_json() if as_json else report)
    raise typer.Exit(130 if report.interrupted else int(report.flagged))


class _ProgressLine:
    """Progress on standard error, once a check has run for a second: in place on a terminal, else line by line."""

    def __init__(self) -> None:
        self._in_place = bool(sys.stderr and sys.stderr.isatty())
        self._due, self._width = monotonic() + 1, 0

    def show(self, line: str) -> None:
        if monotonic() < self._due:
            return
        self._due = monotonic() + (0.1 if self._in_place else 5)
        if self._in_place:
            self._overwrite(line)
        else:
            tell(line)

    def close(self) -> None:
        if self._width:
            self._overwrite("")

    def _overwrite(self, line: str) -> None:
        print(f"\r{' ' * self._width}\r{line}", end="", file=sys.stderr, flush=True)
        self._width = len(line) + len("^C")  # which the terminal may echo after it


def _listed(options: list[str] | None) -> list[str]:
    return [name.strip() for option in options or () for name in option.split(",")]


@contextmanager
def _output_discarded() -> Iterator[None]:
    """A model may start a solver that writes past `sys.stdout`, straight into the report."""
    kept, sink = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(sink, 1)
    try:
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)
        os.close(sink)
