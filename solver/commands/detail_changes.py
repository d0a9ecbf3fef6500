"""Find each value of the data and settings that differs between two versions."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from solver.model.district import District, School, Stop
from solver.model.places import Closure
from solver.model.plan import Plan
from solver.model.roster import Student
from solver.model.scenario import Scenario
from solver.model.wording import counted, listed
from solver.scenarios.fields import (
    SCHOOL_FIELDS,
    STOP_FIELDS,
    STUDENT_FIELDS,
    Field,
    bus_type_text,
    plain_text,
)


class DetailChange(NamedTuple):
    subject: str
    label: str
    before: str
    after: str
    values: tuple[Any, Any] | None = None
    """The two values themselves, since their words may leave something out."""


def _points(student: Student) -> str:
    points = (f"{p[1]:.5f}, {p[0]:.5f}" if p else "not located" for p in student.points)
    return " and ".join(points)


def _names(shapes: Sequence[Closure]) -> str:
    return listed([shape.name for shape in shapes]) or "none"


PLACE_FIELDS = (
    Field("address", ("addresses",), lambda student: " and ".join(student.addresses) or "none"),
    Field("place on the map", ("points",), _points),
)
PLACED_STOP_FIELDS = tuple(f for f in STOP_FIELDS if f.label in ("name", "ban on crossing"))
DISTRICT_FIELDS = (
    Field("closed streets", ("closures",), lambda district: _names(district.closures)),
)
ROSTER_FIELDS = (
    Field("stops within a walk", ("places_stops",)),
    Field("hazards", ("hazards",), lambda roster: _names(roster.hazards)),
    Field("approved list", ("approved",), lambda roster: counted(len(roster.approved), "stop")),
    Field("planned without", ("left_out",), lambda r: counted(len(r.left_out), "student")),
)


def detail_changes(before: Scenario, after: Scenario) -> Iterator[DetailChange]:
    if before.district is not after.district:
        yield from _district_changes(before.district, after.district)
    if before.has_plan and after.has_plan:
        yield from _bus_changes(before.plan, after.plan)
    for old, new in zip(before.next_settings, after.next_settings, strict=True):
        for name, setting in old.describe().items() if old != new else ():
            if (was := getattr(old, name)) != (now := getattr(new, name)):
                old_text, text = (f"{plain_text(v)} {setting.unit}".strip() for v in (was, now))
                yield DetailChange("The next solve", setting.label, old_text, text)


def _district_changes(old: District, new: District) -> Iterator[DetailChange]:
    for school in old.schools:
        if school.id not in new.school_places:
            yield DetailChange(school.name, "in the district", "yes", "no")
    for school in new.schools:
        if school.id not in old.school_places:
            yield DetailChange(school.name, "in the district", "no", "yes")
    yield from _record_changes(old.schools, new.schools, SCHOOL_FIELDS)
    yield from _fleet_changes(old, new)
    yield from _field_changes("The district", old, new, DISTRICT_FIELDS)
    if (old.streets and old.streets.digest) != (new.streets and new.streets.digest):
        old_name, name = (
            district.streets.name if district.streets else "none" for district in (old, new)
        )
        yield DetailChange("The district", "streets", old_name, name)
    if old.roster and new.roster:
        yield from _field_changes("The roster", old.roster, new.roster, ROSTER_FIELDS)
        fields = *STUDENT_FIELDS, *PLACE_FIELDS
        yield from _record_changes(old.roster.students, new.roster.students, fields)
    if new.roster is None:
        yield from _record_changes(old.stops, new.stops, STOP_FIELDS)
    elif new.roster.placement:
        # Schools that share a corner each have a stop there, and those change together.
        changes = _record_changes(old.stops, new.stops, PLACED_STOP_FIELDS)
        yield from {(c.subject, c.label, c.after): c for c in changes}.values()


def _fleet_changes(old: District, new: District) -> Iterator[DetailChange]:
    old_types, new_types = (
        {(kind.name, kind.yard): bus_type_text(kind) for kind in district.fleet}
        for district in (old, new)
    )
    for _, was, now in _differences(old_types, new_types):
        yield DetailChange("The fleet", "buses", was, now)
    old_yards, new_yards = (
        {yard.name: plain_text((yard.y, yard.x)) for yard in district.yards}
        for district in (old, new)
    )
    for name, was, now in _differences(old_yards, new_yards):
        yield DetailChange(name, "the yard's place", was, now)


def _differences(old: dict[Any, str], new: dict[Any, str]) -> Iterator[tuple[Any, str, str]]:
    """Yield each key whose text has changed, with its old and new text. A missing one is "none"."""
    for key in old | new:
        if (was := old.get(key, "none")) != (now := new.get(key, "none")):
            yield key, was, now


def _record_changes(
    old: Iterable[School | Stop | Student],
    new: Iterable[School | Stop | Student],
    fields: Sequence[Field],
) -> Iterator[DetailChange]:
    earlier = {record.key: record for record in old}
    for record in new:
        was = earlier.get(record.key, record)
        if was is not record and was != record:
            title = was.title if isinstance(was, Student) else was.name
            yield from _field_changes(title, was, record, fields)


def _field_changes(
    subject: str, old: object, new: object, fields: Sequence[Field]
) -> Iterator[DetailChange]:
    for field in fields:
        if (was := field.values(old)) != (now := field.values(new)):
            yield DetailChange(subject, field.label, field.text(old), field.text(new), (was, now))


def _bus_changes(old: Plan, new: Plan) -> Iterator[DetailChange]:
    earlier = {trip.key: (bus, trip) for bus, trip in old.trips()}
    for bus, trip in new.trips():
        old_bus, old_trip = earlier.get(trip.key, (bus, trip))
        if old_trip.locked != trip.locked:
            texts = plain_text(old_trip.locked), plain_text(trip.locked)
            yield DetailChange(f"Trip {trip.id}", "locked", *texts)
        if old_bus.type != bus.type:
            yield DetailChange(f"Trip {trip.id}", "type of bus", old_bus.type, bus.type)
