"""How long the reader takes over the largest roster, and over files that it must refuse."""

import random
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter

from benchmarks.command import timed
from benchmarks.park import Park
from benchmarks.table import Table
from solver.io import limits
from solver.io.escaping import csv_bytes

HEADINGS = (
    *("Student ID", "Last name", "First name", "Grade", "Address", "Latitude", "Longitude"),
    *("School", "Transportation", "Wheelchair", "Guardian", "Phone"),
)
SCHOOLS, HOMES = 150, 90_000


def _roster() -> Iterator[list[object]]:
    """A tenth of the students walk, and a fifth have a second row for another guardian."""
    rng, rows = random.Random(0), 0
    homes = [(42.2 + rng.random() / 4, -71.2 + rng.random() / 4) for _ in range(HOMES)]
    for student in range(limits.ROWS):
        home = rng.randrange(HOMES)
        row = [
            *(10**6 + student, f"Family{home}", f"Child{student}", rng.randint(1, 12)),
            *(f"{home} Elm St", *(round(own, 6) for own in homes[home]), f"S{home % SCHOOLS}"),
            *("Walker" if rng.random() < 0.1 else "Bus", "Y" if rng.random() < 0.01 else "N"),
        ]
        for guardian in range(1 + (rng.random() < 0.2)):
            yield [*row, f"Guardian{guardian} Family{home}", f"555-{home:07}"]
            if (rows := rows + 1) == limits.ROWS:
                return


def _write_files(folder: Path) -> None:
    schools = [[f"S{n}", 42.2 + n / 600, -71.1, "8:00", "15:00"] for n in range(SCHOOLS)]
    heading = "id", "latitude", "longitude", "start_time", "end_time"
    (folder / "schools.csv").write_bytes(csv_bytes([heading, *schools]))
    (folder / "roster.csv").write_bytes(csv_bytes([HEADINGS, *_roster()]))
    with xlsxwriter.Workbook(folder / "roster.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADINGS, *_roster()]):
            sheet.write_row(number, 0, row)
    with (
        zipfile.ZipFile(folder / "huge.zip", "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("stops.csv", "w") as member,
    ):
        for _ in range(2 * limits.UNPACKED_BYTES // 10**6):
            member.write(bytes(10**6))
    (folder / "deep.kml").write_bytes(b"<kml>" + b"<Folder>" * 5 * 10**6)


def reading_times(_park: Park) -> None:
    table = Table("`bellroute inspect`", "File", "MB on disk", "Seconds", "MB of memory")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        _write_files(folder)
        for name, status in ("roster.csv", 0), ("roster.xlsx", 0), ("huge.zip", 2), ("deep.kml", 2):
            files = str(folder / "schools.csv"), str(folder / name)
            table.add(
                name, (folder / name).stat().st_size / 1e6, *timed("inspect", *files, status=status)
            )
