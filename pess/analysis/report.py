"""What `analyse` and `compare` return."""

from dataclasses import dataclass, field, fields
from typing import Any

from pess.geometry.container import Container
from pess.geometry.packing import Packing


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """The structure of a packing. Rows count its items from 1, and lengths are in its units."""

    packing: Packing = field(repr=False)
    n: int
    density: float
    #: Whether its contacts hold it, and the widest gap that counts as one.
    jammed: bool
    contact_tolerance: float
    deepest_overlap: float
    #: The Schoenflies symbol of the held items, and the number of its operations. Both are None
    #: unless it is jammed, and the order is for a continuous group too.
    point_group: str | None
    symmetry_order: int | None
    #: The counts from the middle outwards, or of the layers between flat walls.
    shells: list[int]
    #: "radius", "depth" within an outline, or the axis across the layers.
    shells_along: str
    contact_pairs: list[tuple[int, int]] = field(repr=False)
    #: A row comes once for each of its contacts with a wall.
    wall_contacts: list[int] = field(repr=False)
    loose: list[int] = field(repr=False)
    #: How many items touch 0, 1, 2 and more others.
    coordination: list[int]
    local_structure: dict[str, int]
    #: Two lists: "distance" from the wall, and "porosity" there. None for points.
    porosity_profile: dict[str, list[float]] | None = field(repr=False)
    #: What a reader should know, in sentences.
    notes: list[str]

    def _document(self) -> dict[str, Any]:
        packing = self.packing
        own = {each.name: getattr(self, each.name) for each in fields(self)[1:]}
        items = {"sphere_radius": packing.sphere_radius, "unit": packing.unit}
        return {"n": self.n, "container": packing.container.document(), **items, **own}

    def _facts(self) -> list[tuple[str, str]]:
        """The short report."""

        def listed(counts: dict[Any, int], form: str) -> str:
            return ", ".join(form.format(v, k) for k, v in counts.items() if v)

        order = f", of order {self.symmetry_order}" * bool(self.symmetry_order)
        shown = ", ".join(map(str, self.shells[:40])) + ", ..." * (len(self.shells) > 40)
        is_round = len(self.shells_along) > 1
        contacts = (
            f"{len(self.contact_pairs)} between items and {len(self.wall_contacts)} with the wall"
        )
        facts = [
            (self.packing._problem.items(), f"{self.n} in a {self.packing.container.words()}"),
            *[("density", f"{self.density:.6f}")] * bool(self.density),
            (
                "point group",
                f"{self.point_group}{order}" if self.jammed else "none is told: see the note",
            ),
            ("shells", f"{shown}, from the middle outwards")
            if is_round
            else ("layers", f"{shown}, along {self.shells_along}"),
            ("contacts", f"{contacts}, to within {self.contact_tolerance:.1g}"),
            *[("loose", str(len(self.loose)))] * self.jammed,
            ("coordination", listed(dict(enumerate(self.coordination)), "{} with {}")),
            ("local structure", listed(self.local_structure, "{} {}")),
        ]
        if self.porosity_profile:
            least, where = min(zip(*reversed(self.porosity_profile.values()), strict=True))
            lowest = f"least {least:.3f}, at {where:.4g} from the wall"
            facts.append(("porosity", f"{1 - self.density:.3f} in all; {lowest}"))
        return facts + [("note", note) for note in self.notes]


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The outcome of `compare`. Its truth value is `same_structure`."""

    #: Up to scale, rotation, reflection, the order of the rows and the places of loose items.
    same_structure: bool
    #: Of the held items, those that the other packing has within 0.15 radii, as best overlaid.
    matching_share: float
    #: The farthest that one of them lies from its twin, in item radii.
    deviation: float
    counts: tuple[int, int]
    #: The least container of each, for items of radius 1. An outline is scaled with its items.
    containers: tuple[Container, Container]
    #: The second's radius or largest extent less the first's, in item radii. None if their
    #: shapes differ.
    size_difference: float | None

    def __bool__(self) -> bool:
        return self.same_structure
