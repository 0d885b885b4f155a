"""`pess solve` and `pess replay`."""

import math
import time

import pess
from pess.api.show import is_picture
from pess.cli import fitting, lengths, output, shapes
from pess.cli import options as shared
from pess.cli.options import Commands, Options
from pess.cli.process import DONE, INTERRUPTED, NO, note
from pess.cli.progress import Watch
from pess.formats import load_replayable


def add_commands(commands: Commands) -> None:
    parser = shared.command(
        commands,
        "solve",
        _solve,
        "search for a small container that holds N spheres or circles",
        "100 --time 30s -o packing.json",
        "200 --container cylinder --size 6,auto --diameter 2",
        "100 --outline tray.dxf --diameter auto",
        "10 --container square --size 1 --spacing auto",
        "40 --method sed --set s_iter=500 --work 1G --seed 7",
    )
    parser.add_argument("n", type=shared.whole, metavar="N", help="from 1 to 100000")
    shared.add_budget(parser, "(default: 2 + N/25 seconds, at most a minute)")
    shared.add_seed(parser)
    shared.add_workers(parser)
    parser.add_argument(
        "--method", choices=("auto", "sed"), default="auto", help="sed is the paper's"
    )
    shared.add_layout(parser, ("densest", "random"), "`random` gives a disordered bed")
    parser.add_argument(
        "--set",
        type=shared.assignment,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a parameter of the method, such as s_iter, c or theta for sed",
    )
    parser.add_argument(
        "--target",
        type=lengths.length,
        metavar="R",
        help="stop at this radius of a sphere, or this size, diameter or spacing",
    )
    parser.add_argument("--start", metavar="FILE", help="go on from a packing of about N spheres")
    shared.add_output(parser)
    shapes.add_for_solving(parser)

    parser = shared.command(
        commands, "replay", _replay, "run a result's search again, and compare", "packing.json"
    )
    parser.add_argument("file", metavar="FILE", help="a .json result of solve or fit")
    shared.add_workers(parser)
    shared.add_json(parser)


class _Checkpoints:
    """Saves the best so far during a search, for at most a small share of the time."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._saved_radius = math.inf
        # The first moments have only a crude packing, which should not replace an older file.
        self._due = time.monotonic() + 1
        self._warned = False

    def __call__(self, progress: pess.Progress) -> None:
        began = time.monotonic()
        if began < self._due or progress.radius == self._saved_radius:
            return
        # Near the end, a slow save would only hold up the final one.
        if progress.time_limit and progress.time_limit - progress.seconds < 3e-5 * self._options.n:
            return
        try:
            output.write(progress.result(), self._options)
            self._saved_radius = progress.radius
        except pess.InputError as error:
            if not self._warned:
                note(f"pess: warning: {error}")
            self._warned = True
        self._due = time.monotonic() + max(1.0, 20 * (time.monotonic() - began))


def _solve(options: Options) -> int:
    problem = shapes.question_of(options)
    output.check_destination(options, problem)
    parameters, *more = shared.combinations(options.set)
    if more:
        raise pess.InputError("--set takes one value here; a campaign takes several")
    checkpoints = _Checkpoints(options)

    with Watch() as watch:

        def follow(progress: pess.Progress) -> None:
            watch.follow_search(progress, options.n, problem)
            if options.output and options.digits is None and not is_picture(options.output):
                checkpoints(progress)

        result = pess.solve(
            options.n,
            time_limit=options.time,
            work=options.work,
            seed=options.seed,
            workers=options.workers,
            method=options.method,
            parameters=parameters,
            layout=options.layout,
            density=options.density,
            start=options.start,
            target=options.target,
            callback=follow,
            unit=options.unit,
            **problem.keywords(),
        )
        watch.clear()
        output.deliver(result, options, _result_facts(result))
    return INTERRUPTED if watch.interrupted else DONE


def _result_facts(result: pess.Result) -> output.Facts:
    packing = result.packing
    counts = packing.n, result.contacts, result.loose_spheres
    is_outline = result.container.base is not None
    found = "side" if is_outline and None not in result.container.size else "height"
    name = found if result.sought == "size" else result.sought
    return [
        *[(name, output.digits(result.size))] * (is_outline or result.sought != "size"),
        *output.packing_facts(packing),
        *output.catalogue_facts(packing.n, packing._problem, packing.radius)
        * (result.method != "random"),
        *output.bed_facts(result.method, packing),
        ("contacts", output.contact_words(*counts, result.container)),
        ("search", f"{result.method}, {result.seconds:.1f} s, work {result.work}"),
        ("stopped by", result.stop_reason),
        ("seed", result.seed),
    ]


def _replay(options: Options) -> int:
    stored = load_replayable(options.file)
    if isinstance(stored, pess.Fit):
        return fitting.replay(stored, options)
    sizes = stored.packing.n, stored._problem
    with Watch() as watch:
        outcome = pess.replay(
            stored, workers=options.workers, callback=lambda p: watch.follow_search(p, *sizes)
        )
    replayed = outcome.replayed
    assert isinstance(replayed, pess.Result)
    if replayed.stop_reason == "interrupted":
        raise KeyboardInterrupt
    if not outcome.matches and stored.version != replayed.version:
        note(f"The file is from pess {stored.version}, and this is {replayed.version}.")
    if options.json:
        output.print_json(
            {
                "matches": outcome.matches,
                "n": replayed.packing.n,
                "radius": replayed.packing.radius,
                "stored_radius": stored.packing.radius,
                "size": replayed.size,
                "stored_size": stored.size,
                "method": replayed.method,
                "seed": replayed.seed,
                "work": replayed.work,
                "seconds": replayed.seconds,
            }
        )
    else:
        problem, measure = stored._problem, stored._problem.measure
        output.print_facts(
            [
                ("replay", "the same packing, bit for bit" if outcome else "a different packing"),
                (f"stored {measure}", repr(problem.figure_of(stored.packing._problem))),
                (f"replayed {measure}", repr(problem.figure_of(replayed.packing._problem))),
            ]
        )
    return DONE if outcome else NO
