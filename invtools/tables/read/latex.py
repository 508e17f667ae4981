"""The tables in LaTeX source, and the plain text of a cell that holds LaTeX."""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from pylatexenc import latexwalker, macrospec
from pylatexenc.latex2text import LatexNodes2Text
from pylatexenc.latexwalker import LatexNode

from invlib._core.errors import InputError
from invtools.tables.grid import PRINTED_CELLS, Grid, Row, note_once, within
from invtools.tables.read.text import clean

APART = "\x01\x02"
"""Marks a place in a cell where digits on either side must not be joined into one number."""

# In a list of arguments, `{` is a required one, `[` an optional one, and `*` an optional star.
_TABLES = {"tabular": "[{", "array": "[{", "longtable": "[{", "NiceTabular": "[{[", "tblr": "[{"}
_TABLES |= {"tabular*": "{[{", "tabularx": "{[{", "tabulary": "{{"}
_MACRO_KINDS = [  # their arguments, what they print, and their names
    (
        "",
        "",
        "hline bf it rm em sf bfseries itshape boldmath centering raggedleft raggedright arraybackslash",
    ),
    (
        "",
        "",
        "tiny scriptsize footnotesize small normalsize large selectfont displaystyle strut left right !",
    ),
    ("[", "", "toprule midrule bottomrule addlinespace footnotemark hdashline"),
    ("*[{", "", "cmidrule cline hhline Xhline noalign label caption vspace cellcolor rowcolor color SetCell"),
    ("*[{", APART, "footnote tablefootnote cite citep citet ref eqref ding hspace phantom hphantom vphantom"),
    ("[{{", "", "rule setlength Xcline fontsize"),
    ("{{{", "", "specialrule"),
    ("", f" {APART}", "quad qquad hfill"),
    ("[{", "{last}", "makecell thead shortstack num tablenum si unit hyperref"),
    ("{", "{last}", "mathbf mathit mathrm mathsf mathcal boldsymbol bm operatorname ensuremath"),
    ("{", "{last}", "text textbf textit textrm textsf texttt textsc emph underline uline mbox fbox"),
    ("[{{", "{last}", "textcolor rotatebox raisebox parbox colorbox adjustbox"),
    ("[[{", "{last}", "makebox framebox"),
    ("{[{", "{last}", "scalebox"),
    ("*{{{", "{last}", "multicolumn resizebox"),
    ("[{[{[{", "{last}", "multirow"),
    ("{", "^{0}", "textsuperscript tnote"),
    ("{", "_{0}", "textsubscript"),
    ("[{", "{0}√{1}", "sqrt"),
    ("{{", f"{APART}{{0}}/{{1}}{APART}", "frac tfrac dfrac nicefrac sfrac"),
    ("[{{", "{1} \\ {2}", "diagbox backslashbox"),
    ("[{{", "{1} {2}", "SI qty"),
    ("*[", "\n", "\\ tabularnewline newline"),
    ("", "−", "textminus"),
    ("", "%", "percent"),
    ("", "\\", "backslash"),
]
_MACROS = {name: (taken, printed) for taken, printed, names in _MACRO_KINDS for name in names.split()}

_BRACED = r"(?:[^{}]|\{[^{}]*\})*"
_COMMENT = re.compile(r"(?<!\\)((?:\\\\)*)%.*")
_NOT_PRINTED = re.compile(  # pylatexenc would stumble on these
    rf"""\\(?:href|url)\s*\{{[^{{}}]*\}}                   # an address, which may hold % and &
    | (?<=\\cmidrule)\s*(?:\[[^\]]*\])?\s*\([a-z]*(?:\{{[^{{}}]*\}}[a-z]*)*\)  # how a rule is trimmed
    | [<>@]\s*\{{(?={_BRACED}(?:\$|\\[()])){_BRACED}\}}    # a column of mathematics: >{{$}}r<{{$}}
    """,
    re.VERBOSE,
)
_ADDED_BY_COLUMN = re.compile(r"[<>@]\{\$?(?:-|\\%|[.,]|0+)\$?\}")
_DEFINITION = re.compile(rf"\\(?:(?:re)?newcommand\*?\s*\{{?|def)\\([A-Za-z]+)\}}?\s*\{{({_BRACED})\}}")
_BOUNDARY = re.compile(rf"\\(begin|end)\s*\{{({'|'.join(map(re.escape, _TABLES))})\}}")
_LATER_HEADINGS = re.compile(r"\\endfirsthead.*\\end(?:head|foot|lastfoot)", re.DOTALL)
_HOLDS_LATEX = re.compile(r"\$.+\$|\\\(.+\\\)|[_^]\{|^[\x01\x02]*\\[A-Za-z]|\\[%$]", re.DOTALL)
_GAP = "\x01([^\x02]*)\x02"


