"""`pess best` and `pess fit`."""

from dataclasses import dataclass

import pess
from pess.cli import options as shared
from pess.cli import output
from pess.cli.options import Commands, Options
from pess.cli.progress import Watch
from pess.formats import result_json
from pess.records import catalogue


def add_commands(commands: Commands) -> None:
    parser = shared.command(
        commands,
        "best",
        _best,
        "give the catalogue's packing of N spheres, at once",
        "100 --sphere-radius 0.5 -o packing.csv",
    )
    parser.add_argument("n", type=shared.whole, metavar="N", help="from 1 to 1000")
    shared.add_sphere_radius(parser)
    shared.add_output(parser)

    parser = shared.command(
        commands,
        "fit",
        _fit,
        "find how many spheres fit in a container",
        "--container-radius 50 --sphere-radius 6 -o balls.csv",
    )
    parser.add_argument("--container-radius", type=shared.number, required=True, metavar="R")
    shared.add_sphere_radius(parser)
    parser.add_argument(
        "--time",
        type=shared.duration,
        metavar="T",
        help="search this long for more (default: not within the catalogue, 15s beyond it)",
    )
    shared.add_seed(parser)
    shared.add_workers(parser)
    shared.add_output(parser)


@dataclass(frozen=True)
class _Entry:
    packing: pess.Packing

    def _document(self) -> result_json.Document:
        details = {"source": "catalogue", "found_by": catalogue.provenance(self.packing.n)}
        return result_json.packing_document(self.packing, details)


def _best(options: Options) -> int:
    output.check_destination(options)
    packing = pess.best(options.n, sphere_radius=options.sphere_radius)
    output.deliver(_Entry(packing), options, output.packing_facts(packing))
    return output.DONE


def _fit(options: Options) -> int:
    output.check_destination(options)
    with Watch() as watch:

        def follow(progress: pess.Progress) -> bool:
            watch.show("searching for room for more spheres", None)
            return watch.interrupted

        answer = pess.fit(
            options.container_radius,
            options.sphere_radius,
            time_limit=options.time,
            seed=options.seed,
            workers=options.workers,
            callback=follow,
        )
        watch.clear()
        if (
            answer.packing is None
            and options.output
            and not options.output.lower().endswith(".json")
        ):
            output.note(f"{options.output} is not written: there are no coordinates.")
            options.output = None
        output.deliver(answer, options, _fit_facts(answer))
    return output.INTERRUPTED if watch.interrupted else output.DONE


def _fit_facts(answer: pess.Fit) -> output.Facts:
    proven = answer.n == answer.upper_bound
    kind = "no more can fit" if proven else "the most found, not a proven maximum"
    facts: output.Facts = [
        ("spheres that fit", f"{answer.n} ({kind})"),
        ("upper bound", f"{answer.upper_bound} (proven)"),
        ("density", f"{answer.n * (answer.sphere_radius / answer.container_radius) ** 3:.6f}"),
        ("found by", answer.source),
    ]
    if answer.packing is not None and answer.packing.radius > answer.container_radius:
        needed = answer.packing.radius
        facts.append(("exact fit", f"after rounding, feasible coordinates need radius {needed!r}"))
    if answer.packing is None and answer.n:
        facts.append(("coordinates", "none: pess gives them for up to a million spheres"))
    return facts
