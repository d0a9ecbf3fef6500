"""The search box, which finds buses, schools, students, stops and addresses."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, islice
from typing import NamedTuple

from dashboard.state.days import day_value
from dashboard.state.shown_week import ShownWeek
from dashboard.state.student_week import StudentDays, student_weeks
from dashboard.state.targets import Target
from solver.evaluation.display import Display
from solver.io.reading.vocabulary import words_of
from solver.model.district import District, Stop
from solver.model.keys import Key
from solver.model.plan import Plan
from solver.model.remembering import ForEach
from solver.model.scenario import Scenario
from solver.model.street_spelling import SPELLINGS
from solver.model.student import Student
from solver.model.wording import counted

MAX_MATCHES = 12
APOSTROPHES = re.compile("['`\u00b4\u2018\u2019\u02bc]")

SchoolNames = tuple[tuple[str, str], ...]
"""Each school's id and name."""


class SearchEntry(NamedTuple):
    """One thing that the search box can find."""

    kind: str
    """One of "Bus", "School", "Student" and "Stop"."""
    name: str
    detail: str
    """The text that is shown with the name, such as a stop's school."""
    target: Target
    """Where the page goes when this entry is chosen."""
    text: str
    """The words that are searched, in lower case, each with a space before and after it."""


def build_search_entries(scenario: Scenario) -> list[SearchEntry]:
    """List everything that the search box can find in a scenario.

    A roster's stops are included only once there is a plan. Buses are those of the whole week.
    """
    district = scenario.district
    plan = scenario.plan if scenario.has_plan else Plan(())
    names = tuple((school.id, school.name) for school in district.schools)
    entries = [*_bus_entries(plan), *_school_entries(district)]
    if district.roster:
        entries += _entry_of_each_student(district.roster.students, names)
    if scenario.has_plan or not district.roster:
        entries += _entry_of_each_stop(district.stops, names)
    return entries


def matching(entries: list[SearchEntry], query: str) -> list[SearchEntry]:
    """Return the search box's entries that have a word beginning with each word of the query."""
    for word in _normalized_words(query):
        beginning = f" {word}"
        entries = [entry for entry in entries if beginning in entry.text]
    return entries


def search(entries: list[SearchEntry], query: str) -> list[SearchEntry]:
    """Return the few buses, schools, students or stops that best match the search box's query.

    Entries that contain the query as whole words come first, led by those that begin with it. A
    blank query matches nothing.
    """
    words = _normalized_words(query)
    if not words:
        return []
    phrase = f" {' '.join(words)} "
    matches = matching(entries, query)
    whole = [entry for entry in matches if phrase in entry.text]
    ranked = chain(
        (entry for entry in whole if entry.text.startswith(phrase)),
        (entry for entry in whole if not entry.text.startswith(phrase)),
        (entry for entry in matches if phrase not in entry.text),
    )
    return list(islice(ranked, MAX_MATCHES))


def with_buses(entries: list[SearchEntry], scenario: Scenario) -> list[SearchEntry]:
    """Add text like "bus 3, 7" to the details of the students and stops among a few entries."""
    keys = [entry.target.get("student") or entry.target.get("stop") or "" for entry in entries]
    if not (scenario.has_plan and any(keys)):
        return entries
    labels = _bus_labels(scenario.district, scenario.plan, set(filter(None, keys)))
    return [
        entry._replace(detail=_join_details(entry.detail, labels.get(key)))
        for entry, key in zip(entries, keys, strict=True)
    ]


def with_weeks(entries: list[SearchEntry], week: ShownWeek, display: Display) -> list[SearchEntry]:
    """Where days differ, give each student's entry a line for each set of their days."""
    if not week.varies:
        return entries
    district = week.scenario.district
    keys = [entry.target["student"] for entry in entries if "student" in entry.target]
    students = {key: district.students_by_key[key] for key in keys}
    weeks = student_weeks(week, list(students.values())) if students else {}
    detailed = []
    for entry in entries:
        if student := students.get(entry.target.get("student", "")):
            school_name = district.school(student.session or student.school).name
            lines = [_days_text(days, display) for days in weeks[student.key]]
            detailed.append(entry._replace(detail="\n".join([school_name, *lines])))
        else:
            detailed.append(entry)
    return detailed


