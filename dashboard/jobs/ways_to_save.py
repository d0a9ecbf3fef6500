"""The job that looks for ways to make the open plan cheaper."""

from dataclasses import dataclass
from typing import NamedTuple

from pydantic import TypeAdapter

from dashboard.editing import version_for_new_plan
from dashboard.jobs.job import Job
from dashboard.jobs.reporter import Reporter
from dashboard.preferences import Preferences
from dashboard.storage import Workspace
from dashboard.storage.scenarios import WAY_TO_SAVE
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.model.ways import WaysToSave

_RESULT_ADAPTER = TypeAdapter(WaysToSave)


@dataclass(frozen=True)
class WaysToSaveJob(Job):
    """Tries the levers on a plan, under its own rules and with the sidebar's effort."""

    search: Search
    goal_dollars: float | None = None

    kind = "ways to save"
    done_text = "The ways to save are ready."

    def do(self, workspace: Workspace, start: Scenario, reporter: Reporter) -> None:
        """Save each way's plan as a temporary scenario, and report the figures of all so far."""
        from solver.scenarios.ways_to_save import ways_to_save

        drafts: dict[str, int] = {}

        def save(result: WaysToSave, plans: dict[str, Scenario]) -> None:
            for way in result.ways:
                if way.figures.fingerprint not in drafts:
                    version = version_for_new_plan(start, plans[way.key])
                    drafts[way.figures.fingerprint] = workspace.scenarios.add(
                        reporter.run.district,
                        version,
                        draft=WAY_TO_SAVE,
                        parent=reporter.run.version,
                    )
            figures = _RESULT_ADAPTER.dump_python(result, mode="json")
            reporter.results[:] = [{"ways": figures, "drafts": dict(drafts)}]

        ways_to_save(
            start,
            self.search,
            save=self.goal_dollars,
            costs=Preferences(**workspace.notes.get("preferences")),
            progress=reporter.progress,
            on_update=save,
        )


class FoundWays(NamedTuple):
    """The results of a `WaysToSaveJob`."""

    result: WaysToSave
    drafts: dict[str, int]
    """By each way's fingerprint, the id of the temporary scenario that holds its plan."""
    start_version: int
    """The id of the version that the search started from."""


def latest_ways(workspace: Workspace, district_id: int) -> FoundWays | None:
    """Return the results so far of the district's newest search for ways to save that has any."""
    run = workspace.runs.latest_of_kind(district_id, WaysToSaveJob.kind, with_results=True)
    if run is None or run.version is None:
        return None
    (found,) = run.progress["results"]
    return FoundWays(_RESULT_ADAPTER.validate_python(found["ways"]), found["drafts"], run.version)
