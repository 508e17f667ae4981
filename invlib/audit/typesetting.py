"""SymPy expressions as LaTeX: in the order written, broken into lines, and with a difference boxed."""

import re
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter

_LINE = 52
"""The characters of mathematics that fit on a line of the book."""
_SMALL = 3
"""A term with no more operations than this is boxed whole: its parts would mean little alone."""
_EXCERPT = 24
"""The characters of mathematics that fit in a cell of a sheet of corrections."""
_TOKEN_WIDTHS = {"+": 2, "-": 2, "^": 0, "_": 0, r"\left": 0, r"\right": 0, r"\boxed": 0, r"\Big": 0}


class _Boxed(sp.Function):
    """A term that differs between a formula and its correction."""


class _Printer(LatexPrinter):
    """Prints unevaluated expressions as one writes them: no factors of one, and each sign in front."""

    def __init__(self, symbols: Mapping[str, str]) -> None:
        names = {sp.Symbol(name): latex for name, latex in symbols.items()}
        super().__init__({"order": "none", "symbol_names": names, "ln_notation": True})

    def terms(self, total: sp.Expr) -> list[str]:
        """The terms of a sum, each but the first with its sign."""
        printed: list[str] = []
        for term in sp.Add.make_args(total):
            text = self._bracketed(term)
            printed.append(_signed(text) if printed else text)
        return printed

    def _bracketed(self, term: sp.Expr) -> str:
        if isinstance(term, _Boxed):
            return rf"\boxed{{{self._bracketed(term.args[0])}}}"
        return rf"\left({self._print(term)}\right)" if term.is_Add else self._print(term)

    def _print_Add(self, expr: sp.Expr, order: Any = None) -> str:
        return " ".join(self.terms(expr))

    def _print__Boxed(self, expr: sp.Expr, exp: str | None = None) -> str:
        if exp is None:
            return rf"\boxed{{{self._print(expr.args[0])}}}"
        return f"{self._bracketed(expr)}^{{{exp}}}"

    def _print_Mul(self, expr: sp.Expr) -> str:
        """Factors in their order. A divisor goes under the factors that were written before it."""
        negative, pieces = False, []
        above: list[sp.Expr] = []
        below: list[sp.Expr] = []
        for factor in _factors(expr):
            if factor.is_Number and factor < 0:
                negative, factor = not negative, -factor
            if factor.is_Pow and factor.exp.is_Number and factor.exp < 0:
                divisor = (
                    factor.base if factor.exp == -1 else sp.Pow(factor.base, -factor.exp, evaluate=False)
                )
                parts = _factors(divisor)
                below += [divisor] if any(part.is_negative and part.is_Number for part in parts) else parts
            elif factor != 1:
                if below:
                    pieces.append(self._fraction(above, below))
                    above, below = [], []
                above.append(factor)
        pieces.append(self._fraction(above, below) if below else self._product(above, bracket=True))
        return ("- " if negative else "") + " ".join(pieces)

    def _fraction(self, above: list[sp.Expr], below: list[sp.Expr]) -> str:
        return rf"\frac{{{self._product(above)}}}{{{self._product(below)}}}"

    def _product(self, factors: list[sp.Expr], bracket: bool = False) -> str:
        if len(factors) == 1 and not bracket:
            return self._print(factors[0])
        text = ""
        for factor in factors:
            printed = self._bracketed(factor)
            if text and printed.startswith(("-", r"\boxed{-")):  # or it would read as a subtraction
                printed = rf"\left({printed}\right)"
            text += rf" \cdot {printed}" if text and printed[0].isdigit() else f" {printed}"
        return text.strip() or "1"


def _signed(term: str) -> str:
    """A term that follows another, with a plus unless it brings a minus of its own."""
    if term.startswith(("-", r"\boxed{-")):
        return term
    return f"+ {term}"


def _factors(expr: sp.Expr) -> list[sp.Expr]:
    return [part for factor in expr.args for part in _factors(factor)] if expr.is_Mul else [expr]


def _width(latex: str) -> int:
    """About how many characters wide `latex` is set. A fraction is as wide as the wider of its parts."""
    return _group_width(iter(re.findall(r"\\[a-zA-Z]+|\S", latex)))


def _group_width(tokens: Iterator[str]) -> int:
    """The width of the tokens up to the next unmatched closing brace."""
    width = 0
    for token in tokens:
        if token == "}":
            break
        if token == r"\frac":
            parts = [_group_width(tokens) for _opening_brace in islice(tokens, 2)]
            width += max(parts)
        elif token == "{":
            width += _group_width(tokens)
        else:
            width += _TOKEN_WIDTHS.get(token, 1)
    return width


def _lines(expr: sp.Expr, printer: _Printer, room: int) -> list[str]:
    """`expr` in pieces that each fit a line, broken between the terms of a sum or of a last factor."""
    whole = printer.doprint(expr)
    if _width(whole) <= room:
        return [whole]
    if expr.is_Add:
        pieces: list[str] = []
        for term in expr.args:
            first, *rest = (
                [rf"\left({printer.doprint(term)}\right)"] if term.is_Add else _lines(term, printer, room)
            )
            pieces += [_signed(first) if pieces else first, *rest]
        return pieces
    *factors, last = _factors(expr)
    if not (factors and last.is_Add):
        return [whole]
    front = printer.doprint(sp.Mul(1, *factors, evaluate=False))
    pieces = _lines(last, printer, room)
    *above, divisor = factors
    if set(above) <= {1} and divisor.is_Pow and divisor.exp == -1 and _width(front) > room:
        below = _lines(divisor.base, printer, room)
        return [*_enclosed(r"\Big[", pieces, r"\Big]"), *_enclosed(r"\div \Big(", below, r"\Big)")]
    return _enclosed(rf"{'-' if front == '- 1' else front} \Big[", pieces, r"\Big]")


