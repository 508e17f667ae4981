"""The tables read as profit per cycle, and the attempts to account for their times as well."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from invlib._base.arrays import Real
from invlib._numerics.rows import Rows
from invlib.audit.printed import values, verdicts
from invlib.papers.manavizadeh.as_printed import Equations, newton

ORDERING_COST, LEAD = 200.0, 0.0416
"""What the printed profits imply for Co and L."""
_ROUNDED_N = {"Table 1": (8, 6, 3), "Table 2": (9, 7, 3), "Table 3": (9, 7, 3)}
"""What they imply for N = 8.75, 6.25 and 3.75."""


def inputs(stated: pd.DataFrame) -> pd.DataFrame:
    """The inputs of this reading, from the stated ones. Both are indexed by source and row."""
    x = stated.assign(Co=ORDERING_COST, L=stated.L * LEAD / (15 / 365))
    x["M"] = x.M.replace({4 / 12: 0.332, 8 / 12: 0.666})  # as Table 7 writes them
    source, row = (x.index.get_level_values(level) for level in (0, 1))
    x.loc[(source == "Table 3") & ~row.str.endswith(" 0%"), "M"] = 0.664
    for table, counts in _ROUNDED_N.items():
        x.loc[[(table, f"N {change}%") for change in ("+75", "+25", "-25")], "N"] = counts
    return x


def profit(x: Rows, **changes: Real) -> Real:
    """The profit of one cycle under the policy in `x`, with Eq. 12 serving for Case 3 as well."""
    x = x.plus(**changes)
    return Equations(x, np.minimum(x.case, 2), x.p, x.t1, x.T).per_cycle()


def nearest_profit(x: Rows, **changes: Real) -> Real:
    """The `profit` nearest to `x.TP`, among all the times that round to those in `x` at four decimals."""
    x, half = x.plus(**changes), 5e-5 * np.array([[-1], [1]])
    corners = profit(x, t1=x.t1 + half[:, None], T=x.T + half)
    return np.clip(x.TP, corners.min(axis=(0, 1)), corners.max(axis=(0, 1)))


def timing(x: Rows, p: Real) -> Real:
    """The t1 and T at which the profit of a cycle has no slope. In Case 3, interest plays no part in t1."""
    y = x.plus(ie=0.0)

    def conditions(t1: Real, short: Real) -> list[Real]:
        eq = Equations(y, x.case, p, t1, t1 + short, "mended")
        return [eq.t1_slope() / eq.at_t1, eq.per_cycle_slope() / eq.at_t1]

    return np.cumsum(newton(conditions, np.full(np.shape(p), 0.5), 0.5), axis=0)


def best_policy(x: Rows) -> dict[str, Real]:
    """The price whose `timing` has the most `profit`, by successive parabolas, and that timing."""
    p = (x.a / x.b + x.Cp) / 2
    for step in (1, 0.1, 0.01):
        prices = p + step * np.array([[-1], [0], [1]])
        t1, T = timing(x, prices)
        below, middle, above = profit(x, p=prices, t1=t1, T=T)
        p = p + step * (above - below) / (2 * (2 * middle - above - below))
    return dict(zip(("p", "t1", "T"), (p, *timing(x, p)), strict=True))


def attempts(scenarios: pd.DataFrame, printed: pd.DataFrame) -> pd.DataFrame:
    """How near each idea comes to the t1 and T of a table for Case 1. Of an idea's variants, the best counts."""
    printed = printed[["t1", "T"]]
    target, lines = values(printed).to_numpy().T, {}
    for idea, variants in _ideas(Rows.from_table(scenarios), target):
        times = min(variants, key=lambda times: np.abs(times - target).sum())
        given = verdicts(printed, pd.DataFrame(times.T, printed.index, printed.columns)) == "match"
        lines[idea] = (given.sum(axis=None), *np.abs(times - target).mean(axis=1).round(4))
    columns = [f"times given, of {printed.size}", "mean miss in t1", "mean miss in T"]
    return pd.DataFrame.from_dict(lines, "index", columns=columns).rename_axis("idea")


def _ideas(x: Rows, target: Real) -> Iterator[tuple[str, list[Real]]]:
    def times(x: Rows) -> Real:
        return np.array(list(best_policy(x).values())[1:])

    def fitted(moved: Real) -> Real:
        """The best timing, moved towards `moved` as far as least squares asks."""
        return best + (moved - best) * np.sum((moved - best) * (target - best)) / np.sum((moved - best) ** 2)

    best = times(x)
    yield "the most profit per cycle", [best]
    yield "Eqs. 16 and 18 set to zero at the printed price", [timing(x, x.p)]
    yield "the same at a price a fitted step away", [fitted(timing(x, x.p + 0.1))]

    rounds = [timing(x, (x.a / x.b + x.Cp) / 2)]
    for _ in range(2):
        rounds.append(timing(x, Equations(x, 1, x.p, *rounds[-1]).price()))
    yield "price and timing in turn, stopped after one to three rounds", rounds

    steps = (0.0005, 0.001, 0.002, 0.005, 0.01)
    yield "the next point of a grid, with a step from 0.0005 to 0.01", [np.ceil(best / h) * h for h in steps]

    def along_ray(T: Real) -> list[Real]:
        eq = Equations(x, 1, x.p, share * T, T)
        return [share * T * eq.t1_slope() + eq.per_cycle_slope()]

    share = target[0] / target[1]
    yield (
        "the best T with t1 held at its printed share of T",
        [newton(along_ray, best[1]) * [share, share**0]],
    )
    yield "both times stretched by one fitted factor", [fitted(2 * best)]
    yield "no interest on the advance", [times(x.plus(ip=0))]
    names = ("Cp", "Ch", "Cb", "Cl", "lam", "theta", "delta", "a")
    yield "any one parameter fitted", [fitted(times(x.plus(**{n: 1.01 * getattr(x, n)}))) for n in names]
