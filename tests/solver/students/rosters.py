"""Rosters on tiny street networks, in meters east and north."""

import csv
from dataclasses import replace

import numpy as np

from solver import Rules, add_streets
from solver.model.district import District, School
from solver.model.home_stops import with_roster
from solver.model.roster import Roster
from solver.model.student import Place, RideNeed, Student
from solver.students.stage import with_stops
from tests.districts import AM, PM
from tests.solver.travel.streets.networks import Network, point

MILE = 1609.344


def grid(size=4, block=200, **tags_by_name):
    """Build a grid in which "Ash St" to "Elm St" run east, and "1st Ave" to "4th Ave" north.

    `block` is in meters. A keyword such as `Birch` gives more tags for that street.
    """
    network = Network()
    for line in range(size):
        street, avenue = ("Ash", "Birch", "Cedar", "Elm")[line], ("1st", "2nd", "3rd", "4th")[line]
        steps = range(0, size * block, block)
        for name, corners in (
            (f"{street} St", [(east, line * block) for east in steps]),
            (f"{avenue} Ave", [(line * block, north) for north in steps]),
        ):
            network.road(*corners, name=name, **tags_by_name.get(name.split()[0], {}))
    return network


def house(network, number, street, position, **other_parts):
    """Add an address to the map. A keyword such as `city` becomes the tag "addr:city"."""
    parts = {"housenumber": str(number), "street": street, **other_parts}
    tags = {f"addr:{part}": value for part, value in parts.items()}
    network.data.node_tags[network.node(position)] = tags


def student_at(number, home, school="A", address="", am=True, pm=True, **details):
    """Build a student with this number as their id, and a home in the district's coordinates."""
    needs = needs_at(Place(address, point=home, quality="given" if home else "none"), am=am, pm=pm)
    return Student(f"key {number}", str(number), number + 1, school, needs, **details)


def student(number, home, **details):
    """Build a student with this number as their id, and a home in meters east and north."""
    return student_at(number, point(*home), **details)


def roster_district(school, *students_or_homes, zone=None, **details):
    """Build a district with one school and a roster. `zone` is the walk zone, in meters."""
    students = [
        entry if isinstance(entry, Student) else student(number, entry)
        for number, entry in enumerate(students_or_homes)
    ]
    schools = (School("A", "A", *point(*school), AM, PM, walk_zone_miles=zone and zone / MILE),)
    return with_roster(District("Test", schools, (), True), Roster(tuple(students), **details))


def random_roster(district, rng):
    """Return the district with a roster of up to 25 students at or near each of its stops."""
    students = []
    for stop in district.stops:
        for index in range(min(stop.students, 25)):
            x, y = (np.array([stop.x, stop.y]) + rng.choice([0, 0.1, 0.3], 2)).tolist()
            am, pm = index < stop.riders("am"), index < stop.riders("pm")
            students.append(
                student_at(
                    len(students),
                    (x, y),
                    stop.school,
                    am=am,
                    pm=pm,
                    wheelchair=index < stop.wheelchairs,
                    door_to_door=rng.random() < 0.1,
                    max_walk_miles=[None, 0.0, 0.6][rng.integers(3)],
                    max_ride_minutes=stop.max_ride_minutes,
                    grade=[None, 0, 2, 8][len(students) % 4],
                )
            )
    students[0] = replace(students[0], door_to_door=True)
    return with_roster(district, Roster(tuple(students), places_stops=rng.random() < 0.9))


def on_streets(district, network, folder):
    """Save a test map in a folder, and return the district with those streets."""
    network.data.write(folder / "streets.osm.pbf")
    return add_streets(district, folder / "streets.osm.pbf")


def with_hazard(district, hazard):
    return with_roster(district, replace(district.roster, hazards=(hazard,)))


def walks(district, meters=400, **rules):
    """Place stops with this walk limit. Return each student's stop name or "walks", and meters."""
    placed = with_stops(district, Rules(max_walk_miles=meters / MILE, **rules))
    results = []
    for rider, (status, stop_id, walk_miles) in placed.roster.assigned():
        destination = placed.stop(rider.student.school, stop_id).name if stop_id else status
        results.append((destination, round(walk_miles * MILE)))
    return results


def rows_of(path):
    """Read a CSV file as a list of dictionaries."""
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


SCHOOLS = "id,name,latitude,longitude,start_time,end_time\nA,Alder School,{1},{0},08:00,15:00\n"
FAMILIES = [
    ("QX77001", "Quillon", "Zarnecki", "12 Ash St"),
    ("QX77002", "Perpetua", "Zarnecki", "12 Ash St"),
    ("QX77003", "Ignatius", "Voskuijlen", "14 ASH STREET Apt 2"),
    ("QX77004", "Oriel", "Throckmorton", "31 Brich St"),
]


def write_town(folder, families=FAMILIES):
    """Write files for a school, a roster of addresses and their streets, and return the paths.

    The street file also has 33 Birch St, where nobody lives yet.
    """
    network = grid()
    for number, street, position in (
        (12, "Ash St", (260, 15)),
        (14, "Ash St", (340, 15)),
        (31, "Birch St", (60, 215)),
        (33, "Birch St", (120, 215)),
    ):
        house(network, number, street, position)
    folder.mkdir(exist_ok=True)
    network.data.write(folder / "streets.osm.pbf")
    (folder / "schools.csv").write_text(SCHOOLS.format(*point(590, 500)))
    rows = [
        "Student ID,First name,Last name,Address,School",
        *(",".join([*family, "A"]) for family in families),
    ]
    (folder / "students.csv").write_text("\n".join(rows))
    return folder / "schools.csv", folder / "students.csv", folder / "streets.osm.pbf"


def needs_at(place, *, am=True, pm=True):
    """List the rides that a student needs: from `place` to school if `am`, and back if `pm`."""
    return tuple(RideNeed(period, place) for period, rides in [("am", am), ("pm", pm)] if rides)
