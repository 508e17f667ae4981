"""A one-at-a-time sensitivity table, sorted into the blocks of its parameters."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from math import isnan

import pandas as pd

from invlib._core.text import to_number
from invlib.audit.curves import Point
from invlib.audit.printed import is_number


class Study:
    """The arguments are those of `screen`. Plain dicts keep every look-up cheap, however long the table.

    Attributes:
        results: the text of each cell, by row and then by column.
        blocks: for each parameter, its rows as printed, each with a level: a number that rises with it.
        base_levels: each parameter's level in the base case, where that is known.
    """

    def __init__(self, printed: pd.DataFrame, steps: pd.DataFrame, stated: Mapping[str, float]) -> None:
        self.columns: list[str] = list(printed.columns)
        self.results: dict[str, dict[str, str]] = {
            row: dict(zip(self.columns, texts, strict=True))
            for row, texts in zip(printed.index, printed.to_numpy(object), strict=True)
        }
        self._varied: dict[str, str] = dict(zip(steps.index, steps["parameter"], strict=True))
        by_change = "change" in steps
        self.base_levels = dict.fromkeys(self._varied.values(), 0.0) if by_change else dict(stated)
        self.blocks: dict[str, dict[str, float]] = {}
        for row, setting in steps["change" if by_change else "value"].items():
            name = self._varied[row]
            level = to_number(str(setting).rstrip("% ") if by_change else setting)
            if by_change and stated.get(name, 1) < 0:
                level = -level
            if name and not isnan(level):
                self.blocks.setdefault(name, {})[row] = level

    def column(self, column: str) -> list[str]:
        return [results[column] for results in self.results.values()]

    def is_base(self, row: str) -> bool:
        name = self._varied[row]
        if name in self.base_levels and row in self.blocks.get(name, ()):
            return self.blocks[name][row] == self.base_levels[name]
        return name == ""

    def base_rows(self) -> list[str]:
        return list(filter(self.is_base, self.results))

    def has_variants(self, name: str) -> bool:
        """Whether a block repeats too many settings for slips: it holds cases that the table does not name."""
        levels = self.blocks[name].values()
        return len(set(levels)) < 0.75 * len(levels)

    def curve(self, name: str, column: str, centre: str) -> list[Point]:
        """A column's numbers in a block, by rising level. `centre` stands in for a base row that it lacks."""
        points = [
            Point(level, row, self.results[row][column], self.is_base(row))
            for row, level in self.blocks[name].items()
        ]
        if name in self.base_levels and not any(point.is_base for point in points):
            points.append(Point(self.base_levels[name], None, centre, True))
        return sorted((point for point in points if is_number(point.text)), key=lambda point: point.level)

    def distinct_curve(self, name: str, column: str, centre: str) -> list[Point]:
        """`curve` with one point for each level, and `centre` as the base. Empty if the block has variants."""
        if self.has_variants(name):
            return []
        first: dict[float, Point] = {}
        for point in self.curve(name, column, centre):
            first.setdefault(point.level, point)
        known = is_number(centre)
        return [point._replace(text=centre) if point.is_base and known else point for point in first.values()]

    def is_repeated(self, row: str | None, column: str) -> bool:
        """Whether another row has the same text in `column`."""
        return row is not None and len(self._rows_by_text[column, self.results[row][column]]) > 1

    def twin(self, row: str, column: str) -> str | None:
        """The nearest other row with the same text in `column`."""
        twins = [other for other in self._rows_by_text[column, self.results[row][column]] if other != row]
        return min(twins, key=lambda other: abs(self._places[other] - self._places[row]), default=None)

    @cached_property
    def _places(self) -> dict[str, int]:
        return {row: place for place, row in enumerate(self.results)}

    @cached_property
    def _rows_by_text(self) -> dict[tuple[str, str], list[str]]:
        rows = defaultdict(list)
        for row, results in self.results.items():
            for column, text in results.items():
                rows[column, text].append(row)
        return rows
