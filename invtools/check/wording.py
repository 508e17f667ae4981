"""The sentence for each fact. Whether a fact holds is decided elsewhere."""

from collections.abc import Callable, Iterable, Sequence
from string import Formatter
from typing import Any

from invlib.audit.printed import like
from invlib.audit.words import counted, listed, percent, share
from invtools.check.outcome import Fact

_COLUMNS = "In {rows:extent}, {columns:is} {relation}."
_SETTING = "{parameter} = {value:.10g}"

SENTENCES = {
    # The first words of a report
    "interrupted": "Interrupted",
    "flagged": "Flagged by a check that needs no model",
    "sound": "Sound",
    "harmless": "Sound but for rounding",
    "follows": "Follows from {settings:settings}, not from the stated value",
    "signs": "Sound but for lost signs",
    "misprint": "Sound but for a misprint",
    "misprints": "Sound but for misprints",
    "practically_sound": "Sound for practical purposes",
    "mostly_sound": "Mostly sound",
    "nearly_optimal": "Nearly optimal",
    "not_optimal": "Not optimal",
    "close": "Close to the model",
    "in_part": "Follows the model in part",
    "not_following": "Does not follow from the model",
    "inconsistent": "Inconsistent: {impossible:number} in conflict with the rest",
    "inconsistent.more": "Inconsistent: {impossible:number} in conflict with the rest, and {doubtful} more to look at",
    "suspicious": "Worth a look: {doubtful:suspicious number}, though nothing is impossible",
    "consistent": "Consistent: the table passes the checks that need no model",
    "consistent.partly": "Consistent where it can be tested",
    "no_trends": "Not tested: without a model, rows can be checked only along a parameter that they vary",
    "unchecked": "{unchecked} of {total} numbers went unchecked",
    "unchecked.constant": "{unchecked} of {total} numbers went unchecked. Taken for parameters, though they never "
    "change: {columns:and}. Name the true parameters with --input",
    # What the printed policies lose
    "loss": "Under the stated model, the printed policies lose {worst:at most} of {goal}.",
    "loss.uneven": "Under the stated model, the printed policies lose {worst:at most} of {goal} (row {row}), "
    "and typically {typical:loss}.",
    "loss.none": "Under the stated model, the printed policies lose nothing.",
    "loss.missing": "The printed policies cannot be scored, as the table gives no value of {columns:or}.",
    "loss.unit": "The printed policies are not scored, as {columns:is} apparently in another unit.",
    "loss.infeasible": "The model finds {policies:share} printed policies infeasible, or gives them no score.",
    # Faults, each followed by its evidence
    "parameter": f"The table follows from {_SETTING}, not from the stated {{stated:.10g}}.",
    "fit": f"With {_SETTING}, {{agreeing:share}} numbers agree. With {{parameter}} = {{stated:.10g}}, {{before:do}}.",
    "rivals": "The table cannot tell this from {rivals:settings}, which fits as well.",
    "policy": "In {extent:extent}, the printed policy scores the printed {goal} but is not optimal. "
    "{goal} can be improved by {size:at most}.",
    "better": "In row {goal.row}, {policy:printed policy} gives the printed {goal.printed}, "
    "but {policy:best policy} gives {goal:value}.",
    "sign.columns": "The minus signs are missing from {columns:and}.",
    "lost_signs": "Their numbers have the right size, and should be negative. "
    "Copying from a PDF often drops the sign, so look at the page.",
    "slip": "In row {cell.row}, {cell.column}: {cell.printed} {how} (computed: {cell:finer value}).",
    "carried": "The slip is carried into {columns:and}.",
    "row": "A decision does not fit the rest of its row, in {rows:rows}.",
    "own_row": "In row {cell.row}, {cell.column} = {cell.printed} gives {goal.column} = {goal:value}, "
    "not the printed {goal.printed} (computed: {cell.column} = {cell:finer value}).",
    # Harmless causes
    "whole_numbers": "{parts:and}.",
    "grid.whole": "{column} is rounded {way}to a whole number",
    "grid": "{column} is rounded {way}to a multiple of {grain:g}",
    "rounded_inputs": "The inputs of {rows:rows} are themselves printed rounded.",
    "inputs_alike": "Inputs that print the same can give every number there.",
    "rounded_inputs.base": f"The table follows from {_SETTING}, "
    "which is the stated {stated:.10g} but for rounding.",
    "rounding": "The gaps in {columns:and} are those of rounded intermediate results.",
    "tolerance": "The gaps in {columns:and} are those of a solver's tolerance or a coarse grid.",
    "near_optimum": "The printed policies lose next to nothing, and each row agrees with its own policy.",
    "rounding.size": "The gaps in {columns:and} are small enough to come from rounding {source} and the like.",
    "rounding.changes": "The percentage changes were taken between rounded values.",
    "rounded_source": "{column} comes out as printed from {result} to {decimals:decimal}.",
    "widest_gap": "The largest gap is {cell.gap:%}: in row {cell.row}, {cell.column} "
    "is {cell.printed} for {cell:value}.",
    # Checks that need no model
    "base.flag": "The rows for the base case disagree{times:times}.",
    "percentage.flag": "A percentage does not follow from its values{times:times}.",
    "cost.flag": "The objective improves as a cost rises{times:times}.",
    "direction.flag": "The objective does not move in one direction{times:times}.",
    "implied_base.flag": "The blocks of rows do not share one base case{times:times}.",
    "repeat.flag": "A row or a cell repeats another, out of its own trend{times:times}.",
    "step.flag": "A result steps between two rows, and is smooth on either side{times:times}.",
    "outlier.flag": "A cell stands far off its neighbours{times:times}.",
    "flag": "{evidence}",
    # Leads
    "parameter.mends": f"With {_SETTING} for the stated {{stated:.10g}}, {{agreeing:share}} numbers agree; "
    "as stated, {before:do}.",
    "parameter.nearer": f"With {_SETTING} for the stated {{stated:.10g}}, the typical gap falls from {{before:%}} "
    "to {after:%}.",
    "with_value": f"(With {_SETTING}.)",
    "unit": "The table seems to give {parameter} in {unit}: with its values over {size}, {agreeing:share} numbers "
    "agree. Make the model file take that unit.",
    "factor.columns": _COLUMNS,
    "amount.columns": _COLUMNS,
    "per_cycle.columns": _COLUMNS,
    "factor.unit": "the model's {how} {size}, as if in another unit",
    "factor.times": "the model's times {factor:.7g}",
    "factor.about": "{gaps:range}",
    "amount.plus": "the model's plus {term}",
    "amount.less": "the model's less {term}",
    "amount.exact": "{amount:offset} the model's",
    "amount.about": "about {amount:offset} the model's",
    "per_cycle.times": "the model's times {length}, as if it were per cycle and not per unit time",
    "per_cycle.over": "the model's over {length}, as if it were per unit time and not per cycle",
    "sound_columns": "Every row agrees in {columns:and}.",
    "rows": "Row {row} prints what the model gives for row {source}.",
    "more_rows": "In all, {rows} rows print another's results: their labels may be out of place.",
    "block": "The gaps are confined to the rows for {parts:and}, in {columns:and}.",
    "block.mostly": "The large gaps lie mostly in the rows for {parts:and}, in {columns:and}.",
    "one_block": "{block} ({gaps:range})",
    "cells": "A few cells stand out of their columns: {parts:;}.",
    "some_cells": "{column} is {gaps:range} in {rows:rows}",
    "model": "In {rows:rows}, the printed policy scores better than the model's optimum, by {gain:at most}. "
    "Either it breaks a constraint, or solve misses the optimum: check its bounds.",
    "small": "The gaps are as small as rounded intermediate results or a solver's tolerance would leave them.",
    "no_objective": "An `objective` in the model file would show what the printed policies lose.",
    "pattern": "No steady factor or block of rows accounts for the gaps in {columns:and}.",
    "other_objective": "In {rows:rows}, the printed policy does not score the printed {goal.column} (in row "
    "{goal.row}, {goal:value} and not {goal.printed}), so the formula for {goal.column} or an input may differ.",
    "check_model": "Check the model against the paper first: its equations, units and base values.",
    # Notes and progress
    "unknown_columns": "untestable, as {model} does not give it: {columns:,}",
    "status.invalid": "{rows:rows}: untestable: {message}",
    "status.optimal": "{rows:rows}: the model warns: {message}",
    "status.unsolved": "{rows:rows}: the model has no optimum: {message}",
    "gave_up": "the search for a cause may take {seconds:.0f} s, and gave up while {stage}",
    "progress": "{stage:capital}: {solves} solved",
    "stage.base": "solving the base case",
    "stage.rows": "solving the table's {rows:row}",
    "stage.inputs": "trying inputs with more digits",
    "stage.parameter": "trying other values of {parameter}",
    "stage.best": "following up the best values of the parameters",
    "stage.units": "trying other units for the inputs",
}


