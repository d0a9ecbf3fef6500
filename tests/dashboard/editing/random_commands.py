"""Random small districts, and random commands to give them.

Each `*_commands` function returns a list to pick one command from. A command that is listed more
than once is that much more likely to be picked.
"""

import json
from dataclasses import replace
from typing import get_args

from solver.addresses.matches import AddressMatch
from solver.commands import (
    data,
    road_notes,
    roster,
    safety,
    school_days,
    schools,
    sheet_details,
    shuttles,
    stops,
    streets,
    students,
    trips,
)
from solver.commands.school_rules import FollowRule
from solver.evaluation.safety_review import safety_review
from solver.io.tables import Source
from solver.model.days import Day
from solver.model.district import Closure, District, School, Stop
from solver.model.fleet import BusType
from solver.model.home_stops import with_roster
from solver.model.road_notes import NoteKind, RoadNote
from solver.model.roster import Roster
from solver.model.school import Times
from solver.model.sessions import (
    in_session,
    make_session,
    make_shuttle,
    with_sessions_settled,
    with_shuttle_ride,
)
from solver.model.stop import StopRiders
from solver.model.student import Place
from solver.scenarios.school_rules import CLEARABLE_RULES
from tests.districts import AM, HOUR, PM
from tests.solver.students.rosters import needs_at, student_at
from tests.solver.travel.streets.networks import point
from tests.weeks import with_delay, with_early_wednesday, with_second_home, with_students

FLEETS = (), (BusType("Big", 7, 0), BusType("Lift", 4, 1)), (BusType("Lift", 5, 2, 9),)


def pick(rng, options):
    """Return one of the options, at random."""
    options = list(options)
    return options[rng.integers(len(options))]


def random_point(rng):
    """Return a point beside a street of the grid. There are few, so students often share one."""
    return point(40 + 65 * int(rng.integers(9)), 200 * int(rng.integers(4)) + pick(rng, [-12, 12]))


def random_student(rng, number):
    """Return a student who usually rides both ways, but may ride one way or go to a daycare."""
    home = random_point(rng)
    student = student_at(
        number,
        home,
        pick(rng, "ABC"),
        f"{number} Elm St",
        name=f"Child N{number}x",
        family=f"n{number}",
        wheelchair=rng.random() < 0.1,
        door_to_door=rng.random() < 0.15,
        grade=pick(rng, [None, -1, 0, 3, 9]),
        must_be_met=rng.random() < 0.2,
        aide=rng.random() < 0.1,
        medical_alert=pick(rng, ["", "", "Asthma"]),
        max_ride_minutes=8 if number % 6 == 5 else None,
    )
    daycare = Place(f"{number} Day Care Ln", point=random_point(rng), is_home=False)
    both_ways = student.needs
    morning_only, afternoon_only = both_ways[:1], both_ways[1:]
    to_daycare = (both_ways[0], *needs_at(daycare, am=False))
    needs = pick(rng, [both_ways] * 6 + [morning_only, afternoon_only, to_daycare])
    return replace(student, needs=needs)


def random_district(rng, has_roster):
    """Return a district of three schools, with either a roster or stops that have head counts."""
    group = pick(rng, ["", "Campus"])
    walk_zone_miles = pick(rng, [None, 0.1])
    riders_per_seat = pick(rng, [2, 3])
    three_schools = (
        School("A", "A", *point(590, 500), AM, PM, group=group, walk_zone_miles=walk_zone_miles),
        School("B", "B", *point(590, 420), AM, PM, group=group),
        School("C", "C", *point(10, 100), AM + 1500, PM + 1500, riders_per_seat=riders_per_seat),
    )
    district = District("Test", three_schools, (), True, fleet=pick(rng, FLEETS))
    if has_roster:
        children = tuple(random_student(rng, number) for number in range(rng.integers(6, 20)))
        return with_roster(district, Roster(children, places_stops=rng.random() < 0.85))
    head_counts = rng.integers(1, 9, rng.integers(3, 10)).tolist()
    counted_stops = tuple(
        Stop(str(number), f"Stop {number}", *random_point(rng), pick(rng, "ABC"), head_count)
        for number, head_count in enumerate(head_counts)
    )
    return replace(district, stops=counted_stops)


