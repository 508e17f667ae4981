"""With a model: a verdict for every cell, then the cause of each mismatch, then leads for what is left."""

from dataclasses import replace

import pandas as pd

from invlib._core.errors import InputError
from invlib.audit import Finding
from invlib.audit.fitting import FEWEST_MENDED, Fit, Trial, best_fit, digits
from invlib.audit.printed import last_place
from invlib.audit.record import count
from invlib.audit.words import listed, share
from invlib.audit.wrong_parameter import wrong_parameter
from invtools.check.causes import faults, leads, misstated
from invtools.check.causes.column_leads import column_leads, in_other_units
from invtools.check.causes.excuse import Harmless
from invtools.check.causes.harmless import excused_by, harmless_causes
from invtools.check.causes.policies import Policies
from invtools.check.causes.rounded_inputs import COMPUTED
from invtools.check.comparison import Comparison, as_printed
from invtools.check.inquiry import Details, Inquiry, Lead
from invtools.check.layouts import Layout
from invtools.check.models.progress import Progress
from invtools.check.models.reference import Reference
from invtools.check.phrases import at_most, in_percent, named_rows, verb


def give_verdicts(inquiry: Inquiry, layout: Layout, model: Reference, solved: pd.DataFrame) -> pd.DataFrame:
    """Judge the table against `solved`, note what cannot be tested, and return the cells that can."""
    table = inquiry.compare(layout.printed, as_printed(layout, solved))
    unknown = [
        column for column in layout.printed if layout.relative.get(column, column) not in model.results
    ]
    failed = solved[:-1].query("status != 'optimal'")
    testable = layout.printed.copy()
    testable[unknown] = ""
    testable.loc[failed.index[failed.status == "invalid"]] = ""
    table.verdicts = table.verdicts.mask(testable != layout.printed, "untestable")

    if not count(testable != "") and not inquiry.interrupted:
        if len(unknown) < testable.shape[1] and len(failed):
            raise InputError(f"no row can be tested; in row {failed.index[0]}, {failed.message.iloc[0]}")
        raise InputError(
            f"no column is a result of {model.name}: the table has {', '.join(layout.printed)}, "
            f"and the model gives {', '.join(model.results)}"
        )
    if unknown:
        layout.notes.append(f"untestable, as {model.name} does not give it: {', '.join(unknown)}")
    states = {"invalid": "untestable", "optimal": "the model warns"}
    with_message = solved[:-1].query("message != ''")
    for message, rows in with_message.groupby("message", sort=False):
        state = states.get(rows.status.iloc[0], "the model has no optimum")
        layout.notes.append(f"{named_rows(list(rows.index))}: {state}: {message}")
    return testable


def diagnose(inquiry: Inquiry, stated: Comparison, progress: Progress) -> None:
    """File what accounts for the mismatches against the `stated` base values, and give leads for the rest."""
    signed = faults.restore_signs(inquiry, stated)
    if signed is not stated.printed:
        stated = Comparison(stated.layout, stated.model, signed, stated.base)
    policies = Policies(stated)
    inquiry.loss = _loss_in_words(stated, policies)
    if not count(stated.wrong):
        return

    trials = []
    slipped = faults.slipped_cells(stated, stated.no_cells(), stated.wrong)
    if sum(map(len, slipped.values())) < count(stated.wrong):
        progress.begin("Trying other values of each parameter")
        trials = misstated.trials(stated)

    progress.begin("Looking for harmless causes and slips")
    followed, harmless = stated, harmless_causes(stated, policies)
    if fit := _convincing_fit(stated, trials, harmless):
        followed = _under(stated, fit.parameter, fit.value)
        _file_fit(inquiry, stated, followed, fit)
        policies, trials = Policies(followed), []
        harmless = harmless_causes(followed, policies)

    patterns = [cause for cause in harmless if cause.is_pattern]
    for cause in patterns:
        _file_harmless(inquiry, followed, cause)
    faults.suboptimal(inquiry, followed, policies)
    faults.slips(inquiry, followed, excused_by(patterns, followed))
    for cause in harmless:
        _file_harmless(inquiry, followed, cause)
    faults.against_own_row(inquiry, followed, policies)
    if count(inquiry.table.unexplained):
        inquiry.leads = _leads(followed, policies, inquiry.table.unexplained, trials)
    elif inquiry.id_of("policy") in inquiry.details:  # a steady gap points to the formula for the optimum
        inquiry.leads = list(column_leads(followed, policies, followed.wrong))


def _under(comparison: Comparison, name: str, value: float) -> Comparison:
    return Comparison(
        comparison.layout, comparison.model, comparison.printed, comparison.base | {name: value}
    )


def _convincing_fit(stated: Comparison, trials: list[Trial], harmless: list[Harmless]) -> Fit | None:
    """The value that accounts for the table: alone, or with harmless causes for what it leaves."""
    if accounting := [trial for trial in trials if trial.accounts_for_table]:
        return best_fit(accounting)
    if not trials or count(excused_by(harmless, stated)) > count(stated.wrong) / 2:
        return None
    best = trials[0]
    if len(set(best.mended)) < FEWEST_MENDED:
        return None
    other = _under(stated, best.parameter, best.value)
    excused = count(excused_by(harmless_causes(other, Policies(other)), other))
    left = best.mismatches - excused
    return best_fit(trials) if replace(best, mismatches=left, inexact=left).accounts_for_table else None


