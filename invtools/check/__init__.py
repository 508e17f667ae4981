"""Checking any paper's table: `reading` reads it, `causes` and `screening` test it, `report` tells."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from math import isfinite
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from invlib._core.errors import InputError
from invlib._core.text import to_number
from invtools.check import causes, models, screening
from invtools.check.comparison import Comparison, solve_rows
from invtools.check.headings import name_of, required
from invtools.check.inquiry import Inquiry
from invtools.check.layouts import Layout
from invtools.check.models.progress import Progress
from invtools.check.models.reference import Reference
from invtools.check.models.workers import WorkerLost
from invtools.check.percentages import settle_percentages
from invtools.check.reading import read
from invtools.check.report import Interrupted, Report, report_of

__all__ = ["Interrupted", "Report", "check"]


@dataclass(frozen=True)
class _Request:
    """The arguments of `check` that say what to test."""

    objective: str | None
    maximise: bool
    costs: list[str]
    percent: bool | None


def check(
    table: str | PathLike[str] | pd.DataFrame,
    model: Any = None,
    *,
    params: Mapping[str, float | str] | None = None,
    minimise: str | None = None,
    maximise: str | None = None,
    costs: Iterable[str] = (),
    inputs: Iterable[str] = (),
    percent: bool | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    workers: int = 1,
    progress: Callable[[str], None] | None = None,
) -> Report:
    """Check a table of optima against a model, or without one against itself. Bad input raises `InputError`.

    Args:
        table: a file (CSV, TSV, xlsx, HTML, LaTeX, Markdown or text copied from a PDF), `-` for standard
            input, or a DataFrame, best of text so that trailing zeros are kept.
        model: a paper's key; a Python file, which is run as code; or an object with `PARAMS` and `solve`.
        params: base values that differ from the model's.
        minimise, maximise: the objective's column. Needed if there is no model.
        costs: parameters whose rise cannot improve the objective of any policy.
        inputs: columns that are given and not found: parameters, or a decision that each row holds fixed.
        percent: whether the results are percentage changes from the base case. By default, detected.
        sheet, encoding, decimal: settle what a file leaves open.
        workers: how many processes may share the solves of a slow model file.
        progress: called with a line on what is being done, after each solve of such a model.

    Returns:
        The report. On Ctrl-C, the `KeyboardInterrupt` has one as its `report`, with the verdicts reached.

    >>> table = pd.DataFrame({"td": ["0", "1/12"], "TP": ["655.022", "669.018"]})
    >>> check(table, "yang").findings.evidence[0].split(" (")[0]
    'In row td=1/12, TP: 669.018 is 660.918 with two digits exchanged'
    """
    if minimise and maximise:
        raise InputError("give --minimise or --maximise, not both")
    objective = minimise or maximise
    if model is None and not objective:
        raise InputError("give --model, or name the objective's column with --minimise or --maximise")
    if workers < 1:
        raise InputError(f"workers must be 1 or more; got {workers}")
    request = _Request(objective, bool(maximise), _names(costs), percent)

    def read_for(reference: Reference | None) -> tuple[str, Layout]:
        options = {"sheet": sheet, "encoding": encoding, "decimal": decimal}
        return read(table, reference, _names(inputs), request.costs, objective, **options)

    if model is None:
        source, layout = read_for(None)
        return _without_model(source, layout, request, _base_values(params, screening.varied(layout)))

    stages = Progress(progress)
    reference = models.load(model, workers, stages)
    try:
        stated = _base_values(params, [*reference.parameters, *reference.holdable])
        reference.rebase(stated)
        source, layout = read_for(reference)
        return _with_model(source, layout, request, stated, reference, stages)
    except WorkerLost:
        raise InputError(
            f"a process died while solving {reference.title}; --workers 1 may show why"
        ) from None
    finally:
        reference.stop()


def _without_model(source: str, layout: Layout, request: _Request, stated: dict[str, float]) -> Report:
    costs = [required("parameter", name, screening.varied(layout)) for name in request.costs]
    settle_percentages(layout, request.percent, None)
    inquiry = Inquiry(Path(source).stem, source)
    inquiry.compare(layout.printed)
    inquiry.has_trends = screening.has_trends(layout)
    raised = screening.flags(layout, request.objective, request.maximise, costs, stated)
    screening.file_flags(inquiry, raised, with_model=False)
    return report_of(inquiry, f"{source}, checked without a model", layout.notes, with_model=False)


def _with_model(
    source: str,
    layout: Layout,
    request: _Request,
    stated: dict[str, float],
    model: Reference,
    stages: Progress,
) -> Report:
    costs = [required("parameter", name, model.parameters) for name in request.costs]
    model.rebase(layout.usual() | stated)
    objective = request.objective and (
        name_of(request.objective, model.results, model.results) or request.objective
    )
    if objective in model.results and model.goal in (None, objective):
        model.goal, model.maximise = objective, request.maximise

    inquiry = Inquiry(model.name, source)
    try:
        stages.begin(f"Solving the table's {len(layout.printed)} rows")
        solved = solve_rows(layout, model, model.base)
    except KeyboardInterrupt:
        inquiry.interrupted = True
        model.stop()
        solved = solve_rows(layout, model, model.base)
    settle_percentages(layout, request.percent, solved)
    testable = causes.give_verdicts(inquiry, layout, model, solved)
    try:
        if not inquiry.interrupted:
            causes.diagnose(inquiry, Comparison(layout, model, testable, model.base), stages)
    except KeyboardInterrupt:
        inquiry.interrupted = True

    # The model's verdicts say more than a suspicion can, so those are raised only on request.
    shown = {layout.relative.get(column, column) for column in layout.printed}
    goal = objective or (model.goal if model.goal in shown else None)
    raised = screening.flags(layout, goal, request.maximise if objective else model.maximise, costs, stated)
    screening.file_flags(inquiry, [flag for flag in raised if flag.impossible or objective], with_model=True)
    notes = [model.caveat.rstrip("."), *layout.notes] if model.caveat else layout.notes
    report = report_of(inquiry, f"{source}, checked against {model.title}", notes, with_model=True)
    if inquiry.interrupted:
        raise Interrupted(report)
    return report


def _names(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _base_values(given: Mapping[str, float | str] | None, names: Iterable[str]) -> dict[str, float]:
    values = {}
    for name, value in (given or {}).items():
        if not isfinite(number := to_number(value)):
            raise InputError(f"{name} must be a number; got {value!r}")
        values[required("parameter", name, names)] = number
    return values
