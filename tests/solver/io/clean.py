"""One small district as clean tables, the schools and stops they mean, and ways to vary them."""

from dataclasses import replace

from solver.model.district import School, Stop

SCHOOLS = [
    ["id", "name", "latitude", "longitude", "start_time", "end_time"],
    ["007", "Lincoln High", 42.36, -71.06, "07:30", "14:45"],
    ["B", "École Peña", 42.375, -71.125, "08:15", "15:00"],
]
STOPS = [
    ["id", "name", "latitude", "longitude", "school", "students"],
    ["01", "Elm & 1st, north", 42.351, -71.071, "007", 12],
    ["2", "Café corner", 42.362, -71.052, "007", 3],
    ["x3", "Oak; 5th", 42.381, -71.113, "B", 7],
]
MEANT = (
    (
        School("007", "Lincoln High", -71.06, 42.36, 27000, 53100),
        School("B", "École Peña", -71.125, 42.375, 29700, 54000),
    ),
    (
        Stop("01", "Elm & 1st, north", -71.071, 42.351, "007", 12),
        Stop("2", "Café corner", -71.052, 42.362, "007", 3),
        Stop("x3", "Oak; 5th", -71.113, 42.381, "B", 7),
    ),
)


def content(district):
    """Return a district's schools and stops, to compare with `MEANT`."""
    return district.schools, district.stops


def bells_and_riders(district):
    """Return `content` for a district with one kind of day, whichever weekdays that has."""
    [day] = district.days
    shown = district.on(day)
    return tuple(replace(school, week=()) for school in shown.schools), shown.stops


def changed(rows, row, column, value):
    """Return a copy of the rows with one cell replaced. Row 0 is the headings."""
    return [
        [
            value if (row_index, column_index) == (row, column) else cell
            for column_index, cell in enumerate(cells)
        ]
        for row_index, cells in enumerate(rows)
    ]


def with_columns(rows, **columns):
    """Append columns by heading, with a value for each row. Pass `**{"Any heading": [...]}`."""
    more = [list(columns), *zip(*columns.values(), strict=True)]
    return [[*row, *cells] for row, cells in zip(rows, more, strict=True)]


def without(rows, *columns):
    """Return the rows without these columns."""
    return [[cell for column, cell in enumerate(row) if column not in columns] for row in rows]


def roster(*headings, more=lambda _number: []):
    """Build a roster of the 22 students of `STOPS`, with these extra headings.

    `more` takes a student's index, and returns their cells under those headings.
    """
    places = [stop[2:5] for stop in STOPS[1:] for _ in range(stop[5])]
    rows = [[5000 + number, *place, *more(number)] for number, place in enumerate(places)]
    return [["Student ID", "lat", "lon", "school", *headings], *rows]


def riders(district):
    """Return each stop's (morning, afternoon) riders, by school and then from west to east."""
    stops = sorted(district.stops, key=lambda stop: (stop.school, stop.x))
    return [(stop.riders("am"), stop.riders("pm")) for stop in stops]


RIDERS = [(12, 12), (3, 3), (7, 7)]


def warned(district, words):
    """Return whether some warning of the district contains these words."""
    return any(words in warning for warning in district.warnings)
