"""The tables in LaTeX source, and the plain text of a cell that holds LaTeX."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache

from pylatexenc import latexwalker, macrospec
from pylatexenc.latex2text import LatexNodes2Text
from pylatexenc.latexwalker import LatexNode

from invlib._core.errors import InputError
from invtools.tables.decoding import clean
from invtools.tables.limits import PRINTED_CELLS, within
from invtools.tables.pages import Page
from invtools.tables.records import Span, spread

_TABLES = {"tabular": "[{", "array": "[{", "longtable": "[{", "NiceTabular": "[{[", "tblr": "[{"}
_TABLES |= {"tabular*": "{[{", "tabularx": "{[{", "tabulary": "{{"}
"""The environments that hold a table, with their arguments: `{` is required and `[` optional."""

_UNSEEN = {
    **dict.fromkeys(["toprule", "midrule", "bottomrule", "addlinespace"], "["),
    **dict.fromkeys(["cmidrule", "cline", "hhline", "noalign", "label", "phantom", "hphantom"], "{"),
    **dict.fromkeys(["cellcolor", "rowcolor", "color", "footnote", "cite", "caption", "SetCell"], "*[{"),
    **dict.fromkeys(["vspace", "hspace"], "*{"),
    **{"rule": "[{{", "specialrule": "{{{", "footnotemark": "[", "setlength": "{{"},
}
_LAST_ARGUMENT = {
    **dict.fromkeys(["makecell", "thead", "shortstack", "num", "tablenum", "si", "unit"], "[{"),
    **dict.fromkeys(["textcolor", "rotatebox", "raisebox", "parbox", "colorbox"], "[{{"),
    **dict.fromkeys(["mathbf", "mathit", "mathrm", "mathsf", "mathcal", "boldsymbol", "bm"], "{"),
    **dict.fromkeys(["text", "textbf", "textit", "textrm", "emph", "underline", "mbox", "ensuremath"], "{"),
    **{"operatorname": "{", "multicolumn": "{{{", "multirow": "[{[{[{"},
}
_TEMPLATES = {
    **dict.fromkeys(["textsuperscript", "tnote"], ("{", "^{0}")),
    **dict.fromkeys(["frac", "tfrac", "dfrac", "nicefrac", "sfrac"], ("{{", "{0}/{1}")),
    **dict.fromkeys(["diagbox", "backslashbox"], ("[{{", "{1} \\ {2}")),
    **dict.fromkeys(["SI", "qty"], ("[{{", "{1} {2}")),
    **dict.fromkeys(["\\", "tabularnewline", "newline"], ("*[", "\n")),
    **{"textsubscript": ("{", "_{0}"), "percent": ("", "%"), "backslash": ("", "\\")},
}
_COMMENT = re.compile(r"(?<!\\)((?:\\\\)*)%.*")
_TRIMMED_RULE = re.compile(r"\\cmidrule\s*(?:\[[^\]]*\])?\s*(?:\([^)]*\))?")
_DEFINITION = re.compile(
    r"\\(?:(?:re)?newcommand\*?\s*\{?|def)\\([A-Za-z]+)\}?\s*\{((?:[^{}]|\{[^{}]*\})*)\}"
)
_BOUNDARY = re.compile(rf"\\(begin|end)\s*\{{({'|'.join(map(re.escape, _TABLES))})\}}")
_LATER_HEADINGS = re.compile(r"\\endfirsthead.*\\end(?:head|foot|lastfoot)", re.DOTALL)
_MARKUP = re.compile(r"\$.+\$|\\\(.+\\\)|[_^]\{|^\\[A-Za-z]|\\[%$]", re.DOTALL)


def read_latex(text: str) -> list[Page]:
    """Every table, or the rows alone if that is all there is. Rows are numbered within their table."""
    within(text.count("&"), PRINTED_CELLS)
    text = _TRIMMED_RULE.sub(r"\\cmidrule", _COMMENT.sub(r"\1", text))
    definitions = dict(_DEFINITION.findall(text))
    if not _BOUNDARY.search(text):
        text = f"\\begin{{tabular}}{{l}}{text}\\end{{tabular}}"
    pages: list[Page] = []
    for source in _environments(text):
        source = re.sub(r"\\([A-Za-z]+)", lambda macro: definitions.get(macro[1], macro[0]), source)
        try:
            table, *_ = _parse(_LATER_HEADINGS.sub("", source), tolerant=False)
        except latexwalker.LatexWalkerError as error:
            raise InputError(
                f"the LaTeX of table {len(pages) + 1} cannot be parsed ({getattr(error, 'msg', error)}); "
                r"look for a brace or $ left open, or a % that should be \%"
            ) from None
        pages.append(Page("", list(spread(_rows(table.nodelist)))))
    return pages


@lru_cache(maxsize=4096)
def without_markup(cell: str) -> str:
    r"""A cell of another format as plain text, if it holds LaTeX.

    >>> [without_markup(cell) for cell in (r"$\theta=\frac{1}{12}$", r"\(t_{1}^{*}\)", "$5")]
    ['θ=1/12', 't_1^*', '$5']
    """
    if not _MARKUP.search(cell) or re.search(r"\$[)/\]]", cell):  # in `($/unit)` it is money
        return cell
    return _tidy(_text(_parse(re.sub(r"(?<!\\)%", r"\%", cell), tolerant=True)))


def _environments(text: str) -> Iterator[str]:
    """The source of each table that is not inside another."""
    depth = start = 0
    for boundary in _BOUNDARY.finditer(text):
        if boundary[1] == "begin":
            start = start if depth else boundary.start()
            depth += 1
        elif depth:
            depth -= 1
            if not depth:
                yield text[start : boundary.end()]
    if depth:
        raise InputError(r"a table has no \end; copy it up to \end{tabular}")


@cache
def _context() -> macrospec.LatexContextDb:
    arguments = _UNSEEN | _LAST_ARGUMENT | {name: taken for name, (taken, _) in _TEMPLATES.items()}
    macros = [
        macrospec.MacroSpec(name, macrospec.MacroStandardArgsParser(taken, optional_arg_no_space=True))
        for name, taken in arguments.items()
    ]
    environments = [macrospec.EnvironmentSpec(name, taken) for name, taken in _TABLES.items()]
    context = latexwalker.get_default_latex_context_db()
    context.add_context_category("tables", macros=macros, environments=environments, prepend=True)
    return context


def _parse(source: str, tolerant: bool) -> list[LatexNode]:
    try:
        return latexwalker.LatexWalker(source, _context(), tolerant_parsing=tolerant).get_latex_nodes()[0]
    except RecursionError:
        raise InputError("its braces are nested too deeply") from None


def _rows(nodes: Iterable[LatexNode]) -> list[list[Span]]:
    grid: list[list[list[LatexNode]]] = [[[]]]
    for node in nodes:
        if getattr(node, "specials_chars", "") == "&":
            grid[-1].append([])
        elif getattr(node, "macroname", "") in ("\\", "tabularnewline", "cr"):
            grid.append([[]])
        else:
            grid[-1][-1].append(node)
    rows = [
        [Span(_tidy(_text(cell)), _count(cell, "multicolumn"), _count(cell, "multirow")) for cell in row]
        for row in grid
    ]
    _fill_multirows(rows)
    return rows


def _fill_multirows(rows: list[list[Span]]) -> None:
    """LaTeX, unlike HTML, has an empty cell in each place that a `multirow` covers, downwards or upwards."""
    places = {}
    for line, row in enumerate(rows):
        column = 0
        for at, cell in enumerate(row):
            places[line, column] = at
            column += cell.columns
    for (line, column), at in places.items():
        cell = rows[line][at]
        rows[line][at] = cell._replace(rows=1)
        reach = range(line + 1, line + cell.rows) if cell.rows > 0 else range(line + cell.rows + 1, line)
        for other in reach:
            covered = places.get((other, column))
            if covered is not None and not rows[other][covered].text:
                rows[other][covered] = rows[other][covered]._replace(text=cell.text)


def _count(nodes: Iterable[LatexNode], macro: str) -> int:
    """The number that `macro` is given in these nodes, or else 1."""
    for node in nodes:
        arguments = [argument for argument in _arguments(node) if argument]
        if getattr(node, "macroname", "") == macro:
            numbers = (re.fullmatch(r"-?[0-9]{1,3}", _text([argument]).strip()) for argument in arguments)
            return next((int(number[0]) for number in numbers if number), 1)
        if (inner := _count(arguments or getattr(node, "nodelist", []), macro)) != 1:
            return inner
    return 1


def _arguments(node: LatexNode) -> list[LatexNode | None]:
    return getattr(getattr(node, "nodeargd", None), "argnlist", None) or []


def _text(nodes: Iterable[LatexNode | None]) -> str:
    return "".join(_node_text(node) for node in nodes if node)


def _node_text(node: LatexNode) -> str:
    if isinstance(node, latexwalker.LatexCharsNode):
        return re.sub(r"\s+", " ", node.chars)
    if hasattr(node, "nodelist"):
        return _text(node.nodelist or ())
    name, arguments = getattr(node, "macroname", ""), _arguments(node)
    if name in _UNSEEN:
        return ""
    if name in _LAST_ARGUMENT:
        return _text(arguments[-1:])
    if name in _TEMPLATES:
        taken, template = _TEMPLATES[name]
        texts = [_text([argument]).strip() for argument in arguments]
        return template.format(*texts, *[""] * len(taken))
    return _converter().node_to_text(node) if not arguments else _with_arguments(node)


def _with_arguments(node: LatexNode) -> str:
    """An accent or the like. The library fails on one that lacks its argument."""
    try:
        return _converter().node_to_text(node)
    except (AttributeError, IndexError, KeyError, TypeError):
        return ""


@cache
def _converter() -> LatexNodes2Text:
    return LatexNodes2Text(math_mode="text")


def _tidy(text: str) -> str:
    lines = (" ".join(line.split()) for line in clean(text).split("\n"))
    return re.sub(r" ?([_^]) ?", r"\1", "\n".join(filter(None, lines)))
