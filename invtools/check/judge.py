"""With a model: the cause of each mismatch, leads for the rest, and how bad it is."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from invlib._core.errors import InputError
from invlib.audit.finding import MAJOR
from invlib.audit.fitting import FEWEST_MENDED, Trial, best_fit
from invlib.audit.record import count, true_cells
from invtools.check import faults
from invtools.check.comparison import NEGLIGIBLE, Comparison
from invtools.check.layouts import Layout
from invtools.check.leads import column_leads, is_in_other_unit, leads
from invtools.check.models import Reference
from invtools.check.outcome import Fact, Outcome, cells_under
from invtools.check.rounding import harmless_causes, is_rounded_value
from invtools.check.search import other_values


def testable(layout: Layout, model: Reference, solved: pd.DataFrame, interrupted: bool) -> Outcome:
    """The cells that can be tested against `solved`, the model's results for each row, and notes on the others."""
    unknown = [name for name in layout.printed if layout.relative.get(name, name) not in model.results]
    tested = layout.printed.copy()
    tested[unknown] = ""
    tested.loc[solved.status == "invalid"] = ""
    if not count(tested != "") and not interrupted:
        if len(unknown) < tested.shape[1] and len(failed := solved[solved.status != "optimal"]):
            raise InputError(f"no row can be tested; in row {failed.index[0]}, {failed.message.iloc[0]}")
        raise InputError(
            f"no column is a result of {model.name}: the table has {', '.join(layout.printed)}, "
            f"and the model gives {', '.join(model.results)}"
        )
    notes = [Fact("unknown_columns", model=model.name, columns=unknown)] if unknown else []
    for message, rows in solved[solved.message != ""].groupby("message", sort=False):
        state = rows.status.iloc[0] if rows.status.iloc[0] in ("invalid", "optimal") else "unsolved"
        notes.append(Fact(f"status.{state}", rows=list(rows.index), message=message))
    return Outcome(layout.printed, tested, notes=notes, interrupted=interrupted)


def diagnose(printed: Comparison, outcome: Outcome) -> None:
    """Add the loss, the findings, the leads and the grade to `outcome`."""
    printed.model.budget.start_clock()
    table, signs = faults.lost_signs(printed)
    outcome.loss = list(_loss(table))
    findings, followed, nearest = _causes(table), table, None
    slipped = cells_under(fact for fact in findings if "reference" in fact.values)
    if len(slipped) < count(table.wrong) and (trials := other_values(table, _excused(table, findings))):
        nearest = table.under(trials[0].parameter, trials[0].value)
        if explained := _with_other_value(table, trials):
            (followed, findings), nearest = explained, None
    outcome.findings = _credited(printed, [*signs, *findings])
    for fact in filter(lambda fact: fact.is_harmless, outcome.findings):
        source = table if fact.name == "rounded_inputs.base" else followed
        widest = max(fact.cells, key=lambda cell: abs(source.gaps.at[cell]))
        fact.details.append(Fact("widest_gap", cell=source.number(*widest)))

    left = table.wrong & ~table.mask(cells_under(findings))
    if count(left):
        outcome.leads = leads(followed, left, nearest)
    elif any(fact.cause == "policy" for fact in findings):
        outcome.leads = column_leads(followed, followed.wrong)  # a steady gap points to a wrong formula
    outcome.gave_up = table.model.budget.gave_up
    outcome.grade = _grade(table, outcome.findings)


def _causes(table: Comparison) -> list[Fact]:
    """What accounts for mismatches under the table's base values. A harmless cause of one cell yields to a slip."""
    if not count(table.wrong):
        return []
    harmless = harmless_causes(table)
    recurring = [fact for fact in harmless if len(fact.cells) > 1 or fact.cause == "whole_numbers"]
    left = table.wrong & ~table.mask(cells_under(recurring))
    policy = faults.not_optimal(table, left)
    slips = faults.slips(table, left & ~table.mask(policy.cells)) if count(left) else []
    return _credited(table, [*recurring, policy, *slips, *harmless, faults.against_own_row(table, left)])


def _credited(table: Comparison, facts: list[Fact]) -> list[Fact]:
    """The facts, each with only the mismatches that none before it accounts for, in the order of the table."""
    left, kept = true_cells(table.wrong), []
    for fact in facts:
        claimed = set(fact.cells)
        if cells := [cell for cell in left if cell in claimed]:
            fact.cells, left = cells, [cell for cell in left if cell not in claimed]
            fact.values.setdefault("size", max(abs(table.gaps.at[cell]) for cell in cells))
            kept.append(fact)
    return kept


def _excused(table: Comparison, findings: list[Fact]) -> pd.DataFrame:
    return table.mask(cells_under(fact for fact in findings if fact.is_harmless))


