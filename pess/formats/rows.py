"""The rows of a table: one separator for all of them, and what is a comment and what is a cell."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice
from operator import itemgetter

from pess.formats.columns import meanings_of
from pess.formats.grouping import GROUPED, ungroup
from pess.formats.limits import check_rows
from pess.formats.names import ASIDE
from pess.formats.readings import Forks
from pess.formats.text import Row, delimiter_of, is_number, split_cells, split_comment
from pess.support.checks import MOST_ROWS

Lines = Sequence[tuple[int, str]]
#: So many lines tell the separator and the columns.
_SAMPLE = 200
_BARE_ROW = re.compile(r"(?![\s\"]*(?:[#%!]|//)).*?\d")


def limited(lines: Iterable[tuple[int, str]], spare: int) -> Lines:
    """Stop reading once the rows are past the limit, even if the first few are titles."""
    remaining = iter(lines)
    taken = list(islice(remaining, MOST_ROWS + spare + 1))
    if len(taken) > MOST_ROWS + spare:
        check_rows(sum(1 for _, text in taken if _BARE_ROW.match(text)) - spare)
    return [*taken, *remaining]


def likeliest_delimiter(lines: Lines) -> str:
    """The one that makes the most rows of one width, and the fewest cells that are no numbers."""

    def merit(mark: str) -> tuple[int, int]:
        rows = [cells for _, text in lines[:_SAMPLE] if (cells := data_in(text, mark))]
        widths = Counter(map(len, rows))
        misfits = sum(not is_number(cell) for cells in rows for cell in cells)
        return max(widths.values(), default=0), -misfits

    best = max(";|\t, ", key=merit)
    return best if merit(best)[0] else " "


def data_in(line: str, delimiter: str) -> list[str] | None:
    """Its cells, if it looks like a row. The mark of a comment within it may be part of a label.

    This is generous, so that a first row with a slip in it is an error and not a title.
    """
    content, comment = split_comment(line)
    ways = [split_cells(text, delimiter) for text in (content, line)] if content.strip() else []
    data = [
        (numbers, cells)
        for cells in ways
        if (numbers := sum(map(is_numeric, cells))) >= 2 and 2 * numbers >= sum(map(bool, cells))
    ]
    # A space after the mark speaks for a comment, whatever numbers it holds.
    return max(data[: 2 if comment[:1].strip() else 1], key=itemgetter(0), default=(0, None))[1]


class Body:
    """The lines below a table's header or its title."""

    def __init__(self, lines: Lines, header: tuple[str, list[str]] | None, forks: Forks) -> None:
        """A header is its text and its names, which may lose empty ones."""
        if len(lines) > MOST_ROWS:
            check_rows(sum(1 for _, text in lines if _BARE_ROW.match(text)))
        self._forks, self._names = forks, header[1] if header else None
        self.delimiter = self._delimiter(lines, header[0] if header else None)
        #: By line: what the comments say.
        self.comments: dict[int, str] = {}
        self.rows: list[Row] = []
        marked = []
        for number, text in lines:
            content, comment = split_comment(text)
            if cells := self._cells(content):
                self.rows.append(Row(number, cells))
            if len(content) < len(text):
                self.comments[number] = comment
                marked.append((Row(number, cells), text))
        self._width = 0
        self._used = self._used_columns(lines)
        self._recover(marked)
        ungroup(self.rows, self._used, self.delimiter, forks)

    def _delimiter(self, lines: Lines, header: str | None) -> str:
        sample = [text for _, text in lines[:_SAMPLE] if re.search(r"\d", text)]
        mark = delimiter_of(header) if header else " "
        if mark == " " or 2 * sum(mark in text for text in sample) < len(sample):
            mark = likeliest_delimiter(lines)
        if mark == "\t" and header and self._names and self._lines_up(lines, header):
            self._names[:] = filter(None, self._names)
            return " "
        return self._between_numbers(lines) if mark == " " else mark

    def _lines_up(self, lines: Lines, header: str) -> bool:
        """Whether runs of tabs only line the columns up, and hold no empty cells."""
        texts = [text for _, text in lines if _BARE_ROW.match(text)]
        unequal = any(text.count("\t") != header.count("\t") for text in texts)
        return unequal and any("\t\t" in text.rstrip() for text in [header, *texts])

    def _between_numbers(self, lines: Lines) -> str:
        """Between tabs, a space may group thousands."""
        texts = [text for _, text in lines if "\t" in text and " " in text]
        cells = (cell.strip() for text in texts for cell in text.split("\t"))
        if (example := next(filter(GROUPED[" "].fullmatch, cells), None)) is None:
            return " "
        widths = {len(text.split()) for _, text in lines if _BARE_ROW.match(text)}
        options = ["one number", *["several"] * (len(widths) == 1)]
        return "\t "[self._forks.choose(repr(example), options, "use one kind of separator")]

    def _cells(self, text: str) -> list[str]:
        mark = self.delimiter
        cells = split_cells(text, mark if mark in text or mark == " " else None)
        if len(cells) == 1 and mark == " " and not is_number(cells[0]):
            return split_cells(text)
        if self._names and cells and len(cells) < len(self._names) and mark != " ":
            cells += [""] * (min(len(self._names), text.count(mark) + 1) - len(cells))
        return cells

    def _used_columns(self, lines: Lines) -> list[int]:
        """Those that hold numbers of the packing."""
        whole = [row for row in self.rows[:_SAMPLE] if row.line not in self.comments]
        if not whole:
            found = ((k, data_in(text, self.delimiter)) for k, text in lines[:_SAMPLE])
            whole = [Row(k, cells) for k, cells in found if cells]
        width = Counter(len(row.cells) for row in whole).most_common(1)[0][0] if whole else 0
        if self._names:
            self._width = max(len(self._names), min(width, len(self._names) + 1))
            named = enumerate(meanings_of(self._names), self._width - len(self._names))
            return [k for k, name in named if name.meaning not in ASIDE]
        self._width, whole = width, [row for row in whole if len(row.cells) == width]
        return [k for k in range(width) if all(is_numeric(row.cells[k]) for row in whole)]

    def _is_row(self, cells: list[str], from_column: int = 0) -> bool:
        return (
            len(self._used) > 1
            and self._used[-1] < len(cells) <= self._width
            and all(is_numeric(cells[k]) for k in self._used if k >= from_column)
        )

    def _recover(self, marked: list[tuple[Row, str]]) -> None:
        """A comment's mark may be part of a label or an id, as in `Can #1` and `#3`."""
        sure, doubtful = [], []
        numbered = bool(self.rows) and all(is_number(row.cells[0]) for row in self.rows[:_SAMPLE])
        firsts = [row.cells[0] for row in self.rows[:_SAMPLE]]
        may_have_ids = self._names is None and len({*firsts}) == len(firsts)
        may_have_ids &= all(re.fullmatch(r"\d+(?:[.,]0*)?", cell) for cell in firsts)
        for before, text in marked:
            if self._is_row(before.cells) or not re.search(r"\d", text):
                continue
            cells = self._cells(text)
            if self._is_row(cells, from_column=may_have_ids and self._width > 2):
                if before.cells or (not numbered and re.fullmatch(r"#\d+", cells[0])):
                    sure.append(Row(before.line, cells))
                else:
                    cells[0] = cells[0].lstrip("#%!/ ") if numbered else cells[0]
                    doubtful.append(Row(before.line, cells))
        if doubtful:
            subject, options = f"line {doubtful[0].line}", ("a comment", "a row")
            remedy = "delete the line, or the mark at its beginning"
            if not self.rows or self._forks.choose(subject, options, remedy):
                sure += doubtful
        if sure:
            for row in sure:
                del self.comments[row.line]
            self.rows = sorted({row.line: row for row in [*self.rows, *sure]}.values())


def is_numeric(cell: str) -> bool:
    return is_number(cell) or any(pattern.fullmatch(cell) for pattern in GROUPED.values())
