"""Copied text whose columns line up, as `pdftotext -layout` gives it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise

from invtools.tables.pasted.headings import over_sets, phrases, spelled_out
from invtools.tables.pasted.words import Line, Word, is_value
from invtools.tables.records import Known, Record


def read_aligned(lines: list[Line], known: Known) -> list[Record]:
    """The rows, with each word in the column that it stands in. No rows if the text is not aligned."""
    rows = [line for line in lines if line.is_row]
    if not any(right.start - left.end > 1 for row in rows for left, right in pairwise(row.words)):
        return []
    columns = _strays_joined(_columns(cell for row in rows for cell in _cells(row)), lines)
    records = []
    for line in lines:
        cells = _cells(line) if line.is_row else _headings(line, columns, known)
        if line.is_aside or (len(cells) == 1 and cells[0].start < columns[0].stop):
            records.append(line.whole())
            continue
        texts = [""] * len(columns)
        for cell in cells:
            places = _covered(cell, columns)
            if any(texts[at] for at in places):
                if line.is_row or line.number < rows[0].number:
                    return []
                texts = [line.text]
                break
            for at in places:
                texts[at] = cell.text
        records.append(Record(line.number, texts))
    return list(_spans_widened(records))


def _cells(line: Line) -> list[Word]:
    """The words of a row, joined where one space parts the words of a name."""
    cells: list[Word] = []
    for at, word in enumerate(line.words):
        in_name = not is_value(word.text) or line.may_be_subscript(at)
        if cells and in_name and word.start - cells[-1].end == 1 and not is_value(cells[-1].text):
            cells[-1] = Word(spelled_out([cells[-1].text, word.text]), cells[-1].start, word.end)
        else:
            cells.append(word)
    return cells


def _headings(line: Line, columns: list[range], known: Known) -> list[Word]:
    """The headings in a line. Two narrow ones may have one space between them, as the words of one have."""
    runs: list[list[Word]] = []
    for word in line.words:
        if not runs or word.start - runs[-1][-1].end > 1:
            runs.append([])
        runs[-1].append(word)
    headings = []
    for run in runs:
        whole = Word(spelled_out([word.text for word in run]), run[0].start, run[-1].end)
        parts, rest = [], run
        for phrase in phrases([word.text for word in run], known):
            parts.append(Word(spelled_out(phrase), rest[0].start, rest[len(phrase) - 1].end))
            rest = rest[len(phrase) :]
        places = [at for part in parts for at in _covered(part, columns)]
        headings += parts if len(places) == len(set(places)) == len(parts) else [whole]
    return headings


def _columns(cells: Iterable[Word]) -> list[range]:
    """The stretches of the page that hold cells, with a strip of white between each two."""
    columns: list[range] = []
    for cell in sorted(cells, key=lambda cell: cell.start):
        if columns and cell.start < columns[-1].stop:
            columns[-1] = range(columns[-1].start, max(cell.end, columns[-1].stop))
        else:
            columns.append(range(cell.start, cell.end))
    return columns


def _strays_joined(columns: list[range], lines: list[Line]) -> list[range]:
    """The columns, with neighbours made one unless some line has a word in each: short cells may not overlap."""
    parted = set()
    for line in lines:
        if not line.is_aside:
            for left, right in pairwise(line.words):
                if line.is_row or right.start - left.end > 1:
                    before, after = _covered(left, columns)[-1], _covered(right, columns)[0]
                    if after == before + 1:
                        parted.add(before)
    joined = columns[:1]
    for at, column in enumerate(columns[1:]):
        if at in parted:
            joined.append(column)
        else:
            joined[-1] = range(joined[-1].start, column.stop)
    return joined


def _covered(cell: Word, columns: list[range]) -> list[int]:
    """The columns that a cell lies over, or else the nearest."""
    first = bisect_right(columns, cell.start, key=lambda column: column.stop)
    end = bisect_left(columns, cell.end, key=lambda column: column.start)
    if first < end:
        return list(range(first, end))
    gaps = {
        at: max(columns[at].start - cell.end, cell.start - columns[at].stop)
        for at in (first - 1, first)
        if 0 <= at < len(columns)
    }
    return [min(gaps, key=gaps.__getitem__)]


def _spans_widened(records: list[Record]) -> Iterator[Record]:
    """The rows, with each heading that is centred over several columns put over all of them."""
    for upper, lower in pairwise([*records, Record(0, [""])]):
        are_words = not any(is_value(cell) and "=" not in cell for cell in upper.cells)
        if are_words and len(upper.cells) == len(lower.cells) and _are_headings(lower.cells):
            yield Record(upper.line, _widened(upper.cells, lower.cells))
        else:
            yield upper


def _are_headings(cells: list[str]) -> bool:
    """Whether a row is words, or values across the top with nothing at their left."""
    return not any(map(is_value, cells)) or not cells[0]


def _widened(upper: list[str], lower: list[str]) -> list[str]:
    sets = lower.count(lower[-1])
    groups = [text for text, _ in groupby(upper) if text][-sets:]
    if len(groups) == sets and (spanned := over_sets(groups, lower)):
        stub = [
            text if text not in groups or not below else "" for text, below in zip(upper, lower, strict=True)
        ]
        return [group or text for group, text in zip(spanned, stub, strict=True)]
    first = next((at for at, text in enumerate(lower) if text), 0)
    places = [at for at in range(first, len(upper)) if upper[at]]
    if first == 0 or not places or first in places:  # groups that start at the left of their columns
        return upper
    nearest = [upper[min(places, key=lambda place: abs(place - at))] for at in range(len(upper))]
    return [nearest[at] if lower[at] else upper[at] for at in range(len(upper))]
