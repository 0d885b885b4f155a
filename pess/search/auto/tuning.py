"""The tuned numbers of the default search, each with its reason.

Lengths are in radii of a sphere, and pressures in the space's unit. Z is the reduced pressure
p V / N k T of hard spheres, and so falls with the temperature: a fluid orders between 19 and 29.
A pair of numbers is a range to draw from. Work is per sphere.
"""

from dataclasses import dataclass

from pess.search.space import Space

Range = tuple[float, float]


@dataclass(frozen=True)
class Tuning:
    #: From 0 to 1: how far the packing is too large for a fluid to order within an anneal.
    bulk: float
    #: From 0 to 1: how surely the best packing is a crystal. Flat walls and the plane make it so.
    order: float

    # Anneals.
    #: Softer spheres move faster, but end in worse basins.
    anneal_pressure: float = 0.45
    #: Beyond this Z the pressure falls with the temperature, so that overlaps stay below the gaps.
    hardening: float = 28.0
    #: A fluid is cooled through this range of Z. A crystal enters it anywhere.
    ordering: Range = (18.0, 36.0)
    #: The Z at which nothing rearranges any more.
    frozen: float = 550.0
    #: The energy, over k T, that a sphere gains at a spherical wall. Heat settles the count in the
    #: outer shell, and the best packing may have a few more or fewer. Each unit adds about one.
    attraction: Range = (-4.0, 3.5)
    #: The steps that drain the heat, and the share of the velocities that the bath keeps meanwhile:
    #: little at first, and then enough for the slow motions to settle.
    draining: tuple[tuple[int, float], ...] = ((48, 0.3), (64, 0.7))

    # Starts.
    #: The longest cooling, in steps over the root of n times the group's order, after 1e9 of work.
    cooling_steps: float = 450.0
    #: The shortest is so many times shorter. Most sizes need many tries, and some a slow one.
    cooling_spread: float = 8.0
    #: The steps from there to `frozen`, over the root of n. With fewer, starts are ranked by their
    #: small defects.
    freezing_steps: float = 75.0
    #: The Z at which a start gives up its symmetry and mends its count: too cool to melt it.
    mending: Range = (29.0, 42.0)
    #: The share of the steps of a start that is left where the best packing is a crystal.
    crystal_haste: float = 0.3
    #: The share of those that a large crystal then does without: there the cut decides.
    bulk_haste: float = 0.8
    #: How much later a crystal enters the range of ordering where the best packing is one.
    crystal_chill: float = 12.0
    #: The first shares of the work, beside 1 for crystals.
    fluid_share: float = 1.2
    overfilled_share: float = 0.5
    given_share: float = 5.0
    #: A group counts by 1 / its order. In a sphere, these win more often than that.
    favours: tuple[tuple[str, float], ...] = (
        ("C5", 22),
        *((group, 6) for group in ("C3", "S10", "D5", "S6", "T")),
    )
    #: The share of the places on an axis that good packings fill: up to threefold, and beyond.
    axis_occupancy: Range = (0.33, 0.8)
    #: A symmetric start may lack 2 and this share of n, or have half as many to spare. Holes are
    #: filled better than vacancies are closed.
    miscount: float = 0.01
    #: A regular layout is sought for this volume, over that of a dense packing, and then mended.
    template_volume: Range = (0.94, 1.14)
    #: The volumes lie this far apart, as stackings are remembered, and so many are kept at each.
    volume_step: float = 0.02
    stackings: int = 5
    #: About so many layouts are drawn for one start, to find a full one or the right count.
    tries: int = 12
    #: The most surplus of a fluid that freezes overfilled, as a share of n.
    overfill: float = 1 / 12
    #: How far the sites of a tiling may overlap the outline.
    tiling_leeway: float = 0.4
    #: How far the centre of a cut is moved, to try another surface.
    cut_shift: float = 0.3
    #: The first share, beside 1 for all other starts, of those that vary one of so many best.
    breeding_share: float = 0.8
    elite: int = 12

    # Basin hopping.
    #: The Metropolis temperature, times n. Cool walks refine a structure, and hot ones leave it.
    temperature: Range = (0.06, 2.5)
    #: After about this work a walk returns to its chain's best basin, at another temperature.
    walk_work: int = 200_000
    #: Circles hop at this times the pressure, as their quenches are slow.
    plane_pressure: float = 2.5
    #: A basin that is not this far below the best is only found to this precision, as most of a
    #: quench goes to its last digits. Both are shares of E / p.
    least_gain: float = 0.005
    precision: float = 0.08
    #: A quench is given up on the assumption that its basin has at least this share of the E / p
    #: of the one before.
    least_squeeze: float = 0.9
    #: The first Z of a reheat, and its steps.
    reheat: Range = (22.0, 40.0)
    reheat_steps: Range = (1000.0, 5000.0)
    #: So often, a reheat begins by moving a sphere elsewhere, as heat seldom carries one far.
    transfer: float = 0.8
    #: So often, a hole is filled with one of its nearest spheres, and else with a squeezed one.
    filling: float = 0.8
    hole_neighbors: int = 8
    #: The first share of reheats, beside 1 for each other move, where the best packing is no
    #: crystal, and where it is.
    reheat_share: Range = (28.0, 4.0)
    #: The largest shift of a coordinate in a shake, as in the paper. A patch may take twice that.
    shake: float = 0.8
    patch_radius: Range = (2.2, 5.0)
    #: By this share of its volume the container is too small for a compression.
    compression: Range = (0.06, 0.15)
    #: The most spheres that are added or removed for a while.
    recount: int = 5
    #: The iterations with which a move lets the spheres settle.
    settling: int = 70
    #: The first share of grafts, beside 1 for each other move, if there are donors.
    graft_share: float = 12.0
    #: The most patches that a graft tries on each donor. With more, it mostly finds the same.
    graft_balls: int = 3

    # Chains.
    #: One chain in so many is promoted, and then gets so many times the work. So each rung takes a
    #: little less of the whole than the one below.
    odds: float = 5.0
    growth: float = 4.0
    #: The chains that may wait on one rung. Any more would hardly ever be promoted.
    waiting: int = 24
    #: Estimates within `precision` count as alike. Each doubling of the promoted chains that are
    #: alike sets a promise back by this share of E / p, or one structure takes all.
    crowding: float = 0.6
    #: The work on the first rung, where the best packing is no crystal, and where it is.
    first_credit: Range = (32_000.0, 8000.0)
    #: From this rung on, chains hop at this share of the pressure: slower, but nearer to jamming.
    fine_rung: int = 3
    fine_pressure: float = 0.25

    # Near-degenerate minima.
    #: The first and the last Z of a low-temperature anneal, and its steps.
    warming: Range = (45.0, 2000.0)
    hard: float = 200_000.0
    warming_steps: Range = (700.0, 6000.0)
    #: So many of its replicas are polished, as the enthalpy ranks them only roughly.
    polished_replicas: int = 3
    #: Of the walks near jamming. Each pressure merges other minima.
    low_pressure: Range = (1e-3, 8e-3)
    #: Their temperature, and the difference that tells their basins apart, fall with the pressure,
    #: and are divided by this besides.
    gentleness: float = 4.0
    #: The shifts and the softness with which a packing is perturbed and jammed again. The least
    #: shift also frees a regular layout from its symmetry, which no quench would leave.
    nudge: Range = (0.02, 0.5)
    softness: Range = (1e-6, 2e-4)
    #: So often, L-BFGS first removes its large overlaps for far less work. Newton's method alone
    #: reaches other minima.
    settled_first: float = 0.75
    #: Its first share, beside 1 for each other search: it goes on gaining when they have stopped.
    rejam_share: float = 4.0

    # The schedule.
    #: The shares of the work for near-degenerate minima where a polish is cheap, for polishes, and
    #: for quick decompressions.
    refining_share: float = 0.3
    polishing_share: float = 0.06
    decompression_share: float = 0.03
    #: A quick decompression ends about this far above the jammed radius, so a smaller gain is lost.
    decompression_gain: float = 5e-4
    #: The least work of a slice: about one start or one reheat.
    slice_work: int = 12_000
    #: An entry of the ledger counts as having had the mean yield for so many successes.
    prior_successes: float = 4.0

    @classmethod
    def of(cls, space: Space) -> "Tuning":
        size = space.n / 1200
        bulk = size * size * size / (1 + size * size * size)
        return cls(bulk, max(bulk, space.is_flat, space.is_layer))

    def by_order(self, ends: Range) -> float:
        """The first where the best packing is no crystal, the second where it is, or between."""
        return ends[0] + self.order * (ends[1] - ends[0])

    @property
    def haste(self) -> float:
        """The share of its steps that is left to the anneal of an ordered start."""
        return self.by_order((1, self.crystal_haste)) * (1 - self.bulk_haste * self.bulk)

    def occupancy(self, fold: int) -> float:
        return self.axis_occupancy[fold > 3]
