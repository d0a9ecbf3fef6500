"""What a plan must respect."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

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
from solver.model.roster import Student
from solver.model.settings import Settings, setting, split_numbers
from solver.model.wording import listed

FAR_SECONDS = 1e-4
"""A direct ride must be this much over the limit to count as over it."""
PLANE_MPH = 20
ESTIMATE_MPH, DETOUR_FACTOR = 22, 2.0
"""As measured on real streets: see docs/benchmarks.md."""

WALK_RULES = "max_walk_miles", "walk_zone_miles", "max_stop_students"
"""They matter only where stops are placed from a roster."""

PRESETS: dict[str, dict[str, Any]] = {
    "park": {"distance": "manhattan", "far_stop_minutes": 0},
    "bird": {
        "distance": "manhattan",
        "far_stop_minutes": 0,
        "fixed_arrival": True,
        "ride_includes_boarding": False,
        "school_seconds": 154.4,
        "school_seconds_per_student": 0,
    },
}


class Rules(Settings):
    """Seats, ride limit, boarding times, windows and how buses travel."""

    period: Literal["auto", "am", "pm", "day"] = setting(
        "auto", "Period", "What to plan. Automatic plans each period that the file has times for."
    )
    capacity: int = setting(
        66, "Seats", "Those of every bus, unless the district lists its own.", between=(1, 500)
    )
    max_ride_minutes: float = setting(
        45,
        "Ride limit",
        "The longest that a student may ride.",
        unit="min",
        between=(1, 1440),
        flag="max-ride",
    )
    same_bus: bool = setting(
        False,
        "Same bus home for everyone",
        "Add buses if that takes them. Without this, it holds wherever it costs no bus.",
    )
    share_trips: bool = setting(
        False,
        "Neighboring schools share trips",
        "Group schools that are in no group, if they are within two miles and their bells within "
        "20 minutes.",
    )
    max_walk_miles: float = setting(
        0.25,
        "Walking limit",
        "Where stops are placed from a roster, the longest walk to one.",
        unit="mi",
        between=(0, 3),
        flag="max-walk",
    )
    walk_zone_miles: float = setting(
        0,
        "Walk zone",
        "Where stops are placed from a roster, whoever can walk safely to school within this gets "
        "no bus. A school's own zone, in the schools table, overrules it.",
        unit="mi",
        between=(0, 5),
        flag="walk-zone",
    )
    earliest_arrival_minutes: float = setting(
        15,
        "Earliest arrival",
        "How long before the morning bell a bus may arrive.",
        unit="min",
        between=(0, 240),
        flag="earliest-arrival",
    )
    latest_arrival_minutes: float = setting(
        5,
        "Latest arrival",
        "How long before the morning bell a bus must have arrived.",
        unit="min",
        between=(0, 240),
        flag="latest-arrival",
    )
    afternoon_wait_minutes: float = setting(
        0,
        "Afternoon wait",
        "How long after the afternoon bell loading may start.",
        unit="min",
        between=(0, 240),
        flag="afternoon-wait",
    )
    spare_minutes: float = setting(
        0,
        "Spare time",
        "Time that a bus must have in hand before each later trip, against delays.",
        unit="min",
        between=(0, 120),
        flag="spare",
    )
    curb_side: bool = setting(
        False,
        "Door on the curb side everywhere",
        "On streets, no student crosses to the bus. Without this, that holds on main roads only.",
    )
    avoid_motorways: bool = setting(False, "Keep off motorways", "On streets, never use one.")
    avoid_motorways_with_students: bool = setting(
        False, "Keep students off motorways", "On streets, use one only while the bus is empty."
    )
    traffic_factor: float = setting(
        1,
        "Traffic factor",
        "On streets, every driving time is multiplied by this.",
        between=(0.5, 5),
    )
    am_traffic_factor: float | None = setting(
        None, "Morning traffic factor", "In place of the traffic factor.", between=(0.5, 5)
    )
    pm_traffic_factor: float | None = setting(
        None, "Afternoon traffic factor", "In place of the traffic factor.", between=(0.5, 5)
    )
    drive_on: Literal["auto", "right", "left"] = setting(
        "auto", "Side of the road", "Automatic goes by the country that the district lies in."
    )
    speed_mph: float | None = setting(
        None,
        "Speed",
        f"Without streets, a bus's average speed. If not set: {PLANE_MPH} on a plane, and "
        f"{ESTIMATE_MPH} otherwise.",
        unit="mph",
        between=(1, 100),
        flag="speed",
    )
    yard: Point | None = setting(
        None,
        "Yard",
        "Where buses without a yard of their own park, as latitude, longitude (x, y on a plane).",
        advanced=True,
    )
    bus_cost: float = setting(
        70_000,
        "Yearly cost of a bus",
        "With its driver, for any type of bus that has no cost of its own.",
        unit="$",
        between=(0, 10_000_000),
        advanced=True,
    )
    far_stop_minutes: float = setting(
        10,
        "Far stops' allowance",
        "A stop too far for the ride limit may ride this much longer than its direct trip, so that "
        "it can share a bus.",
        unit="min",
        between=(0, 240),
        flag="far-stop-allowance",
        advanced=True,
    )
    shared_wait_minutes: float = setting(
        10,
        "Wait for a shared trip",
        "How much sooner a shared trip may reach a school before its last in the morning, or how "
        "much later one after its first in the afternoon.",
        unit="min",
        between=(0, 120),
        flag="shared-wait",
        advanced=True,
    )
    max_stop_students: int = setting(
        15,
        "Students at a stop",
        "The most that a placed stop takes, unless more live there.",
        between=(1, 500),
        advanced=True,
    )
    bus_height_feet: float = setting(
        10.5,
        "Bus height",
        "On streets, a bus keeps off those signed for less.",
        unit="ft",
        between=(3, 20),
        flag="bus-height",
        advanced=True,
    )
    bus_width_feet: float = setting(
        8,
        "Bus width",
        "Without its mirrors.",
        unit="ft",
        between=(3, 15),
        flag="bus-width",
        advanced=True,
    )
    bus_length_feet: float = setting(
        40,
        "Bus length",
        "From bumper to bumper.",
        unit="ft",
        between=(6, 80),
        flag="bus-length",
        advanced=True,
    )
    bus_weight_pounds: float = setting(
        33_000,
        "Bus weight",
        "When it is full.",
        unit="lb",
        between=(1000, 100_000),
        flag="bus-weight",
        advanced=True,
    )
    top_speed_mph: float = setting(
        55,
        "Top speed",
        "On streets, a bus goes no faster, whatever the limit.",
        unit="mph",
        between=(10, 85),
        flag="top-speed",
        advanced=True,
    )
    detour_factor: float = setting(
        DETOUR_FACTOR,
        "Detour factor",
        "On latitude and longitude, how much longer the drive is than the straight line.",
        between=(1, 5),
        advanced=True,
    )
    distance: Literal["euclidean", "manhattan"] = setting(
        "euclidean", "Distance on a plane", "In straight lines, or along a grid.", advanced=True
    )
    plane_unit: LengthUnit = setting(
        "feet",
        "Unit of x and y",
        "What the coordinates of a plane measure, unless their headings say.",
        advanced=True,
    )
    stop_seconds: float = setting(
        19,
        "Time at a stop",
        "What each stop takes, before its students are counted.",
        unit="s",
        between=(0, 3600),
        advanced=True,
    )
    stop_seconds_per_student: float = setting(
        2.6,
        "Time a student at a stop",
        "What each student adds at a stop.",
        unit="s",
        between=(0, 600),
        advanced=True,
    )
    school_seconds: float = setting(
        29,
        "Time at a school",
        "What loading or unloading takes, before students are counted.",
        unit="s",
        between=(0, 3600),
        advanced=True,
    )
    school_seconds_per_student: float = setting(
        1.9,
        "Time a student at a school",
        "What each student adds at a school.",
        unit="s",
        between=(0, 600),
        advanced=True,
    )
    wheelchair_seconds: float = setting(
        180,
        "Time a wheelchair",
        "What each student in a wheelchair adds, at their stop and again at the school.",
        unit="s",
        between=(0, 3600),
        advanced=True,
    )
    fixed_arrival: bool = setting(
        False,
        "Fixed arrival",
        "Every morning bus arrives just as its school's window opens.",
        advanced=True,
    )
    ride_includes_boarding: bool = setting(
        True,
        "Ride includes boarding",
        "Count the time at a student's own stop in the ride.",
        advanced=True,
    )

    @field_validator("yard", mode="before")
    @classmethod
    def _read_yard(cls, value: Any) -> Any:
        return None if value == "" else split_numbers(value, "LATITUDE,LONGITUDE")

    @model_validator(mode="after")
    def _window_is_in_order(self) -> Self:
        if self.earliest_arrival_minutes < self.latest_arrival_minutes:
            raise ValueError(
                f"The earliest arrival, {self.earliest_arrival_minutes:g} minutes before the bell, "
                f"comes after the latest, {self.latest_arrival_minutes:g} minutes before it."
            )
        return self

    @classmethod
    def preset(cls, name: str, **values: Any) -> Self:
        """A named set of ordinary rules, with any of them replaced by `values`."""
        if name not in PRESETS:
            raise InputError(f'There is no preset "{name}". There are {listed(list(PRESETS))}.')
        return cls(**{**PRESETS[name], **values})

    def periods(self, district: District) -> tuple[Period, ...]:
        """The periods to plan. Refuses one for which some school with students has no time."""
        served = {period: own for period in PERIOD_NAMES if (own := district.served_in(period))}
        if self.period == "auto":
            wanted = tuple(p for p in served if any(school.has_times(p) for school in served[p]))
        else:
            wanted = tuple(period for period in served if self.period in (period, "day"))
        if served and not wanted and self.period in ("am", "pm"):
            raise InputError(f"No student rides in the {PERIOD_NAMES[self.period]}.")
        if not wanted:
            raise InputError("There is nothing to plan: no school has both students and a bell.")
        for period in wanted:
            if lacking := [f'"{s.name}"' for s in served[period] if not s.has_times(period)]:
                column = "start_time" if period == "am" else "end_time"
                raise InputError(
                    f"The {PERIOD_NAMES[period]} cannot be planned: there is no {column} for "
                    f"{listed(lacking)}. Add it, or plan the other period alone."
                )
        return wanted

    def window(self, school: School, period: Period) -> Window:
        """When a morning bus may arrive, or an afternoon bus start loading."""
        window = school.own_window(period)
        if window is None:
            bell = school.bell(period)
            assert bell is not None, "periods() refuses a school without times"
            before = (
                bell - 60 * self.earliest_arrival_minutes,
                bell - 60 * self.latest_arrival_minutes,
            )
            window = before if period == "am" else (bell, bell + 60 * self.afternoon_wait_minutes)
        return (window[0], window[0]) if period == "am" and self.fixed_arrival else window

    def call_windows(self, schools: Sequence[School], period: Period) -> list[Window]:
        """Those of one trip's schools, in driving order. The one at its end keeps its own."""
        windows, wait = [self.window(own, period) for own in schools], 60 * self.shared_wait_minutes
        if period == "am":
            return [*((opens - wait, closes) for opens, closes in windows[:-1]), windows[-1]]
        return [windows[0], *((opens, closes + wait) for opens, closes in windows[1:])]

    @property
    def stop_dwell(self) -> Dwell:
        return self._dwell(self.stop_seconds, self.stop_seconds_per_student)

    @property
    def school_dwell(self) -> Dwell:
        return self._dwell(self.school_seconds, self.school_seconds_per_student)

    def _dwell(self, fixed: float, per_student: float) -> Dwell:
        return Dwell(float(fixed), float(per_student), float(self.wheelchair_seconds))

    def ride_limit_seconds(self, school: School, stop: Stop | None = None) -> float:
        """The stop's own limit, or else the school's, or else that of these rules."""
        own = stop.max_ride_minutes if stop else None
        return 60 * (own or school.max_ride_minutes or self.max_ride_minutes)

    def walk_limit_miles(self, school: School, student: Student) -> float:
        """The student's own limit, or else the school's, or else that of these rules."""
        limits = student.max_walk_miles, school.max_walk_miles, self.max_walk_miles
        return 0 if student.is_met_at_home else next(own for own in limits if own is not None)

    def zone_miles(self, school: School) -> float:
        return self.walk_zone_miles if school.walk_zone_miles is None else school.walk_zone_miles

    def with_far_allowance(self, limit: Any, direct_seconds: Any) -> Any:
        """The longest ride from a stop with this limit and this direct ride, or from each of many.

        It is the limit, unless the stop is too far for that even alone.
        """
        is_far = direct_seconds > limit + FAR_SECONDS
        return limit + is_far * (direct_seconds + 60 * self.far_stop_minutes - limit)

    def traffic_factor_for(self, period: Period) -> float:
        own = self.am_traffic_factor if period == "am" else self.pm_traffic_factor
        return own or self.traffic_factor

    def plane_unit_of(self, district: District) -> LengthUnit:
        return district.plane_unit or self.plane_unit

    def fleet(self, district: District) -> tuple[BusType, ...]:
        """The types that a plan may use. If a district lists none with a lift, it lacks those."""
        types = district.fleet or (BusType(STANDARD, self.capacity),)
        if not any(own.wheelchairs for own in types) and district.wheelchairs:
            types += (replace(ASSUMED_LIFT, count=0 if district.fleet else None),)
        if not any(own.seats for own in types) and district.students > district.wheelchairs:
            types += (BusType(f"Assumed {STANDARD.lower()} bus", self.capacity, count=0),)
        return types

    def yearly_cost(self, kind: BusType) -> float:
        return self.bus_cost if kind.yearly_cost is None else kind.yearly_cost

    def yards(self, district: District) -> dict[str, Point]:
        """Every yard by its name, in the order of their places."""
        yards = {yard.name: (yard.x, yard.y) for yard in district.yards}
        if unnamed := self._unnamed_yard(district):
            yards[""] = unnamed
        return yards

    def yard_place(self, district: District, name: str) -> int | None:
        """The place of the yard with this name, if there is one."""
        names = list(self.yards(district))
        return district.yard_place + names.index(name) if name in names else None

    def yards_for(self, district: District, kind: BusType) -> list[str]:
        """The names of those at which a bus of this type may park. With no yard, it is ""."""
        names = list(self.yards(district))
        return [kind.yard] if kind.yard in names or not names else names

    def _unnamed_yard(self, district: District) -> Point | None:
        """As x, y: the one set here, or else the district's."""
        if self.yard is None:
            return district.yard
        if not district.geographic:
            return self.yard
        latitude, longitude = self.yard
        if abs(latitude) > 90 or abs(longitude) > 180:
            raise InputError(f"The yard {latitude:g}, {longitude:g} is no latitude and longitude.")
        return longitude, latitude
