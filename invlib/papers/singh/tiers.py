"""Assumption 6: the credit period depends on the order quantity, so it is the retailer's to choose."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from invlib._core.arrays import Array, Real
from invlib._core.errors import InputError
from invlib._core.model import UNPROFITABLE
from invlib._core.params import Quantity, quantities, result
from invlib._core.rows import Rows
from invlib._core.search import root
from invlib.papers.singh.model import Params, Solution, demand, flows, latest
from invlib.papers.singh.solver import TOO_LARGE, optimum_within

_LEAST = Quantity("q", "smallest order of a tier", "units")
_POINTS = 65
"""More delivery times than `solve` tries, since a tier's limits put further kinks in the profit."""


@dataclass(frozen=True, repr=False)
class TierSolution(Solution):
    """The best policy over all tiers, with the credit period `M` that its order earns."""

    M: float = result("M", "time at which payment is due", "time")


def best_tier(params: Params, tiers: Mapping[Any, Any]) -> TierSolution:
    """The most profitable policy when larger orders earn longer credit. `params.M` is not used.

    Args:
        params: the inputs.
        tiers: the credit period (time) of each tier, by its smallest order (units). The first starts at 0.

    Returns:
        The policy, with the credit period `M` that it earns. A tier excludes its upper limit, so the status
        is `no_optimum` if profit rises up to a limit and drops there.

    >>> best_tier(Params(), {0: 2, 1000: 4, 2000: 6})  # Table 3
    Solution(s=521.399, v=3.00366, Q=2000, Z=56152.7, case='2.1', M=6, status='optimal')
    """
    table = each_tier(params, tiers).dropna()
    blank: dict[str, Any] = dict.fromkeys(quantities(TierSolution), np.nan) | {"case": None}
    if table.empty:
        return TierSolution(**blank, status="unprofitable", message=UNPROFITABLE)
    if np.isinf(table.Q).any():
        return TierSolution(**blank, status="no_optimum", message=TOO_LARGE)
    best = table.loc[(table.Z * np.where(table.Q < table.most, 1, 1 - 1e-9)).idxmax()]
    if best.Q == best.most:
        message = (
            f"profit rises towards {best.Z:.7g} as the order nears {best.most:g} from below (M = {best.M:g}, "
            f"s = {best.s:.7g}, v = {best.v:.7g}), and drops when that order earns the next credit period"
        )
        return TierSolution(**blank, status="no_optimum", message=message)
    found: dict[str, Any] = {name: float(best[name]) for name in blank if name != "case"}
    return TierSolution(**found, case=best.case, status="optimal")


def each_tier(params: Params, tiers: Mapping[Any, Any]) -> pd.DataFrame:
    """The best policy `within` each tier, its upper limit included."""
    if not isinstance(params, Params):
        kind = type(params)
        raise InputError(
            f"params must be an invlib.papers.singh.Params; got {kind.__module__}.{kind.__name__}"
        )
    least, M = _checked(tiers)
    return within(params, M, least, np.append(least[1:], np.inf))


def within(params: Params, M: Array, least: Array, most: Array) -> pd.DataFrame:
    """For each credit period in `M`, the best policy that orders from `least` to `most` units.

    The results are blank where no price of `p` or more sells that much, or where nothing pays.
    """
    terms = {"M": M, "least": least, "most": most}
    x = Rows(**{name: np.full(len(M), float(value)) for name, value in vars(params).items()} | terms)
    with np.errstate(all="ignore"):
        # A later delivery means a smaller order, so the lowest price reaches a tier only up to some time.
        reachable = _shortfall(x, 0.0)[0] <= 1e-12
        limited = reachable & (_shortfall(x, 1.0)[0] > 0)
        last = latest(x) * np.where(limited, root(_shortfall, x, 0.0, np.where(limited, 1.0, 0.0), 0.5), 1)
        found, (unprofitable, vast) = optimum_within(x, last, _POINTS)
    Q = found["Q"]
    for limit in (x.least, x.most):  # an order on a limit must compare as equal to it
        Q = np.where(np.isclose(Q, limit, rtol=1e-9, atol=0), limit, Q)
    results = pd.DataFrame(found).assign(Q=np.where(vast.where, np.inf, Q))
    return pd.DataFrame(terms).join(results[reachable & ~unprofitable.where])


def _shortfall(x: Rows, share: Real) -> tuple[Real, None]:
    """How far, as a logarithm, the order at the lowest price falls short of the tier."""
    f = flows(x, share * latest(x))
    return np.where(x.least > 0, np.log(x.least / demand(x, x.p) / (f.sold + f.decayed)), -1.0), None


def _checked(tiers: Mapping[Any, Any]) -> tuple[Array, Array]:
    """The smallest order and the credit period of each tier, both rising."""
    if not isinstance(tiers, Mapping) or not tiers:
        raise InputError(
            f"tiers must map each tier's smallest order to its M, as in {{0: 6, 1400: 12}}; got {tiers!r}"
        )
    period = quantities(Params)["M"]
    least, M = np.array(sorted((_LEAST.read("q", q), period.read("M", M)) for q, M in tiers.items())).T
    if least[0] > 0:
        raise InputError(f"the first tier must start at an order of 0; got {least[0]:g}")
    for k in range(1, len(M)):
        if least[k] == least[k - 1]:
            raise InputError(f"two tiers start at an order of {least[k]:g}")
        if M[k] <= M[k - 1]:
            raise InputError(
                f"M must rise with the order; got {M[k - 1]:g} from {least[k - 1]:g} and {M[k]:g} from {least[k]:g}"
            )
    return least, M
