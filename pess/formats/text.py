"""The one place where bytes become lines, cells and numbers."""

import codecs
import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from pess.support.checks import GREATEST_LENGTH, InputError

MOST_ROWS = 1_000_000
LONGEST_LINE = 10_000
#: Exact arithmetic pays for every digit, and for the exponent's size.
LONGEST_NUMBER, GREATEST_EXPONENT = 200, 400

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
#: The minus sign, no-break and thin spaces, stray marks, and the end-of-file byte of DOS.
_LOOKALIKES = {0x2212: "-", 0xA0: " ", 0x202F: " ", 0x2009: " ", 0xFEFF: "", 0x200B: "", 0x1A: ""}
#: A spreadsheet's error cells, such as #DIV/0!, #N/A and ####, must not hide their row.
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/?[ADV]\b|#*[,;]-?\d)|//|^\s*[%!]")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eEdD]([+-]?[0-9]+))?")
_NOT_FINITE = re.compile(r"[+-]?(?:nan|inf|infinity|na|n/a|null)", re.IGNORECASE)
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


def decode(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    head = content[:200]
    if encoding == "utf-8" and head.count(0) > len(head) // 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if not encoding.startswith("utf-8"):
            raise InputError(f"it begins as {encoding.upper()} text, but is damaged") from None
        # Digits are the same in every code page, so a wrong guess only garbles a title.
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    if "\0" in text:
        raise NotTextError("it is not a text file")
    return text if text.isascii() and "\x1a" not in text else text.translate(_LOOKALIKES)


def numbered_lines(content: bytes) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, stripped of spaces."""
    text = decode(content).replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > 2 * MOST_ROWS + 1000:
        raise InputError(f"it has more lines than the limit of {MOST_ROWS:,} spheres allows")
    for number, line in enumerate(text.split("\n"), 1):
        if len(line) > LONGEST_LINE:
            raise LineError(number, f"longer than the limit of {LONGEST_LINE:,} characters")
        if line.strip():
            yield number, line.strip(" ")


def split_comment(line: str) -> tuple[str, str]:
    """Part a line into its content and its comment."""
    content, *comment = _COMMENT.split(line, maxsplit=1)
    return content, "".join(comment)


def is_number(cell: str) -> bool:
    """Whether a cell is meant as a number, even one that is not finite."""
    return bool(_NUMBER.fullmatch(cell) or _NOT_FINITE.fullmatch(cell))


def _delimiter(line: str) -> str | None:
    """Semicolons, bars, tabs, commas or spaces: the first that the line uses."""
    words = line.split()
    delimiter = next((mark for mark in ";|" if mark in line), None)
    if delimiter is None and "," in line:
        has_decimal_commas = len(words) > 1 and all(
            is_number(bare := word.strip('"')) and bare.strip(",") == bare for word in words
        )
        delimiter = None if has_decimal_commas else ","
    if "\t" in line and (delimiter is None or (delimiter == "," and ",\t" not in line)):
        delimiter = None if all(map(is_number, words)) else "\t"
    return delimiter


def split_cells(line: str, delimiter: str | None = None) -> list[str]:
    delimiter = delimiter or _delimiter(line)
    if delimiter is None:
        cells = line.split()
    elif '"' in line:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    cells = [cell.strip().strip("\"'").strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def rows_of(lines: Iterable[tuple[int, str]]) -> list[Row]:
    """The cells of every line that has any outside a comment."""
    rows = (Row(number, split_cells(split_comment(line)[0])) for number, line in lines)
    return [row for row in rows if row.cells]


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


def count_at(row: Row) -> int:
    """Read a line that holds a count alone."""
    if len(row.cells) != 1 or not re.fullmatch(r"[0-9]{1,9}(?:[.,]0*)?", row.cells[0]):
        raise LineError(row.line, f"expected a count alone, not {' '.join(row.cells)[:40]!r}")
    return int(float(number_at(row.line, row.cells[0])))


def joined(rows: Iterable[Iterable[object]], delimiter: str = " ") -> str:
    """Write rows. Python spells a float with just the digits that read back to the same one."""
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)
