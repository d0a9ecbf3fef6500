"""The values of a school, stop, student or fleet that can change, and how to put them in words.

Merging new files and showing the effect of an edit both go by these lists.
"""

from collections.abc import Callable
from datetime import date
from typing import Any, NamedTuple

from solver.model.days import EVERY_DAY, EVERY_WEEKDAY, Day, in_week_order
from solver.model.district import District, School, Stop
from solver.model.fleet import BusType
from solver.model.languages import LANGUAGE_NAMES
from solver.model.school import Times, Window
from solver.model.settings import Setting
from solver.model.student import Student, grade_label
from solver.model.wording import choice_label, clock, counted, listed, riders_text


class Field(NamedTuple):
    """One value as a planner sees it, made of the attributes of a record that change together."""

    label: str
    attributes: tuple[str, ...]
    describe: Callable[[Any], str] | None = None
    """Takes a record and puts this value in words, where the raw attributes would not do."""
    key: str = ""
    """What the keys of questions call this field, if not its label."""

    def values(self, record: object) -> dict[str, Any]:
        """Read the attributes that make up this field from a record, such as a school or student.

        A field is one value as the planner sees it, and may span several attributes. The result is
        keyed by attribute name.
        """
        if not self.attributes:  # It is only ever shown, and so is compared by its words.
            return {self.label: self.text(record)}
        return {name: getattr(record, name) for name in self.attributes}

    def text(self, record: object) -> str:
        """Describe this field's value in a record, such as a school or student, for the planner."""
        if self.describe:
            return self.describe(record)
        return ", ".join(map(plain_text, self.values(record).values()))


def setting_value_text(setting: Setting, value: Any) -> str:
    """Put a setting's value in words for use in a sentence, such as "45 min" or "morning"."""
    if setting.choices:
        return choice_label(value).lower()
    return f"{plain_text(value)} {setting.unit}".strip()


def plain_text(value: object) -> str:
    """Format a raw value for a planner: "yes" or "no" for a flag, and "none" for a blank."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return " : ".join(map(plain_text, value))
    if isinstance(value, date):
        return f"{value:%B} {value.day}, {value.year}"
    if value in (None, ""):
        return "none"
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def _bell_text(bell: float | None, window: Window | None) -> str:
    """Describe a school's morning or afternoon bell time, and any time window it sets for buses."""
    text = "none" if bell is None else clock(bell, twelve_hour=True)
    if window:
        opens, closes = (clock(seconds, twelve_hour=True) for seconds in window)
        text += f", window {opens} to {closes}"
    return text


def times_text(times: Times) -> str:
    """Describe one day's bells, as in "8:00 AM to 1:15 PM"."""
    if times == Times():
        return "closed"
    return " to ".join(field.text(times) for field in BELL_FIELDS)


def _other_days_text(school: School) -> str:
    """Describe the days on which a school does not have its most common bells."""
    usual = school.on(EVERY_DAY).times
    rows = [row for row in school.week if row.times != usual or row.day.special]
    texts = [f"{day.short_title}: {times_text(times)}" for day, times in rows]
    if closed := "".join(day for day in EVERY_WEEKDAY if school.on(Day(day)).is_closed):
        texts.append(f"{Day(closed).short_title}: closed")
    return "; ".join(texts) or "none"


def _ride_days_text(student: Student) -> str:
    """Describe the weekdays of a student's rides, which are named by place if there are several."""
    if all(need.days == EVERY_WEEKDAY for need in student.home_rides):
        return "every day"
    texts = []
    for number, place in enumerate(student.places, start=1):
        for period in student.periods_at(place):
            rides = (need for need in student.needs if (need.period, need.place) == (period, place))
            days = Day(in_week_order("".join(need.days for need in rides))).short_title
            where = f" at {place.address or f'place {number}'}" if len(student.places) > 1 else ""
            texts.append(f"{period.upper()}{where}: {days}")
    return "; ".join(texts)


def _shuttles_text(student: Student) -> str:
    texts = (
        f"{need.school.partition('/')[0]} {need.school.rpartition('/')[2]} "
        f"({Day(need.days).short_title})"
        for need in student.shuttle_rides
    )
    return "; ".join(texts) or "none"


def _bell_range_text(school: School) -> str:
    """Describe how much earlier and later the search may move a school's bells."""
    if school.earlier_minutes == school.later_minutes == 0:
        return "locked"
    minutes_by_direction = {"earlier": school.earlier_minutes, "later": school.later_minutes}
    limits = [
        f"{minutes:g} min {direction}"
        for direction, minutes in minutes_by_direction.items()
        if minutes is not None
    ]
    return ", ".join(limits) or "the default"


