"""`pess verify`, `pess convert` and `pess show`."""

from pathlib import Path

import pess
from pess.cli import lengths, lookups, output, shapes
from pess.cli import options as shared
from pess.cli.options import Commands, Options
from pess.cli.process import DONE, NO, note
from pess.formats import check_output
from pess.geometry.containers import Container
from pess.geometry.margins import with_sphere_radius
from pess.geometry.problem import Problem
from pess.records.tables import IMPROVEMENT
from pess.support.checks import length


def add_commands(commands: Commands) -> None:
    parser = shared.command(
        commands,
        "verify",
        _verify,
        "judge any packing exactly",
        "packing.json",
        "theirs.txt --container cube --size 9.54 --sphere-radius 1",
        "centers.csv --sphere-radius 2.5 --container-radius 20 --tolerance 1e-6",
    )
    parser.add_argument("file", metavar="FILE")
    parser.add_argument(
        "--tolerance",
        type=lengths.length,
        default=0.0,
        metavar="EPS",
        help="allow overlaps this deep, in the file's units (default: none at all)",
    )
    parser.add_argument(
        "--as-written",
        action="store_true",
        help="let the file's decimals decide, and not the doubles that they are read into as well",
    )
    shared.add_reference(parser)
    shared.add_json(parser)
    shapes.add_for_reading(parser)

    parser = shared.command(
        commands,
        "convert",
        _convert,
        "write a packing in another format, or in other units",
        "packing.json packing.xyz --scale-to 0.5",
        "packing.json packing.pck --digits 30",
    )
    parser.add_argument("file", metavar="FILE")
    parser.add_argument(
        "output",
        metavar="OUT",
        help=".json .csv .tsv .txt .pac .pck .xyz .npy .data .vtk .vtu .dxf",
    )
    parser.add_argument(
        "--scale-to", type=lengths.length, metavar="r", help="the sphere radius to write"
    )
    shared.add_digits(parser)
    shared.add_origin(parser)
    shared.add_author(parser)
    shapes.add_for_reading(parser)

    parser = shared.command(
        commands,
        "show",
        _show,
        "draw a packing, or make a page to explore it",
        "200 --cutaway -o 200.png",
        "packing.json -o packing.html",
    )
    parser.add_argument("file", metavar="FILE|N", help="a file, or a size in the catalogue")
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help=".png .svg .pdf .html or .dxf (default: a new .html file)",
    )
    parser.add_argument("--cutaway", action="store_true", help="take a wedge out")
    parser.add_argument("--layers", action="store_true", help="draw spheres layer by layer")
    parser.add_argument(
        "--contacts", action="store_true", help="draw the contacts, and mark the loose items"
    )
    shared.add_origin(parser)
    parser.add_argument("--title", metavar="TEXT")
    shapes.add_for_reading(parser)


def _verify(options: Options) -> int:
    packing = shapes.read_file(options)
    verdict = pess.verify(
        packing,
        tolerance=options.tolerance,
        reference=options.reference,
        as_written=options.as_written,
    )
    if options.json:
        values = vars(verdict).items()
        output.print_json({k: v.document() if isinstance(v, Container) else v for k, v in values})
    else:
        output.print_facts(
            _verdict_facts(verdict, options.reference) + output.unit_facts(packing.unit)
        )
    return DONE if verdict else NO


def _verdict_facts(verdict: pess.Verdict, reference: str | None) -> output.Facts:
    answer = "yes, exactly" if verdict.exactly_feasible else "no"
    if verdict.feasible_as_written and not verdict.exactly_feasible:
        answer = "as written, exactly, but not once it is read into doubles"
        answer = f"yes: {answer}" if verdict.feasible else f"no: only {answer} (see --as-written)"
    elif verdict.feasible and not verdict.exactly_feasible:
        answer = f"within the tolerance of {verdict.tolerance:g}, but not exactly"
    pair = wall = "none"
    if verdict.pair_rows:
        pair = "{:.3e}, rows {} and {}".format(verdict.pair_overlap, *verdict.pair_rows)
    if verdict.wall_row:
        wall = f"{verdict.wall_overlap:.3e}, row {verdict.wall_row}"
    problem = Problem(verdict.container, verdict.sphere_radius, verdict.gap, verdict.wall_gap)
    facts: output.Facts = [
        ("feasible", answer),
        *output.item_facts(verdict.n, problem),
        output.container_fact(verdict.container, "", f", density {verdict.density:.8g}"),
        ("pair overlap", pair),
        ("wall overlap", wall),
    ]
    if verdict.feasible_container is None and verdict.container.base is None:
        facts.append((f"feasible {verdict.container.measure}", "none: two centres coincide"))
    elif verdict.feasible_container is not None:
        density = f", density {verdict.feasible_density:.8g}"
        facts.append(output.container_fact(verdict.feasible_container, "feasible ", density))
        sizes = verdict.n, problem, verdict.feasible_container.extents[0] / 2
        facts += output.best_known_facts(*sizes, reference)
        if (verdict.gap_to_best_known or 0) < -IMPROVEMENT:
            facts += output.catalogue_facts(*sizes, reference)
    if verdict.contacts is not None and verdict.loose_spheres is not None:
        counts = verdict.n, verdict.contacts, verdict.loose_spheres
        facts.append(("contacts", output.contact_words(*counts, verdict.container)))
        facts.append(("mean contacts", f"{verdict.mean_contacts:.3f}, apart from the wall's"))
    return facts + [("assumed", assumption) for assumption in verdict.assumptions]


def _convert(options: Options) -> int:
    check_output(options.output)
    packing = shapes.read_file(options)
    output.note_assumptions(packing)
    written = shapes.in_units(packing, options.units) if options.scale_to is None else packing
    if options.scale_to is not None:
        written = with_sphere_radius(written, length("the sphere radius", options.scale_to))
    check_output(options.output, written._problem)
    facts = output.write(written, options)
    if not facts and not pess.verify(packing):
        note(f"pess: warning: {options.file} is not feasible, and is written as it is")
    print(f"wrote {packing.n} {packing._problem.items()} to {options.output}")
    output.print_facts(facts)
    return DONE


def _show(options: Options) -> int:
    packing = lookups.packing_named(options.file, options)
    output.note_assumptions(packing)
    path = options.output or _unused(Path(options.file).stem)
    packing = shapes.in_units(packing, options.units)
    pess.show(
        packing,
        path,
        cutaway=options.cutaway,
        title=options.title,
        layers=options.layers,
        contacts=options.contacts,
        origin=options.origin,
    )
    print(f"wrote {path}")
    return DONE


def _unused(stem: str) -> Path:
    path, copy = Path(f"{stem}.html"), 1
    while path.exists():
        copy += 1
        path = Path(f"{stem}-{copy}.html")
    return path
