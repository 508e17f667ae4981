"""The checks that need no model: screen each one-at-a-time study in a table, and name the cells to blame."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

from invlib.audit.curves import Cell
from invlib.audit.record import count
from invlib.audit.sensitivity import Flag, screen
from invtools.check.layouts import Layout
from invtools.check.outcome import Fact, cells_under
from invtools.check.studies import studies
from invtools.tables.names import required

_OF_TRENDS = ("cost", "direction", "implied_base")
"""The checks that one odd cell sets off along with its sound neighbours."""


def grade(layout: Layout, raised: list[Fact], named: Collection[str]) -> Fact:
    """How bad it is without a model, and how much went unchecked. The user has `named` some of the parameters."""
    impossible = cells_under(fact for fact in raised if fact.values["severity"] == "impossible")
    doubtful = cells_under(raised) - impossible
    rows = {row for study in studies(layout, {}) if len(study.steps) > 1 for row in study.steps.index}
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
    options: dict[str, Any] = {"costs": costs, "percentages": percentages}
    found: dict[tuple, Flag] = {}
    for steps, base in studies(layout, stated):
        for flag in screen(results.loc[steps.index], steps, objective, maximise, stated=base, **options):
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
