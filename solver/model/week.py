"""Divide a district's week into kinds of day, and show the district as it is on one of them.

A `District` always holds its whole week: in `School.week`, `Stop.week` and each `RideNeed`. Its
plain bells and counts of riders are those of one day, `District.day`, and are derived from these.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import NamedTuple

from solver.model.days import EVERY_DAY, EVERY_WEEKDAY, Day
from solver.model.roster import Roster
from solver.model.school import School
from solver.model.session_bells import schools_on
from solver.model.stop import Stop, StopRiders
from solver.model.student import Rider


class Week(NamedTuple):
    """The parts of a district that can differ from day to day."""

    schools: tuple[School, ...]
    stops: tuple[Stop, ...]
    roster: Roster | None
    route_days: tuple[str, ...] = ()

    @property
    def varies(self) -> bool:
        """Tell whether any bell, ride or route is given for some days only."""
        return (
            any(school.week or school.main_school for school in self.schools)
            or bool(self.route_days)
            or any(stop.week for stop in self.stops)
            or bool(self.roster and self.roster.day_patterns - {EVERY_WEEKDAY})
        )

    def kinds_of_day(self) -> tuple[Day, ...]:
        """Group the days that have the same bells and riders. The usual day is first.

        Special days come last, and days on which nobody rides are left out.
        """
        if not self.varies:
            return (EVERY_DAY,)
        specials = (bells.day.special for school in self.schools for bells in school.week)
        kinds = [day for name in dict.fromkeys(["", *specials]) for day in self._kinds_of(name)]
        return tuple(kinds) or (EVERY_DAY,)

    def on(self, day: Day) -> "Week":
        """Return the same data with the bells and riders of one kind of day. Nothing is lost.

        Every school and stop stays, so places keep their numbers. If `day` spans days that differ,
        it gets the bells that most of them have, and everyone who rides on any of them.
        """
        schools = schools_on(self.schools, day)
        closed = tuple(school.id for school in schools if school.is_closed)
        if self.roster is None:
            stops = tuple(_stop_on(stop, day, stop.school in closed) for stop in self.stops)
            return self._replace(schools=schools, stops=stops)
        roster = replace(self.roster, day=day, closed_schools=closed)
        stops = tuple(_recounted_stops(self.stops, roster))
        return self._replace(schools=schools, stops=stops, roster=roster)

    def _kinds_of(self, special: str) -> list[Day]:
        """Group the weekdays as they are on one special day, or on none.

        The groups with the most common bells come first, and then the larger before the smaller.
        """
        weekdays = defaultdict[tuple[Hashable, Hashable, Hashable], str](str)
        days_by_bells = Counter[Hashable]()
        for letter in EVERY_WEEKDAY:
            shown = self.on(Day(letter, special))
            if shown._has_riders():
                bells = tuple(school.times for school in shown.schools)
                routes = tuple(letter in days for days in self.route_days)
                weekdays[bells, shown._who_rides(), routes] += letter
                days_by_bells[bells] += 1
        kinds = sorted(weekdays, key=lambda kind: (-days_by_bells[kind[0]], -len(weekdays[kind])))
        return [Day(weekdays[kind], special) for kind in kinds]

    def _has_riders(self) -> bool:
        if self.roster and not self.roster.placement:  # Their homes may not be located yet.
            return any(rider.am or rider.pm for rider in self.roster.riders)
        return any(stop.students for stop in self.stops)

    def _who_rides(self) -> Hashable:
        if self.roster:
            return tuple((rider.am, rider.pm) for rider in self.roster.riders)
        return tuple(
            (stop.riders("am"), stop.riders("pm"), stop.wheelchairs) for stop in self.stops
        )


def _stop_on(stop: Stop, day: Day, is_closed: bool) -> Stop:
    """Return a stop of a district without a roster, with one day's counts of riders."""
    if not stop.week and not is_closed:
        return stop
    week = stop.week or (
        StopRiders(EVERY_WEEKDAY, stop.riders("am"), stop.riders("pm"), stop.wheelchairs),
    )
    if is_closed:
        return replace(stop.with_counts(0, 0, 0), week=week)
    rows_by_weekday = [[row for row in week if letter in row.weekdays] for letter in day.weekdays]
    counted = stop.with_counts(
        max(sum(row.am for row in rows) for rows in rows_by_weekday),
        max(sum(row.pm for row in rows) for rows in rows_by_weekday),
        max(sum(row.wheelchairs for row in rows) for rows in rows_by_weekday),
    )
    is_same_all_week = len(week) == 1 and week[0].weekdays == EVERY_WEEKDAY
    return replace(counted, week=()) if is_same_all_week else counted


def _recounted_stops(stops: tuple[Stop, ...], roster: Roster) -> Iterator[Stop]:
    """Yield the stops with the counts of those who ride on the roster's day."""
    riders_by_stop = defaultdict[Hashable, list[Rider]](list)
    if roster.placement:
        for rider, assignment in roster.assigned():
            riders_by_stop[rider.school, assignment.stop].append(rider)
    else:  # Each home stands in for a stop.
        for rider in roster.riders:
            riders_by_stop[rider.school, rider.place.point].append(rider)
    for stop in stops:
        riders = riders_by_stop[stop.school, stop.id if roster.placement else (stop.x, stop.y)]
        yield stop.with_riders(riders)
