"""The tables in an HTML page, a publisher's XML, or a Markdown document."""

import re
import warnings
from collections.abc import Iterator
from html import escape
from itertools import pairwise

from bs4 import BeautifulSoup, NavigableString, PageElement, Tag
from markdown_it import MarkdownIt

from invlib._core.errors import InputError
from invtools.tables.grid import CAPTION, LIMITS, PRINTED_CELLS, Grid, Row, note_once, within
from invtools.tables.read import MARKDOWN_RULE
from invtools.tables.read.latex import APART, unknown_markup, without_latex

_UNSEEN = {"script", "style", "template", "annotation", "annotation-xml", "mphantom"}
_STYLES = {"b", "i", "u", "em", "strong", "span", "font", "code", "bold", "italic", "mn", "mo", "mi", "mtext"}
_AROUND = {  # what stands before and after the text in a tag
    **dict.fromkeys(["br", "break", "p", "div", "tr", "li"], ("\n", "\n")),
    **dict.fromkeys(["td", "th"], ("", f" {APART}")),
    **dict.fromkeys(["del", "s", "strike"], ("(struck out ", ")")),
    **dict.fromkeys(["msqrt", "mroot"], ("√", "")),
    **{"sub": ("_", ""), "inf": ("_", ""), "sup": ("^", "")},
}
_BETWEEN = {"msub": ["_"], "msup": ["^"], "msubsup": ["_", "^"], "mfrac": ["/"]}
_HIDING_STYLE = re.compile(
    r"display:\s*none|visibility:\s*hidden|(?<!-)color:\s*transparent|(opacity|font-size):\s*0(?![.\d])", re.I
)
_CELL = re.compile(r"<t[dh][\s>]", re.IGNORECASE)
_LEFT_OPEN = re.compile(r"(<(t[dh])[\s>](?:(?!</?t(?:[dhr]|able)[\s>]).)*+)(?=<t[dhr][\s>])", re.I | re.S)
_MATHS = re.compile(r"\$[^$]+\$|\\\(.+?\\\)")
_LONGEST_MARKDOWN = 2000
"""Longer text is taken as it stands, since parsing a long run of brackets is slow."""


def read_html(text: str) -> list[Grid]:
    """Every table, with its caption. Rows are numbered within their table."""
    if not (size := len(_CELL.findall(text))):
        return []
    within(size, PRINTED_CELLS)
    text = re.sub(r"(?s)<!\[CDATA\[(.*?)\]\]>", lambda data: escape(data[1]), text)
    text = re.sub(r"<!\[[^<>]*>?", "", text)  # such as <![endif]>, on which the parser may fail
    text = _LEFT_OPEN.sub(r"\1</\2>", text)  # HTML may leave out the end of a cell, and this parser may not
    text = re.sub(r"(?i)(?=<tr[\s>])", "</tr>", text) if "</tr" not in text.lower() else text
    with warnings.catch_warnings(action="ignore"):  # that XML is not HTML
        page = BeautifulSoup(text if "<table" in text.lower() else f"<table>{text}</table>", "html.parser")
    grids, caption = [], ""
    for node in page.descendants:
        if isinstance(node, Tag) and node.name == "table":
            own, notes = node.find("caption", recursive=False), list[str]()
            grids.append(Grid(list(_rows(node, notes)), _text(own, []) if own else caption, notes))
            caption = ""
        elif type(node) is NavigableString and node.parent and node.strip().lower().startswith("tab"):
            caption = _caption(node.parent) or caption
    return grids


def from_markdown(text: str) -> str:
    """Markdown as HTML. The rows are cut here, since Markdown's own rules drop cells and rows without a word."""
    within(text.count("|") - text.count("\n"), PRINTED_CELLS)
    parser = MarkdownIt("commonmark")

    def escaped(maths: re.Match[str]) -> str:
        """Markdown must not take the stars and backslashes of mathematics for its own."""
        return re.sub(r"([*_\\<&\[])", r"\\\1", maths[0])

    def inline(source: str) -> str:
        if len(source) > _LONGEST_MARKDOWN:
            return source
        return parser.renderInline(_MATHS.sub(escaped, source.strip()))

    lines = [re.sub(r"^```.*|^[\s>]+", "", line).rstrip() for line in text.split("\n")]
    html, width, rule_at, after_gap = [], 0, 0, True  # `width` is that of the table that is open
    for number, (line, below) in enumerate(pairwise([*lines, ""]), 1):
        cells = re.split(r"(?<!\\)\|", line.removeprefix("|").removesuffix("|"))
        if "|" in line and MARKDOWN_RULE.match(below) and (after_gap or not width):
            html.append("</table><table>" if width else "<table>")
            width, rule_at = len(cells), number + 1
        elif width and line and after_gap and len(cells) != width:
            html.append("</table>")
            width = 0
        if not width:
            html.append(line if line.startswith("<") else f"<p>{inline(line.lstrip('# '))}</p>")
        elif any(cell.strip() for cell in cells[width:]):
            raise InputError(f"line {number} has more cells than there are headings; add one")
        elif line and number != rule_at:
            cells += [""] * (width - len(cells))
            html.append("<tr>" + "".join(f"<td>{inline(cell)}</td>" for cell in cells[:width]) + "</tr>")
        after_gap = not line
    return "\n".join(html)


