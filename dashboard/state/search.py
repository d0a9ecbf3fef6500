"""The one search: buses, schools, students, stops and addresses."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from dashboard.state.targets import Target
from solver.addresses.parsing import SPELLINGS
from solver.io.reading.vocabulary import words_of
from solver.model.district import District
from solver.model.keys import Key
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.wording import counted

MOST_FOUND = 12
APOSTROPHES = re.compile("['`\u00b4\u2018\u2019\u02bc]")


class Entry(NamedTuple):
    kind: str
    name: str
    detail: str
    target: Target
    text: str
    """What is searched: its words in lower case, each with a space before and after."""


def entries_of(scenario: Scenario) -> list[Entry]:
    district, plan = scenario.district, scenario.plan if scenario.has_plan else Plan(())
    buses: dict[Key, dict[str, None]] = {}
    for bus, trip in plan.trips():
        for visit in trip.visits:
            for key in district.stop(*trip.stop_of(visit)).key, *visit.riders:
                buses.setdefault(key, {})[bus.id] = None
    on_buses = {key: f"bus {', '.join(numbers)}" for key, numbers in buses.items()}
    has_stops = scenario.has_plan or not district.roster
    return [
        *_buses(plan),
        *_schools(district),
        *_students(district, on_buses),
        *(_stops(district, on_buses) if has_stops else ()),
    ]


def matching(entries: list[Entry], query: str) -> list[Entry]:
    """Keep the entries that have a word beginning with each of the query's."""
    for word in _words(query):
        entries = [entry for entry in entries if f" {word}" in entry.text]
    return entries


def search(entries: list[Entry], query: str) -> list[Entry]:
    """Find the best few matches. Whole words come first."""
    if not (words := _words(query)):
        return []
    whole = f" {' '.join(words)} "
    found = matching(entries, query)
    found.sort(key=lambda entry: (whole not in entry.text, not entry.text.startswith(whole)))
    return found[:MOST_FOUND]


def _buses(plan: Plan) -> Iterator[Entry]:
    for number, day in plan.days().items():
        trips = counted(sum(len(bus.trips) for bus in day), "trip")
        target = Target(period=day[0].period, trip=day[0].trips[0].key)
        yield Entry("Bus", f"Bus {number}", trips, target, _text(f"bus {number}"))


def _schools(district: District) -> Iterator[Entry]:
    for school in district.schools:
        text = _text(f"{school.name} {school.id}")
        yield Entry("School", school.name, "", Target(school=school.key), text)


def _students(district: District, on_buses: dict[Key, str]) -> Iterator[Entry]:
    for student in district.roster.students if district.roster else ():
        school = district.school(student.school).name
        detail = " · ".join(
            filter(None, [student.places[0].address, school, on_buses.get(student.key)])
        )
        text = _text(f"{student.title} {student.label} {' '.join(student.addresses)} {school}")
        yield Entry("Student", student.title, detail, Target(student=student.key), text)


def _stops(district: District, on_buses: dict[Key, str]) -> Iterator[Entry]:
    for stop in district.stops:
        detail = " · ".join(
            filter(None, [district.school(stop.school).name, on_buses.get(stop.key)])
        )
        text = _text(f"{stop.name} stop {stop.id}")
        yield Entry("Stop", stop.name, detail, Target(stop=stop.key), text)


def _words(text: str) -> list[str]:
    """Split text into words without case, accents or any kind of apostrophe."""
    return words_of(APOSTROPHES.sub("", text).lower())


def _text(text: str) -> str:
    """An entry is found by both "St" and "Street", whichever it has."""
    words = _words(text)
    others = (form for word in words for form in SPELLINGS.get(word, ()) if form != word)
    return f" {' '.join([*words, *others])} "
