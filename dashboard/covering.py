"""Cover for buses that are out on some dates, and describe the covers that hold.

This module imports no Dash or Flask.
"""

from collections.abc import Sequence
from datetime import date, timedelta
from threading import Lock
from typing import NamedTuple

from dashboard.editing import shared_travel
from dashboard.service import InService, Service
from dashboard.storage.covers import Cover
from solver.cover.changes import CoveredDay, cover_changes
from solver.cover.stage import cover
from solver.model.days import EVERY_WEEKDAY, in_week_order
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.scheduling.vehicle_costs import listed_numbers

MOST_DAYS = 92
_one_at_a_time = Lock()
"""A cover builds on the one before it, so two dispatchers must not make theirs at once."""


class CoverRequest(NamedTuple):
    """What a dispatcher asks for."""

    district: int
    buses: Sequence[str]
    first: date
    last: date
    token: str
    spare_drivers: int = 0
    special_day: str | None = None


class HeldCover(NamedTuple):
    """A stored cover, with those of its dates from today on that no later cover has taken."""

    cover: Cover
    dates: tuple[date, ...]
    is_outdated: bool
    """Whether the plan that it was made for is no longer in service on these dates."""


class CoverDetails(NamedTuple):
    """A cover's plan, and what it changes on each kind of day among some dates."""

    scenario: Scenario
    days: list[CoveredDay]


def make_covers(service: Service, request: CoverRequest) -> list[Cover]:
    """Cover the school days in a range of dates, and store the covers only if all can be made.

    Where a date already has a cover, this builds on it. So no driver loses a stop that they were
    given, and no bus comes sooner than a family was told.
    """
    if not request.buses:
        raise InputError("Choose the bus that is out.")
    with _one_at_a_time:
        dates_by_plan: dict[InService, list[date]] = {}
        for day in _school_dates(service, request):
            running = service.on(request.district, day)
            if running is None:
                raise InputError(f"No plan is in service on {day:%B} {day.day}. Issue one first.")
            if not running.cover or not set(request.buses) <= set(running.cover.buses):
                dates_by_plan.setdefault(running, []).append(day)
        if not dates_by_plan:
            raise InputError("That is already covered. To cover it another way, cancel it first.")
        made = [
            (running, dates, *_covered(service, running, dates, request))
            for running, dates in dates_by_plan.items()
        ]
        return [
            service.add_cover(running, dates, buses, scenario, f"{request.token}-{dates[0]}")
            for running, dates, buses, scenario in made
        ]


def held_covers(service: Service, district_id: int) -> list[HeldCover]:
    """List the covers that hold today or later, in the order of their dates."""
    dates = {day for each in service.covers(district_id) for day in each.dates}
    held: dict[tuple[Cover, bool], list[date]] = {}
    for day in sorted(day for day in dates if day >= service.today()):
        running = service.on(district_id, day)
        if running and (found := running.cover or running.outdated_cover):
            held.setdefault((found, not running.cover), []).append(day)
    return [HeldCover(found, tuple(days), is_old) for (found, is_old), days in held.items()]


def cover_details(service: Service, held: HeldCover) -> CoverDetails:
    """Compare a cover with the plan in service that it stands in for."""
    usual = service.workspace.versions.load(held.cover.covered_version, "")
    scenario, weekdays = service.load(held.cover), _weekdays_of(held.dates)
    days = [each for each in cover_changes(usual, scenario) if each.day.includes_any(weekdays)]
    return CoverDetails(scenario, days)


def _covered(
    service: Service, running: InService, dates: list[date], request: CoverRequest
) -> tuple[list[str], Scenario]:
    """Work out the cover for dates that have one plan. Return every bus that is out, and it."""
    usual = service.load(running.cover or running)
    earlier = running.cover or running.outdated_cover
    already_out = earlier.buses if earlier else ()
    known = listed_numbers(usual.district) | {bus.id for bus in usual.plan.week_buses}
    scenario = cover(
        usual,
        [*(number for number in already_out if number in known), *request.buses],
        spare_drivers=request.spare_drivers,
        weekdays=_weekdays_of(dates),
        special_day=request.special_day,
        travel=shared_travel(usual.district, usual.rules),
    )
    return list(dict.fromkeys([*already_out, *request.buses])), scenario


def _school_dates(service: Service, request: CoverRequest) -> list[date]:
    """List the weekdays from a request's first date to its last."""
    day_count = (request.last - request.first).days + 1
    if request.first < service.today():
        raise InputError("The first date has passed. Choose today or a later date.")
    if day_count < 1:
        raise InputError("The last date is before the first. Choose a later one.")
    if day_count > MOST_DAYS:
        raise InputError(f"A cover can last {MOST_DAYS} days. For longer, issue a new plan.")
    dates = (request.first + timedelta(days) for days in range(day_count))
    if weekdays := [day for day in dates if day.weekday() < len(EVERY_WEEKDAY)]:
        return weekdays
    raise InputError("No bus runs on a weekend. Choose a school day.")


def _weekdays_of(dates: Sequence[date]) -> str:
    return in_week_order("".join(EVERY_WEEKDAY[day.weekday()] for day in dates))
