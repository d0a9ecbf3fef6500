"""Work out which papers to print after a plan is issued or withdrawn, and from which plan."""

from datetime import date
from typing import Literal, NamedTuple

from dashboard.service import InService, Service
from dashboard.storage.issues import Issue
from solver.evaluation.display import Display
from solver.model.scenario import Scenario
from solver.model.service import Reprints
from solver.reports.report_data import ReportData
from solver.service.reprints import reprints_since

Readers = Literal["drivers", "schools", "families"]
READERS: dict[str, Readers] = {
    "drivers": "drivers",
    "drivers-short": "drivers",
    "riders": "drivers",
    "schools": "schools",
    "dismissal": "schools",
    "families": "families",
}
"""Who gets each document that can be printed again, by its key in `DOCUMENTS`."""


class Reprinting(NamedTuple):
    """The papers that an issue, or its withdrawal, has put out of date."""

    issue: Issue
    day: date
    """When they change."""
    running: InService
    """What to print them from. For a past `day` it is today's plan, so no paper is out of date."""
    plan: Scenario
    reprints: Reprints


def reprinting(service: Service, issue: Issue, day: date | None = None) -> Reprinting | None:
    """Find the papers that change when an issue starts, or at its step that holds on `day`.

    For a withdrawn issue, find those that differ from its own. Return None if no plan is left then.
    """
    step = issue.step_on(day or issue.starts)
    running = service.on(issue.district, max(step.starts, service.today()))
    if running is None:
        return None
    plan = service.load(running)
    reprints = reprints_since(plan, service.papers_before(issue.id, step.starts))
    return Reprinting(issue, step.starts, running, plan, reprints)


def reprint_data(service: Service, papers: Reprinting, display: Display) -> ReportData:
    """Gather what the documents need, limited to the buses, schools and families that changed."""
    return ReportData(
        papers.plan,
        display,
        buses=papers.reprints.drivers,
        schools=papers.reprints.schools,
        students=papers.reprints.students,
        homes=papers.reprints.homes,
        starts=papers.running.since,
        office=service.workspace.districts.office(papers.issue.district),
    )
