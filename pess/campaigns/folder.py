"""A campaign's folder. Every file in it is written once or replaced whole.

campaign.json     the format version and the plan
runs/NAME.json    one finished run; it has no centres if it had a start and improved nothing
best/N.json       the best packing of N spheres: a copy of a run, or the catalogue's
lock              held by the one driver, and freed by the system when that dies
"""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from pess.campaigns.jobs import was_cut
from pess.campaigns.plan import Plan
from pess.formats import about, load_json, result_json
from pess.formats.result_json import Document
from pess.geometry.certificate import is_feasible
from pess.geometry.containers import from_document
from pess.geometry.packing import Packing
from pess.geometry.problem import Problem
from pess.support.checks import InputError, length, real_number, sphere_count
from pess.support.files import PARTIAL, FilePath, as_path, naming, write_atomically

FORMAT_VERSION = 2


class Summary(NamedTuple):
    """A finished run, without its centres."""

    name: str
    n: int
    setting: str
    #: Radii and gains here are the search's own: for unit spheres, and half the size sought.
    radius: float
    seconds: float
    seconds_to_best: float
    #: For a run of `--improve`: the size and radius of its start, and what it gained.
    start_n: int | None
    start_radius: float | None
    gain: float
    has_centers: bool
    #: pess 0.1.0 stored runs that a signal had cut short. They count for nothing, and are redone.
    cut: bool = False
    #: What a report gives: the radius of a sphere, or else the size, in the campaign's units.
    figure: float = 0.0
    tactic: str = ""

    @classmethod
    def of(cls, name: str, document: Document, problem: Problem) -> "Summary":
        try:
            notes, figure = document["campaign"], figure_in(document, problem)
            return cls(
                name,
                sphere_count(document["n"]),
                str(notes["setting"]),
                problem.unit_radius(figure),
                real_number("seconds", document["seconds"], 0),
                real_number("seconds_to_best", document["seconds_to_best"], 0),
                notes["start_n"],
                notes["start_radius"],
                real_number("gain", notes["gain"], 0),
                "centers" in document,
                was_cut(document),
                figure,
                str(notes.get("tactic", "")),
            )
        except (KeyError, TypeError, IndexError, AttributeError):
            raise InputError("it is not a run of a campaign") from None


class Folder:
    def __init__(self, path: FilePath) -> None:
        self.path = as_path(path)
        self._plan_file = self.path / "campaign.json"
        self._runs, self._best = self.path / "runs", self.path / "best"

    def plan(self) -> Plan | None:
        """The stored plan, or None if there is no campaign here yet."""
        with naming("read", self.path):
            if not self._plan_file.exists():
                return None
        document = load_json(self._plan_file)
        with about(self._plan_file):
            if not isinstance(document, dict) or "format_version" not in document:
                raise InputError("it is not the plan of a campaign")
            result_json.check_version(document, FORMAT_VERSION)
            container = document.get("container")
            return Plan.checked({**document, "container": container and from_document(container)})

    @cached_property
    def problem(self) -> Problem:
        """Ask only once the plan is written. It never changes."""
        return self.require_plan().problem

    def require_plan(self) -> Plan:
        plan = self.plan()
        if plan is None:
            raise InputError(f"{self.path} is not a campaign's folder: it has no campaign.json")
        return plan

    @contextmanager
    def driving(self) -> Iterator[None]:
        """Create the folder if need be, and keep other drivers out."""
        with naming("write", self.path):
            self.path.mkdir(parents=True, exist_ok=True)
            strangers = [f for f in self.path.iterdir() if f.name != "lock" and f.name[0] != "."]
            if strangers and not self._plan_file.exists():
                raise InputError(
                    f"{self.path} holds other files, and no campaign: name a new folder"
                )
            lock = (self.path / "lock").open("ab")
        with lock:
            try:
                _acquire(lock.fileno())
            except (BlockingIOError, PermissionError):
                raise InputError(f"another campaign is running in {self.path}") from None
            except OSError as error:
                warnings.warn(
                    f"cannot lock {self.path} ({error.strerror}): "
                    "see to it that no second campaign runs there",
                    stacklevel=4,
                )
            else:
                with naming("write", self.path):
                    for leftover in self.path.glob(f"**/.*{PARTIAL}"):
                        leftover.unlink()
            yield

    def write_plan(self, plan: Plan) -> None:
        write_atomically(self._plan_file, result_json.dumps(plan.document()))
        with naming("write", self.path):
            self._runs.mkdir(exist_ok=True)
            self._best.mkdir(exist_ok=True)

    def runs(self) -> list[Summary]:
        summaries = []
        for path in sorted(self._runs.glob("[!.]*.json")):
            document = load_json(path)
            with about(path):
                summaries.append(Summary.of(path.stem, document, self.problem))
        return summaries

    def run_document(self, name: str) -> Document:
        document: Document = load_json(self._runs / f"{name}.json")
        return document

    def run_packing(self, run: Summary) -> Packing:
        return self._packing_in(self._runs / f"{run.name}.json", run.n)

    def write_run(self, name: str, document: Document) -> None:
        write_atomically(self._runs / f"{name}.json", result_json.dumps(document))

    def best_sizes(self) -> list[int]:
        return sorted(int(path.stem) for path in self._best.glob("*.json") if path.stem.isdigit())

    def best_document(self, n: int) -> Document:
        document: Document = load_json(self._best / f"{n}.json")
        return document

    def best_packing(self, n: int) -> Packing:
        return self._packing_in(self._best / f"{n}.json", n)

    def best_radii(self) -> dict[int, float]:
        return {n: unit_radius_of(self.best_packing(n), self.problem) for n in self.best_sizes()}

    def write_best(self, document: Document) -> None:
        write_atomically(self._best / f"{document['n']}.json", result_json.dumps(document))

    def _packing_in(self, path: Path, n: int) -> Packing:
        document = load_json(path)
        with about(path):
            return _packing(document, n, self.problem)


def figure_in(document: Document, problem: Problem) -> float:
    if problem.is_plain:
        return length("radius", document["radius"])
    return problem.figure_of(from_document(document["container"]))


def unit_radius_of(packing: Packing, problem: Problem) -> float:
    return problem.unit_radius(problem.figure_of(packing.container))


def _packing(document: Document, n: int, problem: Problem) -> Packing:
    packing = result_json.packing_from(document)
    if packing.n != n or not problem.admits(packing._problem):
        items = f"{n} {problem.container.items()} of radius {problem.sphere_radius:g}"
        raise InputError(f"it is not a packing of {items} in a {problem.container.words()}")
    return packing


def check_verified(document: Document, n: int, problem: Problem) -> None:
    """Refuse what a worker or an old file claims, unless it is exactly feasible."""
    packing = _packing(document, n, problem)
    if document.get("n") != n or not is_feasible(packing):
        raise InputError("its packing is not feasible")


def _acquire(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
