"""The one place where bytes become lines, cells and numbers."""

import codecs
import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from pess.formats import limits
from pess.support.checks import GREATEST_LENGTH, InputError

LONGEST_LINE = 10_000
#: Exact arithmetic pays for every digit, and for the exponent's size.
LONGEST_NUMBER, GREATEST_EXPONENT = 1100, 400

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
#: The minus sign, no-break and thin spaces, stray marks, and the end-of-file byte of DOS.
_LOOKALIKES = {0x2212: "-", 0xA0: " ", 0x202F: " ", 0x2009: " ", 0xFEFF: "", 0x200B: "", 0x1A: ""}
_LOOKALIKE = re.compile(f"[{''.join(map(chr, _LOOKALIKES))}]")
#: A spreadsheet's error cells, such as #DIV/0!, #N/A and ####, must not hide their row. Nor does
#: a mark within quotes begin a comment.
_COMMENT = re.compile(r'"[^"]*"|(#(?![A-Z/0]+[!?]|N/?[ADV]\b|#*[,;]-?\d)|//|^\s*[%!])')
_QUOTED = re.compile(r'"[^"]*"')
_NUMBER = re.compile(r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eEdD]([+-]?[0-9]+))?")
_NOT_FINITE = re.compile(r"[+-]?(?:nan|inf|infinity|na|n/a|null)", re.IGNORECASE)
#: Lines of numbers that are plain already, and surely within the limits.
_PLAIN_LINES = re.compile(
    r"(?:-?\d{1,20}+(?:\.\d{0,150}+)?(?:[eE](?:-\d\d?|\+?0?\d))?\n)*+", re.ASCII
)
_PLAIN = str.maketrans(",dD", ".ee")


class LineError(InputError):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")


class NotTextError(InputError):
    """The bytes are no text in any encoding."""


@contextmanager
def by_rows() -> Iterator[None]:
    """For formats without lines, whose rows are numbered in their place."""
    try:
        yield
    except InputError as error:
        raise InputError(re.sub(r"^line ", "row ", str(error))) from None


class Row(NamedTuple):
    line: int
    cells: list[str]


