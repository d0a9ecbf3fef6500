"""A small district's files as it runs today, on the grid of streets. Positions are in meters.

Bus 41 has six seats for the eight students of stops 501 and 502. Jo Far walks 760 m to stop 502.
"""

from tests.solver.students.rosters import grid
from tests.solver.travel.streets.networks import point

STOPS = {
    "501": ("Ash St & 2nd Ave", 200, 0),
    "502": ("Birch St & 1st Ave", 0, 200),
    "503": ("Cedar St & 2nd Ave", 200, 400),
}
STUDENTS = (
    ("1", "Ada Quill", 120, 15, "501"),
    ("2", "Bo Marsh", 150, 15, "501"),
    ("3", "Cy Pryce", 260, 15, "501"),
    ("4", "Di Lund", 390, 15, "501"),
    ("5", "Ed Roe", 60, 215, "502"),
    ("6", "Fay Nash", 90, 215, "502"),
    ("7", "Gus Oak", 180, 215, "502"),
    ("8", "Hal Tern", 140, 415, "503"),
    ("9", "Ivy West", 260, 415, "503"),
    ("10", "Jo Far", 560, 15, "502"),
)
"""Each student's id, name, home and stop."""
ROUTES = {"41": ("501", "502"), "42": ("503",)}


def _place(east, north):
    longitude, latitude = point(east, north)
    return f"{latitude},{longitude}"


def roster_text(students=STUDENTS):
    rows = [
        f"{student_id},{name},5,Alder School,{_place(east, north)},{stop}"
        for student_id, name, east, north, stop in students
    ]
    return "\n".join(["Student ID,Name,Grade,School,Latitude,Longitude,Stop ID", *rows])


def todays_tables():
    """Return the text of each CSV file, by its name."""
    stops = [f"{stop},{name},{_place(*position)}" for stop, (name, *position) in STOPS.items()]
    visits = [
        f"{period},{bus},{bus}{period[0]},Alder School,{stop}"
        for period in ("AM", "PM")
        for bus, route in ROUTES.items()
        for stop in route
    ]
    return {
        "schools": "School,Latitude,Longitude,Start,End\n"
        f"Alder School,{_place(590, 500)},8:00 AM,3:00 PM",
        "roster": roster_text(),
        "stops": "\n".join(["Stop ID,Stop Name,Latitude,Longitude", *stops]),
        "routes": "\n".join(["Period,Bus #,Run,School,Stop ID", *visits]),
        "buses": "Bus Number,Seats\n41,6\n42,6\n43,6",
    }


def write_todays_files(folder):
    """Write the tables and the street map, and return their paths with the map's last."""
    paths = []
    for name, text in todays_tables().items():
        paths.append(folder / f"{name}.csv")
        paths[-1].write_text(text, encoding="utf-8")
    grid().data.write(folder / "streets.osm.pbf")
    return [*paths, folder / "streets.osm.pbf"]


def stops_of(scenario):
    """Return the id of each student's stop, by the student's id."""
    assigned = scenario.district.roster.assigned()
    return {rider.student.id: assignment.stop for rider, assignment in assigned}
