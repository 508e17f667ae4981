"""Copied text whose columns line up, as `pdftotext -layout` gives it."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from invlib._tools.tables.pasted.headings import over_sets, phrases, spelled_out
from invlib._tools.tables.pasted.words import Line, Word, is_value
from invlib._tools.tables.records import Known, Record


def read_aligned(lines: list[Line], known: Known) -> list[Record]:
    """The rows, with each word in the column that it stands in. No rows if the text is not aligned."""
    rows = [line for line in lines if line.is_row]
    if not any(right.start - left.end > 1 for row in rows for left, right in pairwise(row.words)):
        return []
    columns = _columns(word for row in rows for word in _cells(row))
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


def _covered(cell: Word, columns: list[range]) -> list[int]:
    """The columns that a cell lies over, or else the nearest."""
    gaps = [max(column.start - cell.end, cell.start - column.stop) for column in columns]
    return [at for at, gap in enumerate(gaps) if gap < 0] or [gaps.index(min(gaps))]


def _spans_widened(records: list[Record]) -> Iterator[Record]:
    """The rows, with each heading that is centred over a set of columns put over all of them."""
    for upper, lower in pairwise([*records, Record(0, [""])]):
        sets = lower.cells.count(lower.cells[-1])
        groups = list(dict.fromkeys(filter(None, upper.cells)))[-sets:]
        is_words = not any(map(is_value, lower.cells))
        if is_words and len(groups) == sets and (spanned := over_sets(groups, lower.cells)):
            own = ["" if cell in groups else cell for cell in upper.cells]
            yield Record(upper.line, [group or cell for group, cell in zip(spanned, own, strict=False)])
        else:
            yield upper