def _encoding(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    head = content[:200]
    if encoding == "utf-8" and head.count(0) > len(head) // 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if encoding == "utf-8" and content.isascii():
        return encoding
    try:
        for _ in codecs.iterdecode(limits.pieces(content), encoding):
            pass
    except UnicodeDecodeError:
        if not encoding.startswith("utf-8"):
            raise InputError(f"it begins as {encoding.upper()} text, but is damaged") from None
        # Digits are the same in every code page, so a wrong guess only garbles a title.
        return "cp1252"
    return encoding


def decoded(content: bytes) -> Iterator[str]:
    """The text in pieces, as a whole one may take four times the memory of its bytes."""
    if (encoding := _encoding(content)) == "cp1252":
        content = content.removeprefix(codecs.BOM_UTF8)
    for text in codecs.iterdecode(limits.pieces(content), encoding, errors="replace"):
        if "\0" in text:
            raise NotTextError("it is not a text file")
        if (not text.isascii() or "\x1a" in text) and _LOOKALIKE.search(text):
            for code, plain in _LOOKALIKES.items():
                text = text.replace(chr(code), plain)
        yield text


def numbered_lines(content: bytes, lines_each: int = 2) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, stripped of spaces. A sphere may take so many of them."""
    limits.check_text(content, lines_each)
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    first, rest = 1, ""
    for text in itertools.chain(decoded(content), ["\n"]):
        *lines, rest = (rest + newlines.decode(text)).split("\n")
        for number, line in enumerate(lines, first):
            if len(line) > LONGEST_LINE:
                raise _too_long(number)
            if line and not line.isspace():
                yield number, line.strip(" ")
        first += len(lines)
        if len(rest) > LONGEST_LINE:
            raise _too_long(first)


def _too_long(line: int) -> InputError:
    return LineError(line, f"longer than the limit of {LONGEST_LINE:,} characters")


def split_comment(line: str) -> tuple[str, str]:
    """Part a line into its content and its comment."""
    if "#" in line or "/" in line or "%" in line or "!" in line:
        for found in _COMMENT.finditer(line):
            if found[1]:
                return line[: found.start()], line[found.end() :]
    return line, ""


def is_number(cell: str) -> bool:
    """Whether a cell is meant as a number, even one that is not finite."""
    return bool(_NUMBER.fullmatch(cell) or _NOT_FINITE.fullmatch(cell))


def delimiter_of(line: str) -> str:
    """Semicolons, bars, tabs, commas or spaces: the first that the line uses outside quotes."""
    words, bare = line.split(), _QUOTED.sub('""', line)
    delimiter = next((mark for mark in ";|" if mark in bare), " ")
    if delimiter == " " and "," in bare:
        has_decimal_commas = len(words) > 1 and all(
            is_number(number := word.strip('"')) and number.strip(",") == number for word in words
        )
        delimiter = " " if has_decimal_commas else ","
    if "\t" in bare and (delimiter == " " or (delimiter == "," and ",\t" not in bare)):
        delimiter = " " if all(map(is_number, words)) else "\t"
    return delimiter


def split_cells(line: str, delimiter: str | None = None) -> list[str]:
    """A space stands for any run of spaces and tabs. Empty cells at the end are dropped."""
    delimiter = delimiter or delimiter_of(line)
    if '"' not in line:
        cells = line.split(None if delimiter == " " else delimiter)
    elif delimiter == " ":
        cells = re.findall(r'"[^"]*"(?!\S)|\S+', line)
    else:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    if '"' in line or "'" in line or (delimiter != " " and (" " in line or "\t" in line)):
        cells = [cell.strip().strip("\"'").strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    if len(cells) > limits.MOST_COLUMNS:
        raise InputError(f"a row has more than the limit of {limits.MOST_COLUMNS:,} columns")
    return cells


def rows_of(lines: Iterable[tuple[int, str]]) -> list[Row]:
    """The cells of every line that has any outside a comment."""
    rows = (Row(number, split_cells(split_comment(line)[0])) for number, line in lines)
    return [row for row in rows if row.cells]


def spaced_rows(lines: Sequence[tuple[int, str]]) -> list[Row]:
    """For a format with a sphere on each line, and spaces between its values."""
    limits.check_rows(len(lines))
    return [Row(number, split_cells(line, " ")) for number, line in lines]


def plain_number(cell: str) -> str:
    """Spell a number with a point and an `e`, keeping every digit."""
    match = _NUMBER.fullmatch(cell)
    if match is None:
        if not cell:
            raise InputError("a cell is empty")
        kind = "a finite number" if _NOT_FINITE.fullmatch(cell) else "a number"
        raise InputError(f"{cell[:40]!r} is not {kind}")
    if len(cell) > LONGEST_NUMBER:
        raise InputError(f"a number is longer than the limit of {LONGEST_NUMBER} characters")
    plain = cell.translate(_PLAIN)
    if abs(float(plain)) > GREATEST_LENGTH or abs(int(match[1] or 0)) > GREATEST_EXPONENT:
        raise InputError(f"{cell[:40]} is out of range: the limit is {GREATEST_LENGTH:g}")
    return plain


def number_at(line: int, cell: str) -> str:
    try:
        return plain_number(cell)
    except InputError as error:
        raise LineError(line, str(error)) from None


def numbers_in(rows: Sequence[Row], column: int) -> list[str]:
    """Like `number_at` for a whole column, and far faster."""
    cells = [row.cells[column] for row in rows]
    text = "\n".join(cells) + "\n"
    if text.count("\n") == len(cells):
        if _PLAIN_LINES.fullmatch(text):
            return cells
        if _PLAIN_LINES.fullmatch(text := text.translate(_PLAIN)):
            return text.split()
    return [number_at(row.line, cell) for row, cell in zip(rows, cells, strict=True)]


def count_at(row: Row) -> int:
    """Read a line that holds a count alone."""
    if len(row.cells) != 1 or not re.fullmatch(r"[0-9]{1,9}(?:[.,]0*)?", row.cells[0]):
        raise LineError(row.line, f"expected a count alone, not {' '.join(row.cells)[:40]!r}")
    return int(float(number_at(row.line, row.cells[0])))


def joined(rows: Iterable[Iterable[object]], delimiter: str = " ") -> str:
    """Write rows. Python spells a float with just the digits that read back to the same one."""
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)
