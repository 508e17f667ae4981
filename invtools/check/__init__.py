"""Checking any paper's table: `layouts` tidies it, `judge` and `screening` test it, and `report` words the result."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import BrokenExecutor
from math import isfinite
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from invlib._core.errors import InputError
from invlib._core.text import to_number
from invlib.audit.record import true_cells
from invtools.check import judge, models, screening
from invtools.check.budget import Budget
from invtools.check.comparison import Comparison, with_base
from invtools.check.layouts import Layout, read
from invtools.check.outcome import Fact, Outcome, cells_under
from invtools.check.report import Interrupted, Report, report_of
from invtools.check.studies import settle_percentages, varied
from invtools.check.wording import sentence
from invtools.tables.names import name_of, required

__all__ = ["Interrupted", "Report", "check"]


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
    costs, inputs = _names(costs), _names(inputs)
    options = {"sheet": sheet, "encoding": encoding, "decimal": decimal, "percent": percent}

    if model is None:
        source, layout = read(table, None, inputs, costs, objective, **options)
        names = varied(layout)
        stated, costs = _base_values(params, names), [required("parameter", name, names) for name in costs]
        settle_percentages(layout, percent, None)
        flags = screening.findings(screening.flags(layout, objective, bool(maximise), costs, stated))
        grade = screening.grade(layout, flags, named=[*(layout.inputs if inputs else ()), *costs, *stated])
        outcome = Outcome(layout.printed, grade=grade, flags=flags)
        return report_of(outcome, Path(source).stem, source, "without a model", layout.notes)

    budget = Budget((lambda fact: progress(sentence(fact))) if progress else None)
    reference = models.load(model, workers, budget)
    try:
        stated = _base_values(params, [*reference.parameters, *reference.holdable])
        reference.rebase(stated)
        source, layout = read(table, reference, inputs, costs, objective, **options)
        costs = [required("parameter", name, reference.parameters) for name in costs]
        reference.rebase(layout.usual() | stated)
        outcome = _with_model(layout, reference, objective, bool(maximise), costs, stated, percent)
    except BrokenExecutor:
        raise InputError("a process died while solving the model; --workers 1 may show why") from None
    finally:
        reference.stop()
    notes = [reference.caveat.rstrip("."), *layout.notes] if reference.caveat else layout.notes
    report = report_of(outcome, reference.name, source, f"against {reference.title}", notes)
    if outcome.interrupted:
        raise Interrupted(report)
    return report


def _with_model(
    layout: Layout,
    model: models.Reference,
    objective: str | None,
    maximise: bool,
    costs: list[str],
    stated: dict[str, float],
    percent: bool | None,
) -> Outcome:
    objective = objective and (name_of(objective, model.results, model.results) or objective)
    if objective in model.results and model.goal in (None, objective):
        model.goal, model.maximise = objective, maximise

    scenarios, interrupted = with_base(layout.scenarios(model.base, model.base), model.base), False
    try:
        model.budget.begin(Fact("stage.rows", rows=len(layout.printed)))
        solved = model.solve(scenarios)
    except KeyboardInterrupt:
        model.stop()
        solved, interrupted = model.solve(scenarios), True
    settle_percentages(layout, percent, solved)
    outcome = judge.testable(layout, model, solved[:-1], interrupted)
    table = Comparison(layout, model, outcome.tested, model.base)
    outcome.computed = table.computed
    try:
        if not interrupted:
            judge.diagnose(table, outcome)
    except KeyboardInterrupt:
        outcome.interrupted = True

    # The model's verdicts say more than a suspicion can, so those are raised only on request.
    shown = {layout.relative.get(column, column) for column in layout.printed}
    goal = objective or (model.goal if model.goal in shown else None)
    raised = screening.flags(layout, goal, maximise if objective else model.maximise, costs, stated)
    settled = cells_under(outcome.findings).union(true_cells(table.agrees))
    outcome.flags = screening.findings((flag for flag in raised if flag.impossible or objective), settled)
    if outcome.flags and outcome.grade.name in ("sound", "harmless"):
        outcome.grade = Fact("flagged")
    return outcome


def _names(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _base_values(given: Mapping[str, float | str] | None, names: Iterable[str]) -> dict[str, float]:
    values = {}
    for name, value in (given or {}).items():
        if not isfinite(number := to_number(value)):
            raise InputError(f"{name} must be a number; got {value!r}")
        values[required("parameter", name, names)] = number
    return values
