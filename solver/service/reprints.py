"""Find the drivers, schools and families whose papers differ between two plans.

Each paper is reduced to the facts that it is made from, with times as they are printed.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from solver.model.district import District, Period, Stop
from solver.model.keys import Key
from solver.model.plan import Bus, SchoolCall, Trip, Visit
from solver.model.scenario import Scenario
from solver.model.service import Reprints
from solver.model.sheet_details import SheetDetails
from solver.model.student import Student
from solver.model.wording import clock
from solver.reports.households import home_of
from solver.service.told_times import HeldPapers, notices_for
from solver.students.changes import rides_to_compare

Facts = defaultdict[str, list[object]]


class _Papers(NamedTuple):
    """The facts on one day's papers, by bus number and by school id."""

    drivers: Facts
    schools: Facts


def reprints_since(new: Scenario, earlier: Sequence[HeldPapers | None]) -> Reprints:
    """List whose papers differ from those of any `earlier` plan. None stands for no papers yet."""
    drivers, schools = set[str](), set[str]()
    for old in earlier:
        for now, before in _days_of_papers(new, old.plan if old else None):
            drivers |= _differing(now.drivers, before.drivers)
            schools |= _differing(now.schools, before.schools)
    families = notices_for(new, earlier).families
    running = dict.fromkeys(bus.id for bus in new.plan.week_buses)
    students: Iterable[Key] = (child.student.key for family in families for child in family)
    return Reprints(
        drivers=tuple(number for number in running if number in drivers),
        schools=tuple(school.id for school in new.district.schools if school.id in schools),
        students=tuple(dict.fromkeys(students)),
        homes=tuple(map(home_of, families)),
        idle_buses=tuple(sorted(drivers - running.keys(), key=lambda each: (len(each), each))),
    )


def _days_of_papers(new: Scenario, old: Scenario | None) -> list[tuple[_Papers, _Papers]]:
    """Pair the two plans' papers on each part of the week."""
    if old is None:
        nothing = _Papers(Facts(list), Facts(list))
        return [(_papers(day, {}), nothing) for day in new.each_day()]
    return [
        (_papers(day.new, day.new_displaced), _papers(day.old, day.old_displaced))
        for day in rides_to_compare(new, old)
    ]


def _differing(now: Facts, before: Facts) -> set[str]:
    return {name for name in now.keys() | before.keys() if now.get(name) != before.get(name)}


def _papers(day: Scenario, displaced: dict[tuple[str, str], str]) -> _Papers:
    """Gather one day's facts. `displaced` says where the bus stops for a stop that is cut off."""
    district, papers = day.district, _Papers(Facts(list), Facts(list))
    for bus in sorted(day.plan.buses, key=lambda bus: (bus.period, bus.id)):
        papers.drivers[bus.id].append(_bus_facts(bus, district.sheet_details))
        for trip in bus.trips:
            calls = [_call_facts(district, call, bus.period) for call in trip.school_calls]
            papers.drivers[bus.id].append((_way_facts(trip), calls))
            for school_id, call in zip(trip.schools, calls, strict=True):
                for reader in _schools_told_of(district, school_id):
                    papers.schools[reader].append((bus.period, bus.id, trip.id, trip.schools, call))
            for visit in trip.visits:
                stop = district.stop(*trip.stop_of(visit))
                facts = _visit_facts(trip, visit, stop), displaced.get((stop.school, stop.id))
                riders = [district.students_by_key[key] for key in sorted(visit.riders)]
                note = district.sheet_details.text("note", (stop.x, stop.y))
                papers.drivers[bus.id].append((facts, note, [*map(_known_to_driver, riders)]))
                for reader in _schools_told_of(district, stop.school):
                    papers.schools[reader].append((facts, [*map(_known_to_school, riders)]))
    return papers


def _schools_told_of(district: District, school_id: str) -> list[str]:
    """List the real schools whose sheets show a school's, a session's or a shuttle's trips."""
    school = district.school(school_id)
    return [school.real_id, school.shuttle_to] if school.shuttle_to else [school.real_id]


def _bus_facts(bus: Bus, details: SheetDetails) -> object:
    names = details.text("driver", bus.id), details.text("aide", bus.id)
    times = clock(bus.start), clock(bus.end)
    return bus.period, bus.type, bus.yard, bus.aide, names, times, round(bus.to_yard.meters)


def _way_facts(trip: Trip) -> object:
    """Return a trip's id and its lengths, which change whenever its directions do."""
    return trip.id, round(trip.meters), round(trip.deadhead.meters)


def _call_facts(district: District, call: SchoolCall, period: Period) -> object:
    school = district.school(call.school)
    return school.name, school.shown_bell(period), clock(call.arrive), clock(call.depart)


def _visit_facts(trip: Trip, visit: Visit, stop: Stop) -> object:
    """Return what a sheet says of one visit. The stop's counts may include other buses' riders."""
    described = replace(stop.with_counts(1, 1, 0), week=(), is_set_by_hand=False)
    heading = None if visit.heading is None else round(visit.heading)
    return described, clock(trip.arrival_at(visit)), heading, visit.students, visit.wheelchairs


def _known_to_school(student: Student) -> object:
    return _known_to_all(student), student.ends


def _known_to_all(student: Student) -> object:
    care = student.wheelchair, student.aide, student.must_be_met, student.is_young
    return student.title, student.grade, care


def _known_to_driver(student: Student) -> object:
    return _known_to_all(student), student.note, student.medical_alert
