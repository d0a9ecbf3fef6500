"""Store a JSON document as chunks, so that documents share whatever they have in common.

A chunk ends after a list item whose checksum says so. An edit therefore changes only the chunks
around it, however much it shifts the rest.
"""

import hashlib
import json
import sqlite3
import zlib
from collections.abc import Iterator
from itertools import accumulate, pairwise

ITEMS_PER_CHUNK = 16
"""On average."""


def store_chunks(connection: sqlite3.Connection, district: int, document: bytes) -> bytes:
    """Store the chunks that the district lacks, and return the document's packed list of them."""
    query = "SELECT digest, id FROM chunks WHERE district = ?"
    stored = dict(map(tuple, connection.execute(query, (district,))))
    ids = []
    for chunk in _chunks(document):
        digest = hashlib.sha256(chunk).digest()[:16]
        if digest not in stored:
            stored[digest] = connection.execute(
                "INSERT INTO chunks (district, digest, data) VALUES (?, ?, ?)",
                (district, digest, zlib.compress(chunk)),
            ).lastrowid
        ids.append(stored[digest])
    steps = [
        later - earlier for earlier, later in pairwise([0, *ids])
    ]  # mostly 1, so they pack well
    return zlib.compress(json.dumps(steps).encode())


def join_chunks(connection: sqlite3.Connection, packed_ids: bytes) -> bytes:
    ids = _unpacked(packed_ids)
    query = "SELECT id, data FROM chunks WHERE id IN (SELECT value FROM json_each(?))"
    chunks = dict(map(tuple, connection.execute(query, (json.dumps(ids),))))
    return b"".join(zlib.decompress(chunks[number]) for number in ids)


def delete_unused_chunks(connection: sqlite3.Connection, district: int) -> None:
    versions = connection.execute("SELECT chunks FROM versions WHERE district = ?", (district,))
    used = {number for [packed_ids] in versions for number in _unpacked(packed_ids)}
    connection.execute(
        "DELETE FROM chunks WHERE district = ? AND id NOT IN (SELECT value FROM json_each(?))",
        (district, json.dumps(list(used))),
    )


def _unpacked(packed_ids: bytes) -> list[int]:
    return list(accumulate(json.loads(zlib.decompress(packed_ids))))


def _chunks(document: bytes) -> Iterator[bytes]:
    # Lists of lists are cut at the same places as lists of objects.
    items, start, end = document.replace(b"],[", b"},{").split(b"},{"), 0, 0
    for item in items:
        end += len(item) + len(b"},{")
        if zlib.crc32(item) % ITEMS_PER_CHUNK == 0:
            yield document[start:end]
            start = end
    yield document[start:]
