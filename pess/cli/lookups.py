"""`pess best`."""

from dataclasses import dataclass

import pess
from pess.cli import options as shared
from pess.cli import output, shapes
from pess.cli.options import Commands, Options
from pess.cli.process import DONE
from pess.formats import load_reference, result_json
from pess.records import catalogue
from pess.records.tables import gap_of


def add_commands(commands: Commands) -> None:
    parser = shared.command(
        commands,
        "best",
        _best,
        "give the catalogue's packing of N spheres or circles, at once",
        "100 --sphere-radius 0.5 -o packing.csv",
        "120 --container square",
    )
    parser.add_argument(
        "n",
        type=shared.whole,
        metavar="N",
        help="up to 1000 in a sphere, and 400 in a cube, circle or square",
    )
    shared.add_reference(parser)
    shared.add_output(parser)
    shapes.add_for_solving(parser)


@dataclass(frozen=True)
class _Entry:
    packing: pess.Packing
    reference: str | None

    def _document(self) -> result_json.Document:
        packing, problem = self.packing, self.packing._problem
        known = load_reference(self.reference, packing.container)
        standing = {
            "gap_to_best_known": gap_of(known, packing.n, problem, packing.radius),
            "best_known": problem.figure(known[packing.n]) if packing.n in known else None,
        }
        return result_json.packing_document(packing, standing | catalogue.details(packing))


def from_catalogue(n: int, options: Options) -> pess.Packing:
    return pess.best(n, unit=options.unit, **shapes.problem_of(options).keywords())


def packing_named(name: str, options: Options) -> pess.Packing:
    """A file, or a count in the catalogue."""
    if name.isascii() and name.isdigit():
        return from_catalogue(shared.whole(name[:100]), options)
    return shapes.read_file(Options(**vars(options) | {"file": name}))


def _best(options: Options) -> int:
    packing = from_catalogue(options.n, options)
    output.check_destination(options, packing._problem)
    facts = output.packing_facts(packing, options.reference)
    output.deliver(_Entry(packing, options.reference), options, facts)
    return DONE
