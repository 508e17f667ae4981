"""Copied text whose columns line up, as `pdftotext -layout` gives it. Each word goes by its place."""

import re
from bisect import bisect_left, bisect_right
from itertools import groupby, pairwise

from invtools.tables.grid import Known, Row
from invtools.tables.read.pasted.words import TIE, Line, Word, as_cell, is_value, phrases

_THOUSANDS = re.compile(r"(?<![\w.,])[1-9]\d{0,2}(?: \d{3})+(?!\d)")


def read_aligned(lines: list[Line], known: Known, notes: list[str]) -> list[Row]:
    """The rows, or none if the text is not aligned.

    `1 300` is one number if the other cells stand further apart, and that reading saves a column but no heading.
    """
    rows = _placed(lines, known)
    tied = [Line(line.number, _THOUSANDS.sub(_tie, line.source)) if line.is_row else line for line in lines]
    first_words = [line.texts[0] for line in lines if line.is_row]
    is_numbered = len(first_words) > 1 and first_words == [str(at + 1) for at in range(len(first_words))]
    if tied == lines or is_numbered or any(1 in _gaps(_cells(line)) for line in tied if line.is_row):
        return rows
    tied_rows = _placed(tied, known)
    if _count_headings(tied_rows) < max(_count_headings(rows), 1) or _width(tied_rows) == _width(rows):
        return rows
    notes.append("read a single space between digits, as in `1 300`, as dividing thousands")
    return tied_rows


def _tie(number: re.Match[str]) -> str:
    return number[0].replace(" ", TIE)


def _gaps(words: list[Word]) -> list[int]:
    return [right.start - left.end for left, right in pairwise(words)]


def _width(rows: list[Row]) -> int:
    return max((len(row.cells) for row in rows), default=0)


def _count_headings(rows: list[Row]) -> int:
    return sum(len(list(groupby(row.filled.values()))) for row in rows if not row.numbers)


def _placed(lines: list[Line], known: Known) -> list[Row]:
    body = [line for line in lines if line.is_row]
    if not any(gap > 1 for line in body for gap in _gaps(line.words)):
        return []
    columns, rows = _columns(lines), []
    for line in lines:
        cells = _cells(line) if line.is_row else _headings(line, columns, known)
        places = [(at, cell.text) for cell in cells for at in _covered(cell, columns)]
        is_title = line.is_caption_or_footnote or (len(cells) == 1 and cells[0].start < columns[0].stop)
        collides = len(dict(places)) < len(places)
        if collides and not is_title and (line.is_row or line.number < body[0].number):
            return []
        by_place = dict(places)
        texts = [by_place.get(at, "") for at in range(len(columns))]
        rows.append(line.as_one_cell() if is_title or collides else Row(line.number, texts))
    return [_widened(upper, lower) for upper, lower in pairwise(rows)] + rows[-1:]


def _cells(line: Line) -> list[Word]:
    """The words of a row, joined where one space divides the words of a name."""
    cells: list[Word] = []
    for at, word in enumerate(line.words):
        in_name = not is_value(word.text) or line.may_be_subscript(at)
        if cells and in_name and word.start - cells[-1].end == 1 and not is_value(cells[-1].text):
            word = _joined([cells.pop(), word])
        cells.append(word)
    return cells


def _joined(words: list[Word]) -> Word:
    return Word(as_cell([word.text for word in words]), words[0].start, words[-1].end)


def _headings(line: Line, columns: list[range], known: Known) -> list[Word]:
    """The headings in a line. `Q TC`, with one space, is two headings if each stands over its own column."""
    starts = [at for at, gap in enumerate(_gaps(line.words), 1) if gap > 1]
    headings = []
    for start, end in pairwise([0, *starts, len(line.words)]):
        words = iter(line.words[start:end])
        parts = [_joined([next(words) for _ in phrase]) for phrase in phrases(line.texts[start:end], known)]
        places = [at for part in parts for at in _covered(part, columns)]
        are_apart = len(places) == len(set(places)) == len(parts)
        headings += parts if are_apart else [_joined(line.words[start:end])]
    return headings


def _columns(lines: list[Line]) -> list[range]:
    """The stretches of the page that hold cells. Two are one column unless some line has a word in each."""
    stretches: list[range] = []
    cells = [cell for line in lines if line.is_row for cell in _cells(line)]
    for _, start, end in sorted(cells, key=lambda cell: cell.start):
        if stretches and start < stretches[-1].stop:
            stretches[-1] = range(stretches[-1].start, max(end, stretches[-1].stop))
        else:
            stretches.append(range(start, end))
    divided = {
        (_covered(left, stretches)[-1], _covered(right, stretches)[0])
        for line in lines
        for left, right in pairwise(line.words)
        if line.is_row or (right.start - left.end > 1 and not line.is_caption_or_footnote)
    }
    starts = [0, *sorted(after for before, after in divided if after == before + 1), len(stretches)]
    return [range(stretches[at].start, stretches[end - 1].stop) for at, end in pairwise(starts)]


def _covered(cell: Word, columns: list[range]) -> list[int]:
    """The columns that a cell lies over, or else the nearest."""
    first = bisect_right(columns, cell.start, key=lambda column: column.stop)
    end = bisect_left(columns, cell.end, key=lambda column: column.start)
    if first < end:
        return list(range(first, end))
    beside = [at for at in (first - 1, first) if 0 <= at < len(columns)]
    return [min(beside, key=lambda at: max(columns[at].start - cell.end, cell.start - columns[at].stop))]


def _widened(upper_row: Row, lower_row: Row) -> Row:
    """The upper row, with a heading that is centred over several columns put over each of them."""
    upper, lower = upper_row.cells, lower_row.cells
    has_values = any(is_value(cell) and "=" not in cell for cell in upper)
    if has_values or len(upper) != len(lower) or (lower[0] and any(map(is_value, lower))):
        return upper_row
    sets = lower.count(lower[-1])
    groups = [text for text, _ in groupby(upper) if text][-sets:]
    if len(groups) == sets and (spanned := over_sets(groups, lower)):
        rest = ["" if text in groups and below else text for text, below in zip(upper, lower, strict=True)]
        return Row(upper_row.line, [group or text for group, text in zip(spanned, rest, strict=True)])
    first = min(lower_row.filled)
    places = [at for at in upper_row.filled if at >= first]
    if first == 0 or not places or first in places:  # the groups start at the left of their columns
        return upper_row
    nearest = [upper[min(places, key=lambda place: abs(place - at))] for at in range(len(upper))]
    return Row(upper_row.line, [nearest[at] if lower[at] else upper[at] for at in range(len(upper))])


def over_sets(groups: list[str], headings: list[str]) -> list[str]:
    """Each group's name over one set of headings, if the last headings repeat once for each group.

    >>> over_sets(["low", "high"], ["A", "Q", "TC", "Q", "TC"])
    ['', 'low', 'low', 'high', 'high']
    """
    for size in range(len(headings) // len(groups), 0, -1) if len(groups) > 1 else ():
        first = len(headings) - size * len(groups)
        if all(headings[first:]) and headings[first:] == headings[-size:] * len(groups):
            return [""] * first + [group for group in groups for _ in range(size)]
    return []
