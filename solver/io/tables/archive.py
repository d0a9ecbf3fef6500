"""Open zip archives safely: a workbook's wrapping, a KMZ, or files that were zipped together."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from solver.io import limits
from solver.io.tables.table import Source
from solver.model.errors import InputError

ZIP_MARK = b"PK\x03\x04"
"""The first bytes of every zip archive."""
WORKBOOK_PARTS = "[content_types].xml", "xl/workbook.xml", "content.xml"
"""An archive that holds any of these files is an Excel or OpenDocument workbook."""
UNPACKED_TABLE_BYTES = 4 * limits.FILE_BYTES
"""The limit on an archive's tables. It is high because a shapefile pads every cell with spaces."""


@contextmanager
def _open_archive(source: Source) -> Iterator[zipfile.ZipFile]:
    """Open a zip archive that is within the limits. Any failure in using it is an `InputError`."""
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            members = archive.infolist()
            _refuse_if_too_large(
                source, limits.UNPACKED_BYTES, sum(member.file_size for member in members)
            )
            if len(members) > limits.ARCHIVED_FILES:
                raise InputError(
                    f"{source.name}: it is over the limit of {limits.ARCHIVED_FILES:,} packed "
                    "files. Unzip it, and load only the files that you need."
                )
            if any(member.compress_type > zipfile.ZIP_DEFLATED for member in members):
                # Python unpacks the other methods whole, whatever size the archive declares.
                raise InputError(f"{source.name}: it is packed in an unusual way. Unzip it first.")
            yield archive
    except InputError:
        raise
    except Exception:  # A damaged archive can raise any of a dozen kinds of error.
        raise InputError(
            f"{source.name}: it cannot be read as a workbook or an archive. It may be damaged, or "
            "locked with a password."
        ) from None


def _refuse_if_too_large(source: Source, limit: int, size: int) -> None:
    """Raise `InputError` if an archive's unpacked `size` is over the `limit`, both in bytes."""
    if size > limit:
        raise InputError(
            f"{source.name}: unpacked, it is over the limit of {limit // 10**6} MB. Remove the "
            "files or sheets that you do not need."
        )


def is_packed_workbook(source: Source) -> bool:
    """Tell whether a zip archive is an Excel or OpenDocument workbook.

    Raises `InputError` if the archive is damaged, larger than it declares, or over the limits.
    """
    with _open_archive(source) as archive:
        if archive.testzip() is not None:
            raise zipfile.BadZipFile
        return any(name.lower() in WORKBOOK_PARTS for name in archive.namelist())


def unzip_files(source: Source, suffixes: tuple[str, ...]) -> list[Source]:
    """Unpack into memory an archive's files that have these suffixes, except hidden ones.

    Raises `InputError` if it has none, is too large, or itself came out of an archive.
    """
    if source.is_unpacked:
        raise InputError(f"{source.name}: it is an archive inside an archive. Unzip it first.")
    with _open_archive(source) as archive:
        members = [
            member
            for member in archive.infolist()
            if (path := PurePosixPath(member.filename)).suffix.lower() in suffixes
            and not path.name.startswith((".", "~$"))
        ]
        if not members:
            raise InputError(f"{source.name}: it holds no tables, such as CSV files or workbooks.")
        _refuse_if_too_large(
            source, UNPACKED_TABLE_BYTES, sum(member.file_size for member in members)
        )
        return [
            Source(
                f"{source.name}/{member.filename}", _read_member(archive, member), is_unpacked=True
            )
            for member in members
        ]


def _read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """Read one file from an archive, but no more of it than the size that it declares."""
    with archive.open(member) as file:
        return file.read(member.file_size)
