"""A campaign's folder. Every file in it is written once or replaced whole.

campaign.json     the format version and the plan
runs/NAME.json    one finished run; it has no centres if it had a start and improved nothing
best/N.json       the best packing of N spheres: a copy of a run, a start, or the catalogue's
starts/N.json     the best packing of N spheres that a hunt was given to start from
set-aside/        files that were damaged, or no runs of this campaign
lock              held by the one driver, and freed by the system when that dies
"""

import itertools
import re
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, TypeVar

from pess.api.arguments import MOST_SEED
from pess.campaigns.jobs import was_cut
from pess.campaigns.plan import HUNT, Plan, run_name
from pess.formats import about, load_json, result_json
from pess.formats.result_json import Document
from pess.geometry.certificate import is_feasible
from pess.geometry.containers import from_document
from pess.geometry.packing import Packing
from pess.geometry.problem import Problem
from pess.support.checks import InputError, length, real_number, sphere_count, whole_number
from pess.support.files import PARTIAL, FilePath, as_path, naming, write_atomically

T = TypeVar("T")

FORMAT_VERSION = 3
_SETTING = re.compile(r"[a-z][\w=.,+-]*")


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
    seed: int = 0
    #: Whether it could take grafts from a packing that does not descend from scratch.
    borrowed: bool = False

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
                None if notes["start_n"] is None else sphere_count(notes["start_n"]),
                None if notes["start_n"] is None else length("start_radius", notes["start_radius"]),
                real_number("gain", notes["gain"], 0),
                "centers" in document,
                was_cut(document),
                figure,
                str(notes.get("tactic", "")),
                whole_number("the seed", document["seed"], 0, MOST_SEED),
                bool(notes.get("borrowed")),
            )
        except (KeyError, TypeError, IndexError, AttributeError):
            raise InputError("it is not a run of a campaign") from None


class Held(NamedTuple):
    """A file with a verified packing."""

    #: The search's own.
    radius: float
    path: Path