def _days_text(days: StudentDays, display: Display) -> str:
    """Write a line such as "Mon, Tue: 12 Ash St, bus 3 at 7:20 AM, bus 3 at 3:10 PM"."""
    places = []
    for rides in days.places:
        buses = [
            f"bus {ride.bus.id} at {display.time(rides.boarding_or_stop_time(ride))}"
            for ride in map(rides.ride, rides.periods)
            if ride
        ]
        stop = rides.journey.stop if rides.journey and rides.journey.assignment.walk_miles else None
        stop_text = f"stop at {stop.name}" if stop else ""
        places.append(", ".join(filter(None, [rides.title, stop_text, *buses])) or "rides")
    return f"{days.day.short_title}: {'; '.join(places) or 'does not ride'}"


def _bus_labels(district: District, plan: Plan, keys: set[Key]) -> dict[Key, str]:
    """Return text like "bus 3, 7" for each of these stops and students that a plan serves."""
    stops = [district.stops_by_key[key] for key in keys if key in district.stops_by_key]
    stop_ids = {stop.id for stop in stops}
    bus_ids_by_key: dict[Key, dict[str, None]] = {}  # each inner dictionary is an ordered set
    for bus, trip in chain.from_iterable(day.trips() for day in plan.each_day()):
        for visit in trip.visits:
            if visit.stop in stop_ids or not keys.isdisjoint(visit.riders):
                stop = district.stop(*trip.stop_of(visit))
                for key in keys.intersection((stop.key, *visit.riders)):
                    bus_ids_by_key.setdefault(key, {})[bus.id] = None
    return {key: f"bus {', '.join(bus_ids)}" for key, bus_ids in bus_ids_by_key.items()}


def _bus_entries(plan: Plan) -> Iterator[SearchEntry]:
    """Yield a search entry for each bus, which leads to its first trip of the day.

    A bus that does not run on the plan's own day leads to a day on which it does.
    """
    entries: dict[str, SearchEntry] = {}
    for day_plan in plan.each_day():
        for bus_id, buses in day_plan.vehicles().items():
            detail = counted(sum(len(bus.trips) for bus in buses), "trip")
            first = min(buses, key=lambda bus: bus.start)
            target = Target(period=first.period, trip=first.trips[0].key)
            if day_plan.day != plan.day:
                target["day"] = day_value(day_plan.day)
                detail = _join_details(detail, day_plan.day.short_title)
            text = _searchable_text(f"bus {bus_id}")
            entries.setdefault(bus_id, SearchEntry("Bus", f"Bus {bus_id}", detail, target, text))
    yield from entries.values()


def _school_entries(district: District) -> Iterator[SearchEntry]:
    """Yield a search entry for each school, which is found by its name or id."""
    for school in district.real_schools:
        text = _searchable_text(f"{school.name} {school.id}")
        yield SearchEntry("School", school.name, "", Target(school=school.key), text)


def _student_entry(student: Student, school_names: SchoolNames) -> SearchEntry:
    """Make the entry for a student, who is found by name, id, address or school."""
    school_name = _by_id(school_names)[student.session or student.school]
    detail = _join_details(student.home.address, school_name)
    addresses = " ".join(student.addresses)
    text = _searchable_text(f"{student.title} {student.label} {addresses} {school_name}")
    return SearchEntry("Student", student.title, detail, Target(student=student.key), text)


def _stop_entry(stop: Stop, school_names: SchoolNames) -> SearchEntry:
    """Make the entry for a stop, which is found by its name or id."""
    text = _searchable_text(f"{stop.name} stop {stop.id}")
    return SearchEntry(
        "Stop", stop.name, _by_id(school_names)[stop.school], Target(stop=stop.key), text
    )


@lru_cache(maxsize=1)
def _by_id(school_names: SchoolNames) -> dict[str, str]:
    return dict(school_names)


_entry_of_each_student = ForEach[Student, SearchEntry](_student_entry)
_entry_of_each_stop = ForEach[Stop, SearchEntry](_stop_entry)


def _join_details(*details: str | None) -> str:
    """Join the details that are not empty, with a dot between them."""
    return " · ".join(filter(None, details))


def _normalized_words(text: str) -> list[str]:
    """Split text into words without case, accents or any kind of apostrophe."""
    return words_of(APOSTROPHES.sub("", text).lower())


def _searchable_text(text: str) -> str:
    """Return a text's normalized words and their other spellings, with spaces around each.

    An entry is then found by both "St" and "Street", whichever it has.
    """
    words = _normalized_words(text)
    other_spellings = [
        spelling for word in words for spelling in SPELLINGS.get(word, ()) if spelling != word
    ]
    return f" {' '.join(words + other_spellings)} "
