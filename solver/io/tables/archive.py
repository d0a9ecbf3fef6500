"""List the files in zip and gzip archives, and unpack each only when it is needed."""

import gzip
import io
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import PurePosixPath

from solver.io import limits
from solver.io.tables.table import Source
from solver.model.errors import InputError

ZIP_MARK = b"PK\x03\x04"
GZIP_MARK = b"\x1f\x8b"
WORKBOOK_PARTS = "[content_types].xml", "xl/workbook.xml", "content.xml"
"""An archive that holds any of these files is an Excel or OpenDocument workbook."""
CHUNK_BYTES = 2**20


@dataclass(frozen=True)
class File:
    """A file that was given, or one inside an archive that was given."""

    name: str
    size: int
    """Its size in bytes once unpacked, as its archive declares it."""
    open: Callable[[], io.BufferedIOBase]
    archive: str = ""
    """The name of the archive that it is in, if any."""

    @classmethod
    def of(cls, name: str, data: bytes) -> "File":
        """Wrap bytes that are already in memory."""
        return cls(name, len(data), partial(io.BytesIO, data))

    @property
    def suffix(self) -> str:
        """Return the end of its name in lowercase, such as ".csv"."""
        return PurePosixPath(self.name).suffix.lower()

    @cached_property
    def start(self) -> bytes:
        """Return its first bytes, from which its format can be told."""
        return next(self.chunks(), b"")

    def chunks(self) -> Iterator[bytes]:
        """Yield its bytes a piece at a time. Refuse a file that is larger than it declares."""
        with _refusing_damage(self.archive), self.open() as stream:
            while chunk := stream.read(CHUNK_BYTES):
                if stream.tell() > self.size:
                    raise InputError(
                        f"{self.archive}: it is packed in an unusual way. Unzip it first."
                    )
                yield chunk

    def source(self) -> Source:
        """Unpack it into memory."""
        refuse_if_too_large([self], limits.UNPACKED_TABLE_BYTES)
        return Source(self.name, b"".join(self.chunks()), is_unpacked=True)


def files_in(source: Source) -> list[File]:
    """List the visible files in an archive. Any other file, and a workbook, is listed by itself."""
    data = source.data
    whole = File.of(source.name, data)
    if data.startswith(GZIP_MARK):
        size = int.from_bytes(data[-4:], "little")
        return [File(source.name, size, lambda: gzip.GzipFile(fileobj=whole.open()), source.name)]
    if not data.startswith(ZIP_MARK):
        return [whole]
    members = _zipped_files(source)
    if any(file.name.lower()[len(source.name) + 1 :] in WORKBOOK_PARTS for file in members):
        refuse_if_too_large(members, limits.UNPACKED_BYTES)
        for member in members:
            sum(map(len, member.chunks()))  # This proves its size and its checksum.
        return [whole]
    return [file for file in members if not PurePosixPath(file.name).name.startswith((".", "~$"))]


def refuse_if_too_large(files: Sequence[File], limit: int) -> None:
    """Raise `InputError` if these files, once unpacked, have more than `limit` bytes in all."""
    if sum(file.size for file in files) > limit:
        raise InputError(
            f"{files[0].archive or files[0].name}: unpacked, it is over the limit of "
            f"{limit // 10**6:,} MB. Remove the files, sheets or rows that you do not need."
        )


def _zipped_files(source: Source) -> list[File]:
    """List every file in a zip archive, or raise `InputError`."""
    with _refusing_damage(source.name):
        archive = zipfile.ZipFile(io.BytesIO(source.data))
        members = [member for member in archive.infolist() if not member.filename.endswith("/")]
    if len(members) > limits.ARCHIVED_FILES:
        raise InputError(
            f"{source.name}: it is over the limit of {limits.ARCHIVED_FILES:,} packed files. "
            "Unzip it, and load only the files that you need."
        )
    if any(member.compress_type > zipfile.ZIP_DEFLATED for member in members):
        # Python unpacks the other methods whole, whatever size the archive declares.
        raise InputError(f"{source.name}: it is packed in an unusual way. Unzip it first.")
    return [
        File(
            source.name + "/" + member.filename.replace("\\", "/"),
            member.file_size,
            partial(archive.open, member),  # type: ignore[arg-type]
            source.name,
        )
        for member in members
    ]


@contextmanager
def _refusing_damage(archive_name: str) -> Iterator[None]:
    """Turn any failure in reading an archive into an `InputError`."""
    try:
        yield
    except InputError:
        raise
    except Exception:  # A damaged archive can raise any of a dozen kinds of error.
        raise InputError(
            f"{archive_name}: it cannot be read as a workbook or an archive. It may be damaged, or "
            "locked with a password."
        ) from None
