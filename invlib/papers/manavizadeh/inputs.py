"""The inputs of each row of the paper's tables: as it states them, and as its results imply them."""

import numpy as np
import pandas as pd

from invlib._core.scenarios import by_percent
from invlib._replication.steps import percent_change, published
from invlib.audit.printed import values
from invlib.papers.manavizadeh import PAPER, Params

EXAMPLES = {1: Params(), 2: Params(), 3: Params(M=8 / 12)}
"""The stated inputs of each case: four months of credit for Case 2, and eight for Case 3."""
COST_TABLES = {"Table 1": 1, "Table 2": 2, "Table 3": 3}
RATE_TABLES = {"Table 4": 1, "Table 5": 2, "Table 6": 3}
"""The tables that vary the costs, and those that vary the rates, each with the case that it is for."""
SOURCES = ["Example", *COST_TABLES, *RATE_TABLES, "Table 7"]
RESULTS = ["p", "T", "t1", "TP"]
BASE_ROW = "Ch 0%"

ORDERING_COST = 200.0
_WHOLE_N = {"Table 1": (8, 6, 3), "Table 2": (9, 7, 3), "Table 3": (9, 7, 3)}
"""What the printed profits imply where N would be 8.75, 6.25 and 3.75."""


def scenarios(source: str) -> pd.DataFrame:
    """The stated inputs of each row of a table, and its case. Table 7 leaves that open, to be chosen."""
    printed = published(PAPER, source)
    if source == "Example":  # its last row repeats the best of the three
        return pd.DataFrame([vars(EXAMPLES[case]) | {"case": case} for case in (1, 2, 3, 3)], printed.index)
    if source in COST_TABLES:
        case = COST_TABLES[source]
        table = by_percent(EXAMPLES[case], printed.parameter, printed.change).set_axis(printed.index)
        return table.drop(columns=["parameter", "value"]).assign(N=table.N.round(), case=case)
    if source in RATE_TABLES:
        case = RATE_TABLES[source]
        table = pd.DataFrame(vars(EXAMPLES[case]) | {"case": case}, printed.index)
        return table.assign(**values(printed[["theta", "delta"]]))
    return pd.DataFrame(vars(Params()) | {"M": values(printed).M, "case": np.nan})


def changes(table: pd.DataFrame) -> pd.DataFrame:
    """The last four columns of Tables 1 to 3: each result's change from the base row, in percent."""
    return percent_change(table[RESULTS], table[RESULTS].loc[BASE_ROW]).add_suffix(" %")


def implied(stated: pd.DataFrame) -> pd.DataFrame:
    """The inputs that the printed profits imply, from the stated ones. Both are indexed by source and row."""
    # Half a month, four months and eight months, as Table 7 writes them.
    L, M = stated.L * 0.0416 / (15 / 365), stated.M.replace({4 / 12: 0.332, 8 / 12: 0.666})
    inputs = stated.assign(Co=ORDERING_COST, L=L, M=M)
    varied_rows = [row for row in stated.loc["Table 3"].index if not row.endswith(" 0%")]
    inputs.loc[("Table 3", varied_rows), "M"] = 2 * 0.332
    for source, counts in _WHOLE_N.items():
        inputs.loc[[(source, f"N {change}%") for change in ("+75", "+25", "-25")], "N"] = counts
    return inputs
