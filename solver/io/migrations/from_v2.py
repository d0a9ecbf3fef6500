"""From format 2, of release 0.2.0, to format 3: keys, ride needs, stored rides and findings."""

import hashlib
from collections import defaultdict
from typing import Any

Json = dict[str, Any]
PERIODS = "am", "pm"
SPECIAL_NEEDS = "wheelchair", "door_to_door", "curb_side"
BELLS, WINDOWS = ("start_time", "end_time"), ("am_window", "pm_window")


def from_v2(scenario: Json) -> None:
    """A plan whose buses turned around at stops keeps its times, and is marked to be checked."""
    district = scenario["district"]
    could_turn = scenario["rules"].pop("turn_at_stops", False)
    is_undrivable = scenario.pop("has_old_street_times", False) or (
        could_turn and scenario["travel_source"] == "streets"
    )
    if is_undrivable:
        scenario["bound"] = None
    scenario["findings"] = [
        {"kind": "stored", "text": text}
        for text in scenario.pop("warnings")
        if not text.startswith("These times let a bus turn round")
    ]
    _add_keys(scenario)
    for stage in scenario["stages"]:
        _rename_distances(stage["plan"])
        faults = stage.pop("faults", [])
        stage["broken_rules"] = [
            {"kind": "stored", "text": t, "severity": "broken"} for t in faults
        ]
        stage["needs_check"] = bool(is_undrivable or faults)
    if roster := district.get("roster"):
        _key_students(roster["students"])
        for stage in scenario["stages"] if roster["placement"] else ():
            _store_rides(stage["plan"], roster["students"], roster["placement"]["assignments"])
        _join_students(roster)
        if placement := roster["placement"]:  # this warning is now made from the roster itself
            texts = placement.get("warnings", [])
            placement["warnings"] = [text for text in texts if "by mending one letter" not in text]
    district["as_loaded"] = _file_layer(district, scenario["bell_shifts"])


def _rename_distances(plan: Json) -> None:
    """Give the length of each trip and each empty drive its American spelling."""
    for bus in plan["buses"]:
        for drive in bus["to_yard"], *bus["trips"], *(trip["deadhead"] for trip in bus["trips"]):
            drive["meters"] = drive.pop("metres")


def _file_layer(district: Json, bell_shifts: dict[str, int]) -> Json:
    """Nothing says who set a wheelchair or locked a bell. It is safer to credit the planner."""
    unset = {"earlier_minutes": None, "later_minutes": None, "riders_per_seat": 3.0}
    schools = [school | unset for school in schools_as_given(district, bell_shifts)]
    layer = district | {"schools": schools, "streets": None, "warnings": []}
    if roster := district.get("roster"):
        plain = {"wheelchair": False, "door_to_door": False}
        layer |= {"stops": [], "roster": {"students": [s | plain for s in roster["students"]]}}
    return layer


def schools_as_given(district: Json, bell_shifts: dict[str, int]) -> list[Json]:
    """List the schools with their bells as they were before the search moved any."""
    schools = []
    for school in district["schools"]:
        by = 60 * bell_shifts.get(school["id"], 0)
        bells = {name: school[name] - by for name in BELLS if school[name] is not None}
        windows = {name: [end - by for end in school[name]] for name in WINDOWS if school[name]}
        schools.append(school | bells | windows)
    return schools


def _key(*facts: object) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]


def _add_keys(scenario: Json) -> None:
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
    """A child with two places had an entry for each. Both get the one key."""
    earlier = defaultdict[object, list[Json]](list)
    for entry in entries:
        person = entry["id"] or entry["row"], entry["name"], entry["school"]
        if earlier[person] and _is_other_place(entry, earlier[person][-1]):
            entry["key"] = earlier[person][-1]["key"]
        else:
            entry["key"] = _key("student", person, len(earlier[person]))
        earlier[person].append(entry)


def _is_other_place(entry: Json, earlier: Json) -> bool:
    """Without an id, two entries of one row and period are two children from two sheets."""
    is_elsewhere = (entry["address"], entry["home"]) != (earlier["address"], earlier["home"])
    shares_a_period = any(entry[period] and earlier[period] for period in PERIODS)
    return is_elsewhere and bool(entry["id"] or not shares_a_period)


def _store_rides(plan: Json, entries: list[Json], assignments: list[list[Any]]) -> None:
    """Name each visit's students, just as release 0.2.0 worked them out whenever it was asked."""
    rooms = defaultdict[tuple[str, str, str], list[Json]](list)
    for bus in plan["buses"]:
        for trip in bus["trips"]:
            for visit in trip["visits"]:
                visit["riders"] = []
                left = [visit["students"] - visit["wheelchairs"], visit["wheelchairs"]]
                room = {"bus": bus["id"], "left": left, "riders": visit["riders"]}
                rooms[visit["school"] or trip["school"], visit["stop"], bus["period"]].append(room)
    waiting = [
        (entry, {p: rooms[entry["school"], stop, p] for p in PERIODS if entry[p]})
        for entry, (_, stop, _) in zip(entries, assignments, strict=True)
    ]
    waiting.sort(key=lambda pair: not pair[0]["wheelchair"])
    for entry, choices in waiting:
        mornings, afternoons = (_free(choices.get(period, []), entry) for period in PERIODS)
        pairs = ((am, pm) for am in mornings for pm in afternoons if am["bus"] == pm["bus"])
        for room in next(pairs, ()):
            _take(room, entry)
            choices.clear()
    for entry, choices in waiting:
        for visits in choices.values():
            for room in _free(visits, entry)[:1]:
                _take(room, entry)


def _free(rooms: list[Json], entry: Json) -> list[Json]:
    suitable = [room for room in rooms if room["left"][entry["wheelchair"]] > 0]
    return suitable or [room for room in rooms if room["left"][1] > 0 and len(rooms) == 1]


def _take(room: Json, entry: Json) -> None:
    room["left"][entry["wheelchair"] or not room["left"][0]] -= 1
    room["riders"].append(entry["key"])


def _join_students(roster: Json) -> None:
    """Make one record of each child's entries, and put the assignments in the same order."""
    placement = roster["placement"]
    entries = roster["students"]
    assignments = placement["assignments"] if placement else [None] * len(entries)
    students: dict[str, Json] = {}
    assigned = defaultdict[str, list[Any]](list)
    for entry, assignment in zip(entries, assignments, strict=True):
        place = {name: entry.pop(name) for name in ("address", "town", "quality", "guesses")}
        place["point"] = entry.pop("home")
        periods = [period for period in PERIODS if entry.pop(period)]
        student = students.setdefault(entry["key"], {**entry, "needs": []})
        student["needs"] += [{"period": p, "place": place, "days": "MTWRF"} for p in periods]
        student |= {name: student[name] or entry[name] for name in SPECIAL_NEEDS}
        assigned[entry["key"]].append(assignment)
    roster["students"] = list(students.values())
    unlocated = [k for k, s in students.items() if not all(n["place"]["point"] for n in s["needs"])]
    roster["left_out"] = unlocated if roster.pop("may_leave_out") else []
    if placement:
        placement["assignments"] = [assignment for key in students for assignment in assigned[key]]
        placement["premises"] = None
