"""The trade-off job, which makes a plan with the fewest buses and several plans with more."""

from dataclasses import asdict
from typing import NamedTuple

from pydantic import TypeAdapter

from dashboard.editing import version_for_new_plan
from dashboard.jobs.reporter import Reporter
from dashboard.jobs.solve import SearchJob, plan_or_none
from dashboard.storage import Workspace
from dashboard.storage.scenarios import TRADE_OFF
from solver.evaluation.trade_off import trade_off_point
from solver.model.aides import needs_aides
from solver.model.bound import digest_of
from solver.model.scenario import Scenario, TradeOffPoint

_POINT_ADAPTER = TypeAdapter(TradeOffPoint)


class TradeOffJob(SearchJob):
    """Makes a plan for each of several fleet sizes, to show what more buses would buy."""

    kind = "trade-off"
    done_text = "The comparison of buses and ride times is ready."

    def do(self, workspace: Workspace, start: Scenario, reporter: Reporter) -> None:
        """Plan the `start` scenario for several fleet sizes, to show what more buses would buy.

        Each plan is saved as a temporary scenario, and its figures are reported as a result.
        """
        from solver.scenarios.trade_off import trade_off

        def save(solved: Scenario) -> None:
            """Store one fleet size's plan as a temporary scenario, and report its figures."""
            version = version_for_new_plan(start, solved)
            draft_id = workspace.scenarios.add(
                reporter.run.district, version, draft=TRADE_OFF, parent=reporter.run.version
            )
            point = asdict(trade_off_point(solved))
            reporter.results.append(
                {"draft": draft_id, "premises": _trade_off_fingerprint(solved), "point": point}
            )

        trade_off(
            self.district_to_plan(start, reporter.progress),
            self.rules,
            self.search,
            keep=self.plan_to_keep(workspace, reporter.run),
            progress=reporter.progress,
            start=plan_or_none(start),
            on_point=save,
        )


class TradeOff(NamedTuple):
    """The results of a trade-off job."""

    points: tuple[TradeOffPoint, ...] = ()
    """The figures for each fleet size."""
    drafts: tuple[int, ...] = ()
    """For each point, the id of the temporary scenario that holds its plan."""
    fingerprint: str = ""
    """Identifies the data, rules, yards and fleet that the results were worked out for."""

    def holds_for(self, scenario: Scenario) -> bool:
        """Return whether this comparison of fleet sizes is for the scenario's data and rules.

        The scenario's bus yards and fleet must be unchanged too.
        """
        return self.fingerprint == _trade_off_fingerprint(scenario)


def _trade_off_fingerprint(scenario: Scenario) -> str:
    """Return a string that changes whenever a comparison of fleet sizes would be out of date.

    It covers the data, rules and travel times, plus the bus yards and the buses, which affect the
    miles and the cost. A target of 0 adds nothing, so comparisons stored without one stay valid.
    """
    costs = [scenario.rules.bus_cost]
    if needs_aides(scenario.district):
        costs.append(scenario.rules.aide_cost)
    fleet_hash = digest_of([repr(scenario.district.fleet), *costs])
    fingerprint = f"{scenario.premises} {scenario.rules.yards(scenario.district)} {fleet_hash}"
    target_percent = scenario.rules.on_time_percent
    return f"{fingerprint} {target_percent:g}" if target_percent else fingerprint


def latest_trade_off(workspace: Workspace, district_id: int) -> TradeOff:
    """Return the results so far of the district's newest comparison of fleet sizes that has any.

    The result is empty if there is no such comparison.
    """
    run = workspace.runs.latest_of_kind(district_id, TradeOffJob.kind, with_results=True)
    results = run.progress.get("results") if run else None
    if not results:
        return TradeOff()
    points = tuple(_POINT_ADAPTER.validate_python(result["point"]) for result in results)
    draft_ids = tuple(result["draft"] for result in results)
    return TradeOff(points, draft_ids, results[0]["premises"])
