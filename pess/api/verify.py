"""`verify`: an exact judgement of any packing."""

from dataclasses import dataclass, field

from pess.formats import FilePath, Source, as_packing, load_reference
from pess.geometry.certificate import pair_overlap, wall_overlap
from pess.geometry.contacts import find_contacts
from pess.geometry.containers import Container, Sphere
from pess.geometry.margins import scaled_container
from pess.geometry.packing import Rivals
from pess.geometry.pairs import PairFinder
from pess.records.tables import gap_of
from pess.support.checks import InputError, real_number


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """What `verify` found. Lengths are in the packing's units, and rows count spheres from 1."""

    n: int
    #: Whether no overlap is deeper than `tolerance`. It is also the verdict's truth value.
    feasible: bool
    exactly_feasible: bool
    tolerance: float
    radius: float
    sphere_radius: float
    #: The deepest overlaps, and where they are. They are 0 and None if there are none.
    pair_overlap: float
    pair_rows: tuple[int, int] | None
    wall_overlap: float
    wall_row: int | None
    #: The container's radius after scaling the centres until the closest pair just touches,
    #: and the density then. None if two centres coincide, and for an outline.
    feasible_radius: float | None
    feasible_density: float | None
    density: float
    #: None if spheres overlap by more than their radius.
    contacts: int | None
    loose_spheres: int | None
    #: The feasible radius of a sphere, or size of a cube, circle or square, less Packomania's.
    #: It is in item radii, and None where pess has no such figure.
    gap_to_best_known: float | None
    assumptions: tuple[str, ...]
    #: In full, what `radius` and `feasible_radius` give half the first extent of.
    container: Container = field(default_factory=Sphere)
    feasible_container: Container | None = None
    #: The clearances that must be kept. What they lack counts as an overlap.
    gap: float = 0.0
    wall_gap: float = 0.0
    #: How many other spheres a sphere touches, on average. The wall is not counted.
    mean_contacts: float | None = None
    #: The table's own radius or size for these items and gaps, where it has one.
    best_known: float | None = None
    #: With the numbers read as their decimals alone, as a file of many digits needs.
    feasible_as_written: bool = False

    def __bool__(self) -> bool:
        return self.feasible


def verify(
    packing: Source,
    *,
    tolerance: float = 0.0,
    reference: FilePath | None = None,
    as_written: bool = False,
) -> Verdict:
    """Judge a packing, a result or a file exactly.

    `reference` is a `radius.txt` from Packomania, to compare with in place of pess's copy. With
    `as_written`, a file's decimals decide, and not the doubles that they are read into as well.

    >>> from pess import Packing
    >>> verify(Packing([[-1, 0, 0], [1, 0, 0]], radius=2)).feasible
    True
    >>> verdict = verify(Packing([[-0.75, 0, 0], [0.75, 0, 0]], radius=2))
    >>> verdict.feasible, verdict.pair_overlap, verdict.pair_rows, verdict.feasible_radius
    (False, 0.5, (1, 2), 2.0)
    """
    tolerance = real_number("the tolerance", tolerance, 0)
    packing = as_packing(packing)
    n, radius, problem = packing.n, packing.sphere_radius, packing._problem
    known = load_reference(reference, packing.container)
    rivals = packing._written.rivals if packing._written else Rivals()
    if len({depth <= tolerance for depth in rivals.depths}) > 1:
        raise InputError(rivals.refusal)
    finder = PairFinder(packing.centers)
    pair, wall = pair_overlap(packing, finder), wall_overlap(packing)
    is_exact = is_so_written = not (pair or wall)
    if not is_exact:
        written = pair_overlap(packing, finder, True), wall_overlap(packing, True)
        is_so_written, (pair, wall) = not any(written), written if as_written else (pair, wall)
    pair_depth, wall_depth = pair.depth if pair else 0.0, wall.depth if wall else 0.0

    closest, needed = finder.closest[0], scaled_container(packing, finder.closest[0])
    contacts = None
    if closest > packing._problem.unit:
        contacts = find_contacts(packing, max(tolerance, pair_depth, wall_depth), finder)
    return Verdict(
        n=n,
        feasible=max(pair_depth, wall_depth) <= tolerance,
        exactly_feasible=is_exact,
        feasible_as_written=is_so_written,
        tolerance=tolerance,
        radius=packing.radius,
        sphere_radius=radius,
        pair_overlap=pair_depth,
        pair_rows=(pair.spheres[0] + 1, pair.spheres[1] + 1) if pair else None,
        wall_overlap=wall_depth,
        wall_row=wall.spheres[0] + 1 if wall else None,
        feasible_radius=needed.extents[0] / 2 if needed else None,
        feasible_density=needed.share_filled(n, radius) if needed else None,
        density=packing.density,
        contacts=contacts.total if contacts else None,
        loose_spheres=len(contacts.loose) if contacts else None,
        gap_to_best_known=gap_of(known, n, problem, needed.extents[0] / 2) if needed else None,
        best_known=problem.figure(known[n]) if n in known else None,
        assumptions=packing._written.assumptions if packing._written else (),
        container=packing.container,
        feasible_container=needed,
        gap=packing.gap,
        wall_gap=packing.wall_gap,
        mean_contacts=2 * len(contacts.pairs) / n if contacts else None,
    )
