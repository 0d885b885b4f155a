"""Lists of named tuples in CSV files."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, get_type_hints

from pess.support.files import write_atomically

RUNS = Path(__file__).resolve().parents[2] / "data" / "runs"

Record = TypeVar("Record", bound=NamedTuple)


def read(path: Path, kind: type[Record]) -> list[Record]:
    """A file that does not exist holds no records. A column that it lacks takes its default."""
    if not path.exists():
        return []
    types = get_type_hints(kind)
    with path.open(encoding="utf-8", newline="") as file:
        make: Any = kind
        return [make(**{k: types[k](row[k]) for k in row}) for row in csv.DictReader(file)]


def write(path: Path, kind: type[Record], records: Iterable[Any]) -> None:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows([kind._fields, *sorted(records)])
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, stream.getvalue())
