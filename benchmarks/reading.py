"""How long the reader takes on the largest roster allowed, and on files that it must refuse."""

import random
import tempfile
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import xlsxwriter

from benchmarks.command import measure_command
from benchmarks.options import Options
from benchmarks.table import Table
from solver.io import limits
from solver.io.escaping import csv_bytes

ROSTER_HEADINGS = (
    "Student ID",
    "Last name",
    "First name",
    "Grade",
    "Address",
    "Latitude",
    "Longitude",
    "School",
    "Transportation",
    "Wheelchair",
    "Guardian",
    "Phone",
)
SCHOOL_COUNT = 150
HOME_COUNT = 90_000
EXIT_STATUS_BY_FILE = {"roster.csv": 0, "roster.xlsx": 0, "huge.zip": 2, "deep.kml": 2}
"""What `bellroute inspect` must do with each file: 0 means read it, and 2 means refuse it."""


def measure_reading(_options: Options) -> None:
    """Measure the time and memory of `bellroute inspect` on four generated files.

    Two hold a roster with the most rows allowed, as CSV and as a workbook. The other two must be
    refused: a zip file that unpacks to twice the size limit, and very deeply nested KML.
    """
    table = Table("`bellroute inspect`", "File", "File size in MB", "Seconds", "Memory in MB")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        schools_file = folder / "schools.csv"
        _write_schools(schools_file)
        _write_rosters(folder)
        _write_files_to_refuse(folder)
        for name, status in EXIT_STATUS_BY_FILE.items():
            path = folder / name
            seconds, megabytes = measure_command(
                "inspect", str(schools_file), str(path), expected_status=status
            )
            table.add_row(name, path.stat().st_size / 1e6, seconds, megabytes)


def _write_schools(path: Path) -> None:
    """Write a CSV file of made-up schools, with their locations and bell times."""
    headings = "id", "latitude", "longitude", "start_time", "end_time"
    rows = [
        [f"S{number}", 42.2 + number / 600, -71.1, "8:00", "15:00"]
        for number in range(SCHOOL_COUNT)
    ]
    path.write_bytes(csv_bytes([headings, *rows]))


def _write_rosters(folder: Path) -> None:
    """Write the same roster, with the most rows allowed, as roster.csv and roster.xlsx."""
    rows = [ROSTER_HEADINGS, *islice(_roster_rows(), limits.ROWS)]
    (folder / "roster.csv").write_bytes(csv_bytes(rows))
    with xlsxwriter.Workbook(folder / "roster.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


def _write_files_to_refuse(folder: Path) -> None:
    """Write huge.zip, which unpacks to too much, and deep.kml, which is nested too deeply."""
    with (
        zipfile.ZipFile(folder / "huge.zip", "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("stops.csv", "w") as member,
    ):
        for _ in range(2 * limits.UNPACKED_BYTES // 10**6):
            member.write(bytes(10**6))
    (folder / "deep.kml").write_bytes(b"<kml>" + b"<Folder>" * 5 * 10**6)


def _roster_rows() -> Iterator[tuple[object, ...]]:
    """Yield rows for made-up students. A tenth walk, and a fifth have a second guardian's row."""
    rng = random.Random(0)
    homes = [(42.2 + rng.random() / 4, -71.2 + rng.random() / 4) for _ in range(HOME_COUNT)]
    for student in range(limits.ROWS):
        home = rng.randrange(HOME_COUNT)
        latitude, longitude = homes[home]
        grade = rng.randint(1, 12)
        transportation = "Walker" if rng.random() < 0.1 else "Bus"
        wheelchair = "Y" if rng.random() < 0.01 else "N"
        guardian_count = 2 if rng.random() < 0.2 else 1
        for guardian in range(guardian_count):
            yield (
                10**6 + student,
                f"Family{home}",
                f"Child{student}",
                grade,
                f"{home} Elm St",
                round(latitude, 6),
                round(longitude, 6),
                f"S{home % SCHOOL_COUNT}",
                transportation,
                wheelchair,
                f"Guardian{guardian} Family{home}",
                f"555-{home:07}",
            )
