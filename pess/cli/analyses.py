"""`pess analyse` and `pess compare`."""

from pathlib import Path

import pess
from pess.cli import lookups, output, shapes
from pess.cli import options as shared
from pess.cli.options import Commands, Options
from pess.cli.process import DONE, NO, note
from pess.geometry.containers import Container
from pess.records.tables import EQUAL


def add_commands(commands: Commands) -> None:
    parser = shared.command(
        commands,
        "analyse",
        _analyse,
        "tell a packing's symmetry, shells, contacts, local order and porosity",
        "packing.json",
        "116",
        "bed.xyz --json -o report.html",
        aliases=["analyze"],
    )
    parser.add_argument("file", metavar="FILE|N", help="a file, or a size in the catalogue")
    parser.add_argument("-o", "--output", metavar="OUT", help="write the report: .html .json .txt")
    shared.add_json(parser)
    shapes.add_for_reading(parser)

    parser = shared.command(
        commands,
        "compare",
        _compare,
        "tell whether two packings are one structure",
        "mine.json theirs.pck",
        "mine.json 100",
    )
    for name in ("first", "second"):
        parser.add_argument(name, metavar="FILE|N", help="a file, or a size in the catalogue")
    shared.add_json(parser)
    shapes.add_for_reading(parser)


def _analyse(options: Options) -> int:
    if options.output and Path(options.output).resolve() == Path(options.file).resolve():
        raise pess.InputError(
            f"cannot write {options.output}: the report would replace the packing"
        )
    analysis = pess.analyse(lookups.packing_named(options.file, options), options.output)
    if options.json:
        output.print_json(analysis._document())
    else:
        output.print_facts(analysis._facts())
    if options.output is not None:
        note(f"wrote {options.output}")
    return DONE


def _compare(options: Options) -> int:
    packings = [lookups.packing_named(name, options) for name in (options.first, options.second)]
    for packing in packings:
        output.note_assumptions(packing)
    found = pess.compare(*packings)
    if options.json:
        sizes = [container.document() for container in found.containers]
        output.print_json(vars(found) | {"containers": sizes})
    else:
        output.print_facts(_comparison_facts(found))
    return DONE if found else NO


def _comparison_facts(found: pess.Comparison) -> output.Facts:
    def size(container: Container, n: int) -> str:
        name, words = output.container_fact(container)
        return f"{n} of radius 1 in a {'sphere of radius ' * (name == 'radius')}{words}"

    verdict = f"two: {found.matching_share:.1%} of the held items match"
    if found:
        verdict = f"one: the held items agree to {found.deviation:.1e} radii"
    facts: output.Facts = [("structures", verdict)]
    facts += zip(("first", "second"), map(size, found.containers, found.counts), strict=True)
    if (difference := found.size_difference) is not None:
        smaller = f"the {'first' if difference > 0 else 'second'} is smaller"
        words = f"{smaller}, by {abs(difference):.3e} radii" if abs(difference) > EQUAL else "equal"
        facts.append(("size", words))
    return facts