def read_latex(text: str) -> list[Grid]:
    """Every table, or the rows alone if that is all there is. Rows are numbered within their table."""
    within(text.count("&"), PRINTED_CELLS)
    notes = []
    if added := _ADDED_BY_COLUMN.search(text):
        notes.append(f"what {added[0]} adds to the cells of a column is not read; write it in each cell")
    if percent := re.search(r"\d+%\s*&", text):
        notes.append(rf"LaTeX hides the rest of the line after {percent[0]!r}; write \% for a percentage")
    text = _COMMENT.sub(r"\1", _NOT_PRINTED.sub("", text))
    definitions = dict(_DEFINITION.findall(text))
    if not _BOUNDARY.search(text):
        text = f"\\begin{{tabular}}{{l}}{text}\\end{{tabular}}"
    grids: list[Grid] = []
    for source in _environments(text):
        source = re.sub(r"\\([A-Za-z]+)", lambda macro: definitions.get(macro[1], macro[0]), source)
        try:
            table, *_ = _parse(_LATER_HEADINGS.sub("", source), tolerant=False)
        except latexwalker.LatexWalkerError as error:
            raise InputError(
                f"the LaTeX of table {len(grids) + 1} cannot be parsed ({getattr(error, 'msg', error)}); "
                r"look for a brace or $ left open, or a % that should be \%"
            ) from None
        own_notes = list(notes)
        grids.append(Grid(_rows(table.nodelist, own_notes), notes=own_notes))
    return grids


def without_latex(cell: str, notes: list[str]) -> str:
    r"""A cell of another format as plain text, if it holds LaTeX.

    >>> [without_latex(cell, []) for cell in (r"$\theta=\frac{1}{12}$", r"\(t_{1}^{*}\)", "$5")]
    ['θ=1/12', 't_1^*', '$5']
    """
    if _HOLDS_LATEX.search(cell) and not re.search(r"\$[)/\]]", cell):  # in `($/unit)` it is money
        source = re.sub(r"(?<!\\)%", r"\%", _NOT_PRINTED.sub("", cell)).replace("\n", r"\newline{}")
        cell = _text(_parse(source, tolerant=True))
    return finished(cell, notes)


def unknown_markup(name: str) -> str:
    """Like `APART`, and `finished` tells the user about it."""
    return f"\x01{name}\x02"


def finished(marked: str, notes: list[str]) -> str:
    r"""The text of a cell, without the marks of `APART` and `unknown_markup`.

    One number in unknown markup is read, with a note. Two are kept apart, so the cell is no number:
    `\best{300}` gives `300`, and `\best{2}{300}` gives `2; 300`.
    """
    text = re.sub(rf"(?<=\d)\s*{APART}(?=\d+/\d)", " ", marked)  # one and a half is `1 1/2`
    text = re.sub(rf"(?<=\d)[\s.,]*(?:{_GAP}[\s.,]*)+(?=\d)", "; ", text)
    lines = (" ".join(line.split()) for line in clean(re.sub(f"{_GAP}|[{APART}]", "", text)).split("\n"))
    text = re.sub(r" ?([_^]) ?", r"\1", "\n".join(filter(None, lines)))
    for name in filter(None, re.findall(_GAP, marked)) if re.search(r"\d", text) else ():
        note_once(notes, f"ignored {name}, whose meaning is not known", f"a cell with it is read as {text!r}")
    return text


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
    macros = [
        macrospec.MacroSpec(name, macrospec.MacroStandardArgsParser(taken, optional_arg_no_space=True))
        for name, (taken, _) in _MACROS.items()
    ]
    environments = [macrospec.EnvironmentSpec(name, taken) for name, taken in _TABLES.items()]
    context = latexwalker.get_default_latex_context_db()
    context.add_context_category("tables", macros=macros, environments=environments, prepend=True)
    return context


