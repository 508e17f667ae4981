"""Finding the one parameter whose stated value is not the one that a table was computed with."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np
import pandas as pd

from invlib.audit.printed import is_number, last_place, verdicts

_SLIPS = 0.1
"""The share of cells that a fitted table may still miss."""

_Cells = Callable[[float], np.ndarray]


@dataclass(frozen=True)
class Fit:
    """`table` is recomputed with `parameter` at `value`. Each of `rivals`, at its own value, fits as well."""

    parameter: str
    value: float
    table: pd.DataFrame
    rivals: dict[str, float] = field(default_factory=dict)


def fit_parameter(
    printed: pd.DataFrame,
    compute: Callable[[dict[str, float]], pd.DataFrame],
    stated: Mapping[str, float],
    names: Iterable[str] | None = None,
    guide: str | None = None,
) -> Fit | None:
    """The parameter, among `names` or all, and the roundest value of it, with which `compute` gives `printed`.

    `compute` takes every base value, and may raise a `ValueError` or give NaN where one is out of range.
    A fit must give nine cells in ten at printed precision. It must also mend four mismatches for each that
    it leaves, and three different numbers at least, since a free parameter can be bent to any single one.

    Where an optimum jumps, as a count does, slopes mislead. If no fit is found, the search is then run
    again on the column `guide` alone, which should be one that stays continuous: the objective.
    """
    texts = printed.to_numpy(object)
    numeric = np.vectorize(is_number, otypes=[bool])(texts)
    target = texts[numeric].astype(float)
    unit = np.array([last_place(text) for text in texts[numeric]])
    tables: dict[tuple[str, float], pd.DataFrame] = {}

    def errors(table: pd.DataFrame) -> np.ndarray:
        """Computed less printed, in units of the last digit."""
        cells = table.reindex(index=printed.index, columns=printed.columns).to_numpy(object)[numeric]
        return (pd.to_numeric(cells, errors="coerce") - target) / unit

    def varying(name: str) -> _Cells:
        def at(value: float) -> np.ndarray:
            if (name, value) not in tables:
                try:
                    tables[name, value] = compute({**stated, name: value})
                except (ValueError, ArithmeticError):
                    tables[name, value] = pd.DataFrame()
            return errors(tables[name, value])

        return at

    first = compute(dict(stated))
    wrong = verdicts(printed, first).to_numpy() == "mismatch"
    if len(set(texts[wrong])) < 3:
        return None

    def fitted(name: str, guiding: np.ndarray | None) -> tuple[int, int, int, str, float] | None:
        cells, origin = varying(name), float(stated[name])
        if guiding is not None:
            near = _descend(lambda value: cells(value)[guiding], origin)
            if near is None or np.mean(np.abs(near[1]) <= 2) < 0.5:
                return None
            origin = near[0]
        for value in _candidates(cells, origin):
            cells(value)
            judged = verdicts(printed, tables[name, value]).to_numpy()
            left, mended = np.sum(judged == "mismatch"), texts[wrong & (judged == "match")]
            missed = left + np.sum(judged == "last_digit")
            few = missed <= max(_SLIPS * np.sum(judged != ""), 1)
            if few and len(mended) >= 4 * left and len(set(mended)) >= 3:
                return left, _digits(value), missed, name, value
        return None

    names = list(stated if names is None else names)
    tables |= {(name, float(stated[name])): first for name in names}
    fits = [fit for name in names if (fit := fitted(name, None))]
    if not fits and guide in printed:
        guiding = np.broadcast_to(printed.columns == guide, texts.shape)[numeric]
        fits = [fit for name in names if (fit := fitted(name, guiding))]
    if not fits:
        return None
    (fewest, _, _, name, value), *others = sorted(fits, key=lambda fit: fit[:3])
    return Fit(name, value, tables[name, value], {fit[3]: fit[4] for fit in others if fit[0] == fewest})


def _digits(value: float) -> int:
    return len(Decimal(repr(value)).normalize().as_tuple().digits) if value else 0


def _candidates(errors: _Cells, stated: float) -> list[float]:
    """The values worth a full comparison, roundest first: roundings of the best fit that lose nothing by it."""
    if (found := _descend(errors, stated)) is None:
        return []
    best, error, slope = found
    first = -int(np.floor(np.log10(max(abs(best), abs(stated), 1e-300)))) - 1
    roundings = dict.fromkeys(round(best, places) + 0.0 for places in range(first, first + 12))
    misses = {value: np.sum(~(np.abs(error + slope * (value - best)) <= 1)) for value in roundings}
    fewest = min(misses.values())
    if fewest > max(2 * _SLIPS * len(error), 1):
        return []
    return [value for value, count in misses.items() if count <= fewest + len(error) // 100][:3]


def _descend(errors: _Cells, at: float) -> tuple[float, np.ndarray, np.ndarray] | None:
    """The value of least absolute error, by secants, with the errors and their slopes there.

    Least absolute error ignores a few misprinted cells. The search stops as soon as the slopes cannot
    account for the cells still wrong, which for most parameters is after one evaluation.
    """
    probes = [at * 1.002, at * 0.998, at + 1, at - 1, at / 2, at * 2] if at else [0.01, 1.0]
    other = next((v for v in probes if np.isfinite(errors(v)).any()), None)
    if other is None:
        return None
    whole = at == round(at) and other == round(other) and other not in probes[:2]
    error, other_error = errors(at), errors(other)
    if not np.isfinite(error).any():
        at, error, other = other, other_error, other * 1.002
        other_error = errors(other)

    for _ in range(25):
        slope = np.nan_to_num((other_error - error) / (other - at))
        moved = (slope != 0) & np.isfinite(error)
        if not moved.any():
            return None
        step = _weighted_median(-error[moved] / slope[moved], np.abs(slope[moved]))
        wrong = np.abs(error) > 1
        if np.max(np.abs(slope * step)) < 0.05 or not wrong.any():
            return at + step, error + slope * step, slope
        if np.mean(np.abs(error + slope * step)[wrong] < 0.75 * np.abs(error[wrong])) < 0.4:
            break
        trial = sorted((at / 5, at + step, at * 5))[1] if at else step
        for _ in range(4):  # back off from values out of range, and from overshooting
            trial = float(round(trial)) if whole else trial
            if trial == at:
                return at, error, slope
            if _loss(errors(trial)) < _loss(error):
                break
            trial = (at + trial) / 2
        else:
            break
        other, other_error, at, error = at, error, trial, errors(trial)
    return at, error, slope


def _loss(error: np.ndarray) -> tuple[int, float]:
    return int(np.isnan(error).sum()), float(np.nansum(np.abs(error)))


def _weighted_median(values: np.ndarray, weights: np.ndarray) -> float:
    return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))
