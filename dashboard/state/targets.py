"""What the page can be sent to, as by a link in a warning."""

import re
from typing import TypedDict

from solver.model.district import District, Period
from solver.model.scenario import Scenario

STOP = re.compile(r'[Ss]top "(.+?)"|trip: "(.+?)"')
TRIP = re.compile(r"(?:Morning|Afternoon) bus .+?, trip (.+?): ")
ROW = re.compile(r"student in row (\d+)|roster's rows? (\d+)")


class Target(TypedDict, total=False):
    """A selection, with the period to show it in; or a school, or a tab."""

    period: Period
    trip: str
    place: int
    student: int
    school: str
    tab: str


def target_in(sentence: str, scenario: Scenario) -> Target | None:
    """The place that a warning or a fault speaks of, if it speaks of one."""
    district, target = scenario.district, Target()
    if named := TRIP.match(sentence):
        periods = (bus.period for bus, trip in scenario.plan.trips() if trip.id == named[1])
        target = next((Target(period=own, trip=named[1]) for own in periods), target)
    if named := STOP.search(sentence):
        stops = [own for own in district.stops if own.id == (named[1] or named[2])]
        for own in sorted(stops, key=lambda own: _is_named(district, own.school, sentence)):
            target["place"] = district.stop_places[own.school, own.id]
    elif (named := ROW.search(sentence)) and district.roster:
        rows = [own.row for own in district.roster.students]
        if (row := int(named[1] or named[2])) in rows:
            target = student_target(district, rows.index(row))
    elif "home on another bus" in sentence or "lacks" in sentence:
        target["tab"] = "fleet"
    elif "not located" in sentence:
        target["tab"] = "students"
    return target or None


def student_target(district: District, position: int) -> Target:
    roster, target = district.roster, Target(student=position)
    if roster and roster.placement and (stop := roster.placement.assignments[position].stop):
        target["place"] = district.stop_places[roster.students[position].school, stop]
    return target


def _is_named(district: District, school: str, sentence: str) -> bool:
    return f'school "{school}"' in sentence or f"of {district.school(school).name}" in sentence
