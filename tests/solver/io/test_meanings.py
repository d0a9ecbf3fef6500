"""Headings, units and times that mean something other than they seem to."""

import pyproj
import pytest

from solver import Rules, Search, solve, summarise
from tests.solver.io.clean import (
    MEANT,
    RIDERS,
    SCHOOLS,
    STOPS,
    bells_and_riders,
    changed,
    content,
    riders,
    roster,
    warned,
    with_columns,
    without,
)
from tests.solver.io.forms import xlsx

UNTIMED = without(SCHOOLS, 4, 5)


def headed(rows, headings):
    return [headings.split(";"), *rows[1:]]


def placed(rows, headings, convert):
    """Replace the coordinates with `convert(longitude, latitude)`, under these headings."""
    moved = ([*row[:2], *convert(row[3], row[2]), *row[4:]] for row in rows[1:])
    return [[*rows[0][:2], *headings, *rows[0][4:]], *moved]


@pytest.mark.parametrize(
    ("schools", "stops"),
    [
        (
            "Código;Colegio;Latitud;Longitud;Hora de entrada;Hora de salida",
            "Nº;Parada;Latitud;Longitud;Centro;Nº de alumnos",
        ),
        (
            "Code;Établissement;Latitude;Longitude;Début;Fin",
            "N°;Nom de l'arrêt;Lat;Lon;École;Nombre d'élèves",
        ),
        (
            "Schulnummer;Schulname;Breitengrad;Längengrad;Beginn;Ende",
            "Nr.;Haltestelle;Breite;Länge;Schule;Anzahl Schüler",
        ),
        (
            "Cód.;Escola;Latitude;Longitude;Início;Término",
            "Código;Ponto;Latitude;Longitude;Unidade escolar;Qtde de alunos",
        ),
        (
            "schools.id;schools.name;schools.lat;schools.lon;cal.startTime;cal.endTime",
            "stop.id;stop.name;geo.lat;geo.lon;enrol.schoolID;t1.riders",
        ),
        (
            "[Schools].[Code];[Schools].[Name];[Loc].[Lat];[Loc].[Lon];[Bell].[Start];[Bell].[End]",
            "Stops__id;Stops__name;Stops__lat;Stops__lon;dbo.Sch.Code;Stops__student_count",
        ),
        (
            "SCHOOL_COD;SCHOOL_NAM;LATITUDE;LONGITUDE;START_TIME;DISMISSAL_",
            "STOP_NUMBE;STOP_NAME;STOP_LATIT;STOP_LONGI;SCHOOL_COD;STUDENT_CO",
        ),
    ],
)
def test_headings_in_other_languages_and_from_databases(read, schools, stops):
    district = read(headed(SCHOOLS, schools), headed(STOPS, stops))
    assert (content(district), district.warnings) == (MEANT, ())


@pytest.mark.parametrize(
    "columns",
    [
        {"Hours": ["7:30-2:45", "8:15 – 3"]},
        {"Bell": ["7:30am to 2:45pm", "8:15 AM to 3 PM"]},
        {"Horaires": ["7h30 à 14h45", "8h15-11h30 / 13h30-15h"]},
        {"Day": ["Mon-Fri 0730-1445", "M-F 8:15-3:00"]},
        {"Start": ["7:30 (Mon–Fri)", "Daily at 8:15"], "End": ["MTWThF 2:45 pm", "15:00 Uhr"]},
        {"Start": ["Grades 9-12: 7:30", "8:15 EST"], "End": ["lun-ven 14h45", "3 p.m. sharp"]},
        {"Arrival": ["7:30", "8:15"], "Buses leave": ["2:45", "3:00"]},
        {"In": [730, 815], "Out": [1445, 1500]},
        {"Start": [450, 495], "End": [885, 900]},
        {"Start (s)": [27000, 29700], "End (s)": [53100, 54000]},
        {"Start": [7.5, 8.25], "End": [14.75, 15]},
    ],
    ids=lambda columns: str(next(iter(columns.values()))[0]),
)
def test_bells_in_one_cell_among_words_under_unknown_headings_and_as_numbers(read, columns):
    assert content(read(with_columns(UNTIMED, **columns), STOPS)) == MEANT


