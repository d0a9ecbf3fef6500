"""The job that gives a district its streets."""

import tempfile
from concurrent.futures import Future, wait
from dataclasses import dataclass, replace
from pathlib import Path
from threading import Thread

from dashboard.jobs.job import Job
from dashboard.jobs.reporter import Reporter
from dashboard.storage import Workspace
from solver.commands.streets import UseStreets
from solver.model.district import District
from solver.model.errors import InputError, StoppedError
from solver.model.scenario import Scenario
from solver.runtime.progress import Progress
from solver.students.locating import findings_in, with_streets_from
from solver.travel.streets.area import search_box
from solver.travel.streets.overpass import download


@dataclass(frozen=True)
class StreetsJob(Job):
    """It cuts the extract at `path`, or one that it downloads from the `overpass` address."""

    kind = "streets"
    done_text = "The streets are ready. Press Solve."
    changes_rides = True

    name: str
    path: str = ""
    overpass: str = ""
    temporary: bool = False
    """Whether `path` is an upload, to be deleted afterwards."""

    def do(self, _workspace: Workspace, start: Scenario, reporter: Reporter) -> None:
        found = self._with_streets(start.district, reporter.progress)
        if found.streets is None:
            raise InputError("A district on a plane takes no streets.")
        reporter.change(UseStreets(replace(found.streets, closures=()), findings_in(found)))

    def _with_streets(self, district: District, progress: Progress) -> District:
        with tempfile.TemporaryDirectory(
            prefix="bellroute-", ignore_cleanup_errors=True
        ) as scratch:
            path = Path(self.path or Path(scratch, "download.osm"))
            try:
                if self.overpass:
                    _download(self.overpass, district, path, progress.during("downloading"))
                return with_streets_from(district, path, self.name, progress.during("cutting"))
            finally:
                if self.temporary:
                    path.unlink(missing_ok=True)


def _download(url: str, district: District, path: Path, progress: Progress) -> None:
    """On a thread of its own, since Overpass may say nothing for minutes and Stop must not wait."""
    outcome: Future[None] = Future()

    def fetch() -> None:
        try:
            download(url, search_box(district), path, progress, walking=bool(district.roster))
            outcome.set_result(None)
        except Exception as error:
            outcome.set_exception(error)

    Thread(target=fetch, daemon=True).start()
    while not wait([outcome], 0.2).done:
        if progress.should_stop():
            raise StoppedError
    outcome.result()
