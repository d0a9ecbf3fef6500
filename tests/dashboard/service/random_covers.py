"""The stateful test's steps for a bus that is out, and what must hold after each."""

import csv
from datetime import timedelta
from unittest.mock import patch

from dashboard.covering import CoverRequest, cover_details, held_covers, make_covers
from dashboard.service import Service
from solver import InputError
from solver.cover import stage
from solver.evaluation.display import Display
from solver.model.days import EVERY_WEEKDAY, Day
from solver.reports.cover_calls import cover_calls
from solver.reports.report_data import ReportData
from tests.dashboard.editing.random_commands import pick
from tests.solver.cover.plans import assert_is_cover

REFUSALS = "weekend", "no trips on", "already covered", "cannot be covered", "too few aides"
"""The causes for which a sound request may be refused."""


def cover_a_bus(tab, today, rng):
    """Take a bus out for a day or more, and check the cover of each date."""
    service, district = Service(tab.workspace), tab.entry.district
    first = today + timedelta(int(rng.integers(2)))
    dates = [first + timedelta(days) for days in range(pick(rng, [1, 3]))]
    before, covers = [service.on(district, day) for day in dates], service.covers(district)
    if not (before[0] and (buses := service.load(before[0]).plan.week_buses)):
        return
    number, token = pick(rng, buses).id, f"cover {rng.random()} {len(covers)}"
    request = CoverRequest(district, [number], first, dates[-1], token, int(rng.random() < 0.4))
    try:
        with patch.object(stage, "MOST_EFFORT", 600):
            made = make_covers(service, request)
    except InputError as error:
        made, refusal = [], str(error)
    if not made:
        plans = [service.load(running) for running in before]
        is_sound = all(not plan.broken_rules and number in plan.plan.vehicles() for plan in plans)
        assert not is_sound or any(cause in refusal for cause in REFUSALS), refusal
        assert service.covers(district) == covers
        return
    for day, earlier in zip(dates, before, strict=True):
        now = service.on(district, day)
        assert now[:3] == earlier[:3], "The plan in service stays as it was."
        if day.weekday() < len(EVERY_WEEKDAY):
            assert number in now.cover.buses
            told, covered = service.load(earlier.cover or earlier), service.load(now.cover)
            assert_is_cover(told, covered, now.cover.buses, on=Day(EVERY_WEEKDAY[day.weekday()]))
    for held in held_covers(service, district):
        if held.cover in made:
            check_calls(service, held)


def check_calls(service, held):
    """Assert that the call list has every ride of the buses that are out."""
    scenario, days = cover_details(service, held)
    text = cover_calls(ReportData(scenario, Display()), days, held.dates).decode("utf-8-sig")
    rows = [row for row in csv.DictReader(text.splitlines()) if row["bus"] != row["usual_bus"]]
    trips = (trip for day in days for bus, trip in day.usual.trips() if bus.id in held.cover.buses)
    assert sum(int(row["students"]) for row in rows) == sum(trip.students for trip in trips)


def cancel_a_cover(tab, rng):
    """Cancel any cover that holds, which must leave the others as they are."""
    service, district = Service(tab.workspace), tab.entry.district
    if held := held_covers(service, district):
        cover = pick(rng, held).cover
        others = set(service.covers(district)) - {cover}
        service.cancel_cover(cover.id)
        assert others <= set(service.covers(district))
        assert cover.id not in {each.cover.id for each in held_covers(service, district)}


def check_covers_are_current(tab):
    """Assert that each cover that holds has the students and stops of the plan of its dates."""
    service, district = Service(tab.workspace), tab.entry.district
    for held in held_covers(service, district):
        for day in () if held.is_outdated else held.dates:
            usual = service.load(service.on(district, day)).district
            covered = service.load(held.cover).district
            assert (covered.stops, covered.roster) == (usual.stops, usual.roster)