def _caption(holder: Tag) -> str:
    """The text of a caption that starts in `holder`, or empty text if that is a mention in a sentence."""
    if holder.name == "a" or holder.find_parent("table"):
        return ""
    whole = holder.find_parent(["p", "figcaption", "caption"]) or holder
    text = next(iter(whole.stripped_strings), "") if whole.find("table") else _text(whole, [])
    return text if CAPTION.match(text) else ""


def _rows(table: Tag, notes: list[str]) -> Iterator[Row]:
    """The rows, with a spanning cell in each place that it covers. A lone cell is a title, and is given once."""
    placed: dict[int, tuple[str, int]] = {}  # by column: a cell's text, and the last line that it covers
    size = 0
    for line, row in enumerate((row for row in table.find_all("tr") if row.find_parent("table") is table), 1):
        placed = {at: cell for at, cell in placed.items() if cell[1] >= line}
        cells = [cell for cell in row.find_all(["td", "th"]) if cell.find_parent("tr") is row]
        at = 0
        for cell in cells:
            while at in placed:
                at += 1
            height = _count(cell, "rowspan") or LIMITS[PRINTED_CELLS]  # 0 means all the rows
            width = 1 if len(cells) == height == 1 and not placed else _count(cell, "colspan") or 1
            within(at + width, "columns")
            placed |= dict.fromkeys(range(at, at + width), (_text(cell, notes), line + height - 1))
        texts = [placed[at][0] if at in placed else "" for at in range(max(placed, default=-1) + 1)]
        within(size := size + len(texts), PRINTED_CELLS)
        if any(texts):
            yield Row(line, texts)


def _count(cell: Tag, attribute: str) -> int:
    digits = re.match(r"\s*([0-9]{1,6})", str(cell.get(attribute, "")))
    return int(digits[1]) if digits else 1


def _text(node: PageElement, notes: list[str]) -> str:
    """What a browser shows, with `_` and `^` before what is lowered and raised."""
    return without_latex(_shown(node, notes), notes)


def _shown(node: PageElement, notes: list[str]) -> str:
    if not isinstance(node, Tag):
        return re.sub(r"\s+", " ", str(node)) if type(node) is NavigableString else ""
    name, tags = node.name.rpartition(":")[2], [child for child in node.children if isinstance(child, Tag)]
    if name in _UNSEEN or _is_hidden(node):
        return ""
    if name == "img":
        return unknown_markup("<img>") + str(node.get("alt", ""))
    if name == "alternatives" and tags:  # the same formula as MathML, TeX and a picture
        return _shown(next((tag for tag in tags if tag.name.endswith(":math")), tags[0]), notes)
    if name in _BETWEEN:
        marks = ["", *_BETWEEN[name]]
        parts = [mark + _shown(tag, notes).strip() for mark, tag in zip(marks, tags, strict=False)]
        return APART + "".join(parts) + APART if name == "mfrac" else "".join(parts)
    is_formula = name in ("math", "mrow", "semantics", "mstyle") and bool(tags)
    parts = [_shown(child, notes) for child in (tags if is_formula else node.children)]
    parts = [part.strip() or " " for part in parts] if is_formula else parts
    text = "".join(parts)
    printed = filter(None, (re.sub(r"[${}]|\\[()]", "", part) for part in parts))  # without LaTeX's brackets
    if any(left[-1].isdigit() and right[0].isdigit() for left, right in pairwise(printed)):
        note_once(notes, "digits in separate tags are read as one number", repr(text))
    if name in _AROUND and (text.strip() or name not in ("sub", "inf", "sup")):
        return _AROUND[name][0] + text.strip() + _AROUND[name][1]
    return text if is_formula or name in _STYLES or not text.strip() else APART + text + APART


def _is_hidden(tag: Tag) -> bool:
    if tag.has_attr("hidden") or _HIDING_STYLE.search(str(tag.get("style", ""))):
        return True
    if not (tag.parent and (tag.get("aria-hidden") == "true" or tag.name in ("svg", "button"))):
        return False
    text = tag.get_text().strip()  # it is shown, but beside other text it is an icon or repeats a formula
    return text not in ("-", "−", "–", tag.parent.get_text().strip())
