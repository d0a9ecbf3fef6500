"""Migrate a scenario from format 2, of release 0.2.0, to format 3.

Format 3 adds keys, ride needs, stored rides and findings. A format 2 roster has an "entry" for each
of a child's places, where format 3 has one student. The strings matched here are 0.2.0's own.
"""

import hashlib
import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

Json = dict[str, Any]
PERIODS = "am", "pm"
SPECIAL_NEEDS = "wheelchair", "door_to_door", "curb_side"
BELLS, WINDOWS = ("start_time", "end_time"), ("am_window", "pm_window")
ADDED_RULES = {"on_time_percent": 0.0, "loading_minutes": 0.0, "road_delays": False}
"""The rules that format 3 added, each with the value that leaves an older plan's times alone."""
APART_SECONDS = 3 * 3600
"""A bus can surely get from one school to another in this time."""
NOT_A_HOME = re.compile(r"(?i)\b(day\W?care|child\W?care|(baby\W?)?sitter|childminder|y[mw]ca)\b")


def from_v2(scenario: Json) -> None:
    """Convert a saved scenario's JSON from file format 2 to format 3, in place.

    Format 3 no longer lets buses turn around at stops. A plan that allowed it on a street map keeps
    its times, but is marked as needing to be checked against the rules again. So is every plan on
    streets or for a roster, since format 3 adds rules for safe stops and walks, and every plan
    whose two directions come close, since 0.2.0 could put a bus in two places at midday.
    """
    district = scenario["district"]
    if scenario["stages"]:  # with no plan, there are no times to keep
        scenario["rules"] = ADDED_RULES | scenario["rules"]
    could_turn_around = scenario["rules"].pop("turn_at_stops", False)
    may_be_undrivable = scenario.pop("has_old_street_times", False) or (
        could_turn_around and scenario["travel_source"] == "streets"
    )
    if may_be_undrivable:
        scenario["bound"] = None
    scenario["findings"] = [
        {"kind": "stored", "text": text}
        for text in scenario.pop("warnings")
        if not text.startswith("These times let a bus turn round")
    ]
    may_be_unsafe = scenario["travel_source"] == "streets" or district.get("roster")
    if streets := district.get("streets"):
        streets["is_old_cut"] = not streets.get("made_up")
    _add_keys(scenario)
    for stage in scenario["stages"]:
        _rename_distances(stage["plan"])
        faults = stage.pop("faults", [])
        stage["broken_rules"] = [
            {"kind": "stored", "text": text, "severity": "broken"} for text in faults
        ]
        stage["needs_check"] = bool(
            may_be_undrivable or may_be_unsafe or faults or _directions_meet(stage["plan"])
        )
    if roster := district.get("roster"):
        _migrate_roster(roster, scenario["stages"])
    district["as_loaded"] = _district_as_filed(district, scenario["bell_shifts"])


def _directions_meet(plan: Json) -> bool:
    """Tell whether a saved plan's first trip home is within `APART_SECONDS` of its last trip in."""
    mornings, afternoons = (
        [
            trip["arrive"]
            for bus in plan["buses"]
            if bus["period"] == period
            for trip in bus["trips"]
        ]
        for period in PERIODS
    )
    return bool(mornings and afternoons) and min(afternoons) - max(mornings) < APART_SECONDS


def _migrate_roster(roster: Json, stages: list[Json]) -> None:
    """Convert a saved roster's JSON to format 3, in place, with one record for each child.

    It also lists who boards at each stop of each trip, in the plan of each solver stage (`stages`).
    """
    placement = roster["placement"]
    _key_students(roster["students"])
    if placement:
        for stage in stages:
            _store_rides(stage["plan"], roster["students"], placement["assignments"])
    _join_students(roster)
    if placement:  # Format 3 makes the warning about corrected addresses from the roster itself.
        texts = placement.get("warnings", [])
        placement["warnings"] = [text for text in texts if "by mending one letter" not in text]


def _rename_distances(plan: Json) -> None:
    """Rename the key "metres" to "meters" in a saved plan's JSON, for each trip and empty drive."""
    for bus in plan["buses"]:
        for drive in bus["to_yard"], *bus["trips"], *(trip["deadhead"] for trip in bus["trips"]):
            drive["meters"] = drive.pop("metres")


