"""Load today's routes for a district, whether from a routing system or in Bellroute's own form."""

import re
from dataclasses import dataclass, replace
from functools import cache, partial

from solver.io.call_stops import with_stops_described, without_homes_as_stops
from solver.io.read_visits import plan_of_rows, visit_rows
from solver.io.route_calls import read_calls
from solver.io.route_tables import RouteTables
from solver.io.visit_rows import VisitRow
from solver.model.district import District
from solver.model.placement_fingerprint import placement_fingerprint, with_placement_fingerprint
from solver.model.plan import Plan
from solver.model.printed import PrintedTime
from solver.model.rules import Rules
from solver.runtime.progress import Progress
from solver.scenarios.new_data import district_as_filed
from solver.scenarios.today.call_schools import SchoolFinder, with_schools
from solver.scenarios.today.rows import rows_of_week, trips_ordered_by_time, with_aides_assumed
from solver.scenarios.today.shared_runs import with_groups_for
from solver.scenarios.today.stop_lookup import with_stops_matched
from solver.scenarios.today.week import runs_by_day
from solver.travel import travel_for

EXACT_TIME = re.compile(r"-?\d+:\d\d:\d\d(\.\d+)?")


@dataclass(frozen=True)
class Today:
    """Today's routes, matched to a district."""

    district: District
    """With a roster, it has today's stops."""
    plan: Plan
    printed_times: tuple[PrintedTime, ...] = ()
    warnings: tuple[str, ...] = ()
    unordered_trips: frozenset[str] | None = None
    """In an export, the shared trips that do not give the order of their schools."""
    guessed_orders: frozenset[str] = frozenset()
    """The trips whose order of stops is known only from their students' times."""


def is_own_form(routes: RouteTables, district: District | None = None) -> bool:
    """Return whether a table is in the form of visits.csv, and so needs no matching."""
    if not routes.has_own_headings or routes.choices.for_table(routes.tables[0]).fields:
        return False
    (_, headings), *rows = routes.tables[0].rows
    if "travel_times" in headings:
        return True
    [sheet] = routes.mapped()
    times = [text for column in sheet.columns_of("time") for text in column.tally]
    has_printed_times = bool(times) and not any(map(EXACT_TIME.fullmatch, times))
    is_exact_column = all(each.heading.lower() == "arrive" for each in sheet.columns_of("time"))
    if sheet.place_fields() or has_printed_times or not is_exact_column:
        return False
    if sheet.columns_of("sequence", "student_name") or not rows:
        return not rows
    if district is None:
        return True
    schools = SchoolFinder(district)
    names = (text for column in sheet.columns_of("school") for text in column.tally)
    return all(schools.find(name) in (None, name) for name in names)


def load_today(routes: RouteTables, district: District, rules: Rules, progress: Progress) -> Today:
    """Match today's routes to a district whose stops are placed, or raise `InputError`."""
    district = district.on(district.days[0])
    if is_own_form(routes, district):
        return _as_plan(district, rules, visit_rows(routes, district, rules))
    sheets, report = routes.mapped(), routes.report
    district = as_filed = district.whole_week
    calls = read_calls(sheets, report, district, rules.plane_unit)
    calls = with_schools(calls, district, report)
    if district.roster:
        calls = without_homes_as_stops(calls, district.roster)
    calls = with_stops_described(calls)
    calls, rides, district, find_stops = with_stops_matched(calls, district, rules, report)
    find_travel = cache(partial(travel_for, district, rules, progress))
    runs = list(runs_by_day(calls, rides, find_stops, find_travel, district, rules, report))
    grouped = with_groups_for(
        district, rules, ({visit.stop.school for visit in each.visits} for each in runs), report
    )
    if grouped is not district and grouped.roster:
        grouped = with_placement_fingerprint(grouped, placement_fingerprint(grouped, rules))
    filed, loaded = district_as_filed(as_filed), district_as_filed(grouped)
    if (filed.schools, filed.roster) != (loaded.schools, loaded.roster):
        # What the routes have added must outlast loading the district's own files again.
        grouped = replace(grouped, as_loaded=filed)
    rows, printed, unordered = rows_of_week(runs, grouped)
    if all(call.aide is None for call in calls):
        rows = with_aides_assumed(rows, runs, report)
    return replace(
        _as_plan(grouped.on(grouped.days[0]), rules, rows),
        printed_times=printed,
        unordered_trips=unordered,
        guessed_orders=trips_ordered_by_time(runs),
        warnings=tuple(remark.sentence for remark in report.remarks if remark.is_warning),
    )


def _as_plan(district: District, rules: Rules, rows: list[VisitRow]) -> Today:
    """Build the plan, and give the district a kind of day for weekdays with their own routes."""
    plan = plan_of_rows(rows, district, rules)
    if route_days := [day.day.weekdays for day in plan.each_day() if day.day not in district.days]:
        district = replace(district, route_days=(*district.route_days, *route_days))
        district = district.on(district.days[0])
        plan = plan_of_rows(rows, district, rules)
    return Today(district, plan)
