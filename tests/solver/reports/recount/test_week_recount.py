"""The board's figures for a week follow from adding up each weekday of the two plans' tables."""

from collections import defaultdict
from dataclasses import replace
from statistics import fmean

import pytest

from solver import Search, solve, write_plan
from solver.model.stop import StopRiders
from tests import weeks
from tests.districts import run_command
from tests.solver.reports.recount.ledger import Ledger
from tests.solver.reports.recount.pairs import CHANGES, draw_pair
from tests.solver.reports.recount.papers import workbook_text
from tests.solver.reports.recount.plan_tables import PlanTables, average_ride, longest_ride
from tests.solver.reports.recount.rider_claims import OPPOSITES, changes_of

WEEKDAYS = "MTWRF"


def as_week(town):
    """Add an early Wednesday, a special day, and some riders who are elsewhere on two days."""
    town = weeks.with_delay(weeks.with_early_wednesday(replace(town, fleet=())))
    if not town.roster:
        stops = (
            replace(stop, week=(StopRiders("MTW", stop.riders("am"), stop.riders("pm")),))
            for stop in town.stops[:4]
        )
        return replace(town, stops=(*stops, *town.stops[4:]))
    students = town.roster.students
    moved = (weeks.with_second_home(student, (11, 9)) for student in students[:4])
    return weeks.with_students(town, [*moved, *students[4:]])


def figures(days):
    visits = [visit for day in days for visit in day.visits]
    buses = len({bus for day in days for bus in day.type_of_bus})
    miles = fmean(day.miles for day in days)
    return {
        "Buses # #": buses,
        "Miles per day # #": miles,
        "Driver hours per day # #": fmean(day.driver_hours() for day in days),
        "Yearly cost # #": round(70_000 * buses + 180 * round(miles, 2), -2),
        "Average ride # min # min": average_ride(visits),
        "Longest ride # min # min": longest_ride(visits),
    }


@pytest.mark.parametrize("lap", range(2))
def test_a_weeks_costs_rides_and_losers_follow_from_its_weekdays(lap, tmp_path):
    drawn = draw_pair(lap * len(CHANGES) + CHANGES.index("routes")).plan
    town, rules = as_week(drawn.district), drawn.rules.replace(period="day")
    search = Search(iterations=400, threads=1)
    write_plan(solve(town, rules, search), tmp_path / "new")
    write_plan(solve(town, rules, search.replace(until="matching")), tmp_path / "old")
    flags = "--for", "board", "--baseline", tmp_path / "old", "--out", tmp_path / "board.xlsx"
    assert run_command("report", tmp_path / "new", *flags).exit_code == 0
    ledger = Ledger("workbook", workbook_text(tmp_path / "board.xlsx"))
    old, new = ([PlanTables(tmp_path / name, day) for day in WEEKDAYS] for name in ("old", "new"))

    for (pattern, before), after in zip(figures(old).items(), figures(new).values(), strict=True):
        ledger.expect(pattern, before, after)
    changes = defaultdict(set)
    for old_day, new_day in zip(old, new, strict=True):
        for key, child in new_day.children.items():
            changes[key].update(changes_of(old_day.children[key], child, 0))
    worse = sum(not labels.isdisjoint(OPPOSITES) for labels in changes.values())
    assert worse
    ledger.expect(
        "Of # students, # (?:is|are) better off and # (?:is|are) worse off",
        len(changes),
        None,
        worse,
    )
    ledger.expect(
        "longer rides for # student", sum("Longer ride" in each for each in changes.values())
    )
