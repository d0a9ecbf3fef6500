"""Read a district from files, folders and DataFrames."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from solver.io.reading.bus_headings import bus_sheet
from solver.io.reading.choices import Choices
from solver.io.reading.completeness import ColumnsError
from solver.io.reading.memory import Memory, load_memory, recall
from solver.io.reading.reader import Reading, reading_of
from solver.io.tables import TABLE_SUFFIXES, Source, Table, tables_in
from solver.io.tables.frames import frame_table
from solver.io.tables.shapefiles import SHAPEFILE_PARTS
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.wording import listed

if TYPE_CHECKING:
    from pandas import DataFrame


FLEET_FILES = "buses", "fleet", "vehicles"


def read_district(
    *inputs: "str | PathLike[str] | DataFrame",
    columns: Mapping[str, str] | None = None,
    roster: bool = False,
    place_stops: bool = False,
    skip_bad_rows: bool = False,
    swap_coordinates: bool = False,
    encoding: str | None = None,
    crs: str | int | None = None,
    answers: Mapping[str, str] | None = None,
    choices: str | PathLike[str] | None = None,
) -> District:
    """Read schools and stops, or a roster, and any buses, from files, a folder or DataFrames.

    `columns` gives headings by field, as in `{"students": "Kids"}`, where they are not recognized.
    `crs` is the grid that x and y are in. `answers` settles the reader's questions by the keys that
    `bellroute inspect` shows, and `choices` is a file in which that command saved some. With
    `place_stops` a roster's students are kept, and `solve` places stops for them.
    """
    chosen = Choices(
        columns or {},
        {**(answers or {}), **({"crs": str(crs)} if crs else {})},
        roster=roster,
        place_stops=place_stops,
        skip_bad_rows=skip_bad_rows,
        swap_coordinates=swap_coordinates,
        encoding=encoding,
    )
    paths = [Path(own) for own in inputs if isinstance(own, str | PathLike)]
    frames = []
    for number, own in enumerate(inputs, start=1):
        if hasattr(own, "columns"):
            frames.append(frame_table(own, f"DataFrame {number}"))
        elif not isinstance(own, str | PathLike):
            raise InputError(f"Give paths or DataFrames, and no {type(own).__name__}.")
    return read_paths(paths, chosen, load_memory(Path(choices)) if choices else [], frames).district


def read_paths(
    paths: Sequence[Path], choices: Choices, memory: Memory, more: Sequence[Table] = ()
) -> Reading:
    """Where a folder has "schools" and "stops", any other file but its buses is read if needed."""
    if not paths and not more:
        raise InputError("Give a schools file and a stops file, a workbook, a roster or a folder.")
    if empty := [table.name for table in more if not table.rows]:
        raise InputError(f"{empty[0]}: it is empty.")
    listings = [_files_in(path) if path.is_dir() else [path] for path in paths]
    every = [file for files in listings for file in files]
    plain = [file for files in listings for file in _plain_files(files, choices)]
    reading = _read_files(plain, choices, memory, more)
    if len(plain) < len(every) and isinstance(reading.outcome, ColumnsError):
        try:
            wider = _read_files(every, choices, memory, more)
        except InputError:
            return reading
        reading = reading if isinstance(wider.outcome, ColumnsError) else wider
    elif others := [file.name for file in every if file not in plain]:
        reading.account.note(
            "left out", f"{listed(others)}, in the same folder. Name it to have it read."
        )
    unread = [own for own in every if own not in plain and own.stem.lower() in FLEET_FILES]
    if unread and isinstance(district := reading.outcome, District) and not district.fleet:
        text = f"{unread[0].name} was not read, since it is no table of buses and their seats."
        reading.account.warn("doubt", text)
        reading = replace(reading, outcome=replace(district, warnings=(*district.warnings, text)))
    rivals = {own.table.file for own in reading.sheets if own.has_riders and not own.added}
    if len(paths) == 1 and paths[0].is_dir() and len(rivals) > 1:
        refusal = f"{paths[0]}: {listed(sorted(rivals))} each hold stops. Name the files to read."
        return replace(reading, outcome=InputError(refusal))
    return reading


def _read_files(
    files: list[Path], choices: Choices, memory: Memory, more: Sequence[Table]
) -> Reading:
    whole = dict.fromkeys(part for file in files for part in with_parts(file))
    tables = [*tables_in([Source.load(file) for file in whole], choices.encoding), *more]
    first = files[0].resolve() if files else Path("District")
    name = first.parent.name if len(files) > 1 else first.stem
    return reading_of(tables, name, recall(tables, memory, choices))


def with_parts(file: Path) -> list[Path]:
    """A file, and if it is a shapefile the others that belong to it."""
    if file.suffix.lower() != ".shp" or not file.exists():
        return [file]
    beside = sorted(file.parent.iterdir())
    return [
        own for own in beside if own.stem == file.stem and own.suffix.lower() in SHAPEFILE_PARTS
    ]


def _files_in(folder: Path) -> list[Path]:
    files = sorted(
        path
        for path in folder.glob("*")
        if path.suffix.lower() in TABLE_SUFFIXES
        and path.is_file()
        and not path.name.startswith(("~$", "."))
    )
    if not files:
        raise InputError(f"{folder}: it holds no tables.")
    return files


def _plain_files(files: list[Path], choices: Choices) -> list[Path]:
    plain = [path for path in files if path.stem.lower() in ("schools", "stops")]
    if len(plain) != 2:
        return files
    return plain + [
        path
        for path in files
        if path.stem.lower() in FLEET_FILES
        and any(bus_sheet(own, choices) for own in tables_in([Source.load(path)], choices.encoding))
    ]
