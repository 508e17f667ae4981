"""`invlib sweep`."""

import os
import stat
import sys
from pathlib import Path
from typing import Annotated

import typer

from invlib._cli.arguments import tell
from invlib._cli.table_options import DecimalOption, EncodingOption, SheetOption
from invlib._core.errors import InputError
from invlib.papers import find


def sweep(
    key: Annotated[str, typer.Argument(help="The paper; see `invlib papers`.")],
    scenarios: Annotated[
        Path,
        typer.Argument(help="A table with one scenario in each row, or - for standard input."),
    ],
    out: Annotated[
        Path | None,
        typer.Option("--out", "-o", metavar="OUT.csv", help="Write to this file, not to standard output."),
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Solve in N processes on this machine.")
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(
            metavar="ADDRESS", help="Solve on the Dask cluster whose scheduler is at tcp://host:port."
        ),
    ] = None,
    sheet: SheetOption = None,
    encoding: EncodingOption = None,
    decimal: DecimalOption = None,
) -> None:
    """Solve one scenario for each row of a table, and write the results as CSV.

    A parameter with no column keeps the paper's value, and other columns pass through as text.

    A row with a bad or blank parameter gets status=invalid. The others are solved, and the exit status is 1.
    """
    from invtools.sweep import columns, paced, write_solved
    from invtools.sweep.workers import start_workers
    from invtools.tables import read_table, whole_file

    paper = find(key)
    model, out = paper.model, None if out == Path("-") else out
    _check_output(scenarios, out)
    with whole_file(out) as file, start_workers(workers, scheduler) as started:
        table = read_table(
            scenarios,
            known=lambda heading: columns.parameter_of(heading, model.parameters),
            sheet=sheet,
            encoding=encoding,
            decimal=decimal,
            progress=paced(lambda rows: tell(f"read {rows:,} rows")),
        )
        names = columns.match_columns(model, table)
        for note in filter(None, [paper.caveat, *columns.notes(model, table, names)]):
            tell(note)
        progress = paced(lambda rows: tell(f"solved {rows:,} of {len(table):,} rows"))
        tally = write_solved(model, table, names, started, file, progress)
    for fault in tally.faults:
        tell(fault)
    counts = ", ".join(f"{count:,} {status}" for status, count in tally.statuses.items())
    rows = "1 row" if len(table) == 1 else f"{len(table):,} rows"
    tell(f"{rows}: {counts}; written to {out}" if out else f"{rows}: {counts}")
    raise typer.Exit(1 if tally.faults else 0)


def _check_output(scenarios: Path, out: Path | None) -> None:
    if out and out.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods", ".tsv"):
        raise InputError(f"the output is CSV, so it cannot be called {out}; try {out.with_suffix('.csv')}")
    if not out and not sys.stdout:
        raise InputError("standard output is closed; name a file with -o")
    try:
        written = out.stat() if out else os.fstat(sys.stdout.fileno())
        read = os.fstat(0) if scenarios == Path("-") else scenarios.stat()
        same = stat.S_ISREG(read.st_mode) and os.path.samestat(read, written)
    except OSError:  # no such file yet
        return
    if same:
        raise InputError(f"the output would overwrite the input, {scenarios}; name another file with -o")
