"""Rosters on tiny street networks, in meters east and north."""

import csv
from dataclasses import replace

import numpy as np

from solver import Rules, add_streets
from solver.model.district import District, School
from solver.model.home_stops import with_roster
from solver.model.roster import Place, Roster, Student, needs_at
from solver.students.stage import with_stops
from tests.districts import AM, PM
from tests.solver.travel.streets.networks import Network, point

MILE = 1609.344


def grid(size=4, block=200, **tags_by_name):
    """Streets "Ash St" to "Elm St" run east, and "1st Ave" to "4th Ave" north."""
    network = Network()
    for line in range(size):
        street, avenue = ("Ash", "Birch", "Cedar", "Elm")[line], ("1st", "2nd", "3rd", "4th")[line]
        steps = range(0, size * block, block)
        for name, corners in (
            (f"{street} St", [(at, line * block) for at in steps]),
            (f"{avenue} Ave", [(line * block, at) for at in steps]),
        ):
            network.road(*corners, name=name, **tags_by_name.get(name.split()[0], {}))
    return network


def house(network, number, street, at, **tags):
    more = {f"addr:{key}": value for key, value in tags.items()}
    own = {"addr:housenumber": str(number), "addr:street": street, **more}
    network.data.node_tags[network.node(at)] = own


def student_at(number, home, school="A", address="", am=True, pm=True, **details):
    """A student whose key and id are this number, with one place in the district's coordinates."""
    needs = needs_at(Place(address, point=home, quality="given" if home else "none"), am=am, pm=pm)
    return Student(f"key {number}", str(number), number + 1, school, needs, **details)


def student(number, home, **details):
    return student_at(number, point(*home), **details)


def roster_district(school, *students, zone=None, **details):
    """A student may be given as only a home."""
    made = [own if isinstance(own, Student) else student(n, own) for n, own in enumerate(students)]
    schools = (School("A", "A", *point(*school), AM, PM, walk_zone_miles=zone and zone / MILE),)
    return with_roster(District("Test", schools, (), True), Roster(tuple(made), **details))


def random_roster(place, rng):
    """A student for each of a district's riders, at or near their stop."""
    students = []
    for stop in place.stops:
        for n in range(min(stop.students, 25)):
            x, y = (np.array([stop.x, stop.y]) + rng.choice([0, 0.1, 0.3], 2)).tolist()
            am, pm = n < stop.riders("am"), n < stop.riders("pm")
            students.append(
                student_at(
                    len(students),
                    (x, y),
                    stop.school,
                    am=am,
                    pm=pm,
                    wheelchair=n < stop.wheelchairs,
                    door_to_door=rng.random() < 0.1,
                    max_walk_miles=[None, 0.0, 0.6][rng.integers(3)],
                    max_ride_minutes=stop.max_ride_minutes,
                )
            )
    students[0] = replace(students[0], door_to_door=True)
    return with_roster(place, Roster(tuple(students), places_stops=rng.random() < 0.9))


def on_streets(district, network, folder):
    network.data.write(folder / "streets.osm.pbf")
    return add_streets(district, folder / "streets.osm.pbf")


def with_hazard(district, hazard):
    return with_roster(district, replace(district.roster, hazards=(hazard,)))


def walks(district, meters=400, **rules):
    """For each student, "walks" or the name of their stop, and the meters on foot."""
    placed = with_stops(district, Rules(max_walk_miles=meters / MILE, **rules))
    return [
        (
            placed.stop(one.student.school, own.stop).name if own.stop else own.status,
            round(own.walk_miles * MILE),
        )
        for one, own in placed.roster.assigned()
    ]


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


SCHOOLS = "id,name,latitude,longitude,start_time,end_time\nA,Alder School,{1},{0},08:00,15:00\n"
FAMILIES = [
    ("QX77001", "Quillon", "Zarnecki", "12 Ash St"),
    ("QX77002", "Perpetua", "Zarnecki", "12 Ash St"),
    ("QX77003", "Ignatius", "Voskuijlen", "14 ASH STREET Apt 2"),
    ("QX77004", "Oriel", "Throckmorton", "31 Brich St"),
]


def write_town(folder, families=FAMILIES):
    """A school, a roster of addresses and a street file that has them, and 33 Birch St too."""
    network = grid()
    for number, street, at in (
        (12, "Ash St", (260, 15)),
        (14, "Ash St", (340, 15)),
        (31, "Birch St", (60, 215)),
        (33, "Birch St", (120, 215)),
    ):
        house(network, number, street, at)
    folder.mkdir(exist_ok=True)
    network.data.write(folder / "streets.osm.pbf")
    (folder / "schools.csv").write_text(SCHOOLS.format(*point(590, 500)))
    rows = [
        "Student ID,First name,Last name,Address,School",
        *(",".join([*own, "A"]) for own in families),
    ]
    (folder / "students.csv").write_text("\n".join(rows))
    return folder / "schools.csv", folder / "students.csv", folder / "streets.osm.pbf"
