"""A paper's printed formulas as SymPy expressions: what is displayed is what is tested."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from math import prod
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from sympy.core.parameters import distribute
from sympy.printing.numpy import NumPyPrinter

from invlib._core.arrays import Array, Real
from invlib.audit import typesetting
from invlib.audit.finding import Correction, Edit, Finding
from invlib.audit.record import Audit
from invlib.audit.words import percent, share

_TOLERANCE = 1e-6
"""One tolerance for every formula: far above the error of quadrature, far below any slip found."""
_SYMPY = {name: getattr(sp, name) for name in sp.__all__}
_OPERATIONS: dict[type, Callable[..., Real]] = {
    sp.Add: lambda *terms: sum(terms),
    sp.Mul: lambda *factors: prod(factors),
    sp.Pow: np.float_power,
    sp.exp: np.exp,
}


@dataclass(frozen=True)
class Formula:
    """One printed formula. Its three texts are in SymPy's syntax.

    Attributes:
        source: its place in the paper, such as "Eq. 3.4".
        left: its left side in LaTeX.
        statement: what it gives, in our words.
        printed: its right side, term by term as the paper has it.
        definition: what the paper says that it is, built with `Integral`, `diff` and `.subs` from other formulas.
            A root is defined as itself plus its equation's residual there, which is zero only if it is one.
        corrected: for a faulty one, `printed` with the least change that makes it right.
        fault: the name of the finding to file if it fails. That finding has its lines for the sheet of corrections.
        proved: whether SymPy proves the right form equal to its definition. The tests hold this to be true.
        basis: for one that holds but is no result of the paper's: `definition` if it only defines its left
            side, or `corrected` if it holds only once an integral or formula that it builds on is corrected.
        slips: for a long formula, in place of `corrected`: each wrong piece of `printed`, with what replaces it.
            Each piece is an expression, so that `Formulas.correction` can quote it.
    """

    source: str
    left: str
    statement: str
    printed: str
    definition: str
    corrected: str = ""
    fault: str = ""
    proved: bool = True
    basis: str = ""
    slips: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for wrong, right in self.slips.items():
            if wrong not in self.printed:
                raise ValueError(f"{self.source}: the printed formula has no piece {wrong}")
            object.__setattr__(self, "corrected", (self.corrected or self.printed).replace(wrong, right))

    @property
    def number(self) -> str:
        """Its place as it stands beside a displayed equation, such as "3.4"."""
        return self.source.removeprefix("Eqs. ").removeprefix("Eq. ")


class _Compiled(NamedTuple):
    arguments: list[str]
    function: Callable[..., Any]


class Formulas:
    """The formulas of one paper, by name.

    In any text, the name of another formula stands for its right form, so that one slip is counted once.

    Args:
        symbols: the LaTeX of each symbol, by its name.
        formulas: the printed formulas, by name.
        where: abbreviations that are not tested themselves: the paper's own, and ours for the definitions.
        signed: the symbols that may be negative or zero. All others are positive.
        functions: further functions for the definitions to call.
        defaults: values for the symbols that are no parameter of the model.
    """

    def __init__(
        self,
        symbols: Mapping[str, str],
        formulas: Mapping[str, Formula],
        where: Mapping[str, str] | None = None,
        signed: Iterable[str] = (),
        functions: Mapping[str, Callable[..., sp.Expr]] | None = None,
        defaults: Mapping[str, float] | None = None,
    ) -> None:
        self._defaults = dict(defaults or {})
        self.formulas, self._where = dict(formulas), dict(where or {})
        self._latex = {name: formula.left for name, formula in formulas.items()} | dict(symbols)
        self._functions = dict(functions or {})
        self._signed = set(signed)
        self._parsed: dict[str, sp.Expr] = {}
        self._compiled: dict[str, _Compiled] = {}

    def expression(self, text: str) -> sp.Expr:
        """`text` as an expression in the symbols alone, with every name and abbreviation written out."""
        if text not in self._parsed:
            meanings = {name: self._meaning(name) for name in self._names_in(text)}
            self._parsed[text] = sp.parse_expr(text, meanings | self._functions, global_dict=_SYMPY)
        return self._parsed[text]

    def value(self, text: str, inputs: object, **changes: Real) -> Real:
        """`text` in floating point. Each symbol is read from `changes`, or else is an attribute of `inputs`."""
        if text not in self._compiled:
            self._compiled[text] = _compile(self.expression(text))
        arguments, function = self._compiled[text]
        given = self._defaults | changes
        return function(*(given[name] if name in given else getattr(inputs, name) for name in arguments))

    def as_printed(self, name: str, inputs: object, **changes: Real) -> Real:
        """The `value` of a formula with its own slip left in."""
        return self.value(self.formulas[name].printed, inputs, **changes)

    def display(self, name: str) -> str:
        """A formula in Markdown. A faulty one stands above its correction, with the differing terms boxed."""
        formula = self.formulas[name]
        if not formula.corrected:
            return self.typeset(formula.left, formula.printed, formula.number)
        wrong, right = typesetting.marked(*map(self._as_written, (formula.printed, formula.corrected)))
        return "\n\n".join(
            [
                f"{formula.source}, as our copy prints it:",
                typesetting.equation(formula.left, wrong, self._latex),
                "Corrected:",
                typesetting.equation(formula.left, right, self._latex),
            ]
        )

    def typeset(self, left: str, text: str, number: str = "") -> str:
        """The equation `left` = `text` in Markdown, with its abbreviations standing."""
        return typesetting.equation(left, self._as_written(text), self._latex, number)

    def edits(self, *names: str) -> tuple[Edit, ...]:
        """The changes that put these faulty formulas right."""
        edits = []
        for name in names:
            formula = self.formulas[name]
            slips = formula.slips or {formula.printed: formula.corrected}
            edits += [Edit(name, wrong, right) for wrong, right in slips.items()]
        return tuple(edits)

    def correction(self, place: str, *edits: Edit, **symbols: str) -> Correction:
        """A line of the sheet for edits that are alike. It quotes the first, with any other LaTeX in `symbols`."""
        pieces = self._as_written(edits[0].wrong), self._as_written(edits[0].right)
        wrong, right = typesetting.excerpts(*pieces, self._latex | symbols)
        return Correction(place, f"${wrong}$", f"${right}$", edits)

    def check(
        self, audit: Audit, points: object, faults: Iterable[Finding] = (), names: Iterable[str] | None = None
    ) -> None:
        """Record whether each formula equals its definition.

        Args:
            audit: the record.
            points: the inputs to try, with an array for each symbol as an attribute.
            faults: the findings that the formulas name.
            names: the formulas for which these points are valid. By default, all.
        """
        findings = {finding.name: finding for finding in faults}
        chosen = {name: self.formulas[name] for name in (self.formulas if names is None else names)}
        for formula in chosen.values():  # all derivatives first, since typesetting empties SymPy's cache
            self.expression(formula.definition)
        known: dict[sp.Expr, Real] = {}

        def at_points(text: str) -> Real:
            return evaluate(self.expression(text), points, known)

        for name, formula in chosen.items():
            audit.points[name] = points
            printed, defined = np.broadcast_arrays(at_points(formula.printed), at_points(formula.definition))
            if agree(printed, defined):
                evidence, basis = _evidence_and_basis(formula, defined.size)
                audit.state(formula.source, "equation", formula.statement, True, evidence, basis=basis)
                continue
            evidence, fault = _differences(printed, defined), findings.get(formula.fault)
            if formula.corrected:
                if not agree(at_points(formula.corrected), defined):
                    raise ArithmeticError(f"{formula.source}: our correction differs from the definition too")
                evidence += " The corrected form " + (
                    "is an identity." if formula.proved else "agrees at each."
                )
            audit.state(formula.source, "equation", formula.statement, False, evidence, fault)

    def _as_written(self, text: str) -> sp.Expr:
        """`text` with its terms in their order and its abbreviations standing."""
        symbols = {name: sp.Symbol(name) for name in self._names_in(text)}
        with distribute(False):  # or -(a + b) would be opened
            return sp.parse_expr(text, symbols, global_dict=_SYMPY, evaluate=False)

    def _names_in(self, text: str) -> list[str]:
        used = compile(text, "<formula>", "eval").co_names
        return [name for name in used if name in self._latex or name in self._where]

    def _meaning(self, name: str) -> sp.Expr:
        if name in self.formulas:
            return self.expression(self.formulas[name].corrected or self.formulas[name].printed)
        if name in self._where:
            return self.expression(self._where[name])
        return sp.Symbol(name, real=True) if name in self._signed else sp.Symbol(name, positive=True)


def _gaps(printed: Real, reference: Real) -> Array:
    """Relative differences. A reference near zero is measured against a hundredth of the typical one."""
    scale = np.maximum(np.abs(reference), 0.01 * np.median(np.abs(reference))) + 1e-300
    return np.nan_to_num(np.abs(printed - reference) / scale, nan=np.inf)


def agree(printed: Real, reference: Real) -> bool:
    """Whether two sets of values are equal to one part in a million."""
    return bool(np.all(_gaps(printed, reference) <= _TOLERANCE))


def evaluate(expression: sp.Expr, points: object, known: dict[sp.Expr, Real]) -> Real:
    """The value at `points`, each part worked out once. For a single use that is far quicker than compiling."""
    if expression not in known:
        if expression.is_Symbol:
            known[expression] = getattr(points, expression.name)
        elif expression.is_Number:
            known[expression] = float(expression)
        elif expression.func in _OPERATIONS:
            parts = [evaluate(part, points, known) for part in expression.args]
            known[expression] = _OPERATIONS[expression.func](*parts)
        else:
            arguments, function = _compile(expression)
            known[expression] = function(*(getattr(points, name) for name in arguments))
    return known[expression]


def _compile(expression: sp.Expr) -> _Compiled:
    symbols = sorted(expression.free_symbols, key=str)
    if expression.has(sp.Integral):  # SciPy's `quad` takes one point at a time
        function = np.vectorize(sp.lambdify(symbols, expression, "scipy", docstring_limit=0), otypes=[float])
    else:
        # Sorting the terms of a long formula would take most of the time.
        printer = NumPyPrinter({"order": "none"})
        function = sp.lambdify(
            symbols, expression, [{"numpy": np}], printer, use_imps=False, docstring_limit=0
        )
    return _Compiled([symbol.name for symbol in symbols], function)


def _evidence_and_basis(formula: Formula, points: int) -> tuple[str, str]:
    """The evidence and the basis of a formula that holds."""
    if formula.basis == "definition":
        return "It is a definition, so there is nothing to prove.", formula.basis
    if formula.basis == "corrected":
        return "It is right once what it builds on is corrected.", formula.basis
    if formula.proved:
        return "It equals its definition identically.", "proved"
    return f"It equals its definition to one part in a million at the {points} points tried.", "sampled"


def _differences(printed: Array, defined: Array) -> str:
    gaps = _gaps(printed, defined)
    differs = gaps > _TOLERANCE
    typical = 100 * float(np.median(gaps[differs]))
    extent = f", typically by {percent(typical)}" if typical < 1000 else ", typically many times over"
    return (
        f"It differs from its definition at {share(int(differs.sum()), differs.size)} points tried{extent}."
    )
