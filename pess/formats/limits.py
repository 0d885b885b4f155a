"""The limits on a file's content, checked on its bytes before parsing takes time and memory."""

from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from pess.support.checks import MOST_ROWS, InputError

MOST_COLUMNS = 1000
MOST_VALUES = 25_000_000
DEEPEST_NESTING = 50

_PIECE = 2**22
_AS_WORDS = bytes(b" "[0] if byte <= 32 else b"x"[0] for byte in range(256))
_NO_STRUCTURE = bytes(set(range(256)) - set(b'[]{},"'))
_STEPS = np.array([(byte in b"[{") - (byte in b"]}") for byte in range(256)], dtype=np.int8)


def pieces(content: bytes) -> Iterator[bytes]:
    return (content[begin : begin + _PIECE] for begin in range(0, len(content), _PIECE))


def check_rows(count: int) -> None:
    if count > MOST_ROWS:
        raise InputError(f"it holds more than the limit of {MOST_ROWS:,} spheres")


def _check_values(count: int) -> None:
    if count > MOST_VALUES:
        raise InputError(f"it holds more than the limit of {MOST_VALUES:,} values")


def check_text(content: bytes, lines_each: int) -> None:
    """In any encoding. Values are counted by whichever separator is the most frequent."""
    if max(content.count(b"\n"), content.count(b"\r")) > lines_each * MOST_ROWS + 1000:
        raise InputError(f"it has more lines than the limit of {MOST_ROWS:,} spheres allows")
    counts: Counter[bytes] = Counter()
    for piece in pieces(content) if len(content) > MOST_VALUES else ():
        counts.update({mark: piece.count(mark) for mark in (b",", b";", b"|", b"\t")})
        counts[b" "] += piece.translate(_AS_WORDS, b"\0").count(b"x ")
        _check_values(max(counts.values()))


def check_json(text: Iterable[bytes]) -> None:
    """Follow the brackets and commas outside strings, through pieces of UTF-8."""
    depth, values, quoted, escaped = 0, 0, False, False
    commas_in_open = [0] * (DEEPEST_NESTING + 1)
    for piece in filter(None, text):
        piece = piece[escaped:].replace(b"\\\\", b"").replace(b'\\"', b"")
        escaped = piece.endswith(b"\\")
        marks = np.frombuffer(piece.translate(None, _NO_STRUCTURE), np.uint8)
        if not len(marks):
            continue
        within = np.logical_xor.accumulate(marks == ord('"')) ^ quoted
        marks, quoted = marks[~within & (marks != ord('"'))], bool(within[-1])
        steps = _STEPS[marks]
        depths = depth + np.cumsum(steps, dtype=np.int32)
        if depths.max(initial=0) > DEEPEST_NESTING:
            raise InputError(f"it is nested deeper than the limit of {DEEPEST_NESTING} levels")
        if depths.min(initial=0) < 0:
            return  # The parser stops here too, and names the line.
        depth = int(depths[-1]) if len(depths) else depth
        steps, depths = steps[steps >= 0], depths[steps >= 0]
        for level in np.flatnonzero(np.bincount(depths)):
            opens = np.flatnonzero(steps[depths == level])
            commas = np.diff(opens, prepend=-1, append=np.count_nonzero(depths == level)) - 1
            commas[0] += commas_in_open[level]
            commas_in_open[level] = int(commas[-1])
            check_rows(int(commas.max()) + 1)
        _check_values(values := values + len(steps))
