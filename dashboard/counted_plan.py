"""Find the plan that a state report is about. This module imports no Dash or Flask."""

from dashboard.service import Service
from solver.evaluation.count_date import CountDate
from solver.evaluation.display import Display
from solver.model.errors import InputError
from solver.reports.report_data import ReportData


def counted_plan(
    service: Service, district_id: int, count: CountDate, display: Display
) -> ReportData:
    """Return the plan in service on a count date, without any cover, or raise `InputError`."""
    if (in_service := service.on(district_id, count.day)) is None:
        raise InputError(
            f"No plan is in service on {count.title}. Choose a later date, or use the plan on "
            "screen for a draft."
        )
    return ReportData(service.load(in_service), display, starts=in_service.since, count_date=count)
