"""Say on a student's card how they ride on a date when a bus is out."""

from datetime import date

from dashboard.figures.lines import Line, line
from dashboard.state.dates import date_text
from dashboard.state.days import closest_day
from dashboard.state.shown_plan import ShownPlan
from solver.model.keys import Key
from solver.model.scenario import Scenario


def cover_note(shown: ShownPlan, cover: Scenario, day: date, student: Key) -> list[Line]:
    """List a student's rides that the `cover` changes. `shown` is the regular plan for `day`."""
    regular = _ride_texts(shown, shown.week.scenario, student)
    changed = [text for text in _ride_texts(shown, cover, student) if text not in regular]
    if not changed:
        return []
    return [line("caution", f"On {date_text(day)}, a cover changes this ride. {' '.join(changed)}")]


def _ride_texts(shown: ShownPlan, scenario: Scenario, student: Key) -> list[str]:
    """Give the bus and time of each of a student's rides on the kind of day on screen."""
    plan = scenario.plan.only(closest_day(scenario.district.days, shown.day))
    return [
        f"{shown.week.period_titles[bus.period]}: bus {bus.id} at "
        f"{shown.preferences.time(trip.arrival_at(visit))}."
        for bus, trip in plan.trips()
        for visit in trip.visits
        if student in visit.riders
    ]