def _district_as_filed(district: Json, bell_shifts: dict[str, int]) -> Json:
    """Guess what a saved district's input files said, before any edits, for format 3 to store.

    Format 2 does not record who marked a student as using a wheelchair, or limited how far a bell
    may move. It is safer to assume that the planner did, so that new files will not undo it.
    `bell_shifts` has the minutes by which the solver moved each school's bells.
    """
    unset = {"earlier_minutes": None, "later_minutes": None, "riders_per_seat": 3.0}
    schools = [school | unset for school in schools_as_given(district, bell_shifts)]
    filed = district | {"schools": schools, "streets": None, "warnings": []}
    if roster := district.get("roster"):
        no_needs = {"wheelchair": False, "door_to_door": False}
        students = [student | no_needs for student in roster["students"]]
        filed |= {"stops": [], "roster": {"students": students}}
    return filed


def schools_as_given(district: Json, bell_shifts: dict[str, int]) -> list[Json]:
    """List a saved district's schools as JSON, with the solver's changes to bell times undone.

    `bell_shifts` has the minutes by which the solver moved each school's bells, by school id.
    """
    schools = []
    for school in district["schools"]:
        shift = 60 * bell_shifts.get(school["id"], 0)
        bells = {name: school[name] - shift for name in BELLS if school[name] is not None}
        windows = {name: [end - shift for end in school[name]] for name in WINDOWS if school[name]}
        schools.append(school | bells | windows)
    return schools


def _key(*facts: object) -> str:
    """Make a permanent 12-character id for a school, stop, bus, trip or student.

    `facts` are the values that identify it, such as "stop", its school's id and its own id. They
    are hashed, so the same values always give the same id.
    """
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]


def _add_keys(scenario: Json) -> None:
    """Give every school, stop, bus and trip in a scenario's JSON a key made from its id."""
    for school in scenario["district"]["schools"]:
        school["key"] = _key("school", school["id"])
    for stop in scenario["district"]["stops"]:
        stop["key"] = _key("stop", stop["school"], stop["id"])
    for stage in scenario["stages"]:
        for bus in stage["plan"]["buses"]:
            bus["key"] = _key("bus", bus["id"])
            for trip in bus["trips"]:
                trip["key"] = _key("trip", trip["id"])


def _key_students(entries: list[Json]) -> None:
    """Give each entry of an old roster a permanent key that identifies the child.

    A child with two addresses has two entries, which get the same key.
    """
    earlier = defaultdict[object, list[Json]](list)
    for entry in entries:
        person = entry["id"] or entry["row"], entry["name"], entry["school"]
        if earlier[person] and _is_other_place(entry, earlier[person][-1]):
            entry["key"] = earlier[person][-1]["key"]
        else:
            entry["key"] = _key("student", person, len(earlier[person]))
        earlier[person].append(entry)


def _is_other_place(entry: Json, earlier: Json) -> bool:
    """Tell whether a roster entry is a second address for the same child as the `earlier` entry.

    Without an id, two entries with the same row and period are two children from two sheets.
    """
    is_elsewhere = (entry["address"], entry["home"]) != (earlier["address"], earlier["home"])
    shares_a_period = any(entry[period] and earlier[period] for period in PERIODS)
    return is_elsewhere and bool(entry["id"] or not shares_a_period)


@dataclass
class _VisitRoom:
    """The room that is left on one visit while its riders are being named."""

    bus_id: str
    seats: int
    wheelchair_positions: int
    riders: list[str]
    """The visit's own list of its riders' keys."""

    def board(self, entry: Json) -> None:
        """Add a student (a roster `entry`) to those who board one bus at one stop.

        They take a wheelchair position if they need one or no seat is left.
        """
        if entry["wheelchair"] or not self.seats:
            self.wheelchair_positions -= 1
        else:
            self.seats -= 1
        self.riders.append(entry["key"])


def _store_rides(plan: Json, entries: list[Json], assignments: list[list[Any]]) -> None:
    """Write into an old plan's JSON which students board at each visit (a trip's call at a stop).

    `entries` are the roster's, and `assignments` gives each one's stop. The result is exactly what
    release 0.2.0 worked out on demand: students in wheelchairs go first, those who can have the
    same bus both ways get it, and the rest take the first visit to their stop that has room.
    """
    rooms = _empty_rooms(plan)
    waiting = []
    for entry, (_, stop_id, _) in zip(entries, assignments, strict=True):
        periods = [period for period in PERIODS if entry[period]]
        choices = {period: rooms[entry["school"], stop_id, period] for period in periods}
        waiting.append((entry, choices))
    waiting.sort(key=lambda pair: not pair[0]["wheelchair"])

    without_same_bus = []
    for entry, choices in waiting:
        mornings = _rooms_open_to(entry, choices.get("am", []))
        afternoons = _rooms_open_to(entry, choices.get("pm", []))
        pairs = ((am, pm) for am in mornings for pm in afternoons if am.bus_id == pm.bus_id)
        if same_bus := next(pairs, None):
            for room in same_bus:
                room.board(entry)
        else:
            without_same_bus.append((entry, choices))
    for entry, choices in without_same_bus:
        for period_rooms in choices.values():
            if open_rooms := _rooms_open_to(entry, period_rooms):
                open_rooms[0].board(entry)