def _enclosed(opening: str, pieces: list[str], closing: str) -> list[str]:
    pieces = [f"{opening} {pieces[0]}", *pieces[1:]]
    return [*pieces[:-1], f"{pieces[-1]} {closing}"]


def equation(left: str, right: sp.Expr, symbols: Mapping[str, str], number: str = "") -> str:
    """A displayed equation in Markdown, with its number, on as many lines as it needs."""
    room, lines = _LINE - _width(left), [""]
    for piece in _lines(right, _Printer(symbols), room):
        if lines[-1] and _width(f"{lines[-1]} {piece}") > room:
            lines.append("")
        lines[-1] = f"{lines[-1]} {piece}".strip()
    label = rf" \qquad \text{{({number})}}" if number else ""
    if len(lines) == 1:
        return f"$$\n{left} = {lines[0]}{label}\n$$"
    body = " \\\\\n& \\quad {} ".join(lines)
    return f"$$\n\\begin{{aligned}}\n{left} &= {body}{label}\n\\end{{aligned}}\n$$"


def _parts(expr: sp.Expr) -> list[sp.Expr]:
    return [factor for factor in _factors(expr) if factor != 1] if expr.is_Mul else list(expr.args)


def _unmatched(parts: list[sp.Expr], others: list[sp.Expr]) -> list[int]:
    """The positions of the parts that have no equal among the others."""
    spare, positions = list(others), []
    for position, part in enumerate(parts):
        if part in spare:
            spare.remove(part)
        else:
            positions.append(position)
    return positions


def marked(printed: sp.Expr, corrected: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Both expressions, with a box around each of the smallest terms in which they differ."""
    if printed == corrected:
        return printed, corrected
    if corrected.is_Symbol and _parts(printed) == [-1, corrected]:  # a boxed -1 would read as a number
        return _box(printed), _box(corrected)
    for kind in (sp.Mul, sp.Add):  # one may be the other with a factor or a term more
        if (kind is printed.func and corrected in _parts(printed)) or (
            kind is corrected.func and printed in _parts(corrected)
        ):
            sides = [_parts(side) if side.func is kind else [side] for side in (printed, corrected)]
            return _marked_parts(kind, *sides)
    small = _is_small(printed) and _is_small(corrected)
    if printed.func is not corrected.func or not printed.args or (small and not printed.is_Pow):
        return _box(printed), _box(corrected)
    return _marked_parts(printed.func, _parts(printed), _parts(corrected))


def _is_small(expr: sp.Expr) -> bool:
    """Symbols are far quicker to count than operations, and each one after the first needs an operation."""
    return len(expr.free_symbols) <= _SMALL + 1 and sp.count_ops(expr) <= _SMALL


def _marked_parts(kind: type, wrong: list[sp.Expr], right: list[sp.Expr]) -> tuple[sp.Expr, sp.Expr]:
    in_wrong, in_right = _unmatched(wrong, right), _unmatched(right, wrong)
    if len(in_wrong) == len(in_right):
        for i, j in zip(in_wrong, in_right, strict=True):
            wrong[i], right[j] = marked(wrong[i], right[j])
    else:
        wrong = [_box(part) if k in in_wrong else part for k, part in enumerate(wrong)]
        right = [_box(part) if k in in_right else part for k, part in enumerate(right)]
    return kind(*wrong, evaluate=False), kind(*right, evaluate=False)


def _box(term: sp.Expr) -> sp.Expr:
    if term.is_Pow and term.exp == -1:  # a divisor stays under its line
        return sp.Pow(_Boxed(term.base, evaluate=False), -1, evaluate=False)
    return _Boxed(term, evaluate=False)


def excerpts(printed: sp.Expr, corrected: sp.Expr, symbols: Mapping[str, str]) -> tuple[str, str]:
    """LaTeX for just enough of both expressions to find their difference, with dots for the rest."""
    printer = _Printer({**symbols, "_dots": r"\cdots", "_all": r"(\cdots)"})
    wrong, right = marked(printed, corrected)
    for keep in (12, 6, 3, 0):
        texts = [printer.doprint(_shortened(a, b, keep)) for a, b in ((wrong, right), (right, wrong))]
        if max(map(_width, texts)) <= _EXCERPT:
            break
    return texts[0], texts[1]


def _shortened(expr: sp.Expr, other: sp.Expr, keep: int) -> sp.Expr:
    """`expr` with dots for each term that `other` has too, and for each such factor of over `keep` operations."""
    dots = sp.Symbol("_dots")
    if expr in _parts(other):  # the other is this with a factor or a term more
        return sp.Symbol("_all") if sp.count_ops(expr) > keep else expr
    theirs = [other] if other in _parts(expr) else _parts(other)
    if isinstance(expr, _Boxed) or not expr.args or (expr.func is not other.func and theirs != [other]):
        return expr
    partners = [theirs[k] for k in _unmatched(theirs, _parts(expr))]
    parts: list[sp.Expr] = []
    for part in _parts(expr):
        if part == other:
            parts.append(_shortened(part, expr, keep))
        elif part not in theirs:
            partner = next((p for p in partners if p.func is part.func), part)
            parts.append(part if partner is part else _shortened(part, partner, keep))
        elif not (expr.is_Add or (expr.is_Mul and part != -1 and sp.count_ops(part) > keep)):
            parts.append(part)
        elif dots not in (parts if expr.is_Mul else parts[-1:]):
            parts.append(dots)
    return expr.func(*parts, evaluate=False)
