"""Keeps a folder's best packings in step with its runs."""

import math
from collections.abc import Sequence

from pess.campaigns.credit import Credit
from pess.campaigns.folder import Folder, Summary, check_verified, figure_in, unit_radius_of
from pess.campaigns.improve import REACH, donor_reach
from pess.campaigns.jobs import Job
from pess.formats import load_json, result_json
from pess.formats.result_json import Document
from pess.geometry.packing import Packing
from pess.records import catalogue
from pess.records.families import family_of
from pess.records.tables import improvements, packomania
from pess.search.outline_space import space_for


class Ledger:
    """The folder's runs and bests, as its driver keeps them."""

    def __init__(self, store: Folder, runs: Sequence[Summary], starts: Sequence[Packing]) -> None:
        self._store, self._problem = store, store.problem
        self._keep_starts(starts)
        given = store.starts()
        self._credit = Credit(self._problem, runs, given)
        self.radii: dict[int, float] = {}
        for n, best in store.best_of_all(runs, given).items():
            self.radii[n] = best.radius
            if best.path != store.best_path(n):
                store.write_best(load_json(best.path))

    def _keep_starts(self, starts: Sequence[Packing]) -> None:
        radii = {n: held.radius for n, held in self._store.starts().items()} if starts else {}
        for start in starts:
            if (radius := unit_radius_of(start, self._problem)) < radii.get(start.n, math.inf):
                document = result_json.packing_document(start, {"source": "start"})
                check_verified(document, start.n, self._problem)
                self._store.write_start(document)
                radii[start.n] = radius

    def add_catalogue(self, sizes: Sequence[int]) -> None:
        problem = self._problem
        reach = max(REACH, donor_reach(space_for(1, problem)))
        wanted = {n + step for n in sizes for step in range(-reach, reach + 1)}
        for n, radius in catalogue.radii(family_of(problem.container)).items():
            if n in wanted and self._improves(n, radius):
                packing = catalogue.best(n, **problem.keywords())
                document = result_json.packing_document(packing, catalogue.details(packing))
                check_verified(document, n, problem)
                self._set_best(document)

    def add(self, job: Job, document: Document) -> Summary:
        """Store a verified run, and then make it the best if it is."""
        radius = self._radius_in(document)
        improves = self._improves(job.n, radius)
        notes = {
            "setting": job.setting,
            "start_n": job.start and job.start.n,
            "start_radius": job.start and unit_radius_of(job.start, self._problem),
            "gain": max(0.0, self.radii.get(job.n, radius) - radius),
            **({"tactic": job.tactic} if job.tactic else {}),
        }
        donors = ((donor.n, unit_radius_of(donor, self._problem)) for donor in job.donors)
        if not all(self._credit.is_from_scratch(*donor) for donor in donors):
            notes["borrowed"] = True
        document = {**document, "campaign": notes}
        if job.start is not None and not improves and radius >= job.keep_below:
            del document["centers"], document["start"]
        self._store.write_run(job.name, document)
        if improves:
            self._set_best(document)
        run = Summary.of(job.name, document, self._problem)
        self._credit.learn(run)
        return run

    def records(self, *, own: bool) -> tuple[int, ...]:
        """The sizes that improve on Packomania's table: by the user's own runs, or else."""
        known = packomania(family_of(self._problem.container))
        sizes = improvements(self.radii, known, self._problem)
        return tuple(n for n in sizes if self._credit.is_own(n, self.radii[n]) == own)

    def _improves(self, n: int, radius: float) -> bool:
        return n not in self.radii or radius < self.radii[n]

    def _set_best(self, document: Document) -> None:
        self._store.write_best(document)
        self.radii[document["n"]] = self._radius_in(document)

    def _radius_in(self, document: Document) -> float:
        return self._problem.unit_radius(figure_in(document, self._problem))