def _empty_rooms(plan: Json) -> defaultdict[tuple[str, str, str], list[_VisitRoom]]:
    """Prepare to name the riders of each visit (a trip's call at a stop) in an old plan's JSON.

    Each visit gets an empty list of riders. Returns a record of the seats and wheelchair positions
    to fill on each, grouped by school, stop and period.
    """
    rooms = defaultdict[tuple[str, str, str], list[_VisitRoom]](list)
    for bus in plan["buses"]:
        for trip in bus["trips"]:
            for visit in trip["visits"]:
                visit["riders"] = []
                seats = visit["students"] - visit["wheelchairs"]
                room = _VisitRoom(bus["id"], seats, visit["wheelchairs"], visit["riders"])
                rooms[visit["school"] or trip["school"], visit["stop"], bus["period"]].append(room)
    return rooms


def _rooms_open_to(entry: Json, rooms: list[_VisitRoom]) -> list[_VisitRoom]:
    """List the buses at a student's stop that still have room for that student (a roster `entry`).

    Each of `rooms` is the space left on one bus's visit. A student needs a seat, or a wheelchair
    position if they use one. If only one bus visits the stop, everyone there must ride it, so a
    student who finds no seat may take a spare wheelchair position.
    """
    with_position = [room for room in rooms if room.wheelchair_positions > 0]
    if entry["wheelchair"]:
        return with_position
    with_seat = [room for room in rooms if room.seats > 0]
    return with_position if len(rooms) == 1 and not with_seat else with_seat


def _join_students(roster: Json) -> None:
    """Merge an old roster's entries, one for each address of a child, into one record per child.

    The list of their assigned stops is reordered to match.
    """
    placement = roster["placement"]
    entries = roster["students"]
    assignments = placement["assignments"] if placement else [None] * len(entries)
    students: dict[str, Json] = {}
    assignments_by_key = defaultdict[str, list[Any]](list)
    for entry, assignment in zip(entries, assignments, strict=True):
        place = {name: entry.pop(name) for name in ("address", "town", "quality", "guesses")}
        place["point"] = entry.pop("home")
        periods = [period for period in PERIODS if entry.pop(period)]
        student = students.setdefault(entry["key"], {**entry, "needs": []})
        for period in periods:
            student["needs"].append({"period": period, "place": place, "days": "MTWRF"})
        student |= {name: student[name] or entry[name] for name in SPECIAL_NEEDS}
        assignments_by_key[entry["key"]].append(assignment)
    roster["students"] = list(students.values())
    for student in students.values():
        _mark_home(student["needs"])
    unlocated = [
        key
        for key, student in students.items()
        if not all(need["place"]["point"] for need in student["needs"])
    ]
    roster["left_out"] = unlocated if roster.pop("may_leave_out") else []
    if placement:
        placement["assignments"] = [
            assignment for key in students for assignment in assignments_by_key[key]
        ]
        placement["premises"] = None


def _mark_home(needs: list[Json]) -> None:
    """Mark which places in one student's `needs` are homes, which format 2 does not record.

    Of a different pickup and drop-off, either may be a daycare. If nothing shows which, neither is
    marked as the home, so both are served at the door.
    """
    places = [need["place"] for need in sorted(needs, key=lambda need: need["period"])]
    homes = [place for place in places if not NOT_A_HOME.search(place["address"])]
    if len(homes) == len(needs) == 2 and homes[0] is not homes[1]:
        # A row's coordinates were its home's. Only a drop-off could have others, with no address.
        homes = [place for place in homes if place["quality"] == "given"]
        if len(homes) == 2:
            homes = homes[:1] if homes[0]["address"] and not homes[1]["address"] else []
    for place in places:
        place["is_home"] = place in homes
