"""Find the students who have a stop, but no bus there yet."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from solver.evaluation.families import family_keys
from solver.model.days import Day
from solver.model.district import District, Period, Stop
from solver.model.keys import Key
from solver.model.plan import Plan, Visit
from solver.model.student import Student
from solver.scenarios.moves import SchoolAndStop
from solver.scenarios.recounting import students_at

Week = dict[Day, Plan]
"""Each kind of day's plan by itself."""


class Party(NamedTuple):
    """Students at one stop who need a bus, and are to share one."""

    stop: SchoolAndStop
    visits: dict[Period, dict[Day, Visit]]
    """Who needs the bus in each direction, on each day on which anyone does."""

    @property
    def all_visits(self) -> list[Visit]:
        return [visit for by_day in self.visits.values() for visit in by_day.values()]

    @property
    def riders(self) -> set[Key]:
        return {key for visit in self.all_visits for key in visit.riders}

    @property
    def students(self) -> int:
        return max(visit.students for visit in self.all_visits)

    @property
    def wheelchairs(self) -> int:
        return max(visit.wheelchairs for visit in self.all_visits)

    def by_day(self) -> list["Party"]:
        """Divide the party's rides into a party for each day."""
        days = defaultdict[Day, dict[Period, dict[Day, Visit]]](dict)
        for period, by_day in self.visits.items():
            for day, visit in by_day.items():
                days[day][period] = {day: visit}
        return [Party(self.stop, visits) for visits in days.values()]


def waiting_parties(
    districts: Mapping[Day, District],
    week: Week,
    periods: Collection[Period],
    only_at: SchoolAndStop | None = None,
) -> list[Party]:
    """List those who lack a bus, by stop. At a stop that a bus serves, each family is apart.

    `districts` shows each day by itself.
    """
    served = {
        trip.stop_of(visit)
        for plan in week.values()
        for _, trip in plan.trips()
        for visit in trip.visits
    }
    parties: dict[Hashable, Party] = {}
    for day, district in districts.items():
        families = family_keys(district.roster) if district.roster else {}
        for period, stop, students, left in _left_behind(district, week[day], periods):
            ids = stop.school, stop.id
            if only_at and ids != only_at:
                continue
            for group, visit in _by_family(left, students, families if ids in served else {}):
                party = parties.setdefault((ids, group), Party(ids, {}))
                party.visits.setdefault(period, {})[day] = visit
    return list(parties.values())


def _left_behind(
    district: District, plan: Plan, periods: Collection[Period]
) -> Iterator[tuple[Period, Stop, list[Student], Visit]]:
    """Yield each stop whose buses take too few, with the students left and a visit for them."""
    planned = defaultdict[tuple[Period, str, str], list[Visit]](list)
    for bus, trip in plan.trips():
        for visit in trip.visits:
            planned[bus.period, *trip.stop_of(visit)].append(visit)
    for period in periods:
        for stop in district.stops:
            visits = planned[period, stop.school, stop.id]
            count = stop.riders(period) - sum(visit.students for visit in visits)
            if count <= 0:
                continue
            carried = {key for visit in visits for key in visit.riders}
            left = [
                student
                for student in students_at(stop, period, district)
                if student.key not in carried
            ]
            wheelchairs = stop.wheelchairs_in(period) - sum(visit.wheelchairs for visit in visits)
            wheelchairs = max(min(wheelchairs, count), sum(student.wheelchair for student in left))
            riders = tuple(student.key for student in left)
            visit = Visit(stop.id, count, 0, 0, None, wheelchairs, stop.school, riders)
            yield period, stop, left, visit


def _by_family(
    visit: Visit, students: list[Student], families: Mapping[Key, Hashable]
) -> Iterator[tuple[Hashable, Visit]]:
    """Divide a visit among families, unless it holds a wheelchair position or names nobody."""
    if not families or visit.wheelchairs or len(students) != visit.students:
        yield None, visit
        return
    members = defaultdict[Hashable, list[Key]](list)
    for student in students:
        members[families[student.key]].append(student.key)
    for family, keys in members.items():
        yield family, replace(visit, students=len(keys), riders=tuple(keys))
