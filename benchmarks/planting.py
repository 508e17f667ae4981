"""What benchmarks/detection.py does to a correct table: faults, and harmless ways of rounding.

Each function changes `printed` in place. It may return the parameter and value that a diagnosis must name.
"""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from math import ceil

from invlib import InputError
from invlib.audit.printed import verdict, verdicts
from invlib.audit.record import true_cells


def planted(study, change, random):
    """The study so changed, the cells that are now mismatches, and what it names; None if none would show."""
    for _ in range(20):
        changed = replace(study, printed=study.printed.copy(), steps=study.steps.copy())
        try:
            named = change(changed, changed.printed, random)
        except InputError:
            continue
        if wrong := true_cells(verdicts(changed.printed, changed.exact) == "mismatch"):
            return changed, set(wrong), named
    return None


# -- Faults that have a cause


def slip(change):
    def plant(study, printed, random):
        row, column = random.integers(len(printed)), random.choice(list(study.decimals))
        printed.at[row, column] = change(printed.at[row, column], printed[column], random)

    return plant


def _digit(text, column, random):
    at = random.choice([k for k, c in enumerate(text) if c.isdigit()])
    return f"{text[:at]}{random.integers(10)}{text[at + 1 :]}"


def _transposed(text, column, random):
    at, cells = [k for k, c in enumerate(text) if c.isdigit()], list(text)
    k = random.integers(len(at) - 1)
    cells[at[k]], cells[at[k + 1]] = cells[at[k + 1]], cells[at[k]]
    return "".join(cells)


def _columns(study, printed, random):
    pair = list(random.choice(list(study.decimals), 2, replace=False))
    printed[pair] = printed[pair[::-1]].to_numpy()


def _parameter(study, printed, random):
    name = random.choice([n for n, q in study.paper.model.parameters.items() if not q.whole])
    value = float(f"{study.base[name] * random.choice([0.5, 0.8, 1.25, 2]):.3g}")
    if study.layout == "wide" and name in set(study.steps.parameter):
        return None
    if (other := study.solved(study.base | {name: value})) is not None:
        printed[:] = study.shown(other)
    return name, value


def _policy(study, printed, random):
    """One row stops short of its optimum, and prints the objective of the policy that it reached."""
    model, row = study.paper.model, random.integers(len(printed))
    name = random.choice(_real_decisions(study))
    texts = study.scored(row, {name: study.exact.at[row, name] * random.choice([0.8, 0.9, 0.95, 1.05, 1.1])})
    if verdict(texts[model.goal], study.exact.at[row, model.goal]) == "mismatch":
        printed.loc[row, [name, model.goal]] = texts[name], texts[model.goal]


def _real_decisions(study):
    return [name for name in study.paper.model.decisions if name in study.decimals]


FAULTS = {
    "digit": ("One digit changed", slip(_digit)),
    "transposed": ("Two digits exchanged", slip(_transposed)),
    "sign": ("A sign changed", slip(lambda text, column, random: f"{-Decimal(text):f}")),
    "decimal": (
        "A slipped decimal point",
        slip(lambda text, column, random: f"{Decimal(text).scaleb(int(random.choice([-1, 1]))):f}"),
    ),
    "copied": ("A cell copied from another row", slip(lambda text, column, random: random.choice(column))),
    "columns": ("Two columns exchanged", _columns),
    "parameter": ("A misstated parameter", _parameter),
    "policy": ("A policy that is not optimal", _policy),
}


# -- Faults that have only a lead


def _rewrite(study, printed, column, values):
    printed.loc[values.index, column] = [study.text(column, value) for value in values]


def _block_rows(study, random):
    return study.steps.index[study.steps.parameter == random.choice(study.steps.parameter.unique())]


def _factor(study, printed, random):
    column = random.choice(list(study.decimals))
    _rewrite(study, printed, column, study.exact[column] * random.choice([0.94, 1.07, 0.5, 12, 365]))


