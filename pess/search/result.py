"""What a search returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from pess.geometry.contacts import Contacts, find_contacts
from pess.geometry.containers import Container, Sphere
from pess.geometry.packing import Packing
from pess.geometry.problem import Problem
from pess.geometry.questions import asked, open_keyword
from pess.search.run import Statistics
from pess.support.version import __version__

Parameters = Mapping[str, float | int | bool]


@dataclass(frozen=True, kw_only=True)
class Result:
    """An exactly feasible packing, with all that `pess.replay` needs to reach it again."""

    packing: Packing
    method: str
    seed: int
    parameters: Parameters
    #: The deterministic work of the search, and of the last polish after it.
    work: int
    finish_work: int
    #: For "sed", the most iterations that one call of SED made. For "auto", its slices.
    iterations: int
    seconds: float
    seconds_to_best: float
    #: "time", "work", "target", "callback", "interrupted", "closed form", "running", SED's
    #: "minimizations", or a random bed's "compressed".
    stop_reason: str
    start: Packing | None = field(default=None, repr=False)
    version: str = __version__
    #: The container as it was asked for: None stands for the extents that were found.
    container: Container = field(default_factory=Sphere)
    #: The container's "size", or the items' "diameter" or "spacing".
    sought: str = "size"
    #: For "auto": a row for each kind of start, move, refinement and polish, with its `part`,
    #: `name`, `tries`, `work`, `successes` and what it `earned`.
    statistics: Statistics = field(default=(), repr=False, compare=False)

    @property
    def size(self) -> float:
        """What was sought: the full measure of the extents, or the items' diameter or spacing."""
        problem = self._problem
        return problem.figure_of(self.packing._problem) * (2 // problem.halves)

    @cached_property
    def _problem(self) -> Problem:
        known = self.packing._problem.keywords() | {"container": self.container}
        return asked(**known | open_keyword(self.sought))

    @cached_property
    def _contacts(self) -> Contacts:
        return find_contacts(self.packing)

    @property
    def contacts(self) -> int:
        """The number of contacts, between spheres and with the wall."""
        return self._contacts.total

    @property
    def loose_spheres(self) -> int:
        """The number of spheres that their contacts do not hold in place."""
        return len(self._contacts.loose)

    def _repr_png_(self) -> bytes | None:
        return self.packing._repr_png_()


@dataclass(frozen=True, kw_only=True)
class Progress:
    """What a callback learns about a running search."""

    seed: int
    seconds: float
    work: int
    #: The budget: one of the two is None.
    time_limit: float | None
    work_limit: int | None
    #: Half of `size`: the container radius of the best packing so far.
    radius: float
    _result: Callable[[], Result] = field(repr=False)
    #: For "sed": the iteration of its current call, the E of its layout, and the least E of that
    #: call, for unit spheres. They are None before the first minimum, and for "auto".
    iteration: int | None = None
    energy: float | None = None
    least_energy: float | None = None
    #: For `fit`: the most that fit so far.
    count: int | None = None

    @property
    def size(self) -> float:
        """What is sought: the full measure of the extents, or the items' diameter or spacing."""
        return 2 * self.radius

    def result(self) -> Result:
        """The best packing so far, as a result that can be saved and replayed."""
        return self._result()
