"""The checks that need no model: split the table into one-at-a-time studies, and screen each."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

import pandas as pd

from invlib._core.text import to_number
from invlib.audit.curves import Cell
from invlib.audit.record import count
from invlib.audit.sensitivity import Flag, screen
from invtools.check.layouts import Layout
from invtools.check.outcome import Fact, cells_under
from invtools.tables.names import required

_OF_TRENDS = ("cost", "direction", "implied_base")
"""The checks that one odd cell sets off along with its sound neighbours."""


class _Study(NamedTuple):
    """Rows that differ in one parameter at a time: their steps, and the base values that are known."""

    steps: pd.DataFrame
    base: dict[str, float]


def varied(layout: Layout) -> list[str]:
    """The parameters that the table names."""
    names = [*layout.steps.get("parameter", ()), *(layout.relative.get(c, c) for c in layout.inputs)]
    return [name for name in dict.fromkeys(names) if name]


def grade(layout: Layout, raised: list[Fact], named: Collection[str]) -> Fact:
    """How bad it is without a model, and how much went unchecked. The user has `named` some of the parameters."""
    impossible = cells_under(fact for fact in raised if fact.values["severity"] == "impossible")
    doubtful = cells_under(raised) - impossible
    rows = {row for study in _studies(layout, {}) if len(study.steps) > 1 for row in study.steps.index}
    # A column that never changes may as well be a result that was taken for a parameter.
    constant = [name for name in layout.inputs if layout.inputs[name].nunique() == 1 and name not in named]
    numbers = layout.printed.join(layout.inputs[constant]) != ""
    unchecked = count(numbers) - count(layout.printed.loc[list(rows)] != "")
    note = Fact("unchecked.constant" if constant else "unchecked", unchecked=unchecked, total=count(numbers))
    note.values["columns"] = constant
    if not rows and not raised:
        return Fact("no_trends")
    name = "suspicious" if doubtful else "consistent.partly" if unchecked else "consistent"
    if impossible:
        name = "inconsistent.more" if doubtful else "inconsistent"
    return Fact(name, details=[note] if unchecked else [], impossible=len(impossible), doubtful=len(doubtful))


def findings(raised: Iterable[Flag], settled: Collection[Cell] = ()) -> list[Fact]:
    """One finding for each kind of flag, the impossible first. A flag on `settled` cells alone adds nothing."""
    groups: dict[tuple[str, str], list[Flag]] = defaultdict(list)
    for flag in sorted(raised, key=lambda flag: not flag.impossible):
        if not all(cell in settled for cell in flag.cells):
            groups[flag.check, "impossible" if flag.impossible else "suspicious"].append(flag)
    found = []
    for (check, severity), group in groups.items():
        cells = dict.fromkeys(cell for flag in group for cell in flag.cells)
        details = [Fact("flag", evidence=flag.evidence) for flag in group]
        found.append(Fact(f"{check}.flag", cells, details, severity=severity, times=len(group)))
    return found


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
    # Words that recur may name a case, in which the policy jumps.
    results = printed.join(layout.labels.loc[:, layout.labels.nunique() <= len(printed) / 2])
    found: dict[tuple, Flag] = {}
    for steps, base in _studies(layout, stated):
        rows = results.loc[steps.index]
        for flag in screen(
            rows, steps, objective, maximise, costs=costs, percentages=percentages, stated=base
        ):
            found.setdefault((flag.check, flag.cells), flag)
    return _blamed(list(found.values()))


def _blamed(raised: list[Flag]) -> list[Flag]:
    """The flags with only their odd cells, and without suspicions that another flag accounts for."""
    odd = {cell for flag in raised if flag.check not in _OF_TRENDS for cell in flag.odd or flag.cells}
    contradicted = {cell for flag in raised if flag.check == "base" for cell in flag.cells}
    kept = []
    for flag in raised:
        known = tuple(cell for cell in flag.cells if cell in odd) if flag.check in _OF_TRENDS else ()
        if flag.check == "implied_base" and not flag.odd:
            known = ()  # more than one block is at odds with the others, which no single cell accounts for
        told = known or (flag.check == "outlier" and contradicted.issuperset(flag.cells))
        if flag.impossible or not told:
            kept.append(flag._replace(cells=known or flag.odd or flag.cells))
    return kept


def _studies(layout: Layout, stated: dict[str, float]) -> Iterator[_Study]:
    inputs, variants = layout.inputs, _variants(layout)
    if not layout.steps.empty:
        for rows in _groups(inputs.join(variants)):
            yield _Study(layout.steps.loc[rows], stated)
        return
    if inputs.empty:
        return

    names = {column: layout.relative.get(column, column) for column in inputs}
    levels = inputs.map(to_number).rename(columns=names)
    base = {name: levels[name].mode().min() for name in levels if levels[name].notna().all()} | stated
    base |= {name: 0.0 for column, name in names.items() if column != name}
    levels = levels.fillna(base)
    moved = levels.notna() & (levels != pd.Series(base).reindex(levels.columns))
    if moved.any().sum() > 1 and moved.sum(axis=1).max() == 1 and levels.notna().to_numpy().all():
        parameter = moved.idxmax(axis=1).where(moved.any(axis=1), "")
        steps = pd.DataFrame({"parameter": parameter, "value": levels[moved].sum(axis=1)})
        for rows in _groups(variants):
            yield _Study(steps.loc[rows], base)
        return
    for name in levels:  # each line of a grid is a study of its own
        steps = pd.DataFrame({"parameter": name, "value": levels[name]})
        for line in _groups(levels.drop(columns=name).join(variants)):
            if len(line) > 1:
                line_steps = steps.loc[line]
                ((usual, times),) = Counter(line_steps.value).most_common(1)
                printed_again = {name: usual} if times > 1 else {}  # as a base case often is
                yield _Study(line_steps, printed_again)


def _variants(layout: Layout) -> pd.DataFrame:
    """The columns of words that tell apart rows with the same parameters, such as "partial" and "complete"."""
    settings = pd.concat([layout.steps, layout.inputs], axis=1, ignore_index=True)
    if settings.columns.empty or settings.duplicated(keep=False).mean() <= 0.5:
        return layout.labels[[]]
    return layout.labels[[column for column in layout.labels if layout.labels[column].duplicated().any()]]


def _groups(keys: pd.DataFrame) -> list[pd.Index]:
    if keys.columns.empty:
        return [keys.index]
    places = keys.groupby(list(keys), sort=False, dropna=False).indices
    return [keys.index[rows] for rows in places.values()]
