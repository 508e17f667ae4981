"""The tables in an HTML page, a publisher's XML, or a Markdown document."""

import re
import warnings
from collections.abc import Iterator
from html import escape

from bs4 import BeautifulSoup, NavigableString, PageElement, Tag

from invlib._core.errors import InputError
from invtools.tables.decoding import clean
from invtools.tables.latex import without_markup
from invtools.tables.limits import LIMITS, PRINTED_CELLS, within
from invtools.tables.pages import Page
from invtools.tables.records import CAPTION, Span, spread

_UNSEEN = {"script", "style", "annotation", "annotation-xml", "mphantom", "svg", "button"}
_NEW_LINE = {"br", "break", "p", "div", "tr", "li"}
_JOINED_BY = {"msub": ["_"], "msup": ["^"], "msubsup": ["_", "^"], "mfrac": ["/"]}
_PREFIXES = {"sub": "_", "inf": "_", "sup": "^"}
_HIDDEN = re.compile(r"display:\s*none|visibility:\s*hidden")
_CELL = re.compile(r"<t[dh][\s>]", re.IGNORECASE)
_LEFT_OPEN = re.compile(r"(<(t[dh])[\s>](?:(?!</?t(?:[dhr]|able)[\s>]).)*)(?=<t[dhr][\s>])", re.I | re.S)
_MATHS = re.compile(r"\$[^$]+\$|\\\(.+?\\\)")
_BAR = re.compile(r"(?<!\\)\|")


def read_html(text: str) -> list[Page]:
    """Every table, with its caption. Rows are numbered within their table."""
    within(len(_CELL.findall(text)), PRINTED_CELLS)
    text = _LEFT_OPEN.sub(r"\1</\2>", text)  # HTML may leave out the end of a cell, and this parser may not
    text = re.sub(r"(?i)(?=<tr[\s>])", "</tr>", text) if "</tr" not in text.lower() else text
    with warnings.catch_warnings(action="ignore"):  # that XML is not HTML
        page = BeautifulSoup(text if "<table" in text.lower() else f"<table>{text}</table>", "html.parser")
    pages, caption = [], ""
    try:
        for node in page.descendants:
            if isinstance(node, Tag) and node.name == "table":
                own = node.find("caption", recursive=False)
                pages.append(Page(_text(own) if own else caption, list(spread(_rows(node)))))
                caption = ""
            elif type(node) is NavigableString and node.parent and node.strip().lower().startswith("tab"):
                caption = _caption(node.parent) or caption
    except RecursionError:
        raise InputError("its tags are nested too deeply; copy the table alone into a file") from None
    return pages


def read_markdown(text: str) -> list[Page]:
    """Every table in Markdown, whether drawn with bars or written in HTML."""
    from markdown_it import MarkdownIt

    within(text.count("|") - text.count("\n"), PRINTED_CELLS)
    parser = MarkdownIt("commonmark").enable("table").disable("code")
    lines = ["" if line.startswith("```") else line for line in text.split("\n")]
    tokens, width = parser.parse("\n".join(lines)), 0
    for token in tokens:
        if token.type == "thead_open":
            width = 0
        elif token.type == "tr_open" and token.map:
            cells = _BAR.split(lines[token.map[0]].strip(" >").removeprefix("|").removesuffix("|"))
            width = width or len(cells)
            if any(cell.strip() for cell in cells[width:]):  # Markdown would drop them without a word
                raise InputError(f"line {token.map[0] + 1} has more cells than there are headings; add one")
        elif token.type == "inline" and _MATHS.search(token.content):
            token.children = parser.parseInline(_maths_set(token.content))[0].children
    return read_html(parser.renderer.render(tokens, parser.options, {}))


def _maths_set(cell: str) -> str:
    """Mathematics as plain text, before Markdown can take its stars for emphasis."""
    return _MATHS.sub(lambda maths: escape(without_markup(maths[0])).replace("*", "&#42;"), cell)


def _caption(holder: Tag) -> str:
    """The text of a caption that starts in `holder`, or empty text if that is a mention in a sentence."""
    if holder.name == "a" or holder.find_parent("table"):
        return ""
    whole = holder.find_parent(["p", "figcaption", "caption"]) or holder
    text = " ".join(next(iter(whole.stripped_strings), "").split()) if whole.find("table") else _text(whole)
    return text if CAPTION.match(text) else ""


def _rows(table: Tag) -> Iterator[list[Span]]:
    for row in table.find_all("tr"):
        if row.find_parent("table") is table:
            cells = [cell for cell in row.find_all(["td", "th"]) if cell.find_parent("tr") is row]
            yield [Span(_text(cell), _count(cell, "colspan"), _count(cell, "rowspan")) for cell in cells]


def _count(cell: Tag, attribute: str) -> int:
    digits = re.match(r"\s*([0-9]{1,6})", str(cell.get(attribute, "")))
    count = int(digits[1]) if digits else 1
    if count == 0:  # a rowspan of 0 runs to the end
        return LIMITS[PRINTED_CELLS] if attribute == "rowspan" else 1
    return count


def _text(node: PageElement) -> str:
    """What a browser shows, with `_` and `^` before what is lowered and raised."""
    lines = (" ".join(line.split()) for line in clean(_shown(node)).split("\n"))
    return without_markup("\n".join(filter(None, lines)))


def _shown(node: PageElement) -> str:
    if not isinstance(node, Tag):
        return re.sub(r"\s+", " ", str(node)) if type(node) is NavigableString else ""
    name = node.name.rpartition(":")[2]
    if name in _UNSEEN or node.get("aria-hidden") == "true" or _HIDDEN.search(str(node.get("style", ""))):
        return ""
    children = [child for child in node.children if isinstance(child, Tag)]
    if name == "alternatives" and children:  # the same formula as MathML, TeX and a picture
        return _shown(next((child for child in children if child.name.endswith(":math")), children[0]))
    if name in _JOINED_BY:
        marks = ["", *_JOINED_BY[name]]
        return "".join(mark + _shown(child).strip() for mark, child in zip(marks, children, strict=False))
    if name in ("math", "mrow", "semantics", "mstyle") and children:
        return "".join(_shown(child).strip() or " " for child in children)
    text = "".join(map(_shown, node.children))
    if name in _PREFIXES and text.strip():
        return _PREFIXES[name] + text.strip()
    if name == "img":
        return str(node.get("alt", ""))
    if name in _NEW_LINE:
        return f"\n{text}\n"
    return f"{text} " if name in ("td", "th") else text
