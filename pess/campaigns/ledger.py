"""Keeps a folder's best packings in step with its runs."""

from collections.abc import Sequence

from pess.campaigns.folder import Folder, Summary, check_verified, figure_in, unit_radius_of
from pess.campaigns.improve import REACH
from pess.campaigns.jobs import Job
from pess.formats import about, result_json
from pess.formats.result_json import Document
from pess.records import catalogue
from pess.records.families import family_of
from pess.records.tables import improvements, packomania


class Ledger:
    """The folder's runs and bests, as its driver keeps them."""

    def __init__(self, store: Folder, runs: Sequence[Summary]) -> None:
        self._store, self._problem = store, store.problem
        self.radii = store.best_radii()
        # A driver may have died between storing a run and copying it to the bests.
        for run in sorted(runs, key=lambda run: run.radius):
            if run.has_centers and self._improves(run.n, run.radius):
                document = store.run_document(run.name)
                with about(store.path / "runs" / f"{run.name}.json"):
                    check_verified(document, run.n, self._problem)
                self._set_best(document)

    def add_catalogue(self, sizes: Sequence[int]) -> None:
        problem = self._problem
        wanted = {n + step for n in sizes for step in range(-REACH, REACH + 1)}
        for n, radius in catalogue.radii(family_of(problem.container)).items():
            if n in wanted and self._improves(n, radius):
                packing = catalogue.best(n, **vars(problem))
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
        document = {**document, "campaign": notes}
        if job.start is not None and not improves and radius >= job.keep_below:
            del document["centers"], document["start"]
        self._store.write_run(job.name, document)
        if improves:
            self._set_best(document)
        return Summary.of(job.name, document, self._problem)

    def records(self) -> tuple[int, ...]:
        known = packomania(family_of(self._problem.container))
        return tuple(improvements(self.radii, known, self._problem))

    def _improves(self, n: int, radius: float) -> bool:
        return n not in self.radii or radius < self.radii[n]

    def _set_best(self, document: Document) -> None:
        self._store.write_best(document)
        self.radii[document["n"]] = self._radius_in(document)

    def _radius_in(self, document: Document) -> float:
        return self._problem.unit_radius(figure_in(document, self._problem))