def _amount(study, printed, random):
    goal = study.paper.model.goal
    _rewrite(study, printed, goal, study.exact[goal] + float(f"{study.exact[goal].median() / 7:.2g}"))


def _per_cycle(study, printed, random):
    if "T" in study.decimals:
        goal = study.paper.model.goal
        _rewrite(study, printed, goal, study.exact[goal] * study.exact["T"])


def _block(study, printed, random):
    rows = _block_rows(study, random)
    for column in study.decimals:
        _rewrite(study, printed, column, study.exact.loc[rows, column] * random.uniform(1.02, 1.1, len(rows)))


def _parameter_and_block(study, printed, random):
    named = _parameter(study, printed, random)
    if named and (verdicts(printed, study.exact) == "mismatch").any(axis=1).mean() > 0.7:
        _block(study, printed, random)
        return named
    printed[:] = study.shown(study.exact)
    return None


LEADS = {
    "factor": ("A column off by a factor", _factor),
    "amount": ("The objective off by an amount", _amount),
    "per_cycle": ("The objective per cycle", _per_cycle),
    "block": ("One block of rows off", _block),
    "parameter": ("A misstated parameter, and a block off", _parameter_and_block),
}


# -- Faults that need no model


def _step(study, printed, random):
    """The objective of a block's first rows is out by three times its change from one row to the next."""
    rows, goal = _block_rows(study, random), study.paper.model.goal
    objective = study.exact.loc[rows, goal]
    if len(rows) > 4:
        _rewrite(study, printed, goal, objective[:2] - 3 * objective.diff().median())


def _repeated_row(study, printed, random):
    rows = _block_rows(study, random)
    printed.loc[rows[-1]] = printed.loc[rows[0]]
    if random.random() < 0.5:
        study.steps.loc[rows[-1]] = study.steps.loc[rows[0]]


UNMODELLED = {"step": ("A step within a block", _step), "repeat": ("A repeated row", _repeated_row)}


# -- Sound tables that are not exact


def _rescore(study, printed, moved):
    for row in printed.index:
        policy = {name: moved(name, study.exact.at[row, name]) for name in _real_decisions(study)}
        try:
            texts = study.scored(row, policy)
        except InputError:  # a decision on its bound has moved past it
            continue
        printed.loc[row, list(texts)] = list(texts.values())


def _rounded_decisions(study, printed, random):
    study.decimals = study.decimals | {
        name: max(study.decimals[name] - 1, 1) for name in _real_decisions(study)
    }
    printed[:] = study.shown(study.exact)
    _rescore(study, printed, lambda name, value: float(study.text(name, value)))


def _tolerance(study, printed, random):
    tolerance = random.choice([1e-4, 3e-4, 1e-3])
    errors = defaultdict(lambda: random.uniform(-tolerance, tolerance))  # a solver errs alike on one problem
    _rescore(study, printed, lambda name, value: value * (1 + errors[name, value]))


def _rounded_up(study, printed, random):
    if "Q" in study.decimals:
        printed["Q"] = [str(ceil(value)) for value in study.exact.Q]


def _rounded_inputs(study, printed, random):
    """The rows are solved for values with many digits, and print them with four."""
    study.layout, study.value_format = "value", "{:#.4g}"
    study.steps["value"] *= 1 + random.uniform(-0.01, 0.01, len(study.steps))
    if (unrounded := study.solved(study.base)) is None:
        raise InputError("a row has no optimum")
    study.steps["value"] = [float(study.value_format.format(value)) for value in study.steps.value]
    if (exact := study.solved(study.base)) is None:
        raise InputError("a row has no optimum")
    study.exact = exact
    printed[:] = study.shown(unrounded)


HARMLESS = {
    "Results from rounded decisions": _rounded_decisions,
    "A solver that stops within 0.01% to 0.1%": _tolerance,
    "Quantities rounded up": _rounded_up,
    "Inputs printed rounded": _rounded_inputs,
}
