"""What every model does alike: check a policy, evaluate it, and solve a scenario."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

import numpy as np

from invlib._core.arrays import Real, Truth
from invlib._core.errors import InputError, unknown
from invlib._core.params import Outcome, Parameters, Quantity, Rule, all_met, enforce, quantities
from invlib._core.rows import Rows

if TYPE_CHECKING:
    from invlib.cycle import Cycle

P = TypeVar("P", bound=Parameters)
S = TypeVar("S", bound=Outcome)
Terms = dict[str, Real]

SLACK = 1 + 1e-12
"""A policy may pass a limit by this factor, so that rounding does not make an optimum infeasible."""


class Failure(NamedTuple):
    """Scenarios that have no optimum to report, and why."""

    where: Truth
    status: str
    message: str


class Solved(NamedTuple):
    """A solver's answer: an array for each result, and the failures, of which the first that applies counts."""

    results: Mapping[str, Real]
    failures: list[Failure]


UNPROFITABLE = "no policy earns more than zero, so it is best not to trade"


@dataclass(frozen=True)
class Model(Generic[P, S]):
    """One paper's model. Its functions take the parameters `x`, then the decisions by name.

    Attributes:
        goal: the result that is optimised; `maximise` says which way.
        decisions: the results that make up a policy.
        holdable: the decisions that `solve` can hold fixed.
        limits: the rules that a policy must meet.
        closed_form: the objective's terms, signed so that they add up to it.
        quadrature: the same terms from the defining integrals.
        cycle: the `Cycle` of a policy.
        optimum: the global solver for a batch. Each holdable decision is in `x`, None when free.
        hold_limits: the rules that held decisions must meet, given the same `x`.
        chunk: how many scenarios `optimum` takes at a time, chosen to stay in the processor's cache.
    """

    params: type[P]
    solution: type[S]
    goal: str
    maximise: bool
    decisions: tuple[str, ...]
    holdable: tuple[str, ...]
    limits: Callable[..., Iterable[Rule]]
    closed_form: Callable[..., Terms]
    quadrature: Callable[..., Terms]
    cycle: Callable[..., "Cycle"]
    optimum: Callable[[Rows], Solved]
    hold_limits: Callable[[Rows], Iterable[Rule]] | None = None
    chunk: int = 2048

    @property
    def parameters(self) -> dict[str, Quantity]:
        return quantities(self.params)

    @property
    def results(self) -> dict[str, Quantity]:
        return quantities(self.solution)

    @property
    def symbols(self) -> dict[str, str]:
        """The LaTeX of each parameter and result."""
        declared = self.parameters | self.results
        return {name: quantity.symbol for name, quantity in declared.items()}

    def policy(self, best: Any) -> dict[str, Real]:
        """The decisions in a solution, or in a table of solutions."""
        values = {
            name: best[name] if hasattr(best, "index") else getattr(best, name) for name in self.decisions
        }
        return {name: np.asarray(value, dtype=float)[()] for name, value in values.items()}

    def breakdown(self, params: P, method: str, **policy: Real) -> Terms:
        """The objective's terms. One infeasible policy is an error; in an array it gives NaN."""
        methods = {"closed_form": self.closed_form, "quadrature": self.quadrature}
        if method not in methods:
            raise unknown("method", method, methods)
        x = Rows.from_params(self._checked(params))
        try:
            arrays = np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in policy.values()))
        except (TypeError, ValueError) as error:
            raise InputError(
                f"{', '.join(policy)} must be numbers or arrays that broadcast: {error}"
            ) from None
        policy = dict(zip(policy, arrays, strict=True))
        with np.errstate(all="ignore"):
            finite = [Rule(name, np.isfinite(value), "a number") for name, value in policy.items()]
            rules = [*finite, *self.limits(x, **policy)]
            if not arrays[0].ndim:
                enforce(rules, policy)
                return {name: float(term) for name, term in methods[method](x, **policy).items()}
            feasible = all_met(rules)
            points = Rows(**policy).take(feasible)
            step = 64 if method == "quadrature" else 16384  # quadrature needs thousands of nodes a policy
            parts = [
                (
                    min(step, feasible.sum() - at),
                    methods[method](x, **vars(points.take(slice(at, at + step)))),
                )
                for at in range(0, max(feasible.sum(), 1), step)
            ]
        terms = {name: np.full(feasible.shape, np.nan) for name in parts[0][1]}
        for name, term in terms.items():
            term[feasible] = np.concatenate([np.broadcast_to(part[name], size) for size, part in parts])
        return dict(terms)

    def objective(self, params: P, method: str, **policy: Real) -> Real:
        return sum(self.breakdown(params, method, **policy).values())

    def solve(self, params: P | None = None, **hold: object) -> S:
        """One scenario, solved as a batch of one."""
        params = self.params() if params is None else self._checked(params)
        held = {
            name: self.results[name].read(name, value) for name, value in hold.items() if value is not None
        }
        values = {name: np.array([value], dtype=float) for name, value in (vars(params) | held).items()}
        x = self.rows(values)
        enforce(self.hold_limits(x) if self.hold_limits else (), held)
        found = {name: column.tolist()[0] for name, column in self.solve_rows(x).items()}
        if found["status"] == "invalid":
            raise InputError(found["message"])
        for name, quantity in self.results.items():
            if quantity.whole:
                found[name] = int(found[name]) if found["status"] == "optimal" else None
        return self.solution(**found)

    def rows(self, values: Mapping[str, Real]) -> Rows:
        """A batch for `optimum`, from an array for each parameter and held decision."""
        return Rows(**dict.fromkeys(self.holdable) | dict(values))

    def solve_rows(self, x: Rows) -> dict[str, np.ndarray]:
        """Results, `status` and `message` for a batch. The values in `x` are not checked."""
        with np.errstate(all="ignore"):
            results, failures = self.optimum(x)
        overflow = "the objective keeps improving beyond the range of floating-point numbers"
        failures = [*failures, Failure(~np.isfinite(results[self.goal]), "no_optimum", overflow)]
        reason = np.zeros(np.shape(results[self.goal]), dtype=int)
        for number, failure in reversed(list(enumerate(failures, 1))):
            reason[np.broadcast_to(failure.where, reason.shape)] = number
        found = {}
        for name in self.results:
            values = np.asarray(results[name])
            blank: Any = None if values.dtype.kind in "UO" else np.nan
            found[name] = np.where(reason == 0, values, blank)
        found["status"] = np.array(["optimal", *(f.status for f in failures)], dtype=object)[reason]
        found["message"] = np.array(["", *(f.message for f in failures)], dtype=object)[reason]
        return found

    def _checked(self, params: P) -> P:
        if not isinstance(params, self.params):
            wanted = f"{self.params.__module__.rpartition('.')[0]}.Params"
            raise InputError(
                f"params must be an {wanted}; got {type(params).__module__}.{type(params).__name__}"
            )
        return params
