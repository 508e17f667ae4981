"""The finding that a table was computed with another value of a parameter than the one stated."""

from collections.abc import Mapping

from invlib.audit.finding import Correction, Finding
from invlib.audit.fitting import Fit
from invlib.audit.record import Audit, count
from invlib.audit.words import listed, share


def wrong_parameter(
    audit: Audit,
    source: str,
    fit: Fit,
    stated: Mapping[str, float],
    name: str,
    effect: str = "",
    size: float | None = None,
) -> Finding:
    """The finding `name` for a fit to the table `source`, whose stated base values are `stated`."""

    def setting(parameter: str, value: float) -> str:
        return f"{audit.symbol(parameter)} = {value:.10g}"

    table = audit.tables[source]
    testable = (table.printed != "") & (table.verdicts != "untestable")
    fitted, given = setting(fit.parameter, fit.value), setting(fit.parameter, stated[fit.parameter])
    evidence = (
        f"With {fitted}, {share(count(table.given_by(fit.table) & testable), count(testable))} numbers come out "
        f"to their last printed digit. With {given}, {count(table.verdicts == 'match') or 'none'} do."
    )
    if fit.rivals:
        rivals = listed((setting(*rival) for rival in fit.rivals.items()), "or")
        evidence += f" The table cannot tell this from {rivals}, which fits as well."
    return Finding(
        name,
        "wrong_parameter",
        f"{source} follows from {fitted}, not from the stated {given}.",
        effect=effect,
        evidence=evidence,
        confidence="inferred" if fit.rivals else "shown",
        size=size,
        corrections=(Correction(f"Inputs of {source}", given, fitted),),
    )
