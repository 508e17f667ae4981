"""Checking any paper's table: `reading` reads it, `diagnosis` and `screening` test it, `report` tells."""

from collections.abc import Iterable, Mapping
from math import isfinite
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from invlib._base.errors import InputError
from invlib._base.text import to_number
from invlib._tools.check import diagnosis, models, screening
from invlib._tools.check.headings import name_of, required
from invlib._tools.check.percentages import settle_percentages
from invlib._tools.check.reading import read
from invlib._tools.check.report import Inquiry, Report

__all__ = ["Report", "check"]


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

    >>> table = pd.DataFrame({"td": ["0", "1/12"], "TP": ["655.022", "669.018"]})
    >>> check(table, "yang").findings.evidence[0].split(" (")[0]
    'In row td=1/12, TP: 669.018 is 660.918 with two digits exchanged'
    """
    if minimise and maximise:
        raise InputError("give --minimise or --maximise, not both")
    objective = minimise or maximise
    if model is None and not objective:
        raise InputError("give --model, or name the objective's column with --minimise or --maximise")
    costs, inputs = ([names] if isinstance(names, str) else list(names) for names in (costs, inputs))

    reference, stated = None, {}
    if model is not None:
        reference = models.load(model)
        stated = _base_values(params, {**reference.parameters, **dict.fromkeys(reference.holdable)})
        reference.rebase(stated)
    source, layout = read(
        table, reference, inputs, costs, objective, sheet=sheet, encoding=encoding, decimal=decimal
    )
    inquiry = Inquiry(reference.name if reference else Path(source).stem, source)

    if reference is None:
        stated = _base_values(params, screening.varied(layout))
        costs = [required("parameter", name, screening.varied(layout)) for name in costs]
        settle_percentages(layout, percent, None)
        inquiry.compare(layout.printed)
        raised = screening.flags(layout, objective, bool(maximise), costs, stated)
        screening.file_flags(inquiry, raised, with_model=False)
        return inquiry.report(f"{source}, checked without a model", layout.notes)

    costs = [required("parameter", name, reference.parameters) for name in costs]
    reference.rebase(layout.usual() | stated)
    solved = diagnosis.solve_rows(layout, reference, reference.base)
    settle_percentages(layout, percent, solved)
    if objective:
        objective = name_of(objective, reference.results, reference.results) or objective
        if objective == reference.goal:
            reference.maximise = bool(maximise)
    diagnosis.diagnose(inquiry, layout, reference, solved)

    # The model's verdicts say more than a suspicion can, so those are raised only on request.
    shown = {layout.relative.get(column, column) for column in layout.printed}
    goal = objective or (reference.goal if reference.goal in shown else None)
    raised = screening.flags(layout, goal, bool(maximise) if objective else reference.maximise, costs, stated)
    screening.file_flags(inquiry, [flag for flag in raised if flag.impossible or objective], with_model=True)
    notes = [*filter(None, [reference.caveat.rstrip(".")]), *layout.notes]
    return inquiry.report(f"{source}, checked against {reference.title}", notes)


def _base_values(given: Mapping[str, float | str] | None, names: Iterable[str]) -> dict[str, float]:
    values = {}
    for name, value in (given or {}).items():
        if not isfinite(number := to_number(value)):
            raise InputError(f"{name} must be a number; got {value!r}")
        values[required("parameter", name, names)] = number
    return values
