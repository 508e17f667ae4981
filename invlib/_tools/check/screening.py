"""Without a model: split the table into one-at-a-time studies, screen each, and file the flags."""

from collections.abc import Iterable, Iterator

import pandas as pd

from invlib._base.text import to_number
from invlib._tools.check.headings import required
from invlib._tools.check.layouts import Layout
from invlib._tools.check.report import Inquiry
from invlib.audit import Finding
from invlib.audit.sensitivity import Flag, screen

_SUMMARIES = {
    "base": "The rows for the base case disagree",
    "percentage": "A percentage does not follow from its values",
    "cost": "The objective improves as a cost rises",
    "direction": "The objective does not move in one direction",
    "implied_base": "The blocks of rows do not share one base case",
    "repeat": "A cell repeats another row's and leaves its own trend",
    "outlier": "A cell stands far off its neighbours",
}


def varied(layout: Layout) -> list[str]:
    """The parameters that the table names."""
    names = [*layout.steps.get("parameter", ()), *(layout.relative.get(c, c) for c in layout.inputs)]
    return [name for name in dict.fromkeys(names) if name]


def flags(
    layout: Layout, objective: str | None, maximise: bool, costs: Iterable[str], stated: dict[str, float]
) -> list[Flag]:
    """Every flag that the table's studies raise, each once."""
    printed = layout.printed
    percentages = {
        column: name if name != column and name in printed else None
        for column, name in layout.relative.items()
        if column in printed
    }
    if objective:
        by_quantity = {name: column for column, name in layout.relative.items() if column in printed}
        columns = by_quantity | {column: column for column in printed}
        objective = columns[required("result column", objective, columns)]
    found: dict[tuple, Flag] = {}
    for steps, base in _studies(layout, stated):
        study = printed.loc[steps.index].join(
            layout.labels.loc[:, layout.labels.nunique() <= len(printed) / 2]
        )
        for flag in screen(
            study, steps, objective, maximise, costs=costs, percentages=percentages, stated=base
        ):
            found.setdefault((flag.check, flag.cells), flag)
    return list(found.values())


def _studies(layout: Layout, stated: dict[str, float]) -> Iterator[tuple[pd.DataFrame, dict[str, float]]]:
    """The sets of rows that differ in one parameter at a time: their steps, and the base values known."""
    inputs = layout.inputs
    settings = pd.concat([layout.steps, inputs], axis=1, ignore_index=True)
    # Words that tell apart rows with the same parameters, such as "partial" and "complete", are inputs too.
    twice = settings[settings.duplicated(keep=False)] if len(settings.columns) else settings[:0]
    kinds = [
        c for c in layout.labels if len(twice) > len(settings) / 2 and layout.labels[c].duplicated().any()
    ]
    if not layout.steps.empty:
        for rows in _groups(inputs.join(layout.labels[kinds])):
            yield layout.steps.loc[rows], stated
        return

    names = {column: layout.relative.get(column, column) for column in inputs}
    levels = inputs.map(to_number).rename(columns=names)
    base = {name: levels[name].mode().min() for name in levels if levels[name].notna().all()} | stated
    base |= {name: 0.0 for column, name in names.items() if column != name}
    levels = levels.fillna(base)
    moved = levels.notna() & (levels != pd.Series(base).reindex(levels.columns))
    for rows in _groups(layout.labels[kinds]):
        if levels.empty:
            continue
        if moved.sum(axis=1).max() <= 1 and levels.notna().all(axis=None):
            parameter = moved.loc[rows].idxmax(axis=1).where(moved.any(axis=1), "")
            yield pd.DataFrame({"parameter": parameter, "value": levels[moved].sum(axis=1)[rows]}), base
            continue
        for name in levels:  # each line of a grid is a study of its own
            for line in _groups(levels.loc[rows].drop(columns=name)):
                if len(line) > 1:
                    value = levels.loc[line, name]
                    yield pd.DataFrame({"parameter": name, "value": value}), {name: value.mode().min()}


def _groups(keys: pd.DataFrame) -> list[pd.Index]:
    if keys.columns.empty:
        return [keys.index]
    return [group.index for _, group in keys.groupby(list(keys), sort=False, dropna=False)]


def file_flags(inquiry: Inquiry, raised: list[Flag], with_model: bool) -> None:
    """One finding for each kind of flag. With a model, only flags on cells that it leaves open count."""
    table = inquiry.table
    open_cells = table.unexplained | (table.verdicts == "untestable")
    groups: dict[tuple[str, bool], list[Flag]] = {}
    for flag in sorted(raised, key=lambda flag: not flag.impossible):
        if any(column not in open_cells or open_cells.at[row, column] for row, column in flag.cells):
            groups.setdefault((flag.check, flag.impossible), []).append(flag)
    for (check, impossible), group in groups.items():
        finding = Finding(
            name=check.replace("_", "-") + ("-inferred" if check == "base" and not impossible else ""),
            kind="misprint" if check in ("repeat", "outlier") else "inconsistent",
            summary=_SUMMARIES[check] + (f" ({len(group)} times)." if len(group) > 1 else "."),
            evidence=" ".join(flag.evidence for flag in group),
            confidence="shown" if impossible else "inferred",
        )
        cells = list(dict.fromkeys(cell for flag in group for cell in flag.cells))
        severity = "impossible" if impossible else "suspicious"
        key = inquiry.describe(finding, cause=check, severity=severity, cells=cells)
        for row, column in cells:  # a suspicion accounts for no mismatch
            free = column in open_cells and open_cells.at[row, column] and not table.findings.at[row, column]
            if free and (impossible or not with_model):
                table.findings.at[row, column] = key
