"""The job that finds what being on time costs, by making a plan for each of several targets."""

from dataclasses import asdict
from typing import NamedTuple

from pydantic import TypeAdapter

from dashboard.editing import version_for_new_plan
from dashboard.jobs.reporter import Reporter
from dashboard.jobs.solve import SearchJob
from dashboard.preferences import Preferences
from dashboard.storage import Workspace
from dashboard.storage.scenarios import ON_TIME_COST
from solver.evaluation.costs import Costs
from solver.evaluation.on_time_cost import curve_fingerprint, is_beaten_by, on_time_point
from solver.model.rules import Rules
from solver.model.scenario import OnTimeCurve, OnTimePoint, Scenario

_POINT_ADAPTER = TypeAdapter(OnTimePoint)


class OnTimeCostJob(SearchJob):
    """Makes a plan for each of several on-time targets, to show what each one costs."""

    kind = "on-time cost"
    done_text = "The cost of being on time is ready."

    def do(self, workspace: Workspace, start: Scenario, reporter: Reporter) -> None:
        """Plan the `start` scenario for each target, with the bell times that its plan has.

        Each plan is saved as a temporary scenario, and its figures are reported as a result.
        """
        from solver.scenarios.on_time_cost import on_time_cost

        start_fingerprint = curve_fingerprint(start, self.rules)

        def save(solved: Scenario) -> None:
            """Store one target's plan as a temporary scenario, and report its figures."""
            version = version_for_new_plan(start, solved)
            draft_id = workspace.scenarios.add(
                reporter.run.district, version, draft=ON_TIME_COST, parent=reporter.run.version
            )
            reporter.results.append(
                {
                    "draft": draft_id,
                    "premises": curve_fingerprint(version, self.rules),
                    "start": start_fingerprint,
                    "point": asdict(on_time_point(solved)),
                }
            )

        on_time_cost(
            start.district,
            self.rules,
            self.search,
            keep=self.plan_to_keep(workspace, reporter.run),
            costs=Preferences(**workspace.notes.get("preferences")),
            progress=reporter.progress,
            start=start,
            on_point=save,
        )


class OnTimeCost(NamedTuple):
    """The results of an `OnTimeCostJob`."""

    curve: OnTimeCurve
    drafts: tuple[int, ...]
    """For each point, the id of the temporary scenario that holds its plan."""
    start_fingerprint: str
    """The fingerprint of what the job was given, before it placed any stops or moved any bells."""

    def answers(self, scenario: Scenario, rules: Rules, costs: Costs) -> bool:
        """Tell whether these results are up to date for a scenario, under the sidebar's `rules`."""
        fingerprints = self.curve.premises, self.start_fingerprint
        if curve_fingerprint(scenario, rules) not in fingerprints:
            return False
        is_plan_comparable = curve_fingerprint(scenario, scenario.rules) == self.curve.premises
        return not (is_plan_comparable and is_beaten_by(self.curve, scenario, costs))


def latest_on_time_cost(workspace: Workspace, district_id: int) -> OnTimeCost | None:
    """Return the results so far of the district's newest comparison of targets that has any."""
    run = workspace.runs.latest_of_kind(district_id, OnTimeCostJob.kind, with_results=True)
    if run is None:
        return None
    results = run.progress["results"][::-1]  # The strictest target is solved first.
    points = tuple(_POINT_ADAPTER.validate_python(result["point"]) for result in results)
    draft_ids = tuple(result["draft"] for result in results)
    return OnTimeCost(OnTimeCurve(points, results[0]["premises"]), draft_ids, results[0]["start"])
