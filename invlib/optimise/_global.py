"""The global search: over continuous decisions for each choice of the whole-number ones.

Local searches start from the best points of a sample. That is enough where the loss proves smooth.
Elsewhere, a denser sample and basin hopping follow. SciPy's differential evolution alone misses stepped costs.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import product
from math import prod

import numpy as np

from invlib._core.arrays import Array
from invlib.optimise._box import Box, spread_evenly
from invlib.optimise._local import Candidate, already_reached, evolve, newton
from invlib.optimise._loss import ROUNDING, Loss

_STARTS = 6
"""Local searches from one sample. A model seldom has more than three optima, unless it has steps."""

_HOPS = 40
"""Moves to a better step nearby. Each may pass dozens of steps, so only a search gone astray needs more."""

_FINEST = 1e-5
"""The nearest that a hop looks, in levels. Narrower steps than this make no difference that matters."""

_SAME = 1e-11
"""Losses that differ by a smaller share are equally good."""

_MOST_SEARCHES = 200
"""Whole-number choices that are all tried, where each needs a search over the other decisions."""

_MOST_CALLS = 100_000
"""The same, where there are no others and each needs one call."""

Choice = tuple[int, ...]
"""A value for each whole-number decision."""


def search(loss: Loss, box: Box, whole: dict[str, range]) -> Candidate:
    """The best point, with `loss` left holding the best whole numbers."""
    found: dict[Choice, Candidate] = {}
    least = np.inf

    def least_loss(choice: Choice) -> float:
        nonlocal least
        loss.held = dict(zip(whole, choice, strict=True))
        if not box.size:
            return loss.at(box.low)
        found[choice] = _Search(loss, box, least).run()
        least = min(least, found[choice].loss)
        return found[choice].loss

    choice = _best_choice(least_loss, list(whole.values()), _MOST_SEARCHES if box.size else _MOST_CALLS)
    loss.held = dict(zip(whole, choice, strict=True))
    return found[choice] if box.size else Candidate(box.low, loss.at(box.low), converged=True, smooth=True)


class _Search:
    """The search over the continuous decisions. A local search that cannot get below `to_beat` is cut short."""

    def __init__(self, loss: Loss, box: Box, to_beat: float = np.inf) -> None:
        self._loss, self._box, self._to_beat = loss, box, to_beat
        self._found: list[Candidate] = []
        self.best = Candidate(box.low, np.inf)

    def run(self) -> Candidate:
        """The best point found; its loss is infinite if no point is feasible."""
        size = min(64 << self._box.size, 2048)
        starts = self._sampled_starts(size)
        self._search_from(starts[:_STARTS])
        if self.best.smooth and len(starts) <= 2 * _STARTS and self._lowest_along_each_axis():
            return self.best
        # Steps, flats or edges: the basins may be narrow. Single calls cost more, so they get fewer points.
        self._search_from(self._sampled_starts(size * (16 if self._loss.takes_arrays else 4))[:_STARTS])
        for _ in range(_HOPS):
            given_up = self.best.loss > self._to_beat  # but another step may yet win
            if not (self.best.converged or (given_up and self.best.loss < np.inf)):
                return self.best
            before = self.best.loss
            self._hop()
            if not _beats(self.best.loss, before):
                return self.best
        return self.best._replace(converged=False)

    def _sampled_starts(self, size: int) -> list[Candidate]:
        """The sampled points that beat all their neighbours, best first, and only one of a flat."""
        sample = spread_evenly(size, self._box.size)
        points = self._box.at_shares(sample.shares)
        losses = self._loss(points)
        dips = np.flatnonzero((losses <= losses[sample.neighbours].min(axis=1)) & np.isfinite(losses))
        _, distinct = np.unique(losses[dips], return_index=True)
        return [Candidate(points[k], losses[k]) for k in dips[distinct]]

    def _search_from(self, starts: list[Candidate], radius: float = 0.1) -> None:
        """Newton's method from every start, and then evolution wherever that stopped short."""
        stopped = []
        for start in starts:
            candidate = newton(self._loss, self._box, start.x, self._found)
            if candidate.converged and not _beats(start.loss, candidate.loss):
                self._keep(candidate)
            else:
                stopped.append(candidate if candidate.loss < start.loss else start)
        if self._box.size == 1:
            self._narrow_down(stopped, radius)
            return
        for start in sorted(stopped, key=lambda candidate: candidate.loss):
            if not already_reached(start, self._found, radius / 5 * self._box.scale(start.x)):
                self._evolve(start, radius)

    def _narrow_down(self, starts: list[Candidate], radius: float) -> None:
        """With one decision there is no edge to follow, and zooming in serves better than evolution."""
        points, losses = np.array([start.x for start in starts]), np.array([start.loss for start in starts])
        if starts:
            best, *_ = self._zoomed(points, losses, radius * self._box.scale(points), rounds=28)  # to 1e-14
            self._keep(self._polished(best._replace(converged=True)))

    def _polished(self, candidate: Candidate) -> Candidate:
        """`candidate`, or the smooth optimum beside it, which Newton's method locates more finely."""
        polished = newton(self._loss, self._box, candidate.x, self._found)
        return polished if polished.converged and not _beats(candidate.loss, polished.loss) else candidate

    def _evolve(self, start: Candidate, radius: float) -> None:
        """Evolve, and afresh while that gains, as a population can close up before it has arrived."""
        to_beat = min(self._to_beat, self.best.loss)
        candidate = evolve(self._loss, self._box, start, radius, self._found, to_beat)
        for _ in range(5):
            candidate = self._polished(candidate)
            if candidate.smooth or not candidate.converged or _beats(to_beat, candidate.loss):
                break
            before = candidate
            candidate = evolve(self._loss, self._box, before, min(radius, 1e-3), [], to_beat)
            if not _beats(candidate.loss, before.loss):
                break
        else:
            candidate = candidate._replace(converged=False)
        self._keep(candidate)

    def _keep(self, candidate: Candidate) -> None:
        self._found.append(candidate)
        as_good_and_converged = (
            candidate.converged and not self.best.converged and not _beats(self.best.loss, candidate.loss)
        )
        keep_smooth = self.best.smooth and not _beats(candidate.loss, self.best.loss)
        if as_good_and_converged or (candidate.loss < self.best.loss and not keep_smooth):
            self.best = candidate

    def _scan(self, count: int, nearest: float) -> list[tuple[Array, Array]]:
        """The line through the best point along each decision, with the losses on it."""
        lines = self._box.lines(self.best.x, count, nearest)
        ends = np.cumsum([len(line) for line in lines])
        return list(zip(lines, np.split(self._loss(np.concatenate(lines)), ends[:-1]), strict=True))

    def _lowest_along_each_axis(self) -> bool:
        """Whether, along each decision, the best point is the lowest and the only dip."""
        # Each point is a quarter further out than the last. A parabola gains less than its height over
        # such a gap, so a step down that could beat the best point shows as a dip.
        for line, losses in self._scan(36, nearest=2e-3):
            if _beats(losses.min(), self.best.loss) or len(self._other_dips(line, losses)):
                return False
        return True

    def _other_dips(self, line: Array, losses: Array) -> Array:
        """The positions on a line of its local minima, other than the best point, best first."""
        margin = ROUNDING * abs(self.best.loss)
        middle = losses[1:-1]
        dips = 1 + np.flatnonzero((middle < losses[:-2] - margin) & (middle <= losses[2:]))
        dips = dips[(line[dips] != self.best.x).any(axis=1)]
        return dips[losses[dips].argsort()]

    def _hop(self) -> None:
        """Search from the best other dips along each decision: the neighbouring steps, as a rule."""
        centre, starts = self.best, []
        for line, losses in self._scan(340 if self._loss.takes_arrays else 100, nearest=_FINEST):
            dips = self._other_dips(line, losses)
            nearest = dips[np.abs(line[dips] - centre.x).sum(axis=1).argsort()]
            dips = np.union1d(dips[:24], nearest[:8])  # a sampled loss ranks steps only roughly
            gaps = np.maximum(line[dips] - line[dips - 1], line[dips + 1] - line[dips])
            starts += self._zoomed(line[dips], losses[dips], gaps, rounds=16)[:3]  # enough to rank them
            if _beats(losses.min(), centre.loss) and losses.argmin() not in dips:
                starts.append(Candidate(line[losses.argmin()], losses.min()))
        if self._box.size == 1:  # no other decision can make up for a worse start
            starts = [start for start in starts if _beats(start.loss, centre.loss)]
        for start in sorted(starts, key=lambda candidate: candidate.loss):
            apart = (np.abs(start.x - centre.x) / self._box.scale(centre.x)).max()
            self._search_from([start], radius=np.clip(apart / 2, 2 * _FINEST, 0.1))

    def _zoomed(self, points: Array, losses: Array, reach: Array, rounds: int) -> list[Candidate]:
        """The lowest point within `reach` either way of each, best first. Each round looks 3 times closer."""
        if not len(points):
            return []
        rows = np.arange(len(points))
        for _ in range(rounds):
            trials = self._box.clip(points + np.multiply.outer([-2 / 3, -1 / 3, 1 / 3, 2 / 3], reach))
            tried = self._loss(trials.reshape(-1, self._box.size)).reshape(4, -1)
            better = tried.min(axis=0) < losses
            points = np.where(better[:, None], trials[tried.argmin(axis=0), rows], points)
            losses, reach = np.minimum(tried.min(axis=0), losses), reach / 3
        return [Candidate(points[k], losses[k]) for k in losses.argsort()]