def sentence(fact: Fact) -> str:
    """A fact in words, without its details. Unless it says otherwise, `rows` and `columns` are its cells'."""
    rows, columns = (list(dict.fromkeys(cell[part] for cell in fact.cells)) for part in (0, 1))
    return _Sentences().format(SENTENCES[fact.name], **{"rows": rows, "columns": columns} | fact.values)


def paragraph(fact: Fact) -> str:
    """A fact in words, followed by its details."""
    return " ".join([sentence(fact), *map(paragraph, fact.details)])


def in_percent(size: float) -> str:
    """A share as a percentage. Below a millionth, or above ten, a gap's digits say nothing."""
    if not abs(size) <= 10:
        return "over 1,000%"
    if abs(size) < 1e-6:
        return "under 0.0001%"
    return f"{100 * size:.4f}%" if abs(size) < 1e-5 else percent(100 * size)


def at_most(size: float) -> str:
    """An upper bound, to follow "by" or "lose".

    >>> at_most(0.052), at_most(1e-9)
    ('up to 5.2%', 'under 0.0001%')
    """
    words = in_percent(size)
    return f"up to {words}" if words[0].isdigit() else words


def how_far(gaps: Iterable[float]) -> str:
    """The range and direction of some gaps.

    >>> how_far([0.059, 0.093]), how_far([-0.06, -0.0601]), how_far([-0.02, 0.05])
    ('5.9% to 9.3% high', '6.0% low', 'up to 5.0% off')
    """
    gaps = list(gaps)
    least, most = min(map(abs, gaps)), max(map(abs, gaps))
    if min(gaps) < 0 < max(gaps):
        return f"{at_most(most)} off"
    extent = " to ".join(dict.fromkeys([in_percent(least), in_percent(most)]))
    return f"{extent} {'high' if max(gaps) > 0 else 'low'}"


