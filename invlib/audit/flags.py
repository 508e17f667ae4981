"""What a check that needs no model raises, and the checks on the rows of a single block."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import TypeAlias

from invlib.audit.curves import Point, Step, Stray, culprit, find_step, find_stray, moves
from invlib.audit.printed import is_number, like, significant
from invlib.audit.study import Study

Cell: TypeAlias = tuple[str, str]
"""A row's label and a column's name."""

_QUOTED = 12
"""Evidence quotes a whole block up to this many rows; more would bury the point."""


@dataclass(frozen=True)
class Flag:
    """Cells that do not go together.

    Attributes:
        check: `base`, `percentage`, `cost`, `direction`, `implied_base`, `repeat`, `step` or `outlier`.
        impossible: whether no optimum could print them. Otherwise they are suspicious.
        cells: all that are in the conflict.
        evidence: the conflict, in a sentence or two.
        odd: those of `cells` that are to blame, where the rest of the table tells.
        size: for a step or a stray cell, how far it departs from the curve, as a share of the result.
    """

    check: str
    impossible: bool
    cells: tuple[Cell, ...]
    evidence: str
    odd: tuple[Cell, ...] = ()
    size: float = inf


def cells_of(column: str, points: Iterable[Point | None]) -> tuple[Cell, ...]:
    """The printed cells among `points`, each once."""
    return tuple(dict.fromkeys((point.row, column) for point in points if point and point.row is not None))


def gain_from_cost(
    column: str, name: str, points: Sequence[Point], maximise: bool, relative: bool
) -> Flag | None:
    """The best policy at a higher cost is still open at the lower one, and scores at least as well there."""
    gains = moves(points, upwards=maximise)
    if not gains:
        return None
    cheaper, dearer = max(gains, key=lambda pair: abs(pair[0].value - pair[1].value))
    evidence = (
        f"{column} {'rises' if maximise else 'falls'} from {cheaper} to {dearer} as the cost {name} rises. "
        "The second policy would do at least as well at the lower cost, so both cannot be optima"
    )
    evidence += f" (taking the base {column} to be positive)." if relative else "."
    odd = cells_of(column, [culprit(points, upwards=maximise)])
    return Flag("cost", True, cells_of(column, _members(points, gains)), evidence, odd)


def turn(column: str, name: str, points: Sequence[Point]) -> Flag | None:
    """An objective that goes both ways as a parameter rises."""
    rises, falls = moves(points, upwards=True), moves(points, upwards=False)
    if not (rises and falls):
        return None
    mostly_falls = len(rises) <= len(falls)
    against = _members(points, rises if mostly_falls else falls)
    quoted = points if len(points) <= _QUOTED else sorted({*rises[0], *falls[0]}, key=points.index)
    evidence = f"{column} goes both ways as {name} rises: {', '.join(map(str, quoted))}."
    odd = cells_of(column, [culprit(points, upwards=mostly_falls)])
    return Flag("direction", False, cells_of(column, against), evidence, odd)


def _members(points: Sequence[Point], pairs: Iterable[tuple[Point, Point]]) -> list[Point]:
    paired = {point for pair in pairs for point in pair}
    return [point for point in points if point in paired]


def irregularities(study: Study, name: str, centre: Mapping[str, str], objective: str | None) -> list[Flag]:
    """The repeated rows, steps and stray cells of one block, in the columns that `centre` gives a base for."""
    steps: dict[tuple[str | None, str | None], dict[str, Flag]] = defaultdict(dict)
    strays = []
    for column in centre:
        points = study.distinct_curve(name, column, centre[column])
        if step := find_step(points):
            steps[step.before.row, step.after.row][column] = _step_flag(column, name, step)
            continue
        stray = find_stray(points, (point for point in points if study.is_repeated(point.row, column)))
        if stray and stray.point.row is not None:
            twin = None if stray.point.is_base else study.twin(stray.point.row, column)
            strays.append(_stray_flag(column, name, stray, twin))

    # Several decisions that step together under a smooth objective are a policy that jumps, as optima may.
    breaks = [found for found in steps.values() if len(found) == 1 or objective in found]
    stray_cells = {cell for flag in strays for cell in flag.cells}
    repeats = [replace(flag, odd=_rows_of(flag, stray_cells)) for flag in _repeated_rows(study, name)]
    told = {cell for flag in repeats for cell in flag.odd}
    strays = [flag for flag in strays if told.isdisjoint(flag.cells)]
    return [*repeats, *(flag for found in breaks for flag in found.values()), *strays]


def _rows_of(flag: Flag, stray_cells: set[Cell]) -> tuple[Cell, ...]:
    """The cells of `flag` in rows that hold a stray cell."""
    rows = {row for row, column in flag.cells if (row, column) in stray_cells}
    return tuple(cell for cell in flag.cells if cell[0] in rows)


def _step_flag(column: str, name: str, step: Step) -> Flag:
    """A step, in words."""
    change = like(step.after.text, step.after.value - step.before.value)
    evidence = (
        f"{column} steps from {step.before} to {step.after}, by {change}; "
        f"the other rows for {name} lead to a change of about {like(step.after.text, step.expected)}."
    )
    size = _departure(step.after.value, step.before.value + step.expected)
    return Flag("step", False, cells_of(column, [step.before, step.after]), evidence, size=size)


def _stray_flag(column: str, name: str, stray: Stray, twin: str | None) -> Flag:
    """A stray cell, in words. `twin` is another row with the same text, if there is one."""
    decimals = len(stray.point.text.partition(".")[2])
    how = "stands apart" if twin is None else f"repeats row {twin}"
    expected = f"{stray.expected:z.{decimals}f}"
    evidence = f"{column} = {stray.point} {how}; the other rows for {name} lead to about {expected}."
    check, size = "outlier" if twin is None else "repeat", _departure(stray.point.value, stray.expected)
    return Flag(check, False, cells_of(column, [stray.point]), evidence, size=size)


def _departure(value: float, expected: float) -> float:
    return abs(value / expected - 1) if expected else inf


def _repeated_rows(study: Study, name: str) -> Iterator[Flag]:
    """The rows of a block that repeat the setting or the results of another."""
    if study.has_variants(name):
        return
    results = study.results
    by_level: dict[float, list[str]] = defaultdict(list)
    for row, level in study.blocks[name].items():
        by_level[level].append(row)
    for first, *later in by_level.values():
        for row in later:
            same = results[row] == results[first]
            how = "repeats" if same else "has other results for the same setting as"
            if not study.is_base(row):  # a table may well print its base case again
                yield Flag("repeat", False, _filled(study, row), f"Row {row} {how} row {first}.")

    # Neighbours may share their results where the optimum rests on a bound; rows further apart hardly can.
    ordered = [by_level[level][0] for level in sorted(by_level)]
    last_seen: dict[tuple[str, ...], int] = {}
    for place, row in enumerate(ordered):
        texts = tuple(results[row].values())
        earlier = last_seen.get(texts, place)
        if place - earlier > 1:
            other, between = ordered[earlier], results[ordered[earlier + 1]].values()
            moving = [text for text, changed in zip(texts, between, strict=True) if text != changed]
            if (
                sum(is_number(text) and significant(text) > 2 for text in moving) > 1
            ):  # more than chance gives
                evidence = (
                    f"Row {row} repeats every result of row {other}, though the rows between them differ."
                )
                yield Flag("repeat", False, _filled(study, other) + _filled(study, row), evidence)
        last_seen[texts] = place


def _filled(study: Study, row: str) -> tuple[Cell, ...]:
    return tuple((row, column) for column, text in study.results[row].items() if text)