@pytest.mark.parametrize("text", ["0.2.5", "9" * 30])
def test_a_walk_zone_that_is_no_usable_number_is_refused_by_its_row(refusal, text):
    schools = with_columns(SCHOOLS, **{"Walk zone": [text, "0.5"]})
    assert f'row 2: the walk zone "{text}" is not a usable number' in refusal(schools, STOPS)


@pytest.mark.parametrize(
    "bells",
    [
        [["Code", "First bell", "Last bell"], ["7", "7:30", "2:45"], ["b", "8:15", "3:00"]],
        [["Building", "Hours"], ["Lincoln HS", "7:30-2:45"], ["ÉCOLE PEÑA", "8:15-3:00"]],
        [
            ["School", "Day", "Start", "End"],
            ["007", "", "7:30", "2:45"],
            ["007", "Wed", "7:30", "1:15"],
            ["B", "Mon-Fri", "8:15", "3:00"],
        ],
    ],
)
def test_bells_in_a_table_of_their_own(read, bells):
    assert bells_and_riders(read(bells, UNTIMED, STOPS, answers={"day": "mon"})) == MEANT


def test_counts_or_students_that_name_the_stops_of_another_table(read):
    places = headed(without(STOPS, 4, 5), "Stop ID;Stop name;lat;lon")
    counts = headed(without(STOPS, 1, 2, 3), "Stop ID;School;Riders")
    assert content(read(SCHOOLS, places, counts)) == MEANT
    students = [
        [5000 + 20 * stop_index + number, row[1], row[4]]
        for stop_index, row in enumerate(STOPS[1:])
        for number in range(row[5])
    ]
    assert content(read(SCHOOLS, places, [["Student #", "Bus stop", "School"], *students])) == MEANT
    split = [["Student #", "AM stop", "School", "PM stop"], *([*row, row[1]] for row in students)]
    assert riders(read(SCHOOLS, places, changed(split, 1, 3, "Café corner"))) == [
        (12, 11),
        (3, 4),
        (7, 7),
    ]


@pytest.mark.parametrize(
    ("heading", "value", "is_doubt"),
    [
        ("Ride limit (sec)", 1800, False),
        ("Max ride, hours", 0.5, False),
        ("Max ride", "0:30", False),
        ("Max ride", "1800 s", False),
        ("Max ride", 30, False),
        ("Max ride", 1800, True),
    ],
)
def test_a_ride_limit_in_any_unit(read, heading, value, is_doubt):
    district = read(with_columns(SCHOOLS, **{heading: [value, ""]}), STOPS)
    assert (district.schools[0].max_ride_minutes, bool(district.warnings)) == (30, is_doubt)


@pytest.mark.parametrize(("start", "end"), [("4:50", "14:45"), ("7:30", "9:00"), ("7:30", "22:00")])
def test_a_day_that_no_school_has_is_a_doubt(read, start, end):
    assert warned(read(changed(changed(SCHOOLS, 1, 4, start), 1, 5, end), STOPS), "Few schools")


def test_another_column_of_bells_is_a_doubt(read):
    district = read(with_columns(SCHOOLS, **{"Exam dismissal": ["1:15", "1:30"]}), STOPS)
    assert (content(district), warned(district, '"Exam dismissal" holds times')) == (
        MEANT,
        True,
    )


@pytest.mark.parametrize(
    ("headings", "a_mile"),
    [
        (("X_metres", "Y_metres"), 1609.344),
        (("x [km]", "y [km]"), 1.609344),
        (("East (mi)", "North (mi)"), 1),
        (("x", "y"), 5280),
    ],
)
def test_a_unit_in_a_heading_is_the_planes(read, headings, a_mile):
    schools = [["id", *headings, "end_time"], ["A", 0, 0, "15:00"]]
    district = read(schools, [[*headings, "students"], [3 * a_mile, 4 * a_mile, 1]])
    plan = solve(district, Rules(), Search(until="matching"))
    assert (summarise(plan)["miles"], district.warnings) == (5, ())


@pytest.mark.parametrize("bad", [-710520, 71052, 4.2e6])
def test_one_bad_cell_does_not_turn_degrees_into_feet(read, refusal, bad):
    schools, stops = (placed(rows, "XY", lambda x, y: (x, y)) for rows in (SCHOOLS, STOPS))
    assert refusal(schools, changed(stops, 2, 2, bad)).startswith("b.csv, row 3: ")
    assert read(schools, changed(stops, 2, 2, bad), skip_bad_rows=True).geographic