def _rows(rows: Sequence[str]) -> str:
    """Rows by name, or by count if they are many."""
    if len(rows) > 4:
        return f"{len(rows)} rows"
    names = "; ".join(rows) if any("," in row for row in rows) else listed(rows)
    return f"row {names}" if len(rows) == 1 else f"rows {names}"


def _extent(some: int, rows: int) -> str:
    if some == rows:
        return "its one row" if rows == 1 else "every row"
    return f"{some} of {rows} rows"


_FORMATS: dict[str, Callable[[Any], str]] = {
    "%": lambda size: in_percent(abs(size)),
    "value": lambda number: like(number.printed, number.value),
    "finer value": lambda number: like(number.printed, number.value, 1),
    "printed policy": lambda policy: ", ".join(f"{n.column} = {n.printed}" for n in policy),
    "best policy": lambda policy: ", ".join(f"{n.column} = {like(n.printed, n.value)}" for n in policy),
    "loss": lambda size: in_percent(size) if size else "nothing",
    "at most": at_most,
    "range": how_far,
    "rows": _rows,
    "extent": lambda rows: _extent(*rows),
    "share": lambda counts: share(*counts),
    "and": listed,
    "or": lambda names: listed(names, "or"),
    ",": ", ".join,
    ";": "; ".join,
    "is": lambda names: f"{listed(names)} {'is' if len(names) == 1 else 'are'}",
    "do": lambda some: "one does" if some == 1 else f"{some or 'none'} do",
    "times": lambda times: f" ({times} times)" if times > 1 else "",
    "offset": lambda amount: f"{abs(amount):.7g} {'above' if amount > 0 else 'below'}",
    "settings": lambda settings: listed((f"{name} = {value:.10g}" for name, value in settings.items()), "or"),
    "capital": lambda words: words[0].upper() + words[1:],
}


class _Sentences(Formatter):
    """`str.format` with the formats above. A noun as the format counts: `{rows:row}` gives "one row" or "3 rows"."""

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Fact):
            value = sentence(value)
        elif isinstance(value, list):
            value = [sentence(item) if isinstance(item, Fact) else item for item in value]
        if format_spec in ("number", "suspicious number", "row", "decimal"):
            return counted(value, format_spec)
        return _FORMATS[format_spec](value) if format_spec in _FORMATS else format(value, format_spec)
