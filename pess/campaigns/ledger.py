"""Keeps a folder's best packings in step with its runs."""

from collections.abc import Sequence

from pess.campaigns.folder import Folder, Summary, check_verified
from pess.campaigns.improve import REACH
from pess.campaigns.jobs import Job
from pess.formats import about, result_json
from pess.formats.result_json import Document
from pess.records import catalogue
from pess.records.tables import IMPROVEMENT, packomania


class Ledger:
    """The folder's runs and bests, as its driver keeps them."""

    def __init__(self, store: Folder, runs: Sequence[Summary]) -> None:
        self._store = store
        self.radii = store.best_radii()
        # A driver may have died between storing a run and copying it to the bests.
        for run in sorted(runs, key=lambda run: run.radius):
            if run.has_centers and self._improves(run.n, run.radius):
                document = store.run_document(run.name)
                with about(store.path / "runs" / f"{run.name}.json"):
                    check_verified(document, run.n)
                self._set_best(document)

    def add_catalogue(self, sizes: Sequence[int]) -> None:
        wanted = {n + step for n in sizes for step in range(-REACH, REACH + 1)}
        for n, radius in catalogue.radii().items():
            if n in wanted and self._improves(n, radius):
                details = {"source": "catalogue", "found_by": catalogue.provenance(n)}
                document = result_json.packing_document(catalogue.best(n), details)
                check_verified(document, n)
                self._set_best(document)

    def add(self, job: Job, document: Document) -> Summary:
        """Store a verified run, and then make it the best if it is."""
        radius = document["radius"]
        improves = self._improves(job.n, radius)
        notes = {
            "setting": job.setting,
            "start_n": job.start and job.start.n,
            "start_radius": job.start and job.start.radius,
            "gain": max(0.0, self.radii.get(job.n, radius) - radius),
        }
        document = {**document, "campaign": notes}
        if job.start is not None and not improves:
            del document["centers"], document["start"]
        self._store.write_run(job.name, document)
        if improves:
            self._set_best(document)
        return Summary.of(job.name, document)

    def records(self) -> tuple[int, ...]:
        known = packomania()
        return tuple(
            n for n in sorted(self.radii) if n in known and self.radii[n] < known[n] - IMPROVEMENT
        )

    def _improves(self, n: int, radius: float) -> bool:
        return n not in self.radii or radius < self.radii[n]

    def _set_best(self, document: Document) -> None:
        self._store.write_best(document)
        self.radii[document["n"]] = document["radius"]