def with_random_week(rng, district):
    """Give a district some of an early Wednesday, a delay, two homes, a session and a shuttle."""
    if rng.random() < 0.7:
        district = with_early_wednesday(district, pick(rng, [2, 4.5]))
    if rng.random() < 0.25:
        district = with_delay(district)
    if district.roster is None:
        first, *others = district.stops
        first = replace(first, week=(StopRiders("MTW", first.students, first.students),))
        return replace(district, stops=(first, *others)).on(Day())
    session = make_session(district.school("A"), "Morning", Times(AM, 10 * HOUR))
    shuttle = make_shuttle(district.school("B"), district.school("C"), 10 * HOUR, 10.4 * HOUR)
    children = []
    for child in district.roster.students:
        if rng.random() < 0.2:
            child = with_second_home(child, random_point(rng), "RF", f"{child.id} Larch Dr")
        if child.school == "A" and rng.random() < 0.3:
            child = in_session(child, session)
        if child.school == "B" and rng.random() < 0.15:
            child = with_shuttle_ride(child, shuttle, "RF")
        children.append(child)
    entries = [session, shuttle] if any(child.shuttle_rides for child in children) else [session]
    return with_students(district, children, *entries, places_stops=district.roster.places_stops)


def district_a_month_later(rng, district):
    """Return the district as its files might describe it a month later."""
    loaded = district.as_loaded or district
    schools_without_keys = tuple(replace(school, key="") for school in loaded.schools)
    later = replace(loaded, schools=schools_without_keys, key="")
    if rng.random() < 0.3:
        later = later.with_bells_moved({"C": 10})
    if rng.random() < 0.3:
        first, *others = later.schools
        first = replace(first, loading_minutes=pick(rng, [0, 15, 22]))
        later = replace(later, schools=(first, *others))
    if later.roster is None:
        return replace(later, stops=_stops_a_month_later(rng, loaded.stops))
    return with_sessions_settled(
        with_roster(later, _roster_a_month_later(rng, loaded.roster.students))
    )


def _stops_a_month_later(rng, old_stops):
    """Drop the first stop, give the others new head counts, and add one."""
    new_stops = [
        replace(
            stop,
            key="",
            students=int(rng.integers(1, 9)),
            am_students=None,
            pm_students=None,
            wheelchairs=0,
        )
        for stop in old_stops[1:]
    ]
    new_stops.append(Stop(f"n{rng.integers(9999)}", "New", *random_point(rng), "A", 2))
    return tuple({(stop.school, stop.id): stop for stop in new_stops}.values())


def _roster_a_month_later(rng, old_students):
    """Add two students. A few others leave, move, are renamed or can no longer be located."""
    children = []
    for student in old_students:
        new_home = Place(f"{rng.integers(999)} Oak St", point=random_point(rng))
        unknown_home = Place(f"{student.row} Lost Ln", quality="none")
        moved = replace(student, needs=needs_at(new_home))
        unlocated = replace(student, needs=needs_at(unknown_home))
        renamed = replace(student, family="new", name=f"{student.name}y")
        youngest = replace(student, grade=0, aide=not student.aide, medical_alert="Bees")
        children += pick(rng, [[student]] * 12 + [[], [moved], [renamed], [youngest], [unlocated]])
    new_numbers = rng.choice(9000, 2, replace=False) + 100
    children += [random_student(rng, int(number)) for number in new_numbers]
    by_id = {student.id: student for student in children}
    return Roster(tuple(replace(student, key=f"file {student.id}") for student in by_id.values()))