def _with_other_value(table: Comparison, trials: list[Trial]) -> tuple[Comparison, list[Fact]] | None:
    """The table and its findings under a value that accounts for it, alone or with harmless causes for the rest."""
    accounting = [trial for trial in trials if trial.accounts_for_table]
    if not accounting and len(set(trials[0].mended)) < FEWEST_MENDED:
        return None
    fit = best_fit(accounting or trials[:1])
    followed, stated = table.under(fit.parameter, fit.value), table.base[fit.parameter]
    further = _causes(followed)
    left = trials[0].mismatches - count(_excused(table, further))
    if not accounting and not trials[0]._replace(mismatches=left, inexact=left).accounts_for_table:
        return None

    values = {"parameter": fit.parameter, "value": fit.value, "stated": stated}
    details = [
        Fact("fit", agreeing=(count(followed.agrees), table.size), before=count(table.agrees), **values)
    ]
    name = "rounded_inputs.base" if is_rounded_value(stated, fit.value) else "parameter"
    if fit.rivals and name == "parameter":
        details.append(Fact("rivals", rivals=fit.rivals))
    gaps = table.gaps.abs().where(followed.agrees & table.wrong).max().dropna()
    size = gaps.get(table.model.goal, gaps.max())
    finding = Fact(name, true_cells(followed.agrees), details, rivals=fit.rivals, size=size, **values)
    return followed, [finding, *further]


def _loss(table: Comparison) -> Iterator[Fact]:
    """What the printed policies lose under the stated model, or why that cannot be told."""
    policies = table.policies
    if policies.missing:
        yield Fact("loss.missing", columns=policies.missing)
    elif converted := [name for name in policies.decisions if is_in_other_unit(table, name)]:
        yield Fact("loss.unit", columns=converted)
    else:
        scored = policies.losses.dropna().clip(lower=0)
        if scored.any():
            worst, typical = scored.max(), scored.median()
            name = "loss.uneven" if typical < worst / 2 and worst > NEGLIGIBLE / 100 else "loss"
            yield Fact(name, worst=worst, row=scored.idxmax(), typical=typical, goal=policies.goal)
        elif len(scored):
            yield Fact("loss.none")
        if unscored := len(policies.losses) - len(scored):
            yield Fact("loss.infeasible", policies=(unscored, len(policies.losses)))


def _grade(table: Comparison, findings: list[Fact]) -> Fact:
    """How bad it is. Its cells are the mismatches that are not harmless."""
    against = [fact for fact in findings if not fact.is_harmless]
    unexplained = set(true_cells(table.wrong)) - cells_under(findings)
    faulty, names = cells_under(against) | unexplained, {fact.name for fact in against}
    if not faulty:
        return Fact("harmless" if findings else "sound")
    if fit := next((fact for fact in against if fact.name == "parameter"), None):
        settings = {fit.values["parameter"]: fit.values["value"]} | fit.values["rivals"]
        return Fact("follows", true_cells(table.wrong), settings=settings, left=len(faulty) - len(fit.cells))
    if not unexplained and names == {"sign.columns"}:
        return Fact("signs", faulty)
    if not unexplained and "policy" not in names:
        return Fact("misprint" if sum(len(fact.details) for fact in against) == 1 else "misprints", faulty)
    return Fact(_grade_by_size(table, table.mask(faulty), not unexplained and names == {"policy"}), faulty)


def _grade_by_size(table: Comparison, faulty: pd.DataFrame, only_policies: bool) -> str:
    policies, gaps = table.policies, table.gaps.abs().fillna(np.inf).where(faulty, 0.0)
    noticeable = true_cells(gaps >= NEGLIGIBLE)
    lose_nothing = len(policies.losses) > 0 and (policies.losses.abs() < NEGLIGIBLE).all()
    off_by_policy = all(
        column != policies.goal and row in policies.printed and policies.wrong_decisions(row)
        for row, column in noticeable
    )
    mostly_optimal = len(policies.losses) > 0 and policies.losses.abs().fillna(1).median() < NEGLIGIBLE
    has_sound_column = any(table.printed[column].nunique() > 2 for column in table.sound_columns)
    grades = [
        ("nearly_optimal", only_policies and lose_nothing),
        ("practically_sound", not noticeable),
        ("mostly_sound", len(noticeable) <= table.size / 10),
        ("not_optimal", only_policies),
        ("close", 100 * gaps.max(axis=None) < MAJOR),
        ("nearly_optimal", lose_nothing and off_by_policy),
        ("in_part", mostly_optimal or has_sound_column or len(noticeable) <= table.size / 2),
    ]
    return next((name for name, applies in grades if applies), "not_following")
