"""The values of each kind of record that can change, and how to put them in words."""

from collections.abc import Callable
from typing import Any, NamedTuple

from solver.model.district import District, Period, School, Stop
from solver.model.fleet import BusType
from solver.model.wording import clock, counted, listed, riders_text


class Field(NamedTuple):
    """Some attributes of a record that change together."""

    label: str
    attributes: tuple[str, ...]
    describe: Callable[[Any], str] | None = None
    """Puts a record's value in words, where the plain value would not do."""

    def values(self, record: object) -> dict[str, Any]:
        return {name: getattr(record, name) for name in self.attributes}

    def text(self, record: object) -> str:
        if self.describe:
            return self.describe(record)
        return ", ".join(map(plain_text, self.values(record).values()))


def plain_text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return " : ".join(map(plain_text, value))
    if value in (None, ""):
        return "none"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _bell(school: School, period: Period) -> str:
    bell, window = school.bell(period), school.own_window(period)
    times = ["none" if bell is None else clock(bell, twelve_hour=True)]
    if window:
        times.append("window " + " to ".join(clock(end, twelve_hour=True) for end in window))
    return ", ".join(times)


def _bell_range(school: School) -> str:
    if school.earlier_minutes == school.later_minutes == 0:
        return "locked"
    ends = ("earlier", school.earlier_minutes), ("later", school.later_minutes)
    limits = [f"{minutes:g} min {way}" for way, minutes in ends if minutes is not None]
    return ", ".join(limits) or "the usual"


def _riders(stop: Stop) -> str:
    return riders_text(stop.riders("am"), stop.riders("pm"))


def bus_type_text(kind: BusType) -> str:
    details = [kind.room]
    if kind.yearly_cost is not None:
        details.append(f"${kind.yearly_cost:,.0f} a year")
    if kind.yard:
        details.append(f"at {kind.yard}")
    if kind.numbers:
        details.append(f"numbered {', '.join(kind.numbers)}")
    count = "any number of" if kind.count is None else kind.count
    return f"{count} {kind.name} ({'; '.join(details)})"


def _fleet(district: District) -> str:
    types = listed([bus_type_text(kind) for kind in district.fleet]) or "one type of bus"
    yards = f", at {counted(len(district.yards), 'yard')}" if district.yards else ""
    return types + yards


SCHOOL_FIELDS = (
    Field("name", ("name",)),
    Field("place", ("y", "x")),
    Field("morning bell", ("start_time", "am_window"), lambda school: _bell(school, "am")),
    Field("afternoon bell", ("end_time", "pm_window"), lambda school: _bell(school, "pm")),
    Field("range of its bells", ("earlier_minutes", "later_minutes"), _bell_range),
    Field("ride limit", ("max_ride_minutes",)),
    Field("riders per seat", ("riders_per_seat",)),
    Field("group", ("group",)),
    Field("walk zone", ("walk_zone_miles",)),
    Field("walking limit", ("max_walk_miles",)),
)
STOP_FIELDS = (
    Field("name", ("name",)),
    Field("place", ("y", "x")),
    Field("students", ("students", "am_students", "pm_students"), _riders),
    Field("wheelchairs", ("wheelchairs",)),
    Field("ban on crossing", ("curb_side",)),
    Field("ride limit", ("max_ride_minutes",)),
)
STUDENT_FIELDS = (
    Field("name", ("name", "family"), lambda student: student.name or "none"),
    Field("id", ("id",)),
    Field("school", ("school",)),
    Field("wheelchair", ("wheelchair",)),
    Field("door to door", ("door_to_door",)),
    Field("ban on crossing", ("curb_side",)),
    Field("walking limit", ("max_walk_miles",)),
    Field("ride limit", ("max_ride_minutes",)),
)
"""A student's places are not among these, since they are compared as parsed addresses."""
FLEET_FIELDS = (Field("fleet", ("fleet", "yards"), _fleet),)
