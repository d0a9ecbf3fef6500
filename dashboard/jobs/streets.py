"""The job that gives a district its street map."""

from concurrent.futures import Future, wait
from contextlib import ExitStack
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
from solver.runtime.scratch import scratch_folder, take_over
from solver.students.locating import address_matches_in, with_streets_from
from solver.travel.streets.area import search_box
from solver.travel.streets.overpass import download

STOP_CHECK_SECONDS = 0.2


@dataclass(frozen=True)
class StreetsJob(Job):
    """Cuts an OpenStreetMap extract to the district's area, and adds it to the scenario."""

    kind = "streets"
    done_text = "The streets are ready. Press Solve."
    changes_rides = True

    name: str
    """The name to show for the street file."""
    path: str = ""
    """The path of the extract, unless it is to be downloaded."""
    overpass: str = ""
    """The URL of the Overpass server to download the extract from, if there is no `path`."""
    temporary: bool = False
    """Whether `path` is an upload, which is deleted afterward."""

    def do(self, _workspace: Workspace, start: Scenario, reporter: Reporter) -> None:
        """Load a street map, and save it to the scenario with the home addresses found on it."""
        district = self._with_streets(start.district, reporter.progress)
        if district.streets is None:
            raise InputError(
                "This district uses x and y coordinates rather than latitude and longitude, so "
                "it cannot use a street map."
            )
        streets = replace(district.streets, closures=())
        reporter.save_command(UseStreets(streets, address_matches_in(district)))

    def _with_streets(self, district: District, progress: Progress) -> District:
        """Return the district with streets from the job's file, downloading that if necessary."""
        with ExitStack() as stack:
            path = Path(self.path)
            if self.temporary:
                path = stack.enter_context(take_over(path))
            elif self.overpass:
                path = stack.enter_context(scratch_folder()) / "download.osm"
                _download_streets(self.overpass, district, path, progress.during("downloading"))
            return with_streets_from(district, path, self.name, progress.during("cutting"))


def _download_streets(url: str, district: District, path: Path, progress: Progress) -> None:
    """Download the streets around a district from an Overpass server, and write them to `path`.

    The download runs on its own thread, because the server may be silent for minutes and Stop must
    not wait for it.
    """
    outcome: Future[None] = Future()

    def fetch() -> None:
        try:
            download(url, search_box(district), path, progress, walking=bool(district.roster))
            outcome.set_result(None)
        except Exception as error:
            outcome.set_exception(error)

    Thread(target=fetch, daemon=True).start()
    while not wait([outcome], STOP_CHECK_SECONDS).done:
        if progress.should_stop():
            raise StoppedError
    outcome.result()
