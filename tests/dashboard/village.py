"""A roster of eight children at two schools, as CSV files would give it."""

from solver.commands.students import AddStudent
from tests.dashboard.tabs import read_tables
from tests.solver.travel.streets.networks import point

SCHOOLS = (
    "id,name,latitude,longitude,start_time,end_time\n"
    "A,Alder School,{1},{0},08:00,15:00\nB,Birch School,{3},{2},08:30,15:30\n"
).format(*point(590, 500), *point(590, 390))
STUDENTS = [
    ("1", "Ada Quill", "12 Ash St", 60, 15),
    ("2", "Bo Quill", "12 Ash St", 60, 15),
    ("3", "Cy O’Brien", "14 Ash St", 120, 15),
    ("4", "Siôn Pryce", "31 Birch St", 60, 215),
    ("5", "Eve Marsh", "90 Ash St", 540, 15),
    ("6", "Fay Lund", "7 Elm St", 60, 585, "B"),
    ("7", "Gus Lund", "7 Elm St", 60, 585, "B"),
    ("8", "Hal Roe", "40 Cedar St", 300, 415, "B"),
]
"""Each student's id, name, address, meters east and north, and school if it is not A."""


def roster_text(students=STUDENTS):
    """Return the text of a roster file for these students."""
    lines = ["Student ID,Name,Address,Latitude,Longitude,School"]
    for student_id, name, address, east, north, *school in students:
        x, y = point(east, north)
        lines.append(f"{student_id},{name},{address},{y},{x},{school[0] if school else 'A'}")
    return "\n".join(lines)


def village(students=STUDENTS):
    """Return a district with the two schools and these students."""
    return read_tables(schools=SCHOOLS, roster=roster_text(students))


def newcomer(tab, name, home):
    """Return the command that adds a student to school A. `home` is meters east and north."""
    return AddStudent(tab.school("A"), name, address=f"{home[0]} New St", point=point(*home))