def _beats(loss: float, other: float) -> bool:
    return loss < other and other - loss > _SAME * abs(loss)


def _best_choice(loss: Callable[[Choice], float], ranges: Sequence[range], budget: int) -> Choice:
    """The choice of least loss: of all, if there are at most `budget`; else of a sample and walks from it."""
    if prod(map(len, ranges)) <= budget:
        return min(product(*ranges), key=loss)

    def choice(positions: Sequence[int]) -> Choice:
        return tuple(values[k] for values, k in zip(ranges, positions, strict=True))

    @cache
    def loss_at(positions: tuple[int, ...]) -> float:
        inside = all(0 <= k < len(values) for values, k in zip(ranges, positions, strict=True))
        return loss(choice(positions)) if inside else np.inf

    sample = spread_evenly(budget // 2, len(ranges))
    box = Box(np.full(len(ranges), 0.51), np.array([len(values) + 0.49 for values in ranges]))
    positions = [tuple(row) for row in (np.rint(box.at_shares(sample.shares)).astype(int) - 1).tolist()]
    losses = np.array([loss_at(row) for row in positions])
    dips = {positions[k] for k in np.flatnonzero(losses <= losses[sample.neighbours].min(axis=1))}
    starts = sorted(sorted(dips), key=loss_at)[:4]
    return choice(min((_walk(loss_at, start) for start in starts), key=loss_at))


def _walk(loss_at: Callable[[tuple[int, ...]], float], here: tuple[int, ...]) -> tuple[int, ...]:
    """Downhill in ever shorter strides, until no change of one decision, or of two, gains."""
    directions = [way for way in product((-1, 0, 1), repeat=len(here)) if 1 <= np.count_nonzero(way) <= 2]
    while True:
        start = here
        strides = [1 << power for power in range(max(max(here) // 4, 2).bit_length())]
        for stride in reversed(strides):
            near = [tuple(k + stride * step for k, step in zip(here, way, strict=True)) for way in directions]
            here = min([here, *near], key=loss_at)
        if here == start:
            return here