class Folder:
    """A file that is damaged is left out with a warning. The driver also moves it aside."""

    def __init__(self, path: FilePath) -> None:
        self.path = as_path(path)
        self._plan_file = self.path / "campaign.json"
        self._runs, self._best = self.path / "runs", self.path / "best"
        self._starts = self.path / "starts"
        self._is_driving = False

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
            container = container and from_document(container, document.get("unit"))
            return Plan.checked({**document, "container": container})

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
            self._is_driving = True
            try:
                yield
            finally:
                self._is_driving = False

    def write_plan(self, plan: Plan) -> None:
        write_atomically(self._plan_file, result_json.dumps(plan.document()))
        with naming("write", self.path):
            self._runs.mkdir(exist_ok=True)
            self._best.mkdir(exist_ok=True)

    def runs(self) -> list[Summary]:
        """The runs that are whole, verified, and stored once under their own name."""
        method, names = self.require_plan().method, dict[tuple[int, str, int], str]()

        def summary(path: Path, document: Document) -> Summary:
            run = Summary.of(path.stem, document, self.problem)
            if not _SETTING.fullmatch(run.setting) or document.get("method") != method:
                raise InputError("it is not a run of this campaign")
            if run.setting != HUNT and run.name != (name := run_name(run.n, run.setting, run.seed)):
                raise InputError(f"it holds the run {name}")
            if run.setting == HUNT and not re.fullmatch(f"{HUNT}-[0-9]{{9}}", run.name):
                raise InputError("its name is not that of a hunt's run")
            if run.has_centers or run.start_n is None:
                check_verified(document, run.n, self.problem)
            if (first := names.setdefault((run.n, run.setting, run.seed), run.name)) != run.name:
                raise InputError(f"it is a copy of the run {first}")
            return run

        return list(self._read_all(self._runs, summary))

    def bests(self) -> dict[int, Held]:
        return dict(self._read_all(self._best, self._held))

    def best_radii(self) -> dict[int, float]:
        return {n: best.radius for n, best in sorted(self.bests().items())}

    def starts(self) -> dict[int, Held]:
        return dict(self._read_all(self._starts, self._held))

    def best_of_all(self, runs: Sequence[Summary], starts: Mapping[int, Held]) -> dict[int, Held]:
        """The bests, where `best/` may lack one: it was damaged, or the driver died before it."""
        best = self.bests()
        stored = (run for run in runs if run.has_centers)
        others = ((run.n, Held(run.radius, self._runs / f"{run.name}.json")) for run in stored)
        for n, held in (*starts.items(), *others):
            if n not in best or held.radius < best[n].radius:
                best[n] = held
        return best

    def _held(self, path: Path, document: Document) -> tuple[int, Held]:
        if not re.fullmatch("[1-9][0-9]*", path.stem):
            raise InputError("its name is not a number of items")
        packing = check_verified(document, int(path.stem), self.problem)
        return packing.n, Held(unit_radius_of(packing, self.problem), path)

    def _read_all(self, folder: Path, read: Callable[[Path, Document], T]) -> Iterator[T]:
        self.require_plan()
        for path in sorted(folder.glob("[!.]*.json")):
            document = None
            try:
                document = load_json(path)
                with about(path):
                    result_json.check_version(_object(document), result_json.FORMAT_VERSION)
                    found = read(path, document)
            except InputError as error:
                # A later pess wrote it, and it is not ours to judge.
                if _is_newer(document):
                    raise
                fate = f"moved to {self._set_aside(path)}" if self._is_driving else "left out"
                warnings.warn(f"{error}. It is {fate}", stacklevel=4)
            else:
                yield found

    def _set_aside(self, path: Path) -> Path:
        folder = self.path / "set-aside" / path.parent.name
        names = (path.name + f".{copy}" * (copy > 1) for copy in itertools.count(1))
        with naming("move", path):
            folder.mkdir(parents=True, exist_ok=True)
            return path.rename(next(p for name in names if not (p := folder / name).exists()))

    def run_document(self, name: str) -> Document:
        document: Document = load_json(self._runs / f"{name}.json")
        return document

    def run_packing(self, run: Summary) -> Packing:
        return self._packing_in(self._runs / f"{run.name}.json", run.n)

    def write_run(self, name: str, document: Document) -> None:
        write_atomically(self._runs / f"{name}.json", result_json.dumps(document))

    def best_packing(self, n: int) -> Packing:
        return self._packing_in(self.best_path(n), n)

    def best_path(self, n: int) -> Path:
        return self._best / f"{n}.json"

    def write_best(self, document: Document) -> None:
        write_atomically(self.best_path(document["n"]), result_json.dumps(document))

    def write_start(self, document: Document) -> None:
        with naming("write", self._starts):
            self._starts.mkdir(exist_ok=True)
        write_atomically(self._starts / f"{document['n']}.json", result_json.dumps(document))

    def _packing_in(self, path: Path, n: int) -> Packing:
        document = load_json(path)
        with about(path):
            return _packing(document, n, self.problem)


def _object(document: object) -> Document:
    if not isinstance(document, dict):
        raise InputError("it is not a JSON object")
    return document


def _is_newer(document: object) -> bool:
    version = document.get("format_version") if isinstance(document, dict) else None
    return isinstance(version, int) and version > result_json.FORMAT_VERSION


def figure_in(document: Document, problem: Problem) -> float:
    if problem.is_plain:
        return length("radius", document["radius"])
    return problem.figure_of(result_json.problem_from(document))


def unit_radius_of(packing: Packing, problem: Problem) -> float:
    return problem.unit_radius(problem.figure_of(packing._problem))


def _packing(document: Document, n: int, problem: Problem) -> Packing:
    packing = result_json.packing_from(document)
    if packing.n != n or not problem.admits(packing._problem):
        items = f"{n} {problem.container.items()}"
        items += f" of radius {problem.sphere_radius:g}" * (problem.sought != "diameter")
        raise InputError(f"it is not a packing of {items} in a {problem.container.words()}")
    return packing


def check_verified(document: Document, n: int, problem: Problem) -> Packing:
    """Refuse what a worker or an old file claims, unless it is exactly feasible."""
    packing = _packing(document, n, problem)
    if document.get("n") != n or not is_feasible(packing):
        raise InputError("its packing is not feasible")
    return packing


def _acquire(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
