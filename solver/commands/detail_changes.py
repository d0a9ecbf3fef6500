"""Find each value of the data and settings that differs between two versions of a scenario."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from solver.model.days import EVERY_DAY
from solver.model.district import District, School, Stop
from solver.model.keys import Key
from solver.model.places import Closure
from solver.model.plan import Bus, Plan, Trip
from solver.model.road_notes import RoadNote
from solver.model.safety import RISK_TITLES
from solver.model.scenario import Scenario
from solver.model.settings import Settings
from solver.model.sheet_details import entry_title
from solver.model.student import Student
from solver.model.wording import counted, listed
from solver.scenarios.fields import (
    NAME,
    NO_CROSSING,
    OTHER_DAYS,
    RIDE_DAYS,
    SCHOOL_FIELDS,
    SHUTTLES,
    STOP_FIELDS,
    STUDENT_FIELDS,
    Field,
    bus_type_text,
    plain_text,
    setting_value_text,
)


class DetailChange(NamedTuple):
    """One changed value in words, such as "Oak Elementary", "ride limit", "45", "40"."""

    subject: str
    label: str
    before: str
    after: str
    values: tuple[Any, Any] | None = None
    """The two values themselves, since their words may leave something out."""


def _points_text(student: Student) -> str:
    """Give the latitude and longitude of a student's home and any second address, as text."""
    return " and ".join(
        f"{point[1]:.5f}, {point[0]:.5f}" if point else "not located" for point in student.points
    )


def _names_text(shapes: Sequence[Closure]) -> str:
    """List the names of some street closures or walking hazards as text, or return "none"."""
    return listed([shape.name for shape in shapes]) or "none"


def _notes_text(notes: Sequence[RoadNote]) -> str:
    """List some road notes as text, the newest first, or return "none". A file is named once."""
    texts = dict.fromkeys(note.file or note.description for note in reversed(notes))
    return listed(list(texts), 3) or "none"


PLACE_FIELDS = (
    Field("address", ("addresses",), lambda student: " and ".join(student.addresses) or "none"),
    Field("location on the map", ("points",), _points_text),
)
PLACED_STOP_FIELDS = NAME, NO_CROSSING
"""What is compared for a stop that was placed from a roster. The rest shows in students' rides."""
DISTRICT_FIELDS = (
    Field("closed streets", ("closures",), lambda district: _names_text(district.closures)),
    Field("road notes", ("road_notes",), lambda district: _notes_text(district.road_notes)),
)
ROSTER_FIELDS = (
    Field("students walk to stops", ("places_stops",)),
    Field("hazards", ("hazards",), lambda roster: _names_text(roster.hazards)),
    Field("approved stops", ("approved",), lambda roster: counted(len(roster.approved), "stop")),
    Field(
        "left out of the plan",
        ("left_out",),
        lambda roster: counted(len(roster.left_out), "student"),
    ),
)


def detail_changes(before: Scenario, after: Scenario) -> Iterator[DetailChange]:
    """Yield each value that differs between two versions of a scenario, to show to the planner.

    It covers the district's data, the settings, and each trip's bus type and whether it is locked
    against changes.
    """
    if before.district is not after.district:
        yield from _district_changes(before.district.on(EVERY_DAY), after.district.on(EVERY_DAY))
    if before.has_plan and after.has_plan:
        yield from _trip_changes(before.plan, after.plan)
    for old_settings, new_settings in zip(before.next_settings, after.next_settings, strict=True):
        if old_settings != new_settings:
            yield from _setting_changes(old_settings, new_settings)


def _setting_changes(old: Settings, new: Settings) -> Iterator[DetailChange]:
    """Yield each rule or search setting for the next solve whose value differs."""
    for name, setting in old.describe().items():
        old_value, new_value = getattr(old, name), getattr(new, name)
        if old_value != new_value:
            old_text = setting_value_text(setting, old_value)
            new_text = setting_value_text(setting, new_value)
            yield DetailChange("The next solve", setting.label, old_text, new_text)


def _district_changes(old: District, new: District) -> Iterator[DetailChange]:
    """Yield the changes to a district's schools, fleet, streets, roster and stops."""
    for school in old.schools:
        if school.id not in new.school_places:
            yield DetailChange(school.name, "in the district", "yes", "no")
    for school in new.schools:
        if school.id not in old.school_places:
            yield DetailChange(school.name, "in the district", "no", "yes")
    yield from _record_changes(old.schools, new.schools, (*SCHOOL_FIELDS, OTHER_DAYS))
    yield from _fleet_changes(old, new)
    yield from _acceptance_changes(old, new)
    yield from _sheet_detail_changes(old, new)
    yield from _field_changes("The district", old, new, DISTRICT_FIELDS)
    if (old.streets and old.streets.digest) != (new.streets and new.streets.digest):
        old_name = old.streets.name if old.streets else "none"
        new_name = new.streets.name if new.streets else "none"
        yield DetailChange("The district", "street map", old_name, new_name)
    if old.roster and new.roster:
        yield from _field_changes("The roster", old.roster, new.roster, ROSTER_FIELDS)
        fields = *STUDENT_FIELDS, *PLACE_FIELDS, RIDE_DAYS, SHUTTLES
        yield from _record_changes(old.roster.students, new.roster.students, fields)
    if new.roster is None:
        yield from _record_changes(old.stops, new.stops, STOP_FIELDS)
    elif new.roster.placement:
        # Schools that share a corner each have a stop there, so list their common change once.
        changes = _record_changes(old.stops, new.stops, PLACED_STOP_FIELDS)
        distinct = {(change.subject, change.label, change.after): change for change in changes}
        yield from distinct.values()


