"""`pess fit`, and the replay of its answers."""

import pess
from pess.api.fit import LAYOUTS
from pess.cli import options as shared
from pess.cli import output, shapes
from pess.cli.options import Commands, Options
from pess.cli.process import DONE, INTERRUPTED, NO, note
from pess.cli.progress import Watch
from pess.search.driver import Callback


def add_commands(commands: Commands) -> None:
    parser = shared.command(
        commands,
        "fit",
        _fit,
        "find how many spheres or circles fit in a container",
        "--container rectangle --size 1200,800 --diameter 66 --gap 2 --layout regular "
        "--origin corner -o cans.dxf",
        "--container box --size \"4'x8'x6-3/8in\" --diameter 3/4in",
        "--outline remnant.dxf --diameter 66 --decimals 2 -o cut.dxf",
        "--container cylinder --size 180,190 --diameter 6 --layout random -o bed.data",
        "--container-radius 50 --sphere-radius 6 -o balls.csv",
    )
    shapes.add(parser, "what to pack (default: spheres of radius 1)", "inner measures", radius=True)
    shared.add_layout(
        parser, LAYOUTS, "`regular`: rows, layers or rings. `random`: a disordered bed"
    )
    parser.add_argument(
        "--decimals",
        type=shared.whole,
        metavar="K",
        help="round the centres, and keep them feasible",
    )
    shared.add_budget(parser, "to search for more (default: under 10s, and none in a catalogue)")
    shared.add_seed(parser)
    shared.add_workers(parser)
    shared.add_output(parser, digits=False)


def _following(watch: Watch) -> Callback:
    def follow(progress: pess.Progress) -> bool:
        watch.show(f"{progress.count} fit, searching for room for more", None)
        return watch.interrupted

    return follow


def _fit(options: Options) -> int:
    if all(vars(options)[name] is None for name in ("size", "container_radius", "outline")):
        raise pess.InputError("fit needs the container's --size, --container-radius or --outline")
    given = shapes.given(options)
    output.check_destination(options, shapes.problem_of(options, given))
    with Watch() as watch:
        answer = pess.fit(
            layout=options.layout,
            density=options.density,
            decimals=options.decimals,
            origin=options.origin or "center",
            unit=options.unit,
            time_limit=options.time,
            work=options.work,
            seed=options.seed,
            workers=options.workers,
            callback=_following(watch),
            **given,
        )
        watch.clear()
        if answer.packing is None and not (options.output or ".json").lower().endswith(".json"):
            note(f"{options.output} is not written: there are no coordinates.")
            options.output = None
        output.deliver(answer, options, _facts(answer))
    return INTERRUPTED if watch.interrupted else DONE


def _margin(answer: pess.Fit) -> output.Facts:
    if answer.next_size is None:
        return []

    def said(sizes: tuple[float, ...]) -> str:
        halves = 2 if answer.container.measure == "radius" else 1
        shown = sizes[:1] if len({*sizes}) == 1 and len({*answer.container.size}) == 1 else sizes
        words = " x ".join(f"{size / halves:.6g}" for size in shown)
        return "radius " * (halves == 2) + words + f" {answer.unit}" * bool(answer.unit)

    which = "regular layout" if answer.layout == "regular" else "found"
    more = f"the best {which} for {answer.n + 1} needs "
    if answer.least_size is None:
        return [("how near", f"{more}the outline scaled to {said(answer.next_size)}")]
    least = f"{answer.n} fit in {said(answer.least_size)}"
    return [("how near", f"{least}, and {more}{said(answer.next_size)}")]


def _facts(answer: pess.Fit) -> output.Facts:
    kind = "the most found, not a proven maximum"
    if answer.n == answer.upper_bound:
        kind = "no more can fit"
    elif answer.layout != "densest":
        kind = f"in a {answer.layout} layout; others may hold more"
    rows = f"{answer.in_regular_layout}, which --layout regular gives"
    facts: output.Facts = [
        (f"{answer._problem.items()} that fit", f"{answer.n} ({kind})"),
        *[("layout", answer.pattern and answer.pattern["words"])] * bool(answer.pattern),
        *[("in regular layout", rows)] * (answer.in_regular_layout != answer.n),
        ("in plain rows", f"{answer.in_plain_rows} (straight ones, with no row shifted)"),
        ("upper bound", f"{answer.upper_bound} (proven)"),
        *_margin(answer),
        *[("density", f"{answer.density:.6f}")] * bool(answer.sphere_radius),
        ("container", answer.container.words()),
        *output.unit_facts(answer.unit),
        ("found by", answer.source),
        *[
            (
                "search",
                f"{answer.seconds:.1f} s, seed {answer.seed}"
                + f", work {answer.work}" * bool(answer.work),
            )
        ]
        * bool(answer.work or answer.source == "random"),
        *output.bed_facts(answer.layout, answer.packing),
    ]
    if answer.packing is not None and answer.packing.container != answer.container:
        measure, sizes = answer.container.measure, answer.packing.container.extents
        needed = ",".join(map(repr, [answer.packing.radius] if measure == "radius" else sizes))
        facts.append(("exact fit", f"after rounding, feasible coordinates need {measure} {needed}"))
    if answer.packing is None and answer.n:
        facts.append(("coordinates", "none: pess gives them for up to a million"))
    return facts


def replay(stored: pess.Fit, options: Options) -> int:
    with Watch() as watch:
        outcome = pess.replay(stored, workers=options.workers, callback=_following(watch))
    if watch.interrupted:
        raise KeyboardInterrupt
    again = outcome.replayed
    assert isinstance(again, pess.Fit)
    if not outcome and stored.version != again.version:
        note(f"The file is from pess {stored.version}, and this is {again.version}.")
    if options.json:
        search = {name: getattr(again, name) for name in ("n", "seed", "work", "seconds")}
        output.print_json({"matches": outcome.matches, "stored_n": stored.n, **search})
    else:
        verdict = "the same packing, bit for bit" if outcome else "a different packing"
        counts = ("stored count", stored.n), ("replayed count", again.n)
        output.print_facts([("replay", verdict), *counts])
    return DONE if outcome else NO
