"""The kinds of table, and the fields that the reader looks for in their columns.

Each dictionary maps a name, which flags and saved choices use, to the label that users see.
"""

from solver.io.reading.declared_kinds import DECLARED_KINDS

Kind = str
"""A key of `KINDS`."""

KINDS: dict[Kind, str] = {
    "schools": "Schools",
    "stops": "Stops",
    "roster": "A roster of students",
    "buses": "Buses",
    "places": "Locations for another table",
    "details": "Details of a roster's students",
    **{name: kind.label for name, kind in DECLARED_KINDS.items()},
    "other": "Not used",
}
PLACE_FIELDS = {
    "latitude": "Latitude",
    "longitude": "Longitude",
    "position": "Latitude and longitude together",
    "x": "x",
    "y": "y",
}
TIME_FIELDS = {
    "start_time": "Morning bell",
    "end_time": "Afternoon bell",
    "hours": "Both bells together",
    "day_times": "Bell on the days in the heading",
    "am_earliest": "Earliest arrival",
    "am_latest": "Latest arrival",
    "pm_earliest": "Earliest loading",
    "pm_latest": "Latest loading",
}
SCHOOL_FIELDS = {
    **TIME_FIELDS,
    "max_ride_minutes": "Ride limit",
    "loading_minutes": "Loading time",
    "earlier_minutes": "Allowed bell shift earlier",
    "later_minutes": "Allowed bell shift later",
    "riders_per_seat": "Riders per seat",
}
BUS_FIELDS = {
    "bus_number": "Bus number",
    "bus_type": "Bus type",
    "seats": "Seats",
    "wheelchair_places": "Wheelchair positions",
    "bus_count": "Buses available",
    "yearly_cost": "Yearly cost",
    "yard": "Yard",
    "in_service": "In service",
}
COUNT_FIELDS = {
    "students": "Students",
    "am_students": "Morning students",
    "pm_students": "Afternoon students",
    "more_students": "Student count to add to others",
    "school_students": "Students for the school in the heading",
}
"""The fields that count the riders at a stop."""
CONDITION_FIELDS = {
    "rides": "Who rides",
    "am_rides": "Who rides in the morning",
    "pm_rides": "Who rides in the afternoon",
    "period": "Morning or afternoon",
}
"""The fields that say whether a row rides, and in which period."""
ADDRESS_FIELDS = {
    "address": "Address",
    "house_number": "House number",
    "street_prefix": "Direction before the street",
    "street": "Street",
    "street_type": "Street type",
    "street_suffix": "Direction after the street",
    "flat": "Apartment",
    "city": "City",
    "state": "State",
    "postcode": "ZIP code",
}
CORNER_FIELDS = {"place": "Address or corner", "cross_street": "Cross street"}
HOME_FIELDS = {
    **ADDRESS_FIELDS,
    "am_address": "Morning address",
    "pm_address": "Afternoon address",
    "address_type": "Kind of address, such as home or daycare",
    "door_to_door": "Door to door",
}
PRIVATE_FIELDS = {
    "note": "Note",
    "medical_alert": "Medical alert",
    "guardian": "Guardian",
    "phone": "Phone",
}
"""The fields of a child's care that are read only if the students are kept."""
CARE_FIELDS = {"grade": "Grade", "must_be_met": "Must be met", "aide": "Aide", **PRIVATE_FIELDS}
WALK_FIELDS = {"max_walk": "Walking limit", "walk_zone": "Walk zone"}
DAY_FIELDS = {"day": "Days of the week", "am_days": "Morning days", "pm_days": "Afternoon days"}
SHUTTLE_FIELDS = {
    "shuttle_from": "School that a shuttle leaves",
    "shuttle_to": "School that a shuttle goes to",
    "shuttle_leaves": "When students are let out for a shuttle",
    "shuttle_due": "When a shuttle is due",
    "shuttle_days": "Days of a shuttle",
}
WEEK_FIELDS = {**DAY_FIELDS, "session": "Half-day session", **SHUTTLE_FIELDS}
FIELDS = {
    "id": "ID",
    "name": "Name",
    "school": "School",
    "school_name": "School's name",
    **COUNT_FIELDS,
    "wheelchairs": "Wheelchairs",
    **CONDITION_FIELDS,
    "student": "Student's ID or name",
    "curb_side": "Door on the curb side",
    **CARE_FIELDS,
    **PLACE_FIELDS,
    "pm_id": "Afternoon stop's ID",
    "pm_name": "Afternoon stop's name",
    **{f"pm_{name}": f"Afternoon {label.lower()}" for name, label in PLACE_FIELDS.items()},
    **{f"school_{name}": f"School's {label.lower()}" for name, label in PLACE_FIELDS.items()},
    **CORNER_FIELDS,
    "pm_place": "Afternoon address or corner",
    "school_place": "School's address",
    **SCHOOL_FIELDS,
    "stop_ride_minutes": "Stop's ride limit",
    **WEEK_FIELDS,
    "special_day": "Special day",
    "group": "Group that shares trips",
    **HOME_FIELDS,
    **WALK_FIELDS,
    **BUS_FIELDS,
}
REPEATABLE = {
    "day_times",
    "more_students",
    "school_students",
    "wheelchairs",
    "student",
    *CONDITION_FIELDS,
    "must_be_met",
    "aide",
    *PRIVATE_FIELDS,
}
"""The fields that may be read from several columns of one table."""

KIND_FIELDS: dict[Kind, list[str]] = {
    "schools": [
        "id",
        "name",
        *PLACE_FIELDS,
        *SCHOOL_FIELDS,
        "day",
        "special_day",
        "session",
        "group",
        *WALK_FIELDS,
    ],
    "stops": [
        name
        for name in FIELDS
        if name not in ("student", "grade", "special_day", "group")
        and name not in (*PRIVATE_FIELDS, *HOME_FIELDS, *WALK_FIELDS, *BUS_FIELDS)
    ],
    "roster": [
        name for name in FIELDS if name not in (*COUNT_FIELDS, "special_day", "group", *BUS_FIELDS)
    ],
    "buses": [*BUS_FIELDS, *PLACE_FIELDS],
    "places": ["id", "name", "school", "school_name", "curb_side", *CARE_FIELDS, *PLACE_FIELDS],
    "details": ["student", *CARE_FIELDS],
    "other": [],
}
"""The fields that each kind of table may have."""

for _name in "schools", "stops", "buses", "places":
    KIND_FIELDS[_name] = list(
        {**dict.fromkeys(KIND_FIELDS[_name]), **ADDRESS_FIELDS, **CORNER_FIELDS}
    )
for _name, _kind in DECLARED_KINDS.items():
    KIND_FIELDS[_name] = [*_kind.fields, *(PLACE_FIELDS if _kind.has_coordinates else ())]
    FIELDS |= {name: field.label for name, field in _kind.fields.items() if name not in FIELDS}


def repeatable_fields(kind: Kind) -> set[str]:
    """Return the fields that a kind of table may read from several columns."""
    if kind in DECLARED_KINDS:
        return {name for name, field in DECLARED_KINDS[kind].fields.items() if field.repeats}
    return REPEATABLE


def kinds_to_choose_from(kind: Kind) -> dict[Kind, str]:
    """Return the kinds, with their labels, that a user may give a table that is now of `kind`."""
    fixed = [name for name, declared in DECLARED_KINDS.items() if not declared.is_with_district]
    if kind in fixed:
        return {kind: KINDS[kind]}
    return {name: label for name, label in KINDS.items() if name not in fixed}
