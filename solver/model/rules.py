"""The rules that a plan must follow."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

from solver.model.district import (
    PERIOD_NAMES,
    District,
    LengthUnit,
    Period,
    Point,
    School,
    Stop,
    Window,
)
from solver.model.dwell import Dwell
from solver.model.errors import InputError
from solver.model.fleet import ASSUMED_LIFT, STANDARD, BusType
from solver.model.grade_limits import miles_by_grade
from solver.model.rule_settings import ESTIMATE_MPH, UNDELAYED_ESTIMATE_MPH, RuleSettings
from solver.model.student import Place, Student
from solver.model.wording import listed

FAR_STOP_TOLERANCE_SECONDS = 1e-4
"""A stop is too far for its ride limit only if its direct ride is over by more than this."""
WALK_RULES = (
    "max_walk_miles",
    "walk_zone_miles",
    "max_walk_by_grade",
    "walk_zone_by_grade",
    "kindergarten_max_walk_miles",
    "kindergarten_walk_zone_miles",
    "max_stop_students",
)
"""The rules that matter only when stops are placed from a roster."""

_BENCHMARK_RULES = {
    "distance": "manhattan",
    "far_stop_minutes": 0,
    "on_time_percent": 0,
    "loading_minutes": 0,
}
PRESETS: dict[str, dict[str, Any]] = {
    "park": _BENCHMARK_RULES,
    "bird": {
        **_BENCHMARK_RULES,
        "fixed_arrival": True,
        "ride_includes_boarding": False,
        "school_seconds": 154.4,
        "school_seconds_per_student": 0,
    },
}
"""The rules of two published benchmarks, where they differ from the defaults."""


class Rules(RuleSettings):
    """What a plan must follow: seats, ride limits, boarding times, windows and how buses travel."""

    @classmethod
    def preset(cls, name: str, **values: Any) -> Self:
        """Build the rules of the named preset in `PRESETS`, with `values` overriding them."""
        if name not in PRESETS:
            raise InputError(
                f'There is no preset "{name}". The presets are {listed(list(PRESETS))}.'
            )
        return cls(**{**PRESETS[name], **values})

    def periods(self, district: District) -> tuple[Period, ...]:
        """Return the periods to plan for this district: "am", "pm" or both.

        Raise `InputError` if there are none, or if a school with riders in one has no time for it.
        """
        served: dict[Period, tuple[School, ...]] = {}
        for period in PERIOD_NAMES:
            if schools := district.served_in(period):
                served[period] = schools
        if self.period == "auto":
            periods = tuple(
                period
                for period, schools in served.items()
                if any(school.has_times(period) for school in schools)
            )
        else:
            periods = tuple(period for period in served if self.period in (period, "day"))
        if served and not periods and self.period in ("am", "pm"):
            raise InputError(
                f"No student rides in the {PERIOD_NAMES[self.period]}, so there is nothing to plan."
            )
        if not periods:
            raise InputError(
                "There is nothing to plan, because no school has both students and a bell time."
            )
        for period in periods:
            _require_bell_times(served[period], period)
        return periods

    def window(self, school: School, period: Period) -> Window:
        """Return the earliest and latest times for a bus to arrive (am) or start loading (pm)."""
        window = school.own_window(period)
        if window is None:
            bell = school.bell(period)
            assert bell is not None, "periods() refuses a school without times"
            if period == "am":
                earliest = bell - 60 * self.earliest_arrival_minutes
                window = earliest, bell - 60 * self.latest_arrival_minutes
            else:
                window = bell, bell + 60 * self.afternoon_wait_minutes
        if period == "am" and self.fixed_arrival:
            return window[0], window[0]
        return window

    def earliest_departure(self, school: School, period: Period) -> float:
        """Return the soonest that a bus may leave a school, however quickly it loads.

        In the afternoon, that is the loading time after the bell. A morning has no such limit.
        """
        bell = school.shown_bell(period)
        minutes = self.loading_minutes if school.loading_minutes is None else school.loading_minutes
        if period == "am" or bell is None or not minutes:
            return -math.inf
        return bell + 60 * minutes

    def call_windows(self, schools: Sequence[School], period: Period) -> list[Window]:
        """Return the earliest and latest times for a bus to reach each of one trip's schools.

        `schools` is in driving order. In the morning, the bus may reach all but the last school up
        to `shared_wait_minutes` earlier than usual. In the afternoon, it may reach all but the
        first that much later.
        """
        windows = [self.window(school, period) for school in schools]
        wait_seconds = 60 * self.shared_wait_minutes
        if period == "am":
            widened = [(opens - wait_seconds, closes) for opens, closes in windows[:-1]]
            return [*widened, windows[-1]]
        widened = [(opens, closes + wait_seconds) for opens, closes in windows[1:]]
        return [windows[0], *widened]

    @property
    def stop_dwell(self) -> Dwell:
        """Return a bus's standing time at a stop: fixed, per student and per wheelchair."""
        return self._dwell(self.stop_seconds, self.stop_seconds_per_student)

    @property
    def school_dwell(self) -> Dwell:
        """Return a bus's standing time at a school: fixed, per student and per wheelchair."""
        return self._dwell(self.school_seconds, self.school_seconds_per_student)

    def _dwell(self, fixed_seconds: float, seconds_per_student: float) -> Dwell:
        """Combine these two parts of a bus's standing time with the time per wheelchair."""
        return Dwell(
            float(fixed_seconds), float(seconds_per_student), float(self.wheelchair_seconds)
        )

    def ride_limit_seconds(self, school: School, stop: Stop | None = None) -> float:
        """Return the longest ride allowed: the stop's limit, or the school's, or else the rule.

        A shuttle's is the time from the end of its loading until its students are due.
        """
        stop_limit_minutes = stop.max_ride_minutes if stop else None
        if school.shuttle_to and school.max_ride_minutes:
            minutes = school.max_ride_minutes - (school.loading_minutes or 0)
            return 60 * min(minutes, stop_limit_minutes or minutes)
        return 60 * (stop_limit_minutes or school.max_ride_minutes or self.max_ride_minutes)

    def walk_limit_miles(
        self, school: School, student: Student, place: Place | None = None
    ) -> float:
        """Return a student's longest walk to a stop, from home or from another `place` of theirs.

        It is 0 for a student who needs a home stop, and at a daycare or a sitter's. Otherwise the
        student's own limit holds, if there is one.
        """
        if student.is_served_at_door(place):
            return 0
        if student.max_walk_miles is not None:
            return student.max_walk_miles
        return _distance_for(
            student,
            self.max_walk_by_grade,
            school_miles=school.max_walk_miles,
            usual_miles=self.max_walk_miles,
            kindergarten_miles=self.kindergarten_max_walk_miles,
        )

    def walk_zone_miles_for(
        self, school: School, student: Student | None = None, place: Place | None = None
    ) -> float:
        """Return how far a student may be asked to walk to school instead of riding.

        With no student, it is the school's zone for a grade that has none of its own.
        """
        if student is None:
            return (
                self.walk_zone_miles if school.walk_zone_miles is None else school.walk_zone_miles
            )
        if student.is_served_at_door(place) or student.aide:
            return 0
        return _distance_for(
            student,
            self.walk_zone_by_grade,
            school_miles=school.walk_zone_miles,
            usual_miles=self.walk_zone_miles,
            kindergarten_miles=self.kindergarten_walk_zone_miles,
        )

    def with_far_allowance(self, limit_seconds: Any, direct_seconds: Any) -> Any:
        """Return the longest ride allowed from a stop, with leeway if it is far from school.

        That is `limit_seconds`, unless even driving straight to school (`direct_seconds`) takes
        longer. Then it is that drive plus `far_stop_minutes`. The arguments may be numbers, or
        arrays for many stops.
        """
        is_far = direct_seconds > limit_seconds + FAR_STOP_TOLERANCE_SECONDS
        extra_seconds = direct_seconds + 60 * self.far_stop_minutes - limit_seconds
        return limit_seconds + is_far * extra_seconds

    def traffic_factor_for(self, period: Period) -> float:
        """Return the multiplier on driving times for this period, or else the general one."""
        period_factor = self.am_traffic_factor if period == "am" else self.pm_traffic_factor
        return period_factor or self.traffic_factor

    @property
    def estimate_mph(self) -> float:
        """Return the speed for drives that are estimated from latitudes and longitudes."""
        return self.speed_mph or (ESTIMATE_MPH if self.road_delays else UNDELAYED_ESTIMATE_MPH)

    @property
    def is_estimate_faster_when_longer(self) -> bool:
        """Tell whether `estimate_mph` is only the speed of a one-mile drive, and not of all."""
        return self.road_delays and self.speed_mph is None

    def plane_unit_of(self, district: District) -> LengthUnit:
        """Return the length unit of a district's coordinates, where they are flat x and y.

        It is the unit that the district's files state, or else the one set in these rules.
        """
        return district.plane_unit or self.plane_unit

    def fleet(self, district: District) -> tuple[BusType, ...]:
        """Return the bus types that a plan may use: the district's, or else one standard type.

        If students need wheelchair positions or seats and no type has any, an assumed type is
        added. A district that lists its buses has none of that type, so any used are extra buses.
        """
        district = district.whole_week
        bus_types = district.fleet or (BusType(STANDARD, self.capacity),)
        has_lift = any(bus_type.wheelchairs for bus_type in bus_types)
        if not has_lift and district.wheelchairs:
            bus_types += (replace(ASSUMED_LIFT, count=0 if district.fleet else None),)
        has_seats = any(bus_type.seats for bus_type in bus_types)
        if not has_seats and district.students > district.wheelchairs:
            bus_types += (BusType(f"Assumed {STANDARD.lower()} bus", self.capacity, count=0),)
        return bus_types

    def yearly_cost(self, bus_type: BusType) -> float:
        """Return the yearly cost of one bus of this type: its own, or else the default."""
        return self.bus_cost if bus_type.yearly_cost is None else bus_type.yearly_cost

    def yards(self, district: District) -> dict[str, Point]:
        """Map each bus yard's name to its coordinates. One with no name is "", and comes last."""
        yards = {yard.name: (yard.x, yard.y) for yard in district.yards}
        if unnamed := self._unnamed_yard(district):
            yards[""] = unnamed
        return yards

    def yard_place(self, district: District, name: str) -> int | None:
        """Return the named bus yard's index among all schools, stops and yards, in that order.

        Returns None if there is no such yard.
        """
        names = list(self.yards(district))
        return district.yard_place + names.index(name) if name in names else None

    def yards_for(self, district: District, bus_type: BusType) -> list[str]:
        """List the names of the yards where a bus of this type may park.

        That is the type's own yard if it exists, or else any yard. In a district with no yards,
        the list holds only the type's yard name, which is normally "".
        """
        names = list(self.yards(district))
        return [bus_type.yard] if bus_type.yard in names or not names else names

    def _unnamed_yard(self, district: District) -> Point | None:
        """Return the (x, y) of the yard set in these rules, or else the district's unnamed yard."""
        if self.yard is None:
            return district.yard
        if not district.geographic:
            return self.yard
        latitude, longitude = self.yard
        if abs(latitude) > 90 or abs(longitude) > 180:
            raise InputError(
                f"The bus yard's location, {latitude:g}, {longitude:g}, is not a valid latitude "
                "and longitude. Enter the latitude first."
            )
        return longitude, latitude


def _distance_for(
    student: Student,
    by_grade: str | None,
    *,
    school_miles: float | None,
    usual_miles: float,
    kindergarten_miles: float,
) -> float:
    """Choose among the walking distances that could apply to a student.

    The grade's and the school's each replace the usual one, and the shorter holds if both are set.
    `kindergarten_miles` only ever shortens a distance, and gives way to one set for the grade.
    """
    grade_miles = miles_by_grade(by_grade).get(student.grade)
    if grade_miles is not None:
        return grade_miles if school_miles is None else min(grade_miles, school_miles)
    miles = usual_miles if school_miles is None else school_miles
    return min(miles, kindergarten_miles) if student.is_young else miles


def _require_bell_times(schools: Sequence[School], period: Period) -> None:
    """Raise `InputError` if a school has no bell time or time range for buses in this period."""
    names = [f'"{school.name}"' for school in schools if not school.has_times(period)]
    if not names:
        return
    column, other_period = (
        ("start_time", "afternoon") if period == "am" else ("end_time", "morning")
    )
    raise InputError(
        f"The {PERIOD_NAMES[period]} cannot be planned, because there is no {column} for "
        f"{listed(names)}. Add the bell time, or plan only the {other_period}."
    )
