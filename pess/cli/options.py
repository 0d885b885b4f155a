"""Argument types, and the options that several commands share."""

import argparse
import itertools
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

import pess
from pess.campaigns.plan import MOST_RUNS
from pess.search.result import Parameters

if TYPE_CHECKING:
    Commands = argparse._SubParsersAction[argparse.ArgumentParser]
else:
    Commands = object

Options = argparse.Namespace
Parser = argparse.ArgumentParser

_DECIMAL = r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?)"
_SECONDS = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
_MULTIPLES = {"": 1, "k": 10**3, "M": 10**6, "G": 10**9, "T": 10**12}


def whole(text: str) -> int:
    if not re.fullmatch(r"[+-]?\d{1,100}", text.strip()):
        raise argparse.ArgumentTypeError(f"must be a whole number, not {text!r}")
    return int(text)


def number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be a number, not {text!r}") from None


def duration(text: str) -> float:
    match = re.fullmatch(_DECIMAL + r"\s*(|s|m|min|h|d)", text.strip())
    if match is None:
        raise argparse.ArgumentTypeError(
            f"must be a finite time such as 90, 90s, 5m or 2h, not {text!r}"
        )
    return float(match[1]) * _SECONDS[match[2]]


def work_units(text: str) -> int:
    match = re.fullmatch(_DECIMAL + r"(|k|M|G|T)", text.strip())
    units = Decimal(match[1]) * _MULTIPLES[match[2]] if match else None
    if units is None or units != units.to_integral_value():
        raise argparse.ArgumentTypeError(
            f"must be a whole number such as 500000000, 5e8 or 500M, not {text!r}"
        )
    return int(units)


def ranges(text: str) -> list[int]:
    """Read a list such as 5-100,120."""
    numbers: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*(\d{1,20})\s*(?:(?:-|\.\.)\s*(\d{1,20})\s*)?", part)
        if match is None:
            raise argparse.ArgumentTypeError(f"must be a list such as 5-100,120, not {text!r}")
        first, last = int(match[1]), int(match[2] or match[1])
        if last < first:
            raise argparse.ArgumentTypeError(f"the range {part} runs backwards")
        if len(numbers) + last - first >= MOST_RUNS:
            raise argparse.ArgumentTypeError(f"lists more than the limit of {MOST_RUNS:,}")
        numbers += range(first, last + 1)
    return numbers


def _value(text: str) -> float | int | bool:
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    return whole(text) if text.isdigit() else number(text)


def assignment(text: str) -> tuple[str, list[float | int | bool]]:
    name, equals, values = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"must be NAME=VALUE, not {text!r}")
    return name.strip().lower().replace("-", "_"), [_value(v.strip()) for v in values.split(",")]


def combinations(assignments: Sequence[tuple[str, list[float | int | bool]]]) -> list[Parameters]:
    """Every way to pick one value for each name."""
    values = dict(assignments)
    if len(values) < len(assignments):
        raise pess.InputError("--set names a parameter twice")
    picks = itertools.product(*values.values())
    return [dict(zip(values, picked, strict=True)) for picked in picks]


def command(
    commands: Commands,
    name: str,
    run: Callable[[Options], int],
    summary: str,
    *examples: str,
    aliases: Sequence[str] = (),
) -> Parser:
    parser = commands.add_parser(
        name,
        aliases=aliases,
        help=summary,
        description=summary[0].upper() + summary[1:] + ".",
        epilog="example:\n" + "\n".join(f"  pess {name} {example}" for example in examples),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.set_defaults(run=run)
    return parser


def add_json(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON document, and no more")


def add_output(parser: Parser, *, digits: bool = True) -> None:
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="write the packing: .json .csv .tsv .txt .pac .pck .xyz .npy .data (LAMMPS) .vtk "
        ".vtu, and for circles .dxf; or draw it: .png .svg .pdf .html",
    )
    if digits:
        add_digits(parser)
    parser.set_defaults(digits=None)
    add_origin(parser)
    add_author(parser)
    add_json(parser)


def add_layout(parser: Parser, layouts: Sequence[str], summary: str) -> None:
    parser.add_argument("--layout", choices=layouts, default=layouts[0], help=summary)
    parser.add_argument(
        "--density", type=number, metavar="PHI", help="of a random bed that is looser than jammed"
    )


def add_digits(parser: Parser) -> None:
    parser.add_argument(
        "--digits",
        type=whole,
        metavar="K",
        help="solve the contacts of a jammed packing, and write K decimals, up to 1000",
    )


def add_origin(parser: Parser) -> None:
    parser.add_argument(
        "--origin",
        choices=("center", "centre", "corner"),
        metavar="WHERE",
        help="`corner` counts centres from the container's least corner, except in .json and .pck",
    )


def add_author(parser: Parser) -> None:
    parser.add_argument("--author", default="pess", metavar="NAME", help="for a .pck file")


def add_budget(parser: Parser, what: str) -> None:
    budget = parser.add_mutually_exclusive_group()
    budget.add_argument(
        "--time", type=duration, metavar="T", help=f"wall time {what}: 90, 90s, 5m, 2h"
    )
    budget.add_argument(
        "--work",
        type=work_units,
        metavar="W",
        help="deterministic work in place of time: a core does 25M to 130M a second",
    )


def add_reference(parser: Parser) -> None:
    parser.add_argument("--reference", metavar="FILE", help="a newer radius.txt from Packomania")


def add_seed(parser: Parser) -> None:
    parser.add_argument("--seed", type=whole, metavar="K", help="default: a fresh one")


def add_workers(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--workers", type=whole, metavar="J", help="default: the cores available")
