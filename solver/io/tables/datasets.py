"""Sort files into datasets, and tell each one's format. A dataset is what is read as one."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import Literal, NamedTuple

from solver.io.tables.archive import GZIP_MARK, ZIP_MARK, File, files_in
from solver.io.tables.table import Source
from solver.model.errors import InputError

TABLE_SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods"),
    *(".geojson", ".geojsonl", ".geojsons", ".ndjson", ".jsonl"),
    *(".kml", ".kmz", ".gpkg", ".shp", ".gdb", ".zip", ".gz"),
)
"""The kinds of file that are read from a folder or an archive."""
SHAPEFILE_PARTS = ".shp", ".dbf", ".prj", ".cpg", ".shx", ".sbn", ".sbx", ".qix", ".qmd"
GEODATABASE_PARTS = ".gdbtable", ".gdbtablx"
LAST_RESORT_SUFFIXES = ".txt", ".json", ".tab", ".psv", ".dat", ""
"""An archive's files of these kinds may be tables, but are often notes about its other files."""
OLE_MARK = b"\xd0\xcf\x11\xe0"
"""The first bytes of an old .xls workbook."""
SQLITE_MARK = b"SQLite format 3\0"

Format = Literal[
    "text", "workbook", "KML", "GeoJSON", "GeoPackage", "shapefile", "File Geodatabase"
]


class Dataset(NamedTuple):
    """One file, or all the parts of a shapefile or a File Geodatabase."""

    name: str
    format: Format
    files: list[File]

    @property
    def is_gis(self) -> bool:
        """Tell whether it holds map layers, and not plain rows."""
        return self.format not in ("text", "workbook")


def datasets_in(sources: Sequence[Source]) -> tuple[list[Dataset], list[str]]:
    """Open any archives among these files, and group the parts of each dataset.

    Also returns a sentence on each text file in an archive that was taken for a note.
    """
    files: list[File] = []
    left_out = []
    for source in sources:
        found = files_in(source)
        if source.data.startswith(ZIP_MARK) and not (found and found[0].name == source.name):
            found, notes = _data_and_notes(source.name, found)
            left_out += [f"Did not read {note.name}, which is not a table." for note in notes]
        files += found
    groups: dict[str | int, list[File]] = {}
    for number, file in enumerate(files):
        path = PurePosixPath(file.name)
        if file.suffix in SHAPEFILE_PARTS:
            groups.setdefault(f"{path.with_suffix('.shp')}".lower(), []).append(file)
        elif file.suffix in GEODATABASE_PARTS:
            groups.setdefault(str(path.parent), []).append(file)
        else:
            groups[number] = [file]
    return [_dataset_of(group) for group in groups.values()], left_out


def _data_and_notes(archive_name: str, files: list[File]) -> tuple[list[File], list[File]]:
    """Choose the files to read from an archive, and list the text files that are only notes."""
    suffixes = *TABLE_SUFFIXES, *SHAPEFILE_PARTS, *GEODATABASE_PARTS
    data = [file for file in files if file.suffix in suffixes and not _is_note(file)]
    data = data or [file for file in files if file.suffix in LAST_RESORT_SUFFIXES and file.size]
    if not data:
        raise InputError(f"{archive_name}: it holds no tables, such as CSV files or workbooks.")
    for file in data:
        if file.start.startswith((ZIP_MARK, GZIP_MARK)) and files_in(file.source())[0].archive:
            raise InputError(f"{file.name}: it is an archive inside an archive. Unzip it first.")
    return data, [file for file in files if file.suffix == ".txt" and file not in data]


def _is_note(file: File) -> bool:
    """Tell whether a file is plain text in which most lines do not have several cells."""
    if file.suffix != ".txt":
        return False
    lines = [line for line in file.start.replace(b"\0", b"").splitlines()[:200] if line.strip()]
    rows = [line for line in lines if re.search(rb"[\t|]|[,;]\S|[,;].*[,;].*[,;]", line)]
    return len(rows) < 2 or 2 * len(rows) < len(lines)


def _dataset_of(files: list[File]) -> Dataset:
    """Name a group of files, and tell its format from their suffixes or their first bytes."""
    first = files[0]
    if first.suffix in GEODATABASE_PARTS:
        return Dataset(str(PurePosixPath(first.name).parent), "File Geodatabase", files)
    if first.suffix in SHAPEFILE_PARTS:
        names = {file.suffix: file.name for file in files}
        return Dataset(names.get(".shp", names.get(".dbf", first.name)), "shapefile", files)
    text = first.start[:4000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe\x1e \t\r\n")
    if first.start.startswith((OLE_MARK, ZIP_MARK)):
        return Dataset(first.name, "workbook", files)
    if first.start.startswith(SQLITE_MARK):
        return Dataset(first.name, "GeoPackage", files)
    if text.startswith(b"<") and re.search(rb"<(\w+:)?kml\b", text):
        return Dataset(first.name, "KML", files)
    return Dataset(first.name, "GeoJSON" if text.startswith(b"{") else "text", files)
