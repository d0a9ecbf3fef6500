"""The lines that sum up a plan, for the commands that write one."""

from collections.abc import Iterator

from solver.evaluation.delays import on_time, share_text
from solver.evaluation.display import Display
from solver.evaluation.fleet_use import aides_sentence, fleet_sentence
from solver.evaluation.measures import measure, summarise
from solver.evaluation.safety_review import can_be_reviewed, review_sentence, safety_review
from solver.evaluation.same_bus import same_bus_sentence, switches
from solver.evaluation.walks import walk_sentence
from solver.evaluation.weekdays import weekday_shares
from solver.io.day_rows import SPECIAL_PREFIX
from solver.io.plan_folder import ASSIGNMENTS_FILE, CHANGES_FILE, SAFETY_FILE, SWITCHES_FILE
from solver.io.visits import VISITS_FILE
from solver.model.days import EVERY_DAY
from solver.model.scenario import Scenario
from solver.model.sessions import stop_count
from solver.model.wording import counted
from solver.travel import SOURCE_NOTES, drives_on_left


def summary_lines(scenario: Scenario) -> Iterator[str]:
    """Yield the lines that sum up a new plan. One that does not apply may be empty."""
    summary = summarise(scenario)
    yield (
        f"{counted(summary['buses'], 'bus', 'buses')}, {counted(summary['trips'], 'trip')}, "
        f"{counted(summary['students'], 'student')}"
    )
    yield from _day_lines(scenario)
    punctuality = on_time(scenario.district, scenario.rules, scenario.plan)
    yield (
        f"Expect {share_text(punctuality.share)} of trips to be on time. The least reliable trip "
        f"is on time on {share_text(punctuality.worst_share)} of days."
    )
    on_average = " on an average day" if len(summary["days"]) > 1 else ""
    yield (
        f"{summary['driving_hours']:,.1f} hours of driving{on_average}; the longest ride is "
        f"{summary['longest_ride_minutes']:,.1f} minutes. {SOURCE_NOTES[scenario.travel_source]}."
    )
    yield f"The average ride is {summary['average_ride_minutes']:,.1f} minutes."
    yield from _student_lines(scenario)
    if fleet := fleet_sentence(scenario):
        bus_cost = summary["fleet_cost"] - summary["aides"] * scenario.rules.aide_cost
        yield f"{fleet} They cost ${bus_cost:,.0f} a year."
    yield aides_sentence(scenario)
    yield same_bus_sentence(scenario.plan)
    yield scenario.layover_cost_sentence
    if any(switches(day) for day, _ in weekday_shares(scenario.plan)):
        yield f"The stops whose students go home on a different bus are listed in {SWITCHES_FILE}"
    if skipped_rows := scenario.district.skipped_rows:
        yield f"{counted(skipped_rows, 'row')} left out because of errors"
    if drives_on_left(scenario):
        yield "Buses drive on the left side of the road."
    if can_be_reviewed(scenario):
        items = safety_review(scenario)
        yield review_sentence(items) + (f" See {SAFETY_FILE}" if items else "")


def _day_lines(scenario: Scenario) -> Iterator[str]:
    """Yield a line for each kind of day, unless the district has five weekdays that are alike."""
    days = [
        day for day in scenario.plan.each_day() if day.day != EVERY_DAY or scenario.plan.other_days
    ]
    for day in days:
        if day.buses:
            measures = measure(scenario.rules, day)
            yield (
                f"  {day.day.title}: {counted(measures.buses, 'bus', 'buses')}, "
                f"{counted(measures.trips, 'trip')}, {counted(measures.students, 'student')}"
            )
    if any(day.day.special for day in days):
        yield f"The special days' routes are in {SPECIAL_PREFIX}{VISITS_FILE}"


def _student_lines(scenario: Scenario) -> Iterator[str]:
    """Yield the lines about students for a plan's summary.

    They give the number of stops, the walks to them, and the files that list each student's bus and
    any changes from an earlier plan. There are none without a roster.
    """
    if not (roster := scenario.district.roster):
        return
    stops = counted(stop_count(scenario.district), "stop")
    yield f"{stops}. {walk_sentence(scenario.district, Display())}"
    if roster.places_only_on_streets and not roster.places_stops:
        yield "Every home is a stop, because no walk is known to be safe without --streets."
    elif not roster.places_stops:
        yield "Every home is a stop. Add --place-stops to group students, which may save buses."
    yield f"Each student's stop, bus and times are in {ASSIGNMENTS_FILE}"
    if roster.changes:
        yield f"{roster.changes_sentence} The changes are listed in {CHANGES_FILE}"
    yield "The plan's folder holds student details, so keep it as private as the roster."
