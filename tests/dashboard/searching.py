"""Search folders for text, however it is compressed or encoded."""

import gzip
import io
import json
import sqlite3
import zipfile
import zlib
from contextlib import closing, suppress
from itertools import accumulate

ENCODINGS = "utf-8", "utf-16-le", "utf-16-be"


def places_of(needles, *folders):
    """Return the names of the files that have each needle, which is a text or bytes."""
    forms = {needle: _forms(needle) for needle in needles}
    found = {}
    for file in (path for folder in folders for path in folder.rglob("*") if path.is_file()):
        content = b"\0".join(_contents(file)).lower()
        for needle in needles:
            if any(form.lower() in content for form in forms[needle]):
                found.setdefault(needle, set()).add(file.name)
    return found


def _forms(needle):
    if isinstance(needle, bytes):
        return [needle]
    return [*(needle.encode(name) for name in ENCODINGS), json.dumps(needle)[1:-1].encode()]


def _contents(file):
    """Yield a file's name and bytes, all that unpacks from them, and a workspace's documents."""
    data = file.read_bytes()
    yield file.name.encode()
    yield from _unpacked(data)
    if data.startswith(b"SQLite format 3"):
        with closing(sqlite3.connect(f"{file.as_uri()}?mode=ro", uri=True)) as connection:
            yield from _stored_values(connection)


def _stored_values(connection):
    """Yield each value, since a page's end may split one, and each version's chunks joined."""
    tables = [
        name for [name] in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
    ]
    for table in tables:
        for row in connection.execute(f'SELECT * FROM "{table}"'):
            for value in row:
                yield from _unpacked(value if isinstance(value, bytes) else str(value).encode())
    if "chunks" in tables:
        chunks = dict(connection.execute("SELECT id, data FROM chunks"))
        for [packed] in connection.execute("SELECT chunks FROM versions"):
            ids = accumulate(json.loads(zlib.decompress(packed)))
            yield b"".join(zlib.decompress(chunks[chunk_id]) for chunk_id in ids)


def _unpacked(data):
    """Yield some bytes, and every zlib, gzip or zip stream in them, even one that nothing uses."""
    yield data
    for header in b"\x78\x01", b"\x78\x5e", b"\x78\x9c", b"\x78\xda":
        start = -1
        while (start := data.find(header, start + 1)) >= 0:
            with suppress(zlib.error):
                yield zlib.decompressobj().decompress(memoryview(data)[start:])
    if data.startswith(b"\x1f\x8b"):
        with suppress(OSError, EOFError, zlib.error):
            yield gzip.decompress(data)
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            yield from _unpacked(archive.read(name))