@pytest.mark.parametrize(("decimals", "east"), [(2, 0), (1, 200), (3, 75)])
def test_rounded_degrees_are_not_feet(read, decimals, east):
    files = (
        placed(rows, "XY", lambda x, y: (round(x + east, decimals), round(y, decimals)))
        for rows in (SCHOOLS, STOPS)
    )
    assert read(*files).geographic


def test_a_district_a_few_feet_across_is_a_doubt(read):
    schools = [["id", "x", "y", "bell"], ["A", 0, 0, "8:00"]]
    assert warned(read(schools, [["x", "y", "students"], [3, 4, 1]]), "only 4 units across")


@pytest.mark.parametrize("code", [2249, 26986, 32619])
def test_a_grid_gets_a_real_map_once_it_is_named(read, refusal, code):
    convert = pyproj.Transformer.from_crs(4326, code, always_xy=True).transform
    schools, stops = (placed(rows, ("Easting", "Northing"), convert) for rows in (SCHOOLS, STOPS))
    assert warned(read(schools, stops), "Which coordinate system")
    assert "give the coordinate system" in refusal(SCHOOLS, stops)
    for district in (
        read(schools, stops, crs=code),
        read(SCHOOLS, [[f"Stops in EPSG:{code}"], *stops]),
        read(SCHOOLS, placed(STOPS, "XY", convert), crs=f"epsg:{code}"),
    ):
        assert (content(district), district.geographic, district.warnings) == (MEANT, True, ())


def test_a_wrong_grid_is_refused(refusal):
    convert = pyproj.Transformer.from_crs(4326, 32619, always_xy=True).transform
    files = SCHOOLS, placed(STOPS, "XY", convert)
    assert "outside the area of OSGB36" in refusal(*files, crs=27700)
    assert 'There is no map projection called "state plane"' in refusal(*files, crs="state plane")


@pytest.mark.parametrize(
    "rows", [STOPS[1:], roster("x", more=lambda _: ["Robin Ash"])[1:], [["Stops"], *STOPS[1:]]]
)
def test_a_table_without_headings_is_refused_as_such_and_quotes_no_row(refusal, rows):
    cause = refusal(SCHOOLS, rows)
    assert ("b.csv: the table has no row of headings" in cause, "42.3" in cause) == (True, False)


def test_the_columns_of_a_table_without_headings_can_be_chosen_by_number(read):
    columns = {f"b.csv:{name}": f"Column {number}" for number, name in enumerate(STOPS[0], start=1)}
    assert content(read(SCHOOLS, STOPS[1:], columns=columns)) == MEANT


@pytest.mark.parametrize("form", ["Lat: {0}, Lng: {1}", "lon={1} lat={0}"])
def test_points_under_an_unknown_heading(read, form):
    rows = [[row[0], form.format(*row[1:3]), row[3]] for row in roster()]
    assert riders(read(SCHOOLS, headed(rows, "Student ID;Pin;School"))) == RIDERS


def test_schools_that_run_across_stand_above_their_stops_or_are_among_them(read):
    assert content(read([list(column) for column in zip(*SCHOOLS, strict=True)], STOPS)) == MEANT
    heading, *rows = without(STOPS, 4)
    sheets = (
        [
            *([f"{label}:", cell] for label, cell in zip(SCHOOLS[0], school, strict=True)),
            [],
            heading,
            *stop_rows,
        ]
        for school, stop_rows in zip(SCHOOLS[1:], (rows[:2], rows[2:]), strict=True)
    )
    assert content(read(xlsx(*sheets))) == MEANT
    mixed = [
        [*STOPS[0], "Start", "End", "Type"],
        *([*row[:4], "", "", *row[4:], "School"] for row in SCHOOLS[1:]),
        *([*row, "", "", "Bus stop"] for row in STOPS[1:]),
    ]
    assert content(read(mixed)) == MEANT


def test_a_heading_may_hold_the_longitudes_sign(read):
    stops = placed(STOPS, ("Latitude (°N)", "Longitude (°W)"), lambda x, y: (y, -x))
    assert content(read(SCHOOLS, stops)) == MEANT
