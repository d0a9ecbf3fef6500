"""The one search box: buses, schools, students, stops and addresses."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from dashboard.state.targets import Target, student_target
from solver.addresses.parsing import SPELLINGS
from solver.io.reading.vocabulary import words_of
from solver.model.district import District
from solver.model.plan import Plan
from solver.model.wording import counted

MOST_FOUND = 12


class Entry(NamedTuple):
    kind: str
    name: str
    detail: str
    target: Target
    text: str
    """What is searched: its words in lower case, each with a space before and after."""


def entries_of(district: District, plan: Plan | None) -> list[Entry]:
    return list(_entries(district, plan or Plan(())))


def search(entries: list[Entry], query: str) -> list[Entry]:
    """Those with a word that begins with each of the query's. Whole words come first."""
    words = words_of(query.replace("'", "").lower())
    for word in words:
        entries = [own for own in entries if f" {word}" in own.text]
    whole = f" {' '.join(words)} "
    ranked = sorted(
        entries, key=lambda own: (whole not in own.text, not own.text.startswith(whole))
    )
    return list(islice(ranked, MOST_FOUND * bool(words)))


def _entries(district: District, plan: Plan) -> Iterator[Entry]:
    buses: dict[tuple[str, str], dict[str, None]] = {}
    for bus, trip in plan.trips():
        for visit in trip.visits:
            buses.setdefault(trip.key(visit), {})[bus.id] = None

    def on_bus(key: tuple[str, str]) -> list[str]:
        return [f"bus {', '.join(buses[key])}"] if key in buses else []

    for number, day in plan.days().items():
        trips = counted(sum(len(own.trips) for own in day), "trip")
        target = Target(period=day[0].period, trip=day[0].trips[0].id)
        yield Entry("Bus", f"Bus {number}", trips, target, _text(f"bus {number}"))
    for school in district.schools:
        yield Entry(
            "School", school.name, "", Target(school=school.id), _text(f"{school.name} {school.id}")
        )
    for at, student in enumerate(district.roster.students if district.roster else ()):
        target, name = student_target(district, at), student.name or f"Student {student.label}"
        stop = (
            district.stops[target["place"] - len(district.schools)].id if "place" in target else ""
        )
        detail = [
            student.address,
            district.school(student.school).name,
            *on_bus((student.school, stop)),
        ]
        text = _text(f"{name} {student.label} {student.whole_address}")
        yield Entry("Student", name, " · ".join(filter(None, detail)), target, text)
    for key, place in district.stop_places.items() if not district.roster or plan.buses else ():
        name, detail = district.name_at(place), [district.school(key[0]).name, *on_bus(key)]
        yield Entry(
            "Stop", name, " · ".join(detail), Target(place=place), _text(f"{name} stop {key[1]}")
        )


def _text(words: str) -> str:
    """Without case, accents or punctuation, and with both "St" and "Street" for either."""
    plain = words_of(words.replace("'", "").lower())
    others = (form for own in plain for form in SPELLINGS.get(own, ()) if form != own)
    return f" {' '.join([*plain, *others])} "