def student_commands(rng, scenario):
    """Return commands that change a student or the roster. The district must have a roster."""
    district = scenario.district
    student, unlocated = pick(rng, district.roster.students), district.roster.unlocated
    number = 10_000 + int(rng.integers(90_000))
    hazard = Closure(f"Line {rng.integers(3)}", "line", (random_point(rng), random_point(rng)))
    x, y = random_point(rng)
    approved = Source("approved.csv", f"Stop ID,Stop name,Lat,Lon\nL1,Library,{y},{x}\n".encode())
    houses = f"number,street,lat,lon\n{student.row},Lost Ln,{y},{x}\n".encode()
    shape = Source("h.geojson", f'{{"type": "Point", "coordinates": [{x}, {y}]}}'.encode())
    entries = [school for school in district.schools if not school.shuttle_to]
    sessions = [school.key for school in entries if school.main_school == student.school]
    own_key, other_key = district.school(student.school).key, pick(rng, district.real_schools).key
    rides = [district.school(ride.school).key for ride in student.shuttle_rides]
    for_one_student = [
        students.AddStudent(
            pick(rng, entries).key,
            f"Child N{number}x",
            str(number),
            address=pick(rng, [f"{number} New St", student.addresses[0]]),
            wheelchair=rng.random() < 0.2,
            door_to_door=rng.random() < 0.3,
            grade=pick(rng, ["", "K", "4"]),
            aide=rng.random() < 0.2,
            pm_days=pick(rng, ["MTWRF", "MTWRF", "TR"]),
            point=random_point(rng),
        ),
        students.ChangeStudent(student.key, f"{number} Far St", point=random_point(rng)),
        students.ChangeStudent(student.key, None, pick(rng, [None, ""]), not student.wheelchair),
        students.ChangeStudent(student.key, door_to_door=not student.door_to_door),
        students.ChangeStudent(student.key, grade=pick(rng, ["", "PK", "K", "7"])),
        students.ChangeStudent(student.key, aide=not student.aide),
        students.ChangeStudent(student.key, language="en", starts="2020-08-31", ends="2099-06-05"),
        students.ChangeStudent(student.key, must_be_met=not student.must_be_met, note=str(number)),
        students.ChangeStudent(
            student.key,
            second_address=f"{number} Sitter Ln",
            second_am_days=pick(rng, ["", "MTWRF", "RF"]),
            second_pm_days=pick(rng, ["MTWRF", "RF", "W"]),
            second_is_home=rng.random() < 0.5,
            point=random_point(rng),
        ),
        students.ChangeStudent(student.key, pm_days=pick(rng, ["MTWRF", "MTW", "W"])),
        students.ChangeStudent(student.key, session=pick(rng, ["", *sessions, *sessions])),
        shuttles.AddShuttleRide(student.key, own_key, other_key, "10:00", "10:24", "RF"),
        shuttles.RemoveShuttleRide(student.key, pick(rng, rides or [own_key])),
        students.RemoveStudent(student.key),
        students.PlaceHome(student.key, len(student.places) - 1, random_point(rng)),
    ]
    for_the_roster = [
        students.UseSimilarAddresses(tuple(child.key for child in unlocated)),
        students.PlanWithoutStudents(tuple(child.key for child in unlocated)),
        roster.AddHazard(hazard),
        roster.RemoveHazard(pick(rng, district.roster.hazards or [hazard])),
        roster.LoadHazards((shape,)),
        roster.SetStopPlacing(not district.roster.places_stops),
        roster.LoadApprovedStops((approved,)),
        roster.RemoveApprovedStops(),
        roster.LoadAddresses((Source("points.csv", houses),)),
        roster.LocateHomes(
            {
                child.addresses[0]: AddressMatch(("exact", "close")[child.row % 2], ((x, y),))
                for child in unlocated
            }
        ),
    ]
    return for_one_student * 3 + for_the_roster


def road_note_commands(rng, district):
    """Make one of each command that corrects the street map."""
    where = pick(rng, [point(300, 200), point(200, 200), point(400, 300)])
    note = RoadNote(pick(rng, get_args(NoteKind)), "Block", "point", (where,))
    line = {"type": "LineString", "coordinates": [point(200, 206), point(400, 206)]}
    layer = Source("layer.geojson", json.dumps({"type": "Feature", "geometry": line}).encode())
    return [
        road_notes.AddRoadNote(note),
        road_notes.RemoveRoadNote(pick(rng, district.road_notes or [note])),
        road_notes.LoadRoadLayer(pick(rng, ["sidewalks", "crossings"]), (layer,)),
        road_notes.RemoveRoadLayer(layer.name),
    ]


def safety_commands(rng, scenario):
    """Return commands that answer an item of the safety review, or one that is not on it."""
    items = safety_review(scenario)
    key, where = pick(rng, [(item.key, item.point) for item in items] or [("gone", None)])
    note = safety.NoteRoadAt(pick(rng, ["no turnaround", "crossing guard", "sidewalk"]), where)
    answers = [safety.AcceptRisk(key)] * 3 + [safety.AcceptRisk(key, accepted=False)]
    answers.append(safety.AcceptTurningCircles(tuple(item.key for item in items)))
    return [note, *answers * (4 if items else 1)]