def _loading_time_text(school: School) -> str:
    """Describe how long after dismissal a school's buses wait for their students."""
    return "the default" if school.loading_minutes is None else f"{school.loading_minutes:g} min"


def _stop_riders_text(stop: Stop) -> str:
    """Describe how many students ride from a stop in the morning and in the afternoon."""
    by_day = (
        f"{Day(row.weekdays).short_title}: {riders_text(row.am, row.pm)}" for row in stop.week
    )
    return "; ".join(by_day) or riders_text(stop.riders("am"), stop.riders("pm"))


def bus_type_text(bus_type: BusType) -> str:
    """Describe a type of bus, as in "4 Large (72 seats; $82,000 a year; at North)"."""
    details = [bus_type.capacity_text]
    if bus_type.yearly_cost is not None:
        details.append(f"${bus_type.yearly_cost:,.0f} a year")
    if bus_type.yard:
        details.append(f"at {bus_type.yard}")
    if bus_type.numbers:
        details.append(f"numbered {', '.join(bus_type.numbers)}")
    count = "any number of" if bus_type.count is None else bus_type.count
    return f"{count} {bus_type.name} ({'; '.join(details)})"


def _fleet_text(district: District) -> str:
    """Describe a district's types of bus, and say how many yards it has."""
    types = listed([bus_type_text(bus_type) for bus_type in district.fleet]) or "one type of bus"
    yards = f", at {counted(len(district.yards), 'yard')}" if district.yards else ""
    return types + yards


NAME = Field("name", ("name",))
LOCATION = Field("location", ("y", "x"), key="place")
RIDE_LIMIT = Field("ride limit", ("max_ride_minutes",))
WALKING_LIMIT = Field("walking limit", ("max_walk_miles",))
NO_CROSSING = Field("no-crossing rule", ("curb_side",), key="ban on crossing")
AIDE = Field("need for an aide", ("aide",))
MUST_BE_MET = Field("need to be met", ("must_be_met",))

BELL_FIELDS = (
    Field(
        "morning bell",
        ("start_time", "am_window"),
        lambda times: _bell_text(times.start_time, times.am_window),
    ),
    Field(
        "afternoon bell",
        ("end_time", "pm_window"),
        lambda times: _bell_text(times.end_time, times.pm_window),
    ),
)
OTHER_DAYS = Field("bells on other days", (), _other_days_text)
RIDE_DAYS = Field("days", (), _ride_days_text)
SHUTTLES = Field("shuttles", (), _shuttles_text)

SCHOOL_FIELDS = (
    NAME,
    LOCATION,
    *BELL_FIELDS,
    Field(
        "allowed bell shift",
        ("earlier_minutes", "later_minutes"),
        _bell_range_text,
        key="range of its bells",
    ),
    RIDE_LIMIT,
    Field("loading time", ("loading_minutes",), _loading_time_text),
    Field("riders per seat", ("riders_per_seat",)),
    Field("group", ("group",)),
    Field("walk zone", ("walk_zone_miles",)),
    WALKING_LIMIT,
)
STOP_FIELDS = (
    NAME,
    LOCATION,
    Field("students", ("students", "am_students", "pm_students", "week"), _stop_riders_text),
    Field("wheelchairs", ("wheelchairs",)),
    NO_CROSSING,
    RIDE_LIMIT,
    AIDE,
    MUST_BE_MET,
)
STUDENT_FIELDS = (
    Field("name", ("name", "family"), lambda student: student.name or "none"),
    Field("id", ("id",)),
    Field("school", ("school",)),
    Field("session", ("session",), lambda student: student.session.partition("/")[2] or "none"),
    Field("wheelchair", ("wheelchair",)),
    Field("door to door", ("door_to_door",)),
    NO_CROSSING,
    WALKING_LIMIT,
    RIDE_LIMIT,
    Field("grade", ("grade",), lambda student: grade_label(student.grade) or "none"),
    MUST_BE_MET,
    AIDE,
    Field("note", ("note",)),
    Field("medical alert", ("medical_alert",)),
    Field("guardian", ("guardian",)),
    Field("phone", ("phone",)),
    Field("language", ("language",), lambda student: LANGUAGE_NAMES.get(student.language, "none")),
    Field("first day", ("starts",)),
    Field("last day", ("ends",)),
)
"""A student's places are not among these, since they are compared as parsed addresses."""
FLEET_FIELDS = (Field("fleet", ("fleet", "yards"), _fleet_text),)