def _acceptance_changes(old: District, new: District) -> Iterator[DetailChange]:
    """Yield each risk on the safety review that was accepted, or is no longer accepted."""
    for acceptance in sorted(set(old.accepted_risks) ^ set(new.accepted_risks)):
        was_accepted = acceptance in old.accepted_risks
        before, after = ("accepted", "open") if was_accepted else ("open", "accepted")
        label = RISK_TITLES[acceptance.kind].lower()
        yield DetailChange("The safety review", label, before, after, (acceptance, after))


def _sheet_detail_changes(old: District, new: District) -> Iterator[DetailChange]:
    """Yield each driver's or aide's name, and each note on a stop, that has changed."""
    if old.sheet_details == new.sheet_details:
        return
    stop_names = {(stop.x, stop.y): stop.name for stop in (*old.stops, *new.stops)}
    for entry, before, after in _text_differences(old.sheet_details.texts, new.sheet_details.texts):
        yield DetailChange(entry_title(entry, stop_names), entry[0], before, after)


def _fleet_changes(old: District, new: District) -> Iterator[DetailChange]:
    """Yield each type of bus and each yard that was added, removed or changed."""
    for _, old_text, new_text in _text_differences(_bus_type_texts(old), _bus_type_texts(new)):
        yield DetailChange("The fleet", "buses", old_text, new_text)
    for name, old_text, new_text in _text_differences(_yard_texts(old), _yard_texts(new)):
        yield DetailChange(name, "yard location", old_text, new_text)


def _bus_type_texts(district: District) -> dict[tuple[str, str], str]:
    """Describe each type of bus in a district's fleet, by its name and yard."""
    return {(bus_type.name, bus_type.yard): bus_type_text(bus_type) for bus_type in district.fleet}


def _yard_texts(district: District) -> dict[str, str]:
    """Give each yard's coordinates as text, by its name."""
    return {yard.name: plain_text((yard.y, yard.x)) for yard in district.yards}


def _text_differences(old: dict[Any, str], new: dict[Any, str]) -> Iterator[tuple[Any, str, str]]:
    """Yield each key whose text has changed, with its old and new text. A missing one is "none"."""
    for key in old | new:
        old_text, new_text = old.get(key, "none"), new.get(key, "none")
        if old_text != new_text:
            yield key, old_text, new_text


def _record_changes(
    old: Iterable[School | Stop | Student],
    new: Iterable[School | Stop | Student],
    fields: Sequence[Field],
) -> Iterator[DetailChange]:
    """Yield the changed `fields` of each school, stop or student that is in both versions."""
    old_by_key = {record.key: record for record in old}
    for record in new:
        old_record = old_by_key.get(record.key, record)
        if old_record is not record and old_record != record:
            title = old_record.title if isinstance(old_record, Student) else old_record.name
            yield from _field_changes(title, old_record, record, fields)


def _field_changes(
    subject: str, old: object, new: object, fields: Sequence[Field]
) -> Iterator[DetailChange]:
    """Yield each of the `fields` that differs between two versions of the record `subject`."""
    for field in fields:
        old_values, new_values = field.values(old), field.values(new)
        if old_values != new_values:
            values = old_values, new_values
            yield DetailChange(subject, field.label, field.text(old), field.text(new), values)


def _trip_changes(old: Plan, new: Plan) -> Iterator[DetailChange]:
    """Yield each trip that has another bus type, or was locked against changes or unlocked."""
    old_by_key = _trips_by_key(old)
    for bus, trip in _trips_by_key(new).values():
        old_bus, old_trip = old_by_key.get(trip.key, (bus, trip))
        if old_trip.locked != trip.locked:
            old_text, new_text = plain_text(old_trip.locked), plain_text(trip.locked)
            yield DetailChange(f"Trip {trip.id}", "locked", old_text, new_text)
        if old_bus.type != bus.type:
            yield DetailChange(f"Trip {trip.id}", "bus type", old_bus.type, bus.type)


def _trips_by_key(plan: Plan) -> dict[Key, tuple[Bus, Trip]]:
    """Find each of the week's trips and its bus, on the first day on which it runs."""
    trips: dict[Key, tuple[Bus, Trip]] = {}
    for day_plan in plan.each_day():
        for bus, trip in day_plan.trips():
            trips.setdefault(trip.key, (bus, trip))
    return trips