def _file_fit(inquiry: Inquiry, stated: Comparison, followed: Comparison, fit: Fit) -> None:
    given = stated.base[fit.parameter]
    gaps = stated.gaps.abs().where(followed.agrees & stated.wrong)
    goal = stated.model.goal
    size = gaps[goal].max() if goal in gaps and gaps[goal].notna().any() else gaps.max().max()
    finding = wrong_parameter(
        inquiry.audit, inquiry.source, fit, stated.base, "parameter", size=100 * min(size, 1e6)
    )
    details = Details("parameter", parameter=fit.parameter, value=fit.value, rivals=fit.rivals)
    fitted = f"{fit.parameter} = {fit.value:.10g}"
    summary = f"The table follows from {fitted}, not from the stated {given:.10g}."
    # A stated value that no one could type, such as 1/12, is bound to have been rounded for the calculation.
    if _is_rounding_of(given, fit.value) or (digits(given) >= COMPUTED and _is_rounding_of(fit.value, given)):
        summary = f"The table follows from {fitted}, which is the stated {given:.10g} but for rounding."
        finding = replace(finding, kind="approximation", remark=True)
        details = replace(details, cause="rounded_inputs", severity="harmless")
    inquiry.explain(replace(finding, summary=summary), details, followed.agrees)


def _is_rounding_of(short: float, full: float) -> bool:
    """Whether `short` is `full` rounded, and so finely, within half a percent, that no reader is misled."""
    unit = last_place(f"{short:.{max(digits(short), 1) - 1}e}")
    return short % 1 != 0 and abs(full - short) <= min(unit / 2, 0.005 * abs(short))


def _file_harmless(inquiry: Inquiry, comparison: Comparison, cause: Harmless) -> None:
    if not count(cause.cells & inquiry.table.unexplained):
        return
    widest = comparison.gaps.abs().where(cause.cells).max().max()
    name = cause.cause.replace("_", "-")
    if inquiry.id_of(name) in inquiry.details:
        name += "-more"  # two tests have found the same cause, each with its own evidence
    finding = Finding(
        name,
        "approximation",
        cause.summary,
        evidence=cause.evidence,
        confidence="shown" if cause.cause == "whole_numbers" else "inferred",
        size=100 * min(widest, 1e6),
        remark=True,
    )
    inquiry.explain(finding, Details(cause.cause, [cause.evidence], "harmless"), cause.cells)


def _leads(
    comparison: Comparison, policies: Policies, open_cells: pd.DataFrame, trials: list[Trial]
) -> list[Lead]:
    """The leads for the open cells. If one parameter mends a large part, the others speak of what it leaves."""
    if converted := leads.input_in_other_unit(comparison):
        return [converted]
    found = list(leads.better_than_optimum(comparison, policies))
    specific = _specific_leads(comparison, policies, open_cells)
    if trials:
        name, value = trials[0].parameter, trials[0].value
        other = _under(comparison, name, value)
        lead = leads.parameter_lead(comparison, other, name)
        agreeing, large_part = count(comparison.agrees), misstated.LARGE_PART * count(open_cells)
        gained = lead.matches - agreeing
        gained_otherwise = sum(rival.matches - agreeing for rival in specific)
        is_nearer = misstated.NEARER * leads.typical_gap(other) < leads.typical_gap(comparison)
        if gained >= max(large_part, gained_otherwise + 1) and len(set(trials[0].mended)) > 1:
            left = open_cells & other.wrong
            rest = _specific_leads(other, Policies(other), left) if count(left) else []
            given = f"(With {name} = {value:.10g}.)"
            specific = [lead, *(replace(further, summary=f"{further.summary} {given}") for further in rest)]
        elif is_nearer and gained >= 0 and gained_otherwise < large_part:
            found.append(lead)
    return found + specific


def _specific_leads(comparison: Comparison, policies: Policies, open_cells: pd.DataFrame) -> list[Lead]:
    """The leads in columns, rows and blocks; failing those, the general picture."""
    found = [*column_leads(comparison, policies, open_cells), *leads.misplaced_rows(comparison, open_cells)]
    if sum(lead.matches - count(comparison.agrees) for lead in found) < count(open_cells):
        found += leads.confined_gaps(comparison, open_cells)
    return found or [leads.general_picture(comparison, policies, open_cells)]


def _loss_in_words(comparison: Comparison, policies: Policies) -> str:
    if policies.missing:
        missing = listed(policies.missing, "or")
        return f"The printed policies cannot be scored, as the table gives no value of {missing}."
    if converted := in_other_units(comparison, policies.decisions):
        return f"The printed policies are not scored, as {verb(converted, 'seems', 'seem')} to be in another unit."
    losses = policies.losses()
    scored = losses.dropna().clip(lower=0)
    sentences = []
    if scored.any():
        worst, typical = scored.max(), scored.median()
        sentence = f"Under the stated model, the printed policies lose {at_most(worst)} of {policies.goal}"
        if typical < worst / 2 and in_percent(typical) != in_percent(worst):
            sentence += (
                f" (row {scored.idxmax()}), and typically {in_percent(typical) if typical else 'nothing'}"
            )
        sentences.append(f"{sentence}.")
    elif len(scored):
        sentences.append("Under the stated model, the printed policies lose nothing.")
    if len(scored) < len(losses):
        unscored = share(len(losses) - len(scored), len(losses))
        sentences.append(f"The model finds {unscored} printed policies infeasible, or gives them no score.")
    return " ".join(sentences)
