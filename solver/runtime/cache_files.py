"""Write and read the files of every cache. Each has a checksum, and a damaged one counts as absent.

So nothing waits for the disk, either: a file that a power failure spoils is simply made again.
"""

import secrets
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path

from solver.model.errors import InputError
from solver.runtime.files import create_private_file, make_private_folder
from solver.runtime.full_disk import is_full_disk

CACHE_VARIABLE = "BELLROUTE_CACHE"
"""The environment variable that moves the cache of street data to another folder."""
CHECKSUM_BYTES = 12


def read_cached(file: Path) -> bytes | None:
    """Return what `write_cached` put in a file, or None if it is absent, unreadable or damaged."""
    try:
        with file.open("rb") as stream:
            stored_checksum, data = stream.read(CHECKSUM_BYTES), stream.read()
    except OSError:
        return None
    return data if stored_checksum == _checksum(file, data) else None


def write_cached(file: Path, data: bytes, variable: str = CACHE_VARIABLE) -> None:
    """Write a cache file in one step, for its owner alone.

    If that fails, an `InputError` says why, and that the environment `variable` moves the cache.
    """
    unfinished = file.with_name(f".{secrets.token_hex(6)}")
    with cache_errors_explained(file.parent, variable):
        if not file.parent.exists():
            make_private_folder(file.parent)
        try:
            with create_private_file(unfinished) as stream:
                stream.write(_checksum(file, data))
                stream.write(data)
            try:
                unfinished.replace(file)
            except PermissionError:  # Windows keeps a file that another process is reading.
                unfinished.unlink()
        except BaseException:
            with suppress(OSError):
                unfinished.unlink()
            raise


def seal_folder(folder: Path) -> None:
    """Record the checksums of a folder's files, which another program wrote and will read."""
    write_cached(_seal_of(folder), _checksums_in(folder))


def is_folder_intact(folder: Path) -> bool:
    """Tell whether a folder holds exactly the files that it held when it was sealed.

    They are not read again while their sizes and times stay the same.
    """
    try:
        stats = [file.stat() for file in (_seal_of(folder), *_files_in(folder))]
        return _matches_seal(folder, tuple((stat.st_size, stat.st_mtime_ns) for stat in stats))
    except OSError:
        return False


@contextmanager
def cache_errors_explained(folder: Path, variable: str = CACHE_VARIABLE) -> Iterator[None]:
    """Turn a failure to write in a cache's folder into an `InputError` that names the cause."""
    try:
        yield
    except OSError as error:
        if is_full_disk(error):
            raise InputError(
                f"The disk that holds Bellroute's cache is full ({folder}). Free some space, or "
                f"set the {variable} environment variable to a folder on another disk."
            ) from None
        raise InputError(
            f"{folder}: Bellroute could not write to this folder of its cache "
            f"({error.strerror or error}). Set the {variable} environment variable to a folder "
            "that you can write to."
        ) from None


def _checksum(file: Path, data: bytes) -> bytes:
    """Return the data's length and CRC-32. That covers the name too, in case files are swapped."""
    crc = zlib.crc32(data, zlib.crc32(file.name.encode()))
    return len(data).to_bytes(8) + crc.to_bytes(4)


@lru_cache(maxsize=16)
def _matches_seal(folder: Path, _sizes_and_times: object) -> bool:
    return read_cached(_seal_of(folder)) == _checksums_in(folder)


def _seal_of(folder: Path) -> Path:
    return folder.with_suffix(".seal")


def _checksums_in(folder: Path) -> bytes:
    return b"".join(_checksum(file, file.read_bytes()) for file in _files_in(folder))


def _files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())