def _parse(source: str, tolerant: bool) -> list[LatexNode]:
    return latexwalker.LatexWalker(source, _context(), tolerant_parsing=tolerant).get_latex_nodes()[0]


def _rows(nodes: Iterable[LatexNode], notes: list[str]) -> list[Row]:
    """The rows, with a `multicolumn` or `multirow` in each place that it covers. A lone cell is given once."""
    source: list[list[list[LatexNode]]] = [[[]]]
    for node in nodes:
        if getattr(node, "specials_chars", "") == "&":
            source[-1].append([])
        elif getattr(node, "macroname", "") in ("\\", "tabularnewline", "cr"):
            source.append([[]])
        else:
            source[-1][-1].append(node)
    rows: list[list[str]] = [[] for _ in source]
    tall = []
    for line, cells in enumerate(source):
        for cell in cells:
            text, height = finished(_text(cell), notes), _count(cell, "multirow")
            for _ in range(_count(cell, "multicolumn") if len(cells) > 1 else 1):
                tall += [(line, len(rows[line]), height)] if height != 1 else []
                rows[line].append(text)
            within(len(rows[line]), "columns")
    within(sum(map(len, rows)), PRINTED_CELLS)
    for line, at, height in tall:  # a negative height reaches upwards
        for row in rows[line : line + height] if height > 0 else rows[max(line + height + 1, 0) : line]:
            if at < len(row) and not row[at]:
                row[at] = rows[line][at]
    return [Row(line, cells) for line, cells in enumerate(rows, 1) if any(cells)]


def _count(nodes: Iterable[LatexNode], macro: str) -> int:
    """The number that `macro` is given in these nodes, or else 1."""
    for node in nodes:
        arguments = [argument for argument in _arguments(node) if argument]
        if getattr(node, "macroname", "") == macro:
            numbers = (re.fullmatch(r"-?[0-9]{1,3}", _text([argument]).strip()) for argument in arguments)
            return next((int(number[0]) for number in numbers if number), 1)
        if (inner := _count(arguments or getattr(node, "nodelist", None) or [], macro)) != 1:
            return inner
    return 1


def _arguments(node: LatexNode) -> list[LatexNode | None]:
    return getattr(getattr(node, "nodeargd", None), "argnlist", None) or []


def _text(nodes: Iterable[LatexNode | None]) -> str:
    text = ""
    for node in filter(None, nodes):
        if isinstance(node, latexwalker.LatexCharsNode):
            text += re.sub(r"\s+", " ", node.chars)
        elif hasattr(node, "nodelist"):
            may_be_argument = text.rstrip().endswith(APART[-1])  # of an unknown macro
            text += _text(node.nodelist or ()) + (APART if may_be_argument else "")
        else:
            text += _macro_text(node)
    return text


def _macro_text(node: LatexNode) -> str:
    name, arguments = getattr(node, "macroname", ""), [_text([argument]) for argument in _arguments(node)]
    if name in _MACROS:
        stripped = [argument.strip() for argument in arguments]
        return _MACROS[name][1].format(*stripped, "", "", "", last="".join(arguments[-1:]))
    if not arguments or arguments[-1].isalpha():  # a symbol, or a letter with an accent
        try:
            if symbol := _converter().node_to_text(node):
                return symbol
        except (AttributeError, IndexError, KeyError, TypeError):  # the library fails on a missing argument
            pass
    return unknown_markup(f"\\{name}") + "".join(argument + APART for argument in arguments)


@cache
def _converter() -> LatexNodes2Text:
    return LatexNodes2Text(math_mode="text")
