"""Zip archives: a workbook's wrapping, a KMZ, or files that were packed to be sent."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from solver.io import limits
from solver.io.tables.table import Source
from solver.model.errors import InputError

ZIP_MARK = b"PK\x03\x04"
WORKBOOK_PARTS = "[content_types].xml", "xl/workbook.xml", "content.xml"
UNPACKED_TABLE_BYTES = 4 * limits.FILE_BYTES
"""A shapefile pads every cell to its column's width, so it is far larger than its text."""


@contextmanager
def _opened(source: Source) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            members = archive.infolist()
            _refuse_over(source, limits.UNPACKED_BYTES, sum(own.file_size for own in members))
            if len(members) > limits.ARCHIVED_FILES:
                raise InputError(
                    f"{source.name}: it is over the limit of {limits.ARCHIVED_FILES:,} packed "
                    "files."
                )
            if any(own.compress_type > zipfile.ZIP_DEFLATED for own in members):
                # Python unpacks the other methods whole, whatever size the archive declares.
                raise InputError(f"{source.name}: it is packed in an unusual way. Unpack it first.")
            yield archive
    except InputError:
        raise
    except Exception:  # zipfile and its decompressors raise a dozen kinds for a damaged archive
        raise InputError(
            f"{source.name}: it cannot be read as a workbook or an archive. It may be damaged, or "
            "locked with a password."
        ) from None


def _refuse_over(source: Source, limit: int, size: int) -> None:
    if size > limit:
        raise InputError(f"{source.name}: unpacked, it is over the limit of {limit // 10**6} MB.")


def is_packed_workbook(source: Source) -> bool:
    """It refuses an archive that is damaged, or larger than it says or than the limit."""
    with _opened(source) as archive:
        if archive.testzip() is not None:
            raise zipfile.BadZipFile
        return any(name.lower() in WORKBOOK_PARTS for name in archive.namelist())


def unpacked(source: Source, suffixes: tuple[str, ...]) -> list[Source]:
    """The archive's files that have these suffixes, in memory."""
    if source.is_unpacked:
        raise InputError(f"{source.name}: it is an archive inside an archive. Unpack it first.")
    with _opened(source) as archive:
        members = [
            own
            for own in archive.infolist()
            if (path := PurePosixPath(own.filename)).suffix.lower() in suffixes
            and not path.name.startswith((".", "~$"))
        ]
        if not members:
            raise InputError(f"{source.name}: it holds no tables.")
        _refuse_over(source, UNPACKED_TABLE_BYTES, sum(own.file_size for own in members))
        return [
            Source(f"{source.name}/{own.filename}", _bytes(archive, own), is_unpacked=True)
            for own in members
        ]


def _bytes(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as file:
        return file.read(member.file_size)
