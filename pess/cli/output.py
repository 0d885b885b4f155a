"""How the commands word their results."""

import sys
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import pess
from pess.api.show import check_picture, is_picture
from pess.cli.options import Options
from pess.cli.process import note, printable
from pess.formats import (
    Answer,
    check_digits,
    check_output,
    document_of,
    load_reference,
    pck,
    refined,
    result_json,
    write_digits,
)
from pess.geometry.containers import Container
from pess.geometry.decimals import EXACT
from pess.geometry.packing import Packing
from pess.geometry.problem import Problem
from pess.records import catalogue
from pess.records.families import SPHERE, family_of
from pess.records.tables import EQUAL, IMPROVEMENT, gap_of, gap_to_paper

Facts = list[tuple[str, object]]


def print_json(document: Mapping[str, Any]) -> None:
    sys.stdout.write(result_json.dumps(document))


def print_facts(facts: Iterable[tuple[str, object]]) -> None:
    for name, value in facts:
        print(printable(f"{name:<18}{value}"))


def clock(seconds: float) -> str:
    minutes, whole = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{whole:02}"


def digits(length: float) -> str:
    return f"{length:.10f}" if 0.1 <= length < 1e6 else f"{length:.10e}"


def gap_words(difference: float | None) -> str:
    if difference is None:
        return "none is listed for this n"
    if abs(difference) <= EQUAL:
        return "0 (equal)"
    kind = "worse" if difference > 0 else "better" if difference < -IMPROVEMENT else "mere polish"
    return f"{difference:+.3e} ({kind})"


def best_known_facts(n: int, problem: Problem, half: float, reference: str | None = None) -> Facts:
    """The table's figure, and how far a container of this half size lies above it."""
    if (family := family_of(problem.container)) is None:
        return []
    known = load_reference(reference, problem.container)
    difference, source = gap_of(known, n, problem, half), reference or f"table of {family.date}"
    if difference is None:
        return [("gap to Packomania", gap_words(None))]
    figure = f"{problem.container.measure} {digits(problem.figure(known[n]))}"
    if problem.sphere_radius == 1 and not problem.gaps():
        as_listed = problem.container.normalised().extents[0] / 2 / known[n]
        figure += f", which its table lists as an item's radius of {as_listed:.12f}"
    return [("Packomania", figure), ("gap to Packomania", f"{gap_words(difference)}, {source}")]


def catalogue_facts(n: int, problem: Problem, half: float, reference: str | None = None) -> Facts:
    """Say where the catalogue is better, and whether a gain on the table is a gain on it too."""
    family = family_of(problem.container)
    gap = gap_of(catalogue.radii(family), n, problem, half)
    if family is None or gap is None:
        return []
    command = f"pess best {n}" + f" --container {family.name}" * (family != SPHERE)
    if gap > EQUAL:
        return [("catalogue", f"has a packing that is better by {gap:.1e}: see `{command}`")]
    if gap < -IMPROVEMENT:
        return [("catalogue", f"this is better than pess's own, by {-gap:.1e}")]
    beats_table = (
        gap_of(load_reference(reference, problem.container), n, problem, half) or 0
    ) < -IMPROVEMENT
    return [("catalogue", f"has a packing as good already: see `{command}`")] * beats_table


def contact_words(n: int, contacts: int, loose: int, container: Container) -> str:
    item = container.items().removesuffix("s")
    if loose == n:
        return f"{contacts}: not jammed to round-off, so no {item} is held"
    return f"{contacts}, with {loose} loose {item}{'' if loose == 1 else 's'}"


def item_facts(n: int, problem: Problem) -> Facts:
    radius = problem.sphere_radius
    if not radius:
        wall = [("wall gap", f"{problem.wall_gap:.12g}")] * bool(problem.wall_gap)
        return [("points", f"{n}, at least {problem.gap:.12g} apart"), *wall]
    size = f"radius {radius:.12g}" + ("" if problem.is_ball else f", diameter {2 * radius:.12g}")
    gaps = [(name.replace("_", " "), f"{value:.12g}") for name, value in problem.gaps().items()]
    return [(problem.container.items(), f"{n} of {size}"), *gaps]


def container_fact(container: Container, prefix: str = "", suffix: str = "") -> tuple[str, str]:
    if container.measure == "radius":
        return prefix + "radius", digits(container.extents[0] / 2) + suffix
    return prefix + ("size" if prefix else "container"), container.words() + suffix


def bed_facts(layout: str, packing: Packing | None) -> Facts:
    if layout != "random" or packing is None:
        return []
    from pess.analysis.surroundings import local_structure

    share = 1 - local_structure(packing.centers)["other"] / packing.n
    why = ": equal circles crystallise, even from a random start" * (packing.centers.shape[1] == 2)
    return [("order", f"{share:.1%} are in crystalline surroundings{why}")]


def unit_facts(unit: str | None) -> Facts:
    return [("lengths in", unit)] if unit else []


def packing_facts(packing: Packing, reference: str | None = None) -> Facts:
    problem = packing._problem
    facts: Facts = [
        *item_facts(packing.n, problem),
        container_fact(packing.container),
        *unit_facts(packing.unit),
        *[("density", f"{packing.density:.8f}")] * bool(packing.sphere_radius),
    ]
    sizes = packing.n, problem, packing.radius
    if problem.is_ball:
        facts.append(("gap to the paper", gap_words(gap_to_paper(*sizes))))
    return facts + best_known_facts(*sizes, reference)


def note_assumptions(packing: Packing) -> None:
    for assumption in packing._written.assumptions if packing._written else ():
        note(f"assumed: {assumption}")


def check_destination(options: Options, problem: Problem) -> None:
    """Refuse an output that cannot be written, before any work is spent."""
    pck.checked_author(options.author)
    if options.digits is not None:
        if options.output is None:
            raise pess.InputError("--digits needs a file to write them to: give -o")
        check_digits(options.output, options.digits, options.origin)
    if options.output is not None and is_picture(options.output):
        check_picture(options.output)
    elif options.output is not None:
        check_output(options.output, problem)


def write(answer: Packing | pess.Result | pess.Fit | Answer, options: Options) -> Facts:
    """Return what more digits have shown, if they were asked for."""
    if options.digits is not None:
        packing = refined(answer, options.output, options.digits, options.origin)
        write_digits(packing, options.output, options.author)
        halves = 1 if packing.container.measure == "radius" else 2
        sizes = " x ".join(f"{EXACT.multiply(Decimal(half), halves):f}" for half in packing._halves)
        return [
            (f"container {packing.container.measure}", sizes),
            ("item radius", packing._radius_text),
        ]
    if is_picture(options.output):
        pess.show(answer, options.output, origin=options.origin)
    else:
        pess.save(answer, options.output, author=options.author, origin=options.origin)
    return []


def deliver(answer: pess.Result | pess.Fit | Answer, options: Options, facts: Facts) -> None:
    """Save an answer and print it. If it cannot be saved, it is printed whole instead."""
    if options.output is not None:
        try:
            facts = facts + write(answer, options)
        except pess.InputError:
            print_json(document_of(answer))
            note("The result could not be saved, and is on standard output.")
            raise
        facts = [*facts, ("written to", options.output)]
    if options.json:
        print_json(document_of(answer))
    else:
        print_facts(facts)