def stop_commands(rng, scenario):
    """Return commands that add or change a stop. The district must have stops."""
    stop, counts = pick(rng, scenario.district.stops), rng.integers(0, 9, 2).tolist()
    return [
        stops.AddStop(pick(rng, scenario.district.schools).key, "", *counts, 0, random_point(rng)),
        stops.ChangeStop(stop.key, f"Corner {rng.integers(99)}"),
        stops.ChangeStop(stop.key, "", *counts, int(rng.integers(2))),
        stops.ChangeStop(stop.key, "", aide=not stop.aide, must_be_met=rng.random() < 0.5),
        stops.SetStopWeek(
            stop.key, (stops.CountCell(pick(rng, ["W", "RF"]), pick(rng, ["am", "pm"]), counts[0]),)
        ),
        stops.PlaceStop(stop.key, random_point(rng)),
        stops.DeleteStop(stop.key),
        sheet_details.SetStopNote(stop.key, pick(rng, ["", "Wait by the gate", "Loose dog"])),
        stops.ForbidCrossing(stop.key, not stop.curb_side),
    ]


def trip_commands(rng, scenario):
    """Return commands that change a trip or its bus. The scenario must show a day's plan."""
    bus, trip = pick(rng, scenario.plan.trips())
    stop = scenario.district.stop(*trip.stop_of(pick(rng, trip.visits)))
    period_plan = scenario.plan.during(bus.period)
    target = pick(rng, [other for _, other in period_plan.trips() if stop.school in other.schools])
    return [
        trips.MoveStop(
            stop.key, trip.key, target.key, pick(rng, [None, 0]), *(rng.random(2) < 0.6).tolist()
        ),
        trips.MoveTrip(trip.key, pick(rng, [None, *(other.key for other in period_plan.buses)])),
        trips.ChangeBusType(bus.key, pick(rng, scenario.rules.fleet(scenario.district)).name),
        trips.LockTrip(trip.key, not trip.locked),
        sheet_details.SetCrew(bus.key, pick(rng, ["", "Pat Ruiz"]), pick(rng, [None, "Lee Wu"])),
    ] * 2


def week_commands(rng, district):
    """Return commands that change bells by weekday, sessions and special days."""
    school, weekdays = pick(rng, district.schools), pick(rng, ["W", "W", "F"])
    cells = pick(
        rng,
        [
            [school_days.BellCell(weekdays, "pm", pick(rng, ["1:00 PM", "3:00 PM", "10:00 AM"]))],
            [school_days.BellCell(weekdays, period, "") for period in ("am", "pm")],
            [
                school_days.BellCell(weekdays, "am", pick(rng, ["8:00 AM", "10:00 AM"])),
                school_days.BellCell(weekdays, "pm", "3:00 PM"),
            ],
        ],
    )
    return [
        *[school_days.SetDayBells(school.key, tuple(cells))] * 3,
        school_days.AddSession(school.key, "Afternoon", "10:15", "3:00"),
        school_days.RemoveSession(district.schools[-1].key),
        school_days.AddSpecialDay(holds_morning_classes=rng.random() < 0.5),
        school_days.RemoveSpecialDay("Two-hour delay"),
    ]


def district_commands(rng, scenario, town_streets):
    """Return commands that change the schools, fleet, settings or data.

    Commands for streets are included only if `town_streets` is given.
    """
    district = scenario.district
    school, closure = pick(rng, district.schools), Closure("Block", "point", (point(300, 200),))
    first_two_schools = tuple(member.key for member in district.schools[:2])
    commands = [
        schools.SetBell(school.key, "am", AM + 300 * int(rng.integers(-4, 8))),
        schools.SetBell(school.key, "pm", PM + 60 * int(rng.integers(0, 25))),
        schools.SetBellRange(school.key, 0, pick(rng, [0, 10])),
        schools.SetLoadingTime(school.key, pick(rng, [None, 0, 12])),
        schools.AdoptBells(),
        FollowRule(pick(rng, CLEARABLE_RULES)),
        schools.SetGroups(pick(rng, [(), (first_two_schools,)])),
        schools.SetFleet(pick(rng, FLEETS), (), {school.key: pick(rng, [2, 3])}),
        data.SetSettings({"capacity": int(rng.integers(4, 12))}),
        data.SetSettings(
            {"on_time_percent": pick(rng, [0, 90, 99]), "loading_minutes": pick(rng, [0, 7, 20])}
        ),
    ]
    commands += [data.CheckToday()] * (12 if scenario.is_imported and scenario.next_rules else 1)
    commands += week_commands(rng, district)
    commands += [data.LoadData(district_a_month_later(rng, scenario.district_as_given))] * 2
    if town_streets:
        commands += [
            streets.UseStreets(town_streets),
            streets.CloseStreet(closure),
            streets.OpenStreet(closure),
            streets.DropStreets(),
            *road_note_commands(rng, district),
            *safety_commands(rng, scenario),
        ]
    return commands
