"""The job that plans with the fewest buses, and with several more."""

from dataclasses import asdict
from typing import NamedTuple

from pydantic import TypeAdapter

from dashboard.editing import planned_from
from dashboard.jobs.reporter import Reporter
from dashboard.jobs.solve import SearchJob, plan_in
from dashboard.storage import Workspace
from dashboard.storage.scenarios import TRADE_OFF
from solver.evaluation.trade_off import point_of
from solver.model.bound import digest_of
from solver.model.scenario import Scenario, TradeOffPoint

_POINT = TypeAdapter(TradeOffPoint)


class TradeOffJob(SearchJob):
    """Each plan is saved as a draft, and its figures as a result of the run."""

    kind = "trade-off"
    done_text = "The trade-off is ready."

    def do(self, workspace: Workspace, start: Scenario, reporter: Reporter) -> None:
        from solver.scenarios.trade_off import trade_off

        def save(plan: Scenario) -> None:
            version = planned_from(start, plan)
            draft = workspace.scenarios.add(reporter.run.district, version, draft=TRADE_OFF)
            point = asdict(point_of(plan))
            reporter.results.append({"draft": draft, "premises": _premises(plan), "point": point})

        trade_off(
            self.district_to_plan(start, reporter.progress),
            self.rules,
            self.search,
            keep=self.plan_to_keep(workspace, reporter.run),
            progress=reporter.progress,
            start=plan_in(start),
            on_point=save,
        )


class TradeOff(NamedTuple):
    points: tuple[TradeOffPoint, ...] = ()
    drafts: tuple[int, ...] = ()
    """The scenario of each point."""
    premises: str = ""

    def holds_for(self, scenario: Scenario) -> bool:
        """Whether it was worked out for that plan's data and rules."""
        return self.premises == _premises(scenario)


def _premises(scenario: Scenario) -> str:
    """Those of a bound, and the yards and buses, which change the miles and the cost."""
    fleet = digest_of([repr(scenario.district.fleet), scenario.rules.bus_cost])
    return f"{scenario.premises} {scenario.rules.yards(scenario.district)} {fleet}"


def latest_trade_off(workspace: Workspace, district: int) -> TradeOff:
    """The newest that has any point, as far as it has come."""
    run = workspace.runs.latest_of_kind(district, TradeOffJob.kind, with_results=True)
    if not (results := run.progress.get("results") if run else None):
        return TradeOff()
    points = tuple(_POINT.validate_python(own["point"]) for own in results)
    return TradeOff(points, tuple(own["draft"] for own in results), results[0]["premises"])
